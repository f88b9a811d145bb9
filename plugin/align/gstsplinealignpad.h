/* SPDX-License-Identifier: MIT */
/* A sink pad of splinealign: the part of an input that other threads see. */
#ifndef GST_SPLINE_ALIGN_PAD_H
#define GST_SPLINE_ALIGN_PAD_H

#include <gst/base/gstaggregator.h>

#include "common/gstsplineoptions.h"

G_BEGIN_DECLS

#define GST_TYPE_SPLINE_ALIGN_PAD (gst_spline_align_pad_get_type ())
G_DECLARE_FINAL_TYPE (GstSplineAlignPad, gst_spline_align_pad, GST,
    SPLINE_ALIGN_PAD, GstAggregatorPad)

struct _GstSplineAlignPad {
  GstAggregatorPad parent;

  /* Under the object lock. */
  GstSplineSettings settings;
  gint64 offset;
  gchar *prefix;
  GstSplineStats stats;

  /* Atomic: news for the output thread, which clears them. */
  gint changed, flushed;

  /* GstAggregator 1.22 frees a buffer twice if its pad is released as it is
   * popped, so both are done under this lock. */
  GMutex pop_lock;
};

GstBuffer *gst_spline_align_pad_pop_buffer (GstSplineAlignPad *pad);

G_END_DECLS

#endif
