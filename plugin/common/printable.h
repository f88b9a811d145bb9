/* SPDX-License-Identifier: MIT */
/* Text from an input, made safe to show. */
#ifndef SPLINE_PRINTABLE_H
#define SPLINE_PRINTABLE_H

#include <glib.h>

/* A copy in which control characters, and bytes that are not UTF-8, are U+FFFD.
 * Tabs and line breaks become spaces, or stay if it is to @keep_layout. */
gchar *spline_printable (const gchar *text, gboolean keep_layout);

/* Whether that would change nothing. */
gboolean spline_is_printable (const gchar *text);

#endif
