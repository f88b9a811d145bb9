/* SPDX-License-Identifier: MIT */
/* The engine for audio that goes through the oversampler. */
#include <math.h>

#include "audiowriter.h"
#include "common/live.h"
#include "engine.h"

/* Input frames between readings of a controlled speed. */
#define CONTROL_FRAMES 64

/* A longer hole is not filled. */
#define MOST_FILLED_FRAMES 1e6

typedef struct {
  SplineEngine parent;
  SplinePorts ports;
  const SplineWarp *warp;
  SplineFrames *input;
  SplineAudioFeed *feed;
  natspline_audio_options options;
  SplineAudioWriter *writer;
  gdouble ratio; /* output frames per input frame */
  gboolean to_audio, aligned, fills;
  gint64 max_latency;
  gint timing; /* as set */

  gint64 first_stamp;    /* of the series, in the core's time */
  GstClockTime last_pts; /* that the core was given */
  gdouble slowest;       /* speed, in the buffer being read */
  gsize last_frames;     /* in the latest buffer */
  gdouble since_gap;     /* frames since those flagged GAP */
  GstClockTime latency;  /* the most so far */
  gboolean warned_of_hole, warned_of_pts;

  /* The next input goes on with the series, and output starts this far in. */
  gboolean joins;
  gint64 join_lead;
} AudioEngine;

/* The most input frames that have yet to shape output. */
static gdouble
held_frames (const AudioEngine *self)
{
  return (gdouble) self->latency / GST_SECOND * self->input->rate;
}

static gboolean
holds_gap (const AudioEngine *self)
{
  return self->since_gap <= held_frames (self);
}

/* Only timing=stamps holds a buffer, until the PTS after it. */
static GstClockTime
needed_by (const AudioEngine *self, const SplineAudioFeed *feed)
{
  return spline_audio_feed_latency (feed) +
      (self->input->timing == NATSPLINE_TIMING_STAMPS
              ? gst_util_uint64_scale_int_ceil (
                    self->last_frames, GST_SECOND, self->input->rate)
              : 0);
}

static gboolean
update_latency (AudioEngine *self, natspline_notice *error)
{
  const GstClockTime needed = needed_by (self, self->feed);

  self->latency = MAX (self->latency, needed);
  if (self->max_latency == NATSPLINE_AUTO)
    spline_outlet_set_latency (self->ports.outlet, self->latency);
  else if (needed <= (GstClockTime) self->max_latency)
    spline_outlet_set_latency (
        self->ports.outlet, needed ? self->max_latency : 0);
  else
    return SPLINE_BAD_OPTION (error,
        "{max-latency}=%" G_GINT64_FORMAT " is less than the %" G_GUINT64_FORMAT
        " ns that this audio must be held; a lower {quality} holds less",
        self->max_latency, needed);
  return TRUE;
}

static GstFlowReturn
run_out_of_memory (AudioEngine *self)
{
  return spline_outlet_fail (self->ports.outlet, NULL,
      SPLINE_NOTICE (SPLINE_FACTS ("no-memory"), "out of memory"));
}

static GstFlowReturn
end_series (SplineEngine *engine)
{
  AudioEngine *self = (AudioEngine *) engine;
  GstFlowReturn flow;

  self->joins = FALSE;
  if (!self->input->count)
    return GST_FLOW_OK;
  flow = !spline_audio_feed_drain (self->feed)
      ? run_out_of_memory (self)
      : spline_audio_writer_push (self->writer,
            held_frames (self) * self->ratio / self->slowest + 2, G_MAXSIZE,
            holds_gap (self));
  spline_tempo_mark_end (
      self->ports.tempo, spline_audio_writer_next_pts (self->writer));
  self->input->count = 0;
  return flow;
}

static guint64
output_offset (const AudioEngine *self, const GstBuffer *buffer)
{
  if (!GST_BUFFER_OFFSET_IS_VALID (buffer))
    return GST_BUFFER_OFFSET_NONE;
  return spline_warp_scale (
      gst_util_uint64_scale_round (GST_BUFFER_OFFSET (buffer),
          self->options.rate_numerator, self->input->rate),
      1 / self->warp->speed);
}

/* With @same_grid, the output goes on at the instants of the last series. */
static void
start_series (AudioEngine *self, GstBuffer *buffer, gboolean same_grid)
{
  const SplineFrames *input = self->input;
  SplineAudioPlace place;
  gint64 pts;

  spline_frames_start (self->input, buffer, self->warp->reached);
  pts = (gint64) spline_warp_pts (self->warp, input->first_pts);
  place = (SplineAudioPlace){input->has_pts,
      self->aligned ? spline_subtract (0, input->epoch) : pts, input->epoch,
      output_offset (self, buffer)};
  if (self->joins) {
    spline_audio_writer_move (self->writer, spline_add (pts, self->join_lead));
    self->joins = FALSE;
    return;
  }
  self->first_stamp =
      spline_audio_writer_start (self->writer, same_grid ? NULL : &place, pts);
  self->since_gap = INFINITY;
  spline_audio_feed_reset (self->feed);
}

/* Ends the series at a hole in the stamps, and fills it if that is wanted. */
static GstFlowReturn
cross_hole (AudioEngine *self, GstBuffer *buffer)
{
  const GstClockTime from = spline_frames_next_pts (self->input);
  const GstClockTime to = GST_BUFFER_PTS (buffer);
  const gdouble frames = (gdouble) (to - from) / GST_SECOND *
      self->input->rate * self->ratio / self->warp->speed;
  GstFlowReturn flow = end_series (&self->parent);
  const GstClockTime until = spline_warp_pts (self->warp, to);
  const gboolean fills = self->fills && frames <= MOST_FILLED_FRAMES &&
      until < SPLINE_LATEST_PTS &&
      spline_audio_writer_last_pts (self->writer) < (gint64) until;

  if (!self->warned_of_hole)
    spline_inlet_warn (self->ports.inlet,
        SPLINE_NOTICE (
            SPLINE_FACTS ("gap", .time = (gint64) from, .until = (gint64) to),
            "The audio has a hole from {.time} to {.until}, which is %s; "
            "{max-gap} and {gap-fill} govern this",
            fills ? "filled" : "skipped"));
  self->warned_of_hole = TRUE;
  if (flow == GST_FLOW_OK && fills)
    flow = spline_audio_writer_fill (self->writer, (gint64) until);
  if (!fills)
    spline_outlet_mark_discont (self->ports.outlet);
  start_series (self, buffer, fills);
  return flow;
}

/* Continues the series with the buffer, or ends it and starts another. */
static GstFlowReturn
join_series (AudioEngine *self, const GstAudioBuffer *map)
{
  const SplineJoin join = spline_inlet_join_frames (self->ports.inlet, map);
  GstFlowReturn flow = GST_FLOW_OK;

  if (join != SPLINE_JOIN_CONTINUES) {
    SplineCounts counts = {0};

    counts.of[join == SPLINE_JOIN_HOLE ? NATSPLINE_COUNT_GAPS
                                       : NATSPLINE_COUNT_CLOCK_RESETS] = 1;
    spline_tally_add (self->ports.tally, &counts);
    if (join == SPLINE_JOIN_HOLE &&
        self->input->timing != NATSPLINE_TIMING_NOMINAL)
      return cross_hole (self, map->buffer);
    flow = end_series (&self->parent);
    spline_outlet_mark_discont (self->ports.outlet);
  }
  if (!self->input->count)
    start_series (self, map->buffer, FALSE);
  return flow;
}

/* The core's stamp for the first frame of @buffer, which has joined. */
static gint64
follow_pts (AudioEngine *self, const GstBuffer *buffer)
{
  SplineFrames *input = self->input;
  const gboolean exact = input->timing == NATSPLINE_TIMING_STAMPS;
  const GstClockTime given = spline_frames_pts_of (buffer);
  const gboolean known = input->has_pts && GST_CLOCK_TIME_IS_VALID (given);
  GstClockTime pts;

  if (input->count &&
      (input->timing == NATSPLINE_TIMING_NOMINAL || !(known || exact)))
    return NATSPLINE_NO_TIME;
  pts = known ? given : spline_frames_next_pts (input);
  if (input->count && exact && pts <= self->last_pts) {
    if (!self->warned_of_pts)
      spline_inlet_warn (self->ports.inlet,
          SPLINE_NOTICE (SPLINE_FACTS ("uneven-pts", .time = (gint64) pts),
              "The PTS {.time} is not after the one before, so {timing}=stamps "
              "passes it over; {timing}=smooth suits jittery stamps"));
    self->warned_of_pts = TRUE;
    return NATSPLINE_NO_TIME;
  }
  if (known)
    spline_frames_follow (input, pts);
  self->last_pts = pts;
  return spline_add (self->first_stamp, GST_CLOCK_DIFF (input->first_pts, pts));
}

static gboolean
push_frames (SplineAudioFeed *feed, gint64 stamp, const GstAudioBuffer *map,
    gsize first, gsize count)
{
  const SplinePcm pcm = spline_pcm_view (&map->info, map->planes);

  return spline_audio_feed_push (feed, stamp,
      GST_BUFFER_FLAG_IS_SET (map->buffer, GST_BUFFER_FLAG_GAP) ? NULL : &pcm,
      first, count);
}

/* A controlled speed is read at fixed frames of the series, so that the output
 * does not depend on the buffers. */
static gboolean
feed (AudioEngine *self, const GstAudioBuffer *map, gsize frames, gint64 stamp)
{
  const gboolean controlled = spline_tempo_is_controlled (self->ports.tempo);
  const gboolean holds_buffer = self->input->timing == NATSPLINE_TIMING_STAMPS;

  spline_audio_feed_remember (
      self->feed, (gsize) held_frames (self) + (holds_buffer ? frames : 0));
  self->slowest = self->warp->speed;
  for (gsize done = 0, count; done < frames; done += count) {
    const gsize into = self->input->count % CONTROL_FRAMES;
    const gdouble speed = spline_tempo_follow (self->ports.tempo,
        spline_frames_next_pts (self->input), controlled && !into);

    self->slowest = MIN (self->slowest, speed);
    spline_audio_feed_set_speed (self->feed, speed);
    count = controlled ? MIN (frames - done, CONTROL_FRAMES - into) : frames;
    if (!push_frames (
            self->feed, done ? NATSPLINE_NO_TIME : stamp, map, done, count))
      return FALSE;
    self->input->count += count;
  }
  return TRUE;
}

/* Where the speed may change, only the input's segment says where to stop. */
static gsize
frames_before_stop (const AudioEngine *self, gsize frames)
{
  const GstClockTime stop = self->warp->input.stop;
  GstClockTime pts;

  if (!GST_CLOCK_TIME_IS_VALID (stop) || !self->input->has_pts ||
      self->warp->input.rate < 0 ||
      (spline_outlet_get_segment (self->ports.outlet)->stop == stop &&
          self->warp->speed == 1 &&
          !spline_tempo_is_in_use (self->ports.tempo)))
    return frames;
  pts = spline_frames_next_pts (self->input);
  return pts >= stop ? 0
                     : MIN (frames,
                           gst_util_uint64_scale_int_ceil (
                               stop - pts, self->input->rate, GST_SECOND));
}

static void
note_input (AudioEngine *self, GstBuffer *buffer, gsize frames)
{
  const SplineFrames *input = self->input;
  const SplineCounts counts = {.of = {[NATSPLINE_COUNT_SAMPLES_IN] = frames,
                                   [NATSPLINE_COUNT_USED] = frames},
      .input_rate = input->known_pts > input->first_pts
          ? (gdouble) input->known_frame * GST_SECOND /
              (gdouble) (input->known_pts - input->first_pts)
          : input->rate};

  spline_audio_writer_follow_references (
      self->writer, spline_warp_is_identity (self->warp) ? buffer : NULL);
  spline_tempo_mark_reached (self->ports.tempo, spline_frames_next_pts (input));
  spline_tally_add (self->ports.tally, &counts);
}

/* A feed that remembers what the one in use does; NULL if that is too little.
 */
static SplineAudioFeed *
new_heir (const AudioEngine *self, const natspline_audio_options *options)
{
  SplineAudioFeed *heir = spline_audio_feed_new (
      &spline_inlet_get_format (self->ports.inlet)->audio, options);

  if (heir && !spline_audio_feed_inherit (heir, self->feed))
    g_clear_pointer (&heir, spline_audio_feed_free);
  return heir;
}

/* Takes @heir. The core's time starts anew, so later stamps have to move. */
static gboolean
hand_over (AudioEngine *self, SplineAudioFeed *heir, const SplineFormat *out)
{
  const SplineFrames *input = self->input;
  gint64 stamp;

  if (!spline_audio_feed_take_over (heir, self->feed, &stamp)) {
    spline_audio_feed_free (heir);
    return FALSE;
  }
  spline_audio_feed_free (self->feed);
  self->feed = heir;
  spline_audio_writer_adapt (self->writer, heir, out);
  self->first_stamp = spline_subtract (
      stamp, GST_CLOCK_DIFF (input->first_pts, spline_frames_next_pts (input)));
  return TRUE;
}

static gboolean
exceeds (
    const AudioEngine *self, const SplineAudioFeed *feed, gint64 max_latency)
{
  return max_latency != NATSPLINE_AUTO &&
      needed_by (self, feed) > (GstClockTime) max_latency;
}

/* Gives up speed, and some passband, where max-latency leaves no choice. */
static void
hold_less (AudioEngine *self, const SplineFormat *out)
{
  natspline_audio_options options = self->options;
  SplineAudioFeed *heir;

  if (options.least_delay || !exceeds (self, self->feed, self->max_latency))
    return;
  options.least_delay = TRUE;
  heir = new_heir (self, &options);
  if (heir && hand_over (self, heir, out)) {
    self->options = options;
    self->latency = 0;
  }
}

static GstFlowReturn
push_output (AudioEngine *self, gsize frames, gboolean silent)
{
  /* With stamps, the output belongs to the buffer before, and may stretch. */
  return spline_audio_writer_push (self->writer,
      (gdouble) frames * self->ratio / self->slowest *
              (self->input->timing == NATSPLINE_TIMING_NOMINAL ? 1 : 1.25) +
          2,
      G_MAXSIZE, silent || holds_gap (self));
}

/* Sets @unchanged, and pushes nothing, if the input can serve as the output. */
static GstFlowReturn
resample (AudioEngine *self, const GstAudioBuffer *map, gboolean *unchanged)
{
  const gboolean silent =
      GST_BUFFER_FLAG_IS_SET (map->buffer, GST_BUFFER_FLAG_GAP);
  const gsize frames = frames_before_stop (self, map->n_samples);
  const gsize most_frames = MAX (frames, self->last_frames);
  natspline_notice error;
  GstFlowReturn flow;

  if (!frames)
    return GST_FLOW_EOS;
  if (!feed (self, map, frames, follow_pts (self, map->buffer)))
    return run_out_of_memory (self);
  note_input (self, map->buffer, frames);
  self->last_frames = frames;
  if (exceeds (self, self->feed, self->max_latency)) {
    /* An heir remembers only what is held once the output is out. */
    if ((flow = push_output (self, most_frames, silent)) != GST_FLOW_OK)
      return flow;
    hold_less (self, spline_outlet_get_format (self->ports.outlet));
  }
  if (!update_latency (self, &error)) {
    end_series (&self->parent);
    return spline_outlet_fail (self->ports.outlet, NULL, &error);
  }

  *unchanged = self->to_audio && frames == map->n_samples &&
      !spline_audio_feed_latency (self->feed) &&
      spline_warp_is_identity (self->warp) &&
      !spline_outlet_limits_time (self->ports.outlet);
  if (*unchanged)
    return GST_FLOW_OK;
  flow = push_output (self, most_frames, silent);
  self->since_gap = silent ? 0 : self->since_gap + (gdouble) frames;
  return flow;
}

static GstFlowReturn
take_audio (SplineEngine *engine, GstBuffer **buffer)
{
  AudioEngine *self = (AudioEngine *) engine;
  GstFlowReturn flow = GST_FLOW_OK;
  gboolean unchanged = FALSE;
  GstAudioBuffer map;

  if (!spline_inlet_map_frames (self->ports.inlet, *buffer, &map))
    return GST_FLOW_ERROR;
  if (map.n_samples && (flow = join_series (self, &map)) == GST_FLOW_OK)
    flow = resample (self, &map, &unchanged);
  gst_audio_buffer_unmap (&map);
  return unchanged
      ? spline_audio_writer_pass (self->writer, g_steal_pointer (buffer))
      : flow;
}

static GstFlowReturn
take_gap (SplineEngine *engine, const SplineGap *gap, gboolean *filled)
{
  const GstFlowReturn flow = end_series (engine);

  *filled = FALSE;
  spline_outlet_mark_discont (((AudioEngine *) engine)->ports.outlet);
  return flow;
}

static void
free_engine (SplineEngine *engine)
{
  AudioEngine *self = (AudioEngine *) engine;

  g_clear_pointer (&self->writer, spline_audio_writer_free);
  g_clear_pointer (&self->feed, spline_audio_feed_free);
  g_free (self);
}

static natspline_audio_options
options_for (const SplinePorts *ports, const SplineFormat *out,
    const SplineSettings *settings, natspline_timing timing)
{
  const SplineFormat *in = spline_inlet_get_format (ports->inlet);
  natspline_audio_options options = NATSPLINE_AUDIO_OPTIONS_INIT;

  options.input_rate = in->rate[0];
  options.input_planar = in->audio.layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  options.input_format = spline_pcm_core_format (in->audio.finfo);
  options.rate_numerator = out->rate[0];
  options.rate_denominator = out->rate[1];
  options.output_format =
      out->is_audio ? options.input_format : NATSPLINE_FORMAT_F64;
  options.output_planar = out->is_audio && options.input_planar;
  options.anti_alias = settings->anti_alias != FALSE;
  options.quality = settings->quality;
  options.oversample = settings->oversample;
  options.degree = settings->fit.degree;
  options.timing = timing;
  options.low_delay = settings->stream.max_latency != NATSPLINE_AUTO ||
      !spline_live_is_patient (ports->sinkpad);
  /* The writer's `zero` puts the grid's origin where it is wanted. */
  options.origin = NATSPLINE_ORIGIN_ALIGNED;
  return options;
}

static gboolean
adapt (SplineEngine *engine, const SplineFormat *out,
    const SplineSettings *settings)
{
  AudioEngine *self = (AudioEngine *) engine;
  natspline_audio_options options;
  natspline_notice error;
  SplineAudioFeed *heir;

  if (!(self->input->count || self->joins) || out->is_audio != self->to_audio ||
      out->rate[0] != self->options.rate_numerator ||
      out->rate[1] != self->options.rate_denominator ||
      settings->timing != self->timing ||
      (settings->origin == NATSPLINE_ORIGIN_ALIGNED) != self->aligned)
    return FALSE;
  options = options_for (&self->ports, out, settings, self->input->timing);
  heir = new_heir (self, &options);
  if (heir && exceeds (self, heir, settings->stream.max_latency)) {
    spline_audio_feed_free (heir);
    options.least_delay = TRUE;
    heir = new_heir (self, &options);
  }
  if (heir && exceeds (self, heir, settings->stream.max_latency))
    g_clear_pointer (&heir, spline_audio_feed_free);
  if (!heir || !hand_over (self, heir, out))
    return FALSE;
  self->options = options;
  self->fills = settings->stream.gap_fill == NATSPLINE_GAP_FILL_NAN;
  self->max_latency = settings->stream.max_latency;
  self->input->max_gap = settings->stream.max_gap;
  self->latency = 0;
  return update_latency (self, &error);
}

/* Only counted frames from the first PTS have a grid that a join can move. */
static SplineEdge
get_edge (SplineEngine *engine)
{
  const AudioEngine *self = (AudioEngine *) engine;
  const SplineFrames *input = self->input;

  if (!input->count || !input->has_pts || !self->to_audio || self->aligned ||
      input->timing != NATSPLINE_TIMING_NOMINAL)
    return (SplineEdge){0};
  return (SplineEdge){
      spline_frames_next_pts (input), (gsize) ceil (held_frames (self))};
}

static gboolean
look_ahead (AudioEngine *self, GstBuffer *buffer, const GstAudioInfo *info)
{
  GstAudioBuffer map;
  gboolean pushed;

  if ((info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED &&
          !gst_buffer_get_audio_meta (buffer)) ||
      !gst_audio_buffer_map (&map, info, buffer, GST_MAP_READ))
    return FALSE;
  pushed = push_frames (self->feed, NATSPLINE_NO_TIME, &map, 0,
      MIN (map.n_samples, (gsize) ceil (held_frames (self))));
  gst_audio_buffer_unmap (&map);
  return pushed;
}

/* The feed in use reads on to finish, and its heir is fed those frames anew. */
static gboolean
join (SplineEngine *engine, const SplineSeam *next)
{
  AudioEngine *self = (AudioEngine *) engine;
  SplineAudioFeed *heir = new_heir (self, &self->options);
  gdouble owed;

  if (!heir)
    return FALSE;
  for (const GList *link = next->buffers.head;
       link && look_ahead (self, link->data, &next->format.audio);)
    link = link->next;
  owed = MAX (ceil (spline_audio_feed_backlog (heir, self->feed) - 1e-5), 0);
  if (spline_audio_feed_drain (self->feed))
    spline_audio_writer_push (
        self->writer, owed, (gsize) owed, holds_gap (self));
  self->join_lead = llround (-spline_audio_feed_backlog (heir, self->feed) *
      GST_SECOND / self->options.rate_numerator);
  spline_tempo_mark_end (self->ports.tempo,
      spline_subtract (
          spline_audio_writer_next_pts (self->writer), self->join_lead));
  self->joins =
      hand_over (self, heir, spline_outlet_get_format (self->ports.outlet));
  self->input->count = 0;
  return self->joins;
}

SplineEngine *
spline_audio_engine_new (const SplinePorts *ports, const SplineFormat *out,
    const SplineSettings *settings, natspline_notice *error)
{
  const SplineFormat *in = spline_inlet_get_format (ports->inlet);
  SplineFrames *input = spline_inlet_time_frames (
      ports->inlet, settings->timing, settings->stream.max_gap);
  const natspline_audio_options options =
      options_for (ports, out, settings, input->timing);
  AudioEngine *self = g_new (AudioEngine, 1);

  *self = (AudioEngine){{NULL, take_audio, take_gap, end_series, free_engine,
                            adapt, get_edge, join},
      .ports = *ports, .warp = spline_tempo_get_warp (ports->tempo),
      .input = input, .feed = spline_audio_feed_new (&in->audio, &options),
      .options = options,
      .ratio = (gdouble) out->rate[0] / out->rate[1] / in->rate[0],
      .to_audio = out->is_audio,
      .aligned = settings->origin == NATSPLINE_ORIGIN_ALIGNED,
      .fills = settings->stream.gap_fill == NATSPLINE_GAP_FILL_NAN,
      .max_latency = settings->stream.max_latency, .timing = settings->timing,
      .slowest = 1};
  if (self->feed) {
    self->writer =
        spline_audio_writer_new (self->feed, ports->outlet, out, ports->tally);
    spline_audio_feed_set_speed (
        self->feed, spline_tempo_get_speed (ports->tempo));
    hold_less (self, out);
    if (update_latency (self, error))
      return &self->parent;
  } else if (!natspline_audio_check (in->channels, &options, error)) {
    spline_notice_printf (error, SPLINE_FACTS ("no-memory"), "out of memory");
  }
  free_engine (&self->parent);
  return NULL;
}
