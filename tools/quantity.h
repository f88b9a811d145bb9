/* SPDX-License-Identifier: MIT */
/* Rates, times and counts as people write them. */
#ifndef TOOL_QUANTITY_H
#define TOOL_QUANTITY_H

#include <glib.h>

/* Rows per second; a numerator of 0 means none. */
typedef struct {
  gint numerator, denominator;
  gboolean is_calendar; /* it is the mean over weeks, months or years */
} Rate;

/* All three read exactly, and refuse what the result cannot hold. */

/* "12.5", "25/2", "48kHz" */
gboolean parse_rate (const gchar *text, Rate *rate);
/* "5min", "1/3s" */
gboolean parse_period (const gchar *text, Rate *rate);
/* "250ms", "-1.5s", "0" */
gboolean parse_time (const gchar *text, gint64 *nanoseconds);

/* The rate that a person would name for a measured one, which is above 0. */
Rate round_rate (gdouble hertz);

static inline gdouble
rate_in_hertz (Rate rate)
{
  return (gdouble) rate.numerator / rate.denominator;
}

/* @to is not before @from; both are in ns. */
static inline gdouble
seconds_between (gint64 from, gint64 to)
{
  return (gdouble) ((guint64) to - (guint64) from) / 1e9;
}

/* "at 12.5 Hz", "every 5 min" */
gchar *format_rate (gdouble hertz);
/* "--rate 12.5", "--period 5min", for a result of round_rate() */
gchar *format_rate_as_flag (Rate rate);
/* "1.5 h" */
gchar *format_seconds (gdouble seconds);
/* "1,234,567" */
gchar *format_count (guint64 count);

#endif
