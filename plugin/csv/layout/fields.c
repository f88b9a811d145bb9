/* SPDX-License-Identifier: MIT */
#include "fields.h"

static gboolean
is_space (gchar c)
{
  return c == ' ' || c == '\t';
}

static const gchar *
skip_spaces (const gchar *p, const gchar *end, gchar separator)
{
  while (p < end && is_space (*p) && (*p != separator || separator == ' '))
    p++;
  return p;
}

/* The quote that closes the cell which @p opens, or NULL. */
static const gchar *
find_closing_quote (const gchar *p, const gchar *end, gchar separator)
{
  while ((p = memchr (p + 1, '"', end - p - 1))) {
    const gchar *next = skip_spaces (p + 1, end, separator);

    if (next == end || (separator == ' ' ? next > p + 1 : *next == separator))
      return p;
    if (*++p != '"')
      break;
  }
  return NULL;
}

static const gchar *
find_space (const gchar *p, const gchar *end)
{
  while (p < end && !is_space (*p))
    p++;
  return p;
}

/* "Time (s)" and "1:30 PM" are one cell each, even between spaces. */
static const gchar *
find_end_of_words (const gchar *start, const gchar *end)
{
  TextSlice word = {start, find_space (start, end)};
  const gchar *after = skip_spaces (word.end, end, ' ');
  TextSlice next = {after, find_space (after, end)};
  gchar first = text_slice_peek (next);

  if (((first == '(' || first == '[') &&
          g_ascii_isalpha (text_slice_peek (word))) ||
      (text_slice_has (word, ':') && text_slice_is_one_of (next, "AM|PM")))
    return next.end;
  return word.end;
}

gboolean
csv_field_next (TextSlice *rest, gchar separator, TextSlice *cell)
{
  const gchar *end = rest->end;
  const gchar *p = skip_spaces (rest->start, end, separator);
  const gchar *closing =
      p < end && *p == '"' ? find_closing_quote (p, end, separator) : NULL;

  if (closing) {
    *cell = (TextSlice){p + 1, closing};
    p = closing + 1;
  } else {
    const gchar *stop = separator == ' ' ? find_end_of_words (p, end)
                                         : memchr (p, separator, end - p);

    *cell = (TextSlice){p, stop ? stop : end};
    p = cell->end;
  }
  *cell = text_slice_trim (*cell);

  p = skip_spaces (p, end, separator);
  rest->start = p + (p < end && separator != ' ');
  return p < end;
}

gboolean
csv_fields_are_empty (TextSlice rest, gchar separator)
{
  gboolean more;
  TextSlice cell;

  do {
    more = csv_field_next (&rest, separator, &cell);
  } while (more && cell.start == cell.end);
  return cell.start == cell.end;
}

/* Apostrophes in front count too, so that adding one can be undone. */
static gboolean
looks_like_formula (const gchar *name)
{
  name += strspn (name, "' \t\r\n");
  return *name && strchr ("=+-@", *name);
}

gchar *
csv_field_to_name (TextSlice cell)
{
  gchar *name = text_slice_to_utf8 (cell);
  const gchar *from = name + (*name == '\'' && looks_like_formula (name));
  gchar *to = name;

  for (; *from; from++) {
    *to++ = *from;
    from += from[0] == '"' && from[1] == '"';
  }
  *to = 0;
  return name;
}

void
csv_field_append_name (GString *line, const gchar *name, gchar separator)
{
  gboolean quoted = strpbrk (name, "\",;\t|\r\n") || strchr (name, separator) ||
      (line->len == 0 && strchr ("#%/`", *name)) ||
      (separator == ' ' && strchr ("([", *name));

  if (quoted)
    g_string_append_c (line, '"');
  if (looks_like_formula (name))
    g_string_append_c (line, '\'');
  for (; *name; name++) {
    if (*name == '"')
      g_string_append_c (line, '"');
    g_string_append_c (line, *name);
  }
  if (quoted)
    g_string_append_c (line, '"');
}

guint
csv_fields_last_decimals (TextSlice text, gchar separator)
{
  const gchar *p = text.end;

  while (p > text.start && g_ascii_isdigit (p[-1]))
    p--;
  return p > text.start && p[-1] != separator && strchr (".,", p[-1])
      ? text.end - p
      : 0;
}
