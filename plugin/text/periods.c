/* SPDX-License-Identifier: MIT */
#include "periods.h"

/* All in seconds. */
#define MINUTE 60
#define HOUR 3600
#define DAY 86400
#define WEEK (7 * DAY)
#define MEAN_MONTH 2629746
#define FIRST_MONDAY (4 * DAY)

/* 1970-01-01 as GDate counts days. */
#define EPOCH_DAY 719163

struct TextPeriods {
  TextStep step;
  TextZone zone;
};

gboolean
text_step_parse (const gchar *text, TextStep *step)
{
  static const struct {
    const gchar *names;
    TextStep step;
  } units[] = {{"w|week|weeks", {WEEK, 0}},
      {"mo|month|months", {MEAN_MONTH, 1}},
      {"y|year|years", {12 * MEAN_MONTH, 12}}};
  gchar *name = (gchar *) text;
  const guint64 count =
      g_ascii_isdigit (*text) ? g_ascii_strtoull (text, &name, 10) : 1;

  name += *name == ' ';
  for (gsize i = 0; i < G_N_ELEMENTS (units); i++) {
    if (text_slice_is_one_of (text_slice (name), units[i].names) && count &&
        count <= (guint64) (G_MAXINT / units[i].step.seconds)) {
      *step = (TextStep){(gint) count * units[i].step.seconds,
          (gint) count * units[i].step.months};
      return TRUE;
    }
  }
  return FALSE;
}

static gboolean
read_calendar (
    const SplineSettings *settings, TextStep *step, natspline_notice *error)
{
  if (settings->origin != NATSPLINE_AUTO &&
      settings->origin != SPLINE_ORIGIN_LOCAL)
    return SPLINE_BAD_OPTION (
        error, "{calendar} implies {origin}=local, and takes no other");
  if (settings->stream.rate_numerator)
    return SPLINE_BAD_OPTION (error, "Give {rate} or {calendar}, not both");
  return text_step_parse (settings->calendar, step) ||
      SPLINE_BAD_OPTION (error,
          "{calendar} needs " TEXT_STEP_CHOICES ", not \"%s\"",
          settings->calendar);
}

/* Zones differ by whole minutes, so a grid that meets each is local anywhere.
 */
static gboolean
read_rate (const natspline_stream_options *stream, TextStep *step,
    natspline_notice *error)
{
  if ((gint64) stream->rate_numerator * MINUTE % stream->rate_denominator == 0)
    return TRUE;
  step->seconds = stream->rate_denominator / stream->rate_numerator;
  return stream->rate_denominator % stream->rate_numerator == 0 ||
      SPLINE_BAD_OPTION (error,
          "{origin}=local needs a period of whole seconds, or one that "
          "divides a minute");
}

gboolean
text_periods_new (TextPeriods **periods, const SplineSettings *settings,
    const GstStructure *input, natspline_notice *error)
{
  const gchar *zone =
      input ? gst_structure_get_string (input, "time-zone") : NULL;
  TextPeriods made = {0};

  *periods = NULL;
  if (spline_settings_are_local (settings) &&
      !(spline_settings_have_calendar (settings)
              ? read_calendar (settings, &made.step, error)
              : read_rate (&settings->stream, &made.step, error)))
    return FALSE;
  if (!made.step.seconds)
    return TRUE;
  if (zone && !text_zone_init (&made.zone, zone))
    return SPLINE_BAD_OPTION (error,
        "{origin}=local cannot follow the input's zone, \"%s\", which is "
        "unknown here",
        zone);
  *periods = g_rc_box_dup (sizeof made, &made);
  return TRUE;
}

TextPeriods *
text_periods_ref (TextPeriods *periods)
{
  return periods ? g_rc_box_acquire (periods) : NULL;
}

static void
clear (gpointer periods)
{
  text_zone_clear (&((TextPeriods *) periods)->zone);
}

void
text_periods_unref (TextPeriods *periods)
{
  if (periods)
    g_rc_box_release_full (periods, clear);
}

void
text_periods_follow (TextPeriods *periods, const GArray *shifts)
{
  if (periods)
    periods->zone.shifts = shifts;
}

gboolean
text_periods_have_rules (const TextPeriods *periods)
{
  return periods->zone.rules != NULL;
}

static gint64
round_down (gint64 number, gint64 step)
{
  return number - (number % step + step) % step;
}

/* The reading at which a period starts, @ahead of that in which @reading is. */
static gint64
boundary (TextStep step, gint64 reading, gint ahead)
{
  const gint64 from = step.seconds % WEEK ? 0 : FIRST_MONDAY;
  GDate date;
  gint month;

  if (!step.months)
    return from + round_down (reading - from, step.seconds) +
        (gint64) ahead * step.seconds;
  g_date_clear (&date, 1);
  g_date_set_julian (&date, EPOCH_DAY + round_down (reading, DAY) / DAY);
  month = g_date_get_year (&date) * 12 + (gint) g_date_get_month (&date) - 1;
  month = (month / step.months + ahead) * step.months;
  g_date_set_dmy (&date, 1, month % 12 + 1, month / 12);
  return ((gint64) g_date_get_julian (&date) - EPOCH_DAY) * DAY;
}

/* The first second that has the offset of @after. */
static gint64
find_change (const TextZone *zone, gint64 before, gint64 after)
{
  const gint32 offset = text_zone_offset_at (zone, after);

  while (after - before > 1) {
    const gint64 middle = before + (after - before) / 2;

    *(text_zone_offset_at (zone, middle) == offset ? &after : &before) = middle;
  }
  return after;
}

/* When clocks first showed @reading, or leapt over it. */
static gint64
first_shown (const TextZone *zone, gint64 reading)
{
  gint32 offset;

  if (text_zone_offset_of_local (zone, reading, G_MININT64, &offset))
    return reading - offset;
  return find_change (zone,
      reading - text_zone_offset_at (zone, reading - offset), reading - offset);
}

/* Where clocks go back by a period or more, the periods come again: there are
 * two hours that start at 02:00, but never two such days. */
static natspline_period
part_repeats (const TextPeriods *self, natspline_period period, gint64 second)
{
  const gint32 offset = text_zone_offset_at (&self->zone, period.end);
  gint64 change, start, end;

  if (text_zone_offset_at (&self->zone, period.start) - offset <
      self->step.seconds)
    return period;
  change = find_change (&self->zone, period.start, period.end);
  start = boundary (self->step, second + offset, 0) - offset;
  end = boundary (self->step, MAX (second, change - 1) + offset, 1) - offset;
  return (natspline_period){
      start >= change ? start : period.start, MIN (end, period.end)};
}

static gint64
to_stamp (gint64 second)
{
  if (ABS (second) > G_MAXINT64 / TEXT_SECOND)
    return second < 0 ? G_MININT64 : G_MAXINT64;
  return second * TEXT_SECOND;
}

natspline_period
text_periods_around (void *periods, gint64 time)
{
  const TextPeriods *self = periods;
  const gint64 second = time / TEXT_SECOND - (time % TEXT_SECOND < 0);
  gint64 reading = boundary (
      self->step, second + text_zone_offset_at (&self->zone, second), 0);
  natspline_period period = {.end = first_shown (&self->zone, reading)};

  /* Clocks that went back have shown later readings already. */
  do {
    reading = boundary (self->step, reading, 1);
    period = (natspline_period){period.end, first_shown (&self->zone, reading)};
  } while (period.end <= second);
  if (period.end - period.start > self->step.seconds)
    period = part_repeats (self, period, second);
  return (natspline_period){to_stamp (period.start), to_stamp (period.end)};
}

void
text_periods_apply (TextPeriods *periods, natspline_stream_options *options)
{
  if (!periods)
    return;
  options->calendar = text_periods_around;
  options->calendar_data = periods;
}

GstClockTime
text_periods_longest (const TextPeriods *periods, const gint rate[2])
{
  const TextStep step = periods ? periods->step : (TextStep){0};
  /* What a change to winter time can add. */
  const gint64 shift = step.seconds > HOUR / 2 ? HOUR : 0;

  if (!periods)
    return gst_util_uint64_scale_ceil (GST_SECOND, rate[1], rate[0]);
  return (step.seconds + (step.months ? 2 * (gint64) DAY : 0) + shift) *
      GST_SECOND;
}
