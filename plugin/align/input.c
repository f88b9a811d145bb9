/* SPDX-License-Identifier: MIT */
#include "input.h"

#include "common/debug.h"
#include "common/options.h"
#include "placer.h"

#define GST_CAT_DEFAULT spline_debug_category (input->element)
#define NO_TIME NATSPLINE_NO_TIME

/* Live, an instant still gets its row if it is overdue by less than this. */
#define GRACE (2 * (gint64) GST_SECOND)

#define DEFAULT_REORDER 8

struct AlignInput {
  GstElement *element;
  GstSplineAlignPad *pad;
  AlignSchedule *schedule;
  SplineTally *tally;
  AlignInputState state;
  AlignPort *port;
  AlignPlacer *placer;
  AlignInstants *instants; /* in place of a stream */

  GstCaps *caps; /* of the stream, or of the one to replace it */
  natspline_stream *stream;
  TextPeriods *periods; /* on which it has its rows, if any */
  gboolean told_of_shift;
  natspline_gap_fill gap_fill;
  GStrv names;
  guint64 fed; /* samples */
  gint64 absent_until;
  gint64 advanced; /* its spline has been forced out this far */
  gint64 released; /* and has given up its look-ahead at this sample */
  gint64 given;    /* it knows the instants up to here */
  guint8 *block;
  AlignRows rows;
  natspline_notice error;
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

AlignInput *
align_input_new (
    GstElement *element, GstSplineAlignPad *pad, AlignSchedule *schedule)
{
  AlignInput *input = g_new (AlignInput, 1);

  *input = (AlignInput){element, gst_object_ref (pad), schedule,
      gst_spline_align_pad_get_tally (pad),
      .instants = align_is_instants_pad (pad) ? align_instants_new () : NULL};
  input->port =
      align_port_new (element, GST_PAD (pad), schedule, input->instants);
  input->placer = align_placer_new (schedule, GST_PAD (pad),
      align_port_get_inlet (input->port), input->tally);
  align_input_forget (input);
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
  g_clear_pointer (&input->instants, align_instants_free);
  align_placer_free (input->placer);
  align_port_free (input->port);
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
  if (input->instants)
    align_instants_clear (input->instants);
  input->rows.count = input->fed = 0;
  input->advanced = input->released = NO_TIME;
  input->given = input->absent_until = NO_TIME;
}

static void
start_afresh (AlignInput *input)
{
  drop_stream (input);
  align_input_forget (input);
  align_placer_flush (input->placer);
  enter (input, ALIGN_INPUT_RUNNING);
}

void
align_input_flush (AlignInput *input)
{
  align_port_flush (input->port);
  start_afresh (input);
}

void
align_input_follow_pad (AlignInput *input, gboolean released)
{
  if (align_port_take_flush (input->port))
    start_afresh (input);
  if (!released)
    return;
  align_port_release (input->port);
  if (input->state != ALIGN_INPUT_ENDING &&
      input->state != ALIGN_INPUT_FINISHED)
    align_backlog_add_mark (
        align_port_get_backlog (input->port), ALIGN_ITEM_END);
}

void
align_input_resume (AlignInput *input)
{
  g_assert (input->state == ALIGN_INPUT_FINISHED);
  align_port_resume (input->port);
  start_afresh (input);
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
  settings.stream.given_instants = input->schedule->by_instants;
  if (align_port_get_pipe (input->port))
    settings.stream.max_latency = input->schedule->latency;
  input->periods = text_periods_ref (input->schedule->periods);
  text_periods_apply (input->periods, &settings.stream);
  if (spline_settings_count_statistics (&settings) &&
      !align_schedule_await_periods (input->schedule)) {
    fail (input,
        SPLINE_NOTICE (SPLINE_FACTS ("bad-option"),
            "{aggregate} does not go with live instants, whose periods may be "
            "of any length"));
    return;
  }
  input->gap_fill = settings.stream.gap_fill;
  input->given = input->released = NO_TIME;
  input->stream = spline_settings_new_stream (&settings,
      gst_caps_get_structure (input->caps, 0), input->schedule->live, &error);
  if (!input->stream)
    fail (input, &error);
  else if (!align_placer_configure (input->placer, input->stream))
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
    case ALIGN_ITEM_FRAME:
      g_assert_not_reached ();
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
      fail (input, align_port_get_failure (input->port));
      break;
  }
  align_item_free (item);
  return news;
}

static gboolean
force_out (AlignInput *input, gint64 due)
{
  if (due == NO_TIME || !input->fed || input->state != ALIGN_INPUT_RUNNING)
    return FALSE;
  due = spline_add (due, input->schedule->summing);
  if (due <= input->advanced)
    return FALSE;
  input->advanced = due;
  check (input, natspline_stream_advance (input->stream, due, NULL));
  return TRUE;
}

gboolean
align_input_give_up (AlignInput *input, gint64 due)
{
  const gint64 newest = align_input_get_newest (input);

  if (input->rows.count ||
      align_backlog_peek_data (align_port_get_backlog (input->port)))
    return FALSE;
  if (newest > input->released && input->state == ALIGN_INPUT_RUNNING) {
    input->released = newest;
    if (input->instants)
      align_instants_settle (input->instants, G_MAXINT64);
    else
      check (input,
          natspline_stream_release (
              input->stream, spline_add (newest, 1), NULL));
    return TRUE;
  }
  if (input->instants || due <= input->absent_until)
    return FALSE;
  input->absent_until = due;
  force_out (input, due);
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
      text_periods_know_zone (input->periods) ||
      !spline_inlet_get_shifts (align_port_get_inlet (input->port))->len)
    return;
  input->told_of_shift = TRUE;
  spline_inlet_warn (align_port_get_inlet (input->port),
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
    spline_inlet_warn (align_port_get_inlet (input->port), &own);
  }
}

static void
add_instant (
    AlignInput *input, gint64 time, const AlignFrame *frame, guint depth)
{
  natspline_counter counter = NATSPLINE_COUNT_REJECTED;

  if (time != NO_TIME)
    counter = time < input->schedule->last
        ? NATSPLINE_COUNT_LATE
        : align_instants_add (input->instants, time, frame, depth);
  if (frame && counter == NATSPLINE_COUNT_REORDERED) /* which is no fault */
    counter = NATSPLINE_COUNT_USED;
  align_placer_count_instant (input->placer, counter, time);
  input->fed++;
}

static AlignNews
add_stamps (AlignInput *input, AlignItem *item)
{
  const gsize words = item->size / item->count / sizeof (gint64);
  const gboolean jumped = align_placer_observe (input->placer, item);
  gint depth;

  g_object_get (input->pad, "reorder", &depth, NULL);
  if (depth == NATSPLINE_AUTO)
    depth = input->schedule->live ? 0 : DEFAULT_REORDER;
  if (jumped)
    align_input_forget (input);
  align_placer_place (input->placer, item, NO_TIME);
  for (gsize i = 0; i < item->count; i++)
    add_instant (input, item->records[i * words], NULL, depth);
  return jumped ? ALIGN_NEWS_JUMP : 0;
}

/* Frees @item. */
static AlignNews
feed_instants (AlignInput *input, AlignItem *item)
{
  AlignFrame *frame = (AlignFrame *) item->records;
  AlignNews news = 0;

  align_placer_configure (input->placer, NULL);
  if (item->kind == ALIGN_ITEM_RECORDS) {
    news = add_stamps (input, item);
  } else if (item->kind == ALIGN_ITEM_FRAME) {
    add_instant (input,
        align_placer_place_frame (input->placer, frame, item->times.running),
        frame, frame->depth);
  } else if (item->kind == ALIGN_ITEM_END || item->kind == ALIGN_ITEM_FAILURE) {
    align_instants_close (input->instants, G_MAXINT64);
    return feed (input, item);
  }
  align_item_free (item);
  return news;
}

static void
show_instants (AlignInput *input)
{
  AlignRows *rows = &input->rows;
  const gint64 *times = align_instants_get (input->instants, &rows->count);

  rows->records = (const guint8 *) times;
  rows->next_time = rows->count ? times[rows->count - 1] : NO_TIME;
}

static AlignNews
refill_instants (AlignInput *input)
{
  const gint64 due = input->schedule->due;
  AlignNews news = 0;
  AlignItem *item;

  while (input->state != ALIGN_INPUT_FAILED &&
      align_instants_are_lacking (input->instants) &&
      (item = align_port_pop (input->port)))
    news |= feed_instants (input, item);
  if (!align_backlog_peek_data (align_port_get_backlog (input->port))) {
    align_instants_settle (input->instants, due);
    align_instants_close (input->instants, spline_subtract (due, GRACE));
  }
  show_instants (input);
  if (input->state == ALIGN_INPUT_ENDING && !input->rows.count)
    enter (input, ALIGN_INPUT_FINISHED);
  return news;
}

static gboolean
wants_instants (const AlignInput *input)
{
  return input->stream && input->schedule->by_instants &&
      natspline_stream_wants_instants (input->stream);
}

/* A spline that has had all the instants may yet have a row for the last, if
 * that is of the period up to the next. Live samples do not wait meanwhile. */
static gboolean
waits_for_instants (AlignInput *input)
{
  if (!wants_instants (input))
    return FALSE;
  input->absent_until =
      MAX (input->absent_until, spline_subtract (input->given, 1));
  return !input->schedule->live || input->state != ALIGN_INPUT_RUNNING;
}

AlignNews
align_input_refill (AlignInput *input, const AlignInstants *instants)
{
  AlignNews news = 0;
  AlignItem *item;

  if (input->instants)
    return refill_instants (input);
  if (input->rows.count)
    return news;
  if (input->stream && input->state == ALIGN_INPUT_RUNNING &&
      gst_spline_align_pad_has_changed (input->pad))
    drain (input, ALIGN_INPUT_CHANGING);

  while (!pull_rows (input)) {
    if (wants_instants (input) &&
        align_instants_give (instants, input->stream, &input->given))
      continue;
    if (waits_for_instants (input) || input->state == ALIGN_INPUT_FAILED)
      break;
    if (input->state == ALIGN_INPUT_CHANGING) {
      report (input);
      open_stream (input);
      news |= ALIGN_NEWS_CHANNELS;
    } else if ((item = align_port_pop (input->port))) {
      news |= feed (input, item);
    } else if (!force_out (input, input->schedule->due)) {
      break;
    }
  }
  if (input->state == ALIGN_INPUT_ENDING && !input->rows.count &&
      !wants_instants (input))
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
  if (input->instants) {
    align_instants_drop (input->instants, count);
    show_instants (input);
  }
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

AlignPort *
align_input_get_port (const AlignInput *input)
{
  return input->port;
}

GstCaps *
align_input_get_caps (const AlignInput *input)
{
  return spline_inlet_get_caps (align_port_get_inlet (input->port));
}

AlignBacklog *
align_input_get_backlog (const AlignInput *input)
{
  return align_port_get_backlog (input->port);
}

gint64
align_input_get_newest (const AlignInput *input)
{
  return input->fed ? align_placer_locate (input->placer,
                          align_port_get_pipe (input->port)->stamp)
                    : NO_TIME;
}

const AlignInstants *
align_input_get_instants (const AlignInput *input)
{
  return input->instants;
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
  return input->state == ALIGN_INPUT_FAILED && !input->rows.count &&
          !wants_instants (input)
      ? &input->error
      : NULL;
}
