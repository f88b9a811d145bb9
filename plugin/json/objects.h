/* SPDX-License-Identifier: MIT */
/* Finds the rows of JSON text by their brackets, without parsing them: objects
 * or lists that follow one another, or the objects and arrays in an array. */
#ifndef JSON_OBJECTS_H
#define JSON_OBJECTS_H

#include "text/lines.h"

/* Starts zeroed. */
typedef struct {
  gboolean in_array;
  gboolean one_a_line; /* as the last row was */

  /* Of the row being cut */
  gboolean is_list; /* of values, outside any array */
  guint depth, breaks;
  gboolean in_string, escaped;
  gchar mark; /* the last outside strings and white space */
} JsonObjects;

/* As text_lines_next(), with a row for a line. What is no row comes out too, up
 * to where the next may start. */
TextLinesResult json_objects_next (
    JsonObjects *objects, TextLines *lines, gboolean last, TextLine *row);

#endif
