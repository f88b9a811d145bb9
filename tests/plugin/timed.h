/* SPDX-License-Identifier: MIT */
/* A harness round splineresample, fed one channel of timed samples. */
#ifndef TESTS_PLUGIN_TIMED_H
#define TESTS_PLUGIN_TIMED_H

#include <gst/check/check.h>
#include <math.h>

#include "common/gsttimedsamples.h"

#define ONE_CHANNEL GST_TIMED_SAMPLES_NAME ",format=F64LE,channels=1,rate=0/1"
#define EPOCH (G_GINT64_CONSTANT (1700000000) * GST_SECOND)
#define MS ((gint64) GST_MSECOND)

typedef struct {
  gint64 time;
  gdouble value;
} Row;

static inline GstHarness *
timed_harness (const gchar *properties, gboolean live, const gchar *out_caps)
{
  g_autofree gchar *launch = g_strconcat ("splineresample ", properties, NULL);
  GstElement *element = gst_object_ref_sink (gst_parse_launch (launch, NULL));
  GstBus *bus = gst_bus_new ();
  GstHarness *h;

  gst_element_set_bus (element, bus);
  h = gst_harness_new_with_element (element, "sink", "src");
  gst_object_unref (bus);
  gst_object_unref (element);
  gst_harness_set_live (h, live);
  if (out_caps)
    gst_harness_set_sink_caps_str (h, out_caps);
  return h;
}

static inline void
timed_teardown (GstHarness *h)
{
  gst_bus_set_flushing (GST_ELEMENT_BUS (h->element), TRUE);
  gst_harness_teardown (h);
}

static inline GstBuffer *
row_buffer (const Row *rows, gsize count)
{
  GstBuffer *buffer = gst_buffer_new_memdup (rows, count * sizeof (Row));

  GST_BUFFER_PTS (buffer) = rows->time - EPOCH;
  return buffer;
}

/* Samples every @step ms from @first to @last, each valued at its time in ms.
 */
static inline GstBuffer *
ramp_buffer (gint first, gint last, gint step)
{
  g_autoptr (GArray) rows = g_array_new (FALSE, FALSE, sizeof (Row));

  for (gint ms = first; ms <= last; ms += step) {
    Row row = {EPOCH + ms * MS, ms};

    g_array_append_val (rows, row);
  }
  return row_buffer ((Row *) rows->data, rows->len);
}

static inline void
push_ramp (GstHarness *h, gint from, gint last, gint step)
{
  fail_unless_equals_int (
      gst_harness_push (h, ramp_buffer (from, last, step)), GST_FLOW_OK);
}

/* The output so far must be the ramp at these instants, after a DISCONT if
 * @discont, with contiguous times from @pts ms. Values after @valid are NaN. */
static inline void
expect_ramp (GstHarness *h, gint from, gint last, gint step, gint valid,
    gint pts, gboolean discont)
{
  gint ms = from;

  for (GstBuffer *buffer; ms <= last && (buffer = gst_harness_try_pull (h));) {
    const gsize count = gst_buffer_get_size (buffer) / sizeof (Row);

    fail_unless (count > 0);
    fail_unless_equals_int64 (GST_BUFFER_PTS (buffer), (pts + ms - from) * MS);
    fail_unless_equals_int64 (GST_BUFFER_DURATION (buffer), count * step * MS);
    fail_unless_equals_int64 (
        GST_BUFFER_OFFSET_END (buffer) - GST_BUFFER_OFFSET (buffer), count);
    fail_unless_equals_int (
        GST_BUFFER_IS_DISCONT (buffer), discont && ms == from);
    for (gsize i = 0; i < count; i++, ms += step) {
      Row row;

      gst_buffer_extract (buffer, i * sizeof (row), &row, sizeof (row));
      fail_unless_equals_int64 (row.time, EPOCH + ms * MS);
      fail_unless (
          ms > valid ? isnan (row.value) : fabs (row.value - ms) < 1e-9);
    }
    gst_buffer_unref (buffer);
  }
  fail_unless_equals_int (ms, last + step);
}

static inline guint64
get_count (GstHarness *h, const gchar *field)
{
  g_autoptr (GstStructure) stats = NULL;
  guint64 count;

  g_object_get (h->element, "stats", &stats, NULL);
  fail_unless (gst_structure_get_uint64 (stats, field, &count));
  return count;
}

static inline void
expect_message (GstHarness *h, GstMessageType type, const gchar *part)
{
  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (GST_ELEMENT_BUS (h->element), type);
  g_autoptr (GError) error = NULL;

  fail_unless (message, "nothing says \"%s\"", part);
  if (type == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &error, NULL);
  else
    gst_message_parse_warning (message, &error, NULL);
  fail_unless (strstr (error->message, part), "\"%s\" lacks \"%s\"",
      error->message, part);
}

#endif
