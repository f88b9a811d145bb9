/* SPDX-License-Identifier: MIT */
#include "quantity.h"

#include <gst/gst.h>
#include <math.h>

typedef struct {
  guint64 above, below;
} Ratio;

typedef struct {
  const gchar *name;
  Ratio size;
} Unit;

/* In rising order; of two with one size, the later is printed. */
static const Unit time_units[] = {{"ns", {1, 1000000000}}, {"µs", {1, 1000000}},
    {"us", {1, 1000000}}, {"ms", {1, 1000}}, {"s", {1, 1}}, {"min", {60, 1}},
    {"h", {3600, 1}}, {"d", {86400, 1}}, {0}};

static const Unit rate_units[] = {
    {"", {1, 1}}, {"Hz", {1, 1}}, {"k", {1000, 1}}, {"kHz", {1000, 1}}, {0}};

static void
cancel (guint64 *a, guint64 *b)
{
  guint64 divisor = *a, rest = *b;

  while (rest) {
    const guint64 next = divisor % rest;

    divisor = rest;
    rest = next;
  }
  *a /= divisor;
  *b /= divisor;
}

static gboolean
multiply (Ratio *ratio, Ratio by)
{
  if (!ratio->below || !by.below)
    return FALSE;
  cancel (&ratio->above, &ratio->below);
  cancel (&by.above, &by.below);
  cancel (&ratio->above, &by.below);
  cancel (&by.above, &ratio->below);
  return g_uint64_checked_mul (&ratio->above, ratio->above, by.above) &&
      g_uint64_checked_mul (&ratio->below, ratio->below, by.below);
}

static Ratio
inverse (Ratio ratio)
{
  return (Ratio){ratio.below, ratio.above};
}

static gboolean
read_decimal (const gchar **text, Ratio *ratio)
{
  gboolean past_point = FALSE, has_digits = FALSE;

  *ratio = (Ratio){0, 1};
  for (;; ++*text) {
    if (**text == '.' && !past_point) {
      past_point = TRUE;
      continue;
    }
    if (!g_ascii_isdigit (**text))
      return has_digits;
    if (MAX (ratio->above, ratio->below) >= G_MAXUINT64 / 10)
      return FALSE;
    ratio->above = 10 * ratio->above + (**text - '0');
    ratio->below *= past_point ? 10 : 1;
    has_digits = TRUE;
  }
}

/* A decimal, or one over another, then one of @units. */
static gboolean
parse_quantity (const gchar *text, const Unit *units, Ratio *ratio)
{
  Ratio divisor;

  if (!read_decimal (&text, ratio))
    return FALSE;
  if (*text == '/') {
    text++;
    if (!read_decimal (&text, &divisor) || !multiply (ratio, inverse (divisor)))
      return FALSE;
  }
  text += *text == ' ';
  for (; units->name; units++)
    if (g_ascii_strcasecmp (text, units->name) == 0)
      return multiply (ratio, units->size);
  return FALSE;
}

static gboolean
to_rate (Ratio ratio, Rate *rate)
{
  if (!ratio.above || !ratio.below || MAX (ratio.above, ratio.below) > G_MAXINT)
    return FALSE;
  *rate = (Rate){(gint) ratio.above, (gint) ratio.below, FALSE};
  return TRUE;
}

gboolean
parse_rate (const gchar *text, Rate *rate)
{
  Ratio hertz;

  return parse_quantity (text, rate_units, &hertz) && to_rate (hertz, rate);
}

gboolean
parse_period (const gchar *text, Rate *rate)
{
  Ratio seconds;

  return parse_quantity (text, time_units, &seconds) &&
      to_rate (inverse (seconds), rate);
}

gboolean
parse_time (const gchar *text, gint64 *nanoseconds)
{
  const gint sign = *text == '-' ? -1 : 1;
  Ratio time = {0, 1};

  text += *text == '-' || *text == '+';
  if (!g_str_equal (text, "0") && !parse_quantity (text, time_units, &time))
    return FALSE;
  if (!multiply (&time, (Ratio){GST_SECOND, 1}) || time.below != 1 ||
      time.above > G_MAXINT64)
    return FALSE;
  *nanoseconds = sign * (gint64) time.above;
  return TRUE;
}

static gdouble
unit_size (const Unit *unit)
{
  return (gdouble) unit->size.above / (gdouble) unit->size.below;
}

/* The largest that fits, or nearly: 59.9 min is better told as hours. */
static const Unit *
unit_for (gdouble seconds)
{
  const Unit *unit = time_units;

  while (unit[1].name && unit_size (&unit[1]) <= 1.01 * seconds)
    unit++;
  return unit;
}

static Ratio
keep_digits (gdouble number, gint digits)
{
  const gdouble step = pow (10, floor (log10 (number)) + 1 - digits);
  const guint64 steps = llround (number / step);

  return step >= 1 ? (Ratio){steps * llround (step), 1}
                   : (Ratio){steps, llround (1 / step)};
}

static gboolean
is_near (Ratio ratio, gdouble number, gdouble tolerance)
{
  return fabs ((gdouble) ratio.above / (gdouble) ratio.below - number) <=
      tolerance * number;
}

/* One digit within @tolerance or two within half of it, unless three are all
 * but exact. */
static Ratio
round_number (gdouble number, gdouble tolerance)
{
  if (!is_near (keep_digits (number, 3), number, 2e-5))
    for (gint digits = 1; digits < 3; digits++)
      if (is_near (keep_digits (number, digits), number, tolerance / digits))
        return keep_digits (number, digits);
  return keep_digits (number, 3);
}

Rate
round_rate (gdouble hertz)
{
  const gdouble seconds = 1 / CLAMP (hertz, 1e-9, 1e9);
  const Unit *unit = unit_for (seconds);
  Ratio ratio;
  Rate rate = {0, 1, FALSE};

  /* Fast sensors keep close to their nominal rate; slow logs skip rows. */
  if (hertz >= 1) {
    ratio = round_number (1 / seconds, 0.03);
    cancel (&ratio.above, &ratio.below);
  } else {
    ratio = inverse (round_number (seconds / unit_size (unit), 0.08));
    multiply (&ratio, inverse (unit->size));
  }
  to_rate (ratio, &rate);
  return rate;
}

gchar *
format_rate_as_flag (Rate rate)
{
  const gdouble hertz = rate_in_hertz (rate);
  const Unit *unit = unit_for (1 / hertz);

  return hertz >= 1 ? g_strdup_printf ("--rate %.10g", hertz)
                    : g_strdup_printf ("--period %g%s",
                          1 / hertz / unit_size (unit), unit->name);
}

gchar *
format_seconds (gdouble seconds)
{
  const Unit *unit = unit_for (seconds);

  return g_strdup_printf ("%.4g %s", seconds / unit_size (unit), unit->name);
}

gchar *
format_rate (gdouble hertz)
{
  g_autofree gchar *period = NULL;

  if (hertz >= 1)
    return g_strdup_printf (hertz < 1000 ? "at %.5g Hz" : "at %.0f Hz", hertz);
  period = format_seconds (1 / hertz);
  return g_strconcat ("every ", period, NULL);
}

gchar *
format_count (guint64 count)
{
  GString *text = g_string_new (NULL);

  g_string_printf (text, "%" G_GUINT64_FORMAT, count);
  for (gssize at = (gssize) text->len - 3; at > 0; at -= 3)
    g_string_insert_c (text, at, ',');
  return g_string_free (text, FALSE);
}
