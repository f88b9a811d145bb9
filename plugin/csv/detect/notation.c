/* SPDX-License-Identifier: MIT */
#include "notation.h"

#include <math.h>

/* Counts of cells, for the point and then for the comma. */
typedef struct {
  guint decimal[2];  /* the mark can only be the decimal one */
  guint doubtful[2]; /* like 1.234 or 1,234 */
} Votes;

static const gchar marks[] = ".,";

static void
count_votes (const CsvTable *table, guint column, Votes *votes)
{
  if (column >= table->width || table->kinds[column] != CSV_KIND_NUMBER)
    return;
  for (guint row = 0; row < table->body->len; row++) {
    gboolean reads[2], has[2];
    TextSlice cell;
    gdouble value;

    if (!csv_table_cell (table, row, column, &cell))
      continue;
    for (guint m = 0; m < 2; m++) {
      has[m] = text_slice_has (cell, marks[m]);
      reads[m] = text_cell_to_number (
          cell, (TextNotation){marks[m], TRUE, FALSE}, &value);
    }
    for (guint m = 0; m < 2; m++) {
      votes->decimal[m] += reads[m] && !reads[!m];
      votes->doubtful[m] += has[m] && reads[m] && reads[!m];
    }
  }
}

static gchar
winner (const guint votes[2])
{
  return (gchar) (votes[0] + votes[1] == 0 ? 0 : marks[votes[1] > votes[0]]);
}

gboolean
csv_notation_is_drop (gdouble whole, gdouble marked)
{
  return whole >= MAX (100, 2 * marked) && whole < 1000;
}

/* Whether the column goes from 990 to 1.010: its whole numbers have up to three
 * digits, and are far above what those with @mark would be as decimals. */
static gboolean
crosses_a_thousand (const CsvTable *table, guint column, gchar mark)
{
  gdouble least_whole = INFINITY, most_marked = 0, value;
  TextSlice cell;

  for (guint row = 0; row < table->body->len; row++) {
    if (!csv_table_cell (table, row, column, &cell) ||
        !text_cell_to_number (cell, (TextNotation){mark, FALSE, FALSE}, &value))
      continue;
    if (text_slice_has (cell, mark))
      most_marked = MAX (most_marked, fabs (value));
    else if (fabs (value) >= 1000)
      return FALSE;
    else
      least_whole = MIN (least_whole, fabs (value));
  }
  return most_marked > 0 && csv_notation_is_drop (least_whole, most_marked);
}

/* For a table in which no single cell shows the decimal mark. */
static gchar
decimal_by_size (const CsvTable *table)
{
  for (guint i = 0; i < table->width; i++) {
    for (guint m = 0; m < 2 && table->kinds[i] == CSV_KIND_NUMBER; m++) {
      if (marks[!m] != table->separator &&
          crosses_a_thousand (table, i, marks[m]))
        return marks[!m];
    }
  }
  return 0;
}

static Votes
count_all_votes (const CsvTable *table)
{
  Votes votes = {0};

  for (guint i = 0; i < table->width; i++)
    count_votes (table, i, &votes);
  return votes;
}

void
csv_notation_detect (CsvLayout *layout, const CsvTable *table)
{
  const gchar stated = table->options->decimal;
  const Votes all = count_all_votes (table);
  const gchar likely = winner (all.doubtful);
  const gchar evident =
      (gchar) (likely && !winner (all.decimal) ? decimal_by_size (table)
                                               : winner (all.decimal));

  layout->decimal = (gchar) (stated ? stated
          : evident                 ? evident
          : likely                  ? likely
                                    : '.');

  /* A program may write its time with a point and its values by the locale. */
  for (guint i = 0; i < layout->width; i++) {
    TextNotation *notation = &layout->columns[i].notation;
    Votes own = {0};

    count_votes (table, i, &own);
    notation->decimal = layout->decimal;
    if (!stated && winner (own.decimal))
      notation->decimal = winner (own.decimal);
    notation->grouped = stated || own.doubtful[notation->decimal == '.'] > 0;
    notation->either = !stated && !evident && !likely;
  }
}

gboolean
csv_notation_check (
    CsvLayout *layout, const CsvTable *table, natspline_notice *error)
{
  const Votes all = count_all_votes (table);

  if (table->options->decimal)
    return TRUE;
  for (guint i = 0; i < layout->width; i++) {
    const CsvColumn *column = &layout->columns[i];
    const gboolean comma = column->notation.decimal == ',';
    Votes own = {0};

    count_votes (table, i, &own);
    if (column->role == CSV_ROLE_NONE || winner (own.decimal))
      continue;
    if (own.doubtful[!comma] > 0) {
      CSV_LAYOUT_WARN (layout, "guess",
          "The %s in column \"%s\" are read as thousands marks. If they are "
          "not, set {decimal}.",
          comma ? "points" : "commas", column->name);
      break;
    }
    /* Semicolons are used because the comma is taken. */
    if (!comma && own.doubtful[0] > 0 && !winner (all.decimal) &&
        layout->separator == ';') {
      CSV_LAYOUT_WARN (layout, "guess",
          "Column \"%s\" has numbers like 1.234, which are read as decimals. "
          "If they are over a thousand, set {decimal}=comma.",
          column->name);
      break;
    }
    if (comma && own.doubtful[1] > 0 && !winner (all.decimal) &&
        layout->separator != ';')
      return TEXT_FAIL (error,
          "Column \"%s\" has numbers like 1,234, and nothing shows whether "
          "that is over a thousand. Set {decimal}=point or {decimal}=comma.",
          column->name);
  }
  return TRUE;
}
