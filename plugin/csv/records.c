/* SPDX-License-Identifier: MIT */
#include "records.h"

#include "common/outlet.h"
#include "csv/layout/fields.h"
#include "csv/layout/table.h"
#include "text/names.h"

/* Further bad rows are only counted. */
#define MAX_REPORTS 10

void
csv_records_init (CsvRecords *records, CsvLayout *layout,
    const CsvOptions *options, CsvArranger *arranger)
{
  const gsize record_size =
      sizeof (gint64) + layout->channels * sizeof (gdouble);

  *records = (CsvRecords){.arranger = arranger,
      .output = csv_arranger_input (arranger),
      .options = options,
      .preamble = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL),
      .batch = g_malloc (SPLINE_BUFFER_BYTES),
      .record_size = record_size,
      .capacity = SPLINE_BUFFER_BYTES / record_size};
  csv_row_reader_init (&records->row, layout, options->missing);
  csv_bulk_init (&records->bulk, &records->row);
}

void
csv_records_clear (CsvRecords *records)
{
  csv_bulk_clear (&records->bulk);
  csv_row_reader_clear (&records->row);
  g_clear_pointer (&records->preamble, g_hash_table_unref);
  g_clear_pointer (&records->batch, g_free);
}

static gchar *
key_of (const TextLine *line)
{
  TextSlice text = text_slice_trim (line->text);

  return text_slice_copy (text);
}

void
csv_records_add_preamble (CsvRecords *records, const TextLine *line)
{
  g_hash_table_add (records->preamble, key_of (line));
}

void
csv_records_flush (CsvRecords *records)
{
  if (records->count > 0)
    records->output->records (records->batch, records->count, records->arrival,
        records->output->user_data);
  records->count = 0;
}

static gboolean
pass_on (const natspline_notice *cause, natspline_notice *error)
{
  if (error)
    *error = *cause;
  return FALSE;
}

gboolean
csv_records_reject (CsvRecords *records, const TextLine *line,
    const natspline_notice *cause, natspline_notice *error)
{
  natspline_notice warning = *cause;

  if (records->options->fail_on_error)
    return pass_on (cause, error);

  records->last_skipped_line = line->number;
  if (++records->skipped > MAX_REPORTS)
    return TRUE;
  spline_notice_append (&warning,
      records->skipped == 1
          ? " The row is skipped ({on-error}=fail would stop here)."
          : records->skipped == MAX_REPORTS
          ? " The row is skipped, and further bad rows are only counted."
          : " The row is skipped.");
  records->output->warning (&warning, records->output->user_data);
  return TRUE;
}

static gboolean
has_number (const CsvRecords *records, TextSlice line)
{
  g_autoptr (CsvTableRow) row = csv_table_row_new (
      line, records->row.layout->separator, records->options);

  return csv_table_row_data (row) > 0;
}

/* Counts the channels whose names @line has in their places, and looks for
 * that of the time column anywhere. */
static void
match_names (const CsvLayout *layout, TextSlice line, guint *in_place,
    gboolean *has_time)
{
  const gchar *time_name = layout->time_column < 0
      ? NULL
      : layout->columns[layout->time_column].name;
  gboolean more = TRUE;

  for (guint i = 0; more && i < CSV_MAX_COLUMNS; i++) {
    g_autofree gchar *name = NULL;
    TextSlice cell;

    more = csv_field_next (&line, layout->separator, &cell);
    name = csv_field_to_name (cell);
    *has_time |= g_strcmp0 (name, time_name) == 0;
    *in_place += i < layout->width &&
        layout->columns[i].role == CSV_ROLE_CHANNEL &&
        g_str_equal (name, layout->columns[i].name);
  }
}

static gboolean
names_other_unit (const CsvLayout *layout, TextSlice line)
{
  g_autofree gchar *name = NULL;
  gchar room[TEXT_CELL_ROOM];
  TextSlice cell;
  TextUnit unit;

  if (!layout->stamps.unit || !csv_row_stamp (layout, line, room, &cell))
    return FALSE;
  name = csv_field_to_name (cell);
  unit = text_name_unit (name);
  return unit && unit != layout->stamps.unit;
}

static gboolean
handle_bad_row (CsvRecords *records, const TextLine *line, CsvRowResult result,
    natspline_notice *error)
{
  const CsvLayout *layout = records->row.layout;
  g_autofree gchar *key = key_of (line);
  natspline_notice cause;
  gboolean has_time = FALSE;
  guint in_place = 0;

  if (g_hash_table_contains (records->preamble, key))
    return TRUE;

  if (layout->header_line && result == CSV_ROW_BAD_NUMBER)
    match_names (layout, line->text, &in_place, &has_time);
  if (has_time && in_place == layout->channels)
    return TRUE;
  if (in_place == layout->channels)
    has_time = names_other_unit (layout, line->text);
  /* Reading on would put values into the wrong channels or instants. */
  if (has_time && !has_number (records, line->text))
    return TEXT_FAIL (error,
        "Line %" G_GUINT64_FORMAT " starts a table with other columns than "
        "the header on line %" G_GUINT64_FORMAT ". Split the input there.",
        line->number, layout->header_line);

  csv_row_explain (&records->row, line, result, &cause);
  return csv_records_reject (records, line, &cause, error);
}

static void
report_note (CsvRecords *records, const TextLine *line)
{
  CsvColumn *column = &records->row.layout->columns[records->row.noted_column];

  if (!column->reported)
    TEXT_WARN (records->output, SPLINE_FACTS ("guess"),
        "Line %" G_GUINT64_FORMAT " has text in column \"%s\", which was empty "
        "at first. Text there counts as a missing value; if it names a "
        "source, set {key-column}.",
        line->number, column->name);
  column->reported = TRUE;
}

static void
report_words (CsvRecords *records, const TextLine *line)
{
  const CsvWords *words = &records->row.words;
  CsvColumn *column = &records->row.layout->columns[words->column];
  natspline_notice warning;

  records->words += words->count;
  if (column->reported || records->word_reports == MAX_REPORTS)
    return;
  column->reported = TRUE;
  records->word_reports++;
  csv_row_explain_words (&records->row, line, &warning);
  records->output->warning (&warning, records->output->user_data);
}

/* Where the first column holds labels, "#2" may be one of them. */
static gboolean
is_like_a_row (const CsvRecords *records, TextSlice line)
{
  const CsvLayout *layout = records->row.layout;
  g_autoptr (CsvTableRow) row = NULL;

  if (layout->columns[0].role != CSV_ROLE_NONE)
    return FALSE;
  row = csv_table_row_new (line, layout->separator, records->options);
  return row->count >= layout->needed && csv_table_row_data (row) > 0;
}

static gboolean
is_like_another_header (const CsvRecords *records, TextSlice comment)
{
  const CsvLayout *layout = records->row.layout;
  g_autoptr (CsvTableRow) row =
      csv_table_row_new (comment, layout->separator, records->options);
  gboolean has_time = FALSE;
  guint in_place = 0;

  if (row->count != layout->width || csv_table_row_data (row) > 0)
    return FALSE;
  match_names (layout, comment, &in_place, &has_time);
  return has_time && in_place < layout->channels;
}

/* Either may be a true comment, so neither is an error. */
static void
pass_comment (CsvRecords *records, const TextLine *line, TextSlice comment)
{
  if (!records->told_of_row && is_like_a_row (records, line->text)) {
    TEXT_WARN (records->output,
        SPLINE_FACTS ("comment", .count = (gint64) line->number),
        "Line {.count} looks like a row but starts like a "
        "comment, so it is skipped, as are others like it. If it is a row, "
        "put its first cell in quotes.");
    records->told_of_row = TRUE;
  }
  if (!records->told_of_header && is_like_another_header (records, comment)) {
    TEXT_WARN (records->output,
        SPLINE_FACTS ("comment", .count = (gint64) line->number),
        "The comment on line {.count} looks like a header with "
        "other names, but the rows are read as before. If it starts another "
        "table, split the input there.");
    records->told_of_header = TRUE;
  }
}

static gint64 *
next_record (CsvRecords *records, gint64 arrival)
{
  if (records->count == records->capacity || arrival != records->arrival)
    csv_records_flush (records);
  records->arrival = arrival;
  return (gint64 *) (records->batch + records->count * records->record_size);
}

static void
report_shift (const CsvRecords *records)
{
  TextStampReader *stamps = &records->row.layout->stamps;

  if (stamps->shifted && records->output->shift)
    records->output->shift (stamps->shift, records->output->user_data);
  stamps->shifted = FALSE;
}

/* Up to the end of the batch. */
static gsize
read_bulk (CsvRecords *records, TextSlice *text, gint64 arrival)
{
  gint64 *record = next_record (records, arrival);
  gsize count;

  if (csv_arranger_reads_rows (records->arranger))
    return csv_arranger_read_bulk (
        records->arranger, &records->bulk, text, arrival, record);
  count = csv_bulk_read (
      &records->bulk, text, record, records->capacity - records->count, NULL);
  records->count += count;
  return count;
}

gsize
csv_records_add_plain (CsvRecords *records, TextLines *lines, gint64 arrival)
{
  TextSlice text = text_lines_peek (lines);
  gsize count = 0;

  if (text.start == text.end)
    return 0;
  do {
    count += read_bulk (records, &text, arrival);
    report_shift (records);
  } while (records->count == records->capacity);
  text_lines_skip (lines, text.start, count);
  records->read += count;
  return count;
}

static CsvRowResult
read_row (CsvRecords *records, const TextLine *line)
{
  CsvRowResult result;
  gint64 *record;

  if (csv_arranger_reads_rows (records->arranger))
    return csv_arranger_read (records->arranger, &records->row, line);
  record = next_record (records, line->arrival);
  result = csv_row_read (&records->row, line, record, (gdouble *) (record + 1));
  records->count += result == CSV_ROW_OK;
  return result;
}

gboolean
csv_records_add (
    CsvRecords *records, const TextLine *line, natspline_notice *error)
{
  CsvRowResult result;
  TextSlice comment;

  if (line->after_loss) {
    csv_records_flush (records);
    records->output->cut (records->output->user_data);
  }
  if (!g_ascii_isdigit (*line->text.start) &&
      text_line_is_comment (line->text, &comment)) {
    pass_comment (records, line, comment);
    return TRUE;
  }
  result = read_row (records, line);
  report_shift (records);
  if (result == CSV_ROW_EMPTY)
    return TRUE;
  if (result != CSV_ROW_OK)
    return handle_bad_row (records, line, result, error);

  if (records->row.noted_column >= 0)
    report_note (records, line);
  if (records->row.words.count > 0)
    report_words (records, line);
  records->read++;
  return TRUE;
}

gboolean
csv_records_finish (CsvRecords *records, natspline_notice *error)
{
  csv_records_flush (records);
  if (records->read == 0 && records->skipped > 0)
    return TEXT_FAIL (error,
        "No row could be read, of %" G_GUINT64_FORMAT ". Check {time-column}, "
        "{time-format}, {separator} and {decimal}.",
        records->skipped);
  if (records->words > records->word_reports)
    TEXT_WARN (records->output,
        SPLINE_FACTS ("bad-cells", .count = (gint64) records->words),
        "In all, {.count} cells had words, which count as missing values.");
  if (records->skipped > MAX_REPORTS)
    TEXT_WARN (records->output,
        SPLINE_FACTS ("bad-rows", .count = (gint64) records->skipped),
        "Skipped {.count} bad rows in all, the last on line "
        "%" G_GUINT64_FORMAT ".",
        records->last_skipped_line);
  return TRUE;
}
