/* SPDX-License-Identifier: MIT */
/*
 * The quick way to a cubic's means, many periods at a time. It takes the periods that have no gap
 * and few knots in any channel. The samples alone decide which those are, so cuts change no
 * rounding.
 */
#ifndef NATSPLINE_MEANS_H
#define NATSPLINE_MEANS_H

#include "stream/run.h"

/*
 * Writes the next rows from row `first` on, and returns how many. If none, `waits` says whether the
 * next period may yet be one of these; otherwise it has to be walked.
 */
size_t nat_means_read(nat_run *run, const nat_output *output, size_t first, bool *waits);

#endif
