/* SPDX-License-Identifier: MIT */
#include "placer.h"

#include <string.h>

#include "common/live.h"
#include "gstsplinealignpad.h"

#define NO_TIME NATSPLINE_NO_TIME

/* Arrival times jitter, however short the latency. */
#define MIN_TOLERANCE (100 * (gint64) GST_MSECOND)

/* How far the samples of a buffer may reach past its PTS and the clock. */
#define MAX_AHEAD (5 * (gint64) GST_SECOND)

struct AlignPlacer {
  AlignSchedule *schedule;
  GstPad *pad;
  SplineInlet *inlet;
  SplineTally *tally;
  guint warned; /* a bit for each natspline_counter */
  gint64 offset;
  gdouble drift;
  gint64 first;  /* the stamp that drift counts from, also after a seek */
  gint64 filter; /* the latency that its stream's needs */

  /* Since the last flush. */
  gint64 shift; /* grid time, less the stamp, of the latest sample */
  gint64 zero;  /* grid time at the start of a file's segment */
  gboolean live;
  AlignTie tie;
  gint64 arrival; /* of its latest buffer */
  gint64 ahead;   /* how far past that its samples may reach */
  SplinePace pace;
  natspline_unwrapper *unwrapper;
};

static natspline_unwrapper *
new_unwrapper (void)
{
  natspline_unwrapper *unwrapper = natspline_unwrapper_new ();

  if (!unwrapper)
    g_error ("out of memory");
  return unwrapper;
}

AlignPlacer *
align_placer_new (AlignSchedule *schedule, GstPad *pad, SplineInlet *inlet,
    SplineTally *tally)
{
  const AlignPlacer placer = {schedule, pad, inlet, tally, .first = NO_TIME,
      .zero = NO_TIME, .arrival = NO_TIME, .unwrapper = new_unwrapper ()};

  return g_memdup2 (&placer, sizeof placer);
}

void
align_placer_free (AlignPlacer *self)
{
  natspline_unwrapper_free (self->unwrapper);
  g_free (self);
}

void
align_placer_flush (AlignPlacer *self)
{
  natspline_unwrapper_free (self->unwrapper);
  *self = (AlignPlacer){self->schedule, self->pad, self->inlet, self->tally,
      self->warned, self->offset, self->drift, self->first, .zero = NO_TIME,
      .arrival = NO_TIME, .unwrapper = new_unwrapper ()};
}

static void
wait_for (AlignPlacer *self, gint64 wait)
{
  align_schedule_wait_for (self->schedule,
      spline_subtract (spline_add (wait, self->filter), MIN (self->offset, 0)));
}

gboolean
align_placer_configure (AlignPlacer *self, natspline_stream *stream)
{
  GstSplineAlignPad *pad = GST_SPLINE_ALIGN_PAD (self->pad);

  self->offset = gst_spline_align_pad_get_offset (pad);
  self->drift = gst_spline_align_pad_get_drift (pad);
  if (!stream)
    return TRUE;
  self->filter = natspline_stream_min_latency (stream);
  if (!self->schedule->live)
    return TRUE;
  wait_for (self, (gint64) SPLINE_LIVE_LATENCY);
  /* The core only says whether this can work. The deadline is kept on the
   * clock, which leaves the fit all the look-ahead that has arrived. */
  return !natspline_stream_set_max_latency (
             stream, self->schedule->latency, NULL) &&
      !natspline_stream_set_max_latency (stream, NATSPLINE_AUTO, NULL);
}

/* Counts what never reaches the stream, and says whether it is the first. */
static gboolean
count (AlignPlacer *self, natspline_counter counter)
{
  const gboolean first = !(self->warned & 1u << counter);
  SplineCounts counts = {.of[NATSPLINE_COUNT_SAMPLES_IN] =
                             counter != NATSPLINE_COUNT_CLOCK_RESETS};

  counts.of[counter] = 1;
  spline_tally_add (self->tally, &counts);
  self->warned |= 1u << counter;
  return first;
}

#define WARN(self, kind, stamp, what)                                          \
  spline_inlet_warn ((self)->inlet,                                            \
      SPLINE_NOTICE (SPLINE_FACTS (kind, .time = (stamp)),                     \
          "the sample at {.time} " what))

static const AlignTie *
tie_of (const AlignPlacer *self)
{
  return self->schedule->shares_clock ? &self->schedule->shared_tie
                                      : &self->tie;
}

/* Carries the stamps over wraps, and adds the drift. Returns the first. */
static gint64
correct_clock (AlignPlacer *self, AlignItem *item)
{
  const gsize words = item->size / item->count / sizeof (gint64);
  const natspline_notice *wrap = natspline_unwrapper_carry (
      self->unwrapper, item->records, item->count, words);

  if (wrap)
    spline_inlet_warn (self->inlet, wrap);
  if (self->first == NO_TIME)
    self->first = item->records[0];
  for (gsize i = 0; self->drift != 0 && i < item->count; i++)
    item->records[i * words] = natspline_sync_apply (
        item->records[i * words], self->first, 0, self->drift);
  return item->records[0];
}

gboolean
align_placer_observe (AlignPlacer *self, AlignItem *item)
{
  AlignSchedule *schedule = self->schedule;
  const gint64 stamp = correct_clock (self, item),
               tolerance = MAX (schedule->latency, MIN_TOLERANCE);
  const gboolean is_first = self->arrival == NO_TIME;
  AlignArrival verdict = ALIGN_ARRIVAL_PLAUSIBLE;
  gint64 needed;

  if (!schedule->live)
    return FALSE;
  if (is_first)
    self->live = spline_live_ask (self->pad, TRUE);
  self->ahead = self->live ? MAX_AHEAD : G_MAXINT64;
  if (!is_first && item->times.running == NO_TIME)
    return FALSE;
  needed = (gint64) spline_pace_step (&self->pace, stamp, schedule->latency);
  if (self->live && needed != schedule->latency)
    wait_for (self, needed);
  self->arrival = MAX (item->times.running, 0);

  /* A file beside live inputs is tied once, and then waits its turn. */
  if (self->live || !tie_of (self)->tied)
    verdict = schedule->shares_clock
        ? align_schedule_observe (schedule, stamp, self->arrival, tolerance)
        : align_tie_observe (&self->tie, stamp, self->arrival, tolerance);
  if (verdict == ALIGN_ARRIVAL_STRAY)
    self->ahead = 0;
  if (verdict == ALIGN_ARRIVAL_JUMPED &&
      count (self, NATSPLINE_COUNT_CLOCK_RESETS))
    WARN (self, "clock-jump", stamp,
        "confirms that the clock has jumped, so it is tied to the arrival "
        "time afresh; if the samples were only delayed, raise {max-latency}");
  return verdict == ALIGN_ARRIVAL_JUMPED && schedule->shares_clock;
}

static gint64
follow_clock (AlignPlacer *self, gint64 stamp)
{
  if (self->schedule->shares_clock)
    return align_schedule_follow (self->schedule, stamp);
  align_tie_slew (&self->tie, stamp);
  return spline_add (spline_add (stamp, self->tie.lead), self->schedule->zero);
}

static void
place_live (AlignPlacer *self, AlignItem *item, gsize words, gint64 floor)
{
  const gint64 latest = spline_add (self->arrival, self->ahead);
  gsize kept = 0;

  for (gsize i = 0; i < item->count; i++) {
    gint64 *record = item->records + i * words;
    const gint64 stamp = *record;

    if (spline_add (stamp, tie_of (self)->lead) > latest) {
      if (count (self, NATSPLINE_COUNT_REJECTED))
        WARN (self, "wild-stamp", stamp,
            "is stamped further ahead of its arrival than {max-latency} "
            "allows, and was dropped");
      continue;
    }
    *record = spline_add (follow_clock (self, stamp), self->offset);
    self->shift = spline_subtract (*record, stamp);
    if (*record > MAX (floor, self->schedule->last))
      memmove (item->records + kept++ * words, record, words * sizeof (gint64));
    else if (count (self, NATSPLINE_COUNT_LATE))
      WARN (self, "late", stamp,
          "came after its time had been output, and was dropped; {max-latency} "
          "says how long to wait");
  }
  item->count = kept;
}

void
align_placer_place (AlignPlacer *self, AlignItem *item, gint64 floor)
{
  const gsize words = item->size / item->count / sizeof (gint64);

  if (self->schedule->live) {
    place_live (self, item, words, floor);
    return;
  }
  self->shift = spline_subtract (self->offset, self->schedule->origin);
  for (gsize i = 0; self->shift && i < item->count; i++)
    item->records[i * words] =
        spline_add (item->records[i * words], self->shift);
  if (item->times.elapsed != NO_TIME)
    self->zero = spline_subtract (item->records[0], item->times.elapsed);
  else if (self->zero == NO_TIME)
    self->zero = item->records[0];
}

gint64
align_placer_locate (const AlignPlacer *self, gint64 stamp)
{
  return stamp == NO_TIME || self->first == NO_TIME
      ? NO_TIME
      : natspline_sync_apply (
            spline_add (stamp, natspline_unwrapper_carried (self->unwrapper)),
            self->first, self->shift, self->drift);
}

gint64
align_placer_place_frame (AlignPlacer *self, AlignFrame *frame, gint64 running)
{
  const gboolean live = self->schedule->live;
  const GstClockTime time = live ? (frame->pts = running)
                                 : gst_segment_to_stream_time (&frame->segment,
                                       GST_FORMAT_TIME, frame->pts);

  self->shift = spline_add (self->schedule->zero, self->offset);
  return time > G_MAXINT64 ? NO_TIME
                           : natspline_sync_apply ((gint64) time, 0,
                                 self->shift, live ? 0 : self->drift);
}

#define TOO_LATE "the instant {.time} came too late for its row, and has none; "

void
align_placer_count_instant (
    AlignPlacer *self, natspline_counter counter, gint64 time)
{
  natspline_notice notice;

  if (counter == NATSPLINE_COUNT_REORDERED)
    spline_tally_add (
        self->tally, &(SplineCounts){.of[NATSPLINE_COUNT_USED] = 1});
  if (!count (self, counter))
    return;
  if (counter == NATSPLINE_COUNT_LATE)
    notice = *SPLINE_NOTICE (SPLINE_FACTS ("late", .time = time),
        self->schedule->live ? TOO_LATE "{max-latency} says how long to wait"
                             : TOO_LATE
            "instants must rise, as far as {reorder} does not sort "
            "them");
  else if (counter == NATSPLINE_COUNT_MERGED)
    notice = *SPLINE_NOTICE (SPLINE_FACTS ("duplicate", .time = time),
        "the instant {.time} repeats, and has only one row");
  else if (counter == NATSPLINE_COUNT_REJECTED)
    notice = *SPLINE_NOTICE (
        SPLINE_FACTS ("wild-stamp"), "a buffer has no PTS, and so no row");
  else
    return;
  align_placer_restore_stamps (self, &notice);
  spline_inlet_warn (self->inlet, &notice);
}

gint64
align_placer_end_of_gap (const AlignPlacer *self, AlignTimes times)
{
  const AlignSchedule *schedule = self->schedule;

  if (times.elapsed == NO_TIME)
    return NO_TIME;
  if (schedule->live)
    return spline_add (
        spline_add (schedule->zero, times.running), self->offset);
  return spline_add (times.elapsed,
      self->zero != NO_TIME ? self->zero : schedule->segment_zero);
}

static gint64
restore_stamp (const AlignPlacer *self, gint64 time)
{
  return natspline_sync_apply (spline_subtract (time, self->shift),
      self->first == NO_TIME ? 0 : self->first, 0,
      -self->drift / (1 + 1e-6 * self->drift));
}

void
align_placer_restore_stamps (const AlignPlacer *self, natspline_notice *notice)
{
  if (notice->time != NO_TIME)
    notice->time = restore_stamp (self, notice->time);
  if (notice->until != NO_TIME)
    notice->until = restore_stamp (self, notice->until);
}
