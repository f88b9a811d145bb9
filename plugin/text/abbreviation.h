/* SPDX-License-Identifier: MIT */
/* The short names of time zones, such as CET. */
#ifndef TEXT_ABBREVIATION_H
#define TEXT_ABBREVIATION_H

#include "slice.h"

typedef struct {
  const gchar *name;
  const gchar *place; /* a zone of the tz database that uses it */
  gint32 offset;      /* seconds east of UTC */
  gboolean ambiguous; /* it has other offsets elsewhere */
} TextAbbreviation;

/* Takes one off @text, in capitals; NULL if it starts with none. */
const TextAbbreviation *text_abbreviation_take (TextSlice *text);

#endif
