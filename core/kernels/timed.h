/* SPDX-License-Identifier: MIT */
/* The kernels of the timed-sample path, in the order that data meets them. */
#ifndef NATSPLINE_KERNELS_TIMED_H
#define NATSPLINE_KERNELS_TIMED_H

#include "base/knots.h"
#include "kernels/chords.h"

#define NAT_MAX_PLACES 512
#define NAT_MAX_PERIODS (NAT_MAX_PLACES - 16)

/* A batch of times to evaluate at, each with the piece it falls on. */
typedef struct nat_places {
    _Alignas(64) int64_t times[NAT_MAX_PLACES];
    uint32_t pieces[NAT_MAX_PLACES]; /* counted from `base` */
    size_t base, count;
} nat_places;

/* Instant j of a uniform grid is time + floor((remainder + j * period) / divisor). */
typedef struct nat_grid {
    int64_t time;
    uint64_t remainder, period, divisor;
} nat_grid;

/* The tridiagonal system for a cubic's slopes, which fit/cubic.c sets out. */
typedef struct nat_cubic_system {
    const int64_t *times;
    const double *values;
    double *slopes, *upper;
    size_t count, stride;
    /* Eliminated rows before this one may be kept in `scratch`, 2 * count doubles, instead. */
    size_t first_wanted;
    double *scratch;
} nat_cubic_system;

/* Knots in a block, blocks that count on each side of a piece's own, and pieces at a time. */
#define NAT_SCREEN_BLOCK 8
#define NAT_SCREEN_REACH 3
#define NAT_SCREEN_PIECES 256

/* A row of each for every block of knots. Eight entries past the last may be read and written. */
typedef struct nat_block_ranges {
    double *lows, *highs;
} nat_block_ranges;

/* Of each block's samples, and of the steps between them together with 0. */
typedef struct nat_survey {
    nat_block_ranges samples, steps;
} nat_survey;

/* The quick look of fit/auto.c at some pieces of a cubic. */
typedef struct nat_screen {
    const nat_knots *knots;
    size_t first, count;
    nat_block_ranges safe; /* from the first's block on: where their curves are above suspicion */
    double longest;        /* but for pieces of so many seconds */
} nat_screen;

typedef struct nat_timed_kernels {
    /* Whether the times rise strictly. */
    bool (*increasing)(const nat_rows *rows);

    void (*copy_times)(int64_t *times, const nat_rows *rows);

    /* Copies `channels` values of each row into a plane, and says whether all are present. */
    bool (*copy_values)(double *plane, size_t stride, size_t channels, const nat_rows *rows);

    /* The shortest and longest of the intervals between times[0 ... intervals], in ns. */
    void (*spacing)(const int64_t *times, size_t intervals, double *shortest, double *longest);

    /* Takes four rows of `count` values, a multiple of eight, into the range of each place. */
    void (*widen)(double *lows, double *highs, const double *const rows[4], size_t count);

    /* Given row 0, eliminates rows 1 ... count - 2 to m[i] + upper[i] m[i+1] = slopes[i]. */
    void (*eliminate)(const nat_cubic_system *system);

    /* Back substitution, from the finished slopes of knot count - 1. */
    void (*substitute)(const nat_cubic_system *system);

    /* Sets the slopes of knots first ... end - 1, around which the rule has all its chords. */
    void (*local_slopes)(const nat_knots *knots, nat_slope_rule rule, double scale, size_t first,
                         size_t end);

    /* The ranges of each NAT_SCREEN_BLOCK rows of a plane. */
    void (*block_ranges)(const nat_survey *to, const double *values, size_t stride, size_t blocks);

    /*
     * For each block with NAT_SCREEN_REACH before it and after: the range of those short of the
     * outermost, widened by the share `stray` but not down past 0. It is 0 to 0 unless these
     * step both up and down, and from their second lowest low to their second highest high is over
     * 1 / `wild` of the range of all.
     */
    void (*safe_ranges)(nat_block_ranges to, const nat_survey *from, size_t stride, size_t blocks,
                        double stray, double wild);

    /*
     * Lists in any order, as knot * stride + channel, the pieces that may turn and are either not
     * plainly safe or among four equal samples; for the last two, what lies past the knots may
     * count among those. Returns how many. Pieces with NaN slopes are left out.
     */
    size_t (*screen)(const nat_screen *screen, size_t *doubts);

    /* Writes first, first + step ..., and may go on to a multiple of eight. Sums wrap round. */
    void (*count_up)(int64_t *times, size_t count, uint64_t first, uint64_t step);

    /*
     * Fills in the pieces of places whose times are the grid's next instants. They lie from
     * times[0] on and before times[pieces].
     */
    void (*locate)(const int64_t *times, size_t pieces, const nat_grid *grid, nat_places *places);

    /*
     * The values of a cubic. A result does not depend on where it stands in the batch or on the
     * number of channels, and is never -0. Words between the rows may be overwritten, but none
     * after the last.
     */
    void (*evaluate)(const nat_knots *knots, const nat_places *places, double *values,
                     size_t value_step);

    /* The same for a derivative of order 1 to 3. On a knot, the first is exactly its slope. */
    void (*differentiate)(const nat_knots *knots, int order, const nat_places *places,
                          double *values, size_t value_step);

    /*
     * The same for the mean from each place to the next, so one row fewer. Each place is the last
     * nanosecond before a period's bound, which may therefore be the last knot. There are at most
     * NAT_MAX_PERIODS, and the places past theirs are overwritten.
     */
    void (*average)(const nat_knots *knots, nat_places *places, double *values, size_t value_step);
} nat_timed_kernels;

extern const nat_timed_kernels nat_timed_kernels_c, nat_timed_kernels_avx2,
    nat_timed_kernels_avx512, nat_timed_kernels_neon;

#endif
