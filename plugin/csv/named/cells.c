/* SPDX-License-Identifier: MIT */
#include "cells.h"

#include "csv/detect/header.h"
#include "csv/layout/fields.h"
#include "text/held.h"

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define MAX_HELD_BYTES 256 /* so that short inputs have late names */
#else
#define MAX_HELD_BYTES (16 * 1024 * 1024)
#endif
/* Further bad rows and late names are only counted. */
#define MAX_REPORTS 10

typedef struct {
  guint64 row;      /* the last that had it, from 1; 0 if none has */
  guint repeats;    /* of its name in that row */
  gsize start, end; /* of its cell in that row's `values` */
  gsize context;    /* of its name */
} Column;

struct CsvCells {
  const CsvOptions *options;
  const TextOutput *output;
  CsvLineFunc *emit;
  gpointer user_data;

  GPtrArray *names;
  GHashTable *places; /* of each name, counted from 1 */
  GArray *columns;
  gboolean settled;
  TextHeld held;
  GArray *held_widths;
  guint64 rows, newest_name_row;

  /* Of the row under way */
  GString *name, *values, *line;
  const gchar *beyond; /* the limit that it breaks */
  gboolean after_loss;

  GPtrArray *late_names; /* the first few */
  guint late_names_told;
  guint64 late_values, skipped;
};

CsvCells *
csv_cells_new (const CsvOptions *options, const TextOutput *output,
    CsvLineFunc *emit, gpointer user_data)
{
  CsvCells cells = {options, output, emit, user_data,
      .names = g_ptr_array_new_with_free_func (g_free),
      .places = g_hash_table_new (g_str_hash, g_str_equal),
      .columns = g_array_new (FALSE, TRUE, sizeof (Column)),
      .held_widths = g_array_new (FALSE, FALSE, sizeof (guint)),
      .name = g_string_new (NULL), .values = g_string_new (NULL),
      .line = g_string_new (NULL),
      .late_names = g_ptr_array_new_with_free_func (g_free)};

  text_held_init (&cells.held);
  return g_memdup2 (&cells, sizeof cells);
}

void
csv_cells_free (CsvCells *cells)
{
  g_hash_table_unref (cells->places);
  g_ptr_array_unref (cells->names);
  g_array_unref (cells->columns);
  text_held_clear (&cells->held);
  g_array_unref (cells->held_widths);
  g_string_free (cells->name, TRUE);
  g_string_free (cells->values, TRUE);
  g_string_free (cells->line, TRUE);
  g_ptr_array_unref (cells->late_names);
  g_free (cells);
}

static Column *
column_at (const CsvCells *cells, guint index)
{
  return &g_array_index (cells->columns, Column, index);
}

static Column *
add_column (CsvCells *cells, const gchar *name)
{
  gchar *copy = g_strdup (name);

  g_ptr_array_add (cells->names, copy);
  g_hash_table_insert (
      cells->places, copy, GUINT_TO_POINTER (cells->names->len));
  g_array_set_size (cells->columns, cells->names->len);
  cells->newest_name_row = cells->rows + 1;
  return column_at (cells, cells->names->len - 1);
}

static guint
place_of (const CsvCells *cells, const gchar *name)
{
  return GPOINTER_TO_UINT (g_hash_table_lookup (cells->places, name));
}

/* A column that was listed before it showed goes to the first name that is
 * shown as that one. */
static Column *
claim_listed (CsvCells *cells, const gchar *name, gsize context)
{
  const guint place = place_of (cells, name + context);
  gpointer *key;

  if (!place || column_at (cells, place - 1)->row)
    return NULL;
  key = &cells->names->pdata[place - 1];
  g_hash_table_remove (cells->places, *key);
  g_free (*key);
  *key = g_strdup (name);
  g_hash_table_insert (cells->places, *key, GUINT_TO_POINTER (place));
  return column_at (cells, place - 1);
}

/* NULL if there is none, and none can be added. */
static Column *
find_column (CsvCells *cells, const GString *name, gsize context)
{
  const guint place = place_of (cells, name->str);

  if (place)
    return column_at (cells, place - 1);
  if (name->len > CSV_MAX_NAME_BYTES)
    cells->beyond = "has a name longer than the limit of " G_STRINGIFY (
        CSV_MAX_NAME_BYTES) " bytes";
  else if (cells->settled)
    return claim_listed (cells, name->str, context);
  else if (cells->names->len < CSV_MAX_NAMES)
    return add_column (cells, name->str);
  else
    cells->beyond =
        "takes the names past the limit of " G_STRINGIFY (CSV_MAX_NAMES);
  return NULL;
}

/* Where the user has listed the columns, no other is missed. */
static void
count_late (CsvCells *cells, const gchar *name)
{
  if (cells->options->columns)
    return;
  cells->late_values++;
  if (cells->late_names->len < MAX_REPORTS &&
      !g_ptr_array_find_with_equal_func (
          cells->late_names, name, g_str_equal, NULL))
    g_ptr_array_add (cells->late_names, g_strdup (name));
}

static void
append_on_one_line (GString *to, TextSlice text, gboolean in_quotes)
{
  for (const gchar *p = text.start; p < text.end; p++) {
    if (in_quotes && *p == '"')
      g_string_append_c (to, '"');
    g_string_append_c (to, (guchar) *p < ' ' ? ' ' : *p);
  }
}

/* In quotes, unless it can pass for nothing but one cell. */
static void
append_value (GString *to, TextSlice value)
{
  const gchar *p = value.start;

  while (p < value.end && (g_ascii_isalnum (*p) || *p == '.' || *p == '-'))
    p++;
  if (p == value.end) {
    g_string_append_len (to, value.start, value.end - value.start);
    return;
  }
  g_string_append_c (to, '"');
  append_on_one_line (to, value, TRUE);
  g_string_append_c (to, '"');
}

void
csv_cells_add (CsvCells *cells, CsvNamedCell cell)
{
  Column *column;

  if (cells->beyond)
    return;
  append_on_one_line (g_string_truncate (cells->name, 0), cell.name, FALSE);
  while ((column = find_column (cells, cells->name, cell.context)) &&
      column->row == cells->rows + 1)
    g_string_append_printf (cells->name, ".%u", ++column->repeats);

  if (column) {
    *column = (Column){
        cells->rows + 1, .start = cells->values->len, .context = cell.context};
    append_value (cells->values, cell.value);
    column->end = cells->values->len;
  } else if (cell.value.start < cell.value.end) {
    count_late (cells, cells->name->str);
  }
}

static TextLine
line_like (const TextLine *source, const GString *text)
{
  TextLine line = *source;

  line.text = (TextSlice){text->str, text->str + text->len};
  return line;
}

static const gchar *
short_name (const CsvCells *cells, guint index)
{
  return (gchar *) cells->names->pdata[index] +
      column_at (cells, index)->context;
}

/* Each without its context, unless another would then be the same. */
static GPtrArray *
names_to_show (const CsvCells *cells)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GHashTable) shared = g_hash_table_new (g_str_hash, g_str_equal);
  GPtrArray *shown = g_ptr_array_new ();

  for (guint i = 0; i < cells->names->len; i++) {
    if (!g_hash_table_add (seen, (gpointer) short_name (cells, i)))
      g_hash_table_add (shared, (gpointer) short_name (cells, i));
  }
  for (guint i = 0; i < cells->names->len; i++)
    g_ptr_array_add (shown,
        g_hash_table_contains (shared, short_name (cells, i))
            ? cells->names->pdata[i]
            : (gpointer) short_name (cells, i));
  return shown;
}

static gboolean
emit_header (CsvCells *cells, const GPtrArray *names, natspline_notice *error)
{
  const TextLine *first = text_held_lines (&cells->held);
  GString *text = g_string_truncate (cells->line, 0);
  TextLine header;

  for (guint i = 0; i < names->len; i++) {
    if (i)
      g_string_append_c (text, ',');
    csv_field_append_name (text, names->pdata[i], ',');
  }
  header = line_like (&(TextLine){.number = first->number}, text);
  return cells->emit (cells->user_data, &header, error);
}

static gboolean
emit_held_row (CsvCells *cells, guint index, natspline_notice *error)
{
  const TextLine *held = &text_held_lines (&cells->held)[index];
  GString *text = g_string_assign (cells->line, held->text.start);
  TextLine line;

  for (guint i = g_array_index (cells->held_widths, guint, index);
       i < cells->names->len; i++)
    g_string_append_c (text, ',');
  line = line_like (held, text);
  return cells->emit (cells->user_data, &line, error);
}

/* What the user has listed may be yet to show. */
static void
add_listed_columns (CsvCells *cells, GPtrArray *shown)
{
  const CsvHeader header = {.names = shown};
  guint found;

  for (gchar **name = cells->options->columns; name && *name; name++) {
    if (csv_header_find (&header, shown->len, "columns", *name, &found, NULL))
      continue;
    if (place_of (cells, *name)) {
      shown->pdata[place_of (cells, *name) - 1] = *name;
    } else {
      add_column (cells, *name);
      g_ptr_array_add (shown, *name);
    }
  }
}

void
csv_cells_drop (CsvCells *cells)
{
  text_held_clear (&cells->held);
  text_held_init (&cells->held);
  g_array_set_size (cells->held_widths, 0);
}

gboolean
csv_cells_release (CsvCells *cells, gboolean last, natspline_notice *error)
{
  g_autoptr (GPtrArray) shown = NULL;
  gboolean ok;

  if (!csv_cells_are_held (cells))
    return TRUE;
  shown = names_to_show (cells);
  if (!last)
    add_listed_columns (cells, shown);
  cells->settled = TRUE;
  ok = emit_header (cells, shown, error);
  for (guint i = 0; ok && i < cells->held.lines->len; i++)
    ok = emit_held_row (cells, i, error);
  csv_cells_drop (cells);
  return ok;
}

static void
tell_of_late_names (CsvCells *cells, const TextLine *source)
{
  while (cells->late_names_told < cells->late_names->len) {
    g_autofree gchar *name = text_slice_excerpt (
        text_slice (cells->late_names->pdata[cells->late_names_told++]));

    TEXT_WARN (cells->output, SPLINE_FACTS ("left-out"),
        "The name \"%s\" first shows on line %" G_GUINT64_FORMAT ", after the "
        "channels were chosen, and is left out. To read it, list it with the "
        "others in {columns}.",
        name, source->number);
  }
}

static void
join_cells (CsvCells *cells)
{
  GString *text = g_string_truncate (cells->line, 0);

  for (guint i = 0; i < cells->columns->len; i++) {
    const Column *column = column_at (cells, i);

    if (i)
      g_string_append_c (text, ',');
    if (column->row == cells->rows)
      g_string_append_len (text, cells->values->str + column->start,
          (gssize) (column->end - column->start));
  }
  g_string_truncate (cells->values, 0);
}

gboolean
csv_cells_end_row (
    CsvCells *cells, const TextLine *source, natspline_notice *error)
{
  TextLine line;

  if (cells->beyond) {
    return SPLINE_FAIL (error, SPLINE_FACTS ("limit"),
        "Line %" G_GUINT64_FORMAT " %s.", source->number, cells->beyond);
  }
  if (!cells->names->len)
    return TRUE;
  cells->rows++;
  tell_of_late_names (cells, source);
  join_cells (cells);
  line = line_like (source, cells->line);
  line.after_loss |= cells->after_loss;
  cells->after_loss = FALSE;
  if (cells->settled)
    return cells->emit (cells->user_data, &line, error);

  text_held_add (&cells->held, &line);
  g_array_append_val (cells->held_widths, cells->columns->len);
  return cells->held.bytes < (gsize) MAX_HELD_BYTES ||
      csv_cells_release (cells, FALSE, error);
}

gboolean
csv_cells_reject (CsvCells *cells, const TextLine *source, const gchar *fault,
    natspline_notice *error)
{
  const natspline_notice *facts =
      SPLINE_FACTS ("bad-row", .count = (gint64) source->number);

  if (cells->options->fail_on_error)
    return SPLINE_FAIL (error, facts, "Line {.count} %s.", fault);
  cells->after_loss |= source->after_loss;
  if (++cells->skipped <= MAX_REPORTS)
    TEXT_WARN (cells->output, facts, "Line {.count} %s. It is skipped%s.",
        fault,
        cells->skipped == MAX_REPORTS ? ", and further ones are only counted"
                                      : "");
  return TRUE;
}

gboolean
csv_cells_are_held (const CsvCells *cells)
{
  return cells->held_widths->len > 0;
}

gboolean
csv_cells_are_steady (const CsvCells *cells)
{
  return cells->rows >= 2 * cells->newest_name_row;
}

gboolean
csv_cells_finish (CsvCells *cells, natspline_notice *error)
{
  if (!csv_cells_release (cells, TRUE, error))
    return FALSE;
  if (cells->rows == 0 && cells->skipped > 0)
    return TEXT_FAIL (error, "No row could be read, of %" G_GUINT64_FORMAT ".",
        cells->skipped);
  if (cells->skipped > MAX_REPORTS)
    TEXT_WARN (cells->output,
        SPLINE_FACTS ("bad-rows", .count = (gint64) cells->skipped),
        "Skipped {.count} lines in all that could not be cut into cells.");
  if (cells->late_values)
    TEXT_WARN (cells->output,
        SPLINE_FACTS ("left-out", .count = (gint64) cells->late_values),
        "Left out {.count} values in all whose names showed late.");
  for (guint i = 0; i < cells->columns->len; i++) {
    if (!column_at (cells, i)->row)
      TEXT_WARN (cells->output, SPLINE_FACTS ("left-out"),
          "{columns} lists \"%s\", which no row has.",
          (gchar *) cells->names->pdata[i]);
  }
  return TRUE;
}

guint64
csv_cells_count_skipped (const CsvCells *cells)
{
  return cells->skipped;
}
