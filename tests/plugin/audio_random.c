/* SPDX-License-Identifier: MIT */
/* Seeded runs of unruly audio: whatever comes, the output stays well formed and
 * the input is all accounted for. */
#include "audio.h"
#include "random.h"

#define PICK(seed, array) ((array)[random_bits (seed) % G_N_ELEMENTS (array)])

static GstClockTime
unruly_pts (guint64 *seed, GstClockTime pts)
{
  const GstClockTime choices[] = {pts, pts, pts, pts, pts, pts, pts, pts,
      pts + 3 * MS, pts + 300 * MS, pts - MIN (pts, 5 * GST_MSECOND), 0,
      GST_CLOCK_TIME_NONE, G_MAXINT64 / 1000, G_MAXUINT64 - 1};

  return PICK (seed, choices);
}

static void
disturb (GstHarness *h, guint64 *seed, GstClockTime pts, gboolean has_speed)
{
  const gdouble speeds[] = {0.1, 0.99, 1, 1, 2, 10};

  switch (random_bits (seed) % 24) {
    case 0:
      push_segment (h, 0, GST_CLOCK_TIME_NONE, pts);
      break;
    case 1:
      gst_harness_push_event (h, gst_event_new_gap (pts, 10 * MS));
      break;
    case 2:
    case 3:
      if (has_speed)
        g_object_set (h->element, "speed", PICK (seed, speeds), NULL);
      break;
    default:
      break;
  }
}

/* Returns its frames. */
static gsize
check_output (GstHarness *h, gint rate, GstClockTime *end)
{
  g_autoptr (GstBuffer) buffer = gst_harness_pull (h);
  const gsize frames = gst_buffer_get_size (buffer) / sizeof (gdouble);

  fail_unless (frames > 0);
  if (GST_BUFFER_PTS_IS_VALID (buffer)) {
    assert_close (GST_BUFFER_DURATION (buffer), time_of (frames, rate), 1);
    if (!GST_BUFFER_IS_DISCONT (buffer))
      assert_close (GST_CLOCK_DIFF (*end, GST_BUFFER_PTS (buffer)), 0, 1);
    *end = GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer);
  }
  return frames;
}

GST_START_TEST (unruly_input_gives_orderly_output)
{
  static const gchar *const timings[] = {"nominal", "stamps", "smooth"};
  static const gchar *const extras[] = {"", "origin=aligned", "gap-fill=skip",
      "oversample=1", "anti-alias=off quality=0", "method=linear"};
  const gint rates[] = {3, 100, 7999, 16000}, sizes[] = {1, 1, 13, 80, 700};
  guint64 seed = __i__, in = 0, out = 0;
  const gint rate = PICK (&seed, rates);
  const gchar *extra = PICK (&seed, extras);
  g_autofree gchar *properties =
      g_strdup_printf ("timing=%s %s", PICK (&seed, timings), extra);
  const gboolean knots = g_str_has_prefix (extra, "method");
  GstHarness *h = mono_harness (properties, 8000, rate);
  GstClockTime pts = GST_SECOND, end = 0;

  for (gint i = 0; i < 60; i++) {
    const gsize size = i < 2 ? 80 : PICK (&seed, sizes);
    GstBuffer *buffer = tone_buffer (1, 8000, in, size);

    disturb (h, &seed, pts, !knots);
    GST_BUFFER_PTS (buffer) = i ? unruly_pts (&seed, pts) : pts;
    push_ok (h, buffer);
    pts += time_of (size, 8000);
    in += size;
  }
  push_eos (h);
  while (gst_harness_buffers_in_queue (h))
    out += check_output (h, rate, &end);
  assert_uint (stat_of (h, "in"), in);
  assert_uint (stat_of (h, "out"), out);
  timed_teardown (h);
}
GST_END_TEST;

static Suite *
audio_random_suite (void)
{
  Suite *suite = suite_create ("audio_random");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, unruly_input_gives_orderly_output, 0, 60);
  return suite;
}

GST_CHECK_MAIN (audio_random)
