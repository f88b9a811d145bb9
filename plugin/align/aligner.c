/* SPDX-License-Identifier: MIT */
#include "aligner.h"

#include "channels.h"
#include "common/debug.h"
#include "input.h"
#include "merge.h"
#include "stall.h"
#include "start.h"

#define GST_CAT_DEFAULT spline_debug_category (self->element)
#define NO_TIME NATSPLINE_NO_TIME

struct Aligner {
  GstElement *element;
  GstPad *srcpad;
  SplineOutlet *outlet;
  AlignSetup setup;
  AlignSchedule schedule;

  GPtrArray *inputs; /* in the order of their channels */
  guint32 pads_cookie;
  gboolean has_news; /* an event has come since the last step */

  AlignMerge *merge; /* NULL until the inputs have begun */
  GstCaps *spelling; /* the caps of the input whose clock the output has */
  TextPeriods *periods;
  gboolean negotiated;
  GstClockTime next_base; /* the running time at which a segment was done */
};

Aligner *
aligner_new (GstSplineAggregator *element)
{
  const Aligner self = {GST_ELEMENT (element), GST_AGGREGATOR_SRC_PAD (element),
      gst_spline_aggregator_get_outlet (element),
      .schedule.moment = {NO_TIME, NO_TIME},
      .inputs =
          g_ptr_array_new_with_free_func ((GDestroyNotify) align_input_free),
      .next_base = GST_CLOCK_TIME_NONE};

  return g_memdup2 (&self, sizeof self);
}

static void
end_merge (Aligner *self)
{
  g_clear_pointer (&self->merge, align_merge_free);
  gst_clear_caps (&self->spelling);
  g_clear_pointer (&self->periods, text_periods_unref);
  self->negotiated = FALSE;
  align_schedule_init (
      &self->schedule, self->setup.max_latency, self->setup.shared_clock);
}

void
aligner_free (Aligner *self)
{
  end_merge (self);
  g_ptr_array_unref (self->inputs);
  g_free (self);
}

static AlignInput *
input_at (const Aligner *self, guint index)
{
  return g_ptr_array_index (self->inputs, index);
}

static AlignPort *
port_at (const Aligner *self, guint index)
{
  return align_input_get_port (input_at (self, index));
}

static AlignInput *
find_input (const Aligner *self, gconstpointer pad)
{
  for (guint i = 0; i < self->inputs->len; i++)
    if (align_input_get_pad (input_at (self, i)) == pad)
      return input_at (self, i);
  return NULL;
}

/* NULL if there is no such pad. */
static const AlignInstants *
get_instants (const Aligner *self)
{
  return align_input_get_instants (input_at (self, 0));
}

static gint64
pad_number (gconstpointer element_of_inputs)
{
  const GstSplineAlignPad *pad =
      align_input_get_pad (*(AlignInput *const *) element_of_inputs);

  return align_is_instants_pad (pad)
      ? -1
      : g_ascii_strtoll (
            GST_OBJECT_NAME (pad) + sizeof ("sink_") - 1, NULL, 10);
}

static gint
compare_inputs (gconstpointer a, gconstpointer b)
{
  return (pad_number (a) > pad_number (b)) - (pad_number (a) < pad_number (b));
}

/* The element's sink pads, if they have changed; else NULL. */
static GPtrArray *
list_pads (Aligner *self)
{
  GPtrArray *pads = NULL;

  GST_OBJECT_LOCK (self->element);
  if (self->pads_cookie != self->element->pads_cookie) {
    self->pads_cookie = self->element->pads_cookie;
    pads = g_ptr_array_new_with_free_func (gst_object_unref);
    for (const GList *link = self->element->sinkpads; link; link = link->next)
      g_ptr_array_add (pads, gst_object_ref (link->data));
  }
  GST_OBJECT_UNLOCK (self->element);
  return pads;
}

/* A released pad's channels stay until the rows of its samples are out. */
static void
follow_pads (Aligner *self)
{
  g_autoptr (GPtrArray) pads = list_pads (self);

  for (guint i = 0; pads && i < pads->len; i++)
    if (!find_input (self, pads->pdata[i]))
      g_ptr_array_add (self->inputs,
          align_input_new (self->element, pads->pdata[i], &self->schedule));
  if (pads)
    g_ptr_array_sort (self->inputs, compare_inputs);

  for (guint i = self->inputs->len; i-- > 0;) {
    AlignInput *input = input_at (self, i);
    const gboolean released = pads
        ? !g_ptr_array_find (pads, align_input_get_pad (input), NULL)
        : align_port_get_intake (align_input_get_port (input)) ==
            ALIGN_INTAKE_RELEASED;

    align_input_follow_pad (input, released);
    if (released &&
        (!self->merge ||
            align_input_get_state (input) == ALIGN_INPUT_FINISHED)) {
      g_ptr_array_remove_index (self->inputs, i);
      self->negotiated = FALSE;
    }
  }
}

void
aligner_catch_up (Aligner *self, const AlignSetup *setup, gboolean flushed)
{
  if (flushed || !self->merge) {
    self->setup = *setup;
    end_merge (self);
  }
  if (flushed) {
    self->next_base = GST_CLOCK_TIME_NONE;
    for (guint i = 0; i < self->inputs->len; i++)
      align_input_flush (input_at (self, i));
  }
  follow_pads (self);
}

void
aligner_take_event (Aligner *self, GstPad *pad, GstEvent *event)
{
  AlignInput *input = find_input (self, pad);

  if (input)
    align_port_take_event (align_input_get_port (input), event);
  self->has_news = TRUE;
}

void
aligner_reconfigure (Aligner *self)
{
  self->negotiated = FALSE;
}

static gboolean
negotiate (Aligner *self, natspline_notice *error)
{
  const gint *rate = self->schedule.rate;
  const GstCaps *current = spline_outlet_get_caps (self->outlet);
  g_autoptr (GPtrArray) names = align_name_channels (self->inputs);
  g_autoptr (GstCaps) caps = NULL;

  if (!names->len)
    return TRUE;
  if (names->len > GST_TIMED_SAMPLES_MAX_CHANNELS)
    return SPLINE_FAIL (error, SPLINE_FACTS ("bad-format", .count = names->len),
        "The inputs have {.count} channels together, and the limit is %d",
        GST_TIMED_SAMPLES_MAX_CHANNELS);
  caps = gst_timed_samples_caps_new (
      names->len, rate[0], rate[1], (const gchar *const *) names->pdata);
  if (self->spelling)
    gst_timed_samples_copy_time_fields (gst_caps_get_structure (caps, 0),
        gst_caps_get_structure (self->spelling, 0));
  gst_structure_remove_field (gst_caps_get_structure (caps, 0), "time-local");
  if (self->periods)
    text_periods_spell_in_stated_zone (gst_caps_get_structure (caps, 0));
  if (!current || !gst_caps_is_equal (current, caps)) {
    /* While flushing, downstream may well refuse to answer. */
    if (!gst_pad_peer_query_accept_caps (self->srcpad, caps) &&
        gst_pad_is_active (self->srcpad))
      return SPLINE_FAIL (error, SPLINE_FACTS ("not-negotiated"),
          "Downstream does not take %u channels of timed samples at "
          "{rate}=%d/%d",
          names->len, rate[0], rate[1]);
    spline_outlet_set_caps (self->outlet, caps);
    spline_outlet_mark_discont (self->outlet);
  }
  align_merge_follow_caps (self->merge);
  self->negotiated = TRUE;
  return TRUE;
}

/* Periods are those of the zone in the @reference caps, which may be NULL. */
static gboolean
choose_spacing (Aligner *self, const GstCaps *reference, gint rate[2],
    natspline_notice *error)
{
  g_auto (SplineSettings) settings = {0};

  if (get_instants (self)) {
    rate[0] = 0;
    rate[1] = 1;
    return self->inputs->len > 1 ||
        SPLINE_BAD_OPTION (error,
            "There are instants, but no samples: link those to a sink_%%u pad");
  }
  spline_settings_read (&settings, self->element, self->setup.settings);
  if (!spline_settings_have_calendar (&settings) &&
      !align_choose_rate (self->inputs, self->srcpad, rate, error))
    return FALSE;
  settings.stream.rate_numerator = rate[0];
  settings.stream.rate_denominator = rate[1];
  return text_periods_new (&self->periods, &settings,
      reference ? gst_caps_get_structure (reference, 0) : NULL, error);
}

static GstFlowReturn
start (Aligner *self)
{
  const gboolean live = self->schedule.moment.upstream_latency != NO_TIME;
  SplineSegment output = {
      gst_spline_aggregator_get_segment (GST_SPLINE_AGGREGATOR (self->element)),
      GST_SEQNUM_INVALID, FALSE};
  GstSegment *segment = &output.segment;
  gint rate[2] = {self->setup.rate[0], self->setup.rate[1]};
  natspline_notice error;
  AlignStart first;

  if (!align_can_start (self->inputs, &self->schedule, live))
    return GST_AGGREGATOR_FLOW_NEED_DATA;
  first = align_find_start (self->inputs, &self->schedule, live);
  if (!choose_spacing (self, first.caps, rate, &error))
    return spline_outlet_fail (self->outlet, NULL, &error);
  if (!live && align_has_pipes (self->inputs))
    gst_spline_aggregator_keep_time (GST_SPLINE_AGGREGATOR (self->element));

  /* Live PTS is running time. */
  if (live)
    gst_segment_init (segment, GST_FORMAT_TIME);
  align_schedule_start (&self->schedule, rate, self->periods,
      self->setup.from_first && !self->periods ? first.stamp : 0, first.zero,
      segment->start);
  if (!live && self->setup.seek_start != NO_TIME)
    segment->start = segment->time =
        MIN (self->setup.seek_start, (gint64) MIN (segment->stop, G_MAXINT64));
  if (!live && GST_CLOCK_TIME_IS_VALID (self->next_base))
    segment->base = self->next_base;
  segment->position = segment->start;
  GST_INFO_OBJECT (self->element,
      "%u inputs start at stamp %" G_GINT64_FORMAT "%s", self->inputs->len,
      first.stamp, live ? ", live" : "");

  spline_outlet_set_segment (self->outlet, &output);
  gst_caps_replace (&self->spelling, first.caps);
  self->merge = align_merge_new (
      self->element, self->inputs, &self->schedule, self->outlet);
  return GST_FLOW_OK;
}

static void
finish_segment (Aligner *self)
{
  const GstSegment *segment = spline_outlet_get_segment (self->outlet);
  const GstClockTime position = CLAMP (
      spline_outlet_get_reached (self->outlet), segment->start, segment->stop);

  spline_outlet_event (self->outlet,
      gst_event_new_segment_done (GST_FORMAT_TIME, (gint64) position));
  self->next_base =
      gst_segment_to_running_time (segment, GST_FORMAT_TIME, position);
  end_merge (self);
  for (guint i = 0; i < self->inputs->len; i++)
    align_input_resume (input_at (self, i));
}

/* Follows a merge that found no rows. */
static GstFlowReturn
finish_if_ended (Aligner *self)
{
  gboolean segment_done = FALSE;
  guint with_samples = 0;

  /* Live inputs might never end. */
  if (self->schedule.live && get_instants (self) &&
      align_input_get_state (input_at (self, 0)) == ALIGN_INPUT_FINISHED &&
      align_port_get_intake (port_at (self, 0)) == ALIGN_INTAKE_OPEN)
    return GST_FLOW_EOS;
  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignInput *input = input_at (self, i);

    /* With no channels there are no rows, and instants would wait for ever. */
    if (!self->negotiated && align_input_get_instants (input))
      continue;
    if (align_input_get_state (input) != ALIGN_INPUT_FINISHED ||
        align_port_get_intake (align_input_get_port (input)) ==
            ALIGN_INTAKE_LET_GO)
      return GST_AGGREGATOR_FLOW_NEED_DATA;
    segment_done |= align_port_get_intake (align_input_get_port (input)) ==
        ALIGN_INTAKE_SEGMENT_DONE;
    with_samples += align_input_has_samples (input);
  }
  if (with_samples > 1 && !align_merge_has_overlap (self->merge))
    SPLINE_WARN (self->element, NULL, SPLINE_FACTS ("no-overlap"),
        "The inputs do not overlap: no instant lies within them all. If their "
        "clocks differ, set {offset}");
  if (!segment_done)
    return GST_FLOW_EOS;
  finish_segment (self);
  return GST_AGGREGATOR_FLOW_NEED_DATA;
}

/* Behind a tee, upstream waits for all of its branches at once. */
static void
let_failure_pass (Aligner *self, const AlignInput *failed)
{
  for (guint i = 0; i < self->inputs->len && !self->schedule.live; i++)
    if (align_port_will_fail_too (
            port_at (self, i), align_input_get_port (failed)))
      return;
  spline_outlet_deliver (self->outlet);
  for (guint i = 0; i < self->inputs->len; i++)
    align_port_let_go (port_at (self, i));
}

/* Sets @ready unless something has to happen before the next row. */
static GstFlowReturn
refill (Aligner *self, AlignInput *input, gboolean *ready)
{
  const AlignNews news = align_input_refill (input, get_instants (self));
  const natspline_notice *error = align_input_get_error (input);
  const AlignIntake intake =
      align_port_get_intake (align_input_get_port (input));
  const gboolean finished =
      align_input_get_state (input) == ALIGN_INPUT_FINISHED;

  if (news & ALIGN_NEWS_CHANNELS)
    self->negotiated = FALSE;
  for (guint i = 0; news & ALIGN_NEWS_JUMP && i < self->inputs->len; i++)
    if (input_at (self, i) != input)
      align_input_forget (input_at (self, i));

  *ready = FALSE;
  if (error)
    return spline_outlet_fail (
        self->outlet, GST_OBJECT_NAME (align_input_get_pad (input)), error);
  if (intake == ALIGN_INTAKE_ABORTED)
    return GST_FLOW_EOS;
  /* Live rows go by the clock, and an error does not wait for them. */
  if (intake == ALIGN_INTAKE_FAILED_UPSTREAM &&
      (finished || self->schedule.live))
    let_failure_pass (self, input);
  if (finished && intake == ALIGN_INTAKE_RELEASED)
    return GST_FLOW_OK;
  *ready = !finished || self->schedule.live ||
      (intake != ALIGN_INTAKE_FAILED_UPSTREAM && intake != ALIGN_INTAKE_LET_GO);
  return *ready ? GST_FLOW_OK : GST_AGGREGATOR_FLOW_NEED_DATA;
}

static GstFlowReturn
make_rows (Aligner *self)
{
  GstFlowReturn flow = GST_FLOW_OK;
  gboolean ready = TRUE;
  natspline_notice error;

  if (get_instants (self) && !self->schedule.by_instants)
    return spline_outlet_fail (self->outlet, ALIGN_INSTANTS_PAD,
        SPLINE_NOTICE (SPLINE_FACTS ("bad-option"),
            "This pad must be requested before the first samples come"));
  align_schedule_keep_deadline (&self->schedule);
  for (guint i = 0; i < self->inputs->len && ready; i++)
    flow = refill (self, input_at (self, i), &ready);
  if (self->schedule.live)
    spline_outlet_set_latency (self->outlet,
        spline_add (self->schedule.latency, self->schedule.summing));
  if (!ready)
    return flow;
  if (!self->negotiated && !negotiate (self, &error))
    return spline_outlet_fail (self->outlet, NULL, &error);
  flow = self->negotiated ? align_merge_step (self->merge)
                          : GST_AGGREGATOR_FLOW_NEED_DATA;
  if (flow != GST_AGGREGATOR_FLOW_NEED_DATA)
    return flow;
  return align_pass_stalls (self->inputs, &self->schedule)
      ? GST_FLOW_OK
      : finish_if_ended (self);
}

GstFlowReturn
aligner_step (Aligner *self, AlignMoment moment)
{
  GstFlowReturn flow = GST_FLOW_OK;
  gboolean took = FALSE;

  align_schedule_set_moment (&self->schedule, moment);
  self->has_news = FALSE;
  if (!self->inputs->len)
    return GST_AGGREGATOR_FLOW_NEED_DATA;
  for (guint i = 0; i < self->inputs->len; i++)
    took |= align_port_take_buffers (port_at (self, i));
  if (!self->merge)
    flow = start (self);
  if (flow == GST_FLOW_OK)
    flow = make_rows (self);
  if (took && self->merge && !self->schedule.live)
    spline_outlet_after_input (self->outlet, GST_FLOW_OK);
  return flow;
}

GstClockTime
aligner_get_deadline (const Aligner *self)
{
  gint64 arrival;

  if (self->has_news)
    return 0;
  for (guint i = 0; i < self->inputs->len; i++)
    if (align_port_can_take (port_at (self, i)))
      return 0;
  if (self->merge && !self->schedule.live)
    return align_next_stall (self->inputs, &self->schedule);
  if (self->merge)
    return self->inputs->len ? align_schedule_next_deadline (&self->schedule)
                             : GST_CLOCK_TIME_NONE;
  arrival = align_first_arrival (self->inputs);
  return arrival == NO_TIME
      ? GST_CLOCK_TIME_NONE
      : align_schedule_deadline_of (&self->schedule, arrival);
}
