/* SPDX-License-Identifier: MIT */
/*
 * Channels that share their knots. Pushing (track.c) finds gaps (gaps.c) and fits window by window
 * (settle.c); pulling (pull.c) follows behind, over knots that no longer change.
 */
#ifndef NATSPLINE_TRACK_H
#define NATSPLINE_TRACK_H

#include <math.h>

#include "stream/antialias.h"
#include "stream/context.h"

/* What follows a knot. */
enum {
    NS_LINK_PIECE,
    NS_LINK_GAP,
    NS_LINK_ABANDONED, /* a gap that had to be output before its end was known */
};

typedef struct ns_track {
    ns_context *context;
    size_t first_channel;
    bool is_shared;
    bool overridden; /* all its channels have their own tracks, so only its times matter */
    ns_knots knots;
    uint8_t *links;
    ns_carry carry;

    /* The last section; it is empty, with joint == knots.count, after an abandoned gap. */
    size_t joint;       /* its last settled knot, or its first */
    uint64_t settled;   /* its pieces before that */
    bool starts_record; /* no section came before it, in this run or another */
    size_t judged;      /* the links of the knots before this one are known */
    size_t uneven;      /* the spacing varies a lot somewhere before this knot */
    size_t lookahead;
    int64_t known; /* the curve can be read up to here */

    size_t cursor;     /* the knot at or before what is being read */
    size_t gaps_ahead; /* of the cursor */
    size_t scanned;    /* there is no gap from the cursor to this knot */
    ns_antialias antialias;
} ns_track;

/* Both return NULL if memory runs out. */
ns_track *ns_track_new(ns_context *context, size_t channels);
ns_track *ns_track_split(const ns_track *shared, size_t channel);
void ns_track_free(ns_track *track);
void ns_track_restart(ns_track *track, bool starts_record);

/* Takes the first rows, if no value is missing in them, and returns how many. */
size_t ns_track_push_complete(ns_track *track, const ns_rows *rows);

/* Takes its channels of the rows to `keep`, as they are; false if memory runs out. */
bool ns_track_push_some(ns_track *track, const ns_rows *rows, const bool *keep);

/* The count of knots at which ns_track_settle_window() is due. */
size_t ns_track_due(const ns_track *track);
void ns_track_settle_window(ns_track *track);

/*
 * Makes the curve known up to `time`, with as much look-ahead as there is. If the knots end before
 * that, a gap follows them, known no further than `now`; returns whether it had to start one.
 */
bool ns_track_release(ns_track *track, int64_t time, int64_t now);

/* Ends the last section; the track is then known up to `time`. */
void ns_track_close(ns_track *track, int64_t time, bool ends_record);

#endif
