/* SPDX-License-Identifier: MIT */
/*
 * The cubic's tridiagonal solve, in vectors.
 *
 * Elimination is a serial chain through a division, but it forgets where it started: each row
 * keeps at most half of an error in the one before. So the rows are dealt into stretches, one to
 * a lane. A first short run over the end of each stretch gives the next stretch its start.
 * Back substitution does the same the other way. With several channels only the factors are found
 * like this, and the channels themselves fill the lanes of the two sweeps.
 *
 * Rows are taken in their symmetric form, with g = 1 / h and r the rise over a piece:
 *
 *     g[i-1] m[i-1] + 2 (g[i-1] + g[i]) m[i] + g[i] m[i+1] = 3 (g[i-1]^2 r[i-1] + g[i]^2 r[i])
 */
#include "kernels/timed_vector.h"

/* Two vectors, so that each hides the latency of the other's chain. */
#define VECTORS 2
#define LANES ((size_t)VECTORS * WIDTH)

/* Rows of the first run: as many as the look-ahead, and on usual spacing they leave 1e-18. */
#define RUN_UP 32

/* Pivots forget twice as fast. */
#define PIVOT_RUN_UP (RUN_UP / 2)

/* The most rows that are factorised together, so that the factors stay in the cache. */
#define MAX_FACTORS 512

/* Two neighbouring entries of each stretch in vector v. */
static inline pairs load_stretches(const void *const first, const size_t length, const size_t v)
{
    const double *at[WIDTH];
    for (size_t lane = 0; lane < WIDTH; lane++)
        at[lane] = (const double *)first + (WIDTH * v + lane) * length;
    return pairs_load(at);
}

static inline f64v per_second(const f64v from, const f64v to)
{
    return 1e9 / f64v_from_u64((u64v)to - (u64v)from);
}

/* What a vector of stretches knows as it comes to a row. */
typedef struct chain {
    f64v time, value; /* at the row's knot */
    f64v g, load;     /* of the piece before it; the load is g^2 r */
    f64v upper, z;    /* of the row before */
} chain;

/* Moves on to the next knot, and returns the inverse of the pivot. */
static inline f64v step_pivot(chain *const c, const f64v next_time)
{
    const f64v g = per_second(c->time, next_time), sum = c->g + g;
    const f64v inverse = 1 / f64v_fnma(c->g, c->upper, sum + sum);
    c->time = next_time;
    c->g = g;
    c->upper = g * inverse;
    return inverse;
}

static inline void step_row(chain *const c, const f64v next_time, const f64v next_value)
{
    const f64v carried = c->g * c->z, inverse = step_pivot(c, next_time);
    const f64v load = c->g * c->g * (next_value - c->value);
    c->z = f64v_fma(c->load + load, f64v_splat(3), -carried) * inverse;
    c->value = next_value;
    c->load = load;
}

/* Sets the chains at one row of the first stretch, and the same row of the others. */
static inline void start_chains(chain *const chains, const int64_t *const time,
                                const double *const value, const size_t length)
{
    for (size_t v = 0; v < VECTORS; v++) {
        const pairs t = load_stretches(time - 1, length, v);
        chains[v].time = t.second;
        chains[v].g = per_second(t.first, t.second);
        if (value) {
            const pairs y = load_stretches(value - 1, length, v);
            chains[v].value = y.second;
            chains[v].load = chains[v].g * chains[v].g * (y.second - y.first);
        }
    }
}

/* Each stretch gets what the one before it ended with, and the first gets `first`. */
static inline void hand_on(f64v *const low, f64v *const high, const double first)
{
    *high = f64v_shift_up(*low, *high);
    *low = f64v_shift_up(f64v_splat(first), *low);
}

/* Stretches are of even length, since rows are loaded two at a time. */
static size_t stretch_length(const size_t rows, const size_t run_up)
{
    const size_t length = rows / LANES / 2 * 2;
    return length < run_up ? 0 : length;
}

/* z[i] = left r[i-1] + right r[i] - lower z[i-1]. Stretches take turns, row by row. */
typedef struct factors {
    _Alignas(f64v) double left[MAX_FACTORS + WIDTH], right[MAX_FACTORS + WIDTH],
        lower[MAX_FACTORS + WIDTH], upper[MAX_FACTORS + WIDTH];
} factors;

/* For the rows whose pieces have these inverse lengths, given the inverses of their pivots. */
static inline void store_factors(factors *const f, const size_t at, const f64v before,
                                 const f64v after, const f64v inverse)
{
    const f64v lower = before * inverse, upper = after * inverse;
    f64v_store(f->left + at, 3 * before * lower);
    f64v_store(f->right + at, 3 * after * upper);
    f64v_store(f->lower + at, lower);
    f64v_store(f->upper + at, upper);
}

/*
 * For too few rows to deal into stretches. With each row divided by its diagonal, the pivots are
 * the ratios of the leading minors, q[i] = q[i-1] - lower[i] upper[i-1] q[i-2], and that chain has
 * no division. A minor is at least half the one before, so none underflows.
 */
static void factorise_by_minors(const int64_t *const times, const double upper_before,
                                factors *const f, const size_t rows)
{
    double *const minors = f->left;
    f64v g = f64v_splat(1e9 / (double)nat_span(times[-1], times[0]));
    f64v upper = f64v_splat(upper_before);
    for (size_t i = 0; i < rows; i += WIDTH) {
        const f64v after = per_second(f64v_load(times + i), f64v_load(times + i + 1));
        const f64v before = f64v_shift_up(g, after), scale = 0.5 / (before + after);
        f64v_store(minors + i, before * scale * f64v_shift_up(upper, after * scale));
        f64v_store(f->lower + i, before);
        f64v_store(f->upper + i, after);
        f64v_store(f->right + i, scale);
        g = after;
        upper = after * scale;
    }
    double older = 1, newer = 1;
    for (size_t i = 0; i < rows; i++) {
        minors[i] = newer - minors[i] * older;
        older = newer;
        newer = minors[i];
    }
    f64v previous = f64v_splat(1);
    for (size_t i = 0; i < rows; i += WIDTH) {
        const f64v q = f64v_load(minors + i);
        store_factors(f, i, f64v_load(f->lower + i), f64v_load(f->upper + i),
                      f64v_load(f->right + i) * f64v_shift_up(previous, q) / q);
        previous = q;
    }
}

/* One channel: the stretches cover rows 1 ... LANES * length, and their results stay in lanes. */
typedef struct lane_row {
    double upper[LANES], z[LANES];
} lane_row;

static size_t column_stretch(const nat_cubic_system *const s)
{
    return stretch_length(NAT_MIN(s->first_wanted, s->count - 2), RUN_UP);
}

NAT_SPECIALISED void eliminate_rows(chain *const chains, const nat_cubic_system *const s,
                                    const size_t length, const size_t first)
{
    const int64_t *const times = s->times;
    const double *const values = s->values;
    lane_row *const rows = (lane_row *)s->scratch;
    start_chains(chains, times + 1 + first, values + 1 + first, length);
    for (size_t i = first; i < length; i += 2) {
        for (size_t v = 0; v < VECTORS; v++) {
            const pairs t = load_stretches(times + i + 2, length, v);
            const pairs y = load_stretches(values + i + 2, length, v);
            step_row(&chains[v], t.first, y.first);
            f64v_store(rows[i].upper + WIDTH * v, chains[v].upper);
            f64v_store(rows[i].z + WIDTH * v, chains[v].z);
            step_row(&chains[v], t.second, y.second);
            f64v_store(rows[i + 1].upper + WIDTH * v, chains[v].upper);
            f64v_store(rows[i + 1].z + WIDTH * v, chains[v].z);
        }
    }
}

/* The rows after `last`, one by one. The chain bounds the loop, so each link spans two. */
static void eliminate_rest(const nat_cubic_system *const s, size_t last)
{
    factors f;
    for (size_t rows; (rows = NAT_MIN(s->count - 2 - last, MAX_FACTORS)); last += rows) {
        const double *const y = s->values + last + 1;
        double *const z = s->slopes + last + 1, *const own = f.left, carried = z[-1];
        factorise_by_minors(s->times + last + 1, s->upper[last], &f, rows);
        memcpy(s->upper + last + 1, f.upper, rows * sizeof(double));
        for (size_t i = 0; i < rows; i += WIDTH) {
            const f64v here = f64v_load(y + i);
            f64v_store(own + i, f64v_fma(f64v_load(f.left + i), here - f64v_load(y + i - 1),
                                         f64v_load(f.right + i) * (f64v_load(y + i + 1) - here)));
        }
        size_t i = 0;
        for (; i + 1 < rows; i += 2) {
            const double near = f.lower[i], far = f.lower[i + 1];
            z[i] = own[i] - near * carried;
            z[i + 1] = carried = __builtin_fma(near * far, carried, own[i + 1] - far * own[i]);
        }
        if (i < rows)
            z[i] = own[i] - f.lower[i] * carried;
    }
}

static void eliminate_column(const nat_cubic_system *const s)
{
    const size_t length = column_stretch(s), last = LANES * length;
    if (length) {
        chain chains[VECTORS] = {0};
        eliminate_rows(chains, s, length, length - RUN_UP);
        hand_on(&chains[0].upper, &chains[1].upper, s->upper[0]);
        hand_on(&chains[0].z, &chains[1].z, s->slopes[0]);
        eliminate_rows(chains, s, length, 0);
        s->upper[last] = chains[1].upper[WIDTH - 1];
        s->slopes[last] = chains[1].z[WIDTH - 1];
    }
    eliminate_rest(s, last);
}

static void substitute_rest(const nat_cubic_system *const s, const size_t first)
{
    double *const z = s->slopes, next = z[s->count - 1];
    size_t i = s->count - 1;
    for (; i >= first + 2; i -= 2) {
        const double near = s->upper[i - 1], far = s->upper[i - 2], between = z[i - 1];
        z[i - 1] = between - near * next;
        z[i - 2] = next = __builtin_fma(near * far, next, z[i - 2] - far * between);
    }
    if (i > first)
        z[first] -= s->upper[first] * next;
}

static inline f64v substitute_row(const lane_row *const row, const size_t v, const f64v next)
{
    return f64v_fnma(f64v_load(row->upper + WIDTH * v), next, f64v_load(row->z + WIDTH * v));
}

static void substitute_column(const nat_cubic_system *const s)
{
    const size_t length = column_stretch(s);
    substitute_rest(s, LANES * length);
    if (!length)
        return;

    const lane_row *const rows = (const lane_row *)s->scratch;
    double *const slopes = s->slopes;
    f64v m[VECTORS] = {0};
    for (size_t i = RUN_UP; i--;)
        for (size_t v = 0; v < VECTORS; v++)
            m[v] = substitute_row(&rows[i], v, m[v]);
    m[0] = f64v_shift_down(m[0], m[1]);
    m[1] = f64v_shift_down(m[1], f64v_splat(slopes[LANES * length + 1]));

    for (size_t i = length; i; i -= 2) {
        for (size_t v = 0; v < VECTORS; v++) {
            const f64v second = substitute_row(&rows[i - 1], v, m[v]);
            m[v] = substitute_row(&rows[i - 2], v, second);
            pairs_store(slopes + i - 1 + WIDTH * v * length, length, (pairs){m[v], second});
        }
    }
    slopes[0] -= s->upper[0] * slopes[1];
}

static inline void factorise_row(chain *const c, const f64v next_time, factors *const f,
                                 const size_t at)
{
    const f64v before = c->g, inverse = step_pivot(c, next_time);
    store_factors(f, at, before, c->g, inverse);
}

NAT_SPECIALISED void factorise_rows(chain *const chains, const int64_t *const times,
                                    factors *const f, const size_t length, const size_t first)
{
    start_chains(chains, times + first, NULL, length);
    for (size_t i = first; i < length; i += 2) {
        for (size_t v = 0; v < VECTORS; v++) {
            const pairs t = load_stretches(times + i + 1, length, v);
            factorise_row(&chains[v], t.first, f, i * LANES + WIDTH * v);
            factorise_row(&chains[v], t.second, f, (i + 1) * LANES + WIDTH * v);
        }
    }
}

static void factorise_stretches(const int64_t *const times, const double upper_before,
                                factors *const f, const size_t length)
{
    chain chains[VECTORS] = {0};
    factorise_rows(chains, times, f, length, length - PIVOT_RUN_UP);
    hand_on(&chains[0].upper, &chains[1].upper, upper_before);
    factorise_rows(chains, times, f, length, 0);
}

/* What a vector of channels knows as it comes to a row. */
typedef struct sweeper {
    f64v value, rise, z;
} sweeper;

/* Moves on to the next knot, and returns the row's z but for the share of the z before. */
static inline f64v step_sweeper(sweeper *const s, const double *const next_value,
                                const factors *const f, const size_t at)
{
    const f64v next = f64v_load(next_value), before = s->rise;
    s->rise = next - s->value;
    s->value = next;
    return f64v_fma(f64v_splat(f->left[at]), before, f->right[at] * s->rise);
}

/* For one or two vectors of channels. The chain bounds the loop, so each link spans two rows. */
NAT_SPECIALISED void sweep_channels(const factors *const f, size_t at, const size_t step,
                                    const double *y, double *z, double *upper, size_t rows,
                                    const size_t stride, const size_t vectors)
{
    sweeper s[2];
    for (size_t v = 0; v < vectors; v++) {
        const f64v value = f64v_load(y + WIDTH * v);
        s[v] = (sweeper){value, value - f64v_load(y - stride + WIDTH * v),
                         f64v_load(z - stride + WIDTH * v)};
    }
    for (; rows >= 2; rows -= 2, at += 2 * step, upper += 2, y += 2 * stride, z += 2 * stride) {
        const f64v near = f64v_splat(f->lower[at]), far = f64v_splat(f->lower[at + step]);
        upper[0] = f->upper[at];
        upper[1] = f->upper[at + step];
        for (size_t v = 0; v < vectors; v++) {
            const f64v first = step_sweeper(&s[v], y + stride + WIDTH * v, f, at);
            const f64v second = step_sweeper(&s[v], y + 2 * stride + WIDTH * v, f, at + step);
            f64v_store(z + WIDTH * v, f64v_fnma(near, s[v].z, first));
            s[v].z = f64v_fma(near * far, s[v].z, f64v_fnma(far, first, second));
            f64v_store(z + stride + WIDTH * v, s[v].z);
        }
    }
    for (size_t v = 0; rows && v < vectors; v++) {
        const f64v own = step_sweeper(&s[v], y + stride + WIDTH * v, f, at);
        f64v_store(z + WIDTH * v, f64v_fnma(f64v_splat(f->lower[at]), s[v].z, own));
        *upper = f->upper[at];
    }
}

static void sweep(const nat_cubic_system *const s, const factors *const f, const size_t lane,
                  const size_t lanes, const size_t first, const size_t rows)
{
    const size_t stride = s->stride;
    const double *const y = s->values + first * stride;
    double *const z = s->slopes + first * stride;
    size_t c = 0;
    for (; c + LANES <= stride; c += LANES)
        sweep_channels(f, lane, lanes, y + c, z + c, s->upper + first, rows, stride, 2);
    if (c < stride)
        sweep_channels(f, lane, lanes, y + c, z + c, s->upper + first, rows, stride, 1);
}

void nat_vector_eliminate(const nat_cubic_system *const s)
{
    if (s->stride == 1) {
        eliminate_column(s);
        return;
    }
    if (narrower_kernels(s->stride)) {
        narrower_kernels(s->stride)->eliminate(s);
        return;
    }
    factors f;
    for (size_t row = 1; row + 1 < s->count;) {
        const size_t left = s->count - 1 - row, stretch = stretch_length(left, PIVOT_RUN_UP);
        const size_t lanes = stretch ? LANES : 1;
        const size_t length = NAT_MIN(stretch ? stretch : left, MAX_FACTORS / lanes);
        (lanes > 1 ? factorise_stretches : factorise_by_minors)(s->times + row, s->upper[row - 1],
                                                                &f, length);
        for (size_t lane = 0; lane < lanes; lane++, row += length)
            sweep(s, &f, lane, lanes, row, length);
    }
}

NAT_SPECIALISED void substitute_channels(double *const slopes, const double *const upper,
                                         const size_t count, const size_t stride,
                                         const size_t vectors)
{
    f64v x[2];
    for (size_t v = 0; v < vectors; v++)
        x[v] = f64v_load(slopes + (count - 1) * stride + WIDTH * v);
    /* Two rows to a link of the chain, which is what bounds this loop. */
    size_t i = count - 1;
    for (; i >= 2; i -= 2) {
        const f64v near = f64v_splat(upper[i - 1]), far = f64v_splat(upper[i - 2]);
        for (size_t v = 0; v < vectors; v++) {
            double *const z = slopes + (i - 2) * stride + WIDTH * v;
            const f64v between = f64v_load(z + stride);
            f64v_store(z + stride, f64v_fnma(near, x[v], between));
            x[v] = f64v_fma(near * far, x[v], f64v_fnma(far, between, f64v_load(z)));
            f64v_store(z, x[v]);
        }
    }
    for (size_t v = 0; i && v < vectors; v++)
        f64v_store(slopes + WIDTH * v,
                   f64v_fnma(f64v_splat(upper[0]), x[v], f64v_load(slopes + WIDTH * v)));
}

void nat_vector_substitute(const nat_cubic_system *const s)
{
    if (s->stride == 1) {
        substitute_column(s);
        return;
    }
    if (narrower_kernels(s->stride)) {
        narrower_kernels(s->stride)->substitute(s);
        return;
    }
    size_t c = 0;
    for (; c + LANES <= s->stride; c += LANES)
        substitute_channels(s->slopes + c, s->upper, s->count, s->stride, 2);
    if (c < s->stride)
        substitute_channels(s->slopes + c, s->upper, s->count, s->stride, 1);
}
