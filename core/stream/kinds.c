/* SPDX-License-Identifier: MIT */
#include "stream/kinds.h"

/* A counter that keeps this much of its total was corrected or misread. */
#define DIP 0.9

static double wrap_of(const nat_track *const track)
{
    return track->context->channels[track->first_channel].wrap;
}

/* Each change is a section of one knot, so there is nothing to fit or to wait for. */
static bool push_state(nat_track *const track, const int64_t time, const double value)
{
    if (value == track->reading)
        return true;
    if (!nat_track_push_value(track, time, value))
        return false;
    track->links[track->knots.count - 1] = NAT_LINK_ABANDONED;
    track->joint = track->judged = track->knots.count;
    track->gaps_ahead++;
    return true;
}

static bool push_count(nat_track *const track, const int64_t time, const double value)
{
    nat_report *const report = &track->context->report;
    const int64_t channel = (int64_t)track->first_channel;
    const double wrap = wrap_of(track);
    if (wrap == 0 && value < track->reading)
        NAT_WARN(report, NAT_WARN_COUNTER_RESET,
                 NAT_FACTS("counter-reset", .channel = channel, .time = time),
                 "{.channel} falls at {.time}, which is taken for a reset or, if slight, a "
                 "correction; if it wraps around, give {counters} its wrap, and if the reading is "
                 "false, try {spikes}=drop");
    if (wrap > 0 && (value < 0 || value >= wrap))
        NAT_WARN(report, NAT_WARN_COUNTER_RANGE,
                 NAT_FACTS("counter-range", .channel = channel, .time = time),
                 "{.channel} is negative or not below its wrap at {.time}, and comes out wrapped "
                 "into that range; check {counters}");
    track->wraps += value < track->reading;
    return nat_track_push_value(track, time, value + track->wraps * wrap);
}

static bool push_held(nat_track *const track, const int64_t time, const double value)
{
    const size_t count = track->knots.count;
    /* Rows that lacked the value may have been output as missing, which cannot be taken back. */
    const bool resumes = track->lapsed && track->joint == count;
    const bool repeats = value == track->reading && !resumes;
    if (count && (repeats || !track->lapsed))
        track->repeated[count - 1] = time;
    return repeats || nat_track_push_value(track, time, value);
}

bool nat_kind_push(nat_track *const track, const int64_t time, const double value)
{
    const bool present = nat_is_present(value);
    if (present && !(track->kind == NAT_KIND_STATE     ? push_state(track, time, value)
                     : track->kind == NAT_KIND_COUNTER ? push_count(track, time, value)
                                                       : push_held(track, time, value)))
        return false;
    if (track->kind == NAT_KIND_STATE)
        track->known = time;
    if (present)
        track->reading = value;
    track->lapsed = !present;
    return true;
}

/* What it shows after a reset, it has counted since; after a mere dip, nothing. */
double nat_kind_counted(const nat_track *const track, const size_t knot)
{
    const double *const y = nat_knot(&track->knots, 0, knot);
    if (!nat_kind_resets(track, knot))
        return y[1] - y[0];
    return y[1] < DIP * y[0] ? fmax(y[1], 0) : 0;
}

bool nat_kind_fill(const nat_track *const track, const int64_t time, const bool has_rows,
                   double *const value)
{
    const size_t knot = track->cursor;
    const bool is_reset = track->kind == NAT_KIND_COUNTER && track->links[knot] == NAT_LINK_GAP;
    const bool repeats = track->kind == NAT_KIND_HELD && has_rows && time <= track->repeated[knot];
    if (track->kind != NAT_KIND_STATE && !is_reset && !repeats)
        return false;
    const double *const y = nat_knot(&track->knots, 0, knot);
    const int order = track->context->options.derivative;
    if (is_reset && order == 1)
        *value = nat_kind_counted(track, knot) / nat_piece_seconds(&track->knots, knot);
    else
        *value = order == 0 ? y[0] + 0.0 : 0;
    return true;
}

void nat_kind_wrap(const nat_track *const track, double *const values, const size_t count,
                   const size_t step)
{
    if (track->kind != NAT_KIND_COUNTER || track->context->options.derivative)
        return;
    const double wrap = wrap_of(track);
    for (size_t i = 0; wrap > 0 && i < count; i++) {
        double *const total = &values[i * step];
        /* The same product as was added, so that a reading of 0 comes back as 0. */
        const double wraps = round(*total / wrap);
        *total -= (wraps - (*total < wraps * wrap)) * wrap;
    }
}
