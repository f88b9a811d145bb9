/* SPDX-License-Identifier: MIT */
#include "path/arclength.h"

#include <math.h>
#include <stdlib.h>

#include "base/rows.h"

/* Of the length of a piece: the error allowed between two milestones. */
#define TOLERANCE 1e-11
#define MAX_HALVINGS 24

/*
 * Lobatto's rule on [0, 1], exact to degree 11. Where a curve turns back its speed has a kink,
 * which Gauss's rule, having no node at the ends, can miss at every halving.
 */
#define NODES 7
static const double nodes[NODES] = {0,   0.0848880518607165351, 0.265575603264642893,
                                    0.5, 0.734424396735357107,  0.915111948139283465,
                                    1};
static const double weights[NODES] = {1.0 / 42,    0.138413023680782974, 0.215872690604931312,
                                      128.0 / 525, 0.215872690604931312, 0.138413023680782974,
                                      1.0 / 42};

/* Distance per nanosecond. */
static double speed_of(const nat_arclength *const table, const double *const velocity,
                       const size_t dimensions)
{
    double sum = 0;
    for (size_t c = 0; c < dimensions; c++) {
        const double component = velocity[c] / table->unit;
        sum += component * component;
    }
    return sqrt(sum) * 1e-9 * table->unit;
}

typedef struct stretch {
    double length, end_speed;
} stretch;

/* The times differ and lie on one piece. */
static stretch measure(const nat_arclength *const table, const int64_t from, const int64_t to)
{
    const size_t dimensions = natspline_spline_channels(table->spline);
    const size_t batch = NODES * dimensions <= NATSPLINE_MAX_COLUMNS ? NODES : 1;
    const double span = (double)(to - from);
    double velocities[NATSPLINE_MAX_COLUMNS];
    int64_t times[NODES];
    /* A knot belongs to the next piece, whose speed may differ. */
    for (size_t i = 0; i < NODES; i++)
        times[i] = NAT_MIN(from + llrint(nodes[i] * span), to - 1);

    stretch result = {0, 0};
    for (size_t i = 0; i < NODES; i++) {
        if (i % batch == 0)
            natspline_spline_evaluate(table->spline, 1, times + i, batch, velocities);
        result.end_speed = speed_of(table, velocities + i % batch * dimensions, dimensions);
        result.length += weights[i] * span * result.end_speed;
    }
    return result;
}

static bool add_milestone(nat_arclength *const table, const int64_t time, const double distance)
{
    if (table->count == table->capacity) {
        const size_t capacity = 2 * table->capacity + 64;
        nat_milestone *const grown = realloc(table->milestones, capacity * sizeof(*grown));
        if (!grown)
            return false;
        table->milestones = grown;
        table->capacity = capacity;
    }
    table->milestones[table->count++] = (nat_milestone){time, distance};
    return true;
}

/* Goes on from the last milestone to `to`, halving until that no longer changes the length. */
static bool cover(nat_arclength *const table, const int64_t to, const double length,
                  const double tolerance, const int halvings)
{
    const nat_milestone from = table->milestones[table->count - 1];
    const int64_t span = to - from.time, middle = from.time + span / 2;
    if (span < 2 || halvings == MAX_HALVINGS)
        return add_milestone(table, to, from.distance + length);

    const double left = measure(table, from.time, middle).length;
    const double right = measure(table, middle, to).length;
    const double rounding_of_nodes = 4 * length / (double)span;
    if (!(fabs(left + right - length) > tolerance + rounding_of_nodes))
        return add_milestone(table, to, from.distance + left + right);
    return cover(table, middle, left, tolerance, halvings + 1) &&
           cover(table, to, right, tolerance, halvings + 1);
}

bool nat_arclength_init(nat_arclength *const table, const natspline_spline *const spline,
                        const int64_t *const knots, const size_t count, const double unit)
{
    *table = (nat_arclength){.spline = spline, .unit = unit};
    bool allocated = add_milestone(table, knots[0], 0);
    for (size_t i = 1; allocated && i < count; i++) {
        const double length = measure(table, knots[i - 1], knots[i]).length;
        /* Where the curve all but rests, its speed is rounding noise. */
        allocated = cover(table, knots[i], length, TOLERANCE * fmax(length, 1e-4 * unit), 0);
    }
    return allocated;
}

void nat_arclength_free(nat_arclength *const table)
{
    free(table->milestones);
}

double nat_arclength_total(const nat_arclength *const table)
{
    return table->milestones[table->count - 1].distance;
}

/* Newton's method, which falls back on bisection where the curve all but stops. */
static int64_t solve(const nat_arclength *const table, const nat_milestone *const from,
                     const double distance)
{
    const double wanted = distance - from->distance, length = from[1].distance - from->distance;
    int64_t low = from->time, high = from[1].time;
    double step = wanted / length * (double)(high - low);
    int64_t time = low;
    for (int iteration = 0; high - low > 1 && fabs(step) >= 1; iteration++) {
        const bool inside = step > (double)(low - time) && step < (double)(high - time);
        time = inside && iteration < 16 ? time + llrint(step) : low + (high - low) / 2;
        const stretch covered = measure(table, from->time, time);
        const double left = wanted - covered.length;
        if (fabs(left) <= 1e-13 * length)
            break;
        *(left > 0 ? &low : &high) = time;
        step = left / covered.end_speed;
    }
    return time;
}

int64_t nat_arclength_time(const nat_arclength *const table, const double distance)
{
    size_t low = 0, high = table->count - 1;
    if (distance >= table->milestones[high].distance)
        return table->milestones[high].time;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(table->milestones[middle].distance <= distance ? &low : &high) = middle;
    }
    return solve(table, &table->milestones[low], distance);
}
