/* SPDX-License-Identifier: MIT */
#include "opening.h"

#include "named/captions.h"
#include "named/pairs.h"
#include "text/foreign.h"
#include "text/held.h"

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define ENOUGH_ROWS 5
#else
#define ENOUGH_ROWS 500
#endif
#define ENOUGH_BYTES (512 * 1024)
/* The last lines are past any preamble. */
#define VOTES 7

struct CsvOpening {
  TextHeld held;
  CsvPairs *pairs;
  GHashTable *first_names;
  gboolean names_repeat, follows_pairs;
  CsvOpeningKind votes[VOTES];
  guint voted;
  guint wordless; /* of the last lines */
};

CsvOpening *
csv_opening_new (void)
{
  CsvOpening opening = {.pairs = csv_pairs_new (0, FALSE),
      .first_names =
          g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL)};

  text_held_init (&opening.held);
  return g_memdup2 (&opening, sizeof opening);
}

void
csv_opening_free (CsvOpening *opening)
{
  text_held_clear (&opening->held);
  csv_pairs_free (opening->pairs);
  g_hash_table_unref (opening->first_names);
  g_free (opening);
}

static gboolean
has_any (TextSlice text, guint ascii_types)
{
  while (text.start < text.end &&
      !(g_ascii_table[(guchar) *text.start] & ascii_types))
    text.start++;
  return text.start < text.end;
}

/* A list, an object, or a member of one that is spread over lines. */
static gboolean
is_json (TextSlice line)
{
  line = text_slice_trim (line);
  if (text_foreign_starts_list (line, NULL) && line.end[-1] == ']')
    return TRUE;
  while (line.start < line.end && strchr ("[{, \t", *line.start))
    line.start++;
  if (!text_slice_skip (&line, "\""))
    return FALSE;
  while (line.start < line.end && *line.start++ != '"')
    ;
  return text_slice_peek (text_slice_trim (line)) == ':';
}

static CsvOpeningKind
look_at (CsvOpening *opening, TextSlice line)
{
  const TextSlice name = csv_pairs_recognise (opening->pairs, line);

  opening->wordless = name.start < name.end || has_any (line, G_ASCII_LOWER)
      ? 0
      : opening->wordless + 1;
  if (is_json (line))
    return CSV_OPENING_JSON;
  if (name.start == name.end)
    return text_foreign_is_nmea (line) ? CSV_OPENING_NMEA : CSV_OPENING_TABLE;
  opening->names_repeat |=
      !g_hash_table_add (opening->first_names, text_slice_copy (name));
  return CSV_OPENING_PAIRS;
}

static gboolean
is_heading (CsvOpening *opening, TextSlice line)
{
  const TextSlice text = csv_pairs_skip_stamp (opening->pairs, &line);

  return text_slice_size (csv_captions_find_heading (text)) > 0;
}

/* A heading between lines of pairs, such as "Sensor 2", is no sign of a table.
 */
static void
vote (CsvOpening *opening, TextSlice line)
{
  CsvOpeningKind kind = CSV_OPENING_TABLE;

  if (!opening->follows_pairs || !is_heading (opening, line))
    opening->votes[opening->voted++ % VOTES] = kind = look_at (opening, line);
  opening->follows_pairs = kind == CSV_OPENING_PAIRS;
}

gboolean
csv_opening_add (CsvOpening *opening, const TextLine *line)
{
  TextHeld *held = &opening->held;
  TextSlice comment;

  text_held_add (held, line);
  if (has_any (line->text, G_ASCII_DIGIT) &&
      !text_line_is_comment (line->text, &comment))
    vote (opening, line->text);
  return held->rows >= ENOUGH_ROWS || held->bytes >= (gsize) ENOUGH_BYTES;
}

CsvOpeningKind
csv_opening_judge (const CsvOpening *opening)
{
  const guint count = MIN (opening->voted, VOTES);
  guint votes[CSV_OPENING_NMEA + 1] = {0};

  for (guint i = 0; i < count; i++)
    votes[opening->votes[i]]++;
  if (2 * votes[CSV_OPENING_NMEA] > count)
    return CSV_OPENING_NMEA;
  if (opening->held.lines->len &&
      text_slice_is_one_of (text_held_lines (&opening->held)->text, "[|[{"))
    return CSV_OPENING_JSON;
  if (opening->wordless > 1 && votes[CSV_OPENING_JSON] < count)
    return CSV_OPENING_TABLE;
  if (2 * votes[CSV_OPENING_JSON] > count)
    return CSV_OPENING_JSON;
  if (opening->names_repeat && 2 * votes[CSV_OPENING_PAIRS] > count)
    return CSV_OPENING_PAIRS;
  return count &&
          opening->votes[(opening->voted - 1) % VOTES] == CSV_OPENING_PAIRS &&
          2 * votes[CSV_OPENING_PAIRS] >= count
      ? CSV_OPENING_MAYBE_PAIRS
      : CSV_OPENING_TABLE;
}

const GArray *
csv_opening_get_lines (const CsvOpening *opening)
{
  return opening->held.lines;
}
