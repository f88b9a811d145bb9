/* SPDX-License-Identifier: MIT */
/* The CSV elements. */
#ifndef CSV_ELEMENTS_H
#define CSV_ELEMENTS_H

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE (splinecsvparse);
GST_ELEMENT_REGISTER_DECLARE (splinecsvenc);

#endif
