/* SPDX-License-Identifier: MIT */
#include "arrival.h"

/* Equal stamps would be merged downstream. */
#define SMALLEST_STEP ((gint64) GST_USECOND)

/* How many times closer than the next line a backlog's lines are stamped. */
#define BACKLOG_SQUEEZE 10
/* Reading a backlog does not pause for this long. */
#define BACKLOG_PAUSE (5 * (gint64) GST_MSECOND)

/* Lines that were waiting at the start came in all at once. A spline would
 * carry their false slopes into the line stamped @next. */
static gboolean
ends_backlog (TextArrivals *arrivals, gint64 next, gint64 arrival)
{
  const gint64 last = arrivals->last_stamp, span = last - arrivals->first_stamp;
  gboolean ends;

  if (arrivals->past_backlog || !arrivals->count)
    return FALSE;
  ends = arrivals->count > 1 &&
      next - last > BACKLOG_SQUEEZE * span / (gint64) (arrivals->count - 1);
  arrivals->past_backlog = ends || arrival - last > BACKLOG_PAUSE ||
      next - arrivals->first_stamp > 2 * (gint64) TEXT_ARRIVAL_SPREAD;
  return ends;
}

gboolean
text_arrivals_stamp (TextArrivals *arrivals, gpointer records, guint channels,
    gsize count, gint64 arrival)
{
  const gint64 lines = (gint64) count;
  const gint64 last = arrivals->count ? arrivals->last_stamp : -SMALLEST_STEP;
  const gint64 span = MIN (arrival - last, (gint64) TEXT_ARRIVAL_SPREAD);
  const gint64 step = MAX (span / lines, SMALLEST_STEP);
  const gint64 first = MAX (arrival - (lines - 1) * step, last + step);
  const gboolean apart = ends_backlog (arrivals, first, arrival);

  for (gint64 i = 0; i < lines; i++)
    gst_timed_record_at (records, channels, i)->time = arrivals->last_stamp =
        first + i * step;
  if (!arrivals->count)
    arrivals->first_stamp = first;
  arrivals->count += count;
  return apart;
}
