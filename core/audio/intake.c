/* SPDX-License-Identifier: MIT */
#include "audio/intake.h"

#include <stdlib.h>

#include "audio/denormals.h"

/* A decimator rings before the series: its output starts this many frames early. */
static int64_t ringing(const nat_intake *intake, int stage)
{
    return stage ? (int64_t)intake->decimator.taps / 4 : 0;
}

static size_t leading_silence(const nat_intake *intake, int stage)
{
    return stage < intake->decimators ? 2 * intake->decimator.taps : intake->reach;
}

bool nat_intake_init(nat_intake *intake, double attenuation)
{
    if (intake->decimators) {
        intake->decimator = nat_decimator_new(attenuation, intake->layout.wide);
        if (!intake->decimator.weights)
            return false;
    }
    for (int stage = 0; stage <= intake->decimators; stage++) {
        nat_history *const history = &intake->histories[stage];
        history->channels = intake->layout.channels;
        history->wide = intake->layout.wide;
        if (!nat_history_reserve(history, leading_silence(intake, stage)))
            return false;
    }
    return true;
}

void nat_intake_clear(nat_intake *intake)
{
    free(intake->decimator.weights);
    for (int stage = 0; stage <= intake->decimators; stage++)
        free(intake->histories[stage].samples);
}

void nat_intake_restart(nat_intake *intake)
{
    for (int stage = 0; stage <= intake->decimators; stage++) {
        const size_t silence = leading_silence(intake, stage);
        nat_history_restart(&intake->histories[stage], -ringing(intake, stage) - (int64_t)silence);
        nat_history_append_silence(&intake->histories[stage], silence);
    }
}

bool nat_intake_reserve(nat_intake *intake, size_t count)
{
    for (int stage = 0; stage <= intake->decimators; stage++, count /= NAT_DECIMATOR_FACTOR) {
        if (!nat_history_reserve(&intake->histories[stage], count + 2 * intake->decimator.taps))
            return false;
    }
    return true;
}

static void pass_on(nat_intake *intake, int stage)
{
    const unsigned mode = nat_denormals_flush();
    nat_decimate(&intake->decimator, intake->kernel, &intake->histories[stage],
                 &intake->histories[stage + 1]);
    nat_denormals_restore(mode);
}

void nat_intake_append(nat_intake *intake, const void *const *planes, size_t count)
{
    nat_history *const first = intake->histories;
    if (planes) {
        nat_layout_read(&intake->layout, planes, count, nat_history_span(first, first->end));
        first->end += (int64_t)count;
    } else {
        nat_history_append_silence(first, count);
    }
    for (int stage = 0; stage < intake->decimators; stage++)
        pass_on(intake, stage);
}

bool nat_intake_finish(nat_intake *intake)
{
    const size_t taps = intake->decimator.taps;
    for (int stage = 0; stage <= intake->decimators; stage++) {
        if (!nat_history_reserve(&intake->histories[stage], intake->ahead + 2 * taps))
            return false;
    }
    for (int stage = 0; stage < intake->decimators; stage++) {
        nat_history_append_silence(&intake->histories[stage], taps);
        pass_on(intake, stage);
    }
    nat_history_append_silence(nat_intake_history(intake), intake->ahead);
    return true;
}

double nat_intake_delay(const nat_intake *intake, double reach)
{
    double frames = reach;
    for (int stage = 0; stage < intake->decimators; stage++)
        frames = frames * NAT_DECIMATOR_FACTOR + (double)intake->decimator.taps / 2;
    return frames;
}
