/* SPDX-License-Identifier: MIT */
/* splineresample's engine for audio under timing=stamps. Where every frame has
 * a PTS of its own, the frames may be spaced anyhow, which no oversampler can
 * take; the first two buffers tell whether that is so. */
#include "gstsplineresample.h"

typedef struct {
  SplineEngine parent;
  SplineEngine *inner; /* replaced under the engine lock */
  GstSplineSettings settings;
  gboolean live, decided;
  GstBuffer *held;
} StampEngine;

static GstFlowReturn
release (StampEngine *self)
{
  GstSplineResample *element = self->parent.element;
  GstBuffer *buffer = g_steal_pointer (&self->held);
  GstBuffer *meta_source = element->meta_source;
  GstFlowReturn flow;

  if (!buffer)
    return GST_FLOW_OK;
  element->meta_source = buffer;
  flow = self->inner->klass->push (self->inner, &buffer);
  element->meta_source = meta_source;
  gst_clear_buffer (&buffer);
  return flow;
}

static GstFlowReturn
switch_to_knots (StampEngine *self)
{
  GstSplineResample *element = self->parent.element;
  SplineEngine *old = self->inner, *knots;
  natspline_error error;

  knots = spline_knot_engine_new (element, &self->settings, self->live, &error);
  if (!knots)
    return gst_spline_resample_fail (element, NATSPLINE_ERROR_OPTION, &error);
  g_mutex_lock (&element->engine_lock);
  old->klass->add_stats (old, &element->past_stats);
  self->inner = knots;
  self->parent.follows_speed = FALSE;
  g_mutex_unlock (&element->engine_lock);
  old->klass->free (old);
  return GST_FLOW_OK;
}

static GstFlowReturn
stamp_engine_push (SplineEngine *engine, GstBuffer **buffer)
{
  StampEngine *self = (StampEngine *) engine;
  GstFlowReturn flow = GST_FLOW_OK;

  if (!self->decided) {
    const gboolean single = GST_BUFFER_PTS_IS_VALID (*buffer) &&
        gst_buffer_get_size (*buffer) == engine->element->in.frame_size;

    if (single && !self->held) {
      self->held = gst_buffer_ref (*buffer);
      return GST_FLOW_OK;
    }
    self->decided = TRUE;
    if (single && !gst_spline_resample_has_speed (engine->element))
      flow = switch_to_knots (self);
    if (flow == GST_FLOW_OK)
      flow = release (self);
  }
  return flow == GST_FLOW_OK ? self->inner->klass->push (self->inner, buffer)
                             : flow;
}

static GstFlowReturn
stamp_engine_gap (SplineEngine *engine, GstClockTime pts, GstClockTime duration,
    gboolean *filled)
{
  StampEngine *self = (StampEngine *) engine;
  const GstFlowReturn flow = release (self);

  return flow == GST_FLOW_OK
      ? self->inner->klass->gap (self->inner, pts, duration, filled)
      : flow;
}

static GstFlowReturn
stamp_engine_drain (SplineEngine *engine)
{
  StampEngine *self = (StampEngine *) engine;
  const GstFlowReturn released = release (self);
  const GstFlowReturn drained = self->inner->klass->drain (self->inner);

  return released == GST_FLOW_OK ? drained : released;
}

static void
stamp_engine_add_stats (SplineEngine *engine, GstSplineStats *stats)
{
  SplineEngine *inner = ((StampEngine *) engine)->inner;

  inner->klass->add_stats (inner, stats);
}

static void
stamp_engine_free (SplineEngine *engine)
{
  StampEngine *self = (StampEngine *) engine;

  self->inner->klass->free (self->inner);
  gst_spline_settings_clear (&self->settings);
  gst_clear_buffer (&self->held);
  g_free (self);
}

SplineEngine *
spline_stamp_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, gboolean live, natspline_error *error)
{
  static const SplineEngineClass klass = {stamp_engine_push, stamp_engine_gap,
      stamp_engine_drain, stamp_engine_add_stats, stamp_engine_free};
  SplineEngine *audio = spline_audio_engine_new (element, settings, error);
  StampEngine *self;

  if (!audio)
    return NULL;
  self = g_new (StampEngine, 1);
  *self = (StampEngine){.parent = {&klass, element, .follows_speed = TRUE},
      .inner = audio,
      .live = live};
  gst_spline_settings_init (&self->settings);
  gst_spline_settings_copy (&self->settings, settings);
  return &self->parent;
}
