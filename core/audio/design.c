/* SPDX-License-Identifier: MIT */
#include "audio/design.h"

#include <math.h>

#include "audio/formats.h"
#include "base/kaiser.h"

typedef struct preset {
    int length;
    int attenuation;
    double stop_edge;
    int degree;
} preset;

static const preset presets[NATSPLINE_MAX_QUALITY + 1] = {
    {16, 60, 0.56, 3},  {32, 70, 0.53, 3},  {48, 80, 0.51, 3},  {64, 90, 0.5, 3},
    {94, 106, 0.5, 3},  {102, 116, 0.5, 5}, {112, 120, 0.5, 5}, {128, 125, 0.5, 5},
    {144, 130, 0.5, 7}, {160, 140, 0.5, 7}, {200, 158, 0.5, 7},
};

/* Taps come in lines of floats, so a few frames more of length can cost this many of delay. */
#define LENGTH_STEP 16

/* The last preset stays under the rounding of a float; wider samples have room for more. */
static const preset best_wide = {272, 195, 0.5, 9};

double nat_kaiser_span(double attenuation)
{
    return (attenuation - 7.95) / 14.36;
}

/* The stop bands, in dB, that the rounding of floats stays under, in sums and in transforms. */
#define FLOAT_SUMS_DB 140
#define FLOAT_TRANSFORMS_DB 110

/* How far under the filter's own errors those of the spline lie, and those of a second filter. */
#define SPLINE_MARGIN_DB 20
#define GENTLE_MARGIN_DB 22

/* At a low rate between two stages, images fold onto each other and may add up in phase. */
#define FOLDING_MARGIN_DB 4

/* Cutting a spectrum at the stop edge spreads what is left there. In blocks, length costs little.
 */
#define BLOCKS_MARGIN_DB 20

/* Beyond this stop band, the pieces that a cubic needs outgrow the first-level cache. */
#define GENTLE_CUBIC_DB 180

/*
 * A spline of degree d with L knots a frame leaves a tone at f an image (f / (L - f))^(d + 1) as
 * strong. This is the L that puts it `attenuation` down.
 */
static double least_oversample(double highest_tone, double attenuation, int degree)
{
    const double ratio = pow(10, attenuation / 20 / (degree + 1));
    return fmin(fmax(ceil(highest_tone * (1 + ratio)), 2), NATSPLINE_MAX_OVERSAMPLE);
}

nat_design nat_design_choose(const natspline_audio_options *options)
{
    const bool wide =
        nat_format_is_wide(options->input_format) || nat_format_is_wide(options->output_format);
    const preset *const chosen =
        wide && options->quality == NATSPLINE_MAX_QUALITY ? &best_wide : &presets[options->quality];
    const int degree = options->degree == NATSPLINE_AUTO ? chosen->degree : options->degree;
    const bool to_floats = options->output_format == NATSPLINE_FORMAT_F32;
    return (nat_design){
        .length = chosen->length - (options->least_delay ? chosen->length % LENGTH_STEP : 0),
        .attenuation = chosen->attenuation,
        .stop_edge = chosen->stop_edge,
        .oversample = options->oversample == NATSPLINE_AUTO
                          ? least_oversample(0.45, chosen->attenuation + SPLINE_MARGIN_DB, degree)
                          : options->oversample,
        .degree = degree,
        .wide = wide || (to_floats && chosen->attenuation > FLOAT_SUMS_DB),
        .exacting = to_floats && chosen->attenuation > FLOAT_TRANSFORMS_DB,
    };
}

/* With the same transition band. */
static nat_design deepened(const nat_design *design, double decibels)
{
    nat_design deeper = *design;
    deeper.attenuation += decibels;
    deeper.length *= nat_kaiser_span(deeper.attenuation) / nat_kaiser_span(design->attenuation);
    return deeper;
}

/* A stop band falls by 6 dB an octave, so a tone's images are the weaker the higher its rate. */
static double fall_over(double factor)
{
    return 20 * log10(fmax(factor, 1));
}

nat_design nat_design_for_blocks(const nat_design *design)
{
    return deepened(design, BLOCKS_MARGIN_DB);
}

nat_design nat_design_sharp(const nat_design *whole, double lowered)
{
    return deepened(whole, FOLDING_MARGIN_DB + fall_over(lowered));
}

nat_design nat_design_gentle(const nat_design *whole, double scale, double headroom)
{
    const double band = whole->stop_edge / headroom;
    nat_design gentle = *whole;
    gentle.attenuation += GENTLE_MARGIN_DB + fall_over(scale);
    gentle.length = nat_kaiser_span(gentle.attenuation) / (1 - 2 * band);
    gentle.stop_edge = 1 - band;
    gentle.degree = gentle.attenuation > GENTLE_CUBIC_DB ? 5 : 3;
    gentle.oversample = least_oversample(band, gentle.attenuation + 6, gentle.degree);
    return gentle;
}

double nat_design_response(const nat_design *design, double time)
{
    const double transition = nat_kaiser_span(design->attenuation) / design->length;
    return nat_kaiser_lowpass(time, design->stop_edge - transition / 2, design->length / 2,
                              nat_kaiser_beta(design->attenuation));
}

size_t nat_design_pieces(const nat_design *design, double scale)
{
    return (size_t)ceil(design->oversample / scale);
}

bool nat_design_is_plain(const nat_design *design, double scale)
{
    return design->oversample == 1 && scale == 1;
}

size_t nat_round_taps(double length, bool wide)
{
    return (size_t)ceil(length / (double)nat_line_samples(wide)) * nat_line_samples(wide);
}

/* The roots inside the unit circle of the Euler-Frobenius polynomials. */
const double *nat_spline_poles(int degree)
{
    static const double poles[][NATSPLINE_MAX_DEGREE / 2] = {
        {0},
        {-0.2679491924311227},
        {-0.4305753470999738, -0.04309628820326465},
        {-0.5352804307964382, -0.12255461519232669, -0.009148694809608277},
        {-0.6079973891686258, -0.20175052019315323, -0.04322260854048175, -0.002121306903180818},
        {-0.6612660689007347, -0.2721803492947859, -0.08975959979371331, -0.016669627366234657,
         -0.000510557534446502},
    };
    return poles[degree / 2];
}

#define PLAIN_REACH_STEP 8

/*
 * A knot's influence falls by the largest pole with each frame, while beyond a natural end the
 * frames grow like a polynomial of half the degree.
 */
static double plain_reach(const nat_design *design)
{
    const double pole = fabs(nat_spline_poles(design->degree)[0]);
    const double negligible = design->wide ? 1e-12 : 1e-7;
    const int growth = design->degree / 2;
    int reach = PLAIN_REACH_STEP;
    while (pow(pole, reach) * pow(reach, growth) / tgamma(growth + 1) > negligible)
        reach += PLAIN_REACH_STEP;
    return reach;
}

size_t nat_design_reach(const nat_design *design, double scale)
{
    return (size_t)(nat_design_is_plain(design, scale) ? plain_reach(design)
                                                       : ceil(design->length * scale / 2));
}

size_t nat_design_taps(const nat_design *design, double scale)
{
    return nat_round_taps(2 * (double)nat_design_reach(design, scale), design->wide);
}
