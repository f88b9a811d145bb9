/* SPDX-License-Identifier: MIT */
#include "clock/wraps.h"

#include <stdlib.h>

#include "base/notice.h"
#include "natspline/sync.h"

/* In paces: the longest interval across a first wrap and across a later one; the shortest turn. */
#define FIRST_STEP 4
#define LATER_STEP 16
#define SHORTEST_TURN 32

double nat_pace_mean(const nat_pace *const pace)
{
    const size_t count = NAT_MIN(pace->count, NAT_PACE_STEPS);
    uint64_t total = 0, longest = 0;
    for (size_t i = 0; i < count; i++) {
        total += pace->steps[i];
        longest = NAT_MAX(longest, pace->steps[i]);
    }
    return count > 1 ? (double)(total - longest) / (double)(count - 1) : (double)total;
}

/* Whether a counter with this turn, signed or not, gets from one reading to the other by a wrap. */
static bool wraps_within(const int64_t turn, const int64_t from, const int64_t to,
                         const double step)
{
    const int64_t bottom = to < 0 ? -turn / 2 : 0;
    return to >= bottom && to < from && from < bottom + turn &&
           (double)(turn - (from - to)) <= fmin(step, (double)turn / 4);
}

static bool find_turn(nat_wraps *const wraps, const int64_t from, const int64_t to,
                      const double pace)
{
    for (int64_t unit = 1; unit <= 1000000000 && from % unit == 0 && to % unit == 0; unit *= 1000) {
        for (int bits = 16; bits <= 32; bits += 8) {
            const int64_t turn = unit << bits;
            if ((double)turn >= SHORTEST_TURN * pace &&
                wraps_within(turn, from, to, FIRST_STEP * pace)) {
                *wraps = (nat_wraps){.turn = turn, .bits = bits};
                return true;
            }
        }
    }
    return false;
}

int64_t nat_wraps_carry(nat_wraps *const wraps, const int64_t stamp, const int64_t newest,
                        const double pace)
{
    const int64_t reading = nat_earlier(newest, (uint64_t)wraps->carried);
    if (wraps->turn ? wraps_within(wraps->turn, reading, stamp, LATER_STEP * pace)
                    : find_turn(wraps, reading, stamp, pace))
        wraps->carried = nat_later(wraps->carried, (uint64_t)wraps->turn);
    else if (wraps_within(wraps->turn, stamp, reading, LATER_STEP * pace))
        return nat_later(stamp, (uint64_t)(wraps->carried - wraps->turn)); /* it was overtaken */
    return nat_later(stamp, (uint64_t)wraps->carried);
}

struct natspline_unwrapper {
    nat_wraps wraps;
    nat_pace pace;
    int64_t last, seen;
    natspline_notice notice;
};

natspline_unwrapper *natspline_unwrapper_new(void)
{
    natspline_unwrapper *const u = calloc(1, sizeof(*u));
    if (u)
        u->last = INT64_MIN;
    return u;
}

void natspline_unwrapper_free(natspline_unwrapper *const u)
{
    free(u);
}

static int64_t unwrap(natspline_unwrapper *const u, const int64_t stamp)
{
    const bool has_wrapped = u->wraps.turn;
    if (stamp == INT64_MIN)
        return stamp;
    const int64_t onward = nat_later(stamp, (uint64_t)u->wraps.carried);
    if (onward >= u->last &&
        (!has_wrapped || nat_span(u->last, onward) < (uint64_t)u->wraps.turn / 2))
        return onward;
    const int64_t time = nat_wraps_carry(&u->wraps, stamp, u->last, nat_pace_mean(&u->pace));
    if (u->wraps.turn && !has_wrapped)
        nat_notify(&u->notice,
                   NAT_FACTS("clock-wrap", .time = u->last, .until = stamp, .count = u->seen),
                   NAT_WRAP_WORDING, u->wraps.bits);
    return time;
}

const natspline_notice *natspline_unwrapper_carry(natspline_unwrapper *const u, int64_t *times,
                                                  const size_t count, const size_t step)
{
    const bool had_wrapped = u->wraps.turn;
    for (size_t i = 0; i < count; i++) {
        u->seen++;
        const int64_t time = times[i * step] = unwrap(u, times[i * step]);
        nat_pace_note(&u->pace, u->last, time);
        u->last = time;
    }
    return u->wraps.turn && !had_wrapped ? &u->notice : NULL;
}

int64_t natspline_unwrapper_carried(const natspline_unwrapper *const u)
{
    return u->wraps.carried;
}
