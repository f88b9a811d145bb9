/* SPDX-License-Identifier: MIT */
/* Runs the stages of a route, one into the next, and hands out what the last has made. */
#ifndef NATSPLINE_AUDIO_CASCADE_H
#define NATSPLINE_AUDIO_CASCADE_H

#include "audio/route.h"

typedef struct nat_cascade nat_cascade;

/* The route has a stage. NULL if memory ran out. */
nat_cascade *nat_cascade_new(const nat_route *route, size_t channels, const nat_kernels *kernels);
void nat_cascade_free(nat_cascade *cascade);

/* The most input frames that are read before the next output frame's position, and after it. */
size_t nat_cascade_behind(const nat_cascade *cascade);
size_t nat_cascade_delay(const nat_cascade *cascade);

/* The next output frame falls on input frame 0. */
void nat_cascade_restart(nat_cascade *cascade);

/* Returns how many frames can be taken, having made more if there were few. */
size_t nat_cascade_make(nat_cascade *cascade, const nat_history *in);

/* They stay where they are until more are made. */
nat_audio_span nat_cascade_take(nat_cascade *cascade, size_t count);

#endif
