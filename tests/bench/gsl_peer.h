/* SPDX-License-Identifier: MIT */
/* A workload's natural cubic by GSL at its best: in overlapping windows, its objects reused. */
#ifndef TESTS_BENCH_GSL_PEER_H
#define TESTS_BENCH_GSL_PEER_H

#include "workload.h"

typedef struct gsl_peer gsl_peer;

/* Each run fills `rows`, one channel after another. */
gsl_peer *gsl_peer_new(const workload *w, double *rows);
void gsl_peer_run(const gsl_peer *p);
void gsl_peer_free(gsl_peer *p);

#endif
