/* SPDX-License-Identifier: MIT */
/* Reads a run as one row of statistics for each period. */
#ifndef NATSPLINE_PERIODS_H
#define NATSPLINE_PERIODS_H

#include "stream/run.h"

size_t nat_periods_pull(nat_run *run, const nat_output *output, unsigned *flags);

/* Whether it has come to a period whose end has yet to be given. */
bool nat_periods_want_instants(const nat_run *run);

#endif
