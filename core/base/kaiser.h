/* SPDX-License-Identifier: MIT */
/* Kaiser-windowed low-pass filters (Oppenheim and Schafer, Discrete-Time Signal Processing). */
#ifndef NATSPLINE_KAISER_H
#define NATSPLINE_KAISER_H

#define NAT_PI 3.14159265358979323846

/* The window's shape for a stop band that many decibels down, from 50 dB up. */
double nat_kaiser_beta(double attenuation_db);

/* The impulse response `t` samples from its centre; `cutoff` is in cycles per sample. */
double nat_kaiser_lowpass(double t, double cutoff, double half_width, double beta);

#endif
