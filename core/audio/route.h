/* SPDX-License-Identifier: MIT */
/*
 * Finds the cheapest stages for a conversion. The oversampler's filter is long because its edge is
 * sharp, so it can pay to run it at a rate that suits it, and to go between that rate and the
 * input's or the output's with a short, gentle filter.
 */
#ifndef NATSPLINE_AUDIO_ROUTE_H
#define NATSPLINE_AUDIO_ROUTE_H

#include "audio/stage.h"

#define NAT_MOST_STAGES 2

typedef struct nat_route {
    int count; /* 0 if nothing beats going frame by frame */
    nat_stage_plan stages[NAT_MOST_STAGES];
} nat_route;

/*
 * Blocks may wait for `patience` input frames. If it `splits`, the response may be cleaner than
 * the spline's own.
 */
nat_route nat_route_choose(const nat_conversion *conversion, double patience, bool splits);

#endif
