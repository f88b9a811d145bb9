/* SPDX-License-Identifier: MIT */
/*
 * The anti-alias filter: the integral of the curve against a windowed sinc centred on each output
 * instant. It needs no input rate, so it holds for any ratio and any spacing. Within a "cell"
 * between two instants the sinc is nearly a polynomial, so a few Legendre moments of the curve
 * stand for the cell in all the outputs that it reaches.
 */
#ifndef NATSPLINE_ANTIALIAS_H
#define NATSPLINE_ANTIALIAS_H

#include "fit/hermite.h"
#include "gauss.h"

/* Cells on each side of an instant. */
#define NS_ANTIALIAS_REACH 29
#define NS_ANTIALIAS_CELLS (2 * NS_ANTIALIAS_REACH)
#define NS_ANTIALIAS_MOMENTS 8

typedef struct ns_antialias_kernel {
    double weights[NS_ANTIALIAS_CELLS][NS_ANTIALIAS_MOMENTS];
    ns_gauss rule; /* exact for a piece times a Legendre polynomial */
} ns_antialias_kernel;

typedef struct ns_antialias {
    double *moments; /* [channel][cell][moment]; the cells are a ring */
    size_t oldest;
    bool started;                /* on the section being read */
    int ahead;                   /* cells in the ring that lie after the next output instant */
    int64_t cell_start, reached; /* in the cell being taken in, which replaces the oldest */
    ns_grid cell_end;
} ns_antialias;

/* The knots of one section, as far as they are settled; the curve holds its end values beyond. */
typedef struct ns_section {
    const ns_hermite *hermite;
    const ns_knots *knots;
    size_t *cursor; /* moves up as the section is read */
    size_t last;
    bool has_piece; /* one leads to `last` */
} ns_section;

/* For pieces of `degree`; to be released with free(). NULL if memory runs out. */
ns_antialias_kernel *ns_antialias_kernel_new(int degree);

bool ns_antialias_reserve(ns_antialias *filter, size_t channels);
void ns_antialias_copy_channel(ns_antialias *to, const ns_antialias *from, size_t channel);

/* Starts on a section, at whose first knot the cursor is; `grid` is at its first instant. */
void ns_antialias_start(ns_antialias *filter, const ns_section *section, const ns_grid *grid);

/* Takes in the curve up to `known`, and returns whether the next output has all it needs. */
bool ns_antialias_prepare(ns_antialias *filter, const ns_antialias_kernel *kernel,
                          const ns_section *section, int64_t known);

void ns_antialias_output(ns_antialias *filter, const ns_antialias_kernel *kernel, size_t channels,
                         double *row);

#endif
