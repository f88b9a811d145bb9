/* SPDX-License-Identifier: MIT */
#include "notation.h"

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
  const gchar evident = winner (all.decimal), likely = winner (all.doubtful);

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
    if (comma && own.doubtful[1] > 0 && !winner (all.decimal) &&
        layout->separator != ';')
      return TEXT_FAIL (error,
          "Column \"%s\" has numbers like 1,234, and nothing shows whether "
          "that is over a thousand. Set {decimal}=point or {decimal}=comma.",
          column->name);
  }
  return TRUE;
}
