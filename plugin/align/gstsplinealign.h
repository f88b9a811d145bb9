/* SPDX-License-Identifier: MIT */
#ifndef ALIGN_GSTSPLINEALIGN_H
#define ALIGN_GSTSPLINEALIGN_H

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE (splinealign);

#endif
