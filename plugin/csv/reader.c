/* SPDX-License-Identifier: MIT */
#include "reader.h"

#include "sheet.h"
#include "text/decoder.h"

#define SLICE_BYTES (64 * 1024)
/* In a slice; rows that only start like plain ones would be read twice. */
#define MAX_PLAIN_MISSES 2
/* Further torn lines are only counted. */
#define MAX_TORN_REPORTS 10

typedef struct {
  TextReader parent;
  CsvOptions options;
  TextOutput output;
  gboolean live;
  gint64 arrival;

  TextDecoder decoder;
  TextLines lines;
  CsvSheet *sheet;

  gboolean ragged; /* some push has ended inside a line */
  guint64 torn_lines;
} CsvReader;

static void
reader_free (TextReader *base)
{
  CsvReader *reader = (CsvReader *) base;

  csv_sheet_free (reader->sheet);
  text_lines_clear (&reader->lines);
  text_decoder_clear (&reader->decoder);
  csv_options_clear (&reader->options);
  g_free (reader);
}

static gboolean
read_lines (CsvReader *reader, gboolean last, natspline_notice *error)
{
  TextLine line = {.arrival = reader->arrival};
  TextLinesResult result;
  guint misses = 0;

  while ((result = text_lines_next (&reader->lines, last, &line)) ==
      TEXT_LINES_FOUND) {
    if (!csv_sheet_add (reader->sheet, &line, error))
      return FALSE;
    if (misses < MAX_PLAIN_MISSES && !csv_sheet_is_waiting (reader->sheet))
      misses +=
          !csv_sheet_add_plain (reader->sheet, &reader->lines, reader->arrival);
  }
  if (result == TEXT_LINES_NEED_MORE)
    return TRUE;

  csv_sheet_release (reader->sheet, NULL);
  return TEXT_FAIL (error,
      "Line %" G_GUINT64_FORMAT " is longer than the limit of 1 MiB.",
      line.number);
}

static gboolean
read_bytes (
    CsvReader *reader, TextSlice bytes, gboolean last, natspline_notice *error)
{
  return text_decoder_push (
             &reader->decoder, bytes, last, reader->lines.text, error) &&
      read_lines (reader, last, error);
}

static gboolean
flush_unless (CsvReader *reader, gboolean ok)
{
  if (!ok)
    csv_sheet_flush (reader->sheet);
  return ok;
}

static gboolean
reader_push (TextReader *base, const guint8 *data, gsize size, gint64 arrival,
    natspline_notice *error)
{
  CsvReader *reader = (CsvReader *) base;
  gboolean ok = TRUE;

  reader->arrival = arrival;
  for (gsize at = 0; ok && at < size; at += (gsize) SLICE_BYTES) {
    const gchar *slice = (const gchar *) data + at;

    ok = read_bytes (reader,
        (TextSlice){slice, slice + MIN (size - at, SLICE_BYTES)}, FALSE, error);
  }
  reader->ragged |=
      text_lines_are_inside (&reader->lines) || reader->decoder.pending->len;
  return flush_unless (reader, ok);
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

  return csv_sheet_is_waiting (reader->sheet);
}

static gboolean
reader_hurry (TextReader *base, gboolean silent, natspline_notice *error)
{
  CsvReader *reader = (CsvReader *) base;

  return flush_unless (reader, csv_sheet_hurry (reader->sheet, silent, error));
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
  csv_sheet_discard (reader->sheet);
}

static gboolean
reader_finish (TextReader *base, natspline_notice *error)
{
  CsvReader *reader = (CsvReader *) base;

  return flush_unless (reader,
      read_bytes (reader, text_slice (""), TRUE, error) &&
          csv_sheet_finish (reader->sheet, error));
}

static TextProgress
reader_progress (const TextReader *base)
{
  const CsvReader *reader = (const CsvReader *) base;
  const TextProgress rows = csv_sheet_progress (reader->sheet);

  return (TextProgress){
      rows.read, rows.skipped + reader->torn_lines, reader->decoder.encoding};
}

static gboolean
reader_lose (TextReader *base, gboolean surely, natspline_notice *error)
{
  CsvReader *reader = (CsvReader *) base;
  const natspline_notice *facts =
      SPLINE_FACTS ("torn", .count = (gint64) reader->lines.count + 1);

  text_lines_lose (&reader->lines, surely || reader->ragged);
  text_decoder_lose (&reader->decoder);
  if (surely || !reader->ragged)
    return TRUE;
  if (reader->options.fail_on_error) {
    csv_sheet_release (reader->sheet, NULL);
    return flush_unless (reader,
        SPLINE_FAIL (error, facts, "A discontinuity cuts line {.count}."));
  }
  if (++reader->torn_lines <= MAX_TORN_REPORTS)
    TEXT_WARN (&reader->output, facts,
        "A discontinuity cuts line {.count}, so its parts on both sides are "
        "dropped.");
  return TRUE;
}

TextReader *
csv_reader_new (const CsvSettings *settings, gboolean live,
    const TextOutput *output, natspline_notice *error)
{
  CsvReader *reader = g_new0 (CsvReader, 1);

  if (!csv_options_init (&reader->options, settings, error)) {
    csv_options_clear (&reader->options);
    g_free (reader);
    return NULL;
  }
  reader->parent = (TextReader){reader_push, reader_flush, reader_lose,
      reader_is_waiting, reader_hurry, reader_discard, reader_finish,
      reader_progress, reader_free};
  reader->output = *output;
  reader->live = live;
  text_decoder_init (&reader->decoder, reader->options.encoding);
  text_lines_init (&reader->lines, !live);
  reader->sheet = csv_sheet_new (&reader->options, live, &reader->output);
  return &reader->parent;
}
