/* SPDX-License-Identifier: MIT */
#include "stream/instants.h"

#include <string.h>

#include "stream/grid.h"

/* Time must move on, whatever the caller's calendar says. */
static natspline_period period_around(const nat_context *const context, const int64_t time)
{
    const natspline_period period = context->options.calendar(context->options.calendar_data, time);
    return (natspline_period){NAT_MIN(period.start, time), NAT_MAX(period.end, nat_later(time, 1))};
}

static int64_t following(nat_grid grid)
{
    nat_grid_advance(&grid, 1);
    return grid.time;
}

static void seek_period(nat_instants *const instants, const int64_t time)
{
    nat_grid *const grid = &instants->grid;
    if (instants->context->options.calendar) {
        grid->time = period_around(instants->context, time).start;
        return;
    }
    nat_grid_seek(grid, instants->origin, nat_earlier(time, grid->period / grid->divisor + 1));
    while (following(*grid) <= NAT_MIN(time, INT64_MAX - 1))
        nat_grid_advance(grid, 1);
}

nat_instants nat_instants_from(nat_context *const context, const int64_t origin, const int64_t time)
{
    nat_instants instants = {context, origin, context->grid, time};
    instants.grid.time = time;
    if (context->options.given_instants)
        return instants;
    if (context->options.aggregate_count)
        seek_period(&instants, time);
    else
        nat_instants_seek(&instants, time);
    return instants;
}

bool nat_instants_refresh(nat_instants *const instants)
{
    nat_context *const context = instants->context;
    /* It may have learnt better since. */
    if (context->options.calendar)
        nat_instants_seek(instants, instants->sought);
    if (!context->options.given_instants)
        return true;
    nat_queue *const given = &context->given;
    nat_queue_drop(given, nat_count_until(given->times, given->count, instants->grid.time - 1));
    instants->grid.time =
        given->count ? given->times[0] : NAT_MAX(instants->grid.time, context->given_from);
    return given->count;
}

void nat_instants_seek(nat_instants *const instants, const int64_t time)
{
    if (nat_has_grid(instants->context)) {
        nat_grid_seek(&instants->grid, instants->origin, time);
    } else if (instants->context->options.calendar) {
        const natspline_period period = period_around(instants->context, time);
        instants->grid.time = period.start == time ? time : period.end;
        instants->sought = time;
    } else {
        instants->grid.time = time;
        nat_instants_refresh(instants);
    }
}

void nat_instants_list(const nat_instants *const instants, const int64_t until, size_t capacity,
                       nat_places *const places)
{
    const nat_context *const context = instants->context;
    capacity = NAT_MIN(capacity, NAT_MAX_PLACES);
    if (nat_has_grid(context)) {
        nat_grid_list(context->hermite.kernels->timed, &instants->grid, until, capacity, places);
    } else if (context->options.calendar) {
        places->count = 0;
        for (int64_t time = instants->grid.time; time <= until && places->count < capacity;
             time = period_around(context, time).end)
            places->times[places->count++] = time;
    } else {
        const nat_queue *const given = &context->given;
        places->count = nat_count_until(given->times, NAT_MIN(given->count, capacity), until);
        if (places->count)
            memcpy(places->times, given->times, places->count * sizeof(int64_t));
    }
}

void nat_instants_pass(nat_instants *const instants, const nat_places *const places)
{
    if (nat_has_grid(instants->context))
        nat_grid_advance(&instants->grid, places->count);
    else
        nat_instants_seek(instants, places->times[places->count - 1] + 1);
}

bool nat_instants_period(nat_instants *const instants, natspline_period *const period)
{
    nat_context *const context = instants->context;
    const int64_t time = instants->grid.time;
    if (!context->options.given_instants) {
        *period =
            (natspline_period){time, context->options.calendar ? period_around(context, time).end
                                                               : following(instants->grid)};
        return true;
    }
    nat_queue *const given = &context->given;
    while (given->count > 1 && given->times[1] <= time)
        nat_queue_drop(given, 1);
    *period = (natspline_period){given->count ? given->times[0] : INT64_MAX,
                                 given->count > 1 ? given->times[1] : INT64_MAX};
    return given->count > 1;
}

void nat_instants_pass_period(nat_instants *const instants, const natspline_period *const period)
{
    if (nat_has_grid(instants->context))
        nat_grid_advance(&instants->grid, 1);
    else
        instants->grid.time = period->end;
}

natspline_status nat_instants_give(nat_context *const context, const int64_t *const times,
                                   const size_t count, natspline_notice *const error)
{
    if (!context->options.given_instants)
        return NAT_BAD_OPTION(error, "this stream was not made for given instants");
    for (size_t i = 0; i < count; i++) {
        if (times[i] < context->given_from || times[i] == INT64_MAX)
            return NAT_FAIL(error, NATSPLINE_ERROR_SAMPLE,
                            NAT_FACTS("instant-order", .time = times[i]),
                            "the instant {.time} is out of order: instants must rise");
        if (!nat_queue_insert(&context->given, context->given.count, times[i]))
            return NAT_NO_MEMORY(error);
        context->given_from = times[i] + 1;
    }
    return NATSPLINE_OK;
}
