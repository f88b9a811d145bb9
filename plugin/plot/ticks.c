/* SPDX-License-Identifier: MIT */
#include "ticks.h"

#include <math.h>

/* Past these powers of ten, labels have an exponent. */
#define SMALLEST_PLAIN (-4)
#define LARGEST_PLAIN 6

gdouble
plot_round_step (gdouble least)
{
  const gdouble power = pow (10, floor (log10 (least)));
  const gdouble digit = least / power;

  return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

static gint
exponent_of (gdouble number)
{
  return (gint) floor (log10 (number) + 1e-9);
}

/* Just enough digits to tell neighbours apart, and the same in all labels. */
static void
write_label (gchar *label, gdouble value, gdouble largest, gdouble step)
{
  const gint first = exponent_of (largest), last = exponent_of (step);
  const gboolean plain =
      first >= SMALLEST_PLAIN && (first <= LARGEST_PLAIN || last <= 2);
  gchar format[16];

  if (plain)
    g_snprintf (format, sizeof (format), "%%.%df", MAX (-last, 0));
  else if (value == 0)
    g_strlcpy (format, "%.0f", sizeof (format));
  else
    g_snprintf (format, sizeof (format), "%%.%de", MAX (first - last, 0));
  g_ascii_formatd (label, PLOT_LABEL_ROOM, format, value);
}

void
plot_ticks_for_numbers (PlotTicks *ticks, PlotRange range, gdouble wanted)
{
  const gdouble largest = MAX (fabs (range.low), fabs (range.high));
  const gdouble length = MAX (range.high - range.low, largest * 1e-14);
  gdouble step = plot_round_step (length / CLAMP (wanted, 2, 16));

  if (floor (range.high / step) <= ceil (range.low / step))
    step = plot_round_step (step / 2.6);
  for (ticks->count = 0; ticks->count < PLOT_MAX_TICKS; ticks->count++) {
    const gdouble value = (ceil (range.low / step) + ticks->count) * step;

    if (value > range.high)
      break;
    ticks->at[ticks->count] = value;
    write_label (ticks->labels[ticks->count], value, largest, step);
  }
}
