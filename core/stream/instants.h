/* SPDX-License-Identifier: MIT */
/* Where a run's rows stand: on the uniform grid, on the caller's calendar, or at given instants. */
#ifndef NATSPLINE_INSTANTS_H
#define NATSPLINE_INSTANTS_H

#include "stream/context.h"

typedef struct nat_instants {
    nat_context *context;
    int64_t origin;
    /* Its time is the next instant, or while that has yet to be given the earliest it can be. */
    nat_grid grid;
    int64_t sought; /* on a calendar, the next instant is the first from here on */
} nat_instants;

/*
 * From the first instant at or after `time`; or to aggregate, from the start of its period. It
 * takes no given instants yet, since an earlier run may still want them.
 */
nat_instants nat_instants_from(nat_context *context, int64_t origin, int64_t time);

/* Takes up what has been given since; returns whether the next instant is known. */
bool nat_instants_refresh(nat_instants *instants);

/* Goes on to the first instant at or after `time`. */
void nat_instants_seek(nat_instants *instants, int64_t time);

/* Lists the next instants up to `until`, at most `capacity`, without stepping over them. */
void nat_instants_list(const nat_instants *instants, int64_t until, size_t capacity,
                       nat_places *places);

/* Steps over those that were listed. */
void nat_instants_pass(nat_instants *instants, const nat_places *places);

/*
 * For a stream that aggregates, whose next instant starts a period: gives that, and returns whether
 * both its ends are known. Those that are not are INT64_MAX.
 */
bool nat_instants_period(nat_instants *instants, natspline_period *period);
void nat_instants_pass_period(nat_instants *instants, const natspline_period *period);

/* Adds to the given instants, or says why not. */
natspline_status nat_instants_give(nat_context *context, const int64_t *times, size_t count,
                                   natspline_notice *error);

#endif
