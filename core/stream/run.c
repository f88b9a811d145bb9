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

/*
 * With this many channels, a visit to a track waits for memory, and so do the passes down the
 * columns of many rows. This many rows at a time make both cheap.
 */
#define MANY_CHANNELS 128
#define WIDE_ROWS 64

/* Channels that are passed over together if none has a value. */
#define BLOCK_CHANNELS 8

/* The shared track is given up when it serves less than one channel in this many. */
#define FEW_SHARED 8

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
    bool added = add_track(run, nat_track_new_shared(context));
    for (size_t c = 0; added && c < context->fit.channels; c++)
        if (context->channels[c].kind != NAT_KIND_PLAIN)
            added = add_track(run, nat_track_new_solo(context, c));
    run->first_split = run->track_count;
    if (added)
        run->tracks[0]->solos = run->solos;
    return added;
}

nat_run *nat_run_new(nat_context *const context)
{
    const size_t channels = context->fit.channels;
    nat_run *const run = calloc(1, sizeof(*run));
    if (!run)
        return NULL;
    run->context = context;
    run->gathered.width = context->columns;
    run->tracks = calloc(channels + 1, sizeof(nat_track *));
    run->solos = calloc(channels, sizeof(nat_track *));
    run->row = calloc(channels, sizeof(double));
    if (run->tracks && run->solos && run->row && nat_rotations_init(&run->rotations, context) &&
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
    nat_queue_free(&run->gathered);
    free(run->solos);
    free(run->row);
    free(run);
}

static size_t count_shared(const nat_run *const run)
{
    return run->context->fit.channels + 1 - run->track_count;
}

void nat_run_start(nat_run *const run, const int64_t origin, const int64_t time,
                   const unsigned flags)
{
    keep_tracks(run, run->first_split);
    for (size_t i = 0; i < run->track_count; i++)
        nat_track_restart(run->tracks[i], time, flags & NATSPLINE_PULL_NEW_TIMELINE);
    memset(run->solos, 0, run->context->fit.channels * sizeof(nat_track *));
    for (size_t i = 1; i < run->track_count; i++)
        run->solos[run->tracks[i]->first_channel] = run->tracks[i];
    if (!count_shared(run))
        nat_track_override(run->tracks[0]);
    nat_rotations_restart(&run->rotations, run->context);
    run->next = NULL;
    run->rows = run->lacking = 0;
    nat_queue_drop(&run->gathered, run->gathered.count);
    run->now = time;
    run->closed = false;
    run->slowest = run->tracks[0];
    run->passed = INT64_MIN;
    run->instants = nat_instants_from(run->context, origin, time);
    run->flags = flags;
    run->summed = time;
    run->is_summed = run->is_spent = false;
}

static bool split_off(nat_run *const run, const size_t channel)
{
    if (!nat_check_memory(run->context, add_track(run, nat_track_split(run->tracks[0], channel))))
        return false;
    run->solos[channel] = run->tracks[run->track_count - 1];
    if (!count_shared(run))
        nat_track_override(run->tracks[0]);
    return true;
}

/* It keeps a column for every channel, however few it serves. */
static bool give_up_shared(nat_run *const run)
{
    for (size_t c = 0; c < run->context->fit.channels; c++)
        if (!run->solos[c] && !split_off(run, c))
            return false;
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
    const size_t before = count_shared(run);
    size_t count = rows->count;
    for (size_t c = 0; c < fit->channels; c++) {
        if (run->solos[c] || !mark_present(fit, nat_rows_slice(rows, 0, count), c, present))
            continue;
        size_t alike = 0;
        while (alike < count && present[alike] == any[alike])
            alike++;
        if (alike)
            count = alike;
        else if (!split_off(run, c))
            return 0;
    }
    if (count_shared(run) < before && FEW_SHARED * count_shared(run) < fit->channels)
        return give_up_shared(run) ? rows->count : 0;
    return count;
}

static bool is_block_blank(const nat_rows rows, const size_t first)
{
    double least[BLOCK_CHANNELS];
    for (size_t c = 0; c < BLOCK_CHANNELS; c++)
        least[c] = INFINITY;
    for (size_t i = 0; i < rows.count; i++)
        for (size_t c = 0; c < BLOCK_CHANNELS; c++)
            least[c] = NAT_MIN(fabs(nat_row_values(&rows, i)[first + c]), least[c]);
    for (size_t c = 1; c < BLOCK_CHANNELS; c++)
        least[0] = NAT_MIN(least[c], least[0]);
    return !nat_is_present(least[0]);
}

/* Gives the channel's track the rows that it has, marks those in `any`, and returns how many. */
static size_t push_to_solo(nat_track *const solo, const size_t channel, const nat_fit *const fit,
                           const nat_rows *const rows, bool *const any)
{
    bool present[MAX_MARKED];
    const size_t count = rows->count - mark_present(fit, *rows, channel, present);
    if (count && solo->kind == NAT_KIND_PLAIN)
        nat_track_push_some(solo, rows, present);
    mark_either(any, present, rows->count);
    return count;
}

/* Returns how many values they lack. */
static size_t push_to_solos(const nat_run *const run, const nat_rows *const rows, bool *const any)
{
    const nat_fit *const fit = &run->context->fit;
    size_t missing = (run->track_count - 1) * rows->count;
    for (size_t first = 0; first < fit->channels; first += BLOCK_CHANNELS) {
        const size_t end = NAT_MIN(first + BLOCK_CHANNELS, fit->channels);
        if (end == first + BLOCK_CHANNELS && is_block_blank(*rows, first))
            continue;
        for (size_t c = first; c < end; c++)
            if (run->solos[c])
                missing -= push_to_solo(run->solos[c], c, fit, rows, any);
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
    rows.count = NAT_MIN(rows.count, fit->channels < MANY_CHANNELS ? MAX_MARKED : WIDE_ROWS);
    rows.count = split_as_needed(run, &rows);
    warn_missing(run, &rows);

    /* By now the channels left on the shared track are missing only where all are. */
    bool any[MAX_MARKED] = {false};
    size_t missing = 0, shared = 0;
    if (count_shared(run)) {
        while (run->solos[shared])
            shared++;
        missing = mark_present(fit, rows, shared, any) * count_shared(run);
    }
    missing += push_to_solos(run, &rows, any);
    run->context->report.counts[NATSPLINE_COUNT_MISSING] += missing;
    run->lacking += missing;
    run->is_sparse = BLOCK_CHANNELS * (rows.count * fit->channels - missing) < missing;
    return rows.count && nat_track_push_some(run->tracks[0], &rows, any) ? rows.count : 0;
}

static void push_gathered(nat_run *const run)
{
    nat_queue *const queue = &run->gathered;
    for (size_t taken = 1; queue->count && taken; nat_queue_drop(queue, taken))
        taken = push_first(run, nat_queue_rows(queue, 0, queue->count));
}

/* Sparse rows visit few tracks anyway, and would only be copied. */
static bool is_worth_gathering(const nat_run *const run, const size_t rows)
{
    const natspline_stream_options *const o = &run->context->options;
    return run->track_count > MANY_CHANNELS && rows < WIDE_ROWS && !run->is_sparse &&
           o->window == NATSPLINE_AUTO && o->max_latency == NATSPLINE_AUTO;
}

/* As push_first(), but the tracks may get the rows a little later, which changes no value. */
static size_t take_first(nat_run *const run, nat_rows rows)
{
    nat_queue *const queue = &run->gathered;
    if (!queue->count && !is_worth_gathering(run, rows.count))
        return push_first(run, rows);
    rows.count = NAT_MIN(rows.count, WIDE_ROWS - queue->count);
    if (!nat_check_memory(run->context, nat_queue_append(queue, &rows)))
        return 0;
    if (queue->count == WIDE_ROWS)
        push_gathered(run);
    return rows.count;
}

/* A channel that is rare or has died would have the others pile up behind it. */
static void limit_holding(nat_run *const run)
{
    const nat_track *const shared = run->tracks[0];
    push_gathered(run);
    /* Once no channel shares a track, empty cells take no room. */
    const size_t width = run->context->fit.channels - run->lacking / HOLD_CHECK_ROWS;
    const size_t limit = shared->overridden ? nat_hold_limit(width) : run->context->hold_limit;
    run->lacking = 0;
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
            room ? take_first(run, nat_rows_slice(rows, done, NAT_MIN(rows->count - done, room)))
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
    for (size_t i = 0; i < run->track_count; i++)
        if (run->tracks[i]->known < run->slowest->known)
            run->slowest = run->tracks[i];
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
    push_gathered(run);
    const bool all_stalled = nat_track_release(run->tracks[0], time, run->now);
    for (size_t i = 1; i < run->track_count; i++)
        if (nat_track_release(run->tracks[i], time, run->now) && !all_stalled)
            warn_slow(run->tracks[i], time);
    find_slowest(run, known);
}

void nat_run_close(nat_run *const run, const bool ends_series)
{
    const int64_t known = nat_run_known(run);
    push_gathered(run);
    for (size_t i = 0; i < run->track_count; i++)
        nat_track_close(run->tracks[i], run->now, ends_series);
    find_slowest(run, known);
    run->closed = true;
}

void nat_run_discard_if_unsettled(nat_run *const run)
{
    const int64_t known = nat_run_known(run);
    push_gathered(run);
    find_slowest(run, known);
    if (run->tracks[0]->known != INT64_MIN)
        return;
    run->context->report.counts[NATSPLINE_COUNT_USED] -= run->rows;
    run->context->report.counts[NATSPLINE_COUNT_REJECTED] += run->rows;
    nat_run_start(run, run->instants.origin, INT64_MAX, run->flags);
    run->now = INT64_MIN;
}
