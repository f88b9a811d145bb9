/* SPDX-License-Identifier: MIT */
/* splineresample with a live sensor, on a test clock. */
#include "random.h"
#include "timed.h"

static GstHarness *
start (const gchar *properties)
{
  GstHarness *h = timed_harness (properties, TRUE, NULL);

  gst_harness_use_testclock (h);
  gst_harness_set_src_caps_str (h, ONE_CHANNEL);
  return h;
}

/* Delivers jittered samples as the clock reaches them. Returns the longest
 * that a row after @settled came behind its time. */
static GstClockTime
run_sensor (GstHarness *h, gint64 spacing, gint count, GstClockTime settled)
{
  g_autoptr (GstTestClock) clock = gst_harness_get_testclock (h);
  GstClockTime longest = 0, end = 0;
  uint64_t seed = 1;
  gint64 time = 0;

  for (gint i = 0; i < count; i++) {
    time += (gint64) (random_between (&seed, 0.2, 1.8) * (gdouble) spacing);
    gst_harness_set_time (h, time);
    fail_unless_equals_int (
        gst_harness_push (h, row_buffer (&(Row){EPOCH + time, 1}, 1)),
        GST_FLOW_OK);
    for (GstBuffer *buffer; (buffer = gst_harness_try_pull (h));) {
      const GstClockTime pts = GST_BUFFER_PTS (buffer);

      if (pts >= settled)
        longest = MAX (longest, gst_clock_get_time (GST_CLOCK (clock)) - pts);
      end = pts + GST_BUFFER_DURATION (buffer);
      gst_buffer_unref (buffer);
    }
  }
  return MAX (longest, time - end);
}

GST_START_TEST (hold_back_stays_within_the_reported_latency)
{
  static const struct {
    const gchar *properties;
    gint latency_ms;
  } cases[] = {{"rate=100", 200}, {"rate=1000 max-latency=40000000", 40},
      {"rate=100 degree=11 reorder=8 max-latency=90000000", 90},
      {"rate=100 timing=smooth", 200},
      {"rate=100 method=smoothing cutoff=0.1", 200},
      {"rate=50 anti-alias=on", 1360}};
  GstHarness *h = start (cases[__i__].properties);
  GstClockTime latency;

  gst_harness_set_upstream_latency (h, 7 * MS);
  latency = gst_harness_query_latency (h) - 7 * MS;
  fail_unless_equals_int (latency / MS, cases[__i__].latency_ms);
  fail_unless (run_sensor (h, 10 * MS, 2000, 0) <= latency);
  fail_unless_equals_uint64 (gst_harness_query_latency (h), latency + 7 * MS);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (a_slow_sensor_raises_the_latency)
{
  GstHarness *h = start ("rate=10");
  GstBus *bus = GST_ELEMENT_BUS (h->element);
  g_autoptr (GstMessage) message = NULL;
  GstClockTime longest;

  gst_bus_set_flushing (bus, TRUE);
  gst_bus_set_flushing (bus, FALSE);
  longest = run_sensor (h, GST_SECOND, 300, 30 * GST_SECOND);
  message = gst_bus_pop_filtered (bus, GST_MESSAGE_LATENCY);
  fail_unless (message);
  fail_unless (longest <= gst_harness_query_latency (h));
  fail_unless (gst_harness_query_latency (h) < 8 * GST_SECOND);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (stalls_leave_the_latency_alone)
{
  GstHarness *h = start ("rate=100 gap-fill=skip");

  for (gint ms = 0; ms < 300000; ms += 30000)
    push_ramp (h, ms, ms + 200, 10);
  fail_unless_equals_uint64 (gst_harness_query_latency (h), 200 * MS);
  timed_teardown (h);
}
GST_END_TEST

/* The sensor's clock runs 0.1 % slow, so 0.3 s behind by the end. */
GST_START_TEST (output_follows_a_drifting_sensor)
{
  GstHarness *h = start ("rate=20");
  GstClockTime now = 0;

  for (gint ms = 0; ms <= 300000; ms += 50) {
    GstBuffer *buffer = ramp_buffer (ms, ms, 1);

    GST_BUFFER_PTS (buffer) = now = ms * MS + ms * MS / 1000;
    gst_harness_push (h, buffer);
    while ((buffer = gst_harness_try_pull (h))) {
      fail_unless (now - GST_BUFFER_PTS (buffer) <= 200 * MS);
      gst_buffer_unref (buffer);
    }
  }
  gst_harness_push_event (h, gst_event_new_gap (now + 1, 1000 * MS - 1));
  push_ramp (h, 301000, 301050, 50);
  gst_harness_push_event (h, gst_event_new_eos ());
  fail_unless_equals_uint64 (get_count (h, "used"), 6003);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (a_gap_releases_what_is_held)
{
  GstHarness *h = start ("rate=100");

  push_ramp (h, 0, 80, 20);
  fail_if (gst_harness_buffers_in_queue (h));
  if (__i__) {
    GstBuffer *gap = ramp_buffer (90, 90, 1);

    gst_buffer_memset (gap, sizeof (gint64), 0, sizeof (gdouble));
    GST_BUFFER_FLAG_SET (gap, GST_BUFFER_FLAG_GAP);
    gst_harness_push (h, gap);
  } else {
    gst_harness_push_event (h, gst_event_new_gap (81 * MS, 39 * MS));
  }
  expect_ramp (h, 0, 80, 10, G_MAXINT, 0, TRUE);

  /* That hole is short enough to bridge; this one is filled as it grows. */
  push_ramp (h, 120, 160, 20);
  gst_harness_push_event (h, gst_event_new_gap (161 * MS, 839 * MS));
  expect_ramp (h, 90, 990, 10, 160, 90, FALSE);
  push_ramp (h, 1000, 1040, 20);
  gst_harness_push_event (h, gst_event_new_eos ());
  expect_ramp (h, 1000, 1040, 10, G_MAXINT, 1000, FALSE);
  timed_teardown (h);
}
GST_END_TEST

GST_START_TEST (periodic_ends_refuse_live_input)
{
  GstHarness *h = start ("rate=100 ends=periodic");

  expect_message (h, GST_MESSAGE_ERROR, "live input");
  timed_teardown (h);
}
GST_END_TEST

static Suite *
resample_live_suite (void)
{
  Suite *suite = suite_create ("resample_live");
  TCase *tests = tcase_create ("live");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (
      tests, hold_back_stays_within_the_reported_latency, 0, 6);
  tcase_add_test (tests, a_slow_sensor_raises_the_latency);
  tcase_add_test (tests, stalls_leave_the_latency_alone);
  tcase_add_test (tests, output_follows_a_drifting_sensor);
  tcase_add_loop_test (tests, a_gap_releases_what_is_held, 0, 2);
  tcase_add_test (tests, periodic_ends_refuse_live_input);
  return suite;
}

GST_CHECK_MAIN (resample_live)
