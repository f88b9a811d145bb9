/* SPDX-License-Identifier: MIT */
/* Banded elimination without pivoting. The lanes are channels. */
#include "kernels/spline_lanes.h"

/* One of the two ways through a band. */
typedef struct front {
    int way;              /* 1 or -1 */
    double newest[MAX_K]; /* the entries of the last row that lie ahead of its diagonal */
    f64v solved[MAX_K];   /* on the way back: the last solutions, nearest first */
} front;

/* The entry of a row that lies `ahead` of the diagonal. */
NAT_SPECIALISED double *entry(const int k, const nat_diagonals b, const front *const f,
                              const size_t row, const int ahead)
{
    return b.diagonals + (size_t)(k + f->way * ahead) * b.pitch + row;
}

NAT_SPECIALISED front start_front(const int k, const nat_diagonals b, const int way)
{
    const front f = {.way = way};
    const ptrdiff_t outside = way > 0 ? -k : (ptrdiff_t)b.count;
    for (int j = 1; j <= k; j++)
        memset(entry(k, b, &f, 0, j) + outside, 0, k * sizeof(double));
    memset(b.sides + outside * (ptrdiff_t)b.stride, 0, k * b.stride * sizeof(double));
    return f;
}

/* Afterwards the row counts as having 1 on the diagonal, and nothing behind it. */
NAT_SPECIALISED void eliminate(const int k, const nat_diagonals b, const size_t stride,
                               front *const f, const size_t i)
{
    double row[MAX_DEGREE];
    UNROLLED
    for (int j = 0; j <= 2 * k; j++)
        row[j] = *entry(k, b, f, i, j - k);
    UNROLLED
    for (int m = 0; m < k; m++) {
        UNROLLED
        for (int j = 0; j < k; j++) {
            const double other =
                m == k - 1 ? f->newest[j] : entry(k, b, f, i, j + 1)[f->way * (m - k)];
            row[m + 1 + j] = f64_fma(-row[m], other, row[m + 1 + j]);
        }
    }
    const double inverse = 1 / row[k];
    UNROLLED
    for (int j = 0; j < k; j++)
        *entry(k, b, f, i, j + 1) = f->newest[j] = row[k + 1 + j] * inverse;

    for (size_t c = 0; c < stride; c += WIDTH) {
        double *const side = b.sides + i * stride + c;
        f64v sum = load_channels(side, stride);
        UNROLLED
        for (int m = 0; m < k; m++)
            sum =
                f64v_fnma(splat(row[m]),
                          load_channels(side + (ptrdiff_t)stride * f->way * (m - k), stride), sum);
        store_channels(side, stride, sum * inverse);
    }
}

/* Goes against the front's way. */
NAT_SPECIALISED void substitute(const int k, const nat_diagonals b, const size_t stride,
                                front *const f, const size_t i, const size_t channel)
{
    double *const side = b.sides + i * stride + channel;
    f64v sum = load_channels(side, stride);
    UNROLLED
    for (int j = k - 1; j >= 0; j--) {
        sum = f64v_fnma(splat(*entry(k, b, f, i, j + 1)), f->solved[j], sum);
        f->solved[j] = j ? f->solved[j - 1] : sum;
    }
    store_channels(side, stride, sum);
}

/*
 * The time goes into waiting for each row's division, so two fronts start at the ends, and hide
 * each other's wait. Where they meet, the k newest rows of the upward one involve no later unknown,
 * so the downward one can finish on them.
 */
NAT_SPECIALISED void solve_from_ends(const int k, const nat_diagonals b, const size_t stride)
{
    front down = start_front(k, b, 1), up = start_front(k, b, -1);
    const size_t half = b.count / 2, met = b.count - half, end = NAT_MIN(met + k, b.count);
    for (size_t i = 0; i < half; i++) {
        eliminate(k, b, stride, &down, i);
        eliminate(k, b, stride, &up, b.count - 1 - i);
    }
    for (size_t i = half; i < end; i++) {
        for (int j = 0; i >= met && j <= k; j++)
            *entry(k, b, &down, i, j) = !j;
        eliminate(k, b, stride, &down, i);
    }

    for (size_t c = 0; c < stride; c += WIDTH) {
        UNROLLED
        for (int j = 0; j < k; j++)
            down.solved[j] = splat(0);
        for (size_t i = end; i-- > b.count - end;)
            substitute(k, b, stride, &down, i, c);
        UNROLLED
        for (int j = 0; j < k; j++)
            up.solved[j] = load_channels(b.sides + end * stride + c - (j + 1) * stride, stride);
        for (size_t i = end; i < b.count; i++) {
            substitute(k, b, stride, &down, b.count - 1 - i, c);
            substitute(k, b, stride, &up, i, c);
        }
    }
}

NAT_SPECIALISED void solve_band(const int k, const nat_diagonals b)
{
    if (b.stride == 1)
        solve_from_ends(k, b, 1);
    else
        solve_from_ends(k, b, b.stride);
}

void nat_lanes_solve(const nat_diagonals *const band)
{
    if (band->reach == 1)
        solve_band(1, *band);
    else
        FOR_K(band->reach, solve_band, *band);
}
