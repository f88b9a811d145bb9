/* SPDX-License-Identifier: MIT */
/* The discrete Fourier transform, for lengths that are powers of 2. */
#ifndef NATSPLINE_FFT_H
#define NATSPLINE_FFT_H

#include <stddef.h>

typedef struct nat_fft nat_fft;

/* NULL if memory runs out. */
nat_fft *nat_fft_new(size_t length);
void nat_fft_free(nat_fft *fft);

/*
 * Both work in place. The spectrum lies in bit-reversed order, which a convolution does not mind,
 * and the two together multiply by the length.
 */
void nat_fft_forward(const nat_fft *fft, double *real, double *imaginary);
void nat_fft_inverse(const nat_fft *fft, double *real, double *imaginary);

#endif
