/* SPDX-License-Identifier: MIT */
#ifndef NATSPLINE_SPECIALISED_H
#define NATSPLINE_SPECIALISED_H

/* For a loop that is written once and compiled anew for each constant argument. */
#define NS_SPECIALISED static inline __attribute__((always_inline))

#endif
