/* SPDX-License-Identifier: MIT */
/* Reads a run's tracks at the grid instants: pieces, gaps, and the anti-alias filter. */
#include <assert.h>
#include <string.h>

#include "stream/grid.h"
#include "stream/kinds.h"
#include "stream/run.h"

typedef enum region {
    BEFORE_KNOTS,
    IN_SECTION,
    IN_GAP, /* after the cursor's knot */
} region;

/* The last settled knot of the cursor's section. */
static size_t section_end(nat_track *const track)
{
    if (!track->gaps_ahead)
        return track->joint;
    track->scanned = NAT_MAX(track->scanned, track->cursor);
    while (track->links[track->scanned] == NAT_LINK_PIECE)
        track->scanned++;
    assert(track->scanned < track->knots.count);
    return track->scanned;
}

/* Moves past the sections that end before `time`, and says until when the region lasts. */
static region enter(nat_track *const track, const int64_t time, int64_t *const until)
{
    const int64_t *const times = track->knots.times;
    *until = INT64_MAX;
    if (!track->knots.count)
        return BEFORE_KNOTS;
    /* The filter reads ahead, so then the cursor may be past the time. */
    if (time < times[track->cursor] && !track->antialias.started) {
        *until = times[track->cursor] - 1;
        return BEFORE_KNOTS;
    }
    for (;;) {
        const size_t end = section_end(track);
        if (time <= times[end]) {
            *until = times[end];
            return IN_SECTION;
        }
        track->cursor = end;
        track->antialias.started = false;
        if (end + 1 == track->knots.count)
            return IN_GAP;
        if (time < times[end + 1]) {
            *until = times[end + 1] - 1;
            return IN_GAP;
        }
        assert(track->gaps_ahead);
        track->cursor++;
        track->gaps_ahead--;
    }
}

static bool piece_leads_to(const nat_track *const track, const size_t knot)
{
    return knot && track->links[knot - 1] == NAT_LINK_PIECE;
}

static void fill_gap(const nat_track *const track, const region where, const int64_t time,
                     const bool has_rows, double *const row)
{
    if (where != BEFORE_KNOTS && nat_kind_fill(track, time, has_rows, row))
        return;
    const nat_context *const context = track->context;
    const nat_knots *const knots = &track->knots;
    const natspline_gap_fill fill = context->options.gap_fill;
    const int order = context->options.derivative;
    const bool holds = where == IN_GAP && fill == NATSPLINE_GAP_FILL_HOLD;
    const bool slopes = where == IN_GAP && fill == NATSPLINE_GAP_FILL_LINEAR &&
                        track->links[track->cursor] == NAT_LINK_GAP;
    if (!holds && !slopes) {
        for (size_t c = 0; c < knots->channels; c++)
            row[c] = NAN;
        return;
    }
    const double *const y = nat_knot(knots, 0, track->cursor);
    const double elapsed = nat_span_seconds(knots->times[track->cursor], time);
    for (size_t c = 0; c < knots->channels; c++) {
        const double slope =
            slopes ? (y[knots->stride + c] - y[c]) / nat_piece_seconds(knots, track->cursor) : 0;
        row[c] = order == 0 ? y[c] + slope * elapsed : order == 1 ? slope : 0;
    }
}

/* Lets go of the knots before `time`, which would pile up between the rows of a slow grid. */
static void pass_over(nat_track *const track, const int64_t time)
{
    int64_t until;
    if (enter(track, time, &until) != IN_SECTION)
        return;
    const int64_t *const next = track->knots.times + track->cursor + 1;
    if (track->cursor < section_end(track) && *next <= time)
        track->cursor += nat_count_until(next, section_end(track) - track->cursor, time);
}

/* The places are the grid's next instants, and all lie in the cursor's section. */
static void read_section(nat_track *const track, const nat_grid *const grid,
                         nat_places *const places, double *const values, const size_t step)
{
    const nat_hermite *const hermite = track->hermite;
    const size_t end = section_end(track), count = places->count;
    assert(count && places->times[count - 1] <= track->knots.times[end]);
    const bool at_end = places->times[count - 1] == track->knots.times[end];
    places->count -= at_end;
    if (places->count && track->overridden) {
        pass_over(track, places->times[places->count - 1]);
    } else if (places->count) {
        places->base = track->cursor;
        hermite->kernels->locate(track->knots.times + track->cursor, end - track->cursor, grid,
                                 places);
        nat_hermite_evaluate(hermite, &track->knots, places, values, step);
        track->cursor += places->pieces[places->count - 1];
    }
    if (at_end)
        nat_hermite_at_end(hermite, &track->knots, end, piece_leads_to(track, end),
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
        const region where = enter(track, grid.time, &until);
        const size_t listed = places->count;
        const size_t count = places->times[listed - 1] <= until
                                 ? listed
                                 : nat_count_until(places->times, listed, until);
        places->count = count;
        if (where == IN_SECTION && track->kind != NAT_KIND_STATE)
            read_section(track, &grid, places, values, step);
        else
            for (size_t i = 0; i < count; i++)
                fill_gap(track, where, places->times[i], has_rows, values + i * step);
        nat_kind_wrap(track, values, count, step);
        places->count = listed;

        left -= count;
        if (!left)
            return;
        memmove(rest.times, places->times + count, left * sizeof(int64_t));
        rest.count = left;
        places = &rest;
        values += count * step;
        nat_grid_advance(&grid, count);
    }
}

static bool is_filtered(const nat_track *const track)
{
    return track->context->antialias && nat_can_filter(track->context, track->kind);
}

static bool prepare_filter(nat_track *const track, const nat_grid *const grid, int64_t known)
{
    int64_t until;
    if (enter(track, NAT_MIN(grid->time, known), &until) != IN_SECTION)
        return true;
    const size_t end = section_end(track);
    const nat_section section = {track->hermite, &track->knots, &track->cursor, end,
                                 piece_leads_to(track, end)};
    if (track->gaps_ahead && until <= known)
        known = INT64_MAX;
    else if (!track->gaps_ahead && !track->settled)
        return false;
    if (!track->antialias.started)
        nat_antialias_start(&track->antialias, &section, grid);
    return nat_antialias_prepare(&track->antialias, track->context->antialias, &section, known);
}

/* Writes the next row, or nothing if some track has yet to be known far enough past it. */
static bool read_filtered(const nat_run *const run, const int64_t known, const bool has_rows,
                          double *const row)
{
    for (size_t i = 0; i < run->track_count; i++)
        if (is_filtered(run->tracks[i]) && !prepare_filter(run->tracks[i], &run->grid, known))
            return false;
    for (size_t i = 0; i < run->track_count; i++) {
        nat_track *const track = run->tracks[i];
        if (!is_filtered(track))
            continue;
        int64_t until;
        const region where = enter(track, run->grid.time, &until);
        if (where == IN_SECTION)
            nat_antialias_output(&track->antialias, run->context->antialias, track->knots.channels,
                                 row + track->first_channel);
        else
            fill_gap(track, where, run->grid.time, has_rows, row + track->first_channel);
    }
    return true;
}

/* Seeks past the rows that no channel has, and returns until when there are rows to keep. */
static int64_t skip_gaps(nat_run *const run, const int64_t known, double *const spare_row)
{
    int64_t until = known;
    while (run->grid.time <= known && enter(run->tracks[0], run->grid.time, &until) != IN_SECTION) {
        /* A slow channel may run on through the gap, and its filter must then keep step. */
        if (!run->context->antialias)
            nat_grid_seek(&run->grid, run->origin, NAT_MIN(until, known) + 1);
        else if (read_filtered(run, known, false, spare_row))
            nat_grid_advance(&run->grid, 1);
        else
            return INT64_MIN;
        run->flags |= NATSPLINE_PULL_DISCONTINUOUS;
    }
    return NAT_MIN(until, known);
}

static void finish_rows(const nat_run *const run, const nat_places *const places,
                        const nat_output *const output, const size_t first)
{
    const size_t count = places->count, step = output->time_step;
    if (output->times && step == 1)
        memcpy(output->times + first, places->times, count * sizeof(int64_t));
    else if (output->times)
        for (size_t i = 0; i < count; i++)
            output->times[(first + i) * step] = places->times[i];
    if (nat_has_rotations(run->context))
        for (size_t i = 0; i < count; i++)
            nat_rotations_wrap(&run->rotations, run->context, places->times[i],
                               output->values + (first + i) * output->value_step);
}

size_t nat_run_pull(nat_run *const run, const nat_output *const output, unsigned *const flags)
{
    const nat_context *const context = run->context;
    const int64_t known = nat_run_known(run);
    if (run->grid.time > known) {
        for (size_t i = 0; i < run->track_count; i++) {
            if (is_filtered(run->tracks[i]))
                prepare_filter(run->tracks[i], &run->grid, known);
            else
                pass_over(run->tracks[i], known);
        }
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
        const bool has_rows = context->options.held_count && run->grid.time <= until &&
                              enter(run->tracks[0], run->grid.time, &alike) == IN_SECTION;
        nat_grid_list(context->hermite.kernels, &run->grid, NAT_MIN(until, alike),
                      context->antialias ? 1 : output->capacity - done, &places);
        if (!places.count || (context->antialias && !read_filtered(run, known, has_rows, values)))
            break;
        /* The times are written last; meanwhile their cache lines can come. */
        for (size_t i = 0; output->times && output->time_step == 1 && i < places.count; i += 8)
            __builtin_prefetch(output->times + done + i, 1);
        for (size_t i = 0; i < run->track_count; i++)
            if (!is_filtered(run->tracks[i]))
                read_track(run->tracks[i], run->grid, &places,
                           values + run->tracks[i]->first_channel, output->value_step, has_rows);
        finish_rows(run, &places, output, done);
        nat_grid_advance(&run->grid, places.count);
    }
    if (done) {
        *flags = run->flags;
        run->flags = 0;
    }
    return done;
}
