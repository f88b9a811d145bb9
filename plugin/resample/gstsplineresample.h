/* SPDX-License-Identifier: MIT */
#ifndef RESAMPLE_GSTSPLINERESAMPLE_H
#define RESAMPLE_GSTSPLINERESAMPLE_H

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE (splineresample);

#endif
