/* SPDX-License-Identifier: MIT */
#include "protocols.h"

#include "text/number.h"

/* Of Unix seconds */
#define LEAST_UNIX_DIGITS 10
#define SECTION_SIGN "\xc2\xa7"

static void
add (CsvList *list, TextSlice name, TextSlice value)
{
  csv_list_add (list, (CsvNamedCell){name, 0, value});
}

static gboolean
is_whole (TextSlice text, gsize least_digits)
{
  return text_slice_size (text) >= least_digits &&
      text_slice_digits (text) == text_slice_size (text);
}

/* Up to one of @marks that is neither behind a backslash nor in quotes. */
static TextSlice
take_token (TextSlice *rest, const gchar *marks)
{
  const gchar *start = rest->start;
  gboolean quoted = FALSE;

  for (; rest->start < rest->end && (quoted || !strchr (marks, *rest->start));
       rest->start++) {
    quoted ^= *rest->start == '"';
    rest->start += *rest->start == '\\' && rest->start + 1 < rest->end;
  }
  return (TextSlice){start, rest->start};
}

/* Without the quotes of a string, or the "i" or "u" of a whole number. */
static TextSlice
field_value (TextSlice value)
{
  if (text_slice_size (value) < 2)
    return value;
  if (*value.start == '"' && value.end[-1] == '"')
    return (TextSlice){value.start + 1, value.end - 1};
  value.end -= strchr ("iu", value.end[-1]) && g_ascii_isdigit (value.end[-2]);
  return value;
}

static void
add_series (CsvList *list, TextSlice series)
{
  g_autoptr (GString) key = g_string_new (NULL);

  for (const gchar *p = series.start; p < series.end; p++) {
    if (*p != '\\')
      g_string_append_c (key, *p == ',' ? '.' : *p);
  }
  add (list, text_slice ("series"), text_slice (key->str));
}

/* "air,room=attic temp=20.5,hum=48i 1710505801000000000". The measurement and
 * its tags together say which source it is. */
static gboolean
split_influx (TextSlice line, CsvList *list)
{
  const TextSlice series = take_token (&line, " ");
  TextSlice tags = series, fields;

  if (!g_ascii_isalpha (text_slice_peek (series)) ||
      text_slice_has (take_token (&tags, ","), '=') ||
      !text_slice_skip (&line, " "))
    return FALSE;
  fields = take_token (&line, " ");
  if (!text_slice_skip (&line, " ") || !is_whole (line, LEAST_UNIX_DIGITS))
    return FALSE;

  add (list, text_slice ("time"), line);
  add_series (list, series);
  do {
    const TextSlice name = take_token (&fields, "=,");

    if (!text_slice_skip (&fields, "="))
      return FALSE;
    add (list, name, field_value (take_token (&fields, ",")));
  } while (text_slice_skip (&fields, ","));
  return TRUE;
}

/* ">temp:1710505801250:20.5", where the milliseconds are optional, and so are a
 * unit behind a section sign and flags behind a bar. */
static gboolean
split_teleplot (TextSlice line, CsvList *list)
{
  const gboolean has_mark = text_slice_skip (&line, ">");
  const TextSlice name = take_token (&line, ":=");
  TextSlice stamp, unit = text_slice ("");
  g_autoptr (GString) full = NULL;
  const gchar *start, *end;
  gdouble number;

  if (!g_ascii_isalpha (text_slice_peek (name)) ||
      !text_slice_skip (&line, ":"))
    return FALSE;
  stamp = (TextSlice){line.start, line.start + text_slice_digits (line)};
  if (stamp.end == line.end || *stamp.end != ':')
    stamp.end = stamp.start;
  else
    line.start = stamp.end + 1;
  if (!has_mark && text_slice_size (stamp) < LEAST_UNIX_DIGITS)
    return FALSE;

  start = line.start;
  if (!(line.start = end = text_number_parse (start, line.end, '.', &number)))
    return FALSE;
  if (text_slice_skip (&line, SECTION_SIGN))
    unit = take_token (&line, "|");
  /* With the flag "xy", the two numbers are a point. */
  if (text_slice_skip (&line, "|") ? !text_slice_is_one_of (line, "g|np|clr")
                                   : line.start < line.end)
    return FALSE;

  full = g_string_new_len (name.start, name.end - name.start);
  if (unit.start < unit.end)
    g_string_append_printf (
        full, " (%.*s)", (gint) text_slice_size (unit), unit.start);
  if (stamp.start < stamp.end)
    add (list, text_slice ("time (ms)"), stamp);
  add (list, text_slice (full->str), (TextSlice){start, end});
  return TRUE;
}

gboolean
csv_protocols_split (TextSlice line, CsvList *list)
{
  if (split_teleplot (line, list) || split_influx (line, list))
    return TRUE;
  csv_list_empty (list);
  return FALSE;
}
