/* SPDX-License-Identifier: MIT */
/*
 * Numbers samples by the tick of their sensor's clock, and finds the time of each tick.
 *
 * Transport only ever delays a sample, so the earliest arrivals mark the clock: that is the floor.
 * A loss lifts the floor for good, while after a delay or a stall the arrivals come back down to
 * it. The earliest arrival of each cell, a few samples or one burst, is a point of the floor's
 * trend.
 */
#ifndef NATSPLINE_CLOCK_TICKS_H
#define NATSPLINE_CLOCK_TICKS_H

#include <stdbool.h>

#include "clock/habit.h"
#include "clock/trend.h"

/* Rows that show where the floor was before a rise. */
#define NAT_TICKS_HISTORY 4

/* The stamps never fall. */
typedef struct nat_arrivals {
    const int64_t *stamps;
    double *ticks;
    size_t count;
} nat_arrivals;

typedef struct nat_cell {
    size_t rows;
    nat_point earliest;
    double least; /* its delay above the floor */
} nat_cell;

/* What the floor did not predict, from row `first` on: losses, or else another rate. */
typedef struct nat_surprises {
    size_t first, count;
    double lost;
} nat_surprises;

/* One stretch at one rate. Times are nanoseconds from `origin`. */
typedef struct nat_ticks {
    int64_t origin;
    nat_habit habit;
    size_t first;    /* the stretch's first row, until it has been learnt */
    size_t studied;  /* the rows from which the habit was taken */
    size_t numbered; /* rows before this have their ticks */
    double next_tick;
    nat_line floor; /* at the newest of those */
    double fitted_at;
    double miss; /* how far off the floor a cell lies, on average: much, for an unsteady clock */
    nat_cell cell;
    size_t cells;                   /* so far */
    size_t high_cells;              /* in a row, well above the floor */
    double delay_total, delay_rows; /* of the first cells, above their earliest arrivals */
    size_t slowest_return;          /* to the floor, in bursts */
    nat_surprises surprises;
    size_t usual_surprises;
    double lost;
    nat_trend trend;
} nat_ticks;

void nat_ticks_start(nat_ticks *ticks, size_t first_row);

/*
 * Numbers the rows that leave no doubt. Returns false if the stretch ends, before row `numbered`;
 * its times can still be asked for, and the next stretch is to be started there.
 */
bool nat_ticks_number(nat_ticks *ticks, const nat_arrivals *arrivals);

/*
 * Gives the other rows their likeliest ticks for now, and returns the samples that this takes for
 * lost. It stops at a hole that ends after `ripe`, and says in `end` how far it came.
 */
double nat_ticks_guess(const nat_ticks *ticks, const nat_arrivals *arrivals, int64_t ripe,
                       size_t *end);

/* The floor around a tick. */
nat_line nat_ticks_floor(const nat_ticks *ticks, double tick);

/* How far above the floor the stretch's first samples arrived on average. */
double nat_ticks_mean_delay(const nat_ticks *ticks);

/* The least rise of the floor that is a loss. */
double nat_ticks_least_loss(const nat_ticks *ticks);

/* Whether the wait for a row was long enough for a loss, a stall or a packet. */
bool nat_ticks_follows_hole(const nat_ticks *ticks, const nat_arrivals *arrivals, size_t row);

/* Rows before this one are not looked at again. */
size_t nat_ticks_oldest_needed(const nat_ticks *ticks);

/* Says that so many of those are gone, and the others have moved up. */
void nat_ticks_shift(nat_ticks *ticks, size_t rows);

#endif
