/* SPDX-License-Identifier: MIT */
#include "unpacker.h"

#include <math.h>

#include "common/rows.h"

struct ConvertUnpacker {
  SplineInlet *inlet;
  SplineOutlet *outlet;
  SplineRows *rows;
  ConvertShape shape;
  ConvertCounts counts;
  GstBuffer *held; /* the first, until the next shows what framerate counts */
  gint64 buffers;

  /* The latest stamp that a buffer came with, and the rows since. */
  SplineAnchor anchor;
  guint64 rows_since;
};

ConvertUnpacker *
convert_unpacker_new (SplineInlet *inlet, SplineOutlet *outlet,
    const ConvertSettings *settings, natspline_notice *error)
{
  ConvertUnpacker self = {inlet, outlet, .counts = settings->counts};
  g_autoptr (GstCaps) caps = NULL;

  if (!convert_shape_from_caps (&self.shape,
          gst_caps_get_structure (spline_inlet_get_caps (inlet), 0),
          settings->rows, error))
    return NULL;
  caps =
      gst_timed_samples_caps_new (self.shape.channels, 0, 1, self.shape.names);
  if (!spline_outlet_set_caps (outlet, caps)) {
    spline_notice_printf (error, SPLINE_FACTS ("not-negotiated"),
        "Downstream does not take irregular timed samples of %u channels",
        self.shape.channels);
    return NULL;
  }
  if (self.shape.rows == 1 || !self.shape.framerate[0])
    self.counts = CONVERT_COUNTS_BUFFERS;
  self.rows = spline_rows_new (outlet, spline_outlet_get_format (outlet));
  spline_outlet_set_latency (outlet, 0);
  return g_memdup2 (&self, sizeof self);
}

void
convert_unpacker_forget (ConvertUnpacker *self)
{
  gst_clear_buffer (&self->held);
  self->anchor = (SplineAnchor){0};
  self->rows_since = self->buffers = 0;
}

void
convert_unpacker_free (ConvertUnpacker *self)
{
  convert_unpacker_forget (self);
  spline_rows_free (self->rows);
  g_free (self);
}

/* Of a row of @buffer. */
static gint64
time_of (const ConvertUnpacker *self, const GstBuffer *buffer, guint row)
{
  const ConvertShape *shape = &self->shape;
  const guint64 per_frame =
      self->counts == CONVERT_COUNTS_ROWS ? 1 : shape->rows;
  const guint64 since = shape->framerate[0]
      ? gst_util_uint64_scale_round (self->rows_since + row,
            shape->framerate[1] * GST_SECOND, shape->framerate[0] * per_frame)
      : gst_util_uint64_scale_round (
            row, GST_BUFFER_DURATION (buffer), shape->rows);

  return spline_add (self->anchor.time, (gint64) MIN (since, G_MAXINT64));
}

static void
read_row (
    const ConvertShape *shape, const guint8 *data, gsize row, gdouble *values)
{
  for (guint i = 0; i < shape->n_tensors; i++) {
    const ConvertType *type = shape->tensors[i].type;
    const gsize width = shape->tensors[i].channels * type->size;

    for (gsize at = 0; at < width; at += type->size)
      *values++ = type->read (data + row * width + at);
    data += shape->rows * width;
  }
}

static void
follow_pts (ConvertUnpacker *self, GstBuffer *buffer)
{
  const GstClockTime pts = spline_frames_pts_of (buffer);

  if (!GST_CLOCK_TIME_IS_VALID (pts))
    return;
  self->anchor = spline_anchor ((gint64) pts, pts);
  spline_frames_find_stamp (buffer, &self->anchor.time);
  self->rows_since = 0;
}

static GstFlowReturn
unpack (ConvertUnpacker *self, GstBuffer *buffer)
{
  const ConvertShape *shape = &self->shape;
  GstFlowReturn flow = GST_FLOW_OK;
  GstMapInfo map;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return GST_FLOW_ERROR;
  follow_pts (self, buffer);
  spline_outlet_copy_metas (self->outlet, buffer);
  for (guint row = 0; row < shape->rows && flow == GST_FLOW_OK;) {
    gsize count;
    guint8 *records = spline_rows_room (self->rows, &count);

    count = MIN (count, shape->rows - row);
    for (gsize i = 0; i < count; i++, row++) {
      GstTimedRecord *record =
          gst_timed_record_at (records, shape->channels, i);

      record->time = time_of (self, buffer, row);
      read_row (shape, map.data, row, record->values);
    }
    flow = spline_rows_push (
        self->rows, SPLINE_BATCH_SAMPLES, count, self->anchor, 0);
  }
  self->rows_since += shape->rows;
  gst_buffer_unmap (buffer, &map);
  return flow;
}

/* A buffer lasts one frame, or one for each row: whichever @span is nearer to,
 * as a ratio. */
static ConvertCounts
judge (const ConvertShape *shape, GstClockTime span)
{
  const gdouble frames =
      (gdouble) span / GST_SECOND * shape->framerate[0] / shape->framerate[1];

  return frames > sqrt (shape->rows) ? CONVERT_COUNTS_ROWS
                                     : CONVERT_COUNTS_BUFFERS;
}

GstFlowReturn
convert_unpacker_drain (ConvertUnpacker *self)
{
  g_autoptr (GstBuffer) held = g_steal_pointer (&self->held);

  if (!held)
    return GST_FLOW_OK;
  if (self->counts == CONVERT_COUNTS_AUTO) {
    self->counts = CONVERT_COUNTS_BUFFERS;
    spline_inlet_warn (self->inlet,
        SPLINE_NOTICE (SPLINE_FACTS ("guess"),
            "The framerate is taken to count buffers of %u rows. If it counts "
            "rows, set {framerate-counts}=rows",
            self->shape.rows));
  }
  return unpack (self, held);
}

static gboolean
check (const ConvertUnpacker *self, GstBuffer *buffer, natspline_notice *error)
{
  const natspline_notice *facts =
      SPLINE_FACTS ("bad-format", .count = self->buffers);
  const ConvertShape *shape = &self->shape;

  if (gst_buffer_get_size (buffer) != shape->size)
    return SPLINE_FAIL (error, facts,
        "Buffer {.count} has %" G_GSIZE_FORMAT
        " bytes, but by its caps it has %" G_GSIZE_FORMAT,
        gst_buffer_get_size (buffer), shape->size);
  if (shape->framerate[0])
    return TRUE;
  if (!GST_CLOCK_TIME_IS_VALID (spline_frames_pts_of (buffer)))
    return SPLINE_FAIL (error, facts,
        "Buffer {.count} has no PTS, and the caps have no framerate. Set "
        "do-timestamp=true on the source");
  return shape->rows == 1 || GST_BUFFER_DURATION_IS_VALID (buffer) ||
      SPLINE_FAIL (error, facts,
          "Buffer {.count} has %u rows, but no framerate or duration to space "
          "them by; {rows}=1 makes each value a channel",
          shape->rows);
}

GstFlowReturn
convert_unpacker_take (ConvertUnpacker *self, GstBuffer *buffer)
{
  natspline_notice error;
  GstFlowReturn flow;

  self->buffers++;
  if (!check (self, buffer, &error)) {
    convert_unpacker_drain (self);
    return spline_outlet_fail (self->outlet, NULL, &error);
  }
  if (self->held) {
    if (GST_BUFFER_PTS_IS_VALID (buffer) &&
        GST_BUFFER_PTS (buffer) >= GST_BUFFER_PTS (self->held))
      self->counts = judge (
          &self->shape, GST_BUFFER_PTS (buffer) - GST_BUFFER_PTS (self->held));
  } else if (self->counts == CONVERT_COUNTS_AUTO) {
    if (!GST_BUFFER_DURATION_IS_VALID (buffer)) {
      self->held = gst_buffer_ref (buffer);
      return GST_FLOW_OK;
    }
    self->counts = judge (&self->shape, GST_BUFFER_DURATION (buffer));
  }
  flow = convert_unpacker_drain (self);
  return flow == GST_FLOW_OK ? unpack (self, buffer) : flow;
}
