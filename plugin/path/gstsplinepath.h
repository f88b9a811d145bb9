/* SPDX-License-Identifier: MIT */
#ifndef GST_SPLINE_PATH_H
#define GST_SPLINE_PATH_H

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_TYPE_SPLINE_PATH (gst_spline_path_get_type ())
G_DECLARE_FINAL_TYPE (
    GstSplinePath, gst_spline_path, GST, SPLINE_PATH, GstElement)

GST_ELEMENT_REGISTER_DECLARE (splinepath);

G_END_DECLS

#endif
