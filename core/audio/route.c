/* SPDX-License-Identifier: MIT */
#include "audio/route.h"

#include <assert.h>

#include "base/gcd.h"
#include "base/rows.h"

/* Beyond these the counts of frames could overflow, or one output frame skip a whole batch. */
#define MOST_TERM (UINT64_C(1) << 31)
#define MOST_STEP 64

/* The rate between the stages is at least this many times the one whose band is kept. */
#define LEAST_HEADROOM 1.25

/* The cycles that a second stage adds to each frame between the two, in calls of modest size. */
#define HANDOVER_CYCLES 1.5

typedef struct fraction {
    uint64_t numerator, denominator;
} fraction;

/* The rates that are tried between two stages, over the input's and over the output's. */
static const fraction multiples[] = {{4, 1}, {3, 1}, {2, 1},  {3, 2},  {4, 3},
                                     {1, 1}, {2, 3}, {1, 2},  {1, 3},  {1, 4},
                                     {1, 6}, {1, 8}, {1, 12}, {1, 16}, {1, 24}};

static double cost_of(const nat_route *route)
{
    const nat_stage_plan *const first = route->stages, *const last = first + route->count - 1;
    if (first == last)
        return last->rhythm.cost;
    if (first->way == NAT_WAY_FRAMES)
        return INFINITY;
    return last->rhythm.cost +
           (first->rhythm.cost + HANDOVER_CYCLES) * nat_conversion_step(&last->conversion);
}

/* Roughly, in input frames. */
static double delay_of(const nat_route *route)
{
    const nat_stage_plan *const first = route->stages;
    const size_t second = route->count > 1 ? first[1].rhythm.ahead : 0;
    return (double)first->rhythm.ahead + (double)second * nat_conversion_step(&first->conversion);
}

/* With no patience, a route that waits longer must be faster in proportion. */
static double burden_of(const nat_route *route, double patience)
{
    return cost_of(route) * (patience > 0 ? 1 : delay_of(route));
}

static void consider(nat_route *best, nat_stage_plan first, nat_stage_plan second, double patience)
{
    const nat_route route = {2, {first, second}};
    if (burden_of(&route, patience) < burden_of(best, patience))
        *best = route;
}

static nat_stage_plan plan_of(nat_design design, double scale, fraction step, double patience)
{
    assert(step.numerator > 0 && step.denominator > 0);
    const uint64_t divisor = nat_gcd(step.numerator, step.denominator);
    return nat_stage_choose(
        &(nat_conversion){design, scale, step.numerator / divisor, step.denominator / divisor},
        patience);
}

/* Two stages with these steps. */
static void consider_steps(nat_route *best, const nat_conversion *whole, fraction first,
                           fraction second, double patience)
{
    const double step = (double)first.numerator / (double)first.denominator;
    const double headroom = whole->scale / step;
    if (headroom < LEAST_HEADROOM * 2 * whole->design.stop_edge)
        return;
    /* Keeping every nth frame makes no images at all, and nor may its stages. */
    if (whole->denominator == 1 &&
        (first.numerator % first.denominator || second.numerator % second.denominator))
        return;
    const nat_design *const design = &whole->design;
    const nat_design gentle = nat_design_gentle(design, whole->scale, headroom);
    consider(best, plan_of(nat_design_sharp(design, 1), whole->scale, first, patience),
             plan_of(gentle, 1, second, 0), patience);
    if (step > 1)
        consider(best, plan_of(gentle, step, first, 0),
                 plan_of(nat_design_sharp(design, step), headroom, second, patience / step),
                 patience);
}

nat_route nat_route_choose(const nat_conversion *conversion, double patience, bool splits)
{
    const uint64_t in = conversion->numerator, out = conversion->denominator;
    nat_route best = {1, {nat_stage_choose(conversion, patience)}};
    splits &= NAT_MAX(in, out) < MOST_TERM && in <= MOST_STEP * out;
    for (size_t i = 0; splits && i < sizeof(multiples) / sizeof(*multiples); i++) {
        const uint64_t up = multiples[i].numerator, down = multiples[i].denominator;
        consider_steps(&best, conversion, (fraction){down, up}, (fraction){in * up, out * down},
                       patience);
        consider_steps(&best, conversion, (fraction){in * down, out * up}, (fraction){up, down},
                       patience);
    }
    if (in == out || best.stages[0].way == NAT_WAY_FRAMES)
        best.count = 0;
    return best;
}
