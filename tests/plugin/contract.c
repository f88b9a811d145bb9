/* SPDX-License-Identifier: MIT */
/* What every element owes its stream. Each is fed a ramp whose value is its
 * time in ms, so that any row that is made up or misread shows. */
#include "common/notice.h"
#include "leaks.h"
#include "timed.h"

typedef enum {
  RECORDS,
  TEXT,
  JSON,
  TENSORS,
  PICTURE
} Medium;

typedef struct {
  const gchar *launch;
  Medium in, out;
} Subject;

static const Subject subjects[] = {
    {"splinecsvparse", TEXT, RECORDS},
    {"splinejsonparse", JSON, RECORDS},
    {"splineresample rate=100", RECORDS, RECORDS},
    {"splinealign rate=100", RECORDS, RECORDS},
    {"splinepath rate=100 parameter=chordal", RECORDS, RECORDS},
    {"splinecsvenc", RECORDS, TEXT},
    {"splineconvert", RECORDS, TENSORS},
#ifdef HAVE_PLOT
    {"splineplot", RECORDS, PICTURE},
    {"splineplot span=500000000", RECORDS, PICTURE},
#endif
};

static gboolean
is_text (const Subject *subject)
{
  return subject->in == TEXT || subject->in == JSON;
}

#define STEP 10
#define PATIENCE (60 * GST_SECOND)

typedef struct {
  const Subject *subject;
  GstElement *pipeline;
  GstPad *source;
  GstFlowReturn flow; /* the first that was not OK */
  gboolean discont;   /* for the next buffer */

  GMutex lock;
  GByteArray *output;
  gssize output_at_error; /* its length then, or -1 */
  GString *kinds;         /* of the notices */
  gchar *error;
} Trial;

/* It has one float, and its stamp in a meta. */
static void
collect_tensor (Trial *trial, GstBuffer *buffer)
{
  Row row = {(gint64) gst_buffer_get_reference_timestamp_meta (buffer, NULL)
                 ->timestamp,
      0};
  gfloat value;

  fail_unless_equals_int (gst_buffer_extract (buffer, 0, &value, sizeof value),
      gst_buffer_get_size (buffer));
  row.value = (gdouble) value;
  g_byte_array_append (trial->output, (const guint8 *) &row, sizeof row);
}

static GstPadProbeReturn
collect (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  Trial *trial = user_data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&trial->lock);
  GstMapInfo map;

  if (GST_IS_BUFFER (info->data) && trial->subject->out == TENSORS) {
    collect_tensor (trial, info->data);
  } else if (GST_IS_BUFFER (info->data)) {
    fail_unless (gst_buffer_map (info->data, &map, GST_MAP_READ));
    g_byte_array_append (trial->output, map.data, map.size);
    gst_buffer_unmap (info->data, &map);
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_FLUSH_STOP) {
    g_byte_array_set_size (trial->output, 0);
  }
  return GST_PAD_PROBE_OK;
}

static GstBusSyncReply
note_message (GstBus *bus, GstMessage *message, gpointer user_data)
{
  Trial *trial = user_data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&trial->lock);
  const GstMessageType type = GST_MESSAGE_TYPE (message);
  natspline_notice notice;
  const gchar *input;

  if (type != GST_MESSAGE_WARNING && type != GST_MESSAGE_ERROR)
    return GST_BUS_PASS;
  if (spline_notice_parse (message, &notice, &input))
    g_string_append_printf (trial->kinds, "<%s>", notice.kind);
  if (type == GST_MESSAGE_ERROR && !trial->error) {
    trial->output_at_error = trial->output->len;
    gst_message_parse_error (message, NULL, &trial->error);
  }
  return GST_BUS_PASS;
}

static void
send_segment (Trial *trial)
{
  GstSegment segment;

  gst_segment_init (
      &segment, is_text (trial->subject) ? GST_FORMAT_BYTES : GST_FORMAT_TIME);
  gst_pad_push_event (trial->source, gst_event_new_segment (&segment));
}

static void
send_sticky_events (Trial *trial)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (
      is_text (trial->subject) ? "text/plain" : ONE_CHANNEL);

  gst_pad_push_event (trial->source, gst_event_new_stream_start ("ramp"));
  gst_pad_push_event (trial->source, gst_event_new_caps (caps));
  send_segment (trial);
}

static void
send_buffer (Trial *trial, GstBuffer *buffer)
{
  GstFlowReturn flow;

  if (trial->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  trial->discont = FALSE;
  flow = gst_pad_push (trial->source, buffer);
  if (trial->flow == GST_FLOW_OK)
    trial->flow = flow;
}

static void
send_text (Trial *trial, const gchar *text)
{
  send_buffer (trial, gst_buffer_new_memdup (text, strlen (text)));
}

static void
send_header (Trial *trial)
{
  if (trial->subject->in == TEXT)
    send_text (trial, "Time (ms),level\n");
}

static GstBuffer *
make_ramp (const Trial *trial, gint first, gint last)
{
  GString *text;
  gsize length;

  if (trial->subject->in == RECORDS)
    return ramp_buffer (first, last, STEP);
  text = g_string_new (NULL);
  for (gint ms = first; ms <= last; ms += STEP)
    g_string_append_printf (text,
        trial->subject->in == JSON ? "{\"ms\":%" G_GINT64_FORMAT
                                     ",\"level\":%d}\n"
                                   : "%" G_GINT64_FORMAT ",%d\n",
        EPOCH / MS + ms, ms);
  length = text->len;
  return gst_buffer_new_wrapped (g_string_free (text, FALSE), length);
}

static void
send_ramp (Trial *trial, gint first, gint last)
{
  send_buffer (trial, make_ramp (trial, first, last));
}

/* Of the bytes of a ramp, those from @offset on; a @size of -1 is all. */
static void
send_part (Trial *trial, gint first, gint last, gsize offset, gssize size)
{
  g_autoptr (GstBuffer) ramp = make_ramp (trial, first, last);

  send_buffer (
      trial, gst_buffer_copy_region (ramp, GST_BUFFER_COPY_ALL, offset, size));
}

/* @tail may be NULL, which leaves the source pad unlinked. */
static Trial *
begin (gint index, const gchar *tail)
{
  g_autofree gchar *launch = g_strconcat ("( ", subjects[index].launch,
      " name=subject ", tail ? tail : "", " )", NULL);
  Trial *trial = g_new (Trial, 1);
  GstElement *bin = gst_parse_launch (launch, NULL);
  g_autoptr (GstElement) subject =
      gst_bin_get_by_name (GST_BIN (bin), "subject");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (bin), "sink");
  g_autoptr (GstPad) input = gst_element_get_static_pad (subject, "sink");

  *trial = (Trial){&subjects[index], gst_pipeline_new (NULL),
      gst_pad_new ("source", GST_PAD_SRC), .output = g_byte_array_new (),
      .output_at_error = -1, .kinds = g_string_new (NULL)};
  gst_bin_add (GST_BIN (trial->pipeline), bin);
  gst_bus_set_sync_handler (
      GST_ELEMENT_BUS (trial->pipeline), note_message, trial, NULL);
  if (sink)
    gst_pad_add_probe (sink->sinkpads->data,
        GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_FLUSH, collect,
        trial, NULL);
  if (!input)
    input = gst_element_request_pad_simple (subject, "sink_%u");
  fail_unless_equals_int (
      gst_pad_link_full (trial->source, input, GST_PAD_LINK_CHECK_NOTHING),
      GST_PAD_LINK_OK);
  gst_pad_set_active (trial->source, TRUE);
  gst_element_set_state (trial->pipeline, GST_STATE_PLAYING);
  send_sticky_events (trial);
  send_header (trial);
  return trial;
}

static Trial *
begin_plainly (gint index)
{
  return begin (index, "! fakesink name=sink async=false");
}

static void
finish (Trial *trial)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (trial->pipeline);
  g_autoptr (GstMessage) end = NULL;

  gst_pad_push_event (trial->source, gst_event_new_eos ());
  end = gst_bus_timed_pop_filtered (
      bus, PATIENCE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  fail_unless (end, "%s hangs", trial->subject->launch);
}

static void
trial_free (Trial *trial)
{
  gst_element_set_state (trial->pipeline, GST_STATE_NULL);
  gst_object_unref (trial->pipeline);
  gst_object_unref (trial->source);
  g_byte_array_unref (trial->output);
  g_string_free (trial->kinds, TRUE);
  g_free (trial->error);
  g_free (trial);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Trial, trial_free)

static GArray *
read_rows (const Trial *trial)
{
  GArray *rows = g_array_new (FALSE, FALSE, sizeof (Row));
  g_autofree gchar *text =
      g_strndup ((const gchar *) trial->output->data, trial->output->len);
  g_auto (GStrv) lines = NULL;

  if (trial->subject->out != TEXT)
    return g_array_append_vals (
        rows, trial->output->data, trial->output->len / sizeof (Row));
  lines = g_strsplit (text, "\n", -1);
  for (GStrv line = lines + 1; **line; line++) {
    gchar *comma;
    const gdouble seconds = g_ascii_strtod (*line, &comma);
    const Row row = {
        llround (seconds * 1000) * MS, g_ascii_strtod (comma + 1, NULL)};

    g_array_append_val (rows, row);
  }
  return rows;
}

/* The output is the ramp from @first to @last, with nothing but missing values
 * strictly between @hole and @hole_end. A picture only has to be there. */
static void
expect_rows (
    const Trial *trial, gint first, gint hole, gint hole_end, gint last)
{
  g_autoptr (GArray) rows = NULL;
  gint ms = first;

  fail_unless (trial->output->len, "%s gave nothing", trial->subject->launch);
  if (trial->subject->out == PICTURE)
    return;
  rows = read_rows (trial);
  for (guint i = 0; i < rows->len; i++) {
    const Row *row = &g_array_index (rows, Row, i);
    const gint64 at = (row->time - EPOCH) / MS;

    if (at > hole && at < hole_end &&
        (isnan (row->value) || fabs (row->value - (gdouble) at) < 1e-6))
      continue;
    fail_unless (at == ms && fabs (row->value - ms) < 1e-6,
        "%s gave %g at %" G_GINT64_FORMAT " ms, in place of the row at %d ms",
        trial->subject->launch, row->value, at, ms);
    ms = ms == hole ? hole_end : ms + STEP;
  }
  fail_unless_equals_int (ms, last + STEP);
}

static void
expect_whole_ramp (const Trial *trial, gint first, gint last)
{
  expect_rows (trial, first, -1, -1, last);
}

static void
expect_same_output (const Trial *trial, const Trial *plain)
{
  fail_unless_equals_int (trial->output->len, plain->output->len);
  fail_unless (memcmp (trial->output->data, plain->output->data,
                   plain->output->len) == 0,
      "%s gave other output", trial->subject->launch);
}

static void
expect_undisturbed (const Trial *trial, gint index)
{
  g_autoptr (Trial) plain = begin_plainly (index);

  send_ramp (plain, 0, 1000);
  finish (plain);
  fail_unless_equals_string (trial->kinds->str, "");
  expect_whole_ramp (trial, 0, 1000);
  expect_same_output (trial, plain);
}

GST_START_TEST (records_may_be_torn_anywhere)
{
  g_autoptr (Trial) trial = begin_plainly (__i__);
  g_autoptr (GstBuffer) ramp = make_ramp (trial, 0, 1000);
  const gsize size = gst_buffer_get_size (ramp);

  for (gsize at = 0; at < size; at += 7)
    send_part (trial, 0, 1000, at, (gssize) MIN (7, size - at));
  finish (trial);
  expect_undisturbed (trial, __i__);
}
GST_END_TEST

GST_START_TEST (a_discont_drops_the_torn_record)
{
  g_autoptr (Trial) trial = begin_plainly (__i__);
  g_autoptr (Trial) plain = begin_plainly (__i__);

  send_ramp (trial, 0, 500);
  send_part (trial, 510, 510, 0, 15);
  trial->discont = TRUE;
  if (is_text (trial->subject))
    send_text (trial, "90\n");
  send_ramp (trial, 600, 1000);
  finish (trial);
  fail_unless (strstr (trial->kinds->str, "<torn>"));
  fail_if (trial->error);
  expect_rows (trial, 0, 500, 600, 1000);

  send_ramp (plain, 0, 500);
  plain->discont = plain->subject->in == RECORDS;
  send_ramp (plain, 600, 1000);
  finish (plain);
  expect_same_output (trial, plain);
}
GST_END_TEST

GST_START_TEST (a_gap_holds_no_samples)
{
  g_autoptr (Trial) trial = begin_plainly (__i__);
  g_autoptr (Trial) plain = begin_plainly (__i__);
  GstBuffer *zeros = gst_buffer_new_wrapped (g_malloc0 (160), 160);

  GST_BUFFER_FLAG_SET (zeros, GST_BUFFER_FLAG_GAP);
  GST_BUFFER_PTS (zeros) = 510 * MS;
  GST_BUFFER_DURATION (zeros) = 40 * MS;
  send_ramp (trial, 0, 500);
  send_buffer (trial, zeros);
  send_ramp (trial, 550, 1000);
  finish (trial);
  fail_if (trial->error);
  expect_rows (trial, 0, 500, 550, 1000);

  send_ramp (plain, 0, 500);
  gst_pad_push_event (plain->source, gst_event_new_gap (510 * MS, 40 * MS));
  send_ramp (plain, 550, 1000);
  finish (plain);
  expect_same_output (trial, plain);
}
GST_END_TEST

GST_START_TEST (resent_sticky_events_are_no_news)
{
  g_autoptr (Trial) trial = begin_plainly (__i__);

  for (gint ms = 0; ms <= 1000; ms += STEP) {
    send_sticky_events (trial);
    send_ramp (trial, ms, ms);
  }
  finish (trial);
  expect_undisturbed (trial, __i__);
}
GST_END_TEST

GST_START_TEST (a_flush_leaves_nothing_behind)
{
  g_autoptr (Trial) trial = begin_plainly (__i__);

  send_ramp (trial, 5000, 5500);
  send_part (trial, 5510, 5510, 0, 15);
  gst_pad_push_event (trial->source, gst_event_new_flush_start ());
  gst_pad_push_event (trial->source, gst_event_new_flush_stop (TRUE));
  send_segment (trial);
  send_header (trial);
  send_ramp (trial, 0, 1000);
  finish (trial);
  expect_undisturbed (trial, __i__);
}
GST_END_TEST

GST_START_TEST (an_unlinked_output_is_reported)
{
  g_autoptr (Trial) trial = begin (__i__, NULL);

  send_ramp (trial, 0, 30);
  /* Then it is for the source to say so. */
  if (trial->flow == GST_FLOW_NOT_LINKED)
    return;
  finish (trial);
  fail_unless (trial->error && strstr (trial->error, "not-linked"), "%s: %s",
      trial->subject->launch, trial->error);
}
GST_END_TEST

GST_START_TEST (an_error_follows_the_last_row_through_a_queue)
{
  g_autofree gchar *tail =
      g_strconcat (is_text (&subjects[__i__]) ? "on-error=fail " : "",
          "! queue ! identity sleep-time=3000 ! fakesink name=sink async=false",
          NULL);
  g_autoptr (Trial) trial = begin (__i__, tail);

  send_ramp (trial, 0, 1000);
  if (is_text (trial->subject))
    send_text (trial, "no,row\n");
  else
    send_part (trial, 1010, 1010, 0, 15);
  finish (trial);
  gst_element_set_state (trial->pipeline, GST_STATE_NULL);
  fail_unless_equals_string (
      trial->kinds->str, is_text (trial->subject) ? "<bad-row>" : "<torn>");
  fail_unless_equals_int64 (trial->output_at_error, trial->output->len);
  expect_whole_ramp (trial, 0, 1000);
}
GST_END_TEST

static gboolean
is_ours (GstPluginFeature *feature, gpointer user_data)
{
  return g_str_has_prefix (
      gst_plugin_feature_get_plugin_name (feature), "spline");
}

GST_START_TEST (every_element_is_a_subject)
{
  GList *features =
      gst_registry_feature_filter (gst_registry_get (), is_ours, FALSE, NULL);

  fail_unless (features);
  for (GList *feature = features; feature; feature = feature->next) {
    gboolean found = FALSE;

    for (gsize i = 0; i < G_N_ELEMENTS (subjects); i++)
      found |= g_str_has_prefix (
          subjects[i].launch, GST_OBJECT_NAME (feature->data));
    fail_unless (found, "%s is not tested", GST_OBJECT_NAME (feature->data));
  }
  gst_plugin_feature_list_free (features);
}
GST_END_TEST

static Suite *
contract_suite (void)
{
  const gint count = G_N_ELEMENTS (subjects);
  Suite *suite = suite_create ("contract");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, every_element_is_a_subject);
  tcase_add_loop_test (tcase, records_may_be_torn_anywhere, 0, count);
  tcase_add_loop_test (tcase, a_discont_drops_the_torn_record, 0, count);
  tcase_add_loop_test (tcase, a_gap_holds_no_samples, 0, count);
  tcase_add_loop_test (tcase, resent_sticky_events_are_no_news, 0, count);
  tcase_add_loop_test (tcase, a_flush_leaves_nothing_behind, 0, count);
  tcase_add_loop_test (tcase, an_unlinked_output_is_reported, 0, count);
  tcase_add_loop_test (
      tcase, an_error_follows_the_last_row_through_a_queue, 0, count);

  return suite;
}

GST_CHECK_MAIN (contract)
