/* SPDX-License-Identifier: MIT */
#include "input.h"

#include "common/debug.h"
#include "common/options.h"
#include "placer.h"

#define GST_CAT_DEFAULT spline_debug_category (input->element)
#define NO_TIME NATSPLINE_NO_TIME

struct AlignInput {
  GstElement *element;
  GstSplineAlignPad *pad;
  AlignSchedule *schedule;
  SplineTally *tally;
  AlignInputState state;
  AlignIntake intake;

  SplineInlet *inlet;
  AlignBacklog *backlog;
  AlignPlacer *placer;
  guint64 delivered; /* samples, since the last flush */

  GstCaps *caps; /* of the stream, or of the one to replace it */
  natspline_stream *stream;
  TextPeriods *periods; /* on which it has its rows, if any */
  gboolean told_of_shift;
  natspline_gap_fill gap_fill;
  GStrv names;
  guint64 fed; /* samples */
  gint64 absent_until;
  gint64 advanced; /* its spline has been forced out this far */
  guint8 *block;
  AlignRows rows;
  natspline_notice error;
  natspline_notice torn; /* for ALIGN_ITEM_FAILURE */
};

static void
enter (AlignInput *input, AlignInputState state)
{
  static const gchar *const names[] = {
      "running", "changing", "ending", "finished", "failed"};

  if (state != input->state)
    GST_DEBUG_OBJECT (input->pad, "%s", names[state]);
  input->state = state;
}

static GstSplineAggregatorPad *
queue_of (const AlignInput *input)
{
  return GST_SPLINE_AGGREGATOR_PAD (input->pad);
}

/* The time of arrival stands in for the running time of a buffer without one.
 */
static AlignTimes
times_of (const AlignInput *input, GstClockTime pts)
{
  const GstSegment *segment = spline_inlet_get_segment (input->inlet);
  AlignTimes times = {MAX (input->schedule->moment.now, 0), NO_TIME};
  GstClockTime running;

  if (segment->format != GST_FORMAT_TIME || pts > G_MAXINT64)
    return times;
  times.elapsed = GST_CLOCK_DIFF (segment->start, pts);
  running = gst_segment_to_running_time (segment, GST_FORMAT_TIME, pts);
  if (running <= G_MAXINT64)
    times.running = (gint64) running;
  return times;
}

static GstFlowReturn
on_format (gpointer owner)
{
  AlignInput *input = owner;

  align_backlog_add_caps (input->backlog, spline_inlet_get_caps (input->inlet));
  return GST_FLOW_OK;
}

static void
on_segment (gpointer owner, const SplineSegment *segment)
{
}

static GstFlowReturn
on_samples (gpointer owner, const SplineSamples *samples)
{
  AlignInput *input = owner;

  align_backlog_add_samples (input->backlog, samples,
      spline_inlet_get_format (input->inlet)->channels,
      samples->leads ? times_of (input, samples->pts)
                     : (AlignTimes){NO_TIME, NO_TIME});
  input->delivered += samples->count;
  return GST_FLOW_OK;
}

/* One of no length before any sample is only there for a sink to preroll on. */
static GstFlowReturn
on_gap (gpointer owner, const SplineGap *gap)
{
  AlignInput *input = owner;

  if (gap->duration || input->delivered)
    align_backlog_add_gap (
        input->backlog, times_of (input, spline_gap_end (gap)));
  return GST_FLOW_OK;
}

static GstFlowReturn
on_break (gpointer owner, SplineBreak cause)
{
  AlignInput *input = owner;

  if (cause == SPLINE_BREAK_DISCONT) {
    align_backlog_add_discont (input->backlog);
  } else if (cause == SPLINE_BREAK_SEGMENT || cause == SPLINE_BREAK_STREAM) {
    align_backlog_add_mark (input->backlog, ALIGN_ITEM_BREAK);
  } else if (cause != SPLINE_BREAK_CAPS) {
    align_backlog_add_mark (input->backlog, ALIGN_ITEM_END);
    if (cause == SPLINE_BREAK_EOS && input->intake == ALIGN_INTAKE_LET_GO &&
        !input->schedule->live)
      input->intake = ALIGN_INTAKE_ABORTED;
    else if (input->intake != ALIGN_INTAKE_RELEASED)
      input->intake = cause == SPLINE_BREAK_EOS ? ALIGN_INTAKE_OPEN
          : cause == SPLINE_BREAK_FAILURE       ? ALIGN_INTAKE_FAILED_UPSTREAM
                                                : ALIGN_INTAKE_SEGMENT_DONE;
  }
  return GST_FLOW_OK;
}

static void
on_failure (gpointer owner, const natspline_notice *error)
{
  AlignInput *input = owner;

  input->torn = *error;
  align_backlog_add_mark (input->backlog, ALIGN_ITEM_FAILURE);
}

AlignInput *
align_input_new (
    GstElement *element, GstSplineAlignPad *pad, AlignSchedule *schedule)
{
  static const SplineInletHandler handler = {
      on_format, on_segment, on_samples, on_gap, on_break, .fail = on_failure};
  AlignInput *input = g_new (AlignInput, 1);

  *input = (AlignInput){element, gst_object_ref (pad), schedule,
      gst_spline_align_pad_get_tally (pad),
      .inlet = spline_inlet_new (element, GST_PAD (pad), TRUE, &handler, input),
      .backlog = align_backlog_new (), .absent_until = NO_TIME,
      .advanced = NO_TIME};
  input->placer =
      align_placer_new (schedule, GST_PAD (pad), input->inlet, input->tally);
  return input;
}

static void
drop_stream (AlignInput *input)
{
  spline_tally_retire (input->tally, input->stream);
  g_clear_pointer (&input->stream, natspline_stream_free);
  g_clear_pointer (&input->periods, text_periods_unref);
  input->rows.count = 0;
}

void
align_input_free (AlignInput *input)
{
  drop_stream (input);
  align_placer_free (input->placer);
  align_backlog_free (input->backlog);
  spline_inlet_free (input->inlet);
  gst_clear_caps (&input->caps);
  g_strfreev (input->names);
  g_free (input->block);
  gst_object_unref (input->pad);
  g_free (input);
}

void
align_input_forget (AlignInput *input)
{
  if (input->stream) {
    spline_tally_retire (input->tally, input->stream);
    natspline_stream_reset (input->stream);
  }
  input->rows.count = input->fed = 0;
  input->advanced = input->absent_until = NO_TIME;
}

void
align_input_flush (AlignInput *input)
{
  drop_stream (input);
  align_input_forget (input);
  align_placer_flush (input->placer);
  align_backlog_clear (input->backlog);
  spline_inlet_flush (input->inlet);
  if (spline_inlet_get_caps (input->inlet))
    on_format (input);
  input->delivered = 0;
  enter (input, ALIGN_INPUT_RUNNING);
  if (input->intake != ALIGN_INTAKE_STALE &&
      input->intake != ALIGN_INTAKE_RELEASED)
    input->intake = ALIGN_INTAKE_OPEN;
}

void
align_input_follow_pad (AlignInput *input, gboolean released)
{
  if (gst_spline_aggregator_pad_take_flush (queue_of (input))) {
    align_input_flush (input);
    input->intake = ALIGN_INTAKE_STALE;
  }
  if (!released)
    return;
  input->intake = ALIGN_INTAKE_RELEASED;
  if (input->state != ALIGN_INPUT_ENDING &&
      input->state != ALIGN_INPUT_FINISHED)
    align_backlog_add_mark (input->backlog, ALIGN_ITEM_END);
}

void
align_input_take_event (AlignInput *input, GstEvent *event)
{
  gboolean passes;

  if (input->intake == ALIGN_INTAKE_STALE &&
      (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT ||
          GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START))
    input->intake = ALIGN_INTAKE_OPEN;
  spline_inlet_event (input->inlet, event, &passes);
}

static gboolean
has_room (const AlignInput *input)
{
  return input->intake == ALIGN_INTAKE_LET_GO ||
      ((input->intake == ALIGN_INTAKE_OPEN ||
           input->intake == ALIGN_INTAKE_STALE) &&
          !align_backlog_is_full (input->backlog));
}

gboolean
align_input_can_take (const AlignInput *input)
{
  return has_room (input) &&
      gst_spline_aggregator_pad_has_buffer (queue_of (input));
}

gboolean
align_input_take_buffers (AlignInput *input)
{
  gboolean any = FALSE;
  GstBuffer *buffer;

  while (has_room (input) &&
      (buffer = gst_spline_aggregator_pad_pop (queue_of (input)))) {
    if (input->intake != ALIGN_INTAKE_STALE &&
        (gst_buffer_get_size (buffer) ||
            GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP))) {
      input->intake = ALIGN_INTAKE_OPEN;
      spline_inlet_buffer (input->inlet, &buffer);
    }
    gst_clear_buffer (&buffer);
    any = TRUE;
  }
  return any;
}

static void
unpark (AlignInput *input, AlignIntake intake)
{
  GstBuffer *placeholder = gst_spline_aggregator_pad_pop (queue_of (input));

  gst_clear_buffer (&placeholder);
  input->intake = intake;
}

void
align_input_resume (AlignInput *input)
{
  const gboolean is_parked = input->intake == ALIGN_INTAKE_SEGMENT_DONE;

  g_assert (input->state == ALIGN_INPUT_FINISHED);
  align_input_flush (input);
  if (is_parked)
    unpark (input, ALIGN_INTAKE_OPEN);
  else
    align_backlog_add_mark (input->backlog, ALIGN_ITEM_END);
}

void
align_input_let_go (AlignInput *input)
{
  if (input->intake == ALIGN_INTAKE_FAILED_UPSTREAM)
    unpark (input, ALIGN_INTAKE_LET_GO);
}

gboolean
align_input_will_fail_too (const AlignInput *input, const AlignInput *failed)
{
  g_autofree gchar *id = gst_pad_get_stream_id (GST_PAD (input->pad));
  g_autofree gchar *failed_id = gst_pad_get_stream_id (GST_PAD (failed->pad));

  return input->intake == ALIGN_INTAKE_OPEN && has_room (input) &&
      !gst_aggregator_pad_is_eos (GST_AGGREGATOR_PAD (input->pad)) &&
      !g_strcmp0 (id, failed_id);
}

static void
fail (AlignInput *input, const natspline_notice *error)
{
  input->error = *error;
  align_placer_restore_stamps (input->placer, &input->error);
  enter (input, ALIGN_INPUT_FAILED);
}

/* After a failure, all that was accepted comes out before the error does. */
static void
check (AlignInput *input, natspline_status status)
{
  if (status == NATSPLINE_OK)
    return;
  fail (input, natspline_stream_last_error (input->stream));
  natspline_stream_drain (input->stream, NULL);
}

static void
drain (AlignInput *input, AlignInputState next)
{
  enter (input, next);
  if (input->stream)
    check (input, natspline_stream_drain (input->stream, NULL));
}

static void
name_channels (
    AlignInput *input, const SplineSettings *settings, const gchar *prefix)
{
  g_auto (GStrv) names = spline_settings_name_channels (settings,
      gst_caps_get_structure (input->caps, 0),
      natspline_stream_channels (input->stream));

  input->rows.channels = natspline_stream_channels (input->stream);
  g_strfreev (input->names);
  input->names = g_new0 (gchar *, input->rows.channels + 1);
  for (gsize c = 0; c < input->rows.channels; c++)
    input->names[c] = g_strconcat (prefix ? prefix : "", names[c], NULL);
}

static void
open_stream (AlignInput *input)
{
  g_auto (SplineSettings) settings = {0};
  g_autofree gchar *prefix = gst_spline_align_pad_read (input->pad, &settings);
  natspline_notice error;

  drop_stream (input);
  enter (input, ALIGN_INPUT_RUNNING);
  settings.stream.rate_numerator = input->schedule->rate[0];
  settings.stream.rate_denominator = input->schedule->rate[1];
  input->periods = text_periods_ref (input->schedule->periods);
  text_periods_apply (input->periods, &settings.stream);
  if (spline_settings_count_statistics (&settings))
    align_schedule_await_periods (input->schedule);
  input->gap_fill = settings.stream.gap_fill;
  input->stream = spline_settings_new_stream (&settings,
      gst_caps_get_structure (input->caps, 0), input->schedule->live, &error);
  if (!input->stream)
    fail (input, &error);
  else if (!align_placer_configure (input->placer, input->stream,
               gst_spline_align_pad_get_offset (input->pad)))
    fail (input, natspline_stream_last_error (input->stream));
  else
    name_channels (input, &settings, prefix);
}

static AlignNews
feed_records (AlignInput *input, AlignItem *item)
{
  const gboolean jumped = align_placer_observe (input->placer, item);

  g_assert (input->stream);
  if (jumped)
    align_input_forget (input);
  align_placer_place (input->placer, item, input->advanced);
  input->fed += item->count;
  check (input,
      natspline_stream_push_records (
          input->stream, item->records, item->count, NULL));
  return jumped ? ALIGN_NEWS_JUMP : 0;
}

static void
feed_gap (AlignInput *input, const AlignItem *item)
{
  const gint64 end = align_placer_end_of_gap (input->placer, item->times);
  natspline_status status;

  if (!input->fed) {
    input->absent_until = spline_subtract (end, 1);
    return;
  }
  status = natspline_stream_release (input->stream, end, NULL);
  /* Periodic ends decline, and go on holding the series. */
  if (status != NATSPLINE_ERROR_OPTION)
    check (input, status);
}

/* Frees @item. */
static AlignNews
feed (AlignInput *input, AlignItem *item)
{
  AlignNews news = 0;

  enter (input, ALIGN_INPUT_RUNNING);
  switch (item->kind) {
    case ALIGN_ITEM_RECORDS:
      news = feed_records (input, item);
      break;
    case ALIGN_ITEM_GAP:
      feed_gap (input, item);
      break;
    case ALIGN_ITEM_CAPS:
      gst_caps_replace (&input->caps, item->caps);
      drain (input, ALIGN_INPUT_CHANGING);
      break;
    case ALIGN_ITEM_BREAK:
      drain (input, ALIGN_INPUT_RUNNING);
      break;
    case ALIGN_ITEM_END:
      drain (input, ALIGN_INPUT_ENDING);
      break;
    case ALIGN_ITEM_FAILURE:
      fail (input, &input->torn);
      break;
  }
  align_item_free (item);
  return news;
}

static gboolean
force_out (AlignInput *input)
{
  const gint64 due =
      spline_add (input->schedule->due, input->schedule->summing);

  if (input->schedule->due == NO_TIME || !input->fed ||
      input->state != ALIGN_INPUT_RUNNING || due <= input->advanced)
    return FALSE;
  input->advanced = due;
  check (input, natspline_stream_advance (input->stream, due, NULL));
  return TRUE;
}

static gboolean
pull_rows (AlignInput *input)
{
  AlignRows *rows = &input->rows;

  if (!input->stream)
    return FALSE;
  if (!input->block)
    input->block = g_malloc (SPLINE_BUFFER_BYTES);
  rows->records = input->block;
  rows->count = natspline_stream_pull_records (input->stream, input->block,
      SPLINE_BUFFER_BYTES /
          gst_timed_record_size (natspline_stream_channels (input->stream)),
      NULL);
  rows->next_time = natspline_stream_next_time (input->stream);
  return rows->count > 0;
}

/* One input's stamps cannot move the rows of another, which may be ahead. */
static void
report_shift (AlignInput *input)
{
  if (input->told_of_shift || !input->periods ||
      text_periods_have_rules (input->periods) ||
      !spline_inlet_get_shifts (input->inlet)->len)
    return;
  input->told_of_shift = TRUE;
  spline_inlet_warn (input->inlet,
      SPLINE_NOTICE (SPLINE_FACTS ("guess"),
          "The offset in the stamps changes, but local periods keep to the "
          "first; give the parser's {time-zone} the name of the zone"));
}

static void
report (AlignInput *input)
{
  const natspline_notice *notice;

  if (!input->stream)
    return;
  report_shift (input);
  spline_tally_follow (input->tally, input->stream);
  while ((notice = natspline_stream_next_notice (input->stream))) {
    natspline_notice own = *notice;

    align_placer_restore_stamps (input->placer, &own);
    spline_inlet_warn (input->inlet, &own);
  }
}

AlignNews
align_input_refill (AlignInput *input)
{
  AlignNews news = 0;
  AlignItem *item;

  if (input->rows.count)
    return news;
  if (input->stream && input->state == ALIGN_INPUT_RUNNING &&
      gst_spline_align_pad_has_changed (input->pad))
    drain (input, ALIGN_INPUT_CHANGING);

  while (!pull_rows (input) && input->state != ALIGN_INPUT_FAILED) {
    if (input->state == ALIGN_INPUT_CHANGING) {
      report (input);
      open_stream (input);
      news |= ALIGN_NEWS_CHANNELS;
    } else if ((item = align_backlog_pop (input->backlog))) {
      news |= feed (input, item);
    } else if (!force_out (input)) {
      break;
    }
  }
  if (input->state == ALIGN_INPUT_ENDING && !input->rows.count)
    enter (input, ALIGN_INPUT_FINISHED);
  report (input);
  return news;
}

void
align_input_drop_rows (AlignInput *input, gsize count)
{
  g_assert (count <= input->rows.count);
  input->rows.records = (const guint8 *) align_rows_at (&input->rows, count);
  input->rows.count -= count;
}

GstSplineAlignPad *
align_input_get_pad (const AlignInput *input)
{
  return input->pad;
}

AlignInputState
align_input_get_state (const AlignInput *input)
{
  return input->state;
}

AlignIntake
align_input_get_intake (const AlignInput *input)
{
  return input->intake;
}

GstCaps *
align_input_get_caps (const AlignInput *input)
{
  return spline_inlet_get_caps (input->inlet);
}

AlignBacklog *
align_input_get_backlog (const AlignInput *input)
{
  return input->backlog;
}

const AlignRows *
align_input_get_rows (const AlignInput *input)
{
  return &input->rows;
}

GStrv
align_input_get_names (const AlignInput *input)
{
  return input->names;
}

gboolean
align_input_has_samples (const AlignInput *input)
{
  return input->fed > 0;
}

gboolean
align_input_skips_gaps (const AlignInput *input)
{
  return input->gap_fill == NATSPLINE_GAP_FILL_SKIP;
}

gint64
align_input_absent_until (const AlignInput *input)
{
  return input->absent_until;
}

const natspline_notice *
align_input_get_error (const AlignInput *input)
{
  return input->state == ALIGN_INPUT_FAILED && !input->rows.count
      ? &input->error
      : NULL;
}
