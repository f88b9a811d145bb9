/* SPDX-License-Identifier: MIT */
/* The output's rate and channels, from an array of AlignInput. */
#ifndef ALIGN_CHANNELS_H
#define ALIGN_CHANNELS_H

#include "common/notice.h"

/* @rate is the property's, and if that is 0/1 becomes downstream's or the
 * fastest input's. */
gboolean align_choose_rate (const GPtrArray *inputs, GstPad *srcpad,
    gint rate[2], natspline_notice *error);

/* A name for each channel, none twice. */
GPtrArray *align_name_channels (const GPtrArray *inputs);

#endif
