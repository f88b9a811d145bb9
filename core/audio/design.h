/* SPDX-License-Identifier: MIT */
/*
 * What `quality` stands for: the oversampler and the spline. A `scale` is the input rate over the
 * rate whose band is kept, and is at least 1.
 */
#ifndef NATSPLINE_AUDIO_DESIGN_H
#define NATSPLINE_AUDIO_DESIGN_H

#include "natspline/audio.h"

/* Lengths and frequencies are in frames of the rate whose band is kept. */
typedef struct nat_design {
    double length;      /* of the Kaiser window */
    double attenuation; /* dB */
    double cutoff;      /* where the gain is 1/2 */
    double oversample;
    int degree;
    bool wide;
} nat_design;

nat_design nat_design_choose(const natspline_audio_options *options, bool wide);

/* Knots per input frame. */
size_t nat_design_pieces(const nat_design *design, double scale);

/* Whether the spline runs through the input frames themselves. */
bool nat_design_is_plain(const nat_design *design, double scale);

size_t nat_design_taps(const nat_design *design, double scale);

/* The least number of taps that a table can have and that covers `length`. */
size_t nat_round_taps(double length);

/* The length times the transition band's width of a Kaiser low-pass (Kaiser 1974). */
double nat_kaiser_span(double attenuation);

/* The (degree - 1) / 2 poles of the interpolating spline on even knots, largest first. */
const double *nat_spline_poles(int degree);

#endif
