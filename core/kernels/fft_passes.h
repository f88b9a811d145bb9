/* SPDX-License-Identifier: MIT */
/*
 * Runs a transform. Whoever includes this has defined `lanes` with its arithmetic, as in
 * audio_lanes.h, and lanes_get() and lanes_put().
 */
#include "kernels/fft.h"

#define MOST_RADIX 16

/* Every index must be a constant, for the arrays below to be registers. */
#define UNROLLED _Pragma("GCC unroll 16")

typedef struct point {
    lanes re, im;
} point;

NAT_SPECIALISED point plus(const point a, const point b, const bool wide)
{
    return (point){lanes_add(a.re, b.re, wide), lanes_add(a.im, b.im, wide)};
}

NAT_SPECIALISED point minus(const point a, const point b, const bool wide)
{
    return (point){lanes_sub(a.re, b.re, wide), lanes_sub(a.im, b.im, wide)};
}

NAT_SPECIALISED point times(const point a, const point b, const bool wide)
{
    return (point){lanes_fnma(a.im, b.im, lanes_mul(a.re, b.re, wide), wide),
                   lanes_fma(a.re, b.im, lanes_mul(a.im, b.re, wide), wide)};
}

NAT_SPECIALISED point scaled(const point a, const double factor, const bool wide)
{
    const lanes by = lanes_splat(factor, wide);
    return (point){lanes_mul(a.re, by, wide), lanes_mul(a.im, by, wide)};
}

NAT_SPECIALISED point plus_scaled(const point a, const point b, const double factor,
                                  const bool wide)
{
    const lanes by = lanes_splat(factor, wide);
    return (point){lanes_fma(b.re, by, a.re, wide), lanes_fma(b.im, by, a.im, wide)};
}

/* a - i b and a + i b. */
NAT_SPECIALISED void cross(const point a, const point b, point *const first, point *const second,
                           const bool wide)
{
    *first = (point){lanes_add(a.re, b.im, wide), lanes_sub(a.im, b.re, wide)};
    *second = (point){lanes_sub(a.re, b.im, wide), lanes_add(a.im, b.re, wide)};
}

/* The cosine and the sine of 2 pi part / whole. A whole is 3, 5, 7 or 16. */
NAT_SPECIALISED double root(const int part, const int whole, const bool sine)
{
    static const double roots[][8][2] = {
        [1] = {{1, 0}, {-0.5, 0.8660254037844386}},
        [2] = {{1, 0},
               {0.30901699437494745, 0.9510565162951535},
               {-0.8090169943749475, 0.5877852522924731}},
        [3] = {{1, 0},
               {0.6234898018587335, 0.7818314824680298},
               {-0.2225209339563144, 0.9749279121818236},
               {-0.9009688679024191, 0.4338837391175581}},
        [0] = {{1, 0},
               {0.9238795325112867, 0.3826834323650898},
               {0.7071067811865476, 0.7071067811865476},
               {0.3826834323650898, 0.9238795325112867},
               {0, 1},
               {-0.3826834323650898, 0.9238795325112867},
               {-0.7071067811865476, 0.7071067811865476},
               {-0.9238795325112867, 0.3826834323650898}},
    };
    const bool mirrored = 2 * part > whole;
    const double value = roots[whole % 16 / 2][mirrored ? whole - part : part][sine];
    return sine && mirrored ? -value : value;
}

/* Points that mirror each other share their cosines, and their sines but for the sign. */
NAT_SPECIALISED void odd_butterfly(point *const x, const int radix, const bool wide)
{
    point sums[4], differences[4];
    const point first = x[0];
    UNROLLED for (int n = 1; n <= radix / 2; n++)
    {
        sums[n] = plus(x[n], x[radix - n], wide);
        differences[n] = minus(x[n], x[radix - n], wide);
        x[0] = plus(x[0], sums[n], wide);
    }
    UNROLLED for (int k = 1; k <= radix / 2; k++)
    {
        point even = plus_scaled(first, sums[1], root(k, radix, false), wide);
        point odd = scaled(differences[1], root(k, radix, true), wide);
        UNROLLED for (int n = 2; n <= radix / 2; n++)
        {
            even = plus_scaled(even, sums[n], root(n * k % radix, radix, false), wide);
            odd = plus_scaled(odd, differences[n], root(n * k % radix, radix, true), wide);
        }
        cross(even, odd, &x[k], &x[radix - k], wide);
    }
}

/* Joins the transforms of `half` points in pairs, in Stockham's order. */
NAT_SPECIALISED void join(point *const x, const int radix, const int half, const bool wide)
{
    point joined[MOST_RADIX];
    UNROLLED for (int i = 0; i < radix / 2; i++)
    {
        const int k = i % half, at = 2 * i - k, part = 8 * k / half;
        const point turn = {lanes_splat(root(part, 16, false), wide),
                            lanes_splat(-root(part, 16, true), wide)};
        const point late = part % 4 ? times(x[i + radix / 2], turn, wide) : x[i + radix / 2];
        if (part == 4) {
            cross(x[i], late, &joined[at], &joined[at + half], wide);
        } else {
            joined[at] = plus(x[i], late, wide);
            joined[at + half] = minus(x[i], late, wide);
        }
    }
    UNROLLED for (int i = 0; i < radix; i++) x[i] = joined[i];
}

NAT_SPECIALISED void butterfly(point *const x, const int radix, const bool wide)
{
    if (radix % 2) {
        odd_butterfly(x, radix, wide);
        return;
    }
    UNROLLED for (int level = 0; level < 4; level++)
    {
        if (1 << level < radix)
            join(x, radix, 1 << level, wide);
    }
}

NAT_SPECIALISED size_t vector_bytes(const bool wide)
{
    return (size_t)lanes_count(wide) * nat_sample_size(wide);
}

/* A real vector, and the imaginary one after it. */
NAT_SPECIALISED point row_get(const char *const row, const bool wide)
{
    return (point){lanes_get(row, wide), lanes_get(row + vector_bytes(wide), wide)};
}

/* Transforms `x` into rows that lie `apart` bytes apart, times any `turns`. */
NAT_SPECIALISED void finish(point *const x, char *row, const size_t apart, const bool turned,
                            const char *const turns, const int radix, const bool wide)
{
    butterfly(x, radix, wide);
    UNROLLED for (int i = 0; i < radix; i++, row += apart)
    {
        if (turned && i)
            x[i] = times(x[i],
                         (point){lanes_splat(nat_sample_get(turns, 2 * (size_t)i - 2, wide), wide),
                                 lanes_splat(nat_sample_get(turns, 2 * (size_t)i - 1, wide), wide)},
                         wide);
        lanes_put(row, x[i].re, wide);
        lanes_put(row + vector_bytes(wide), x[i].im, wide);
    }
}

/* From the caller's arrays to the rows. */
NAT_SPECIALISED void first_pass(const nat_fft_pass *const pass, const nat_split from, char *row,
                                const int radix, const bool wide)
{
    const size_t bytes = vector_bytes(wide), apart = pass->apart * bytes;
    const char *turns = pass->turns;
    for (size_t at = 0; at < apart; at += bytes, row += 2 * bytes) {
        point x[MOST_RADIX];
        UNROLLED for (int i = 0; i < radix; i++) x[i] =
            (point){lanes_get((const char *)from.re + at + (size_t)i * apart, wide),
                    lanes_get((const char *)from.im + at + (size_t)i * apart, wide)};
        finish(x, row, 2 * apart, true, turns, radix, wide);
        turns += 2 * (size_t)(radix - 1) * nat_sample_size(wide);
    }
}

NAT_SPECIALISED void butterfly_in_place(char *const row, const size_t apart, const bool turned,
                                        const char *const turns, const int radix, const bool wide)
{
    point x[MOST_RADIX];
    UNROLLED for (int i = 0; i < radix; i++) x[i] = row_get(row + (size_t)i * apart, wide);
    finish(x, row, apart, turned, turns, radix, wide);
}

NAT_SPECIALISED void later_pass(const nat_fft_pass *const pass, char *group, const char *const end,
                                const int radix, const bool wide)
{
    const size_t bytes = 2 * vector_bytes(wide), apart = pass->apart * bytes;
    for (; apart == bytes && group < end; group += (size_t)radix * bytes)
        butterfly_in_place(group, bytes, false, NULL, radix, wide);
    for (const char *const first_turns = pass->turns; group < end; group += (size_t)radix * apart) {
        const char *turns = first_turns;
        for (char *row = group; row < group + apart; row += bytes) {
            butterfly_in_place(row, apart, true, turns, radix, wide);
            turns += 2 * (size_t)(radix - 1) * nat_sample_size(wide);
        }
    }
}

/* Reads `from` if there is one, else the rows themselves. */
NAT_SPECIALISED void pass_of_radix(const nat_fft_pass *const pass, const nat_split *const from,
                                   char *const rows, const char *const end, const int radix,
                                   const bool wide)
{
    if (from)
        first_pass(pass, *from, rows, radix, wide);
    else
        later_pass(pass, rows, end, radix, wide);
}

NAT_SPECIALISED void run_pass(const nat_fft_pass *const pass, const nat_split *const from,
                              char *const rows, const char *const end, const bool wide)
{
    switch (pass->radix) {
    case 2:
        pass_of_radix(pass, from, rows, end, 2, wide);
        break;
    case 3:
        pass_of_radix(pass, from, rows, end, 3, wide);
        break;
    case 4:
        pass_of_radix(pass, from, rows, end, 4, wide);
        break;
    case 5:
        pass_of_radix(pass, from, rows, end, 5, wide);
        break;
    case 7:
        pass_of_radix(pass, from, rows, end, 7, wide);
        break;
    default:
        pass_of_radix(pass, from, rows, end, 8, wide);
    }
}

NAT_SPECIALISED void across_lanes(const nat_fft *const fft, const nat_split to, const bool wide)
{
    const int count = lanes_count(wide);
    const size_t size = nat_sample_size(wide), bytes = 2 * vector_bytes(wide), rows = fft->rows;
    const char *const work = fft->work, *turns = fft->lane_turns;
    const uint32_t *const row_of_bin = fft->row_of_bin;
    for (size_t row = 0; row < rows; row += (size_t)count) {
        const size_t first = nat_fft_square(rows, row, (size_t)count);
        lanes re[MOST_LANES], im[MOST_LANES];
        point x[MOST_RADIX];
        UNROLLED for (int i = 0; i < count; i++)
        {
            x[i] = row_get(work + row_of_bin[first + (size_t)i] * bytes, wide);
            re[i] = x[i].re, im[i] = x[i].im;
        }
        lanes_transpose(re, wide);
        lanes_transpose(im, wide);
        x[0] = (point){re[0], im[0]};
        UNROLLED for (int i = 1; i < count; i++, turns += bytes) x[i] =
            times((point){re[i], im[i]}, row_get(turns, wide), wide);
        butterfly(x, count, wide);
        UNROLLED for (int i = 0; i < count; i++)
        {
            lanes_put((char *)to.re + (first + (size_t)i * rows) * size, x[i].re, wide);
            lanes_put((char *)to.im + (first + (size_t)i * rows) * size, x[i].im, wide);
        }
    }
}

NAT_SPECIALISED void transform(const nat_fft *const fft, const nat_split from, const nat_split to,
                               const bool wide)
{
    const size_t part = fft->passes[0].apart * 2 * vector_bytes(wide);
    char *rows = fft->work;
    run_pass(fft->passes, &from, rows, NULL, wide);
    /* Each part goes through all the other passes while it is in the cache. */
    for (int i = 0; i < fft->passes[0].radix; i++, rows += part) {
        for (int pass = 1; pass < fft->pass_count; pass++)
            run_pass(&fft->passes[pass], NULL, rows, rows + part, wide);
    }
    across_lanes(fft, to, wide);
}

static void transform_f32(const nat_fft *const fft, const nat_split from, const nat_split to)
{
    transform(fft, from, to, false);
}

static void transform_f64(const nat_fft *const fft, const nat_split from, const nat_split to)
{
    transform(fft, from, to, true);
}

static void multiply_f32(void *restrict product, const void *a, const void *b, const size_t count)
{
    for (size_t i = 0; i < count; i++)
        ((float *)product)[i] = ((const float *)a)[i] * ((const float *)b)[i];
}

static void multiply_f64(void *restrict product, const void *a, const void *b, const size_t count)
{
    for (size_t i = 0; i < count; i++)
        ((double *)product)[i] = ((const double *)a)[i] * ((const double *)b)[i];
}
