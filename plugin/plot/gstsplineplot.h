/* SPDX-License-Identifier: MIT */
#ifndef GST_SPLINE_PLOT_H
#define GST_SPLINE_PLOT_H

#include "csv/audiorecords.h"
#include "frame.h"

G_BEGIN_DECLS

#define GST_TYPE_SPLINE_PLOT (gst_spline_plot_get_type ())
G_DECLARE_FINAL_TYPE (
    GstSplinePlot, gst_spline_plot, GST, SPLINE_PLOT, GstElement)

typedef struct {
  PlotMode mode;
  gint64 span; /* 0 for the whole record */
} PlotProperties;

struct _GstSplinePlot { /* NOLINT(bugprone-reserved-identifier): GLib's name */
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Under the object lock. */
  GstSplineSettings settings;
  PlotProperties properties;
  gboolean changed;
  GstClockTime interval; /* between a scope's frames; 0 until negotiated */

  /* The rest is the streaming thread's. */
  PlotProperties current;
  GstSplineOptions options;
  GstCaps *input;
  GStrv names;
  gboolean is_audio, live, failed;
  GstTimedReader reader;
  CsvAudioRecords audio;
  PlotHistory history;

  GstVideoInfo video;
  GstEvent *segment;     /* until it has followed the caps */
  gint64 now;            /* the stamp at a scope's right edge */
  GstClockTime position; /* its PTS */
  GstClockTime due;      /* the PTS from which another frame may be drawn */
  gboolean stale;        /* samples have come since the last frame */
  guint64 frames;
};

GstFlowReturn gst_spline_plot_chain (
    GstPad *pad, GstObject *parent, GstBuffer *buffer);
gboolean gst_spline_plot_sink_event (
    GstPad *pad, GstObject *parent, GstEvent *event);
gboolean gst_spline_plot_src_query (
    GstPad *pad, GstObject *parent, GstQuery *query);

/* Frees all that a stream left behind. */
void gst_spline_plot_stop (GstSplinePlot *self);

G_END_DECLS

#endif
