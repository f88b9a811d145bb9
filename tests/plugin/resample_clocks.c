/* SPDX-License-Identifier: MIT */
/* Live timing=smooth with the latency left on auto, at 10, 100 and 1000 Hz. */
#include "clock_scenes.h"
#include "timed.h"

#define SEEDS 3
#define ROUGH_LINKS 400

static const gdouble scales[] = {10, 1, 0.1};
static take played;

/* Sends what has been played, in a buffer for each arrival. Returns the rows.
 */
static GArray *
resample (GstHarness *h)
{
  GArray *rows = g_array_new (FALSE, FALSE, sizeof (Row));
  static Row samples[SCENE_SAMPLES];

  gst_harness_set_src_caps_str (h, ONE_CHANNEL);
  for (gsize i = 0, first = 0; i < played.count; i++) {
    samples[i] = (Row){EPOCH + played.stamps[i], played.truth[i]};
    if (i + 1 < played.count && played.stamps[i + 1] == played.stamps[i])
      continue;
    gst_harness_push (h, row_buffer (samples + first, i + 1 - first));
    first = i + 1;
  }
  gst_harness_push_event (h, gst_event_new_eos ());
  for (GstBuffer *buffer; (buffer = gst_harness_try_pull (h));) {
    const gsize start = rows->len, size = gst_buffer_get_size (buffer);

    g_array_set_size (rows, start + size / sizeof (Row));
    gst_buffer_extract (buffer, 0, &g_array_index (rows, Row, start), size);
    gst_buffer_unref (buffer);
  }
  fail_unless_equals_uint64 (get_count (h, "used"), played.count);
  return rows;
}

/* The RMS error in ms at 100 Hz. */
static gdouble
recover (const scene *s, gdouble scale)
{
  g_autofree gchar *properties =
      g_strdup_printf ("rate=%.0f timing=smooth method=linear", 100 / scale);
  GstHarness *h = timed_harness (properties, TRUE, NULL);
  g_autoptr (GArray) rows = resample (h);
  scatter errors = {0};

  for (guint i = 0; i < rows->len; i++) {
    const Row row = g_array_index (rows, Row, i);

    if (row.value >= scene_judged_from (&played, scale, TRUE))
      scatter_add (&errors, 1e-9 * (gdouble) (row.time - EPOCH) - row.value);
  }
  fail_unless (get_count (h, "lost") == played.lost &&
          (played.lost || !get_count (h, "gaps")),
      "%s, at %g Hz: %d lost, %d gaps", s->name, 100 / scale,
      (gint) get_count (h, "lost"), (gint) get_count (h, "gaps"));
  timed_teardown (h);
  return 1e3 * sqrt (errors.squares / errors.count) / scale;
}

GST_START_TEST (every_scene_meets_its_live_goal)
{
  const scene *s = &scenes[__i__ / G_N_ELEMENTS (scales)];
  const gdouble scale = scales[__i__ % G_N_ELEMENTS (scales)];
  gdouble squares = 0;

  for (guint64 seed = 1; seed <= SEEDS; seed++) {
    scene_play (&played, s, seed + (guint64) (100 * scale), scale);
    squares += pow (recover (s, scale), 2);
  }
  fail_unless (sqrt (squares / SEEDS) <= s->live_goal, "%s, at %g Hz: %g ms",
      s->name, 100 / scale, sqrt (squares / SEEDS));
}
GST_END_TEST

GST_START_TEST (a_sine_never_swings_wildly)
{
  g_autofree gchar *properties =
      g_strdup_printf ("rate=%.0f timing=smooth", 200 / scales[__i__]);

  for (guint seed = 0; seed < ROUGH_LINKS; seed++) {
    GstHarness *h = timed_harness (properties, TRUE, NULL);
    g_autoptr (GArray) rows = NULL;
    gdouble peak = 0;

    rough_link_play (&played, seed, scales[__i__]);
    rows = resample (h);
    for (guint i = 0; i < rows->len; i++)
      peak = fmax (peak, fabs (g_array_index (rows, Row, i).value));
    fail_unless (peak > 0.9 && peak <= 1.5, "seed %u: %g", seed, peak);
    timed_teardown (h);
  }
}
GST_END_TEST

static Suite *
resample_clocks_suite (void)
{
  Suite *suite = suite_create ("resample_clocks");
  TCase *tests = tcase_create ("clocks");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, every_scene_meets_its_live_goal, 0,
      G_N_ELEMENTS (scenes) * G_N_ELEMENTS (scales));
  tcase_add_loop_test (
      tests, a_sine_never_swings_wildly, 0, G_N_ELEMENTS (scales));
  return suite;
}

GST_CHECK_MAIN (resample_clocks)
