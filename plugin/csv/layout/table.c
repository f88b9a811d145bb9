/* SPDX-License-Identifier: MIT */
#include "table.h"

#include "fields.h"

/* Rows that each separator is tried on. The last are past any preamble. */
#define TRIAL_ROWS 50

static CsvKind
classify (TextSlice cell, const CsvOptions *options)
{
  gchar pattern[TEXT_PATTERN_ROOM];
  TextCivilTime civil;
  gdouble value;

  if (text_cell_is_missing (cell, options->missing))
    return CSV_KIND_MISSING;
  if (text_cell_to_number (cell, (TextNotation){'.', TRUE, FALSE}, &value) ||
      text_cell_to_number (cell, (TextNotation){',', TRUE, FALSE}, &value))
    return CSV_KIND_NUMBER;
  if (text_pattern_infer (cell, options->order, pattern) ||
      (options->pattern &&
          text_calendar_parse (cell, options->pattern, &civil)))
    return CSV_KIND_STAMP;
  return CSV_KIND_TEXT;
}

CsvTableRow *
csv_table_row_new (TextSlice text, gchar separator, const CsvOptions *options)
{
  GArray *cells = g_array_new (FALSE, FALSE, sizeof (TextSlice));
  CsvTableRow *row = g_new0 (CsvTableRow, 1);
  gboolean more;

  do {
    TextSlice cell;

    more = csv_field_next (&text, separator, &cell);
    g_array_append_val (cells, cell);
  } while (more && cells->len <= CSV_MAX_COLUMNS);

  row->count = cells->len;
  row->cells = (TextSlice *) g_array_free (cells, FALSE);
  row->kinds = g_malloc (row->count);
  for (guint i = 0; i < row->count; i++) {
    row->kinds[i] = classify (row->cells[i], options);
    row->of_kind[row->kinds[i]]++;
  }
  return row;
}

void
csv_table_row_free (CsvTableRow *row)
{
  g_free (row->cells);
  g_free (row->kinds);
  g_free (row);
}

/* The bytes of @line that @separator turns into numbers and dates. */
static gsize
bytes_explained (const CsvOptions *options, TextSlice line, gchar separator)
{
  CsvTableRow *row;
  gsize bytes = 0;

  if (separator == options->decimal && !text_slice_has (line, '"'))
    return 0;
  row = csv_table_row_new (line, separator, options);
  for (guint i = 0; i < row->count && row->count > 1; i++) {
    if (csv_kind_is_data (row->kinds[i]) ||
        text_slice_size (text_cell_unit (row->cells[i])) > 0)
      bytes += text_slice_size (row->cells[i]) + 1;
  }
  csv_table_row_free (row);
  return bytes;
}

static gchar
declared_separator (const CsvTable *table)
{
  TextSlice line = table->lines[0].text;

  return (gchar) (text_slice_skip (&line, "sep=") &&
              text_slice_size (line) == 1 && strchr (",;\t|", *line.start)
          ? *line.start
          : 0);
}

static guint
count_cells (TextSlice line, gchar separator)
{
  guint count = 1;
  TextSlice cell;

  while (csv_field_next (&line, separator, &cell))
    count++;
  return count;
}

/* Whether, cut at commas, the line has no text and a stamp with a space. */
static gboolean
has_spaced_stamp (const CsvTable *table, TextSlice line)
{
  g_autoptr (CsvTableRow) row = csv_table_row_new (line, ',', table->options);

  for (guint i = 0; i < row->count; i++) {
    if (row->kinds[i] == CSV_KIND_STAMP && text_slice_has (row->cells[i], ' '))
      return row->of_kind[CSV_KIND_TEXT] == 0;
  }
  return FALSE;
}

/* Whether the first line is a header that is as wide as the rows when cut at
 * commas, and not when cut at spaces, or only by cutting a stamp in two. Spaces
 * can explain more of such rows, since "0 days 00:00:01,5" seems to end in a
 * fraction of a second, and "20231029 0223,5" in a decimal. */
static gboolean
header_prefers_commas (const CsvTable *table)
{
  const TextLine *header = table->lines;
  g_autoptr (CsvTableRow) names =
      csv_table_row_new (header->text, ',', table->options);
  const guint words = count_cells (header->text, ' ');
  guint rows = 0;
  TextSlice comment;

  if (names->count < 2 || csv_table_row_data (names) > 0 ||
      table->options->decimal == ',' ||
      text_line_is_comment (header->text, &comment))
    return FALSE;
  for (guint i = 1; i < table->line_count; i++) {
    const TextSlice line = table->lines[i].text;

    rows += count_cells (line, ',') == names->count &&
        (count_cells (line, ' ') != words || has_spaced_stamp (table, line));
  }
  return 2 * rows >= table->line_count &&
      count_cells (header[1].text, ',') == names->count;
}

/* The order breaks ties: commas and spaces also occur inside cells. */
static const gchar separators[] = "\t;|, ";

static gchar
find_separator (const CsvTable *table)
{
  gsize scores[sizeof separators - 1] = {0}, best = 0;
  TextSlice comment;

  for (guint i = table->line_count, tried = 0; i-- > 0 && tried < TRIAL_ROWS;) {
    TextSlice line = table->lines[i].text;

    if (text_line_is_comment (line, &comment))
      continue;
    for (gsize s = 0; separators[s]; s++) {
      /* Merely being there decides where there is only a header. */
      scores[s] += 2 * bytes_explained (table->options, line, separators[s]) +
          (tried == 0 && separators[s] != ' ' &&
              separators[s] != table->options->decimal &&
              text_slice_has (line, separators[s]));
    }
    tried++;
  }
  for (gsize s = 0; separators[s]; s++) {
    if (scores[s] > scores[best])
      best = s;
  }
  if (scores[best] == 0)
    return table->options->decimal == ',' ? ';' : ',';
  if (separators[best] == ' ' && header_prefers_commas (table))
    return ',';
  return separators[best];
}

static void
split_rows (CsvTable *table)
{
  for (guint i = table->options->names_first; i < table->line_count; i++) {
    TextSlice line = table->lines[i].text, comment;

    if (!text_line_is_comment (line, &comment) &&
        !csv_fields_are_empty (line, table->separator)) {
      CsvTableRow *row =
          csv_table_row_new (line, table->separator, table->options);

      row->line = i;
      g_ptr_array_add (table->rows, row);
    }
  }
}

static void
set_kind (CsvTableRow *row, guint column, CsvKind kind)
{
  row->of_kind[row->kinds[column]]--;
  row->of_kind[kind]++;
  row->kinds[column] = kind;
}

static TextSlice
unit_in (const CsvTableRow *row, guint column)
{
  return column < row->count && row->kinds[column] == CSV_KIND_TEXT
      ? text_cell_unit (row->cells[column])
      : text_slice ("");
}

static gboolean
has_unit (const CsvTableRow *row, guint column, const gchar *unit)
{
  return text_slice_equal (unit_in (row, column), text_slice (unit));
}

/* Whether most cells have @unit, and none has another. */
static gboolean
is_common_unit (const CsvTable *table, guint column, const gchar *unit)
{
  guint cells = 0, with = 0;

  for (guint i = 0; i < table->rows->len; i++) {
    const CsvTableRow *row = table->rows->pdata[i];

    cells += column < row->count && row->kinds[column] != CSV_KIND_MISSING;
    if (has_unit (row, column, unit))
      with++;
    else if (text_slice_size (unit_in (row, column)) > 0)
      return FALSE;
  }
  return 2 * with > cells;
}

/* Returns the unit that it took off the cells of @column, or NULL. */
static gchar *
strip_unit (CsvTable *table, guint column)
{
  TextSlice first = text_slice ("");
  g_autofree gchar *unit = NULL;

  for (guint i = 0; i < table->rows->len && first.start == first.end; i++)
    first = unit_in (table->rows->pdata[i], column);
  unit = text_slice_copy (first);
  if (!*unit || !is_common_unit (table, column, unit))
    return NULL;
  for (guint i = 0; i < table->rows->len; i++) {
    CsvTableRow *row = table->rows->pdata[i];

    if (has_unit (row, column, unit)) {
      row->cells[column] = text_cell_without_unit (row->cells[column], unit);
      set_kind (row, column, CSV_KIND_NUMBER);
    }
  }
  return g_steal_pointer (&unit);
}

static void
strip_units (CsvTable *table)
{
  const GPtrArray *rows = table->rows;
  const guint width =
      rows->len ? ((CsvTableRow *) rows->pdata[rows->len / 2])->count : 0;

  table->units = g_ptr_array_new_with_free_func (g_free);
  for (guint i = 0; i < width; i++)
    g_ptr_array_add (table->units, strip_unit (table, i));
}

const gchar *
csv_table_unit (const CsvTable *table, guint column)
{
  return column < table->units->len && table->units->pdata[column]
      ? table->units->pdata[column]
      : "";
}

/* The width that most numbers are found in; later rows win a tie. */
static guint
find_width (const GPtrArray *rows)
{
  guint width = 0, widest = 0, *numbers;

  for (guint i = 0; i < rows->len; i++)
    widest = MAX (widest, ((CsvTableRow *) rows->pdata[i])->count);
  numbers = g_new0 (guint, widest + 1);

  for (guint i = 0; i < rows->len; i++) {
    const CsvTableRow *row = rows->pdata[i];

    numbers[row->count] += csv_table_row_data (row);
    if (numbers[row->count] >= numbers[width])
      width = row->count;
  }
  g_free (numbers);
  return width;
}

static gboolean
has_vote (const CsvTable *table, const CsvTableRow *row)
{
  return row->count == table->width && csv_table_row_data (row) > 0;
}

/* One word all through a column that also has numbers stands for no value, as
 * a buoy's "MM" does. Returns whether @column is such, and then blanks it. */
static gboolean
blank_placeholder (CsvTable *table, guint column)
{
  TextSlice word = {0};

  for (guint i = 0; i < table->rows->len; i++) {
    const CsvTableRow *row = table->rows->pdata[i];

    if (!has_vote (table, row) || row->kinds[column] != CSV_KIND_TEXT)
      continue;
    if (word.start && !text_slice_equal (word, row->cells[column]))
      return FALSE;
    word = row->cells[column];
  }
  if (!word.start || !text_cell_is_word (word))
    return FALSE;
  for (guint i = 0; i < table->rows->len; i++) {
    CsvTableRow *row = table->rows->pdata[i];

    if (has_vote (table, row) && row->kinds[column] == CSV_KIND_TEXT)
      set_kind (row, column, CSV_KIND_MISSING);
  }
  return TRUE;
}

/* Returns whether the column is all but always filled. */
static gboolean
find_kind (CsvTable *table, guint column)
{
  guint votes[CSV_KIND_COUNT] = {0};
  CsvKind kind = CSV_KIND_NUMBER;

  for (guint i = 0; i < table->rows->len; i++) {
    const CsvTableRow *row = table->rows->pdata[i];

    if (has_vote (table, row))
      votes[row->kinds[column]]++;
  }
  if (votes[CSV_KIND_NUMBER] > 1 && votes[CSV_KIND_TEXT] > 2 &&
      blank_placeholder (table, column)) {
    votes[CSV_KIND_MISSING] += votes[CSV_KIND_TEXT];
    votes[CSV_KIND_TEXT] = 0;
  }
  if (votes[CSV_KIND_STAMP] > votes[kind])
    kind = CSV_KIND_STAMP;
  if (votes[CSV_KIND_TEXT] > votes[kind])
    kind = CSV_KIND_TEXT;
  table->kinds[column] = votes[kind] > 0 ? kind : CSV_KIND_MISSING;
  return votes[kind] > 4 * votes[CSV_KIND_MISSING];
}

/* With @filled, the columns that it marks must have a value. */
static gboolean
fits (const CsvTable *table, const CsvTableRow *row, const gboolean *filled)
{
  gboolean any = FALSE;

  if (row->count < table->needed)
    return FALSE;
  for (guint i = 0; i < table->needed; i++) {
    if (!csv_kind_is_data (table->kinds[i]))
      continue;
    if (row->kinds[i] == table->kinds[i])
      any = TRUE;
    else if (row->kinds[i] != CSV_KIND_MISSING || (filled && filled[i]))
      return FALSE;
  }
  return any;
}

/* A padded title such as "Rows,5107,," may fit too, so the body starts with the
 * first full row, if there is one near the top. */
static void
find_body (CsvTable *table, const gboolean *filled)
{
  GPtrArray *body = table->body;

  for (guint i = 0; i < table->rows->len; i++) {
    if (fits (table, table->rows->pdata[i], NULL))
      g_ptr_array_add (body, table->rows->pdata[i]);
  }
  for (guint i = 0; i < body->len / 4; i++) {
    if (fits (table, body->pdata[i], filled)) {
      g_ptr_array_remove_range (body, 0, i);
      break;
    }
  }
}

void
csv_table_init (CsvTable *table, const TextLine *lines, guint count,
    const CsvOptions *options)
{
  gboolean *filled;

  *table = (CsvTable){.options = options,
      .lines = lines,
      .line_count = count,
      .separator = options->separator,
      .rows =
          g_ptr_array_new_with_free_func ((GDestroyNotify) csv_table_row_free),
      .body = g_ptr_array_new ()};
  if (!table->separator)
    table->separator = declared_separator (table);
  if (!table->separator)
    table->separator = find_separator (table);

  split_rows (table);
  strip_units (table);
  table->width = find_width (table->rows);
  table->kinds = g_new0 (CsvKind, table->width + 1);
  filled = g_new0 (gboolean, table->width + 1);
  for (guint i = 0; i < table->width; i++) {
    filled[i] = find_kind (table, i);
    if (csv_kind_is_data (table->kinds[i]))
      table->needed = i + 1;
  }

  find_body (table, filled);
  g_free (filled);
}

void
csv_table_clear (CsvTable *table)
{
  g_ptr_array_unref (table->body);
  g_ptr_array_unref (table->rows);
  g_ptr_array_unref (table->units);
  g_free (table->kinds);
}

gboolean
csv_table_cell (const CsvTable *table, guint row, guint column, TextSlice *cell)
{
  const CsvTableRow *cells = table->body->pdata[row];

  if (column >= cells->count || cells->kinds[column] == CSV_KIND_MISSING)
    return FALSE;
  *cell = cells->cells[column];
  return TRUE;
}
