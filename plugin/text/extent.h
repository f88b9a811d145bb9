/* SPDX-License-Identifier: MIT */
/* How long a log lasts. */
#ifndef TEXT_EXTENT_H
#define TEXT_EXTENT_H

#include "reader.h"

/* Reads the file behind @sinkpad for itself: its head and its tail, or all of
 * it where stamps depend on those before. NONE if there is no such file. */
GstClockTime text_measure_duration (
    GstElement *element, GstPad *sinkpad, const TextFormat *format);

#endif
