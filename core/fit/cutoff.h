/* SPDX-License-Identifier: MIT */
/* Chooses each channel's smoothing cutoff from its samples, in one pass and constant memory. */
#ifndef NATSPLINE_CUTOFF_H
#define NATSPLINE_CUTOFF_H

#include "fit/fit.h"

void nat_cutoff_forget(nat_carry *carry, size_t channels);

/*
 * Takes in those of the knots first ... last that are new, which must still hold their samples,
 * and chooses anew. If `first` is new too, a gap came before it.
 */
void nat_cutoff_learn(nat_carry *carry, const nat_knots *knots, size_t first, size_t last);

/* Makes every choice at least this angular frequency. */
void nat_cutoff_raise(nat_carry *carry, size_t channels, double least);

/* The angular cutoff, given or chosen, of one channel of the knots; 0 if there is none. */
double nat_cutoff_of(const nat_fit *fit, const nat_carry *carry, size_t channel);
double nat_cutoff_lowest(const nat_fit *fit, const nat_carry *carry, size_t channels);

/* The mean spacing in seconds, at which the chosen cutoffs hold. */
double nat_cutoff_spacing(const nat_carry *carry);

#endif
