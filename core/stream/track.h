/* SPDX-License-Identifier: MIT */
/*
 * Channels that share their knots. Pushing (track.c) finds gaps (gaps.c) and fits window by window
 * (settle.c); pulling (pull.c) follows behind, over knots that no longer change.
 */
#ifndef NATSPLINE_TRACK_H
#define NATSPLINE_TRACK_H

#include <math.h>

#include "clock/spacing.h"
#include "stream/antialias.h"
#include "stream/context.h"
#include "stream/sums.h"

/* Knots on each side that show a change of rate, or the range that a curve should keep to. */
#define NAT_NEIGHBOURS 8

/* Knots before `judged` whose times are needed. */
#define NAT_GAPS_HISTORY NAT_SPACING_MAX_INTERVALS

/* What follows a knot. */
enum {
    NAT_LINK_PIECE,
    NAT_LINK_GAP,
    NAT_LINK_ABANDONED, /* a gap that had to be output before its end was known */
};

typedef struct nat_track {
    nat_context *context;
    nat_kind kind; /* unless plain, it has one channel, and is fed by kinds.c */
    nat_fit *fit;
    const nat_hermite *hermite;
    size_t first_channel;
    bool is_shared;
    bool overridden; /* all its channels have their own tracks, so only its times matter */
    struct nat_track *const *solos; /* if shared: for each channel, its own track or NULL */
    nat_knots knots;
    uint8_t *links;
    int64_t *repeated; /* if held: for each knot, until when rows went on showing its value */
    nat_carry carry;

    /* Unless plain: the newest value, whether rows have lacked one since, and a counter's wraps. */
    double reading;
    bool lapsed;
    double wraps;

    /* The last section; it is empty, with joint == knots.count, after an abandoned gap. */
    size_t joint;       /* its last settled knot, or its first */
    uint64_t settled;   /* its pieces before that */
    bool starts_series; /* no section came before it, in this run or another */
    size_t judged;      /* the links of the knots before this one are known */
    size_t uneven;      /* the spacing varies a lot somewhere before this knot */
    size_t lookahead;
    double intervals, interval_nanoseconds; /* of the links that were judged and bridged */
    int64_t known;                          /* the curve can be read up to here */

    size_t cursor;     /* the knot at or before what is being read */
    size_t gaps_ahead; /* of the cursor */
    size_t scanned;    /* there is no gap from the cursor to this knot */
    nat_antialias antialias;
    nat_sums sums;
} nat_track;

/* These three return NULL if memory runs out. */
nat_track *nat_track_new_shared(nat_context *context);
nat_track *nat_track_new_solo(nat_context *context, size_t channel);
nat_track *nat_track_split(const nat_track *shared, size_t channel);
void nat_track_free(nat_track *track);
void nat_track_restart(nat_track *track, int64_t time, bool starts_series);

/* Until it restarts, the track keeps only times, and one column that nobody reads. */
void nat_track_override(nat_track *shared);

/* Takes the first rows, if no value is missing in them, and returns how many. */
size_t nat_track_push_complete(nat_track *track, const nat_rows *rows);

/* Takes its channels of the rows to `keep`, as they are; false if memory runs out. */
bool nat_track_push_some(nat_track *track, const nat_rows *rows, const bool *keep);

/* Adds a knot to a track of one channel; false if memory runs out. */
bool nat_track_push_value(nat_track *track, int64_t time, double value);

/* The count of knots at which nat_track_settle_window() is due. */
size_t nat_track_due(const nat_track *track);
void nat_track_settle_window(nat_track *track);

/*
 * Makes the curve known up to `time`, with as much look-ahead as there is. If the knots end before
 * that, a gap follows them, known no further than `now`; returns whether it had to start one.
 */
bool nat_track_release(nat_track *track, int64_t time, int64_t now);

/* Ends the last section; the track is then known up to `time`. */
void nat_track_close(nat_track *track, int64_t time, bool ends_series);

#endif
