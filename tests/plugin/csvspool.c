/* SPDX-License-Identifier: MIT */
/* The external sort against GLib's stable one, with chunks so small that runs
 * are merged in up to three passes. */
#include "csv/shape/spool.h"

#include <gst/check/gstcheck.h>

#define MOST_VALUES 3

typedef struct {
  gint64 time;
  guint number;
} Row;

static gint
compare_times (gconstpointer a, gconstpointer b)
{
  const gint64 first = ((const Row *) a)->time,
               second = ((const Row *) b)->time;

  return (first > second) - (first < second);
}

static void
collect (const CsvReading *reading, gpointer rows)
{
  const Row row = {reading->time, reading->source};

  g_assert_cmpuint (reading->count, ==, row.number % (MOST_VALUES + 1));
  for (guint i = 0; i < reading->count; i++)
    g_assert_cmpfloat (reading->values[i], ==, row.number + i);
  g_array_append_val (rows, row);
}

/* Stamps drift by @slope with each row, and scatter over @scatter. */
static void
check_order (guint count, gint slope, gint scatter, CsvOrder order)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (count);
  g_autoptr (GArray) expected = g_array_new (FALSE, FALSE, sizeof (Row));
  g_autoptr (GArray) got = g_array_new (FALSE, FALSE, sizeof (Row));
  CsvSpool *spool = csv_spool_new (128);

  g_array_set_size (expected, count);
  for (guint i = 0; i < count; i++) {
    const gdouble values[MOST_VALUES] = {i, i + 1, i + 2};
    const Row row = {
        (gint64) i * slope + g_rand_int_range (rand, 0, scatter), i};

    g_assert_true (csv_spool_add (spool,
        &(CsvReading){row.time, i, i % (MOST_VALUES + 1), values}, NULL));
    g_array_index (expected, Row,
        order == CSV_ORDER_BY_TIME_FROM_END ? count - 1 - i : i) = row;
  }
  if (order != CSV_ORDER_AS_ADDED)
    g_array_sort (expected, compare_times);
  g_assert_true (csv_spool_drain (spool, order, collect, got, NULL));
  csv_spool_free (spool);

  g_assert_cmpuint (got->len, ==, count);
  for (guint i = 0; i < count; i++) {
    const Row *wanted = &g_array_index (expected, Row, i);

    g_assert_cmpint (g_array_index (got, Row, i).time, ==, wanted->time);
    g_assert_cmpuint (g_array_index (got, Row, i).number, ==, wanted->number);
  }
}

GST_START_TEST (test_rows_come_back_in_order)
{
  static const guint counts[] = {0, 1, 4, 5, 500, 530, 3000};

  for (gsize i = 0; i < G_N_ELEMENTS (counts); i++) {
    check_order (counts[i], 1, 1, __i__);
    check_order (counts[i], -1, 1, __i__);
    check_order (counts[i], -1, 4, __i__);
    check_order (counts[i], 0, 40, __i__);
  }
  check_order (70000, 0, 10000, __i__);
}
GST_END_TEST;

static Suite *
csvspool_suite (void)
{
  Suite *suite = suite_create ("csvspool");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_rows_come_back_in_order, CSV_ORDER_AS_ADDED,
      CSV_ORDER_BY_TIME_FROM_END + 1);
  return suite;
}

GST_CHECK_MAIN (csvspool);
