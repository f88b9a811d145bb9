/* SPDX-License-Identifier: MIT */
#include "clock/bursts.h"

#include "clock/habit.h"

/* After so many lone samples in a row, a share of those seen so far may go unwatched, up to a
 * limit. */
#define LONE_SAMPLES 4
#define SKIPPED_SHARE 16
#define MOST_SKIPPED 251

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
    const bool is_burst = b->recurs && b->run <= NAT_MAX_PACKET && run_time < NAT_SLOWEST_PACKET &&
                          run_time < (double)nat_span(b->last, next) / 2;
    const bool is_steady = !b->samples || (pace < 2.5 * b->pace && b->pace < 2.5 * pace);
    const size_t joined = b->run - 1 + (TIGHT * run_time < (double)nat_span(b->last, next));
    b->evidence = is_burst && is_steady ? b->evidence + (int)NAT_MIN(joined, MOST_EVIDENCE)
                                        : NAT_MAX(b->evidence - DOUBT, 0);
    b->pace = pace;
    b->samples = b->run;
}

static void take(nat_bursts *const b, const int64_t stamp, const double *const values,
                 const size_t columns)
{
    const bool follows = b->run && b->run <= NAT_MAX_PACKET && stamp >= b->last;
    const uint64_t interval = follows ? nat_span(b->last, stamp) : 0;
    if (!follows || interval > b->pause / PAUSE) {
        const bool is_judged = follows && (b->run > 1 || b->evidence);
        if (is_judged)
            judge_run(b, stamp);
        else
            b->samples = 0;
        b->lone = is_judged ? 0 : b->lone + 1;
        b->pause = interval;
        b->start = stamp;
        b->run = b->column = 0;
        while (b->column + 1 < columns && !nat_is_present(values[b->column]))
            b->column++;
    }
    b->recurs = b->run && (b->recurs || nat_is_present(values[b->column]));
    b->run++;
    b->last = stamp;
}

size_t nat_bursts_watch(nat_bursts *const b, const nat_rows *const rows, const size_t columns)
{
    for (; b->next < b->seen + rows->count; b->next++) {
        const size_t row = (size_t)(b->next - b->seen);
        const int64_t stamp = nat_row_time(rows, row), last = b->last;
        take(b, stamp, nat_row_values(rows, row), columns);
        /* The mean of the intervals that were skipped stands in for the last pause. */
        if (b->skipped && stamp > last)
            b->pause = nat_span(last, stamp) / (b->skipped + 1);
        b->skipped = 0;
        if (b->evidence >= ENOUGH)
            return row;
        if (b->lone > LONE_SAMPLES && b->next >= SKIPPED_SHARE) {
            b->skipped = NAT_MIN(b->next / SKIPPED_SHARE, MOST_SKIPPED);
            b->next += b->skipped;
            b->run = b->lone = 0;
        }
    }
    b->seen += rows->count;
    return rows->count;
}
