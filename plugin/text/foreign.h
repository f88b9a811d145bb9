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

/* Of the start of a text. Starts zeroed. */
typedef struct {
  gsize bytes, controls;
} TextCensus;

void text_census_add (TextCensus *census, TextSlice text);

/* Replaces @error, if the text that has failed was binary. */
void text_census_explain (const TextCensus *census, natspline_notice *error);

#endif
