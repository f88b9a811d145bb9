/* SPDX-License-Identifier: MIT */
/* What reads and writes many rows at once, against what takes one at a time. */
#include "csv/layout/layout.h"
#include "csv/reader.h"
#include "csv/writer.h"
#include "random.h"

#include <gst/check/gstcheck.h>
#include <math.h>

#define ROUNDS 100
#define PICK(seed, array) (array)[random_bits (seed) % G_N_ELEMENTS (array)]

static const gchar *const cpus[] = {"c", "avx2", "avx512", "neon"};

static gboolean
use_cpu (gint index)
{
  g_setenv ("NATSPLINE_CPU", cpus[index], TRUE);
  return g_str_equal (natspline_cpu_name (), cpus[index]);
}

/* Missing, or of a size that the kernels take or leave. */
static gdouble
random_value (uint64_t *seed)
{
  const gint power = (gint) (random_bits (seed) % 70) - 20;

  return power % 9 ? ldexp (random_between (seed, -1, 1), power) : NAN;
}

static gint64
next_time (uint64_t *seed, gint64 time)
{
  static const gint64 steps[] = {
      0, 10000000, 250000000, 7000000000, -TEXT_SECOND};

  return time + PICK (seed, steps);
}

static gchar *
print_afresh (TextSpeller *speller, gchar *to, gint64 time)
{
  speller->minute = (TextMinute){0};
  return text_speller_print (speller, to, time);
}

static const TextSpelling spellings[] = {
    {.format = "s"},
    {.format = "ms"},
    {.format = "%Y-%m-%dT%H:%M:%S%z"},
    {.format = "%Y-%m-%dT%H:%M:%S%z", .zone = "Europe/Berlin", .digits = 6},
    {.format = "%Y-%m-%d %H:%M:%S", .zone = "Europe/Berlin", .digits = 3},
    {.format = "%d.%m.%Y %I:%M:%S %p"},
    {.format = "%Y%m%dT%H%M%S"},
    {.format = "%H:%M:%S:%f", .digits = 3},
    {.format = "%S %Y-%m-%d %H:%M %f", .digits = 3},
    {.format = "%M:%S", .elapsed = TRUE},
};

/* Ten minutes before the clocks go back in Berlin, and before 1970. */
static const gint64 starts[] = {1729990200 * TEXT_SECOND, -600 * TEXT_SECOND};

GST_START_TEST (test_writing_rows)
{
  static const guint widths[] = {1, 2, 6, 255, 600};
  uint64_t seed = 3;

  for (gint round = 0; round < ROUNDS && use_cpu (__i__); round++) {
    CsvWriter writer = {.style = {',', '.', round % 7 ? 0 : 5},
        .channels = PICK (&seed, widths)};
    const gsize count = 3000 / (1 + writer.channels);
    const TextSpelling *spelling = &PICK (&seed, spellings);
    gint64 time = PICK (&seed, starts), records[3000];
    gchar *text, *expected, *end;
    TextSpeller speller;

    text_speller_init (&writer.time, spelling, '.');
    text_speller_init (&speller, spelling, '.');
    text = g_malloc (csv_writer_room (&writer, count));
    end = expected = g_malloc (csv_writer_room (&writer, count));
    for (gsize i = 0; i < count; i++) {
      gint64 *record = records + i * (1 + writer.channels);
      gdouble values[600];

      for (guint c = 0; c < writer.channels; c++)
        values[c] = random_value (&seed);
      *record = time = next_time (&seed, time) + (i == 400);
      memcpy (record + 1, values, writer.channels * sizeof *values);
      end = text_number_print_cells (print_afresh (&speller, end, time), values,
          writer.channels, &writer.style);
      *end++ = '\n';
    }
    *end = *csv_writer_rows (&writer, text, records, count) = 0;
    fail_unless (strcmp (text, expected) == 0, "round %d differs", round);
    text_speller_clear (&writer.time);
    text_speller_clear (&speller);
    g_free (text);
    g_free (expected);
  }
}
GST_END_TEST;

static void
damage (GString *text, gsize from, uint64_t *seed)
{
  static const gchar *const strays[] = {"", "", ",", ",,", "\r", "\n", "\r\n",
      "\"", " ", "#", "x", "e3", "-", ".", "6", "9", "nan", "\xef\xbb\xbf"};
  const gsize at = random_bits (seed) % 4
      ? from + random_bits (seed) % (text->len - from)
      : from;

  g_string_erase (text, (gssize) at, (gssize) (random_bits (seed) % 2));
  g_string_insert (text, (gssize) at, PICK (seed, strays));
}

GST_START_TEST (test_reading_stamps)
{
  uint64_t seed = 4;

  for (gsize s = 2; s < G_N_ELEMENTS (spellings); s++) {
    TextStampReader reader = {.only_pattern = TRUE};
    gint64 time = starts[0];
    TextSpeller speller;

    text_speller_init (&speller, &spellings[s], '.');
    g_strlcpy (reader.pattern, speller.pattern, sizeof reader.pattern);
    reader.zone = speller.zone;
    speller.elapsed = FALSE;
    for (gint i = 0; i < 50 * ROUNDS; i++) {
      TextStampReader afresh = reader;
      gchar room[TEXT_SPELLER_ROOM];
      g_autoptr (GString) text = NULL;
      gint64 got = 0, expected = 0;

      time = next_time (&seed, time);
      *text_speller_print (&speller, room, time) = 0;
      text = g_string_new (room);
      if (i % 3 == 0)
        damage (text, 0, &seed);
      afresh.minute = (TextMinute){0};
      if (text_stamp_read (&reader, text_slice (text->str), &got) !=
              text_stamp_read (&afresh, text_slice (text->str), &expected) ||
          got != expected)
        ck_abort_msg ("%s is read as %" G_GINT64_FORMAT, text->str, got);
    }
    text_speller_clear (&speller);
  }
}
GST_END_TEST;

GST_START_TEST (test_time_from_a_number)
{
  uint64_t seed = 6;

  for (gint i = 0; i < 1000 * ROUNDS; i++) {
    const gint64 digits =
        (gint64) random_bits (&seed) >> (10 + i % 8 * (i % 7));
    const guint decimals = random_bits (&seed) % 11;
    const gdouble number = (gdouble) digits / pow (10, decimals);
    const long double exact = digits * powl (10, 9.0L - decimals);
    gint64 time;

    if (text_unit_from_number (number, decimals, TEXT_UNIT_S, &time)
            ? time != exact
            : decimals <= 9 && llabs (digits) < 1LL << 50 &&
                fabsl (exact) < 9e18)
      ck_abort_msg ("%.17g is read wrongly", number);
  }
}
GST_END_TEST;

GST_START_TEST (test_a_day_ends_at_24)
{
  TextStampReader reader = {.pattern = "%Y-%m-%d %H:%M:%S"};
  gint64 time;

  assert_equals_int (
      text_stamp_read (&reader, text_slice ("1970-01-01 24:00:00"), &time),
      TEXT_STAMP_OK);
  assert_equals_int64 (time, TEXT_DAY);
  assert_equals_int (
      text_stamp_read (&reader, text_slice ("1970-01-01 24:00:01"), &time),
      TEXT_STAMP_MALFORMED);
}
GST_END_TEST;

typedef struct {
  GString *rows, *notes;
  guint channels;
} Outcome;

static void
on_layout (gconstpointer layout, gpointer outcome)
{
  ((Outcome *) outcome)->channels = ((const CsvLayout *) layout)->channels;
}

static void
on_records (gconstpointer records, gsize count, gint64 arrival, gpointer data)
{
  Outcome *outcome = data;

  g_string_append_len (
      outcome->rows, records, (gssize) (count * 8 * (1 + outcome->channels)));
}

static void
on_warning (const natspline_notice *notice, gpointer outcome)
{
  g_autofree gchar *text = spline_notice_text (notice, NULL, NULL);

  g_string_append_printf (((Outcome *) outcome)->notes, "%s\n", text);
}

static void
on_shift (SplineShift shift, gpointer outcome)
{
  g_string_append_printf (((Outcome *) outcome)->notes,
      "shift at %" G_GINT64_FORMAT "\n", shift.second);
}

/* Rows that come one at a time are never read in bulk. The others come in
 * pieces, since damage ends bulk reading for the rest of one. */
static Outcome
read_log (const gchar *text, gboolean by_line)
{
  Outcome outcome = {g_string_new (NULL), g_string_new (NULL), 0};
  const TextOutput output = {
      on_layout, on_records, NULL, on_warning, &outcome, on_shift};
  const CsvSettings settings = {.missing = "7"};
  natspline_notice error;
  TextReader *reader = csv_reader_new (&settings, FALSE, &output, &error);
  gboolean ok = TRUE;

  for (gsize size; *text && ok; text += size) {
    size = by_line ? strcspn (text + 1, "\r\n") + 1 : MIN (strlen (text), 1500);
    ok = reader->push (reader, (const guint8 *) text, size, 0, &error);
  }
  if (!ok || !reader->finish (reader, &error))
    on_warning (&error, &outcome);
  g_string_append_printf (outcome.notes, "%" G_GUINT64_FORMAT " skipped",
      reader->progress (reader).skipped);
  reader->free (reader);
  return outcome;
}

/* T is the time, V a value, E one that is often missing, L a label, and K and
 * N name the source. Damage starts after the layout has been detected. */
static GString *
make_log (const gchar *header, const gchar *form, uint64_t *seed)
{
  static const gchar *const names[] = {"north", "south", "no", "northern"};
  GString *text = g_string_new (header);
  TextSpeller speller;

  text_speller_init (&speller, &spellings[random_bits (seed) % 5], '.');
  for (gint row = 0; row < 2000; row++) {
    const gsize start = text->len;
    gchar room[TEXT_SPELLER_ROOM];

    *text_speller_print (&speller, room, starts[0] + row * 400000000LL) = 0;
    for (const gchar *p = form; *p; p++) {
      if (*p == 'V' || (*p == 'E' && random_bits (seed) % 2))
        g_string_append_printf (text, "%.*g", 1 + row % 17,
            random_between (seed, -9, 9) * (row % 50 ? 1 : 1e-9));
      else if (*p == 'L' || *p == 'K')
        g_string_append (text, names[(*p == 'L' ? row / 450 : row) % 4]);
      else if (*p == 'N')
        g_string_append_printf (text, "%d", row % 3);
      else if (*p != 'E')
        g_string_append (text, *p == 'T' ? room : (gchar[]){*p, 0});
    }
    if (row > 1000 && random_bits (seed) % 12 == 0)
      damage (text, start, seed);
  }
  text_speller_clear (&speller);
  return text;
}

GST_START_TEST (test_reading_rows)
{
  static const gchar *const tables[][2] = {{"time,a\n", "T,V\n"},
      {"time,a,b,c\r\n", "T,V,E,E\r\n"}, {"time,a,b\n", "T, V,V,\n"},
      {"a\ttime\tb\n", "E\tT\tV\n"}, {"time,a,activity\r\n", "T,V,L\r\n"},
      {"state,time,a\n", "L,T,V\n"}, {"time,sensor,a,b\n", "T,K,V,E\n"},
      {"time;id;a\n", "T;N;V\n"}, {"sensor,time,a,state\n", "K,T,V,L\n"}};
  uint64_t seed = 5;

  for (gint round = 0; round < ROUNDS / 2 && use_cpu (__i__); round++) {
    const gchar *const *table = tables[round % G_N_ELEMENTS (tables)];
    g_autoptr (GString) text = make_log (table[0], table[1], &seed);
    const Outcome both[] = {
        read_log (text->str, FALSE), read_log (text->str, TRUE)};

    fail_unless (
        both[0].rows->len > (gsize) 16 * 1000, "%s", both[0].notes->str);
    assert_equals_string (both[0].notes->str, both[1].notes->str);
    fail_unless (
        g_string_equal (both[0].rows, both[1].rows), "round %d", round);
    for (gint i = 0; i < 2; i++) {
      g_string_free (both[i].rows, TRUE);
      g_string_free (both[i].notes, TRUE);
    }
  }
}
GST_END_TEST;

static GString *
make_plain_rows (void)
{
  GString *text = g_string_new ("a\tnote\ttime (s)\n");

  for (gint row = 0; row < 1100; row++)
    g_string_append_printf (text, "1\tno%d\t%d\n", row, row);
  return text;
}

GST_START_TEST (test_a_comment_behind_a_tab)
{
  g_autoptr (GString) text = make_plain_rows ();

  g_string_append (text, "\t# off\t1100\n");
  for (gint by_line = 0; by_line < 2; by_line++) {
    const Outcome outcome = read_log (text->str, by_line);

    assert_equals_int (outcome.rows->len, 1100 * 16);
    g_string_free (outcome.rows, TRUE);
    g_string_free (outcome.notes, TRUE);
  }
}
GST_END_TEST;

static void
on_cut (gpointer outcome)
{
  g_string_append_printf (((Outcome *) outcome)->notes,
      "cut after %" G_GSIZE_FORMAT ";", ((Outcome *) outcome)->rows->len / 16);
}

GST_START_TEST (test_rows_in_bulk_end_a_loss)
{
  static const gchar rest[] = "9\n\n1\tx\t1200\n1\ty\t1201\n1\t\"z\"\t1202\n";
  g_autoptr (GString) text = make_plain_rows ();
  g_autoptr (GString) rows = g_string_new (NULL), notes = g_string_new (NULL);
  const TextOutput output = {on_layout, on_records, on_cut, on_warning,
      &(Outcome){rows, notes, 0}, NULL};
  TextReader *reader = csv_reader_new (&(CsvSettings){0}, FALSE, &output, NULL);

  fail_unless (reader->push (reader, (guint8 *) text->str, text->len, 0, NULL));
  fail_unless (reader->lose (reader, TRUE, NULL));
  fail_unless (reader->push (reader, (guint8 *) rest, strlen (rest), 0, NULL));
  fail_unless (reader->finish (reader, NULL));
  fail_unless (g_str_has_suffix (notes->str, "after 1100;"), "%s", notes->str);
  assert_equals_int (rows->len, 1103 * 16);
  reader->free (reader);
}
GST_END_TEST;

static Suite *
csvbulk_suite (void)
{
  Suite *suite = suite_create ("csvbulk");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_writing_rows, 0, G_N_ELEMENTS (cpus));
  tcase_add_loop_test (tcase, test_reading_rows, 0, G_N_ELEMENTS (cpus));
  tcase_add_test (tcase, test_reading_stamps);
  tcase_add_test (tcase, test_time_from_a_number);
  tcase_add_test (tcase, test_a_day_ends_at_24);
  tcase_add_test (tcase, test_a_comment_behind_a_tab);
  tcase_add_test (tcase, test_rows_in_bulk_end_a_loss);
  return suite;
}

GST_CHECK_MAIN (csvbulk);
