/* SPDX-License-Identifier: MIT */
#ifndef GST_SPLINE_ALIGN_H
#define GST_SPLINE_ALIGN_H

#include <gst/base/gstaggregator.h>

G_BEGIN_DECLS

#define GST_TYPE_SPLINE_ALIGN (gst_spline_align_get_type ())
G_DECLARE_FINAL_TYPE (
    GstSplineAlign, gst_spline_align, GST, SPLINE_ALIGN, GstAggregator)

GST_ELEMENT_REGISTER_DECLARE (splinealign);

G_END_DECLS

#endif
