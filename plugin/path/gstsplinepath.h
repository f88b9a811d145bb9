/* SPDX-License-Identifier: MIT */
#ifndef PATH_GSTSPLINEPATH_H
#define PATH_GSTSPLINEPATH_H

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE (splinepath);

#endif
