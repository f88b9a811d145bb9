/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splineconvert
 * @title: splineconvert
 *
 * Converts between timed samples and buffers that are stamped only by their
 * PTS: NNStreamer's static tensors both ways, and Android's sensors in.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=imu.csv ! splinecsvparse ! \
 *     splineresample rate=50 ! splineconvert rows=100 ! \
 *     filesink location=windows.f32
 * ]|
 */
#include "gstsplineconvert.h"

#include "common/gstsplinefilter.h"
#include "packer.h"
#include "unpacker.h"

typedef struct {
  GstSplineFilter parent;
  ConvertSettings settings; /* under the object lock */

  /* One of them, once the caps are accepted. */
  ConvertPacker *packer;
  ConvertUnpacker *unpacker;
} GstSplineConvert;

typedef GstSplineFilterClass GstSplineConvertClass;

GType gst_spline_convert_get_type (void);
G_DEFINE_TYPE (GstSplineConvert, gst_spline_convert, GST_TYPE_SPLINE_FILTER)
GST_ELEMENT_REGISTER_DEFINE (splineconvert, "splineconvert", GST_RANK_NONE,
    gst_spline_convert_get_type ());

#define PARENT_INPUT                                                           \
  (((GstSplineFilterClass *) gst_spline_convert_parent_class)->input)

static void
stop (GstSplineFilter *filter)
{
  GstSplineConvert *self = (GstSplineConvert *) filter;

  g_clear_pointer (&self->packer, convert_packer_free);
  g_clear_pointer (&self->unpacker, convert_unpacker_free);
}

static void
flush (GstSplineFilter *filter)
{
  GstSplineConvert *self = (GstSplineConvert *) filter;

  if (self->packer)
    convert_packer_forget (self->packer);
  if (self->unpacker)
    convert_unpacker_forget (self->unpacker);
}

static GstFlowReturn
take_format (gpointer owner)
{
  GstSplineConvert *self = owner;
  GstSplineFilter *filter = owner;
  ConvertSettings settings;
  natspline_notice error;

  stop (filter);
  GST_OBJECT_LOCK (self);
  settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  if (spline_inlet_get_format (filter->inlet)->frame_size) {
    g_autoptr (GstCaps) offered =
        gst_pad_peer_query_caps (filter->srcpad, NULL);

    self->packer = convert_packer_new (
        filter->inlet, filter->outlet, offered, &settings, &error);
  } else {
    self->unpacker =
        convert_unpacker_new (filter->inlet, filter->outlet, &settings, &error);
  }
  return self->packer || self->unpacker
      ? GST_FLOW_OK
      : spline_outlet_refuse (filter->outlet, &error);
}

static GstFlowReturn
take_samples (gpointer owner, const SplineSamples *samples)
{
  return convert_packer_take (((GstSplineConvert *) owner)->packer, samples);
}

static GstFlowReturn
take_bytes (gpointer owner, GstBuffer *buffer)
{
  return convert_unpacker_take (((GstSplineConvert *) owner)->unpacker, buffer);
}

static GstFlowReturn
drain (GstSplineConvert *self)
{
  return self->unpacker ? convert_unpacker_drain (self->unpacker) : GST_FLOW_OK;
}

static GstFlowReturn
take_gap (gpointer owner, const SplineGap *gap)
{
  const GstFlowReturn flow = drain (owner);

  return flow == GST_FLOW_OK ? PARENT_INPUT.gap (owner, gap) : flow;
}

/* After DISCONT, the stamps show whether a window goes on. */
static GstFlowReturn
take_break (gpointer owner, SplineBreak cause)
{
  GstSplineConvert *self = owner;
  const GstFlowReturn flow = drain (self);

  if (self->packer && cause != SPLINE_BREAK_DISCONT)
    convert_packer_end (self->packer);
  PARENT_INPUT.cut (owner, cause);
  return flow;
}

static const GEnumValue counts[] = {
    {CONVERT_COUNTS_AUTO, "As the input's times show; buffers on output",
        "auto"},
    {CONVERT_COUNTS_BUFFERS, "Buffers", "buffers"},
    {CONVERT_COUNTS_ROWS, "Rows", "rows"}, {0}};

#define FIELD(field, kind) SPLINE_FIELD (ConvertSettings, field, kind)

static const SplineProperty properties[] = {
    {"rows", "Rows",
        "Rows in one tensor (0 = as its dimensions say, or else 1)",
        FIELD (rows, INT), .most = CONVERT_MAX_VALUES},
    {"hop", "Hop",
        "Rows from the start of one output tensor to the next (0 = {rows})",
        FIELD (hop, INT), .most = CONVERT_MAX_VALUES},
    {"framerate-counts", "Framerate counts",
        "What the framerate of tensors counts", FIELD (counts, CHOICE),
        .type_name = "GstSplineConvertCounts", .choices = counts},
    {0},
};

static void
gst_spline_convert_class_init (GstSplineConvertClass *klass)
{
  gst_element_class_set_static_metadata (&klass->parent, "Sample converter",
      "Filter/Converter/Sensor/Tensor",
      "Converts between timed samples and tensors, and reads Android's sensors",
      AUTHORS);
  spline_debug_register (&klass->parent, "splineconvert");
  /* Tensors that cannot be read get past the template, to a message. */
  gst_spline_filter_class_set_caps (klass,
      GST_TIMED_SAMPLES_CAPS "; " CONVERT_TENSORS
                             "; other/tensor; " CONVERT_SENSOR,
      GST_TIMED_SAMPLES_CAPS "; " CONVERT_PACKED_CAPS);
  spline_properties_install (G_OBJECT_CLASS (klass), properties, 0,
      offsetof (GstSplineConvert, settings), GST_PARAM_MUTABLE_READY);

  klass->input.format = take_format;
  klass->input.samples = take_samples;
  klass->input.bytes = take_bytes;
  klass->input.gap = take_gap;
  klass->input.cut = take_break;
  klass->flush = flush;
  klass->stop = stop;
}

static void
gst_spline_convert_init (GstSplineConvert *self)
{
  gst_pad_use_fixed_caps (self->parent.srcpad);
  spline_properties_init (properties, &self->settings);
}
