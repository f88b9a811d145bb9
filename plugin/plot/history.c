/* SPDX-License-Identifier: MIT */
#include "history.h"

#include <math.h>

/* Samples kept before a scope's left edge: enough for any degree to forget
 * that they have an end. */
#define LEAD_IN 128

/* Fewer samples cannot tell which of them is wild. */
#define ENOUGH_TO_JUDGE 8

void
plot_history_init (PlotHistory *history, guint channels)
{
  plot_history_clear (history);
  history->bytes = g_byte_array_new ();
  history->record_size = gst_timed_record_size (channels);
  history->has_values = g_new0 (gboolean, channels);
}

void
plot_history_clear (PlotHistory *history)
{
  g_clear_pointer (&history->bytes, g_byte_array_unref);
  g_free (history->has_values);
  *history = (PlotHistory){0};
}

static void
forget (PlotHistory *history, gsize count)
{
  history->first += count;
  history->count -= count;
  if (history->first < history->count / 4)
    return;
  g_byte_array_remove_range (
      history->bytes, 0, history->first * history->record_size);
  history->first = 0;
}

void
plot_history_add (PlotHistory *history, const GstTimedRecord *record)
{
  if ((history->count + 1) * history->record_size >
      PLOT_MAX_VALUES * sizeof (gdouble)) {
    history->lost += history->count / 4;
    forget (history, history->count / 4);
  }
  g_byte_array_append (
      history->bytes, (const guint8 *) record, history->record_size);
  history->count++;
  history->taken++;
  for (guint c = 0; c < plot_history_channels (history); c++)
    history->has_values[c] |= isfinite (record->values[c]) != 0;
}

void
plot_history_visit (const PlotHistory *history, PlotView view,
    PlotSampleFunc func, gpointer user_data)
{
  for (gsize i = 0; i < history->count; i++)
    if (plot_view_has (view, plot_history_at (history, i)->time))
      func (plot_history_at (history, i), user_data);
}

/* The median of a sample's stamp and its neighbours', which is never wild. */
static gint64
steady_time (const PlotHistory *history, gsize index)
{
  const gint64 before = plot_history_at (history, index - 1)->time;
  const gint64 after = plot_history_at (history, index + 1)->time;

  return CLAMP (plot_history_at (history, index)->time, MIN (before, after),
      MAX (before, after));
}

PlotView
plot_view_until (gint64 now, gint64 span)
{
  const gint64 to = MAX (now, G_MININT64 + span);

  return (PlotView){to - span, to};
}

void
plot_history_scroll (PlotHistory *history, gint64 span)
{
  gsize old = 0;
  PlotView view;

  if (history->count < LEAD_IN + 3)
    return;
  view = plot_view_until (steady_time (history, history->count - 2), span);
  while (old + LEAD_IN + 2 < history->count &&
      !plot_view_has (view, plot_history_at (history, old + LEAD_IN)->time))
    old++;
  if (old)
    forget (history, old);
}

static void
include (PlotView *view, gint64 time)
{
  view->from = MIN (view->from, time);
  view->to = MAX (view->to, time);
}

PlotView
plot_history_extent (const PlotHistory *history)
{
  PlotView steady = {G_MAXINT64, G_MININT64}, view = steady;
  gdouble reach;

  for (gsize i = 1; i + 1 < history->count; i++)
    include (&steady, steady_time (history, i));
  reach = plot_time_between (steady.from, steady.to);
  for (gsize i = 0; i < history->count; i++) {
    const gint64 time = plot_history_at (history, i)->time;

    if (history->count < ENOUGH_TO_JUDGE || steady.from == steady.to ||
        (plot_time_between (time, steady.from) <= 2 * reach &&
            plot_time_between (steady.to, time) <= 2 * reach))
      include (&view, time);
  }
  if (!history->count)
    return (PlotView){0, GST_SECOND};
  if (view.from == view.to)
    return plot_view_until (
        MIN (view.to, G_MAXINT64 - GST_SECOND) + GST_SECOND, 2 * GST_SECOND);
  return view;
}
