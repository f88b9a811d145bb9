/* SPDX-License-Identifier: MIT */
#include "counter.h"

static TextStampResult
add (gint64 start, guint64 size, gboolean negative, gint64 *time)
{
  return size > G_MAXINT64 ||
          (negative ? __builtin_sub_overflow (start, size, time)
                    : __builtin_add_overflow (start, size, time))
      ? TEXT_STAMP_OUT_OF_RANGE
      : TEXT_STAMP_OK;
}

static TextStampResult
time_of_sample (const CsvCounter *counter, TextNotation notation,
    TextSlice cell, gint64 *time)
{
  gchar room[TEXT_CELL_ROOM];
  gint period = counter->rate[1], power = 9;
  TextStampResult result;
  gint64 count;

  /* Powers of ten are applied to the digits, before any are rounded off. */
  for (; period % 10 == 0; period /= 10)
    power++;
  if (!text_cell_normalise (&cell, notation, room))
    return TEXT_STAMP_MALFORMED;
  result = text_unit_parse_scaled (cell, '.', power, &count);
  if (result != TEXT_STAMP_OK)
    return result;
  return add (0,
      gst_util_uint64_scale_round (
          count < 0 ? -(guint64) count : (guint64) count, period,
          counter->rate[0]),
      count < 0, time);
}

static TextStampResult
add_interval (CsvCounter *counter, const TextStampReader *stamps,
    TextSlice cell, gint64 *time)
{
  gint64 interval;
  TextStampResult result =
      text_stamp_read_count (cell, stamps->notation, stamps->unit, &interval);

  if (result == TEXT_STAMP_OK)
    result = interval < 0 ? TEXT_STAMP_MALFORMED
                          : add (counter->start, interval, FALSE, time);
  if (result == TEXT_STAMP_OK)
    counter->start = *time;
  return result;
}

TextStampResult
csv_counter_next (CsvCounter *counter, const TextStampReader *stamps,
    TextSlice cell, gint64 *time)
{
  if (counter->counting == CSV_COUNT_SAMPLES)
    return time_of_sample (counter, stamps->notation, cell, time);
  if (counter->counting == CSV_COUNT_INTERVALS)
    return add_interval (counter, stamps, cell, time);
  return add (counter->start,
      gst_util_uint64_scale_round (
          counter->rows++, counter->rate[1] * TEXT_SECOND, counter->rate[0]),
      FALSE, time);
}
