/* SPDX-License-Identifier: MIT */
/* Live input: where its samples go, and how long rows wait for them. */
#include "aligner.h"

#include <string.h>

/* Rows are forced out this much early, so that a fast grid does not wake the
 * thread for each. */
#define MAX_BATCH (10 * (gint64) GST_MSECOND)
#define MIN_SLEEP ((gint64) GST_MSECOND)

/* Arrival times jitter, however short the latency. */
#define MIN_TOLERANCE (100 * (gint64) GST_MSECOND)

/* How far the samples of a buffer may reach past its PTS and the clock. */
#define MAX_AHEAD (5 * (gint64) GST_SECOND)

gint64
align_initial_latency (const GstSplineSettings *settings)
{
  return settings->max_latency == NATSPLINE_AUTO ? (gint64) SPLINE_LIVE_LATENCY
                                                 : settings->max_latency;
}

static void
wait_for (Aligner *self, const AlignInput *input, gint64 wait)
{
  const gint64 filter = natspline_stream_min_latency (input->stream);
  const gint64 needed =
      align_subtract (align_add (wait, filter), MIN (input->offset, 0));

  if (self->settings.max_latency == NATSPLINE_AUTO)
    self->latency = MAX (self->latency, MIN (needed, G_MAXINT64 / 4));
}

gboolean
aligner_allow_for_input (
    Aligner *self, AlignInput *input, natspline_error *error)
{
  wait_for (self, input, (gint64) SPLINE_LIVE_LATENCY);
  /* The core only says whether this can work. The deadline is kept on the
   * clock, which leaves the fit all the look-ahead that has arrived. */
  return !natspline_stream_set_max_latency (
             input->stream, self->latency, error) &&
      !natspline_stream_set_max_latency (input->stream, NATSPLINE_AUTO, error);
}

static void
adapt_latency (Aligner *self, AlignInput *input, gint64 stamp)
{
  AlignProgress *progress = &input->progress;
  const gint64 step = align_subtract (stamp, progress->last_stamp);
  const gint64 needed = (gint64) spline_live_pace_step (
      &progress->pace, MAX (step, 0), self->latency);

  if (needed != self->latency)
    wait_for (self, input, needed);
}

static gboolean
is_live (const AlignInput *input)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean live = TRUE;

  if (gst_pad_peer_query (GST_PAD (input->pad), query))
    gst_query_parse_latency (query, &live, NULL, NULL);
  return live;
}

/* Counts what never reaches the stream, and says whether it is the first. */
static gboolean
count (AlignInput *input, natspline_counter counter)
{
  const guint bit = 1u << counter;
  const gboolean first = !(input->warned & bit);

  input->stats.counts[counter]++;
  input->stats.counts[NATSPLINE_COUNT_SAMPLES_IN] +=
      counter != NATSPLINE_COUNT_CLOCK_RESETS;
  input->warned |= bit;
  return first;
}

static void
warn (Aligner *self, const AlignInput *input, gint64 stamp, const gchar *what)
{
  gchar seconds[G_ASCII_DTOSTR_BUF_SIZE];

  g_ascii_formatd (
      seconds, sizeof (seconds), "%.3f", (gdouble) stamp / GST_SECOND);
  GST_ELEMENT_WARNING (self->element, STREAM, FAILED,
      ("%s: the sample at %s s %s", GST_OBJECT_NAME (input->pad), seconds,
          what),
      (NULL));
}

/* The output follows a clock that all inputs share, wherever it jumps. */
static void
follow_shared_jump (Aligner *self)
{
  AlignTimeline *timeline = &self->timeline;

  for (guint i = 0; i < self->inputs->len; i++)
    align_input_forget (aligner_input (self, i));
  timeline->last = timeline->expected = timeline->due = ALIGN_NO_TIME;
}

/* Returns how far past its arrival the item may reach. */
static gint64
observe (Aligner *self, AlignInput *input, AlignSensorClock *clock,
    const AlignItem *item)
{
  AlignProgress *progress = &input->progress;
  const gint64 stamp = item->records[0];
  const gint64 tolerance = MAX (self->latency, MIN_TOLERANCE);
  AlignArrival arrival = ALIGN_ARRIVAL_PLAUSIBLE;

  if (progress->arrival == ALIGN_NO_TIME)
    progress->live = is_live (input);
  else if (item->times.running == ALIGN_NO_TIME)
    return progress->live ? MAX_AHEAD : G_MAXINT64;
  else if (progress->live)
    adapt_latency (self, input, stamp);
  progress->arrival = MAX (item->times.running, 0);
  progress->last_stamp = stamp;

  /* A file beside live inputs is tied once, and then waits its turn. */
  if (progress->live || !clock->tied)
    arrival =
        align_sensor_clock_observe (clock, stamp, progress->arrival, tolerance);
  if (!progress->live)
    return G_MAXINT64;
  if (arrival == ALIGN_ARRIVAL_JUMPED) {
    if (count (input, NATSPLINE_COUNT_CLOCK_RESETS))
      warn (self, input, stamp,
          "confirms that the clock has jumped, so it is tied to the arrival "
          "time afresh; if the samples were only delayed, raise max-latency");
    if (self->shares_clock)
      follow_shared_jump (self);
  }
  return arrival == ALIGN_ARRIVAL_STRAY ? 0 : MAX_AHEAD;
}

/* Returns the grid time of @stamp. */
static gint64
map_stamp (Aligner *self, AlignSensorClock *clock, gint64 stamp)
{
  AlignTimeline *timeline = &self->timeline;

  align_sensor_clock_slew (clock, stamp);
  if (!self->shares_clock)
    return align_add (align_add (stamp, clock->lead), timeline->zero);
  timeline->zero =
      align_subtract (align_subtract (0, clock->lead), timeline->origin);
  return align_subtract (stamp, timeline->origin);
}

void
aligner_place_live (Aligner *self, AlignInput *input, AlignItem *item)
{
  AlignProgress *progress = &input->progress;
  AlignSensorClock *clock =
      self->shares_clock ? &self->timeline.shared_clock : &progress->clock;
  const gint64 ahead = observe (self, input, clock, item);
  const gint64 latest = align_add (progress->arrival, ahead);
  const gsize words = item->size / item->count / sizeof (gint64);
  gsize kept = 0;

  for (gsize i = 0; i < item->count; i++) {
    gint64 *record = item->records + i * words;
    const gint64 stamp = *record;

    if (align_add (stamp, clock->lead) > latest) {
      if (count (input, NATSPLINE_COUNT_REJECTED))
        warn (self, input, stamp,
            "is stamped further ahead of its arrival than max-latency allows, "
            "and was dropped");
      continue;
    }
    *record = align_add (map_stamp (self, clock, stamp), input->offset);
    if (*record > MAX (progress->advanced, self->timeline.last))
      memmove (item->records + kept++ * words, record, words * sizeof (gint64));
    else if (count (input, NATSPLINE_COUNT_LATE))
      warn (self, input, stamp,
          "came after its time had been output, and was dropped; max-latency "
          "says how long to wait");
  }
  item->count = kept;
}

/* The latest running time whose rows can wait no longer. */
static gint64
overdue (const Aligner *self)
{
  if (self->now == ALIGN_NO_TIME || self->upstream_latency == ALIGN_NO_TIME)
    return ALIGN_NO_TIME;
  return align_subtract (
      self->now, align_add (self->upstream_latency, self->latency));
}

gboolean
aligner_is_due (const Aligner *self, gint64 running_time)
{
  return overdue (self) != ALIGN_NO_TIME && running_time <= overdue (self);
}

/* The running time of the next row, as far as is known. */
static gint64
next_row (const AlignTimeline *timeline)
{
  if (timeline->expected == ALIGN_NO_TIME && timeline->due == ALIGN_NO_TIME)
    return ALIGN_NO_TIME;
  return align_subtract (
      MAX (timeline->expected, align_add (timeline->due, 1)), timeline->zero);
}

void
aligner_keep_deadline (Aligner *self)
{
  AlignTimeline *timeline = &self->timeline;
  const gint64 batch = MIN (self->latency / 8, MAX_BATCH);

  if (timeline->live && aligner_is_due (self, next_row (timeline)))
    timeline->due = align_add (overdue (self) + batch, timeline->zero);
}

GstClockTime
aligner_next_deadline (const Aligner *self)
{
  const AlignTimeline *timeline = &self->timeline;
  gint64 next =
      timeline->started ? next_row (timeline) : aligner_first_arrival (self);

  if (timeline->started ? !timeline->live || !self->inputs->len
                        : next == ALIGN_NO_TIME)
    return GST_CLOCK_TIME_NONE;
  /* While no instant is known, look again after a pause. */
  if (timeline->started && timeline->expected <= timeline->due &&
      overdue (self) != ALIGN_NO_TIME)
    next = MAX (next, overdue (self) + MIN_SLEEP);
  return CLAMP (align_add (next, self->latency), 0, G_MAXINT64 / 2);
}
