/* SPDX-License-Identifier: MIT */
/* splinealign with live sensors, on a test clock. */
#include "align_rig.h"
#include "random.h"

typedef struct {
  gint period;    /* in ms; 0 while it is silent */
  gint64 zero;    /* its stamp at running time 0 */
  gdouble drift;  /* of its clock */
  gint64 delay;   /* of every sample on its way */
  gdouble jitter; /* more delay for most, up to this many ns */
} Sensor;

static Sensor sensors[MAX_INPUTS];
static gint next_ms;

/* Lets the element do all that is due, and returns when it next wants to. */
static gint64
settle (Rig *rig)
{
  for (;;) {
    GstClockID id;
    GstClockTime time;

    gst_test_clock_wait_for_next_pending_id (rig->clock, &id);
    time = gst_clock_id_get_time (id);
    gst_clock_id_unref (id);
    if (time > gst_clock_get_time (GST_CLOCK (rig->clock)))
      return (gint64) time;
    if ((id = gst_test_clock_process_next_clock_id (rig->clock)))
      gst_clock_id_unref (id);
  }
}

static void
run_clock_to (Rig *rig, gint64 time)
{
  for (gint64 next; (next = settle (rig)) <= time;)
    gst_test_clock_set_time (rig->clock, next);
  if ((GstClockTime) time > gst_clock_get_time (GST_CLOCK (rig->clock)))
    gst_test_clock_set_time (rig->clock, time);
}

/* The sample taken at @ms, with the PTS of its arrival. */
static void
deliver (Rig *rig, gint input, gint ms, gint64 arrival)
{
  const Sensor *sensor = &sensors[input];
  const Row row = {
      sensor->zero + ms * MS + llround (ms * sensor->drift * MS), ms};
  GstBuffer *buffer = gst_buffer_new_memdup (&row, sizeof (row));

  GST_BUFFER_PTS (buffer) = arrival;
  rig_push (rig, input, buffer);
  settle (rig);
}

static void
run_to (Rig *rig, gint last_ms)
{
  guint64 seed = next_ms;

  for (; next_ms <= last_ms; next_ms++) {
    if (next_ms)
      run_clock_to (rig, next_ms * MS);
    for (gint i = 0; i < MAX_INPUTS; i++) {
      const Sensor *sensor = &sensors[i];
      const gint ms = next_ms - (gint) (sensor->delay / MS);
      gint64 arrival = next_ms * MS;

      if (!sensor->period || ms < 0 || ms % sensor->period)
        continue;
      if (ms % 500)
        arrival += (gint64) random_between (&seed, 0, sensor->jitter);
      deliver (rig, i, ms, arrival);
    }
  }
}

/* One sensor counts from 1970, and the other from its reset. */
static Rig *
prepare (const gchar *properties)
{
  sensors[0] = (Sensor){.period = 4, .zero = EPOCH};
  sensors[1] = (Sensor){.period = 25, .zero = 123456789};
  sensors[2] = (Sensor){0};
  next_ms = 0;
  return rig_new (properties, TRUE);
}

static gint64
reported_latency (Rig *rig)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  GstClockTime latency;
  gboolean live;

  fail_unless (gst_pad_peer_query (rig->sink, query));
  gst_query_parse_latency (query, &live, &latency, NULL);
  fail_unless (live);
  return (gint64) latency;
}

/* Every row has come on time, none is overdue, and they form one grid. */
static void
expect_punctual (Rig *rig, gint64 latency)
{
  fail_unless_equals_int64 (reported_latency (rig), latency);
  fail_unless (10 * MS * rig->rows->len > (next_ms - 1) * MS - latency);
  expect_grid (rig, rig->rows->len, EPOCH, 0);
  for (guint i = 0; i < rig->rows->len; i++)
    fail_unless (rig_row (rig, i)->output_at - rig_row (rig, i)->pts <= latency,
        "row %u was held too long", i);
}

static void
expect_warning (Rig *rig, const gchar *part)
{
  for (gboolean found = FALSE; !found;) {
    g_autoptr (GstMessage) message = gst_bus_pop_filtered (
        GST_ELEMENT_BUS (rig->h.element), GST_MESSAGE_WARNING);
    g_autoptr (GError) error = NULL;

    fail_unless (message, "nothing says \"%s\"", part);
    gst_message_parse_warning (message, &error, NULL);
    found = strstr (error->message, part) != NULL;
  }
}

GST_START_TEST (hold_back_stays_within_the_reported_latency)
{
  static const struct {
    const gchar *properties, *property, *value;
    gint upstream, latency;
  } cases[] = {{"rate=100", "degree", "3", 0, 200},
      {"rate=100 max-latency=60000000", "degree", "7", 0, 60},
      {"rate=100 origin=first", "method", "pchip", 30, 230},
      {"rate=100 max-latency=900000000", "anti-alias", "on", 0, 900}};
  Rig *rig = prepare (cases[__i__].properties);

  rig->upstream_latency = cases[__i__].upstream * MS;
  rig_set (rig, 0, cases[__i__].property, cases[__i__].value);
  rig_play (rig);
  run_to (rig, 3000);
  expect_punctual (rig, cases[__i__].latency * MS);
  expect_line (rig, 0, 50, 200, 500, 10, 1e-3);
  expect_times (rig, 1, 0, 200);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (it_keeps_time_through_a_stall_and_recovers)
{
  const gboolean holds = __i__ & 1, both = __i__ & 2;
  Rig *rig = prepare ("rate=100");

  rig_set (rig, 1, "gap-fill", holds ? "hold" : "nan");
  rig_play (rig);
  run_to (rig, 1000);
  sensors[0].period = both ? 0 : 4;
  sensors[1].period = 0;
  run_to (rig, 2999);
  expect_punctual (rig, 200 * MS);
  sensors[0].period = 4;
  sensors[1].period = 25;
  run_to (rig, 4200);

  expect_punctual (rig, 200 * MS);
  expect_times (rig, 0, 0, both ? 100 : 400);
  if (both)
    expect_missing (rig, 0, 101, 299);
  expect_times (rig, 1, 0, 100);
  expect_line (rig, 1, 101, 299, holds ? 1000 : NAN, 0, 0);
  for (gint channel = 0; channel < 2; channel++)
    expect_times (rig, channel, 300, 400);
  fail_unless_equals_uint64 (rig_count (rig, 1, "gaps"), 1);
  fail_unless_equals_uint64 (rig_count (rig, 1, "late"), 0);
  expect_warning (rig, "sink_1: no sample came in time");
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (a_backlog_that_comes_too_late_is_counted)
{
  Rig *rig = prepare ("rate=100");

  rig_play (rig);
  run_to (rig, 1000);
  sensors[1].period = 0;
  run_to (rig, 2000);
  for (gint ms = 1025; ms <= 2000; ms += 25)
    deliver (rig, 1, ms, 2000 * MS);
  sensors[1].period = 25;
  run_to (rig, 3200);

  expect_punctual (rig, 200 * MS);
  expect_missing (rig, 1, 101, 182);
  expect_times (rig, 1, 183, 300);
  /* Those from 1025 to 1800 ms. */
  fail_unless_equals_uint64 (rig_count (rig, 1, "late"), 32);
  fail_unless_equals_uint64 (rig_count (rig, 1, "clock-resets"), 0);
  expect_warning (rig, "sink_1: the sample at 1.148456789 s came after");
  rig_free (rig);
}
GST_END_TEST

/* Left alone, 0.5 % would have made every sample late after 20 s. */
GST_START_TEST (drift_and_jitter_are_absorbed)
{
  Rig *rig = prepare ("rate=100 max-latency=100000000");

  sensors[0].period = 20;
  sensors[1].drift = __i__ ? 0.005 : -0.005;
  sensors[0].jitter = sensors[1].jitter = 15e6;
  rig_play (rig);
  run_to (rig, 25100);

  expect_punctual (rig, 100 * MS);
  expect_times (rig, 0, 0, 2500);
  expect_line (rig, 1, 0, 2500, 0, 10, 26);
  for (guint i = 1; i <= 2500; i++)
    expect_line (rig, 1, i, i, rig_row (rig, i - 1)->values[1] + 10, 0, 0.2);
  fail_unless_equals_uint64 (rig_count (rig, 1, "late"), 0);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (a_sensor_clock_that_jumps_is_tied_afresh)
{
  const gint input = __i__ & 1;
  Rig *rig = prepare ("rate=100");

  rig_play (rig);
  run_to (rig, 1000);
  sensors[input].zero += (__i__ & 2 ? 3600000 : -1000) * MS;
  run_to (rig, 3200);

  expect_punctual (rig, 200 * MS);
  expect_times (rig, !input, 0, 300);
  expect_times (rig, input, 0, 100);
  expect_times (rig, input, 123, 300);
  fail_unless_equals_uint64 (rig_count (rig, input, "clock-resets"), 1);
  expect_warning (rig, "clock has jumped");
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (a_wild_stamp_costs_one_sample)
{
  Rig *rig = prepare ("rate=100");

  rig_play (rig);
  run_to (rig, 1000);
  deliver (rig, 1, 3000, 1000 * MS);
  run_to (rig, 2200);
  rig_finish (rig);

  expect_times (rig, 1, 0, 220);
  fail_unless_equals_uint64 (rig_count (rig, 1, "rejected"), 1);
  fail_unless_equals_uint64 (rig_count (rig, 1, "used"), 89);
  fail_unless_equals_uint64 (rig_count (rig, 1, "in"), 90);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (a_delay_is_taken_out_by_a_shared_clock_or_an_offset)
{
  Rig *rig = prepare (__i__ ? "rate=100" : "rate=100 shared-clock=true");

  sensors[1].zero = EPOCH;
  sensors[1].delay = 70 * MS;
  if (__i__)
    rig_set (rig, 1, "offset", "-70000000");
  rig_play (rig);
  run_to (rig, 2300);
  expect_punctual (rig, (__i__ ? 270 : 200) * MS);
  for (gint channel = 0; channel < 2; channel++)
    expect_times (rig, channel, 0, 200);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (the_output_follows_a_shared_clock_that_jumps)
{
  const gint64 jump = (__i__ ? 3600000 : -3600000) * MS;
  Rig *rig = prepare ("rate=100 shared-clock=true");
  const OutRow *last;

  sensors[1].zero = EPOCH;
  rig_play (rig);
  run_to (rig, 1000);
  sensors[0].zero = sensors[1].zero = EPOCH + jump;
  run_to (rig, 3000);

  last = rig_row (rig, rig->rows->len - 1);
  fail_unless (last->pts >= 2800 * MS);
  fail_unless_equals_int64 (last->time, EPOCH + jump + last->pts);
  for (gint channel = 0; channel < 2; channel++)
    expect_line (rig, channel, rig->rows->len - 150, rig->rows->len - 1,
        (gdouble) last->pts / MS - 1490, 10, 1e-6);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (a_slow_sensor_raises_the_latency)
{
  Rig *rig = prepare ("rate=100");
  GstMessage *message;

  sensors[0].period = 20;
  sensors[1].period = 500;
  rig_play (rig);
  run_to (rig, 6000);
  expect_punctual (rig, 2000 * MS);
  expect_times (rig, 1, 150, 400);
  message = gst_bus_pop_filtered (
      GST_ELEMENT_BUS (rig->h.element), GST_MESSAGE_LATENCY);
  fail_unless (message);
  gst_message_unref (message);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (an_input_that_never_starts_holds_nothing_up)
{
  Rig *rig = prepare ("rate=100");

  sensors[1].period = 0;
  rig_play (rig);
  run_to (rig, 1200);
  expect_punctual (rig, 200 * MS);
  expect_times (rig, 0, 0, 100);
  expect_missing (rig, 1, 0, 100);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (pads_come_and_go)
{
  Rig *rig = prepare ("rate=100");

  rig_play (rig);
  run_to (rig, 999);
  rig_add_input (rig, 2, TRUE);
  rig_begin_stream (rig, 2);
  sensors[2] = (Sensor){.period = 10, .zero = -EPOCH};
  run_to (rig, 2000);
  sensors[1].period = 0;
  rig_remove_input (rig, 1);
  run_to (rig, 3200);

  expect_punctual (rig, 200 * MS);
  fail_unless_equals_int (rig_row (rig, 70)->channels, 2);
  expect_times (rig, 0, 0, 300);
  expect_times (rig, 1, 0, 300);
  expect_times (rig, 2, 100, 200);
  fail_unless_equals_int (rig_row (rig, 201)->channels, 2);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (flushing_one_input_leaves_the_other_alone)
{
  Rig *rig = prepare ("rate=100");
  GstSegment segment;

  rig_play (rig);
  run_to (rig, 1000);
  gst_pad_push_event (rig->sources[1], gst_event_new_flush_start ());
  gst_pad_push_event (rig->sources[1], gst_event_new_flush_stop (FALSE));
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_push_event (rig->sources[1], gst_event_new_segment (&segment));
  sensors[1].zero = 0;
  run_to (rig, 2200);

  expect_punctual (rig, 200 * MS);
  expect_times (rig, 0, 0, 200);
  expect_missing (rig, 1, 90, 102);
  expect_times (rig, 1, 103, 200);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (a_file_is_played_beside_a_live_sensor)
{
  Rig *rig = prepare ("rate=100");

  rig->live[1] = FALSE;
  sensors[1].period = 0;
  rig_play (rig);
  rig_push (rig, 1, ramp_buffer (0, 60000, 50));
  gst_pad_push_event (rig->sources[1], gst_event_new_eos ());
  run_to (rig, 1200);
  expect_punctual (rig, 200 * MS);
  fail_unless (rig->rows->len <= 121);
  for (gint channel = 0; channel < 2; channel++)
    expect_times (rig, channel, 0, 100);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (rows_wait_for_the_period_that_they_sum_up)
{
  Rig *rig = prepare (__i__ ? "rate=2 max-latency=60000000" : "rate=2");
  const gint64 latency = (500 + (__i__ ? 60 : 200)) * MS;

  rig_set (rig, 0, "aggregate", "mean");
  rig_play (rig);
  run_to (rig, 2800);
  fail_unless_equals_int64 (reported_latency (rig), latency);
  expect_line (rig, 0, 0, 4, 250, 500, 1e-6);
  expect_line (rig, 1, 0, 4, 0, 500, 1e-6);
  for (guint i = 0; i < rig->rows->len; i++)
    fail_unless (rig_row (rig, i)->output_at <= 500 * MS * i + latency);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (periodic_ends_refuse_live_input)
{
  Rig *rig = prepare ("rate=100");

  rig_set (rig, 1, "ends", "periodic");
  rig_play (rig);
  rig_push (rig, 0, ramp_buffer (0, 0, 1));
  rig_push (rig, 1, ramp_buffer (0, 0, 1));
  rig_wait_for_event (rig, GST_EVENT_EOS);
  expect_message (&rig->h, GST_MESSAGE_ERROR, "sink_1: ends=periodic");
  rig_free (rig);
}
GST_END_TEST

#define CAMERA 2

static Rig *
prepare_camera (const gchar *media)
{
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple (media);
  Rig *rig = prepare ("max-latency=150000000");

  rig_add_pad (rig, CAMERA, "instants", TRUE);
  rig_play (rig);
  gst_pad_push_event (rig->sources[CAMERA], gst_event_new_caps (caps));
  return rig;
}

/* The frame rate varies. */
static gint
frame_ms (gint index)
{
  return 10 + 30 * index + index * index % 13;
}

static void
shoot (Rig *rig, gint index)
{
  GstBuffer *frame = gst_buffer_new_allocate (NULL, 1, NULL);

  GST_BUFFER_PTS (frame) = frame_ms (index) * MS;
  rig_push (rig, CAMERA, frame);
  settle (rig);
}

/* Raw frames, and coded ones that come in swapped pairs. One sensor stalls. */
GST_START_TEST (each_frame_has_its_row_within_the_latency)
{
  const gint swaps = __i__, frames = 100;
  Rig *rig = prepare_camera (swaps ? "video/x-h264" : "video/x-raw");

  for (gint i = 0; i < frames; i++) {
    run_to (rig, frame_ms (i | swaps));
    shoot (rig, i ^ swaps);
    sensors[1].period = next_ms < 1000 || next_ms > 2000 ? 25 : 0;
  }
  run_to (rig, frame_ms (frames - 1) + 150);

  fail_unless_equals_int64 (reported_latency (rig), 150 * MS);
  fail_unless_equals_int (rig->rows->len, frames);
  for (gint i = 0; i < frames; i++) {
    const OutRow *row = rig_row (rig, i);
    const gint ms = frame_ms (i);

    fail_unless_equals_int64 (row->pts, ms * MS);
    fail_unless_equals_int64 (row->time, EPOCH + ms * MS);
    fail_unless (row->output_at - row->pts <= 150 * MS, "row %d is late", i);
    expect_line (rig, 0, i, i, ms, 0, 1e-6);
    if (ms < 1000 || ms > 2100)
      expect_line (rig, 1, i, i, ms, 0, 1e-6);
    else if (ms > 1050 && ms < 1800)
      expect_missing (rig, 1, i, i);
  }
  gst_pad_push_event (rig->sources[CAMERA], gst_event_new_eos ());
  while (!GST_PAD_IS_EOS (rig->sink)) {
    GstClockID id = gst_test_clock_process_next_clock_id (rig->clock);

    g_clear_pointer (&id, gst_clock_id_unref);
    g_usleep (1000);
  }
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (an_overdue_frame_has_its_row_for_two_seconds)
{
  Rig *rig = prepare_camera ("video/x-raw");

  run_to (rig, 3000);
  shoot (rig, 1);
  shoot (rig, 50);
  fail_unless_equals_int (rig->rows->len, 1);
  expect_line (rig, 0, 0, 0, frame_ms (50), 0, 1e-6);
  fail_unless_equals_int (rig_count (rig, CAMERA, "late"), 1);
  fail_unless_equals_int (rig_count (rig, 0, "late"), 0);
  expect_warning (rig, "came too late for its row");
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (live_records_give_instants_by_their_own_clock)
{
  Rig *rig = prepare ("");

  rig_add_pad (rig, CAMERA, "instants", TRUE);
  sensors[CAMERA] = (Sensor){.period = 70, .zero = 5000 * MS};
  rig_play (rig);
  run_to (rig, 1000);
  fail_unless (rig->rows->len >= 12);
  for (guint i = 0; i < rig->rows->len; i++)
    fail_unless_equals_int64 (rig_row (rig, i)->time, (5000 + 70 * i) * MS);
  expect_line (rig, 0, 0, rig->rows->len - 1, 0, 70, 1e-6);
  expect_line (rig, 1, 0, rig->rows->len - 1, 0, 70, 1e-6);
  rig_free (rig);
}
GST_END_TEST

static Suite *
align_live_suite (void)
{
  Suite *suite = suite_create ("align_live");
  TCase *tests = tcase_create ("live");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (
      tests, hold_back_stays_within_the_reported_latency, 0, 4);
  tcase_add_loop_test (tests, it_keeps_time_through_a_stall_and_recovers, 0, 4);
  tcase_add_test (tests, a_backlog_that_comes_too_late_is_counted);
  tcase_add_loop_test (tests, drift_and_jitter_are_absorbed, 0, 2);
  tcase_add_loop_test (tests, a_sensor_clock_that_jumps_is_tied_afresh, 0, 4);
  tcase_add_test (tests, a_wild_stamp_costs_one_sample);
  tcase_add_loop_test (
      tests, a_delay_is_taken_out_by_a_shared_clock_or_an_offset, 0, 2);
  tcase_add_loop_test (
      tests, the_output_follows_a_shared_clock_that_jumps, 0, 2);
  tcase_add_test (tests, a_slow_sensor_raises_the_latency);
  tcase_add_test (tests, an_input_that_never_starts_holds_nothing_up);
  tcase_add_test (tests, pads_come_and_go);
  tcase_add_test (tests, flushing_one_input_leaves_the_other_alone);
  tcase_add_test (tests, a_file_is_played_beside_a_live_sensor);
  tcase_add_loop_test (tests, rows_wait_for_the_period_that_they_sum_up, 0, 2);
  tcase_add_test (tests, periodic_ends_refuse_live_input);
  tcase_add_loop_test (tests, each_frame_has_its_row_within_the_latency, 0, 2);
  tcase_add_test (tests, an_overdue_frame_has_its_row_for_two_seconds);
  tcase_add_test (tests, live_records_give_instants_by_their_own_clock);
  return suite;
}

GST_CHECK_MAIN (align_live)
