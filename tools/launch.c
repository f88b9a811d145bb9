/* SPDX-License-Identifier: MIT */
#include "launch.h"

#include <string.h>

#include "common/gsttimedsamples.h"
#include "video.h"

#define PLAIN G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-+./:,%@"

/* Below this, threads cost more than they save. */
#define LARGE_FILE (1 << 20)
#define BLOCK_SIZE (1 << 16)

typedef struct {
  GStrvBuilder *words;
  const Flags *flags;
  LaunchPurpose purpose;
} Launch;

/* For text of our own, which has spaces only between words. */
G_GNUC_PRINTF (2, 3)
static void
add (Launch *launch, const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  g_auto (GStrv) words = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  words = g_strsplit (text, " ", -1);
  for (GStrv word = words; *word; word++)
    g_strv_builder_add (launch->words, *word);
}

static void
add_setting (
    Launch *launch, const gchar *prefix, const gchar *name, const gchar *value)
{
  g_autoptr (GString) text = g_string_new (value);
  g_autofree gchar *word = NULL;

  if (value[strspn (value, PLAIN)]) {
    g_string_replace (text, "\\", "\\\\", 0);
    g_string_replace (text, "\"", "\\\"", 0);
    g_string_append_c (g_string_prepend_c (text, '"'), '"');
  }
  word = g_strconcat (prefix, name, "=", text->str, NULL);
  g_strv_builder_add (launch->words, word);
}

static void
add_flag (Launch *launch, const Flag *flag, Stage stage, guint input)
{
  g_autofree gchar *pad = g_strdup_printf ("sink_%u::", input);
  const gchar *value = flag_value (flag, input);

  if (value && flag->specs[stage])
    add_setting (launch, stage == STAGE_ALIGN_PAD ? pad : "",
        flag->specs[stage]->name, value);
}

static void
add_flags (Launch *launch, Stage stage, guint input)
{
  for (guint i = 0; i < launch->flags->len; i++)
    add_flag (launch, launch->flags->pdata[i], stage, input);
}

static void
add_name (Launch *launch, const gchar *name)
{
  if (launch->purpose == LAUNCH_TO_RUN)
    add (launch, "name=%s", name);
}

static void
add_rate (Launch *launch, Rate rate)
{
  if (rate.is_calendar)
    return;
  if (rate.denominator == 1)
    add (launch, "rate=%d", rate.numerator);
  else
    add (launch, "rate=%d/%d", rate.numerator, rate.denominator);
}

static gboolean
is_large (const Input *input)
{
  return input->is_stream || input->status.st_size >= LARGE_FILE;
}

static void
add_parser (Launch *launch, const Input *input)
{
  const gboolean to_run = launch->purpose == LAUNCH_TO_RUN;
  const gboolean by_name = to_run ? !input->is_stream : input->path != NULL;

  add (launch, by_name ? "filesrc" : "fdsrc");
  if (to_run)
    add (launch, "name=" LAUNCH_SOURCE "%u", input->index);
  else if (by_name)
    add_setting (launch, "", "location", input->path);
  if (is_large (input))
    add (launch, "blocksize=%d", BLOCK_SIZE);

  add (launch, "! %s", input->format->parser);
  if (to_run || input->is_video)
    add (launch, "name=" LAUNCH_PARSER "%u", input->index);
}

static void
add_reader (Launch *launch, const Input *input)
{
  add_parser (launch, input);
  if (!input->format->is_audio)
    add_flags (launch, STAGE_PARSE, input->index);
}

static void
add_samples (Launch *launch, const Input *input)
{
  add_reader (launch, input);
  if (input->format->is_audio)
    add (launch, "! splineresample");
}

/* Of the flags that are given once for all, it shares how time is spelled. */
static void
add_instants (Launch *launch, const Input *at)
{
  static const gchar *const shared[] = {
      "time-unit", "time-format", "time-zone", NULL};

  add_parser (launch, at);
  if (at->is_video)
    add (launch, LAUNCH_PARSER "%u." VIDEO_PAD " ! queue", at->index);
  else
    add (launch, "columns=none key-column=none");
  for (guint i = 0; !at->is_video && i < launch->flags->len; i++) {
    const Flag *flag = launch->flags->pdata[i];

    if (flag->values->len > at->index ||
        (flag->values->len == 1 && g_strv_contains (shared, flag->name)))
      add_flag (launch, flag, STAGE_PARSE, at->index);
  }
  add (launch, "! " LAUNCH_ALIGNER "." LAUNCH_INSTANTS);
}

static void
add_sink (Launch *launch, const Output *output, const gchar *name)
{
  if (launch->purpose == LAUNCH_TO_RUN) {
    add (launch, "! fdsink name=%s fd=%d", name, output->fd);
  } else if (output->path) {
    add (launch, "! filesink");
    add_setting (launch, "", "location", output->path);
  } else {
    add (launch, "! fdsink");
  }
}

static void
add_audio_conversion (Launch *launch, const Job *job)
{
  const gboolean from_audio =
      job->n_inputs == 1 && job->inputs->format->is_audio;

  if (job->n_inputs > 1)
    add (launch, "! splineresample");
  /* Floats, since a sensor's values need not lie between -1 and 1. */
  if (!from_audio)
    add (launch, "! audio/x-raw,format=F32LE");
}

static gboolean
may_stall (const Job *job, const Input *input)
{
  return input && !S_ISREG (input->status.st_mode) &&
      flag_value (flags_find (job->flags, "max-latency"), 0);
}

static void
add_writer (Launch *launch, const Job *job)
{
  gboolean large = FALSE;

  for (guint i = 0; i < job->n_inputs; i++)
    large |= is_large (&job->inputs[i]);
  if (job->format->is_audio)
    add_audio_conversion (launch, job);
  else if (large) /* printing numbers is about half the work */
    add (launch, "! queue max-size-time=0");
  add (launch, "! %s", job->format->encoder);
  add_name (launch, LAUNCH_ENCODER);
  if (!job->format->is_audio)
    add_flags (launch, STAGE_ENCODE, 0);
  add_sink (launch, &job->output, LAUNCH_OUTPUT);
  /* The clock that tells a stalled pipe runs only once the sink has let it. */
  if (job_aligns (job) &&
      flag_value (flags_find (job->flags, "max-latency"), 0))
    add (launch, "async=false");
}

/* Aligned rows have been through several fits, and audio through one that
 * splineplot lacks, so of those it is the rows that are drawn. */
static gboolean
plots_rows (const Job *job)
{
  return job_aligns (job) || job->inputs->format->is_audio;
}

/* Rows are only joined, and a row that is missing is a gap. */
static void
add_plain_line (Launch *launch, Rate rate)
{
  add (launch, "method=linear max-gap=%" G_GUINT64_FORMAT,
      rate.numerator ? gst_util_uint64_scale_ceil (
                           3 * GST_SECOND / 2, rate.denominator, rate.numerator)
                     : 0);
}

/* The picture comes only at the end, so nothing may wait for it to preroll. */
static void
add_plot (Launch *launch, const Job *job)
{
  add (launch, "split. ! splineplot");
  if (plots_rows (job))
    add_plain_line (launch, job->rate);
  else
    add_rate (launch, job->rate);
  for (guint i = 0; i < launch->flags->len; i++) {
    const Flag *flag = launch->flags->pdata[i];

    if (!plots_rows (job) || flag->home == STAGE_PLOT)
      add_flag (launch, flag, STAGE_PLOT, 0);
  }
  add (launch, "! pngenc");
  add_sink (launch, &job->plot, LAUNCH_PLOT);
  add (launch, "async=false");
}

static void
add_resampled (Launch *launch, const Job *job)
{
  add_reader (launch, job->inputs);
  if (job->has_plot && !plots_rows (job))
    add (launch, "! tee name=split");
  add (launch, "! splineresample");
  add_name (launch, LAUNCH_RESAMPLER);
  add_rate (launch, job->rate);
  add_flags (launch, STAGE_RESAMPLE, 0);
}

static void
add_aligned (Launch *launch, const Job *job)
{
  const Flag *reorder = flags_find (job->flags, "reorder");

  for (guint i = 0; i < job->n_inputs; i++) {
    add_samples (launch, &job->inputs[i]);
    add (launch, "! " LAUNCH_ALIGNER ".sink_%u", i);
  }
  if (job->at)
    add_instants (launch, job->at);
  add (launch, "splinealign name=" LAUNCH_ALIGNER);
  if (!job->at)
    add_rate (launch, job->rate);
  else if (flag_value (reorder, 0))
    add_setting (
        launch, LAUNCH_INSTANTS "::", "reorder", flag_value (reorder, 0));
  add_flags (launch, STAGE_ALIGN, 0);
  for (guint i = 0; i < job->n_inputs; i++) {
    add_flags (launch, STAGE_ALIGN_PAD, i);
    if (may_stall (job, &job->inputs[i]))
      add (launch, "sink_%u::pipe=true", i);
  }
  if (may_stall (job, job->at))
    add (launch, LAUNCH_INSTANTS "::pipe=true");
}

GStrv
launch_for_job (const Job *job, LaunchPurpose purpose)
{
  g_autoptr (GStrvBuilder) words = g_strv_builder_new ();
  Launch launch = {words, job->flags, purpose};

  if (!job_aligns (job))
    add_resampled (&launch, job);
  else
    add_aligned (&launch, job);
  if (job->has_plot && plots_rows (job))
    add (&launch, "! tee name=split");
  add_writer (&launch, job);
  if (job->has_plot)
    add_plot (&launch, job);
  return g_strv_builder_end (words);
}

GStrv
launch_for_survey (const Flags *flags, const Input *input)
{
  g_autoptr (GStrvBuilder) words = g_strv_builder_new ();
  Launch launch = {words, flags, LAUNCH_TO_RUN};

  add_reader (&launch, input);
  if (!input->format->is_audio) {
    add (&launch, "! splineresample name=" LAUNCH_RESAMPLER " rate=1/%d",
        G_MAXINT);
    add_flag (
        &launch, flags_find (flags, "max-gap"), STAGE_RESAMPLE, input->index);
    add_flag (
        &launch, flags_find (flags, "reorder"), STAGE_RESAMPLE, input->index);
  }
  add (&launch, "! fakesink async=false");
  return g_strv_builder_end (words);
}

GStrv
launch_for_samples (const Flags *flags, const Input *input)
{
  g_autoptr (GStrvBuilder) words = g_strv_builder_new ();
  Launch launch = {words, flags, LAUNCH_TO_RUN};

  add_samples (&launch, input);
  add (&launch,
      "! " GST_TIMED_SAMPLES_NAME
      " ! fakesink async=false name=" LAUNCH_SAMPLES);
  return g_strv_builder_end (words);
}

static void
append_quoted (GString *line, const gchar *word)
{
  g_autofree gchar *quoted = g_shell_quote (word);
  const gboolean plain =
      g_str_equal (word, "!") || !word[strspn (word, PLAIN "=")];

  g_string_append (line, plain ? word : quoted);
}

gchar *
launch_to_shell (GStrv words, const gchar *plugin_folder)
{
  GString *line = g_string_new (NULL);

  if (plugin_folder) {
    g_string_append (line, "GST_PLUGIN_PATH=");
    append_quoted (line, plugin_folder);
    g_string_append_c (line, ' ');
  }
  g_string_append (line, "gst-launch-1.0 -q");
  for (; *words; words++)
    append_quoted (g_string_append_c (line, ' '), *words);
  return g_string_free (line, FALSE);
}
