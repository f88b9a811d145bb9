/* SPDX-License-Identifier: MIT */
/* All that the reader has to know about a file to read its rows. */
#ifndef CSV_LAYOUT_H
#define CSV_LAYOUT_H

#include "counter.h"
#include "parts.h"

#define CSV_MAX_CHANNELS 4096
#define CSV_MAX_KEY_COLUMNS 8

typedef enum {
  CSV_ROLE_NONE,
  CSV_ROLE_CHANNEL,
  CSV_ROLE_TIME
} CsvRole;

typedef struct {
  CsvRole role;
  guint channel;
  guint part; /* of the stamp */
  TextNotation notation;
  guint streak;      /* of columns from here that can be read as one array */
  gboolean boolean;  /* words such as on and off are values in it */
  gboolean unproven; /* only empty cells were seen, so it may be for notes */
  gboolean reported; /* such a note */
  gchar *name;       /* never empty */
  gchar unit[TEXT_CELL_UNIT_ROOM]; /* that each cell carries, or "" */
} CsvColumn;

/* How the rows were arranged. Only the layout that is put out has it. */
typedef struct {
  const gchar *key_column; /* NULL if there is one source */
  const GPtrArray *keys;
  guint sources; /* keys, or time columns */
  gboolean sorted;
} CsvShape;

typedef struct {
  gchar separator, decimal;
  CsvColumn *columns;
  guint width;
  guint needed;            /* the fewest cells of a whole row */
  guint last_decimals;     /* if every row ends in a number with that many */
  gboolean last_is_steady; /* the last column keeps its size from row to row */
  gboolean spares_rows;    /* a word costs its cell, not its row */

  guint channels;
  const gchar **channel_names;
  GPtrArray *left_out; /* the names of text columns */
  GPtrArray *booleans; /* the header's names for those that could be read */
  gchar *columns_with_booleans; /* NULL if there are none */

  guint key_columns[CSV_MAX_KEY_COLUMNS], n_key_columns; /* as the user says */
  CsvShape shape;

  gint time_column; /* that of the first part; -1 if there is none */
  CsvParts parts;
  CsvCounter counter;
  gboolean is_elapsed; /* time runs on from a start, not round a clock */
  gboolean time_is_guess;
  gchar *time_name; /* NULL if the file gives none */
  gchar *zone_name;
  gchar *stated_zone; /* the user's, or NULL */
  guint fraction_digits;
  TextStampReader stamps;

  guint64 header_line; /* 0 if there is none */
  guint start;         /* the index of the first line of data */
  guint rows_seen;
  GArray *warnings; /* of natspline_notice */
} CsvLayout;

void csv_layout_free (CsvLayout *layout);

/* The first few of @names, for a message. */
gchar *csv_layout_list_names (const GPtrArray *names);

/* The warning is given once the layout is adopted. */
#define CSV_LAYOUT_WARN(layout, kind, ...)                                     \
  g_array_append_vals (                                                        \
      (layout)->warnings, SPLINE_NOTICE (SPLINE_FACTS (kind), __VA_ARGS__), 1)

#endif
