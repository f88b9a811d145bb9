/* SPDX-License-Identifier: MIT */
/*
 * The anti-alias filter: the integral of the curve against a windowed sinc centred on each output
 * instant. It needs no input rate, so it holds for any ratio and any spacing. Within a "cell"
 * between two instants the sinc is nearly a polynomial, so a few moments of the curve
 * stand for the cell in all the outputs that it reaches.
 *
 * Cutting a tone off at the end of a section would spread it into the passband, and no fixed
 * one-sided filter both stops it and keeps the passband. So the cells beyond an end are predicted
 * from the whole cells inside. From cell to cell, each moment of a tone is a tone however fast it
 * is, and each moment of a ramp is a ramp; both carry on, and the one filter serves every row.
 * Where the curve proves unpredictable, its end value is the better guess, and is held instead.
 */
#ifndef NATSPLINE_ANTIALIAS_H
#define NATSPLINE_ANTIALIAS_H

#include "fit/hermite.h"

typedef struct nat_antialias_kernel nat_antialias_kernel;

typedef struct nat_antialias {
    struct nat_antialias_moments *moments; /* [channel] */
    const nat_filter_kernels *kernels;
    size_t current;              /* in the ring: the cell being taken in */
    size_t whole;                /* cells so far that the section covers, counted up to the reach */
    size_t past;                 /* cells taken in that reach past its end */
    bool begun;                  /* the cells before the section have been predicted */
    bool started;                /* on the section being read */
    int ahead;                   /* cells in the ring that lie after the next output instant */
    int64_t cell_start, reached; /* in the current cell */
    nat_grid cell_end;
    int64_t first, last; /* of the curve taken in so far */
    nat_grid instant;    /* the next output's, in a short section */
} nat_antialias;

/* The knots of one section, as far as they are settled. */
typedef struct nat_section {
    const nat_hermite *hermite;
    const nat_knots *knots;
    size_t *cursor; /* moves up as the section is read */
    size_t last;
    bool has_piece; /* one leads to `last` */
} nat_section;

/* For pieces of `degree`; to be released with free(). NULL if memory runs out. */
nat_antialias_kernel *nat_antialias_kernel_new(int degree);

bool nat_antialias_reserve(nat_antialias *filter, size_t channels);
void nat_antialias_copy_channel(nat_antialias *to, const nat_antialias *from, size_t channel);

/* Starts on a section, at whose first knot the cursor is; `grid` is at its first instant. */
void nat_antialias_start(nat_antialias *filter, const nat_section *section, const nat_grid *grid);

/* Takes in the curve up to `known`, and returns whether the next output has all it needs. */
bool nat_antialias_prepare(nat_antialias *filter, const nat_antialias_kernel *kernel,
                           const nat_section *section, int64_t known);

void nat_antialias_output(nat_antialias *filter, const nat_antialias_kernel *kernel,
                          size_t channels, double *row);

#endif
