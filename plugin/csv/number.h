/* SPDX-License-Identifier: MIT */
/* Doubles to and from text: exact, and the same in every locale. */
#ifndef CSV_NUMBER_H
#define CSV_NUMBER_H

#include <glib.h>

G_BEGIN_DECLS

/* The room that a printer needs, which is more than it fills. */
#define CSV_NUMBER_ROOM 48

/* Reads the number that the text starts with. Returns its end, or NULL. */
const gchar *csv_number_parse (
    const gchar *start, const gchar *end, gchar decimal, gdouble *value);

/* Writes @precision significant digits, or for 0 the fewest that read back
 * exactly. Returns the end. */
gchar *csv_number_print (
    gchar *to, gdouble value, guint precision, gchar decimal);

/* Writes at least @width digits, from 1 to 20. Returns the end. */
gchar *csv_number_print_whole (gchar *to, guint64 value, guint width);

G_END_DECLS

#endif
