/* SPDX-License-Identifier: MIT */
/* The audio resampler: setting it up and taking input. pull.c makes the output. */
#include "natspline/audio.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "audio/denormals.h"
#include "audio/ends.h"
#include "audio/state.h"
#include "error.h"
#include "kernels/kernels.h"
#include "stream/grid.h"

static natspline_status check_options(const natspline_audio_options *options, size_t channels,
                                      natspline_error *error)
{
    if (channels < 1 || channels > NATSPLINE_MAX_COLUMNS)
        return NS_BAD_OPTION(error, "%zu channels: there must be 1 to %d", channels,
                             NATSPLINE_MAX_COLUMNS);
    if (options->input_rate < 1)
        return NS_BAD_OPTION(error, "the input rate %" PRId32 " is not positive",
                             options->input_rate);
    if (options->rate_numerator < 1 || options->rate_denominator < 1)
        return NS_BAD_OPTION(error, "rate=%" PRId32 "/%" PRId32 " is not positive",
                             options->rate_numerator, options->rate_denominator);
    if ((unsigned)options->input_format > NATSPLINE_FORMAT_S32 ||
        (unsigned)options->output_format > NATSPLINE_FORMAT_S32)
        return NS_BAD_OPTION(error, "the input or output format is unknown");
    if (options->quality < 0 || options->quality > NATSPLINE_MAX_QUALITY)
        return NS_BAD_OPTION(error, "quality=%d is not within 0 to %d", options->quality,
                             NATSPLINE_MAX_QUALITY);
    if (options->oversample != NATSPLINE_AUTO &&
        (options->oversample < 1 || options->oversample > NATSPLINE_MAX_OVERSAMPLE))
        return NS_BAD_OPTION(error, "oversample=%d is not within 1 to %d", options->oversample,
                             NATSPLINE_MAX_OVERSAMPLE);
    if (options->degree != NATSPLINE_AUTO &&
        (options->degree % 2 != 1 || options->degree > NATSPLINE_MAX_DEGREE))
        return NS_BAD_OPTION(error, "degree=%d is not one of 1, 3 ... %d", options->degree,
                             NATSPLINE_MAX_DEGREE);
    if ((unsigned)options->timing > NATSPLINE_TIMING_NOMINAL ||
        (unsigned)options->origin > NATSPLINE_ORIGIN_FIRST)
        return NS_BAD_OPTION(error, "timing or origin has an unknown value");
    return NATSPLINE_OK;
}

static bool set_up(natspline_audio *audio, size_t channels)
{
    const natspline_audio_options *const options = &audio->options;
    const bool wide =
        ns_format_is_wide(options->input_format) || ns_format_is_wide(options->output_format);
    const ns_audio_kernels *const kernels = ns_kernels_select()->audio;
    ns_intake *const intake = &audio->intake;
    ns_playhead *const playhead = &audio->playhead;

    ns_playhead_init(playhead, (uint64_t)options->input_rate * (uint64_t)options->rate_denominator,
                     (uint64_t)options->rate_numerator);
    audio->ratio = (double)playhead->numerator / (double)playhead->denominator;
    for (; options->anti_alias && audio->ratio > NS_DECIMATE_ABOVE; intake->decimators++)
        audio->ratio /= NS_DECIMATOR_FACTOR;
    audio->tuned_factor = 1;
    audio->grid = ns_grid_with_rate(options->rate_numerator, options->rate_denominator);
    audio->pacing =
        (ns_pacing){.timing = options->timing, .rate = options->input_rate, .wanted_speed = 1};
    audio->output = (ns_layout){options->output_format, options->output_planar, channels, wide};
    audio->scratch = (ns_audio_span){ns_weights_new(NS_TILES_ROOM * channels, wide), NS_TILES_ROOM};
    audio->tile_kernel = kernels->tiles[wide];

    const ns_design design = ns_design_choose(options, wide);
    if (!audio->scratch.samples ||
        !ns_filter_init(&audio->filter, &design, ns_audio_scale(audio, 1),
                        ns_audio_scale(audio, NATSPLINE_MAX_SPEED)) ||
        (!intake->decimators &&
         !ns_tiles_init(&audio->tiles, &audio->filter, playhead->numerator, playhead->denominator)))
        return false;
    intake->layout = (ns_layout){options->input_format, options->input_planar, channels, wide};
    intake->kernel = kernels->frames[wide];
    intake->reach = NS_MAX(audio->filter.most_taps / 2, audio->tiles.reach);
    return ns_intake_init(intake, design.attenuation);
}

natspline_status natspline_audio_new(natspline_audio **audio, size_t channels,
                                     const natspline_audio_options *options, natspline_error *error)
{
    *audio = NULL;
    natspline_audio_options chosen = NATSPLINE_AUDIO_OPTIONS_INIT;
    natspline_status status = ns_read_options(&chosen, options, error);
    if (status || (status = check_options(&chosen, channels, error)))
        return status;
    natspline_audio *const made = calloc(1, sizeof(*made));
    if (!made)
        return NS_NO_MEMORY(error);
    made->options = chosen;
    if (!set_up(made, channels)) {
        natspline_audio_free(made);
        return NS_NO_MEMORY(error);
    }
    natspline_audio_reset(made);
    *audio = made;
    return NATSPLINE_OK;
}

void natspline_audio_free(natspline_audio *audio)
{
    if (!audio)
        return;
    ns_intake_clear(&audio->intake);
    ns_playhead_clear(&audio->playhead);
    ns_filter_clear(&audio->filter);
    ns_tiles_clear(&audio->tiles);
    free(audio->scratch.samples);
    free(audio);
}

void natspline_audio_reset(natspline_audio *audio)
{
    ns_intake_restart(&audio->intake);
    ns_playhead_restart(&audio->playhead, 0);
    audio->pacing.frames = audio->pacing.stamped_frame = 0;
    audio->pulled = 0;
    audio->started = audio->drained = false;
}

natspline_status natspline_audio_set_speed(natspline_audio *audio, double speed,
                                           natspline_error *error)
{
    if (!(speed >= NATSPLINE_MIN_SPEED && speed <= NATSPLINE_MAX_SPEED))
        return NS_BAD_OPTION(error, "speed is not within 0.1 to 10");
    audio->pacing.wanted_speed = speed;
    return NATSPLINE_OK;
}

static void start_record(natspline_audio *audio, int64_t time)
{
    ns_grid *const grid = &audio->grid;
    ns_grid_seek(grid, audio->options.origin == NATSPLINE_ORIGIN_FIRST ? time : 0, time);
    /* An instant that rounds to the stamp is the first frame's own. */
    if (grid->time > time) {
        const uint64_t rounding = grid->divisor / 2;
        const double nanoseconds =
            (double)ns_span(time, grid->time) +
            ((double)grid->remainder - (double)rounding) / (double)grid->divisor;
        ns_playhead_restart(&audio->playhead,
                            nanoseconds * audio->options.input_rate / NATSPLINE_SECOND);
    }
    audio->first_speed = audio->pacing.wanted_speed;
    ns_pacing_start(&audio->pacing, time);
}

/*
 * The frames that a plain spline reads to either side; 0 if at this speed there is a filter, which
 * would ring with the polynomial beyond a natural end.
 */
static size_t plain_reach(const natspline_audio *audio, double speed)
{
    const ns_design *const design = &audio->filter.design;
    const bool plain = ns_design_is_plain(design, ns_audio_scale(audio, fmax(speed, 1)));
    return plain ? ns_design_taps(design, 1) / 2 : 0;
}

static void continue_ends(natspline_audio *audio)
{
    const size_t frames = (size_t)audio->pacing.frames;
    const size_t before = plain_reach(audio, audio->first_speed);
    const size_t after = plain_reach(audio, audio->playhead.newest.speed);
    const int degree = audio->filter.design.degree;
    ns_history *const history = ns_intake_history(&audio->intake);
    if (frames < before && !audio->drained)
        return;
    if (before && frames && !audio->started)
        ns_continue_naturally(history, degree, 0, -1, frames, before);
    if (after && frames && audio->drained)
        ns_continue_naturally(history, degree, audio->pacing.frames - 1, 1, frames, after);
    audio->started = true;
}

natspline_status natspline_audio_push(natspline_audio *audio, int64_t time,
                                      const void *const *planes, size_t count,
                                      natspline_error *error)
{
    ns_pacing *const pacing = &audio->pacing;
    if (audio->drained)
        return NS_BAD_OPTION(error, "the record was drained: reset before pushing another");
    if (!count)
        return NATSPLINE_OK;
    if (pacing->timing == NATSPLINE_TIMING_STAMPS && pacing->frames && time != NATSPLINE_NO_TIME &&
        time <= pacing->last_stamp)
        return NS_FAIL(error, NATSPLINE_ERROR_SAMPLE,
                       "frame %" PRId64 " is stamped %s s, which is not after %s s as "
                       "timing=stamps needs; timing=smooth follows such stamps",
                       pacing->frames, ns_seconds(time).text, ns_seconds(pacing->last_stamp).text);
    if (count > PTRDIFF_MAX || !ns_intake_reserve(&audio->intake, count) ||
        !ns_playhead_reserve(&audio->playhead, ns_pacing_most_changes(pacing, &audio->playhead)))
        return NS_NO_MEMORY(error);

    if (!pacing->frames)
        start_record(audio, time == NATSPLINE_NO_TIME ? 0 : time);
    ns_pacing_take(pacing, &audio->playhead, time, count);
    const unsigned mode = ns_denormals_flush();
    ns_intake_append(&audio->intake, planes, count);
    ns_denormals_restore(mode);
    if (!audio->started)
        continue_ends(audio);
    return NATSPLINE_OK;
}

natspline_status natspline_audio_drain(natspline_audio *audio, natspline_error *error)
{
    if (audio->drained)
        return NATSPLINE_OK;
    if (!ns_intake_finish(&audio->intake))
        return NS_NO_MEMORY(error);
    ns_pacing_finish(&audio->pacing, &audio->playhead);
    audio->drained = true;
    continue_ends(audio);
    return NATSPLINE_OK;
}

int64_t natspline_audio_time(const natspline_audio *audio, uint64_t frame)
{
    const ns_grid *const grid = &audio->grid;
    const uint64_t cycles = frame / grid->divisor, rest = frame % grid->divisor;
    if (cycles >= UINT64_MAX / grid->period)
        return INT64_MAX;
    const uint64_t parts = grid->remainder + rest * (grid->period % grid->divisor);
    return ns_later(grid->time, cycles * grid->period + rest * (grid->period / grid->divisor) +
                                    parts / grid->divisor);
}

int64_t natspline_audio_latency(const natspline_audio *audio)
{
    const ns_playhead *const playhead = &audio->playhead;
    const double speed = audio->pacing.wanted_speed;
    if (playhead->exact && playhead->numerator == playhead->denominator && speed == 1 &&
        audio->options.timing == NATSPLINE_TIMING_NOMINAL)
        return 0;
    const size_t taps = ns_design_taps(&audio->filter.design, ns_audio_scale(audio, speed));
    const double frames = ns_intake_delay(&audio->intake, NS_MAX(taps / 2, audio->tiles.reach));
    return (int64_t)fmin(ceil(frames * NATSPLINE_SECOND / audio->options.input_rate), 0x1p62);
}
