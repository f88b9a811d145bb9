/* SPDX-License-Identifier: MIT */
/* C++ because zita-resampler is. */
#include "audio_peers.h"

#include <algorithm>
#include <cmath>
#include <string>

#include <gst/audio/audio.h>
#include <samplerate.h>
#include <soxr.h>
#include <zita-resampler/vresampler.h>
extern "C" {
#include <libswresample/swresample.h>
}

struct peer {
    size_t frame_size = 0, call = 0;
    peer() = default;
    peer(const peer &) = delete;
    virtual ~peer() = default;
    virtual size_t process(const void *in, size_t count, void *out, double speed) = 0;
};

namespace
{

constexpr size_t room = 1 << 20;

/* In the order of natspline_format. */
constexpr struct {
    size_t size;
    GstAudioFormat gstreamer;
    soxr_datatype_t soxr;
    AVSampleFormat ffmpeg;
} formats[] = {
    {4, GST_AUDIO_FORMAT_F32, SOXR_FLOAT32_I, AV_SAMPLE_FMT_FLT},
    {8, GST_AUDIO_FORMAT_F64, SOXR_FLOAT64_I, AV_SAMPLE_FMT_DBL},
    {2, GST_AUDIO_FORMAT_S16, SOXR_INT16_I, AV_SAMPLE_FMT_S16},
    {4, GST_AUDIO_FORMAT_S32, SOXR_INT32_I, AV_SAMPLE_FMT_S32},
};

struct spline_peer : peer {
    natspline_audio *audio = nullptr;
    double last_speed = 1;

    spline_peer(const std::string &name, int setting, const peer_work &work)
    {
        const bool plain = name == "plain";
        natspline_audio_options options = NATSPLINE_AUDIO_OPTIONS_INIT;
        options.input_rate = work.in_rate;
        options.rate_numerator = work.out_rate;
        options.input_format = options.output_format = work.format;
        options.low_delay = name != "spline-blocks";
        (plain ? options.degree : options.quality) = setting;
        options.oversample = plain ? 1 : NATSPLINE_AUTO;
        options.anti_alias = !plain;
        if (natspline_audio_new(&audio, work.channels, &options, nullptr))
            g_error("natspline refused the setting %d", setting);
    }
    ~spline_peer() override
    {
        natspline_audio_free(audio);
    }
    size_t process(const void *in, size_t count, void *out, double speed) override
    {
        if (speed != last_speed)
            natspline_audio_set_speed(audio, last_speed = speed, nullptr);
        natspline_audio_push(audio, NATSPLINE_NO_TIME, &in, count, nullptr);
        return natspline_audio_pull(audio, &out, room);
    }
};

struct gstreamer_peer : peer {
    GstAudioResampler *resampler;

    gstreamer_peer(int quality, const peer_work &work)
    {
        gst_init(nullptr, nullptr);
        const GstAudioResamplerMethod method = GST_AUDIO_RESAMPLER_METHOD_KAISER;
        GstStructure *const options = gst_structure_new_empty("options");
        gst_audio_resampler_options_set_quality(method, quality, work.in_rate, work.out_rate,
                                                options);
        resampler = gst_audio_resampler_new(method, GST_AUDIO_RESAMPLER_FLAG_NONE,
                                            formats[work.format].gstreamer, work.channels,
                                            work.in_rate, work.out_rate, options);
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

    soxr_peer(bool is_variable, bool best, const peer_work &work)
        : ratio(double(work.in_rate) / work.out_rate), variable(is_variable)
    {
        const soxr_datatype_t type = formats[work.format].soxr;
        soxr_io_spec_t io = soxr_io_spec(type, type);
        io.flags = SOXR_NO_DITHER; /* as the others have none */
        const soxr_quality_spec_t quality =
            soxr_quality_spec(best ? SOXR_VHQ : SOXR_HQ, variable ? SOXR_VR : 0);
        const soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
        /* With a variable rate, the rates give the largest ratio. */
        soxr = soxr_create(variable ? std::ceil(ratio) : work.in_rate, variable ? 1 : work.out_rate,
                           work.channels, nullptr, &io, &quality, &runtime);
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
        soxr_process(soxr, in, count, nullptr, out,
                     variable ? size_t(2 * double(count) / ratio) : room, &made);
        return made;
    }
};

struct swresample_peer : peer {
    SwrContext *context = nullptr;
    double ratio;

    explicit swresample_peer(const peer_work &work) : ratio(double(work.out_rate) / work.in_rate)
    {
        AVChannelLayout layout;
        av_channel_layout_default(&layout, work.channels);
        const AVSampleFormat format = formats[work.format].ffmpeg;
        if (swr_alloc_set_opts2(&context, &layout, format, work.out_rate, &layout, format,
                                work.in_rate, 0, nullptr) < 0 ||
            swr_init(context) < 0)
            g_error("libswresample refused the work");
    }
    ~swresample_peer() override
    {
        swr_free(&context);
    }
    size_t process(const void *in, size_t count, void *out, double) override
    {
        /* It sizes its buffers by the room it is offered. */
        return swr_convert(context, (uint8_t **)&out, int(double(count) * ratio) + 16,
                           (const uint8_t **)&in, int(count));
    }
};

struct samplerate_peer : peer {
    SRC_STATE *state;
    double ratio;

    samplerate_peer(int converter, const peer_work &work)
        : ratio(double(work.out_rate) / work.in_rate)
    {
        int error;
        state = src_new(converter, work.channels, &error);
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

    zita_peer(int half_length, const peer_work &work)
    {
        resampler.setup(double(work.out_rate) / work.in_rate, work.channels, half_length);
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

peer *make(const std::string &name, int setting, const peer_work &work)
{
    if (name == "spline" || name == "spline-blocks" || name == "plain")
        return new spline_peer(name, setting, work);
    if (name == "gstreamer")
        return new gstreamer_peer(setting, work);
    if (name == "soxr" || name == "soxr-vr")
        return new soxr_peer(name == "soxr-vr", setting, work);
    if (name == "swresample")
        return new swresample_peer(work);
    if (name == "samplerate" && work.format == NATSPLINE_FORMAT_F32)
        return new samplerate_peer(setting, work);
    if (name == "zita" && work.format == NATSPLINE_FORMAT_F32)
        return new zita_peer(setting, work);
    return nullptr;
}

} // namespace

peer *peer_new(const char *name, int setting, const peer_work *work)
{
    peer *const self = make(name, setting, *work);
    if (self) {
        self->frame_size = work->channels * formats[work->format].size;
        self->call = work->call;
    }
    return self;
}

void peer_free(peer *self)
{
    delete self;
}

size_t peer_run(peer *self, const void *in, size_t count, void *out, double swing)
{
    size_t made = 0;
    for (size_t done = 0, calls = 1; done < count; done += self->call, calls++) {
        const double speed = swing != 0 ? 1 + swing * std::sin(0.1 * double(calls)) : 1;
        made += self->process((const char *)in + done * self->frame_size,
                              std::min(self->call, count - done),
                              (char *)out + made * self->frame_size, speed);
    }
    return made;
}
