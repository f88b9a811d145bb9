/* SPDX-License-Identifier: MIT */
#include "clock/wraps.h"

#include "base/rows.h"

/* In paces: the longest interval across a first wrap and across a later one; the shortest turn. */
#define FIRST_STEP 4
#define LATER_STEP 16
#define SHORTEST_TURN 32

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
