/* SPDX-License-Identifier: MIT */
#include "stream/despike.h"

#include <stdlib.h>
#include <string.h>

/* Times the neighbours' range; for white noise, about 19 standard deviations. */
#define FAR 5

/* More than the neighbours, for channels that only some rows have. */
#define ROWS_AHEAD 32

void nat_despike_init(nat_despike *const despike, nat_context *const context,
                      nat_timeline *const next)
{
    *despike = (nat_despike){.context = context, .next = next, .rows = {.width = context->columns}};
}

void nat_despike_free(nat_despike *const despike)
{
    nat_queue_free(&despike->rows);
    free(despike->neighbours);
}

static void judge_oldest(nat_despike *const despike, const size_t channel)
{
    const nat_queue *const rows = &despike->rows;
    nat_neighbours *const n = &despike->neighbours[channel];
    double *const value = nat_queue_values(rows, 0) + channel;
    if (!nat_is_present(*value))
        return;
    n->counts[1] = 0;
    for (size_t row = 1; row < rows->count && n->counts[1] < NAT_NEIGHBOURS; row++) {
        n->values[1][n->counts[1]] = nat_queue_values(rows, row)[channel];
        n->counts[1] += nat_is_present(n->values[1][n->counts[1]]);
    }
    if (nat_is_spike(*value, n, FAR)) {
        NAT_WARN(&despike->context->report, NAT_WARN_SPIKE_DROPPED,
                 NAT_FACTS("spike-dropped", .channel = (int64_t)channel, .time = rows->times[0]),
                 "{.channel} is far outside its neighbours at {.time}, so {spikes}=drop counts "
                 "that value as missing");
        *value = NAN;
        return;
    }
    memmove(n->values[0] + 1, n->values[0], (NAT_NEIGHBOURS - 1) * sizeof(double));
    n->values[0][0] = *value;
    n->counts[0] = NAT_MIN(n->counts[0] + 1, NAT_NEIGHBOURS);
}

static void pass_oldest(nat_despike *const despike)
{
    const nat_context *const context = despike->context;
    /* A state may jump anywhere, and a rotation seems to where it wraps. */
    for (size_t c = 0; c < context->fit.channels; c++)
        if (context->channels[c].kind != NAT_KIND_STATE && !context->channels[c].rotates)
            judge_oldest(despike, c);
    const nat_rows oldest = nat_queue_rows(&despike->rows, 0, 1);
    nat_timeline_push(despike->next, &oldest);
    nat_queue_drop(&despike->rows, 1);
}

void nat_despike_push(nat_despike *const despike, const nat_rows *const rows)
{
    nat_context *const context = despike->context;
    if (context->options.spikes == NATSPLINE_SPIKES_KEEP) {
        nat_timeline_push(despike->next, rows);
        return;
    }
    if (!despike->neighbours)
        despike->neighbours = calloc(context->fit.channels, sizeof(nat_neighbours));
    for (size_t i = 0; i < rows->count; i++) {
        double *const row =
            despike->neighbours
                ? nat_queue_insert(&despike->rows, despike->rows.count, nat_row_time(rows, i))
                : NULL;
        if (!row) {
            nat_check_memory(context, false);
            context->report.counts[NATSPLINE_COUNT_REJECTED]++;
            continue;
        }
        memcpy(row, nat_row_values(rows, i), context->columns * sizeof(*row));
        if (despike->rows.count > ROWS_AHEAD)
            pass_oldest(despike);
    }
}

void nat_despike_release(nat_despike *const despike, const int64_t time)
{
    while (despike->rows.count > 1 || (despike->rows.count && despike->next->now <= time))
        pass_oldest(despike);
}

void nat_despike_end(nat_despike *const despike)
{
    nat_despike_release(despike, INT64_MAX);
    for (size_t c = 0; despike->neighbours && c < despike->context->fit.channels; c++)
        despike->neighbours[c].counts[0] = 0;
    nat_timeline_end(despike->next);
}
