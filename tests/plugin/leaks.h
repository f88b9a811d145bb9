/* SPDX-License-Identifier: MIT */
/* For one file of each test that draws. Fontconfig keeps its pointers as
 * offsets, which LeakSanitizer cannot follow. */
#ifndef TESTS_PLUGIN_LEAKS_H
#define TESTS_PLUGIN_LEAKS_H

/* NOLINTBEGIN(bugprone-reserved-identifier) */
const char *__lsan_default_suppressions (void);

const char *
__lsan_default_suppressions (void)
{
  return "leak:libfontconfig.so\n";
}
/* NOLINTEND(bugprone-reserved-identifier) */

#endif
