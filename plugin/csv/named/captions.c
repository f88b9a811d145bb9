/* SPDX-License-Identifier: MIT */
#include "captions.h"

#include "cells.h"
#include "pairs.h"
#include "text/names.h"

#define MAX_HEADING_WORDS 4
#define MAX_HEADING_BYTES (CSV_MAX_NAME_BYTES / 4)
#define FEWEST_COUNTS 3
#define MOST_LINES_TO_A_COUNT 4

struct CsvCaptions {
  CsvPairs *pairs;
  GHashTable *counters; /* the words that a count follows */
  GHashTable *names;    /* that start a line and have a value */
  GHashTable *headings; /* empty if the lines have none */
  gchar *clock;         /* the name that all sources share, or NULL */

  GString *heading, *previous; /* the latest, and the one before it */
  gboolean is_heading;         /* the last line */
  gboolean has_cells, warned;
  GString *word, *text;
  CsvList list;
};

typedef struct {
  TextSlice word, number, rest;
} Count;

static GString *
assign (GString *to, TextSlice text)
{
  return g_string_append_len (
      g_string_truncate (to, 0), text.start, text.end - text.start);
}

static gboolean
has (CsvCaptions *self, GHashTable *set, TextSlice text)
{
  return g_hash_table_size (set) &&
      g_hash_table_contains (set, assign (self->word, text)->str);
}

static gboolean
is_letter (gchar c)
{
  return g_ascii_isalpha (c) || (guchar) c > 127;
}

static TextSlice
skip_rule (TextSlice text)
{
  while (text.start < text.end && strchr (" \t-=*#%/[(<>_", *text.start))
    text.start++;
  return text;
}

TextSlice
csv_captions_find_heading (TextSlice text)
{
  guint words = 1;

  text = skip_rule (text);
  if (!is_letter (text_slice_peek (text)))
    return text_slice ("");
  while (strchr (" \t-=*#])<>_:", text.end[-1]))
    text.end--;
  for (const gchar *p = text.start; p < text.end; p++) {
    if (strchr (":=,;|\t", *p))
      return text_slice ("");
    words += *p == ' ' && p[-1] != ' ';
  }
  return words <= MAX_HEADING_WORDS && !strchr (".!", text.end[-1]) &&
          text_slice_size (text) <= MAX_HEADING_BYTES
      ? text
      : text_slice ("");
}

/* "Reading 17: ", "Sample #17 ", "[Step 17/50] " */
static gboolean
find_count (TextSlice text, Count *count)
{
  const gchar *start = (text = skip_rule (text)).start;

  while (is_letter (text_slice_peek (text)) || text_slice_peek (text) == ' ')
    text.start++;
  count->word = text_slice_trim ((TextSlice){start, text.start});
  if (count->word.start == count->word.end ||
      !(text_slice_skip (&text, "#") || text.start[-1] == ' '))
    return FALSE;
  count->number =
      (TextSlice){text.start, text.start + text_slice_digits (text)};
  text.start = count->number.end;
  if (text_slice_skip (&text, "/"))
    text.start += text_slice_digits (text);
  start = text.start;
  while (text.start < text.end && strchr (" \t:=,;|])>", *text.start))
    text.start++;
  while (text_slice_skip (&text, "- ") || text_slice_skip (&text, "-> "))
    ;
  count->rest = text;
  return count->number.start < count->number.end &&
      (text.start > start || text.start == text.end);
}

typedef struct {
  GHashTable *numbers;
  gchar *last;
  guint lines, runs;
} Series;

static void
series_free (gpointer series)
{
  g_hash_table_unref (((Series *) series)->numbers);
  g_free (series);
}

static void
note_count (GHashTable *all, const Count *count)
{
  g_autofree gchar *word = text_slice_copy (count->word);
  Series *series = g_hash_table_lookup (all, word);

  if (!series) {
    series = g_new0 (Series, 1);
    series->numbers =
        g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
    g_hash_table_insert (all, g_steal_pointer (&word), series);
  }
  series->runs += !series->last ||
      !text_slice_equal (count->number, text_slice (series->last));
  series->lines++;
  g_hash_table_add (
      series->numbers, series->last = text_slice_copy (count->number));
}

/* A count keeps moving on, where the number of a source comes back. */
static void
learn_counters (CsvCaptions *self, const GArray *lines)
{
  g_autoptr (GHashTable) all =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, series_free);
  gpointer word, value;
  GHashTableIter iter;

  for (guint i = 0; i < lines->len; i++) {
    TextSlice line = g_array_index (lines, TextLine, i).text;
    Count count;

    if (find_count (csv_pairs_skip_stamp (self->pairs, &line), &count))
      note_count (all, &count);
  }
  g_hash_table_iter_init (&iter, all);
  while (g_hash_table_iter_next (&iter, &word, &value)) {
    const Series *series = value;
    const guint different = g_hash_table_size (series->numbers);

    if (different >= FEWEST_COUNTS && 4 * different > 3 * series->runs &&
        MOST_LINES_TO_A_COUNT * series->runs >= series->lines)
      g_hash_table_add (self->counters, g_strdup (word));
  }
}

/* "T" and "H" are more often a temperature and a humidity. */
static guint
claim_to_time (const gchar *name)
{
  g_autofree gchar *text = text_slice_to_utf8 (text_slice (name));
  const TextNameKind kind = text_name_kind (text);

  return kind < TEXT_NAME_MAYBE_TIME ? 0 : 2 * kind + (name[1] != 0);
}

/* "temp:" lacks its value, where "Attic:" is a heading. */
static void
learn_names (CsvCaptions *self, const GArray *lines, gboolean has_time)
{
  guint best = 0;

  for (guint i = 0; i < lines->len; i++) {
    TextSlice line = g_array_index (lines, TextLine, i).text;
    const CsvList *list = csv_captions_split (self, line, TRUE);
    TextSlice name = csv_pairs_skip_stamp (self->pairs, &line);

    if (!list || self->is_heading)
      continue;
    for (guint c = 0; has_time && c < csv_list_count (list); c++) {
      const gchar *own = csv_list_get (list, c).name.start;
      const guint claim = claim_to_time (own);

      if (claim > best) {
        best = claim;
        g_free (self->clock);
        self->clock = g_strdup (own);
      }
    }
    line = name;
    for (name.end = name.start;
         name.end < line.end && !strchr (":=", *name.end); name.end++)
      ;
    g_hash_table_add (
        self->names, text_slice_copy (csv_captions_find_heading (name)));
  }
}

/* Headings take turns, each with as many lines under it as the time before.
 * Messages come when they like. */
static void
learn_headings (CsvCaptions *self, const GArray *lines)
{
  g_autoptr (GHashTable) sizes =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GHashTable) regular = g_hash_table_new (g_str_hash, g_str_equal);
  guint size = 0, returns = 0, regular_returns = 0;
  gpointer last = NULL, before, name;
  GHashTableIter iter;

  csv_captions_rewind (self);
  for (guint i = 0; i <= lines->len; i++) {
    const gboolean is_end = i == lines->len;
    const gchar *ended;

    if (!is_end) {
      const gboolean has_cells =
          csv_captions_split (
              self, g_array_index (lines, TextLine, i).text, TRUE) != NULL;

      size += has_cells && !self->is_heading;
      if (!self->is_heading)
        continue;
    }
    ended = (is_end ? self->heading : self->previous)->str;
    if (size > 0 && *ended) {
      if (!g_hash_table_lookup_extended (sizes, ended, &name, &before)) {
        name = g_strdup (ended);
      } else if (name != last && GPOINTER_TO_UINT (before) == size) {
        g_hash_table_add (regular, name);
        g_hash_table_add (regular, last);
        regular_returns++;
        returns++;
      } else {
        returns += !is_end;
      }
      g_hash_table_steal (sizes, name);
      g_hash_table_insert (sizes, last = name, GUINT_TO_POINTER (size));
    }
    size = 0;
  }
  g_hash_table_iter_init (&iter, regular);
  while (4 * regular_returns >= 3 * returns &&
      g_hash_table_iter_next (&iter, &name, NULL))
    g_hash_table_add (self->headings, g_strdup (name));
}

static GHashTable *
set_new (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
}

CsvCaptions *
csv_captions_new (const GArray *opening, const CsvOptions *options)
{
  CsvCaptions *self = g_new (CsvCaptions, 1);

  *self = (CsvCaptions){csv_pairs_new (options->decimal, options->by_arrival),
      set_new (), set_new (), set_new (), .heading = g_string_new (NULL),
      .previous = g_string_new (NULL), .word = g_string_new (NULL),
      .text = g_string_new (NULL)};
  csv_list_init (&self->list);
  learn_counters (self, opening);
  learn_names (self, opening, !options->by_arrival && !options->rate[0]);
  learn_headings (self, opening);
  csv_captions_rewind (self);
  return self;
}

void
csv_captions_free (CsvCaptions *self)
{
  csv_pairs_free (self->pairs);
  g_hash_table_unref (self->counters);
  g_hash_table_unref (self->names);
  g_hash_table_unref (self->headings);
  g_free (self->clock);
  g_string_free (self->heading, TRUE);
  g_string_free (self->previous, TRUE);
  g_string_free (self->word, TRUE);
  g_string_free (self->text, TRUE);
  csv_list_clear (&self->list);
  g_free (self);
}

void
csv_captions_rewind (CsvCaptions *self)
{
  g_string_truncate (self->heading, 0);
  self->has_cells = FALSE;
}

static gboolean
has_headings (const CsvCaptions *self)
{
  return g_hash_table_size (self->headings) > 0;
}

/* Under the heading and the word of any @count, which keep sources apart. */
static void
add_cell (CsvCaptions *self, CsvNamedCell cell, const Count *count)
{
  GString *name = g_string_truncate (self->text, 0);

  if (g_strcmp0 (cell.name.start, self->clock) != 0) {
    if (has_headings (self) && self->heading->len)
      g_string_append_c (g_string_append (name, self->heading->str), ' ');
    if (count)
      g_string_append_printf (name, "%.*s ",
          (gint) text_slice_size (count->word), count->word.start);
  }
  cell.context += name->len;
  g_string_append_len (name, cell.name.start, cell.name.end - cell.name.start);
  cell.name = text_slice (name->str);
  csv_list_add (&self->list, cell);
}

static void
add_cells (CsvCaptions *self, const CsvList *list, const Count *count)
{
  for (guint i = 0; list && i < csv_list_count (list); i++)
    add_cell (self, csv_list_get (list, i), count);
}

/* The count becomes a cell, so that it is still seen if it is a key after all.
 * It must not take the first place from time. */
static const CsvList *
split_counted (CsvCaptions *self, TextSlice stamp, Count count)
{
  g_autofree gchar *word = text_slice_copy (count.word);
  g_autofree gchar *number = text_slice_copy (count.number);
  const CsvNamedCell cell = {text_slice (word), 0, text_slice (number)};
  GString *line = assign (self->text, stamp);
  const CsvList *list;

  if (count.rest.start < count.rest.end &&
      strchr ("+-." G_CSET_DIGITS, *count.rest.start))
    g_string_append (line, "value=");
  g_string_append_len (
      line, count.rest.start, count.rest.end - count.rest.start);
  list = csv_pairs_split (
      self->pairs, text_slice_trim (text_slice (line->str)), TRUE);
  if (!list && skip_rule (count.rest).start < count.rest.end)
    return NULL;
  count.word = cell.name;
  if (!self->clock)
    add_cell (self, cell, NULL);
  add_cells (self, list, &count);
  if (self->clock)
    add_cell (self, cell, NULL);
  return &self->list;
}

static gboolean
take_heading (CsvCaptions *self, TextSlice text)
{
  const TextSlice heading = csv_captions_find_heading (text);

  if (heading.start == heading.end || has (self, self->names, heading))
    return FALSE;
  g_string_assign (self->previous, self->heading->str);
  assign (self->heading, heading);
  return TRUE;
}

const CsvList *
csv_captions_split (CsvCaptions *self, TextSlice line, gboolean takes_stamp)
{
  TextSlice plain = line, comment;
  const TextSlice text = csv_pairs_skip_stamp (self->pairs, &plain);
  const gboolean is_comment = text_line_is_comment (line, &comment);
  const CsvList *list;
  Count count;

  self->is_heading = FALSE;
  csv_list_empty (&self->list);
  if (!is_comment && find_count (text, &count) &&
      has (self, self->counters, count.word))
    return split_counted (self, (TextSlice){plain.start, text.start}, count);
  self->is_heading = take_heading (self, text);
  if (is_comment || (self->is_heading && has_headings (self)))
    return NULL;
  list = csv_pairs_split (self->pairs, line, takes_stamp);
  self->has_cells |= list && !self->is_heading;
  if (!list || !has_headings (self))
    return list;
  add_cells (self, list, NULL);
  return &self->list;
}

gboolean
csv_captions_excuse (CsvCaptions *self, TextSlice line, gboolean early)
{
  TextSlice comment;

  return text_line_is_comment (line, &comment) ||
      (self->is_heading &&
          g_hash_table_contains (self->headings, self->heading->str)) ||
      csv_pairs_is_decoration (self->pairs, line, early);
}

void
csv_captions_review (
    CsvCaptions *self, const TextLine *line, const TextOutput *output)
{
  const gchar *heading = self->heading->str, *previous = self->previous->str;
  g_autofree gchar *shown = NULL;
  TextSlice comment;

  if (!self->is_heading || !self->has_cells || self->warned ||
      has_headings (self) || !*previous || g_str_equal (heading, previous))
    return;
  /* Comments are mostly remarks, unless they start alike. */
  if (text_line_is_comment (line->text, &comment) &&
      strncmp (heading, previous, strcspn (heading, " ") + 1) != 0)
    return;
  self->warned = TRUE;
  shown = text_slice_excerpt (text_slice (heading));
  TEXT_WARN (output, SPLINE_FACTS ("mixed-sources"),
      "The lines under \"%s\" are read as from one source with those before. "
      "If that heading names another, put a cell such as sensor=B into each "
      "line and set {key-column}=sensor.",
      shown);
}
