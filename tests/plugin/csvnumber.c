/* SPDX-License-Identifier: MIT */
/* Number text against the C library's. Built with and without the optional
 * libraries. */
#include "random.h"
#include "text/number.h"

#include <float.h>
#include <gst/check/gstcheck.h>
#include <math.h>

#define ROUNDS 60000

static const gchar *
print (gdouble value, guint precision, gchar decimal)
{
  static gchar text[TEXT_NUMBER_ROOM];
  const TextNumberStyle style = {';', decimal, precision};

  *text_number_print_cells (text, &value, 1, &style) = 0;
  return text + 1;
}

/* Any bits, short decimals (whose roundings are ties), and ordinary sizes. */
static gdouble
random_value (uint64_t *seed)
{
  uint64_t bits = random_bits (seed);
  gdouble value;

  switch (random_bits (seed) % 3) {
    case 0:
      memcpy (&value, &bits, sizeof value);
      return isfinite (value) ? value : 1;
    case 1:
      return (gdouble) (bits % 20000) / pow (10, (gdouble) (bits >> 60));
    default:
      return random_between (seed, -1, 1) * pow (10, (gdouble) (bits % 26) - 7);
  }
}

static gdouble
rounded_by_printf (gdouble value, guint digits)
{
  gchar text[64];

  g_snprintf (text, sizeof text, "%.*e", (gint) digits - 1, value);
  return strtod (text, NULL);
}

static guint
significant_digits (const gchar *text)
{
  guint count = 0, zeros = 0;

  for (; *text && *text != 'e'; text++) {
    if (*text == '0') {
      zeros += count > 0;
    } else if (g_ascii_isdigit (*text)) {
      count += zeros + 1;
      zeros = 0;
    }
  }
  return count;
}

GST_START_TEST (test_spelling)
{
  static const struct {
    gdouble value;
    guint precision;
    const gchar *text;
  } cases[] = {{0, 0, "0"}, {-0.0, 0, "-0"}, {100000, 0, "100000"},
      {0.0001, 0, "0.0001"}, {0.00001, 0, "1e-05"}, {-12.5, 0, "-12.5"},
      {9007199254740992, 0, "9007199254740992"}, {1e16, 0, "1e+16"},
      {0.1 + 0.2, 0, "0.30000000000000004"}, {5e-324, 0, "5e-324"},
      {-DBL_MIN, 0, "-2.2250738585072014e-308"}, {-INFINITY, 0, "-inf"},
      {9.9996, 4, "10"}, {0.125, 2, "0.12"}, {2.675, 3, "2.67"},
      {0.1, 17, "0.10000000000000001"}, {5e-324, 3, "4.94e-324"}};

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    assert_equals_string (
        print (cases[i].value, cases[i].precision, '.'), cases[i].text);
  assert_equals_string (print (-1.5e-7, 0, ','), "-1,5e-07");
  assert_equals_string (print (0.015, 0, ','), "0,015");
}
GST_END_TEST;

GST_START_TEST (test_shortest_reads_back)
{
  uint64_t seed = 1;

  for (gint i = 0; i < ROUNDS; i++) {
    const gdouble value = random_value (&seed);
    const gchar *text = print (value, 0, '.');
    const guint digits = significant_digits (text);

    if (strtod (text, NULL) != value ||
        (digits > 1 && rounded_by_printf (value, digits - 1) == value))
      ck_abort_msg ("%a is written as %s", value, text);
  }
}
GST_END_TEST;

GST_START_TEST (test_precision_rounds_correctly)
{
  uint64_t seed = 2;

  for (gint i = 0; i < ROUNDS; i++) {
    const gdouble value = random_value (&seed);
    const guint precision = 1 + i % 17;
    const gchar *text = print (value, precision, '.');

    if (strtod (text, NULL) != rounded_by_printf (value, precision) ||
        significant_digits (text) > precision)
      ck_abort_msg ("%a to %u digits is written as %s", value, precision, text);
  }
}
GST_END_TEST;

GST_START_TEST (test_parsing_is_exact)
{
  uint64_t seed = 3;

  for (gint i = 0; i < ROUNDS; i++) {
    const gchar decimal = i % 2 ? ',' : '.';
    gchar text[64];
    const gint size = g_snprintf (
        text, sizeof text, "%.*g;1", 2 + i % 25, random_value (&seed) / 2);
    const gdouble expected = strtod (text, NULL);
    gdouble value = NAN;

    g_strdelimit (text, ".", decimal);
    if (text_number_parse (text, text + size, decimal, &value) !=
            text + size - 2 ||
        value != expected)
      ck_abort_msg ("%s is read as %a", text, value);
  }
}
GST_END_TEST;

GST_START_TEST (test_the_ends_of_the_range)
{
  const gchar *text = "1e-999, 5e-324,1e999,1", *end = text + strlen (text);
  gdouble values[4];

  assert_equals_int (
      text_number_parse_cells (&text, end, ',', '.', values, 4), 2);
  fail_unless (values[0] == 0 && values[1] == DBL_TRUE_MIN);
  assert_equals_string (text, "1e999,1");
}
GST_END_TEST;

GST_START_TEST (test_whole_numbers)
{
  uint64_t seed = 4;

  for (gint i = 0; i < ROUNDS; i++) {
    const guint64 value = random_bits (&seed) >> i % 64;
    const gint width = 1 + i % 19;
    gchar text[TEXT_NUMBER_ROOM], expected[32];

    *text_number_print_whole (text, value, width) = 0;
    g_snprintf (
        expected, sizeof expected, "%0*" G_GUINT64_FORMAT, width, value);
    if (strcmp (text, expected) != 0)
      ck_abort_msg ("%s is written as %s", expected, text);
  }
}
GST_END_TEST;

static Suite *
csvnumber_suite (void)
{
  Suite *suite = suite_create ("csvnumber");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_spelling);
  tcase_add_test (tcase, test_shortest_reads_back);
  tcase_add_test (tcase, test_precision_rounds_correctly);
  tcase_add_test (tcase, test_parsing_is_exact);
  tcase_add_test (tcase, test_the_ends_of_the_range);
  tcase_add_test (tcase, test_whole_numbers);
  return suite;
}

GST_CHECK_MAIN (csvnumber);
