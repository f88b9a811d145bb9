/* SPDX-License-Identifier: MIT */
/* When a track's windows are fitted, and how far each settles the curve. */
#include "stream/settle.h"

#include <assert.h>
#include <string.h>

#include "base/kaiser.h"
#include "fit/cutoff.h"
#include "fit/thinning.h"
#include "stream/gaps.h"

/* A chosen cutoff is itself uncertain, so this part of the look-ahead, good to 1e-3, will do. */
#define CHOSEN_LOOKAHEAD 0.25

/* Knots of look-ahead that give the first choice enough to go by, if nobody is waiting. */
#define UNHURRIED_LOOKAHEAD 1024

/* From here on, a given cutoff gets longer pieces in place of more look-ahead. */
#define LONG_LOOKAHEAD 65536

/* Of the curve's swing: a smaller error from those longer pieces is not worth a warning. */
#define NOTABLE_ERROR 1e-6

static bool is_periodic(const nat_track *const track)
{
    return track->fit->ends == NATSPLINE_ENDS_PERIODIC;
}

static size_t window_of(const nat_track *const track)
{
    const nat_context *const context = track->context;
    const size_t window = track->is_shared ? context->window : context->solo_window;
    return context->options.window == NATSPLINE_AUTO ? NAT_MAX(window, track->lookahead) : window;
}

/* Knots past the look-ahead that help to judge its gaps, unless a short delay was asked for. */
static size_t margin_of(const nat_track *const track)
{
    return track->context->options.window == NATSPLINE_AUTO ? NAT_NEIGHBOURS : 0;
}

size_t nat_track_due(const nat_track *const track)
{
    if (is_periodic(track))
        return SIZE_MAX;
    return track->joint + window_of(track) + track->lookahead + margin_of(track) + 1;
}

/* Given end derivatives belong to the ends of the series, not to those of its gaps. */
static natspline_ends end_condition(const nat_track *const track, const bool of_series)
{
    const natspline_ends ends = track->fit->ends;
    return ends == NATSPLINE_ENDS_NOT_A_KNOT || (ends == NATSPLINE_ENDS_CLAMPED && of_series)
               ? ends
               : NATSPLINE_ENDS_NATURAL;
}

/* What follows a window's last knot. */
typedef enum section_end {
    GOES_ON,
    ENDS_AT_GAP,
    ENDS_SERIES
} section_end;

static void choose_cutoffs(nat_track *const track, const size_t last)
{
    if (!nat_fit_chooses_cutoff(track->fit) || track->overridden)
        return;
    /* Until something is settled, the carry may be that of an earlier run. */
    if (!track->joint)
        nat_cutoff_forget(&track->carry, track->knots.channels);
    nat_cutoff_learn(&track->carry, &track->knots, track->joint, last);
}

double nat_track_cutoff(const nat_track *const track, const size_t channel)
{
    const nat_fit *const fit = track->fit;
    if (nat_fit_chooses_cutoff(fit) && !track->joint)
        return 0;
    return nat_cutoff_of(fit, &track->carry, channel - track->first_channel) / (2 * NAT_PI);
}

static void fit_window(nat_track *const track, const size_t settle, const size_t last,
                       const section_end end)
{
    nat_context *const context = track->context;
    const size_t history = (size_t)NAT_MIN(track->settled, track->fit->history);
    nat_window window = {
        .knots = &track->knots,
        .first = track->joint - history,
        .joint = track->joint,
        .settle = settle,
        .last = last,
        .start = history == track->settled ? end_condition(track, track->starts_series)
                                           : NATSPLINE_ENDS_NATURAL,
        .end = end == GOES_ON ? NATSPLINE_ENDS_NATURAL : end_condition(track, end == ENDS_SERIES),
        .goes_on = end == GOES_ON,
        .first_channel = track->first_channel,
        .carry = &track->carry,
    };
    choose_cutoffs(track, last);
    if (!track->overridden && !nat_check_memory(context, nat_fit_window(track->fit, &window))) {
        /* What could not be fitted reads as missing, not as whatever the memory held. */
        for (size_t knot = nat_window_first_unsettled(&window); knot <= settle; knot++)
            for (size_t c = 0; c < track->knots.channels; c++)
                nat_knot(&track->knots, 0, knot)[c] = NAN;
    } else if (!track->overridden && track->uneven > track->joint) {
        window.first = track->joint - (size_t)NAT_MIN(track->settled, NAT_NEIGHBOURS);
        nat_check_overshoot(track, &window);
    }
    track->carry.pinned &= settle == track->joint;
    track->settled += settle - track->joint;
    track->joint = settle;
}

static void know_until(nat_track *const track, const int64_t time)
{
    track->known = NAT_MAX(track->known, time);
}

/* A knot belongs to the piece that it starts, which is not settled yet. */
static void know_until_joint(nat_track *const track)
{
    const nat_context *const context = track->context;
    const int64_t *const times = track->knots.times + track->joint;
    /* A line across a gap needs the value at its far end, which smoothing has yet to move. */
    if (!track->settled && track->joint && nat_fit_smooths(track->fit) &&
        context->options.gap_fill == NATSPLINE_GAP_FILL_LINEAR)
        know_until(track, times[-1]);
    else
        know_until(track, times[0] - 1);
}

static void start_section_after(nat_track *const track, const size_t last)
{
    track->gaps_ahead++;
    track->joint = last + 1;
    track->judged = NAT_MAX(track->judged, last + 1);
    track->settled = 0;
    track->starts_series = false;
}

/* Judges the links up to knot `end`, and fits each section that a gap among them closes. */
static void close_at_gaps(nat_track *const track, const size_t end, const size_t horizon)
{
    size_t knot = track->judged;
    for (size_t gaps = nat_gaps_judge(track, end, horizon); gaps; gaps--, knot++) {
        while (track->links[knot] == NAT_LINK_PIECE)
            knot++;
        fit_window(track, knot, knot, ENDS_AT_GAP);
        start_section_after(track, knot);
        know_until_joint(track);
    }
}

/* In knots of look-ahead: what some pieces are worth to the channel that is smoothed most. */
static double worth_of(const nat_track *const track, const size_t first, const size_t count)
{
    const nat_fit *const fit = track->fit;
    const double cutoff = nat_cutoff_lowest(fit, &track->carry, track->knots.channels);
    double worth = 0;
    for (size_t piece = first; piece < first + count; piece++)
        worth += nat_fit_lookahead_share(cutoff, nat_piece_seconds(&track->knots, piece));
    return worth;
}

/* Nobody asked for a cutoff this low, so it gets less room, and no warning. */
static bool lengthen_for_chosen(nat_track *const track, const size_t settle)
{
    const nat_context *const context = track->context;
    if (track->overridden || 4 * track->lookahead > context->hold_limit)
        return false;
    choose_cutoffs(track, settle + track->lookahead);
    const bool hurried =
        context->options.window != NATSPLINE_AUTO || context->options.max_latency != NATSPLINE_AUTO;
    if ((hurried || track->lookahead >= UNHURRIED_LOOKAHEAD) &&
        worth_of(track, settle, track->lookahead) >=
            CHOSEN_LOOKAHEAD * (double)track->fit->lookahead)
        return false;
    track->lookahead *= 2;
    return true;
}

/*
 * Any two new pieces together exceed the longest. So either a third of the knots go, or a fifth of
 * the look-ahead, which is worth too little. The newest knots stay, to judge the next gaps by.
 */
static void thin_waiting_knots(nat_track *const track)
{
    const nat_fit *const fit = track->fit;
    const size_t first = track->joint + 1, last = track->judged - NAT_GAPS_HISTORY;
    const double most = 2.5 * (double)fit->lookahead / (double)track->lookahead;
    const double worth =
        fmin(3 * worth_of(track, first, last - first) / (double)(last - first), most);
    const size_t gone =
        nat_thin_knots(&track->knots, first, last, nat_to_span(1e9 * worth / fit->angular_cutoff));
    assert(gone);
    if (track->repeated)
        memmove(track->repeated + last - gone, track->repeated + last,
                (track->knots.count + gone - last) * sizeof(int64_t));
    track->judged -= gone;
    track->uneven = NAT_MIN(track->uneven, track->judged);
    if (most * most / 8 > NOTABLE_ERROR)
        NAT_WARN(&track->context->report, NAT_WARN_SHORT_LOOKAHEAD,
                 NAT_FACTS("short-lookahead", .time = track->knots.times[track->joint]),
                 "from {.time} the {cutoff} reaches over too many samples to hold, so they are "
                 "averaged first, which can move the curve by %.0e of its swing; fit fewer "
                 "channels, or let {lookahead} span 7 periods of the cutoff",
                 most * most / 8);
}

/* Smoothing reaches over a time, not a count of knots: doubles the count until it is enough. */
static bool lengthen_lookahead(nat_track *const track, const size_t settle)
{
    const nat_context *const context = track->context;
    if (context->options.lookahead != NATSPLINE_AUTO || !nat_fit_smooths(track->fit))
        return false;
    if (nat_fit_chooses_cutoff(track->fit))
        return lengthen_for_chosen(track, settle);
    if (worth_of(track, settle, track->lookahead) >= (double)track->fit->lookahead)
        return false;
    if (track->lookahead < NAT_MIN(context->hold_limit / 2, LONG_LOOKAHEAD))
        track->lookahead *= 2;
    else
        thin_waiting_knots(track);
    return true;
}

void nat_track_settle_window(nat_track *const track)
{
    const size_t joint = track->joint, settle = joint + window_of(track);
    const size_t last = settle + track->lookahead;
    close_at_gaps(track, last, last + margin_of(track));
    if (track->joint != joint || lengthen_lookahead(track, settle))
        return;
    fit_window(track, settle, last, GOES_ON);
    /* A joint that was settled with too short a look-ahead is better left free. */
    track->carry.pinned =
        nat_fit_chooses_cutoff(track->fit) && track->context->options.lookahead == NATSPLINE_AUTO;
    know_until_joint(track);
}

static bool has_open_section(const nat_track *const track)
{
    return track->joint < track->knots.count;
}

static void close_last_section(nat_track *const track, const section_end end)
{
    const size_t last = track->knots.count - 1;
    fit_window(track, last, last, end);
    track->links[last] = NAT_LINK_ABANDONED;
    start_section_after(track, last);
}

bool nat_track_release(nat_track *const track, const int64_t time, const int64_t now)
{
    if (track->known >= time)
        return false;
    if (!has_open_section(track)) {
        know_until(track, NAT_MIN(time, now));
        return false;
    }
    const size_t last = track->knots.count - 1;
    close_at_gaps(track, last, last);
    know_until_joint(track);
    const int64_t *const times = track->knots.times;
    if (track->known >= time)
        return false;
    if (times[last] < time) {
        close_last_section(track, ENDS_AT_GAP);
        nat_gaps_report(track, last);
        know_until(track, NAT_MIN(time, now));
        return true;
    }

    /* A lone knot has no slope yet, and smoothing has yet to move it. */
    if (last == track->joint && !track->settled) {
        if (!track->context->options.derivative && !nat_fit_smooths(track->fit))
            know_until(track, times[last]);
        return false;
    }
    const size_t needed =
        track->joint + nat_count_until(times + track->joint, last - track->joint, time);
    fit_window(track, NAT_MAX(needed, last - NAT_MIN(last, track->lookahead)), last, GOES_ON);
    know_until_joint(track);
    /* A derivative that the knot does not store comes from the piece that it starts. */
    if (times[last] <= time && track->context->options.derivative < track->knots.orders)
        know_until(track, times[last]);
    return false;
}

/* A series that does not close up still comes out, with natural ends. */
static void fit_periodic(nat_track *const track)
{
    nat_context *const context = track->context;
    natspline_notice error;
    choose_cutoffs(track, track->knots.count - 1);
    const natspline_status status =
        nat_fit_periodic(track->fit, &track->knots, track->first_channel, &track->carry, &error);
    if (status) {
        NAT_STREAM_FAIL(context, status, &error, "%s", error.wording);
        return;
    }
    track->joint = track->knots.count - 1;
    track->settled = track->joint;
}

void nat_track_close(nat_track *const track, const int64_t time, const bool ends_series)
{
    if (has_open_section(track)) {
        close_at_gaps(track, track->knots.count - 1, track->knots.count - 1);
        if (is_periodic(track) && !track->overridden)
            fit_periodic(track);
        close_last_section(track, ends_series ? ENDS_SERIES : ENDS_AT_GAP);
    }
    know_until(track, time);
}
