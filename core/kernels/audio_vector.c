/* SPDX-License-Identifier: MIT */
#include "kernels/audio_lanes.h"

/* Adds one block of taps to each channel's sum. Strides count bytes. */
NAT_SPECIALISED void add_block(lanes *const sums, const char *const weights, const lanes u,
                               const char *const samples, const size_t stride, const int degree,
                               const int channels, const bool wide)
{
    const size_t block = NAT_AUDIO_BLOCK * nat_sample_size(wide);
    for (size_t at = 0; at < block; at += sizeof(lanes)) {
        lanes weight = lanes_load_once(weights + degree * block + at);
        for (int power = degree - 1; power >= 0; power--)
            weight = lanes_fma(weight, u, lanes_load(weights + power * block + at), wide);
        for (int c = 0; c < channels; c++)
            sums[c] = lanes_fma(weight, lanes_load(samples + c * stride + at), sums[c], wide);
    }
}

/*
 * One or two channels from `channel` on. The sums run from both tails inwards, so that they stay
 * small, and round little, until the last step: that is what lets floats reach 140 dB.
 */
NAT_SPECIALISED void frames_of_channels(const nat_audio_job *const job, const size_t channel,
                                        const int degree, const int channels, const bool wide)
{
    const size_t size = nat_sample_size(wide), block = NAT_AUDIO_BLOCK * size;
    const size_t orders = (size_t)degree + 1, span = job->table->taps * size;
    const size_t stride = job->in.stride * size, out_stride = job->out.stride;
    const char *const table = job->table->weights;
    const char *const in = (const char *)job->in.samples + channel * stride;
    char *out = (char *)job->out.samples + channel * out_stride * size;

    const nat_audio_place *const end = job->places + job->count;
    for (const nat_audio_place *place = job->places; place < end; place++, out += size) {
        const lanes u = lanes_splat(place->u, wide);
        const char *early = in + place->first * size, *late = early + span - block;
        const char *early_weights = table + place->piece * span * orders;
        const char *late_weights = early_weights + (span - block) * orders;
        lanes before[2] = {{0}}, after[2] = {{0}};
        while (early < late) {
            add_block(before, early_weights, u, early, stride, degree, channels, wide);
            add_block(after, late_weights, u, late, stride, degree, channels, wide);
            early += block, early_weights += block * orders;
            late -= block, late_weights -= block * orders;
        }
        if (early == late)
            add_block(before, early_weights, u, early, stride, degree, channels, wide);
        double totals[2];
        lanes_totals(lanes_add(before[0], after[0], wide), lanes_add(before[1], after[1], wide),
                     totals, wide);
        for (int c = 0; c < channels; c++)
            nat_sample_set(out, c * out_stride, wide, totals[c]);
    }
}

NAT_SPECIALISED void frames_of_degree(const nat_audio_job *const job, const int degree,
                                      const bool wide)
{
    size_t channel = 0;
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

/* Two, unless one holds a whole tile. */
NAT_SPECIALISED size_t vectors_at_once(const bool wide)
{
    return NAT_AUDIO_TILE * nat_sample_size(wide) > sizeof(lanes) ? 2 : 1;
}

/* Adds one input frame to the vectors of output frames in each channel. */
NAT_SPECIALISED void add_tap(lanes sums[2][2], const char *const weights, const char *const samples,
                             const size_t stride, const int channels, const bool wide)
{
    for (size_t v = 0; v < vectors_at_once(wide); v++) {
        const lanes weight = lanes_load_once(weights + v * sizeof(lanes));
        for (int c = 0; c < channels; c++) {
            const lanes sample = lanes_splat(nat_sample_get(samples + c * stride, 0, wide), wide);
            sums[c][v] = lanes_fma(weight, sample, sums[c][v], wide);
        }
    }
}

/* Those vectors of a tile, again summed from both tails inwards. */
NAT_SPECIALISED void tile_part(const nat_audio_job *const job, const char *early_weights,
                               const char *early, char *const out, const int channels,
                               const bool wide)
{
    const size_t size = nat_sample_size(wide), row = NAT_AUDIO_TILE * size;
    const size_t stride = job->in.stride * size, last = job->table->taps - 1;
    const char *late = early + last * size, *late_weights = early_weights + last * row;
    lanes before[2][2] = {{{0}}}, after[2][2] = {{{0}}};
    do {
        add_tap(before, early_weights, early, stride, channels, wide);
        add_tap(after, late_weights, late, stride, channels, wide);
        early += size, early_weights += row;
        late -= size, late_weights -= row;
    } while (early < late);
    for (int c = 0; c < channels; c++) {
        for (size_t v = 0; v < vectors_at_once(wide); v++)
            lanes_store(out + c * job->out.stride * size + v * sizeof(lanes),
                        lanes_add(before[c][v], after[c][v], wide));
    }
}

NAT_SPECIALISED void tiles(const nat_audio_job *const job, const bool wide)
{
    const size_t size = nat_sample_size(wide), row = NAT_AUDIO_TILE * size;
    for (size_t i = 0; i < job->count; i++) {
        const nat_audio_place *const place = &job->places[i];
        const char *const weights =
            (const char *)job->table->weights + place->piece * job->table->taps * row;
        for (size_t channel = 0; channel < job->channels; channel += 2) {
            const char *const in =
                (const char *)job->in.samples + (channel * job->in.stride + place->first) * size;
            char *const out = (char *)job->out.samples + channel * job->out.stride * size + i * row;
            for (size_t at = 0; at < row; at += vectors_at_once(wide) * sizeof(lanes)) {
                if (channel + 1 < job->channels)
                    tile_part(job, weights + at, in, out + at, 2, wide);
                else
                    tile_part(job, weights + at, in, out + at, 1, wide);
            }
        }
    }
}

static void frames_f32(const nat_audio_job *const job)
{
    frames(job, false);
}

static void frames_f64(const nat_audio_job *const job)
{
    frames(job, true);
}

static void tiles_f32(const nat_audio_job *const job)
{
    tiles(job, false);
}

static void tiles_f64(const nat_audio_job *const job)
{
    tiles(job, true);
}

const nat_audio_kernels NAT_FOR_ISA(nat_audio_kernels) = {{frames_f32, frames_f64},
                                                          {tiles_f32, tiles_f64}};
