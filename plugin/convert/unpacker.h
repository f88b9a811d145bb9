/* SPDX-License-Identifier: MIT */
/* Makes records of buffers that are stamped only by their PTS. */
#ifndef CONVERT_UNPACKER_H
#define CONVERT_UNPACKER_H

#include "common/outlet.h"
#include "shape.h"

typedef struct ConvertUnpacker ConvertUnpacker;

/* For the caps of @inlet. It gives @outlet its own. */
ConvertUnpacker *convert_unpacker_new (SplineInlet *inlet, SplineOutlet *outlet,
    const ConvertSettings *settings, natspline_notice *error);
void convert_unpacker_free (ConvertUnpacker *unpacker);

GstFlowReturn convert_unpacker_take (
    ConvertUnpacker *unpacker, GstBuffer *buffer);

/* Puts out what is held. */
GstFlowReturn convert_unpacker_drain (ConvertUnpacker *unpacker);

/* Discards it, and counts afresh. */
void convert_unpacker_forget (ConvertUnpacker *unpacker);

#endif
