/* SPDX-License-Identifier: MIT */
/* The base class of a parser of text, from files or live. A subclass gives a
 * TextFormat and its properties. */
#ifndef TEXT_GSTSPLINETEXTPARSE_H
#define TEXT_GSTSPLINETEXTPARSE_H

#include "common/gstsplinefilter.h"
#include "reader.h"

G_BEGIN_DECLS

#define GST_TYPE_SPLINE_TEXT_PARSE (gst_spline_text_parse_get_type ())

typedef struct {
  GstSplineFilter parent;
} GstSplineTextParse;

typedef struct {
  GstSplineFilterClass parent;
  const TextFormat *format;
} GstSplineTextParseClass;

GType gst_spline_text_parse_get_type (void);

/* Adds "stats" and "buffer-time", after the subclass's own properties. */
void gst_spline_text_parse_class_set_format (
    GstSplineTextParseClass *klass, const TextFormat *format);

G_END_DECLS

#endif
