/* SPDX-License-Identifier: MIT */
/* The frame of a program that checks each set of vector kernels against portable C. */
#ifndef TESTS_CORE_AGAINST_C_H
#define TESTS_CORE_AGAINST_C_H

#include <stdio.h>
#include <stdlib.h>

#include "kernels/kernels.h"

#define SKIPPED 77

/* Returns the program's exit status. */
static inline int check_against_c(int (*const count_differences)(const nat_kernels *vector))
{
    int status = nat_kernels_at(1) ? EXIT_SUCCESS : SKIPPED;
    for (size_t rank = 1; nat_kernels_at(rank); rank++) {
        const int differences = count_differences(nat_kernels_at(rank));
        printf("%s against c: %d differences\n", nat_kernels_at(rank)->name, differences);
        status = differences ? EXIT_FAILURE : status;
    }
    return status;
}

#endif
