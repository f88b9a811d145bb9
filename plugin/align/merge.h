/* SPDX-License-Identifier: MIT */
/* Puts the inputs' rows side by side, and pushes them. */
#ifndef ALIGN_MERGE_H
#define ALIGN_MERGE_H

#include "schedule.h"

typedef struct AlignMerge AlignMerge;

/* It lasts from the first samples to the next flush. @inputs is an array of
 * AlignInput. */
AlignMerge *align_merge_new (GstElement *element, const GPtrArray *inputs,
    AlignSchedule *schedule, SplineOutlet *outlet);
void align_merge_free (AlignMerge *merge);

/* Follows a change of the outlet's caps. */
void align_merge_follow_caps (AlignMerge *merge);

/* GST_AGGREGATOR_FLOW_NEED_DATA if it can do nothing. */
GstFlowReturn align_merge_step (AlignMerge *merge);

/* Whether some instant has lain within all inputs that have samples. */
gboolean align_merge_has_overlap (const AlignMerge *merge);

#endif
