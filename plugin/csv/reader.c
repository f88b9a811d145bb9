/* SPDX-License-Identifier: MIT */
#include "reader.h"

#include "named/rounds.h"
#include "opening.h"
#include "sheet.h"
#include "text/decoder.h"
#include "text/foreign.h"
#include "text/gunzip.h"

/* In a slice; rows that only start like plain ones would be read twice. */
#define MAX_PLAIN_MISSES 2
/* Further torn lines are only counted. */
#define MAX_TORN_REPORTS 10

/* bytes -> gunzip -> decoder -> lines ----------------------> sheet
 *                                 \-> rounds or a syntax -> cells -/ */
typedef struct {
  TextReader parent;
  CsvOptions options;
  TextOutput output;
  gboolean live;
  gint64 arrival;

  TextGunzip *gunzip;
  TextDecoder decoder;
  TextLines lines;
  TextCensus census;
  gboolean may_be_binary; /* the user has not said how to read it */
  CsvOpening *opening;    /* while the lines may be other than a table */
  CsvRounds *rounds;
  CsvSyntax *syntax;
  CsvCells *cells;
  CsvSheet *sheet;
  gboolean sheet_failed;

  gboolean ragged; /* some push has ended inside a line */
  guint64 torn_lines;
} CsvReader;

static void
reader_free (TextReader *base)
{
  CsvReader *reader = (CsvReader *) base;

  csv_sheet_free (reader->sheet);
  g_clear_pointer (&reader->cells, csv_cells_free);
  g_clear_pointer (&reader->rounds, csv_rounds_free);
  g_clear_pointer (&reader->opening, csv_opening_free);
  if (reader->syntax)
    reader->syntax->free (reader->syntax);
  text_lines_clear (&reader->lines);
  text_decoder_clear (&reader->decoder);
  text_gunzip_free (reader->gunzip);
  csv_options_clear (&reader->options);
  g_free (reader);
}

/* For each result of the sheet, which is not to be used after a failure. */
static gboolean
checked (CsvReader *reader, gboolean ok)
{
  reader->sheet_failed |= !ok;
  return ok;
}

static gboolean
add_to_sheet (gpointer user_data, const TextLine *line, natspline_notice *error)
{
  CsvReader *reader = user_data;

  return checked (reader, csv_sheet_add (reader->sheet, line, error));
}

/* The sheet starts afresh, on the table that the named cells make. */
static void
start_cells (CsvReader *reader)
{
  g_clear_pointer (&reader->sheet, csv_sheet_free);
  g_clear_pointer (&reader->cells, csv_cells_free);
  reader->options.separator = ',';
  reader->options.names_first = TRUE;
  reader->sheet =
      csv_sheet_new (&reader->options, reader->live, &reader->output);
  reader->cells =
      csv_cells_new (&reader->options, &reader->output, add_to_sheet, reader);
}

static gboolean
read_as_pairs (CsvReader *reader, const GArray *lines, natspline_notice *error)
{
  start_cells (reader);
  reader->rounds = csv_rounds_new (lines, &reader->options, &reader->output);
  for (guint i = 0; i < lines->len; i++) {
    if (!csv_rounds_read (reader->rounds, &g_array_index (lines, TextLine, i),
            reader->cells, error))
      return FALSE;
  }
  return TRUE;
}

/* The sheet has had the opening lines too, in case they are a table. */
static gboolean
end_opening (CsvReader *reader, natspline_notice *error)
{
  CsvOpening *opening = g_steal_pointer (&reader->opening);
  CsvOpeningKind kind;
  gboolean ok = TRUE;

  if (!opening)
    return TRUE;
  kind = csv_opening_judge (opening);
  if (kind >= CSV_OPENING_JSON) {
    csv_sheet_discard (reader->sheet);
    ok = kind == CSV_OPENING_NMEA
        ? text_foreign_refuse_nmea (error)
        : TEXT_FAIL (error, "The input is JSON, which splinejsonparse reads.");
  } else if (kind != CSV_OPENING_TABLE) {
    ok = read_as_pairs (reader, csv_opening_get_lines (opening), error);
  }
  csv_opening_free (opening);
  return ok;
}

/* Some bytes of any binary file pass for a row. */
static gboolean
check_census (CsvReader *reader, natspline_notice *error)
{
  if (!reader->may_be_binary || csv_sheet_progress (reader->sheet).read > 0 ||
      text_census_check (&reader->census, error))
    return TRUE;
  csv_sheet_discard (reader->sheet);
  return checked (reader, FALSE);
}

static gboolean
read_line (CsvReader *reader, const TextLine *line, natspline_notice *error)
{
  if (text_census_add (&reader->census, line->text) &&
      !check_census (reader, error))
    return FALSE;
  if (reader->opening && csv_opening_add (reader->opening, line)) {
    if (!end_opening (reader, error))
      return FALSE;
    if (reader->rounds)
      return TRUE;
  }
  return reader->rounds
      ? csv_rounds_read (reader->rounds, line, reader->cells, error)
      : add_to_sheet (reader, line, error);
}

static gboolean
takes_plain_rows (const CsvReader *reader)
{
  return !reader->opening && !reader->rounds &&
      csv_sheet_progress (reader->sheet).read > 0;
}

static gboolean
read_lines (CsvReader *reader, gboolean last, natspline_notice *error)
{
  TextLine line = {.arrival = reader->arrival};
  TextLinesResult result;
  guint misses = 0;

  while ((result = text_lines_next (&reader->lines, last, &line)) ==
      TEXT_LINES_FOUND) {
    if (!read_line (reader, &line, error))
      return FALSE;
    if (misses < MAX_PLAIN_MISSES && takes_plain_rows (reader))
      misses +=
          !csv_sheet_add_plain (reader->sheet, &reader->lines, reader->arrival);
  }
  if (result == TEXT_LINES_NEED_MORE)
    return TRUE;

  text_census_add (&reader->census, text_slice (reader->lines.text->str));
  return TEXT_FAIL (error,
      "Line %" G_GUINT64_FORMAT " is longer than the limit of 1 MiB.",
      line.number);
}

static gboolean
read_text (
    CsvReader *reader, TextSlice bytes, gboolean last, natspline_notice *error)
{
  if (!text_decoder_push (
          &reader->decoder, bytes, last, reader->lines.text, error))
    return FALSE;
  return reader->syntax ? reader->syntax->read (reader->syntax, &reader->lines,
                              last, reader->arrival, reader->cells, error)
                        : read_lines (reader, last, error);
}

static gboolean
end_round (CsvReader *reader, natspline_notice *error)
{
  return !reader->rounds ||
      csv_rounds_end (reader->rounds, reader->cells, error);
}

/* Reads all that is held by whatever it shows. */
static void
release (CsvReader *reader)
{
  if (!reader->sheet_failed)
    end_opening (reader, NULL);
  if (!reader->sheet_failed)
    end_round (reader, NULL);
  if (!reader->sheet_failed && reader->cells)
    csv_cells_release (reader->cells, TRUE, NULL);
  if (!reader->sheet_failed)
    csv_sheet_release (reader->sheet, NULL);
}

static gboolean
read_bytes (
    CsvReader *reader, TextSlice bytes, gboolean last, natspline_notice *error)
{
  TextSlice piece;

  while (text_gunzip_next (reader->gunzip, &bytes, last, &piece, error)) {
    if (piece.start == piece.end)
      return !last || read_text (reader, piece, TRUE, error);
    if (!read_text (reader, piece, FALSE, error))
      break;
  }
  return FALSE;
}

static gboolean
flush_unless (CsvReader *reader, gboolean ok, natspline_notice *error)
{
  if (ok)
    return TRUE;
  release (reader);
  csv_sheet_flush (reader->sheet);
  if (csv_sheet_progress (reader->sheet).read == 0)
    text_census_explain (&reader->census, error);
  return FALSE;
}

static gboolean
reader_push (TextReader *base, const guint8 *data, gsize size, gint64 arrival,
    natspline_notice *error)
{
  CsvReader *reader = (CsvReader *) base;
  const gchar *bytes = (const gchar *) data;
  gboolean ok;

  reader->arrival = arrival;
  ok = read_bytes (reader, (TextSlice){bytes, bytes + size}, FALSE, error);
  reader->ragged |=
      text_lines_are_inside (&reader->lines) || reader->decoder.pending->len;
  return flush_unless (reader, ok, error);
}

static void
reader_flush (TextReader *base)
{
  CsvReader *reader = (CsvReader *) base;

  csv_sheet_flush (reader->sheet);
}

static gboolean
reader_is_waiting (const TextReader *base)
{
  const CsvReader *reader = (const CsvReader *) base;

  return csv_sheet_is_waiting (reader->sheet) ||
      (reader->cells && csv_cells_are_held (reader->cells));
}

static gboolean
hurry (CsvReader *reader, gboolean silent, natspline_notice *error)
{
  const CsvOpeningKind kind =
      reader->opening ? csv_opening_judge (reader->opening) : CSV_OPENING_TABLE;

  /* Either may be the settings above a table. */
  if ((kind == CSV_OPENING_MAYBE_PAIRS && !silent) || kind == CSV_OPENING_JSON)
    return TRUE;
  if (kind != CSV_OPENING_TABLE && !end_opening (reader, error))
    return FALSE;
  if (reader->cells && (silent || csv_cells_are_steady (reader->cells)) &&
      !csv_cells_release (reader->cells, FALSE, error))
    return FALSE;
  if (!csv_sheet_is_waiting (reader->sheet))
    return TRUE;
  if (!checked (reader, csv_sheet_hurry (reader->sheet, silent, error)))
    return FALSE;
  if (!csv_sheet_is_waiting (reader->sheet))
    g_clear_pointer (&reader->opening, csv_opening_free);
  return TRUE;
}

static gboolean
reader_hurry (TextReader *base, gboolean silent, natspline_notice *error)
{
  CsvReader *reader = (CsvReader *) base;

  return flush_unless (reader, hurry (reader, silent, error), error);
}

static void
reader_discard (TextReader *base)
{
  CsvReader *reader = (CsvReader *) base;
  const guint64 lines_read = reader->lines.count;

  text_lines_clear (&reader->lines);
  text_lines_init (&reader->lines, !reader->live);
  reader->lines.count = lines_read;
  g_string_truncate (reader->decoder.pending, 0);
  text_gunzip_lose (reader->gunzip);
  if (reader->opening) {
    csv_opening_free (reader->opening);
    reader->opening = csv_opening_new ();
  }
  if (reader->rounds)
    csv_rounds_discard (reader->rounds);
  if (reader->cells && reader_is_waiting (base))
    start_cells (reader);
  csv_sheet_discard (reader->sheet);
}

static gboolean
reader_finish (TextReader *base, natspline_notice *error)
{
  CsvReader *reader = (CsvReader *) base;

  return flush_unless (reader,
      read_bytes (reader, text_slice (""), TRUE, error) &&
          check_census (reader, error) && end_opening (reader, error) &&
          end_round (reader, error) &&
          (!reader->cells || csv_cells_finish (reader->cells, error)) &&
          checked (reader, csv_sheet_finish (reader->sheet, error)),
      error);
}

static TextProgress
reader_progress (const TextReader *base)
{
  const CsvReader *reader = (const CsvReader *) base;
  const TextProgress rows = csv_sheet_progress (reader->sheet);
  const guint64 uncut = reader->torn_lines +
      (reader->cells ? csv_cells_count_skipped (reader->cells) : 0);

  return (TextProgress){
      rows.read, rows.skipped + uncut, reader->decoder.encoding};
}

static gboolean
reader_lose (TextReader *base, gboolean surely, natspline_notice *error)
{
  CsvReader *reader = (CsvReader *) base;
  const natspline_notice *facts =
      SPLINE_FACTS ("torn", .count = (gint64) reader->lines.count + 1);

  text_lines_lose (&reader->lines, surely || reader->ragged);
  text_decoder_lose (&reader->decoder);
  text_gunzip_lose (reader->gunzip);
  if (surely || !reader->ragged)
    return TRUE;
  if (reader->options.fail_on_error)
    return flush_unless (reader,
        SPLINE_FAIL (error, facts, "A discontinuity cuts line {.count}."),
        error);
  if (++reader->torn_lines <= MAX_TORN_REPORTS)
    TEXT_WARN (&reader->output, facts,
        "A discontinuity cuts line {.count}, so its parts on both sides are "
        "dropped.");
  return TRUE;
}

TextReader *
csv_reader_new_for (CsvSyntax *syntax, const CsvSettings *settings,
    gboolean live, const TextOutput *output, natspline_notice *error)
{
  CsvReader *reader = g_new0 (CsvReader, 1);

  if (!csv_options_init (&reader->options, settings, error)) {
    csv_options_clear (&reader->options);
    g_free (reader);
    if (syntax)
      syntax->free (syntax);
    return NULL;
  }
  reader->parent = (TextReader){reader_push, reader_flush, reader_lose,
      reader_is_waiting, reader_hurry, reader_discard, reader_finish,
      reader_progress, reader_free};
  reader->output = *output;
  reader->live = live;
  reader->may_be_binary =
      !reader->options.encoding && !reader->options.separator;
  reader->syntax = syntax;
  reader->gunzip = text_gunzip_new ();
  text_decoder_init (&reader->decoder, reader->options.encoding);
  text_lines_init (&reader->lines, !live);
  reader->sheet = csv_sheet_new (&reader->options, live, &reader->output);
  if (syntax)
    start_cells (reader);
  else if (!reader->options.separator)
    reader->opening = csv_opening_new ();
  return &reader->parent;
}

TextReader *
csv_reader_new (const CsvSettings *settings, gboolean live,
    const TextOutput *output, natspline_notice *error)
{
  return csv_reader_new_for (NULL, settings, live, output, error);
}
