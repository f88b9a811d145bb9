/* SPDX-License-Identifier: MIT */
#include "dateorder.h"

static gint64
day_of (gint64 seconds)
{
  return seconds / 86400 - (seconds % 86400 < 0);
}

static void
tally_add (TextOrderTally *tally, gint64 seconds)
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
text_order_observe (TextOrderEvidence *evidence, TextSlice stamp)
{
  const gsize digits = text_slice_digits (stamp);

  evidence->dotted |=
      digits < text_slice_size (stamp) && stamp.start[digits] == '.';
  for (TextDateOrder order = TEXT_ORDER_DMY; order <= TEXT_ORDER_YMD; order++) {
    gchar pattern[TEXT_PATTERN_ROOM];
    TextCivilTime civil;

    if (text_pattern_infer (stamp, order, pattern) &&
        text_calendar_parse (stamp, pattern, &civil))
      tally_add (&evidence->of[order], civil.seconds);
  }
}

/* Positive if the evidence is for @a, negative if for @b. */
static gint
compare (const TextOrderTally *a, const TextOrderTally *b)
{
  if (a->valid != b->valid)
    return a->valid > b->valid ? 1 : -1;
  return a->crossed_midnight - b->crossed_midnight;
}

TextDateOrder
text_order_settle (
    const TextOrderEvidence *evidence, gboolean last, gboolean *doubtful)
{
  const TextOrderTally *of = evidence->of, *ymd = &of[TEXT_ORDER_YMD];
  gint day_first = compare (&of[TEXT_ORDER_DMY], &of[TEXT_ORDER_MDY]);
  TextDateOrder order = day_first < 0 ? TEXT_ORDER_MDY : TEXT_ORDER_DMY;
  gint year_last = compare (&of[order], ymd);

  *doubtful = FALSE;
  if (day_first == 0 && last && evidence->dotted)
    day_first = 1;
  /* A day taken for the year makes every step hundreds of times as long. */
  if (year_last == 0 && day_first != 0)
    year_last = (ymd->travel > 20 * of[order].travel) -
        (of[order].travel > 20 * ymd->travel);
  if (year_last < 0)
    return TEXT_ORDER_YMD;
  if (day_first == 0 || (year_last == 0 && !last))
    return TEXT_ORDER_UNKNOWN;
  *doubtful = year_last == 0;
  return order;
}
