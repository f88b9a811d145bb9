/* SPDX-License-Identifier: MIT */
/* The audio resampler: setting it up and taking input. pull.c makes the output. */
#include "natspline/audio.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "audio/ends.h"
#include "audio/state.h"
#include "base/notice.h"
#include "kernels/kernels.h"
#include "stream/grid.h"

/* Each channel holds a few blocks, which with more channels than this is too much memory. */
#define MOST_CHANNELS_IN_BLOCKS 64

/* Well within what the queues of a player or a muxer hold for the streams beside this one. */
#define MOST_BLOCK_SECONDS 0.25

static natspline_status check_options(const natspline_audio_options *options, size_t channels,
                                      natspline_notice *error)
{
    if (channels < 1 || channels > NATSPLINE_MAX_COLUMNS)
        return NAT_BAD_OPTION(error, "%zu channels: there must be 1 to %d", channels,
                              NATSPLINE_MAX_COLUMNS);
    if (options->input_rate < 1)
        return NAT_BAD_OPTION(error, "the input rate %" PRId32 " is not positive",
                              options->input_rate);
    if (options->rate_numerator < 1 || options->rate_denominator < 1)
        return NAT_BAD_OPTION(error, "rate=%" PRId32 "/%" PRId32 " is not positive",
                              options->rate_numerator, options->rate_denominator);
    if ((unsigned)options->input_format > NATSPLINE_FORMAT_S32 ||
        (unsigned)options->output_format > NATSPLINE_FORMAT_S32)
        return NAT_BAD_OPTION(error, "the input or output format is unknown");
    if (options->quality < 0 || options->quality > NATSPLINE_MAX_QUALITY)
        return NAT_BAD_OPTION(error, "{quality}=%d is not within 0 to %d", options->quality,
                              NATSPLINE_MAX_QUALITY);
    if (options->oversample != NATSPLINE_AUTO &&
        (options->oversample < 1 || options->oversample > NATSPLINE_MAX_OVERSAMPLE))
        return NAT_BAD_OPTION(error, "{oversample}=%d is not within 1 to %d", options->oversample,
                              NATSPLINE_MAX_OVERSAMPLE);
    if (options->degree != NATSPLINE_AUTO &&
        (options->degree % 2 != 1 || options->degree > NATSPLINE_MAX_DEGREE))
        return NAT_BAD_OPTION(error, "{degree}=%d is not one of 1, 3 ... %d", options->degree,
                              NATSPLINE_MAX_DEGREE);
    if ((unsigned)options->timing > NATSPLINE_TIMING_NOMINAL ||
        (unsigned)options->origin > NATSPLINE_ORIGIN_FIRST)
        return NAT_BAD_OPTION(error, "timing or origin has an unknown value");
    return NATSPLINE_OK;
}

static nat_route choose_route(const natspline_audio *audio, size_t channels)
{
    const natspline_audio_options *const options = &audio->options;
    const nat_conversion conversion = {audio->filter.design, audio->filter.scale,
                                       audio->playhead.numerator, audio->playhead.denominator};
    /* Whoever names a spline gets that spline, images and all. */
    const bool automatic =
        options->oversample == NATSPLINE_AUTO && options->degree == NATSPLINE_AUTO;
    const bool waits = automatic && !options->low_delay &&
                       options->timing == NATSPLINE_TIMING_NOMINAL &&
                       channels <= MOST_CHANNELS_IN_BLOCKS;
    return nat_route_choose(&conversion, waits ? MOST_BLOCK_SECONDS * options->input_rate : 0,
                            automatic);
}

static bool set_up_cascade(natspline_audio *audio, size_t channels, const nat_kernels *kernels)
{
    const nat_route route = choose_route(audio, channels);
    nat_intake *const intake = &audio->intake;
    if (!route.count)
        return true;
    audio->cascade = nat_cascade_new(&route, channels, kernels);
    if (!audio->cascade)
        return false;
    intake->reach = NAT_MAX(intake->reach, nat_cascade_behind(audio->cascade));
    intake->ahead = NAT_MAX(intake->reach, nat_cascade_delay(audio->cascade) + 1);
    return true;
}

static bool set_up(natspline_audio *audio, size_t channels)
{
    const natspline_audio_options *const options = &audio->options;
    const nat_design design = nat_design_choose(options);
    const bool wide = design.wide;
    const nat_kernels *const kernels = nat_kernels_select();
    nat_intake *const intake = &audio->intake;
    nat_playhead *const playhead = &audio->playhead;

    nat_playhead_init(playhead, (uint64_t)options->input_rate * (uint64_t)options->rate_denominator,
                      (uint64_t)options->rate_numerator);
    audio->ratio = (double)playhead->numerator / (double)playhead->denominator;
    for (; options->anti_alias && audio->ratio > NAT_DECIMATE_ABOVE; intake->decimators++)
        audio->ratio /= NAT_DECIMATOR_FACTOR;
    audio->tuned_factor = 1;
    audio->grid = nat_grid_with_rate(options->rate_numerator, options->rate_denominator);
    audio->pacing =
        (nat_pacing){.timing = options->timing, .rate = options->input_rate, .wanted_speed = 1};
    audio->output = (nat_layout){options->output_format, options->output_planar, channels, wide,
                                 kernels->layout};
    /* The odd line spreads the planes over the cache's sets. */
    const size_t stride = NAT_AUDIO_BATCH + nat_line_samples(wide);
    audio->scratch = (nat_audio_span){nat_samples_new(stride * channels, wide), stride};
    if (!audio->scratch.samples ||
        !nat_filter_init(&audio->filter, &design, nat_audio_scale(audio, 1),
                         nat_audio_scale(audio, NATSPLINE_MAX_SPEED)))
        return false;
    intake->layout =
        (nat_layout){options->input_format, options->input_planar, channels, wide, kernels->layout};
    intake->kernel = kernels->audio->frames[wide];
    intake->reach = intake->ahead = audio->filter.most_taps / 2;
    const bool cascades = !intake->decimators && !options->least_delay;
    return (!cascades || set_up_cascade(audio, channels, kernels)) &&
           nat_intake_init(intake, design.attenuation);
}

static natspline_status read_options(natspline_audio_options *chosen, size_t channels,
                                     const natspline_audio_options *options,
                                     natspline_notice *error)
{
    *chosen = (natspline_audio_options)NATSPLINE_AUDIO_OPTIONS_INIT;
    const natspline_status status = nat_read_options(chosen, options, error);
    return status ? status : check_options(chosen, channels, error);
}

natspline_status natspline_audio_check(size_t channels, const natspline_audio_options *options,
                                       natspline_notice *notice)
{
    natspline_audio_options chosen;
    return read_options(&chosen, channels, options, notice);
}

natspline_status natspline_audio_new(natspline_audio **audio, size_t channels,
                                     const natspline_audio_options *options, natspline_error *error)
{
    *audio = NULL;
    natspline_audio_options chosen;
    natspline_notice notice;
    const natspline_status status = read_options(&chosen, channels, options, &notice);
    if (status)
        return nat_export(status, &notice, error);
    natspline_audio *const made = calloc(1, sizeof(*made));
    if (made)
        made->options = chosen;
    if (!made || !set_up(made, channels)) {
        natspline_audio_free(made);
        return nat_export(NAT_NO_MEMORY(&notice), &notice, error);
    }
    natspline_audio_reset(made);
    *audio = made;
    return NATSPLINE_OK;
}

void natspline_audio_free(natspline_audio *audio)
{
    if (!audio)
        return;
    nat_intake_clear(&audio->intake);
    nat_playhead_clear(&audio->playhead);
    nat_filter_clear(&audio->filter);
    nat_cascade_free(audio->cascade);
    free(audio->scratch.samples);
    free(audio);
}

void natspline_audio_reset(natspline_audio *audio)
{
    nat_intake_restart(&audio->intake);
    nat_playhead_restart(&audio->playhead, 0);
    if (audio->cascade)
        nat_cascade_restart(audio->cascade);
    audio->pacing.frames = audio->pacing.stamped_frame = 0;
    audio->started = audio->drained = false;
}

natspline_status natspline_audio_set_speed(natspline_audio *audio, double speed,
                                           natspline_error *error)
{
    natspline_notice notice;
    if (!(speed >= NATSPLINE_MIN_SPEED && speed <= NATSPLINE_MAX_SPEED))
        return nat_export(NAT_BAD_OPTION(&notice, "{speed} is not within 0.1 to 10"), &notice,
                          error);
    audio->pacing.wanted_speed = speed;
    return NATSPLINE_OK;
}

static void start_series(natspline_audio *audio, int64_t time)
{
    nat_grid *const grid = &audio->grid;
    nat_grid_seek(grid, audio->options.origin == NATSPLINE_ORIGIN_FIRST ? time : 0, time);
    /* An instant that rounds to the stamp is the first frame's own. */
    if (grid->time > time) {
        const uint64_t rounding = grid->divisor / 2;
        const double nanoseconds =
            (double)nat_span(time, grid->time) +
            ((double)grid->remainder - (double)rounding) / (double)grid->divisor;
        nat_playhead_restart(&audio->playhead, nanoseconds * audio->pacing.wanted_speed *
                                                   audio->options.input_rate / NATSPLINE_SECOND);
    }
    audio->first_speed = audio->pacing.wanted_speed;
    nat_pacing_start(&audio->pacing, time);
}

/*
 * The frames that a plain spline reads to either side; 0 if at this speed there is a filter, which
 * would ring with the polynomial beyond a natural end.
 */
static size_t plain_reach(const natspline_audio *audio, double speed)
{
    const nat_design *const design = &audio->filter.design;
    const bool plain = nat_design_is_plain(design, nat_audio_scale(audio, fmax(speed, 1)));
    return plain ? nat_design_taps(design, 1) / 2 : 0;
}

static void continue_ends(natspline_audio *audio)
{
    const size_t frames = (size_t)audio->pacing.frames;
    const size_t before = plain_reach(audio, audio->first_speed);
    const size_t after = plain_reach(audio, audio->playhead.newest.speed);
    const int degree = audio->filter.design.degree;
    nat_history *const history = nat_intake_history(&audio->intake);
    if (frames < before && !audio->drained)
        return;
    if (before && frames && !audio->started)
        nat_continue_naturally(history, degree, 0, -1, frames, before);
    if (after && frames && audio->drained)
        nat_continue_naturally(history, degree, audio->pacing.frames - 1, 1, frames, after);
    audio->started = true;
}

static natspline_status push(natspline_audio *audio, int64_t time, const void *const *planes,
                             size_t count, natspline_notice *error)
{
    nat_pacing *const pacing = &audio->pacing;
    if (audio->drained)
        return NAT_BAD_OPTION(error, "the record was drained: reset before pushing another");
    if (!count)
        return NATSPLINE_OK;
    if (pacing->timing == NATSPLINE_TIMING_STAMPS && pacing->frames && time != NATSPLINE_NO_TIME &&
        time <= pacing->last_stamp)
        return NAT_FAIL(error, NATSPLINE_ERROR_SAMPLE,
                        NAT_FACTS("bad-sample", .count = pacing->frames, .time = time,
                                  .until = pacing->last_stamp),
                        "frame {.count} is stamped {.time}, which is not after {.until} as "
                        "{timing}=stamps needs; {timing}=smooth follows such stamps");
    if (count > PTRDIFF_MAX || !nat_intake_reserve(&audio->intake, count) ||
        !nat_playhead_reserve(&audio->playhead, nat_pacing_most_changes(pacing, &audio->playhead)))
        return NAT_NO_MEMORY(error);

    if (!pacing->frames)
        start_series(audio, time == NATSPLINE_NO_TIME ? 0 : time);
    nat_pacing_take(pacing, &audio->playhead, time, count);
    nat_intake_append(&audio->intake, planes, count);
    if (!audio->started)
        continue_ends(audio);
    return NATSPLINE_OK;
}

natspline_status natspline_audio_push(natspline_audio *audio, int64_t time,
                                      const void *const *planes, size_t count,
                                      natspline_error *error)
{
    natspline_notice notice;
    return nat_export(push(audio, time, planes, count, &notice), &notice, error);
}

natspline_status natspline_audio_drain(natspline_audio *audio, natspline_error *error)
{
    natspline_notice notice;
    if (audio->drained)
        return NATSPLINE_OK;
    if (!nat_intake_finish(&audio->intake))
        return nat_export(NAT_NO_MEMORY(&notice), &notice, error);
    nat_pacing_finish(&audio->pacing, &audio->playhead);
    audio->drained = true;
    continue_ends(audio);
    return NATSPLINE_OK;
}

int64_t natspline_audio_time(const natspline_audio *audio, uint64_t frame)
{
    const nat_grid *const grid = &audio->grid;
    const uint64_t cycles = frame / grid->divisor, rest = frame % grid->divisor;
    if (cycles >= UINT64_MAX / grid->period)
        return INT64_MAX;
    const uint64_t parts = grid->remainder + rest * (grid->period % grid->divisor);
    return nat_later(grid->time, cycles * grid->period + rest * (grid->period / grid->divisor) +
                                     parts / grid->divisor);
}

double natspline_audio_position(const natspline_audio *audio)
{
    const nat_playhead *const playhead = &audio->playhead;
    return (double)playhead->next.whole + (double)playhead->next.part / (double)playhead->modulus;
}

int64_t natspline_audio_latency(const natspline_audio *audio)
{
    const nat_playhead *const playhead = &audio->playhead;
    const double speed = audio->pacing.wanted_speed;
    if (playhead->exact && playhead->numerator == playhead->denominator && speed == 1 &&
        audio->options.timing == NATSPLINE_TIMING_NOMINAL)
        return 0;
    const size_t taps = nat_design_taps(&audio->filter.design, nat_audio_scale(audio, speed));
    const bool cascades = audio->cascade && playhead->exact && (speed == 1 || audio->pacing.frames);
    const double cascade = cascades ? (double)nat_cascade_delay(audio->cascade) : 0;
    const double frames = nat_intake_delay(&audio->intake, fmax((double)taps / 2, cascade));
    return (int64_t)fmin(ceil(frames * NATSPLINE_SECOND / audio->options.input_rate), 0x1p62);
}
