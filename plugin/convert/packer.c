/* SPDX-License-Identifier: MIT */
#include "packer.h"

#include <string.h>

#include "common/rows.h"

struct ConvertPacker {
  SplineBatch batch; /* of one tensor */
  SplineInlet *inlet;
  SplineOutlet *outlet;
  SplineFormat in;
  gint64 period; /* 0 if the input is irregular */
  guint rows, hop;
  gsize value_size;

  /* The window under way. */
  guint8 *values;
  SplineAnchor *stamps;
  guint filled, fresh; /* the fresh rows have been in no tensor yet */

  gboolean in_series;
  SplineAnchor anchor, last;
  gint64 left_out, left_out_told;
};

/* Dimensions of 1 change no byte, and a flat tensor takes row after row. */
static gboolean
fit_dimensions (ConvertPacker *self, const gchar *text, natspline_notice *error)
{
  const guint channels = self->in.channels;
  ConvertDimensions wanted;

  if (!convert_dimensions_parse (&wanted, text, error))
    return FALSE;
  if (wanted.values % channels ||
      (wanted.first_big != channels && wanted.first_big != wanted.values))
    return SPLINE_FAIL (error, SPLINE_FACTS ("not-negotiated"),
        "Downstream wants dimensions of %s, but the first of them must be the "
        "%u channels",
        text, channels);
  if (self->rows && self->rows != wanted.values / channels)
    return SPLINE_BAD_OPTION (error,
        "Downstream wants dimensions of %s, which is not {rows}=%u of %u "
        "channels",
        text, self->rows, channels);
  self->rows = wanted.values / channels;
  return TRUE;
}

/* Completes @caps, whose own spelling of the dimensions is kept. */
static gboolean
fit_offer (ConvertPacker *self, GstStructure *caps,
    const ConvertSettings *settings, natspline_notice *error)
{
  g_autofree gchar *own =
      g_strdup_printf ("%d:%d", self->in.channels, MAX (settings->rows, 1));
  g_autoptr (GstStructure) paced = NULL;
  gint rate[2] = {0, 1};

  self->rows = settings->rows;
  gst_structure_fixate_field (caps, "dimensions");
  if (!gst_structure_get_string (caps, "dimensions"))
    gst_structure_set (caps, "dimensions", G_TYPE_STRING, own, NULL);
  if (!fit_dimensions (
          self, gst_structure_get_string (caps, "dimensions"), error))
    return FALSE;
  self->hop = settings->hop ? (guint) settings->hop : self->rows;
  if (self->hop > self->rows)
    return SPLINE_BAD_OPTION (
        error, "{hop}=%u is more than {rows}=%u", self->hop, self->rows);
  if (self->rows > 1 && !self->period)
    return SPLINE_BAD_OPTION (error,
        "The input is irregular, and a tensor of {rows}=%u has only one stamp. "
        "Put splineresample first",
        self->rows);

  gst_util_fraction_multiply (self->in.rate[0], self->in.rate[1], 1,
      settings->counts == CONVERT_COUNTS_ROWS ? 1 : (gint) self->hop, &rate[0],
      &rate[1]);
  paced = gst_structure_new (
      CONVERT_TENSORS, "framerate", GST_TYPE_FRACTION, rate[0], rate[1], NULL);
  /* Downstream may insist on 0/1, which claims no rate. */
  if (gst_structure_can_intersect (caps, paced))
    gst_structure_set (
        caps, "framerate", GST_TYPE_FRACTION, rate[0], rate[1], NULL);
  gst_structure_fixate (caps);
  self->value_size =
      convert_type_by_name (gst_structure_get_string (caps, "types"))->size;
  return gst_structure_can_intersect (caps, paced) ||
      gst_value_get_fraction_numerator (
          gst_structure_get_value (caps, "framerate")) == 0 ||
      SPLINE_BAD_OPTION (error,
          "Downstream does not take a framerate of %d/%d; see "
          "{framerate-counts}",
          rate[0], rate[1]);
}

static gboolean
negotiate (ConvertPacker *self, GstCaps *offered,
    const ConvertSettings *settings, natspline_notice *error)
{
  g_autoptr (GstCaps) ours = gst_caps_from_string (CONVERT_PACKED_CAPS);
  g_autoptr (GstCaps) both =
      gst_caps_intersect_full (offered, ours, GST_CAPS_INTERSECT_FIRST);

  spline_notice_printf (error, SPLINE_FACTS ("not-negotiated"),
      "Downstream does not take one static tensor of float32 or float64");
  for (guint i = 0; i < gst_caps_get_size (both); i++) {
    g_autoptr (GstCaps) caps = gst_caps_copy_nth (both, i);

    if (fit_offer (self, gst_caps_get_structure (caps, 0), settings, error) &&
        spline_outlet_set_caps (self->outlet, caps))
      return TRUE;
  }
  return FALSE;
}

static gsize
row_size (const ConvertPacker *self)
{
  return self->in.channels * self->value_size;
}

static gint64
duration_of (const ConvertPacker *self, guint rows)
{
  const natspline_grid grid = {0, self->in.rate[0], self->in.rate[1]};

  return self->in.rate[0] ? natspline_grid_instant (&grid, rows) : 0;
}

static gint64
pts_of_tensor (const SplineBatch *batch, gsize index)
{
  const ConvertPacker *self = (const ConvertPacker *) batch;

  return spline_add (
      self->stamps->pts, index ? duration_of (self, self->rows) : 0);
}

static GstBuffer *
wrap_tensor (SplineBatch *batch, gsize first,
    gsize *end) /* NOLINT(readability-non-const-parameter): the batch's type */
{
  const ConvertPacker *self = (const ConvertPacker *) batch;
  GstBuffer *buffer =
      gst_buffer_new_memdup (self->values, self->rows * row_size (self));

  spline_rows_add_stamp (buffer, self->in.dates, self->stamps->time);
  return buffer;
}

ConvertPacker *
convert_packer_new (SplineInlet *inlet, SplineOutlet *outlet, GstCaps *offered,
    const ConvertSettings *settings, natspline_notice *error)
{
  ConvertPacker self = {
      .inlet = inlet, .outlet = outlet, .in = *spline_inlet_get_format (inlet)};

  self.period = duration_of (&self, 1);
  if (!negotiate (&self, offered, settings, error))
    return NULL;
  self.batch =
      (SplineBatch){self.period ? SPLINE_BATCH_GRID : SPLINE_BATCH_ARRIVALS, 1,
          pts_of_tensor, wrap_tensor};
  self.values = g_malloc_n (self.rows, row_size (&self));
  self.stamps = g_new (SplineAnchor, self.rows);
  spline_outlet_set_latency (outlet, duration_of (&self, self.rows - 1));
  return g_memdup2 (&self, sizeof self);
}

void
convert_packer_free (ConvertPacker *self)
{
  g_free (self->values);
  g_free (self->stamps);
  g_free (self);
}

/* The first loss is told at once, and the rest at the end. */
static void
drop_window (ConvertPacker *self)
{
  self->left_out += self->fresh;
  if (self->fresh && !self->left_out_told) {
    self->left_out_told = self->fresh;
    spline_inlet_warn (self->inlet,
        SPLINE_NOTICE (SPLINE_FACTS ("left-out", .count = self->fresh,
                           .time = self->last.time),
            "The {.count} rows up to {.time} fill no tensor of {rows}=%u, and "
            "are left out",
            self->rows));
  }
  self->filled = self->fresh = 0;
  spline_outlet_mark_discont (self->outlet);
}

void
convert_packer_forget (ConvertPacker *self)
{
  self->left_out = self->left_out_told = self->filled = self->fresh = 0;
  self->in_series = FALSE;
}

void
convert_packer_end (ConvertPacker *self)
{
  drop_window (self);
  if (self->left_out > self->left_out_told)
    spline_inlet_warn (self->inlet,
        SPLINE_NOTICE (SPLINE_FACTS ("left-out", .count = self->left_out),
            "Left out {.count} rows in all that filled no tensor"));
  convert_packer_forget (self);
}

static gboolean
follows_on_grid (const ConvertPacker *self, gint64 time)
{
  const gint64 off =
      spline_subtract (time, spline_add (self->last.time, self->period));

  return off >= -self->period / 2 && off <= self->period / 2;
}

/* Where the stamps step back and no PTS says otherwise, PTS carries on. */
static void
advance (ConvertPacker *self, gint64 time, GstClockTime pts)
{
  const gboolean jumps =
      self->in_series && self->period && !follows_on_grid (self, time);

  if (jumps)
    drop_window (self);
  if (GST_CLOCK_TIME_IS_VALID (pts))
    self->anchor = spline_anchor (time, pts);
  else if (!self->in_series)
    self->anchor =
        spline_anchor (time, spline_outlet_get_reached (self->outlet));
  else if (jumps && time <= self->last.time)
    self->anchor =
        (SplineAnchor){time, spline_add (self->last.pts, self->period)};
  self->last = (SplineAnchor){time, spline_anchor_pts (self->anchor, time)};
  self->in_series = TRUE;
}

static void
add_row (ConvertPacker *self, const gdouble *values)
{
  gpointer row = self->values + self->filled * row_size (self);

  if (self->value_size == sizeof (gdouble))
    memcpy (row, values, row_size (self));
  else
    for (gint c = 0; c < self->in.channels; c++)
      ((gfloat *) row)[c] = (gfloat) values[c];
  self->stamps[self->filled++] = self->last;
  self->fresh++;
}

static GstFlowReturn
push_window (ConvertPacker *self)
{
  const GstFlowReturn flow =
      spline_outlet_push_batch (self->outlet, &self->batch);

  self->filled -= self->hop;
  self->fresh = 0;
  memmove (self->values, self->values + self->hop * row_size (self),
      self->filled * row_size (self));
  memmove (self->stamps, self->stamps + self->hop,
      self->filled * sizeof *self->stamps);
  return flow;
}

GstFlowReturn
convert_packer_take (ConvertPacker *self, const SplineSamples *samples)
{
  GstFlowReturn flow = GST_FLOW_OK;

  if (samples->outside)
    return GST_FLOW_OK;
  spline_outlet_copy_metas (
      self->outlet, samples->leads ? samples->buffer : NULL);
  for (gsize i = 0; i < samples->count && flow == GST_FLOW_OK; i++) {
    const GstTimedRecord *record =
        gst_timed_record_at (samples->records, self->in.channels, i);

    advance (self, record->time, i ? GST_CLOCK_TIME_NONE : samples->pts);
    add_row (self, record->values);
    if (self->filled == self->rows)
      flow = push_window (self);
  }
  return flow;
}
