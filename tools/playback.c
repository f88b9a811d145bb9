/* SPDX-License-Identifier: MIT */
#include "playback.h"

#include <errno.h>

#include <unistd.h>

#include "common/gsttimedsamples.h"
#include "common/notice.h"
#include "console.h"
#include "interrupt.h"
#include "render.h"

#define TICK (100 * GST_MSECOND)
#define PROGRESS_DELAY_SECONDS 0.3

static GstElement *
get_element (const Playback *playback, const gchar *name)
{
  return gst_bin_get_by_name (GST_BIN (playback->pipeline), name);
}

static gboolean
aligns (const Playback *playback)
{
  return playback->n_inputs > 1 || playback->at;
}

static guint
count_sources (const Playback *playback)
{
  return playback->n_inputs + (playback->at != NULL);
}

static gchar *
name_pad (const Playback *playback, const Input *input)
{
  return input == playback->at ? g_strdup (LAUNCH_INSTANTS)
                               : g_strdup_printf ("sink_%u", input->index);
}

static GstElement *
get_element_for (
    const Playback *playback, const gchar *role, const Input *input)
{
  g_autofree gchar *name = g_strdup_printf ("%s%u", role, input->index);

  return get_element (playback, name);
}

static GstElement *
get_parser (const Playback *playback, const Input *input)
{
  return get_element_for (playback, LAUNCH_PARSER, input);
}

void
playback_watch_parser (const Playback *playback, const Input *input,
    GstPadProbeCallback probe, gpointer user_data)
{
  g_autoptr (GstElement) parser = get_parser (playback, input);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (parser, "src");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, probe, user_data, NULL);
}

static GstStructure *
get_stats (gpointer object)
{
  GstStructure *stats = NULL;

  if (object &&
      g_object_class_find_property (G_OBJECT_GET_CLASS (object), "stats"))
    g_object_get (object, "stats", &stats, NULL);
  return stats ? stats : gst_structure_new_empty ("stats");
}

GstStructure *
playback_parser_stats (const Playback *playback, const Input *input)
{
  g_autoptr (GstElement) parser = get_parser (playback, input);

  return get_stats (parser);
}

GstStructure *
playback_stream_stats (const Playback *playback, const Input *input)
{
  g_autoptr (GstElement) resampler = get_element (playback, LAUNCH_RESAMPLER);
  g_autoptr (GstElement) aligner = get_element (playback, LAUNCH_ALIGNER);
  g_autofree gchar *name = name_pad (playback, input);
  g_autoptr (GstPad) pad =
      aligner ? gst_element_get_static_pad (aligner, name) : NULL;

  return pad ? get_stats (pad) : get_stats (resampler);
}

guint64
stats_count (const GstStructure *stats, const gchar *field)
{
  guint64 count = 0;

  gst_structure_get_uint64 (stats, field, &count);
  return count;
}

gdouble
stats_input_rate (const GstStructure *stats)
{
  gdouble hertz = 0;

  gst_structure_get_double (stats, "input-rate", &hertz);
  return hertz;
}

guint64
playback_rows_read (const Playback *playback)
{
  guint64 rows = 0;

  for (guint i = 0; i < playback->n_inputs; i++) {
    g_autoptr (GstStructure) stats =
        playback_stream_stats (playback, &playback->inputs[i]);

    rows += stats_count (stats, "in");
  }
  return rows;
}

guint64
playback_rows_made (const Playback *playback)
{
  g_autoptr (GstStructure) stats =
      playback_stream_stats (playback, playback->inputs);

  return aligns (playback) ? playback->aligned_rows
                           : stats_count (stats, "out");
}

gsize
pad_record_size (GstPad *pad)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  gint channels = 0;

  gst_structure_get_int (
      gst_caps_get_structure (caps, 0), "channels", &channels);
  return gst_timed_record_size (channels);
}

static GstPadProbeReturn
count_rows (GstPad *pad, GstPadProbeInfo *info, gpointer rows)
{
  *(guint64 *) rows += gst_buffer_get_size (GST_PAD_PROBE_INFO_BUFFER (info)) /
      pad_record_size (pad);
  return GST_PAD_PROBE_OK;
}

static void
watch_aligner (Playback *playback)
{
  g_autoptr (GstElement) aligner = get_element (playback, LAUNCH_ALIGNER);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (aligner, "src");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, count_rows,
      &playback->aligned_rows, NULL);
}

static GstPadProbeReturn
note_caps (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  Input *input = user_data;

  if (!input->caps)
    input->caps = gst_pad_get_current_caps (pad);
  return GST_PAD_PROBE_REMOVE;
}

static gboolean
connect_source (Playback *playback, Input *input, GError **error)
{
  g_autoptr (GstElement) source =
      get_element_for (playback, LAUNCH_SOURCE, input);
  guint block_size;
  Feed *feed;

  if (!input->is_stream) {
    g_object_set (source, "location", input->path, NULL);
    g_object_get (source, "blocksize", &block_size, NULL);
    if (playback->head_only && input->status.st_size > INPUT_HEAD_BYTES)
      g_object_set (source, "num-buffers", INPUT_HEAD_BYTES / block_size, NULL);
    return TRUE;
  }
  feed = feed_start (input, playback->head_only, error);
  if (!feed)
    return FALSE;
  g_ptr_array_add (playback->feeds, feed);
  g_object_set (source, "fd", feed_get_fd (feed), NULL);
  return TRUE;
}

static GstPadProbeReturn
pass_end_by (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT (info);
  g_autoptr (GstPad) src =
      gst_element_get_static_pad (GST_PAD_PARENT (pad), "src");

  if (GST_EVENT_TYPE (event) != GST_EVENT_EOS)
    return GST_PAD_PROBE_OK;
  gst_pad_push_event (src, event);
  return GST_PAD_PROBE_HANDLED;
}

static void
keep_from_rewinding (const Playback *playback)
{
  g_autoptr (GstElement) encoder = get_element (playback, LAUNCH_ENCODER);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (encoder, "sink");

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, pass_end_by, NULL, NULL);
}

gboolean
playback_init (Playback *playback, GStrv words, GError **error)
{
  g_autoptr (GError) cause = NULL;

  playback->feeds = g_ptr_array_new_with_free_func ((GDestroyNotify) feed_stop);
  playback->pipeline = gst_parse_launchv_full (
      (const gchar **) words, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &cause);
  if (!playback->pipeline)
    return FAIL (error, FAILED, "cannot build the pipeline: %s%s",
        cause->message,
        g_error_matches (
            cause, GST_PARSE_ERROR, GST_PARSE_ERROR_NO_SUCH_ELEMENT)
            ? "; WAV, video and plots need GStreamer's base and good plugins, "
              "and "
              "plots a build with Cairo"
            : "");
  if (aligns (playback))
    watch_aligner (playback);
  if (playback->output && playback->format->encoder_rewinds &&
      !output_can_rewind (playback->output))
    keep_from_rewinding (playback);
  for (guint i = 0; i < playback->n_inputs; i++) {
    Input *input = &playback->inputs[i];

    playback_watch_parser (playback, input, note_caps, input);
    if (!connect_source (playback, input, error))
      return FALSE;
  }
  return !playback->at || connect_source (playback, playback->at, error);
}

void
playback_clear (Playback *playback)
{
  gst_clear_object (&playback->pipeline);
  g_clear_pointer (&playback->feeds, g_ptr_array_unref);
}

/* From 0 to 1; negative if a stream makes it unknown. */
static gdouble
share_done (const Playback *playback)
{
  gint64 done = 0, total = 0;

  for (guint i = 0; i < playback->n_inputs; i++) {
    const Input *input = &playback->inputs[i];
    g_autoptr (GstElement) source =
        get_element_for (playback, LAUNCH_SOURCE, input);
    gint64 position;

    if (!S_ISREG (input->status.st_mode) ||
        !gst_element_query_position (source, GST_FORMAT_BYTES, &position))
      return -1;
    done += position;
    total += input->status.st_size;
  }
  return MIN ((gdouble) done / (gdouble) total, 1);
}

static gboolean
is_from (GstMessage *message, const gchar *name)
{
  return g_str_equal (GST_MESSAGE_SRC_NAME (message), name);
}

/* The input that a message is about, if that is known. @pad may be NULL. */
static const Input *
find_subject (const Playback *playback, GstMessage *message, const gchar *pad)
{
  for (guint i = 0; i < count_sources (playback); i++) {
    const Input *input = &playback->inputs[i];
    g_autofree gchar *parser =
        g_strdup_printf (LAUNCH_PARSER "%u", input->index);
    g_autofree gchar *name = name_pad (playback, input);

    if (pad ? g_str_equal (pad, name) : is_from (message, parser))
      return input;
  }
  return is_from (message, LAUNCH_RESAMPLER) ? playback->inputs : NULL;
}

static GstCaps *
get_parsed_caps (const Playback *playback, const Input *input)
{
  g_autoptr (GstElement) parser = get_parser (playback, input);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (parser, "src");

  return pad ? gst_pad_get_current_caps (pad) : NULL;
}

/* What the parser can do about a fault that the resampler has found. */
static const gchar *
remedy_for (const natspline_notice *notice, const Input *input)
{
  return !input->format->is_audio && g_str_equal (notice->kind, "many-resets")
      ? " (--key-column splits it, and --sort=yes sorts it)"
      : "";
}

/* @text is for a message from an element that posts no notices. */
static gchar *
explain (const Playback *playback, GstMessage *message, const gchar *text)
{
  natspline_notice notice;
  const gchar *pad = NULL;
  const gboolean has_notice = spline_notice_parse (message, &notice, &pad);
  const Input *input = find_subject (playback, message, pad);
  g_autoptr (GstCaps) caps = input ? get_parsed_caps (playback, input) : NULL;
  const Stage stage =
      is_from (message, LAUNCH_ENCODER) ? STAGE_ENCODE : STAGE_PARSE;
  g_autofree gchar *rendered = has_notice
      ? render_notice (&notice, playback->flags, stage, caps)
      : g_strdup (text);

  return input ? g_strconcat (input->name, ": ", rendered,
                     has_notice ? remedy_for (&notice, input) : "", NULL)
               : g_steal_pointer (&rendered);
}

/* A sink has the system's reason only at the end of its debug text. */
static const gchar *
write_failure (const GError *cause, const gchar *debug)
{
  const gchar *reason = debug ? g_strrstr (debug, ": ") : NULL;

  if (g_error_matches (
          cause, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT))
    return g_strerror (ENOSPC);
  return reason ? reason + 2 : cause->message;
}

static gboolean
is_from_video (const Playback *playback, GstMessage *message)
{
  return playback->at && playback->at->is_video &&
      find_subject (playback, message, NULL) == playback->at;
}

static gboolean
take_error (const Playback *playback, GstMessage *message, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autofree gchar *debug = NULL, *text = NULL;
  const Output *written =
      is_from (message, LAUNCH_OUTPUT) ? playback->output : NULL;

  if (is_from (message, LAUNCH_PLOT))
    written = playback->plot;
  gst_message_parse_error (message, &cause, &debug);
  if (written)
    return FAIL (error, FAILED, "cannot write %s: %s", written->name,
        write_failure (cause, debug));
  if (is_from_video (playback, message))
    return FAIL (error, FAILED, "cannot read video frames from %s: %s",
        playback->at->name,
        debug && strstr (debug, "not-linked") ? "it has none" : cause->message);
  text = explain (playback, message, cause->message);
  if (g_error_matches (cause, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS))
    return FAIL (error, USAGE, "%s", text);
  return FAIL (error, FAILED, "%s", text);
}

/* Each of several sources lacks values at the others' stamps. */
static gboolean
is_expected (const Playback *playback, GstMessage *message)
{
  g_autoptr (GstStructure) parser = NULL;
  natspline_notice notice;
  const gchar *pad = NULL;
  const Input *input;

  if (!spline_notice_parse (message, &notice, &pad) ||
      !g_str_equal (notice.kind, "missing"))
    return FALSE;
  input = find_subject (playback, message, pad);
  parser = input ? playback_parser_stats (playback, input) : NULL;
  return parser && stats_count (parser, "sources") > 1;
}

/* A survey's resampler would warn of a rate that nobody asked for. */
static void
show_warning (const Playback *playback, GstMessage *message)
{
  g_autoptr (GError) cause = NULL;
  g_autofree gchar *text = NULL;

  if (playback->head_only || playback->rehearses ||
      is_expected (playback, message) ||
      (!playback->output && is_from (message, LAUNCH_RESAMPLER)))
    return;
  gst_message_parse_warning (message, &cause, NULL);
  /* A video with no frames gives an error too. */
  if (cause->domain == GST_PARSE_ERROR)
    return;
  text = explain (playback, message, cause->message);
  console_warning (text);
}

/* Rows on the same terminal are progress enough. */
static gboolean
shows_progress (const Playback *playback)
{
  return !playback->head_only &&
      !(playback->output && isatty (playback->output->fd));
}

static gboolean
await_end (const Playback *playback, GError **error)
{
  const GstMessageType wanted = GST_MESSAGE_EOS | GST_MESSAGE_ERROR |
      GST_MESSAGE_WARNING | GST_MESSAGE_LATENCY;
  g_autoptr (GstBus) bus = gst_element_get_bus (playback->pipeline);
  g_autoptr (GTimer) timer = g_timer_new ();

  for (;;) {
    g_autoptr (GstMessage) message =
        gst_bus_timed_pop_filtered (bus, TICK, wanted);
    const gdouble elapsed = g_timer_elapsed (timer, NULL);

    switch (message ? GST_MESSAGE_TYPE (message) : GST_MESSAGE_UNKNOWN) {
      case GST_MESSAGE_EOS:
        return TRUE;
      case GST_MESSAGE_ERROR:
        return take_error (playback, message, error);
      case GST_MESSAGE_WARNING:
        show_warning (playback, message);
        break;
      case GST_MESSAGE_LATENCY:
        gst_bin_recalculate_latency (GST_BIN (playback->pipeline));
        break;
      default:
        if (elapsed > PROGRESS_DELAY_SECONDS && shows_progress (playback))
          console_progress (
              share_done (playback), playback_rows_read (playback), elapsed);
    }
  }
}

gboolean
playback_play (Playback *playback, GError **error)
{
  /* fdsink rewinds its file as it starts, which would overwrite what earlier
   * commands have written to the same stdout. */
  const off_t offset =
      playback->output ? lseek (playback->output->fd, 0, SEEK_CUR) : 0;
  gboolean ok;

  gst_element_set_state (playback->pipeline, GST_STATE_READY);
  if (offset > 0)
    lseek (playback->output->fd, offset, SEEK_SET);
  gst_element_set_state (playback->pipeline, GST_STATE_PLAYING);
  ok = await_end (playback, error);
  gst_element_set_state (playback->pipeline, GST_STATE_NULL);
  console_clear_progress ();

  g_ptr_array_set_size (playback->feeds, 0);
  for (guint i = 0; ok && i < count_sources (playback); i++) {
    ok = input_check_reading (&playback->inputs[i], error);
    if (ok && !playback->head_only && !playback->rehearses &&
        !interrupt_pending ())
      input_warn_of_fault (&playback->inputs[i]);
  }
  return ok;
}
