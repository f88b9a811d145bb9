/* SPDX-License-Identifier: MIT */
/* The base class of every element with one input: an inlet, an outlet, and the
 * states and flushes that drive them. */
#ifndef GST_SPLINE_FILTER_H
#define GST_SPLINE_FILTER_H

#include "debug.h"
#include "outlet.h"

G_BEGIN_DECLS

#define GST_TYPE_SPLINE_FILTER (gst_spline_filter_get_type ())

typedef struct {
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Under the sink pad's stream lock. */
  SplineInlet *inlet;
  SplineOutlet *outlet;

  gint64 buffer_time; /* under the object lock */
} GstSplineFilter;

typedef struct {
  GstElementClass parent;

  /* Their owner is the element. By default the segment and gaps are passed on,
   * and a break flags the next buffer DISCONT. */
  SplineInletHandler input;

  /* Each is optional, and is called with the stream lock. */
  GstFlowReturn (*take) (GstSplineFilter *self, GstBuffer **buffer);
  void (*start) (GstSplineFilter *self);
  void (*flush) (GstSplineFilter *self); /* discards what is held */
  void (*stop) (GstSplineFilter *self);  /* follows a flush */

  /* What to add to a LATENCY query, by default the outlet's. From any thread.
   */
  GstClockTime (*get_latency) (GstSplineFilter *self, gboolean live);
} GstSplineFilterClass;

GType gst_spline_filter_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstSplineFilter, gst_object_unref)

#define GST_SPLINE_FILTER_GET_CLASS(self)                                      \
  ((GstSplineFilterClass *) G_OBJECT_GET_CLASS (self))

/* Gives the class its two pad templates. */
void gst_spline_filter_class_set_caps (
    GstSplineFilterClass *klass, const gchar *sink, const gchar *src);
void gst_spline_filter_class_add_buffer_time (GstSplineFilterClass *klass);

/* For a subclass that sets pad functions of its own to chain up to. */
gboolean gst_spline_filter_sink_event (
    GstPad *pad, GstObject *parent, GstEvent *event);
gboolean gst_spline_filter_src_query (
    GstPad *pad, GstObject *parent, GstQuery *query);

G_END_DECLS

#endif
