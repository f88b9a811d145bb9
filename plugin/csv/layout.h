/* SPDX-License-Identifier: MIT */
/* All that the reader has to know about a file to read its rows. */
#ifndef CSV_LAYOUT_H
#define CSV_LAYOUT_H

#include "clock.h"
#include "header.h"

#define CSV_MAX_CHANNELS 4096

typedef enum {
  CSV_ROLE_NONE,
  CSV_ROLE_CHANNEL,
  CSV_ROLE_TIME,
  CSV_ROLE_TIME_REST /* a date's time of day, or a second's nanoseconds */
} CsvRole;

typedef struct {
  CsvRole role;
  guint channel;
  CsvNotation notation;
  guint run;         /* of columns from here that can be read as one array */
  gboolean unproven; /* only empty cells were seen, so it may be for notes */
  gboolean reported; /* such a note */
  gchar *name;       /* never empty */
} CsvColumn;

typedef struct {
  gchar separator, decimal;
  CsvColumn *columns;
  guint width;
  guint needed;        /* the fewest cells of a whole row */
  guint last_decimals; /* if every row ends in a number with that many */

  guint channels;
  const gchar **channel_names;
  GPtrArray *left_out; /* the names of text columns */

  gint time_column; /* -1 for arrival time */
  gint time_of_day_column;
  gboolean has_nanoseconds; /* in the column after the time column */
  gboolean time_is_guess;
  gchar *time_name; /* NULL if the file gives none */
  gchar *zone_name;
  guint fraction_digits;
  CsvClock clock;

  guint64 header_line; /* 0 if there is none */
  guint start;         /* the index of the first line of data */
  guint rows_seen;
  GPtrArray *warnings;
} CsvLayout;

/* From the first @count lines, none of them blank. With @hasty, goes by fewer
 * rows only if they are nothing but numbers or have a header. An order of day
 * and month may be left to settle: see csv_stamps_need_order(). */
CsvLayout *csv_layout_detect (const CsvLine *lines, guint count,
    const CsvOptions *options, gboolean hasty, GError **error);
void csv_layout_free (CsvLayout *layout);

void csv_layout_warn (CsvLayout *layout, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

#endif
