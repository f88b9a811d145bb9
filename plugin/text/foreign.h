/* SPDX-License-Identifier: MIT */
/* Formats that are not read, and what to do with each. */
#ifndef TEXT_FOREIGN_H
#define TEXT_FOREIGN_H

#include "slice.h"

/* Fails if @head starts such a format. Sets @unsure if more bytes could show
 * one, which with @last they cannot. */
gboolean text_foreign_check_head (
    TextSlice head, gboolean last, gboolean *unsure, natspline_notice *error);

gboolean text_foreign_is_nmea (TextSlice line);
gboolean text_foreign_refuse_nmea (natspline_notice *error);

/* Whether @text starts as "[20.5," or "[\"noon\"," does, and not as "[12:00]".
 * Sets @unsure, if it is given, where more text could show that it does. */
gboolean text_foreign_starts_list (TextSlice text, gboolean *unsure);

/* Of the start of a text. Starts zeroed. */
typedef struct {
  gsize bytes, controls;
  guint plain_lines; /* that could be rows */
} TextCensus;

/* Returns whether @line has completed it. */
gboolean text_census_add (TextCensus *census, TextSlice line);

/* Fails if the text is binary throughout, whatever could be read of it. */
gboolean text_census_check (const TextCensus *census, natspline_notice *error);

/* Replaces @error, if the text that has failed was binary. */
void text_census_explain (const TextCensus *census, natspline_notice *error);

#endif
