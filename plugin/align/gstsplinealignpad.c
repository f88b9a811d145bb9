/* SPDX-License-Identifier: MIT */
#include "gstsplinealignpad.h"

struct _GstSplineAlignPad { /* NOLINT(bugprone-reserved-identifier): GLib's name
                             */
  GstSplineAggregatorPad parent;

  /* Under the object lock. */
  SplineSettings settings;
  gint64 offset;
  gdouble drift;
  gchar *prefix;
  gboolean is_pipe;
  GstClockTime start;

  gint changed; /* atomic */
  SplineTally tally;
};

G_DEFINE_TYPE (
    GstSplineAlignPad, gst_spline_align_pad, GST_TYPE_SPLINE_AGGREGATOR_PAD)

gboolean
gst_spline_align_pad_has_changed (GstSplineAlignPad *pad)
{
  return g_atomic_int_get (&pad->changed);
}

gchar *
gst_spline_align_pad_read (GstSplineAlignPad *pad, SplineSettings *settings)
{
  gchar *prefix;

  g_atomic_int_set (&pad->changed, FALSE);
  spline_settings_read (settings, pad, &pad->settings);
  g_object_get (pad, "prefix", &prefix, NULL);
  return prefix;
}

gint64
gst_spline_align_pad_get_offset (GstSplineAlignPad *pad)
{
  gint64 offset;

  g_object_get (pad, "offset", &offset, NULL);
  return offset;
}

gdouble
gst_spline_align_pad_get_drift (GstSplineAlignPad *pad)
{
  gdouble drift;

  g_object_get (pad, "drift", &drift, NULL);
  return drift;
}

SplineTally *
gst_spline_align_pad_get_tally (GstSplineAlignPad *pad)
{
  return &pad->tally;
}

GstClockTime
gst_spline_align_pad_get_start (GstSplineAlignPad *pad)
{
  GstClockTime start;

  GST_OBJECT_LOCK (pad);
  start = pad->start;
  GST_OBJECT_UNLOCK (pad);
  return start;
}

void
gst_spline_align_pad_set_start (GstSplineAlignPad *pad, GstClockTime start)
{
  GST_OBJECT_LOCK (pad);
  pad->start = start;
  GST_OBJECT_UNLOCK (pad);
}

static GstStructure *
get_stats (GObject *object)
{
  return spline_tally_to_structure (&GST_SPLINE_ALIGN_PAD (object)->tally);
}

static const SplineProperty properties[] = {
    /* This hides GstPad's property of that name, which moves running time and
     * so would do nothing to files. */
    {"offset", "Offset", "Added to this input's stamps",
        SPLINE_FIELD (GstSplineAlignPad, offset, TIME), .least = G_MININT64},
    {"drift", "Drift",
        "Parts per million added to this input's clock, counted from its first "
        "sample",
        SPLINE_FIELD (GstSplineAlignPad, drift, REAL), .least = -1e5,
        .most = 1e5},
    {"prefix", "Prefix", "Put before the name of each of this input's channels",
        SPLINE_FIELD (GstSplineAlignPad, prefix, TEXT)},
    {"pipe", "Pipe",
        "This input is not live, but comes as it is made and may stall, so "
        "{max-latency} applies to it",
        SPLINE_FIELD (GstSplineAlignPad, is_pipe, BOOLEAN)},
    {"stats", "Statistics", "This input's samples, repairs and measured rate",
        SPLINE_PROPERTY_STATS, .get_stats = get_stats},
    {0},
};

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  if (spline_property_set (object, spec, value))
    g_atomic_int_set (&GST_SPLINE_ALIGN_PAD (object)->changed, TRUE);
}

static void
finalize (GObject *object)
{
  GstSplineAlignPad *pad = GST_SPLINE_ALIGN_PAD (object);

  spline_settings_clear (&pad->settings);
  spline_properties_clear (properties, pad);
  spline_tally_clear (&pad->tally);
  G_OBJECT_CLASS (gst_spline_align_pad_parent_class)->finalize (object);
}

static void
gst_spline_align_pad_class_init (GstSplineAlignPadClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  spline_properties_install (object_class, spline_settings_table,
      SPLINE_SETTINGS_FIT | SPLINE_SETTINGS_OUTPUT | SPLINE_SETTINGS_REPAIR |
          SPLINE_SETTINGS_AGGREGATE,
      offsetof (GstSplineAlignPad, settings), GST_PARAM_MUTABLE_PLAYING);
  spline_properties_install (
      object_class, properties, 0, 0, GST_PARAM_MUTABLE_PLAYING);
  object_class->set_property = set_property;
  object_class->finalize = finalize;
}

static void
gst_spline_align_pad_init (GstSplineAlignPad *pad)
{
  spline_settings_init (&pad->settings);
  pad->start = GST_CLOCK_TIME_NONE;
}
