/* SPDX-License-Identifier: MIT */
/* splineresample, and what its files share. */
#ifndef GST_SPLINE_RESAMPLE_H
#define GST_SPLINE_RESAMPLE_H

#include "common/gstsplineoptions.h"
#include "format.h"
#include "warp.h"

G_BEGIN_DECLS

#define GST_TYPE_SPLINE_RESAMPLE (gst_spline_resample_get_type ())
G_DECLARE_FINAL_TYPE (
    GstSplineResample, gst_spline_resample, GST, SPLINE_RESAMPLE, GstElement)
GST_ELEMENT_REGISTER_DECLARE (splineresample);

GST_DEBUG_CATEGORY_EXTERN (gst_spline_resample_debug);

typedef struct SplineEngine SplineEngine;

/* What resamples one kind of input. The streaming thread calls all but
 * add_stats. Functions that fail have posted the error. */
typedef struct {
  /* May take the buffer, and leave NULL. */
  GstFlowReturn (*push) (SplineEngine *engine, GstBuffer **buffer);
  /* No input will come for this stretch. Sets @filled if output covers it. */
  GstFlowReturn (*gap) (SplineEngine *engine, GstClockTime pts,
      GstClockTime duration, gboolean *filled);
  /* Outputs all that is held; the next input starts a new record. */
  GstFlowReturn (*drain) (SplineEngine *engine);
  /* Called with the engine lock held, from any thread. */
  void (*add_stats) (SplineEngine *engine, GstSplineStats *stats);
  void (*free) (SplineEngine *engine);
} SplineEngineClass;

struct SplineEngine {
  const SplineEngineClass *klass;
  GstSplineResample *element;
  gboolean follows_speed; /* changes under the engine lock */
};

struct _GstSplineResample {
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Under the object lock. Only the streaming thread writes those after
   * `speed`, so it reads them freely. */
  GstSplineSettings settings;
  gdouble speed;
  SplineWarp warp;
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
  GstTimedReader reader;  /* outlasts an engine, as a record cut in two must */
  GstBuffer *meta_source; /* the input whose metas the next output gets */
  gboolean segment_pending;
  guint32 segment_seqnum;
  guint64 segment_position; /* as upstream gave it */
  gboolean discont;
  guint64 offset;          /* of the next output; NONE stays */
  gdouble announced_speed; /* when the duration was last said to change */
};

/* output.c, for the engines. */

/* Takes @buffer, which has its times, and gives it offsets, flags and metas. */
GstFlowReturn gst_spline_resample_push (
    GstSplineResample *self, GstBuffer *buffer, gsize frames);

/* Takes @buffer, which ends at @end, and pushes it as it is. */
GstFlowReturn gst_spline_resample_pass (
    GstSplineResample *self, GstBuffer *buffer, GstClockTime end);

/* Posts an error of the core, after what was pushed has reached the sink. */
GstFlowReturn gst_spline_resample_fail (GstSplineResample *self,
    natspline_status status, const natspline_error *error);

/* Lets what was pushed reach the sink, before an error stops the pipeline. */
void gst_spline_resample_deliver (GstSplineResample *self);

void gst_spline_resample_set_latency (
    GstSplineResample *self, GstClockTime latency);

/* engines.c. @settings has the negotiated rate. NULL on failure. */
SplineEngine *spline_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, natspline_error *error);
gboolean spline_quality_sets_degree (const GstSplineSettings *settings);

/* The latency to report until there is an engine. */
GstClockTime spline_engine_first_latency (
    const GstSplineSettings *settings, gboolean audio, gboolean live);

/* Those that it chooses from, each in the file of its name. */
SplineEngine *spline_audio_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, natspline_error *error);
SplineEngine *spline_stamp_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, gboolean live, natspline_error *error);
SplineEngine *spline_knot_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, gboolean live, natspline_error *error);
SplineEngine *spline_timed_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, gboolean live, natspline_error *error);

/* Has the next drain repeat the last row until the record has @rows. */
void spline_timed_engine_pad_to (SplineEngine *engine, guint64 rows);

/* The latency that a timed engine will start with, as far as is known. */
GstClockTime spline_timed_engine_latency (
    const GstSplineSettings *settings, gboolean live);

/* speed.c */
gdouble gst_spline_resample_get_speed (GstSplineResample *self);
gboolean gst_spline_resample_has_speed (GstSplineResample *self);

/* The output's stream time for one of the input that is yet to come. */
gint64 gst_spline_resample_stream_time (
    GstSplineResample *self, gint64 input_time);

/* For the streaming thread: the speed of the input from @pts on. */
gdouble gst_spline_resample_follow_speed (
    GstSplineResample *self, GstClockTime pts, gboolean read_control);

/* The input has come to @pts; the output of all that input ends at @pts. */
void gst_spline_resample_mark_reached (
    GstSplineResample *self, GstClockTime pts);
void gst_spline_resample_mark_end (GstSplineResample *self, GstClockTime pts);

/* streaming.c */
GstSplineStats gst_spline_resample_stats (GstSplineResample *self);
GstFlowReturn gst_spline_resample_drain (GstSplineResample *self);
gboolean gst_spline_resample_push_segment (GstSplineResample *self);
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
