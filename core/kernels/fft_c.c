/* SPDX-License-Identifier: MIT */
/* The transform with one lane, which is a double whatever the arrays hold. */
#include "kernels/samples.h"
#include "kernels/specialised.h"

typedef double lanes;

#define MOST_LANES 1
#define lanes_count(wide) 1
#define lanes_get(from, wide) nat_sample_get(from, 0, wide)
#define lanes_put(to, value, wide) nat_sample_set(to, 0, wide, value)
#define lanes_splat(x, wide) ((void)(wide), (x))
#define lanes_add(a, b, wide) lanes_splat((a) + (b), wide)
#define lanes_sub(a, b, wide) lanes_splat((a) - (b), wide)
#define lanes_mul(a, b, wide) lanes_splat((a) * (b), wide)
#define lanes_fma(a, b, c, wide) ((c) + lanes_mul(a, b, wide))
#define lanes_fnma(a, b, c, wide) ((c)-lanes_mul(a, b, wide))
#define lanes_transpose(square, wide) ((void)0)

#include "kernels/fft_passes.h"

const nat_fft_kernels nat_fft_kernels_c = {
    {1, 1}, {transform_f32, transform_f64}, {multiply_f32, multiply_f64}};
