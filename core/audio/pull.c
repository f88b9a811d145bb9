/* SPDX-License-Identifier: MIT */
/* Makes the audio resampler's output, a batch at a time, by the cheapest way that fits. */
#include "audio/denormals.h"
#include "audio/state.h"

/* Output frames, a plane per channel. */
typedef struct batch {
    nat_audio_span frames;
    size_t count;
} batch;

/* Lowers `limit` to the frames from which `reach` more can be read. */
static int64_t readable(natspline_audio *audio, int64_t limit, size_t reach)
{
    if (audio->drained)
        return limit;
    const int64_t end = nat_intake_history(&audio->intake)->end - (int64_t)reach;
    if (!audio->started || end <= 0)
        return 0;
    return NAT_MIN(end << nat_audio_shift(audio), limit);
}

/* While every output frame falls on an input frame, nothing is to be done. */
static batch copy_frames(natspline_audio *audio, int64_t limit, size_t capacity)
{
    const nat_audio_span frames =
        nat_history_span(nat_intake_history(&audio->intake), audio->playhead.next.whole);
    return (batch){frames, nat_playhead_skip(&audio->playhead, limit, capacity)};
}

/* It is ready in bursts, but is handed out at a constant distance behind the input. */
static batch cascade_frames(natspline_audio *audio, int64_t limit, size_t capacity)
{
    limit = readable(audio, limit, nat_cascade_delay(audio->cascade));
    if (audio->playhead.next.whole >= limit)
        return (batch){audio->scratch, 0};
    const size_t ready = nat_cascade_make(audio->cascade, nat_intake_history(&audio->intake));
    const size_t count = nat_playhead_skip(&audio->playhead, limit, NAT_MIN(ready, capacity));
    return (batch){nat_cascade_take(audio->cascade, count), count};
}

static batch place_frames(natspline_audio *audio, int64_t limit, size_t capacity)
{
    if (audio->tuned_factor != audio->playhead.factor) {
        audio->tuned_factor = audio->playhead.factor;
        nat_filter_tune(&audio->filter, nat_audio_scale(audio, audio->tuned_factor));
    }
    /* Positions in the last frame go one by one, to catch one that is the end but for rounding. */
    if (audio->playhead.next.whole == audio->pacing.frames - 1)
        capacity = 1;
    else if (limit == audio->pacing.frames)
        limit--;

    const nat_audio_table *const table = &audio->filter.curve;
    const nat_history *const history = nat_intake_history(&audio->intake);
    nat_audio_place places[NAT_AUDIO_BATCH];
    const size_t count =
        nat_playhead_place(&audio->playhead, readable(audio, limit, table->taps / 2), table,
                           nat_audio_shift(audio), history->base, places, capacity);
    const unsigned mode = nat_denormals_flush();
    audio->intake.kernel(&(nat_audio_job){table, places, count, history->channels,
                                          nat_history_span(history, history->base),
                                          audio->scratch});
    nat_denormals_restore(mode);
    return (batch){audio->scratch, count};
}

static batch next_batch(natspline_audio *audio, size_t capacity)
{
    nat_playhead *const playhead = &audio->playhead;
    const int64_t end = audio->pacing.frames;
    const int64_t limit =
        nat_playhead_settle(playhead, audio->drained ? end : nat_pacing_horizon(&audio->pacing));
    if (!capacity || playhead->next.whole >= limit || nat_playhead_is_at(playhead, end))
        return (batch){audio->scratch, 0};
    if (playhead->exact && audio->cascade)
        return cascade_frames(audio, limit, capacity);
    capacity = NAT_MIN(capacity, NAT_AUDIO_BATCH);
    if (playhead->exact && playhead->numerator == playhead->denominator)
        return copy_frames(audio, limit, capacity);
    return place_frames(audio, limit, capacity);
}

/* Changing the mode costs as much as a short call's copying, and only narrowing makes denormals. */
static void write_out(const nat_layout *output, void *const *planes, size_t offset, batch made)
{
    const bool narrows = output->wide && output->format == NATSPLINE_FORMAT_F32;
    const unsigned mode = narrows ? nat_denormals_flush() : 0;
    nat_layout_write(output, planes, offset, made.count, made.frames);
    if (narrows)
        nat_denormals_restore(mode);
}

size_t natspline_audio_pull(natspline_audio *audio, void *const *planes, size_t capacity)
{
    size_t count = 0;
    for (batch made; (made = next_batch(audio, capacity - count)).count; count += made.count) {
        if (planes)
            write_out(&audio->output, planes, count, made);
    }

    /* The silence before the series is where its natural start has yet to be written. */
    if (!audio->started)
        return count;

    /* The position may yet be drawn back as far as a change of pace that lies behind it. */
    const int64_t settled =
        nat_playhead_settle(&audio->playhead, nat_pacing_horizon(&audio->pacing));
    const int64_t next = audio->playhead.next.whole;
    nat_history_drop_before(nat_intake_history(&audio->intake),
                            (NAT_MIN(next, settled) >> nat_audio_shift(audio)) -
                                (int64_t)audio->intake.reach);
    return count;
}
