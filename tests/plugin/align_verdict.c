/* SPDX-License-Identifier: MIT */
/* splinealign's merge, against the table under "Files" in its manual. */
#include <gst/check/gstcheck.h>

#include "align/verdict.h"

#define NEVER G_MAXINT64
#define NONE NATSPLINE_NO_TIME

static const struct {
  const gchar *name;
  AlignFront front; /* live, first, known, rewinds, expected, due */
  AlignVerdict verdict;
} cases[] = {
    {"all inputs have the next row", {FALSE, 10, NEVER, FALSE, 10, NONE},
        ALIGN_JOIN_ROWS},
    {"the first row of all", {FALSE, 10, 10, FALSE, NONE, NONE},
        ALIGN_JOIN_ROWS},
    {"a row needs every input", {FALSE, 10, 9, FALSE, 10, NONE}, ALIGN_WAIT},
    {"inputs that do not overlap", {FALSE, 50, NEVER, FALSE, 10, NONE},
        ALIGN_FILL_HOLE},
    {"a hole whose end is unknown", {FALSE, 50, 30, FALSE, 10, NONE},
        ALIGN_WAIT},
    {"nothing follows the last stamp", {FALSE, NEVER, NEVER, FALSE, 10, NONE},
        ALIGN_WAIT},
    {"a clock steps back alone", {FALSE, NEVER, 30, TRUE, 40, NONE},
        ALIGN_WAIT},
    {"the others go on meanwhile", {FALSE, 40, NEVER, TRUE, 40, NONE},
        ALIGN_JOIN_ROWS},
    {"all have ended or stepped back", {FALSE, NEVER, NEVER, TRUE, 40, NONE},
        ALIGN_START_SECTION},
    {"live inputs stall", {TRUE, NEVER, 30, FALSE, 10, 30}, ALIGN_FILL_HOLE},
    {"no live row is due yet", {TRUE, NEVER, 5, FALSE, 10, 5}, ALIGN_WAIT},
    {"live time cannot go back", {TRUE, 40, NEVER, TRUE, 40, 50},
        ALIGN_DROP_PAST_ROWS},
};

GST_START_TEST (the_verdict_is_that_of_the_manual)
{
  fail_unless (align_judge (cases[__i__].front) == cases[__i__].verdict, "%s",
      cases[__i__].name);
}
GST_END_TEST

static Suite *
align_verdict_suite (void)
{
  Suite *suite = suite_create ("align_verdict");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, the_verdict_is_that_of_the_manual, 0, G_N_ELEMENTS (cases));
  return suite;
}

GST_CHECK_MAIN (align_verdict)
