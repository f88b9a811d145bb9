/* SPDX-License-Identifier: MIT */
/* Words that speak of whole lines of names and values: a heading above them,
 * such as "Sensor A", or a count in front, such as "Reading 17:". Only the
 * first lines together can tell those from messages and labels. */
#ifndef CSV_CAPTIONS_H
#define CSV_CAPTIONS_H

#include "csv/layout/options.h"
#include "list.h"
#include "text/lines.h"
#include "text/reader.h"

typedef struct CsvCaptions CsvCaptions;

CsvCaptions *csv_captions_new (
    const GArray *opening, const CsvOptions *options);
void csv_captions_free (CsvCaptions *captions);

/* Forgets the heading that is in force. */
void csv_captions_rewind (CsvCaptions *captions);

/* As csv_pairs_split(), with the captions worked into the cells. */
const CsvList *csv_captions_split (
    CsvCaptions *captions, TextSlice line, gboolean takes_stamp);

/* For the @line that was split last, if it had no cells: whether it is a
 * comment, a known heading or decoration. */
gboolean csv_captions_excuse (
    CsvCaptions *captions, TextSlice line, gboolean early);

/* Warns, once, if the @line that was split last may be a heading that is not
 * followed. */
void csv_captions_review (
    CsvCaptions *captions, const TextLine *line, const TextOutput *output);

/* The words of @text if it could be a heading; else an empty slice. */
TextSlice csv_captions_find_heading (TextSlice text);

#endif
