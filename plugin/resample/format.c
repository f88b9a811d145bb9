/* SPDX-License-Identifier: MIT */
#include "format.h"

static gboolean
is_audio (const GstStructure *structure)
{
  return gst_structure_has_name (structure, "audio/x-raw");
}

static gboolean
get_rate (const GstStructure *structure, gint rate[2])
{
  rate[1] = 1;
  return gst_structure_get_int (structure, "rate", &rate[0]) ||
      gst_structure_get_fraction (structure, "rate", &rate[0], &rate[1]);
}

gboolean
spline_format_from_caps (SplineFormat *format, const GstCaps *caps)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);

  *format = (SplineFormat){.is_audio = is_audio (structure)};
  if (!get_rate (structure, format->rate) ||
      !gst_structure_get_int (structure, "channels", &format->channels))
    return FALSE;
  format->frame_size = gst_timed_record_size (format->channels);
  if (!format->is_audio)
    return TRUE;
  if (!gst_audio_info_from_caps (&format->audio, caps))
    return FALSE;
  format->frame_size = GST_AUDIO_INFO_BPF (&format->audio);
  return GST_AUDIO_INFO_IS_VALID (&format->audio);
}

natspline_format
spline_format_samples (const SplineFormat *format)
{
  switch (GST_AUDIO_INFO_FORMAT (&format->audio)) {
    case GST_AUDIO_FORMAT_F64:
      return NATSPLINE_FORMAT_F64;
    case GST_AUDIO_FORMAT_S16:
      return NATSPLINE_FORMAT_S16;
    case GST_AUDIO_FORMAT_S32:
      return NATSPLINE_FORMAT_S32;
    default:
      return NATSPLINE_FORMAT_F32;
  }
}

gboolean
spline_format_convert (const SplineFormat *format, GstFormat from, gint64 value,
    GstFormat to, gint64 *result)
{
  const guint64 period = format->rate[1] * GST_SECOND;
  guint64 frames = value;

  *result = value;
  if (from == to || value == -1)
    return TRUE;
  if (!format->frame_size || value < 0 ||
      (!format->rate[0] && (from == GST_FORMAT_TIME || to == GST_FORMAT_TIME)))
    return FALSE;

  if (from == GST_FORMAT_TIME)
    frames = gst_util_uint64_scale_round (value, format->rate[0], period);
  else if (from == GST_FORMAT_BYTES)
    frames /= format->frame_size;
  else if (from != GST_FORMAT_DEFAULT)
    return FALSE;

  if (to == GST_FORMAT_TIME)
    frames = gst_util_uint64_scale_round (frames, period, format->rate[0]);
  else if (to == GST_FORMAT_BYTES)
    frames *= format->frame_size;
  else if (to != GST_FORMAT_DEFAULT)
    return FALSE;
  *result = (gint64) frames;
  return TRUE;
}

static GstStructure *
any_of_type (gboolean audio)
{
  return gst_structure_from_string (
      audio ? SPLINE_AUDIO_CAPS : GST_TIMED_SAMPLES_CAPS, NULL);
}

/* Adds @structure with that rate, if its type can have it. */
static void
offer_rate (GstCaps **caps, const GstStructure *structure, const gint rate[2])
{
  GstStructure *copy;

  if (!rate[0] || (is_audio (structure) && rate[1] != 1))
    return;
  copy = gst_structure_copy (structure);
  if (is_audio (structure))
    gst_structure_set (copy, "rate", G_TYPE_INT, rate[0], NULL);
  else
    gst_structure_set (copy, "rate", GST_TYPE_FRACTION, rate[0], rate[1], NULL);
  *caps = gst_caps_merge_structure (*caps, copy);
}

/* Audio stays in its sample format; any other pairing converts freely. */
static GstStructure *
counterpart (const GstStructure *from, gboolean audio)
{
  GstStructure *to;

  if (!audio || !is_audio (from))
    return any_of_type (audio);
  to = gst_structure_copy (from);
  gst_structure_set (to, "rate", GST_TYPE_INT_RANGE, 1, G_MAXINT, NULL);
  return to;
}

static void
set_channels (GstStructure *to, const GstStructure *from,
    GstPadDirection direction, const GstSplineSettings *settings)
{
  const GValue *channels = gst_structure_get_value (from, "channels");
  gint count;

  /* Timed input is never turned away here, so that a count that does not fit
   * gets a message of its own. */
  if (direction == GST_PAD_SRC && !is_audio (to))
    return;
  if (!settings->input_derivatives) {
    if (channels)
      gst_structure_set_value (to, "channels", channels);
    return;
  }
  gst_structure_remove_field (to, "channel-mask");
  if (direction == GST_PAD_SINK &&
      gst_structure_get_int (from, "channels", &count))
    gst_structure_set (to, "channels", G_TYPE_INT,
        MAX (1, (gint) (count / (settings->input_derivatives + 1L))), NULL);
  else
    gst_structure_set (to, "channels", GST_TYPE_INT_RANGE, 1,
        GST_TIMED_SAMPLES_MAX_CHANNELS, NULL);
}

static void
add_counterparts (GstCaps **caps, const GstStructure *from, gboolean audio,
    GstPadDirection direction, const GstSplineSettings *settings)
{
  const GValue *rates = gst_structure_get_value (from, "rate");
  GstStructure *to = counterpart (from, audio);
  gint rate[2];

  set_channels (to, from, direction, settings);
  if (direction == GST_PAD_SINK && settings->rate[0]) {
    offer_rate (caps, to, settings->rate);
    gst_structure_free (to);
    return;
  }
  /* The same rate comes first, so that conversion can be avoided. */
  if (get_rate (from, rate)) {
    offer_rate (caps, to, rate);
  } else if (rates && audio == is_audio (from) &&
      (audio || GST_VALUE_HOLDS_LIST (rates))) {
    GstStructure *listed = gst_structure_copy (to);

    gst_structure_set_value (listed, "rate", rates);
    *caps = gst_caps_merge_structure (*caps, listed);
  }
  *caps = gst_caps_merge_structure (*caps, to);
}

GstCaps *
spline_caps_transform (const GstCaps *caps, GstPadDirection direction,
    const GstSplineSettings *settings)
{
  GstCaps *result = gst_caps_new_empty ();

  /* Keeping the media type is the better choice. */
  for (gboolean other_type = FALSE; other_type <= TRUE; other_type++) {
    for (guint i = 0; i < gst_caps_get_size (caps); i++) {
      const GstStructure *from = gst_caps_get_structure (caps, i);

      add_counterparts (
          &result, from, is_audio (from) != other_type, direction, settings);
    }
  }
  return result;
}

static gboolean
fixate_rate (GstStructure *out, const GstStructure *in)
{
  const GValue *rates = gst_structure_get_value (out, "rate");
  gint rate[2];

  if (get_rate (in, rate) && rate[0]) {
    if (is_audio (out))
      gst_structure_fixate_field_nearest_int (out, "rate", rate[0] / rate[1]);
    else
      gst_structure_fixate_field_nearest_fraction (
          out, "rate", rate[0], rate[1]);
  } else if (GST_VALUE_HOLDS_LIST (rates)) {
    gst_structure_fixate_field (out, "rate");
  }
  return get_rate (out, rate) && rate[0];
}

static void
describe_channels (GstStructure *out, const GstStructure *in)
{
  gint channels = 0;

  gst_structure_get_int (out, "channels", &channels);
  if (is_audio (out)) {
    if (channels > 2 && !gst_structure_has_field (out, "channel-mask"))
      gst_structure_set (
          out, "channel-mask", GST_TYPE_BITMASK, G_GUINT64_CONSTANT (0), NULL);
    return;
  }
  gst_timed_samples_copy_time_fields (out, in);
  if (gst_structure_has_field (in, "channel-names") &&
      !gst_structure_has_field (out, "channel-names")) {
    g_auto (GStrv) names = gst_timed_samples_get_names (in);

    gst_timed_samples_set_names (out, (const gchar *const *) names, channels);
  }
}

GstCaps *
spline_caps_choose (const GstCaps *input, GstCaps *offering,
    const GstSplineSettings *settings, natspline_error *error)
{
  g_autoptr (GstCaps) possible =
      spline_caps_transform (input, GST_PAD_SINK, settings);
  g_autoptr (GstCaps) caps =
      gst_caps_intersect_full (possible, offering, GST_CAPS_INTERSECT_FIRST);
  const GstStructure *in = gst_caps_get_structure (input, 0);

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstCaps *choice = gst_caps_copy_nth (caps, i);
    GstStructure *out = gst_caps_get_structure (choice, 0);

    if (fixate_rate (out, in)) {
      describe_channels (out, in);
      return gst_caps_fixate (choice);
    }
    gst_caps_unref (choice);
  }

  if (!gst_caps_is_empty (caps))
    g_strlcpy (error->message,
        "The input is irregular, so an output rate is needed: set the "
        "property, as in rate=100, or give one in the caps downstream",
        sizeof (error->message));
  else if (settings->rate[0])
    g_snprintf (error->message, sizeof (error->message),
        "Downstream does not take these channels at rate=%d/%d%s",
        settings->rate[0], settings->rate[1],
        settings->rate[1] > 1 ? "; audio needs a whole number" : "");
  else
    g_strlcpy (error->message,
        "Downstream does not take these channels in this sample format",
        sizeof (error->message));
  return NULL;
}
