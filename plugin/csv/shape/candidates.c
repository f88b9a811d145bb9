/* SPDX-License-Identifier: MIT */
#include "candidates.h"

#include "csv/detect/words.h"
#include "text/names.h"

#define SOURCE_WORDS                                                           \
  "sensor|entity|device|dev|node|mote|series|topic|tag|tagname|source|pid|"    \
  "signal|channel|metric|measurement|field|variable|parameter|param|key|"      \
  "station|stn|probe|vehicle|satellite|sv|prn|host|symbol|ticker|mac|address|" \
  "addr|subject|user|can|arbitration|mmsi|icao|beacon|meter"
#define ID_WORDS "id|identifier|uid|uuid"
/* Of a source, unless one source moves between them. */
#define PLACE_WORDS "location|site|room|zone|city|country|region"
#define SUFFIX_WORDS ID_WORDS "|name|type|no|nr|num|number|index"
#define LABEL_WORDS                                                            \
  "label|activity|class|status|state|mode|phase|stage|event|note|notes|"       \
  "comment|flag|quality|unit|units|condition|conditions|weather|direction|"    \
  "dir|level|side|gesture|annotation|marker|posture|action|behaviour|behavior"
#define UNIT_NAMES "unit|units|uom|unitofmeasurement|einheit"

/* So few rows may each be from another source. */
#define FEW_ROWS 8

/* The last word of a name before any bracket, such as "Id" of "nodeId". */
static TextSlice
take_last_word (TextSlice *name)
{
  const gchar *end = name->end, *p;

  while (end > name->start && !g_ascii_isalnum (end[-1]))
    end--;
  for (p = end; p > name->start && g_ascii_isalnum (p[-1]); p--) {
    if (p < end && g_ascii_isupper (*p) && g_ascii_islower (p[-1]))
      break;
  }
  name->end = p;
  return (TextSlice){p, end};
}

static CsvHint
hint_of (const gchar *name)
{
  TextSlice rest = {name, name + strcspn (name, "([")};
  const TextSlice last = take_last_word (&rest);
  TextSlice word = last;

  if (text_slice_is_one_of (last, SUFFIX_WORDS))
    word = take_last_word (&rest);
  else if (text_slice_size (last) > 2 &&
      text_slice_is_one_of ((TextSlice){last.end - 2, last.end}, "id") &&
      text_slice_is_one_of (
          (TextSlice){last.start, last.end - 2}, SOURCE_WORDS))
    return CSV_HINT_SOURCE;

  if (text_slice_is_one_of (word, SOURCE_WORDS))
    return CSV_HINT_SOURCE;
  if (text_slice_is_one_of (word, LABEL_WORDS))
    return CSV_HINT_LABEL;
  return text_slice_is_one_of (last, ID_WORDS) ||
          text_slice_is_one_of (word, PLACE_WORDS)
      ? CSV_HINT_ID
      : CSV_HINT_NONE;
}

typedef struct {
  guint filled, numbers, whole, words, booleans, hex;
  GHashTable *different;
} Tally;

static gboolean
may_be_key (const CsvColumn *column)
{
  return column->role == CSV_ROLE_NONE ||
      (column->role == CSV_ROLE_CHANNEL &&
          hint_of (column->name) >= CSV_HINT_ID);
}

static void
count_cell (Tally *tally, TextSlice cell, CsvKind kind)
{
  gdouble ignored;

  if (kind == CSV_KIND_MISSING)
    return;
  tally->filled++;
  tally->numbers += kind == CSV_KIND_NUMBER;
  tally->whole += text_slice_digits (cell) == text_slice_size (cell);
  tally->hex += csv_cell_is_hex (cell);
  tally->words += kind == CSV_KIND_TEXT;
  tally->booleans +=
      kind == CSV_KIND_TEXT && text_cell_to_boolean (cell, &ignored);
  g_hash_table_add (tally->different, text_slice_copy (cell));
}

/* One source may go without a name. Where rows name their cells, each kind of
 * row may even have a key of its own. */
static gboolean
is_filled_enough (
    const Tally *tally, guint rows, CsvHint hint, const CsvOptions *options)
{
  if (hint < CSV_HINT_ID)
    return 2 * tally->filled > rows;
  return tally->filled > 0 &&
      (options->names_first || 3 * tally->filled >= rows);
}

static gboolean
examine (const CsvLayout *layout, const CsvOptions *options,
    const GPtrArray *sample, CsvCandidate *candidate)
{
  const CsvColumn *column = &layout->columns[candidate->column];
  g_autoptr (GHashTable) different =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  const guint rows = sample->len;
  Tally tally = {.different = different};

  for (guint i = 0; i < rows; i++) {
    const CsvTableRow *row = sample->pdata[i];

    if (candidate->column < row->count)
      count_cell (
          &tally, row->cells[candidate->column], row->kinds[candidate->column]);
  }
  candidate->hint = hint_of (column->name);
  if (tally.filled == 0)
    return FALSE;

  candidate->is_weak = tally.booleans == tally.filled ||
      !is_filled_enough (&tally, rows, candidate->hint, options);
  candidate->is_unit = text_name_is (column->name, UNIT_NAMES);
  candidate->is_number = 10 * tally.whole >= 9 * tally.filled;
  if (column->role == CSV_ROLE_NONE && tally.hex == tally.filled) {
    candidate->is_number = FALSE;
    tally.words = tally.filled;
    tally.numbers = 0;
  }
  /* The words may stand for missing values. */
  if (tally.numbers > 0 && candidate->hint < CSV_HINT_ID)
    return FALSE;
  if (candidate->is_number
          ? layout->channels <= (column->role == CSV_ROLE_CHANNEL)
          : 10 * (tally.words + tally.whole) < 9 * tally.filled)
    return FALSE;
  return rows <= FEW_ROWS ||
      4 * g_hash_table_size (different) <= 3 * tally.filled ||
      (candidate->hint == CSV_HINT_SOURCE && !candidate->is_number);
}

static guint
promise (const CsvCandidate *candidate)
{
  return candidate->is_weak ? 0 : 1 + candidate->hint;
}

/* Where there are too many, the least promising go. */
static guint
admit (CsvCandidate *found, guint count, CsvCandidate candidate)
{
  guint weakest = 0;

  if (count < CSV_MAX_KEY_COLUMNS) {
    found[count] = candidate;
    return count + 1;
  }
  for (guint i = 0; i < count; i++)
    weakest = promise (&found[i]) <= promise (&found[weakest]) ? i : weakest;
  if (promise (&candidate) > promise (&found[weakest])) {
    memmove (found + weakest, found + weakest + 1,
        (count - 1 - weakest) * sizeof *found);
    found[count - 1] = candidate;
  }
  return count;
}

static GPtrArray *
cut_rows (const CsvLayout *layout, const TextLine *lines, guint count,
    const CsvOptions *options)
{
  GPtrArray *rows =
      g_ptr_array_new_with_free_func ((GDestroyNotify) csv_table_row_free);
  TextSlice comment;

  for (guint i = layout->start; i < count; i++) {
    if (!text_line_is_comment (lines[i].text, &comment))
      g_ptr_array_add (
          rows, csv_table_row_new (lines[i].text, layout->separator, options));
  }
  return rows;
}

guint
csv_candidates_find (const CsvLayout *layout, const TextLine *lines,
    guint count, const CsvOptions *options,
    CsvCandidate found[CSV_MAX_KEY_COLUMNS])
{
  g_autoptr (GPtrArray) rows = NULL;
  guint n_found = 0;

  for (; n_found < layout->n_key_columns; n_found++)
    found[n_found] = (CsvCandidate){.column = layout->key_columns[n_found]};
  if (n_found > 0 || options->no_keys)
    return n_found;

  for (guint i = 0; i < layout->width; i++) {
    CsvCandidate candidate = {.column = i};

    if (!may_be_key (&layout->columns[i]))
      continue;
    if (!rows)
      rows = cut_rows (layout, lines, count, options);
    if (examine (layout, options, rows, &candidate))
      n_found = admit (found, n_found, candidate);
  }
  return n_found;
}
