/* SPDX-License-Identifier: MIT */
#include "reader.h"

#include "csv/detect/detect.h"
#include "csv/detect/stamps.h"
#include "records.h"
#include "text/dateorder.h"
#include "text/decoder.h"
#include "text/held.h"

/* The layout is detected from this many rows, or fewer if they are long. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define SAMPLE_ROWS 6 /* so that short inputs get past detection */
#else
#define SAMPLE_ROWS 1000
#endif
#define SAMPLE_BYTES (1024 * 1024)
#define FEWEST_SAMPLE_ROWS 8
/* For comments, and for rows that wait for a date which shows its order. */
#define MAX_HELD_BYTES (16 * 1024 * 1024)
/* Live input that makes no sense by then is an error. */
#define MAX_LIVE_ROWS 50
#define SLICE_BYTES (64 * 1024)
/* In a slice; rows that only start like plain ones would be read twice. */
#define MAX_PLAIN_MISSES 2
/* Further torn lines are only counted. */
#define MAX_TORN_REPORTS 10

typedef enum {
  SAMPLING,
  SETTLING_ORDER,
  READING
} Phase;

typedef struct {
  TextReader parent;
  CsvOptions options;
  TextOutput output;
  gboolean live;
  gint64 arrival;

  TextDecoder decoder;
  TextLines lines;

  Phase phase;
  TextHeld held;
  guint hurried_rows; /* how many were held at the last try */
  CsvLayout *layout;
  TextOrderEvidence order;
  gboolean told_of_waiting;
  CsvRecords records;

  gboolean ragged; /* some push has ended inside a line */
  guint64 torn_lines;
} CsvReader;

static void
reader_free (TextReader *base)
{
  CsvReader *reader = (CsvReader *) base;

  csv_records_clear (&reader->records);
  g_clear_pointer (&reader->layout, csv_layout_free);
  text_held_clear (&reader->held);
  text_lines_clear (&reader->lines);
  text_decoder_clear (&reader->decoder);
  csv_options_clear (&reader->options);
  g_free (reader);
}

/* A serial line is opened whenever, and ".25,7" is the end of some row. */
static gboolean
starts_mid_number (const CsvReader *reader)
{
  const TextLine *lines = text_held_lines (&reader->held);

  return reader->live && reader->layout->start == 0 &&
      reader->held.lines->len > 1 &&
      (*lines[0].text.start == reader->layout->decimal ||
          *lines[0].text.start == reader->layout->separator) &&
      *lines[0].text.start != ' ' &&
      *lines[0].text.start != *lines[1].text.start;
}

static gboolean
start_reading (CsvReader *reader, natspline_notice *error)
{
  const TextLine *lines = text_held_lines (&reader->held);
  CsvRecords *records = &reader->records;
  CsvLayout *layout = reader->layout;
  gboolean ok = TRUE;
  guint i = 0;

  reader->phase = READING;
  csv_records_init (records, layout, &reader->options, &reader->output);
  reader->output.layout (layout, reader->output.user_data);
  for (guint w = 0; w < layout->warnings->len; w++)
    reader->output.warning (
        &g_array_index (layout->warnings, natspline_notice, w),
        reader->output.user_data);

  if (starts_mid_number (reader))
    ok = csv_records_reject (records, &lines[i++],
        SPLINE_NOTICE (
            SPLINE_FACTS ("bad-row", .count = (gint64) lines->number),
            "The first line, line {.count}, has lost its start."),
        error);
  for (; ok && i < reader->held.lines->len; i++) {
    if (i < layout->start)
      csv_records_add_preamble (records, &lines[i]);
    else
      ok = csv_records_add (records, &lines[i], error);
  }
  text_held_clear (&reader->held);
  return ok;
}

static void
observe_date (CsvReader *reader, const TextLine *line)
{
  gchar room[TEXT_CELL_ROOM];
  TextSlice stamp, comment;

  if (!text_line_is_comment (line->text, &comment) &&
      csv_row_stamp (reader->layout, line->text, room, &stamp))
    text_order_observe (&reader->order, stamp);
}

static gboolean
fail_on_order (const CsvReader *reader, natspline_notice *error)
{
  const TextLine *lines = text_held_lines (&reader->held);
  const TextLine *first = &lines[reader->layout->start];
  g_autofree gchar *example = NULL;
  gchar room[TEXT_CELL_ROOM];
  TextSlice stamp;

  csv_row_stamp (reader->layout, first->text, room, &stamp);
  example = text_slice_excerpt (stamp);
  return TEXT_FAIL (error,
      "The dates on lines %" G_GUINT64_FORMAT " to %" G_GUINT64_FORMAT
      ", such as \"%s\", do not show whether the day or the month comes "
      "first. Set {time-format}=dmy or {time-format}=mdy.",
      first->number, lines[reader->held.lines->len - 1].number, example);
}

/* With @last, no more dates are waited for. */
static gboolean
settle_order (CsvReader *reader, gboolean last, natspline_notice *error)
{
  gboolean doubtful;
  TextDateOrder order = text_order_settle (&reader->order, last, &doubtful);

  if (order == TEXT_ORDER_UNKNOWN)
    return !last || fail_on_order (reader, error);
  if (doubtful)
    CSV_LAYOUT_WARN (reader->layout, "guess",
        "The year has two digits, and is taken to stand last. If it stands "
        "first, set {time-format}=ymd.");
  csv_stamps_set_order (reader->layout, order);
  return start_reading (reader, error);
}

static gboolean
adopt_layout (CsvReader *reader, CsvLayout *layout, natspline_notice *error)
{
  reader->layout = layout;
  if (!csv_stamps_need_order (layout))
    return start_reading (reader, error);

  reader->phase = SETTLING_ORDER;
  for (guint i = layout->start; i < reader->held.lines->len; i++)
    observe_date (reader, &text_held_lines (&reader->held)[i]);
  return settle_order (reader, reader->live, error);
}

static CsvLayout *
detect (const CsvReader *reader, gboolean hasty, natspline_notice *error)
{
  return csv_detect (text_held_lines (&reader->held), reader->held.lines->len,
      &reader->options, hasty, error);
}

static gboolean
end_sample (CsvReader *reader, natspline_notice *error)
{
  CsvLayout *layout = detect (reader, FALSE, error);

  return layout && adopt_layout (reader, layout, error);
}

static gboolean
hold_line (CsvReader *reader, const TextLine *line, natspline_notice *error)
{
  TextHeld *held = &reader->held;
  gboolean full;

  if (text_slice_size (text_slice_trim (line->text)) == 0)
    return TRUE;
  text_held_add (held, line);
  full = held->bytes >= (gsize) MAX_HELD_BYTES;

  if (reader->phase == SETTLING_ORDER) {
    observe_date (reader, line);
    return settle_order (reader, full, error);
  }
  if (full || held->rows >= SAMPLE_ROWS ||
      (held->row_bytes >= (gsize) SAMPLE_BYTES &&
          held->rows >= FEWEST_SAMPLE_ROWS))
    return end_sample (reader, error);
  return TRUE;
}

/* Reads the held lines by whatever they show. */
static gboolean
release_held (CsvReader *reader, natspline_notice *error)
{
  if (reader->phase == SAMPLING && reader->held.rows > 0 &&
      !end_sample (reader, error))
    return FALSE;
  return reader->phase != SETTLING_ORDER || settle_order (reader, TRUE, error);
}

static gboolean
read_lines (CsvReader *reader, gboolean last, natspline_notice *error)
{
  TextLine line = {.arrival = reader->arrival};
  TextLinesResult result;
  guint misses = 0;

  while ((result = text_lines_next (&reader->lines, last, &line)) ==
      TEXT_LINES_FOUND) {
    if (reader->phase == READING
            ? !csv_records_add (&reader->records, &line, error)
            : !hold_line (reader, &line, error))
      return FALSE;
    if (reader->phase == READING && misses < MAX_PLAIN_MISSES)
      misses += !csv_records_add_plain (
          &reader->records, &reader->lines, reader->arrival);
  }
  if (result == TEXT_LINES_NEED_MORE)
    return TRUE;

  release_held (reader, NULL);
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
    csv_records_flush (&reader->records);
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

  csv_records_flush (&reader->records);
}

static gboolean
reader_is_waiting (const TextReader *base)
{
  const CsvReader *reader = (const CsvReader *) base;

  return reader->phase != READING && reader->held.rows > 0;
}

static gboolean
is_convincing (const CsvLayout *layout, gboolean silent)
{
  if (layout->time_is_guess)
    return layout->rows_seen >= FEWEST_SAMPLE_ROWS;
  return silent || layout->header_line || layout->rows_seen > 1;
}

static gboolean
hurry_sample (CsvReader *reader, gboolean silent, natspline_notice *error)
{
  natspline_notice problem = {0};
  CsvLayout *layout;

  if (!silent && reader->held.rows == reader->hurried_rows)
    return TRUE;
  reader->hurried_rows = reader->held.rows;

  layout = detect (reader, TRUE, &problem);
  if (layout && is_convincing (layout, silent))
    return adopt_layout (reader, layout, error);
  g_clear_pointer (&layout, csv_layout_free);
  if (!problem.kind || !reader->live || reader->held.rows < MAX_LIVE_ROWS)
    return TRUE;
  *error = problem;
  return FALSE;
}

/* Only the order of day and month is worth waiting for. */
static gboolean
hurry_order (CsvReader *reader, natspline_notice *error)
{
  gboolean doubtful;

  if (text_order_settle (&reader->order, TRUE, &doubtful))
    return settle_order (reader, TRUE, error);
  if (!reader->told_of_waiting)
    TEXT_WARN (&reader->output, SPLINE_FACTS ("rows-held"),
        "Rows are held until a date shows whether the day or the month comes "
        "first. Set {time-format}=dmy or {time-format}=mdy to have them at "
        "once.");
  reader->told_of_waiting = TRUE;
  return TRUE;
}

static gboolean
reader_hurry (TextReader *base, gboolean silent, natspline_notice *error)
{
  CsvReader *reader = (CsvReader *) base;
  gboolean ok = TRUE;

  if (reader->phase == SAMPLING && reader->held.rows > 0)
    ok = hurry_sample (reader, silent, error);
  if (ok && reader->phase == SETTLING_ORDER)
    ok = hurry_order (reader, error);
  return flush_unless (reader, ok);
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
  reader->records.count = 0;
  if (reader->phase == READING)
    return;

  reader->phase = SAMPLING;
  reader->order = (TextOrderEvidence){0};
  g_clear_pointer (&reader->layout, csv_layout_free);
  text_held_clear (&reader->held);
  text_held_init (&reader->held);
}

static gboolean
reader_finish (TextReader *base, natspline_notice *error)
{
  CsvReader *reader = (CsvReader *) base;

  if (!flush_unless (reader,
          read_bytes (reader, text_slice (""), TRUE, error) &&
              release_held (reader, error)))
    return FALSE;
  if (reader->phase == READING && !csv_records_finish (&reader->records, error))
    return FALSE;
  if (reader->records.read == 0)
    TEXT_WARN (
        &reader->output, SPLINE_FACTS ("no-rows"), "The input has no rows.");
  return TRUE;
}

static TextProgress
reader_progress (const TextReader *base)
{
  const CsvReader *reader = (const CsvReader *) base;

  return (TextProgress){reader->records.read,
      reader->records.skipped + reader->torn_lines, reader->decoder.encoding};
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
    release_held (reader, NULL);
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
  text_held_init (&reader->held);
  return &reader->parent;
}
