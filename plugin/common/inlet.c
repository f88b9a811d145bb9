/* SPDX-License-Identifier: MIT */
#include "inlet.h"

#include <string.h>

#include "debug.h"
#include "live.h"

/* At least one record of the most channels. */
#define SLICE_BYTES ((gsize) 64 * 1024)

/* How many streams may take turns, as they do behind a funnel. */
#define MAX_STREAMS 256

struct SplineInlet {
  GstElement *element;
  GstPad *pad;
  const gchar *name;
  const SplineInletHandler *handler;
  gpointer owner;

  GQueue streams; /* the stream-start events since the last EOS */
  GstSegment segment;
  gboolean segment_holds; /* so that the same again is no news */
  SplineSegment due;      /* before the next data, if it has `moved` */
  GstCaps *caps;
  SplineFormat format;
  gboolean accepted;
  GArray *shifts;

  gboolean in_series;
  guint64 count; /* of whole records */
  guint8 *scratch;
  gsize partial;      /* bytes in it of a record whose rest has yet to come */
  SplineSamples next; /* how the record that is to come was labelled */

  SplineFrames frames;
  GstBuffer *torn; /* the start of a frame whose rest may yet come */
  GstClockTime frames_reached;
  gboolean watches_beat, had_one_frame;
};

#define GST_CAT_DEFAULT spline_debug_category (inlet->element)

SplineInlet *
spline_inlet_new (GstElement *element, GstPad *pad, gboolean named,
    const SplineInletHandler *handler, gpointer owner)
{
  SplineInlet *inlet = g_new (SplineInlet, 1);

  *inlet = (SplineInlet){element, pad, named ? GST_OBJECT_NAME (pad) : NULL,
      handler, .owner = owner,
      .shifts = g_array_new (FALSE, FALSE, sizeof (SplineShift))};
  spline_inlet_flush (inlet);
  return inlet;
}

static void
forget_streams (SplineInlet *inlet)
{
  g_queue_clear_full (&inlet->streams, (GDestroyNotify) gst_event_unref);
}

void
spline_inlet_free (SplineInlet *inlet)
{
  forget_streams (inlet);
  gst_clear_buffer (&inlet->torn);
  gst_clear_caps (&inlet->caps);
  g_array_unref (inlet->shifts);
  g_free (inlet->scratch);
  g_free (inlet);
}

static void
end_series (SplineInlet *inlet)
{
  if (inlet->frames.count)
    inlet->frames_reached = spline_frames_next_pts (&inlet->frames);
  inlet->frames.count = inlet->partial = 0;
  inlet->in_series = FALSE;
}

void
spline_inlet_flush (SplineInlet *inlet)
{
  end_series (inlet);
  gst_segment_init (&inlet->segment, GST_FORMAT_UNDEFINED);
  gst_clear_buffer (&inlet->torn);
  inlet->segment_holds = inlet->due.moved = FALSE;
  inlet->count = inlet->frames_reached = 0;
  g_array_set_size (inlet->shifts, 0);
}

static void
set_format (SplineInlet *inlet, GstCaps *caps, const SplineFormat *format,
    gboolean in_series)
{
  gst_caps_replace (&inlet->caps, caps);
  g_array_set_size (inlet->shifts, 0);
  GST_OBJECT_LOCK (inlet->element);
  inlet->format = *format;
  GST_OBJECT_UNLOCK (inlet->element);
  inlet->accepted = FALSE;
  if (!in_series)
    spline_inlet_time_frames (inlet, SPLINE_TIMING_LABELS, NATSPLINE_AUTO);
}

void
spline_inlet_reset (SplineInlet *inlet)
{
  spline_inlet_flush (inlet);
  forget_streams (inlet);
  set_format (inlet, NULL, &(SplineFormat){0}, FALSE);
  g_clear_pointer (&inlet->scratch, g_free);
}

GstCaps *
spline_inlet_get_caps (const SplineInlet *inlet)
{
  return inlet->caps;
}

const SplineFormat *
spline_inlet_get_format (const SplineInlet *inlet)
{
  return &inlet->format;
}

const GArray *
spline_inlet_get_shifts (const SplineInlet *inlet)
{
  return inlet->shifts;
}

const GstSegment *
spline_inlet_get_segment (const SplineInlet *inlet)
{
  return &inlet->segment;
}

gboolean
spline_inlet_is_live (const SplineInlet *inlet)
{
  return spline_live_ask (inlet->pad, FALSE);
}

void
spline_inlet_warn (const SplineInlet *inlet, const natspline_notice *notice)
{
  spline_notice_post (inlet->element, GST_MESSAGE_WARNING, inlet->name, notice);
}

static void
drop_torn_frame (SplineInlet *inlet)
{
  if (!inlet->torn)
    return;
  spline_inlet_warn (inlet,
      SPLINE_NOTICE (
          SPLINE_FACTS ("torn", .count = (gint64) inlet->frames.count + 1),
          "Audio frame {.count} is left out: it has only %" G_GSIZE_FORMAT
          " of its %" G_GSIZE_FORMAT " bytes",
          gst_buffer_get_size (inlet->torn), inlet->format.frame_size));
  gst_clear_buffer (&inlet->torn);
}

static GstFlowReturn
cut (SplineInlet *inlet, SplineBreak cause)
{
  static const gchar *const causes[] = {"DISCONT", "caps", "a segment",
      "a stream", "segment-done", "a failure", "EOS"};
  const gsize torn = inlet->partial;
  const natspline_notice *facts =
      SPLINE_FACTS ("torn", .count = (gint64) inlet->count + 1);
  GstFlowReturn flow;

  GST_DEBUG_OBJECT (inlet->pad,
      "break at %s, after %" G_GUINT64_FORMAT " records", causes[cause],
      inlet->count);
  drop_torn_frame (inlet);
  flow = inlet->handler->cut (inlet->owner, cause);
  end_series (inlet);
  if (!torn || flow == GST_FLOW_ERROR || cause == SPLINE_BREAK_FAILURE)
    return flow;
  if (cause != SPLINE_BREAK_EOS) {
    spline_inlet_warn (inlet,
        SPLINE_NOTICE (facts,
            "A discontinuity cut sample {.count} off after %" G_GSIZE_FORMAT
            " bytes",
            torn));
    return flow;
  }
  inlet->handler->fail (inlet->owner,
      SPLINE_NOTICE (facts,
          "Sample {.count} is torn: the stream ends after %" G_GSIZE_FORMAT
          " of its %" G_GSIZE_FORMAT
          " bytes. Check that the file is whole and that channels is right.",
          torn, inlet->format.frame_size));
  return GST_FLOW_ERROR;
}

static GstFlowReturn
hand_over (SplineInlet *inlet, gconstpointer records, gsize count)
{
  SplineSamples samples = inlet->next;

  samples.records = records;
  samples.count = count;
  inlet->next.leads = FALSE;
  inlet->next.pts = GST_CLOCK_TIME_NONE;
  inlet->count += count;
  return inlet->handler->samples (inlet->owner, &samples);
}

static void
label (SplineInlet *inlet, GstBuffer *buffer)
{
  inlet->next = (SplineSamples){.leads = TRUE,
      .buffer = buffer,
      .pts = GST_BUFFER_PTS (buffer),
      .outside = GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY)};
}

static guint8 *
get_scratch (SplineInlet *inlet)
{
  return inlet->scratch ? inlet->scratch
                        : (inlet->scratch = g_malloc (SLICE_BYTES));
}

/* Returns how many of the bytes it took. */
static gsize
gather (SplineInlet *inlet, const guint8 *data, gsize size, GstFlowReturn *flow)
{
  const gsize taken = MIN (size, inlet->format.frame_size - inlet->partial);

  memcpy (get_scratch (inlet) + inlet->partial, data, taken);
  inlet->partial = (inlet->partial + taken) % inlet->format.frame_size;
  if (taken && !inlet->partial)
    *flow = hand_over (inlet, inlet->scratch, 1);
  return taken;
}

static GstFlowReturn
read_records (SplineInlet *inlet, GstBuffer *buffer)
{
  const gsize record_size = inlet->format.frame_size;
  GstFlowReturn flow = GST_FLOW_OK;
  GstMapInfo map;
  gsize at = 0;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return GST_FLOW_ERROR;
  if (inlet->partial && map.size)
    at = gather (inlet, map.data, map.size, &flow);
  if (at < map.size)
    label (inlet, buffer);
  while (flow == GST_FLOW_OK && map.size - at >= record_size) {
    const gsize count = map.size - at == record_size
        ? 1
        : MIN (map.size - at, SLICE_BYTES) / record_size;
    const guint8 *records = map.data + at;

    if ((guintptr) records % sizeof (gint64))
      records = memcpy (get_scratch (inlet), records, count * record_size);
    at += count * record_size;
    flow = hand_over (inlet, records, count);
  }
  if (flow == GST_FLOW_OK && at < map.size)
    gather (inlet, map.data + at, map.size - at, &flow);
  inlet->next.buffer = NULL;
  gst_buffer_unmap (buffer, &map);
  return flow;
}

static GstFlowReturn
take_gap_buffer (SplineInlet *inlet, const GstBuffer *buffer)
{
  return inlet->handler->gap (inlet->owner,
      &(SplineGap){
          GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer), NULL});
}

SplineFrames *
spline_inlet_time_frames (SplineInlet *inlet, gint timing, gint64 max_gap)
{
  if (inlet->frames.count)
    inlet->frames_reached = spline_frames_next_pts (&inlet->frames);
  inlet->watches_beat = timing == SPLINE_TIMING_AUTO;
  inlet->frames = (SplineFrames){inlet->format.rate[0],
      inlet->watches_beat ? NATSPLINE_TIMING_NOMINAL : timing,
      .max_gap = max_gap};
  return &inlet->frames;
}

/* Bytes with no PTS go on from the last; a buffer with one starts at a frame.
 */
static void
keep_frames_whole (SplineInlet *inlet, GstBuffer **buffer)
{
  gsize size, rest;

  if (GST_BUFFER_PTS_IS_VALID (*buffer))
    drop_torn_frame (inlet);
  if (inlet->torn) {
    gst_buffer_copy_into (inlet->torn, *buffer,
        GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_META, 0, -1);
    *buffer = gst_buffer_append (g_steal_pointer (&inlet->torn), *buffer);
  }
  size = gst_buffer_get_size (*buffer);
  rest = size % inlet->format.frame_size;
  if (!rest || gst_buffer_get_audio_meta (*buffer))
    return;
  /* It has the PTS only if it is all there is. */
  inlet->torn = gst_buffer_copy_region (*buffer,
      GST_BUFFER_COPY_MEMORY | GST_BUFFER_COPY_TIMESTAMPS, size - rest, rest);
  *buffer = gst_buffer_make_writable (*buffer);
  gst_buffer_set_size (*buffer, (gssize) (size - rest));
}

gboolean
spline_inlet_map_frames (
    SplineInlet *inlet, GstBuffer *buffer, GstAudioBuffer *map)
{
  const GstAudioInfo *info = &inlet->format.audio;
  const gboolean has_meta = gst_buffer_get_audio_meta (buffer) != NULL;
  const gint64 frames = (gint64) inlet->frames.count;
  const gchar *fault;

  if (!has_meta && info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED)
    fault = "is non-interleaved but has no GstAudioMeta";
  else if (!gst_audio_buffer_map (map, info, buffer, GST_MAP_READ))
    fault = "cannot be read";
  else
    return TRUE;

  cut (inlet, SPLINE_BREAK_FAILURE);
  inlet->handler->fail (inlet->owner,
      SPLINE_NOTICE (SPLINE_FACTS ("bad-format", .count = frames),
          "The audio buffer after frame {.count} %s", fault));
  return FALSE;
}

/* In reverse playback, where decoders do not flag every chunk DISCONT. */
static gboolean
is_earlier_chunk (const SplineInlet *inlet, const GstBuffer *buffer)
{
  const SplineFrames *frames = &inlet->frames;

  return inlet->segment.rate < 0 && frames->count && frames->has_pts &&
      spline_frames_pts_of (buffer) < frames->first_pts;
}

/* Sensors that pass for audio stamp each frame, and mean it. */
static void
watch_beat (SplineInlet *inlet, const GstAudioBuffer *map)
{
  const SplineFrames *frames = &inlet->frames;
  const GstClockTime pts = spline_frames_pts_of (map->buffer);
  const gboolean follows_one = inlet->had_one_frame;
  GstClockTimeDiff error;

  inlet->had_one_frame = map->n_samples == 1;
  if (!follows_one || !inlet->had_one_frame || !frames->count ||
      !frames->has_pts || !GST_CLOCK_TIME_IS_VALID (pts))
    return;
  error = GST_CLOCK_DIFF (spline_frames_next_pts (frames), pts);
  if (ABS (error) <= GST_SECOND / 10 / frames->rate + 1)
    return;
  inlet->watches_beat = FALSE;
  spline_inlet_warn (inlet,
      SPLINE_NOTICE (SPLINE_FACTS ("uneven-pts", .time = (gint64) pts),
          "Each frame has its own PTS, and the one at {.time} is off the rate "
          "in the caps, by which frames are counted; {timing}=stamps follows "
          "the PTS"));
}

SplineJoin
spline_inlet_join_frames (SplineInlet *inlet, const GstAudioBuffer *map)
{
  if (inlet->watches_beat)
    watch_beat (inlet, map);
  return is_earlier_chunk (inlet, map->buffer)
      ? SPLINE_JOIN_STEPS_BACK
      : spline_frames_join (&inlet->frames, map->buffer);
}

/* Stamps that are followed are for whatever takes the samples to judge. */
static gboolean
ends_series (SplineInlet *inlet, const GstAudioBuffer *map)
{
  if (inlet->frames.timing == NATSPLINE_TIMING_NOMINAL)
    return spline_inlet_join_frames (inlet, map) != SPLINE_JOIN_CONTINUES;
  return inlet->frames.timing != SPLINE_TIMING_LABELS &&
      is_earlier_chunk (inlet, map->buffer);
}

static GstFlowReturn
convert_frames (SplineInlet *inlet, const GstAudioBuffer *map)
{
  SplineFrames *frames = &inlet->frames;
  const gsize most =
      SLICE_BYTES / gst_timed_record_size (inlet->format.channels);
  const GstClockTime start =
      inlet->segment.format == GST_FORMAT_TIME ? inlet->segment.start : 0;
  GstFlowReturn flow = GST_FLOW_OK;

  /* Silence is a value, except where frames are samples with their own PTS. */
  if (GST_BUFFER_FLAG_IS_SET (map->buffer, GST_BUFFER_FLAG_GAP) &&
      frames->timing != NATSPLINE_TIMING_NOMINAL &&
      frames->timing != SPLINE_TIMING_LABELS)
    return take_gap_buffer (inlet, map->buffer);
  spline_frames_enter (frames, map->buffer, MAX (inlet->frames_reached, start));
  inlet->in_series = TRUE;
  label (inlet, map->buffer);
  for (gsize done = 0, count; done < map->n_samples && flow == GST_FLOW_OK;
       done += count) {
    count = MIN (map->n_samples - done, most);
    if (frames->timing != SPLINE_TIMING_LABELS)
      inlet->next.pts = spline_frames_next_pts (frames);
    spline_frames_to_records (frames, map, done, count, get_scratch (inlet));
    flow = hand_over (inlet, inlet->scratch, count);
  }
  return flow;
}

GstFlowReturn
spline_inlet_read_frames (SplineInlet *inlet, GstBuffer *buffer)
{
  GstFlowReturn flow = GST_FLOW_OK;
  GstAudioBuffer map;

  if (!spline_inlet_map_frames (inlet, buffer, &map))
    return GST_FLOW_ERROR;
  if (ends_series (inlet, &map))
    flow = cut (inlet, SPLINE_BREAK_DISCONT);
  if (flow == GST_FLOW_OK && map.n_samples)
    flow = convert_frames (inlet, &map);
  gst_audio_buffer_unmap (&map);
  return flow;
}

static GstFlowReturn
offer_format (SplineInlet *inlet)
{
  GstFlowReturn flow;

  if (inlet->accepted || !inlet->handler->format)
    return GST_FLOW_OK;
  if (!inlet->caps) {
    inlet->handler->fail (inlet->owner,
        SPLINE_NOTICE (SPLINE_FACTS ("not-negotiated"),
            "The input has no caps. Put a parser such as splinecsvparse first, "
            "or "
            "for a file of records give caps such as " GST_TIMED_SAMPLES_NAME
            ",format=F64LE,channels=1,rate=0/1"));
    return GST_FLOW_NOT_NEGOTIATED;
  }
  flow = inlet->handler->format (inlet->owner);
  inlet->accepted = flow == GST_FLOW_OK;
  return flow;
}

static void
enter_segment (SplineInlet *inlet, SplineSegment next)
{
  inlet->segment = next.segment;
  inlet->segment_holds = TRUE;
  inlet->due.moved = FALSE;
  if (next.segment.format != GST_FORMAT_TIME)
    gst_segment_init (&next.segment, GST_FORMAT_TIME);
  inlet->handler->segment (inlet->owner, &next);
}

GstFlowReturn
spline_inlet_buffer (SplineInlet *inlet, GstBuffer **buffer)
{
  const SplineInletHandler *handler = inlet->handler;
  const gboolean is_gap = !inlet->format.is_audio &&
      GST_BUFFER_FLAG_IS_SET (*buffer, GST_BUFFER_FLAG_GAP);
  GstFlowReturn flow =
      is_gap && !inlet->caps ? GST_FLOW_OK : offer_format (inlet);

  GST_LOG_OBJECT (inlet->pad, "%" GST_PTR_FORMAT, *buffer);
  if (flow == GST_FLOW_OK && inlet->in_series &&
      GST_BUFFER_IS_DISCONT (*buffer))
    flow = cut (inlet, SPLINE_BREAK_DISCONT);
  if (flow != GST_FLOW_OK)
    return flow;
  if (inlet->due.moved)
    enter_segment (inlet, inlet->due);
  if (is_gap)
    return take_gap_buffer (inlet, *buffer);

  inlet->in_series = TRUE;
  if (handler->bytes && !inlet->format.frame_size)
    return handler->bytes (inlet->owner, *buffer);
  if (!inlet->format.is_audio)
    return read_records (inlet, *buffer);
  keep_frames_whole (inlet, buffer);
  return handler->audio ? handler->audio (inlet->owner, buffer)
                        : spline_inlet_read_frames (inlet, *buffer);
}

/* A file that is played twice has the same id, but not the same group. */
static gint
compare_streams (gconstpointer a, gconstpointer b)
{
  const gchar *ids[2];
  guint groups[2];

  gst_event_parse_stream_start ((GstEvent *) a, &ids[0]);
  gst_event_parse_stream_start ((GstEvent *) b, &ids[1]);
  return g_strcmp0 (ids[0], ids[1]) ||
      (gst_event_parse_group_id ((GstEvent *) a, &groups[0]) &&
          gst_event_parse_group_id ((GstEvent *) b, &groups[1]) &&
          groups[0] != groups[1]);
}

static GstFlowReturn
take_stream (SplineInlet *inlet, GstEvent *event, gboolean *passes)
{
  *passes = !g_queue_find_custom (&inlet->streams, event, compare_streams);
  if (!*passes)
    return GST_FLOW_OK;
  g_queue_push_head (&inlet->streams, gst_event_ref (event));
  if (inlet->streams.length > MAX_STREAMS)
    gst_event_unref (g_queue_pop_tail (&inlet->streams));
  inlet->segment_holds = FALSE;
  return cut (inlet, SPLINE_BREAK_STREAM);
}

static GstFlowReturn
take_caps (SplineInlet *inlet, GstEvent *event)
{
  SplineFormat format;
  gboolean carries;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  if (!inlet->handler->format ||
      (inlet->caps && gst_caps_is_equal (caps, inlet->caps)))
    return offer_format (inlet);
  if (!spline_format_from_caps (&format, caps) && !inlet->handler->bytes)
    return GST_FLOW_NOT_NEGOTIATED;
  carries = spline_format_is_same_sound (&format, &inlet->format) &&
      inlet->handler->carries && inlet->handler->carries (inlet->owner);
  if (carries)
    drop_torn_frame (inlet);
  else
    cut (inlet, SPLINE_BREAK_CAPS);
  set_format (inlet, caps, &format, carries);
  return offer_format (inlet);
}

/* Whether they give a PTS the same stream time. */
static gboolean
is_same_stretch (const GstSegment *a, const GstSegment *b)
{
  return a->format == b->format && a->rate == b->rate &&
      a->applied_rate == b->applied_rate && a->start == b->start &&
      a->stop == b->stop && a->time == b->time;
}

gboolean
spline_inlet_is_news (const SplineInlet *inlet, GstEvent *event)
{
  const GstSegment *segment;

  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START)
    return !g_list_find_custom (inlet->streams.head, event, compare_streams);
  if (GST_EVENT_TYPE (event) != GST_EVENT_SEGMENT)
    return FALSE;
  gst_event_parse_segment (event, &segment);
  return !is_same_stretch (&inlet->segment, segment) ||
      inlet->segment.base != segment->base;
}

static GstFlowReturn
take_segment (SplineInlet *inlet, GstEvent *event)
{
  SplineSegment next = {.seqnum = gst_event_get_seqnum (event)};
  GstFlowReturn flow;

  gst_event_copy_segment (event, &next.segment);
  next.moved =
      inlet->segment_holds && is_same_stretch (&inlet->segment, &next.segment);
  /* Only the next buffer shows whether what is held moves along, as with a pad
   * offset, or belongs before a seek. */
  if (next.moved) {
    inlet->due = next;
    inlet->due.moved = next.segment.format == GST_FORMAT_TIME &&
        (inlet->segment.base != next.segment.base ||
            inlet->segment.offset != next.segment.offset);
    return GST_FLOW_OK;
  }
  flow = cut (inlet, SPLINE_BREAK_SEGMENT);
  enter_segment (inlet, next);
  return flow;
}

static GstFlowReturn
take_gap (SplineInlet *inlet, GstEvent *event)
{
  SplineGap gap = {.event = event};
  GstFlowReturn flow = GST_FLOW_OK;

  gst_event_parse_gap (event, &gap.pts, &gap.duration);
  /* Frames that are counted cannot be counted across it. */
  if (inlet->frames.timing == NATSPLINE_TIMING_NOMINAL && inlet->frames.count)
    flow = cut (inlet, SPLINE_BREAK_DISCONT);
  if (inlet->due.moved)
    enter_segment (inlet, inlet->due);
  return flow == GST_FLOW_OK ? inlet->handler->gap (inlet->owner, &gap) : flow;
}

/* Sources that follow one another in a file show the same ones again. */
static void
take_shift (SplineInlet *inlet, const GstStructure *fields)
{
  GArray *shifts = inlet->shifts;
  SplineShift shift;

  if (!gst_structure_get (fields, "second", G_TYPE_INT64, &shift.second,
          "offset", G_TYPE_INT, &shift.offset, NULL))
    return;
  if (shifts->len &&
      g_array_index (shifts, SplineShift, shifts->len - 1).second >=
          shift.second)
    return;
  if (shifts->len == SPLINE_MAX_SHIFTS)
    g_array_remove_range (shifts, 0, SPLINE_MAX_SHIFTS / 2);
  g_array_append_val (shifts, shift);
}

GstFlowReturn
spline_inlet_event (SplineInlet *inlet, GstEvent *event, gboolean *passes)
{
  GST_DEBUG_OBJECT (inlet->pad, "%" GST_PTR_FORMAT, event);
  *passes = FALSE;
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_STREAM_START:
      return take_stream (inlet, event, passes);
    case GST_EVENT_CAPS:
      return take_caps (inlet, event);
    case GST_EVENT_SEGMENT:
      return take_segment (inlet, event);
    case GST_EVENT_GAP:
      return take_gap (inlet, event);
    case GST_EVENT_SEGMENT_DONE:
      *passes = TRUE;
      inlet->segment_holds = FALSE;
      return cut (inlet, SPLINE_BREAK_SEGMENT_DONE);
    case GST_EVENT_EOS:
      *passes = TRUE;
      forget_streams (inlet);
      return cut (inlet, SPLINE_BREAK_EOS);
    default:
      *passes = TRUE;
      if (gst_event_has_name (event, SPLINE_SHIFT_EVENT))
        take_shift (inlet, gst_event_get_structure (event));
      return gst_event_has_name (event, SPLINE_FAILURE_EVENT)
          ? cut (inlet, SPLINE_BREAK_FAILURE)
          : GST_FLOW_OK;
  }
}
