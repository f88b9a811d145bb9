/* SPDX-License-Identifier: MIT */
/* GstAggregator as splinealign needs it. Every workaround for that class is in
 * here, and nothing else. */
#ifndef ALIGN_GSTSPLINEAGGREGATOR_H
#define ALIGN_GSTSPLINEAGGREGATOR_H

#include <gst/base/gstaggregator.h>

#include "common/outlet.h"

G_BEGIN_DECLS

#define GST_TYPE_SPLINE_AGGREGATOR_PAD (gst_spline_aggregator_pad_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstSplineAggregatorPad, gst_spline_aggregator_pad,
    GST, SPLINE_AGGREGATOR_PAD, GstAggregatorPad)

struct _GstSplineAggregatorPadClass { /* NOLINT(bugprone-reserved-identifier):
                                         GLib's name */
  GstAggregatorPadClass parent;
};

/* GAP events come as buffers that are flagged so. After segment-done and after
 * a failure upstream an empty one is queued; it has to stay there for as long
 * as the other inputs are to go on and this one is to wait. */
GstBuffer *gst_spline_aggregator_pad_pop (GstSplineAggregatorPad *pad);
gboolean gst_spline_aggregator_pad_has_buffer (GstSplineAggregatorPad *pad);

/* Whether it has been flushed since this was last asked. */
gboolean gst_spline_aggregator_pad_take_flush (GstSplineAggregatorPad *pad);

#define GST_TYPE_SPLINE_AGGREGATOR (gst_spline_aggregator_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstSplineAggregator, gst_spline_aggregator, GST,
    SPLINE_AGGREGATOR, GstAggregator)

/* Either is NATSPLINE_NO_TIME where it is not known. */
typedef struct {
  gint64 now; /* running time, while playing live or keeping time */
  gint64 upstream_latency; /* if live */
} AlignMoment;

struct _GstSplineAggregatorClass { /* NOLINT(bugprone-reserved-identifier):
                                      GLib's name */
  GstAggregatorClass parent;

  /* These are called with the outlet's lock. */

  /* Comes before each of the next three, to see what other threads have done.
   */
  void (*catch_up) (GstSplineAggregator *self, gboolean flushed);
  /* GST_FLOW_OK as long as another step can do more. */
  GstFlowReturn (*step) (GstSplineAggregator *self, AlignMoment moment);
  /* The running time, less upstream's latency, by which a step must be taken.
   */
  GstClockTime (*get_deadline) (GstSplineAggregator *self);
  void (*take_event) (GstSplineAggregator *self, GstPad *pad, GstEvent *event);

  void (*reconfigure) (GstSplineAggregator *self);
  void (*reset) (GstSplineAggregator *self);

  /* From any thread: our own, when live. */
  GstClockTime (*get_latency) (GstSplineAggregator *self);
};

void gst_spline_aggregator_make_outlet (
    GstSplineAggregator *self, const gint64 *buffer_time);
SplineOutlet *gst_spline_aggregator_get_outlet (GstSplineAggregator *self);

/* Until the next flush, has steps taken by their deadline although upstream is
 * not live. */
void gst_spline_aggregator_keep_time (GstSplineAggregator *self);

/* As the latest seek left it. */
GstSegment gst_spline_aggregator_get_segment (GstSplineAggregator *self);

/* The base class would not resume after a seek that fails upstream. */
gboolean gst_spline_aggregator_can_seek (
    GstSplineAggregator *self, GstFormat format);

G_END_DECLS

#endif
