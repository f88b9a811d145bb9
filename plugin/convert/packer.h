/* SPDX-License-Identifier: MIT */
/* Makes tensors of windows of records. */
#ifndef CONVERT_PACKER_H
#define CONVERT_PACKER_H

#include "common/outlet.h"
#include "shape.h"

#define CONVERT_PACKED_CAPS                                                    \
  CONVERT_TENSORS ", format = (string) static, num_tensors = (int) 1, "        \
                  "types = (string) { float32, float64 }, "                    \
                  "framerate = (fraction) [ 0/1, MAX ]"

typedef struct ConvertPacker ConvertPacker;

/* For the caps of @inlet. It gives @outlet the first of @offered that fit. */
ConvertPacker *convert_packer_new (SplineInlet *inlet, SplineOutlet *outlet,
    GstCaps *offered, const ConvertSettings *settings, natspline_notice *error);
void convert_packer_free (ConvertPacker *packer);

GstFlowReturn convert_packer_take (
    ConvertPacker *packer, const SplineSamples *samples);

/* Tells of the rows that fill no window, and starts afresh. */
void convert_packer_end (ConvertPacker *packer);

/* The same in silence. */
void convert_packer_forget (ConvertPacker *packer);

#endif
