/* SPDX-License-Identifier: MIT */
#ifndef CONVERT_GSTSPLINECONVERT_H
#define CONVERT_GSTSPLINECONVERT_H

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE (splineconvert);

#endif
