/* SPDX-License-Identifier: MIT */
#include "audio/decimator.h"

#include "audio/design.h"
#include "base/kaiser.h"

#define BATCH 128

/* Of the lower rate: at the slowest speed the output holds the band up to here. */
#define PASS_EDGE (0.5 / NATSPLINE_MIN_SPEED * NAT_DECIMATOR_FACTOR / NAT_DECIMATE_ABOVE)

/* The ripples of several stages add up. */
#define MARGIN_DB 20

nat_audio_table nat_decimator_new(double attenuation, bool wide)
{
    const double transition = (1 - 2 * PASS_EDGE) / NAT_DECIMATOR_FACTOR;
    const size_t taps = nat_round_taps(nat_kaiser_span(attenuation + MARGIN_DB) / transition, wide);
    const nat_audio_table table = {nat_samples_new(taps, wide), 1, taps, 0};
    const double beta = nat_kaiser_beta(attenuation + MARGIN_DB), reach = (double)taps / 2;
    for (size_t tap = 0; table.weights && tap < taps; tap++) {
        const double time = (double)tap + 1 - reach;
        nat_sample_set(
            table.weights, tap, wide,
            time < reach ? nat_kaiser_lowpass(time, 0.5 / NAT_DECIMATOR_FACTOR, reach, beta) : 0);
    }
    return table;
}

void nat_decimate(const nat_audio_table *table, void (*kernel)(const nat_audio_job *),
                  nat_history *from, nat_history *to)
{
    const int64_t taps = (int64_t)table->taps;
    int64_t first = to->end * NAT_DECIMATOR_FACTOR - taps / 2 + 1;
    while (first + taps <= from->end) {
        nat_audio_place places[BATCH];
        size_t count = 0;
        for (; count < BATCH && first + taps <= from->end; first += NAT_DECIMATOR_FACTOR)
            places[count++] = (nat_audio_place){(size_t)(first - from->base), 0, 0};
        kernel(&(nat_audio_job){table, places, count, from->channels,
                                nat_history_span(from, from->base), nat_history_span(to, to->end)});
        to->end += (int64_t)count;
    }
    nat_history_drop_before(from, first);
}
