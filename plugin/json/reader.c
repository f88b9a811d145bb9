/* SPDX-License-Identifier: MIT */
#include "reader.h"

#include <json.h>

#include "objects.h"
#include "text/number.h"
#include "wrapper.h"

#define MAX_DEPTH 32
/* The filter for a single list of values. */
#define BARE_LIST ".[]"

typedef struct {
  CsvSyntax parent;
  JsonObjects objects;
  json_tokener *tokener;
  GString *path;
  guint64 rows;
  gchar *filter; /* for jq, if the first row holds a table */
} Json;

/* json-c keeps a fraction's own digits, but holds a whole number to 64 bits. */
static TextSlice
spell (json_object *value, gchar room[TEXT_NUMBER_ROOM])
{
  gint64 whole;
  gchar *end = room;

  if (!json_object_is_type (value, json_type_int))
    return text_slice (value ? json_object_get_string (value) : "");
  whole = json_object_get_int64 (value);
  if (whole == G_MININT64 || json_object_get_uint64 (value) == G_MAXUINT64)
    return text_slice ("a whole number beyond 64 bits");
  if (whole < 0)
    *end++ = '-';
  end = text_number_print_whole (
      end, whole < 0 ? (guint64) -whole : json_object_get_uint64 (value), 1);
  return (TextSlice){room, end};
}

static void flatten (Json *json, json_object *value, CsvCells *cells);

/* A path that is too long for a name need not grow further. */
static void /* NOLINTNEXTLINE(misc-no-recursion): to MAX_DEPTH */
flatten_member (
    Json *json, const gchar *name, json_object *value, CsvCells *cells)
{
  const gsize length = json->path->len;

  if (length <= CSV_MAX_NAME_BYTES)
    g_string_append (g_string_append (json->path, length ? "." : ""), name);
  flatten (json, value, cells);
  g_string_truncate (json->path, length);
}

static void /* NOLINTNEXTLINE(misc-no-recursion) */
flatten (Json *json, json_object *value, CsvCells *cells)
{
  gchar room[TEXT_NUMBER_ROOM];
  json_object_iter member;

  if (json_object_is_type (value, json_type_object)) {
    json_object_object_foreachC (value, member)
        flatten_member (json, member.key, member.val, cells);
  } else if (json_object_is_type (value, json_type_array)) {
    for (gsize i = 0; i < json_object_array_length (value); i++) {
      *text_number_print_whole (room, i, 1) = 0;
      flatten_member (json, room, json_object_array_get_idx (value, i), cells);
    }
  } else {
    csv_cells_add (cells,
        (CsvNamedCell){text_slice (json->path->str), 0, spell (value, room)});
  }
}

static gboolean
refuse_wrapper (const gchar *why, const gchar *filter, natspline_notice *error)
{
  if (g_strcmp0 (filter, BARE_LIST) == 0)
    return TEXT_FAIL (error,
        "The input is one list of values, with no times. If they are evenly "
        "spaced, set {input-rate}, and take them out: jq -c '%s' FILE",
        filter);
  return TEXT_FAIL (error,
      "%s. If the rows are inside it, take them out: jq -c '%s' FILE", why,
      filter ? filter : ".NAME[]");
}

static gboolean
reject (const TextLine *row, enum json_tokener_error cause, CsvCells *cells,
    natspline_notice *error)
{
  g_autofree gchar *fault = NULL;

  if (cause == json_tokener_error_depth) {
    return SPLINE_FAIL (error, SPLINE_FACTS ("limit", .count = MAX_DEPTH),
        "Line %" G_GUINT64_FORMAT " starts JSON that is nested deeper than the "
        "limit of {.count}.",
        row->number);
  }
  if (cause == json_tokener_success)
    return csv_cells_reject (
        cells, row, "has text that is no JSON object", error);
  if (cause == json_tokener_continue)
    return csv_cells_reject (
        cells, row, "starts an object that is cut off", error);
  fault = g_strdup_printf ("starts an object that is not JSON (%s)",
      json_tokener_error_desc (cause));
  return csv_cells_reject (cells, row, fault, error);
}

static gboolean
read_row (
    Json *json, const TextLine *row, CsvCells *cells, natspline_notice *error)
{
  const gsize size = text_slice_size (row->text);
  json_object *value;
  gboolean whole;

  if (*row->text.start != '{' &&
      !(*row->text.start == '[' &&
          (json->objects.in_array || json->objects.is_list)))
    return reject (row, json_tokener_success, cells, error);
  json_tokener_reset (json->tokener);
  value = json_tokener_parse_ex (json->tokener, row->text.start, (gint) size);
  whole = value && json_tokener_get_parse_end (json->tokener) == size;
  if (whole && !json->rows)
    json->filter = json->objects.is_list ? g_strdup (BARE_LIST)
                                         : json_wrapper_find_filter (value);
  if (whole)
    flatten (json, value, cells);
  json_object_put (value);
  if (!whole)
    return reject (row, json_tokener_get_error (json->tokener), cells, error);
  json->rows++;
  return csv_cells_end_row (cells, row, error) ||
      (json->rows == 1 && json->filter &&
          refuse_wrapper ("The first object has more names than can be read",
              json->filter, error));
}

static gboolean
read_rows (CsvSyntax *syntax, TextLines *lines, gboolean last, gint64 arrival,
    CsvCells *cells, natspline_notice *error)
{
  Json *json = (Json *) syntax;
  TextLine row = {.arrival = arrival};
  g_autofree gchar *why = NULL;
  TextLinesResult result;

  while ((result = json_objects_next (&json->objects, lines, last, &row)) ==
      TEXT_LINES_FOUND) {
    if (!read_row (json, &row, cells, error))
      return FALSE;
  }
  if (result == TEXT_LINES_TOO_LONG) {
    why = g_strdup_printf ("The object on line %" G_GUINT64_FORMAT
                           " is longer than the limit of 1 MiB",
        row.number);
    return refuse_wrapper (
        why, json->objects.is_list && !json->rows ? BARE_LIST : NULL, error);
  }
  if (last && json->rows == 1 && json->filter && csv_cells_are_held (cells)) {
    csv_cells_drop (cells);
    return refuse_wrapper ("The input is a single object", json->filter, error);
  }
  return TRUE;
}

static void
free_json (CsvSyntax *syntax)
{
  Json *json = (Json *) syntax;

  json_tokener_free (json->tokener);
  g_string_free (json->path, TRUE);
  g_free (json->filter);
  g_free (json);
}

TextReader *
json_reader_new (const CsvSettings *settings, gboolean live,
    const TextOutput *output, natspline_notice *error)
{
  /* json-c counts the innermost value as a level. */
  const Json json = {{read_rows, free_json},
      .tokener = json_tokener_new_ex (MAX_DEPTH + 1),
      .path = g_string_new (NULL)};
  CsvSettings with_points = *settings;

  with_points.decimal = (gchar *) "point";
  return csv_reader_new_for (
      g_memdup2 (&json, sizeof json), &with_points, live, output, error);
}
