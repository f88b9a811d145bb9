/* SPDX-License-Identifier: MIT */
#include "dateorder.h"

static gint64
day_of (gint64 seconds)
{
  return seconds / 86400 - (seconds % 86400 < 0);
}

static void
tally_add (CsvOrderTally *tally, gint64 seconds)
{
  gint64 step = seconds - tally->previous;

  if (tally->valid > 0) {
    tally->travel += ABS (step);
    if (day_of (seconds) == day_of (tally->previous))
      tally->longest_step_in_day = MAX (tally->longest_step_in_day, step);
    else if (step > 0 && step <= 2 * tally->longest_step_in_day)
      tally->crossed_midnight = TRUE;
  }
  tally->valid++;
  tally->previous = seconds;
}

void
csv_order_observe (CsvOrderEvidence *evidence, CsvText stamp)
{
  for (CsvDateOrder order = CSV_ORDER_DMY; order <= CSV_ORDER_YMD; order++) {
    gchar pattern[CSV_PATTERN_ROOM];
    CsvCivilTime civil;

    if (csv_pattern_infer (stamp, order, pattern) &&
        csv_calendar_parse (stamp, pattern, &civil))
      tally_add (&evidence->of[order], civil.seconds);
  }
}

/* Positive if the evidence is for @a, negative if for @b. */
static gint
compare (const CsvOrderTally *a, const CsvOrderTally *b)
{
  if (a->valid != b->valid)
    return a->valid > b->valid ? 1 : -1;
  return a->crossed_midnight - b->crossed_midnight;
}

CsvDateOrder
csv_order_settle (
    const CsvOrderEvidence *evidence, gboolean last, gboolean *doubtful)
{
  const CsvOrderTally *of = evidence->of, *ymd = &of[CSV_ORDER_YMD];
  gint day_first = compare (&of[CSV_ORDER_DMY], &of[CSV_ORDER_MDY]);
  CsvDateOrder order = day_first < 0 ? CSV_ORDER_MDY : CSV_ORDER_DMY;
  gint year_last = compare (&of[order], ymd);

  *doubtful = FALSE;
  /* A day taken for the year makes every step hundreds of times as long. */
  if (year_last == 0 && day_first != 0)
    year_last = (ymd->travel > 20 * of[order].travel) -
        (of[order].travel > 20 * ymd->travel);
  if (year_last < 0)
    return CSV_ORDER_YMD;
  if (day_first == 0 || (year_last == 0 && !last))
    return CSV_ORDER_UNKNOWN;
  *doubtful = year_last == 0;
  return order;
}
