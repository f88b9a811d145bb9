/* SPDX-License-Identifier: MIT */
/* Puts what the elements say in terms of the user's flags and files. */
#ifndef TOOL_WORDING_H
#define TOOL_WORDING_H

#include "flags.h"

/* "set time-unit=ms" from an element of @stage becomes "set --time-unit=ms". */
gchar *reword_message (const Flags *flags, Stage stage, const gchar *message);

/* Turns "channel 0" into its column's name and "at 68869.4 s" into a time of
 * day or a date, where the parser's @caps show that the input has those. */
gchar *reword_places (const GstCaps *caps, const gchar *message);

/* The flag's description for --help. */
gchar *reword_blurb (const Flags *flags, const Flag *flag);

#endif
