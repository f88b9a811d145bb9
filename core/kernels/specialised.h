/* SPDX-License-Identifier: MIT */
#ifndef NATSPLINE_SPECIALISED_H
#define NATSPLINE_SPECIALISED_H

/* For a loop that is written once and compiled anew for each constant argument. */
#define NAT_SPECIALISED static inline __attribute__((always_inline))

/* The vector sources are compiled once for each NAT_ISA, which this appends to a name. */
#define NAT_FOR_ISA(name) NAT_JOIN(name, NAT_ISA)
#define NAT_JOIN(name, isa) NAT_PASTE(name, isa)
#define NAT_PASTE(name, isa) name##_##isa

#endif
