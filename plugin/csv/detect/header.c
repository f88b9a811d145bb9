/* SPDX-License-Identifier: MIT */
#include "header.h"

#include "csv/layout/fields.h"
#include "text/names.h"

/* Names, and under them rows of units, types or dashes. */
#define MAX_HEADER_ROWS 4

typedef struct {
  guint line;
  GPtrArray *names;
} Candidate;

static const gchar *
string_at (const GPtrArray *strings, guint i)
{
  return strings && i < strings->len ? strings->pdata[i] : "";
}

static GPtrArray *
names_of (const CsvTableRow *row)
{
  GPtrArray *names = g_ptr_array_new_full (row->count, g_free);

  for (guint i = 0; i < row->count; i++)
    g_ptr_array_add (names, csv_field_to_name (row->cells[i]));
  return names;
}

static gboolean
names_time (TextSlice cell)
{
  g_autofree gchar *name = csv_field_to_name (cell);

  return text_name_kind (name) >= TEXT_NAME_MAYBE_TIME;
}

/* Words where the rows have numbers. Numbers can be names too, such as
 * wavelengths, but only beside a name for time. */
static gboolean
could_be_header (const CsvTable *table, const CsvTableRow *row)
{
  guint words = 0, numbers = 0;

  if (row->count < table->needed ||
      (table->separator == ' ' && row->count != table->width))
    return FALSE;
  for (guint i = 0; i < MIN (row->count, table->width); i++) {
    if (table->kinds[i] == CSV_KIND_TEXT)
      continue;
    words += row->kinds[i] == CSV_KIND_TEXT;
    numbers += csv_kind_is_data (row->kinds[i]);
  }
  return words > 0 &&
      (numbers == 0 ||
          (csv_kind_is_data (table->kinds[0]) &&
              row->kinds[0] == CSV_KIND_TEXT && names_time (row->cells[0]) &&
              csv_table_row_data (row) + words >= table->needed));
}

/* Between spaces, one name may stand over a date and its time of day, or over
 * a GPS week and its seconds. */
static GPtrArray *
names_over_split_stamp (const CsvTable *table, TextSlice line)
{
  g_autoptr (CsvTableRow) row = csv_table_row_new (line, ' ', table->options);
  GPtrArray *names;

  if (table->separator != ' ' || row->count < 2 ||
      row->count + 1 != table->width || csv_table_row_data (row) > 0 ||
      !names_time (row->cells[0]) ||
      !((table->kinds[0] == CSV_KIND_STAMP &&
            table->kinds[1] == CSV_KIND_STAMP) ||
          text_slice_is_one_of (row->cells[0], "GPST")))
    return NULL;
  names = names_of (row);
  g_ptr_array_insert (names, 1, g_strdup (""));
  return names;
}

/* Most comments are prose, so the count must be exact. */
static GPtrArray *
names_in_comment (const CsvTable *table, TextSlice line, TextSlice comment)
{
  const struct {
    TextSlice text;
    gchar separator;
  } tries[] = {
      /* The mark may itself be the name of a column of row numbers. */
      {text_slice_peek (comment) == table->separator && table->separator != ' '
              ? line
              : comment,
          table->separator},
      {text_slice_trim (comment), table->separator},
      {comment, ' '},
      {comment, ','},
  };

  for (gsize i = 0; i < G_N_ELEMENTS (tries); i++) {
    g_autoptr (CsvTableRow) row =
        csv_table_row_new (tries[i].text, tries[i].separator, table->options);

    if (row->count <= table->width && could_be_header (table, row) &&
        (tries[i].separator == table->separator || names_time (row->cells[0])))
      return names_of (row);
  }
  return names_over_split_stamp (table, comment);
}

static GPtrArray *
names_in_line (const CsvTable *table, guint index, gboolean in_comments)
{
  TextSlice line = table->lines[index].text, comment;
  g_autoptr (CsvTableRow) row = NULL;

  if (text_line_is_comment (line, &comment) != in_comments)
    return NULL;
  if (in_comments)
    return names_in_comment (table, line, comment);
  row = csv_table_row_new (line, table->separator, table->options);
  return could_be_header (table, row) ? names_of (row)
                                      : names_over_split_stamp (table, line);
}

static gboolean
is_row_of_units (const GPtrArray *cells, const GPtrArray *above)
{
  guint units = 0, widths = 0; /* such as "5s" and "14n" */

  for (guint i = 0; i < cells->len; i++) {
    const TextNameKind name = text_name_kind (string_at (above, i));
    gboolean is_unit = text_name_is_unit (cells->pdata[i]);

    if ((is_unit && name == TEXT_NAME_TIME) ||
        (text_unit_from_word (text_slice (cells->pdata[i])) &&
            name == TEXT_NAME_MAYBE_TIME))
      return TRUE;
    if (!is_unit && text_name_kind (cells->pdata[i]) == TEXT_NAME_TIME)
      return FALSE;
    units += is_unit;
    widths += g_ascii_isdigit (*string_at (cells, i));
  }
  return 2 * units >= cells->len || widths == cells->len;
}

static gboolean
is_mostly_empty (const GPtrArray *cells)
{
  guint empty = 0;

  for (guint i = 0; i < cells->len; i++)
    empty += *string_at (cells, i) == 0;
  return 2 * empty >= cells->len;
}

/* Takes the lowest of the lines above @end that is not a row of units.
 * Returns the index of the line after the header, or 0. */
static guint
find_names (
    CsvHeader *header, const CsvTable *table, guint end, gboolean in_comments)
{
  Candidate found[MAX_HEADER_ROWS];
  guint count = 0, chosen = 0;

  for (guint i = end; i-- > 0 && count < MAX_HEADER_ROWS;) {
    found[count] = (Candidate){i, names_in_line (table, i, in_comments)};
    count += found[count].names != NULL;
  }
  if (count == 0)
    return 0;

  while (chosen + 1 < count &&
      found[chosen + 1].line + 1 == found[chosen].line &&
      is_row_of_units (found[chosen].names, found[chosen + 1].names))
    chosen++;
  /* That was a title, padded with separators. */
  if (chosen > 0 && is_mostly_empty (found[chosen].names))
    chosen--;

  header->line = &table->lines[found[chosen].line];
  header->names = g_ptr_array_ref (found[chosen].names);
  if (chosen > 0)
    header->units = g_ptr_array_ref (found[chosen - 1].names);
  for (guint i = 0; i < count; i++)
    g_ptr_array_unref (found[i].names);
  return found[0].line + 1;
}

/* The cells of the line above the header, or NULL if there are too few. */
static GPtrArray *
names_above (const CsvHeader *header, const CsvTable *table)
{
  g_autoptr (CsvTableRow) row = NULL;

  if (header->line == table->lines)
    return NULL;
  row = csv_table_row_new (
      header->line[-1].text, table->separator, table->options);
  return row->count > 1 && row->count <= header->names->len &&
          (table->separator != ' ' || row->count == table->width)
      ? names_of (row)
      : NULL;
}

/* Those of @names that come more than once. */
static GHashTable *
find_repeats (const GPtrArray *names)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);
  GHashTable *repeats = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < names->len; i++) {
    if (*string_at (names, i) && !g_hash_table_add (seen, names->pdata[i]))
      g_hash_table_add (repeats, names->pdata[i]);
  }
  return repeats;
}

static guint
count_repeats (const GPtrArray *names)
{
  g_autoptr (GHashTable) repeats = find_repeats (names);
  guint count = 0;

  for (guint i = 0; i < names->len; i++)
    count += g_hash_table_contains (repeats, names->pdata[i]);
  return count;
}

/* Oscilloscopes number their channels, in a row that passes for no header. */
static gboolean
are_units_under (const GPtrArray *cells, const GPtrArray *above)
{
  for (guint i = 0; i < cells->len; i++) {
    if (!text_name_is_unit (cells->pdata[i]) || !*string_at (above, i))
      return FALSE;
  }
  return count_repeats (cells) > count_repeats (above) ||
      text_name_is (string_at (above, 0), "x|xaxis");
}

/* "x,y,x,y" under "nose,,tail," becomes "nose.x" and so on. NULL if time is
 * among the repeats, which makes them tables side by side. */
static GPtrArray *
names_in_groups (const GPtrArray *names, const GPtrArray *groups)
{
  g_autoptr (GHashTable) repeats = find_repeats (names);
  g_autoptr (GPtrArray) joined = g_ptr_array_new_with_free_func (g_free);
  const gchar *group = "";

  for (guint i = 0; i < names->len; i++) {
    const gchar *name = names->pdata[i];
    const gboolean is_repeat = g_hash_table_contains (repeats, name);

    if (is_repeat && (i == 0 || text_name_kind (name) == TEXT_NAME_TIME))
      return NULL;
    if (*string_at (groups, i))
      group = string_at (groups, i);
    g_ptr_array_add (joined,
        is_repeat && *group ? g_strjoin (".", group, name, NULL)
                            : g_strdup (name));
  }
  return count_repeats (joined) < count_repeats (names)
      ? g_steal_pointer (&joined)
      : NULL;
}

static void
consult_line_above (CsvHeader *header, const CsvTable *table)
{
  g_autoptr (GPtrArray) above = names_above (header, table);
  GPtrArray *joined;

  if (above && !header->units && are_units_under (header->names, above)) {
    header->units = header->names;
    header->names = g_steal_pointer (&above);
    header->line--;
  } else if (above && (joined = names_in_groups (header->names, above))) {
    header->short_names = header->names;
    header->names = joined;
  }
}

/* What the cells say overrules the header. */
static void
add_units_of_cells (CsvHeader *header, const CsvTable *table)
{
  GPtrArray *units = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < table->width; i++) {
    const TextSlice unit = text_slice (csv_table_unit (table, i));

    g_ptr_array_add (units,
        *unit.start ? text_slice_to_utf8 (unit)
                    : g_strdup (csv_header_unit (header, i)));
  }
  g_clear_pointer (&header->units, g_ptr_array_unref);
  header->units = units;
}

/* Under a header, any number or leading digit may be what is left of a row. */
static gboolean
is_remnant (const CsvHeader *header, const CsvTableRow *row)
{
  return (text_slice_digits (row->cells[0]) > 0 &&
             (header->line || row->count > 1)) ||
      (header->line && csv_table_row_data (row) > 0);
}

/* A row that may be damaged data, and so must not be passed over in silence. */
static gboolean
is_data_like (const CsvTable *table, const CsvTableRow *row)
{
  return csv_kind_is_data (row->kinds[0]) ||
      csv_table_row_data (row) > row->of_kind[CSV_KIND_TEXT] ||
      (row->count == table->width && csv_table_row_data (row) > 0 &&
          table->kinds[0] != CSV_KIND_NUMBER &&
          row->kinds[0] == table->kinds[0]);
}

void
csv_header_init (CsvHeader *header, const CsvTable *table)
{
  const CsvTableRow *first = table->body->len ? table->body->pdata[0] : NULL;
  const guint end = first ? first->line : table->line_count;
  guint after;

  *header = (CsvHeader){.start = end};
  if (table->options->names_first) {
    g_autoptr (CsvTableRow) row =
        csv_table_row_new (table->lines->text, ',', table->options);

    *header =
        (CsvHeader){.line = table->lines, .names = names_of (row), .start = 1};
    return;
  }
  after = find_names (header, table, end, FALSE);
  if (!header->line)
    after = find_names (header, table, end, TRUE);
  if (header->line)
    consult_line_above (header, table);
  add_units_of_cells (header, table);

  for (guint i = 0; i < table->rows->len; i++) {
    const CsvTableRow *row = table->rows->pdata[i];

    if (row->line >= header->start)
      break;
    if (row->line >= after &&
        (is_data_like (table, row) || is_remnant (header, row)))
      header->start = row->line;
    else if (!header->line && row->count > 1 && csv_table_row_data (row) == 0)
      header->too_short = &table->lines[row->line];
    else if (header->line && &table->lines[row->line] < header->line)
      header->rows_above += is_data_like (table, row);
  }
}

void
csv_header_clear (CsvHeader *header)
{
  g_clear_pointer (&header->names, g_ptr_array_unref);
  g_clear_pointer (&header->short_names, g_ptr_array_unref);
  g_clear_pointer (&header->units, g_ptr_array_unref);
}

const gchar *
csv_header_name (const CsvHeader *header, guint column)
{
  return string_at (header->names, column);
}

const gchar *
csv_header_unit (const CsvHeader *header, guint column)
{
  return string_at (header->units, column);
}

gchar *
csv_header_label (const CsvHeader *header, guint column)
{
  return g_strjoin (" ", csv_header_name (header, column),
      csv_header_unit (header, column), NULL);
}

/* The second try minds neither case nor a unit in brackets. */
static gboolean
is_called (const gchar *name, const gchar *wanted, gboolean exactly)
{
  gsize size = strlen (wanted);

  if (exactly)
    return g_str_equal (name, wanted);
  return g_ascii_strncasecmp (name, wanted, size) == 0 &&
      strchr ("([", name[size + strspn (name + size, " ")]);
}

gboolean
csv_header_find (const CsvHeader *header, guint width, const gchar *property,
    const gchar *wanted, guint *column, natspline_notice *error)
{
  g_autofree gchar *names = NULL;
  guint64 index;

  if (g_ascii_string_to_unsigned (wanted, 10, 0, width - 1, &index, NULL)) {
    *column = index;
    return TRUE;
  }
  for (gint exactly = TRUE; exactly >= FALSE; exactly--) {
    for (*column = 0; *column < width; ++*column) {
      if (is_called (csv_header_name (header, *column), wanted, exactly) ||
          (header->short_names &&
              is_called (
                  string_at (header->short_names, *column), wanted, exactly)))
        return TRUE;
    }
  }
  if (!header->line)
    return SPLINE_BAD_OPTION (error,
        "{%s}=%s names no column: there is no header, and the indices run from "
        "0 to %u.",
        property, wanted, width - 1);
  names = text_slice_excerpt (header->line->text);
  return SPLINE_BAD_OPTION (error,
      "{%s}=%s names none of the %u columns in the header on line "
      "%" G_GUINT64_FORMAT " (%s).",
      property, wanted, width, header->line->number, names);
}
