/* SPDX-License-Identifier: MIT */
#include "kernels/audio_lanes.h"

#define lanes_get(from, wide) ((void)(wide), lanes_load(from))
#define lanes_put(to, value, wide) lanes_store(to, value)

#include "kernels/fft_passes.h"

const nat_fft_kernels NAT_FOR_ISA(nat_fft_kernels) = {
    {MOST_LANES, WIDTH}, {transform_f32, transform_f64}, {multiply_f32, multiply_f64}};
