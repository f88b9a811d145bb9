/* SPDX-License-Identifier: MIT */
#include "audio/pacing.h"

#include <math.h>

/* A sudden change of speed would put a corner in the waveform, which is heard as a tick. */
#define GLIDE_FRAMES 8
#define GLIDE_FACTOR 1.03
#define MOST_GLIDE_STEPS 160 /* from the least speed to the greatest */

/* Stamps are rounded to nanoseconds; following that rounding would only add noise. */
#define STAMP_ROUNDING 1.5

void nat_pacing_start(nat_pacing *pacing, int64_t time)
{
    pacing->first_stamp = pacing->last_stamp = time;
    pacing->stamped_frame = pacing->next_glide = 0;
    pacing->excess = 0;
    pacing->drift = (nat_drift){0};
}

size_t nat_pacing_most_changes(const nat_pacing *pacing, const nat_playhead *playhead)
{
    return 1 + (pacing->wanted_speed == playhead->newest.speed ? 0 : MOST_GLIDE_STEPS);
}

static double nanoseconds_between(int64_t from, int64_t to)
{
    return to >= from ? (double)((uint64_t)to - (uint64_t)from)
                      : -(double)((uint64_t)from - (uint64_t)to);
}

/* Spreads the frames since the last stamp up to this one. */
static void obey_stamp(nat_pacing *pacing, nat_playhead *playhead, int64_t time)
{
    const double nominal =
        (double)(pacing->frames - pacing->stamped_frame) * NATSPLINE_SECOND / pacing->rate;
    const double stamped = nanoseconds_between(pacing->last_stamp, time) - pacing->excess;
    pacing->excess = nominal * playhead->newest.period - stamped;
    if (fabs(pacing->excess) > STAMP_ROUNDING) {
        nat_playhead_revise_period(playhead, pacing->stamped_frame, fmax(stamped, 1) / nominal);
        pacing->excess = 0;
    }
    pacing->last_stamp = time;
    pacing->stamped_frame = pacing->frames;
}

static double follow_stamp(nat_pacing *pacing, int64_t time)
{
    const double counted = (double)pacing->frames / pacing->rate;
    const double stamped = nanoseconds_between(pacing->first_stamp, time) / NATSPLINE_SECOND;
    return nat_drift_follow(&pacing->drift, counted, stamped - counted);
}

static void glide(nat_pacing *pacing, nat_playhead *playhead, int64_t end)
{
    int64_t frame = pacing->next_glide > pacing->frames ? pacing->next_glide : pacing->frames;
    while (frame < end && playhead->newest.speed != pacing->wanted_speed) {
        const double now = frame ? playhead->newest.speed : pacing->wanted_speed;
        nat_playhead_set_speed(
            playhead, frame,
            fmin(fmax(pacing->wanted_speed, now / GLIDE_FACTOR), now * GLIDE_FACTOR));
        pacing->next_glide = frame += GLIDE_FRAMES;
    }
}

void nat_pacing_take(nat_pacing *pacing, nat_playhead *playhead, int64_t time, size_t count)
{
    const bool stamped = time != NATSPLINE_NO_TIME;
    if (pacing->timing == NATSPLINE_TIMING_STAMPS && (stamped || !pacing->frames)) {
        if (pacing->frames)
            obey_stamp(pacing, playhead, time);
        nat_playhead_set_period(playhead, pacing->frames, playhead->newest.period);
    } else if (pacing->timing == NATSPLINE_TIMING_SMOOTH && stamped) {
        nat_playhead_set_period(playhead, pacing->frames, follow_stamp(pacing, time));
    }
    glide(pacing, playhead, pacing->frames + (int64_t)count);
    pacing->frames += (int64_t)count;
}

/* No stamp follows the last frames. They get the series' mean period, where that says enough. */
void nat_pacing_finish(const nat_pacing *pacing, nat_playhead *playhead)
{
    if (pacing->timing != NATSPLINE_TIMING_STAMPS || playhead->newest.period == 1)
        return;
    const double nominal = (double)pacing->stamped_frame * NATSPLINE_SECOND / pacing->rate;
    const double stamped = nanoseconds_between(pacing->first_stamp, pacing->last_stamp);
    nat_playhead_revise_period(playhead, pacing->stamped_frame,
                               2 * pacing->stamped_frame >= pacing->frames ? stamped / nominal : 1);
}
