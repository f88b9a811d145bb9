/* SPDX-License-Identifier: MIT */
/* Takes pieces into a track's sums. No channel's result depends on the others on the track. */
#ifndef NATSPLINE_PIECES_H
#define NATSPLINE_PIECES_H

#include "stream/track.h"

#define NAT_BLOCK_PIECES 128

/* Whether nat_pieces_take_block() can: the curve then runs through its knots without a jump. */
static inline bool nat_pieces_join_up(const nat_track *const track)
{
    return track->hermite->degree && !track->hermite->order;
}

/* Takes up to NAT_BLOCK_PIECES whole pieces from the cursor on. */
void nat_pieces_take_block(nat_track *track, size_t count);

/* Takes the cursor's piece from where the sums are, up to `time`. */
void nat_pieces_take_part(nat_track *track, int64_t time);

/* Takes a straight stretch of one channel, which is not yet counted as covered. */
void nat_pieces_take_line(nat_sums *sums, size_t channel, double first, double last,
                          double nanoseconds);

#endif
