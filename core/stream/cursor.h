/* SPDX-License-Identifier: MIT */
/* Moves a track's cursor over its settled knots, and says what lies there. */
#ifndef NATSPLINE_CURSOR_H
#define NATSPLINE_CURSOR_H

#include "stream/track.h"

typedef enum nat_region {
    NAT_BEFORE_KNOTS,
    NAT_IN_SECTION,
    NAT_IN_GAP, /* after the cursor's knot */
} nat_region;

/* The last settled knot of the cursor's section. */
size_t nat_cursor_section_end(nat_track *track);

/* Moves past the sections that end before `time`, and says until when the region lasts. */
nat_region nat_cursor_enter(nat_track *track, int64_t time, int64_t *until);

/* Lets go of the knots before `time`, which would pile up between the rows of a slow grid. */
void nat_cursor_pass_over(nat_track *track, int64_t time);

/*
 * Writes what stands where there is no piece, and returns false if that is NaN. `has_rows` says
 * that the run as a whole has no gap there.
 */
bool nat_cursor_fill(const nat_track *track, nat_region where, int64_t time, bool has_rows,
                     double *row);

static inline bool nat_piece_leads_to(const nat_track *const track, const size_t knot)
{
    return knot && track->links[knot - 1] == NAT_LINK_PIECE;
}

#endif
