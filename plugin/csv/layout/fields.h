/* SPDX-License-Identifier: MIT */
/* Cuts a line into cells. */
#ifndef CSV_FIELDS_H
#define CSV_FIELDS_H

#include "text/slice.h"

/* The separator ' ' stands for any run of spaces and tabs. */

/* Takes the next cell off @rest, without its quotes and surrounding spaces.
 * Returns whether another follows. */
gboolean csv_field_next (TextSlice *rest, gchar separator, TextSlice *cell);

/* Whether @rest has nothing but empty cells. */
gboolean csv_fields_are_empty (TextSlice rest, gchar separator);

/* How many digits after a decimal mark the line @text ends in. */
guint csv_fields_last_decimals (TextSlice text, gchar separator);

/* The name that a cell of a header stands for, in UTF-8. */
gchar *csv_field_to_name (TextSlice cell);

/* The reverse: quotes @name as needed, and keeps it from being a formula. */
void csv_field_append_name (GString *line, const gchar *name, gchar separator);

#endif
