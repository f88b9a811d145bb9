/* SPDX-License-Identifier: MIT */
#include "audio/formats.h"

#include <math.h>
#include <string.h>

#include "base/rows.h"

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

void nat_layout_read(const nat_layout *layout, const void *const *planes, size_t count,
                     nat_audio_span to)
{
    const size_t stride = layout->planar ? 1 : layout->channels;
    for (size_t channel = 0; channel < layout->channels; channel++) {
        const void *const from =
            layout->planar ? planes[channel]
                           : (const char *)planes[0] + channel * nat_format_size(layout->format);
        void *const plane =
            (char *)to.samples + channel * to.stride * nat_sample_size(layout->wide);
        if (layout->wide)
            read_channel(layout->format, from, stride, plane, true, count);
        else if (stride == 1)
            read_channel(layout->format, from, 1, plane, false, count);
        else if (stride == 2)
            read_channel(layout->format, from, 2, plane, false, count);
        else
            read_channel(layout->format, from, stride, plane, false, count);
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

static void interleave_stereo(float *restrict to, const float *left, const float *right,
                              size_t count)
{
    for (size_t i = 0; i < count; i++) {
        to[2 * i] = left[i];
        to[2 * i + 1] = right[i];
    }
}

/* As quantise(), on the bits of a float, where compilers can do it in vectors. */
static inline int16_t quantise_float(float value)
{
    /* Adding this rounds to the integer that the low bits then hold. */
    const float shifter = 0x1.8p23F, shifted = value * (float)S16_SCALE + shifter;
    int32_t bits, zero;
    memcpy(&bits, &shifted, sizeof(bits));
    memcpy(&zero, &shifter, sizeof(zero));
    const int32_t not_nan = -(int32_t)!isnan(value);
    return (int16_t)((NAT_MIN(NAT_MAX(bits, zero + INT16_MIN), zero + INT16_MAX) - zero) & not_nan);
}

static void interleave_stereo_s16(int16_t *restrict to, const float *left, const float *right,
                                  size_t count)
{
    for (size_t i = 0; i < count; i++) {
        to[2 * i] = quantise_float(left[i]);
        to[2 * i + 1] = quantise_float(right[i]);
    }
}

void nat_layout_write(const nat_layout *layout, void *const *planes, size_t offset, size_t count,
                      nat_audio_span from)
{
    const size_t stride = layout->planar ? 1 : layout->channels;
    const size_t size = nat_format_size(layout->format);
    if (stride == 2 && !layout->wide) {
        const float *const left = from.samples, *const right = left + from.stride;
        if (layout->format == NATSPLINE_FORMAT_F32)
            interleave_stereo((float *)planes[0] + 2 * offset, left, right, count);
        else
            interleave_stereo_s16((int16_t *)planes[0] + 2 * offset, left, right, count);
        return;
    }
    for (size_t channel = 0; channel < layout->channels; channel++) {
        char *const first = layout->planar ? planes[channel] : (char *)planes[0] + channel * size;
        char *const to = first + offset * stride * size;
        const void *const plane =
            (char *)from.samples + channel * from.stride * nat_sample_size(layout->wide);
        if (layout->wide)
            write_channel(layout->format, to, stride, plane, true, count);
        else
            write_channel(layout->format, to, stride, plane, false, count);
    }
}
