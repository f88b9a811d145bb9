/* SPDX-License-Identifier: MIT */
/* Changes in the middle of a tone, which must come out as if there were none.
 */
#include "audio.h"

#define HERTZ 441

static const gint pairs[][2] = {{44100, 48000}, {48000, 44100}, {48000, 8000},
    {8000, 48000}, {44100, 47999}, {192000, 4000}};

static gsize
frames_out (guint64 frames, gint in, gint out)
{
  return gst_util_uint64_scale_int_ceil (frames, out, in);
}

/* Away from its ends, the output must be all the tone. */
static void
expect_unbroken (
    GstHarness *h, gdouble hertz, gint rate, gsize frames, gdouble tolerance)
{
  g_auto (Stretch) s = pull_stretch (h, rate);

  assert_uint (s.pts, 0);
  assert_uint (s.values->len, frames);
  expect_tone (&s, hertz, rate, frames / 5, frames * 4 / 5, tolerance);
}

GST_START_TEST (quality_changes_without_a_click)
{
  static const gint qualities[] = {10, 4, 7, 10, 5, 4};
  static const gsize sizes[] = {1, 1000, 3, 777, 1, 1};
  const gint in = pairs[__i__][0], out = pairs[__i__][1];
  GstHarness *h = mono_harness ("", in, out);
  guint64 at = in / 10 + 1;

  push_tone (h, HERTZ, in, 0, at);
  for (guint i = 0; i < G_N_ELEMENTS (qualities); at += sizes[i++]) {
    g_object_set (h->element, "quality", qualities[i], NULL);
    push_tone (h, HERTZ, in, at, sizes[i]);
  }
  push_tone (h, HERTZ, in, at, in / 2 - at);
  push_eos (h);
  expect_unbroken (h, HERTZ, out, frames_out (in / 2, in, out), 1e-5);
  timed_teardown (h);
}
GST_END_TEST;

/* Release 0.1.0 held 40 frames of the lower rate, times the speed, and under
 * timing=stamps a buffer too. */
GST_START_TEST (a_max_latency_that_sufficed_still_does)
{
  static const struct {
    const gchar *properties, *later;
    gint speed;
  } cases[] = {{"max-latency=907030", "", 1},
      {"timing=stamps max-latency=10907030", "", 1},
      {"speed=2 max-latency=1814059", "", 2},
      {"quality=2 max-latency=907030", "quality", 1},
      {"max-latency=1814059", "speed", 0}};
  GstHarness *h = live_harness (cases[__i__].properties, 44100, 47999);
  const gint speed = cases[__i__].speed;

  for (guint64 i = 0; i < 50; i++) {
    if (i == 20 && *cases[__i__].later)
      gst_util_set_object_arg (
          G_OBJECT (h->element), cases[__i__].later, speed ? "4" : "2");
    push_tone (h, HERTZ, 44100, i * 441, 441);
  }
  push_eos (h);
  if (speed)
    expect_unbroken (h, HERTZ * speed, 47999, 24000 / speed, 1e-4);
  timed_teardown (h);
}
GST_END_TEST;

/* From the change on, it is as if the quality had been so from the start. */
GST_START_TEST (the_new_quality_takes_effect)
{
  g_auto (Stretch) changed = {0};
  g_auto (Stretch) steady = {0};

  for (gint changes = 0; changes < 2; changes++) {
    GstHarness *h =
        live_harness (changes ? "quality=0" : "quality=10", 44100, 48000);

    push_tone (h, 15000, 44100, 0, 2000);
    g_object_set (h->element, "quality", 10, NULL);
    push_tone (h, 15000, 44100, 2000, 2410);
    push_eos (h);
    *(changes ? &changed : &steady) = pull_stretch (h, 48000);
    timed_teardown (h);
  }
  assert_uint (changed.values->len, 4800);
  fail_unless (fabs (VALUES (changed)[1000] - VALUES (steady)[1000]) > 1e-7);
  for (gsize i = 2177; i < 4800; i++)
    assert_close (VALUES (changed)[i], VALUES (steady)[i], 1e-12);
}
GST_END_TEST;

GST_START_TEST (quality_changes_under_any_timing)
{
  static const struct {
    const gchar *properties;
    gdouble speed;
  } cases[] = {{"speed=1.25", 1.25}, {"speed=0.5", 0.5}, {"timing=stamps", 1},
      {"timing=smooth", 1}, {"origin=aligned", 1},
      {"timing=stamps speed=2", 2}};
  const gdouble speed = cases[__i__].speed;
  GstHarness *h = mono_harness (cases[__i__].properties, 44100, 48000);

  for (guint64 i = 0; i < 30; i++) {
    g_object_set (h->element, "quality", i / 7 % 2 ? 8 : 4, NULL);
    push_tone (h, HERTZ, 44100, i * 490, 490);
  }
  push_eos (h);
  expect_unbroken (h, HERTZ * speed, 48000, (gsize) (16000 / speed), 2e-5);
  timed_teardown (h);
}
GST_END_TEST;

/* The source's clock is 0.2 % fast, so the tone is that much higher. */
GST_START_TEST (quality_changes_while_stamps_drift)
{
  GstHarness *h = mono_harness ("timing=stamps", 44100, 48000);
  g_auto (Stretch) s = {0};

  for (guint64 i = 0; i < 30; i++) {
    GstBuffer *buffer = tone_buffer (HERTZ, 44100, i * 490, 490);

    GST_BUFFER_PTS (buffer) =
        llround ((gdouble) GST_BUFFER_PTS (buffer) / 1.002);
    g_object_set (h->element, "quality", i < 15 ? 4 : 8, NULL);
    push_ok (h, buffer);
  }
  push_eos (h);
  s = pull_stretch (h, 48000);
  for (gsize i = 1000; i < 15000; i++)
    assert_close (VALUES (s)[i - 1] + VALUES (s)[i + 1],
        2 * cos (TWO_PI * HERTZ * 1.002 / 48000) * VALUES (s)[i], 2e-4);
  expect_tone (&s, HERTZ * 1.002, 48000, 1000, 15000, 1e-3);
  timed_teardown (h);
}
GST_END_TEST;

static void
push_caps (GstHarness *h, const gchar *text)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (text);

  fail_unless (gst_harness_push_event (h, gst_event_new_caps (caps)));
}

GST_START_TEST (caps_gain_a_channel_mask)
{
  GstHarness *h = mono_harness ("", 44100, 48000);
  g_autoptr (GstCaps) caps = NULL;

  push_tone (h, HERTZ, 44100, 0, 2001);
  push_caps (h, MONO ",rate=44100,channel-mask=(bitmask)4");
  push_tone (h, HERTZ, 44100, 2001, 2409);
  push_eos (h);
  expect_unbroken (h, HERTZ, 48000, 4800, 1e-5);
  caps = gst_pad_get_current_caps (h->sinkpad);
  fail_unless (gst_structure_has_field (
      gst_caps_get_structure (caps, 0), "channel-mask"));
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (the_sample_format_changes)
{
  GstHarness *h = timed_harness ("rate=48000", TRUE, NULL);
  GstBuffer *buffer = tone_buffer (HERTZ, 44100, 0, 2001);
  gsize frames;
  g_auto (Stretch) s = {0};
  GstMapInfo map;

  gst_buffer_map (buffer, &map, GST_MAP_WRITE);
  for (gsize at = 0; at < map.size; at += sizeof (gdouble))
    GST_WRITE_DOUBLE_BE (map.data + at, *(gdouble *) (map.data + at));
  gst_buffer_unmap (buffer, &map);
  gst_harness_set_src_caps_str (
      h, "audio/x-raw,layout=interleaved,channels=1,format=F64BE,rate=44100");
  buffer = gst_harness_push_and_pull (h, buffer);
  frames = gst_buffer_get_size (buffer) / sizeof (gdouble);
  gst_buffer_unref (buffer);

  push_caps (h, MONO ",rate=44100");
  push_tone (h, HERTZ, 44100, 2001, 2409);
  push_eos (h);
  s = pull_stretch (h, 48000);
  fail_if (s.discont);
  assert_uint (s.pts, time_of (frames, 48000));
  assert_uint (frames + s.values->len, 4800);
  expect_tone (&s, HERTZ, 48000, 0, 2000, 1e-5);
  timed_teardown (h);
}
GST_END_TEST;

/* As a sink sees it: PTS become running times, and lie in their segment. */
static GstPadProbeReturn
to_running_time (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  g_autoptr (GstEvent) event =
      gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0);
  GstClockTime *end = data;
  GstBuffer *buffer = info->data;
  const GstSegment *segment;
  GstClockTime time;

  gst_event_parse_segment (event, &segment);
  time = gst_segment_to_running_time (
      segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer));
  assert_close (time, *end, 3);
  /* Each segment rounds for itself. */
  GST_BUFFER_PTS (buffer) = *end;
  *end = time_of (GST_BUFFER_OFFSET_END (buffer), 48000);
  GST_BUFFER_DURATION (buffer) = *end - GST_BUFFER_PTS (buffer);
  return GST_PAD_PROBE_OK;
}

/* Frames @first onwards of the tone, as a file of their own, in buffers of
 * @size. */
static void
push_track (GstHarness *h, guint64 first, gsize count, gsize size)
{
  g_autofree gchar *id = g_strdup_printf ("track%" G_GUINT64_FORMAT, first);

  gst_harness_push_event (h, gst_event_new_stream_start (id));
  push_caps (h,
      first % 2 ? MONO ",rate=44100,channel-mask=(bitmask)4"
                : MONO ",rate=44100");
  push_segment (h, 0, time_of (count, 44100), time_of (first, 44100));
  gst_harness_push_event (h, gst_event_new_tag (gst_tag_list_new_empty ()));
  for (gsize at = 0; at < count; at += size) {
    GstBuffer *buffer =
        tone_buffer (HERTZ, 44100, first + at, MIN (size, count - at));

    GST_BUFFER_PTS (buffer) = time_of (at, 44100);
    GST_BUFFER_OFFSET (buffer) = at;
    if (!at)
      GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
    push_ok (h, buffer);
  }
}

GST_START_TEST (tracks_join_without_a_gap)
{
  static const gsize sizes[] = {4096, 100, 7};
  const gdouble speed = __i__ / 3 ? 1.25 : 1;
  GstHarness *h = mono_harness (__i__ / 3 ? "speed=1.25" : "", 44100, 48000);
  GstClockTime end = 0;

  gst_pad_add_probe (
      h->sinkpad, GST_PAD_PROBE_TYPE_BUFFER, to_running_time, &end, NULL);
  push_track (h, 0, 3001, sizes[__i__ % 3]);
  push_track (h, 3001, 1409, sizes[__i__ % 3]);
  push_track (h, 4410, 500, sizes[__i__ % 3]);
  push_track (h, 4910, 3910, sizes[__i__ % 3]);
  push_eos (h);
  expect_unbroken (h, HERTZ * speed, 48000, (gsize) (9600 / speed), 1e-5);
  timed_teardown (h);
}
GST_END_TEST;

/* The tail goes out before the next stream starts, which is not lost. */
GST_START_TEST (other_streams_do_not_join)
{
  GstHarness *h = mono_harness ("", 1000, 2000);
  g_autofree gchar *id = NULL;
  g_autoptr (GstBuffer) head =
      gst_harness_push_and_pull (h, tone_buffer (50, 1000, 0, 400));
  gsize frames = gst_buffer_get_size (head) / sizeof (gdouble);

  gst_harness_push_event (h, gst_event_new_stream_start ("next"));
  if (__i__ == 1)
    push_caps (h, MONO ",rate=500");
  if (__i__ == 2) {
    gst_harness_push_event (h, gst_event_new_flush_start ());
    gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  }
  push_segment (h, 0, GST_CLOCK_TIME_NONE, __i__ ? 400 * MS : 410 * MS);
  if (__i__ < 3)
    push_tone (h, 50, __i__ == 1 ? 500 : 1000, 0, __i__ == 1 ? 200 : 400);
  push_eos (h);
  if (__i__ != 2) {
    g_autoptr (GstBuffer) tail = gst_harness_pull (h);

    assert_uint (frames + gst_buffer_get_size (tail) / sizeof (gdouble), 800);
  }
  if (__i__ < 3)
    expect_stretch (h, 2000, 0, 800);
  id = gst_pad_get_stream_id (h->sinkpad);
  fail_unless_equals_string (id, "next");
  timed_teardown (h);
}
GST_END_TEST;

static Suite *
audio_seams_suite (void)
{
  Suite *suite = suite_create ("audio_seams");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (
      tc, quality_changes_without_a_click, 0, G_N_ELEMENTS (pairs));
  tcase_add_test (tc, the_new_quality_takes_effect);
  tcase_add_loop_test (tc, a_max_latency_that_sufficed_still_does, 0, 5);
  tcase_add_loop_test (tc, quality_changes_under_any_timing, 0, 6);
  tcase_add_test (tc, quality_changes_while_stamps_drift);
  tcase_add_test (tc, caps_gain_a_channel_mask);
  tcase_add_test (tc, the_sample_format_changes);
  tcase_add_loop_test (tc, tracks_join_without_a_gap, 0, 6);
  tcase_add_loop_test (tc, other_streams_do_not_join, 0, 4);
  return suite;
}

GST_CHECK_MAIN (audio_seams)
