/* SPDX-License-Identifier: MIT */
/* splineresample with timed input: the contract of a rate-changing element. */
#include <gst/audio/audio.h>

#include "timed.h"

static GstHarness *
start (const gchar *properties, const gchar *out_caps)
{
  GstHarness *h = timed_harness (properties, FALSE, out_caps);

  gst_harness_set_src_caps_str (h, ONE_CHANNEL);
  return h;
}

static void
push_segment (GstHarness *h, gint start_ms, gint stop_ms, gdouble rate)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.rate = rate;
  segment.time = segment.start = start_ms * MS;
  segment.stop = stop_ms * MS;
  fail_unless (gst_harness_push_event (h, gst_event_new_segment (&segment)));
}

static void
push_eos (GstHarness *h)
{
  gst_harness_push_event (h, gst_event_new_eos ());
}

static void
expect_caps (GstHarness *h, const gchar *text)
{
  g_autoptr (GstCaps) wanted = gst_caps_from_string (text);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (h->sinkpad);

  fail_unless (caps);
  gst_check_caps_equal (caps, wanted);
}

#define TIMED GST_TIMED_SAMPLES_NAME ",format=F64LE,"

GST_START_TEST (negotiates)
{
  static const gchar *const cases[][4] = {
      {"rate=25/2", NULL, ONE_CHANNEL ",channel-names=<a>,time-name=t",
          TIMED "channels=1,rate=25/2,channel-names=<a>,time-name=t"},
      {"", TIMED "rate=1/3600", ONE_CHANNEL, TIMED "channels=1,rate=1/3600"},
      {"", NULL, TIMED "channels=2,rate=7/1", TIMED "channels=2,rate=7/1"},
      {"rate=5 input-derivatives=1", NULL,
          TIMED "channels=4,rate=0/1,channel-names=<x,y,vx,vy>",
          TIMED "channels=2,rate=5/1,channel-names=<x,y>"},
      {"", "audio/x-raw,rate={8000,44100}", TIMED "channels=70,rate=0/1",
          "audio/x-raw,format=F64LE,rate=8000,channels=70,layout=interleaved,"
          "channel-mask=(bitmask)0"},
  };
  GstHarness *h = timed_harness (cases[__i__][0], FALSE, cases[__i__][1]);

  gst_harness_set_src_caps_str (h, cases[__i__][2]);
  expect_caps (h, cases[__i__][3]);
  timed_teardown (h);
}
GST_END_TEST

static const gchar *const refusals[][3] = {
    {"", NULL, "rate=100"},
    {"", "audio/x-raw", "rate=100"},
    {"rate=25/2", "audio/x-raw", "whole number"},
    {"rate=1 degree=4", NULL, "degree=4"},
    {"rate=1 input-derivatives=1", NULL, "input-derivatives=1"},
    {"rate=1 method=linear derivative=2", NULL, "derivative=2"},
    {"rate=1 window=0", NULL, "window=0"},
    {"rate=1 timing=nominal", NULL, "timing"},
    {"rate=1 ends=clamped start-derivatives=x", NULL, "start-derivatives"},
    {"rate=1 ends=periodic max-latency=5", NULL, "max-latency"},
    {"rate=1 anti-alias=on max-latency=5", NULL, "max-latency"},
    {"rate=1 angles=ch0", NULL, "heading:360"},
    {"rate=1 angles=yaw:360", NULL, "the channels are: ch0"},
    {"rate=1 quaternions=0,1,2,3", NULL, "quaternions names channel 1"},
};

GST_START_TEST (names_what_cannot_work)
{
  GstHarness *h = start (refusals[__i__][0], refusals[__i__][1]);

  fail_unless_equals_int (
      gst_harness_push (h, ramp_buffer (0, 9, 1)), GST_FLOW_NOT_NEGOTIATED);
  expect_message (h, GST_MESSAGE_ERROR, refusals[__i__][2]);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (stamps_a_perfect_stream)
{
  GstHarness *h = start ("rate=250", NULL);

  for (gint ms = 3; ms < 70000; ms += 700)
    push_ramp (h, ms, ms + 693, 7);
  fail_unless (gst_harness_buffers_in_queue (h) > 1);
  push_eos (h);
  expect_ramp (h, 4, 69996, 4, G_MAXINT, 4, TRUE);
  fail_unless_equals_uint64 (get_count (h, "in"), 10000);
  fail_unless_equals_uint64 (get_count (h, "used"), 10000);
  fail_unless_equals_uint64 (get_count (h, "out"), 17499);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (durations_never_drift)
{
  GstHarness *h = start ("rate=44100 window=5", NULL);

  push_ramp (h, 0, 3000, 1);
  push_eos (h);
  for (GstBuffer *buffer; (buffer = gst_harness_try_pull (h));) {
    fail_unless_equals_uint64 (GST_BUFFER_PTS (buffer),
        gst_util_uint64_scale_round (
            GST_BUFFER_OFFSET (buffer), GST_SECOND, 44100));
    fail_unless_equals_uint64 (
        GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer),
        gst_util_uint64_scale_round (
            GST_BUFFER_OFFSET_END (buffer), GST_SECOND, 44100));
    gst_buffer_unref (buffer);
  }
  fail_unless_equals_uint64 (get_count (h, "out"), 3 * 44100 + 1);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (drains_at_each_boundary)
{
  GstHarness *h = start ("rate=100", NULL);
  GstBuffer *next = ramp_buffer (200, 300, 25);

  push_ramp (h, 0, 100, 25);
  if (__i__ == 0)
    GST_BUFFER_FLAG_SET (next, GST_BUFFER_FLAG_DISCONT);
  else if (__i__ == 1)
    push_segment (h, 0, 1000, 1);
  else if (__i__ == 2)
    gst_harness_push_event (h, gst_event_new_stream_start ("next"));
  else if (__i__ == 3)
    gst_harness_push_event (h, gst_event_new_segment_done (GST_FORMAT_TIME, 0));
  else if (__i__ == 4)
    gst_harness_set_src_caps_str (h, ONE_CHANNEL ",channel-names=<b>");
  else
    g_object_set (h->element, "degree", 5, NULL);
  fail_unless_equals_int (gst_harness_push (h, next), GST_FLOW_OK);
  expect_ramp (h, 0, 100, 10, G_MAXINT, 0, TRUE);
  push_eos (h);
  expect_ramp (h, 200, 300, 10, G_MAXINT, 200, TRUE);
  fail_unless_equals_uint64 (get_count (h, "used"), 10);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (a_property_change_keeps_a_cut_record)
{
  GstHarness *h = start ("rate=100", NULL);
  g_autoptr (GstBuffer) all = ramp_buffer (0, 190, 10);
  const gsize cut = 10 * sizeof (Row) + 5;

  gst_harness_push (
      h, gst_buffer_copy_region (all, GST_BUFFER_COPY_ALL, 0, cut));
  g_object_set (h->element, "degree", __i__ ? 5 : -1, NULL);
  gst_harness_push (
      h, gst_buffer_copy_region (all, GST_BUFFER_COPY_ALL, cut, -1));
  push_eos (h);
  /* Setting the value that it has does not even end the record. */
  expect_ramp (h, 0, __i__ ? 90 : 190, 10, G_MAXINT, 0, TRUE);
  if (__i__)
    expect_ramp (h, 100, 190, 10, G_MAXINT, 100, TRUE);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (follows_downstream)
{
  GstHarness *h = start ("", TIMED "rate=100/1");

  push_ramp (h, 0, 50, 25);
  gst_harness_push_upstream_event (h, gst_event_new_reconfigure ());
  push_ramp (h, 75, 100, 25);
  gst_harness_set_sink_caps_str (h, TIMED "rate=50/1");
  push_ramp (h, 200, 300, 25);
  push_eos (h);
  expect_ramp (h, 0, 100, 10, G_MAXINT, 0, TRUE);
  expect_ramp (h, 200, 300, 20, G_MAXINT, 200, TRUE);
  expect_caps (h, TIMED "channels=1,rate=50/1");
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (forgets_on_flush_and_reuse)
{
  GstHarness *h = start ("rate=100", NULL);

  push_ramp (h, 0, 100, 25);
  if (__i__) {
    gst_element_set_state (h->element, GST_STATE_NULL);
    gst_element_set_state (h->element, GST_STATE_PLAYING);
    gst_harness_push_event (h, gst_event_new_stream_start ("again"));
    gst_harness_set_src_caps_str (h, ONE_CHANNEL);
  } else {
    gst_harness_push_event (h, gst_event_new_flush_start ());
    gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  }
  push_segment (h, 0, 1000, 1);
  push_ramp (h, 50, 150, 25);
  push_eos (h);
  expect_ramp (h, 50, 150, 10, G_MAXINT, 50, TRUE);
  fail_unless_equals_uint64 (get_count (h, "in"), __i__ ? 5 : 10);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (clips_output_to_the_segment)
{
  GstHarness *h = start ("rate=100", NULL);

  push_segment (h, 25, 80, 1);
  push_ramp (h, 0, 100, 50);
  push_eos (h);
  expect_ramp (h, 30, 70, 10, G_MAXINT, 30, TRUE);
  fail_if (gst_harness_buffers_in_queue (h));
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (plays_backwards_chunk_by_chunk)
{
  GstHarness *h = start ("rate=100", NULL);
  GstBuffer *earlier = ramp_buffer (0, 90, 30);

  push_segment (h, 0, 1000, -1);
  push_ramp (h, 100, 190, 30);
  GST_BUFFER_FLAG_SET (earlier, GST_BUFFER_FLAG_DISCONT);
  gst_harness_push (h, earlier);
  push_eos (h);
  expect_ramp (h, 100, 190, 10, G_MAXINT, 100, TRUE);
  expect_ramp (h, 0, 90, 10, G_MAXINT, 0, TRUE);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (pts_carries_on_when_the_clock_steps_back)
{
  GstHarness *h = start ("rate=100", NULL);

  push_ramp (h, 0, 990, 10);
  push_ramp (h, 50, 1040, 10);
  push_eos (h);
  expect_ramp (h, 0, 990, 10, G_MAXINT, 0, TRUE);
  expect_ramp (h, 50, 1040, 10, G_MAXINT, 1000, TRUE);
  expect_message (h, GST_MESSAGE_WARNING, "steps back");
  fail_unless_equals_uint64 (get_count (h, "clock-resets"), 1);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (an_error_comes_after_the_output)
{
  GstHarness *h = start ("rate=100 duplicates=error", NULL);

  push_ramp (h, 0, 100, 25);
  if (__i__) {
    fail_unless_equals_int (
        gst_harness_push (h, ramp_buffer (100, 200, 25)), GST_FLOW_ERROR);
  } else {
    gst_harness_push (h, gst_buffer_new_memdup ("torn", 4));
    push_eos (h);
  }
  expect_ramp (h, 0, 100, 10, G_MAXINT, 0, TRUE);
  expect_message (
      h, GST_MESSAGE_ERROR, __i__ ? "sample 6 repeats" : "Sample 6 is torn");
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (answers_queries_in_output_units)
{
  GstHarness *h = start ("rate=25/2", NULL);
  g_autoptr (GstQuery) scheduling = gst_query_new_scheduling ();
  GstEvent *event;
  GstFormat format;
  gint64 value;

  push_ramp (h, 0, 2000, 100);
  push_eos (h);
  fail_unless (
      gst_pad_peer_query_position (h->sinkpad, GST_FORMAT_TIME, &value));
  fail_unless_equals_int64 (value, 2080 * MS);
  fail_unless (
      gst_pad_peer_query_position (h->sinkpad, GST_FORMAT_BYTES, &value));
  fail_unless_equals_int64 (value, 26 * sizeof (Row));
  fail_unless (gst_pad_peer_query_convert (
      h->sinkpad, GST_FORMAT_TIME, 4000 * MS, GST_FORMAT_DEFAULT, &value));
  fail_unless_equals_int64 (value, 50);
  fail_if (gst_pad_query_convert (GST_PAD_PEER (h->srcpad), GST_FORMAT_TIME,
      4000 * MS, GST_FORMAT_DEFAULT, &value));
  fail_unless (gst_pad_peer_query (h->sinkpad, scheduling));
  fail_if (gst_query_has_scheduling_mode (scheduling, GST_PAD_MODE_PULL));

  while ((event = gst_harness_try_pull_upstream_event (h)))
    gst_event_unref (event);
  gst_harness_push_upstream_event (h,
      gst_event_new_seek (1, GST_FORMAT_DEFAULT, 0, GST_SEEK_TYPE_SET, 25,
          GST_SEEK_TYPE_NONE, -1));
  event = gst_harness_pull_upstream_event (h);
  gst_event_parse_seek (event, NULL, &format, NULL, NULL, &value, NULL, NULL);
  fail_unless (format == GST_FORMAT_TIME && value == 2000 * MS);
  gst_event_unref (event);
  timed_teardown (h);
}
GST_END_TEST

static void
expect_audio (
    GstHarness *h, gint ms, gboolean gap, const gint16 *samples, gsize size)
{
  g_autoptr (GstBuffer) buffer = gst_harness_pull (h);
  const GstReferenceTimestampMeta *meta =
      gst_buffer_get_reference_timestamp_meta (buffer, NULL);

  gst_check_buffer_data (buffer, samples, size);
  fail_unless_equals_int64 (GST_BUFFER_PTS (buffer), ms * MS);
  fail_unless_equals_int64 (meta->timestamp, EPOCH + ms * MS);
  fail_unless_equals_int (
      GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP), gap);
  fail_unless (gst_buffer_get_audio_meta (buffer));
}

GST_START_TEST (becomes_audio)
{
  const struct {
    gint64 time;
    gdouble left, right;
  } rows[] = {
      {EPOCH, 0, 2}, {EPOCH + 2 * MS, 0.5, -2}, {EPOCH + 5 * MS, -1, NAN}};
  GstHarness *h = timed_harness ("rate=1000 method=linear max-gap=2000000",
      FALSE, "audio/x-raw,format=S16LE,layout=non-interleaved");

  gst_harness_set_src_caps_str (h, TIMED "channels=2,rate=0/1");
  gst_harness_push (h, gst_buffer_new_memdup (rows, sizeof (rows)));
  push_eos (h);
  expect_audio (h, 0, FALSE, (gint16[]){0, 8192, 16384, 32767, 0, -32768}, 12);
  expect_audio (h, 3, TRUE, (gint16[]){0, 0, 0, 0}, 8);
  expect_audio (h, 5, FALSE, (gint16[]){-32768, 0}, 4);
  timed_teardown (h);
}
GST_END_TEST

static GstPadProbeReturn
flush_on_third (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  GstHarness *h = user_data;

  fail_unless (gst_buffer_get_size (info->data) <= 65536);
  if (gst_harness_buffers_received (h) == 2)
    gst_harness_push_event (h, gst_event_new_flush_start ());
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (a_flush_interrupts_a_long_fill)
{
  GstHarness *h = start ("rate=1000 window=1 lookahead=0 reorder=0", NULL);

  gst_pad_add_probe (
      h->sinkpad, GST_PAD_PROBE_TYPE_BUFFER, flush_on_third, h, NULL);
  fail_unless_equals_int (
      gst_harness_push (h, ramp_buffer (0, 2700000, 900000)),
      GST_FLOW_FLUSHING);
  fail_unless (get_count (h, "out") < 20000);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (rows_from_before_a_seek_keep_their_running_time)
{
  GstHarness *h = timed_harness ("rate=100", FALSE, NULL);
  GstBuffer *again = ramp_buffer (0, 100, 50);
  GstSegment segment;
  guint events;

  gst_harness_set_src_caps_str (h, ONE_CHANNEL);
  push_ramp (h, 0, 100, 50);
  events = gst_harness_events_received (h);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.base = GST_SECOND;
  gst_harness_push_event (h, gst_event_new_segment (&segment));
  fail_unless_equals_int (gst_harness_events_received (h), events);
  GST_BUFFER_FLAG_SET (again, GST_BUFFER_FLAG_DISCONT);
  gst_harness_push (h, again);
  expect_ramp (h, 0, 100, 10, 100, 0, TRUE);
  fail_unless_equals_int (gst_harness_events_received (h), events + 1);
  gst_harness_push_event (h, gst_event_new_eos ());
  expect_ramp (h, 0, 100, 10, 100, 0, TRUE);
  timed_teardown (h);
}
GST_END_TEST;

static Suite *
resample_suite (void)
{
  Suite *suite = suite_create ("resample");
  TCase *tests = tcase_create ("timed");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, negotiates, 0, 5);
  tcase_add_loop_test (
      tests, names_what_cannot_work, 0, G_N_ELEMENTS (refusals));
  tcase_add_test (tests, stamps_a_perfect_stream);
  tcase_add_test (tests, durations_never_drift);
  tcase_add_loop_test (tests, drains_at_each_boundary, 0, 6);
  tcase_add_loop_test (tests, a_property_change_keeps_a_cut_record, 0, 2);
  tcase_add_test (tests, follows_downstream);
  tcase_add_loop_test (tests, forgets_on_flush_and_reuse, 0, 2);
  tcase_add_test (tests, clips_output_to_the_segment);
  tcase_add_test (tests, plays_backwards_chunk_by_chunk);
  tcase_add_test (tests, pts_carries_on_when_the_clock_steps_back);
  tcase_add_loop_test (tests, an_error_comes_after_the_output, 0, 2);
  tcase_add_test (tests, answers_queries_in_output_units);
  tcase_add_test (tests, becomes_audio);
  tcase_add_test (tests, a_flush_interrupts_a_long_fill);
  tcase_add_test (tests, rows_from_before_a_seek_keep_their_running_time);
  return suite;
}

GST_CHECK_MAIN (resample)
