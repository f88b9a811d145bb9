/* SPDX-License-Identifier: MIT */
#ifndef NATSPLINE_SPECIALISED_H
#define NATSPLINE_SPECIALISED_H

/* For a loop that is written once and compiled anew for each constant argument. */
#define NS_SPECIALISED static inline __attribute__((always_inline))

/* The vector sources are compiled once for each NS_ISA, which this appends to a name. */
#define NS_FOR_ISA(name) NS_JOIN(name, NS_ISA)
#define NS_JOIN(name, isa) NS_PASTE(name, isa)
#define NS_PASTE(name, isa) name##_##isa

#endif
