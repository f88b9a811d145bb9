/* SPDX-License-Identifier: MIT */
#include "audio/tiles.h"

#include <stdlib.h>
#include <string.h>

/* A table beyond the second-level cache is slower than evaluating the polynomials. */
#define MOST_BYTES (1 << 20)

/* In a period this long, a last tile that is not full wastes little. */
#define LONG_PERIOD 128

static void fill(nat_tiles *tiles, const nat_filter *filter, uint64_t numerator,
                 uint64_t denominator)
{
    const size_t size = nat_sample_size(filter->design.wide), taps = tiles->table.taps;
    memset(tiles->table.weights, 0, tiles->table.pieces * taps * NAT_AUDIO_TILE * size);
    for (size_t frame = 0; frame < tiles->period; frame++) {
        const size_t tile = frame / NAT_AUDIO_TILE, lane = frame % NAT_AUDIO_TILE;
        const size_t start = (size_t)(frame * numerator / denominator);
        if (!lane)
            tiles->starts[tile] = start;
        const size_t first = (tile * taps + start - tiles->starts[tile]) * NAT_AUDIO_TILE + lane;
        nat_filter_weights(filter, frame * numerator % denominator, denominator,
                           (char *)tiles->table.weights + first * size, NAT_AUDIO_TILE);
    }
}

bool nat_tiles_init(nat_tiles *tiles, const nat_filter *filter, uint64_t numerator,
                    uint64_t denominator)
{
    /* The frames of a tile lie apart, and each leaves the others' taps unused. */
    const size_t own_taps = filter->curve.taps;
    const double spread = (NAT_AUDIO_TILE - 1) * (double)numerator / (double)denominator;
    if (spread > 2 * (double)own_taps || denominator > MOST_BYTES)
        return true;
    const size_t taps = (own_taps + (size_t)spread + 2) / 2 * 2;
    size_t period = (size_t)denominator;
    while (period % NAT_AUDIO_TILE && period < LONG_PERIOD)
        period += (size_t)denominator;
    const size_t count = (period + NAT_AUDIO_TILE - 1) / NAT_AUDIO_TILE;
    if (count > MOST_BYTES / (taps * NAT_AUDIO_TILE * nat_sample_size(filter->design.wide)))
        return true;

    *tiles = (nat_tiles){
        .table = {nat_weights_new(count * taps * NAT_AUDIO_TILE, filter->design.wide), count, taps,
                  0},
        .starts = malloc(count * sizeof(size_t)),
        .period = period,
        .input_period = (size_t)(period / denominator * numerator),
        .behind = own_taps / 2 - 1,
        .reach = taps - own_taps / 2,
    };
    if (!tiles->table.weights || !tiles->starts)
        return false;
    fill(tiles, filter, numerator, denominator);
    return true;
}

void nat_tiles_clear(nat_tiles *tiles)
{
    free(tiles->table.weights);
    free(tiles->starts);
}

nat_audio_span nat_tiles_run(const nat_tiles *tiles, void (*kernel)(const nat_audio_job *),
                             const nat_history *history, uint64_t first, size_t count,
                             nat_audio_span room)
{
    const size_t size = nat_sample_size(history->wide);
    const size_t skipped = (size_t)(first % tiles->period) % NAT_AUDIO_TILE;
    size_t tile = (size_t)(first % tiles->period) / NAT_AUDIO_TILE;
    int64_t origin = (int64_t)(first / tiles->period * tiles->input_period) -
                     (int64_t)tiles->behind - history->base;
    nat_audio_place places[NAT_TILES_ROOM / NAT_AUDIO_TILE];
    nat_audio_job job = {
        &tiles->table, places, 0, history->channels, nat_history_span(history, history->base),
        room};
    /* A job ends with a last tile that is not full, and the next overwrites its spare frames. */
    for (size_t done = 0; done < skipped + count;) {
        places[job.count++] =
            (nat_audio_place){(size_t)(origin + (int64_t)tiles->starts[tile]), tile, 0};
        const size_t left = tiles->period - tile++ * NAT_AUDIO_TILE;
        done += left < NAT_AUDIO_TILE ? left : NAT_AUDIO_TILE;
        if (left <= NAT_AUDIO_TILE) {
            tile = 0;
            origin += (int64_t)tiles->input_period;
        }
        if (left < NAT_AUDIO_TILE || done >= skipped + count) {
            kernel(&job);
            job.count = 0;
            job.out.samples = (char *)room.samples + done * size;
        }
    }
    room.samples = (char *)room.samples + skipped * size;
    return room;
}
