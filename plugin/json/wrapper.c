/* SPDX-License-Identifier: MIT */
#include "wrapper.h"

#include <string.h>

/* A longer path would not fit a message. */
#define MAX_PATH 200

typedef struct {
  GString *path;
  gsize rows; /* of the longest table so far */
  gchar *filter;
} Search;

static gsize
length_of (json_object *value)
{
  return json_object_is_type (value, json_type_array)
      ? json_object_array_length (value)
      : 0;
}

/* So that it may stand in the shell's single quotes. */
static void
append_name (GString *path, const gchar *name)
{
  g_autofree gchar *valid =
      g_utf8_make_valid (name, (gssize) MIN (strlen (name), MAX_PATH));

  if (g_ascii_isalpha (*valid) &&
      !valid[strspn (valid, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_")]) {
    g_string_append_printf (path, ".%s", valid);
    return;
  }
  g_string_append (path, ".\"");
  for (const gchar *p = valid; *p; p = g_utf8_next_char (p)) {
    if (g_unichar_iscntrl (g_utf8_get_char (p)) || strchr ("\"'\\", *p))
      g_string_append_printf (path, "\\u%04x", g_utf8_get_char (p));
    else
      g_string_append_unichar (path, g_utf8_get_char (p));
  }
  g_string_append_c (path, '"');
}

static void
offer (Search *search, gsize rows, const gchar *ending)
{
  if (rows <= search->rows)
    return;
  search->rows = rows;
  g_free (search->filter);
  search->filter =
      g_strconcat (search->path->len ? search->path->str : ".", ending, NULL);
}

/* A table is a list of rows, or lists of one length that are its columns. */
static void /* NOLINTNEXTLINE(misc-no-recursion): to the depth that json-c
               allows */
look_in (Search *search, json_object *value)
{
  const gsize length = search->path->len;
  json_object *first =
      length_of (value) ? json_object_array_get_idx (value, 0) : NULL;
  gsize longest = 0;
  json_object_iter member;

  if (length >= MAX_PATH)
    return;
  if (length_of (first) || json_object_is_type (first, json_type_object)) {
    /* Rows that are arrays stay in theirs. */
    offer (search, length_of (value), length_of (first) ? "" : "[]");
    g_string_append (search->path, "[0]");
    look_in (search, first);
  } else if (json_object_is_type (value, json_type_object)) {
    json_object_object_foreachC (value, member)
    {
      append_name (search->path, member.key);
      look_in (search, member.val);
      g_string_truncate (search->path, length);
      if (length_of (member.val) == longest)
        offer (search, longest,
            " | range([.[] | arrays | length] | max) as $i | "
            "with_entries(select(.value | arrays) | .value |= .[$i])");
      longest = MAX (longest, length_of (member.val));
    }
  }
  g_string_truncate (search->path, length);
}

gchar *
json_wrapper_find_filter (json_object *object)
{
  g_autoptr (GString) path = g_string_new (NULL);
  Search search = {path, 1, NULL};

  if (json_object_is_type (object, json_type_object))
    look_in (&search, object);
  return search.filter;
}
