/* SPDX-License-Identifier: MIT */
/* splineresample as a stand-in for audioresample. */
#include "audio.h"

static const gint pairs[][2] = {{48000, 24000}, {48000, 12000}, {12000, 48000},
    {44100, 8000}, {8000, 44100}, {12345, 54321}, {101, 99}, {44100, 48000}};

static gsize
frames_out (guint64 frames, gint in, gint out)
{
  return gst_util_uint64_scale_int_ceil (frames, out, in);
}

GST_START_TEST (a_perfect_stream_stays_perfect)
{
  const gint in = pairs[__i__][0], out = pairs[__i__][1];
  const gint hertz = MIN (in, out) / 5;
  GstHarness *h = live_harness ("", in, out);
  g_auto (Stretch) s = {0};

  for (guint i = 0; i < 20; i++) {
    push_tone (h, hertz, in, i * 500L, 500);
    assert_uint (gst_harness_buffers_received (h), i + 1);
  }
  push_eos (h);
  s = pull_stretch (h, out);
  fail_unless (s.discont && s.pts == 0 && s.offset == 0);
  assert_uint (s.values->len, frames_out (10000, in, out));
  expect_tone (
      &s, hertz, out, s.values->len / 10, s.values->len * 9 / 10, 1e-5);
  assert_uint (stat_of (h, "in"), 10000);
  assert_uint (stat_of (h, "out"), s.values->len);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (each_hole_starts_afresh)
{
  const gint in = pairs[__i__][0], out = pairs[__i__][1];
  GstHarness *h = live_harness ("", in, out);
  gsize frames = 0;

  for (guint64 i = 0; i < 20; i++) {
    g_autoptr (GstBuffer) newest = NULL;

    push_tone (h, 10, in, i * 10000, 5000);
    while (gst_harness_buffers_in_queue (h)) {
      gst_clear_buffer (&newest);
      newest = gst_harness_pull (h);
      frames += gst_buffer_get_size (newest) / sizeof (gdouble);
    }
    fail_unless (newest && GST_BUFFER_IS_DISCONT (newest));
    assert_uint (GST_BUFFER_PTS (newest), time_of (i * 10000, in));
    assert_close (GST_BUFFER_OFFSET (newest), 10000. * i * out / in, 0.5);
    assert_uint (frames - gst_buffer_get_size (newest) / sizeof (gdouble),
        i * frames_out (5000, in, out));
  }
  assert_uint (stat_of (h, "gaps"), 19);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (small_jumps_are_counted_through)
{
  static const struct {
    const gchar *properties;
    gint jump;
    guint gaps, resets;
  } cases[] = {{"", 31, 0, 0}, {"", 32, 1, 0}, {"", -31, 0, 0}, {"", -32, 0, 1},
      {"max-gap=5000000", 6, 1, 0}, {"max-gap=0", 900, 0, 0}};

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    GstHarness *h = mono_harness (cases[i].properties, 1000, 2000);

    push_tone (h, 10, 1000, 0, 400);
    push_tone (h, 10, 1000, 400 + cases[i].jump, 400);
    push_eos (h);
    assert_uint (stat_of (h, "gaps"), cases[i].gaps);
    assert_uint (stat_of (h, "clock-resets"), cases[i].resets);
    if (!cases[i].gaps && !cases[i].resets)
      expect_stretch (h, 2000, 0, 1600);
    timed_teardown (h);
  }
}
GST_END_TEST;

GST_START_TEST (output_trails_input_by_a_constant)
{
  GstHarness *h = live_harness ("", 16384, 4096);
  GstClockTime latency = gst_harness_query_latency (h);

  fail_unless (latency > 0);
  for (guint64 i = 0; i < 500; i++) {
    g_autoptr (GstBuffer) out =
        gst_harness_push_and_pull (h, tone_buffer (1, 16384, i * 400, 400));

    assert_close (GST_BUFFER_PTS (out) + GST_BUFFER_DURATION (out) + latency,
        time_of ((i + 1) * 400, 16384), GST_SECOND / 4096.);
    if (i)
      assert_uint (gst_buffer_get_size (out), 100 * sizeof (gdouble));
  }
  g_object_set (h->element, "quality", 10, NULL);
  push_tone (h, 1, 16384, 200000, 400);
  fail_unless (gst_harness_query_latency (h) > 2 * latency);
  timed_teardown (h);
}
GST_END_TEST;

/* From a file, blocks hold more, unless max-latency is set. */
GST_START_TEST (only_those_who_wait_get_the_low_delay)
{
  GstHarness *h = harness_of (__i__ == 2 ? "max-latency=50000000" : "",
      (Source) MIN (__i__, SOURCE_FILE), 44100, 48000);
  g_auto (Stretch) s = {0};
  gdouble held;

  for (guint64 i = 0; i < 100; i++)
    push_tone (h, 1000, 44100, i * 441, 441);
  s = pull_stretch (h, 48000);
  held = 1 - s.values->len / 48000.;
  fail_unless (__i__ < 3 ? held < 0.0015 : held > 0.01 && held < 0.25);
  assert_close (s.buffers, 100 * (1 - held), 1);
  expect_tone (&s, 1000, 48000, 100, s.values->len, 1e-5);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (cuts_change_no_byte)
{
  static const gchar *const settings[] = {
      "", "speed=1.3", "timing=stamps oversample=16", "method=pchip"};
  const gsize sizes[] = {3360, 1, 7, 160};
  g_auto (Stretch) whole = {0};

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    GstHarness *h = mono_harness (settings[__i__], 44100, 16000);
    g_auto (Stretch) s = {0};

    for (gsize first = 0; first < 3360; first += sizes[i])
      push_tone (h, 3000, 44100, first, sizes[i]);
    push_eos (h);
    *(i ? &s : &whole) = pull_stretch (h, 16000);
    assert_uint (whole.values->len, __i__ == 1 ? 938 : 1220);
    if (i) {
      assert_uint (s.values->len, whole.values->len);
      fail_if (memcmp (
          VALUES (s), VALUES (whole), s.values->len * sizeof (gdouble)));
    }
    timed_teardown (h);
  }
}
GST_END_TEST;

GST_START_TEST (tiny_inputs_come_out_whole)
{
  for (gsize frames = 0; frames < 4; frames++) {
    GstHarness *h = mono_harness (__i__ ? "method=akima" : "", 1000, 2500);

    push_ok (h, frames ? tone_buffer (50, 1000, 0, frames) : gst_buffer_new ());
    push_eos (h);
    if (frames)
      expect_stretch (h, 2500, 0, frames_out (frames, 1000, 2500));
    assert_uint (gst_harness_buffers_in_queue (h), 0);
    timed_teardown (h);
  }
}
GST_END_TEST;

GST_START_TEST (an_unchanged_rate_passes_through)
{
  GstHarness *h = mono_harness ("", 8000, 8000);
  GstBuffer *in = tone_buffer (3990, 8000, 0, 64);
  g_autoptr (GstBuffer) out = gst_harness_push_and_pull (h, in);

  fail_unless (out == in && gst_buffer_is_writable (out));
  assert_uint (gst_harness_query_latency (h), 0);
  push_eos (h);
  assert_uint (gst_harness_buffers_in_queue (h), 0);
  assert_uint (stat_of (h, "out"), 64);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (rates_change_on_either_side)
{
  GstHarness *h = mono_harness ("", 40000, 48000);
  g_autoptr (GstBuffer) head = NULL;
  g_autoptr (GstBuffer) tail = NULL;

  push_tone (h, 100, 40000, 0, 40000);
  set_input_rate (h, 50000);
  expect_stretch (h, 48000, 0, 48000);

  head = gst_harness_push_and_pull (h, tone_buffer (100, 50000, 50000, 50000));
  gst_harness_set_sink_caps_str (h, MONO ",rate=22050");
  tail = gst_harness_push_and_pull (h, tone_buffer (100, 50000, 100000, 50000));
  assert_uint (GST_BUFFER_PTS (head), GST_SECOND);
  assert_uint (
      GST_BUFFER_PTS (tail) + GST_BUFFER_DURATION (tail), 2 * GST_SECOND);
  assert_uint (gst_buffer_get_size (head) + gst_buffer_get_size (tail),
      48000 * sizeof (gdouble));
  push_eos (h);
  expect_stretch (h, 22050, 2 * GST_SECOND, 22050);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (no_stale_tail_survives_a_flush_or_a_stop)
{
  GstHarness *h = mono_harness ("", 1000, 2000);
  g_auto (Stretch) s = {0};

  gst_buffer_unref (
      gst_harness_push_and_pull (h, tone_buffer (50, 1000, 0, 400)));
  if (__i__) {
    gst_element_set_state (h->element, GST_STATE_NULL);
    gst_element_set_state (h->element, GST_STATE_PLAYING);
    gst_harness_push_event (h, gst_event_new_stream_start ("again"));
    set_input_rate (h, 1000);
  } else {
    gst_harness_push_event (h, gst_event_new_flush_start ());
    gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  }
  push_segment (h, 0, GST_CLOCK_TIME_NONE, 0);
  push_tone (h, 0, 1000, 400, 400);
  push_eos (h);
  s = pull_stretch (h, 2000);
  fail_unless (s.discont && s.pts == 400 * MS);
  expect_tone (&s, 0, 2000, 0, 800, 0);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (events_bring_out_the_tail)
{
  GstHarness *h = mono_harness ("", 1000, 2000);
  GstEvent *events[] = {gst_event_new_gap (400 * MS, 100 * MS),
      gst_event_new_segment_done (GST_FORMAT_TIME, 900 * MS)};

  for (guint64 i = 0; i < G_N_ELEMENTS (events); i++) {
    const guint before = gst_harness_events_received (h);

    push_tone (h, 50, 1000, i * 500, 400);
    fail_unless (gst_harness_push_event (h, events[i]));
    fail_unless (gst_harness_events_received (h) > before);
    expect_stretch (h, 2000, i * 500 * MS, 800);
  }
  timed_teardown (h);
}
GST_END_TEST;

/* Flagged input counts as silence whatever it holds, and costs no frame. */
GST_START_TEST (many_gap_buffers_keep_the_count)
{
  GstHarness *h = live_harness ("", 44100, 48000);
  g_auto (Stretch) s = {0};

  for (guint64 i = 0; i < 600; i++) {
    GstBuffer *buffer = tone_buffer (1000, 44100, i * 200, 200);

    if (i % 3)
      GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
    push_ok (h, buffer);
  }
  push_eos (h);
  s = pull_stretch (h, 48000);
  assert_uint (s.values->len, frames_out (120000, 44100, 48000));
  assert_close (s.gap_frames, s.values->len / 3., 100);
  expect_tone (&s, 0, 48000, 300, 600, 0);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (output_is_clipped_to_the_segment)
{
  GstHarness *h = mono_harness ("", 1000, 2000);
  g_auto (Stretch) s = {0};

  push_segment (h, 100 * MS, 300 * MS, 0);
  fail_unless_equals_int (
      gst_harness_push (h, tone_buffer (50, 1000, 0, 400)), GST_FLOW_EOS);
  push_eos (h);
  s = pull_stretch (h, 2000);
  fail_unless (s.pts == 100 * MS && s.end == 300 * MS && s.offset == 200);
  expect_tone (&s, 50, 2000, 0, 400, 1e-5);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (chunks_play_backwards)
{
  GstHarness *h = mono_harness ("", 1000, 2000);
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.rate = -1;
  segment.stop = 900 * MS;
  gst_harness_push_event (h, gst_event_new_segment (&segment));
  for (gint first = 800; first >= 0; first -= 400) {
    GstBuffer *buffer = tone_buffer (50, 1000, first, 400);

    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
    push_ok (h, buffer);
  }
  push_eos (h);
  for (gint first = 800; first >= 0; first -= 400) {
    g_autoptr (GstBuffer) head = gst_harness_pull (h);

    fail_unless (GST_BUFFER_IS_DISCONT (head));
    assert_uint (GST_BUFFER_PTS (head), first * MS);
    if (first < 800)
      gst_buffer_unref (gst_harness_pull (h));
  }
  timed_teardown (h);
}
GST_END_TEST;

/* As from a decoder: no DISCONT, and steps small enough to pass for jitter. */
GST_START_TEST (short_unflagged_chunks_play_backwards)
{
  static const gchar *const settings[] = {"", "timing=smooth", "timing=stamps",
      "max-gap=0", "method=pchip timing=stamps"};
  GstHarness *h = mono_harness (settings[__i__], 1000, 2000);
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.rate = -1;
  segment.stop = 50 * MS;
  gst_harness_push_event (h, gst_event_new_segment (&segment));
  for (gint first = 40; first >= 0; first -= 10)
    push_tone (h, 50, 1000, first, 10);
  push_eos (h);
  for (gint first = 40; first >= 0; first -= 10) {
    g_autoptr (GstBuffer) chunk = gst_harness_try_pull (h);

    fail_unless (chunk && GST_BUFFER_IS_DISCONT (chunk));
    assert_uint (GST_BUFFER_PTS (chunk), first * MS);
    /* A curve through stamped knots ends at the last of them. */
    assert_uint (
        gst_buffer_get_size (chunk) / sizeof (gdouble), __i__ == 4 ? 19 : 20);
  }
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (metas_are_kept_dropped_or_renewed)
{
  g_autoptr (GstCaps) ntp = gst_caps_new_empty_simple ("timestamp/x-ntp");
  GstHarness *h = mono_harness ("", 1000, 2000);

  gst_meta_register_custom (
      "Kept", (const gchar *[]){"audio", NULL}, NULL, NULL, NULL);
  gst_meta_register_custom (
      "Lost", (const gchar *[]){"audio", "rate", NULL}, NULL, NULL, NULL);
  for (guint64 i = 0; i < 2; i++) {
    GstBuffer *in = tone_buffer (50, 1000, i * 400, 400);
    g_autoptr (GstBuffer) out = NULL;

    gst_buffer_add_custom_meta (in, "Kept");
    gst_buffer_add_custom_meta (in, "Lost");
    gst_buffer_add_reference_timestamp_meta (
        in, ntp, EPOCH + GST_BUFFER_PTS (in), GST_CLOCK_TIME_NONE);
    out = gst_harness_push_and_pull (h, in);
    fail_unless (gst_buffer_get_custom_meta (out, "Kept"));
    fail_if (gst_buffer_get_custom_meta (out, "Lost"));
    assert_uint (gst_buffer_get_reference_timestamp_meta (out, ntp)->timestamp,
        EPOCH + GST_BUFFER_PTS (out));
  }
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (no_times_in_means_none_out)
{
  GstHarness *h = mono_harness ("", 1000, 2000);
  GstBuffer *in = tone_buffer (50, 1000, 0, 400);
  g_autoptr (GstBuffer) out = NULL;

  GST_BUFFER_PTS (in) = GST_BUFFER_OFFSET (in) = -1;
  out = gst_harness_push_and_pull (h, in);
  fail_if (GST_BUFFER_PTS_IS_VALID (out) || GST_BUFFER_OFFSET_IS_VALID (out));
  timed_teardown (h);
}
GST_END_TEST;

static gdouble
sample_of (
    const GstAudioBuffer *map, gsize frame, gint channel, const gdouble *set)
{
  const GstAudioFormatInfo *format = map->info.finfo;
  const gsize size = format->width / 8;
  gpointer at = map->n_planes > 1
      ? (guint8 *) map->planes[channel] + frame * size
      : (guint8 *) map->planes[0] +
          (frame * map->info.channels + channel) * size;

  if (format->format == GST_AUDIO_FORMAT_S16)
    return 0x1p-15 *
        (set ? *(gint16 *) at = (gint16) lrint (*set * 0x1p15)
             : *(gint16 *) at);
  if (format->format == GST_AUDIO_FORMAT_S32)
    return 0x1p-31 *
        (set ? *(gint32 *) at = (gint32) lrint (*set * 0x1p31)
             : *(gint32 *) at);
  if (format->format == GST_AUDIO_FORMAT_F32)
    return set ? *(gfloat *) at = (gfloat) *set : *(gfloat *) at;
  return set ? *(gdouble *) at = *set : *(gdouble *) at;
}

static gdouble
channel_tone (gint channel, gsize frame, gint rate)
{
  return TONE_LEVEL *
      sin (tone_phase (100 + 10 * channel, (gdouble) frame, rate));
}

/* The segment cuts into the planes too. */
static void
check_layout (GstAudioFormat format, GstAudioLayout layout, gint channels)
{
  GstHarness *h = timed_harness ("rate=12000", TRUE, NULL);
  GstBuffer *buffer;
  GstAudioBuffer map;
  GstAudioInfo info;

  gst_audio_info_set_format (&info, format, 8000, channels, NULL);
  info.layout = layout;
  gst_harness_set_src_caps (h, gst_audio_info_to_caps (&info));
  push_segment (h, 10 * MS, GST_CLOCK_TIME_NONE, 0);
  buffer = gst_buffer_new_and_alloc (240L * info.bpf);
  GST_BUFFER_PTS (buffer) = 0;
  if (layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED)
    gst_buffer_add_audio_meta (buffer, &info, 240, NULL);
  fail_unless (gst_audio_buffer_map (&map, &info, buffer, GST_MAP_WRITE));
  for (gsize i = 0; i < 240; i++)
    for (gint c = 0; c < channels; c++)
      sample_of (&map, i, c, (gdouble[]){channel_tone (c, i, 8000)});
  gst_audio_buffer_unmap (&map);

  buffer = gst_harness_push_and_pull (h, buffer);
  info.rate = 12000;
  fail_unless (gst_audio_buffer_map (&map, &info, buffer, GST_MAP_READ));
  fail_unless (map.n_samples > 100);
  for (gint c = 0; c < channels; c++) {
    gdouble worst = 0;

    for (gsize i = 0; i < map.n_samples; i++)
      worst += fabs (
          sample_of (&map, i, c, NULL) - channel_tone (c, 120 + i, 12000));
    assert_close (worst / (gdouble) map.n_samples, 0, 2e-5);
  }
  gst_audio_buffer_unmap (&map);
  gst_buffer_unref (buffer);
  timed_teardown (h);
}

GST_START_TEST (every_format_layout_and_width_is_resampled)
{
  const GstAudioFormat formats[] = {GST_AUDIO_FORMAT_S16, GST_AUDIO_FORMAT_S32,
      GST_AUDIO_FORMAT_F32, GST_AUDIO_FORMAT_F64};
  const gint channels[] = {1, 2, 3, 64, 256};

  for (guint i = 0; i < G_N_ELEMENTS (channels); i++)
    check_layout (formats[__i__ / 2], __i__ % 2, channels[i]);
}
GST_END_TEST;

GST_START_TEST (a_torn_last_frame_costs_that_frame)
{
  const gint out = __i__ ? 1000 : 2000;
  GstHarness *h = mono_harness ("", 1000, out);
  GstBuffer *last = tone_buffer (50, 1000, 400, 100);

  push_tone (h, 50, 1000, 0, 400);
  gst_buffer_set_size (last, 100 * sizeof (gdouble) - 3);
  push_ok (h, last);
  push_eos (h);
  expect_message (h, GST_MESSAGE_WARNING, "frame 500 is left out");
  fail_if (gst_bus_pop_filtered (
      GST_ELEMENT_BUS (h->element), GST_MESSAGE_ERROR | GST_MESSAGE_WARNING));
  assert_uint (stat_of (h, "out"), frames_out (499, 1000, out));
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (bytes_may_be_cut_inside_frames)
{
  GstHarness *h = mono_harness ("", 1000, 2000);
  g_autoptr (GstBuffer) all = tone_buffer (50, 1000, 0, 400);
  const gsize size = __i__ ? 5 : 100;
  g_auto (Stretch) s = {0};

  for (gsize at = 0; at < gst_buffer_get_size (all); at += size)
    push_ok (h, gst_buffer_copy_region (all, GST_BUFFER_COPY_ALL, at, size));
  push_eos (h);
  fail_if (
      gst_bus_pop_filtered (GST_ELEMENT_BUS (h->element), GST_MESSAGE_WARNING));
  s = pull_stretch (h, 2000);
  assert_uint (s.values->len, 800);
  expect_tone (&s, 50, 2000, 150, 650, 1e-5);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (a_lone_gap_buffer_is_flagged)
{
  GstHarness *h = mono_harness ("", 44100, 48000);
  GstBuffer *gap = tone_buffer (1000, 44100, 4410, 44100);
  g_auto (Stretch) s = {0};

  GST_BUFFER_FLAG_SET (gap, GST_BUFFER_FLAG_GAP);
  push_tone (h, 1000, 44100, 0, 4410);
  push_ok (h, gap);
  push_tone (h, 1000, 44100, 48510, 4410);
  push_eos (h);
  s = pull_stretch (h, 48000);
  assert_uint (s.values->len, 57600);
  fail_unless (s.gap_frames > 47800 && s.gap_frames < 48000);
  expect_tone (&s, 0, 48000, 4900, 52700, 0);
  timed_teardown (h);
}
GST_END_TEST;

GST_START_TEST (metas_wait_for_output)
{
  g_autoptr (GstCaps) ntp = gst_caps_new_empty_simple ("timestamp/x-ntp");
  g_autoptr (GstCaps) ptp = gst_caps_new_empty_simple ("timestamp/x-ptp");
  GstHarness *h = mono_harness ("", 1000, 100);
  const GstMetaInfo *info = gst_meta_register_custom (
      "Counted", (const gchar *[]){NULL}, NULL, NULL, NULL);
  guint metas = 0, pulled = 0;

  for (guint64 i = 0; i < 600; i++) {
    GstBuffer *in = tone_buffer (5, 1000, i, 1);

    gst_buffer_add_custom_meta (in, "Counted");
    gst_buffer_add_reference_timestamp_meta (
        in, ntp, EPOCH + GST_BUFFER_PTS (in), GST_CLOCK_TIME_NONE);
    gst_buffer_add_reference_timestamp_meta (
        in, ptp, 37 + GST_BUFFER_PTS (in), GST_CLOCK_TIME_NONE);
    push_ok (h, in);
  }
  push_eos (h);
  for (GstBuffer *out; (out = gst_harness_try_pull (h)); pulled++) {
    metas += gst_buffer_get_n_meta (out, info->api);
    assert_uint (gst_buffer_get_reference_timestamp_meta (out, ntp)->timestamp,
        EPOCH + GST_BUFFER_PTS (out));
    assert_uint (gst_buffer_get_reference_timestamp_meta (out, ptp)->timestamp,
        37 + GST_BUFFER_PTS (out));
    gst_buffer_unref (out);
  }
  fail_unless (pulled <= 60);
  assert_uint (metas, 600);
  timed_teardown (h);
}
GST_END_TEST;

static Suite *
audio_suite (void)
{
  Suite *suite = suite_create ("audio");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (
      tc, a_perfect_stream_stays_perfect, 0, G_N_ELEMENTS (pairs));
  tcase_add_loop_test (tc, each_hole_starts_afresh, 0, G_N_ELEMENTS (pairs));
  tcase_add_test (tc, small_jumps_are_counted_through);
  tcase_add_loop_test (tc, only_those_who_wait_get_the_low_delay, 0, 4);
  tcase_add_test (tc, output_trails_input_by_a_constant);
  tcase_add_loop_test (tc, cuts_change_no_byte, 0, 4);
  tcase_add_loop_test (tc, tiny_inputs_come_out_whole, 0, 2);
  tcase_add_test (tc, an_unchanged_rate_passes_through);
  tcase_add_test (tc, rates_change_on_either_side);
  tcase_add_loop_test (tc, no_stale_tail_survives_a_flush_or_a_stop, 0, 2);
  tcase_add_test (tc, events_bring_out_the_tail);
  tcase_add_test (tc, many_gap_buffers_keep_the_count);
  tcase_add_test (tc, output_is_clipped_to_the_segment);
  tcase_add_test (tc, chunks_play_backwards);
  tcase_add_loop_test (tc, short_unflagged_chunks_play_backwards, 0, 5);
  tcase_add_test (tc, metas_are_kept_dropped_or_renewed);
  tcase_add_test (tc, no_times_in_means_none_out);
  tcase_add_loop_test (tc, every_format_layout_and_width_is_resampled, 0, 8);
  tcase_add_loop_test (tc, a_torn_last_frame_costs_that_frame, 0, 2);
  tcase_add_loop_test (tc, bytes_may_be_cut_inside_frames, 0, 2);
  tcase_add_test (tc, a_lone_gap_buffer_is_flagged);
  tcase_add_test (tc, metas_wait_for_output);
  return suite;
}

GST_CHECK_MAIN (audio)
