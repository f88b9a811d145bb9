/* SPDX-License-Identifier: MIT */
/*
 * The cubic's tridiagonal solve, in vectors.
 *
 * Scaled to a unit diagonal, row i is a[i] m[i-1] + m[i] + b[i] m[i+1] = ..., and its pivot is
 * D[i] / D[i-1], where D[i] = D[i-1] - a[i] b[i-1] D[i-2] are the leading minors. That recurrence
 * has no division in its chain. It and the two sweeps are linear, so four steps can be composed
 * into one, and each lane then strides over every fourth knot by itself. Several channels fill
 * the lanes as they are.
 */
#include "kernels/timed_vector.h"

/* Rows at a time: their factors stay in the first-level cache, and D cannot underflow. */
#define BLOCK 128

/* Each array starts with the four entries before the block, which the composed steps read. */
#define LEAD 4

typedef struct factors {
    _Alignas(32) double lower[LEAD + BLOCK]; /* a, then a / pivot */
    double upper[LEAD + BLOCK];              /* b */
    double coupling[LEAD + BLOCK];           /* a[i] b[i-1] */
    double left[LEAD + BLOCK];               /* what multiplies the rise before the knot */
    double right[LEAD + BLOCK];              /* and the rise after it */
} factors;

static void scale_rows(factors *const f, const int64_t *const times, const size_t rows)
{
    for (size_t i = 0; i < rows; i += 4) {
        const f64x4 before = intervals_from(times + i - 1), after = intervals_from(times + i);
        const f64x4 scale = 0.5 / ((before + after) * (before * after));
        const f64x4 left = after * after * scale, right = before * before * scale;
        f64x4_store(f->lower + LEAD + i, left * before);
        f64x4_store(f->upper + LEAD + i, right * after);
        f64x4_store(f->left + LEAD + i, left);
        f64x4_store(f->right + LEAD + i, right);
    }
    for (size_t i = LEAD; i < LEAD + rows; i += 4)
        f64x4_store(f->coupling + i, f64x4_load(f->lower + i) * f64x4_load(f->upper + i - 1));
}

/* Divides the rows by their pivots. `upper` has the finished row before them at index -1. */
static void factorise(factors *const f, const int64_t *const times, double *const upper,
                      const size_t rows)
{
    /* Zero couplings before the block make all earlier minors 1. */
    f64x4_store(f->coupling, f64x4_splat(0));
    f->upper[LEAD - 1] = upper[-1];
    scale_rows(f, times, rows);

    f64x4 minor = f64x4_splat(1), previous = minor;
    for (size_t i = LEAD; i < LEAD + rows; i += 4) {
        const f64x4 e0 = f64x4_load(f->coupling + i - 3), e1 = f64x4_load(f->coupling + i - 2);
        const f64x4 e2 = f64x4_load(f->coupling + i - 1), e3 = f64x4_load(f->coupling + i);
        const f64x4 two_back = f64x4_fma(-e0, previous, (1 - e1) * minor);
        const f64x4 three_back = f64x4_fma(-e0, previous, minor);
        previous = f64x4_fma(-e2, three_back, two_back);
        minor = f64x4_fma(-e2, three_back, (1 - e3) * two_back);

        const f64x4 inverse = previous / minor, per_second = inverse * 3e9;
        f64x4_store(upper + i - LEAD, f64x4_load(f->upper + i) * inverse);
        f64x4_store(f->lower + i, f64x4_load(f->lower + i) * inverse);
        f64x4_store(f->left + i, f64x4_load(f->left + i) * per_second);
        f64x4_store(f->right + i, f64x4_load(f->right + i) * per_second);
    }
}

/* Four steps of x = g - l x at once; `toward` is the direction in which the earlier ones lie. */
static inline f64x4 four_steps(const double *const g, const double *const l, const ptrdiff_t toward,
                               const f64x4 x)
{
    const f64x4 l0 = f64x4_load(l), l1 = f64x4_load(l + toward), l2 = f64x4_load(l + 2 * toward);
    const f64x4 near = f64x4_fma(-l0, f64x4_load(g + toward), f64x4_load(g));
    const f64x4 far = f64x4_fma(-l2, f64x4_load(g + 3 * toward), f64x4_load(g + 2 * toward));
    const f64x4 pair = l0 * l1;
    return f64x4_fma(pair * (l2 * f64x4_load(l + 3 * toward)), x, f64x4_fma(pair, far, near));
}

static void sweep_column(factors *const f, const double *const y, double *const z,
                         const size_t rows)
{
    double *const sides = f->coupling;
    f64x4_store(f->lower, f64x4_splat(0));
    f64x4 x = {0, 0, 0, z[-1]};
    f64x4_store(sides, x);
    for (size_t i = 0; i < rows; i += 4) {
        const f64x4 here = f64x4_load(y + i);
        const f64x4 right = f64x4_load(f->right + LEAD + i) * (f64x4_load(y + i + 1) - here);
        f64x4_store(sides + LEAD + i,
                    f64x4_fma(f64x4_load(f->left + LEAD + i), here - f64x4_load(y + i - 1), right));
    }
    for (size_t i = 0; i < rows; i += 4) {
        x = four_steps(sides + LEAD + i, f->lower + LEAD + i, -1, x);
        f64x4_store(z + i, x);
    }
}

/* One or two vectors of channels: two hide the latency of each other's chain. */
static inline void sweep_channels(const factors *const f, const double *y, double *z,
                                  const size_t rows, const size_t stride, const size_t vectors)
{
    f64x4 x[2], here[2], rise[2];
    for (size_t v = 0; v < vectors; v++) {
        x[v] = f64x4_load(z - stride + 4 * v);
        here[v] = f64x4_load(y + 4 * v);
        rise[v] = here[v] - f64x4_load(y - stride + 4 * v);
    }
    for (size_t i = LEAD; i < LEAD + rows; i++, y += stride, z += stride) {
        const f64x4 left = f64x4_splat(f->left[i]), right = f64x4_splat(f->right[i]);
        const f64x4 lower = f64x4_splat(f->lower[i]);
        for (size_t v = 0; v < vectors; v++) {
            const f64x4 next = f64x4_load(y + stride + 4 * v), next_rise = next - here[v];
            x[v] = f64x4_fma(-lower, x[v], f64x4_fma(left, rise[v], right * next_rise));
            f64x4_store(z + 4 * v, x[v]);
            here[v] = next;
            rise[v] = next_rise;
        }
    }
}

void ns_vector_eliminate(const int64_t *const times, const double *const values,
                         double *const slopes, double *const upper, const size_t count,
                         const size_t stride)
{
    factors f;
    f64x4_store(f.upper, f64x4_splat(0));
    for (size_t first = 1; first + 1 < count; first += BLOCK) {
        const size_t rows = NS_MIN(BLOCK, count - 1 - first);
        const double *const y = values + first * stride;
        double *const z = slopes + first * stride;
        factorise(&f, times + first, upper + first, rows);
        if (stride == 1) {
            sweep_column(&f, y, z, rows);
            continue;
        }
        size_t c = 0;
        for (; c + 8 <= stride; c += 8)
            sweep_channels(&f, y + c, z + c, rows, stride, 2);
        if (c < stride)
            sweep_channels(&f, y + c, z + c, rows, stride, 1);
    }
}

static void substitute_column(double *const slopes, const double *const upper, const size_t count)
{
    /* The lanes need four finished slopes to start from, and whole vectors to go. */
    const size_t lanes_end = count < 8 ? 0 : (count - 4) / 4 * 4;
    double z[4];
    memcpy(z, slopes + lanes_end, sizeof(z));
    ns_timed_kernels_c.substitute(slopes + lanes_end, upper + lanes_end, count - lanes_end, 1);
    if (!lanes_end)
        return;

    /* A step reads the z of the vector before it, so each store waits one turn. */
    f64x4 x = f64x4_load(slopes + lanes_end);
    memcpy(slopes + lanes_end, z, sizeof(z));
    for (size_t i = lanes_end; i; i -= 4) {
        const f64x4 earlier = four_steps(slopes + i - 4, upper + i - 4, 1, x);
        f64x4_store(slopes + i, x);
        x = earlier;
    }
    f64x4_store(slopes, x);
}

static inline void substitute_channels(double *const slopes, const double *const upper,
                                       const size_t count, const size_t stride,
                                       const size_t vectors)
{
    f64x4 x[2];
    for (size_t v = 0; v < vectors; v++)
        x[v] = f64x4_load(slopes + (count - 1) * stride + 4 * v);
    for (size_t i = count - 1; i--;) {
        const f64x4 factor = f64x4_splat(upper[i]);
        for (size_t v = 0; v < vectors; v++) {
            double *const z = slopes + i * stride + 4 * v;
            x[v] = f64x4_fma(-factor, x[v], f64x4_load(z));
            f64x4_store(z, x[v]);
        }
    }
}

void ns_vector_substitute(double *const slopes, const double *const upper, const size_t count,
                          const size_t stride)
{
    if (stride == 1) {
        substitute_column(slopes, upper, count);
        return;
    }
    size_t c = 0;
    for (; c + 8 <= stride; c += 8)
        substitute_channels(slopes + c, upper, count, stride, 2);
    if (c < stride)
        substitute_channels(slopes + c, upper, count, stride, 1);
}
