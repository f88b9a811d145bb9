/* SPDX-License-Identifier: MIT */
/* splineplot as a live scope, and its events and reuse. */
#include "leaks.h"
#include "timed.h"

#define SIZE(width) "video/x-raw,format=BGRx,height=120,width=" #width

static GstHarness *
plot_harness (gint64 span)
{
  GstHarness *h = gst_harness_new ("splineplot");

  g_object_set (h->element, "span", span, NULL);
  gst_harness_set_caps_str (h, ONE_CHANNEL, SIZE (200));
  return h;
}

/* The rightmost column below the header that has a dot's orange; -1 if none. */
static gint
expect_frame (GstHarness *h, gint pts, gsize width)
{
  g_autoptr (GstBuffer) frame = gst_harness_try_pull (h);
  gint rightmost = -1;
  GstMapInfo map;

  fail_unless (frame);
  fail_unless_equals_int64 (GST_BUFFER_PTS (frame), pts * MS);
  fail_unless (gst_buffer_map (frame, &map, GST_MAP_READ));
  fail_unless_equals_int (map.size, 4 * width * 120);
  for (gsize i = 30 * width; i < 120 * width; i++)
    if ((GST_READ_UINT32_LE (map.data + 4 * i) & 0xffffff) == 0xf08c28)
      rightmost = MAX (rightmost, (gint) (i % width));
  gst_buffer_unmap (frame, &map);
  return rightmost;
}

GST_START_TEST (test_live_keeps_the_frame_rate)
{
  GstHarness *h = plot_harness (GST_SECOND);

  for (gint ms = 0; ms < 100; ms += 10)
    push_ramp (h, ms, ms, 1);
  push_ramp (h, 530, 900, 100);
  expect_frame (h, 0, 200);
  expect_frame (h, 40, 200);
  expect_frame (h, 80, 200);
  expect_frame (h, 520, 200);
  fail_unless_equals_int (gst_harness_buffers_in_queue (h), 0);
  fail_unless_equals_int64 (gst_harness_query_latency (h), 80 * MS);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_gap_scrolls)
{
  GstHarness *h = plot_harness (GST_SECOND);
  gint edge, half;

  push_ramp (h, 0, 0, 1);
  edge = expect_frame (h, 0, 200);
  gst_harness_push_event (h, gst_event_new_gap (0, 400 * MS));
  half = expect_frame (h, 400, 200);
  gst_harness_push_event (h, gst_event_new_gap (400 * MS, 400 * MS));
  fail_unless (edge > 170 && half < edge - 40);
  fail_unless (abs (expect_frame (h, 800, 200) - (2 * half - edge)) <= 2);
  gst_harness_push_event (h, gst_event_new_gap (800 * MS, 400 * MS));
  fail_unless_equals_int (expect_frame (h, 1200, 200), -1);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_size_and_span_change_while_playing)
{
  GstHarness *h = plot_harness (0);

  push_ramp (h, 0, 400, 100);
  fail_unless_equals_int (gst_harness_buffers_received (h), 0);
  g_object_set (h->element, "span", GST_SECOND, NULL);
  push_ramp (h, 600, 600, 1);
  expect_frame (h, 600, 200);
  gst_harness_set_sink_caps_str (h, SIZE (300));
  push_ramp (h, 800, 800, 1);
  fail_unless (expect_frame (h, 800, 300) > 270);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_new_caps_end_a_picture)
{
  GstHarness *h = plot_harness (0);

  push_ramp (h, 0, 400, 100);
  gst_harness_set_src_caps_str (h, ONE_CHANNEL ",time-format=\"%Y-%m-%d\"");
  fail_unless (expect_frame (h, 0, 200) > 0);
  push_ramp (h, 500, 900, 100);
  gst_harness_push_event (h, gst_event_new_eos ());
  fail_unless_equals_int (gst_harness_buffers_received (h), 2);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_flush_and_stop_discard)
{
  GstHarness *h = plot_harness (0);

  push_ramp (h, 0, 400, 100);
  gst_harness_push_event (h, gst_event_new_flush_start ());
  gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  gst_harness_set_src_caps_str (h, ONE_CHANNEL);
  push_ramp (h, 500, 900, 100);
  gst_element_set_state (h->element, GST_STATE_READY);
  gst_harness_play (h);
  gst_harness_push_event (h, gst_event_new_stream_start ("again"));
  gst_harness_set_src_caps_str (h, ONE_CHANNEL);
  gst_harness_push_event (h, gst_event_new_eos ());
  fail_unless_equals_int (gst_harness_buffers_received (h), 1);
  fail_unless_equals_int (expect_frame (h, 0, 200), -1);
  gst_harness_teardown (h);
}
GST_END_TEST;

/* A shutdown deactivates the source pad first, which clears its reconfigure
 * flag, and data may yet reach the sink pad. */
GST_START_TEST (test_data_during_shutdown_is_not_drawn)
{
  GstHarness *h = gst_harness_new ("splineplot");
  g_autoptr (GstPad) src = gst_element_get_static_pad (h->element, "src");
  g_autoptr (GstPad) sink = gst_element_get_static_pad (h->element, "sink");
  g_autoptr (GstCaps) caps = gst_caps_from_string (ONE_CHANNEL);
  GstSegment segment;

  g_object_set (h->element, "span", GST_SECOND, NULL);
  gst_pad_send_event (sink, gst_event_new_stream_start ("plot"));
  gst_pad_push_event (src, gst_event_new_flush_start ());
  fail_if (gst_pad_send_event (sink, gst_event_new_caps (caps)));
  gst_pad_set_active (src, FALSE);
  gst_pad_send_event (sink, gst_event_new_caps (caps));
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_send_event (sink, gst_event_new_segment (&segment));
  fail_unless_equals_int (
      gst_pad_chain (sink, ramp_buffer (100, 200, 100)), GST_FLOW_FLUSHING);
  gst_harness_teardown (h);
}
GST_END_TEST;

static Suite *
plot_suite (void)
{
  Suite *suite = suite_create ("splineplot");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_live_keeps_the_frame_rate);
  tcase_add_test (tcase, test_gap_scrolls);
  tcase_add_test (tcase, test_size_and_span_change_while_playing);
  tcase_add_test (tcase, test_new_caps_end_a_picture);
  tcase_add_test (tcase, test_flush_and_stop_discard);
  tcase_add_test (tcase, test_data_during_shutdown_is_not_drawn);
  return suite;
}

GST_CHECK_MAIN (plot);
