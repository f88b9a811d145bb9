/* SPDX-License-Identifier: MIT */
/* Gaussian elimination with partial pivoting, for banded systems stored as a staircase. */
#ifndef NATSPLINE_BANDED_H
#define NATSPLINE_BANDED_H

#include <stddef.h>

/* Each row has `width` entries from its start column. Starts never decrease, nor pass the row. */
typedef struct nat_banded {
    size_t size, width, channels;
    double *entries; /* [row][width] */
    double *sides;   /* [row][channel]: the right-hand sides, then the solutions */
    double *starts;  /* [row]: whole numbers, as doubles to share one block of scratch */
} nat_banded;

void nat_banded_solve(const nat_banded *system);

#endif
