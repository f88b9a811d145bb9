/* SPDX-License-Identifier: MIT */
/* splinepath's events, timestamps and reuse. */
#include "timed.h"

/* Of a ramp, this gives the ramp. */
static GstHarness *
path_harness (void)
{
  GstHarness *h = gst_harness_new ("splinepath");

  gst_util_set_object_arg (G_OBJECT (h->element), "rate", "100");
  gst_harness_set_src_caps_str (h, ONE_CHANNEL);
  return h;
}

static void
push_segment (GstHarness *h, GstFormat format)
{
  GstSegment segment;

  gst_segment_init (&segment, format);
  fail_unless (gst_harness_push_event (h, gst_event_new_segment (&segment)));
}

GST_START_TEST (test_holds_until_eos)
{
  GstHarness *h = path_harness ();

  push_ramp (h, 0, 30000, 1000);
  gst_harness_push_event (h, gst_event_new_gap (30 * GST_SECOND, GST_SECOND));
  push_ramp (h, 31000, 50000, 1000);
  fail_unless_equals_int (gst_harness_buffers_received (h), 0);
  gst_harness_push_event (h, gst_event_new_eos ());
  fail_unless (gst_harness_buffers_received (h) > 1);
  expect_ramp (h, 0, 50000, 10, 50000, 0, TRUE);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_caps_and_segments_end_a_path)
{
  GstHarness *h = path_harness ();
  g_autoptr (GstCaps) same = gst_caps_from_string (ONE_CHANNEL);

  push_ramp (h, 0, 100, 50);
  gst_harness_push_event (h, gst_event_new_caps (same));
  fail_unless_equals_int (gst_harness_buffers_received (h), 0);
  gst_harness_set_src_caps_str (h, ONE_CHANNEL ",time-name=t");
  expect_ramp (h, 0, 100, 10, 100, 0, TRUE);
  push_ramp (h, 500, 700, 50);
  push_segment (h, GST_FORMAT_BYTES);
  expect_ramp (h, 500, 700, 10, 700, 110, TRUE);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_flush_and_stop_discard)
{
  GstHarness *h = path_harness ();

  push_ramp (h, 0, 100, 50);
  gst_harness_push_event (h, gst_event_new_flush_start ());
  gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  push_segment (h, GST_FORMAT_TIME);
  push_ramp (h, 200, 300, 50);
  gst_element_set_state (h->element, GST_STATE_NULL);
  gst_harness_play (h);
  gst_harness_push_event (h, gst_event_new_stream_start ("again"));
  gst_harness_set_src_caps_str (h, ONE_CHANNEL);
  push_ramp (h, 400, 500, 50);
  gst_harness_push_event (h, gst_event_new_eos ());
  fail_unless_equals_int (gst_harness_buffers_received (h), 1);
  expect_ramp (h, 400, 500, 10, 500, 0, TRUE);
  gst_harness_teardown (h);
}
GST_END_TEST;

static Suite *
path_suite (void)
{
  Suite *suite = suite_create ("splinepath");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_holds_until_eos);
  tcase_add_test (tcase, test_caps_and_segments_end_a_path);
  tcase_add_test (tcase, test_flush_and_stop_discard);
  return suite;
}

GST_CHECK_MAIN (path);
