/* SPDX-License-Identifier: MIT */
#include "sheet.h"

#include "csv/detect/detect.h"
#include "csv/detect/stamps.h"
#include "records.h"
#include "text/dateorder.h"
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

typedef enum {
  SAMPLING,
  SETTLING_ORDER,
  READING
} Phase;

struct CsvSheet {
  const CsvOptions *options;
  const TextOutput *output;
  gboolean live;

  Phase phase;
  TextHeld held;
  guint hurried_rows; /* how many were held at the last try */
  CsvLayout *layout;
  TextOrderEvidence order;
  gboolean told_of_waiting;
  CsvRecords records;
  CsvArranger *arranger;
};

CsvSheet *
csv_sheet_new (
    const CsvOptions *options, gboolean live, const TextOutput *output)
{
  CsvSheet *sheet = g_new0 (CsvSheet, 1);

  sheet->options = options;
  sheet->output = output;
  sheet->live = live;
  text_held_init (&sheet->held);
  return sheet;
}

void
csv_sheet_free (CsvSheet *sheet)
{
  csv_records_clear (&sheet->records);
  g_clear_pointer (&sheet->arranger, csv_arranger_free);
  g_clear_pointer (&sheet->layout, csv_layout_free);
  text_held_clear (&sheet->held);
  g_free (sheet);
}

/* A serial line is opened whenever, and ".25,7" is the end of some row. */
static gboolean
starts_mid_number (const CsvSheet *sheet)
{
  const TextLine *lines = text_held_lines (&sheet->held);

  return sheet->live && sheet->layout->start == 0 &&
      sheet->held.lines->len > 1 &&
      (*lines[0].text.start == sheet->layout->decimal ||
          *lines[0].text.start == sheet->layout->separator) &&
      *lines[0].text.start != ' ' &&
      *lines[0].text.start != *lines[1].text.start;
}

/* The rows before a fault come out, even if they were being held. */
static gboolean
conclude (CsvSheet *sheet, gboolean ok, natspline_notice *error)
{
  if (ok)
    return csv_arranger_check (sheet->arranger, error);
  csv_records_flush (&sheet->records);
  csv_arranger_release (sheet->arranger);
  return FALSE;
}

static gboolean
start_reading (CsvSheet *sheet, natspline_notice *error)
{
  const TextLine *lines = text_held_lines (&sheet->held);
  CsvRecords *records = &sheet->records;
  CsvLayout *layout = sheet->layout;
  gboolean ok = TRUE;
  guint i = 0;

  sheet->phase = READING;
  sheet->arranger = csv_arranger_new (layout, lines, sheet->held.lines->len,
      sheet->options, sheet->live, sheet->output);
  csv_records_init (records, layout, sheet->options, sheet->arranger);
  for (guint w = 0; w < layout->warnings->len; w++)
    sheet->output->warning (
        &g_array_index (layout->warnings, natspline_notice, w),
        sheet->output->user_data);

  if (starts_mid_number (sheet))
    ok = csv_records_reject (records, &lines[i++],
        SPLINE_NOTICE (
            SPLINE_FACTS ("bad-row", .count = (gint64) lines->number),
            "The first line, line {.count}, has lost its start."),
        error);
  for (; ok && i < sheet->held.lines->len; i++) {
    if (i < layout->start)
      csv_records_add_preamble (records, &lines[i]);
    else
      ok = csv_records_add (records, &lines[i], error);
  }
  text_held_clear (&sheet->held);
  csv_records_flush (records);
  if (ok)
    csv_arranger_end_sample (sheet->arranger);
  return conclude (sheet, ok, error);
}

static void
observe_date (CsvSheet *sheet, const TextLine *line)
{
  gchar room[TEXT_CELL_ROOM];
  TextSlice stamp, comment;

  if (!text_line_is_comment (line->text, &comment) &&
      csv_row_stamp (sheet->layout, line->text, room, &stamp))
    text_order_observe (&sheet->order, stamp);
}

static gboolean
fail_on_order (const CsvSheet *sheet, natspline_notice *error)
{
  const TextLine *lines = text_held_lines (&sheet->held);
  const TextLine *first = &lines[sheet->layout->start];
  g_autofree gchar *example = NULL;
  gchar room[TEXT_CELL_ROOM];
  TextSlice stamp;

  csv_row_stamp (sheet->layout, first->text, room, &stamp);
  example = text_slice_excerpt (stamp);
  return TEXT_FAIL (error,
      "The dates on lines %" G_GUINT64_FORMAT " to %" G_GUINT64_FORMAT
      ", such as \"%s\", do not show whether the day or the month comes "
      "first. Set {time-format}=dmy or {time-format}=mdy.",
      first->number, lines[sheet->held.lines->len - 1].number, example);
}

/* With @last, no more dates are waited for. */
static gboolean
settle_order (CsvSheet *sheet, gboolean last, natspline_notice *error)
{
  gboolean doubtful;
  TextDateOrder order = text_order_settle (&sheet->order, last, &doubtful);

  if (order == TEXT_ORDER_UNKNOWN)
    return !last || fail_on_order (sheet, error);
  if (doubtful)
    CSV_LAYOUT_WARN (sheet->layout, "guess",
        "The year has two digits, and is taken to stand last. If it stands "
        "first, set {time-format}=ymd.");
  csv_stamps_set_order (sheet->layout, order);
  return start_reading (sheet, error);
}

static gboolean
adopt_layout (CsvSheet *sheet, CsvLayout *layout, natspline_notice *error)
{
  sheet->layout = layout;
  if (!csv_stamps_need_order (layout))
    return start_reading (sheet, error);

  sheet->phase = SETTLING_ORDER;
  for (guint i = layout->start; i < sheet->held.lines->len; i++)
    observe_date (sheet, &text_held_lines (&sheet->held)[i]);
  return settle_order (sheet, sheet->live, error);
}

static CsvLayout *
detect (const CsvSheet *sheet, gboolean hasty, natspline_notice *error)
{
  return csv_detect (text_held_lines (&sheet->held), sheet->held.lines->len,
      sheet->options, hasty, error);
}

static gboolean
end_sample (CsvSheet *sheet, natspline_notice *error)
{
  CsvLayout *layout = detect (sheet, FALSE, error);

  return layout && adopt_layout (sheet, layout, error);
}

static gboolean
hold_line (CsvSheet *sheet, const TextLine *line, natspline_notice *error)
{
  TextHeld *held = &sheet->held;
  gboolean full;

  if (text_slice_size (text_slice_trim (line->text)) == 0)
    return TRUE;
  text_held_add (held, line);
  full = held->bytes >= (gsize) MAX_HELD_BYTES;

  if (sheet->phase == SETTLING_ORDER) {
    observe_date (sheet, line);
    return settle_order (sheet, full, error);
  }
  if (full || held->rows >= SAMPLE_ROWS ||
      (held->row_bytes >= (gsize) SAMPLE_BYTES &&
          held->rows >= FEWEST_SAMPLE_ROWS))
    return end_sample (sheet, error);
  return TRUE;
}

static gboolean
read_held_lines (CsvSheet *sheet, natspline_notice *error)
{
  if (sheet->phase == SAMPLING && sheet->held.rows > 0 &&
      !end_sample (sheet, error))
    return FALSE;
  return sheet->phase != SETTLING_ORDER || settle_order (sheet, TRUE, error);
}

gboolean
csv_sheet_release (CsvSheet *sheet, natspline_notice *error)
{
  if (!read_held_lines (sheet, error))
    return FALSE;
  if (sheet->phase != READING)
    return TRUE;
  csv_records_flush (&sheet->records);
  csv_arranger_release (sheet->arranger);
  return csv_arranger_check (sheet->arranger, error);
}

gboolean
csv_sheet_add (CsvSheet *sheet, const TextLine *line, natspline_notice *error)
{
  return sheet->phase == READING
      ? conclude (sheet, csv_records_add (&sheet->records, line, error), error)
      : hold_line (sheet, line, error);
}

gsize
csv_sheet_add_plain (CsvSheet *sheet, TextLines *lines, gint64 arrival)
{
  return sheet->phase == READING
      ? csv_records_add_plain (&sheet->records, lines, arrival)
      : 0;
}

void
csv_sheet_flush (CsvSheet *sheet)
{
  if (sheet->phase != READING)
    return;
  csv_records_flush (&sheet->records);
  csv_arranger_flush (sheet->arranger);
}

gboolean
csv_sheet_is_waiting (const CsvSheet *sheet)
{
  return sheet->phase == READING ? csv_arranger_is_waiting (sheet->arranger)
                                 : sheet->held.rows > 0;
}

static gboolean
is_convincing (const CsvLayout *layout, gboolean silent)
{
  if (layout->time_is_guess)
    return layout->rows_seen >= FEWEST_SAMPLE_ROWS;
  return silent || layout->header_line || layout->rows_seen > 1;
}

static gboolean
hurry_sample (CsvSheet *sheet, gboolean silent, natspline_notice *error)
{
  natspline_notice problem = {0};
  CsvLayout *layout;

  if (!silent && sheet->held.rows == sheet->hurried_rows)
    return TRUE;
  sheet->hurried_rows = sheet->held.rows;

  layout = detect (sheet, TRUE, &problem);
  if (layout && is_convincing (layout, silent))
    return adopt_layout (sheet, layout, error);
  g_clear_pointer (&layout, csv_layout_free);
  if (!problem.kind || !sheet->live || sheet->held.rows < MAX_LIVE_ROWS)
    return TRUE;
  *error = problem;
  return FALSE;
}

/* Only the order of day and month is worth waiting for. */
static gboolean
hurry_order (CsvSheet *sheet, natspline_notice *error)
{
  gboolean doubtful;

  if (text_order_settle (&sheet->order, TRUE, &doubtful))
    return settle_order (sheet, TRUE, error);
  if (!sheet->told_of_waiting)
    TEXT_WARN (sheet->output, SPLINE_FACTS ("rows-held"),
        "Rows are held until a date shows whether the day or the month comes "
        "first. Set {time-format}=dmy or {time-format}=mdy to have them at "
        "once.");
  sheet->told_of_waiting = TRUE;
  return TRUE;
}

gboolean
csv_sheet_hurry (CsvSheet *sheet, gboolean silent, natspline_notice *error)
{
  if (sheet->phase == SAMPLING && sheet->held.rows > 0 &&
      !hurry_sample (sheet, silent, error))
    return FALSE;
  if (sheet->phase == SETTLING_ORDER && !hurry_order (sheet, error))
    return FALSE;
  if (sheet->phase != READING)
    return TRUE;
  csv_records_flush (&sheet->records);
  csv_arranger_hurry (sheet->arranger, silent);
  return csv_arranger_check (sheet->arranger, error);
}

void
csv_sheet_discard (CsvSheet *sheet)
{
  sheet->records.count = 0;
  if (sheet->phase == READING) {
    csv_arranger_discard (sheet->arranger);
    return;
  }

  sheet->phase = SAMPLING;
  sheet->order = (TextOrderEvidence){0};
  g_clear_pointer (&sheet->layout, csv_layout_free);
  text_held_clear (&sheet->held);
  text_held_init (&sheet->held);
}

gboolean
csv_sheet_finish (CsvSheet *sheet, natspline_notice *error)
{
  if (!csv_sheet_release (sheet, error))
    return FALSE;
  if (sheet->phase == READING) {
    csv_arranger_finish (sheet->arranger);
    if (!csv_records_finish (&sheet->records, error))
      return FALSE;
  }
  if (sheet->records.read == 0)
    TEXT_WARN (
        sheet->output, SPLINE_FACTS ("no-rows"), "The input has no rows.");
  return TRUE;
}

TextProgress
csv_sheet_progress (const CsvSheet *sheet)
{
  return (TextProgress){sheet->records.read, sheet->records.skipped, NULL};
}
