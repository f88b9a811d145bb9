/* SPDX-License-Identifier: MIT */
/*
 * libnatspline: splines through irregularly timed samples, whole or streamed.
 *
 * Times are int64 nanoseconds and derivatives are per second. Values lie row by row: all the
 * columns of one sample, then the next sample. Objects share no state: use each from one thread
 * at a time, or from many where a function takes it as const.
 */
#ifndef NATSPLINE_H
#define NATSPLINE_H

#include "natspline/audio.h"
#include "natspline/base.h"
#include "natspline/grid.h"
#include "natspline/notice.h"
#include "natspline/path.h"
#include "natspline/spline.h"
#include "natspline/stream.h"
#include "natspline/sync.h"
#include "natspline/traits.h"
#include "natspline/wallclock.h"

#endif
