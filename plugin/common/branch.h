/* SPDX-License-Identifier: MIT */
#ifndef SPLINE_BRANCH_H
#define SPLINE_BRANCH_H

#include <gst/gst.h>

/* Whether the stream of @srcpad has been split upstream, as by a tee. */
gboolean spline_is_on_branch (GstPad *srcpad);

#endif
