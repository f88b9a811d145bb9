/* SPDX-License-Identifier: MIT */
#include "stream/cursor.h"

#include <assert.h>

#include "stream/kinds.h"

size_t nat_cursor_section_end(nat_track *const track)
{
    if (!track->gaps_ahead)
        return track->joint;
    track->scanned = NAT_MAX(track->scanned, track->cursor);
    while (track->links[track->scanned] == NAT_LINK_PIECE)
        track->scanned++;
    assert(track->scanned < track->knots.count);
    return track->scanned;
}

nat_region nat_cursor_enter(nat_track *const track, const int64_t time, int64_t *const until)
{
    const int64_t *const times = track->knots.times;
    *until = INT64_MAX;
    if (!track->knots.count)
        return NAT_BEFORE_KNOTS;
    /* The filter reads ahead, so then the cursor may be past the time. */
    if (time < times[track->cursor] && !track->antialias.started) {
        *until = times[track->cursor] - 1;
        return NAT_BEFORE_KNOTS;
    }
    for (;;) {
        const size_t end = nat_cursor_section_end(track);
        if (time <= times[end]) {
            *until = times[end];
            return NAT_IN_SECTION;
        }
        track->cursor = end;
        track->antialias.started = false;
        if (end + 1 == track->knots.count)
            return NAT_IN_GAP;
        if (time < times[end + 1]) {
            *until = times[end + 1] - 1;
            return NAT_IN_GAP;
        }
        assert(track->gaps_ahead);
        track->cursor++;
        track->gaps_ahead--;
    }
}

bool nat_cursor_fill(const nat_track *const track, const nat_region where, const int64_t time,
                     const bool has_rows, double *const row)
{
    if (where != NAT_BEFORE_KNOTS && nat_kind_fill(track, time, has_rows, row))
        return true;
    const nat_context *const context = track->context;
    const nat_knots *const knots = &track->knots;
    const natspline_gap_fill fill = context->options.gap_fill;
    const int order = context->options.derivative;
    const bool holds = where == NAT_IN_GAP && fill == NATSPLINE_GAP_FILL_HOLD;
    const bool slopes = where == NAT_IN_GAP && fill == NATSPLINE_GAP_FILL_LINEAR &&
                        track->links[track->cursor] == NAT_LINK_GAP;
    if (!holds && !slopes) {
        for (size_t c = 0; c < knots->channels; c++)
            row[c] = NAN;
        return false;
    }
    const double *const y = nat_knot(knots, 0, track->cursor);
    const double elapsed = nat_span_seconds(knots->times[track->cursor], time);
    for (size_t c = 0; c < knots->channels; c++) {
        const double slope =
            slopes ? (y[knots->stride + c] - y[c]) / nat_piece_seconds(knots, track->cursor) : 0;
        row[c] = order == 0 ? y[c] + slope * elapsed : order == 1 ? slope : 0;
    }
    return true;
}

void nat_cursor_pass_over(nat_track *const track, const int64_t time)
{
    int64_t until;
    if (nat_cursor_enter(track, time, &until) != NAT_IN_SECTION)
        return;
    const int64_t *const next = track->knots.times + track->cursor + 1;
    if (track->cursor < nat_cursor_section_end(track) && *next <= time)
        track->cursor += nat_count_until(next, nat_cursor_section_end(track) - track->cursor, time);
}
