/* SPDX-License-Identifier: MIT */
/* Errors and limits. Include <natspline.h> rather than this file. */
#ifndef NATSPLINE_BASE_H
#define NATSPLINE_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define NATSPLINE_API extern "C" __attribute__((visibility("default")))
#else
#define NATSPLINE_API __attribute__((visibility("default")))
#endif

#define NATSPLINE_MAX_COLUMNS 4096
#define NATSPLINE_MAX_DEGREE 11
#define NATSPLINE_SECOND INT64_C(1000000000)

/* Stands where there is no stamp. */
#define NATSPLINE_NO_TIME INT64_MIN

/* Leaves the choice to the library, in the options that say so. */
#define NATSPLINE_AUTO (-1)

/* An option struct's `size`. Not the tail padding, where a later release may add a field. */
#define NATSPLINE_SIZE_THROUGH(type, last) (offsetof(type, last) + sizeof(((type *)0)->last))

typedef enum natspline_status {
    NATSPLINE_OK,
    NATSPLINE_ERROR_MEMORY,
    NATSPLINE_ERROR_OPTION,       /* an option or argument is out of range or contradicts another */
    NATSPLINE_ERROR_SAMPLE,       /* no samples, times out of order, or a value not finite */
    NATSPLINE_ERROR_DUPLICATE,    /* a repeated stamp, under NATSPLINE_DUPLICATES_ERROR */
    NATSPLINE_ERROR_NOT_PERIODIC, /* periodic ends, but the last sample is not the first */
    NATSPLINE_ERROR_LIMIT,        /* the work would pass a documented limit */
} natspline_status;

/*
 * The cause and place of a failure, as a sentence that spells options as the GStreamer
 * properties do ("max-gap"). Functions fill it only when they fail, and accept NULL for it.
 */
typedef struct natspline_error {
    char message[256];
} natspline_error;

/* Of the library that is running, such as "0.2.0". */
NATSPLINE_API const char *natspline_version(void);

/* A static description of a status. */
NATSPLINE_API const char *natspline_status_message(natspline_status status);

/*
 * The kernels that new objects get: "c", "avx2", "avx512" or "neon"; later releases may add names.
 * They are the processor's best, unless the environment's NATSPLINE_CPU names lesser ones.
 */
NATSPLINE_API const char *natspline_cpu_name(void);

#endif
