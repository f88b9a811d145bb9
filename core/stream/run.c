/* SPDX-License-Identifier: MIT */
#include "stream/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stream/kinds.h"

/* Rows between checks that no channel keeps the others waiting. */
#define HOLD_CHECK_ROWS 4096

#define MAX_PERIODIC_VALUES (1 << 25)

nat_run *nat_run_new(nat_context *const context)
{
    nat_run *const run = calloc(1, sizeof(*run));
    if (!run)
        return NULL;
    run->context = context;
    run->row = calloc(context->fit.channels, sizeof(double));
    if (run->row && nat_roster_init(&run->roster, context) &&
        nat_rotations_init(&run->rotations, context))
        return run;
    nat_run_free(run);
    return NULL;
}

void nat_run_free(nat_run *const run)
{
    if (!run)
        return;
    nat_roster_free(&run->roster);
    nat_rotations_free(&run->rotations);
    free(run->row);
    free(run);
}

void nat_run_start(nat_run *const run, const int64_t origin, const int64_t time,
                   const unsigned flags)
{
    nat_roster_restart(&run->roster, time, flags & NATSPLINE_PULL_NEW_TIMELINE);
    nat_rotations_restart(&run->rotations, run->context);
    run->next = NULL;
    run->rows = run->lacked = 0;
    run->now = time;
    run->closed = false;
    run->slowest = run->roster.tracks[0];
    run->passed = INT64_MIN;
    run->instants = nat_instants_from(run->context, origin, time);
    run->flags = flags;
    run->summed = time;
    run->is_summed = run->is_spent = false;
}

/* A channel that is rare or has died would have the others pile up behind it. */
static void limit_holding(nat_run *const run)
{
    const nat_track *const shared = run->roster.tracks[0];
    nat_roster_flush(&run->roster);
    /* Once no channel shares a track, empty cells take no room. */
    const size_t width =
        run->context->fit.channels - (size_t)(run->roster.lacking - run->lacked) / HOLD_CHECK_ROWS;
    const size_t limit = shared->overridden ? nat_hold_limit(width) : run->context->hold_limit;
    run->lacked = run->roster.lacking;
    /* Knots are only dropped once every channel is known past them. */
    if (run->roster.count == 1 || shared->knots.count <= shared->cursor + limit)
        return;
    const int64_t time = NAT_MIN(shared->knots.times[shared->knots.count - limit], shared->known);
    for (size_t i = 1; i < run->roster.count; i++)
        if (nat_track_release(run->roster.tracks[i], time, time) &&
            run->roster.tracks[i]->kind != NAT_KIND_HELD &&
            run->context->options.max_gap != NATSPLINE_AUTO)
            NAT_WARN(
                &run->context->report, NAT_WARN_HELD_TOO_LONG,
                NAT_FACTS("held-too-long", .channel = (int64_t)run->roster.tracks[i]->first_channel,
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
            room ? nat_roster_push(&run->roster,
                                   nat_rows_slice(rows, done, NAT_MIN(rows->count - done, room)))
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
    for (size_t i = 1; i < run->roster.first_split && !run->context->failure; i++) {
        double *const value = &run->row[run->roster.tracks[i]->first_channel];
        nat_kind_push(run->roster.tracks[i], *row->times, *value);
        *value = nat_is_present(*value) ? 0 : NAN;
    }
    return run->row;
}

static size_t push_rows(nat_run *const run, const nat_rows *const rows)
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

/* Tracks only get to be known further, so another is the slowest only if that has moved. */
static void find_slowest(nat_run *const run, const int64_t known_before)
{
    if (run->slowest->known == known_before)
        return;
    for (size_t i = 0; i < run->roster.count; i++)
        if (run->roster.tracks[i]->known < run->slowest->known)
            run->slowest = run->roster.tracks[i];
}

size_t nat_run_push(nat_run *const run, const nat_rows *const rows)
{
    const int64_t known = nat_run_known(run);
    const size_t taken = push_rows(run, rows);
    find_slowest(run, known);
    return taken;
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
    const int64_t known = nat_run_known(run);
    if (known >= time)
        return;
    nat_roster_flush(&run->roster);
    const bool all_stalled = nat_track_release(run->roster.tracks[0], time, run->now);
    for (size_t i = 1; i < run->roster.count; i++)
        if (nat_track_release(run->roster.tracks[i], time, run->now) && !all_stalled)
            warn_slow(run->roster.tracks[i], time);
    find_slowest(run, known);
}

void nat_run_close(nat_run *const run, const bool ends_series)
{
    const int64_t known = nat_run_known(run);
    nat_roster_flush(&run->roster);
    for (size_t i = 0; i < run->roster.count; i++)
        nat_track_close(run->roster.tracks[i], run->now, ends_series);
    find_slowest(run, known);
    run->closed = true;
}

void nat_run_discard_if_unsettled(nat_run *const run)
{
    const int64_t known = nat_run_known(run);
    nat_roster_flush(&run->roster);
    find_slowest(run, known);
    if (run->roster.tracks[0]->known != INT64_MIN)
        return;
    run->context->report.counts[NATSPLINE_COUNT_USED] -= run->rows;
    run->context->report.counts[NATSPLINE_COUNT_REJECTED] += run->rows;
    nat_run_start(run, run->instants.origin, INT64_MAX, run->flags);
    run->now = INT64_MIN;
}
