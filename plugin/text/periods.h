/* SPDX-License-Identifier: MIT */
/* Periods of a zone's wall clock: its hours, days, weeks, months and years. */
#ifndef TEXT_PERIODS_H
#define TEXT_PERIODS_H

#include "common/notice.h"
#include "common/settings.h"
#include "zone.h"

/* The length of a period. Without months, it is so many seconds by the wall
 * clock; with them, those are its mean length. */
typedef struct {
  gint seconds, months;
} TextStep;

#define TEXT_STEP_CHOICES                                                      \
  "week, month or year, or up to 68 years of them, as in 3months"

/* Also takes "1w", "3mo" and "1y". */
gboolean text_step_parse (const gchar *text, TextStep *step);

typedef struct TextPeriods TextPeriods;

/* For the rate, origin and calendar of @settings, in the zone of the @input
 * caps, which may be NULL. @periods gets NULL where the uniform grid will do.
 */
gboolean text_periods_new (TextPeriods **periods,
    const SplineSettings *settings, const GstStructure *input,
    natspline_notice *error);

/* Both take NULL. */
TextPeriods *text_periods_ref (TextPeriods *periods);
void text_periods_unref (TextPeriods *periods);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TextPeriods, text_periods_unref)

/* An offset that only the stamps gave then changes with these SplineShifts. */
void text_periods_follow (TextPeriods *periods, const GArray *shifts);
/* Whether they need no SplineShifts. */
gboolean text_periods_know_zone (const TextPeriods *periods);

/* For the @caps of local rows. FALSE if the user named no zone. */
gboolean text_periods_spell_in_stated_zone (GstStructure *caps);

/* A natspline_calendar. */
natspline_period text_periods_around (void *periods, gint64 time);

/* Puts a stream's rows on them, if there are any. They must outlast it. */
void text_periods_apply (
    TextPeriods *periods, natspline_stream_options *options);

/* An upper bound on the length of one; without any, the period of @rate. */
GstClockTime text_periods_longest (
    const TextPeriods *periods, const gint rate[2]);

#endif
