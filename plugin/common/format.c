/* SPDX-License-Identifier: MIT */
#include "format.h"

#include <string.h>

/* No sensor has been running for ten years. */
#define UNIX_TIME_FROM (300000000 * (gint64) GST_SECOND)

gboolean
spline_caps_is_audio (const GstStructure *structure)
{
  return gst_structure_has_name (structure, "audio/x-raw");
}

gboolean
spline_caps_get_rate (const GstStructure *structure, gint rate[2])
{
  rate[1] = 1;
  return gst_structure_get_int (structure, "rate", &rate[0]) ||
      gst_structure_get_fraction (structure, "rate", &rate[0], &rate[1]);
}

gboolean
spline_format_from_caps (SplineFormat *format, const GstCaps *caps)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);

  *format = (SplineFormat){.is_audio = spline_caps_is_audio (structure),
      .dates = spline_caps_dates (structure)};
  if (!spline_caps_get_rate (structure, format->rate) ||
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

gboolean
spline_format_is_same_sound (const SplineFormat *a, const SplineFormat *b)
{
  return a->is_audio && b->is_audio && a->rate[0] == b->rate[0] &&
      a->channels == b->channels;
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

SplineDates
spline_caps_dates (const GstStructure *structure)
{
  static const gchar *const calendars[] = {"mjd", "jd", "year", "excel", NULL};
  const gchar *format = gst_structure_get_string (structure, "time-format");

  if (format && strchr (format, '%'))
    return strstr (format, "%Y") || strstr (format, "%y") ? SPLINE_DATES_YES
                                                          : SPLINE_DATES_NO;
  return format && g_strv_contains (calendars, format) ? SPLINE_DATES_YES
                                                       : SPLINE_DATES_BY_SIZE;
}

gboolean
spline_is_unix_time (SplineDates dates, gint64 stamp)
{
  return dates == SPLINE_DATES_BY_SIZE ? stamp >= UNIX_TIME_FROM
                                       : dates == SPLINE_DATES_YES;
}

gboolean
spline_caps_fixate_rate (
    GstStructure *offer, const gint wanted[2], gint rate[2])
{
  if (wanted[0] && spline_caps_is_audio (offer))
    gst_structure_fixate_field_nearest_int (
        offer, "rate", wanted[0] / wanted[1]);
  else if (wanted[0])
    gst_structure_fixate_field_nearest_fraction (
        offer, "rate", wanted[0], wanted[1]);
  else if (GST_VALUE_HOLDS_LIST (gst_structure_get_value (offer, "rate")))
    gst_structure_fixate_field (offer, "rate");
  return spline_caps_get_rate (offer, rate) && rate[0];
}
