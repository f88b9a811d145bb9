/* SPDX-License-Identifier: MIT */
#include "kernels/audio.h"
#include "kernels/audio_lanes.h"

/* Only one member is used. GCC spills a sum that changes its type on the way round a loop. */
typedef struct sum {
    lanes floats;
    f64v doubles;
} sum;

NAT_SPECIALISED void add_product(sum *const to, const lanes a, const lanes b, const bool wide)
{
    if (wide)
        to->doubles = f64v_fma((f64v)a, (f64v)b, to->doubles);
    else
        to->floats = f32v_fma(a, b, to->floats);
}

NAT_SPECIALISED lanes both(const sum a, const sum b, const bool wide)
{
    return wide ? (lanes)(a.doubles + b.doubles) : a.floats + b.floats;
}

/* Adds one block of taps to each channel's sum. Strides count bytes. */
NAT_SPECIALISED void add_block(sum *const sums, const char *const weights, const lanes u,
                               const char *const samples, const size_t stride, const int degree,
                               const int channels, const bool wide)
{
    const size_t block = NAT_LINE_BYTES;
    for (size_t at = 0; at < block; at += sizeof(lanes)) {
        lanes weight = lanes_load_once(weights + degree * block + at);
        for (int power = degree - 1; power >= 0; power--)
            weight = lanes_fma(weight, u, lanes_load(weights + power * block + at), wide);
        for (int c = 0; c < channels; c++)
            add_product(&sums[c], weight, lanes_load(samples + c * stride + at), wide);
    }
}

/*
 * A place's sums, still in lanes. They run from both tails inwards, so that they stay small, and
 * round little, until the last step: that is what lets floats reach 140 dB.
 */
NAT_SPECIALISED void sum_place(lanes *const sums, const nat_audio_place *const place,
                               const char *const table, const size_t span, const char *const in,
                               const size_t stride, const int degree, const int channels,
                               const bool wide)
{
    const size_t block = NAT_LINE_BYTES, orders = (size_t)degree + 1;
    const lanes u = lanes_splat(place->u, wide);
    const char *const samples = in + place->first * nat_sample_size(wide);
    const char *const weights = table + place->piece * span * orders;
    sum before[4] = {0}, after[4] = {0};
    size_t early = 0, late = span - block;
    for (; early < late; early += block, late -= block) {
        add_block(before, weights + early * orders, u, samples + early, stride, degree, channels,
                  wide);
        add_block(after, weights + late * orders, u, samples + late, stride, degree, channels,
                  wide);
    }
    if (early == late)
        add_block(before, weights + early * orders, u, samples + early, stride, degree, channels,
                  wide);
    for (int c = 0; c < channels; c++)
        sums[c] = both(before[c], after[c], wide);
}

/*
 * One, two or four channels from `channel` on, with taps that take `span` bytes. Lanes are added up
 * for two sums at once, which for one channel are those of two places.
 */
NAT_SPECIALISED void frames_of_span(const nat_audio_job *const job, const size_t channel,
                                    const size_t span, const int degree, const int channels,
                                    const bool wide)
{
    const size_t size = nat_sample_size(wide), count = job->count;
    const size_t stride = job->in.stride * size, out_stride = job->out.stride;
    const char *const table = job->table->weights;
    const char *const in = (const char *)job->in.samples + channel * stride;
    char *const out = (char *)job->out.samples + channel * out_stride * size;
    const nat_audio_place *const places = job->places;

    for (size_t i = 0; i < count; i++) {
        const size_t first = i;
        lanes sums[4];
        sum_place(sums, &places[i], table, span, in, stride, degree, channels, wide);
        if (channels == 1) {
            i += i + 1 < count;
            sum_place(sums + 1, &places[i], table, span, in, stride, degree, 1, wide);
        }
        for (int c = 0; c < channels; c += 2) {
            double totals[2];
            lanes_totals(sums[c], sums[c + 1], totals, wide);
            nat_sample_set(out, c * out_stride + first, wide, totals[0]);
            nat_sample_set(out, (c + (channels > 1)) * out_stride + i, wide, totals[1]);
        }
    }
}

/* The gentle filters are a few lines long, so that a loop would be much of their work. */
NAT_SPECIALISED void frames_of_channels(const nat_audio_job *const job, const size_t channel,
                                        const int degree, const int channels, const bool wide)
{
    const size_t span = job->table->taps * nat_sample_size(wide), line = NAT_LINE_BYTES;
    const size_t least = wide ? 2 * line : line;
    const bool gentle = __builtin_constant_p(degree) && (degree == 3 || (wide && degree == 5));
    if (gentle && span == least)
        frames_of_span(job, channel, least, degree, channels, wide);
    else if (gentle && span == least + line)
        frames_of_span(job, channel, least + line, degree, channels, wide);
    else
        frames_of_span(job, channel, span, degree, channels, wide);
}

NAT_SPECIALISED void frames_of_degree(const nat_audio_job *const job, const int degree,
                                      const bool wide)
{
    size_t channel = 0;
    for (; channel + 4 <= job->channels; channel += 4)
        frames_of_channels(job, channel, degree, 4, wide);
    for (; channel + 2 <= job->channels; channel += 2)
        frames_of_channels(job, channel, degree, 2, wide);
    if (channel < job->channels)
        frames_of_channels(job, channel, degree, 1, wide);
}

NAT_SPECIALISED void frames(const nat_audio_job *const job, const bool wide)
{
    switch (job->table->degree) {
    case 0:
        frames_of_degree(job, 0, wide);
        break;
    case 3:
        frames_of_degree(job, 3, wide);
        break;
    case 5:
        frames_of_degree(job, 5, wide);
        break;
    case 7:
        frames_of_degree(job, 7, wide);
        break;
    default:
        frames_of_degree(job, job->table->degree, wide);
    }
}

#define LINE_VECTORS (NAT_LINE_BYTES / (int)sizeof(lanes))

/* The tiles that share each load of weights: as many as the registers hold the sums of. */
#define MOST_TILES (LINE_VECTORS == 1 ? 6 : 3)

/* A tile of one vector needs more sums than one from each tail, or it would wait on them. */
#define STRANDS (LINE_VECTORS == 1 ? 2 : 1)

/* Adds the input frame `at` bytes into each tile's input to that tile. */
NAT_SPECIALISED void add_tap(sum sums[][LINE_VECTORS], const char *const weights,
                             const char *const *const in, const size_t at, const int count,
                             const bool wide)
{
    lanes line[LINE_VECTORS];
    for (int v = 0; v < LINE_VECTORS; v++)
        line[v] = lanes_load_once(weights + at * nat_line_samples(wide) + v * sizeof(lanes));
    for (int t = 0; t < count; t++) {
        const lanes sample = lanes_splat(nat_sample_get(in[t] + at, 0, wide), wide);
        for (int v = 0; v < LINE_VECTORS; v++)
            add_product(&sums[t][v], line[v], sample, wide);
    }
}

/* Which of a job's tiles comes next. */
typedef struct cursor {
    size_t channel, tile;
} cursor;

/* The next `count` tiles, again summed from both tails inwards. */
NAT_SPECIALISED void some_tiles(const nat_tile_job *const job, cursor *const next, const int count,
                                const bool wide)
{
    const size_t size = nat_sample_size(wide);
    const char *in[MOST_TILES];
    char *out[MOST_TILES];
    for (int t = 0; t < count; t++) {
        in[t] = (const char *)job->in.samples +
                (next->channel * job->in.stride + next->tile * job->in_step) * size;
        out[t] = (char *)job->out.samples +
                 (next->channel * job->out.stride + next->tile * job->out_step) * size;
        *next = next->tile + 1 < job->count ? (cursor){next->channel, next->tile + 1}
                                            : (cursor){next->channel + 1, 0};
    }
    sum before[STRANDS][MOST_TILES][LINE_VECTORS] = {0};
    sum after[STRANDS][MOST_TILES][LINE_VECTORS] = {0};
    size_t early = 0, late = (job->taps - 1) * size;
    if (job->taps / 2 % STRANDS) {
        add_tap(before[0], job->weights, in, early, count, wide);
        add_tap(after[0], job->weights, in, late, count, wide);
        early += size, late -= size;
    }
    for (; early < late; early += STRANDS * size, late -= STRANDS * size) {
        for (size_t s = 0; s < STRANDS; s++) {
            add_tap(before[s], job->weights, in, early + s * size, count, wide);
            add_tap(after[s], job->weights, in, late - s * size, count, wide);
        }
    }
#pragma GCC unroll 6
    for (int t = 0; t < count; t++) {
#pragma GCC unroll 4
        for (int v = 0; v < LINE_VECTORS; v++) {
            lanes total = both(before[0][t][v], after[0][t][v], wide);
            for (int s = 1; s < STRANDS; s++)
                total = lanes_add(total, both(before[s][t][v], after[s][t][v], wide), wide);
            lanes_store(out[t] + v * sizeof(lanes), total);
        }
    }
}

NAT_SPECIALISED void tiles(const nat_tile_job *const job, const bool wide)
{
    cursor next = {0, 0};
    size_t left = job->count * job->channels;
    /* A tile alone waits on its own sums, so none is left over if that can be helped. */
    for (; left >= MOST_TILES && left != MOST_TILES + 1; left -= MOST_TILES)
        some_tiles(job, &next, MOST_TILES, wide);
    for (; MOST_TILES > 3 && left >= 3 && left != 4; left -= 3)
        some_tiles(job, &next, 3, wide);
    for (; left >= 2; left -= 2)
        some_tiles(job, &next, 2, wide);
    if (left)
        some_tiles(job, &next, 1, wide);
}

static void frames_f32(const nat_audio_job *const job)
{
    frames(job, false);
}

static void frames_f64(const nat_audio_job *const job)
{
    frames(job, true);
}

static void tiles_f32(const nat_tile_job *const job)
{
    tiles(job, false);
}

static void tiles_f64(const nat_tile_job *const job)
{
    tiles(job, true);
}

const nat_audio_kernels NAT_FOR_ISA(nat_audio_kernels) = {{frames_f32, frames_f64},
                                                          {tiles_f32, tiles_f64}};
