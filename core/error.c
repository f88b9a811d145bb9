/* SPDX-License-Identifier: MIT */
#include "error.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *natspline_status_message(natspline_status status)
{
    switch (status) {
    case NATSPLINE_OK:
        return "success";
    case NATSPLINE_ERROR_MEMORY:
        return "out of memory";
    case NATSPLINE_ERROR_OPTION:
        return "an option or argument cannot work";
    case NATSPLINE_ERROR_SAMPLE:
        return "the samples cannot be fitted";
    case NATSPLINE_ERROR_DUPLICATE:
        return "two samples have the same stamp";
    case NATSPLINE_ERROR_NOT_PERIODIC:
        return "the last sample differs from the first";
    case NATSPLINE_ERROR_LIMIT:
        return "a limit was reached";
    }
    return "unknown status";
}

void ns_describe(natspline_error *error, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof(error->message), format, arguments);
    va_end(arguments);
}

natspline_status ns_read_options(void *defaults, const void *given, natspline_error *error)
{
    if (!given)
        return NATSPLINE_OK;
    const size_t known = *(const size_t *)defaults, size = *(const size_t *)given;
    if (size <= sizeof(size_t) || size > known)
        return NS_BAD_OPTION(error, "the options were not set up with their _INIT macro, or come "
                                    "from a newer release of the library");
    memcpy(defaults, given, size);
    *(size_t *)defaults = known;
    return NATSPLINE_OK;
}

ns_seconds_text ns_seconds(int64_t time)
{
    const uint64_t magnitude = time < 0 ? -(uint64_t)time : (uint64_t)time;
    ns_seconds_text seconds;
    int end =
        snprintf(seconds.text, sizeof(seconds.text), "%s%" PRIu64 ".%09" PRIu64,
                 time < 0 ? "-" : "", magnitude / NATSPLINE_SECOND, magnitude % NATSPLINE_SECOND);
    while (seconds.text[end - 1] == '0')
        end--;
    seconds.text[end - (seconds.text[end - 1] == '.')] = '\0';
    return seconds;
}
