/* SPDX-License-Identifier: MIT */
#include "clock/bursts.h"

#include "clock/habit.h"

/* Bursts are a habit of the link, so a look once in so many stamps will do. */
#define LOOK_EVERY (64 * (uint64_t)NAT_HABIT_STAMPS)

/* A pause is so many times the intervals within a burst; a tight one is hardly chance. */
#define PAUSE 8
#define TIGHT 100

/* Each sample that joins a burst is evidence, up to a few; a run of another kind takes some away.
 */
#define MOST_EVIDENCE 3
#define DOUBT 2
#define ENOUGH 10

static void judge_run(nat_bursts *const b, const int64_t next)
{
    const double run_time = (double)nat_span(b->start, b->last);
    const double pace = (double)nat_span(b->start, next) / (double)b->run;
    const bool is_burst = b->run > 1 && b->run <= NAT_MAX_PACKET && run_time < NAT_SLOWEST_PACKET &&
                          run_time < (double)nat_span(b->last, next) / 2;
    const bool is_steady = !b->samples || (pace < 2.5 * b->pace && b->pace < 2.5 * pace);
    const size_t joined = b->run - 1 + (TIGHT * run_time < (double)nat_span(b->last, next));
    b->evidence = is_burst && is_steady ? b->evidence + (int)NAT_MIN(joined, MOST_EVIDENCE)
                                        : NAT_MAX(b->evidence - DOUBT, 0);
    b->pace = pace;
    b->samples = b->run;
}

static void take(nat_bursts *const b, const int64_t stamp)
{
    const bool follows = b->run && b->run <= NAT_MAX_PACKET && stamp >= b->last;
    const uint64_t interval = follows ? nat_span(b->last, stamp) : 0;
    if (!follows || interval > b->pause / PAUSE) {
        if (follows && (b->run > 1 || b->evidence))
            judge_run(b, stamp);
        else
            b->samples = 0;
        b->pause = interval;
        b->start = stamp;
        b->run = 0;
    }
    b->run++;
    b->last = stamp;
}

size_t nat_bursts_watch(nat_bursts *const b, const nat_rows *const rows)
{
    for (size_t row = 0; row < rows->count;) {
        const uint64_t phase = (b->seen + row) % LOOK_EVERY;
        if (phase >= NAT_HABIT_STAMPS) {
            row += (size_t)(LOOK_EVERY - phase);
            *b = (nat_bursts){.seen = b->seen};
            continue;
        }
        take(b, nat_row_time(rows, row));
        if (b->evidence >= ENOUGH)
            return row;
        row++;
    }
    b->seen += rows->count;
    return rows->count;
}
