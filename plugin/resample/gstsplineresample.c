/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splineresample
 * @title: splineresample
 *
 * Fits splines through irregularly timed samples and outputs them at a uniform
 * rate, as timed samples or as audio. On audio input it stands in for
 * audioresample, and can also follow timestamps, drift and a changing speed.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=imu.csv ! splinecsvparse ! \
 *     splineresample rate=100 ! splinecsvenc ! filesink location=imu-100hz.csv
 * gst-launch-1.0 filesrc location=a.wav ! wavparse ! splineresample ! \
 *     audio/x-raw,rate=48000 ! wavenc ! filesink location=b.wav
 * ]|
 */
#include "gstsplineresample.h"

#include "gstsplinestandin.h"
#include "negotiation.h"
#include "queries.h"
#include "resampler.h"

GST_DEBUG_CATEGORY_STATIC (spline_resample_debug);
#define GST_CAT_DEFAULT spline_resample_debug

typedef struct {
  union {
    GstSplineStandIn stand_in;
    GstSplineFilter parent;
  };

  /* Under the object lock. */
  SplineSettings settings;
  gdouble speed;

  gint speed_changed; /* atomic */

  SplineTally tally;
  SplineTempo *tempo;

  /* Under the stream lock. */
  SplineResampler *resampler; /* NULL after a flush */
  SplineSeam seam;
  gboolean joining; /* the breaks at the seam are none */
} GstSplineResample;

typedef GstSplineFilterClass GstSplineResampleClass;

GType gst_spline_resample_get_type (void);
G_DEFINE_TYPE (GstSplineResample, gst_spline_resample, GST_TYPE_SPLINE_STAND_IN)
GST_ELEMENT_REGISTER_DEFINE (splineresample, "splineresample", GST_RANK_NONE,
    gst_spline_resample_get_type ());

static GstFlowReturn
end_series (GstSplineResample *self)
{
  const GstFlowReturn flow =
      self->resampler ? spline_resampler_drain (self->resampler) : GST_FLOW_OK;

  self->joining = FALSE;
  spline_outlet_mark_discont (self->parent.outlet);
  return flow;
}

static GstFlowReturn
take_break (gpointer owner, SplineBreak cause)
{
  GstSplineResample *self = owner;

  return self->joining ? GST_FLOW_OK : end_series (self);
}

static gboolean
carries (gpointer owner)
{
  const GstSplineResample *self = owner;

  return self->resampler && spline_resampler_carries (self->resampler);
}

static void
discard (GstSplineResample *self)
{
  g_clear_pointer (&self->resampler, spline_resampler_free);
}

/* The output caps, with their format in @out and their rate in @settings. */
static GstCaps *
choose_caps (GstSplineResample *self, GstCaps *offering, SplineFormat *out,
    SplineSettings *settings, natspline_notice *error)
{
  const GstSplineFilter *filter = &self->parent;
  GstCaps *caps =
      spline_caps_choose (spline_inlet_get_caps (filter->inlet), offering,
          spline_outlet_get_format (filter->outlet)->rate, settings, error);

  if (caps && spline_format_from_caps (out, caps)) {
    /* A calendar has none, and refuses one that is set. */
    if (out->rate[0]) {
      settings->stream.rate_numerator = out->rate[0];
      settings->stream.rate_denominator = out->rate[1];
    }
  } else if (caps) {
    spline_notice_printf (error, SPLINE_FACTS ("bad-option"),
        "The caps downstream are incomplete");
    gst_clear_caps (&caps);
  }
  return caps;
}

/* A resampler that cannot adapt drains in the old format first. */
static GstFlowReturn
restart (GstSplineResample *self, GstCaps *offering)
{
  GstSplineFilter *filter = &self->parent;
  const SplinePorts ports = {filter->inlet, filter->outlet, &self->tally,
      self->tempo, filter->sinkpad};
  g_auto (SplineSettings) settings = {0};
  g_autoptr (GstCaps) caps = NULL;
  natspline_notice error;
  SplineFormat out;

  g_atomic_int_set (&self->stand_in.settings_changed, FALSE);
  spline_settings_read (&settings, self, &self->settings);
  if (spline_inlet_get_format (filter->inlet)->is_audio)
    gst_spline_stand_in_translate (&self->stand_in, &settings);
  caps = choose_caps (self, offering, &out, &settings, &error);
  if (!caps || !self->resampler ||
      !spline_resampler_adapt (self->resampler, &out, &settings)) {
    const GstFlowReturn drained = end_series (self);

    discard (self);
    if (drained == GST_FLOW_ERROR)
      return drained;
    if (caps)
      self->resampler = spline_resampler_new (&ports, &out, &settings, &error);
  }
  if (!self->resampler)
    return spline_outlet_refuse (filter->outlet, &error);

  GST_INFO_OBJECT (self, "to %" GST_PTR_FORMAT ", with the %s engine", caps,
      spline_resampler_follows_speed (self->resampler) ? "audio" : "timed");
  if (!spline_outlet_set_caps (filter->outlet, caps))
    gst_pad_mark_reconfigure (filter->srcpad);
  return GST_FLOW_OK;
}

/* Unless it @must restart, it keeps its caps while downstream takes them. */
static GstFlowReturn
negotiate (GstSplineResample *self, gboolean must)
{
  GstSplineFilter *filter = &self->parent;
  g_autoptr (GstCaps) offering = NULL;

  gst_pad_check_reconfigure (filter->srcpad);
  offering = gst_pad_peer_query_caps (filter->srcpad, NULL);
  if (!must &&
      gst_caps_is_subset (spline_outlet_get_caps (filter->outlet), offering))
    return GST_FLOW_OK;
  return restart (self, offering);
}

static GstFlowReturn
take_format (gpointer owner)
{
  return negotiate (owner, TRUE);
}

/* An engine that cannot follow the speed is made anew, and so refuses it. */
static gboolean
is_outdated (GstSplineResample *self)
{
  if (!self->resampler || g_atomic_int_get (&self->stand_in.settings_changed))
    return TRUE;
  return g_atomic_int_get (&self->speed_changed) &&
      g_atomic_int_compare_and_exchange (&self->speed_changed, TRUE, FALSE) &&
      !spline_resampler_follows_speed (self->resampler) &&
      spline_tempo_get_speed (self->tempo) != 1;
}

static GstFlowReturn
read_buffer (GstSplineResample *self, GstBuffer **buffer)
{
  GstSplineFilter *filter = &self->parent;
  const gboolean outdated = is_outdated (self);

  if (G_UNLIKELY (outdated || gst_pad_needs_reconfigure (filter->srcpad)) &&
      spline_inlet_get_caps (filter->inlet)) {
    const GstFlowReturn flow = negotiate (self, outdated);

    if (flow != GST_FLOW_OK)
      return flow;
  }
  return spline_inlet_buffer (filter->inlet, buffer);
}

/* Lets in all that waits at the seam. */
static GstFlowReturn
close_seam (GstSplineResample *self)
{
  GstSplineFilter *filter = &self->parent;
  GstFlowReturn flow = GST_FLOW_OK;
  GstBuffer *buffer;
  GstEvent *event;

  self->joining = spline_seam_joins (&self->seam, filter->inlet) &&
      spline_resampler_join (self->resampler, &self->seam);
  while ((event = g_queue_pop_head (&self->seam.events)))
    gst_spline_filter_sink_event (filter->sinkpad, GST_OBJECT (self), event);
  while ((buffer = g_queue_pop_head (&self->seam.buffers))) {
    if (flow == GST_FLOW_OK)
      flow = read_buffer (self, &buffer);
    gst_clear_buffer (&buffer);
    self->joining = FALSE;
  }
  return flow;
}

static GstFlowReturn
take_buffer (GstSplineFilter *filter, GstBuffer **buffer)
{
  GstSplineResample *self = (GstSplineResample *) filter;

  if (G_LIKELY (!spline_seam_is_open (&self->seam)))
    return read_buffer (self, buffer);
  return spline_seam_hold_buffer (
             &self->seam, g_steal_pointer (buffer), filter->inlet)
      ? GST_FLOW_OK
      : close_seam (self);
}

static gboolean
sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstSplineResample *self = (GstSplineResample *) parent;

  if (GST_EVENT_IS_SERIALIZED (event) &&
      GST_EVENT_TYPE (event) != GST_EVENT_FLUSH_STOP) {
    /* After a stream shorter than what is held, the next may join too. */
    if (self->seam.buffers.length)
      close_seam (self);
    if (self->resampler &&
        spline_seam_hold_event (&self->seam, event, self->parent.inlet,
            spline_resampler_edge (self->resampler)))
      return TRUE;
    close_seam (self);
  }
  return gst_spline_filter_sink_event (pad, parent, event);
}

static GstFlowReturn
take_samples (gpointer owner, const SplineSamples *samples)
{
  GstSplineResample *self = owner;

  if (samples->leads)
    spline_outlet_copy_metas (self->parent.outlet, samples->buffer);
  return spline_resampler_samples (self->resampler, samples);
}

static GstFlowReturn
take_audio (gpointer owner, GstBuffer **buffer)
{
  return spline_resampler_audio (
      ((GstSplineResample *) owner)->resampler, buffer);
}

static GstFlowReturn
take_gap (gpointer owner, const SplineGap *gap)
{
  GstSplineResample *self = owner;
  gboolean filled = FALSE;
  const GstFlowReturn flow = self->resampler
      ? spline_resampler_gap (self->resampler, gap, &filled)
      : GST_FLOW_OK;

  return flow == GST_FLOW_OK && gap->event && !filled
      ? spline_tempo_gap (self->tempo, gap)
      : flow;
}

static void
take_segment (gpointer owner, const SplineSegment *segment)
{
  spline_tempo_segment (((GstSplineResample *) owner)->tempo, segment);
}

/* The counts outlast the stream, to be read after it has stopped. */
static void
start (GstSplineFilter *filter)
{
  spline_tally_reset (&((GstSplineResample *) filter)->tally);
}

static void
flush (GstSplineFilter *filter)
{
  GstSplineResample *self = (GstSplineResample *) filter;

  discard (self);
  spline_seam_flush (&self->seam);
  spline_tempo_flush (self->tempo);
}

static void
stop (GstSplineFilter *filter)
{
  spline_seam_clear (&((GstSplineResample *) filter)->seam);
}

static gboolean
expects_audio (GstSplineFilter *filter)
{
  g_autoptr (GstCaps) timed =
      gst_caps_new_empty_simple (GST_TIMED_SAMPLES_NAME);
  g_autoptr (GstCaps) offered =
      gst_pad_peer_query_caps (filter->sinkpad, timed);

  return gst_caps_is_empty (offered);
}

static GstClockTime
get_latency (GstSplineFilter *filter, gboolean live)
{
  GstSplineResample *self = (GstSplineResample *) filter;
  g_auto (SplineSettings) settings = {0};
  GstClockTime latency;

  GST_OBJECT_LOCK (self);
  latency = spline_outlet_get_latency (filter->outlet);
  GST_OBJECT_UNLOCK (self);
  if (GST_CLOCK_TIME_IS_VALID (latency))
    return latency;
  spline_settings_read (&settings, self, &self->settings);
  return spline_resampler_first_latency (
      &settings, expects_audio (filter), live);
}

static gboolean
query_caps (GstSplineResample *self, GstPad *pad, GstQuery *query)
{
  GstPad *other =
      pad == self->parent.srcpad ? self->parent.sinkpad : self->parent.srcpad;
  g_autoptr (GstCaps) template = gst_pad_get_pad_template_caps (pad);
  g_autoptr (GstCaps) peer = gst_pad_peer_query_caps (other, NULL);
  g_autoptr (GstCaps) usable =
      gst_caps_intersect_full (peer, template, GST_CAPS_INTERSECT_FIRST);
  GstCaps *filter, *caps;

  GST_OBJECT_LOCK (self);
  caps = spline_caps_transform (
      usable, GST_PAD_DIRECTION (other), &self->settings);
  GST_OBJECT_UNLOCK (self);

  gst_query_parse_caps (query, &filter);
  if (filter)
    gst_caps_take (&caps,
        gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST));
  gst_query_set_caps_result (query, caps);
  gst_caps_unref (caps);
  return TRUE;
}

static gboolean
answer_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstSplineResample *self = (GstSplineResample *) parent;

  return GST_QUERY_TYPE (query) == GST_QUERY_CAPS
      ? query_caps (self, pad, query)
      : spline_resample_query (&self->parent, self->tempo, pad, query);
}

static gboolean
src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstSplineResample *self = (GstSplineResample *) parent;

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    return spline_resample_seek (&self->parent, self->tempo, event);
  return gst_pad_event_default (pad, parent, event);
}

static GstStructure *
get_stats (GObject *object)
{
  return spline_tally_to_structure (&((GstSplineResample *) object)->tally);
}

static const SplineProperty properties[] = {
    {"speed", "Speed",
        "For audio input: play this many times as fast, and as high",
        SPLINE_FIELD (GstSplineResample, speed, REAL), .fallback = 1,
        .least = NATSPLINE_MIN_SPEED, .most = NATSPLINE_MAX_SPEED,
        .flags = GST_PARAM_CONTROLLABLE},
    {"stats", "Statistics",
        "Samples in and out, repairs, and the measured input rate",
        SPLINE_PROPERTY_STATS, .get_stats = get_stats},
    {0},
};

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstSplineResample *self = (GstSplineResample *) object;

  if (spline_property_set (object, spec, value))
    g_atomic_int_set (spec->flags & GST_PARAM_CONTROLLABLE
            ? &self->speed_changed
            : &self->stand_in.settings_changed,
        TRUE);
}

static void
finalize (GObject *object)
{
  GstSplineResample *self = (GstSplineResample *) object;

  spline_settings_clear (&self->settings);
  spline_tempo_free (self->tempo);
  spline_tally_clear (&self->tally);
  G_OBJECT_CLASS (gst_spline_resample_parent_class)->finalize (object);
}

static void
gst_spline_resample_class_init (GstSplineResampleClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  gst_element_class_set_static_metadata (&klass->parent, "Spline resampler",
      "Filter/Converter/Audio/Sensor",
      "Resamples irregularly timed samples or audio to a uniform rate",
      AUTHORS);
  spline_resample_debug =
      spline_debug_register (&klass->parent, "splineresample");
  gst_spline_filter_class_set_caps (klass,
      SPLINE_AUDIO_CAPS "; " GST_TIMED_SAMPLES_CAPS,
      SPLINE_AUDIO_CAPS "; " GST_TIMED_SAMPLES_CAPS);

  spline_properties_install (object_class, spline_settings_table,
      SPLINE_SETTINGS_ALL, offsetof (GstSplineResample, settings),
      GST_PARAM_MUTABLE_PLAYING);
  spline_properties_install (
      object_class, properties, 0, 0, GST_PARAM_MUTABLE_PLAYING);
  gst_spline_filter_class_add_buffer_time (klass);
  object_class->set_property = set_property;
  object_class->finalize = finalize;

  klass->input.format = take_format;
  klass->input.segment = take_segment;
  klass->input.samples = take_samples;
  klass->input.audio = take_audio;
  klass->input.gap = take_gap;
  klass->input.cut = take_break;
  klass->input.carries = carries;
  klass->take = take_buffer;
  klass->start = start;
  klass->flush = flush;
  klass->stop = stop;
  klass->get_latency = get_latency;
}

static void
gst_spline_resample_init (GstSplineResample *self)
{
  gst_pad_set_query_function (self->parent.sinkpad, answer_query);
  gst_pad_set_query_function (self->parent.srcpad, answer_query);
  gst_pad_set_event_function (self->parent.sinkpad, sink_event);
  gst_pad_set_event_function (self->parent.srcpad, src_event);
  spline_settings_init (&self->settings);
  spline_properties_init (properties, self);
  self->tempo =
      spline_tempo_new (GST_OBJECT (self), &self->speed, self->parent.outlet);
}
