/* SPDX-License-Identifier: MIT */
#include "periods.h"

/* All in seconds. */
#define MINUTE 60
#define HOUR 3600
#define DAY 86400
#define WEEK (7 * DAY)
#define MEAN_MONTH 2629746

struct TextPeriods {
  TextStep step;
  TextZone zone;
  gboolean is_stated; /* rather than what the stamps show */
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

static const gchar *
get_stated_zone (const GstStructure *caps)
{
  return caps ? gst_structure_get_string (caps, "time-local-zone") : NULL;
}

gboolean
text_periods_new (TextPeriods **periods, const SplineSettings *settings,
    const GstStructure *input, natspline_notice *error)
{
  const gchar *stated = get_stated_zone (input);
  const gchar *zone =
      input && !stated ? gst_structure_get_string (input, "time-zone") : stated;
  TextPeriods made = {.is_stated = stated != NULL};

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
  if (periods && !periods->is_stated)
    periods->zone.shifts = shifts;
}

gboolean
text_periods_know_zone (const TextPeriods *periods)
{
  return periods->is_stated || periods->zone.rules;
}

gboolean
text_periods_spell_in_stated_zone (GstStructure *caps)
{
  const gchar *stated = get_stated_zone (caps);
  g_autofree gchar *name = NULL;
  TextZone zone;

  if (!stated ||
      !g_strcmp0 (stated, gst_structure_get_string (caps, "time-zone")) ||
      !text_zone_init (&zone, stated))
    return stated != NULL;
  /* It goes into the stamps, where an abbreviation would not be ISO 8601. */
  name =
      zone.rules ? g_strdup (stated) : text_zone_name_of_offset (zone.offset);
  gst_structure_set (caps, "time-zone", G_TYPE_STRING, name, NULL);
  text_zone_clear (&zone);
  return TRUE;
}

static int32_t
offset_at (void *zone, int64_t second)
{
  return text_zone_offset_at (zone, second);
}

natspline_period
text_periods_around (void *periods, gint64 time)
{
  TextPeriods *self = periods;
  natspline_wall_clock clock = {
      self->step.seconds, self->step.months, offset_at, &self->zone};

  return natspline_wall_clock_period (&clock, time);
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
