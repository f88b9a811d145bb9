/* SPDX-License-Identifier: MIT */
#ifndef GST_SPLINE_JSON_PARSE_H
#define GST_SPLINE_JSON_PARSE_H

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE (splinejsonparse);

#endif
