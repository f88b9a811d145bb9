/* SPDX-License-Identifier: MIT */
/* The properties that splineresample has only because audioresample has them.
 * In a class of their own they stay out of the command's flags. */
#ifndef GST_SPLINE_STAND_IN_H
#define GST_SPLINE_STAND_IN_H

#include "common/gstsplinefilter.h"
#include "common/settings.h"

#define GST_TYPE_SPLINE_STAND_IN (gst_spline_stand_in_get_type ())

typedef struct {
  GstSplineFilter parent;

  /* Under the object lock. Only the method has an effect. */
  gint method, filter_mode, filter_interpolation;
  guint filter_threshold;
  gboolean qos;

  gint settings_changed; /* atomic; the subclass sets it too, and clears it */
} GstSplineStandIn;

GType gst_spline_stand_in_get_type (void);

/* Turns `resample-method` into the nearest @settings for audio input, unless
 * they choose a curve themselves. */
void gst_spline_stand_in_translate (
    GstSplineStandIn *self, SplineSettings *settings);

#endif
