/* SPDX-License-Identifier: MIT */
/* The worked examples through the element: each derivative at a knot gives a
 * coefficient of the piece that starts there. */
#include "eberly.h"
#include "timed.h"

static GstBuffer *
samples_for (const struct eberly_table *table, gsize channels)
{
  const gsize size = gst_timed_record_size (channels);
  guint8 *records = g_malloc (EBERLY_SAMPLES * size);

  for (gsize i = 0; i < EBERLY_SAMPLES; i++) {
    GstTimedRecord *record = (GstTimedRecord *) (records + i * size);

    record->time = eberly_times[i];
    memcpy (record->values,
        eberly_values[table->ends == NATSPLINE_ENDS_PERIODIC ? i % 4 : i],
        channels * sizeof (gdouble));
  }
  return gst_buffer_new_wrapped (records, EBERLY_SAMPLES * size);
}

static GstBuffer *
resample (const struct eberly_table *table, gint derivative)
{
  const gint channels = table->degree == 5 ? 2 : 1;
  g_autofree gchar *caps = g_strdup_printf (
      GST_TIMED_SAMPLES_NAME ",format=F64LE,rate=0/1,channels=%d", channels);
  GstHarness *h = timed_harness ("rate=1000", FALSE, NULL);
  gchar start[G_ASCII_DTOSTR_BUF_SIZE], end[G_ASCII_DTOSTR_BUF_SIZE];
  GstBuffer *rows;

  g_object_set (h->element, "degree", table->degree, "ends", table->ends,
      "input-derivatives", channels - 1, "derivative", derivative, NULL);
  if (table->ends == NATSPLINE_ENDS_CLAMPED)
    g_object_set (h->element, "start-derivatives",
        g_ascii_dtostr (start, sizeof (start), table->start_derivative),
        "end-derivatives",
        g_ascii_dtostr (end, sizeof (end), table->end_derivative), NULL);
  gst_harness_set_src_caps_str (h, caps);
  gst_harness_push (h, samples_for (table, channels));
  gst_harness_push_event (h, gst_event_new_eos ());
  rows = gst_harness_take_all_data_as_buffer (h);
  timed_teardown (h);
  return rows;
}

GST_START_TEST (eberly_table_holds)
{
  const struct eberly_table *table = &eberly_tables[__i__];

  for (gint power = 0; power <= table->degree; power++) {
    g_autoptr (GstBuffer) rows = resample (table, power);

    fail_unless_equals_int (gst_buffer_get_size (rows), 1001 * sizeof (Row));
    for (gsize piece = 0; piece < EBERLY_SAMPLES - 1; piece++) {
      const gint64 *t = eberly_times + piece;
      const gdouble scale =
          pow ((gdouble) (t[1] - t[0]) / 1e9, power) / tgamma (power + 1);
      Row row;

      gst_buffer_extract (rows, t[0] / MS * sizeof (row), &row, sizeof (row));
      fail_unless (fabs (row.value * scale -
                       table->coefficients[piece][power]) < 5.1e-7);
    }
  }
}
GST_END_TEST

static Suite *
resample_examples_suite (void)
{
  Suite *suite = suite_create ("resample_examples");
  TCase *tests = tcase_create ("examples");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (
      tests, eberly_table_holds, 0, G_N_ELEMENTS (eberly_tables));
  return suite;
}

GST_CHECK_MAIN (resample_examples)
