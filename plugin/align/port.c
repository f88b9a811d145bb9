/* SPDX-License-Identifier: MIT */
#include "port.h"

#include "common/times.h"

#define NO_TIME NATSPLINE_NO_TIME

struct AlignPort {
  GstPad *pad;
  const AlignSchedule *schedule;
  const AlignInstants *instants;
  AlignIntake intake;
  gboolean is_ahead;

  SplineInletHandler handler;
  SplineInlet *inlet;
  AlignBacklog *backlog;
  guint64 delivered; /* samples, since the last flush */
  AlignFrame frame;  /* the latest */
  natspline_notice torn;

  gboolean is_pipe;
  AlignPipe pipe;
};

static GstSplineAggregatorPad *
queue_of (const AlignPort *port)
{
  return GST_SPLINE_AGGREGATOR_PAD (port->pad);
}

/* The time of arrival stands in for the running time of a buffer without one.
 */
static AlignTimes
times_of (const AlignPort *port, GstClockTime pts)
{
  const GstSegment *segment = spline_inlet_get_segment (port->inlet);
  AlignTimes times = {MAX (port->schedule->moment.now, 0), NO_TIME};
  GstClockTime running;

  if (segment->format != GST_FORMAT_TIME || pts > G_MAXINT64)
    return times;
  times.elapsed = GST_CLOCK_DIFF (segment->start, pts);
  running = gst_segment_to_running_time (segment, GST_FORMAT_TIME, pts);
  if (running <= G_MAXINT64)
    times.running = (gint64) running;
  return times;
}

static GstFlowReturn
on_format (gpointer owner)
{
  AlignPort *port = owner;

  align_backlog_add_caps (port->backlog, spline_inlet_get_caps (port->inlet));
  g_object_get (port->pad, "pipe", &port->is_pipe, NULL);
  port->is_pipe &= port->schedule->max_latency != NATSPLINE_AUTO;
  return GST_FLOW_OK;
}

static void
on_segment (gpointer owner, const SplineSegment *segment)
{
  ((AlignPort *) owner)->frame.segment = segment->segment;
}

static GstFlowReturn
on_frame (gpointer owner, GstBuffer *buffer)
{
  AlignPort *port = owner;

  if (align_frame_read (&port->frame, buffer))
    align_backlog_add_frame (
        port->backlog, &port->frame, times_of (port, port->frame.pts));
  return GST_FLOW_OK;
}

static GstFlowReturn
on_samples (gpointer owner, const SplineSamples *samples)
{
  AlignPort *port = owner;
  const guint channels = spline_inlet_get_format (port->inlet)->channels;

  port->pipe.stamp =
      gst_timed_record_at (samples->records, channels, samples->count - 1)
          ->time;
  align_backlog_add_samples (port->backlog, samples, channels,
      samples->leads ? times_of (port, samples->pts)
                     : (AlignTimes){NO_TIME, NO_TIME});
  port->delivered += samples->count;
  return GST_FLOW_OK;
}

/* One of no length before any sample is only there for a sink to preroll on. */
static GstFlowReturn
on_gap (gpointer owner, const SplineGap *gap)
{
  AlignPort *port = owner;

  if (gap->duration || port->delivered)
    align_backlog_add_gap (
        port->backlog, times_of (port, spline_gap_end (gap)));
  return GST_FLOW_OK;
}

static GstFlowReturn
on_break (gpointer owner, SplineBreak cause)
{
  AlignPort *port = owner;

  if (cause == SPLINE_BREAK_DISCONT) {
    align_backlog_add_discont (port->backlog);
  } else if (cause == SPLINE_BREAK_SEGMENT || cause == SPLINE_BREAK_STREAM) {
    align_backlog_add_mark (port->backlog, ALIGN_ITEM_BREAK);
  } else if (cause != SPLINE_BREAK_CAPS) {
    align_backlog_add_mark (port->backlog, ALIGN_ITEM_END);
    if (cause == SPLINE_BREAK_EOS && port->intake == ALIGN_INTAKE_LET_GO &&
        !port->schedule->live)
      port->intake = ALIGN_INTAKE_ABORTED;
    else if (port->intake != ALIGN_INTAKE_RELEASED)
      port->intake = cause == SPLINE_BREAK_EOS ? ALIGN_INTAKE_OPEN
          : cause == SPLINE_BREAK_FAILURE      ? ALIGN_INTAKE_FAILED_UPSTREAM
                                               : ALIGN_INTAKE_SEGMENT_DONE;
  }
  return GST_FLOW_OK;
}

static void
on_failure (gpointer owner, const natspline_notice *error)
{
  AlignPort *port = owner;

  port->torn = *error;
  align_backlog_add_mark (port->backlog, ALIGN_ITEM_FAILURE);
}

AlignPort *
align_port_new (GstElement *element, GstPad *pad, const AlignSchedule *schedule,
    const AlignInstants *instants)
{
  AlignPort *port = g_new (AlignPort, 1);

  *port = (AlignPort){pad, schedule, instants,
      .handler = {on_format, on_segment, on_samples, on_gap, on_break,
          .fail = on_failure, .bytes = instants ? on_frame : NULL},
      .backlog = align_backlog_new (), .pipe = {NO_TIME, NO_TIME}};
  port->inlet = spline_inlet_new (element, pad, TRUE, &port->handler, port);
  gst_segment_init (&port->frame.segment, GST_FORMAT_TIME);
  return port;
}

void
align_port_free (AlignPort *port)
{
  align_backlog_free (port->backlog);
  spline_inlet_free (port->inlet);
  g_free (port);
}

static void
discard (AlignPort *port)
{
  align_backlog_clear (port->backlog);
  spline_inlet_flush (port->inlet);
  if (spline_inlet_get_caps (port->inlet))
    on_format (port);
  port->delivered = 0;
  port->pipe = (AlignPipe){NO_TIME, NO_TIME};
  if (port->intake != ALIGN_INTAKE_STALE &&
      port->intake != ALIGN_INTAKE_RELEASED)
    port->intake = ALIGN_INTAKE_OPEN;
}

void
align_port_flush (AlignPort *port)
{
  if (!port->is_ahead)
    discard (port);
  port->is_ahead = FALSE;
}

gboolean
align_port_take_flush (AlignPort *port)
{
  if (!gst_spline_aggregator_pad_take_flush (queue_of (port)))
    return FALSE;
  discard (port);
  port->intake = ALIGN_INTAKE_STALE;
  port->is_ahead = align_port_takes_frames (port) &&
      port->schedule->by_instants && !port->schedule->live;
  return TRUE;
}

/* Unless it looks as if no seek of the element is to follow after all. */
static gboolean
is_ahead (const AlignPort *port)
{
  return port->is_ahead && !align_backlog_is_full (port->backlog) &&
      !gst_aggregator_pad_is_eos (GST_AGGREGATOR_PAD (port->pad));
}

AlignItem *
align_port_pop (AlignPort *port)
{
  if (is_ahead (port))
    return NULL;
  port->is_ahead = FALSE;
  return align_backlog_pop (port->backlog);
}

void
align_port_release (AlignPort *port)
{
  port->intake = ALIGN_INTAKE_RELEASED;
  port->is_ahead = FALSE;
}

void
align_port_take_event (AlignPort *port, GstEvent *event)
{
  gboolean passes;
  GstCaps *caps;

  if (port->instants && GST_EVENT_TYPE (event) == GST_EVENT_CAPS) {
    gst_event_parse_caps (event, &caps);
    port->frame.depth = align_frame_depth_of (caps);
    port->handler.bytes =
        gst_structure_has_name (
            gst_caps_get_structure (caps, 0), GST_TIMED_SAMPLES_NAME)
        ? NULL
        : on_frame;
  }
  if (port->intake == ALIGN_INTAKE_STALE &&
      (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT ||
          GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START))
    port->intake = ALIGN_INTAKE_OPEN;
  spline_inlet_event (port->inlet, event, &passes);
}

/* From files, the base class has us run only while each pad has a buffer. A
 * frame is left there, since the next may not come until a row has gone out. */
static gboolean
has_enough_frames (const AlignPort *port)
{
  return align_port_takes_frames (port) && !port->is_ahead &&
      port->schedule->moment.upstream_latency == NO_TIME &&
      (align_backlog_peek_data (port->backlog) ||
          !align_instants_are_lacking (port->instants));
}

static gboolean
has_room (const AlignPort *port)
{
  return port->intake == ALIGN_INTAKE_LET_GO ||
      ((port->intake == ALIGN_INTAKE_OPEN ||
           port->intake == ALIGN_INTAKE_STALE) &&
          !align_backlog_is_full (port->backlog) && !has_enough_frames (port));
}

gboolean
align_port_can_take (const AlignPort *port)
{
  return has_room (port) &&
      gst_spline_aggregator_pad_has_buffer (queue_of (port));
}

/* A frame may be empty, or be flagged as a gap because it repeats another. */
static void
take_buffer (AlignPort *port, GstBuffer **buffer)
{
  const gboolean is_gap = GST_BUFFER_FLAG_IS_SET (*buffer, GST_BUFFER_FLAG_GAP);
  const gboolean is_frame =
      align_port_takes_frames (port) && GST_BUFFER_PTS_IS_VALID (*buffer);
  const gsize size = gst_buffer_get_size (*buffer);

  if (port->intake == ALIGN_INTAKE_STALE || !(size || is_gap || is_frame))
    return;
  port->intake = ALIGN_INTAKE_OPEN;
  port->pipe.heard = port->schedule->moment.now;
  if (is_frame && is_gap && size)
    on_frame (port, *buffer);
  else
    spline_inlet_buffer (port->inlet, buffer);
}

gboolean
align_port_take_buffers (AlignPort *port)
{
  gboolean any = FALSE;
  GstBuffer *buffer;

  /* Until the clock ran, it was a pipe that had to wait, for the others. */
  if (port->pipe.heard == NO_TIME)
    port->pipe.heard = port->schedule->moment.now;
  while (has_room (port) &&
      (buffer = gst_spline_aggregator_pad_pop (queue_of (port)))) {
    take_buffer (port, &buffer);
    gst_clear_buffer (&buffer);
    any = TRUE;
  }
  return any;
}

static void
unpark (AlignPort *port, AlignIntake intake)
{
  GstBuffer *placeholder = gst_spline_aggregator_pad_pop (queue_of (port));

  gst_clear_buffer (&placeholder);
  port->intake = intake;
}

void
align_port_resume (AlignPort *port)
{
  const gboolean is_parked = port->intake == ALIGN_INTAKE_SEGMENT_DONE;

  discard (port);
  if (is_parked)
    unpark (port, ALIGN_INTAKE_OPEN);
  else
    align_backlog_add_mark (port->backlog, ALIGN_ITEM_END);
}

void
align_port_let_go (AlignPort *port)
{
  if (port->intake == ALIGN_INTAKE_FAILED_UPSTREAM)
    unpark (port, ALIGN_INTAKE_LET_GO);
}

gboolean
align_port_will_fail_too (const AlignPort *port, const AlignPort *failed)
{
  g_autofree gchar *id = gst_pad_get_stream_id (port->pad);
  g_autofree gchar *failed_id = gst_pad_get_stream_id (failed->pad);

  return port->intake == ALIGN_INTAKE_OPEN && has_room (port) &&
      !gst_aggregator_pad_is_eos (GST_AGGREGATOR_PAD (port->pad)) &&
      !g_strcmp0 (id, failed_id);
}

AlignIntake
align_port_get_intake (const AlignPort *port)
{
  return port->intake;
}

const AlignPipe *
align_port_get_pipe (const AlignPort *port)
{
  return port->is_pipe && !port->schedule->live ? &port->pipe : NULL;
}

gboolean
align_port_takes_frames (const AlignPort *port)
{
  return port->handler.bytes != NULL;
}

SplineInlet *
align_port_get_inlet (const AlignPort *port)
{
  return port->inlet;
}

AlignBacklog *
align_port_get_backlog (const AlignPort *port)
{
  return port->backlog;
}

const natspline_notice *
align_port_get_failure (const AlignPort *port)
{
  return &port->torn;
}
