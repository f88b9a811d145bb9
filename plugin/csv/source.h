/* SPDX-License-Identifier: MIT */
/* What splinecsvparse has to know about where its bytes come from. */
#ifndef CSV_SOURCE_H
#define CSV_SOURCE_H

#include <gst/gst.h>

typedef struct {
  gboolean live;     /* it says so */
  gboolean file;     /* all its data is at hand */
  gboolean trickles; /* a pipe, a terminal or a socket that is not live */
  gboolean has_line_breaks;
  GstSegment segment;
} CsvSource;

/* Asks the peer of @sinkpad. Keeps the segment. */
void csv_source_probe (CsvSource *source, GstPad *sinkpad);

/* The running time at which @buffer came in. */
gint64 csv_source_arrival (
    const CsvSource *source, GstElement *element, GstBuffer *buffer);

/* Whether @buffer is a datagram from a sender that puts no line breaks. */
gboolean csv_source_is_bare_line (
    CsvSource *source, GstBuffer *buffer, const GstMapInfo *map);

#endif
