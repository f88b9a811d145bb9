/* SPDX-License-Identifier: MIT */
/* The samples that splineplot holds, in the order they came. */
#ifndef PLOT_HISTORY_H
#define PLOT_HISTORY_H

#include "common/gsttimedsamples.h"

/* Samples times channels, the stamp counted as one. */
#define PLOT_MAX_VALUES (1 << 25)

typedef struct {
  GByteArray *bytes;
  gsize record_size;
  gsize first, count;   /* the records before the first are forgotten */
  gboolean *has_values; /* for each channel, whether it has ever had one */
  guint64 taken;
  guint64 lost; /* for want of room */
} PlotHistory;

/* The times from one to another, both included. */
typedef struct {
  gint64 from, to;
} PlotView;

/* Empties it. @history starts zeroed. */
void plot_history_init (PlotHistory *history, guint channels);
void plot_history_clear (PlotHistory *history);

static inline guint
plot_history_channels (const PlotHistory *history)
{
  return history->record_size / sizeof (gdouble) - 1;
}

static inline const GstTimedRecord *
plot_history_at (const PlotHistory *history, gsize index)
{
  return (gconstpointer) (history->bytes->data +
      (history->first + index) * history->record_size);
}

/* When it is full, the oldest samples make room. */
void plot_history_add (PlotHistory *history, const GstTimedRecord *record);

/* Forgets what no longer shapes the curve in the latest @span. */
void plot_history_scroll (PlotHistory *history, gint64 span);

typedef void (*PlotSampleFunc) (
    const GstTimedRecord *sample, gpointer user_data);

/* Calls @func for each sample in @view. */
void plot_history_visit (const PlotHistory *history, PlotView view,
    PlotSampleFunc func, gpointer user_data);

/* The times of all samples but those with a wild stamp. */
PlotView plot_history_extent (const PlotHistory *history);

/* The @span that ends at @now. */
PlotView plot_view_until (gint64 now, gint64 span);

static inline gboolean
plot_view_has (PlotView view, gint64 time)
{
  return time >= view.from && time <= view.to;
}

/* In nanoseconds, which may be more than a gint64 holds. */
static inline gdouble
plot_time_between (gint64 from, gint64 to)
{
  return to >= from ? (gdouble) ((guint64) to - (guint64) from)
                    : -(gdouble) ((guint64) from - (guint64) to);
}

#endif
