/* SPDX-License-Identifier: MIT */
#include "audio/stage.h"

#include "base/rows.h"

#define PLACES 256

/* The cycles that it takes to find a frame's place and to add up its lanes. */
#define FRAME_OVERHEAD 10

static nat_rhythm plan_frames(const nat_conversion *conversion)
{
    const nat_design *const design = &conversion->design;
    const size_t taps = nat_design_taps(design, conversion->scale);
    const double lines = (double)taps / (double)nat_line_samples(design->wide);
    const double bytes = lines * NAT_LINE_BYTES * (design->degree + 1) *
                         (double)nat_design_pieces(design, conversion->scale);
    return (nat_rhythm){1,
                        (size_t)conversion->denominator,
                        (size_t)conversion->numerator,
                        taps / 2 - 1,
                        taps / 2,
                        lines * (design->degree + 2) * nat_table_slowness(bytes) + FRAME_OVERHEAD};
}

nat_stage_plan nat_stage_choose(const nat_conversion *conversion, double patience)
{
    nat_conversion in_blocks = *conversion;
    in_blocks.design = nat_design_for_blocks(&conversion->design);
    const nat_stage_plan plans[] = {
        {*conversion, NAT_WAY_FRAMES, plan_frames(conversion)},
        {*conversion, NAT_WAY_TILES, nat_tiles_plan(conversion)},
        {in_blocks, NAT_WAY_BLOCKS, nat_blocks_plan(&in_blocks, patience)},
    };
    const nat_stage_plan *best = plans;
    for (size_t i = 1; i < sizeof(plans) / sizeof(*plans); i++)
        best = plans[i].rhythm.cost < best->rhythm.cost ? &plans[i] : best;
    return *best;
}

uint64_t nat_stage_last_read(const nat_stage_plan *plan, uint64_t frame)
{
    const uint64_t first = frame - frame % plan->rhythm.period % plan->rhythm.unit;
    return first * plan->conversion.numerator / plan->conversion.denominator + plan->rhythm.ahead;
}

bool nat_stage_init(nat_stage *stage, const nat_stage_plan *plan, size_t channels, size_t room,
                    const nat_kernels *kernels)
{
    const nat_conversion *const conversion = &plan->conversion;
    const bool wide = conversion->design.wide;
    stage->plan = *plan;
    stage->kernel = kernels->audio->frames[wide];
    stage->out = (nat_history){.channels = channels, .wide = wide};
    nat_playhead_init(&stage->playhead, conversion->numerator, conversion->denominator);
    if (!nat_filter_init(&stage->filter, &conversion->design, conversion->scale,
                         conversion->scale) ||
        !nat_history_reserve(&stage->out, room + plan->rhythm.unit + nat_line_samples(wide)))
        return false;
    if (plan->way == NAT_WAY_TILES)
        stage->tiles = nat_tiles_new(conversion, &plan->rhythm, &stage->filter, kernels->audio);
    if (plan->way == NAT_WAY_BLOCKS)
        stage->blocks = nat_blocks_new(conversion, &plan->rhythm, kernels);
    return plan->way == NAT_WAY_FRAMES || stage->tiles || stage->blocks;
}

void nat_stage_clear(nat_stage *stage)
{
    nat_filter_clear(&stage->filter);
    nat_playhead_clear(&stage->playhead);
    nat_tiles_free(stage->tiles);
    nat_blocks_free(stage->blocks);
    free(stage->out.samples);
}

void nat_stage_restart(nat_stage *stage, int64_t frame)
{
    const nat_conversion *const conversion = &stage->plan.conversion;
    nat_history_restart(&stage->out, frame);
    nat_playhead_restart(&stage->playhead, 0);
    stage->playhead.next.whole =
        frame / (int64_t)conversion->denominator * (int64_t)conversion->numerator;
    if (stage->tiles)
        nat_tiles_restart(stage->tiles, nat_stage_position(stage));
}

/* Appends to `out` from wherever `playhead` is. */
static void run_frames(const nat_stage *stage, nat_playhead *playhead, const nat_history *in,
                       nat_history *out, int64_t until)
{
    const nat_audio_table *const table = &stage->filter.curve;
    const int64_t limit = in->end - (int64_t)table->taps / 2;
    while (out->end < until && playhead->next.whole < limit) {
        nat_audio_place places[PLACES];
        const size_t count = nat_playhead_place(playhead, limit, table, 0, in->base, places,
                                                (size_t)NAT_MIN(until - out->end, PLACES));
        stage->kernel(&(nat_audio_job){table, places, count, in->channels,
                                       nat_history_span(in, in->base),
                                       nat_history_span(out, out->end)});
        out->end += (int64_t)count;
    }
}

/* A NaN spreads no further than the filter: a unit with one in it is made frame by frame. */
static void run_blocks(nat_stage *stage, const nat_history *in, int64_t until)
{
    const nat_rhythm *const rhythm = &stage->plan.rhythm;
    while (stage->out.end < until && nat_stage_position(stage) + (int64_t)rhythm->ahead < in->end) {
        const int64_t end = stage->out.end + (int64_t)rhythm->unit;
        for (size_t channel = 0; channel < in->channels; channel++) {
            const nat_history from = nat_history_channel(in, channel);
            nat_history to = nat_history_channel(&stage->out, channel);
            nat_playhead playhead = stage->playhead;
            if (!nat_blocks_run(stage->blocks,
                                nat_history_span(&from, nat_stage_position(stage)).samples,
                                nat_history_span(&to, to.end).samples))
                run_frames(stage, &playhead, &from, &to, end);
        }
        stage->playhead.next.whole += (int64_t)rhythm->input_period;
        stage->out.end = end;
    }
}

void nat_stage_run(nat_stage *stage, const nat_history *in, int64_t until)
{
    if (stage->out.end >= until ||
        nat_stage_position(stage) + (int64_t)stage->plan.rhythm.ahead >= in->end)
        return;
    const size_t overshoot = stage->plan.rhythm.unit + nat_line_samples(stage->out.wide);
    if ((size_t)(until - stage->out.base) + overshoot > stage->out.capacity)
        nat_history_compact(&stage->out);
    if (stage->tiles)
        stage->playhead.next.whole = nat_tiles_run(stage->tiles, in, &stage->out, until);
    else if (stage->blocks)
        run_blocks(stage, in, until);
    else
        run_frames(stage, &stage->playhead, in, &stage->out, until);
}
