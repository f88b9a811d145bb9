/* SPDX-License-Identifier: MIT */
#include "stream/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stream/kinds.h"

/* Rows between checks that no channel keeps the others waiting. */
#define HOLD_CHECK_ROWS 4096

/* Rows at a time where values are missing. */
#define MAX_MARKED 512

#define MAX_PERIODIC_VALUES (1 << 25)

static bool add_track(nat_run *const run, nat_track *const track)
{
    if (!track)
        return false;
    run->tracks[run->track_count++] = track;
    return true;
}

static bool add_first_tracks(nat_run *const run)
{
    nat_context *const context = run->context;
    bool added = add_track(run, nat_track_new(context, context->fit.channels));
    for (size_t c = 0; added && c < context->fit.channels; c++)
        if (context->channels[c].kind != NAT_KIND_PLAIN)
            added = add_track(run, nat_track_new_of_kind(context, c));
    run->first_split = run->track_count;
    return added;
}

nat_run *nat_run_new(nat_context *const context)
{
    const size_t channels = context->fit.channels;
    nat_run *const run = calloc(1, sizeof(*run));
    if (!run)
        return NULL;
    run->context = context;
    run->tracks = calloc(channels + 1, sizeof(nat_track *));
    run->is_solo = calloc(channels, sizeof(bool));
    run->row = calloc(channels, sizeof(double));
    if (run->tracks && run->is_solo && run->row && nat_rotations_init(&run->rotations, context) &&
        add_first_tracks(run))
        return run;
    nat_run_free(run);
    return NULL;
}

static void keep_tracks(nat_run *const run, const size_t count)
{
    while (run->track_count > count)
        nat_track_free(run->tracks[--run->track_count]);
}

void nat_run_free(nat_run *const run)
{
    if (!run)
        return;
    keep_tracks(run, 0);
    nat_rotations_free(&run->rotations);
    free(run->tracks);
    free(run->is_solo);
    free(run->row);
    free(run);
}

void nat_run_start(nat_run *const run, const int64_t origin, const int64_t time,
                   const unsigned flags)
{
    keep_tracks(run, run->first_split);
    for (size_t i = 0; i < run->track_count; i++)
        nat_track_restart(run->tracks[i], time, flags & NATSPLINE_PULL_NEW_TIMELINE);
    for (size_t c = 0; c < run->context->fit.channels; c++)
        run->is_solo[c] = run->context->channels[c].kind != NAT_KIND_PLAIN;
    run->tracks[0]->overridden = run->track_count > run->context->fit.channels;
    nat_rotations_restart(&run->rotations, run->context);
    run->next = NULL;
    run->rows = 0;
    run->now = time;
    run->closed = false;
    run->instants = nat_instants_from(run->context, origin, time);
    run->flags = flags;
    run->summed = time;
    run->is_summed = run->is_spent = false;
}

static bool split_off(nat_run *const run, const size_t channel)
{
    if (!nat_check_memory(run->context, add_track(run, nat_track_split(run->tracks[0], channel))))
        return false;
    run->is_solo[channel] = true;
    run->tracks[0]->overridden = run->track_count > run->context->fit.channels;
    return true;
}

/* Marks the rows that have the channel's value and each derivative; returns how many do not. */
static size_t mark_present(const nat_fit *const fit, const nat_rows rows, const size_t channel,
                           bool *restrict const present)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < rows.count; i++)
        present[i] = nat_is_present(nat_row_values(&rows, i)[channel]);
    for (size_t at = channel + fit->channels; at < fit->given_orders * fit->channels;
         at += fit->channels)
        for (size_t i = 0; i < rows.count; i++)
            present[i] &= nat_is_present(nat_row_values(&rows, i)[at]);
    uint16_t count = 0;
    for (size_t i = 0; i < rows.count; i++)
        count += present[i];
    return rows.count - count;
}

static void warn_missing(const nat_run *const run, const nat_rows *const rows)
{
    nat_context *const context = run->context;
    for (size_t i = 0; i < rows->count && !nat_has_warned(&context->report, NAT_WARN_MISSING); i++)
        for (size_t column = 0; column < context->columns; column++)
            if (!nat_is_present(nat_row_values(rows, i)[column]) &&
                !nat_kind_persists(context->channels[column].kind))
                NAT_WARN(
                    &context->report, NAT_WARN_MISSING,
                    NAT_FACTS("missing", .channel = (int64_t)column, .time = nat_row_time(rows, i)),
                    "{.channel} has no value at {.time}; its curve runs through its other "
                    "samples, across holes up to {max-gap}");
}

static void mark_either(bool *restrict const marks, const bool *const more, const size_t count)
{
    for (size_t i = 0; i < count; i++)
        marks[i] |= more[i];
}

/*
 * Splits off the shared channels that the first row lacks while it has others. Returns how many
 * rows come before the next that calls for a split; 0 if memory runs out.
 */
static size_t split_as_needed(nat_run *const run, const nat_rows *const rows)
{
    const nat_fit *const fit = &run->context->fit;
    if (fit->channels == 1 || run->tracks[0]->overridden)
        return rows->count;
    bool any[MAX_MARKED] = {false}, present[MAX_MARKED];
    for (size_t c = 0; c < fit->channels; c++) {
        mark_present(fit, *rows, c, present);
        mark_either(any, present, rows->count);
    }
    size_t count = rows->count;
    for (size_t c = 0; c < fit->channels; c++) {
        if (run->is_solo[c] || !mark_present(fit, nat_rows_slice(rows, 0, count), c, present))
            continue;
        size_t alike = 0;
        while (alike < count && present[alike] == any[alike])
            alike++;
        if (alike)
            count = alike;
        else if (!split_off(run, c))
            return 0;
    }
    return count;
}

/* Gives each track of its own the rows that it has, and marks those rows in `any`. */
static size_t push_to_solos(const nat_run *const run, const nat_rows *const rows, bool *const any)
{
    size_t missing = 0;
    bool present[MAX_MARKED];
    for (size_t i = 1; i < run->track_count; i++) {
        missing += mark_present(&run->context->fit, *rows, run->tracks[i]->first_channel, present);
        if (i >= run->first_split)
            nat_track_push_some(run->tracks[i], rows, present);
        mark_either(any, present, rows->count);
    }
    return missing;
}

/* Takes the first rows, and returns how many; 0 if memory runs out. */
static size_t push_first(nat_run *const run, nat_rows rows)
{
    const nat_fit *const fit = &run->context->fit;
    if (run->track_count == 1) {
        const size_t complete = nat_track_push_complete(run->tracks[0], &rows);
        if (complete || run->context->failure)
            return complete;
    }
    rows.count = NAT_MIN(rows.count, MAX_MARKED);
    rows.count = split_as_needed(run, &rows);
    warn_missing(run, &rows);

    /* By now the channels left on the shared track are missing only where all are. */
    bool any[MAX_MARKED] = {false};
    size_t missing = 0, shared = 0;
    while (shared < fit->channels && run->is_solo[shared])
        shared++;
    if (shared < fit->channels)
        missing = mark_present(fit, rows, shared, any) * (fit->channels + 1 - run->track_count);
    run->context->report.counts[NATSPLINE_COUNT_MISSING] +=
        missing + push_to_solos(run, &rows, any);
    return rows.count && nat_track_push_some(run->tracks[0], &rows, any) ? rows.count : 0;
}

/* A channel that is rare or has died would have the others pile up behind it. */
static void limit_holding(nat_run *const run)
{
    const nat_track *const shared = run->tracks[0];
    const size_t limit = run->context->hold_limit;
    /* Knots are only dropped once every channel is known past them. */
    if (run->track_count == 1 || shared->knots.count <= shared->cursor + limit)
        return;
    const int64_t time = NAT_MIN(shared->knots.times[shared->knots.count - limit], shared->known);
    for (size_t i = 1; i < run->track_count; i++)
        if (nat_track_release(run->tracks[i], time, time) &&
            run->tracks[i]->kind != NAT_KIND_HELD &&
            run->context->options.max_gap != NATSPLINE_AUTO)
            NAT_WARN(
                &run->context->report, NAT_WARN_HELD_TOO_LONG,
                NAT_FACTS("held-too-long", .channel = (int64_t)run->tracks[i]->first_channel,
                          .count = (int64_t)limit, .time = run->now),
                "{.channel} has had no value for {.count} samples at {.time}, which is too many to "
                "hold, so that hole is a gap whatever {max-gap} says");
}

static size_t room_for(const nat_run *const run)
{
    nat_context *const context = run->context;
    const size_t room = HOLD_CHECK_ROWS - run->rows % HOLD_CHECK_ROWS;
    if (context->fit.ends != NATSPLINE_ENDS_PERIODIC)
        return room;
    const size_t limit = MAX_PERIODIC_VALUES / context->columns;
    if (run->rows == limit)
        NAT_STREAM_FAIL(
            context, NATSPLINE_ERROR_LIMIT,
            NAT_FACTS("limit", .count = (int64_t)limit, .time = run->now),
            "{ends}=periodic holds the whole record, up to {.count} samples of this many "
            "channels, and at {.time} there are more");
    return NAT_MIN(room, limit - run->rows);
}

static size_t push_plain(nat_run *const run, const nat_rows *const rows)
{
    size_t done = 0;
    while (done < rows->count && !run->context->failure) {
        const size_t room = room_for(run);
        const size_t taken =
            room ? push_first(run, nat_rows_slice(rows, done, NAT_MIN(rows->count - done, room)))
                 : 0;
        if (!taken)
            break;
        done += taken;
        run->rows += taken;
        run->now = nat_row_time(rows, done - 1);
        if (run->rows % HOLD_CHECK_ROWS == 0 && run->context->fit.ends != NATSPLINE_ENDS_PERIODIC)
            limit_holding(run);
    }
    run->context->report.counts[NATSPLINE_COUNT_USED] += done;
    return done;
}

/* The plain tracks are left to see only which of these values are present. */
static const double *push_kinds(const nat_run *const run, const nat_rows *const row)
{
    memcpy(run->row, row->values, run->context->columns * sizeof(double));
    for (size_t i = 1; i < run->first_split && !run->context->failure; i++) {
        double *const value = &run->row[run->tracks[i]->first_channel];
        nat_kind_push(run->tracks[i], *row->times, *value);
        *value = nat_is_present(*value) ? 0 : NAN;
    }
    return run->row;
}

size_t nat_run_push(nat_run *const run, const nat_rows *const rows)
{
    const bool has_rotations = nat_has_rotations(run->context);
    if (!has_rotations && !nat_has_kinds(run->context))
        return push_plain(run, rows);
    for (size_t i = 0; i < rows->count; i++) {
        nat_rows row = nat_rows_slice(rows, i, 1);
        if (has_rotations)
            row.values =
                nat_rotations_unwrap(&run->rotations, run->context, *row.times, row.values);
        if (nat_has_kinds(run->context) && room_for(run))
            row.values = push_kinds(run, &row);
        if (!push_plain(run, &row))
            return i;
    }
    return rows->count;
}

static void warn_slow(const nat_track *const track, const int64_t time)
{
    NAT_WARN(&track->context->report, NAT_WARN_SLOW_CHANNEL,
             NAT_FACTS("slow-channel", .channel = (int64_t)track->first_channel, .time = time),
             "{.channel} had no next value within {max-latency} at {.time}, so %s",
             track->kind == NAT_KIND_HELD
                 ? "it steps to that; for a curve, make {max-latency} over twice its spacing"
                 : "it has a gap whatever {max-gap} says; make {max-latency} over twice its "
                   "spacing, or use {gap-fill}=hold");
}

void nat_run_release(nat_run *const run, const int64_t time)
{
    const bool all_stalled = nat_track_release(run->tracks[0], time, run->now);
    for (size_t i = 1; i < run->track_count; i++)
        if (nat_track_release(run->tracks[i], time, run->now) && !all_stalled)
            warn_slow(run->tracks[i], time);
}

void nat_run_close(nat_run *const run, const bool ends_series)
{
    for (size_t i = 0; i < run->track_count; i++)
        nat_track_close(run->tracks[i], run->now, ends_series);
    run->closed = true;
}

void nat_run_discard_if_unsettled(nat_run *const run)
{
    if (run->tracks[0]->known != INT64_MIN)
        return;
    run->context->report.counts[NATSPLINE_COUNT_USED] -= run->rows;
    run->context->report.counts[NATSPLINE_COUNT_REJECTED] += run->rows;
    nat_run_start(run, run->instants.origin, INT64_MAX, run->flags);
    run->now = INT64_MIN;
}

int64_t nat_run_known(const nat_run *const run)
{
    int64_t known = run->tracks[0]->known;
    for (size_t i = 1; i < run->track_count; i++)
        known = NAT_MIN(known, run->tracks[i]->known);
    return known;
}
