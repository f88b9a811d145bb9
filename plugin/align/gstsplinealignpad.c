/* SPDX-License-Identifier: MIT */
#include "gstsplinealignpad.h"

enum {
  PROP_OFFSET = GST_SPLINE_SETTINGS_N_IDS,
  PROP_PREFIX,
  PROP_STATS,
};

G_DEFINE_TYPE (GstSplineAlignPad, gst_spline_align_pad, GST_TYPE_AGGREGATOR_PAD)

static void
gst_spline_align_pad_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstSplineAlignPad *pad = GST_SPLINE_ALIGN_PAD (object);

  GST_OBJECT_LOCK (pad);
  if (id == PROP_OFFSET) {
    pad->offset = g_value_get_int64 (value);
  } else if (id == PROP_PREFIX) {
    g_free (pad->prefix);
    pad->prefix = g_value_dup_string (value);
  } else if (!gst_spline_settings_set (&pad->settings, id, value)) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  g_atomic_int_set (&pad->changed, TRUE);
  GST_OBJECT_UNLOCK (pad);
}

static void
gst_spline_align_pad_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstSplineAlignPad *pad = GST_SPLINE_ALIGN_PAD (object);

  GST_OBJECT_LOCK (pad);
  if (id == PROP_OFFSET)
    g_value_set_int64 (value, pad->offset);
  else if (id == PROP_PREFIX)
    g_value_set_string (value, pad->prefix);
  else if (id == PROP_STATS)
    g_value_take_boxed (value, gst_spline_stats_to_structure (&pad->stats));
  else if (!gst_spline_settings_get (&pad->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (pad);
}

GstBuffer *
gst_spline_align_pad_pop_buffer (GstSplineAlignPad *pad)
{
  GstBuffer *buffer;

  g_mutex_lock (&pad->pop_lock);
  buffer = gst_aggregator_pad_pop_buffer (&pad->parent);
  g_mutex_unlock (&pad->pop_lock);
  return buffer;
}

/* The output thread may be running, when only this pad is flushed. */
static GstFlowReturn
gst_spline_align_pad_flush (GstAggregatorPad *pad, GstAggregator *aggregator)
{
  g_atomic_int_set (&GST_SPLINE_ALIGN_PAD (pad)->flushed, TRUE);
  return GST_FLOW_OK;
}

static void
gst_spline_align_pad_finalize (GObject *object)
{
  GstSplineAlignPad *pad = GST_SPLINE_ALIGN_PAD (object);

  gst_spline_settings_clear (&pad->settings);
  g_free (pad->prefix);
  g_mutex_clear (&pad->pop_lock);
  G_OBJECT_CLASS (gst_spline_align_pad_parent_class)->finalize (object);
}

static void
gst_spline_align_pad_class_init (GstSplineAlignPadClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->set_property = gst_spline_align_pad_set_property;
  object_class->get_property = gst_spline_align_pad_get_property;
  object_class->finalize = gst_spline_align_pad_finalize;
  GST_AGGREGATOR_PAD_CLASS (klass)->flush = gst_spline_align_pad_flush;

  gst_spline_settings_install (object_class,
      GST_SPLINE_SETTINGS_METHOD | GST_SPLINE_SETTINGS_FIT |
          GST_SPLINE_SETTINGS_OUTPUT | GST_SPLINE_SETTINGS_REPAIR,
      GST_PARAM_MUTABLE_PLAYING);
  /* This hides GstPad's property of that name, which moves running time and so
   * would do nothing to files. */
  g_object_class_install_property (object_class, PROP_OFFSET,
      g_param_spec_int64 ("offset", "Offset",
          "Added to this input's stamps, in ns", G_MININT64, G_MAXINT64, 0,
          flags));
  g_object_class_install_property (object_class, PROP_PREFIX,
      g_param_spec_string ("prefix", "Prefix",
          "Put before the name of each of this input's channels", NULL, flags));
  g_object_class_install_property (object_class, PROP_STATS,
      g_param_spec_boxed ("stats", "Statistics",
          "This input's samples, repairs and measured rate", GST_TYPE_STRUCTURE,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
gst_spline_align_pad_init (GstSplineAlignPad *pad)
{
  gst_spline_settings_init (&pad->settings);
  g_mutex_init (&pad->pop_lock);
}
