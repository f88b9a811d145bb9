/* SPDX-License-Identifier: MIT */
/* C++ because zita-resampler is. */
#include "audio_peers.h"

#include <algorithm>
#include <cmath>
#include <string>

#include <gst/audio/audio.h>
#include <natspline.h>
#include <samplerate.h>
#include <soxr.h>
#include <zita-resampler/vresampler.h>

struct peer {
    size_t frame_size = 0;
    peer() = default;
    peer(const peer &) = delete;
    virtual ~peer() = default;
    virtual size_t process(const void *in, size_t count, void *out, double speed) = 0;
};

namespace
{

constexpr size_t block = 1024, room = 1 << 20;

struct spline_peer : peer {
    natspline_audio *audio = nullptr;

    spline_peer(bool plain, int setting, int in_rate, int out_rate, bool wide)
    {
        natspline_audio_options options = NATSPLINE_AUDIO_OPTIONS_INIT;
        options.input_rate = in_rate;
        options.rate_numerator = out_rate;
        options.input_format = options.output_format =
            wide ? NATSPLINE_FORMAT_F64 : NATSPLINE_FORMAT_F32;
        (plain ? options.degree : options.quality) = setting;
        options.oversample = plain ? 1 : NATSPLINE_AUTO;
        options.anti_alias = !plain;
        if (natspline_audio_new(&audio, PEER_CHANNELS, &options, nullptr))
            g_error("natspline refused the setting %d", setting);
    }
    ~spline_peer() override
    {
        natspline_audio_free(audio);
    }
    size_t process(const void *in, size_t count, void *out, double speed) override
    {
        natspline_audio_set_speed(audio, speed, nullptr);
        natspline_audio_push(audio, NATSPLINE_NO_TIME, &in, count, nullptr);
        return natspline_audio_pull(audio, &out, room);
    }
};

struct gstreamer_peer : peer {
    GstAudioResampler *resampler;

    gstreamer_peer(int quality, int in_rate, int out_rate, bool wide)
    {
        gst_init(nullptr, nullptr);
        const GstAudioResamplerMethod method = GST_AUDIO_RESAMPLER_METHOD_KAISER;
        GstStructure *const options = gst_structure_new_empty("options");
        gst_audio_resampler_options_set_quality(method, quality, in_rate, out_rate, options);
        resampler = gst_audio_resampler_new(method, GST_AUDIO_RESAMPLER_FLAG_NONE,
                                            wide ? GST_AUDIO_FORMAT_F64 : GST_AUDIO_FORMAT_F32,
                                            PEER_CHANNELS, in_rate, out_rate, options);
        gst_structure_free(options);
    }
    ~gstreamer_peer() override
    {
        gst_audio_resampler_free(resampler);
    }
    size_t process(const void *in, size_t count, void *out, double) override
    {
        void *from = const_cast<void *>(in);
        const size_t made = gst_audio_resampler_get_out_frames(resampler, count);
        gst_audio_resampler_resample(resampler, &from, count, &out, made);
        return made;
    }
};

struct soxr_peer : peer {
    soxr_t soxr;
    double ratio;
    bool variable;

    soxr_peer(bool is_variable, bool best, int in_rate, int out_rate, bool wide)
        : ratio(double(in_rate) / out_rate), variable(is_variable)
    {
        const soxr_datatype_t type = wide ? SOXR_FLOAT64_I : SOXR_FLOAT32_I;
        const soxr_io_spec_t io = soxr_io_spec(type, type);
        const soxr_quality_spec_t quality =
            soxr_quality_spec(best ? SOXR_VHQ : SOXR_HQ, variable ? SOXR_VR : 0);
        const soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
        /* With a variable rate, the rates give the largest ratio. */
        soxr = soxr_create(variable ? std::ceil(ratio) : in_rate, variable ? 1 : out_rate,
                           PEER_CHANNELS, nullptr, &io, &quality, &runtime);
    }
    ~soxr_peer() override
    {
        soxr_delete(soxr);
    }
    size_t process(const void *in, size_t count, void *out, double speed) override
    {
        size_t made = 0;
        if (variable)
            soxr_set_io_ratio(soxr, ratio * speed, 0);
        /* Its variable-rate engine sizes its work by the room it is offered. */
        soxr_process(soxr, in, count, nullptr, out, size_t(2 * double(count) / ratio), &made);
        return made;
    }
};

struct samplerate_peer : peer {
    SRC_STATE *state;
    double ratio;

    samplerate_peer(int converter, int in_rate, int out_rate) : ratio(double(out_rate) / in_rate)
    {
        int error;
        state = src_new(converter, PEER_CHANNELS, &error);
    }
    ~samplerate_peer() override
    {
        src_delete(state);
    }
    size_t process(const void *in, size_t count, void *out, double speed) override
    {
        SRC_DATA data = {
            (const float *)in, (float *)out, long(count), long(2 * double(count) * ratio), 0, 0, 0,
            ratio / speed};
        src_set_ratio(state, data.src_ratio);
        src_process(state, &data);
        return data.output_frames_gen;
    }
};

struct zita_peer : peer {
    VResampler resampler;

    zita_peer(int half_length, int in_rate, int out_rate)
    {
        resampler.setup(double(out_rate) / in_rate, PEER_CHANNELS, half_length);
    }
    size_t process(const void *in, size_t count, void *out, double speed) override
    {
        resampler.set_rratio(1 / speed);
        resampler.inp_data = (float *)const_cast<void *>(in);
        resampler.inp_count = count;
        resampler.out_data = (float *)out;
        resampler.out_count = room;
        resampler.process();
        return room - resampler.out_count;
    }
};

peer *make(const std::string &name, int setting, int in_rate, int out_rate, bool wide)
{
    if (name == "spline" || name == "plain")
        return new spline_peer(name == "plain", setting, in_rate, out_rate, wide);
    if (name == "gstreamer")
        return new gstreamer_peer(setting, in_rate, out_rate, wide);
    if (name == "soxr" || name == "soxr-vr")
        return new soxr_peer(name == "soxr-vr", setting, in_rate, out_rate, wide);
    if (name == "samplerate" && !wide)
        return new samplerate_peer(setting, in_rate, out_rate);
    if (name == "zita" && !wide)
        return new zita_peer(setting, in_rate, out_rate);
    return nullptr;
}

} // namespace

peer *peer_new(const char *name, int setting, int in_rate, int out_rate, bool wide)
{
    peer *const self = make(name, setting, in_rate, out_rate, wide);
    if (self)
        self->frame_size = PEER_CHANNELS * (wide ? sizeof(double) : sizeof(float));
    return self;
}

void peer_free(peer *self)
{
    delete self;
}

size_t peer_run(peer *self, const void *in, size_t count, void *out, double swing)
{
    size_t made = 0;
    for (size_t done = 0; done < count; done += block) {
        const double speed = 1 + swing * std::sin(0.1 * double(done + block) / block);
        made +=
            self->process((const char *)in + done * self->frame_size, std::min(block, count - done),
                          (char *)out + made * self->frame_size, speed);
    }
    return made;
}
