/* SPDX-License-Identifier: MIT */
#include "wrapper.h"

#include "text/pattern.h"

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

typedef enum {
  KEYS_NAMES,
  KEYS_ROW_NUMBERS,
  KEYS_STAMPS
} Keys;

static gsize
count_members (json_object *value)
{
  return json_object_is_type (value, json_type_object)
      ? json_object_object_length (value)
      : 0;
}

static json_object *
first_member (json_object *object)
{
  const struct json_object_iterator first = json_object_iter_begin (object);

  return count_members (object) ? json_object_iter_peek_value (&first) : NULL;
}

/* What the names of an object's members are. Sensors may be numbered too, but
 * seldom from 0. */
static Keys
keys_of (json_object *value)
{
  gboolean stamps = count_members (value) > 0, numbers = stamps;
  gchar pattern[TEXT_PATTERN_ROOM];
  json_object_iter member;
  guint64 row = 0;

  if (!stamps)
    return KEYS_NAMES;
  json_object_object_foreachC (value, member)
  {
    const TextSlice key = text_slice (member.key);

    numbers = numbers &&
        g_ascii_string_to_unsigned (member.key, 10, row, row, NULL, NULL);
    stamps = stamps &&
        (text_unit_from_epoch (g_ascii_strtod (member.key, NULL)) ||
            text_pattern_infer (key, TEXT_ORDER_UNKNOWN, pattern));
    row++;
  }
  return stamps ? KEYS_STAMPS : numbers ? KEYS_ROW_NUMBERS : KEYS_NAMES;
}

/* Rows by their stamps, or columns that have their cells so, as from pandas. */
static void
offer_keyed (Search *search, json_object *object)
{
  json_object *first = first_member (object);
  gboolean are_alike = keys_of (first) != KEYS_NAMES;
  json_object_iter member;

  if (keys_of (object) == KEYS_STAMPS)
    offer (search, count_members (object),
        " | to_entries[] | {time: .key} + (.value | objects // {value: .})");
  json_object_object_foreachC (object, member) are_alike &=
      count_members (member.val) == count_members (first);
  if (are_alike)
    offer (search, count_members (first),
        keys_of (first) == KEYS_STAMPS
            ? " | (first(.[]) | keys_unsorted[]) as $k | {time: $k} + "
              "map_values(.[$k])"
            : " | (first(.[]) | keys_unsorted[]) as $k | map_values(.[$k])");
}

/* A table is a list of rows, lists of one length that are its columns, or the
 * same with keys. */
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
    offer_keyed (search, value);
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
