/* SPDX-License-Identifier: MIT */
/* Many x86 processors take a hundred times longer over a denormal, and decaying audio has many. */
#ifndef NATSPLINE_AUDIO_DENORMALS_H
#define NATSPLINE_AUDIO_DENORMALS_H

#ifdef __x86_64__
#include <pmmintrin.h>

/* Treats them as zero in this thread, and returns the mode to restore. */
static inline unsigned nat_denormals_flush(void)
{
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return mode;
}

static inline void nat_denormals_restore(unsigned mode)
{
    _mm_setcsr(mode);
}
#else
static inline unsigned nat_denormals_flush(void)
{
    return 0;
}

static inline void nat_denormals_restore(unsigned mode)
{
    (void)mode;
}
#endif

#endif
