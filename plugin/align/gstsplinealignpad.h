/* SPDX-License-Identifier: MIT */
/* A sink pad of splinealign: the part of an input that other threads see. */
#ifndef ALIGN_GSTSPLINEALIGNPAD_H
#define ALIGN_GSTSPLINEALIGNPAD_H

#include "common/settings.h"
#include "common/tally.h"
#include "gstsplineaggregator.h"

G_BEGIN_DECLS

#define GST_TYPE_SPLINE_ALIGN_PAD (gst_spline_align_pad_get_type ())
G_DECLARE_FINAL_TYPE (GstSplineAlignPad, gst_spline_align_pad, GST,
    SPLINE_ALIGN_PAD, GstSplineAggregatorPad)

#define ALIGN_INSTANTS_PAD "instants"

static inline gboolean
align_is_instants_pad (gconstpointer pad)
{
  return g_str_equal (GST_OBJECT_NAME (pad), ALIGN_INSTANTS_PAD);
}

/* Whether a property has changed since they were last read. */
gboolean gst_spline_align_pad_has_changed (GstSplineAlignPad *pad);

/* Returns the prefix, which may be NULL, for g_free(). */
gchar *gst_spline_align_pad_read (
    GstSplineAlignPad *pad, SplineSettings *settings);

gint64 gst_spline_align_pad_get_offset (GstSplineAlignPad *pad);
gdouble gst_spline_align_pad_get_drift (GstSplineAlignPad *pad);
SplineTally *gst_spline_align_pad_get_tally (GstSplineAlignPad *pad);

/* The output's stream time at which that of this input starts, or NONE. */
GstClockTime gst_spline_align_pad_get_start (GstSplineAlignPad *pad);
void gst_spline_align_pad_set_start (
    GstSplineAlignPad *pad, GstClockTime start);

G_END_DECLS

#endif
