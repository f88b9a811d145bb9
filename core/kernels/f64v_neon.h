/* SPDX-License-Identifier: MIT */
/* The operations that f64v.h lists, in NEON. */
#include <arm_neon.h>

#define f32v_splat vdupq_n_f32
#define f32v_fma(a, b, c) vfmaq_f32(c, a, b)
#define f32v_fnma(a, b, c) vfmsq_f32(c, a, b)
#define f32v_min vminq_f32
#define f32v_max vmaxq_f32
#define f64v_splat vdupq_n_f64
#define f64v_fma(a, b, c) vfmaq_f64(c, a, b)
#define f64v_fnma(a, b, c) vfmsq_f64(c, a, b)
#define f64v_min vminq_f64
#define f64v_max vmaxq_f64
#define f64v_below(a, b) ((unsigned)vaddvq_u64(vcltq_f64(a, b) & (uint64x2_t){1, 2}))
#define f64v_equal(a, b) ((unsigned)vaddvq_u64(vceqq_f64(a, b) & (uint64x2_t){1, 2}))
#define u32v_max vmaxq_u32
#define u32v_splat_last(v) vdupq_laneq_u32(v, 3)
#define f64v_shift_up(low, high) vextq_f64(low, high, 1)
#define f64v_shift_down f64v_shift_up
#define f64v_from_u52 vcvtq_f64_u64
#define f64v_from_u64 vcvtq_f64_u64

static inline u32v u32v_running_max(u32v v)
{
    v = u32v_max(v, __builtin_shufflevector(v, v, 0, 0, 1, 2));
    return u32v_max(v, __builtin_shufflevector(v, v, 0, 1, 0, 1));
}

static inline pairs pairs_load(const double *const at[WIDTH])
{
    const f64v a = f64v_load(at[0]), b = f64v_load(at[1]);
    return (pairs){vzip1q_f64(a, b), vzip2q_f64(a, b)};
}

static inline void pairs_store(double *const at, const size_t step, const pairs p)
{
    f64v_store(at, vzip1q_f64(p.first, p.second));
    f64v_store(at + step, vzip2q_f64(p.first, p.second));
}
