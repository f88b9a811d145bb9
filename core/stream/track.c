/* SPDX-License-Identifier: MIT */
/* A track's memory, and taking rows into it. */
#include "stream/track.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/specialised.h"

static nat_track *new_track(nat_context *const context, const size_t channels, const nat_kind kind)
{
    nat_track *const track = calloc(1, sizeof(*track));
    if (!track)
        return NULL;
    track->context = context;
    track->kind = kind;
    track->fit = kind == NAT_KIND_COUNTER ? &context->counter_fit : &context->fit;
    track->hermite = kind == NAT_KIND_COUNTER ? &context->counter_hermite : &context->hermite;
    track->knots = nat_knots_empty(channels, track->fit->orders);
    if (context->options.aggregate_count)
        track->sums.channels = calloc(channels, sizeof(nat_channel_sums));
    if (nat_carry_init(&track->carry, track->fit, channels) &&
        (track->sums.channels || !context->options.aggregate_count))
        return track;
    nat_track_free(track);
    return NULL;
}

nat_track *nat_track_new_shared(nat_context *const context)
{
    nat_track *const track = new_track(context, context->fit.channels, NAT_KIND_PLAIN);
    if (track)
        track->is_shared = true;
    return track;
}

nat_track *nat_track_new_solo(nat_context *const context, const size_t channel)
{
    nat_track *const track = new_track(context, 1, context->channels[channel].kind);
    if (track)
        track->first_channel = channel;
    return track;
}

void nat_track_free(nat_track *const track)
{
    if (!track)
        return;
    nat_knots_free(&track->knots);
    free(track->links);
    free(track->repeated);
    nat_carry_free(&track->carry);
    free(track->antialias.moments);
    free(track->sums.channels);
    free(track);
}

void nat_track_restart(nat_track *const track, const int64_t time, const bool starts_series)
{
    if (track->overridden) {
        nat_knots_free(&track->knots);
        track->knots = nat_knots_empty(track->context->fit.channels, track->fit->orders);
    }
    *track = (nat_track){.context = track->context,
                         .kind = track->kind,
                         .fit = track->fit,
                         .hermite = track->hermite,
                         .first_channel = track->first_channel,
                         .is_shared = track->is_shared,
                         .solos = track->solos,
                         .knots = track->knots,
                         .links = track->links,
                         .repeated = track->repeated,
                         .reading = NAN,
                         .carry = track->carry,
                         .starts_series = starts_series,
                         .lookahead = track->context->lookahead,
                         .known = INT64_MIN,
                         .antialias = {.moments = track->antialias.moments},
                         .sums = {.channels = track->sums.channels, .at = time}};
    if (track->sums.channels)
        nat_sums_clear(&track->sums, track->knots.channels);
    track->knots.count = 0;
}

static bool reserve(nat_track *const track, const size_t capacity)
{
    const size_t channels = track->is_shared ? track->fit->channels : 1;
    if (track->context->antialias && !nat_antialias_reserve(&track->antialias, channels))
        return false;
    if (track->links && capacity <= track->knots.capacity)
        return true;
    if (track->kind == NAT_KIND_HELD) {
        int64_t *const repeated = realloc(track->repeated, capacity * sizeof(int64_t));
        if (!repeated)
            return false;
        track->repeated = repeated;
    }
    uint8_t *const links = realloc(track->links, capacity);
    if (links)
        track->links = links;
    return links && nat_knots_reserve(&track->knots, capacity);
}

nat_track *nat_track_split(const nat_track *const shared, const size_t channel)
{
    const nat_knots *const from = &shared->knots;
    nat_track *const solo = nat_track_new_solo(shared->context, channel);
    if (!solo || !reserve(solo, from->count + 1)) {
        nat_track_free(solo);
        return NULL;
    }
    const nat_track own = *solo;
    *solo = *shared;
    solo->first_channel = channel;
    solo->is_shared = false;
    solo->intervals = solo->interval_nanoseconds = 0;
    solo->knots = own.knots;
    solo->links = own.links;
    solo->carry = own.carry;
    solo->antialias.moments = own.antialias.moments;
    solo->sums.channels = own.sums.channels;
    if (solo->sums.channels)
        *solo->sums.channels = shared->sums.channels[channel];

    solo->knots.count = from->count;
    for (size_t knot = 0; knot < from->count; knot++) {
        solo->knots.times[knot] = from->times[knot];
        solo->links[knot] = shared->links[knot];
        for (int order = 0; order < from->orders; order++)
            *nat_knot(&solo->knots, order, knot) = nat_knot(from, order, knot)[channel];
    }
    nat_carry_copy_channel(&solo->carry, &shared->carry, channel);
    nat_antialias_copy_channel(&solo->antialias, &shared->antialias, channel);
    return solo;
}

/* Its planes then have more room than they need, until they next grow. */
void nat_track_override(nat_track *const shared)
{
    shared->overridden = true;
    shared->knots.channels = shared->knots.stride = 1;
}

static size_t less(const size_t index, const size_t amount)
{
    return index - NAT_MIN(index, amount);
}

/* Drops the knots that have been read, but for the history that gaps and fits are judged by. */
static void drop_read_knots(nat_track *const track)
{
    nat_knots *const knots = &track->knots;
    const size_t in_use = NAT_MIN(less(track->cursor, 1),
                                  less(track->joint, NAT_MAX(track->fit->history, NAT_NEIGHBOURS)));
    const size_t dropped = NAT_MIN(in_use, less(track->judged, NAT_GAPS_HISTORY));
    if (!dropped)
        return;
    assert(dropped <= in_use && in_use <= knots->count);
    memmove(knots->times, knots->times + dropped, (in_use - dropped) * sizeof(int64_t));
    nat_knots_copy(knots, in_use - dropped, knots, in_use, knots->count - in_use);
    knots->count -= dropped;
    memmove(track->links, track->links + dropped, knots->count);
    if (track->repeated)
        memmove(track->repeated, track->repeated + dropped, knots->count * sizeof(int64_t));
    track->joint -= dropped;
    track->judged -= dropped;
    track->cursor -= dropped;
    track->uneven = less(track->uneven, dropped);
    track->scanned = less(track->scanned, dropped);
}

/* Returns false if memory runs out. */
static bool make_room(nat_track *const track, const size_t count)
{
    nat_knots *const knots = &track->knots;
    /* Knots are moved down when few are left to move, which is just after a pull. */
    if (track->cursor > 2 * NAT_GAPS_HISTORY + 3 * (knots->count - track->cursor))
        drop_read_knots(track);
    assert(track->cursor <= knots->count && track->joint <= knots->count);
    const size_t needed = knots->count + count;
    if (needed > knots->capacity &&
        !nat_check_memory(track->context, reserve(track, 2 * needed + 8)))
        return false;
    memset(track->links + knots->count, NAT_LINK_PIECE, count);
    return true;
}

static void settle_if_due(nat_track *const track)
{
    while (track->knots.count >= nat_track_due(track))
        nat_track_settle_window(track);
}

size_t nat_track_push_complete(nat_track *const track, const nat_rows *const rows)
{
    /* Stopping where a window falls due lets it be fitted while its knots are in the cache. */
    const nat_rows part =
        nat_rows_slice(rows, 0, NAT_MIN(rows->count, nat_track_due(track) - track->knots.count));
    if (track->overridden || !make_room(track, part.count))
        return 0;
    if (!nat_fit_append(&track->context->fit, &track->knots, &part)) {
        track->knots.count -= part.count;
        return 0;
    }
    settle_if_due(track);
    return part.count;
}

/* Each row is written, and then kept or not, since a branch could not be predicted. */
NAT_SPECIALISED size_t append_column(int64_t *const times, double *const to, const size_t stride,
                                     const nat_rows from, const bool *const keep)
{
    size_t count = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < from.count; i++) {
        times[count] = nat_row_time(&from, i);
        to[count * stride] = *nat_row_values(&from, i);
        count += keep[i];
    }
    return count;
}

static void append_some(nat_track *const track, const nat_rows *const rows, const bool *const keep)
{
    const nat_fit *const fit = &track->context->fit;
    nat_knots *const knots = &track->knots;
    size_t kept = 0;
    nat_rows column = *rows;
    for (int order = 0; order < fit->given_orders; order++) {
        for (size_t c = 0; c < knots->channels; c++) {
            column.values = rows->values + order * fit->channels + track->first_channel + c;
            int64_t *const times = knots->times + knots->count;
            double *const to = nat_knot(knots, order, knots->count) + c;
            kept = knots->stride == 1 ? append_column(times, to, 1, column, keep)
                                      : append_column(times, to, knots->stride, column, keep);
        }
    }
    knots->count += kept;
}

bool nat_track_push_some(nat_track *const track, const nat_rows *const rows, const bool *const keep)
{
    if (!make_room(track, rows->count))
        return false;
    if (track->is_shared && !track->overridden && !memchr(keep, false, rows->count))
        nat_fit_append(&track->context->fit, &track->knots, rows);
    else
        append_some(track, rows, keep);
    settle_if_due(track);
    return true;
}

bool nat_track_push_value(nat_track *const track, const int64_t time, const double value)
{
    if (!make_room(track, 1))
        return false;
    nat_knots *const knots = &track->knots;
    if (track->repeated)
        track->repeated[knots->count] = time;
    knots->times[knots->count] = time;
    *nat_knot(knots, 0, knots->count++) = value;
    settle_if_due(track);
    return true;
}
