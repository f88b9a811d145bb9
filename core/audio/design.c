/* SPDX-License-Identifier: MIT */
#include "audio/design.h"

#include <math.h>

#include "kernels/audio.h"

typedef struct preset {
    int length;
    int attenuation;
    double stop_edge;
    int degree;
} preset;

static const preset presets[NATSPLINE_MAX_QUALITY + 1] = {
    {16, 60, 0.56, 3},  {32, 70, 0.53, 3},  {48, 80, 0.51, 3},  {64, 90, 0.5, 3},
    {80, 104, 0.5, 3},  {96, 112, 0.5, 5},  {112, 120, 0.5, 5}, {128, 125, 0.5, 5},
    {144, 130, 0.5, 7}, {160, 140, 0.5, 7}, {192, 150, 0.5, 7},
};

/* The last preset reaches the rounding of a float; doubles have room for more. */
static const preset best_wide = {272, 195, 0.5, 9};

double nat_kaiser_span(double attenuation)
{
    return (attenuation - 7.95) / 14.36;
}

/*
 * A spline of degree d with L knots a frame leaves a tone at f an image (f / (L - f))^(d + 1) as
 * strong. This is the L that puts it well under the filter's own.
 */
static double least_oversample(const preset *chosen, int degree)
{
    const double highest_tone = 0.45, margin_db = 20;
    const double ratio = pow(10, (chosen->attenuation + margin_db) / 20 / (degree + 1));
    return fmin(fmax(ceil(highest_tone * (1 + ratio)), 2), NATSPLINE_MAX_OVERSAMPLE);
}

nat_design nat_design_choose(const natspline_audio_options *options, bool wide)
{
    const preset *const chosen =
        wide && options->quality == NATSPLINE_MAX_QUALITY ? &best_wide : &presets[options->quality];
    const int degree = options->degree == NATSPLINE_AUTO ? chosen->degree : options->degree;
    return (nat_design){
        .length = chosen->length,
        .attenuation = chosen->attenuation,
        .cutoff = chosen->stop_edge - nat_kaiser_span(chosen->attenuation) / chosen->length / 2,
        .oversample = options->oversample == NATSPLINE_AUTO ? least_oversample(chosen, degree)
                                                            : options->oversample,
        .degree = degree,
        .wide = wide,
    };
}

size_t nat_design_pieces(const nat_design *design, double scale)
{
    return (size_t)ceil(design->oversample / scale);
}

bool nat_design_is_plain(const nat_design *design, double scale)
{
    return design->oversample == 1 && scale == 1;
}

size_t nat_round_taps(double length)
{
    return (size_t)ceil(length / NAT_AUDIO_BLOCK) * NAT_AUDIO_BLOCK;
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

/*
 * A knot's influence falls by the largest pole with each frame, while beyond a natural end the
 * frames grow like a polynomial of half the degree.
 */
static double plain_reach(const nat_design *design)
{
    const double pole = fabs(nat_spline_poles(design->degree)[0]);
    const double negligible = design->wide ? 1e-12 : 1e-7;
    const int growth = design->degree / 2;
    int reach = NAT_AUDIO_BLOCK / 2;
    while (pow(pole, reach) * pow(reach, growth) / tgamma(growth + 1) > negligible)
        reach += NAT_AUDIO_BLOCK / 2;
    return reach;
}

size_t nat_design_taps(const nat_design *design, double scale)
{
    return nat_round_taps(nat_design_is_plain(design, scale) ? 2 * plain_reach(design)
                                                             : design->length * scale);
}
