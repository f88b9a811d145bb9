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
    double stop_edge;   /* where the stop band begins */
    double oversample;
    int degree;
    bool wide;
    bool exacting; /* the rounding of a Fourier transform in floats would show in the output */
} nat_design;

nat_design nat_design_choose(const natspline_audio_options *options);

/* The same band, to be filtered in blocks. */
nat_design nat_design_for_blocks(const nat_design *design);

/*
 * The same band, as one of two stages that together are as clean as `whole`. Its input has a rate
 * `lowered` times lower than that of `whole`.
 */
nat_design nat_design_sharp(const nat_design *whole, double lowered);

/*
 * The other stage's short filter, in frames of a rate `headroom` times the one whose band is kept.
 * It keeps that band, and removes its images.
 */
nat_design nat_design_gentle(const nat_design *whole, double scale, double headroom);

/* The oversampler's filter, `time` frames from its centre. */
double nat_design_response(const nat_design *design, double time);

/* Knots per input frame. */
size_t nat_design_pieces(const nat_design *design, double scale);

/* Whether the spline runs through the input frames themselves. */
bool nat_design_is_plain(const nat_design *design, double scale);

/* The input frames that count on either side of a position; and twice that, in whole lines. */
size_t nat_design_reach(const nat_design *design, double scale);
size_t nat_design_taps(const nat_design *design, double scale);

/* The least number of taps that a table can have and that covers `length`. */
size_t nat_round_taps(double length, bool wide);

/* The length times the transition band's width of a Kaiser low-pass (Kaiser 1974). */
double nat_kaiser_span(double attenuation);

/* The (degree - 1) / 2 poles of the interpolating spline on even knots, largest first. */
const double *nat_spline_poles(int degree);

#endif
