/* SPDX-License-Identifier: MIT */
/* Warnings and errors as data. Include <natspline.h> rather than this file. */
#ifndef NATSPLINE_NOTICE_H
#define NATSPLINE_NOTICE_H

#include "base.h"

/* docs/notices.md lists the kinds, and what the numbers mean in each. */
typedef struct natspline_notice {
    const char *kind;    /* such as "gap"; static */
    int64_t channel;     /* from 0, or -1 */
    int64_t time, until; /* stamps, or NATSPLINE_NO_TIME */
    int64_t count;       /* or -1 */
    char option[32];     /* that governs it, spelled as a GStreamer property; or empty */
    /*
     * What its text is made from. {.channel}, {.time}, {.until} and {.count} stand for those
     * fields, any other {name} for an option, and {{ for a brace. The words may change from
     * release to release.
     */
    char wording[512];
} natspline_notice;

/* Sets the wording, takes `option` from the first that it names, and unsets fields it leaves out.
 */
NATSPLINE_API void natspline_notice_word(natspline_notice *notice, const char *wording);

/* What to put for a placeholder such as ".time" or "max-gap"; NULL leaves it to the library. */
typedef const char *natspline_speller(const natspline_notice *notice, const char *placeholder,
                                      void *user_data);

/* Makes the notice's text, and returns its length, as snprintf() does. `spell` may be NULL. */
NATSPLINE_API size_t natspline_notice_text(const natspline_notice *notice, natspline_speller *spell,
                                           void *user_data, char *text, size_t size);

#endif
