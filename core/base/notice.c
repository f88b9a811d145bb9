/* SPDX-License-Identifier: MIT */
#include "base/notice.h"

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

typedef enum piece_kind {
    PIECE_WORDS,
    PIECE_PLACEHOLDER,
} piece_kind;

/* Takes the next piece off a wording that has more, and gives its text without the braces. */
static piece_kind take_piece(const char **const wording, char *const piece, const size_t size)
{
    const char *const start = *wording;
    const size_t name = *start == '{' ? strspn(start + 1, ".-abcdefghijklmnopqrstuvwxyz") : 0;
    if (name && start[1 + name] == '}') {
        snprintf(piece, size, "%.*s", (int)name, start + 1);
        *wording += name + 2;
        return PIECE_PLACEHOLDER;
    }
    const size_t length = *start == '{' ? 1 : strcspn(start, "{");
    snprintf(piece, size, "%.*s", (int)length, start);
    *wording += length + (start[0] == '{' && start[1] == '{');
    return PIECE_WORDS;
}

void natspline_notice_word(natspline_notice *const notice, const char *wording)
{
    const natspline_notice given = *notice;
    natspline_notice made = {given.kind, -1, NATSPLINE_NO_TIME, NATSPLINE_NO_TIME, -1, "", ""};
    if (snprintf(made.wording, sizeof(made.wording), "%s", wording) >= (int)sizeof(made.wording))
        memcpy(made.wording + sizeof(made.wording) - sizeof("..."), "...", sizeof("..."));
    while (*wording) {
        char name[sizeof(made.option)];
        if (take_piece(&wording, name, sizeof(name)) != PIECE_PLACEHOLDER)
            continue;
        if (!strcmp(name, ".channel"))
            made.channel = given.channel;
        else if (!strcmp(name, ".time"))
            made.time = given.time;
        else if (!strcmp(name, ".until"))
            made.until = given.until;
        else if (!strcmp(name, ".count"))
            made.count = given.count;
        else if (!*made.option)
            memcpy(made.option, name, strlen(name) + 1);
    }
    *notice = made;
}

/* Exact, whatever the locale. */
static void spell_seconds(char *const text, const size_t size, const int64_t time)
{
    const uint64_t magnitude = time < 0 ? -(uint64_t)time : (uint64_t)time;
    int end = snprintf(text, size, "%s%" PRIu64 ".%09" PRIu64, time < 0 ? "-" : "",
                       magnitude / NATSPLINE_SECOND, magnitude % NATSPLINE_SECOND);
    while (text[end - 1] == '0')
        end--;
    memcpy(text + end - (text[end - 1] == '.'), " s", sizeof(" s"));
}

/* In place. An option is spelled by its name. */
static void spell_plainly(const natspline_notice *const notice, char *const name, const size_t size)
{
    if (!strcmp(name, ".channel"))
        snprintf(name, size, "channel %" PRId64, notice->channel);
    else if (!strcmp(name, ".time"))
        spell_seconds(name, size, notice->time);
    else if (!strcmp(name, ".until"))
        spell_seconds(name, size, notice->until);
    else if (!strcmp(name, ".count"))
        snprintf(name, size, "%" PRId64, notice->count);
}

size_t natspline_notice_text(const natspline_notice *const notice, natspline_speller *const spell,
                             void *const user_data, char *const text, const size_t size)
{
    size_t length = 0;
    if (size)
        *text = '\0';
    for (const char *wording = notice->wording; *wording;) {
        char piece[sizeof(notice->wording)];
        const bool is_placeholder = take_piece(&wording, piece, sizeof(piece)) == PIECE_PLACEHOLDER;
        const char *const spelled =
            is_placeholder && spell ? spell(notice, piece, user_data) : NULL;
        if (is_placeholder && !spelled)
            spell_plainly(notice, piece, sizeof(piece));
        if (length < size)
            snprintf(text + length, size - length, "%s", spelled ? spelled : piece);
        length += strlen(spelled ? spelled : piece);
    }
    return length;
}

void nat_notify(natspline_notice *const notice, const natspline_notice *const facts,
                const char *const format, ...)
{
    char wording[sizeof(notice->wording)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(wording, sizeof(wording), format, arguments);
    va_end(arguments);
    *notice = *facts;
    natspline_notice_word(notice, wording);
}

natspline_status nat_export(const natspline_status status, const natspline_notice *const notice,
                            natspline_error *const error)
{
    if (status && error)
        natspline_notice_text(notice, NULL, NULL, error->message, sizeof(error->message));
    return status;
}

natspline_status nat_read_options(void *defaults, const void *given, natspline_notice *error)
{
    if (!given)
        return NATSPLINE_OK;
    const size_t known = *(const size_t *)defaults, size = *(const size_t *)given;
    if (size <= sizeof(size_t) || size > known)
        return NAT_BAD_OPTION(error, "the options were not set up with their _INIT macro, or come "
                                     "from a newer release of the library");
    memcpy(defaults, given, size);
    *(size_t *)defaults = known;
    return NATSPLINE_OK;
}
