/* SPDX-License-Identifier: MIT */
#include "kernels/kernels.h"

#include <stdlib.h>
#include <string.h>

#include "natspline/base.h"

static const nat_kernels tables[] = {
    {"c", &nat_timed_kernels_c, &nat_audio_kernels_c, NULL, &nat_fft_kernels_c,
     &nat_spline_kernels_c, &nat_filter_kernels_c, &nat_smoothing_kernels_c},
#if defined(__x86_64__)
    {"avx2", &nat_timed_kernels_avx2, &nat_audio_kernels_avx2, &nat_layout_kernels_avx2,
     &nat_fft_kernels_avx2, &nat_spline_kernels_avx2, &nat_filter_kernels_avx2,
     &nat_smoothing_kernels_avx2},
    {"avx512", &nat_timed_kernels_avx512, &nat_audio_kernels_avx512, &nat_layout_kernels_avx512,
     &nat_fft_kernels_avx512, &nat_spline_kernels_avx512, &nat_filter_kernels_avx512,
     &nat_smoothing_kernels_avx512},
#elif defined(__aarch64__)
    {"neon", &nat_timed_kernels_neon, &nat_audio_kernels_neon, &nat_layout_kernels_neon,
     &nat_fft_kernels_neon, &nat_spline_kernels_neon, &nat_filter_kernels_neon,
     &nat_smoothing_kernels_neon},
#endif
};

static size_t usable_tables(void)
{
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return 1;
    /* VBMI2 is not used. It rules out the first AVX-512 processors, which clock down for it. */
    if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq") ||
        !__builtin_cpu_supports("avx512vl") || !__builtin_cpu_supports("avx512vbmi2"))
        return 2;
#endif
    return sizeof(tables) / sizeof(*tables);
}

const nat_kernels *nat_kernels_at(const size_t rank)
{
    return rank < usable_tables() ? &tables[rank] : NULL;
}

const nat_kernels *nat_kernels_select(void)
{
    const char *const forced = getenv("NATSPLINE_CPU");
    const size_t best = usable_tables() - 1;
    for (size_t rank = 0; forced && rank < best; rank++)
        if (!strcmp(forced, tables[rank].name))
            return &tables[rank];
    return &tables[best];
}

const char *natspline_cpu_name(void)
{
    return nat_kernels_select()->name;
}
