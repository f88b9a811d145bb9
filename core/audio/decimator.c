/* SPDX-License-Identifier: MIT */
#include "audio/decimator.h"

#include "audio/filter.h"
#include "kaiser.h"

#define BATCH 128

/* Of the lower rate: at the slowest speed the output holds the band up to here. */
#define PASS_EDGE (0.5 / NATSPLINE_MIN_SPEED * NS_DECIMATOR_FACTOR / NS_DECIMATE_ABOVE)

/* The ripples of several stages add up. */
#define MARGIN_DB 20

ns_audio_table ns_decimator_new(double attenuation, bool wide)
{
    const double transition = (1 - 2 * PASS_EDGE) / NS_DECIMATOR_FACTOR;
    const size_t taps = ns_round_taps(ns_kaiser_span(attenuation + MARGIN_DB) / transition);
    const ns_audio_table table = {ns_weights_new(taps, wide), 1, taps, 0};
    const double beta = ns_kaiser_beta(attenuation + MARGIN_DB), reach = (double)taps / 2;
    for (size_t tap = 0; table.weights && tap < taps; tap++) {
        const double time = (double)tap + 1 - reach;
        ns_sample_set(table.weights, tap, wide,
                      time < reach ? ns_kaiser_lowpass(time, 0.5 / NS_DECIMATOR_FACTOR, reach, beta)
                                   : 0);
    }
    return table;
}

void ns_decimate(const ns_audio_table *table, void (*kernel)(const ns_audio_job *),
                 ns_history *from, ns_history *to)
{
    const int64_t taps = (int64_t)table->taps;
    int64_t first = to->end * NS_DECIMATOR_FACTOR - taps / 2 + 1;
    while (first + taps <= from->end) {
        ns_audio_place places[BATCH];
        size_t count = 0;
        for (; count < BATCH && first + taps <= from->end; first += NS_DECIMATOR_FACTOR)
            places[count++] = (ns_audio_place){(size_t)(first - from->base), 0, 0};
        kernel(&(ns_audio_job){table, places, count, from->channels,
                               ns_history_span(from, from->base), ns_history_span(to, to->end)});
        to->end += (int64_t)count;
    }
    ns_history_drop_before(from, first);
}
