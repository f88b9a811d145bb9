/* SPDX-License-Identifier: MIT */
#include "kernels/kernels.h"

#include <stdlib.h>
#include <string.h>

#include "natspline/base.h"

const ns_kernels *ns_kernels_portable(void)
{
    static const ns_kernels table = {
        .name = "c",
        .timed = &ns_timed_kernels_c,
        .audio = &ns_audio_kernels_c,
    };
    return &table;
}

const ns_kernels *ns_kernels_vector(void)
{
#ifdef NS_VECTOR_NAME
    static const ns_kernels table = {
        .name = NS_VECTOR_NAME,
        .timed = &ns_timed_kernels_vector,
        .audio = &ns_audio_kernels_vector,
    };
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return NULL;
#endif
    return &table;
#else
    return NULL;
#endif
}

const ns_kernels *ns_kernels_select(void)
{
    const char *const forced = getenv("NATSPLINE_CPU");
    const ns_kernels *const vector = ns_kernels_vector();
    return vector && !(forced && !strcmp(forced, "c")) ? vector : ns_kernels_portable();
}

const char *natspline_cpu_name(void)
{
    return ns_kernels_select()->name;
}
