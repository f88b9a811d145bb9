/* SPDX-License-Identifier: MIT */
/* Makes tones, and measures what became of them. For audio's tests and benchmarks. */
#ifndef TESTS_AUDIO_TONES_H
#define TESTS_AUDIO_TONES_H

#include <math.h>
#include <stddef.h>

#define TONE_LEVEL 0.9
#define TWO_PI 6.283185307179586

/* The phase, in radians, after so many frames; exact for whole hertz. */
static inline double tone_phase(double frequency, double frames, double rate)
{
    return TWO_PI * fmod(frequency * frames, rate) / rate;
}

/* Least squares of a sin + b cos. Starts zeroed; give it the same points twice, to add and score.
 */
typedef struct tone_fit {
    double ss, sc, cc, ys, yc;
    double a, b;
    double signal, noise;
} tone_fit;

static inline void tone_add(tone_fit *fit, double phase, double value)
{
    const double s = sin(phase), c = cos(phase);
    fit->ss += s * s, fit->sc += s * c, fit->cc += c * c;
    fit->ys += value * s, fit->yc += value * c;
    const double determinant = fit->ss * fit->cc - fit->sc * fit->sc;
    fit->a = (fit->ys * fit->cc - fit->yc * fit->sc) / determinant;
    fit->b = (fit->yc * fit->ss - fit->ys * fit->sc) / determinant;
}

static inline void tone_score(tone_fit *fit, double phase, double value)
{
    const double tone = fit->a * sin(phase) + fit->b * cos(phase);
    fit->signal += tone * tone;
    fit->noise += (value - tone) * (value - tone);
}

static inline tone_fit fit_tone(const double *values, size_t count, double first_frame,
                                double frequency, double rate)
{
    tone_fit fit = {0, 0, 0, 0, 0, 0, 0, 0, 0};
    for (size_t i = 0; i < count; i++)
        tone_add(&fit, tone_phase(frequency, first_frame + (double)i, rate), values[i]);
    for (size_t i = 0; i < count; i++)
        tone_score(&fit, tone_phase(frequency, first_frame + (double)i, rate), values[i]);
    return fit;
}

static inline double tone_snr(tone_fit fit)
{
    return 10 * log10(fit.signal / fit.noise);
}

static inline double tone_gain(tone_fit fit)
{
    return 20 * log10(hypot(fit.a, fit.b) / TONE_LEVEL);
}

/* Radians ahead of the sine. */
static inline double tone_shift(tone_fit fit)
{
    return atan2(fit.b, fit.a);
}

#endif
