/* SPDX-License-Identifier: MIT */
#include "kernels/audio_lanes.h"
#include "kernels/audio_layout.h"

/* As many lanes as a vector has floats, and as it has doubles. */
typedef int32_t i32v __attribute__((vector_size(sizeof(lanes))));
typedef int16_t i16v __attribute__((vector_size(sizeof(lanes) / 2)));
typedef int32_t i32_half __attribute__((vector_size(sizeof(lanes) / 2)));
typedef float f32_half __attribute__((vector_size(sizeof(lanes) / 2)));

NAT_SPECIALISED size_t size_of(const natspline_format format)
{
    return format == NATSPLINE_FORMAT_F64 ? 8 : format == NATSPLINE_FORMAT_S16 ? 2 : 4;
}

NAT_SPECIALISED lanes load(const char *const from, const natspline_format format, const bool wide)
{
    if (size_of(format) == nat_sample_size(wide))
        return lanes_load(from);
    i32_half bits;
    memcpy(&bits, from, sizeof(bits));
    if (format == NATSPLINE_FORMAT_S16)
        return __builtin_convertvector(__builtin_convertvector((i16v)bits, i32v), lanes) * 0x1p-15F;
    if (format == NATSPLINE_FORMAT_S32)
        return (lanes)(__builtin_convertvector(bits, f64v) * 0x1p-31);
    return (lanes) __builtin_convertvector((f32_half)bits, f64v);
}

/* NaN is silence. The sum rounds to the integer that its low bits then hold. */
NAT_SPECIALISED i16v quantise_16(const lanes v)
{
    const lanes number = (lanes)((i32v)v & (v == v)) * 0x1p15F; // NOLINT(misc-redundant-expression)
    const lanes held = f32v_min(f32v_max(number, f32v_splat(INT16_MIN)), f32v_splat(INT16_MAX));
    return __builtin_convertvector((i32v)(held + 0x1.8p23F), i16v);
}

NAT_SPECIALISED i32_half quantise_32(const f64v v)
{
    const f64v number = (f64v)((i64v)v & (v == v)) * 0x1p31; // NOLINT(misc-redundant-expression)
    const f64v held = f64v_min(f64v_max(number, f64v_splat(INT32_MIN)), f64v_splat(INT32_MAX));
    return __builtin_convertvector((i64v)(held + 0x1.8p52), i32_half);
}

NAT_SPECIALISED void store(char *const to, const lanes v, const natspline_format format,
                           const bool wide)
{
    if (size_of(format) == nat_sample_size(wide)) {
        lanes_store(to, v);
        return;
    }
    const i32_half bits = format == NATSPLINE_FORMAT_S16 ? (i32_half)quantise_16(v)
                          : format == NATSPLINE_FORMAT_S32
                              ? quantise_32((f64v)v)
                              : (i32_half) __builtin_convertvector((f64v)v, f32_half);
    memcpy(to, &bits, sizeof(bits));
}

#define PICK_UNZIP(i, n, unused, odd) (2 * (i) + (odd))

/*
 * Moves a vector of each of `planes` planes, `stride` bytes apart, from or to as many frames of
 * `frame` bytes. One or two channels fill whole vectors of frames. With more, each frame has a
 * vector of its own; if that runs into the next frame, the next then covers it.
 */
NAT_SPECIALISED void move(char *const frames, const size_t frame, char *const plane,
                          const size_t stride, const int planes, const int vectors,
                          const bool writes, const natspline_format format, const bool wide)
{
    const size_t step = vectors > 2 || frame > 2 * size_of(format)
                            ? frame
                            : (size_t)lanes_count(wide) * size_of(format);
    lanes v[MOST_LANES];
#pragma GCC unroll 16
    for (int i = 0; i < vectors; i++)
        v[i] = writes ? lanes_load(plane + (size_t)(i < planes ? i : 0) * stride)
                      : load(frames + (size_t)i * step, format, wide);
    if (vectors == lanes_count(wide))
        lanes_transpose(v, wide);
    else if (vectors == 2 && writes)
        LANES_MIX(v[0], v[1], wide, PICK_ZIP_PARTS, 1);
    else if (vectors == 2)
        LANES_MIX(v[0], v[1], wide, PICK_UNZIP, 1);
#pragma GCC unroll 16
    for (int i = 0; i < vectors; i++) {
        if (writes)
            store(frames + (size_t)i * step, v[i], format, wide);
        else if (i < planes)
            lanes_store(plane + (size_t)i * stride, v[i]);
    }
}

/* Where frames or channels do not fill the last vector, it overlaps the one before. */
NAT_SPECIALISED size_t move_all(const nat_layout_job *const given, const size_t channels,
                                const int vectors, const bool writes, const natspline_format format,
                                const bool wide)
{
    const nat_layout_job job = *given;
    const size_t width = (size_t)lanes_count(wide), planes = channels < width ? channels : width;
    const size_t frame = channels * size_of(format),
                 stride = job.planes.stride * nat_sample_size(wide);
    const size_t overrun = channels > 2 ? (width - 1) / channels : 0;
    if (job.count < width + overrun)
        return 0;
    const size_t last = job.count - overrun - width;
    for (size_t next = 0; next < last + width; next += width) {
        const size_t at = next < last ? next : last;
        for (size_t done = 0; done < channels; done += planes) {
            const size_t channel = done + planes < channels ? done : channels - planes;
            move((char *)job.frames + at * frame + channel * size_of(format), frame,
                 (char *)job.planes.samples + channel * stride + at * nat_sample_size(wide), stride,
                 (int)planes, vectors, writes, format, wide);
        }
    }
    return last + width;
}

NAT_SPECIALISED size_t move_format(const nat_layout_job *const job, const bool writes,
                                   const natspline_format format, const bool wide)
{
    if (job->channels == 1)
        return move_all(job, 1, 1, writes, format, wide);
    if (job->channels == 2)
        return move_all(job, 2, 2, writes, format, wide);
    return move_all(job, job->channels, lanes_count(wide), writes, format, wide);
}

NAT_SPECIALISED size_t move_job(const nat_layout_job *const job, const bool writes)
{
    switch (job->format) {
    case NATSPLINE_FORMAT_F32:
        return job->wide ? move_format(job, writes, NATSPLINE_FORMAT_F32, true)
                         : move_format(job, writes, NATSPLINE_FORMAT_F32, false);
    case NATSPLINE_FORMAT_S16:
        return job->wide ? 0 : move_format(job, writes, NATSPLINE_FORMAT_S16, false);
    case NATSPLINE_FORMAT_S32:
        return job->wide ? move_format(job, writes, NATSPLINE_FORMAT_S32, true) : 0;
    default:
        return job->wide ? move_format(job, writes, NATSPLINE_FORMAT_F64, true) : 0;
    }
}

static size_t read_frames(const nat_layout_job *const job)
{
    return move_job(job, false);
}

static size_t write_frames(const nat_layout_job *const job)
{
    return move_job(job, true);
}

const nat_layout_kernels NAT_FOR_ISA(nat_layout_kernels) = {read_frames, write_frames};
