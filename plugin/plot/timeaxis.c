/* SPDX-License-Identifier: MIT */
#include "timeaxis.h"

#include <math.h>

#include "common/format.h"
#include "text/zone.h"

#define PIXELS_PER_NUMBER 80
#define PIXELS_PER_DATE 84

#define MINUTE (60 * TEXT_SECOND)
#define HOUR (60 * MINUTE)
#define MEAN_MONTH (30.436875 * TEXT_DAY)

/* Leaves room to round and to shift zone without overflow. */
#define LAST_DATE (G_MAXINT64 - 40 * TEXT_DAY)

/* 1970-01-01 as GDate counts days. */
#define EPOCH_DAY 719163

typedef struct {
  PlotTicks *ticks;
  PlotView view;
  TextZone zone;
  gboolean has_dates;
} Calendar;

static gint64
floor_divide (gint64 number, gint64 by)
{
  return number / by - (number % by < 0);
}

static gint64
offset_at (const Calendar *calendar, gint64 time)
{
  return text_zone_offset_at (
             &calendar->zone, floor_divide (time, TEXT_SECOND)) *
      TEXT_SECOND;
}

static gint64
local_start (const Calendar *calendar)
{
  return calendar->view.from + offset_at (calendar, calendar->view.from);
}

static void
spell (gchar *label, gint64 local, const gchar *pattern, guint digits)
{
  const gint64 seconds = floor_divide (local, TEXT_SECOND);
  const TextCivilTime civil = {.seconds = seconds,
      .nanoseconds = (gint32) (local - seconds * TEXT_SECOND),
      .fraction_digits = digits};

  *text_calendar_print (label, pattern, &civil) = '\0';
}

/* Returns FALSE once no later tick can be added. */
static gboolean
add_tick (Calendar *calendar, gint64 local, const gchar *pattern, guint digits)
{
  PlotTicks *ticks = calendar->ticks;
  const gint64 time =
      local - offset_at (calendar, local - offset_at (calendar, local));

  if (time > calendar->view.to || ticks->count == PLOT_MAX_TICKS)
    return FALSE;
  /* Clocks may have skipped that time. */
  if (time >= calendar->view.from &&
      time + offset_at (calendar, time) == local) {
    ticks->at[ticks->count] = plot_time_between (calendar->view.from, time);
    spell (ticks->labels[ticks->count++], local, pattern, digits);
  }
  return TRUE;
}

static void
add_even_ticks (Calendar *calendar, gint64 step)
{
  const gchar *clock = step < MINUTE ? "%H:%M:%S" : "%H:%M";
  guint digits = 0;

  for (gint64 unit = TEXT_SECOND; unit > step; unit /= 10)
    digits++;
  for (gint64 local = floor_divide (local_start (calendar), step) * step;;
       local += step) {
    const gboolean is_date = calendar->has_dates && local % TEXT_DAY == 0;

    if (!add_tick (calendar, local, is_date ? "%b %d" : clock, digits))
      return;
  }
}

static void
add_month_ticks (Calendar *calendar, gint step)
{
  GDate date;

  g_date_clear (&date, 1);
  g_date_set_julian (
      &date, EPOCH_DAY + floor_divide (local_start (calendar), TEXT_DAY));
  for (gint month = g_date_get_year (&date) * 12 / step * step;;
       month += step) {
    gint64 days;

    g_date_set_dmy (&date, 1, month % 12 + 1, month / 12);
    days = (gint64) g_date_get_julian (&date) - EPOCH_DAY;
    if (days < -LAST_DATE / TEXT_DAY)
      continue;
    if (days > LAST_DATE / TEXT_DAY ||
        !add_tick (calendar, days * TEXT_DAY, step < 12 ? "%b %Y" : "%Y", 0))
      return;
  }
}

static void
add_calendar_ticks (Calendar *calendar, gdouble least_step)
{
  static const gint64 steps[] = {10 * TEXT_SECOND, 15 * TEXT_SECOND,
      30 * TEXT_SECOND, MINUTE, 2 * MINUTE, 5 * MINUTE, 10 * MINUTE,
      15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR,
      TEXT_DAY, 2 * TEXT_DAY, 4 * TEXT_DAY, 7 * TEXT_DAY, 14 * TEXT_DAY};
  const gdouble months = least_step / MEAN_MONTH;
  gsize i = 0;

  while (i < G_N_ELEMENTS (steps) && (gdouble) steps[i] < least_step)
    i++;
  /* Fractions of a second make longer labels. */
  if (least_step < TEXT_SECOND)
    least_step *= least_step < 1e6 ? 1.8 : 1.2;
  if (i == 0)
    add_even_ticks (calendar, llrint (plot_round_step (MAX (least_step, 1))));
  else if (i < G_N_ELEMENTS (steps))
    add_even_ticks (calendar, steps[i]);
  else if (months <= 6)
    add_month_ticks (calendar, months <= 3 ? (gint) ceil (months) : 6);
  else
    add_month_ticks (
        calendar, 12 * (gint) lrint (plot_round_step (MAX (months / 12, 1))));
}

static gchar *
calendar_ticks (Calendar *calendar, const gchar *zone, gdouble width)
{
  const gdouble wanted = CLAMP (width / PIXELS_PER_DATE, 2, 16);
  gchar date[PLOT_LABEL_ROOM];

  if (!zone || !text_zone_init (&calendar->zone, zone))
    zone = NULL;
  else if (g_str_equal (zone, "Z"))
    zone = "UTC";
  calendar->ticks->count = 0;
  add_calendar_ticks (calendar,
      plot_time_between (calendar->view.from, calendar->view.to) / wanted);
  spell (date, local_start (calendar), "%Y-%m-%d", 0);
  text_zone_clear (&calendar->zone);
  if (!calendar->has_dates)
    return g_strdup ("time of day");
  return g_strdup_printf ("time, from %s%s%s%s", date, zone ? " (" : "",
      zone ? zone : "", zone ? ")" : "");
}

static gchar *
counted_ticks (
    PlotTicks *ticks, const gchar *format, PlotView view, gdouble width)
{
  const gdouble from = (gdouble) view.from, to = (gdouble) view.to;
  const gint64 named = g_str_equal (format, "d") ? TEXT_DAY
      : g_str_equal (format, "h")                ? HOUR
      : g_str_equal (format, "min")              ? MINUTE
                                                 : 0;
  const gdouble unit = named ? (gdouble) named : TEXT_SECOND;

  plot_ticks_for_numbers (
      ticks, (PlotRange){from / unit, to / unit}, width / PIXELS_PER_NUMBER);
  for (guint i = 0; i < ticks->count; i++)
    ticks->at[i] = ticks->at[i] * unit - from;
  return g_strdup_printf ("time (%s)", named ? format : "s");
}

gchar *
plot_ticks_for_time (
    PlotTicks *ticks, const GstStructure *input, PlotView view, gdouble width)
{
  const gchar *given = gst_structure_get_string (input, "time-format");
  const gchar *format = given ? given : "";
  const gboolean is_pattern = strchr (format, '%') != NULL;
  Calendar calendar = {ticks, view,
      .has_dates = spline_is_unix_time (spline_caps_dates (input), view.from)};

  if ((is_pattern || calendar.has_dates) && view.from > -LAST_DATE &&
      view.to < LAST_DATE)
    return calendar_ticks (
        &calendar, gst_structure_get_string (input, "time-zone"), width);
  return counted_ticks (ticks, format, view, width);
}

static gchar *
add_cut_to_title (const gchar *title, gdouble length)
{
  static const struct {
    gint64 size;
    const gchar *name;
  } units[] = {
      {TEXT_DAY, "d"}, {HOUR, "h"}, {MINUTE, "min"}, {TEXT_SECOND, "s"}};
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];
  gsize i = 0;

  while (i + 1 < G_N_ELEMENTS (units) && length < 2 * (gdouble) units[i].size)
    i++;
  length /= (gdouble) units[i].size;
  g_ascii_formatd (
      number, sizeof number, length < 100 ? "%.3g" : "%.0f", length);
  return g_strdup_printf (
      "%s, with %s %s cut out", title, number, units[i].name);
}

gchar *
plot_ticks_for_cut_time (PlotTicks *ticks, const GstStructure *input,
    PlotView view, PlotView cut, gdouble width)
{
  const gdouble before = plot_time_between (view.from, cut.from);
  const gdouble share = before / (before + plot_time_between (cut.to, view.to));
  g_autofree gchar *title = plot_ticks_for_time (
      ticks, input, (PlotView){view.from, cut.from}, share * width);
  PlotTicks later;

  g_free (plot_ticks_for_time (
      &later, input, (PlotView){cut.to, view.to}, (1 - share) * width));
  for (guint i = 0; i < later.count && ticks->count < PLOT_MAX_TICKS; i++) {
    ticks->at[ticks->count] = before + later.at[i];
    g_strlcpy (ticks->labels[ticks->count++], later.labels[i], PLOT_LABEL_ROOM);
  }
  return add_cut_to_title (title, plot_time_between (cut.from, cut.to));
}
