/* SPDX-License-Identifier: MIT */
/* Reads a run's tracks at its instants: pieces, gaps, and the anti-alias filter. */
#include <assert.h>
#include <string.h>

#include "stream/cursor.h"
#include "stream/grid.h"
#include "stream/kinds.h"
#include "stream/run.h"

/* The places are the next instants, and all lie in the cursor's section. */
static void read_section(nat_track *const track, const nat_grid *const grid,
                         nat_places *const places, double *const values, const size_t step)
{
    const nat_hermite *const hermite = track->hermite;
    const size_t end = nat_cursor_section_end(track), count = places->count;
    assert(count && places->times[count - 1] <= track->knots.times[end]);
    const bool at_end = places->times[count - 1] == track->knots.times[end];
    places->count -= at_end;
    if (places->count && track->overridden) {
        nat_cursor_pass_over(track, places->times[places->count - 1]);
    } else if (places->count) {
        places->base = track->cursor;
        const nat_timed_kernels *const kernels =
            nat_has_grid(track->context) ? hermite->kernels->timed : &nat_timed_kernels_c;
        kernels->locate(track->knots.times + track->cursor, end - track->cursor, grid, places);
        nat_hermite_evaluate(hermite, &track->knots, places, values, step);
        track->cursor += places->pieces[places->count - 1];
    }
    if (at_end)
        nat_hermite_at_end(hermite, &track->knots, end, nat_piece_leads_to(track, end),
                           values + (count - 1) * step);
    places->count = count;
}

/* Writes the track's columns for all the places, however many regions they cross. */
static void read_track(nat_track *const track, nat_grid grid, nat_places *places, double *values,
                       const size_t step, const bool has_rows)
{
    nat_places rest;
    for (size_t left = places->count;;) {
        int64_t until;
        const nat_region where = nat_cursor_enter(track, places->times[0], &until);
        const size_t listed = places->count;
        const size_t count = places->times[listed - 1] <= until
                                 ? listed
                                 : nat_count_until(places->times, listed, until);
        places->count = count;
        if (where == NAT_IN_SECTION && track->kind != NAT_KIND_STATE)
            read_section(track, &grid, places, values, step);
        else
            for (size_t i = 0; i < count; i++)
                nat_cursor_fill(track, where, places->times[i], has_rows, values + i * step);
        nat_kind_wrap(track, values, count, step);
        places->count = listed;

        left -= count;
        if (!left)
            return;
        memmove(rest.times, places->times + count, left * sizeof(int64_t));
        rest.count = left;
        places = &rest;
        values += count * step;
        if (nat_has_grid(track->context))
            nat_grid_advance(&grid, count);
    }
}

static bool is_filtered(const nat_track *const track)
{
    return track->context->antialias && nat_can_filter(track->context, track->kind);
}

/* An instant, and how many after the grid's next it is. */
typedef struct instant {
    const nat_grid *grid;
    size_t index;
    int64_t time;
} instant;

static instant next_instant(const nat_run *const run)
{
    return (instant){&run->instants.grid, 0, run->instants.grid.time};
}

static bool prepare_filter(nat_track *const track, const instant *const at, int64_t known)
{
    int64_t until;
    if (nat_cursor_enter(track, NAT_MIN(at->time, known), &until) != NAT_IN_SECTION)
        return true;
    const size_t end = nat_cursor_section_end(track);
    const nat_section section = {track->hermite, &track->knots, &track->cursor, end,
                                 nat_piece_leads_to(track, end)};
    if (track->gaps_ahead && until <= known)
        known = INT64_MAX;
    else if (!track->gaps_ahead && !track->settled)
        return false;
    if (!track->antialias.started) {
        nat_grid grid = *at->grid;
        nat_grid_advance(&grid, at->index);
        nat_antialias_start(&track->antialias, &section, &grid);
    }
    return nat_antialias_prepare(&track->antialias, track->context->antialias, &section, known);
}

/* Writes a row, or nothing if some track has yet to be known far enough past it. */
static bool read_filtered(const nat_run *const run, const instant at, const int64_t known,
                          const bool has_rows, double *const row)
{
    for (size_t i = 0; i < run->roster.count; i++)
        if (is_filtered(run->roster.tracks[i]) &&
            !prepare_filter(run->roster.tracks[i], &at, known))
            return false;
    for (size_t i = 0; i < run->roster.count; i++) {
        nat_track *const track = run->roster.tracks[i];
        if (!is_filtered(track))
            continue;
        int64_t until;
        const nat_region where = nat_cursor_enter(track, at.time, &until);
        if (where == NAT_IN_SECTION)
            nat_antialias_output(&track->antialias, run->context->antialias, track->knots.channels,
                                 row + track->first_channel);
        else
            nat_cursor_fill(track, where, at.time, has_rows, row + track->first_channel);
    }
    return true;
}

/* Keeps the places that the filter could write. */
static void filter_places(const nat_run *const run, nat_places *const places, const int64_t known,
                          const bool has_rows, double *const values, const size_t step)
{
    size_t i = 0;
    while (i < places->count &&
           read_filtered(run, (instant){&run->instants.grid, i, places->times[i]}, known, has_rows,
                         values + i * step))
        i++;
    places->count = i;
}

/* Seeks past the rows that no channel has, and returns until when there are rows to keep. */
static int64_t skip_gaps(nat_run *const run, const int64_t known, double *const spare_row)
{
    int64_t until = known;
    while (nat_instants_refresh(&run->instants) && run->instants.grid.time <= known &&
           nat_cursor_enter(run->roster.tracks[0], run->instants.grid.time, &until) !=
               NAT_IN_SECTION) {
        /* A slow channel may run on through the gap, and its filter must then keep step. */
        if (!run->context->antialias)
            nat_instants_seek(&run->instants, NAT_MIN(until, known) + 1);
        else if (read_filtered(run, next_instant(run), known, false, spare_row))
            nat_grid_advance(&run->instants.grid, 1);
        else
            return INT64_MIN;
        run->flags |= NATSPLINE_PULL_DISCONTINUOUS;
    }
    return NAT_MIN(until, known);
}

static void finish_rows(const nat_run *const run, const nat_places *const places,
                        const nat_output *const output, const size_t first)
{
    nat_output_write_times(output, first, places->times, places->count);
    if (nat_has_rotations(run->context))
        for (size_t i = 0; i < places->count; i++)
            nat_rotations_wrap(&run->rotations, run->context, places->times[i],
                               output->values + (first + i) * output->value_step);
}

bool nat_run_wants_instants(const nat_run *const run)
{
    const nat_context *const context = run->context;
    return context->options.given_instants && !context->given.count &&
           context->given_from <= nat_run_known(run);
}

/* Between rows, the tracks let go of what the next will not need. */
static void pass_over(nat_run *const run, const int64_t known)
{
    const int64_t time = NAT_MIN(known, run->instants.grid.time);
    if (time == run->passed && !run->context->antialias)
        return;
    run->passed = time;
    const instant next = next_instant(run);
    for (size_t i = 0; i < run->roster.count; i++) {
        if (is_filtered(run->roster.tracks[i]))
            prepare_filter(run->roster.tracks[i], &next, known);
        else
            nat_cursor_pass_over(run->roster.tracks[i], time);
    }
}

size_t nat_run_pull(nat_run *const run, const nat_output *const output, unsigned *const flags)
{
    const nat_context *const context = run->context;
    const int64_t known = nat_run_known(run);
    if (!nat_instants_refresh(&run->instants) || run->instants.grid.time > known) {
        pass_over(run, known);
        return 0;
    }
    const int64_t until = context->options.gap_fill == NATSPLINE_GAP_FILL_SKIP
                              ? skip_gaps(run, known, output->values)
                              : known;

    size_t done = 0;
    for (nat_places places; done < output->capacity; done += places.count) {
        double *const values = output->values + done * output->value_step;
        /* A held reading stands only where rows show it, so a batch keeps to one side of that. */
        int64_t alike = until;
        const bool has_rows = context->options.held_count && run->instants.grid.time <= until &&
                              nat_cursor_enter(run->roster.tracks[0], run->instants.grid.time,
                                               &alike) == NAT_IN_SECTION;
        nat_instants_list(&run->instants, NAT_MIN(until, alike), output->capacity - done, &places);
        if (context->antialias)
            filter_places(run, &places, known, has_rows, values, output->value_step);
        if (!places.count)
            break;
        nat_output_expect_times(output, done, places.count);
        for (size_t i = 0; i < run->roster.count; i++)
            if (!is_filtered(run->roster.tracks[i]))
                read_track(run->roster.tracks[i], run->instants.grid, &places,
                           values + run->roster.tracks[i]->first_channel, output->value_step,
                           has_rows);
        finish_rows(run, &places, output, done);
        nat_instants_pass(&run->instants, &places);
    }
    if (done) {
        *flags = run->flags;
        run->flags = 0;
    }
    return done;
}
