/* SPDX-License-Identifier: MIT */
#include "stream/roster.h"

#include <stdlib.h>
#include <string.h>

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

/* Rows are sparse if they lack so many values for each that they have. */
#define SPARSE 8

/* The shared track is given up when it serves less than one channel in this many. */
#define FEW_SHARED 8

static bool add_track(nat_roster *const roster, nat_track *const track)
{
    if (!track)
        return false;
    roster->tracks[roster->count++] = track;
    return true;
}

static bool add_first_tracks(nat_roster *const roster)
{
    nat_context *const context = roster->context;
    bool added = add_track(roster, nat_track_new_shared(context));
    for (size_t c = 0; added && c < context->fit.channels; c++)
        if (context->channels[c].kind != NAT_KIND_PLAIN)
            added = add_track(roster, nat_track_new_solo(context, c));
    roster->first_split = roster->count;
    if (added)
        roster->tracks[0]->solos = roster->solos;
    return added;
}

bool nat_roster_init(nat_roster *const roster, nat_context *const context)
{
    const size_t channels = context->fit.channels;
    *roster = (nat_roster){.context = context,
                           .tracks = calloc(channels + 1, sizeof(nat_track *)),
                           .solos = calloc(channels, sizeof(nat_track *)),
                           .gathered = {.width = context->columns}};
    return roster->tracks && roster->solos && add_first_tracks(roster);
}

static void keep_tracks(nat_roster *const roster, const size_t count)
{
    while (roster->count > count)
        nat_track_free(roster->tracks[--roster->count]);
}

void nat_roster_free(nat_roster *const roster)
{
    keep_tracks(roster, 0);
    free(roster->tracks);
    free(roster->solos);
    nat_queue_free(&roster->gathered);
}

static size_t count_shared(const nat_roster *const roster)
{
    return roster->context->fit.channels + 1 - roster->count;
}

void nat_roster_restart(nat_roster *const roster, const int64_t time, const bool starts_series)
{
    keep_tracks(roster, roster->first_split);
    for (size_t i = 0; i < roster->count; i++)
        nat_track_restart(roster->tracks[i], time, starts_series);
    memset(roster->solos, 0, roster->context->fit.channels * sizeof(nat_track *));
    for (size_t i = 1; i < roster->count; i++)
        roster->solos[roster->tracks[i]->first_channel] = roster->tracks[i];
    if (!count_shared(roster))
        nat_track_override(roster->tracks[0]);
    nat_queue_drop(&roster->gathered, roster->gathered.count);
    roster->is_sparse = false;
    roster->lacking = 0;
}

static bool split_off(nat_roster *const roster, const size_t channel)
{
    if (!nat_check_memory(roster->context,
                          add_track(roster, nat_track_split(roster->tracks[0], channel))))
        return false;
    roster->solos[channel] = roster->tracks[roster->count - 1];
    if (!count_shared(roster))
        nat_track_override(roster->tracks[0]);
    return true;
}

/* It keeps a column for every channel, however few it serves. */
static bool give_up_shared(nat_roster *const roster)
{
    for (size_t c = 0; c < roster->context->fit.channels; c++)
        if (!roster->solos[c] && !split_off(roster, c))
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

static void warn_missing(const nat_roster *const roster, const nat_rows *const rows)
{
    nat_context *const context = roster->context;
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
static size_t split_as_needed(nat_roster *const roster, const nat_rows *const rows)
{
    const nat_fit *const fit = &roster->context->fit;
    if (fit->channels == 1 || roster->tracks[0]->overridden)
        return rows->count;
    bool any[MAX_MARKED] = {false}, present[MAX_MARKED];
    for (size_t c = 0; c < fit->channels; c++) {
        mark_present(fit, *rows, c, present);
        mark_either(any, present, rows->count);
    }
    const size_t before = count_shared(roster);
    size_t count = rows->count;
    for (size_t c = 0; c < fit->channels; c++) {
        if (roster->solos[c] || !mark_present(fit, nat_rows_slice(rows, 0, count), c, present))
            continue;
        size_t alike = 0;
        while (alike < count && present[alike] == any[alike])
            alike++;
        if (alike)
            count = alike;
        else if (!split_off(roster, c))
            return 0;
    }
    if (count_shared(roster) < before && FEW_SHARED * count_shared(roster) < fit->channels)
        return give_up_shared(roster) ? rows->count : 0;
    return count;
}

/* The first value from `c` on that is present, or `count`. */
static inline size_t next_present(const double *const values, size_t c, const size_t count)
{
    for (; c + BLOCK_CHANNELS <= count; c += BLOCK_CHANNELS) {
        /* The sign of the difference of their bits tells, without a branch for each. */
        const double limit = NAT_VALUE_LIMIT;
        uint64_t bits[BLOCK_CHANNELS], limit_bits, below = 0;
        memcpy(bits, values + c, sizeof(bits));
        memcpy(&limit_bits, &limit, sizeof(limit));
        for (size_t i = 0; i < BLOCK_CHANNELS; i++)
            below |= (bits[i] & INT64_MAX) - limit_bits;
        if (below >> 63)
            break;
    }
    while (c < count && !nat_is_present(values[c]))
        c++;
    return c;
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
static size_t push_to_solos(const nat_roster *const roster, const nat_rows *const rows,
                            bool *const any)
{
    const nat_fit *const fit = &roster->context->fit;
    size_t missing = (roster->count - 1) * rows->count;
    for (size_t c = 0; c < fit->channels; c++)
        if (roster->solos[c])
            missing -= push_to_solo(roster->solos[c], c, fit, rows, any);
    return missing;
}

/* The same row by row, which is quicker where a row has very few values. */
static size_t scatter_to_solos(const nat_roster *const roster, const nat_rows *const rows,
                               bool *const any)
{
    const size_t channels = roster->context->fit.channels;
    size_t missing = (roster->count - 1) * rows->count;
    for (size_t i = 0; i < rows->count; i++) {
        const double *const values = nat_row_values(rows, i);
        for (size_t c = next_present(values, 0, channels); c < channels;
             c = next_present(values, c + 1, channels)) {
            nat_track *const solo = roster->solos[c];
            if (!solo)
                continue;
            if (solo->kind == NAT_KIND_PLAIN)
                nat_track_push_value(solo, nat_row_time(rows, i), values[c]);
            any[i] = true;
            missing--;
        }
    }
    return missing;
}

/* Takes the first rows, and returns how many; 0 if memory runs out. */
static size_t push_first(nat_roster *const roster, nat_rows rows)
{
    const nat_fit *const fit = &roster->context->fit;
    if (roster->count == 1) {
        const size_t complete = nat_track_push_complete(roster->tracks[0], &rows);
        if (complete || roster->context->failure)
            return complete;
    }
    rows.count = NAT_MIN(rows.count, fit->channels < MANY_CHANNELS ? MAX_MARKED : WIDE_ROWS);
    rows.count = split_as_needed(roster, &rows);
    warn_missing(roster, &rows);

    /* By now the channels left on the shared track are missing only where all are. */
    bool any[MAX_MARKED] = {false};
    size_t missing = 0, shared = 0;
    if (count_shared(roster)) {
        while (roster->solos[shared])
            shared++;
        missing = mark_present(fit, rows, shared, any) * count_shared(roster);
    }
    missing += roster->is_sparse && fit->given_orders == 1 ? scatter_to_solos(roster, &rows, any)
                                                           : push_to_solos(roster, &rows, any);
    roster->context->report.counts[NATSPLINE_COUNT_MISSING] += missing;
    roster->lacking += missing;
    roster->is_sparse = SPARSE * (rows.count * fit->channels - missing) < missing;
    return rows.count && nat_track_push_some(roster->tracks[0], &rows, any) ? rows.count : 0;
}

void nat_roster_flush(nat_roster *const roster)
{
    nat_queue *const queue = &roster->gathered;
    for (size_t taken = 1; queue->count && taken; nat_queue_drop(queue, taken))
        taken = push_first(roster, nat_queue_rows(queue, 0, queue->count));
}

/* Sparse rows visit few tracks anyway, and would only be copied. */
static bool is_worth_gathering(const nat_roster *const roster, const size_t rows)
{
    const natspline_stream_options *const o = &roster->context->options;
    return roster->count > MANY_CHANNELS && rows < WIDE_ROWS && !roster->is_sparse &&
           o->window == NATSPLINE_AUTO && o->max_latency == NATSPLINE_AUTO;
}

size_t nat_roster_push(nat_roster *const roster, nat_rows rows)
{
    nat_queue *const queue = &roster->gathered;
    if (!queue->count && !is_worth_gathering(roster, rows.count))
        return push_first(roster, rows);
    rows.count = NAT_MIN(rows.count, WIDE_ROWS - queue->count);
    if (!nat_check_memory(roster->context, nat_queue_append(queue, &rows)))
        return 0;
    if (queue->count == WIDE_ROWS)
        nat_roster_flush(roster);
    return rows.count;
}
