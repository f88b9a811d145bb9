/* SPDX-License-Identifier: MIT */
#include "detect.h"

#include "csv/layout/fields.h"
#include "notation.h"
#include "stamps.h"
#include "timecolumn.h"
#include "untimed.h"
#include "words.h"

/* Fewer rows than this may be a device's greeting, such as "Baud 9600". */
#define CONVINCING_ROWS 4
/* Rows that make a fixed number of decimals more than chance. */
#define HABIT_ROWS 20
/* And those that do so for a value's size. */
#define STEADY_ROWS 8

static CsvKind
kind_of (const CsvTable *table, guint column)
{
  return column < table->width ? table->kinds[column] : CSV_KIND_MISSING;
}

static gboolean
check_table (const CsvTable *table, const CsvHeader *header, gboolean hasty,
    natspline_notice *error)
{
  const CsvTableRow *first = table->body->len ? table->body->pdata[0] : NULL;
  gboolean convincing = first ? !hasty || table->body->len >= CONVINCING_ROWS ||
          (header->line && table->separator != ' ') ||
          first->of_kind[CSV_KIND_TEXT] == 0
                              : !hasty && header->line && table->needed == 0 &&
          table->rows->len < CONVINCING_ROWS && table->width > 1;

  if (table->width > CSV_MAX_COLUMNS)
    return TEXT_FAIL (error,
        "The rows have more than %u columns; the limit is %u channels.",
        CSV_MAX_COLUMNS, CSV_MAX_CHANNELS);
  if (!convincing)
    return TEXT_FAIL (error,
        "Lines 1 to %" G_GUINT64_FORMAT " hold no rows of numbers. If this is "
        "a table, set {separator}, {decimal} or {encoding}.",
        table->lines[table->line_count - 1].number);
  return TRUE;
}

static void
add_channel (CsvLayout *layout, guint column)
{
  layout->columns[column].role = CSV_ROLE_CHANNEL;
  layout->columns[column].channel = layout->channels++;
}

/* Whether @column has cells only in rows that have no time, such as a line of
 * settings above rows that name their cells. */
static gboolean
is_never_timed (const CsvLayout *layout, const CsvTable *table, guint column)
{
  gboolean has_cells = FALSE;

  if (!table->options->names_first || layout->time_column < 0)
    return FALSE;
  for (guint i = 0; i < table->rows->len; i++) {
    const CsvTableRow *row = table->rows->pdata[i];

    if (MAX (column, (guint) layout->time_column) >= row->count ||
        row->kinds[column] == CSV_KIND_MISSING)
      continue;
    if (row->kinds[layout->time_column] != CSV_KIND_MISSING)
      return FALSE;
    has_cells = TRUE;
  }
  return has_cells;
}

static gboolean
add_listed_channels (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error)
{
  for (gchar **wanted = table->options->columns; *wanted; wanted++) {
    guint i;

    if (!csv_header_find (header, layout->width, "columns", *wanted, &i, error))
      return FALSE;
    if (layout->columns[i].role != CSV_ROLE_NONE)
      return SPLINE_BAD_OPTION (error, "{columns} lists \"%s\", which %s.",
          *wanted,
          layout->columns[i].role == CSV_ROLE_CHANNEL ? "it listed before"
                                                      : "is the time column");
    layout->columns[i].boolean = kind_of (table, i) == CSV_KIND_MISSING ||
        csv_column_is_boolean (table, i);
    if (csv_column_holds_text (table, i) && !layout->columns[i].boolean)
      return SPLINE_BAD_OPTION (error,
          "{columns} lists \"%s\", which holds text. If that text stands for "
          "missing values, list it in {missing}.",
          *wanted);
    add_channel (layout, i);
  }
  return TRUE;
}

static gboolean
is_key_column (const CsvLayout *layout, guint column)
{
  for (guint i = 0; i < layout->n_key_columns; i++) {
    if (layout->key_columns[i] == column)
      return TRUE;
  }
  return FALSE;
}

static void
add_numeric_channels (
    CsvLayout *layout, const CsvTable *table, const CsvHeader *header)
{
  g_autoptr (GPtrArray) untimed = g_ptr_array_new ();
  g_autofree gchar *listed = NULL;

  for (guint i = 0; i < layout->width; i++) {
    CsvKind kind = kind_of (table, i);
    gboolean is_padding = kind == CSV_KIND_MISSING &&
        (header->line ? !*csv_header_name (header, i) : i + 1 == layout->width);

    if (layout->columns[i].role != CSV_ROLE_NONE)
      continue;
    if (csv_column_holds_text (table, i) || is_key_column (layout, i))
      g_ptr_array_add (layout->left_out, layout->columns[i].name);
    else if (is_never_timed (layout, table, i))
      g_ptr_array_add (untimed, layout->columns[i].name);
    else if (!is_padding)
      add_channel (layout, i);
  }
  listed = csv_layout_list_names (untimed);
  if (*listed)
    CSV_LAYOUT_WARN (layout, "left-out",
        "Left out the names that first show only in rows with no time: %s. To "
        "read them from later rows, list them with the others in {columns}.",
        listed);
}

static gboolean
find_key_columns (CsvLayout *layout, const CsvOptions *options,
    const CsvHeader *header, natspline_notice *error)
{
  for (gchar **wanted = options->key_columns; wanted && *wanted; wanted++) {
    guint i;

    if (layout->n_key_columns == CSV_MAX_KEY_COLUMNS)
      return SPLINE_BAD_OPTION (error,
          "{key-column} lists more columns than the limit of %u.",
          CSV_MAX_KEY_COLUMNS);
    if (!csv_header_find (
            header, layout->width, "key-column", *wanted, &i, error))
      return FALSE;
    if (layout->columns[i].role == CSV_ROLE_TIME)
      return SPLINE_BAD_OPTION (error,
          "{key-column} lists \"%s\", which is the time column. Set "
          "{time-column} to another.",
          *wanted);
    layout->key_columns[layout->n_key_columns++] = i;
  }
  return TRUE;
}

static gboolean
choose_channels (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error)
{
  g_autofree gchar *left_out = NULL;

  /* A record needs a channel, so there is one that no column fills. */
  if (table->options->columns && !table->options->columns[1] &&
      g_str_equal (table->options->columns[0], "none"))
    layout->channels = 1;
  else if (!table->options->columns)
    add_numeric_channels (layout, table, header);
  else if (!add_listed_channels (layout, table, header, error))
    return FALSE;

  left_out = csv_layout_list_names (layout->left_out);
  if (layout->channels > CSV_MAX_CHANNELS)
    return TEXT_FAIL (error,
        "There are %u columns of numbers; the limit is %u channels. Choose "
        "some with {columns}.",
        layout->channels, CSV_MAX_CHANNELS);
  if (layout->channels == 0 && *left_out)
    return TEXT_FAIL (error,
        "No column besides time holds plain numbers: %s hold text. Check "
        "{separator}, {decimal} and {missing}. A column of true/false, on/off "
        "or yes/no is read if {columns} names it.",
        left_out);
  if (layout->channels == 0)
    return csv_untimed_refuse (table, header, TRUE, error);
  return TRUE;
}

static void
name_channels (CsvLayout *layout, const CsvHeader *header)
{
  layout->channel_names = g_new0 (const gchar *, layout->channels + 1);
  layout->channel_names[0] = "none";
  for (guint i = 0; i < layout->width; i++) {
    CsvColumn *column = &layout->columns[i];

    if (column->role != CSV_ROLE_CHANNEL)
      continue;
    if (!*csv_header_name (header, i)) {
      g_free (column->name);
      column->name = g_strdup_printf ("ch%u", column->channel);
    }
    layout->channel_names[column->channel] = column->name;
  }
}

/* By its name if that is printable and finds it, or else by its index. */
static void
append_column (GString *list, const CsvHeader *header, guint width, guint index)
{
  const gchar *name = csv_header_name (header, index);
  natspline_notice ignored;
  guint found;
  gboolean by_name = *name &&
      csv_header_find (header, width, "columns", name, &found, &ignored) &&
      found == index;

  for (const gchar *c = name; *c; c = g_utf8_next_char (c))
    by_name &= g_unichar_isprint (g_utf8_get_char (c));
  if (list->len)
    g_string_append_c (list, ',');
  if (by_name)
    csv_field_append_name (list, name, ',');
  else
    g_string_append_printf (list, "%u", index);
}

/* They come last, so that the channels keep their indices. */
static void
offer_booleans (
    CsvLayout *layout, const CsvTable *table, const CsvHeader *header)
{
  GString *list = g_string_new (NULL);

  for (guint i = 0; i < layout->width; i++) {
    if (layout->columns[i].role == CSV_ROLE_CHANNEL)
      append_column (list, header, layout->width, i);
  }
  for (guint i = 0; i < layout->width; i++) {
    if (layout->columns[i].role == CSV_ROLE_NONE &&
        csv_column_is_boolean (table, i)) {
      append_column (list, header, layout->width, i);
      g_ptr_array_add (
          layout->booleans, g_strdup (csv_header_name (header, i)));
    }
  }
  layout->columns_with_booleans =
      g_string_free (list, layout->booleans->len == 0);
}

static void
find_streaks (CsvLayout *layout)
{
  for (guint i = layout->width; i-- > 0;) {
    CsvColumn *column = &layout->columns[i];
    const CsvColumn *next = column + 1;

    if (column->role != CSV_ROLE_CHANNEL ||
        column->notation.decimal == layout->separator)
      continue;
    column->streak = 1;
    if (i + 1 < layout->width && next->channel == column->channel + 1 &&
        next->notation.decimal == column->notation.decimal)
      column->streak += next->streak;
  }
}

/* What gives away a row that has lost its start or its end. */
static void
learn_row_shape (CsvLayout *layout, const CsvTable *table)
{
  const guint rows = table->body->len;
  gboolean same_width = TRUE, same_decimals = rows > HABIT_ROWS;
  guint decimals = 0;

  /* The first and the last row are the ones that may be torn. */
  for (guint i = 1; i + 1 < rows; i++) {
    const CsvTableRow *row = table->body->pdata[i];
    guint these = csv_fields_last_decimals (
        table->lines[row->line].text, table->separator);

    same_width &= row->count >= table->width;
    same_decimals &= i == 1 || these == decimals;
    decimals = these;
  }
  layout->needed =
      same_width && kind_of (table, table->width - 1) == CSV_KIND_MISSING
      ? table->width
      : table->needed;
  if (same_decimals && table->needed == table->width)
    layout->last_decimals = decimals;
}

/* Whether the last column never halves or doubles, up to the last row. */
static gboolean
ends_steadily (const CsvLayout *layout, const CsvTable *table)
{
  const CsvColumn *column = &layout->columns[layout->width - 1];
  gdouble previous = 0, value;
  TextSlice cell;

  for (guint row = 0; row + 1 < table->body->len; row++, previous = value) {
    if (!csv_table_cell (table, row, layout->width - 1, &cell) ||
        !text_cell_to_number (cell, column->notation, &value) ||
        (row > 0 && !(value / previous > 0.5 && value / previous < 2)))
      return FALSE;
  }
  return column->role == CSV_ROLE_CHANNEL && table->body->len > STEADY_ROWS;
}

static void
check_header (CsvLayout *layout, const CsvTable *table, const CsvHeader *header)
{
  const TextLine *line = header->line;

  if (header->too_short)
    CSV_LAYOUT_WARN (layout, "guess",
        "Line %" G_GUINT64_FORMAT " is not taken for a header, since the rows "
        "have %u columns. If they should not, check {separator} and {decimal}.",
        header->too_short->number, table->width);
  /* One such row may well be a title, such as the date of the recording. */
  if (line && header->rows_above > 1)
    CSV_LAYOUT_WARN (layout, "left-out",
        "The %u rows of numbers above the header on line %" G_GUINT64_FORMAT
        " are left out. If they are a table of their own, split the input.",
        header->rows_above, line->number);
  if (line &&
      !g_utf8_validate_len (
          line->text.start, text_slice_size (line->text), NULL))
    CSV_LAYOUT_WARN (layout, "guess",
        "The header on line %" G_GUINT64_FORMAT " is not UTF-8, and is read "
        "as Windows-1252. If names look wrong, set {encoding}.",
        line->number);
}

static CsvLayout *
layout_new (const CsvTable *table, const CsvHeader *header)
{
  CsvLayout *layout = g_new0 (CsvLayout, 1);

  layout->separator = table->separator;
  layout->width = MAX (table->width, header->names ? header->names->len : 0);
  layout->columns = g_new0 (CsvColumn, layout->width);
  layout->left_out = g_ptr_array_new ();
  layout->booleans = g_ptr_array_new_with_free_func (g_free);
  layout->warnings = g_array_new (FALSE, FALSE, sizeof (natspline_notice));
  layout->time_column = -1;
  layout->stated_zone = g_strdup (table->options->zone);
  layout->header_line = header->line ? header->line->number : 0;
  layout->start = header->start;
  layout->rows_seen = table->body->len;

  for (guint i = 0; i < layout->width; i++) {
    const gchar *name = csv_header_name (header, i);

    layout->columns[i].name =
        *name ? g_strdup (name) : g_strdup_printf ("column %u", i);
    g_strlcpy (layout->columns[i].unit, csv_table_unit (table, i),
        TEXT_CELL_UNIT_ROOM);
    layout->columns[i].unproven = kind_of (table, i) == CSV_KIND_MISSING;
  }
  learn_row_shape (layout, table);
  check_header (layout, table, header);
  return layout;
}

static gboolean
fill_layout (CsvLayout *layout, const CsvTable *table, const CsvHeader *header,
    natspline_notice *error)
{
  csv_notation_detect (layout, table);
  if (!table->options->by_arrival &&
      (!csv_time_column_detect (layout, table, header, error) ||
          !csv_stamps_detect (layout, table, header, error)))
    return FALSE;
  if (!find_key_columns (layout, table->options, header, error) ||
      !choose_channels (layout, table, header, error) ||
      !csv_notation_check (layout, table, error))
    return FALSE;
  name_channels (layout, header);
  if (layout->left_out->len)
    offer_booleans (layout, table, header);
  find_streaks (layout);
  layout->last_is_steady = ends_steadily (layout, table);
  layout->spares_rows =
      layout->time_column >= 0 && !table->options->fail_on_error;
  return TRUE;
}

CsvLayout *
csv_detect (const TextLine *lines, guint count, const CsvOptions *options,
    gboolean hasty, natspline_notice *error)
{
  CsvLayout *layout = NULL;
  CsvHeader header;
  CsvTable table;

  csv_table_init (&table, lines, count, options);
  csv_header_init (&header, &table);
  if (check_table (&table, &header, hasty, error)) {
    layout = layout_new (&table, &header);
    if (!fill_layout (layout, &table, &header, error))
      g_clear_pointer (&layout, csv_layout_free);
  }
  csv_header_clear (&header);
  csv_table_clear (&table);
  return layout;
}
