/* SPDX-License-Identifier: MIT */
#include "reader.h"

#include "dateorder.h"
#include "decoder.h"
#include "held.h"
#include "stamps.h"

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

typedef enum {
  SAMPLING,
  SETTLING_ORDER,
  READING
} Phase;

struct CsvReader {
  CsvOptions options;
  CsvOutput output;
  gboolean live;
  gint64 arrival;

  CsvDecoder decoder;
  CsvLines lines;

  Phase phase;
  CsvHeld held;
  guint hurried_rows; /* how many were held at the last try */
  CsvLayout *layout;
  CsvOrderEvidence order;
  gboolean told_of_waiting;
  CsvRecords records;
};

CsvReader *
csv_reader_new (const CsvSettings *settings, gboolean live,
    const CsvOutput *output, GError **error)
{
  CsvReader *reader = g_new0 (CsvReader, 1);

  if (!csv_options_init (&reader->options, settings, error)) {
    csv_options_clear (&reader->options);
    g_free (reader);
    return NULL;
  }
  reader->output = *output;
  reader->live = live;
  csv_decoder_init (&reader->decoder, reader->options.encoding);
  csv_lines_init (&reader->lines, !live);
  csv_held_init (&reader->held);
  return reader;
}

void
csv_reader_free (CsvReader *reader)
{
  csv_records_clear (&reader->records);
  g_clear_pointer (&reader->layout, csv_layout_free);
  csv_held_clear (&reader->held);
  csv_lines_clear (&reader->lines);
  csv_decoder_clear (&reader->decoder);
  csv_options_clear (&reader->options);
  g_free (reader);
}

/* A serial line is opened whenever, and ".25,7" is the end of some row. */
static gboolean
starts_mid_number (const CsvReader *reader)
{
  const CsvLine *lines = csv_held_lines (&reader->held);

  return reader->live && reader->layout->start == 0 &&
      reader->held.lines->len > 1 &&
      (*lines[0].text.start == reader->layout->decimal ||
          *lines[0].text.start == reader->layout->separator) &&
      *lines[0].text.start != ' ' &&
      *lines[0].text.start != *lines[1].text.start;
}

static gboolean
start_reading (CsvReader *reader, GError **error)
{
  const CsvLine *lines = csv_held_lines (&reader->held);
  CsvRecords *records = &reader->records;
  CsvLayout *layout = reader->layout;
  gboolean ok = TRUE;
  guint i = 0;

  reader->phase = READING;
  csv_records_init (records, layout, &reader->options, &reader->output);
  reader->output.layout (layout, reader->output.user_data);
  for (guint w = 0; w < layout->warnings->len; w++)
    reader->output.warning (
        layout->warnings->pdata[w], reader->output.user_data);

  if (starts_mid_number (reader))
    ok = csv_records_reject (
        records, &lines[i++], "The first line has lost its start.", error);
  for (; ok && i < reader->held.lines->len; i++) {
    if (i < layout->start)
      csv_records_add_preamble (records, &lines[i]);
    else
      ok = csv_records_add (records, &lines[i], error);
  }
  csv_held_clear (&reader->held);
  return ok;
}

static void
observe_date (CsvReader *reader, const CsvLine *line)
{
  gchar room[CSV_CELL_ROOM];
  CsvText stamp, comment;

  if (!csv_line_is_comment (line->text, &comment) &&
      csv_row_stamp (reader->layout, line->text, room, &stamp))
    csv_order_observe (&reader->order, stamp);
}

static gboolean
fail_on_order (const CsvReader *reader, GError **error)
{
  const CsvLine *lines = csv_held_lines (&reader->held);
  const CsvLine *first = &lines[reader->layout->start];
  g_autofree gchar *example = NULL;
  gchar room[CSV_CELL_ROOM];
  CsvText stamp;

  csv_row_stamp (reader->layout, first->text, room, &stamp);
  example = csv_text_excerpt (stamp);
  return CSV_FAIL (error, DATA,
      "The dates on lines %" G_GUINT64_FORMAT " to %" G_GUINT64_FORMAT
      ", such as \"%s\", do not show whether the day or the month comes "
      "first. Set time-format=dmy or time-format=mdy.",
      first->number, lines[reader->held.lines->len - 1].number, example);
}

/* With @last, no more dates are waited for. */
static gboolean
settle_order (CsvReader *reader, gboolean last, GError **error)
{
  gboolean doubtful;
  CsvDateOrder order = csv_order_settle (&reader->order, last, &doubtful);

  if (order == CSV_ORDER_UNKNOWN)
    return !last || fail_on_order (reader, error);
  if (doubtful)
    csv_layout_warn (reader->layout,
        "The year has two digits, and is taken to stand last. If it stands "
        "first, set time-format=ymd.");
  csv_stamps_set_order (reader->layout, order);
  return start_reading (reader, error);
}

static gboolean
adopt_layout (CsvReader *reader, CsvLayout *layout, GError **error)
{
  reader->layout = layout;
  if (!csv_stamps_need_order (layout))
    return start_reading (reader, error);

  reader->phase = SETTLING_ORDER;
  for (guint i = layout->start; i < reader->held.lines->len; i++)
    observe_date (reader, &csv_held_lines (&reader->held)[i]);
  return settle_order (reader, reader->live, error);
}

static CsvLayout *
detect (const CsvReader *reader, gboolean hasty, GError **error)
{
  return csv_layout_detect (csv_held_lines (&reader->held),
      reader->held.lines->len, &reader->options, hasty, error);
}

static gboolean
end_sample (CsvReader *reader, GError **error)
{
  CsvLayout *layout = detect (reader, FALSE, error);

  return layout && adopt_layout (reader, layout, error);
}

static gboolean
hold_line (CsvReader *reader, const CsvLine *line, GError **error)
{
  CsvHeld *held = &reader->held;
  gboolean full;

  if (csv_text_size (csv_text_trim (line->text)) == 0)
    return TRUE;
  csv_held_add (held, line);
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
release_held (CsvReader *reader, GError **error)
{
  if (reader->phase == SAMPLING && reader->held.rows > 0 &&
      !end_sample (reader, error))
    return FALSE;
  return reader->phase != SETTLING_ORDER || settle_order (reader, TRUE, error);
}

static gboolean
read_lines (CsvReader *reader, gboolean last, GError **error)
{
  CsvLine line = {.arrival = reader->arrival};
  CsvLinesResult result;
  guint misses = 0;

  while ((result = csv_lines_next (&reader->lines, last, &line)) ==
      CSV_LINES_FOUND) {
    if (reader->phase == READING
            ? !csv_records_add (&reader->records, &line, error)
            : !hold_line (reader, &line, error))
      return FALSE;
    if (reader->phase == READING && misses < MAX_PLAIN_MISSES)
      misses += !csv_records_add_plain (
          &reader->records, &reader->lines, reader->arrival);
  }
  if (result == CSV_LINES_NEED_MORE)
    return TRUE;

  release_held (reader, NULL);
  return CSV_FAIL (error, DATA,
      "Line %" G_GUINT64_FORMAT " is longer than the limit of 1 MiB.",
      line.number);
}

static gboolean
read_bytes (CsvReader *reader, CsvText bytes, gboolean last, GError **error)
{
  return csv_decoder_push (
             &reader->decoder, bytes, last, reader->lines.text, error) &&
      read_lines (reader, last, error);
}

static gboolean
flush_unless (CsvReader *reader, gboolean ok)
{
  if (!ok)
    csv_reader_flush (reader);
  return ok;
}

gboolean
csv_reader_push (CsvReader *reader, const guint8 *data, gsize size,
    gint64 arrival, GError **error)
{
  gboolean ok = TRUE;

  reader->arrival = arrival;
  for (gsize at = 0; ok && at < size; at += (gsize) SLICE_BYTES) {
    const gchar *slice = (const gchar *) data + at;

    ok = read_bytes (reader,
        (CsvText){slice, slice + MIN (size - at, SLICE_BYTES)}, FALSE, error);
  }
  return flush_unless (reader, ok);
}

void
csv_reader_flush (CsvReader *reader)
{
  csv_records_flush (&reader->records);
}

gboolean
csv_reader_is_waiting (const CsvReader *reader)
{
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
hurry_sample (CsvReader *reader, gboolean silent, GError **error)
{
  g_autoptr (GError) problem = NULL;
  CsvLayout *layout;

  if (!silent && reader->held.rows == reader->hurried_rows)
    return TRUE;
  reader->hurried_rows = reader->held.rows;

  layout = detect (reader, TRUE, &problem);
  if (layout && is_convincing (layout, silent))
    return adopt_layout (reader, layout, error);
  g_clear_pointer (&layout, csv_layout_free);
  if (!problem || !reader->live || reader->held.rows < MAX_LIVE_ROWS)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&problem));
  return FALSE;
}

/* Only the order of day and month is worth waiting for. */
static gboolean
hurry_order (CsvReader *reader, GError **error)
{
  gboolean doubtful;

  if (csv_order_settle (&reader->order, TRUE, &doubtful))
    return settle_order (reader, TRUE, error);
  if (!reader->told_of_waiting)
    csv_output_warn (&reader->output,
        "Rows are held until a date shows whether the day or the month comes "
        "first. Set time-format=dmy or time-format=mdy to have them at once.");
  reader->told_of_waiting = TRUE;
  return TRUE;
}

gboolean
csv_reader_hurry (CsvReader *reader, gboolean silent, GError **error)
{
  gboolean ok = TRUE;

  if (reader->phase == SAMPLING && reader->held.rows > 0)
    ok = hurry_sample (reader, silent, error);
  if (ok && reader->phase == SETTLING_ORDER)
    ok = hurry_order (reader, error);
  return flush_unless (reader, ok);
}

void
csv_reader_discard (CsvReader *reader)
{
  const guint64 lines_read = reader->lines.count;

  csv_lines_clear (&reader->lines);
  csv_lines_init (&reader->lines, !reader->live);
  reader->lines.count = lines_read;
  g_string_truncate (reader->decoder.pending, 0);
  reader->records.count = 0;
  if (reader->phase == READING)
    return;

  reader->phase = SAMPLING;
  reader->order = (CsvOrderEvidence){0};
  g_clear_pointer (&reader->layout, csv_layout_free);
  csv_held_clear (&reader->held);
  csv_held_init (&reader->held);
}

gboolean
csv_reader_finish (CsvReader *reader, GError **error)
{
  if (!flush_unless (reader,
          read_bytes (reader, csv_text (""), TRUE, error) &&
              release_held (reader, error)))
    return FALSE;
  if (reader->phase == READING && !csv_records_finish (&reader->records, error))
    return FALSE;
  if (reader->records.read == 0)
    csv_output_warn (&reader->output, "The input has no rows.");
  return TRUE;
}

CsvProgress
csv_reader_progress (const CsvReader *reader)
{
  return (CsvProgress){
      reader->records.read, reader->records.skipped, reader->decoder.encoding};
}
