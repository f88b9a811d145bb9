/* SPDX-License-Identifier: MIT */
#include "kernels/audio.h"

/* Sums in double, and by lanes, which compilers can keep in whatever vectors they have. */
static inline double weighted_sum(const nat_audio_table *table, const nat_audio_place *place,
                                  const void *samples, size_t first, bool wide)
{
    double sums[NAT_AUDIO_BLOCK] = {0}, weights[NAT_AUDIO_BLOCK], total = 0;
    for (size_t tap = 0; tap < table->taps; tap += NAT_AUDIO_BLOCK) {
        size_t at = nat_audio_weight_index(table, place->piece, tap, table->degree);
        for (size_t lane = 0; lane < NAT_AUDIO_BLOCK; lane++)
            weights[lane] = nat_sample_get(table->weights, at + lane, wide);
        for (int power = table->degree; power > 0; power--) {
            at -= NAT_AUDIO_BLOCK;
            for (size_t lane = 0; lane < NAT_AUDIO_BLOCK; lane++)
                weights[lane] =
                    weights[lane] * place->u + nat_sample_get(table->weights, at + lane, wide);
        }
        for (size_t lane = 0; lane < NAT_AUDIO_BLOCK; lane++)
            sums[lane] += weights[lane] * nat_sample_get(samples, first + tap + lane, wide);
    }
    for (size_t lane = 0; lane < NAT_AUDIO_BLOCK; lane++)
        total += sums[lane];
    return total;
}

static inline void frames(const nat_audio_job *job, bool wide)
{
    for (size_t channel = 0; channel < job->channels; channel++) {
        for (size_t i = 0; i < job->count; i++) {
            const nat_audio_place *const place = &job->places[i];
            nat_sample_set(job->out.samples, channel * job->out.stride + i, wide,
                           weighted_sum(job->table, place, job->in.samples,
                                        channel * job->in.stride + place->first, wide));
        }
    }
}

static inline void tiles(const nat_audio_job *job, bool wide)
{
    const nat_audio_table *const table = job->table;
    for (size_t channel = 0; channel < job->channels; channel++) {
        for (size_t i = 0; i < job->count; i++) {
            const size_t first = channel * job->in.stride + job->places[i].first;
            size_t at = job->places[i].piece * table->taps * NAT_AUDIO_TILE;
            double sums[NAT_AUDIO_TILE] = {0};
            for (size_t tap = 0; tap < table->taps; tap++, at += NAT_AUDIO_TILE) {
                const double sample = nat_sample_get(job->in.samples, first + tap, wide);
                for (size_t lane = 0; lane < NAT_AUDIO_TILE; lane++)
                    sums[lane] += nat_sample_get(table->weights, at + lane, wide) * sample;
            }
            for (size_t lane = 0; lane < NAT_AUDIO_TILE; lane++)
                nat_sample_set(job->out.samples,
                               channel * job->out.stride + i * NAT_AUDIO_TILE + lane, wide,
                               sums[lane]);
        }
    }
}

static void frames_f32(const nat_audio_job *job)
{
    frames(job, false);
}

static void frames_f64(const nat_audio_job *job)
{
    frames(job, true);
}

static void tiles_f32(const nat_audio_job *job)
{
    tiles(job, false);
}

static void tiles_f64(const nat_audio_job *job)
{
    tiles(job, true);
}

const nat_audio_kernels nat_audio_kernels_c = {{frames_f32, frames_f64}, {tiles_f32, tiles_f64}};
