/* SPDX-License-Identifier: MIT */
/* Pipes, in an array of AlignInput, under a max-latency that is set. They are
 * aligned by their stamps as files are, but one that is silent for that long is
 * not waited for. */
#ifndef ALIGN_STALL_H
#define ALIGN_STALL_H

#include "schedule.h"

gboolean align_has_pipes (const GPtrArray *inputs);

/* Returns whether that may bring new rows. */
gboolean align_pass_stalls (
    const GPtrArray *inputs, const AlignSchedule *schedule);

/* The running time at which the next would have stalled, or NONE. */
GstClockTime align_next_stall (
    const GPtrArray *inputs, const AlignSchedule *schedule);

#endif
