/* SPDX-License-Identifier: MIT */
/* Making notices, and the errors that the public functions give for them. */
#ifndef NATSPLINE_BASE_NOTICE_H
#define NATSPLINE_BASE_NOTICE_H

#include "natspline/notice.h"

/* `facts` has the kind and the numbers; `format` is printf()'s for the wording. */
void nat_notify(natspline_notice *notice, const natspline_notice *facts, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#define NAT_FACTS(...) (&(const natspline_notice){.kind = __VA_ARGS__})

/* Describes a failure in `error`, and yields `status`. */
#define NAT_FAIL(error, status, facts, ...) (nat_notify(error, facts, __VA_ARGS__), (status))
#define NAT_BAD_OPTION(error, ...)                                                                 \
    NAT_FAIL(error, NATSPLINE_ERROR_OPTION, NAT_FACTS("bad-option"), __VA_ARGS__)
#define NAT_NO_MEMORY(error)                                                                       \
    NAT_FAIL(error, NATSPLINE_ERROR_MEMORY, NAT_FACTS("no-memory"), "out of memory")

/* Passes on `status`. If that is a failure, `error`, which may be NULL, gets the notice's text. */
natspline_status nat_export(natspline_status status, const natspline_notice *notice,
                            natspline_error *error);

/* Lays the caller's options, if any, over `defaults`. Both start with their size. */
natspline_status nat_read_options(void *defaults, const void *given, natspline_notice *error);

#endif
