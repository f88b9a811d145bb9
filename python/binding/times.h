/* SPDX-License-Identifier: MIT */
/* Between float seconds and the library's nanoseconds. */
#ifndef BINDING_TIMES_H
#define BINDING_TIMES_H

#include "binding.h"

/* Converts up to the first that is NaN or out of range, and returns how many that was. */
size_t seconds_to_nanoseconds(const double *seconds, size_t count, int64_t *times);

/* Leaves doubles where the times were. */
void nanoseconds_to_seconds(void *times, size_t count);

#endif
