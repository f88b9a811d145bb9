/* SPDX-License-Identifier: MIT */
/*
 * A signal as a ladder of bands, an octave apart. Each is the slope of the smoothed signal on an
 * even grid, which is blind to level and trend, and is strongest at a period of about ten cells.
 */
#ifndef NATSPLINE_SYNC_BANDS_H
#define NATSPLINE_SYNC_BANDS_H

#include "base/rows.h"
#include "natspline/sync.h"

#define NAT_MAX_BANDS 24

/* Cell 0 lies at the first stamp. Cells have mean 0 and power 1, or are NaN where unknown. */
typedef struct nat_band {
    double *cells;
    size_t count;
} nat_band;

/*
 * Fills in `count` bands, the first with cells `width` nanoseconds apart. `spacing` is the
 * signal's typical one. False if memory runs out; the bands need freeing either way.
 */
bool nat_bands_make(nat_band *bands, int count, const natspline_signal *signal, double spacing,
                    double width);
void nat_bands_free(nat_band *bands, int count);

/* Makes the cells that dwarf the usual ones unknown. Returns whether there were any. */
bool nat_band_blank_outliers(const nat_band *band);

static inline double nat_signal_elapsed(const natspline_signal *const signal, const size_t index)
{
    return (double)nat_span(signal->times[0], signal->times[index]);
}

#endif
