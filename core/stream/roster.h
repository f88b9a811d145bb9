/* SPDX-License-Identifier: MIT */
/*
 * Which of a run's channels is on which track, and dealing rows out to them. All start out on one
 * shared track. A channel that misses a value which others have gets a track of its own from then
 * on, and that overrides its column of the shared one. States, counters and held readings have
 * theirs from the start, and are not dealt to.
 */
#ifndef NATSPLINE_ROSTER_H
#define NATSPLINE_ROSTER_H

#include "stream/track.h"

typedef struct nat_roster {
    nat_context *context;
    nat_track **tracks; /* the shared one, those of a kind, and then those split off */
    size_t count, first_split;
    nat_track **solos;  /* for each channel: its own track, or NULL */
    nat_queue gathered; /* rows that it has taken, and the tracks have yet to */
    bool is_sparse;     /* the latest that they took had few values */
    uint64_t lacking;   /* the values that were missing in all that they took */
} nat_roster;

/* Returns false if memory runs out. Call nat_roster_free() either way. */
bool nat_roster_init(nat_roster *roster, nat_context *context);
void nat_roster_free(nat_roster *roster);
void nat_roster_restart(nat_roster *roster, int64_t time, bool starts_series);

/*
 * Takes the first rows, and returns how many; 0 if memory runs out. The tracks of a wide table may
 * get them only at the next flush, or a few pushes on, which changes no value.
 */
size_t nat_roster_push(nat_roster *roster, nat_rows rows);
void nat_roster_flush(nat_roster *roster);

#endif
