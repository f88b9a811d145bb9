/* SPDX-License-Identifier: MIT */
#include "kernels/audio.h"

#define MOST_LANES (NAT_LINE_BYTES / sizeof(float))

/* Sums in double, and by lanes, which compilers can keep in whatever vectors they have. */
static inline double weighted_sum(const nat_audio_table *table, const nat_audio_place *place,
                                  const void *samples, size_t first, bool wide)
{
    const size_t line = nat_line_samples(wide);
    double sums[MOST_LANES] = {0}, weights[MOST_LANES], total = 0;
    for (size_t tap = 0; tap < table->taps; tap += line) {
        size_t at = nat_audio_weight_index(table, place->piece, tap, table->degree, wide);
        for (size_t lane = 0; lane < line; lane++)
            weights[lane] = nat_sample_get(table->weights, at + lane, wide);
        for (int power = table->degree; power > 0; power--) {
            at -= line;
            for (size_t lane = 0; lane < line; lane++)
                weights[lane] =
                    weights[lane] * place->u + nat_sample_get(table->weights, at + lane, wide);
        }
        for (size_t lane = 0; lane < line; lane++)
            sums[lane] += weights[lane] * nat_sample_get(samples, first + tap + lane, wide);
    }
    for (size_t lane = 0; lane < line; lane++)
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

static inline void tiles(const nat_tile_job *job, bool wide)
{
    const size_t line = nat_line_samples(wide);
    for (size_t channel = 0; channel < job->channels; channel++) {
        for (size_t i = 0; i < job->count; i++) {
            const size_t from = channel * job->in.stride + i * job->in_step;
            const size_t to = channel * job->out.stride + i * job->out_step;
            double sums[MOST_LANES] = {0};
            for (size_t tap = 0; tap < job->taps; tap++) {
                const double sample = nat_sample_get(job->in.samples, from + tap, wide);
                for (size_t lane = 0; lane < line; lane++)
                    sums[lane] += nat_sample_get(job->weights, tap * line + lane, wide) * sample;
            }
            for (size_t lane = 0; lane < line; lane++)
                nat_sample_set(job->out.samples, to + lane, wide, sums[lane]);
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

static void tiles_f32(const nat_tile_job *job)
{
    tiles(job, false);
}

static void tiles_f64(const nat_tile_job *job)
{
    tiles(job, true);
}

const nat_audio_kernels nat_audio_kernels_c = {{frames_f32, frames_f64}, {tiles_f32, tiles_f64}};
