/* SPDX-License-Identifier: MIT */
#include "stream/grid.h"

#include <assert.h>

#include "base/gcd.h"
#include "natspline/grid.h"

nat_grid nat_grid_with_rate(const int32_t numerator, const int32_t denominator)
{
    assert(numerator > 0 && denominator > 0);
    const uint64_t period = (uint64_t)denominator * NATSPLINE_SECOND;
    const uint64_t common = nat_gcd(period, numerator);
    return (nat_grid){.period = period / common, .divisor = numerator / common};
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
void nat_grid_seek(nat_grid *const grid, const int64_t origin, const int64_t time)
{
    const uint64_t period = grid->period;
    const uint64_t phase =
        time >= origin ? nat_span(origin, time) % period : period - nat_span(time, origin) % period;
    const uint64_t passed = multiply_modulo(phase, grid->divisor, period);
    const uint64_t excess = (grid->divisor / 2 + period - passed) % period;
    grid->time = nat_later(time, excess / grid->divisor);
    grid->remainder = excess % grid->divisor;
}

void nat_grid_advance(nat_grid *const grid, const size_t count)
{
    assert(count <= NAT_MAX_PLACES && grid->remainder < grid->divisor);
    const uint64_t whole = grid->period / grid->divisor;
    const uint64_t parts = grid->remainder + count * (grid->period % grid->divisor);
    const uint64_t span =
        whole > UINT64_MAX / 2 / NAT_MAX_PLACES && count > UINT64_MAX / (whole + 1)
            ? UINT64_MAX
            : count * whole + parts / grid->divisor;
    grid->time = nat_later(grid->time, span);
    grid->remainder = parts % grid->divisor;
}

uint64_t nat_grid_last_step(const nat_grid *const grid)
{
    return grid->period / grid->divisor + (grid->remainder < grid->period % grid->divisor);
}

void nat_grid_list(const nat_timed_kernels *const kernels, const nat_grid *const grid,
                   const int64_t until, const size_t capacity, nat_places *const places)
{
    places->count = 0;
    if (until < grid->time)
        return;
    /* A slight overestimate, trimmed below. The cap keeps the offsets from wrapping round. */
    const uint64_t span = NAT_MIN(nat_span(grid->time, until), UINT64_MAX / 2);
    const double fitting = (double)span * (double)grid->divisor / (double)grid->period + 2;
    size_t count = (size_t)NAT_MIN(fitting, (double)NAT_MIN(capacity, NAT_MAX_PLACES));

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
    while (count && nat_span(grid->time, places->times[count - 1]) > span)
        count--;
    places->count = count;
}

/* The grid at its instant `index`. */
static nat_grid grid_at(const natspline_grid *const public, const int64_t index)
{
    nat_grid grid = nat_grid_with_rate(public->rate_numerator, public->rate_denominator);
    const uint64_t whole = grid.period / grid.divisor, part = grid.period % grid.divisor;
    const uint64_t steps = index < 0 ? -(uint64_t)index : (uint64_t)index;
    /* Going back, the rounding is mirrored. Both factors are below 2^31. */
    const uint64_t half = index < 0 ? grid.divisor - 1 - grid.divisor / 2 : grid.divisor / 2;
    const uint64_t parts = steps % grid.divisor * part + half;
    const uint64_t rest = steps / grid.divisor * part + parts / grid.divisor;
    const uint64_t span =
        whole && steps > (UINT64_MAX - rest) / whole ? UINT64_MAX : steps * whole + rest;
    grid.time = index < 0 ? nat_earlier(public->origin, span) : nat_later(public->origin, span);
    grid.remainder = index < 0 ? grid.divisor - 1 - parts % grid.divisor : parts % grid.divisor;
    return grid;
}

int64_t natspline_grid_instant(const natspline_grid *const grid, const int64_t index)
{
    return grid_at(grid, index).time;
}

int64_t natspline_grid_index(const natspline_grid *const grid, const int64_t time)
{
    int64_t low = INT64_MIN, high = INT64_MAX;
    while (low < high) {
        const int64_t middle = nat_later(low, nat_span(low, high) / 2);
        if (natspline_grid_instant(grid, middle) < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void natspline_grid_list(const natspline_grid *const grid, const int64_t index, const size_t count,
                         int64_t *const times, const size_t step)
{
    nat_grid at = grid_at(grid, index);
    const uint64_t whole = at.period / at.divisor, part = at.period % at.divisor;
    for (size_t i = 0; i < count; i++) {
        const bool carry = at.remainder >= at.divisor - part;
        times[i * step] = at.time;
        at.remainder += carry ? part - at.divisor : part;
        at.time = nat_later(at.time, whole + carry);
    }
}
