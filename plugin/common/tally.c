/* SPDX-License-Identifier: MIT */
#include "tally.h"

#include <stdatomic.h>

static void
add (SplineCounts *to, const SplineCounts *more)
{
  for (guint i = 0; i < G_N_ELEMENTS (to->of); i++)
    to->of[i] += more->of[i];
  if (more->input_rate > 0)
    to->input_rate = more->input_rate;
  if (more->clock[NATSPLINE_CLOCK_RATE] > 0) {
    for (guint i = 0; i < NATSPLINE_CLOCK_LOST; i++)
      to->clock[i] = more->clock[i];
    to->clock[NATSPLINE_CLOCK_LOST] += more->clock[NATSPLINE_CLOCK_LOST];
  }
}

SplineCounts
spline_counts_of (const natspline_stream *stream)
{
  SplineCounts counts;

  for (guint i = 0; i < G_N_ELEMENTS (counts.of); i++)
    counts.of[i] = natspline_stream_count (stream, i);
  counts.input_rate = natspline_stream_input_rate (stream);
  for (guint i = 0; i < G_N_ELEMENTS (counts.clock); i++)
    counts.clock[i] = natspline_stream_clock (stream, i);
  return counts;
}

static void
clear_current (SplineTally *tally)
{
  for (guint i = 0; i < G_N_ELEMENTS (tally->counts); i++)
    tally->counts[i] = 0;
  tally->input_rate = 0;
  for (guint i = 0; i < G_N_ELEMENTS (tally->clock); i++)
    tally->clock[i] = 0;
}

static void
add_current (SplineCounts *to, SplineTally *tally)
{
  SplineCounts current = {.input_rate = tally->input_rate};

  for (guint i = 0; i < G_N_ELEMENTS (current.of); i++)
    current.of[i] = tally->counts[i];
  for (guint i = 0; i < G_N_ELEMENTS (current.clock); i++)
    current.clock[i] = tally->clock[i];
  add (to, &current);
}

static void
follow_cutoffs (SplineTally *tally, const natspline_stream *stream)
{
  const gsize channels = natspline_stream_channels (stream);

  for (gsize c = 0; c < channels; c++) {
    const gdouble cutoff = natspline_stream_cutoff (stream, c);

    if (cutoff == 0)
      continue;
    g_mutex_lock (&tally->lock);
    if (!tally->cutoffs)
      tally->cutoffs = g_array_new (FALSE, TRUE, sizeof (gdouble));
    g_array_set_size (tally->cutoffs, channels);
    g_array_index (tally->cutoffs, gdouble, c) = cutoff;
    g_mutex_unlock (&tally->lock);
  }
}

static void
set_cutoffs (GstStructure *stats, const GArray *cutoffs)
{
  GValue array = G_VALUE_INIT, item = G_VALUE_INIT;

  g_value_init (&array, GST_TYPE_ARRAY);
  g_value_init (&item, G_TYPE_DOUBLE);
  for (guint c = 0; c < cutoffs->len; c++) {
    g_value_set_double (&item, g_array_index (cutoffs, gdouble, c));
    gst_value_array_append_value (&array, &item);
  }
  gst_structure_take_value (stats, "cutoffs", &array);
}

static void
follow_clock (SplineTally *tally, const natspline_stream *stream)
{
  for (guint i = 0; i < G_N_ELEMENTS (tally->clock); i++)
    atomic_store_explicit (&tally->clock[i], natspline_stream_clock (stream, i),
        memory_order_relaxed);
}

static void
set_clock (GstStructure *stats, const gdouble *clock)
{
  gst_structure_set (stats, "clock-rate", G_TYPE_DOUBLE,
      clock[NATSPLINE_CLOCK_RATE], "jitter", G_TYPE_DOUBLE,
      clock[NATSPLINE_CLOCK_JITTER], "burst", G_TYPE_DOUBLE,
      clock[NATSPLINE_CLOCK_BURST], "lost", G_TYPE_UINT64,
      (guint64) clock[NATSPLINE_CLOCK_LOST], NULL);
}

void
spline_tally_follow (SplineTally *tally, const natspline_stream *stream)
{
  const guint64 had = tally->counts[NATSPLINE_COUNT_SAMPLES_OUT];

  for (guint i = 0; i < G_N_ELEMENTS (tally->counts); i++)
    atomic_store_explicit (&tally->counts[i],
        natspline_stream_count (stream, i), memory_order_relaxed);
  atomic_store_explicit (&tally->input_rate,
      natspline_stream_input_rate (stream), memory_order_relaxed);
  if (natspline_stream_clock (stream, NATSPLINE_CLOCK_RATE) > 0)
    follow_clock (tally, stream);
  if (tally->counts[NATSPLINE_COUNT_SAMPLES_OUT] != had)
    follow_cutoffs (tally, stream);
}

void
spline_tally_retire (SplineTally *tally, const natspline_stream *stream)
{
  if (!stream)
    return;
  spline_tally_follow (tally, stream);
  g_mutex_lock (&tally->lock);
  add_current (&tally->past, tally);
  clear_current (tally);
  g_mutex_unlock (&tally->lock);
}

void
spline_tally_add (SplineTally *tally, const SplineCounts *counts)
{
  g_mutex_lock (&tally->lock);
  add (&tally->past, counts);
  g_mutex_unlock (&tally->lock);
}

void
spline_tally_reset (SplineTally *tally)
{
  g_mutex_lock (&tally->lock);
  tally->past = (SplineCounts){0};
  clear_current (tally);
  g_clear_pointer (&tally->cutoffs, g_array_unref);
  g_mutex_unlock (&tally->lock);
}

void
spline_tally_clear (SplineTally *tally)
{
  g_clear_pointer (&tally->cutoffs, g_array_unref);
  g_mutex_clear (&tally->lock);
}

GstStructure *
spline_tally_to_structure (SplineTally *tally)
{
  static const gchar *const fields[G_N_ELEMENTS (tally->past.of)] = {
      [NATSPLINE_COUNT_SAMPLES_IN] = "in",
      [NATSPLINE_COUNT_SAMPLES_OUT] = "out",
      [NATSPLINE_COUNT_USED] = "used",
      [NATSPLINE_COUNT_MERGED] = "merged",
      [NATSPLINE_COUNT_LATE] = "late",
      [NATSPLINE_COUNT_REJECTED] = "rejected",
      [NATSPLINE_COUNT_REORDERED] = "reordered",
      [NATSPLINE_COUNT_MISSING] = "missing",
      [NATSPLINE_COUNT_GAPS] = "gaps",
      [NATSPLINE_COUNT_CLOCK_RESETS] = "clock-resets",
      [NATSPLINE_COUNT_RESHAPED] = "reshaped",
  };
  GstStructure *stats = gst_structure_new_empty ("application/x-spline-stats");
  SplineCounts counts;

  g_mutex_lock (&tally->lock);
  counts = tally->past;
  add_current (&counts, tally);
  if (tally->cutoffs)
    set_cutoffs (stats, tally->cutoffs);
  g_mutex_unlock (&tally->lock);
  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    gst_structure_set (stats, fields[i], G_TYPE_UINT64, counts.of[i], NULL);
  gst_structure_set (
      stats, "input-rate", G_TYPE_DOUBLE, counts.input_rate, NULL);
  if (counts.clock[NATSPLINE_CLOCK_RATE] > 0)
    set_clock (stats, counts.clock);
  return stats;
}
