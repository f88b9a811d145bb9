/* SPDX-License-Identifier: MIT */
/* Tells JSON from other text by its first lines. */
#ifndef TOOL_SNIFF_H
#define TOOL_SNIFF_H

#include <glib.h>

/* What the head of a file says. More of it may change the middle two. */
typedef enum {
  FORMAT_NO,
  FORMAT_UNLIKELY,
  FORMAT_LIKELY,
  FORMAT_YES,
} FormatMatch;

FormatMatch sniff_json (const GByteArray *head);

#endif
