/* SPDX-License-Identifier: MIT */
/* splinealign's side of the GStreamer contract, for input that is not live. */
#include "align_rig.h"
#include "blocked.h"

static Rig *
start (void)
{
  Rig *rig = rig_new ("rate=100", FALSE);

  rig_play (rig);
  return rig;
}

/* For an input whose PTS counts from @start ms. */
static GstBuffer *
ramp_from (gint start, gint first, gint last, gint step)
{
  GstBuffer *buffer = ramp_buffer (first, last, step);

  GST_BUFFER_PTS (buffer) -= start * MS;
  return buffer;
}

static void
push_segment (Rig *rig, gint input)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_push_event (rig->sources[input], gst_event_new_segment (&segment));
}

static guint32
start_flush (Rig *rig)
{
  const guint32 seqnum = gst_util_seqnum_next ();

  for (gint i = 0; i < MAX_INPUTS; i++)
    if (rig->sources[i])
      push_numbered (rig->sources[i], gst_event_new_flush_start (), seqnum);
  return seqnum;
}

static void
stop_flush (Rig *rig, gint inputs, guint32 seqnum)
{
  for (gint i = 0; i < inputs; i++)
    push_numbered (rig->sources[i], gst_event_new_flush_stop (TRUE), seqnum);
  for (gint i = 0; i < inputs; i++)
    push_segment (rig, i);
}

static void
flush_all (Rig *rig)
{
  stop_flush (rig, 2, start_flush (rig));
}

static void
expect_a_fresh_run (Rig *rig)
{
  g_array_set_size (rig->rows, 0);
  rig_push (rig, 0, ramp_buffer (0, 1000, 4));
  rig_push (rig, 1, ramp_from (200, 200, 900, 25));
  rig_finish (rig);
  expect_grid (rig, 101, EPOCH, 0);
  expect_times (rig, 0, 0, 100);
  expect_missing (rig, 1, 0, 19);
  expect_times (rig, 1, 20, 90);
  expect_missing (rig, 1, 91, 100);
}

static void
leave_samples_held (Rig *rig)
{
  for (gint i = 0; i < 2; i++)
    rig_push (rig, i, ramp_from (5000, 5000, 9000, 1));
  rig_wait_for_rows (rig, 1);
}

GST_START_TEST (a_flush_leaves_nothing_behind)
{
  Rig *rig = start ();

  leave_samples_held (rig);
  flush_all (rig);
  expect_a_fresh_run (rig);
  flush_all (rig);
  expect_a_fresh_run (rig);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (it_can_be_used_again)
{
  Rig *rig = start ();

  leave_samples_held (rig);
  for (gint run = 0; run < 2; run++) {
    gst_element_set_state (rig->h.element, GST_STATE_READY);
    rig_play (rig);
    expect_a_fresh_run (rig);
    fail_unless_equals_uint64 (rig_count (rig, 0, "in"), 251);
  }
  rig_free (rig);
}
GST_END_TEST

/* The second time, the pads are released before the run ends. */
GST_START_TEST (an_unfinished_flush_ends_with_the_run)
{
  const gint released = 2 * __i__;
  Rig *rig = start ();

  leave_samples_held (rig);
  start_flush (rig);
  for (gint i = 0; i < released; i++)
    rig_remove_input (rig, i);
  gst_element_set_state (rig->h.element, GST_STATE_READY);
  for (gint i = 0; i < released; i++)
    rig_add_input (rig, i, FALSE);
  gst_pad_set_active (rig->sink, FALSE);
  gst_pad_set_active (rig->sink, TRUE);
  rig_play (rig);
  expect_a_fresh_run (rig);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (an_input_comes_during_a_flush)
{
  Rig *rig = start ();
  guint32 seqnum;

  leave_samples_held (rig);
  rig_remove_input (rig, 1);
  seqnum = start_flush (rig);
  rig_add_input (rig, 1, FALSE);
  rig_begin_stream (rig, 1);
  stop_flush (rig, 1, seqnum);
  expect_a_fresh_run (rig);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (an_input_goes_during_a_flush)
{
  Rig *rig = start ();

  leave_samples_held (rig);
  rig_add_input (rig, 2, FALSE);
  rig_begin_stream (rig, 2);
  flush_all (rig);
  rig_remove_input (rig, 2);
  expect_a_fresh_run (rig);
  rig_free (rig);
}
GST_END_TEST

static gpointer
push_until_refused (gpointer source)
{
  while (gst_pad_push (source, ramp_buffer (0, 0, 1)) == GST_FLOW_OK)
    ;
  return NULL;
}

GST_START_TEST (a_blocked_input_goes_during_a_flush)
{
  Rig *rig = start ();
  const guint32 seqnum = start_flush (rig);
  g_autoptr (GstPad) source = NULL;
  GThread *thread;

  rig_add_input (rig, 2, FALSE);
  rig_begin_stream (rig, 2);
  source = gst_object_ref (rig->sources[2]);
  thread = start_until_blocked (push_until_refused, source);
  rig_remove_input (rig, 2);
  g_thread_join (thread);
  stop_flush (rig, 2, seqnum);
  expect_a_fresh_run (rig);
  rig_free (rig);
}
GST_END_TEST

/* Replaces the second input once a flush has begun, and so while that flush
 * waits for this thread. */
static GstPadProbeReturn
replace_input (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  Rig *rig = user_data;

  g_mutex_lock (&rig->lock);
  g_array_set_size (rig->rows, 1);
  g_cond_broadcast (&rig->changed);
  g_mutex_unlock (&rig->lock);
  rig_wait_for_event (rig, GST_EVENT_FLUSH_START);
  rig_remove_input (rig, 1);
  rig_add_input (rig, 1, FALSE);
  return GST_PAD_PROBE_REMOVE;
}

GST_START_TEST (the_output_thread_changes_inputs_during_a_flush)
{
  Rig *rig = start ();
  g_autoptr (GstPad) replaced = gst_object_ref (rig->sources[1]);
  guint32 seqnum;

  gst_pad_add_probe (
      rig->sink, GST_PAD_PROBE_TYPE_BUFFER, replace_input, rig, NULL);
  leave_samples_held (rig);
  seqnum = start_flush (rig);
  fail_if (gst_pad_is_linked (replaced));
  rig_begin_stream (rig, 1);
  stop_flush (rig, 1, seqnum);
  expect_a_fresh_run (rig);
  rig_free (rig);
}
GST_END_TEST

static gboolean
seek (Rig *rig, gdouble rate, GstSeekFlags flags, gint start, gint stop)
{
  return gst_pad_push_event (rig->sink,
      gst_event_new_seek (rate, GST_FORMAT_TIME, flags, GST_SEEK_TYPE_SET,
          start * MS, GST_SEEK_TYPE_SET, stop * MS));
}

/* What the inputs of expect_a_fresh_run() have, from where they were sent. */
static void
play_from_sought (Rig *rig)
{
  const gint from = (gint) (rig->sought.start / MS);

  g_array_set_size (rig->rows, 0);
  rig_push (rig, 0, ramp_buffer (from, 1000, 4));
  rig_push (rig, 1, ramp_from (200, 200 + from, 900, 25));
}

GST_START_TEST (a_seek_gives_the_same_rows)
{
  Rig *rig = start ();
  gint64 position;

  rig->seekable = TRUE;
  expect_a_fresh_run (rig);
  fail_unless (seek (rig, 1, GST_SEEK_FLAG_FLUSH, 500, 800));
  play_from_sought (rig);
  rig_finish (rig);

  fail_unless_equals_uint64 (rig->segment.start, 500 * MS);
  fail_unless_equals_uint64 (rig->segment.stop, 800 * MS);
  expect_grid (rig, 30, EPOCH + 500 * MS, 500 * MS);
  for (gint channel = 0; channel < 2; channel++)
    expect_line (rig, channel, 0, 29, 500, 10, 1e-6);
  fail_unless (
      gst_pad_peer_query_position (rig->sink, GST_FORMAT_TIME, &position));
  fail_unless_equals_int64 (position, 800 * MS);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (segment_seeks_loop)
{
  Rig *rig = start ();

  rig->seekable = TRUE;
  expect_a_fresh_run (rig);
  for (gint loop = 0; loop < 3; loop++) {
    fail_unless (seek (rig, 1,
        GST_SEEK_FLAG_SEGMENT | (loop ? 0 : GST_SEEK_FLAG_FLUSH), 500, 800));
    play_from_sought (rig);
    for (gint i = 0; i < 2; i++)
      gst_pad_push_event (rig->sources[i],
          gst_event_new_segment_done (GST_FORMAT_TIME, 800 * MS));
    rig_wait_for_event (rig, GST_EVENT_SEGMENT_DONE);
    expect_grid (rig, 30, EPOCH + 500 * MS, 500 * MS);
    expect_line (rig, 1, 0, 29, 500, 10, 1e-6);
    fail_unless_equals_uint64 (rig->segment.base, loop * 300 * MS);
  }
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (a_refused_seek_does_no_harm)
{
  Rig *rig = start ();

  fail_if (seek (rig, 1, GST_SEEK_FLAG_FLUSH, 500, 800));
  rig->seekable = TRUE;
  fail_if (seek (rig, -1, GST_SEEK_FLAG_FLUSH, 500, 800));
  expect_a_fresh_run (rig);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (gap_events_let_the_others_go_on)
{
  Rig *rig = start ();

  rig_push (rig, 0, ramp_buffer (0, 9000, 1));
  gst_pad_push_event (rig->sources[0], gst_event_new_eos ());
  gst_pad_push_event (rig->sources[1], gst_event_new_gap (0, 1000 * MS));
  rig_wait_for_rows (rig, 100);
  rig_push (rig, 1, ramp_buffer (1000, 2000, 20));
  gst_pad_push_event (
      rig->sources[1], gst_event_new_gap (2000 * MS, 3000 * MS));
  rig_wait_for_rows (rig, 500);
  rig_push (rig, 1, ramp_buffer (5000, 9000, 20));
  rig_finish (rig);

  expect_grid (rig, 901, EPOCH, 0);
  expect_times (rig, 0, 0, 900);
  expect_missing (rig, 1, 0, 99);
  expect_times (rig, 1, 100, 200);
  expect_missing (rig, 1, 201, 499);
  expect_times (rig, 1, 500, 900);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (new_caps_end_only_that_input_s_record)
{
  Rig *rig = start ();
  g_autoptr (GstCaps) caps = gst_caps_from_string (
      GST_TIMED_SAMPLES_NAME ",format=F64LE,channels=2,rate=0/1");
  const struct {
    gint64 time;
    gdouble values[2];
  } wide[] = {{EPOCH + 600 * MS, {600, -1}}, {EPOCH + 1000 * MS, {1000, -1}}};

  rig_push (rig, 0, ramp_buffer (0, 1000, 4));
  gst_pad_push_event (rig->sources[0], gst_event_new_eos ());
  rig_push (rig, 1, ramp_buffer (0, 500, 25));
  gst_pad_push_event (rig->sources[1], gst_event_new_caps (caps));
  rig_push (rig, 1, gst_buffer_new_memdup (wide, sizeof (wide)));
  rig_finish (rig);

  expect_grid (rig, 101, EPOCH, 0);
  fail_unless_equals_int (rig_row (rig, 50)->channels, 2);
  expect_times (rig, 0, 0, 100);
  expect_times (rig, 1, 0, 50);
  expect_times (rig, 1, 60, 100);
  expect_line (rig, 2, 60, 100, -1, 0, 1e-9);
  rig_free (rig);
}
GST_END_TEST

/* The second input stops at 500 ms, and goes on from @resumed with DISCONT. */
static Rig *
run_with_discontinuity (gint resumed)
{
  Rig *rig = start ();
  GstBuffer *rest = ramp_buffer (resumed, 1000, 25);

  GST_BUFFER_FLAG_SET (rest, GST_BUFFER_FLAG_DISCONT);
  rig_push (rig, 0, ramp_buffer (0, 1000, 4));
  gst_pad_push_event (rig->sources[0], gst_event_new_eos ());
  rig_push (rig, 1, ramp_buffer (0, 500, 25));
  rig_push (rig, 1, rest);
  rig_finish (rig);
  return rig;
}

GST_START_TEST (a_discontinuity_ends_only_that_input_s_record)
{
  Rig *rig = run_with_discontinuity (600);

  expect_grid (rig, 101, EPOCH, 0);
  expect_times (rig, 0, 0, 100);
  expect_times (rig, 1, 0, 50);
  expect_missing (rig, 1, 51, 59);
  expect_times (rig, 1, 60, 100);
  rig_free (rig);
}
GST_END_TEST

/* As from a source that has reconnected. */
GST_START_TEST (a_sample_sent_again_after_a_discontinuity_is_a_duplicate)
{
  Rig *rig = run_with_discontinuity (500);

  expect_grid (rig, 101, EPOCH, 0);
  expect_times (rig, 1, 0, 100);
  rig_free (rig);
}
GST_END_TEST

#define FLOOD_BUFFERS 1000
#define FLOOD_MS 4096

static gint flooded;

static gpointer
flood (gpointer rig)
{
  for (gint i = 0; i < FLOOD_BUFFERS; i++) {
    GstBuffer *buffer = ramp_buffer (i * FLOOD_MS, (i + 1) * FLOOD_MS - 1, 1);

    if (gst_pad_push (((Rig *) rig)->sources[0], buffer) != GST_FLOW_OK)
      break;
    g_atomic_int_inc (&flooded);
  }
  return NULL;
}

/* The other input keeps the element busy, and never gets past its start. */
GST_START_TEST (an_input_that_is_ahead_is_held_back)
{
  Rig *rig = start ();
  GThread *thread = g_thread_new ("flood", flood, rig);

  for (gint i = 0; i < 2 * FLOOD_BUFFERS; i++)
    rig_push (rig, 1, ramp_buffer (0, 0, 1));
  fail_unless (g_atomic_int_get (&flooded) > 0);
  fail_unless (g_atomic_int_get (&flooded) < 40, "took %d of 64 KiB", flooded);
  gst_element_set_state (rig->h.element, GST_STATE_NULL);
  g_thread_join (thread);
  rig_free (rig);
}
GST_END_TEST

static GstPadProbeReturn
slow_down (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  g_usleep (10000);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (a_flush_interrupts_a_long_fill)
{
  Rig *rig = start ();

  gst_pad_add_probe (
      rig->sink, GST_PAD_PROBE_TYPE_BUFFER, slow_down, NULL, NULL);
  rig_push (rig, 0, ramp_buffer (0, 100, 10));
  rig_push (rig, 1, ramp_buffer (9000000, 9000100, 10));
  for (gint i = 0; i < 2; i++)
    gst_pad_push_event (rig->sources[i], gst_event_new_eos ());
  rig_wait_for_rows (rig, 100);
  flush_all (rig);
  fail_unless (rig->rows->len < 900000);
  expect_a_fresh_run (rig);
  rig_free (rig);
}
GST_END_TEST

static Suite *
align_suite (void)
{
  Suite *suite = suite_create ("align");
  TCase *tests = tcase_create ("files");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, a_flush_leaves_nothing_behind);
  tcase_add_test (tests, it_can_be_used_again);
  tcase_add_loop_test (tests, an_unfinished_flush_ends_with_the_run, 0, 2);
  tcase_add_test (tests, an_input_comes_during_a_flush);
  tcase_add_test (tests, an_input_goes_during_a_flush);
  tcase_add_test (tests, a_blocked_input_goes_during_a_flush);
  tcase_add_test (tests, the_output_thread_changes_inputs_during_a_flush);
  tcase_add_test (tests, a_seek_gives_the_same_rows);
  tcase_add_test (tests, segment_seeks_loop);
  tcase_add_test (tests, a_refused_seek_does_no_harm);
  tcase_add_test (tests, gap_events_let_the_others_go_on);
  tcase_add_test (tests, new_caps_end_only_that_input_s_record);
  tcase_add_test (tests, a_discontinuity_ends_only_that_input_s_record);
  tcase_add_test (
      tests, a_sample_sent_again_after_a_discontinuity_is_a_duplicate);
  tcase_add_test (tests, an_input_that_is_ahead_is_held_back);
  tcase_add_test (tests, a_flush_interrupts_a_long_fill);
  return suite;
}

GST_CHECK_MAIN (align)
