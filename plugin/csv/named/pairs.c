/* SPDX-License-Identifier: MIT */
#include "pairs.h"

#include "cells.h"
#include "protocols.h"
#include "text/names.h"
#include "text/number.h"

#define MARKS ":="
#define SEPARATORS ",;|\t"
#define WORD_ENDS SEPARATORS " )]}"
#define FILLERS WORD_ENDS "([{>*"

#define LOG_LEVELS "-|trace|debug|info|warn|warning|error"
#define CLOCK_NAMES "timestamp|ms|millis|micros"
/* Leaves room for the name. */
#define MAX_CONTEXT_BYTES (CSV_MAX_NAME_BYTES / 4)
#define MAX_DEPTH 32

/* In "Rotation X: 0.5 rad/s" the label is "Rotation", and the name "X". */
typedef struct {
  TextSlice label, name, value, unit;
  gboolean is_number;
  gboolean has_label; /* of its own, rather than from a pair before it */
  gboolean is_bare;   /* it has the name of the value before it */
  guint group;
} Pair;

/* Braces, as in "acc: {x: 1}". They are counted from 1, and 0 is none. */
typedef struct {
  TextSlice name;
  guint outer;
} Group;

struct CsvPairs {
  gchar decimal;
  gboolean by_arrival;
  GString *name, *plain;
  GString *lead; /* the last name that started a line and had a number */

  /* Of the last line */
  gboolean commas_part; /* its cells, and so are no decimal marks */
  TextSlice stamp;
  gboolean stamp_in_ms;
  GArray *found, *groups;
  guint group;          /* that is open */
  TextSlice group_name; /* of the one that opens next */
  CsvList list;
};

CsvPairs *
csv_pairs_new (gchar decimal, gboolean by_arrival)
{
  CsvPairs pairs = {decimal, by_arrival, .name = g_string_new (NULL),
      .plain = g_string_new (NULL), .lead = g_string_new (NULL),
      .found = g_array_new (FALSE, FALSE, sizeof (Pair)),
      .groups = g_array_new (FALSE, FALSE, sizeof (Group))};

  csv_list_init (&pairs.list);
  return g_memdup2 (&pairs, sizeof pairs);
}

void
csv_pairs_free (CsvPairs *pairs)
{
  csv_list_clear (&pairs->list);
  g_array_unref (pairs->groups);
  g_string_free (pairs->name, TRUE);
  g_string_free (pairs->plain, TRUE);
  g_string_free (pairs->lead, TRUE);
  g_array_unref (pairs->found);
  g_free (pairs);
}

static gboolean
starts_with_any (TextSlice text, const gchar *marks)
{
  return text.start < text.end && strchr (marks, *text.start);
}

static TextSlice
skip_any (TextSlice text, const gchar *marks)
{
  while (starts_with_any (text, marks))
    text.start++;
  return text;
}

static TextSlice
take_until (TextSlice *rest, const gchar *marks)
{
  const gchar *start = rest->start;

  while (rest->start < rest->end && !strchr (marks, *rest->start))
    rest->start++;
  return (TextSlice){start, rest->start};
}

static gboolean
starts_number (TextSlice text)
{
  return text_slice_digits (skip_any (text, "+-.")) > 0;
}

/* "21,5" is one number, but "1,2,3" and "1,2.5" are lists. */
static gboolean
goes_on_after_comma (TextSlice whole, TextSlice rest)
{
  if (text_slice_digits (skip_any (whole, "+-")) !=
          text_slice_size (skip_any (whole, "+-")) ||
      !starts_number (whole) || !text_slice_skip (&rest, ",") ||
      !text_slice_digits (rest))
    return FALSE;
  rest.start += text_slice_digits (rest);
  return !text_slice_skip (&rest, ".") &&
      !(text_slice_skip (&rest, ",") && starts_number (rest));
}

/* A word, or a stamp of several, such as "3/15/24 1:04:05 PM". */
static TextSlice
take_word (const CsvPairs *pairs, TextSlice *rest, gboolean in_list)
{
  TextSlice word = take_until (rest, WORD_ENDS);
  gchar pattern[TEXT_PATTERN_ROOM];

  if (pairs->decimal != '.' &&
      (!(in_list || pairs->commas_part) || pairs->decimal == ',') &&
      goes_on_after_comma (word, *rest)) {
    rest->start++;
    word.end = take_until (rest, WORD_ENDS).end;
  }
  while (text_slice_digits (word) && text_slice_peek (*rest) == ' ') {
    TextSlice after = skip_any (*rest, " ");
    const TextSlice longer = {word.start, take_until (&after, WORD_ENDS).end};

    if (longer.end[-1] == ' ' ||
        !text_pattern_infer (longer, TEXT_ORDER_UNKNOWN, pattern))
      break;
    word = longer;
    *rest = after;
  }
  return word;
}

/* Python's logging ends its stamps as in "12:00:01,250". */
static void
take_milliseconds (TextSlice *rest, TextSlice *stamp)
{
  TextSlice after = *rest;

  if (text_slice_has (*stamp, ':') && !text_slice_has (*stamp, '.') &&
      text_slice_skip (&after, ",") && text_slice_digits (after) == 3) {
    after.start += 3;
    if (starts_with_any (after, " ]"))
      stamp->end = rest->start = after.start;
  }
}

/* ESP-IDF starts a line with its level and the milliseconds: "I (1250) ". */
static gboolean
skip_level_letter (TextSlice *line)
{
  TextSlice after = *line;

  if (!starts_with_any (after, "EWIDV"))
    return FALSE;
  after.start++;
  if (!text_slice_skip (&after, " (") || !text_slice_digits (after))
    return FALSE;
  *line = after;
  return TRUE;
}

/* Serial monitors and terminals put "12:00:01.250 -> " or "[12:00:01] ". */
static TextSlice
take_stamp (CsvPairs *pairs, TextSlice *rest)
{
  TextSlice after = skip_any (*rest, "[( \t"), stamp;
  const gboolean has_level = skip_level_letter (&after);

  if (!text_slice_digits (after))
    return text_slice ("");
  stamp = take_word (pairs, &after, TRUE);
  take_milliseconds (&after, &stamp);
  pairs->stamp_in_ms = has_level && !text_slice_has (stamp, ':');
  stamp.end -= stamp.end[-1] == ':' || stamp.end[-1] == '>';
  stamp.end -= stamp.end[-1] == '-';
  if (text_slice_has (stamp, '='))
    return text_slice ("");
  *rest = skip_any (after, WORD_ENDS ":");
  text_slice_skip (rest, "->");
  return stamp;
}

/* Not the rest of "0x1F", "1.2.3" or a date. */
static gboolean
is_unit (TextSlice text)
{
  return !starts_with_any (text, "xX+-./:") && !text_slice_digits (text) &&
      !text_slice_has (text, ':') && !text_slice_has (text, '=') &&
      !text_slice_has (text, '.') && !text_slice_has (text, '-');
}

/* A word after a number is its unit, unless it starts the next name. */
static void
take_unit (TextSlice *rest, Pair *pair)
{
  TextSlice after = skip_any (*rest, " ");
  const TextSlice word = take_until (&after, WORD_ENDS MARKS);
  const TextSlice next = skip_any (after, " ");
  g_autofree gchar *text = text_slice_to_utf8 (word);

  if (!*text || !is_unit (word) || starts_with_any (next, MARKS))
    return;
  if (next.start != after.start + 1 || starts_number (next) ||
      starts_with_any (next, WORD_ENDS) || next.start == next.end ||
      text_name_is_unit (text) || text_slice_is_one_of (word, "f|*c|*f")) {
    pair->unit = word;
    *rest = after;
  }
}

static void
take_value (const CsvPairs *pairs, TextSlice *rest, Pair *pair)
{
  const gchar *end;
  gdouble number;

  pair->unit = text_slice ("");
  pair->is_number = FALSE;
  if (text_slice_skip (rest, "\"")) {
    pair->value = take_until (rest, "\"");
    text_slice_skip (rest, "\"");
    return;
  }
  pair->value = take_word (pairs, rest, pair->is_bare);
  end = text_number_parse (pair->value.start, pair->value.end,
      text_slice_has (pair->value, ',') ? ',' : '.', &number);
  if (!end || (end < pair->value.end && !starts_number (pair->value)) ||
      !is_unit ((TextSlice){end, pair->value.end}))
    return;
  pair->is_number = TRUE;
  pair->unit = (TextSlice){end, pair->value.end};
  if (end == pair->value.end)
    take_unit (rest, pair);
  pair->value.end = end;
}

/* A log's level is no part of a name, or one value would have several. */
static TextSlice
skip_log_level (TextSlice words)
{
  TextSlice after = words;

  while (text_slice_is_one_of (take_until (&after, " ]"), LOG_LEVELS)) {
    after = skip_any (after, " []");
    if (after.start < after.end)
      words = after;
  }
  return words;
}

/* The last word is the name, with any unit in brackets behind it. */
static void
part_name (TextSlice words, Pair *pair)
{
  const gchar *p = words.end;

  if (strchr (")]", p[-1])) {
    while (p > words.start && !strchr ("([", *--p))
      ;
    p = text_slice_trim ((TextSlice){words.start, p}).end;
  }
  while (p > words.start && p[-1] != ' ')
    p--;
  pair->name = (TextSlice){p, words.end};
  pair->has_label = p > words.start;
  if (pair->has_label)
    pair->label = text_slice_trim ((TextSlice){words.start, p});
}

static TextSlice
unquote (TextSlice text)
{
  if (text_slice_size (text) > 1 && strchr ("\"'", *text.start) &&
      text.end[-1] == *text.start)
    return (TextSlice){text.start + 1, text.end - 1};
  return text;
}

/* As "X: 1" does in "Accel: X: 1". */
static gboolean
starts_pair (TextSlice text)
{
  const TextSlice word = unquote (take_until (&text, WORD_ENDS MARKS));

  return g_ascii_isalpha (text_slice_peek (word)) &&
      starts_with_any (text, MARKS);
}

/* Takes words, and returns whether they are a name that a value follows. */
static gboolean
take_name (CsvPairs *pairs, TextSlice *rest, Pair *pair)
{
  const TextSlice words =
      unquote (text_slice_trim (take_until (rest, SEPARATORS MARKS "{")));
  TextSlice value;

  if (!starts_with_any (*rest, MARKS)) {
    if (!pair->name.start)
      pair->label = words;
    return FALSE;
  }
  rest->start++;
  value = skip_any (*rest, " \t([{");
  if (words.start == words.end)
    return FALSE;
  if (value.start > rest->start && starts_pair (value)) {
    if (text_slice_has ((TextSlice){rest->start, value.start}, '{'))
      pairs->group_name = words;
    else
      pair->label = words;
    return FALSE;
  }
  part_name (skip_log_level (words), pair);
  *rest = value;
  return TRUE;
}

static gboolean
has_comma_before_name (TextSlice line)
{
  for (const gchar *p = line.start; p + 1 < line.end; p++) {
    if (*p == ',' && (g_ascii_isalpha (p[1]) || p[1] == '"'))
      return TRUE;
  }
  return FALSE;
}

static gboolean
skip_colour (TextSlice *text)
{
  if (!text_slice_skip (text, "\x1b["))
    return FALSE;
  *text = skip_any (*text, G_CSET_DIGITS ";");
  text_slice_skip (text, "m");
  return TRUE;
}

/* Takes the quotes at the start of @rest and what is in them, if that is a
 * whole cell, rather than a name that a mark follows. */
static gboolean
take_quoted_cell (TextSlice *rest, GString *to)
{
  const gchar quote = *rest->start;
  const gsize start = to->len;
  TextSlice text = {rest->start + 1, rest->end};

  for (; text.start < text.end; text.start++) {
    if (*text.start == quote &&
        (++text.start == text.end || *text.start != quote)) {
      if (starts_with_any (skip_any (text, " "), MARKS) ||
          (text.start < text.end && !starts_with_any (text, WORD_ENDS)))
        break;
      *rest = text;
      return TRUE;
    }
    g_string_append_c (to, *text.start);
  }
  g_string_truncate (to, start);
  return FALSE;
}

/* Without the terminal's colours, and the quotes of cells such as "ms:0". After
 * any other quote, those that follow may be of names and values. */
static TextSlice
make_plain (CsvPairs *pairs, TextSlice line)
{
  GString *plain = g_string_truncate (pairs->plain, 0);
  gboolean unquotes = TRUE;
  gchar last = ','; /* that is no space */

  if (!text_slice_has (line, '\x1b') && !text_slice_has (line, '"') &&
      !text_slice_has (line, '\''))
    return line;
  while (line.start < line.end) {
    const gchar c = *line.start;

    if (skip_colour (&line))
      continue;
    if (unquotes && (c == '"' || c == '\'') &&
        (unquotes = !strchr (MARKS, last) && take_quoted_cell (&line, plain)))
      continue;
    last = (gchar) (c == ' ' ? last : c);
    g_string_append_c (plain, *line.start++);
  }
  return (TextSlice){plain->str, plain->str + plain->len};
}

/* As "64 bytes from host" does in "64 bytes from host: ttl=57". */
static gboolean
starts_label (TextSlice text)
{
  TextSlice words = take_until (&text, SEPARATORS MARKS);

  take_until (&words, " ");
  return g_ascii_isalpha (text_slice_peek (skip_any (words, " "))) &&
      text_slice_skip (&text, ": ") && starts_pair (text);
}

static const Group *
group_at (const CsvPairs *pairs, guint number)
{
  return &g_array_index (pairs->groups, Group, number - 1);
}

/* Returns whether anything follows them. */
static gboolean
skip_fillers (CsvPairs *pairs, TextSlice *rest)
{
  for (; starts_with_any (*rest, FILLERS); rest->start++) {
    if (*rest->start == '{') {
      g_array_append_vals (
          pairs->groups, (&(Group){pairs->group_name, pairs->group}), 1);
      pairs->group = pairs->groups->len;
      pairs->group_name = text_slice ("");
    } else if (*rest->start == '}' && pairs->group) {
      pairs->group = group_at (pairs, pairs->group)->outer;
    }
  }
  return rest->start < rest->end;
}

/* FALSE if a number comes before any name. */
static gboolean
split (CsvPairs *pairs, TextSlice rest)
{
  Pair pair = {.label = text_slice ("")};

  g_array_set_size (pairs->found, 0);
  g_array_set_size (pairs->groups, 0);
  pairs->group = 0;
  pairs->group_name = text_slice ("");
  pairs->stamp_in_ms = FALSE;
  pairs->commas_part = has_comma_before_name (rest);
  pairs->stamp = take_stamp (pairs, &rest);
  while (skip_fillers (pairs, &rest)) {
    pair.is_bare =
        starts_number (rest) && (pair.name.start || !starts_label (rest));
    if (pair.is_bare && !pair.name.start)
      return FALSE;
    if (pair.is_bare || take_name (pairs, &rest, &pair)) {
      pair.group = pairs->group;
      take_value (pairs, &rest, &pair);
      g_array_append_val (pairs->found, pair);
    }
  }
  return TRUE;
}

static const Pair *
pair_at (const CsvPairs *pairs, guint index)
{
  return &g_array_index (pairs->found, Pair, index);
}

/* Returns whether @line has a grammar, and is in the list. */
static gboolean
start_line (CsvPairs *pairs, TextSlice *line)
{
  *line = text_slice_trim (make_plain (pairs, *line));
  csv_list_empty (&pairs->list);
  return csv_protocols_split (*line, &pairs->list);
}

TextSlice
csv_pairs_recognise (CsvPairs *pairs, TextSlice line)
{
  gint lead = 0;

  if (!text_slice_has (line, ':') && !text_slice_has (line, '='))
    return text_slice ("");
  if (start_line (pairs, &line))
    return csv_list_get (&pairs->list, 0).name;
  if (!split (pairs, line))
    return text_slice ("");
  for (guint i = 0; i < pairs->found->len; i++)
    lead += pair_at (pairs, i)->is_bare ? -1 : pair_at (pairs, i)->is_number;
  return lead > 0 ? pair_at (pairs, 0)->name : text_slice ("");
}

static void
append (GString *to, const gchar *before, TextSlice text, const gchar *after)
{
  if (text.start == text.end)
    return;
  g_string_append (to, before);
  g_string_append_len (to, text.start,
      (gssize) MIN (text_slice_size (text), CSV_MAX_NAME_BYTES + 1));
  g_string_append (to, after);
}

/* Without the brackets of "[attic]". */
static void
append_label (GString *to, TextSlice label, gsize most)
{
  const gsize start = to->len;

  label.end = label.start + MIN (text_slice_size (label), most);
  for (; label.start < label.end; label.start++) {
    if (!strchr ("[]", *label.start))
      g_string_append_c (to, *label.start);
  }
  if (to->len > start)
    g_string_append_c (to, ' ');
}

static void
append_groups (const CsvPairs *pairs, GString *to, guint innermost)
{
  TextSlice names[MAX_DEPTH];
  guint depth = 0;

  for (guint i = innermost; i && depth < MAX_DEPTH;
       i = group_at (pairs, i)->outer)
    names[depth++] = group_at (pairs, i)->name;
  while (depth-- > 0)
    append (to, "", names[depth], ".");
}

/* "ACC ms=5" and "GYR ms=7" read one clock, where nothing else gives time. */
static gboolean
is_clock (const CsvPairs *pairs, const Pair *pair)
{
  return pair == pair_at (pairs, 0) && !pairs->by_arrival &&
      pairs->stamp.start == pairs->stamp.end &&
      text_slice_is_one_of (pair->name, CLOCK_NAMES);
}

/* "attic: Soil moisture: 3" looks like a pair with a word for its value. */
static TextSlice
label_of_line (const CsvPairs *pairs)
{
  const Pair *first = pair_at (pairs, 0);

  return first->label.start == first->label.end && pairs->found->len > 1 &&
          !first->is_number && *first->name.end == ':' &&
          g_ascii_isalpha (text_slice_peek (first->value)) &&
          *first->value.end == ' ' &&
          !text_slice_equal (first->name, text_slice (pairs->lead->str))
      ? first->name
      : first->label;
}

/* The labels keep the values of two sources apart, and the unit volts from
 * millivolts. The name of an axis always shows its label. */
static CsvNamedCell
name_in_full (CsvPairs *pairs, const Pair *pair)
{
  GString *name = g_string_truncate (pairs->name, 0);
  const TextSlice line_label = label_of_line (pairs);
  const gboolean shows_label =
      pair->has_label || (text_slice_size (pair->name) == 1 && !pair->group);
  gsize context;

  if (is_clock (pairs, pair) && pair->unit.start == pair->unit.end)
    return (CsvNamedCell){pair->name, 0, pair->value};
  if (line_label.start != pair->label.start &&
      line_label.start != pair->name.start)
    append_label (name, line_label, MAX_CONTEXT_BYTES);
  if (!shows_label)
    append_label (name, pair->label, MAX_CONTEXT_BYTES);
  context = name->len;
  if (shows_label)
    append_label (name, pair->label, CSV_MAX_NAME_BYTES + 1);
  append_groups (pairs, name, pair->group);
  append (name, "", pair->name, "");
  append (name, " (", pair->unit, ")");
  return (CsvNamedCell){text_slice (name->str), context, pair->value};
}

const CsvList *
csv_pairs_split (CsvPairs *pairs, TextSlice line, gboolean takes_stamp)
{
  if (start_line (pairs, &line))
    return &pairs->list;
  if (!split (pairs, line) ||
      (pairs->found->len == 0 &&
          !(takes_stamp && text_slice_has (pairs->stamp, ':') &&
              pairs->stamp.end == line.end)))
    return NULL;
  if (pairs->stamp.start < pairs->stamp.end)
    csv_list_add (&pairs->list,
        (CsvNamedCell){text_slice (pairs->stamp_in_ms ? "time (ms)" : "time"),
            0, pairs->stamp});
  for (guint i = 0; i < pairs->found->len; i++)
    csv_list_add (&pairs->list, name_in_full (pairs, pair_at (pairs, i)));
  if (pairs->found->len > 0 && pair_at (pairs, 0)->is_number)
    append (
        g_string_truncate (pairs->lead, 0), "", pair_at (pairs, 0)->name, "");
  return &pairs->list;
}

TextSlice
csv_pairs_skip_stamp (CsvPairs *pairs, TextSlice *line)
{
  TextSlice rest = *line = text_slice_trim (make_plain (pairs, *line));

  take_stamp (pairs, &rest);
  return rest;
}

gboolean
csv_pairs_is_decoration (CsvPairs *pairs, TextSlice line, gboolean early)
{
  const TextSlice rest = csv_pairs_skip_stamp (pairs, &line);

  for (const gchar *p = rest.start; p < rest.end; p++) {
    if (early ? g_ascii_isdigit (*p) : g_ascii_isalnum (*p))
      return FALSE;
  }
  return TRUE;
}
