/* SPDX-License-Identifier: MIT */
#include "audio/formats.h"

#include <math.h>

#define S16_SCALE 0x1p15
#define S32_SCALE 0x1p31

bool nat_format_is_wide(natspline_format format)
{
    return format == NATSPLINE_FORMAT_F64 || format == NATSPLINE_FORMAT_S32;
}

size_t nat_format_size(natspline_format format)
{
    return format == NATSPLINE_FORMAT_F64 ? 8 : format == NATSPLINE_FORMAT_S16 ? 2 : 4;
}

NAT_SPECIALISED void read_channel(natspline_format format, const void *restrict from, size_t stride,
                                  void *restrict to, bool wide, size_t count)
{
    switch (format) {
    case NATSPLINE_FORMAT_F32:
        for (size_t i = 0; i < count; i++)
            nat_sample_set(to, i, wide, ((const float *)from)[i * stride]);
        break;
    case NATSPLINE_FORMAT_F64:
        for (size_t i = 0; i < count; i++)
            nat_sample_set(to, i, wide, ((const double *)from)[i * stride]);
        break;
    case NATSPLINE_FORMAT_S16:
        for (size_t i = 0; i < count; i++)
            nat_sample_set(to, i, wide,
                           (float)((const int16_t *)from)[i * stride] / (float)S16_SCALE);
        break;
    case NATSPLINE_FORMAT_S32:
        for (size_t i = 0; i < count; i++)
            nat_sample_set(to, i, wide, ((const int32_t *)from)[i * stride] / S32_SCALE);
        break;
    }
}

/* What the kernels leave of the job's frames. */
static void read_rest(const nat_layout_job *job, size_t done)
{
    for (size_t channel = 0; done < job->count && channel < job->channels; channel++) {
        const char *const from =
            (char *)job->frames + (done * job->channels + channel) * nat_format_size(job->format);
        char *const to = (char *)job->planes.samples +
                         (channel * job->planes.stride + done) * nat_sample_size(job->wide);
        if (job->wide)
            read_channel(job->format, from, job->channels, to, true, job->count - done);
        else
            read_channel(job->format, from, job->channels, to, false, job->count - done);
    }
}

void nat_layout_read(const nat_layout *layout, const void *const *planes, size_t count,
                     nat_audio_span to)
{
    const size_t channels = layout->planar ? 1 : layout->channels;
    for (size_t first = 0; first < layout->channels; first += channels) {
        const nat_layout_job job = {layout->format, layout->wide,          channels,
                                    count,          (void *)planes[first], to};
        read_rest(&job, layout->kernels ? layout->kernels->read(&job) : 0);
        to.samples = (char *)to.samples + to.stride * nat_sample_size(layout->wide);
    }
}

/* To the nearest integer in [-scale, scale); NaN is silence. */
static inline int32_t quantise(double value, double scale)
{
    value = isnan(value) ? 0 : value * scale;
    value = value < -scale ? -scale : value;
    value = value > scale - 1 ? scale - 1 : value;
    return (int32_t)lrint(value);
}

NAT_SPECIALISED void write_channel(natspline_format format, void *restrict to, size_t stride,
                                   const void *restrict from, bool wide, size_t count)
{
    switch (format) {
    case NATSPLINE_FORMAT_F32:
        for (size_t i = 0; i < count; i++)
            ((float *)to)[i * stride] = (float)nat_sample_get(from, i, wide);
        break;
    case NATSPLINE_FORMAT_F64:
        for (size_t i = 0; i < count; i++)
            ((double *)to)[i * stride] = nat_sample_get(from, i, wide);
        break;
    case NATSPLINE_FORMAT_S16:
        for (size_t i = 0; i < count; i++)
            ((int16_t *)to)[i * stride] =
                (int16_t)quantise(nat_sample_get(from, i, wide), S16_SCALE);
        break;
    case NATSPLINE_FORMAT_S32:
        for (size_t i = 0; i < count; i++)
            ((int32_t *)to)[i * stride] = quantise(nat_sample_get(from, i, wide), S32_SCALE);
        break;
    }
}

static void write_rest(const nat_layout_job *job, size_t done)
{
    for (size_t channel = 0; done < job->count && channel < job->channels; channel++) {
        char *const to =
            (char *)job->frames + (done * job->channels + channel) * nat_format_size(job->format);
        const char *const from = (char *)job->planes.samples +
                                 (channel * job->planes.stride + done) * nat_sample_size(job->wide);
        if (job->wide)
            write_channel(job->format, to, job->channels, from, true, job->count - done);
        else
            write_channel(job->format, to, job->channels, from, false, job->count - done);
    }
}

void nat_layout_write(const nat_layout *layout, void *const *planes, size_t offset, size_t count,
                      nat_audio_span from)
{
    const size_t channels = layout->planar ? 1 : layout->channels;
    for (size_t first = 0; first < layout->channels; first += channels) {
        char *const to =
            (char *)planes[first] + offset * channels * nat_format_size(layout->format);
        const nat_layout_job job = {layout->format, layout->wide, channels, count, to, from};
        write_rest(&job, layout->kernels ? layout->kernels->write(&job) : 0);
        from.samples = (char *)from.samples + from.stride * nat_sample_size(layout->wide);
    }
}
