/* SPDX-License-Identifier: MIT */
/* The spline through a whole series: one window, and what can be asked of its pieces. */
#include "natspline/spline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/gauss.h"
#include "base/kaiser.h"
#include "base/notice.h"
#include "fit/cutoff.h"
#include "fit/hermite.h"

struct natspline_spline {
    nat_knots knots;
    bool periodic;
    double *cutoffs;           /* in Hz, for each channel; NULL unless smoothed */
    nat_hermite derivatives[]; /* orders 0 ... degree */
};

static natspline_status check_samples(const nat_rows *const rows, natspline_notice *const error)
{
    if (!rows->count)
        return NAT_FAIL(error, NATSPLINE_ERROR_SAMPLE, NAT_FACTS("bad-sample"),
                        "there are no samples");
    for (size_t i = 1; i < rows->count; i++)
        if (rows->times[i] <= rows->times[i - 1])
            return NAT_FAIL(error, NATSPLINE_ERROR_SAMPLE,
                            NAT_FACTS("bad-sample", .time = rows->times[i]),
                            "sample %zu, at {.time}, is not later than the one before it", i + 1);
    return NATSPLINE_OK;
}

static natspline_status solve(nat_fit *const fit, nat_knots *const knots, nat_carry *const carry,
                              natspline_notice *const error)
{
    if (fit->ends == NATSPLINE_ENDS_PERIODIC)
        return nat_fit_periodic(fit, knots, 0, carry, error);
    const size_t last = knots->count - 1;
    const nat_window window = {.knots = knots,
                               .settle = last,
                               .last = last,
                               .start = fit->ends,
                               .end = fit->ends,
                               .carry = carry};
    return nat_fit_window(fit, &window) ? NATSPLINE_OK : NAT_NO_MEMORY(error);
}

static natspline_status smooth(nat_fit *const fit, natspline_spline *const spline,
                               natspline_notice *const error)
{
    nat_knots *const knots = &spline->knots;
    spline->cutoffs = calloc(fit->channels, sizeof(double));
    nat_carry carry;
    if (!nat_carry_init(&carry, fit, fit->channels) || !spline->cutoffs) {
        nat_carry_free(&carry);
        return NAT_NO_MEMORY(error);
    }
    if (nat_fit_chooses_cutoff(fit))
        nat_cutoff_learn(&carry, knots, 0, knots->count - 1);
    const natspline_status status = solve(fit, knots, &carry, error);
    for (size_t c = 0; c < fit->channels; c++)
        spline->cutoffs[c] = nat_cutoff_of(fit, &carry, c) / (2 * NAT_PI);
    nat_carry_free(&carry);
    return status;
}

static natspline_status fit_knots(nat_fit *const fit, natspline_spline *const spline,
                                  const nat_rows *const rows, natspline_notice *const error)
{
    nat_knots *const knots = &spline->knots;
    if (!nat_knots_reserve(knots, rows->count))
        return NAT_NO_MEMORY(error);
    if (!nat_fit_append(fit, knots, rows)) {
        size_t i = 0;
        while (nat_is_present(rows->values[i]))
            i++;
        return NAT_FAIL(error, NATSPLINE_ERROR_SAMPLE, NAT_FACTS("bad-sample"),
                        "channel %zu of sample %zu is not finite, or beyond 1e301",
                        i % rows->value_step, i / rows->value_step + 1);
    }
    return nat_fit_smooths(fit) ? smooth(fit, spline, error) : solve(fit, knots, NULL, error);
}

static natspline_spline *new_spline(const nat_fit *const fit)
{
    natspline_spline *const spline =
        malloc(sizeof(*spline) + (fit->degree + 1) * sizeof(nat_hermite));
    if (!spline)
        return NULL;
    spline->knots = nat_knots_empty(fit->channels, fit->orders);
    spline->periodic = fit->ends == NATSPLINE_ENDS_PERIODIC;
    spline->cutoffs = NULL;
    for (int order = 0; order <= fit->degree; order++)
        nat_hermite_init(&spline->derivatives[order], fit, order);
    return spline;
}

natspline_status natspline_spline_fit(natspline_spline **const spline, const int64_t *const times,
                                      const double *const values, const size_t count,
                                      const size_t columns,
                                      const natspline_fit_options *const options,
                                      natspline_error *const error)
{
    const nat_rows rows = {times, values, 1, columns, count};
    *spline = NULL;
    nat_fit fit;
    natspline_notice notice;
    natspline_status status = nat_fit_init(&fit, columns, options, &notice);
    if (!status)
        status = check_samples(&rows, &notice);
    if (!status) {
        *spline = new_spline(&fit);
        status = *spline ? fit_knots(&fit, *spline, &rows, &notice) : NAT_NO_MEMORY(&notice);
    }
    nat_fit_free(&fit);
    if (status) {
        natspline_spline_free(*spline);
        *spline = NULL;
    }
    return nat_export(status, &notice, error);
}

void natspline_spline_free(natspline_spline *const spline)
{
    if (!spline)
        return;
    nat_knots_free(&spline->knots);
    free(spline->cutoffs);
    free(spline);
}

size_t natspline_spline_channels(const natspline_spline *const spline)
{
    return spline->knots.channels;
}

int natspline_spline_degree(const natspline_spline *const spline)
{
    return spline->derivatives[0].degree;
}

double natspline_spline_cutoff(const natspline_spline *const spline, const size_t channel)
{
    return spline->cutoffs && channel < spline->knots.channels ? spline->cutoffs[channel] : 0;
}

static int64_t wrap_into_series(const natspline_spline *const spline, const int64_t time)
{
    const int64_t start = spline->knots.times[0],
                  end = spline->knots.times[spline->knots.count - 1];
    const uint64_t period = nat_span(start, end);
    if (!spline->periodic || (time >= start && time <= end))
        return time;
    if (!period)
        return start;
    return nat_later(start, time > end ? nat_span(start, time) % period
                                       : (period - nat_span(time, start) % period) % period);
}

/* The piece of a time inside the series; sorted times are a step or two from the last answer. */
static size_t find_piece(const nat_knots *const knots, size_t guess, const int64_t time)
{
    if (time >= knots->times[guess])
        for (int step = 0; step < 4; step++, guess++)
            if (time < knots->times[guess + 1])
                return guess;
    return nat_count_until(knots->times, knots->count, time) - 1;
}

/* Takes times for as long as they fall on pieces, and returns the last piece found. */
static size_t gather_places(const natspline_spline *const spline, size_t piece,
                            const int64_t *const times, const size_t count,
                            nat_places *const places)
{
    const nat_knots *const knots = &spline->knots;
    for (places->count = 0; places->count < NAT_MIN(count, NAT_MAX_PLACES); places->count++) {
        const int64_t time = wrap_into_series(spline, times[places->count]);
        if (time < knots->times[0] || time >= knots->times[knots->count - 1])
            break;
        piece = find_piece(knots, piece, time);
        if (!places->count)
            places->base = piece - piece % UINT32_MAX;
        if (piece - places->base >= UINT32_MAX)
            break;
        places->times[places->count] = time;
        places->pieces[places->count] = (uint32_t)(piece - places->base);
    }
    return piece;
}

natspline_status natspline_spline_evaluate(const natspline_spline *const spline, const int order,
                                           const int64_t *const times, const size_t count,
                                           double *const values)
{
    if (order < 0 || order > natspline_spline_degree(spline))
        return NATSPLINE_ERROR_OPTION;
    const nat_knots *const knots = &spline->knots;
    const nat_hermite *const hermite = &spline->derivatives[order];
    const size_t last = knots->count - 1;
    nat_places places;
    for (size_t done = 0, piece = 0; done < count; done += NAT_MAX(places.count, 1)) {
        double *const row = values + done * knots->channels;
        piece = gather_places(spline, piece, times + done, count - done, &places);
        if (places.count)
            nat_hermite_evaluate(hermite, knots, &places, row, knots->channels);
        else if (wrap_into_series(spline, times[done]) == knots->times[last])
            nat_hermite_at_end(hermite, knots, last, last > 0, row);
        else
            for (size_t c = 0; c < knots->channels; c++)
                row[c] = NAN;
    }
    return NATSPLINE_OK;
}

natspline_status natspline_spline_coefficients(const natspline_spline *const spline,
                                               const size_t piece, double *const coefficients)
{
    const nat_hermite *const hermite = &spline->derivatives[0];
    if (piece >= spline->knots.count - 1 || hermite->nearest)
        return NATSPLINE_ERROR_OPTION;
    for (int power = 0; power <= hermite->degree; power++)
        nat_hermite_coefficient(hermite, &spline->knots, piece, power,
                                coefficients + power * spline->knots.channels);
    return NATSPLINE_OK;
}

/* Adds the integral of a derivative, or of its square, between two places on a piece. */
static void integrate_piece(const nat_hermite *const hermite, const nat_knots *const knots,
                            const nat_gauss *const rule, const size_t piece, const double from,
                            const double to, const bool squared, double *const sums)
{
    double row[NATSPLINE_MAX_COLUMNS];
    const double seconds = (to - from) * nat_piece_seconds(knots, piece);
    for (int i = 0; i < rule->points; i++) {
        nat_hermite_at(hermite, knots, piece, from + (to - from) * rule->nodes[i], row);
        for (size_t c = 0; c < knots->channels; c++)
            sums[c] += seconds * rule->weights[i] * (squared ? row[c] * row[c] : row[c]);
    }
}

natspline_status natspline_spline_integrate(const natspline_spline *const spline,
                                            const int64_t from, const int64_t to,
                                            double *const integrals)
{
    const nat_knots *const knots = &spline->knots;
    const nat_hermite *const hermite = &spline->derivatives[0];
    const int64_t low = NAT_MIN(from, to), high = NAT_MAX(from, to), *const t = knots->times;
    if (low < t[0] || high > t[knots->count - 1])
        return NATSPLINE_ERROR_OPTION;

    const nat_gauss rule = nat_gauss_rule(hermite->degree);
    memset(integrals, 0, knots->channels * sizeof(*integrals));
    for (size_t i = nat_count_until(t, knots->count, low) - 1; t[i] < high; i++) {
        const double length = (double)nat_span(t[i], t[i + 1]);
        const double start = (double)nat_span(t[i], NAT_MAX(low, t[i])) / length;
        const double end = (double)nat_span(t[i], NAT_MIN(high, t[i + 1])) / length;
        /* Nearest jumps half way along. */
        const double jump = hermite->nearest ? fmin(fmax(0.5, start), end) : end;
        integrate_piece(hermite, knots, &rule, i, start, jump, false, integrals);
        if (jump < end)
            integrate_piece(hermite, knots, &rule, i, jump, end, false, integrals);
    }
    for (size_t c = 0; from > to && c < knots->channels; c++)
        integrals[c] = -integrals[c];
    return NATSPLINE_OK;
}

void natspline_spline_bending_energy(const natspline_spline *const spline, double *const energies)
{
    const int degree = natspline_spline_degree(spline);
    memset(energies, 0, spline->knots.channels * sizeof(*energies));
    if (degree < 2)
        return;
    const nat_gauss rule = nat_gauss_rule(2 * (degree - 2));
    for (size_t piece = 0; piece + 1 < spline->knots.count; piece++)
        integrate_piece(&spline->derivatives[2], &spline->knots, &rule, piece, 0, 1, true,
                        energies);
}
