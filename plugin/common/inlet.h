/* SPDX-License-Identifier: MIT */
/* Turns the buffers and events of a sink pad into samples, gaps and breaks. It
 * alone knows what a torn record, DISCONT, GAP, a resent sticky event or audio
 * input means. One thread uses it at a time.
 *
 * A series is the samples from one break to the next. */
#ifndef SPLINE_INLET_H
#define SPLINE_INLET_H

#include "frames.h"
#include "notice.h"

/* The name of the event with which an element that fails has those downstream
 * put out what they hold. */
#define SPLINE_FAILURE_EVENT "spline-upstream-failed"

/* That of the event by which a parser tells of a SplineShift, in the int64
 * field "second" and the int field "offset", ahead of its samples. */
#define SPLINE_SHIFT_EVENT "spline-utc-offset"

typedef enum {
  SPLINE_BREAK_DISCONT,
  SPLINE_BREAK_CAPS,
  SPLINE_BREAK_SEGMENT,
  SPLINE_BREAK_STREAM,
  SPLINE_BREAK_SEGMENT_DONE,
  SPLINE_BREAK_FAILURE, /* here or upstream: an error follows */
  SPLINE_BREAK_EOS,
} SplineBreak;

/* Whole, aligned records: a cache-sized slice at most. */
typedef struct {
  const GstTimedRecord *records;
  gsize count;
  gboolean leads;    /* the first record is the first to start in its buffer */
  GstClockTime pts;  /* of the first record, or NONE */
  GstBuffer *buffer; /* that they came in, if they lead */
  gboolean outside;  /* the segment: they are only there to shape the curve */
} SplineSamples;

/* No input will come for this stretch. Either time may be NONE. */
typedef struct {
  GstClockTime pts, duration;
  GstEvent *event; /* NULL for a flagged buffer */
} SplineGap;

static inline GstClockTime
spline_gap_end (const SplineGap *gap)
{
  return GST_CLOCK_TIME_IS_VALID (gap->pts) &&
          GST_CLOCK_TIME_IS_VALID (gap->duration)
      ? gap->pts + gap->duration
      : gap->pts;
}

typedef struct {
  GstSegment segment; /* in time; bytes give one from 0 */
  guint32 seqnum;
  gboolean moved; /* it is the one before, at another running time */
} SplineSegment;

typedef struct {
  /* New caps, after a break unless it `carries`. It is asked again until it
   * accepts them. */
  GstFlowReturn (*format) (gpointer owner);
  void (*segment) (gpointer owner, const SplineSegment *segment);
  GstFlowReturn (*samples) (gpointer owner, const SplineSamples *samples);
  GstFlowReturn (*gap) (gpointer owner, const SplineGap *gap);
  /* Ends the series: all that is held must come out. */
  GstFlowReturn (*cut) (gpointer owner, SplineBreak cause);
  void (*fail) (gpointer owner, const natspline_notice *error);

  /* Optional: takes audio as it is, which otherwise becomes samples. It may
   * take the buffer, and leave NULL. */
  GstFlowReturn (*audio) (gpointer owner, GstBuffer **buffer);
  /* Optional: whether the series can go on in caps of the same sound. */
  gboolean (*carries) (gpointer owner);
  /* Optional: takes any other media. A parser has no `format` or `samples`. */
  GstFlowReturn (*bytes) (gpointer owner, GstBuffer *buffer);
} SplineInletHandler;

typedef struct SplineInlet SplineInlet;

/* With @named, notices name @pad. */
SplineInlet *spline_inlet_new (GstElement *element, GstPad *pad, gboolean named,
    const SplineInletHandler *handler, gpointer owner);
void spline_inlet_free (SplineInlet *inlet);

/* A flush keeps the stream and its caps; a reset does not. */
void spline_inlet_flush (SplineInlet *inlet);
void spline_inlet_reset (SplineInlet *inlet);

/* May take the buffer, and leave NULL. */
GstFlowReturn spline_inlet_buffer (SplineInlet *inlet, GstBuffer **buffer);

/* For a serialized @event. Sets @passes if it is still to go downstream. */
GstFlowReturn spline_inlet_event (
    SplineInlet *inlet, GstEvent *event, gboolean *passes);

/* Whether @event starts another stream or segment, rather than being resent. */
gboolean spline_inlet_is_news (const SplineInlet *inlet, GstEvent *event);

/* NULL and zeroed until there are caps. Other threads need the object lock of
 * the element for the format. */
GstCaps *spline_inlet_get_caps (const SplineInlet *inlet);
const SplineFormat *spline_inlet_get_format (const SplineInlet *inlet);

/* The latest SplineShifts, in order. It grows, and lasts as long as @inlet. */
const GArray *spline_inlet_get_shifts (const SplineInlet *inlet);

/* As upstream gave it. */
const GstSegment *spline_inlet_get_segment (const SplineInlet *inlet);

gboolean spline_inlet_is_live (const SplineInlet *inlet);
void spline_inlet_warn (
    const SplineInlet *inlet, const natspline_notice *notice);

/* The rest is for an `audio` handler. */

/* Says how frames get their time, and starts a series. The default is
 * SPLINE_TIMING_LABELS. */
SplineFrames *spline_inlet_time_frames (
    SplineInlet *inlet, gint timing, gint64 max_gap);

/* Fails, with an error, if @buffer cannot be read. */
gboolean spline_inlet_map_frames (
    SplineInlet *inlet, GstBuffer *buffer, GstAudioBuffer *map);

/* How a mapped buffer joins the series under way. */
SplineJoin spline_inlet_join_frames (
    SplineInlet *inlet, const GstAudioBuffer *map);

/* Hands the frames on as samples after all. */
GstFlowReturn spline_inlet_read_frames (SplineInlet *inlet, GstBuffer *buffer);

#endif
