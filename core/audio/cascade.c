/* SPDX-License-Identifier: MIT */
#include "audio/cascade.h"

#include "audio/denormals.h"
#include "base/gcd.h"
#include "base/rows.h"

/* With few channels, tiles share their weights with those of the next periods instead. */
#define FEW_CHANNELS 2
#define LONG_BATCH 960
#define SHORT_BATCH 320

/* The exact delay is not worth looking at more units than this. */
#define MOST_UNITS_TRIED 2048

struct nat_cascade {
    nat_stage stages[NAT_MOST_STAGES], *last;
    size_t batch;  /* of output frames */
    size_t supply; /* what the last stage reads for a batch, from its position on */
    size_t lead;   /* the first stage rings before the series: its output starts this early */
    size_t delay;
};

/* Two stages seldom wait their longest at once, so their units are tried until they repeat. */
static double find_delay(const nat_cascade *cascade)
{
    const nat_stage_plan *const first = &cascade->stages->plan, *const last = &cascade->last->plan;
    if (first == last)
        return (double)first->rhythm.ahead;
    const double step = nat_conversion_step(&first->conversion);
    const uint64_t periods =
        first->rhythm.period / nat_gcd(first->rhythm.period, last->rhythm.input_period);
    if (periods * (last->rhythm.period / last->rhythm.unit) > MOST_UNITS_TRIED)
        return (double)first->rhythm.ahead + step * (double)last->rhythm.ahead;
    double most = 0;
    for (uint64_t frame = 0; frame < periods * last->rhythm.period;) {
        const uint64_t read =
            nat_stage_last_read(first, nat_stage_last_read(last, frame) + cascade->lead);
        const double position =
            (double)frame * nat_conversion_step(&last->conversion) + (double)cascade->lead;
        most = fmax(most, (double)read - step * position);
        frame += NAT_MIN(last->rhythm.unit, last->rhythm.period - frame % last->rhythm.period);
    }
    return most;
}

nat_cascade *nat_cascade_new(const nat_route *route, size_t channels, const nat_kernels *kernels)
{
    const nat_stage_plan *const first = route->stages, *const last = first + route->count - 1;
    nat_cascade *const cascade = calloc(1, sizeof(*cascade));
    if (!cascade)
        return NULL;
    cascade->last = &cascade->stages[route->count - 1];
    cascade->batch = last->way == NAT_WAY_BLOCKS ? 1
                     : channels <= FEW_CHANNELS  ? LONG_BATCH
                                                 : SHORT_BATCH;
    bool made = nat_stage_init(cascade->last, last, channels, cascade->batch, kernels);
    if (first != last) {
        const size_t phases = (size_t)first->conversion.denominator;
        cascade->lead = (last->rhythm.behind + phases - 1) / phases * phases;
        cascade->supply =
            (size_t)((double)(cascade->batch - 1) * nat_conversion_step(&last->conversion)) +
            last->rhythm.ahead + 1;
        made &= nat_stage_init(cascade->stages, first, channels, cascade->lead + cascade->supply,
                               kernels);
    }
    if (!made) {
        nat_cascade_free(cascade);
        return NULL;
    }
    cascade->delay = (size_t)ceil(find_delay(cascade));
    return cascade;
}

void nat_cascade_free(nat_cascade *cascade)
{
    for (size_t i = 0; cascade && i < NAT_MOST_STAGES; i++)
        nat_stage_clear(&cascade->stages[i]);
    free(cascade);
}

size_t nat_cascade_behind(const nat_cascade *cascade)
{
    const nat_stage_plan *const first = &cascade->stages->plan;
    /* The first stage starts early, and may later lag by one step of the last. */
    const double early =
        (double)cascade->lead + nat_conversion_step(&cascade->last->plan.conversion);
    return first->rhythm.behind + (size_t)ceil(early * nat_conversion_step(&first->conversion)) + 1;
}

size_t nat_cascade_delay(const nat_cascade *cascade)
{
    return cascade->delay;
}

void nat_cascade_restart(nat_cascade *cascade)
{
    nat_stage_restart(cascade->stages, -(int64_t)cascade->lead);
    nat_stage_restart(cascade->last, 0);
}

size_t nat_cascade_make(nat_cascade *cascade, const nat_history *in)
{
    nat_stage *const first = cascade->stages, *const last = cascade->last;
    const size_t ready = (size_t)(last->out.end - last->out.needed);
    /* The rest of a tile is too little to be worth handing out alone. */
    if (ready >= NAT_MIN(cascade->batch, last->plan.rhythm.unit))
        return ready;
    const unsigned mode = nat_denormals_flush();
    if (first != last) {
        nat_history_drop_before(&first->out,
                                nat_stage_position(last) - (int64_t)last->plan.rhythm.behind);
        nat_stage_run(first, in, nat_stage_position(last) + (int64_t)cascade->supply);
        in = &first->out;
    }
    nat_stage_run(last, in, last->out.needed + (int64_t)cascade->batch);
    nat_denormals_restore(mode);
    return (size_t)(last->out.end - last->out.needed);
}

nat_audio_span nat_cascade_take(nat_cascade *cascade, size_t count)
{
    nat_history *const out = &cascade->last->out;
    const nat_audio_span frames = nat_history_span(out, out->needed);
    nat_history_drop_before(out, out->needed + (int64_t)count);
    return frames;
}
