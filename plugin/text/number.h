/* SPDX-License-Identifier: MIT */
/* Doubles to and from text: exact, and the same in every locale. */
#ifndef TEXT_NUMBER_H
#define TEXT_NUMBER_H

#include <glib.h>

G_BEGIN_DECLS

/* The room that printing a number needs, which is more than it fills. */
#define TEXT_NUMBER_ROOM 48

/* Reads the number that the text starts with. Returns its end, or NULL. */
const gchar *text_number_parse (
    const gchar *start, const gchar *end, gchar decimal, gdouble *value);

/* Reads up to @count cells, while they are bare numbers or empty, which gives
 * NaN, and returns how many. Moves @start past their separators; the end of the
 * text counts as one. */
guint text_number_parse_cells (const gchar **start, const gchar *end,
    gchar separator, gchar decimal, gdouble *values, guint count);

typedef struct {
  gchar separator, decimal;
  guint precision; /* significant digits; 0 for the fewest that are exact */
} TextNumberStyle;

/* Writes a separator and then the value, for each value. Returns the end. */
gchar *text_number_print_cells (gchar *to, const gdouble *values, guint count,
    const TextNumberStyle *style);

/* Writes at least @width digits, from 1 to 20. Returns the end. */
gchar *text_number_print_whole (gchar *to, guint64 value, guint width);

/* Writes nine digits. Returns the end of the last that is not zero. */
gchar *text_number_print_nanoseconds (gchar *to, guint32 nanoseconds);

G_END_DECLS

#endif
