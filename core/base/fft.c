/* SPDX-License-Identifier: MIT */
#include "base/fft.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

struct nat_fft {
    size_t length;
    /* Cosines, then as many sines. Those of the pass over halves of n lie from n to 2n. */
    double turns[];
};

nat_fft *nat_fft_new(const size_t length)
{
    assert(length && !(length & (length - 1)));
    nat_fft *const fft = malloc(sizeof *fft + 2 * length * sizeof(double));
    if (!fft)
        return NULL;
    fft->length = length;
    for (size_t half = 1; half < length; half *= 2) {
        for (size_t k = 0; k < half; k++) {
            fft->turns[half + k] = cos(PI * (double)k / (double)half);
            fft->turns[length + half + k] = sin(PI * (double)k / (double)half);
        }
    }
    return fft;
}

void nat_fft_free(nat_fft *const fft)
{
    free(fft);
}

void nat_fft_forward(const nat_fft *const fft, double *const restrict real,
                     double *const restrict imaginary)
{
    for (size_t half = fft->length / 2; half; half /= 2) {
        const double *const c = fft->turns + half, *const s = c + fft->length;
        for (size_t start = 0; start < fft->length; start += 2 * half) {
            double *const re = real + start, *const im = imaginary + start;
            for (size_t k = 0; k < half; k++) {
                const double x = re[k] - re[half + k], y = im[k] - im[half + k];
                re[k] += re[half + k];
                im[k] += im[half + k];
                re[half + k] = x * c[k] + y * s[k];
                im[half + k] = y * c[k] - x * s[k];
            }
        }
    }
}

void nat_fft_inverse(const nat_fft *const fft, double *const restrict real,
                     double *const restrict imaginary)
{
    for (size_t half = 1; half < fft->length; half *= 2) {
        const double *const c = fft->turns + half, *const s = c + fft->length;
        for (size_t start = 0; start < fft->length; start += 2 * half) {
            double *const re = real + start, *const im = imaginary + start;
            for (size_t k = 0; k < half; k++) {
                const double x = re[half + k] * c[k] - im[half + k] * s[k];
                const double y = im[half + k] * c[k] + re[half + k] * s[k];
                re[half + k] = re[k] - x;
                im[half + k] = im[k] - y;
                re[k] += x;
                im[k] += y;
            }
        }
    }
}
