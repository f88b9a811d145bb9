/* SPDX-License-Identifier: MIT */
/* Reporting failures, and reading option structs of any release. */
#ifndef NATSPLINE_ERROR_H
#define NATSPLINE_ERROR_H

#include "natspline/base.h"

void ns_describe(natspline_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Describes a failure in `error`, which may be NULL, and yields `status`. */
#define NS_FAIL(error, status, ...) (ns_describe(error, __VA_ARGS__), (status))
#define NS_BAD_OPTION(error, ...) NS_FAIL(error, NATSPLINE_ERROR_OPTION, __VA_ARGS__)
#define NS_NO_MEMORY(error) NS_FAIL(error, NATSPLINE_ERROR_MEMORY, "out of memory")

/* Lays the caller's options, if any, over `defaults`. Both start with their size. */
natspline_status ns_read_options(void *defaults, const void *given, natspline_error *error);

/* Nanoseconds as exact decimal seconds, whatever the locale. */
typedef struct ns_seconds_text {
    char text[24];
} ns_seconds_text;

ns_seconds_text ns_seconds(int64_t time);

#endif
