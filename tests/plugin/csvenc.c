/* SPDX-License-Identifier: MIT */
/* splinecsvenc as an element: audio, caps changes, flushes and timestamps. */
#include "common/gsttimedsamples.h"

#include <gst/audio/audio.h>
#include <gst/check/gstcheck.h>
#include <gst/check/gstharness.h>

#define TIMED GST_TIMED_SAMPLES_NAME ",format=F64LE,"
#define HEADER "time (s),ch0\n"

static GstHarness *
start (const gchar *caps)
{
  GstHarness *h = gst_harness_new ("splinecsvenc");

  gst_harness_set_src_caps_str (h, caps);
  return h;
}

static void
expect (GstHarness *h, const gchar *text)
{
  gsize size;
  guint8 *data = gst_harness_take_all_data (h, &size);
  gchar *found = g_strndup ((gchar *) data, size);

  assert_equals_string (found, text);
  g_free (found);
  g_free (data);
}

static GstBuffer *
buffer_at (gconstpointer data, gsize size, GstClockTime pts)
{
  GstBuffer *buffer = gst_buffer_new_memdup (data, size);

  GST_BUFFER_PTS (buffer) = pts;
  return buffer;
}

static GstFlowReturn
push_record (GstHarness *h, gint64 seconds, gsize size)
{
  const struct {
    gint64 time;
    gdouble value;
  } record = {seconds * (gint64) GST_SECOND, 1};

  return gst_harness_push (h, buffer_at (&record, size, seconds * GST_MSECOND));
}

GST_START_TEST (test_audio_formats)
{
  static const gint16 s16[] = {-32768, 16384, 8192, 0};
  static const gint32 s32[] = {G_MININT32, 1 << 30, 1 << 29, 0};
  static const gfloat f32[] = {-1, 0.5f, 0.25f, 0};
  static const gdouble f64[] = {-1, 0.5, 0.25, 0};
  static const struct {
    GstAudioFormat format;
    gconstpointer samples;
  } formats[] = {{GST_AUDIO_FORMAT_S16, s16}, {GST_AUDIO_FORMAT_S32, s32},
      {GST_AUDIO_FORMAT_F32, f32}, {GST_AUDIO_FORMAT_F64, f64}};
  const gboolean planar = __i__ % 2;
  GstHarness *h = gst_harness_new ("splinecsvenc");
  GstAudioInfo info;
  GstBuffer *buffer;

  gst_audio_info_set_format (&info, formats[__i__ / 2].format, 8000, 2, NULL);
  if (planar)
    info.layout = GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  gst_harness_set_src_caps (h, gst_audio_info_to_caps (&info));
  buffer = buffer_at (formats[__i__ / 2].samples, 2 * info.bpf, GST_SECOND);
  if (planar)
    gst_buffer_add_audio_meta (buffer, &info, 2, NULL);

  assert_equals_int (gst_harness_push (h, buffer), GST_FLOW_OK);
  expect (h,
      planar ? "time (s),ch0,ch1\n1,-1,0.25\n1.000125,0.5,0\n"
             : "time (s),ch0,ch1\n1,-1,0.5\n1.000125,0.25,0\n");
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_audio_time)
{
  static const gdouble one = 1;
  GstHarness *h = start ("audio/x-raw,format=" GST_AUDIO_NE (
      F64) ",rate=3,channels=1,layout=interleaved");
  GstCaps *reference = gst_caps_from_string (GST_TIMED_SAMPLES_REFERENCE);
  GstBuffer *dated = buffer_at (&one, sizeof one, 6 * GST_SECOND);

  gst_buffer_add_reference_timestamp_meta (
      dated, reference, -100 * GST_SECOND, GST_CLOCK_TIME_NONE);
  gst_harness_push (h, buffer_at (&one, sizeof one, 0));
  gst_harness_push (h, buffer_at (&one, sizeof one, GST_CLOCK_TIME_NONE));
  gst_harness_push (h, buffer_at (&one, sizeof one, 666666666));
  gst_harness_push (h, buffer_at (&one, sizeof one, 5 * GST_SECOND));
  gst_harness_push (h, dated);
  expect (h, HEADER "0,1\n0.333333333,1\n0.666666667,1\n5,1\n-100,1\n");
  gst_caps_unref (reference);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_caps_changes)
{
  GstHarness *h = start (TIMED "channels=1,rate=1/1");
  GstCaps *wider = gst_caps_from_string (TIMED "channels=2,rate=1/1");

  push_record (h, 1, 16);
  gst_harness_set_src_caps_str (h, TIMED "channels=1,rate=1/2,time-format=ms");
  push_record (h, 2, 16);
  expect (h, HEADER "1,1\n2,1\n");

  gst_harness_push_event (h, gst_event_new_caps (wider));
  assert_equals_int (push_record (h, 3, 16), GST_FLOW_NOT_NEGOTIATED);
  gst_caps_unref (wider);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_flush_starts_afresh)
{
  GstHarness *h = start (TIMED "channels=1,rate=0/1");
  GstSegment segment;
  GstBuffer *rows;

  push_record (h, 1, 16);
  push_record (h, 2, 5);
  expect (h, HEADER "1,1\n");

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (h, gst_event_new_flush_start ());
  gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (h, gst_event_new_segment (&segment));
  push_record (h, 3, 16);
  expect (h, HEADER "3,1\n");

  push_record (h, 4, 16);
  rows = gst_harness_pull (h);
  assert_equals_uint64 (GST_BUFFER_PTS (rows), 4 * GST_MSECOND);
  gst_buffer_unref (rows);
  gst_harness_teardown (h);
}
GST_END_TEST;

static Suite *
csvenc_suite (void)
{
  Suite *suite = suite_create ("csvenc");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_audio_formats, 0, 8);
  tcase_add_test (tcase, test_audio_time);
  tcase_add_test (tcase, test_caps_changes);
  tcase_add_test (tcase, test_flush_starts_afresh);
  return suite;
}

GST_CHECK_MAIN (csvenc);
