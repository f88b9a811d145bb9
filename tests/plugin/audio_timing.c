/* SPDX-License-Identifier: MIT */
/* What splineresample does with audio that audioresample does not: stamps,
 * drift, speed, other curves and timed output. */
#include <gst/controller/controller.h>

#include "audio.h"
#include "random.h"

#define TIMED GST_TIMED_SAMPLES_NAME ",format=F64LE,channels=1"

/* @count frames of a tone by the true time, @period ns apart. */
static void
push_sampled (GstHarness *h, gdouble hertz, gdouble time, gdouble period,
    gsize count, gdouble stamp_error)
{
  GstBuffer *buffer = tone_buffer (0, 1, 0, count);

  for (gsize i = 0; i < count; i++) {
    const gdouble value = TONE_LEVEL *
        sin (TWO_PI * hertz * 1e-9 * (time + (gdouble) i * period));

    gst_buffer_fill (buffer, i * sizeof (value), &value, sizeof (value));
  }
  GST_BUFFER_PTS (buffer) = llround (time + stamp_error);
  push_ok (h, buffer);
}

GST_START_TEST (stamps_overrule_the_nominal_rate)
{
  GstHarness *h = mono_harness ("timing=stamps", 8000, 8000);
  g_auto (Stretch) s = {0};

  for (gint i = 0; i < 50; i++)
    push_sampled (h, 1000, i * 12e6, 120000, 100, 0);
  push_eos (h);
  s = pull_stretch (h, 8000);
  assert_uint (s.values->len, 4800);
  expect_tone (&s, 1000, 8000, 100, 4700, 1e-5);
  fail_unless (gst_harness_query_latency (h) > 12 * MS);
  timed_teardown (h);
}
GST_END_TEST;

/* Bending the time of evenly spaced frames would be off by 1e-3 here. */
GST_START_TEST (one_frame_buffers_are_knots)
{
  GstHarness *h = mono_harness ("timing=stamps", 100, 100);
  g_auto (Stretch) s = {0};
  guint64 seed = 4;

  for (gint64 time = 0; time < 5 * GST_SECOND;
       time += llround (random_between (&seed, 2e6, 18e6)))
    push_sampled (h, 2, (gdouble) time, 0, 1, 0);
  push_eos (h);
  s = pull_stretch (h, 100);
  expect_tone (&s, 2, 100, 10, 490, 3e-5);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (a_pts_that_stands_still_is_passed_over)
{
  GstHarness *h = mono_harness ("timing=stamps", 8000, 16000);

  for (gint i = 0; i < 5; i++)
    push_sampled (h, 1000, i * 1e7, 125000, 80, i == 2 ? -1e7 : 0);
  push_eos (h);
  expect_message (h, GST_MESSAGE_WARNING, "timing=smooth");
  expect_stretch (h, 16000, 0, 800);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (many_holes_are_filled_on_one_grid)
{
  GstHarness *h =
      mono_harness (__i__ ? "timing=smooth" : "timing=stamps", 4410, 4800);
  g_auto (Stretch) s = {0};

  for (guint64 i = 0; i < 100; i++)
    push_tone (h, 500, 4410, i * 1001, 300);
  push_eos (h);
  expect_message (h, GST_MESSAGE_WARNING, "gap-fill");
  s = pull_stretch (h, 4800);
  assert_uint (s.values->len, ceil ((99 * 1001 + 300) * 4800. / 4410));
  assert_close (s.gap_frames, 99 * 701 * 4800. / 4410, 50);
  expect_tone (&s, 500, 4800, s.values->len - 250, s.values->len - 80, 2e-5);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (a_drifting_clock_is_followed_without_a_break)
{
  const gdouble period = 125000 / 1.0005;
  GstHarness *h = mono_harness ("timing=smooth", 8000, 8000);
  g_auto (Stretch) s = {0};
  guint64 seed = 6;

  for (gint i = 0; i < 3000; i++)
    push_sampled (h, 100, 1e9 + i * 80 * period, period, 80,
        random_between (&seed, -1e6, 1e6));
  push_eos (h);
  s = pull_stretch (h, 8000);
  assert_close (s.end, 1e9 + 240000 * period, 3e5);
  expect_tone (&s, 100, 8000, 80000, 230000, TWO_PI * 100 * 3e-4);
  timed_teardown (h);
}
GST_END_TEST;

static GstSegment
last_segment (GstHarness *h)
{
  g_autoptr (GstEvent) event =
      gst_pad_get_sticky_event (h->sinkpad, GST_EVENT_SEGMENT, 0);
  GstSegment segment;

  gst_event_copy_segment (event, &segment);
  return segment;
}

GST_START_TEST (speed_scales_the_timeline)
{
  GstHarness *h = mono_harness ("speed=2", 8000, 8000);
  g_auto (Stretch) s = {0};
  GstSegment segment;

  push_segment (h, GST_SECOND, 2 * GST_SECOND, 0);
  segment = last_segment (h);
  fail_unless (segment.start == 500 * MS && segment.time == 500 * MS &&
      segment.stop == GST_SECOND);
  push_tone (h, 300, 8000, 8000, 8000);
  gst_harness_push_event (
      h, gst_event_new_segment_done (GST_FORMAT_TIME, 2 * GST_SECOND));
  push_segment (h, 0, GST_CLOCK_TIME_NONE, GST_SECOND);
  assert_uint (last_segment (h).base, 500 * MS);
  s = pull_stretch (h, 8000);
  fail_unless (s.pts == 500 * MS && s.end == GST_SECOND);
  expect_tone (&s, 600, 8000, 100, 3900, 1e-5);

  push_tone (h, 300, 8000, 0, 800);
  gst_harness_push_event (h, gst_event_new_gap (100 * MS, 100 * MS));
  expect_stretch (h, 8000, 0, 400);
  push_tone (h, 300, 8000, 1600, 800);
  push_eos (h);
  expect_stretch (h, 8000, 100 * MS, 400);
  timed_teardown (h);
}
GST_END_TEST;

static void
expect_no_click (const Stretch *s, gdouble limit)
{
  gdouble worst = 0;

  for (const gdouble *y = VALUES (*s) + 200;
       y < VALUES (*s) + s->values->len - 200; y++)
    worst = MAX (worst, fabs (y[-1] - 2 * y[0] + y[1]));
  assert_close (worst, 0, limit);
}

/* From passthrough, and to past where the segment would have stopped. */
GST_START_TEST (speed_changes_while_playing)
{
  GstHarness *h = mono_harness ("", 48000, 48000);
  g_auto (Stretch) s = {0};

  push_segment (h, 0, GST_SECOND, 0);
  push_tone (h, 100, 48000, 0, 24120);
  g_object_set (h->element, "speed", 0.5, NULL);
  push_tone (h, 100, 48000, 24120, 30000);
  fail_unless_equals_int (
      gst_harness_push (h, tone_buffer (100, 48000, 54120, 100)), GST_FLOW_EOS);
  push_eos (h);
  assert_uint (last_segment (h).stop, GST_CLOCK_TIME_NONE);
  s = pull_stretch (h, 48000);
  assert_close (s.values->len, 24120 + 2 * 23880, 150);
  expect_no_click (&s, 1e-3);
  timed_teardown (h);
}
GST_END_TEST;

/* Speed 1 + t for a second of input takes ln 2 seconds. */
GST_START_TEST (speed_follows_a_controller_whatever_the_buffers)
{
  g_auto (Stretch) first = {0};

  for (gsize size = 48000; size >= 100; size -= 47900) {
    GstHarness *h = mono_harness ("", 48000, 48000);
    GstControlSource *ramp = gst_interpolation_control_source_new ();
    g_auto (Stretch) s = {0};

    g_object_set (ramp, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
    gst_timed_value_control_source_set ((gpointer) ramp, 0, 1);
    gst_timed_value_control_source_set ((gpointer) ramp, GST_SECOND, 2);
    gst_object_add_control_binding (GST_OBJECT (h->element),
        gst_direct_control_binding_new_absolute (
            GST_OBJECT (h->element), "speed", ramp));
    gst_object_unref (ramp);
    for (gsize done = 0; done < 48000; done += size)
      push_tone (h, 100, 48000, done, size);
    push_eos (h);
    *(first.values ? &s : &first) = pull_stretch (h, 48000);
    timed_teardown (h);
    if (s.values) {
      assert_uint (s.values->len, first.values->len);
      fail_if (memcmp (
          VALUES (s), VALUES (first), s.values->len * sizeof (gdouble)));
      break;
    }
  }
  assert_close (first.values->len, 48000 * G_LN2, 20);
  expect_no_click (&first, 1e-3);
}
GST_END_TEST;

GST_START_TEST (audio_becomes_timed_samples_at_a_fractional_rate)
{
  g_autoptr (GstCaps) unix_time =
      gst_caps_new_empty_simple (GST_TIMED_SAMPLES_REFERENCE);
  GstHarness *h =
      timed_harness (__i__ ? "origin=aligned" : "", FALSE, TIMED ",rate=25/2");
  GstBuffer *in = tone_buffer (2, 1000, 10, 20000);
  const gint64 first = __i__ ? 80 * MS : 10 * MS;
  g_autoptr (GstBuffer) out = NULL;

  set_input_rate (h, 1000);
  gst_buffer_add_reference_timestamp_meta (in, unix_time, EPOCH + 10 * MS, -1);
  push_ok (h, in);
  push_eos (h);
  out = gst_harness_take_all_data_as_buffer (h);
  assert_uint (GST_BUFFER_PTS (out), first);
  assert_uint (gst_buffer_get_size (out), 250 * sizeof (Row));
  for (gint64 i = 0; i < 250; i++) {
    const gint64 time = first + i * 80 * MS;
    Row row;

    gst_buffer_extract (out, i * sizeof (row), &row, sizeof (row));
    assert_uint (row.time, EPOCH + time);
    if (i > 45 && i < 205)
      assert_close (
          row.value, TONE_LEVEL * sin (TWO_PI * 2e-9 * (gdouble) time), 1e-5);
  }
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (other_curves_work_on_audio)
{
  static const struct {
    const gchar *properties;
    gdouble out[6];
  } cases[] = {{"method=linear", {0, 1, 2, 1.5, 1, 1}},
      {"method=previous", {0, 0, 2, 2, 1, 1}},
      {"degree=1 derivative=1", {2000, 2000, -1000, -1000, -1000, -1000}},
      {"oversample=1 window=8", {0, 1.28125, 2, 1.78125, 1, 1}},
      {"oversample=1", {0, 1.28125, 2, 1.78125, 1, 0.125}}};

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    GstHarness *h = mono_harness (cases[i].properties, 1000, 2000);
    GstBuffer *in = tone_buffer (0, 1000, 0, 3);
    g_auto (Stretch) s = {0};

    gst_buffer_fill (in, 0, (gdouble[]){0, 2, 1}, 3 * sizeof (gdouble));
    push_ok (h, in);
    push_eos (h);
    s = pull_stretch (h, 2000);
    assert_uint (s.values->len, 6);
    assert_uint (stat_of (h, "out"), 6);
    for (guint j = 0; j < 6; j++)
      assert_close (VALUES (s)[j], cases[i].out[j], 1e-9);
    timed_teardown (h);
  }
}
GST_END_TEST;

GST_START_TEST (what_cannot_work_is_refused_by_name)
{
  static const gchar *const cases[][3] = {{"oversample=0", "oversample=0"},
      {"degree=4", "degree=4"}, {"window=8", "window needs oversample=1"},
      {"lookahead=8", "lookahead"}, {"reorder=8", "reorder"},
      {"duplicates=last", "duplicates"}, {"gap-fill=hold", "gap-fill=hold"},
      {"tension=0.5", "tension"}, {"cutoff=5", "cutoff"},
      {"end-derivatives=1", "end-derivatives"},
      {"max-latency=1000", "max-latency=1000"},
      {"method=pchip speed=2", "speed cannot be combined with method"},
      {"derivative=1 oversample=4", "oversample"},
      {"method=linear quality=9", "quality"}, {"speed=2", "speed", ONE_CHANNEL},
      {"quality=9", "quality", ONE_CHANNEL},
      {"oversample=2", "oversample", ONE_CHANNEL}};

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    GstHarness *h = timed_harness (cases[i][0], FALSE, MONO ",rate=2000");
    g_autoptr (GstCaps) caps =
        gst_caps_from_string (cases[i][2] ? cases[i][2] : MONO ",rate=1000");

    gst_harness_push_event (h, gst_event_new_caps (caps));
    expect_message (h, GST_MESSAGE_ERROR, cases[i][1]);
    timed_teardown (h);
  }
}
GST_END_TEST;

static Suite *
audio_timing_suite (void)
{
  Suite *suite = suite_create ("audio_timing");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, stamps_overrule_the_nominal_rate);
  tcase_add_test (tc, one_frame_buffers_are_knots);
  tcase_add_test (tc, a_pts_that_stands_still_is_passed_over);
  tcase_add_loop_test (tc, many_holes_are_filled_on_one_grid, 0, 2);
  tcase_add_test (tc, a_drifting_clock_is_followed_without_a_break);
  tcase_add_test (tc, speed_scales_the_timeline);
  tcase_add_test (tc, speed_changes_while_playing);
  tcase_add_test (tc, speed_follows_a_controller_whatever_the_buffers);
  tcase_add_loop_test (
      tc, audio_becomes_timed_samples_at_a_fractional_rate, 0, 2);
  tcase_add_test (tc, other_curves_work_on_audio);
  tcase_add_test (tc, what_cannot_work_is_refused_by_name);
  return suite;
}

GST_CHECK_MAIN (audio_timing)
