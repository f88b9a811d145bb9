/* SPDX-License-Identifier: MIT */
/* The quick look of method=auto, in vectors; timed_c.c has the same rules in plain form. */
#include "kernels/timed_vector.h"

#include <math.h>

typedef struct ranges {
    f64v low, high;
} ranges;

static inline ranges joined(const ranges a, const ranges b)
{
    return (ranges){f64v_min(a.low, b.low), f64v_max(a.high, b.high)};
}

static inline ranges between(const f64v a, const f64v b)
{
    return (ranges){f64v_min(a, b), f64v_max(a, b)};
}

/* The two rows from `values` on. A column has a block in each lane. */
NAT_SPECIALISED pairs two_rows(const double *const values, const size_t stride)
{
    if (stride > 1)
        return ends_at(values, 0, stride);
    const double *at[WIDTH];
    for (size_t lane = 0; lane < WIDTH; lane++)
        at[lane] = values + lane * NAT_SCREEN_BLOCK;
    return pairs_load(at);
}

static inline void store_ranges(const nat_block_ranges to, const size_t at, const ranges r)
{
    f64v_store(to.lows + at, r.low);
    f64v_store(to.highs + at, r.high);
}

NAT_SPECIALISED void measure(const nat_survey to, const size_t at, const double *const values,
                             const size_t stride)
{
    pairs y = two_rows(values, stride);
    ranges samples = between(y.first, y.second), steps = between((f64v){0}, y.second - y.first);
    for (size_t i = 2; i < NAT_SCREEN_BLOCK; i += 2) {
        const f64v before = y.second;
        y = two_rows(values + i * stride, stride);
        samples = joined(samples, between(y.first, y.second));
        steps = joined(steps, between(y.first - before, y.second - y.first));
    }
    store_ranges(to.samples, at, samples);
    store_ranges(to.steps, at, steps);
}

void nat_vector_block_ranges(const nat_survey *const to, const double *const values,
                             const size_t stride, const size_t blocks)
{
    if (narrower_kernels(stride)) {
        narrower_kernels(stride)->block_ranges(to, values, stride, blocks);
    } else if (stride > 1) {
        for (size_t row = 0; row < blocks * stride; row += stride)
            for (size_t c = 0; c < stride; c += WIDTH)
                measure(*to, row + c, values + row * NAT_SCREEN_BLOCK + c, stride);
    } else if (blocks >= WIDTH) {
        for (size_t next = 0; next < blocks; next += WIDTH) {
            const size_t i = NAT_MIN(next, blocks - WIDTH);
            measure(*to, i, values + i * NAT_SCREEN_BLOCK, 1);
        }
    } else {
        nat_timed_kernels_c.block_ranges(to, values, stride, blocks);
    }
}

static inline ranges ranges_at(const nat_block_ranges from, const size_t at)
{
    return (ranges){f64v_load(from.lows + at), f64v_load(from.highs + at)};
}

void nat_vector_safe_ranges(const nat_block_ranges to, const nat_survey *const from,
                            const size_t stride, const size_t blocks, const double stray,
                            const double wild)
{
    const nat_survey b = *from;
    const size_t last = (size_t)2 * NAT_SCREEN_REACH;
    for (size_t at = 0; at < blocks * stride; at += WIDTH) {
        ranges near = ranges_at(b.samples, at + stride), steps = ranges_at(b.steps, at + stride);
        ranges trimmed = {f64v_splat(INFINITY), f64v_splat(-INFINITY)};
        for (size_t i = 2; i < last; i++) {
            const ranges r = ranges_at(b.samples, at + i * stride);
            steps = joined(steps, ranges_at(b.steps, at + i * stride));
            trimmed =
                joined(trimmed, (ranges){f64v_max(near.low, r.low), f64v_min(near.high, r.high)});
            near = joined(near, r);
        }
        const ranges all = joined(
            near, joined(ranges_at(b.samples, at), ranges_at(b.samples, at + last * stride)));
        const i64v is_tame = (steps.low < 0) & (steps.high > 0) &
                             (all.high - all.low < wild * (trimmed.high - trimmed.low));
        const f64v room = stray * (near.high - near.low);
        f64v_store(to.lows + at,
                   zero_unless(is_tame & ((near.low > room) | (near.low < 0)), near.low - room));
        f64v_store(to.highs + at, zero_unless(is_tame, near.high + room));
    }
}

/* A bit for each of the first lanes, at most `count`. */
static inline unsigned lanes_up_to(const size_t count)
{
    return (1u << NAT_MIN(count, WIDTH)) - 1;
}

/* Of the lanes whose piece is level, those where it lies among four equal samples. */
static inline unsigned among_equals(const double *const y, const size_t stride)
{
    const f64v level = f64v_load(y);
    const unsigned before = f64v_equal(f64v_load(y - stride), level);
    const unsigned after = f64v_equal(f64v_load(y + 2 * stride), level);
    return (before & (after | f64v_equal(f64v_load(y - 2 * stride), level))) |
           (after & f64v_equal(f64v_load(y + 3 * stride), level));
}

static inline unsigned may_turn(const f64v rise, const f64v leave, const f64v enter)
{
    const ranges box = between((f64v){0}, 3 * rise), slopes = between(leave, enter);
    return f64v_below(slopes.low, box.low) | f64v_below(box.high, slopes.high);
}

/* Which of these lanes are in doubt, for the pieces that start at `values` and `slopes`. */
static inline unsigned doubt(const double *const values, const double *const slopes,
                             const size_t stride, const f64v length, const ranges safe,
                             const f64v longest, const unsigned lanes)
{
    const pairs y = ends_at(values, 0, stride), m = ends_at(slopes, 0, stride);
    const f64v leave = length * m.first, enter = length * m.second, rise = y.second - y.first;
    /* A smooth signal has no safe range but at its peaks; noise has one everywhere. */
    if (!f64v_below(safe.low, safe.high))
        return lanes & may_turn(rise, leave, enter);
    const f64v lift = f64v_splat(4.0 / 27);
    const f64v offset = f64v_fma(lift, leave - enter, y.first + y.second - (safe.low + safe.high));
    const f64v width = f64v_fma(lift, magnitude(leave) + magnitude(enter), magnitude(rise));
    const unsigned is_safe =
        f64v_below(magnitude(offset) + width, safe.high - safe.low) & f64v_below(length, longest);
    const unsigned is_level = f64v_equal(y.first, y.second);
    if (!(lanes & (is_level | ~is_safe)))
        return 0;
    return lanes & may_turn(rise, leave, enter) &
           ((is_level & among_equals(values, stride)) | ~is_safe);
}

static inline size_t *list_lanes(size_t *doubts, const size_t at, unsigned lanes)
{
    for (; __builtin_expect(lanes, 0); lanes &= lanes - 1)
        *doubts++ = at + (size_t)__builtin_ctz(lanes);
    return doubts;
}

static size_t *screen_column(const nat_screen *const s, size_t *doubts)
{
    const int64_t *const times = s->knots->times;
    const double *const y = s->knots->planes[0], *const m = s->knots->planes[1];
    const size_t first = s->first, count = s->count;
    const f64v longest = f64v_splat(s->longest);
    for (size_t i = 0; i < count; i += WIDTH) {
        const size_t at = first + i, block = i / NAT_SCREEN_BLOCK;
        const ranges safe = {f64v_splat(s->safe.lows[block]), f64v_splat(s->safe.highs[block])};
        doubts = list_lanes(doubts, at,
                            doubt(y + at, m + at, 1, intervals_from(times + at) * 1e-9, safe,
                                  longest, lanes_up_to(count - i)));
    }
    return doubts;
}

static size_t *screen_rows(const nat_screen *const s, size_t *doubts)
{
    const double *const y = s->knots->planes[0], *const m = s->knots->planes[1];
    const size_t first = s->first, count = s->count, stride = s->knots->stride;
    const size_t channels = s->knots->channels;
    double lengths[NAT_SCREEN_PIECES];
    for (size_t i = 0; i < count; i += WIDTH)
        f64v_store(lengths + i, intervals_from(s->knots->times + first + i) * 1e-9);
    const f64v longest = f64v_splat(s->longest);
    for (size_t from = 0; from < count; from += NAT_SCREEN_BLOCK) {
        for (size_t c = 0; c < channels; c += WIDTH) {
            const unsigned lanes = lanes_up_to(channels - c);
            const ranges safe = ranges_at(s->safe, from / NAT_SCREEN_BLOCK * stride + c);
            size_t at = (first + from) * stride + c;
            for (size_t i = from; i < NAT_MIN(from + NAT_SCREEN_BLOCK, count); i++, at += stride) {
                doubts = list_lanes(
                    doubts, at,
                    doubt(y + at, m + at, stride, f64v_splat(lengths[i]), safe, longest, lanes));
            }
        }
    }
    return doubts;
}

size_t nat_vector_screen(const nat_screen *const s, size_t *const doubts)
{
    if (narrower_kernels(s->knots->stride))
        return narrower_kernels(s->knots->stride)->screen(s, doubts);
    if (!is_brief(s->knots) || s->first < 2)
        return nat_timed_kernels_c.screen(s, doubts);
    return (size_t)((s->knots->stride == 1 ? screen_column : screen_rows)(s, doubts) - doubts);
}
