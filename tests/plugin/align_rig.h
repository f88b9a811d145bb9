/* SPDX-License-Identifier: MIT */
/* splinealign between pads of our own, on a test clock. Each input has one
 * channel; values are usually the true time of their sample in ms. */
#ifndef TESTS_PLUGIN_ALIGN_RIG_H
#define TESTS_PLUGIN_ALIGN_RIG_H

#include "timed.h"

#define MAX_INPUTS 3

typedef struct {
  gint64 time, pts;
  gint64 output_at; /* on the clock */
  gboolean discont;
  gint channels;
  gdouble values[MAX_INPUTS];
} OutRow;

typedef struct {
  GstHarness h; /* only its element, for expect_message() */
  GstTestClock *clock;
  GstPad *sources[MAX_INPUTS], *sink;
  gboolean live[MAX_INPUTS], seekable;
  GstClockTime upstream_latency;
  GstSegment sought; /* what the inputs were asked for */

  GMutex lock;
  GCond changed;
  GArray *rows;
  GstSegment segment;
  GstEventType last_event;
  gint channels;
} Rig;

static inline GstFlowReturn
rig_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  Rig *rig = gst_pad_get_element_private (pad);
  const gsize size = gst_timed_record_size (rig->channels);
  const gsize count = gst_buffer_get_size (buffer) / size;
  OutRow row = {.channels = rig->channels,
      .output_at = (gint64) gst_clock_get_time (GST_CLOCK (rig->clock))};
  gint64 first;

  fail_unless (count > 0 && count * size == gst_buffer_get_size (buffer));
  gst_buffer_extract (buffer, 0, &first, sizeof (first));
  g_mutex_lock (&rig->lock);
  for (gsize i = 0; i < count; i++) {
    gst_buffer_extract (buffer, i * size, &row.time, sizeof (row.time));
    gst_buffer_extract (buffer, i * size + sizeof (row.time), row.values,
        size - sizeof (row.time));
    row.pts = (gint64) GST_BUFFER_PTS (buffer) + (row.time - first);
    row.discont = !i && GST_BUFFER_IS_DISCONT (buffer);
    g_array_append_val (rig->rows, row);
  }
  g_cond_broadcast (&rig->changed);
  g_mutex_unlock (&rig->lock);
  gst_buffer_unref (buffer);
  return GST_FLOW_OK;
}

static inline gboolean
rig_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  Rig *rig = gst_pad_get_element_private (pad);
  GstCaps *caps;

  g_mutex_lock (&rig->lock);
  rig->last_event = GST_EVENT_TYPE (event);
  if (rig->last_event == GST_EVENT_SEGMENT)
    gst_event_copy_segment (event, &rig->segment);
  if (rig->last_event == GST_EVENT_CAPS) {
    gst_event_parse_caps (event, &caps);
    gst_structure_get_int (
        gst_caps_get_structure (caps, 0), "channels", &rig->channels);
  }
  g_cond_broadcast (&rig->changed);
  g_mutex_unlock (&rig->lock);
  gst_event_unref (event);
  return TRUE;
}

static inline gboolean
rig_source_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  Rig *rig = gst_pad_get_element_private (pad);
  const gint input = GST_OBJECT_NAME (pad)[0] - '0';

  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY)
    gst_query_set_latency (
        query, rig->live[input], rig->upstream_latency, GST_CLOCK_TIME_NONE);
  else if (GST_QUERY_TYPE (query) == GST_QUERY_SEEKING)
    gst_query_set_seeking (query, GST_FORMAT_TIME, rig->seekable, 0, -1);
  else
    return gst_pad_query_default (pad, parent, query);
  return TRUE;
}

static inline void
push_numbered (GstPad *pad, GstEvent *event, guint32 seqnum)
{
  gst_event_set_seqnum (event, seqnum);
  gst_pad_push_event (pad, event);
}

static inline gboolean
rig_source_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  Rig *rig = gst_pad_get_element_private (pad);
  const guint32 seqnum = gst_event_get_seqnum (event);
  GstSeekFlags flags;
  gint64 start, stop;

  if (GST_EVENT_TYPE (event) != GST_EVENT_SEEK)
    return gst_pad_event_default (pad, parent, event);
  gst_event_parse_seek (event, NULL, NULL, &flags, NULL, &start, NULL, &stop);
  gst_event_unref (event);
  gst_segment_init (&rig->sought, GST_FORMAT_TIME);
  rig->sought.start = rig->sought.time = rig->sought.position = start;
  rig->sought.stop = stop;
  if (flags & GST_SEEK_FLAG_FLUSH) {
    push_numbered (pad, gst_event_new_flush_start (), seqnum);
    push_numbered (pad, gst_event_new_flush_stop (TRUE), seqnum);
  }
  push_numbered (pad, gst_event_new_segment (&rig->sought), seqnum);
  return TRUE;
}

static inline void
rig_begin_stream (Rig *rig, gint input)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (ONE_CHANNEL);

  gst_pad_set_active (rig->sources[input], FALSE);
  gst_pad_set_active (rig->sources[input], TRUE);
  gst_check_setup_events_with_stream_id (
      rig->sources[input], NULL, caps, GST_FORMAT_TIME, "input");
}

static inline void
rig_add_pad (Rig *rig, gint input, const gchar *name, gboolean live)
{
  const gchar number[] = {(gchar) ('0' + input), '\0'};
  g_autoptr (GstPad) pad =
      gst_element_request_pad_simple (rig->h.element, name);
  GstPad *source = gst_pad_new (number, GST_PAD_SRC);

  rig->live[input] = live;
  rig->sources[input] = source;
  gst_pad_set_element_private (source, rig);
  gst_pad_set_query_function (source, rig_source_query);
  gst_pad_set_event_function (source, rig_source_event);
  fail_unless_equals_int (gst_pad_link (source, pad), GST_PAD_LINK_OK);
}

static inline void
rig_add_input (Rig *rig, gint input, gboolean live)
{
  g_autofree gchar *name = g_strdup_printf ("sink_%d", input);

  rig_add_pad (rig, input, name, live);
}

static inline void
rig_remove_input (Rig *rig, gint input)
{
  g_autoptr (GstPad) pad = gst_pad_get_peer (rig->sources[input]);

  gst_element_release_request_pad (rig->h.element, pad);
  gst_clear_object (&rig->sources[input]);
}

static inline void
rig_play (Rig *rig)
{
  gst_element_set_state (rig->h.element, GST_STATE_PLAYING);
  for (gint i = 0; i < MAX_INPUTS; i++)
    if (rig->sources[i])
      rig_begin_stream (rig, i);
}

/* With two inputs. */
static inline Rig *
rig_new (const gchar *properties, gboolean live)
{
  static GstStaticPadTemplate any = GST_STATIC_PAD_TEMPLATE (
      "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
  g_autofree gchar *launch = g_strconcat ("splinealign ", properties, NULL);
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autoptr (GstPad) src = NULL;
  Rig *rig = g_new0 (Rig, 1);

  rig->h.element = gst_object_ref_sink (gst_parse_launch (launch, NULL));
  rig->clock = GST_TEST_CLOCK (gst_test_clock_new ());
  rig->rows = g_array_new (FALSE, FALSE, sizeof (OutRow));
  gst_element_set_bus (rig->h.element, bus);
  gst_element_set_clock (rig->h.element, GST_CLOCK (rig->clock));

  rig->sink = gst_pad_new_from_static_template (&any, "sink");
  gst_pad_set_element_private (rig->sink, rig);
  gst_pad_set_chain_function (rig->sink, rig_chain);
  gst_pad_set_event_function (rig->sink, rig_sink_event);
  gst_pad_set_active (rig->sink, TRUE);
  src = gst_element_get_static_pad (rig->h.element, "src");
  fail_unless_equals_int (gst_pad_link (src, rig->sink), GST_PAD_LINK_OK);
  rig_add_input (rig, 0, live);
  rig_add_input (rig, 1, live);
  return rig;
}

static inline void
rig_free (Rig *rig)
{
  gst_element_set_state (rig->h.element, GST_STATE_NULL);
  gst_bus_set_flushing (GST_ELEMENT_BUS (rig->h.element), TRUE);
  gst_object_unref (rig->h.element);
  for (gint i = 0; i < MAX_INPUTS; i++)
    gst_clear_object (&rig->sources[i]);
  gst_object_unref (rig->sink);
  gst_object_unref (rig->clock);
  g_array_unref (rig->rows);
  g_free (rig);
}

static inline void
rig_set (Rig *rig, gint input, const gchar *property, const gchar *value)
{
  g_autoptr (GstPad) pad = gst_pad_get_peer (rig->sources[input]);

  gst_util_set_object_arg (G_OBJECT (pad), property, value);
}

static inline guint64
rig_count (Rig *rig, gint input, const gchar *field)
{
  g_autoptr (GstPad) pad = gst_pad_get_peer (rig->sources[input]);
  g_autoptr (GstStructure) stats = NULL;
  guint64 count;

  g_object_get (pad, "stats", &stats, NULL);
  fail_unless (gst_structure_get_uint64 (stats, field, &count));
  return count;
}

static inline void
rig_push (Rig *rig, gint input, GstBuffer *buffer)
{
  fail_unless_equals_int (
      gst_pad_push (rig->sources[input], buffer), GST_FLOW_OK);
}

static inline void
rig_wait_for_event (Rig *rig, GstEventType type)
{
  g_mutex_lock (&rig->lock);
  while (rig->last_event != type)
    g_cond_wait (&rig->changed, &rig->lock);
  rig->last_event = GST_EVENT_UNKNOWN;
  g_mutex_unlock (&rig->lock);
}

static inline void
rig_wait_for_rows (Rig *rig, guint count)
{
  g_mutex_lock (&rig->lock);
  while (rig->rows->len < count)
    g_cond_wait (&rig->changed, &rig->lock);
  g_mutex_unlock (&rig->lock);
}

static inline void
rig_finish (Rig *rig)
{
  for (gint i = 0; i < MAX_INPUTS; i++)
    if (rig->sources[i] && !GST_PAD_IS_EOS (rig->sources[i]))
      gst_pad_push_event (rig->sources[i], gst_event_new_eos ());
  rig_wait_for_event (rig, GST_EVENT_EOS);
}

static inline const OutRow *
rig_row (const Rig *rig, guint index)
{
  fail_unless (index < rig->rows->len, "there is no row %u", index);
  return &g_array_index (rig->rows, OutRow, index);
}

/* Rows @first to @last have @value, @value + @step ... in @channel. */
static inline void
expect_line (const Rig *rig, gint channel, guint first, guint last,
    gdouble value, gdouble step, gdouble tolerance)
{
  for (guint i = first; i <= last; i++) {
    const gdouble found = rig_row (rig, i)->values[channel];
    const gdouble wanted = value + step * (i - first);

    fail_unless (channel < rig_row (rig, i)->channels);
    fail_unless (
        isnan (wanted) ? isnan (found) : fabs (found - wanted) <= tolerance,
        "row %u has %.9g in channel %d, not %.9g", i, found, channel, wanted);
  }
}

/* Rows come every 10 ms. In these, @channel has their time in ms. */
static inline void
expect_times (const Rig *rig, gint channel, guint first, guint last)
{
  expect_line (rig, channel, first, last, 10.0 * first, 10, 1e-6);
}

static inline void
expect_missing (const Rig *rig, gint channel, guint first, guint last)
{
  expect_line (rig, channel, first, last, NAN, 0, 0);
}

/* All the output is one run of rows 10 ms apart, from @time and @pts. */
static inline void
expect_grid (const Rig *rig, guint count, gint64 time, gint64 pts)
{
  fail_unless_equals_int (rig->rows->len, count);
  for (guint i = 0; i < count; i++) {
    fail_unless_equals_int64 (rig_row (rig, i)->time, time + 10 * MS * i);
    fail_unless_equals_int64 (rig_row (rig, i)->pts, pts + 10 * MS * i);
    fail_unless_equals_int (rig_row (rig, i)->discont,
        !i || rig_row (rig, i)->channels != rig_row (rig, i - 1)->channels);
  }
}

#endif
