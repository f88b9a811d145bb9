/* SPDX-License-Identifier: MIT */
#include "gsl_peer.h"

#include <gsl/gsl_interp.h>
#include <stdlib.h>

#define GSL_WINDOW 1024
/* Knots on each side of a window that only serve to bring it within 1e-9 of the whole record. */
#define GSL_MARGIN 20

/* GSL gets its input as it likes it, untimed: doubles, one array per channel. */
struct gsl_peer {
    const workload *work;
    double *times, *channels, *rows;
    gsl_interp *spline;
    gsl_interp_accel *cache;
};

gsl_peer *gsl_peer_new(const workload *const w, double *const rows)
{
    const size_t bytes = w->count * sizeof(double);
    gsl_peer *const p = allocate(sizeof(*p));
    p->work = w;
    p->times = allocate(bytes);
    p->channels = allocate(bytes * w->columns);
    p->rows = rows;
    p->spline = gsl_interp_alloc(gsl_interp_cspline, GSL_WINDOW);
    p->cache = gsl_interp_accel_alloc();
    for (size_t i = 0; i < w->count; i++) {
        p->times[i] = (double)w->times[i];
        for (size_t c = 0; c < w->columns; c++)
            p->channels[c * w->count + i] = w->values[i * w->columns + c];
    }
    return p;
}

void gsl_peer_free(gsl_peer *const p)
{
    free(p->times);
    free(p->channels);
    gsl_interp_free(p->spline);
    gsl_interp_accel_free(p->cache);
    free(p);
}

void gsl_peer_run(const gsl_peer *const p)
{
    const size_t count = p->work->count;
    for (size_t first = 0, row = 0; row < count; first += GSL_WINDOW - 2 * GSL_MARGIN - 1) {
        const bool is_last = first + GSL_WINDOW >= count;
        first = is_last ? count - GSL_WINDOW : first;
        const int64_t until = p->work->times[first + GSL_WINDOW - 1 - (is_last ? 0 : GSL_MARGIN)];
        const size_t end = (size_t)(until / WORKLOAD_PERIOD) + 1;
        for (size_t c = 0; c < p->work->columns; c++) {
            const double *const x = p->times + first, *const y = p->channels + c * count + first;
            gsl_interp_init(p->spline, x, y, GSL_WINDOW);
            gsl_interp_accel_reset(p->cache);
            for (size_t i = row; i < end; i++)
                p->rows[c * count + i] = gsl_interp_eval(
                    p->spline, x, y, (double)((int64_t)i * WORKLOAD_PERIOD), p->cache);
        }
        row = end;
    }
}
