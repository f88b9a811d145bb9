/* SPDX-License-Identifier: MIT */
/* Every element, with data flowing while other threads set its properties,
 * query it, flush it, change its state, and add and remove its pads. A deadlock
 * shows as a timeout, a leak through GStreamer's tracer, and a race in the
 * ThreadSanitizer build. */
#include <gst/check/check.h>
#include <math.h>
#include <unistd.h>

#include "common/gsttimedsamples.h"
#include "random.h"

/* Of each kind of disturbance, for each case. */
#define ROUNDS 500
/* And until this much has come out, so that data did flow. */
#define MIN_OUTPUT 100

#define RACE_EXIT_CODE 66
#define LEAK_EXIT_CODE 67

#define TAKE_BUFFERS 40
#define FRAMES 64
#define MAX_INPUTS 3

#define TIMED GST_TIMED_SAMPLES_NAME ",format=F64LE,channels=2,rate=0/1"
#define AUDIO "audio/x-raw,format=F32LE,layout=interleaved,channels=2,rate=8000"
#define VIDEO "video/x-raw,width=160,height=120"
#define OUTPUT GST_TIMED_SAMPLES_NAME "; audio/x-raw; text/csv; " VIDEO

#define FIT "method=spline method=pchip method=linear ends=natural "
#define REPAIR                                                                 \
  "timing=smooth timing=stamps gap-fill=hold gap-fill=skip gap-fill=nan "      \
  "reorder=2 window=8 lookahead=4 derivative=1 derivative=0 angles=0:360 "     \
  "angles=1:7 "
#define GRID "rate=1000 rate=441/2 origin=first origin=aligned "

typedef enum {
  TEXT,
  RECORDS,
  SOUND,
} Payload;

typedef struct {
  const gchar *launch;
  Payload payload;
  gboolean live;
  const gchar *changes, *pad_changes; /* name=value, separated by spaces */
} Case;

#define PARSE_CHANGES                                                          \
  "on-error=warn on-error=fail time-unit=ms time-unit=s columns=a "            \
  "columns=a,b missing=7 missing=8 time-column=0"
#define ENC_CHANGES                                                            \
  "time-format=ns time-format=iso8601 precision=3 header=false header=true "   \
  "separator=; separator=|"
#define RESAMPLE_CHANGES FIT REPAIR GRID "max-latency=50000000 max-latency=-1"
#define AUDIO_CHANGES                                                          \
  "rate=11025 rate=6000 rate=8000 quality=0 quality=2 speed=1 speed=1.3 "      \
  "speed=0.8 timing=stamps timing=smooth timing=nominal"
#define PATH_CHANGES                                                           \
  "parameter=uniform parameter=chordal spacing=parameter spacing=arc-length "  \
  "closed=true closed=false points=50 points=300 method=spline method=akima"
#define PLOT_CHANGES                                                           \
  FIT "mode=time mode=xy span=0 span=200000000 angles=0:360 angles=1:7"
#define ALIGN_CHANGES                                                          \
  GRID "max-latency=2000000 max-latency=8000000 shared-clock=true "            \
       "shared-clock=false",                                                   \
      FIT REPAIR "offset=0 offset=3000000 prefix=a prefix=b"

static const Case cases[] = {
    {"splinecsvparse", TEXT, FALSE, PARSE_CHANGES, NULL},
    {"splinecsvparse", TEXT, TRUE, PARSE_CHANGES " time-column=none", NULL},
    {"splinecsvenc", RECORDS, FALSE, ENC_CHANGES, NULL},
    {"splinecsvenc", SOUND, FALSE, ENC_CHANGES, NULL},
    {"splineresample rate=500", RECORDS, FALSE, RESAMPLE_CHANGES, NULL},
    {"splineresample rate=500", RECORDS, TRUE, RESAMPLE_CHANGES, NULL},
    {"splineresample rate=11025", SOUND, FALSE, AUDIO_CHANGES, NULL},
    {"splinepath", RECORDS, FALSE, PATH_CHANGES, NULL},
    {"splineplot", RECORDS, FALSE, PLOT_CHANGES, NULL},
    {"splineplot span=200000000", RECORDS, TRUE, PLOT_CHANGES, NULL},
    {"splinealign rate=500", RECORDS, FALSE, ALIGN_CHANGES},
    {"splinealign rate=500", RECORDS, TRUE, ALIGN_CHANGES},
};

static const Case *current;
static GstBuffer *take[TAKE_BUFFERS];
static GstElement *element;
static GstPad *sources[MAX_INPUTS], *sink;
static gint steady_inputs; /* one more comes and goes, if there are two */

/* Relaxed, since anything stronger would order the threads and hide races. */
static gint taken, output, unfinished, stopping;
#define PEEK(counter) __atomic_load_n (&(counter), __ATOMIC_RELAXED)
#define ADD(counter, n) __atomic_fetch_add (&(counter), n, __ATOMIC_RELAXED)

static guint
pick (guint64 *seed, guint count)
{
  return random_bits (seed) % count;
}

static GstBuffer *
make_buffer (gint index)
{
  GString *data =
      g_string_new (current->payload == TEXT && !index ? "t,a,b\n" : "");
  const GstClockTime step =
      current->payload == SOUND ? GST_SECOND / 8000 : GST_MSECOND;
  GstBuffer *buffer;

  for (gint i = index * FRAMES; i < (index + 1) * FRAMES; i++) {
    const gfloat frame[] = {sinf ((gfloat) i / 9), cosf ((gfloat) i / 9)};
    const struct {
      gint64 time;
      gdouble values[2];
    } record = {(gint64) (i * step + i % 3 * step / 5), {frame[0], frame[1]}};

    if (current->payload == TEXT)
      g_string_append_printf (data, "%d.5,%d,%d\n", i, i % 11, i % 13);
    else if (current->payload == RECORDS)
      g_string_append_len (data, (const gchar *) &record, sizeof (record));
    else
      g_string_append_len (data, (const gchar *) frame, sizeof (frame));
  }
  buffer = gst_buffer_new_memdup (data->str, data->len);
  g_string_free (data, TRUE);
  GST_BUFFER_PTS (buffer) = step * index * FRAMES;
  return buffer;
}

static gboolean
begin_take (GstPad *source)
{
  static const gchar *const types[] = {"text/csv", TIMED, AUDIO};
  g_autoptr (GstCaps) caps = gst_caps_from_string (types[current->payload]);
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  return gst_pad_push_event (source, gst_event_new_stream_start ("take")) &&
      gst_pad_push_event (source, gst_event_new_caps (caps)) &&
      gst_pad_push_event (source, gst_event_new_segment (&segment));
}

/* One stream, as far as it gets. */
static void
push_take (GstPad *source, guint64 *seed)
{
  const gint length = 1 + (gint) pick (seed, TAKE_BUFFERS);

  if (!begin_take (source))
    return;
  for (gint i = 0; i < length; i++) {
    if (gst_pad_push (source, gst_buffer_ref (take[i])) != GST_FLOW_OK)
      return;
    ADD (taken, 1);
  }
  if (!pick (seed, 4))
    gst_pad_push_event (
        source, gst_event_new_gap (3 * GST_SECOND, GST_MSECOND));
  if (!pick (seed, 4))
    gst_pad_push_event (source, gst_event_new_eos ());
}

static gpointer
feed (gpointer source)
{
  guint64 seed = (guchar) GST_OBJECT_NAME (source)[0];

  while (!PEEK (stopping)) {
    GST_PAD_STREAM_LOCK (source);
    push_take (source, &seed);
    GST_PAD_STREAM_UNLOCK (source);
    g_usleep (200);
  }
  return NULL;
}

static void
change_a_property (gpointer object, const gchar *changes, guint64 *seed)
{
  g_auto (GStrv) all = g_strsplit (changes, " ", -1);
  g_auto (GStrv) change =
      g_strsplit (all[pick (seed, g_strv_length (all))], "=", 2);

  if (!g_object_class_find_property (G_OBJECT_GET_CLASS (object), change[0]))
    g_error ("there is no property %s", change[0]);
  gst_util_set_object_arg (object, change[0], change[1]);
}

static void
change_properties (guint64 *seed)
{
  g_autoptr (GstPad) pad =
      gst_pad_get_peer (sources[pick (seed, steady_inputs)]);

  change_a_property (element, current->changes, seed);
  if (current->pad_changes)
    change_a_property (pad, current->pad_changes, seed);
}

static void
read_properties (gpointer object)
{
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (object), &count);

  for (guint i = 0; i < count; i++) {
    g_auto (GValue) value = G_VALUE_INIT;

    if (g_str_has_prefix (g_type_name (specs[i]->owner_type), "GstSpline"))
      g_object_get_property (object, specs[i]->name, &value);
  }
}

static void
inspect (guint64 *seed)
{
  g_autoptr (GstPad) pad = gst_pad_get_peer (sources[0]);
  g_autoptr (GstPad) src = gst_pad_get_peer (sink);
  GstQuery *queries[] = {gst_query_new_latency (),
      gst_query_new_position (GST_FORMAT_TIME),
      gst_query_new_duration (GST_FORMAT_DEFAULT),
      gst_query_new_convert (GST_FORMAT_TIME, GST_SECOND, GST_FORMAT_BYTES)};

  read_properties (element);
  read_properties (pad);
  for (guint i = 0; i < G_N_ELEMENTS (queries); i++) {
    gst_pad_peer_query (sink, queries[i]);
    gst_query_unref (queries[i]);
  }
  gst_caps_unref (gst_pad_query_caps (pad, NULL));
  /* GStreamer itself answers for fixed caps, without holding on to them. */
  if (!GST_PAD_IS_FIXED_CAPS (src))
    gst_caps_unref (gst_pad_query_caps (src, NULL));
  if (!pick (seed, 8))
    gst_pad_push_event (sink, gst_event_new_reconfigure ());
}

static void
push_numbered (GstPad *source, GstEvent *event, guint32 seqnum)
{
  gst_event_set_seqnum (event, seqnum);
  gst_pad_push_event (source, event);
}

typedef struct {
  GstPad *source;
  guint32 seqnum;
  GThread *thread;
} Flush;

static gpointer
end_flush (gpointer data)
{
  const Flush *begun = data;

  GST_PAD_STREAM_LOCK (begun->source);
  push_numbered (begun->source, gst_event_new_flush_stop (TRUE), begun->seqnum);
  GST_PAD_STREAM_UNLOCK (begun->source);
  return NULL;
}

/* Each input ends its own flush. If a state change has undone one flush-start,
 * that input's feeder keeps its lock until the other input delivers again. */
static void
flush (guint64 *seed)
{
  const guint32 seqnum = gst_util_seqnum_next ();
  const gint inputs = steady_inputs;
  Flush flushes[MAX_INPUTS];

  for (gint i = 0; i < inputs; i++) {
    flushes[i] = (Flush){sources[i], seqnum, NULL};
    push_numbered (sources[i], gst_event_new_flush_start (), seqnum);
  }
  for (gint i = 0; i < inputs; i++)
    flushes[i].thread = g_thread_new ("flusher", end_flush, &flushes[i]);
  for (gint i = 0; i < inputs; i++)
    g_thread_join (flushes[i].thread);
}

static void
set_sources_active (gboolean active)
{
  for (gint i = 0; i < MAX_INPUTS; i++)
    gst_pad_set_active (sources[i], active);
}

/* Downstream first, as a bin does it, but for the sources' activation: an
 * inactive one could start a flush in the element, and not stop it. */
static void
set_state (GstState state)
{
  const gboolean active = state >= GST_STATE_PAUSED;

  GST_STATE_LOCK (element);
  if (active)
    set_sources_active (TRUE);
  gst_pad_set_active (sink, active);
  gst_element_set_base_time (
      element, gst_clock_get_time (GST_ELEMENT_CLOCK (element)));
  if (gst_element_set_state (element, state) == GST_STATE_CHANGE_FAILURE)
    g_error ("the state change failed");
  set_sources_active (active);
  GST_STATE_UNLOCK (element);
}

static void
change_state (guint64 *seed)
{
  set_state (GST_STATE_NULL + pick (seed, 3));
  set_state (GST_STATE_PLAYING);
}

static void
link_input (gint input)
{
  g_autoptr (GstPad) pad = current->pad_changes
      ? gst_element_request_pad_simple (element, "sink_%u")
      : gst_element_get_static_pad (element, "sink");

  GST_PAD_STREAM_LOCK (sources[input]);
  if (gst_pad_link_full (sources[input], pad, GST_PAD_LINK_CHECK_NOTHING))
    g_error ("the link failed");
  GST_PAD_STREAM_UNLOCK (sources[input]);
}

static void
add_or_remove_a_pad (guint64 *seed)
{
  g_autoptr (GstPad) pad = gst_pad_get_peer (sources[steady_inputs]);

  /* GstAggregator forbids new pads while it shuts down. */
  GST_STATE_LOCK (element);
  if (pad)
    gst_element_release_request_pad (element, pad);
  else
    link_input (steady_inputs);
  GST_STATE_UNLOCK (element);
}

typedef void (*Disturbance) (guint64 *seed);

/* Measured in buffers, so that data gets through on a slow machine too. */
static void
pause_a_little (guint64 *seed, gint round)
{
  const gint until = PEEK (taken) + (gint) pick (seed, TAKE_BUFFERS);
  gint patience = 12 + MAX (round - ROUNDS, 0) / 4;

  do
    g_usleep (pick (seed, 500));
  while (PEEK (taken) < until && --patience);
}

static gpointer
disturb (gpointer disturbance)
{
  static gint seeds;
  guint64 seed = ADD (seeds, 1);

  for (gint round = 1; PEEK (unfinished) || PEEK (output) < MIN_OUTPUT;
       round++) {
    pause_a_little (&seed, round);
    ((Disturbance) disturbance) (&seed);
    ADD (unfinished, -(round == ROUNDS));
  }
  return NULL;
}

static GstFlowReturn
sink_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  ADD (output, 1);
  gst_buffer_unref (buffer);
  return GST_FLOW_OK;
}

static gboolean
source_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return gst_pad_query_default (pad, parent, query);
  gst_query_set_latency (query, current->live, 0, GST_CLOCK_TIME_NONE);
  return TRUE;
}

static void
set_up (void)
{
  static GstStaticPadTemplate source_template = GST_STATIC_PAD_TEMPLATE (
      "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
  static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE (
      "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (OUTPUT));
  g_autoptr (GstClock) clock = gst_system_clock_obtain ();
  g_autoptr (GstPad) src = NULL;

  element = gst_object_ref_sink (gst_parse_launch (current->launch, NULL));
  gst_element_set_clock (element, clock);
  sink = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (sink, sink_chain);
  src = gst_element_get_static_pad (element, "src");
  fail_unless_equals_int (gst_pad_link (src, sink), GST_PAD_LINK_OK);

  for (gint i = 0; i < TAKE_BUFFERS; i++)
    take[i] = make_buffer (i);
  steady_inputs = current->pad_changes ? 2 : 1;
  for (gint i = 0; i < MAX_INPUTS; i++) {
    sources[i] = gst_pad_new_from_static_template (
        &source_template, (gchar[]){(gchar) ('0' + i), 0});
    gst_pad_set_query_function (sources[i], source_query);
    if (i < steady_inputs)
      link_input (i);
  }
}

static void
tear_down (void)
{
  gst_clear_object (&element);
  gst_clear_object (&sink);
  for (gint i = 0; i < TAKE_BUFFERS; i++)
    gst_clear_buffer (&take[i]);
  for (gint i = 0; i < MAX_INPUTS; i++)
    gst_clear_object (&sources[i]);
}

static void
run_threads (void)
{
  static const Disturbance disturbances[] = {
      change_properties, inspect, flush, change_state, add_or_remove_a_pad};
  const gboolean has_guest = steady_inputs > 1;
  const gint kinds = (gint) G_N_ELEMENTS (disturbances) - !has_guest;
  const gint inputs = steady_inputs + has_guest;
  GThread *feeders[MAX_INPUTS], *disturbers[G_N_ELEMENTS (disturbances)];

  unfinished = kinds;
  set_state (GST_STATE_PLAYING);
  for (gint i = 0; i < inputs; i++)
    feeders[i] = g_thread_new ("feeder", feed, sources[i]);
  for (gint i = 0; i < kinds; i++)
    disturbers[i] = g_thread_new ("disturber", disturb, disturbances[i]);
  for (gint i = 0; i < kinds; i++)
    g_thread_join (disturbers[i]);
  ADD (stopping, 1);
  set_state (GST_STATE_NULL);
  for (gint i = 0; i < inputs; i++)
    g_thread_join (feeders[i]);
}

/* The tracer gives its verdict as each test's process exits. Run with
 * GST_DEBUG=GST_TRACER:7 to have it list the objects. */
static void
exit_on_warning (const gchar *domain, GLogLevelFlags level,
    const gchar *message, gpointer user_data)
{
  g_printerr ("%s\n", message);
  _exit (g_str_has_prefix (message, "Leaks detected") ? LEAK_EXIT_CODE : 1);
}

GST_START_TEST (survives_other_threads)
{
  current = &cases[__i__];
  set_up ();
  run_threads ();
  tear_down ();
  g_print ("%s: %d buffers out\n", current->launch, output);
}
GST_END_TEST

#if UNDER_TSAN
static gpointer
count_output (gpointer unused)
{
  output++;
  return NULL;
}

GST_START_TEST (a_race_would_be_found)
{
  GThread *thread = g_thread_new ("racer", count_output, NULL);

  while (!PEEK (output))
    g_thread_yield ();
  g_thread_join (thread);
}
GST_END_TEST
#elif UNDER_ASAN
#include "leaks.h"
#else
GST_START_TEST (a_leak_would_be_found)
{
  static GstEvent *volatile kept;

  kept = gst_event_new_eos ();
  fail_unless (kept);
}
GST_END_TEST
#endif

int
main (int argc, char **argv)
{
  Suite *suite = suite_create ("stress");
  TCase *tests = tcase_create ("threads");

#if UNDER_TSAN
  /* Scanning the system's plugins could start threads before the fork. */
  g_setenv ("GST_PLUGIN_SYSTEM_PATH", "", TRUE);
#elif !UNDER_ASAN
  /* The tracer's lock would hide races, and LeakSanitizer finds it leaked. */
  g_setenv ("GST_TRACERS", "leaks", TRUE);
#endif
  gst_check_init (&argc, &argv);
  g_log_set_handler (NULL, G_LOG_LEVEL_WARNING, exit_on_warning, NULL);
  suite_add_tcase (suite, tests);
#if UNDER_TSAN
  tcase_add_exit_test (tests, a_race_would_be_found, RACE_EXIT_CODE);
#elif !UNDER_ASAN
  tcase_add_exit_test (tests, a_leak_would_be_found, LEAK_EXIT_CODE);
#endif
  tcase_add_loop_test (tests, survives_other_threads, 0, G_N_ELEMENTS (cases));
  return gst_check_run_suite (suite, "stress", __FILE__);
}
