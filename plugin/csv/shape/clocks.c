/* SPDX-License-Identifier: MIT */
#include "clocks.h"

#include <math.h>

#include "csv/layout/fields.h"
#include "text/names.h"

typedef struct {
  guint column;
  TextStampReader stamps; /* borrows the layout's zone */
  GArray *channels;       /* their columns */
  gchar *title;

  /* Of the last row */
  gboolean has_stamp, has_started;
  gint64 time;
} Clock;

struct CsvClocks {
  CsvLayout *layout;
  GArray *clocks;
  gdouble row[CSV_MAX_CHANNELS], own[CSV_MAX_CHANNELS];
};

static Clock *
clock_at (const CsvClocks *clocks, guint index)
{
  return &g_array_index (clocks->clocks, Clock, index);
}

static void
clock_clear (gpointer clock)
{
  g_array_unref (((Clock *) clock)->channels);
  g_free (((Clock *) clock)->title);
}

void
csv_clocks_free (CsvClocks *clocks)
{
  g_array_unref (clocks->clocks);
  g_free (clocks);
}

/* Without digits, which number the clocks: "t1", "Time.2". */
static GStrv
words_of (const gchar *name)
{
  g_autofree gchar *letters = g_strdup (name);

  return g_str_tokenize_and_fold (
      g_strdelimit (letters, G_CSET_DIGITS, ' '), NULL, NULL);
}

typedef enum {
  UNLIKE,
  AKIN, /* "time" and "gps_time" */
  ALIKE /* "t1" and "t2"; "time_acc" and "time_gyr" */
} Likeness;

static gboolean
is_word_for_time (const gchar *word)
{
  return (text_name_kind (word) >= TEXT_NAME_MAYBE_TIME &&
             !text_name_unit (word)) ||
      g_str_equal (word, "x");
}

static Likeness
compare_names (const gchar *first, const gchar *name)
{
  g_auto (GStrv) ours = words_of (first), theirs = words_of (name);
  gboolean shares = FALSE, has_own = FALSE;

  if (*ours &&
      g_strv_equal ((const gchar *const *) ours, (const gchar *const *) theirs))
    return ALIKE;
  for (gchar **word = ours; *word; word++) {
    const gboolean is_common =
        g_strv_contains ((const gchar *const *) theirs, *word);

    shares |= is_common && is_word_for_time (*word);
    has_own |= !is_common && !text_name_unit (*word);
  }
  return !shares ? UNLIKE : has_own ? ALIKE : AKIN;
}

typedef struct {
  guint stamps, rises, others;
  gint64 first, last;
} Course;

static TextUnit
unit_of (const CsvColumn *column)
{
  return *column->unit ? text_unit_from_word (text_slice (column->unit))
                       : text_name_unit (column->name);
}

static TextStampReader
stamps_for (const CsvLayout *layout, guint index)
{
  const TextUnit named = unit_of (&layout->columns[index]);
  TextStampReader stamps = layout->stamps;

  stamps.notation = layout->columns[index].notation;
  if (stamps.unit && named &&
      named != unit_of (&layout->columns[layout->time_column]))
    stamps.unit = named;
  return stamps;
}

/* Goes by the next cell of each of @rests. */
static Course
follow (
    const CsvLayout *layout, guint column, const TextSlice *rests, guint rows)
{
  TextStampReader stamps = stamps_for (layout, column);
  Course course = {0};

  for (guint i = 0; i < rows; i++) {
    TextSlice rest = rests[i], cell;
    gint64 time;

    csv_field_next (&rest, layout->separator, &cell);
    cell = text_cell_without_unit (cell, layout->columns[column].unit);
    if (text_cell_is_missing (cell, NULL))
      continue;
    if (text_stamp_read (&stamps, cell, &time) != TEXT_STAMP_OK) {
      course.others++;
    } else if (course.stamps == 0 || time != 0) {
      course.rises += course.stamps > 0 && time > course.last;
      course.first = course.stamps++ ? course.first : time;
      course.last = time;
    }
  }
  return course;
}

/* A second stamp of the same rows keeps step with the first. */
static gboolean
is_clock (const Course *first, const Course *course, Likeness likeness,
    gboolean same_name)
{
  const gdouble span = (gdouble) course->last - (gdouble) course->first;
  const gdouble first_span = (gdouble) first->last - (gdouble) first->first;

  if (course->stamps <= course->others)
    return FALSE;
  if (same_name)
    return TRUE;
  if (4 * course->rises < 3 * (course->stamps - 1) ||
      course->first > first->last || course->last < first->first)
    return FALSE;
  return likeness == ALIKE ||
      (course->rises + 1 == course->stamps && course->stamps > 2 &&
          fabs (span - first_span) > 0.2 * first_span);
}

static void
skip_cells (const CsvLayout *layout, TextSlice *rests, guint rows, guint cells)
{
  TextSlice cell;

  for (guint i = 0; i < rows * cells; i++)
    csv_field_next (&rests[i / cells], layout->separator, &cell);
}

static void
add_clock (CsvClocks *clocks, guint column)
{
  const Clock clock = {.column = column,
      .stamps = stamps_for (clocks->layout, column),
      .channels = g_array_new (FALSE, FALSE, sizeof (guint))};

  g_array_append_val (clocks->clocks, clock);
}

static void
find_clocks (CsvClocks *clocks, const TextLine *lines, guint rows)
{
  const CsvLayout *layout = clocks->layout;
  const guint main_column = layout->time_column;
  const gchar *main_name = layout->columns[main_column].name;
  TextSlice *rests = g_new (TextSlice, rows);
  TextSlice *at_main = g_new (TextSlice, rows);
  Course first, course;

  for (guint i = 0; i < rows; i++)
    rests[i] = at_main[i] = lines[i].text;
  skip_cells (layout, at_main, rows, main_column);
  first = follow (layout, main_column, at_main, rows);
  g_free (at_main);

  for (guint i = 0, skipped = 0; i < layout->width; i++) {
    const gchar *name = layout->columns[i].name;
    const Likeness likeness = compare_names (main_name, name);

    if (likeness == UNLIKE && i != main_column)
      continue;
    skip_cells (layout, rests, rows, i - skipped);
    skipped = i;
    course = follow (layout, i, rests, rows);
    if (i == main_column ||
        is_clock (&first, &course, likeness, g_str_equal (name, main_name)))
      add_clock (clocks, i);
  }
  g_free (rests);
}

/* Channels follow their clock, unless the last clock ends the row. Returns
 * whether the clocks stand apart, with channels between them. */
static gboolean
assign_channels (CsvClocks *clocks)
{
  const CsvLayout *layout = clocks->layout;
  const guint count = clocks->clocks->len;
  const gboolean trail =
      clock_at (clocks, count - 1)->column + 1 == layout->width;
  guint passed = 0, channels = 0;

  if (trail && clock_at (clocks, 0)->column == 0)
    return FALSE;
  for (guint i = 0; i < layout->width; i++) {
    if (passed < count && clock_at (clocks, passed)->column == i) {
      if (passed > 0 && clock_at (clocks, passed - 1)->column + 1 == i)
        return FALSE;
      passed++;
    } else if (layout->columns[i].role == CSV_ROLE_CHANNEL) {
      g_array_append_val (
          clock_at (clocks, trail ? passed : MAX (passed, 1) - 1)->channels, i);
      channels++;
    }
  }
  return channels > 0;
}

static void
find_titles (CsvClocks *clocks, const TextLine *lines)
{
  const CsvLayout *layout = clocks->layout;
  guint header = 0, column = 0;
  TextSlice rest, cell;

  while (header < layout->start && lines[header].number < layout->header_line)
    header++;
  if (header == 0)
    return;
  rest = lines[header - 1].text;
  for (guint i = 0; i < clocks->clocks->len; i++) {
    for (; column <= clock_at (clocks, i)->column; column++)
      csv_field_next (&rest, layout->separator, &cell);
    clock_at (clocks, i)->title = csv_field_to_name (cell);
  }
}

CsvClocks *
csv_clocks_new (CsvLayout *layout, const TextLine *lines, guint count,
    const CsvOptions *options)
{
  CsvClocks *clocks;

  if (!layout->header_line || layout->parts.count != 1 || layout->width < 4 ||
      layout->counter.counting || options->key_columns || options->keys ||
      (options->time_column && g_ascii_isdigit (*options->time_column)))
    return NULL;
  clocks = g_new (CsvClocks, 1);
  clocks->layout = layout;
  clocks->clocks = g_array_new (FALSE, FALSE, sizeof (Clock));
  g_array_set_clear_func (clocks->clocks, clock_clear);
  find_clocks (clocks, lines + layout->start, count - layout->start);
  if (clocks->clocks->len < 2 || !assign_channels (clocks)) {
    csv_clocks_free (clocks);
    return NULL;
  }
  find_titles (clocks, lines);
  /* A row may end where the clocks that still run do. */
  layout->needed = MIN (layout->needed, clock_at (clocks, 1)->column);
  return clocks;
}

/* Into `own`. Returns whether any is present, and in @all_zero if all are 0. */
static gboolean
pick_values (CsvClocks *clocks, const Clock *clock, gboolean *all_zero)
{
  gboolean any = FALSE;

  *all_zero = TRUE;
  for (guint i = 0; i < clock->channels->len; i++) {
    const guint column = g_array_index (clock->channels, guint, i);

    clocks->own[i] = clocks->row[clocks->layout->columns[column].channel];
    any |= !isnan (clocks->own[i]);
    *all_zero &= clocks->own[i] == 0;
  }
  return any;
}

/* A clock that has ended is padded with empty cells, or with zeros. */
static CsvRowResult
read_clock (CsvClocks *clocks, Clock *clock, TextSlice cell)
{
  gboolean all_zero;

  clock->has_stamp = FALSE;
  cell = text_cell_without_unit (
      cell, clocks->layout->columns[clock->column].unit);
  if (!pick_values (clocks, clock, &all_zero) &&
      text_cell_is_missing (cell, NULL))
    return CSV_ROW_OK;
  switch (text_stamp_read (&clock->stamps, cell, &clock->time)) {
    case TEXT_STAMP_OK:
      clock->has_stamp = clock->time != 0 || !all_zero || !clock->has_started;
      clock->has_started |= clock->time > 0;
      return CSV_ROW_OK;
    case TEXT_STAMP_OUT_OF_RANGE:
      return CSV_ROW_TIME_OUT_OF_RANGE;
    default:
      return CSV_ROW_BAD_TIME;
  }
}

CsvRowResult
csv_clocks_read (CsvClocks *clocks, CsvRowReader *reader, const TextLine *line,
    CsvReadingFunc func, gpointer user_data)
{
  TextSlice rest = line->text;
  gboolean all_zero;
  gint64 time;
  CsvRowResult result = csv_row_read (reader, line, &time, clocks->row);

  if (result != CSV_ROW_OK && result != CSV_ROW_BAD_TIME)
    return result;
  for (guint i = 0, column = 0; i < clocks->clocks->len; i++) {
    Clock *clock = clock_at (clocks, i);

    for (; column <= clock->column; column++)
      csv_field_next (&rest, clocks->layout->separator, &reader->cell);
    reader->column = clock->column;
    if ((result = read_clock (clocks, clock, reader->cell)) != CSV_ROW_OK)
      return result;
  }
  for (guint i = 0; i < clocks->clocks->len; i++) {
    const Clock *clock = clock_at (clocks, i);

    pick_values (clocks, clock, &all_zero);
    if (clock->has_stamp)
      func (&(CsvReading){clock->time, i, clock->channels->len, clocks->own},
          user_data);
  }
  return CSV_ROW_OK;
}

guint
csv_clocks_count (const CsvClocks *clocks)
{
  return clocks->clocks->len;
}

gboolean
csv_clocks_use_column (const CsvClocks *clocks, guint column)
{
  for (guint i = 0; i < clocks->clocks->len; i++) {
    if (clock_at (clocks, i)->column == column)
      return TRUE;
  }
  return FALSE;
}

gboolean
csv_clocks_find (
    const CsvClocks *clocks, guint column, guint *clock, guint *place)
{
  for (*clock = 0; *clock < clocks->clocks->len; ++*clock) {
    const GArray *channels = clock_at (clocks, *clock)->channels;

    for (*place = 0; *place < channels->len; ++*place) {
      if (g_array_index (channels, guint, *place) == column)
        return TRUE;
    }
  }
  return FALSE;
}

gchar *
csv_clocks_name (const CsvClocks *clocks, guint column)
{
  const CsvLayout *layout = clocks->layout;
  const gchar *name = layout->columns[column].name;
  guint namesakes = 0, index, place;
  const Clock *clock;

  for (guint i = 0; i < layout->width; i++)
    namesakes += g_str_equal (name, layout->columns[i].name);
  csv_clocks_find (clocks, column, &index, &place);
  clock = clock_at (clocks, index);
  if (namesakes == 1)
    return g_strdup (name);
  if (!clock->title || !*clock->title)
    return g_strdup_printf ("%u.%s", index + 1, name);
  return clock->channels->len == 1 ? g_strdup (clock->title)
                                   : g_strjoin (".", clock->title, name, NULL);
}
