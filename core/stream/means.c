/* SPDX-License-Identifier: MIT */
#include "stream/means.h"

#include "stream/cursor.h"
#include "stream/grid.h"
#include "stream/walk.h"

/* The most pieces in a period. They are held until it ends, and summed without compensation. */
#define MAX_PIECES 1024

static bool suits(const nat_context *const context)
{
    return context->options.aggregate_count == 1 &&
           context->statistics[0] == NATSPLINE_STATISTIC_MEAN && context->fit.degree == 3 &&
           !context->options.derivative && nat_has_grid(context) && !nat_has_kinds(context) &&
           !nat_has_rotations(context);
}

/* The piece of the nanosecond before the track's sums. */
static size_t first_piece(const nat_track *const track)
{
    return track->cursor - (track->knots.times[track->cursor] == track->sums.at);
}

/* How far periods from `start` on can go. It is final unless it depends on unsettled knots. */
typedef struct reach {
    int64_t time;
    bool is_final;
} reach;

static reach reach_of(nat_track *const track, const int64_t start)
{
    const int64_t *const times = track->knots.times;
    if (track->sums.at != start || !track->knots.count || times[track->cursor] > start ||
        (times[track->cursor] == start && !nat_piece_leads_to(track, track->cursor)))
        return (reach){start, true};
    const size_t end = nat_cursor_section_end(track), most = first_piece(track) + MAX_PIECES;
    return (reach){times[NAT_MIN(end, most)], most <= end || track->gaps_ahead};
}

static void read_track(nat_track *const track, const nat_grid *const grid, nat_places *const places,
                       double *const values, const size_t step)
{
    const nat_timed_kernels *const kernels = track->hermite->kernels->timed;
    const int64_t end = places->times[places->count - 1] + 1;
    if (track->overridden) {
        nat_walk_track(track, &(nat_walk){.start = INT64_MIN, .end = end, .known = end});
        return;
    }
    places->base = first_piece(track);
    kernels->locate(track->knots.times + places->base, nat_cursor_section_end(track) - places->base,
                    grid, places);
    kernels->average(&track->knots, places, values + track->first_channel, step);
    track->cursor = places->base + places->pieces[places->count - 1];
    track->cursor += track->knots.times[track->cursor + 1] == end;
    track->sums.at = end;
}

size_t nat_means_read(nat_run *const run, const nat_output *const output, const size_t first,
                      bool *const waits)
{
    *waits = false;
    natspline_period period;
    if (!suits(run->context) || !nat_instants_period(&run->instants, &period))
        return 0;
    int64_t until = nat_run_known(run);
    for (size_t i = run->roster.tracks[0]->overridden; i < run->roster.count; i++) {
        const reach r = reach_of(run->roster.tracks[i], period.start);
        if (r.is_final && r.time < period.end)
            return 0;
        until = NAT_MIN(until, r.time);
    }
    *waits = until < period.end;
    if (*waits)
        return 0;

    nat_grid before = run->instants.grid;
    before.time--;
    nat_places places;
    nat_grid_list(run->context->hermite.kernels->timed, &before, until - 1,
                  NAT_MIN(output->capacity - first, NAT_MAX_PERIODS) + 1, &places);
    const size_t count = places.count - 1;
    nat_output_expect_times(output, first, count);
    for (size_t i = 0; i < run->roster.count; i++)
        read_track(run->roster.tracks[i], &before, &places,
                   output->values + first * output->value_step, output->value_step);

    nat_grid_list(run->context->hermite.kernels->timed, &run->instants.grid, until, count, &places);
    nat_output_write_times(output, first, places.times, count);
    nat_grid_advance(&run->instants.grid, count);
    run->summed = run->instants.grid.time;
    return count;
}
