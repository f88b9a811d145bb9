/* SPDX-License-Identifier: MIT */
#include "audio/intake.h"

#include <stdlib.h>

/* A decimator rings before the record: its output starts this many frames early. */
static int64_t ringing(const ns_intake *intake, int stage)
{
    return stage ? (int64_t)intake->decimator.taps / 4 : 0;
}

static size_t leading_silence(const ns_intake *intake, int stage)
{
    return stage < intake->decimators ? 2 * intake->decimator.taps : intake->reach;
}

bool ns_intake_init(ns_intake *intake, double attenuation)
{
    if (intake->decimators) {
        intake->decimator = ns_decimator_new(attenuation, intake->layout.wide);
        if (!intake->decimator.weights)
            return false;
    }
    for (int stage = 0; stage <= intake->decimators; stage++) {
        ns_history *const history = &intake->histories[stage];
        history->channels = intake->layout.channels;
        history->wide = intake->layout.wide;
        if (!ns_history_reserve(history, leading_silence(intake, stage)))
            return false;
    }
    return true;
}

void ns_intake_clear(ns_intake *intake)
{
    free(intake->decimator.weights);
    for (int stage = 0; stage <= intake->decimators; stage++)
        free(intake->histories[stage].samples);
}

void ns_intake_restart(ns_intake *intake)
{
    for (int stage = 0; stage <= intake->decimators; stage++) {
        const size_t silence = leading_silence(intake, stage);
        ns_history_restart(&intake->histories[stage], -ringing(intake, stage) - (int64_t)silence);
        ns_history_append_silence(&intake->histories[stage], silence);
    }
}

bool ns_intake_reserve(ns_intake *intake, size_t count)
{
    for (int stage = 0; stage <= intake->decimators; stage++, count /= NS_DECIMATOR_FACTOR) {
        if (!ns_history_reserve(&intake->histories[stage], count + 2 * intake->decimator.taps))
            return false;
    }
    return true;
}

static void pass_on(ns_intake *intake, int stage)
{
    ns_decimate(&intake->decimator, intake->kernel, &intake->histories[stage],
                &intake->histories[stage + 1]);
}

void ns_intake_append(ns_intake *intake, const void *const *planes, size_t count)
{
    ns_history *const first = intake->histories;
    if (planes) {
        ns_layout_read(&intake->layout, planes, count, ns_history_span(first, first->end));
        first->end += (int64_t)count;
    } else {
        ns_history_append_silence(first, count);
    }
    for (int stage = 0; stage < intake->decimators; stage++)
        pass_on(intake, stage);
}

bool ns_intake_finish(ns_intake *intake)
{
    const size_t taps = intake->decimator.taps;
    for (int stage = 0; stage <= intake->decimators; stage++) {
        if (!ns_history_reserve(&intake->histories[stage], intake->reach + 2 * taps))
            return false;
    }
    for (int stage = 0; stage < intake->decimators; stage++) {
        ns_history_append_silence(&intake->histories[stage], taps);
        pass_on(intake, stage);
    }
    ns_history_append_silence(ns_intake_history(intake), intake->reach);
    return true;
}

double ns_intake_delay(const ns_intake *intake, size_t reach)
{
    double frames = (double)reach;
    for (int stage = 0; stage < intake->decimators; stage++)
        frames = frames * NS_DECIMATOR_FACTOR + (double)intake->decimator.taps / 2;
    return frames;
}
