/* SPDX-License-Identifier: MIT */
/*
 * Searches the bands from the slowest up, until one has a match that beats every other. The faster
 * bands then sharpen it, as long as the signals agree in them.
 */
#include <math.h>
#include <stdlib.h>

#include "base/notice.h"
#include "natspline/grid.h"
#include "sync/search.h"

#define MAX_CELLS 0x1p22   /* of the longer signal, in the fastest band */
#define FEWEST_CELLS 128.0 /* of the shorter, in the slowest */

#define LEAST_CORRELATION 0.4
#define GOOD_CORRELATION 0.9
#define SURE_CORRELATION 0.99

/* Twice the logarithm of a likelihood ratio, which chance does not reach at any of the lags. */
#define LEAST_EVIDENCE 30
#define AMPLE_EVIDENCE 120 /* ends the search */

/* Offset, drift, gain and level. */
#define FITTED 4

/* However long the record, a rival must leave 1.5 times as much unexplained, or explain half. */
#define LEAST_LEAD 0.405

/* A drift is believed at this many standard errors. */
#define DRIFT_ERRORS 3

typedef struct ladder {
    nat_band bands[2][NAT_MAX_BANDS]; /* of the reference, and of the other */
    int count;
    int longer;   /* which of the two that is */
    double width; /* nanoseconds in a cell of band 0 */
} ladder;

typedef struct finding {
    natspline_agreement agreement;
    double evidence; /* for the one offset, if there is one */
    int band;
    nat_match best, rival;
} finding;

static nat_pair pair_of(const ladder *const l, const int band)
{
    return (nat_pair){l->bands[l->longer][band], l->bands[!l->longer][band]};
}

/* Of the samples that have a value. */
static bool find_spacing(const natspline_signal *const signal, double *const spacing)
{
    int64_t *const times = calloc(signal->count, sizeof *times);
    size_t count = 0;

    for (size_t i = 0; times && i < signal->count; i++)
        if (nat_is_present(signal->values[i]))
            times[count++] = signal->times[i];
    const bool found =
        times && natspline_typical_spacing(times, count, NATSPLINE_WEIGHT_COUNT, spacing) == 0;
    free(times);
    return found;
}

static bool is_far(const int64_t *const step, const size_t samples_beyond, const double middle)
{
    return (double)nat_span(step[0], step[1]) > (double)samples_beyond * middle;
}

/*
 * A wild stamp, or a spell before the clock was set, would stretch the cells until the rest fell
 * into one. So n samples at an end are left out if they lie n times the middle half's span away.
 */
static natspline_signal without_strays(const natspline_signal *const signal)
{
    const int64_t *const times = signal->times;
    size_t from = signal->count / 4, to = signal->count - from;
    const double middle = (double)nat_span(times[from], times[to - 1]);

    while (from && !is_far(&times[from - 1], from, middle))
        from--;
    while (to < signal->count && !is_far(&times[to - 1], signal->count - to, middle))
        to++;
    return (natspline_signal){times + from, signal->values + from, to - from};
}

static bool make_ladder(ladder *const l, const natspline_signal *const signals[2])
{
    double spans[2], spacings[2];

    for (int i = 0; i < 2; i++) {
        spans[i] = nat_signal_elapsed(signals[i], signals[i]->count - 1);
        if (!find_spacing(signals[i], &spacings[i]))
            return false;
        if (spacings[i] <= 0)
            return true;
    }
    l->longer = spans[1] > spans[0];
    l->width = fmax(fmax(spacings[0], spacings[1]) / 2, spans[l->longer] / MAX_CELLS);
    l->count = 1;
    while (spans[!l->longer] / ldexp(l->width, l->count) >= FEWEST_CELLS)
        l->count++;
    return nat_bands_make(l->bands[0], l->count, signals[0], spacings[0], l->width) &&
           nat_bands_make(l->bands[1], l->count, signals[1], spacings[1], l->width);
}

/* The best match must beat chance, and then its rival. */
static void judge(finding *const f, const nat_freedom freedom)
{
    const double score = nat_match_score(&f->best), rival = nat_match_score(&f->rival);
    const double lead = score - rival;
    const double evidence = fmin((freedom.signal - FITTED) * score, freedom.rest * lead);

    if (evidence > LEAST_EVIDENCE && lead > fmin(LEAST_LEAD, score / 2)) {
        f->agreement = NATSPLINE_AGREEMENT_ONE;
        f->evidence = evidence;
    } else if (freedom.rest * rival > AMPLE_EVIDENCE ||
               fabs(f->rival.correlation) > SURE_CORRELATION) {
        f->agreement = NATSPLINE_AGREEMENT_SEVERAL;
    }
}

static bool says_more(const finding *const a, const finding *const b)
{
    if (a->evidence != b->evidence)
        return a->evidence > b->evidence;
    return a->agreement && fabs(a->best.correlation) > fabs(b->best.correlation);
}

static bool search_bands(const ladder *const l, finding *const result)
{
    for (int band = l->count; band-- && result->evidence < AMPLE_EVIDENCE;) {
        const nat_pair pair = pair_of(l, band);
        finding f = {.band = band};
        nat_freedom freedom;
        if (!nat_search(&pair, &f.best, &f.rival))
            return false;
        if (fabs(f.best.correlation) < LEAST_CORRELATION)
            continue;
        if (!nat_match_freedom(&f.best, &pair, &freedom))
            return false;
        judge(&f, freedom);
        if (says_more(&f, result))
            *result = f;
    }
    return true;
}

static void sharpen(const ladder *const l, finding *const f)
{
    for (int band = f->band; band--;) {
        const nat_pair pair = pair_of(l, band);
        const double scale = ldexp(1, f->band - band), error = f->best.lag_error * scale;
        nat_match match = f->best;
        /* It could slip by a cycle. */
        if (error > 1)
            return;
        match.pivot *= scale;
        match.lag *= scale;
        nat_match_refine(&match, &pair, INFINITY, true);
        if (fabs(match.correlation) >= LEAST_CORRELATION && match.lag_error < error) {
            f->best = match;
            f->band = band;
        }
    }
}

static void drop_doubtful_drift(const ladder *const l, finding *const f)
{
    const nat_pair pair = pair_of(l, f->band);
    const double error = f->best.drift_error;

    if (fabs(f->best.drift) > DRIFT_ERRORS * error)
        return;
    f->best.drift = 0;
    nat_match_refine(&f->best, &pair, INFINITY, false);
    f->best.drift_error = error;
}

static bool examine(const ladder *const l, finding *const f)
{
    if (!search_bands(l, f))
        return false;
    if (f->agreement == NATSPLINE_AGREEMENT_ONE) {
        sharpen(l, f);
        drop_doubtful_drift(l, f);
    }
    return true;
}

/*
 * A knock or a false reading that only one sensor has can outweigh all the rest. But one tap may be
 * all that they share, so outliers are left out only for a second opinion.
 */
static bool examine_without_outliers(const ladder *const l, finding *const f)
{
    const bool has_offset = f->agreement == NATSPLINE_AGREEMENT_ONE;
    bool blanked = false;
    finding second = {0};

    if (has_offset && fabs(f->best.correlation) >= GOOD_CORRELATION)
        return true;
    for (int i = 0; i < 2 * l->count; i++)
        blanked |= nat_band_blank_outliers(&l->bands[i % 2][i / 2]);
    if (blanked && !examine(l, &second))
        return false;
    if (second.agreement == NATSPLINE_AGREEMENT_ONE &&
        (!has_offset ||
         ldexp(second.best.lag_error, second.band) < ldexp(f->best.lag_error, f->band)))
        *f = second;
    return true;
}

/* The same match, from the cells of the other signal to those of the reference. */
static nat_match onto_reference(const ladder *const l, nat_match match)
{
    if (l->longer) {
        match.pivot += match.lag;
        match.lag = -match.lag;
        match.drift = 0 - match.drift / (1 + match.drift);
    }
    return match;
}

/* The offset at `first`, which is no later than the other signal. */
static bool find_offset(const natspline_signal *const signals[2], const int64_t first,
                        const nat_match *const match, const double width, int64_t *const offset)
{
    const double cell = -(double)nat_span(first, signals[1]->times[0]) / width;
    const double lag = nat_match_lag_at(match, cell) * width;

    return fabs(lag) < 0x1p63 &&
           !__builtin_sub_overflow(signals[0]->times[0], signals[1]->times[0], offset) &&
           !__builtin_add_overflow(*offset, llround(lag), offset);
}

/* False if an offset does not fit. */
static bool conclude(const ladder *const l, const natspline_signal *const signals[2],
                     const int64_t first, const finding *const f, natspline_sync *const result)
{
    const nat_match best = onto_reference(l, f->best), rival = onto_reference(l, f->rival);
    const double width = ldexp(l->width, f->band);

    result->agreement = f->agreement;
    result->correlation = best.correlation;
    if (f->agreement == NATSPLINE_AGREEMENT_NONE)
        return true;
    if (f->agreement == NATSPLINE_AGREEMENT_SEVERAL)
        return find_offset(signals, signals[1]->times[0], &best, width, &result->rivals[0]) &&
               find_offset(signals, signals[1]->times[0], &rival, width, &result->rivals[1]);
    result->drift = 1e6 * best.drift;
    result->drift_error = 1e6 * best.drift_error;
    result->offset_error =
        width * hypot(best.lag_error, best.drift != 0 ? best.drift_error * best.pivot : 0);
    return find_offset(signals, first, &best, width, &result->offset);
}

static natspline_status check(const natspline_signal *const signal, const char *const name,
                              natspline_notice *const error)
{
    if (!signal->count)
        return NAT_FAIL(error, NATSPLINE_ERROR_SAMPLE, NAT_FACTS("bad-sample"),
                        "the %s signal has no samples", name);
    for (size_t i = 1; i < signal->count; i++)
        if (signal->times[i] < signal->times[i - 1])
            return NAT_FAIL(
                error, NATSPLINE_ERROR_SAMPLE, NAT_FACTS("bad-sample", .count = (int64_t)i + 1),
                "sample {.count} of the %s signal is earlier than the one before", name);
    return NATSPLINE_OK;
}

static natspline_status find(ladder *const l, const natspline_signal *const reference,
                             const natspline_signal *const other, natspline_sync *const result,
                             natspline_notice *const error)
{
    finding f = {0};

    if (check(reference, "reference", error) || check(other, "other", error))
        return NATSPLINE_ERROR_SAMPLE;
    const natspline_signal kept[] = {without_strays(reference), without_strays(other)};
    const natspline_signal *const signals[] = {&kept[0], &kept[1]};
    if (!make_ladder(l, signals) || !examine(l, &f) || !examine_without_outliers(l, &f))
        return NAT_NO_MEMORY(error);
    if (conclude(l, signals, other->times[0], &f, result))
        return NATSPLINE_OK;
    *result = (natspline_sync){0};
    return NAT_FAIL(error, NATSPLINE_ERROR_LIMIT, NAT_FACTS("bad-sample"),
                    "the clocks are over 292 years apart");
}

natspline_status natspline_sync_find(const natspline_signal *const reference,
                                     const natspline_signal *const other,
                                     natspline_sync *const result, natspline_error *const error)
{
    ladder l = {0};
    natspline_notice notice;

    *result = (natspline_sync){0};
    const natspline_status status = find(&l, reference, other, result, &notice);
    nat_bands_free(l.bands[0], l.count);
    nat_bands_free(l.bands[1], l.count);
    return nat_export(status, &notice, error);
}

static int64_t moved(const int64_t time, const bool back, const uint64_t span)
{
    return back ? nat_earlier(time, span) : nat_later(time, span);
}

int64_t natspline_sync_apply(const int64_t time, const int64_t first, const int64_t offset,
                             const double drift)
{
    const bool before = time < first;
    const double gained =
        1e-6 * fabs(drift) * (double)(before ? nat_span(time, first) : nat_span(first, time));

    return moved(moved(time, before != (drift < 0), (uint64_t)fmin(gained + 0.5, 0x1p63)),
                 offset < 0, offset < 0 ? nat_span(offset, 0) : (uint64_t)offset);
}
