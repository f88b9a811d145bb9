/* SPDX-License-Identifier: MIT */
/* splinecsvparse as an element: events, queries, states and arrival time. */
#include "blocked.h"
#include "common/gsttimedsamples.h"

#include <gst/check/gstcheck.h>
#include <gst/check/gstharness.h>

#define MS ((gint64) GST_MSECOND)

static void
push_bytes_segment (GstHarness *h, guint64 start)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_BYTES);
  segment.start = start;
  fail_unless (gst_harness_push_event (h, gst_event_new_segment (&segment)));
}

static GstHarness *
start (const gchar *time_column, gboolean live)
{
  GstElement *parse = gst_element_factory_make_full (
      "splinecsvparse", "time-column", time_column, NULL);
  GstHarness *h = gst_harness_new_with_element (parse, "sink", "src");

  gst_object_unref (parse);
  gst_harness_set_live (h, live);
  gst_harness_use_testclock (h);
  gst_harness_play (h);
  gst_harness_set_src_caps_str (h, "text/csv");
  return h;
}

static GstFlowReturn
push_at (GstHarness *h, const gchar *text, GstClockTime pts)
{
  GstBuffer *buffer = gst_buffer_new_memdup (text, strlen (text));

  GST_BUFFER_PTS (buffer) = pts;
  return gst_harness_push (h, buffer);
}

static void
push (GstHarness *h, const gchar *text)
{
  assert_equals_int (push_at (h, text, GST_CLOCK_TIME_NONE), GST_FLOW_OK);
}

static void
push_event (GstHarness *h, GstEvent *event)
{
  fail_unless (gst_harness_push_event (h, event));
}

static void
flush (GstHarness *h, guint64 offset)
{
  push_event (h, gst_event_new_flush_start ());
  push_event (h, gst_event_new_flush_stop (TRUE));
  push_bytes_segment (h, offset);
}

/* The next buffer has one channel, and @rows spells it as "ms=value ...". */
static void
expect (GstHarness *h, gint64 pts, gboolean discont, const gchar *rows)
{
  GstBuffer *buffer = gst_harness_try_pull (h);
  GString *found = g_string_new (NULL);
  struct {
    gint64 time;
    gdouble value;
  } record;

  fail_unless (buffer != NULL);
  for (gsize at = 0; gst_buffer_extract (buffer, at, &record, sizeof record);
       at += sizeof record)
    g_string_append_printf (found, "%s%.10g=%g", at ? " " : "",
        (gdouble) record.time / 1e6, record.value);
  assert_equals_string (found->str, rows);
  assert_equals_int64 (GST_BUFFER_PTS (buffer), pts);
  assert_equals_int (GST_BUFFER_IS_DISCONT (buffer), discont);
  g_string_free (found, TRUE);
  gst_buffer_unref (buffer);
}

GST_START_TEST (test_events_come_in_order)
{
  static const GstEventType order[] = {GST_EVENT_STREAM_START, GST_EVENT_CAPS,
      GST_EVENT_SEGMENT, GST_EVENT_TAG, GST_EVENT_EOS};
  GstHarness *h = start ("auto", FALSE);

  push_bytes_segment (h, 0);
  push_event (
      h, gst_event_new_tag (gst_tag_list_new (GST_TAG_TITLE, "log", NULL)));
  push (h, "time (ms),a\n5,1\n7,");
  push (h, "2");
  push_event (h, gst_event_new_eos ());
  expect (h, 0, TRUE, "5=1 7=2");

  for (gsize i = 0; i < G_N_ELEMENTS (order); i++) {
    GstEvent *event = gst_harness_pull_event (h);
    const GstSegment *segment;

    assert_equals_int (GST_EVENT_TYPE (event), order[i]);
    if (order[i] == GST_EVENT_SEGMENT) {
      gst_event_parse_segment (event, &segment);
      assert_equals_int (segment->format, GST_FORMAT_TIME);
    }
    gst_event_unref (event);
  }
  fail_if (gst_harness_push_upstream_event (h,
      gst_event_new_seek (1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
          GST_SEEK_TYPE_SET, GST_SECOND, GST_SEEK_TYPE_NONE, 0)));
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_a_new_stream_is_a_new_file)
{
  GstHarness *h = start ("auto", FALSE);

  push (h, "time (ms),a\n5,1");
  push_event (h, gst_event_new_stream_start ("second"));
  push_bytes_segment (h, 0);
  push (h, "b;time (s)\n2,5;1\n");
  push_event (h, gst_event_new_eos ());
  expect (h, 0, TRUE, "5=1");
  expect (h, 0, TRUE, "1000=2.5");
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_flush)
{
  GstHarness *h = start ("auto", TRUE);

  push (h, "time (ms),a\n5,1\n6,");
  expect (h, 0, TRUE, "5=1");

  /* Further on in the same file: its unit still holds. */
  flush (h, 100);
  push (h, "50,2\n");
  expect (h, 0, TRUE, "50=2");

  flush (h, 0);
  push (h, "time (s);a\n1;3\n");
  expect (h, 0, TRUE, "1000=3");
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_reuse_after_an_error)
{
  GstHarness *h = start ("nowhere", TRUE);

  for (gint i = 0; push_at (h, "1,2\n", 0) == GST_FLOW_OK; i++)
    fail_unless (i < 100);
  assert_equals_int (push_at (h, "1,2\n", 0), GST_FLOW_ERROR);

  gst_element_set_state (h->element, GST_STATE_READY);
  g_object_set (h->element, "time-column", "b", NULL);
  gst_harness_play (h);
  push_event (h, gst_event_new_stream_start ("again"));
  push_bytes_segment (h, 0);
  push (h, "a,b (ms)\n1,2\n");
  expect (h, 0, TRUE, "2=1");
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_live_pts_is_the_running_time_of_arrival)
{
  GstHarness *h = start ("auto", TRUE);

  gst_harness_set_upstream_latency (h, 7 * MS);
  push_at (h, "9000.5,1\n", 300 * MS);
  push_at (h, "9001.5,2\n", 400 * MS);
  push_at (h, "3.5,3\n", 500 * MS);
  expect (h, 300 * MS, TRUE, "9000500=1");
  expect (h, 400 * MS, FALSE, "9001500=2");
  expect (h, 500 * MS, FALSE, "3500=3");
  assert_equals_int64 (gst_harness_query_latency (h), 7 * MS);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_arrival_stamps)
{
  GstHarness *h = start ("none", FALSE);

  gst_harness_set_time (h, 100 * MS);
  push (h, "a\n1\n2");
  expect (h, 100 * MS, TRUE, "100=1");

  /* A line arrives with its end; a burst is spread back to the line before. */
  gst_harness_set_time (h, 130 * MS);
  push (h, "\n3\n4\n");
  expect (h, 110 * MS, FALSE, "110=2 120=3 130=4");
  push (h, "5\n");
  expect (h, 130 * MS + 1000, FALSE, "130.001=5");

  /* After a pause, by no more than the latency. */
  gst_harness_set_time (h, 9000 * MS);
  push (h, "6\n7\n");
  expect (h, 8975 * MS, FALSE, "8975=6 9000=7");
  assert_equals_int64 (gst_harness_query_latency (h), 50 * MS);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_a_backlog_is_set_apart)
{
  GstHarness *h = start ("none", FALSE);

  push (h, "a\n1\n");
  expect (h, 0, TRUE, "0=1");
  push (h, "2\n");
  expect (h, 1000, FALSE, "0.001=2");

  gst_harness_set_time (h, 20 * MS);
  push (h, "3\n");
  expect (h, 20 * MS, TRUE, "20=3");
  gst_harness_set_time (h, 40 * MS);
  push (h, "4\n");
  expect (h, 40 * MS, FALSE, "40=4");
  gst_harness_teardown (h);
}
GST_END_TEST;

static gpointer
push_rows (gpointer h)
{
  return GINT_TO_POINTER (push_at (h, "a\n1\n", GST_CLOCK_TIME_NONE));
}

GST_START_TEST (test_arrival_does_not_preroll)
{
  GstHarness *h = start ("none", FALSE);
  GThread *thread;

  assert_equals_int (gst_element_set_state (h->element, GST_STATE_PAUSED),
      GST_STATE_CHANGE_NO_PREROLL);
  thread = start_until_blocked (push_rows, h);
  push_event (h, gst_event_new_flush_start ());
  assert_equals_int (
      GPOINTER_TO_INT (g_thread_join (thread)), GST_FLOW_FLUSHING);
  assert_equals_int (gst_harness_buffers_received (h), 0);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_stop_while_a_row_waits)
{
  for (gint i = 0; i < 50; i++) {
    GstHarness *h = start ("none", FALSE);

    push (h, "1\n");
    assert_equals_int (gst_harness_buffers_received (h), 0);
    gst_harness_teardown (h);
  }
}
GST_END_TEST;

static void
flush_and_push_rows (GstPad *src, GParamSpec *pspec, gpointer h)
{
  gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  push_bytes_segment (h, 0);
  assert_equals_int (GPOINTER_TO_INT (push_rows (h)), GST_FLOW_FLUSHING);
  g_object_set_data (G_OBJECT (src), "pushed", h);
}

/* The source pad loses its caps while the sink pad is still active. Rows that
 * came then and waited for PLAYING would block the shutdown for ever. */
GST_START_TEST (test_a_flush_ends_during_shutdown)
{
  GstHarness *h = start ("none", FALSE);
  g_autoptr (GstPad) src = gst_element_get_static_pad (h->element, "src");

  push (h, "a\n1\n2\n");
  push_event (h, gst_event_new_flush_start ());
  g_signal_connect (src, "notify::caps", G_CALLBACK (flush_and_push_rows), h);
  gst_element_set_state (h->element, GST_STATE_READY);
  fail_unless (g_object_get_data (G_OBJECT (src), "pushed"));
  gst_harness_teardown (h);
}
GST_END_TEST;

/* A segment without caps would make the next stream's caps come misordered. */
GST_START_TEST (test_a_stream_after_an_empty_one)
{
  GstHarness *h = start ("0", FALSE);

  push_event (h, gst_event_new_eos ());
  push_event (h, gst_event_new_stream_start ("next"));
  push_bytes_segment (h, 0);
  push (h, "t (s),a\n0.5,1\n");
  push_event (h, gst_event_new_eos ());
  assert_equals_int (gst_harness_buffers_received (h), 1);
  gst_harness_teardown (h);
}
GST_END_TEST;

static Suite *
csvparse_suite (void)
{
  Suite *suite = suite_create ("csvparse");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_events_come_in_order);
  tcase_add_test (tcase, test_a_new_stream_is_a_new_file);
  tcase_add_test (tcase, test_a_stream_after_an_empty_one);
  tcase_add_test (tcase, test_flush);
  tcase_add_test (tcase, test_reuse_after_an_error);
  tcase_add_test (tcase, test_live_pts_is_the_running_time_of_arrival);
  tcase_add_test (tcase, test_arrival_stamps);
  tcase_add_test (tcase, test_a_backlog_is_set_apart);
  tcase_add_test (tcase, test_arrival_does_not_preroll);
  tcase_add_test (tcase, test_stop_while_a_row_waits);
  tcase_add_test (tcase, test_a_flush_ends_during_shutdown);
  return suite;
}

GST_CHECK_MAIN (csvparse);
