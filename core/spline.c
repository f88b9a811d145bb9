/* SPDX-License-Identifier: MIT */
/* The spline through a whole record: one window, and what can be asked of its pieces. */
#include "natspline/spline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "error.h"
#include "fit/hermite.h"
#include "gauss.h"

struct natspline_spline {
    ns_knots knots;
    bool periodic;
    ns_hermite derivatives[]; /* orders 0 ... degree */
};

static natspline_status check_samples(const ns_rows *const rows, natspline_error *const error)
{
    if (!rows->count)
        return NS_FAIL(error, NATSPLINE_ERROR_SAMPLE, "there are no samples");
    for (size_t i = 1; i < rows->count; i++)
        if (rows->times[i] <= rows->times[i - 1])
            return NS_FAIL(error, NATSPLINE_ERROR_SAMPLE,
                           "sample %zu, at %s s, is not later than the one before it", i + 1,
                           ns_seconds(rows->times[i]).text);
    return NATSPLINE_OK;
}

static natspline_status fit_knots(ns_fit *const fit, ns_knots *const knots,
                                  const ns_rows *const rows, natspline_error *const error)
{
    if (!ns_knots_reserve(knots, rows->count))
        return NS_NO_MEMORY(error);
    if (!ns_fit_append(fit, knots, rows)) {
        size_t i = 0;
        while (ns_is_present(rows->values[i]))
            i++;
        return NS_FAIL(error, NATSPLINE_ERROR_SAMPLE,
                       "channel %zu of sample %zu is not finite, or beyond 1e301",
                       i % rows->value_step, i / rows->value_step + 1);
    }
    if (fit->ends == NATSPLINE_ENDS_PERIODIC)
        return ns_fit_periodic(fit, knots, 0, error);
    const size_t last = rows->count - 1;
    const ns_window window = {
        .knots = knots, .settle = last, .last = last, .start = fit->ends, .end = fit->ends};
    return ns_fit_window(fit, &window) ? NATSPLINE_OK : NS_NO_MEMORY(error);
}

static natspline_spline *new_spline(const ns_fit *const fit)
{
    natspline_spline *const spline =
        malloc(sizeof(*spline) + (fit->degree + 1) * sizeof(ns_hermite));
    if (!spline)
        return NULL;
    spline->knots = ns_knots_empty(fit->channels, fit->orders);
    spline->periodic = fit->ends == NATSPLINE_ENDS_PERIODIC;
    for (int order = 0; order <= fit->degree; order++)
        ns_hermite_init(&spline->derivatives[order], fit, order);
    return spline;
}

natspline_status natspline_spline_fit(natspline_spline **const spline, const int64_t *const times,
                                      const double *const values, const size_t count,
                                      const size_t columns,
                                      const natspline_fit_options *const options,
                                      natspline_error *const error)
{
    const ns_rows rows = {times, values, 1, columns, count};
    *spline = NULL;
    ns_fit fit;
    natspline_status status = ns_fit_init(&fit, columns, options, error);
    if (!status)
        status = check_samples(&rows, error);
    if (!status) {
        *spline = new_spline(&fit);
        status = *spline ? fit_knots(&fit, &(*spline)->knots, &rows, error) : NS_NO_MEMORY(error);
    }
    ns_fit_free(&fit);
    if (status) {
        natspline_spline_free(*spline);
        *spline = NULL;
    }
    return status;
}

void natspline_spline_free(natspline_spline *const spline)
{
    if (spline)
        ns_knots_free(&spline->knots);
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

static int64_t wrap_into_record(const natspline_spline *const spline, const int64_t time)
{
    const int64_t start = spline->knots.times[0],
                  end = spline->knots.times[spline->knots.count - 1];
    const uint64_t period = ns_span(start, end);
    if (!spline->periodic || (time >= start && time <= end))
        return time;
    if (!period)
        return start;
    return ns_later(start, time > end ? ns_span(start, time) % period
                                      : (period - ns_span(time, start) % period) % period);
}

/* The piece of a time inside the record; sorted times are a step or two from the last answer. */
static size_t find_piece(const ns_knots *const knots, size_t guess, const int64_t time)
{
    if (time >= knots->times[guess])
        for (int step = 0; step < 4; step++, guess++)
            if (time < knots->times[guess + 1])
                return guess;
    return ns_count_until(knots->times, knots->count, time) - 1;
}

/* Takes times for as long as they fall on pieces, and returns the last piece found. */
static size_t gather_places(const natspline_spline *const spline, size_t piece,
                            const int64_t *const times, const size_t count, ns_places *const places)
{
    const ns_knots *const knots = &spline->knots;
    for (places->count = 0; places->count < NS_MIN(count, NS_MAX_PLACES); places->count++) {
        const int64_t time = wrap_into_record(spline, times[places->count]);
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
    const ns_knots *const knots = &spline->knots;
    const ns_hermite *const hermite = &spline->derivatives[order];
    const size_t last = knots->count - 1;
    ns_places places;
    for (size_t done = 0, piece = 0; done < count; done += NS_MAX(places.count, 1)) {
        double *const row = values + done * knots->channels;
        piece = gather_places(spline, piece, times + done, count - done, &places);
        if (places.count)
            ns_hermite_evaluate(hermite, knots, &places, row, knots->channels);
        else if (wrap_into_record(spline, times[done]) == knots->times[last])
            ns_hermite_at_end(hermite, knots, last, last > 0, row);
        else
            for (size_t c = 0; c < knots->channels; c++)
                row[c] = NAN;
    }
    return NATSPLINE_OK;
}

natspline_status natspline_spline_coefficients(const natspline_spline *const spline,
                                               const size_t piece, double *const coefficients)
{
    const ns_hermite *const hermite = &spline->derivatives[0];
    if (piece >= spline->knots.count - 1 || hermite->nearest)
        return NATSPLINE_ERROR_OPTION;
    for (int power = 0; power <= hermite->degree; power++)
        ns_hermite_coefficient(hermite, &spline->knots, piece, power,
                               coefficients + power * spline->knots.channels);
    return NATSPLINE_OK;
}

/* Adds the integral of a derivative, or of its square, between two places on a piece. */
static void integrate_piece(const ns_hermite *const hermite, const ns_knots *const knots,
                            const ns_gauss *const rule, const size_t piece, const double from,
                            const double to, const bool squared, double *const sums)
{
    double row[NATSPLINE_MAX_COLUMNS];
    const double seconds = (to - from) * ns_piece_seconds(knots, piece);
    for (int i = 0; i < rule->points; i++) {
        ns_hermite_at(hermite, knots, piece, from + (to - from) * rule->nodes[i], row);
        for (size_t c = 0; c < knots->channels; c++)
            sums[c] += seconds * rule->weights[i] * (squared ? row[c] * row[c] : row[c]);
    }
}

natspline_status natspline_spline_integrate(const natspline_spline *const spline,
                                            const int64_t from, const int64_t to,
                                            double *const integrals)
{
    const ns_knots *const knots = &spline->knots;
    const ns_hermite *const hermite = &spline->derivatives[0];
    const int64_t low = NS_MIN(from, to), high = NS_MAX(from, to), *const t = knots->times;
    if (low < t[0] || high > t[knots->count - 1])
        return NATSPLINE_ERROR_OPTION;

    const ns_gauss rule = ns_gauss_rule(hermite->degree);
    memset(integrals, 0, knots->channels * sizeof(*integrals));
    for (size_t i = ns_count_until(t, knots->count, low) - 1; t[i] < high; i++) {
        const double length = (double)ns_span(t[i], t[i + 1]);
        const double start = (double)ns_span(t[i], NS_MAX(low, t[i])) / length;
        const double end = (double)ns_span(t[i], NS_MIN(high, t[i + 1])) / length;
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
    const ns_gauss rule = ns_gauss_rule(2 * (degree - 2));
    for (size_t piece = 0; piece + 1 < spline->knots.count; piece++)
        integrate_piece(&spline->derivatives[2], &spline->knots, &rule, piece, 0, 1, true,
                        energies);
}
