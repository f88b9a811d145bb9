/* SPDX-License-Identifier: MIT */
#include "stream/grid.h"

#include "gcd.h"

ns_grid ns_grid_with_rate(const int32_t numerator, const int32_t denominator)
{
    const uint64_t period = (uint64_t)denominator * NATSPLINE_SECOND;
    const uint64_t common = ns_gcd(period, numerator);
    return (ns_grid){.period = period / common, .divisor = numerator / common};
}

/* By doubling, since the product can pass 64 bits; the modulus is below 2^62. */
static uint64_t multiply_modulo(uint64_t a, uint64_t b, const uint64_t modulus)
{
    uint64_t product = 0;
    for (; b; b /= 2, a = 2 * a % modulus)
        if (b % 2)
            product = (product + a) % modulus;
    return product;
}

/* Instant k is origin + floor((k period + divisor / 2) / divisor). */
void ns_grid_seek(ns_grid *const grid, const int64_t origin, const int64_t time)
{
    const uint64_t period = grid->period;
    const uint64_t phase =
        time >= origin ? ns_span(origin, time) % period : period - ns_span(time, origin) % period;
    const uint64_t passed = multiply_modulo(phase, grid->divisor, period);
    const uint64_t excess = (grid->divisor / 2 + period - passed) % period;
    grid->time = ns_later(time, excess / grid->divisor);
    grid->remainder = excess % grid->divisor;
}

void ns_grid_advance(ns_grid *const grid, const size_t count)
{
    const uint64_t whole = grid->period / grid->divisor;
    const uint64_t parts = grid->remainder + count * (grid->period % grid->divisor);
    const uint64_t span = whole > UINT64_MAX / 2 / NS_MAX_PLACES && count > UINT64_MAX / (whole + 1)
                              ? UINT64_MAX
                              : count * whole + parts / grid->divisor;
    grid->time = ns_later(grid->time, span);
    grid->remainder = parts % grid->divisor;
}

uint64_t ns_grid_last_step(const ns_grid *const grid)
{
    return grid->period / grid->divisor + (grid->remainder < grid->period % grid->divisor);
}

void ns_grid_list(const ns_timed_kernels *const kernels, const ns_grid *const grid,
                  const int64_t until, const size_t capacity, ns_places *const places)
{
    places->count = 0;
    if (until < grid->time)
        return;
    /* A slight overestimate, trimmed below. The cap keeps the offsets from wrapping round. */
    const uint64_t span = NS_MIN(ns_span(grid->time, until), UINT64_MAX / 2);
    const double fitting = (double)span * (double)grid->divisor / (double)grid->period + 2;
    size_t count = (size_t)NS_MIN(fitting, (double)NS_MIN(capacity, NS_MAX_PLACES));

    const uint64_t divisor = grid->divisor, whole = grid->period / divisor;
    const uint64_t part = grid->period % divisor;
    uint64_t time = (uint64_t)grid->time, remainder = grid->remainder;
    if (!part) {
        kernels->count_up(places->times, count, time, whole);
    } else {
        for (size_t i = 0; i < count; i++) {
            places->times[i] = (int64_t)time;
            const bool carry = remainder >= divisor - part;
            remainder += carry ? part - divisor : part;
            time += whole + carry;
        }
    }
    while (count && ns_span(grid->time, places->times[count - 1]) > span)
        count--;
    places->count = count;
}
