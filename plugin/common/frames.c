/* SPDX-License-Identifier: MIT */
#include "frames.h"

#include "pcm.h"

/* What max-gap=auto lets pass: as in audioresample, and more for a clock whose
 * stamps are expected to jitter. */
#define TOLERANCE (GST_SECOND / 32)
#define SMOOTH_TOLERANCE (GST_SECOND / 10)
#define TOLERATED_FRAMES 10

GstClockTime
spline_frames_pts_of (const GstBuffer *buffer)
{
  return GST_BUFFER_PTS (buffer) <= SPLINE_LATEST_PTS ? GST_BUFFER_PTS (buffer)
                                                      : GST_CLOCK_TIME_NONE;
}

static GstClockTime
duration_of (const SplineFrames *frames, guint64 count)
{
  return natspline_grid_instant (
      &(natspline_grid){0, frames->rate, 1}, (gint64) count);
}

GstClockTime
spline_frames_next_pts (const SplineFrames *frames)
{
  return frames->known_pts +
      duration_of (frames, frames->count - frames->known_frame);
}

static GstClockTime
usual_tolerance (const SplineFrames *frames)
{
  const guint64 counted = frames->count - frames->known_frame;

  if (frames->timing == NATSPLINE_TIMING_NOMINAL)
    return MAX (TOLERANCE, GST_SECOND / 2 / frames->rate);
  /* The real rate may be well off the nominal one. */
  return MAX (
      frames->timing == NATSPLINE_TIMING_SMOOTH ? SMOOTH_TOLERANCE : TOLERANCE,
      duration_of (frames, MAX (TOLERATED_FRAMES, counted / 4)));
}

SplineJoin
spline_frames_join (const SplineFrames *frames, const GstBuffer *buffer)
{
  const GstClockTime pts = spline_frames_pts_of (buffer);
  GstClockTime ahead, behind, next;

  if (!frames->count || !frames->has_pts || !GST_CLOCK_TIME_IS_VALID (pts))
    return SPLINE_JOIN_CONTINUES;
  ahead = behind = usual_tolerance (frames);
  if (frames->max_gap != NATSPLINE_AUTO) {
    ahead = frames->max_gap ? (GstClockTime) frames->max_gap : G_MAXUINT64;
    if (frames->timing == NATSPLINE_TIMING_NOMINAL || frames->max_gap)
      behind = ahead;
  }
  next = spline_frames_next_pts (frames);
  if (pts > next)
    return pts - next > ahead ? SPLINE_JOIN_HOLE : SPLINE_JOIN_CONTINUES;
  return next - pts > behind ? SPLINE_JOIN_STEPS_BACK : SPLINE_JOIN_CONTINUES;
}

gboolean
spline_frames_find_stamp (GstBuffer *buffer, gint64 *stamp)
{
  const GstReferenceTimestampMeta *meta;
  gpointer state = NULL;

  while ((meta = (gpointer) gst_buffer_iterate_meta_filtered (
              buffer, &state, GST_REFERENCE_TIMESTAMP_META_API_TYPE))) {
    const GstStructure *reference = gst_caps_get_size (meta->reference)
        ? gst_caps_get_structure (meta->reference, 0)
        : NULL;

    if (reference &&
        (gst_structure_has_name (reference, GST_TIMED_SAMPLES_REFERENCE) ||
            gst_structure_has_name (
                reference, GST_TIMED_SAMPLES_OWN_REFERENCE))) {
      *stamp = (gint64) meta->timestamp;
      return TRUE;
    }
  }
  return FALSE;
}

void
spline_frames_follow (SplineFrames *frames, GstClockTime pts)
{
  frames->known_pts = pts;
  frames->known_frame = frames->count;
}

void
spline_frames_start (
    SplineFrames *frames, GstBuffer *buffer, GstClockTime reached)
{
  const GstClockTime pts = spline_frames_pts_of (buffer);
  gint64 stamp;

  frames->has_pts = GST_CLOCK_TIME_IS_VALID (pts);
  frames->first_pts = frames->has_pts ? pts : MIN (reached, SPLINE_LATEST_PTS);
  frames->count = 0;
  frames->epoch = spline_frames_find_stamp (buffer, &stamp)
      ? spline_subtract (stamp, (gint64) frames->first_pts)
      : 0;
  spline_frames_follow (frames, frames->first_pts);
}

/* Timestamps are rounded, so counting goes on while they agree with it. */
static gboolean
agrees_with_label (const SplineFrames *frames, GstBuffer *buffer)
{
  const gint64 counted =
      spline_add ((gint64) spline_frames_next_pts (frames), frames->epoch);
  gint64 label = (gint64) spline_frames_pts_of (buffer);

  if (!spline_frames_find_stamp (buffer, &label) && label < 0)
    return TRUE;
  return label >= spline_subtract (counted, 1) &&
      label <= spline_add (counted, 1);
}

void
spline_frames_enter (
    SplineFrames *frames, GstBuffer *buffer, GstClockTime reached)
{
  const GstClockTime pts = spline_frames_pts_of (buffer);

  if (!frames->count)
    spline_frames_start (frames, buffer, reached);
  else if (frames->timing == SPLINE_TIMING_LABELS &&
      !agrees_with_label (frames, buffer))
    spline_frames_start (frames, buffer, spline_frames_next_pts (frames));
  else if (frames->timing != SPLINE_TIMING_LABELS &&
      frames->timing != NATSPLINE_TIMING_NOMINAL &&
      GST_CLOCK_TIME_IS_VALID (pts))
    spline_frames_follow (frames, pts);
}

void
spline_frames_to_records (SplineFrames *frames, const GstAudioBuffer *map,
    gsize first, gsize count, guint8 *records)
{
  const gint channels = GST_AUDIO_BUFFER_CHANNELS (map);
  gpointer values = gst_timed_record_at (records, channels, 0)->values;
  const SplinePcm from = spline_pcm_view (&map->info, map->planes);
  const SplinePcm to = spline_pcm_of_records (channels, &values);
  const gboolean silent =
      GST_BUFFER_FLAG_IS_SET (map->buffer, GST_BUFFER_FLAG_GAP);
  const natspline_grid grid = {
      spline_add ((gint64) frames->known_pts, frames->epoch), frames->rate, 1};

  natspline_grid_list (&grid, (gint64) (frames->count - frames->known_frame),
      count, (gint64 *) records, 1 + channels);
  spline_pcm_copy (&to, 0, silent ? NULL : &from, first, count);
  frames->count += count;
}
