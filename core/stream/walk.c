/* SPDX-License-Identifier: MIT */
#include "stream/walk.h"

#include "stream/cursor.h"
#include "stream/kinds.h"
#include "stream/pieces.h"

static bool is_before_knots(const nat_track *const track)
{
    return !track->knots.count || track->sums.at < track->knots.times[track->cursor];
}

static int64_t next_knot(const nat_track *const track)
{
    const size_t next = track->cursor + !is_before_knots(track);
    return next < track->knots.count ? track->knots.times[next] : INT64_MAX;
}

bool nat_walk_is_in_section(nat_track *const track, int64_t *const until)
{
    *until = next_knot(track);
    if (is_before_knots(track))
        return false;
    const size_t last = nat_cursor_section_end(track);
    if (track->gaps_ahead && track->cursor == last)
        return false;
    *until = track->gaps_ahead ? track->knots.times[last] : INT64_MAX;
    return true;
}

void nat_walk_last_sample(nat_track *const track, const int64_t start)
{
    nat_sums *const sums = &track->sums;
    const size_t knot = track->cursor;
    if (is_before_knots(track) || sums->at != track->knots.times[knot] || track->overridden ||
        track->hermite->order)
        return;
    /* A curve that only touches the start of a period does not cover it. */
    if (sums->at == start &&
        (nat_piece_leads_to(track, knot) || (knot && nat_kind_persists(track->kind))))
        return;
    for (size_t c = 0; c < track->knots.channels; c++) {
        const double value = nat_knot(&track->knots, 0, knot)[c];
        nat_range_widen(&sums->channels[c].range, value);
        sums->channels[c].lone += value;
    }
    sums->lone_count++;
}

/* What it counted over a reset accrues evenly, as its derivative says; else it shows at the end. */
static void count_across_gap(nat_track *const track, const int64_t to)
{
    nat_sums *const sums = &track->sums;
    const int64_t *const t = track->knots.times + track->cursor;
    double share = to == next_knot(track);
    if (track->links[track->cursor] == NAT_LINK_GAP && track->hermite->degree)
        share = (double)nat_span(sums->at, to) / (double)nat_span(t[0], t[1]);
    if (share > 0) {
        sums->channels->change += share * nat_kind_counted(track, track->cursor);
        sums->has_change = true;
    }
}

/* Whatever stands in a gap is straight, or missing. */
static void take_gap(nat_track *const track, const int64_t to, const bool has_rows)
{
    nat_sums *const sums = &track->sums;
    const size_t channels = track->knots.channels;
    double *const first = track->context->spare_rows, *const last = first + channels;
    if (track->kind == NAT_KIND_COUNTER)
        count_across_gap(track, to);
    if (!nat_cursor_fill(track, NAT_IN_GAP, to, has_rows, last))
        return;
    nat_cursor_fill(track, NAT_IN_GAP, sums->at, has_rows, first);
    const double *const reached =
        to == next_knot(track) ? nat_knot(&track->knots, 0, track->cursor + 1) : last;
    for (size_t c = 0; c < channels; c++) {
        nat_pieces_take_line(sums, c, first[c], last[c], (double)nat_span(sums->at, to));
        if (track->kind != NAT_KIND_COUNTER)
            sums->channels[c].change += reached[c] - first[c];
    }
    sums->covered += (double)nat_span(sums->at, to);
}

static void cross_gap(nat_track *const track, const nat_walk *const walk, int64_t to)
{
    const bool repeats = track->kind == NAT_KIND_HELD && walk->has_rows &&
                         track->sums.at < track->repeated[track->cursor];
    if (repeats)
        to = NAT_MIN(to, track->repeated[track->cursor]);
    nat_walk_last_sample(track, walk->start);
    if (!track->overridden)
        take_gap(track, to, repeats);
    if (to == next_knot(track)) {
        track->cursor++;
        track->gaps_ahead--;
    }
    track->sums.at = to;
}

/* Returns false if it cannot be told yet where the block ends. */
static bool cross_block(nat_track *const track, const nat_walk *const walk, const size_t last)
{
    const int64_t *const times = track->knots.times + track->cursor;
    size_t count = NAT_MIN(last - track->cursor, NAT_BLOCK_PIECES);
    if (times[count] > walk->end)
        count = nat_count_until(times + 1, count, walk->end);
    const bool is_whole =
        count == NAT_BLOCK_PIECES || (track->cursor + count == last && track->gaps_ahead);
    if ((is_whole ? times[count] : walk->end) > walk->known)
        return false;
    if (!track->overridden)
        nat_pieces_take_block(track, count);
    track->cursor += count;
    track->sums.at = times[count];
    return true;
}

/* Returns false if the next stretch has to wait. */
static bool cross_stretch(nat_track *const track, const nat_walk *const walk)
{
    const int64_t next = next_knot(track), to = NAT_MIN(next, walk->end);
    if (to > walk->known)
        return false;
    if (is_before_knots(track)) {
        track->sums.at = to;
        return true;
    }
    const size_t last = nat_cursor_section_end(track);
    if (track->cursor == last) {
        if (track->gaps_ahead)
            cross_gap(track, walk, to);
        return track->sums.at > track->knots.times[last];
    }
    if (to == next && track->sums.at == track->knots.times[track->cursor] &&
        nat_pieces_join_up(track))
        return cross_block(track, walk, last);
    if (!track->overridden)
        nat_pieces_take_part(track, to);
    track->cursor += to == next;
    track->sums.at = to;
    return true;
}

void nat_walk_track(nat_track *const track, const nat_walk *const walk)
{
    while (track->sums.at < walk->end && cross_stretch(track, walk))
        ;
}
