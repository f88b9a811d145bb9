/* SPDX-License-Identifier: MIT */
#include "stream/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stream/grid.h"

/* Rows between checks that no channel keeps the others waiting. */
#define HOLD_CHECK_ROWS 4096

#define MAX_PERIODIC_VALUES (1 << 25)

ns_run *ns_run_new(ns_context *const context)
{
    const size_t channels = context->fit.channels;
    ns_run *const run = calloc(1, sizeof(*run));
    if (!run)
        return NULL;
    run->context = context;
    run->tracks = calloc(channels + 1, sizeof(ns_track *));
    run->is_solo = calloc(channels, sizeof(bool));
    if (run->tracks && run->is_solo && ns_rotations_init(&run->rotations, context))
        run->tracks[run->track_count++] = ns_track_new(context, channels);
    if (run->track_count && run->tracks[0])
        return run;
    ns_run_free(run);
    return NULL;
}

static void keep_tracks(ns_run *const run, const size_t count)
{
    while (run->track_count > count)
        ns_track_free(run->tracks[--run->track_count]);
}

void ns_run_free(ns_run *const run)
{
    if (!run)
        return;
    keep_tracks(run, 0);
    ns_rotations_free(&run->rotations);
    free(run->tracks);
    free(run->is_solo);
    free(run);
}

void ns_run_start(ns_run *const run, const int64_t origin, const int64_t time, const unsigned flags)
{
    keep_tracks(run, 1);
    ns_track_restart(run->tracks[0]);
    memset(run->is_solo, 0, run->context->fit.channels * sizeof(bool));
    ns_rotations_restart(&run->rotations, run->context);
    run->next = NULL;
    run->rows = 0;
    run->origin = origin;
    run->now = time;
    run->closed = false;
    run->grid = run->context->grid;
    ns_grid_seek(&run->grid, origin, time);
    run->flags = flags;
}

static bool split_off(ns_run *const run, const size_t channel)
{
    ns_track *const solo = ns_track_split(run->tracks[0], channel);
    if (!ns_check_memory(run->context, solo))
        return false;
    run->tracks[run->track_count++] = solo;
    run->is_solo[channel] = true;
    run->tracks[0]->overridden = run->track_count > run->context->fit.channels;
    return true;
}

static void warn_missing(const ns_run *const run, const ns_rows *const rows, const size_t row)
{
    size_t column = 0;
    while (isfinite(ns_row_values(rows, row)[column]))
        column++;
    NS_WARN(&run->context->report, NS_WARN_MISSING,
            "channel %zu has no value at %s s; its curve runs through its other samples, across "
            "holes up to max-gap",
            column, ns_seconds(ns_row_time(rows, row)).text);
}

/* Returns how many rows there are before the first whose missing values call for a new track. */
static size_t survey(const ns_run *const run, const ns_rows *const rows, uint16_t *const present)
{
    const ns_context *const context = run->context;
    const size_t channels = context->fit.channels;
    const bool can_split = channels > 1 && !run->tracks[0]->overridden;
    for (size_t i = 0; i < rows->count; i++) {
        const double *const row = ns_row_values(rows, i);
        size_t count = 0, shared_missing = 0;
        for (size_t c = 0; c < channels; c++) {
            const bool has = ns_has_channel(&context->fit, row, c);
            count += has;
            shared_missing += !has & !run->is_solo[c];
        }
        if (can_split && count && shared_missing)
            return i;
        present[i] = (uint16_t)count;
    }
    return rows->count;
}

/* Takes rows up to the next split, or makes that split; false if memory runs out. */
static bool push_incomplete(ns_run *const run, ns_rows *const rows)
{
    ns_context *const context = run->context;
    const size_t channels = context->fit.channels;
    uint16_t present[NS_TRACK_MAX_PICKED];
    rows->count = NS_MIN(rows->count, NS_TRACK_MAX_PICKED);
    rows->count = survey(run, rows, present);
    for (size_t c = 0; !rows->count && c < channels; c++)
        if (!run->is_solo[c] && !ns_has_channel(&context->fit, rows->values, c) &&
            !split_off(run, c))
            return false;

    uint16_t picked[NS_TRACK_MAX_PICKED];
    size_t count = 0, missing = 0;
    for (size_t i = 0; i < rows->count; i++) {
        picked[count] = (uint16_t)i;
        count += present[i] > 0;
        missing += channels - present[i];
        if (!ns_has_warned(&context->report, NS_WARN_MISSING) && present[i] < channels)
            warn_missing(run, rows, i);
    }
    context->report.counts[NATSPLINE_COUNT_MISSING] += missing;
    return ns_track_push_picked(run->tracks[0], rows, picked, count);
}

/* A channel that is rare or has died would have the others pile up behind it. */
static void limit_holding(ns_run *const run)
{
    const ns_track *const shared = run->tracks[0];
    const size_t limit = run->context->hold_limit;
    /* Knots are only dropped once every channel is known past them. */
    if (run->track_count == 1 || shared->knots.count <= shared->cursor + limit)
        return;
    const int64_t time = NS_MIN(shared->knots.times[shared->knots.count - limit], shared->known);
    for (size_t i = 1; i < run->track_count; i++)
        if (ns_track_release(run->tracks[i], time, time) &&
            run->context->options.max_gap != NATSPLINE_AUTO)
            NS_WARN(&run->context->report, NS_WARN_HELD_TOO_LONG,
                    "channel %zu has had no value for %zu samples at %s s, which is too many to "
                    "hold, so that hole is a gap whatever max-gap says",
                    run->tracks[i]->first_channel, limit, ns_seconds(run->now).text);
}

static size_t room_for(const ns_run *const run)
{
    ns_context *const context = run->context;
    const size_t room = HOLD_CHECK_ROWS - run->rows % HOLD_CHECK_ROWS;
    if (context->fit.ends != NATSPLINE_ENDS_PERIODIC)
        return room;
    const size_t limit = MAX_PERIODIC_VALUES / context->columns;
    if (run->rows == limit)
        NS_STREAM_FAIL(context, NATSPLINE_ERROR_LIMIT,
                       "ends=periodic holds the whole record, up to %zu samples of this many "
                       "channels, and at %s s there are more",
                       limit, ns_seconds(run->now).text);
    return NS_MIN(room, limit - run->rows);
}

static size_t push_plain(ns_run *const run, const ns_rows *const rows)
{
    size_t done = 0;
    while (done < rows->count && !run->context->failure) {
        const size_t room = room_for(run);
        ns_rows part = ns_rows_slice(rows, done, NS_MIN(rows->count - done, room));
        const size_t complete = room ? ns_track_push_complete(run->tracks[0], &part) : 0;
        if (complete)
            part.count = complete;
        else if (run->context->failure || !push_incomplete(run, &part))
            break;
        if (!part.count)
            continue;
        for (size_t i = 1; i < run->track_count; i++)
            ns_track_push_present(run->tracks[i], &part);

        done += part.count;
        run->rows += part.count;
        run->now = ns_row_time(&part, part.count - 1);
        if (run->rows % HOLD_CHECK_ROWS == 0 && run->context->fit.ends != NATSPLINE_ENDS_PERIODIC)
            limit_holding(run);
    }
    run->context->report.counts[NATSPLINE_COUNT_USED] += done;
    return done;
}

size_t ns_run_push(ns_run *const run, const ns_rows *const rows)
{
    if (!ns_has_rotations(run->context))
        return push_plain(run, rows);
    for (size_t i = 0; i < rows->count; i++) {
        ns_rows row = ns_rows_slice(rows, i, 1);
        row.values = ns_rotations_unwrap(&run->rotations, run->context, *row.times, row.values);
        if (!push_plain(run, &row))
            return i;
    }
    return rows->count;
}

void ns_run_release(ns_run *const run, const int64_t time)
{
    for (size_t i = 0; i < run->track_count; i++)
        ns_track_release(run->tracks[i], time, run->now);
}

void ns_run_close(ns_run *const run)
{
    for (size_t i = 0; i < run->track_count; i++)
        ns_track_close(run->tracks[i], run->now);
    run->closed = true;
}

void ns_run_discard_if_unsettled(ns_run *const run)
{
    if (run->tracks[0]->known != INT64_MIN)
        return;
    run->context->report.counts[NATSPLINE_COUNT_USED] -= run->rows;
    run->context->report.counts[NATSPLINE_COUNT_REJECTED] += run->rows;
    ns_run_start(run, run->origin, INT64_MAX, run->flags);
    run->now = INT64_MIN;
}

int64_t ns_run_known(const ns_run *const run)
{
    int64_t known = run->tracks[0]->known;
    for (size_t i = 1; i < run->track_count; i++)
        known = NS_MIN(known, run->tracks[i]->known);
    return known;
}
