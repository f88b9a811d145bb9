/* SPDX-License-Identifier: MIT */
/* What samples behind the newest stamp mean: the table under "Order" in docs/repairs.md. */
#ifndef NATSPLINE_VERDICT_H
#define NATSPLINE_VERDICT_H

#include <stdbool.h>
#include <stddef.h>

/* Fewer samples than this in a row are not yet a clock that carries on. */
#define NAT_RESET_SAMPLES 4

/* Why the suspects are judged now. */
typedef enum nat_occasion {
    NAT_CAUGHT_UP,   /* the stream has passed the newest stamp again */
    NAT_OUTNUMBERED, /* there are more of them than `reorder` */
    NAT_OUT_OF_TIME, /* the series ends, or its rows are due */
} nat_occasion;

typedef struct nat_evidence {
    nat_occasion occasion;
    size_t lost;     /* suspects that sorting in would drop, or blend with other values */
    size_t ahead;    /* held samples that are later than the last suspect */
    bool carry_on;   /* the suspects go on from the sample before those */
    bool stand_away; /* those are far from the suspects, and from any stamp that caught up */
} nat_evidence;

typedef enum nat_verdict {
    NAT_WERE_LATE,
    NAT_FOLLOW_WILD_STAMPS,
    NAT_CLOCK_STEPPED_BACK,
} nat_verdict;

nat_verdict nat_judge(nat_evidence evidence);

#endif
