/* SPDX-License-Identifier: MIT */
#include "stream/periods.h"

#include "stream/kinds.h"
#include "stream/means.h"
#include "stream/walk.h"

/*
 * Takes the tracks up to `end`, or as far as they can come for now, and returns which. A held
 * reading stands only where rows show it, so then each walk keeps to one side of that.
 */
static bool walk_to(nat_run *const run, const int64_t start, const int64_t end, const int64_t known)
{
    while (run->summed < end) {
        int64_t alike = INT64_MAX;
        nat_walk walk = {.start = start};
        if (run->context->options.held_count)
            walk.has_rows = nat_walk_is_in_section(run->roster.tracks[0], &alike);
        walk.end = NAT_MIN(end, alike);
        /* The knot that is known last may yet turn out to end its section. */
        walk.known = walk.end <= known ? known : nat_earlier(known, 1);
        for (size_t i = 0; i < run->roster.count; i++)
            nat_walk_track(run->roster.tracks[i], &walk);
        if (walk.end > known)
            return false;
        run->summed = walk.end;
    }
    return true;
}

static void clear_sums(const nat_run *const run)
{
    for (size_t i = 0; i < run->roster.count; i++)
        nat_sums_clear(&run->roster.tracks[i]->sums, run->roster.tracks[i]->knots.channels);
}

/* Returns whether any channel has a value. */
static bool read_statistic(const nat_run *const run, const natspline_statistic statistic,
                           double *const values)
{
    const bool is_level = statistic < NATSPLINE_STATISTIC_INTEGRAL;
    for (size_t i = run->roster.tracks[0]->overridden; i < run->roster.count; i++) {
        const nat_track *const track = run->roster.tracks[i];
        double *const own = values + track->first_channel;
        for (size_t c = 0; c < track->knots.channels; c++)
            own[c] = nat_sums_read(&track->sums, c, statistic) + 0.0;
        if (track->kind == NAT_KIND_COUNTER && is_level)
            nat_kind_wrap(track, own, 1, 1);
        else if (track->kind == NAT_KIND_COUNTER && statistic == NATSPLINE_STATISTIC_CHANGE &&
                 *own < 0)
            *own = 0; /* by rounding */
    }
    if (is_level && nat_has_rotations(run->context))
        nat_rotations_wrap(&run->rotations, run->context, run->summed, values);
    for (size_t c = 0; c < run->context->fit.channels; c++)
        if (!isnan(values[c]))
            return true;
    return false;
}

/* Returns whether the row has any value. */
static bool write_row(const nat_run *const run, double *const row)
{
    const nat_context *const context = run->context;
    const size_t count = context->options.aggregate_count;
    if (count == 1)
        return read_statistic(run, *context->statistics, row);
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        any |= read_statistic(run, context->statistics[i], context->spare_rows);
        for (size_t c = 0; c < context->fit.channels; c++)
            row[c * count + i] = context->spare_rows[c];
    }
    return any;
}

/* Sums up the next period; false if it has to wait, or if the run has none left. */
static bool sum_period(nat_run *const run, natspline_period *const period)
{
    int64_t known = nat_run_known(run);
    const bool is_given = nat_instants_period(&run->instants, period);
    if (!is_given)
        known = NAT_MIN(known, run->context->given_from - 1);
    /* Given instants may start after the samples do. */
    if (run->summed < period->start) {
        if (!walk_to(run, INT64_MIN, period->start, known))
            return false;
        clear_sums(run);
    }
    const bool is_last = is_given && run->closed && period->end > known;
    if (period->start > known || !walk_to(run, period->start, is_last ? known : period->end, known))
        return false;
    for (size_t i = 0; is_last && !run->is_summed && i < run->roster.count; i++)
        nat_walk_last_sample(run->roster.tracks[i], period->start);
    run->is_summed = is_last;
    return true;
}

size_t nat_periods_pull(nat_run *const run, const nat_output *const output, unsigned *const flags)
{
    const bool skips = run->context->options.gap_fill == NATSPLINE_GAP_FILL_SKIP;
    size_t done = 0;
    while (done < output->capacity && !run->is_spent) {
        bool waits;
        const size_t means = nat_means_read(run, output, done, &waits);
        done += means;
        if (means)
            continue;
        natspline_period period;
        if (waits || !sum_period(run, &period))
            break;
        const bool is_empty = !write_row(run, output->values + done * output->value_step);
        if (is_empty && (skips || (run->is_summed && run->summed == period.start))) {
            if (done)
                break;
            run->flags |= skips ? NATSPLINE_PULL_DISCONTINUOUS : 0;
        } else if (output->times) {
            output->times[done++ * output->time_step] = period.start;
        } else {
            done++;
        }
        clear_sums(run);
        nat_instants_pass_period(&run->instants, &period);
        run->is_spent = run->is_summed;
    }
    if (done) {
        *flags = run->flags;
        run->flags = 0;
    }
    return done;
}

bool nat_periods_want_instants(const nat_run *const run)
{
    const nat_context *const context = run->context;
    if (!context->options.given_instants || run->is_spent || context->given.count > 1 ||
        context->given_from == INT64_MAX)
        return false;
    const int64_t known = nat_run_known(run);
    /* The last period is cut short anyway, but is one only if another instant follows. */
    return context->given_from <= known ||
           (run->closed && context->given.count && *context->given.times <= known);
}
