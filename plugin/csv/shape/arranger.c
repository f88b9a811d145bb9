/* SPDX-License-Identifier: MIT */
#include "arranger.h"

#include "clocks.h"
#include "common/gsttimedsamples.h"
#include "csv/detect/thousands.h"
#include "roster.h"
#include "trend.h"
#include "witnesses.h"

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define CHUNK_BYTES ((gsize) 256) /* so that short inputs are spilled */
#else
#define CHUNK_BYTES ((gsize) 8 * 1024 * 1024)
#endif

/* Live sources get this long, or this many rows, to show themselves. */
#define ROLL_CALL (GST_SECOND / 2)
#define ROLL_CALL_ROWS 1000

/* In the spool, among the readings: a cut, and when those after it arrived. */
#define MARK_CUT G_MAXUINT32
#define MARK_ARRIVAL (G_MAXUINT32 - 1)

struct CsvArranger {
  CsvLayout *layout;
  const CsvOptions *options;
  const TextOutput *output;
  TextOutput input;
  gboolean live;
  natspline_notice failure;

  CsvClocks *clocks; /* or else */
  CsvKeys *keys;
  CsvRoster *roster; /* while there may be a key */
  gboolean is_watched;
  guint64 watched;         /* records, since the layout went out */
  CsvThousands *thousands; /* while in doubt */

  CsvSpool *spool; /* NULL once the layout is out */
  CsvTrend trend;
  GArray *trends; /* of each source */
  GArray *shifts; /* among the rows in the spool */
  guint64 turns;  /* from one source to another */
  guint last_source;
  gint64 arrival, first_arrival;
  gboolean is_sorted, told_of_waiting;
  CsvWide *wide;
};

static gboolean
has_failed (const CsvArranger *self)
{
  return self->failure.kind != NULL;
}

static void
pass_on (const CsvReading *reading, gpointer user_data)
{
  CsvArranger *self = user_data;
  CsvReading seated = *reading;

  if (reading->source == MARK_ARRIVAL) {
    self->arrival = reading->time;
  } else if (reading->source != MARK_CUT) {
    if (!self->clocks)
      seated.source =
          self->roster ? csv_roster_seat (self->roster, reading) : 0;
    if (csv_wide_has_source (self->wide, seated.source))
      csv_wide_add (self->wide, &seated, self->arrival);
  } else if (!self->is_sorted) {
    csv_wide_flush (self->wide, TRUE);
    self->output->cut (self->output->user_data);
  }
}

static void
put (CsvArranger *self, const CsvReading *reading)
{
  if (has_failed (self))
    return;
  if (self->spool)
    csv_spool_add (self->spool, reading, &self->failure);
  else
    pass_on (reading, self);
}

static void
set_arrival (CsvArranger *self, gint64 arrival)
{
  if (self->trend.rows == 0)
    self->first_arrival = arrival;
  if (arrival != self->arrival || self->trend.rows == 0)
    put (self, &(CsvReading){.time = arrival, .source = MARK_ARRIVAL});
  self->arrival = arrival;
}

static void
follow_trends (CsvArranger *self, const CsvReading *reading)
{
  if (reading->source >= self->trends->len)
    g_array_set_size (self->trends, reading->source + 1);
  csv_trend_add (&self->trend, reading->time);
  if (csv_arranger_reads_rows (self))
    csv_trend_add (&g_array_index (self->trends, CsvTrend, reading->source),
        reading->time);
  self->turns += reading->source != self->last_source;
  self->last_source = reading->source;
}

static void
watch_marks (CsvArranger *self, const gdouble *values)
{
  if (self->thousands && !csv_thousands_watch (self->thousands, values))
    g_clear_pointer (&self->thousands, csv_thousands_free);
}

static void
take (const CsvReading *reading, gpointer user_data)
{
  CsvArranger *self = user_data;

  watch_marks (self, reading->values);
  if (self->is_watched)
    self->is_watched = csv_keys_witness (self->keys, reading);
  if (self->spool)
    follow_trends (self, reading);
  if (self->roster && !has_failed (self))
    csv_roster_note (self->roster, reading, &self->failure);
  put (self, reading);
}

static CsvReading
reading_at (const CsvArranger *self, gconstpointer records, gsize index)
{
  const guint channels = self->layout->channels;
  const GstTimedRecord *record = gst_timed_record_at (records, channels, index);

  return (CsvReading){record->time, 0, channels, record->values};
}

/* The last of the records from @index on whose stamps do not fall. */
static gsize
end_of_rise (gconstpointer records, guint channels, gsize index, gsize count)
{
  while (index + 1 < count &&
      gst_timed_record_at (records, channels, index + 1)->time >=
          gst_timed_record_at (records, channels, index)->time)
    index++;
  return index;
}

/* Past the first rows, only those beside a step back can tell anything, and
 * those after a change in a value that stood still. */
static void
watch (CsvArranger *self, gconstpointer records, gsize count)
{
  for (gsize i = 0, end = 0; i < count && self->is_watched;) {
    const CsvReading reading = reading_at (self, records, i);

    if (self->watched++ >= CSV_FIRST_WITNESSES && end <= i)
      end = end_of_rise (records, reading.count, i, count);
    self->is_watched = csv_keys_witness (self->keys, &reading);
    if (++i < end)
      i += csv_keys_count_quiet (
          self->keys, gst_timed_record_at (records, reading.count, i), end - i);
  }
}

static void
on_records (
    gconstpointer records, gsize count, gint64 arrival, gpointer user_data)
{
  CsvArranger *self = user_data;

  if (has_failed (self))
    return;
  if (!self->spool) {
    watch (self, records, count);
    for (gsize i = 0; i < count && self->thousands; i++)
      watch_marks (self, reading_at (self, records, i).values);
    self->output->records (records, count, arrival, self->output->user_data);
    return;
  }
  set_arrival (self, arrival);
  for (gsize i = 0; i < count; i++) {
    const CsvReading reading = reading_at (self, records, i);

    take (&reading, self);
  }
}

static void
on_cut (gpointer user_data)
{
  put (user_data, &(CsvReading){.source = MARK_CUT});
}

static void
on_warning (const natspline_notice *notice, gpointer user_data)
{
  const TextOutput *output = ((CsvArranger *) user_data)->output;

  output->warning (notice, output->user_data);
}

static void
on_shift (SplineShift shift, gpointer user_data)
{
  CsvArranger *self = user_data;

  if (self->spool && self->shifts->len < SPLINE_MAX_SHIFTS)
    g_array_append_val (self->shifts, shift);
  else if (!self->spool && (self->is_sorted || !shift.is_read_backwards))
    self->output->shift (shift, self->output->user_data);
}

static gint
compare_shifts (gconstpointer a, gconstpointer b)
{
  const SplineShift *one = a, *other = b;

  return (one->second > other->second) - (one->second < other->second);
}

/* Once sorted, rows may start with another offset than the caps have. */
static void
release_shifts (CsvArranger *self)
{
  const SplineShift *shifts = (const SplineShift *) self->shifts->data;

  if (self->is_sorted && self->shifts->len) {
    g_array_sort (self->shifts, compare_shifts);
    on_shift (
        (SplineShift){.second = G_MININT64, .offset = shifts->before}, self);
  }
  for (guint i = 0; i < self->shifts->len; i++)
    on_shift (shifts[i], self);
}

static void
check_options (CsvArranger *self)
{
  if (self->options->sort == CSV_SORT_YES && self->live)
    (void) SPLINE_BAD_OPTION (&self->failure,
        "{sort}=yes needs the whole input, so it cannot be live or stamped as "
        "it arrives.");
  else if (self->options->keys && !self->roster)
    (void) SPLINE_BAD_OPTION (&self->failure,
        "{keys} lists sources, but no column names any. Set {key-column}.");
}

CsvArranger *
csv_arranger_new (CsvLayout *layout, const TextLine *lines, guint count,
    const CsvOptions *options, gboolean live, const TextOutput *output)
{
  CsvArranger *self = g_new (CsvArranger, 1);

  *self = (CsvArranger){layout, options, output,
      .input = {.records = on_records,
          .cut = on_cut,
          .warning = on_warning,
          .user_data = self,
          .shift = output->shift ? on_shift : NULL},
      .live = live, .clocks = csv_clocks_new (layout, lines, count, options),
      .spool = csv_spool_new (CHUNK_BYTES),
      .trends = g_array_new (FALSE, TRUE, sizeof (CsvTrend)),
      .shifts = g_array_new (FALSE, FALSE, sizeof (SplineShift)),
      .wide = csv_wide_new (output)};
  if (!self->clocks) {
    self->keys = csv_keys_new (layout, lines, count, options, output);
    self->is_watched = TRUE;
    self->thousands = csv_thousands_new (layout, output);
    if (csv_keys_have_candidates (self->keys))
      self->roster = csv_roster_new (layout, options, self->keys, output);
  }
  check_options (self);
  return self;
}

void
csv_arranger_free (CsvArranger *self)
{
  g_clear_pointer (&self->roster, csv_roster_free);
  g_clear_pointer (&self->keys, csv_keys_free);
  g_clear_pointer (&self->clocks, csv_clocks_free);
  g_clear_pointer (&self->thousands, csv_thousands_free);
  g_clear_pointer (&self->spool, csv_spool_free);
  g_array_unref (self->trends);
  g_array_unref (self->shifts);
  csv_wide_free (self->wide);
  g_free (self);
}

const TextOutput *
csv_arranger_input (CsvArranger *self)
{
  return &self->input;
}

gboolean
csv_arranger_reads_rows (const CsvArranger *self)
{
  return self->clocks || csv_keys_have_candidates (self->keys);
}

CsvRowResult
csv_arranger_read (
    CsvArranger *self, CsvRowReader *reader, const TextLine *line)
{
  CsvReading reading;
  CsvRowResult result;

  set_arrival (self, line->arrival);
  if (self->clocks)
    return csv_clocks_read (self->clocks, reader, line, take, self);
  result =
      csv_keys_read (self->keys, reader, line, self->spool != NULL, &reading);
  if (result == CSV_ROW_OK && csv_keys_check (self->keys, &self->failure))
    take (&reading, self);
  return result;
}

typedef struct {
  CsvArranger *arranger;
  gint64 arrival;
  gint source;
} BulkRow;

static gboolean
admit_row (gpointer user_data, const TextGridLine *line)
{
  BulkRow *row = user_data;

  row->source = csv_keys_recognise (row->arranger->keys, line);
  return row->source >= 0 && !has_failed (row->arranger);
}

static void
take_row (gpointer user_data, gint64 time, const gdouble *values)
{
  const BulkRow *row = user_data;
  CsvArranger *self = row->arranger;

  set_arrival (self, row->arrival);
  csv_keys_count_row (self->keys);
  take (&(CsvReading){time, row->source, self->layout->channels, values}, self);
}

gsize
csv_arranger_read_bulk (CsvArranger *self, CsvBulk *bulk, TextSlice *text,
    gint64 arrival, gint64 *room)
{
  BulkRow row = {.arranger = self, .arrival = arrival};

  return self->clocks ? 0
                      : csv_bulk_read (bulk, text, room, G_MAXSIZE,
                            &(CsvBulkTaker){admit_row, take_row, &row});
}

gboolean
csv_arranger_check (const CsvArranger *self, natspline_notice *error)
{
  if (has_failed (self) && error)
    *error = self->failure;
  return !has_failed (self);
}

static CsvTrendVerdict
judge_order (const CsvArranger *self)
{
  CsvTrendVerdict verdict = self->clocks || csv_keys_are_evident (self->keys)
      ? csv_trend_judge (&self->trend, (const CsvTrend *) self->trends->data,
            self->trends->len)
      : csv_trend_judge (&self->trend, &self->trend, 1);

  if (self->options->sort == CSV_SORT_YES)
    verdict.should_sort = self->trend.steps[1] > 0;
  verdict.should_sort &= self->options->sort != CSV_SORT_NO && !self->live;
  return verdict;
}

/* Whether any row may yet come before those that are held. */
static gboolean
needs_all (const CsvArranger *self)
{
  CsvTrendVerdict order;

  if (self->options->sort != CSV_SORT_AUTO || self->live)
    return self->options->sort == CSV_SORT_YES;
  order = judge_order (self);
  return self->clocks || order.newest_first ||
      (order.should_sort && self->turns < self->trends->len &&
          self->trend.restarts[0] > 0);
}

/* In the order of the layout's channels. */
static void
add_columns (CsvArranger *self)
{
  const CsvLayout *layout = self->layout;
  guint *columns = g_new0 (guint, layout->channels);

  for (guint i = 0; i < layout->width; i++) {
    if (layout->columns[i].role == CSV_ROLE_CHANNEL)
      columns[layout->columns[i].channel] = i;
  }
  for (guint c = 0, clock, place; c < layout->channels; c++) {
    if (!self->clocks)
      csv_wide_add_channel (
          self->wide, 0, c, g_strdup (layout->channel_names[c]));
    else if (csv_clocks_find (self->clocks, columns[c], &clock, &place))
      csv_wide_add_channel (
          self->wide, clock, place, csv_clocks_name (self->clocks, columns[c]));
  }
  g_free (columns);
}

/* The columns of text that are neither part of the key nor a clock. */
static GPtrArray *
find_left_out (const CsvArranger *self)
{
  const CsvLayout *layout = self->layout;
  GPtrArray *names = g_ptr_array_copy (layout->left_out, NULL, NULL);

  for (guint i = 0; i < layout->width; i++) {
    if (self->clocks ? csv_clocks_use_column (self->clocks, i)
                     : csv_keys_use_column (self->keys, i))
      g_ptr_array_remove (names, layout->columns[i].name);
  }
  return names;
}

static void
announce (CsvArranger *self, GPtrArray *sources, CsvTrendVerdict order)
{
  const GPtrArray *names = csv_wide_names (self->wide);
  g_autofree const gchar **channel_names =
      g_new0 (const gchar *, names->len + 1);
  g_autofree gchar *key_column =
      self->roster ? csv_keys_spell_columns (self->keys) : NULL;
  g_autoptr (GPtrArray) left_out = find_left_out (self);
  g_autofree gchar *listed = csv_layout_list_names (left_out);
  g_autoptr (GPtrArray) none = g_ptr_array_new ();
  CsvLayout shown = *self->layout;

  memcpy (channel_names, names->pdata, names->len * sizeof *channel_names);
  shown.channels = names->len;
  shown.channel_names = channel_names;
  shown.left_out = left_out;
  /* The offer names channels after their columns. */
  if (self->roster || self->clocks) {
    shown.booleans = none;
    shown.columns_with_booleans = NULL;
  }
  shown.shape = (CsvShape){key_column, sources,
      self->clocks ? csv_clocks_count (self->clocks) : MAX (sources->len, 1),
      order.should_sort};
  self->output->layout (&shown, self->output->user_data);
  if (*listed)
    TEXT_WARN (self->output, SPLINE_FACTS ("left-out"),
        "Left out the columns that hold text: %s.", listed);
  if (order.should_sort && order.blends && self->options->sort != CSV_SORT_YES)
    TEXT_WARN (self->output, SPLINE_FACTS ("mixed-sources"),
        "The rows are sorted by time, although the clock of a source starts "
        "over, so its runs are blended. If a column tells them apart, add it "
        "to {key-column}; {sort}=no keeps the order of the input.");
}

/* @is_whole says that no more rows will come. */
static void
release (CsvArranger *self, gboolean is_whole)
{
  g_autoptr (GPtrArray) sources = g_ptr_array_new_with_free_func (g_free);
  CsvSpool *spool = self->spool;
  CsvTrendVerdict order;

  if (!spool || has_failed (self))
    return;
  if (self->roster && (!csv_keys_settle (self->keys) || !self->trend.rows) &&
      !self->options->keys)
    g_clear_pointer (&self->roster, csv_roster_free);
  if (!self->roster)
    add_columns (self);
  else if (!csv_roster_close (
               self->roster, is_whole, self->wide, sources, &self->failure))
    return;

  order = judge_order (self);
  announce (self, sources, order);
  if (self->roster)
    csv_keys_tell_of_guess (self->keys);
  if (self->keys)
    csv_keys_review (self->keys);
  self->spool = NULL;
  self->is_sorted = order.should_sort;
  release_shifts (self);
  csv_spool_drain (spool,
      !order.should_sort       ? CSV_ORDER_AS_ADDED
          : order.newest_first ? CSV_ORDER_BY_TIME_FROM_END
                               : CSV_ORDER_BY_TIME,
      pass_on, self, &self->failure);
  self->is_sorted = FALSE;
  csv_spool_free (spool);
  if (!csv_arranger_reads_rows (self))
    csv_wide_flush (self->wide, TRUE);
}

void
csv_arranger_end_sample (CsvArranger *self)
{
  const CsvOptions *options = self->options;
  const gboolean knows_channels = !self->roster ||
      !csv_keys_are_likely (self->keys) ||
      (options->keys && options->key_columns &&
          (self->live || options->sort == CSV_SORT_NO) &&
          (options->columns || self->layout->channels == 1));

  if (knows_channels && !needs_all (self))
    release (self, FALSE);
}

void
csv_arranger_release (CsvArranger *self)
{
  release (self, TRUE);
  csv_wide_flush (self->wide, TRUE);
}

void
csv_arranger_flush (CsvArranger *self)
{
  csv_wide_flush (self->wide, self->live);
}

gboolean
csv_arranger_is_waiting (const CsvArranger *self)
{
  return self->spool != NULL;
}

static gboolean
has_heard_all (const CsvArranger *self)
{
  return !self->roster || self->trend.rows >= ROLL_CALL_ROWS ||
      (csv_keys_seem_complete (self->keys) &&
          (!self->live || self->arrival - self->first_arrival >= ROLL_CALL));
}

void
csv_arranger_hurry (CsvArranger *self, gboolean silent)
{
  if (self->spool && self->trend.rows && (silent || has_heard_all (self))) {
    if (!needs_all (self)) {
      release (self, FALSE);
    } else if (silent && self->options->sort == CSV_SORT_AUTO &&
        !self->told_of_waiting) {
      TEXT_WARN (self->output, SPLINE_FACTS ("rows-held"),
          "Rows are held until the input ends, to be sorted by time. Set "
          "{sort}=no to have them at once.");
      self->told_of_waiting = TRUE;
    }
  }
  if (silent)
    csv_wide_flush (self->wide, TRUE);
}

void
csv_arranger_discard (CsvArranger *self)
{
  csv_wide_discard (self->wide);
  if (!self->spool)
    return;
  csv_spool_free (self->spool);
  self->spool = csv_spool_new (CHUNK_BYTES);
  put (self, &(CsvReading){.time = self->arrival, .source = MARK_ARRIVAL});
}

void
csv_arranger_finish (CsvArranger *self)
{
  if (self->is_watched)
    csv_keys_finish (self->keys);
  if (self->roster)
    csv_roster_finish (self->roster);
}
