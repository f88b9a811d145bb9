/* SPDX-License-Identifier: MIT */
/* splineresample in running pipelines, and in playbin on a real recording. */
#include "audio.h"

/* From Debian's sound-theme-freedesktop: 6.1 s of stereo Vorbis at 48 kHz. */
#define RECORDING "/usr/share/sounds/freedesktop/stereo/alarm-clock-elapsed.oga"

static void
wait_for (GstElement *pipeline, GstMessageType type)
{
  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline), 60 * GST_SECOND,
          type | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_ELEMENT);

  fail_unless (message && GST_MESSAGE_TYPE (message) == type, "got %s",
      message ? gst_structure_to_string (gst_message_get_structure (message))
              : "nothing");
}

static void
stop (GstElement *pipeline)
{
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
}

/* identity posts a message for each imperfection. */
GST_START_TEST (timestamps_and_offsets_are_perfect)
{
  const gchar *const formats[] = {GST_AUDIO_NE (S16), GST_AUDIO_NE (S32),
      GST_AUDIO_NE (F32), GST_AUDIO_NE (F64)};

  for (gint quality = 0; quality <= 10; quality += 5) {
    g_autofree gchar *launch = g_strdup_printf (
        "audiotestsrc num-buffers=10 ! "
        "audio/x-raw,format=%s,rate=%d,channels=2 "
        "! splineresample quality=%d ! audio/x-raw,rate=%d ! identity "
        "check-imperfect-timestamp=1 check-imperfect-offset=1 ! fakesink",
        formats[__i__ / 2], __i__ % 2 ? 44100 : 48000, quality,
        __i__ % 2 ? 48000 : 44100);
    GstElement *pipeline = gst_parse_launch (launch, NULL);

    gst_element_set_state (pipeline, GST_STATE_PLAYING);
    wait_for (pipeline, GST_MESSAGE_EOS);
    stop (pipeline);
  }
}
GST_END_TEST;

GST_START_TEST (the_source_is_asked_for_the_rate_first)
{
  static const gchar *const rates[] = {"8000", "{4000,8000}", "[4000,8000]"};
  g_autofree gchar *launch =
      g_strdup_printf ("audiotestsrc name=source ! splineresample ! "
                       "audio/x-raw,rate=%s ! fakesink",
          rates[__i__]);
  GstElement *pipeline = gst_parse_launch (launch, NULL);
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (pipeline), "source");
  g_autoptr (GstCaps) caps = NULL;
  gint rate = 0;

  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  wait_for (pipeline, GST_MESSAGE_ASYNC_DONE);
  caps = gst_pad_get_current_caps (source->srcpads->data);
  gst_structure_get_int (gst_caps_get_structure (caps, 0), "rate", &rate);
  assert_uint (rate, 8000);
  stop (pipeline);
}
GST_END_TEST;

/* A live source sends no caps until it plays. */
GST_START_TEST (latency_before_caps_suits_the_source)
{
  static const struct {
    const gchar *launch;
    gint latency_ms;
  } cases[] = {{MONO " ! splineresample", 0},
      {MONO " ! splineresample max-latency=5000000", 5},
      {MONO " ! splineresample method=pchip", 200},
      {ONE_CHANNEL " ! splineresample", 200}};
  g_autofree gchar *launch = g_strdup_printf (
      "fakesrc is-live=true ! %s name=ours ! fakesink", cases[__i__].launch);
  GstElement *pipeline = gst_parse_launch (launch, NULL);
  g_autoptr (GstElement) ours =
      gst_bin_get_by_name (GST_BIN (pipeline), "ours");
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  GstClockTime latency;

  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  fail_unless (gst_element_query (ours, query));
  gst_query_parse_latency (query, NULL, &latency, NULL);
  assert_uint (latency, cases[__i__].latency_ms * MS);
  stop (pipeline);
}
GST_END_TEST;

GST_START_TEST (quick_shutdowns_are_clean)
{
  GstElement *pipeline =
      gst_parse_launch ("audiotestsrc ! audio/x-raw,rate=11025 "
                        "! splineresample ! audio/x-raw,rate=48000 ! fakesink",
          NULL);

  for (gint i = 0; i < 20; i++) {
    gst_element_set_state (pipeline, GST_STATE_PLAYING);
    wait_for (pipeline, GST_MESSAGE_ASYNC_DONE);
    fail_unless_equals_int (gst_element_set_state (pipeline, GST_STATE_NULL),
        GST_STATE_CHANGE_SUCCESS);
  }
  stop (pipeline);
}
GST_END_TEST;

typedef struct {
  gdouble energy, seconds;
} Heard;

static void
listen (GstElement *sink, GstBuffer *buffer, GstPad *pad, Heard *heard)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstAudioInfo info;
  GstMapInfo map;

  gst_audio_info_from_caps (&info, caps);
  gst_buffer_map (buffer, &map, GST_MAP_READ);
  for (gsize i = 0; i < map.size / sizeof (gfloat); i++)
    heard->energy += pow (((gfloat *) map.data)[i], 2) / info.rate;
  heard->seconds += (gdouble) map.size / info.bpf / info.rate;
  gst_buffer_unmap (buffer, &map);
}

/* Plays from @from seconds of the recording to its end. */
static Heard
play (const gchar *filter, gdouble speed, gdouble from, gint64 *duration)
{
  GstElement *playbin = gst_element_factory_make ("playbin", NULL);
  GstElement *sink = gst_element_factory_make ("fakesink", NULL);
  const gint64 target = llround (from / speed * GST_SECOND);
  Heard heard = {0};
  gint64 position;

  g_object_set (sink, "signal-handoffs", TRUE, NULL);
  g_signal_connect (sink, "handoff", G_CALLBACK (listen), &heard);
  g_object_set (playbin, "uri", "file://" RECORDING, "audio-sink", sink,
      "audio-filter", gst_parse_bin_from_description (filter, TRUE, NULL),
      NULL);
  gst_element_set_state (playbin, GST_STATE_PAUSED);
  wait_for (playbin, GST_MESSAGE_ASYNC_DONE);
  fail_unless (gst_element_query_duration (playbin, GST_FORMAT_TIME, duration));
  if (target) {
    fail_unless (gst_element_seek_simple (playbin, GST_FORMAT_TIME,
        GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, target));
    wait_for (playbin, GST_MESSAGE_ASYNC_DONE);
  }
  fail_unless (
      gst_element_query_position (playbin, GST_FORMAT_TIME, &position));
  assert_close (position, target, 1e5);
  gst_element_set_state (playbin, GST_STATE_PLAYING);
  wait_for (playbin, GST_MESSAGE_EOS);
  stop (playbin);
  return heard;
}

GST_START_TEST (a_recording_plays_and_seeks_in_playbin)
{
  const gdouble from = __i__ % 2 ? 2.5 : 0, speed = __i__ / 2 ? 0.8 : 1;
  gint64 duration, our_duration;
  const Heard plain = play ("identity", 1, from, &duration);
  const Heard ours = play (
      __i__ / 2 ? "splineresample speed=0.8" : "splineresample rate=88200",
      speed, from, &our_duration);

  fail_unless (plain.seconds > 3 && plain.energy > 0);
  assert_close (our_duration, (gdouble) duration / speed, 10);
  assert_close (ours.seconds, plain.seconds / speed, 5e-5);
  assert_close (ours.energy * speed / plain.energy, 1, 1e-3);
}
GST_END_TEST;

static Suite *
audio_playback_suite (void)
{
  Suite *suite = suite_create ("audio_playback");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, timestamps_and_offsets_are_perfect, 0, 8);
  tcase_add_loop_test (tc, the_source_is_asked_for_the_rate_first, 0, 3);
  tcase_add_loop_test (tc, latency_before_caps_suits_the_source, 0, 4);
  tcase_add_test (tc, quick_shutdowns_are_clean);
  if (g_file_test (RECORDING, G_FILE_TEST_EXISTS))
    tcase_add_loop_test (tc, a_recording_plays_and_seeks_in_playbin, 0, 4);
  else
    g_print ("SKIPPED playbin: sound-theme-freedesktop is not installed\n");
  return suite;
}

GST_CHECK_MAIN (audio_playback)
