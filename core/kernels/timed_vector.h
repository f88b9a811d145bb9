/* SPDX-License-Identifier: MIT */
/* The vector kernels that have a file of their own; timed.h says what each does. */
#ifndef NATSPLINE_KERNELS_TIMED_VECTOR_H
#define NATSPLINE_KERNELS_TIMED_VECTOR_H

#include "kernels/f64v.h"
#include "kernels/specialised.h"
#include "kernels/timed.h"

void ns_vector_eliminate(const ns_cubic_system *system);
void ns_vector_substitute(const ns_cubic_system *system);
void ns_vector_locate(const int64_t *times, size_t pieces, const ns_grid *grid, ns_places *places);
void ns_vector_evaluate(const ns_knots *knots, const ns_places *places, double *values,
                        size_t value_step);

#endif
