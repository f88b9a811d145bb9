/* SPDX-License-Identifier: MIT */
/* splineresample, and what its files share. */
#ifndef GST_SPLINE_RESAMPLE_H
#define GST_SPLINE_RESAMPLE_H

#include "common/gstsplineoptions.h"
#include "format.h"

G_BEGIN_DECLS

#define GST_TYPE_SPLINE_RESAMPLE (gst_spline_resample_get_type ())
G_DECLARE_FINAL_TYPE (
    GstSplineResample, gst_spline_resample, GST, SPLINE_RESAMPLE, GstElement)
GST_ELEMENT_REGISTER_DECLARE (splineresample);

GST_DEBUG_CATEGORY_EXTERN (gst_spline_resample_debug);

typedef struct _SplineEngine SplineEngine;

/* What resamples one kind of input. The streaming thread calls all but
 * add_stats. Functions that fail have posted the error. */
typedef struct {
  GstFlowReturn (*push) (SplineEngine *engine, GstBuffer *buffer);
  /* No input will come for this stretch. Sets @filled if output covers it. */
  GstFlowReturn (*gap) (SplineEngine *engine, GstClockTime pts,
      GstClockTime duration, gboolean *filled);
  /* Outputs all that is held; the next input starts a new record. */
  GstFlowReturn (*drain) (SplineEngine *engine, gboolean at_eos);
  /* Called with the engine lock held, from any thread. */
  void (*add_stats) (SplineEngine *engine, GstSplineStats *stats);
  void (*free) (SplineEngine *engine);
} SplineEngineClass;

struct _SplineEngine {
  const SplineEngineClass *klass;
  GstSplineResample *element;
};

struct _GstSplineResample {
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Under the object lock. Only the streaming thread writes those after
   * `settings`, so it reads them freely. */
  GstSplineSettings settings;
  SplineFormat in, out;
  GstSegment segment;   /* of the output; its position is where that ends */
  GstClockTime latency; /* NONE until an engine says */

  gint settings_changed; /* atomic */

  /* Held to replace the engine, or by it to change what add_stats reads. */
  GMutex engine_lock;
  SplineEngine *engine;
  GstSplineStats past_stats; /* of earlier engines */

  /* The streaming thread's. */
  GstCaps *input_caps;
  GstBuffer *meta_source; /* the input whose metas the next output gets */
  gboolean segment_pending;
  guint32 segment_seqnum;
  guint64 segment_position; /* as upstream gave it */
  gboolean discont;
  guint64 offset;
};

/* output.c, for the engines. */

/* Takes @buffer, which has its times, and gives it offsets, flags and metas. */
GstFlowReturn gst_spline_resample_push (
    GstSplineResample *self, GstBuffer *buffer, gsize frames);

/* Lets what was pushed reach the sink, before an error stops the pipeline. */
void gst_spline_resample_deliver (GstSplineResample *self);

void gst_spline_resample_set_latency (
    GstSplineResample *self, GstClockTime latency);

/* timedengine.c. @settings has the negotiated rate. NULL on failure. */
SplineEngine *spline_timed_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, gboolean live, natspline_error *error);

/* The latency that such an engine will start with, as far as is known. */
GstClockTime spline_timed_engine_latency (
    const GstSplineSettings *settings, gboolean live);

/* streaming.c */
GstFlowReturn gst_spline_resample_chain (
    GstPad *pad, GstObject *parent, GstBuffer *buffer);
gboolean gst_spline_resample_sink_event (
    GstPad *pad, GstObject *parent, GstEvent *event);
void gst_spline_resample_stop (GstSplineResample *self);

/* queries.c */
gboolean gst_spline_resample_query (
    GstPad *pad, GstObject *parent, GstQuery *query);
gboolean gst_spline_resample_src_event (
    GstPad *pad, GstObject *parent, GstEvent *event);
gboolean gst_spline_resample_is_live (GstSplineResample *self);

G_END_DECLS

#endif
