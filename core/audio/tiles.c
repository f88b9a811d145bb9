/* SPDX-License-Identifier: MIT */
#include "audio/tiles.h"

#include <string.h>

#include "base/rows.h"

/* A table beyond the second-level cache is slower than evaluating the polynomials. */
#define MOST_BYTES (1 << 20)

/* In a period this long, a last tile that is not full wastes little. */
#define LONG_PERIOD 128

/* The cycles that a tile takes beyond one for each tap. */
#define TILE_OVERHEAD 10

struct nat_tiles {
    nat_rhythm rhythm;
    void (*kernel)(const nat_tile_job *job);
    char *weights;
    size_t taps, count;
    size_t next;     /* of the period's tiles */
    int64_t origin;  /* the input frame at which that period starts */
    size_t starts[]; /* of each tile, from there */
};

nat_rhythm nat_tiles_plan(const nat_conversion *conversion)
{
    const size_t line = nat_line_samples(conversion->design.wide);
    const size_t reach = nat_design_reach(&conversion->design, conversion->scale);
    /* The frames of a tile lie apart, and each leaves the others' taps unused. */
    const double spread = (double)(line - 1) * nat_conversion_step(conversion);
    if (spread > 4 * (double)reach || conversion->denominator > MOST_BYTES)
        return (nat_rhythm){.cost = INFINITY};
    const size_t taps = 2 * reach + ((size_t)spread + 2) / 2 * 2;
    size_t periods = 1;
    while (periods * conversion->denominator % line &&
           periods * conversion->denominator < LONG_PERIOD)
        periods++;
    const size_t period = periods * (size_t)conversion->denominator,
                 count = (period - 1) / line + 1;
    const double bytes = (double)count * (double)taps * NAT_LINE_BYTES;
    const double cycles = (double)count * (double)(taps + TILE_OVERHEAD) / (double)period;
    return (nat_rhythm){
        .unit = line,
        .period = period,
        .input_period = periods * (size_t)conversion->numerator,
        .behind = reach - 1,
        .ahead = taps - reach,
        .cost = bytes > MOST_BYTES ? INFINITY : cycles * nat_table_slowness(bytes),
    };
}

static void fill(nat_tiles *tiles, const nat_conversion *conversion, const nat_filter *filter)
{
    const uint64_t numerator = conversion->numerator, denominator = conversion->denominator;
    const size_t size = nat_sample_size(filter->design.wide), line = tiles->rhythm.unit;
    memset(tiles->weights, 0, tiles->count * tiles->taps * NAT_LINE_BYTES);
    for (size_t frame = 0; frame < tiles->rhythm.period; frame++) {
        const size_t tile = frame / line, lane = frame % line;
        const size_t start = (size_t)(frame * numerator / denominator);
        if (!lane)
            tiles->starts[tile] = start;
        const size_t first = (tile * tiles->taps + start - tiles->starts[tile]) * line + lane;
        nat_filter_weights(filter, frame * numerator % denominator, denominator,
                           tiles->weights + first * size, line);
    }
}

nat_tiles *nat_tiles_new(const nat_conversion *conversion, const nat_rhythm *rhythm,
                         const nat_filter *filter, const nat_audio_kernels *kernels)
{
    const size_t count = (rhythm->period - 1) / rhythm->unit + 1;
    const size_t taps = rhythm->behind + 1 + rhythm->ahead;
    nat_tiles *const tiles = malloc(sizeof(*tiles) + count * sizeof(size_t));
    if (!tiles)
        return NULL;
    *tiles = (nat_tiles){
        .rhythm = *rhythm,
        .kernel = kernels->tiles[filter->design.wide],
        .weights = nat_samples_new(count * taps * rhythm->unit, filter->design.wide),
        .taps = taps,
        .count = count,
    };
    if (!tiles->weights) {
        free(tiles);
        return NULL;
    }
    fill(tiles, conversion, filter);
    return tiles;
}

void nat_tiles_free(nat_tiles *tiles)
{
    if (tiles)
        free(tiles->weights);
    free(tiles);
}

void nat_tiles_restart(nat_tiles *tiles, int64_t frame)
{
    tiles->next = 0;
    tiles->origin = frame;
}

int64_t nat_tiles_run(nat_tiles *tiles, const nat_history *in, nat_history *out, int64_t until)
{
    const nat_rhythm *const rhythm = &tiles->rhythm;
    const int64_t in_origin = tiles->origin - (int64_t)rhythm->behind;
    const int64_t out_origin = out->end - (int64_t)(tiles->next * rhythm->unit);
    const int64_t limit = in->end - (int64_t)rhythm->ahead;
    const size_t first = tiles->next;

    /* The run goes from tile `first` of its first period up to tile `end` of its last. */
    size_t end = first, periods = 0;
    int64_t origin = tiles->origin, made = out_origin;
    while (origin + (int64_t)tiles->starts[end] < limit &&
           made + (int64_t)(end * rhythm->unit) < until) {
        if (++end == tiles->count)
            end = 0, periods++, origin += (int64_t)rhythm->input_period,
            made += (int64_t)rhythm->period;
    }

    /* Backwards, since a last tile that is not full spills into the next period's first. */
    for (size_t tile = periods ? tiles->count : end; tile-- > (periods ? 0 : first);) {
        const size_t skipped = tile < first, count = periods + (tile < end) - skipped;
        if (count)
            tiles->kernel(&(nat_tile_job){
                tiles->weights + tile * tiles->taps * NAT_LINE_BYTES, tiles->taps, count,
                in->channels,
                nat_history_span(in, in_origin + (int64_t)(skipped * rhythm->input_period +
                                                           tiles->starts[tile])),
                nat_history_span(
                    out, out_origin + (int64_t)(skipped * rhythm->period + tile * rhythm->unit)),
                rhythm->input_period, rhythm->period});
    }
    tiles->next = end;
    tiles->origin = origin;
    out->end = made + (int64_t)(end * rhythm->unit);
    return origin + (int64_t)tiles->starts[end];
}
