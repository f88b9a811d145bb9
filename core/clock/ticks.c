/* SPDX-License-Identifier: MIT */
#include "clock/ticks.h"

#include <string.h>

#include "base/rows.h"

#define CELL_ROWS 16
#define MAX_CELL_ROWS 2048

/* In bursts. Less than one, since the floor is not known exactly. */
#define LEAST_LOSS 0.7

/* The floor has risen once arrivals have come no nearer to it for so many rows and bursts. */
#define PATIENCE_ROWS 64
#define PATIENCE_BURSTS 4

/* And for so many times as many bursts as they have ever taken to come back. */
#define RETURN_MARGIN 4

/* Until then: so many bursts, each so many mean delays late, are a chance of e^-(their product). */
#define HASTY_ODDS 16

/* Cells in a row that may be passed over as delayed before the floor is taken to bend. */
#define MAX_HIGH_CELLS 2

/* The mean delay is taken from the first rows and kept, so that it adds no noise to the clock. */
#define DELAY_ROWS 768

/* A longer hole starts a new stretch: the count of its ticks would be a guess. */
#define MAX_HOLE_TICKS 1e5

/* The share of a gradual rise that is made up at once. */
#define CATCH_UP 0.25

/* The delays are measured in the first cells, and then in one of so many. */
#define FIRST_CELLS 256
#define MEASURED_EVERY 8

#define JITTER_MEMORY 512
#define MISS_MEMORY 64
#define REFIT_TICKS 512

void nat_ticks_start(nat_ticks *const t, const size_t first_row)
{
    memset(t, 0, offsetof(nat_ticks, trend));
    t->first = t->numbered = first_row;
}

static double stamp_of(const nat_ticks *const t, const nat_arrivals *const a, const size_t row)
{
    return (double)nat_span(t->origin, a->stamps[row]);
}

static double delay_of(const nat_ticks *const t, const nat_arrivals *const a, const size_t row,
                       const double tick)
{
    return stamp_of(t, a, row) - nat_line_at(&t->floor, tick);
}

static bool ends_burst(const nat_ticks *const t, const nat_arrivals *const a, const size_t row)
{
    return row + 1 == a->count ||
           (double)nat_span(a->stamps[row], a->stamps[row + 1]) > t->habit.pause;
}

static double burst_period(const nat_ticks *const t)
{
    return t->habit.burst * t->habit.period;
}

static size_t patience(const nat_ticks *const t)
{
    const double rows = NAT_MAX(PATIENCE_BURSTS * t->habit.burst, 1.5 * t->habit.beat);
    return (size_t)NAT_MIN(NAT_MAX(PATIENCE_ROWS, rows), NAT_HABIT_STAMPS);
}

double nat_ticks_least_loss(const nat_ticks *const t)
{
    const double by_chance = NAT_MAX(4 * t->trend.noise, 6 * t->miss);
    return NAT_MAX(LEAST_LOSS * burst_period(t), by_chance);
}

bool nat_ticks_follows_hole(const nat_ticks *const t, const nat_arrivals *const a, const size_t row)
{
    return row && (double)nat_span(a->stamps[row - 1], a->stamps[row]) >
                      t->habit.period + nat_ticks_least_loss(t) / 2;
}

/* Polls and rounding beat against the sensor's clock, and leave a slow sawtooth in the floor. */
static double slack(const nat_ticks *const t)
{
    return 1.2 * t->habit.grain + (nat_habit_is_bursty(&t->habit) ? 0.6 : 0.05) * t->habit.jitter;
}

nat_line nat_ticks_floor(const nat_ticks *const t, const double tick)
{
    return t->trend.count ? nat_trend_at(&t->trend, tick, slack(t)) : t->floor;
}

/* How long a sample waits for the rest of its burst, on average. */
static double packing_delay(const nat_ticks *const t)
{
    return (burst_period(t) - t->habit.period) / 2;
}

double nat_ticks_mean_delay(const nat_ticks *const t)
{
    return t->delay_rows > 0 ? t->delay_total / t->delay_rows : packing_delay(t) + t->habit.jitter;
}

/* Arrivals that keep their order share their delays, so the jitter alone would understate them. */
static double link_delay(const nat_ticks *const t)
{
    return NAT_MAX(t->habit.jitter, nat_ticks_mean_delay(t) - packing_delay(t));
}

static bool is_learning(const nat_ticks *const t)
{
    return t->studied < NAT_HABIT_STAMPS;
}

/* Takes the habit afresh from all the rows so far, and goes back to number them by it. */
static void study(nat_ticks *const t, const nat_arrivals *const a)
{
    nat_ticks_start(t, t->first);
    t->studied = NAT_MIN(a->count - t->first, NAT_HABIT_STAMPS);
    t->origin = a->stamps[t->first];
    t->habit = nat_habit_of(a->stamps + t->first, t->studied);
    nat_trend_start(&t->trend, t->habit.period, t->habit.jitter / 2);
    t->floor = (nat_line){.period = t->habit.period};
    double least = 0;
    for (size_t i = 0; i < NAT_MIN(t->studied, patience(t)); i++)
        least = fmin(least, delay_of(t, a, t->first + i, (double)i));
    t->floor.through.time = least;
}

static void note_surprise(nat_ticks *const t, const size_t row, const double lost)
{
    /* A lone one was a loss, whatever comes later. */
    if (t->surprises.count == 1 && row - t->surprises.first > patience(t) / 4) {
        t->lost += t->surprises.lost;
        t->surprises = (nat_surprises){0};
    }
    if (!t->surprises.count++)
        t->surprises.first = row;
    t->surprises.lost += lost;
}

/* Of the cell that has just been filled. */
static void measure_delays(nat_ticks *const t, const nat_arrivals *const a,
                           const nat_cell *const cell)
{
    const size_t first = t->numbered - cell->rows;
    const double most_jitter = 5 * t->habit.jitter + 1;
    double last = first > t->first ? delay_of(t, a, first - 1, a->ticks[first - 1]) : 0;
    double total = 0, jitter = 0, bursts = 0;
    for (size_t row = first; row < t->numbered; row++) {
        const double delay = delay_of(t, a, row, a->ticks[row]);
        total += delay - cell->least;
        if (row + 1 == t->numbered || ends_burst(t, a, row)) {
            jitter += NAT_MIN(fabs(delay - last), most_jitter);
            last = delay;
            bursts++;
        }
    }
    const bool stalled = total / (double)cell->rows > burst_period(t) + 4 * t->habit.jitter;
    if (!stalled && t->delay_rows < DELAY_ROWS) {
        t->delay_total += total;
        t->delay_rows += (double)cell->rows;
    }
    t->habit.jitter += (jitter - bursts * t->habit.jitter) / NAT_MAX(JITTER_MEMORY, bursts);
}

static void close_cell(nat_ticks *const t, const nat_arrivals *const a)
{
    nat_cell *const cell = &t->cell;
    if (t->cells++ < FIRST_CELLS || t->cells % MEASURED_EVERY == 0)
        measure_delays(t, a, cell);
    cell->rows = 0;
    if (fabs(cell->least) < nat_ticks_least_loss(t))
        t->miss += (fabs(cell->least) - t->miss) / MISS_MEMORY;
    const double usual = 3 * t->trend.noise + slack(t) / 2;
    t->high_cells = cell->least > usual && t->trend.count ? t->high_cells + 1 : 0;
    if (cell->least >= nat_ticks_least_loss(t) ||
        (t->high_cells && t->high_cells <= MAX_HIGH_CELLS))
        return;
    nat_trend_add(&t->trend, cell->earliest);
    if (fabs(cell->least) > usual ||
        t->next_tick - t->fitted_at > NAT_MIN(CELL_ROWS + t->floor.reach, REFIT_TICKS)) {
        t->floor = nat_ticks_floor(t, t->next_tick);
        t->fitted_at = t->next_tick;
    }
}

/* The row after the open cell, which ends with a burst; beyond `end` if that does not show. */
static size_t cell_end(const nat_ticks *const t, const nat_arrivals *const a, const size_t end)
{
    const size_t start = t->numbered - t->cell.rows;
    size_t row = NAT_MAX(start + NAT_MAX(CELL_ROWS, (size_t)t->habit.beat), t->numbered + 1);
    while (row <= end && row < start + MAX_CELL_ROWS && !ends_burst(t, a, row - 1))
        row++;
    return row;
}

/* Takes the next row, and those before `end` that are near the floor, until the cell is full. */
static void take_rows(nat_ticks *const t, const nat_arrivals *const arrivals, size_t end)
{
    /* Copies, which the ticks that are stored cannot alias. */
    const nat_arrivals a = *arrivals;
    const double near = nat_ticks_least_loss(t), period = t->floor.period;
    size_t row = t->numbered, earliest = SIZE_MAX;
    double tick = t->next_tick, floor = nat_line_at(&t->floor, tick);
    double least = t->cell.rows ? t->cell.least : INFINITY, delay = stamp_of(t, &a, row) - floor;
    /* The search for the end of a long burst is not worth it for one row. */
    end = fabs(delay) < near ? NAT_MAX(end, row + 1) : row + 1;
    const size_t full = cell_end(t, &a, end);
    end = NAT_MIN(end, full);
    do {
        a.ticks[row] = tick++;
        earliest = delay < least ? row : earliest;
        least = NAT_MIN(delay, least);
        floor += period;
        delay = stamp_of(t, &a, ++row) - floor;
    } while (row < end && fabs(delay) < near);
    if (earliest != SIZE_MAX)
        t->cell.earliest = (nat_point){a.ticks[earliest], stamp_of(t, &a, earliest)};
    t->cell.least = least;
    t->cell.rows += row - t->numbered;
    t->numbered = row;
    t->next_tick = tick;
    if (row == full)
        close_cell(t, &a);
}

/* Rows that are all late enough for a loss. */
typedef struct rise {
    size_t first, end;
    bool returns, lasts; /* row `end` is back at the floor; none will be */
    size_t lowest;       /* the row with the least delay */
    double least, least_after;
    size_t bursts, first_end;
    double first_delay, last_delay; /* at the ends of the first burst and the last */
} rise;

static void add_to_rise(rise *const r, const double delay, const bool ends_a_burst)
{
    r->least_after = delay < r->least ? INFINITY : NAT_MIN(r->least_after, delay);
    r->lowest = delay < r->least ? r->end : r->lowest;
    r->least = NAT_MIN(r->least, delay);
    if (ends_a_burst && !r->bursts++) {
        r->first_delay = delay;
        r->first_end = r->end;
    }
    r->last_delay = ends_a_burst ? delay : r->last_delay;
    r->end++;
}

static rise follow_rise(const nat_ticks *const t, const nat_arrivals *const a, const size_t first,
                        const double tick)
{
    const double least_loss = nat_ticks_least_loss(t);
    const double slow_return = RETURN_MARGIN * (double)t->slowest_return * t->habit.burst;
    const size_t wait = NAT_MAX(patience(t), NAT_MIN((size_t)slow_return, 8 * patience(t)));
    const double backlog = 2 * burst_period(t) + 8 * t->habit.jitter;
    rise r = {.first = first, .end = first, .least = INFINITY};
    double peak = 0;
    /* Patience starts afresh whenever a backlog is seen to shrink. */
    for (size_t since = first; r.end < a->count && !r.lasts;) {
        const double delay = delay_of(t, a, r.end, tick + (double)(r.end - first));
        r.returns = delay < least_loss;
        if (r.returns)
            break;
        since = delay < peak - backlog ? r.end : since;
        peak = delay < peak - backlog ? delay : NAT_MAX(peak, delay);
        add_to_rise(&r, delay, ends_burst(t, a, r.end));
        r.lasts = r.end - since > wait || r.end - first > NAT_HABIT_STAMPS;
    }
    return r;
}

/* Whole packets or whole samples, unless after a long hole the clock plainly has another phase. */
static double ticks_lost(const nat_ticks *const t, const rise *const r)
{
    const double period = t->floor.period, ticks = r->least / period;
    const double packet = round(t->habit.burst);
    const double doubt = (3 * t->trend.noise + t->habit.grain +
                          3 * t->habit.jitter / (double)NAT_MAX(r->bursts, 1)) /
                         period;
    /* A late row just before a further loss shows only how many ticks it cannot have missed. */
    if (isfinite(r->least_after) && r->least_after - r->least > period / 8 && packet < 2 &&
        r->lowest - r->first < 3)
        return floor(ticks + fmin(0.05 + 3 * t->trend.noise / period, 0.3));
    if (packet > 1 && fabs(t->habit.burst - packet) < 0.01 &&
        fabs(remainder(ticks, packet)) <= doubt)
        return fmax(1, round(ticks / packet)) * packet;
    return ticks < CELL_ROWS || fabs(remainder(ticks, 1)) <= doubt ? fmax(1, round(ticks)) : ticks;
}

/* A loss lifts the floor at once. If it crept up, the clock is slower than it was thought to be. */
static bool crept_up(const nat_ticks *const t, const nat_arrivals *const a, const rise *const r)
{
    if (!t->high_cells && nat_ticks_follows_hole(t, a, r->first))
        return false;
    double before = r->first > t->first ? INFINITY : 0;
    for (size_t row = r->first - NAT_MIN(r->first - t->first, NAT_TICKS_HISTORY); row < r->first;
         row++)
        before = fmin(before, delay_of(t, a, row, a->ticks[row]));
    return r->least - before < 0.6 * nat_ticks_least_loss(t);
}

/* The ticks to skip for a rise that lasts. Adds those that were samples to `lost`. */
static double ticks_to_skip(const nat_ticks *const t, const nat_arrivals *const a,
                            const rise *const r, double *const lost)
{
    if (crept_up(t, a, r))
        return CATCH_UP * r->least / t->floor.period;
    const double ticks = ticks_lost(t, r);
    *lost += round(ticks);
    return ticks;
}

static bool has_other_habit(const nat_ticks *const t, const nat_arrivals *const a,
                            const nat_surprises *const s)
{
    const size_t count = NAT_MIN(a->count - s->first, 4 * patience(t));
    const nat_habit other = nat_habit_of(a->stamps + s->first, count);
    /* The delays blur a period, and so does a clock whose every step is a little off. */
    const double delays =
        10 * other.jitter * sqrt(1 + fmin(s->lost, (double)s->count)) / (double)count;
    const double steps =
        10 * t->trend.noise / sqrt((double)count * fmax(CELL_ROWS, t->habit.burst));
    const double doubt = 0.01 * t->habit.period + delays + steps;
    return fabs(other.period - t->floor.period) > doubt ||
           fabs(other.period - t->habit.period) > doubt || other.burst > 3 * t->habit.burst;
}

/* With the losses skipped, the rows are no later than usual. Half the rate would pass for that. */
static bool fit_as_losses(const nat_ticks *const t, const nat_arrivals *const a,
                          const nat_surprises *const s)
{
    const double rows = (double)(t->numbered - s->first);
    double total = 0;
    for (size_t row = s->first; row < t->numbered; row++)
        total += fabs(delay_of(t, a, row, a->ticks[row]));
    return s->lost >= (double)s->count && s->lost < rows / 2 &&
           total / rows < nat_ticks_mean_delay(t) + link_delay(t) / 2 + t->habit.period / 20;
}

/* Once enough has followed them, surprises were either losses or the start of another stretch. */
static bool outlasts_surprises(nat_ticks *const t, const nat_arrivals *const a)
{
    const nat_surprises s = t->surprises;
    t->surprises = (nat_surprises){0};
    const bool unusual = 2 * s.count > 3 * t->usual_surprises + 2;
    if (unusual && s.first > t->first && !fit_as_losses(t, a, &s) && has_other_habit(t, a, &s)) {
        t->numbered = s.first;
        nat_trend_forget_from(&t->trend, a->ticks[s.first - 1] + 0.5);
        return false;
    }
    t->usual_surprises = unusual ? s.count : t->usual_surprises * 7 / 8;
    t->lost += s.lost;
    return true;
}

bool nat_ticks_number(nat_ticks *const t, const nat_arrivals *const a)
{
    if (is_learning(t) && a->count - t->first > t->studied + t->studied / 8)
        study(t, a);
    const size_t wait = patience(t);
    size_t only_late = 0; /* the rows before this one */
    /* The newest row has yet to show whether it ends a burst. */
    while (t->numbered + 1 < a->count) {
        const size_t row = t->numbered;
        if (t->surprises.count && row - t->surprises.first >= wait && !outlasts_surprises(t, a))
            return false;
        const double least_loss = nat_ticks_least_loss(t);
        const double delay = delay_of(t, a, row, t->next_tick);
        if (delay < -least_loss) {
            note_surprise(t, row, 0);
        } else if (delay >= least_loss && row >= only_late) {
            const rise r = follow_rise(t, a, row, t->next_tick);
            if (!r.returns && !r.lasts)
                break;
            double lost = 0;
            const double skip = r.returns ? 0 : ticks_to_skip(t, a, &r, &lost);
            if (lost > MAX_HOLE_TICKS && row > t->first)
                return false;
            if (skip > 0)
                note_surprise(t, row, lost);
            if (r.returns && nat_habit_is_bursty(&t->habit))
                t->slowest_return = NAT_MAX(t->slowest_return, r.bursts);
            only_late = r.returns ? r.end : r.lowest + 1;
            t->next_tick += skip;
        }
        take_rows(t, a,
                  NAT_MIN(a->count - 1, t->surprises.count ? t->surprises.first + wait : SIZE_MAX));
    }
    return true;
}

static bool looks_like_loss(const nat_ticks *const t, const rise *const r)
{
    const double draining =
        0.25 * t->habit.period * (double)(r->end - 1 - r->first_end) + 4 * t->habit.jitter;
    if (r->returns || r->lasts)
        return r->lasts;
    if (t->habit.beat > 0 && r->least < t->habit.grain + nat_ticks_least_loss(t))
        return false;
    /* One burst alone may just be a short one. */
    return r->first_delay - r->last_delay <= draining &&
           (r->bursts > 1 || r->least > 1.5 * burst_period(t)) &&
           r->least * (double)r->bursts > HASTY_ODDS * link_delay(t);
}

double nat_ticks_guess(const nat_ticks *const t, const nat_arrivals *const a, const int64_t ripe,
                       size_t *const end)
{
    double tick = t->next_tick, lost = 0;
    size_t row = t->numbered;
    for (size_t only_late = 0; row < a->count; row++) {
        if (row >= only_late && delay_of(t, a, row, tick) >= nat_ticks_least_loss(t)) {
            const rise r = follow_rise(t, a, row, tick);
            if (!r.returns && a->stamps[row] > ripe && nat_ticks_follows_hole(t, a, row))
                break;
            const double skip = looks_like_loss(t, &r) ? ticks_to_skip(t, a, &r, &lost) : 0;
            /* What is too slight to tell may yet hide a hole further on. */
            only_late = r.returns ? r.end : (skip > 0 ? r.lowest : r.first_end) + 1;
            tick += skip;
        }
        a->ticks[row] = tick++;
    }
    *end = row;
    return lost;
}

size_t nat_ticks_oldest_needed(const nat_ticks *const t)
{
    if (is_learning(t))
        return t->first;
    const size_t row =
        NAT_MIN(t->surprises.count ? t->surprises.first : SIZE_MAX, t->numbered - t->cell.rows);
    return row - NAT_MIN(row, NAT_TICKS_HISTORY);
}

void nat_ticks_shift(nat_ticks *const t, const size_t rows)
{
    t->first -= NAT_MIN(t->first, rows);
    t->numbered -= rows;
    t->surprises.first -= NAT_MIN(t->surprises.first, rows);
}
