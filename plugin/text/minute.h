/* SPDX-License-Identifier: MIT */
/* The text of a stamp, kept because the next ones of a log mostly differ from
 * it only in their seconds, which saves going through a pattern. */
#ifndef TEXT_MINUTE_H
#define TEXT_MINUTE_H

#include "slice.h"

/* Zeroed, it has none. */
typedef struct {
  gchar text[48];
  guint size;
  guint second_at, fraction_digits, rest_at;
} TextMinute;

/* @second is the part of @stamp from the second to the end of its fraction.
 * Returns FALSE, and has none, if that is empty or has an unusual form. */
gboolean text_minute_keep (
    TextMinute *minute, TextSlice stamp, TextSlice second);

/* If @stamp is written alike and in the same minute, gives its place there. */
gboolean text_minute_read (const TextMinute *minute, TextSlice stamp,
    guint *second, gint32 *nanoseconds);

/* May write ten bytes more than the room of the kept text. Returns the end. */
gchar *text_minute_print (
    const TextMinute *minute, gchar *to, guint second, guint32 nanoseconds);

#endif
