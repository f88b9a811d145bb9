/* SPDX-License-Identifier: MIT */
#include "job.h"

#include <unistd.h>

#include "console.h"
#include "interrupt.h"
#include "report.h"
#include "survey.h"

gboolean
job_init (Job *job, const Arguments *arguments, GError **error)
{
  job->flags = arguments->flags;
  job->rate = arguments->rate;
  job->has_plot = arguments->plot != NULL;
  output_init (&job->output, arguments->output);
  output_init (&job->plot, arguments->plot);

  job->inputs = g_new0 (Input, g_strv_length (arguments->inputs));
  for (GStrv path = arguments->inputs; *path; path++) {
    const guint index = job->n_inputs++;

    if (!input_open (&job->inputs[index], *path, index, error))
      return FALSE;
  }
  job->format = arguments->output_format;
  if (job->format == FORMAT_UNKNOWN)
    job->format = job->n_inputs == 1 ? job->inputs->format : FORMAT_CSV;
  return TRUE;
}

void
job_clear (Job *job)
{
  if (!job->inputs)
    return;
  for (guint i = 0; i < job->n_inputs; i++)
    input_clear (&job->inputs[i]);
  g_free (job->inputs);
  output_clear (&job->output);
  output_clear (&job->plot);
}

/* NULL if the job has that stage. */
static const gchar *
missing_for (const Job *job, Stage stage)
{
  gboolean reads_csv = FALSE;

  for (guint i = 0; i < job->n_inputs; i++)
    reads_csv |= job->inputs[i].format == FORMAT_CSV;
  switch (stage) {
    case STAGE_PARSE:
      return reads_csv ? NULL : "CSV input";
    case STAGE_RESAMPLE:
      return job->n_inputs == 1 ? NULL : "a single input";
    case STAGE_ENCODE:
      return job->format == FORMAT_CSV ? NULL : "CSV output";
    case STAGE_PLOT:
      return job->has_plot ? NULL : "--plot";
    default:
      return job->n_inputs > 1 ? NULL : "several inputs";
  }
}

static gboolean
check_flag (const Job *job, const Flag *flag, GError **error)
{
  for (Stage stage = 0; stage < N_STAGES; stage++)
    if (flag->specs[stage] && !missing_for (job, stage))
      return TRUE;
  return !flag->given ||
      FAIL (error, USAGE, "--%s needs %s", flag->name,
          missing_for (job, flag->home));
}

static gboolean
check_output (
    const Job *job, const Output *output, const gchar *binary, GError **error)
{
  for (guint i = 0; i < job->n_inputs; i++)
    if (output_is_input (output, &job->inputs[i]))
      return FAIL (error, USAGE,
          "writing %s would overwrite the input (%s); choose another name",
          output->name, job->inputs[i].name);
  if (binary && !output->path && isatty (STDOUT_FILENO))
    return FAIL (error, USAGE, "a terminal cannot show %s", binary);
  return TRUE;
}

gboolean
job_check (const Job *job, GError **error)
{
  const gchar *wav = "WAV; give --output FILE, or --output-format csv";

  for (guint i = 0; i < job->flags->len; i++)
    if (!check_flag (job, job->flags->pdata[i], error))
      return FALSE;
  if (!check_output (
          job, &job->output, job->format == FORMAT_WAV ? wav : NULL, error))
    return FALSE;
  if (job->has_plot && output_is_same (&job->plot, &job->output))
    return FAIL (
        error, USAGE, "--plot and the output are both %s", job->plot.name);
  return !job->has_plot ||
      check_output (job, &job->plot, "PNG; give --plot a file", error);
}

static gboolean
choose_rate (Job *job, GError **error)
{
  const Input *fastest = job->inputs;
  g_autofree gchar *flag = NULL;

  for (guint i = 0; i < job->n_inputs; i++)
    if (rate_in_hertz (job->inputs[i].typical_rate) >
        rate_in_hertz (fastest->typical_rate))
      fastest = &job->inputs[i];
  job->rate = fastest->typical_rate;
  if (!job->rate.numerator)
    return FAIL (error, FAILED,
        "%s has too few samples to show a rate; give --rate or --period",
        fastest->name);
  flag = format_rate_as_flag (job->rate);
  console_note ("No rate given: using %s, the %srate of %s%s.", flag,
      fastest->format == FORMAT_CSV ? "typical " : "", fastest->name,
      job->n_inputs > 1 ? ", the fastest input" : "");
  return TRUE;
}

gboolean
job_survey (Job *job, GError **error)
{
  const gboolean has_rate = job->rate.numerator != 0;

  for (Input *in = job->inputs; in < job->inputs + job->n_inputs; in++) {
    const gboolean is_wav = in->format == FORMAT_WAV;

    if ((is_wav || !has_rate) && !survey_head (job->flags, in, error))
      return FALSE;
    if (is_wav && !input_sample_format (in))
      return FAIL (error, FAILED,
          "%s is compressed; only integer and float WAV can be read", in->name);
  }
  if (!has_rate && !choose_rate (job, error))
    return FALSE;
  if (job->format == FORMAT_WAV && job->rate.denominator != 1)
    return FAIL (error, USAGE, "WAV needs a whole number for --rate, not %g",
        rate_in_hertz (job->rate));
  return TRUE;
}

static gboolean
check_result (const Job *job, const Run *run, GError **error)
{
  /* wavenc would let the length in the header wrap around. */
  if (job->format == FORMAT_WAV &&
      lseek (job->output.fd, 0, SEEK_END) > G_MAXUINT32)
    return FAIL (error, FAILED,
        "a WAV file cannot hold over 4 GiB; lower --rate, or split the input");
  if (run_rows_read (run) == 0)
    return FAIL (error, FAILED, "there are no samples to resample");
  return run_rows_made (run) > 0 ||
      FAIL (error, FAILED,
          "no instant of the grid falls within the input; raise --rate, or "
          "give --origin first");
}

/* Neither file is replaced unless both are whole. */
static gboolean
commit (Job *job, GError **error)
{
  if (!output_close (&job->output, error))
    return FALSE;
  if (job->has_plot &&
      !(output_close (&job->plot, error) && output_commit (&job->plot, error)))
    return FALSE;
  return output_commit (&job->output, error);
}

static gboolean
reads_stream (const Job *job)
{
  for (guint i = 0; i < job->n_inputs; i++)
    if (job->inputs[i].is_stream && !S_ISREG (job->inputs[i].status.st_mode))
      return TRUE;
  return FALSE;
}

gboolean
job_run (Job *job, GError **error)
{
  g_auto (Run) run = {.flags = job->flags,
      .inputs = job->inputs,
      .n_inputs = job->n_inputs,
      .output = &job->output,
      .plot = job->has_plot ? &job->plot : NULL};
  g_auto (GStrv) words = NULL;

  if (!output_open (&job->output, error) ||
      (job->has_plot && !output_open (&job->plot, error)))
    return FALSE;
  words = launch_for_job (job, LAUNCH_TO_RUN);
  if (!run_init (&run, words, error))
    return FALSE;

  /* What a stream has given cannot be had again, so it is worth finishing. */
  if (reads_stream (job))
    interrupt_defer ();
  if (run_play (&run, error) && !interrupt_pending () &&
      check_result (job, &run, error) && commit (job, error)) {
    report_summary (job, &run);
    return TRUE;
  }
  if (reads_stream (job) && run_rows_made (&run) > 0)
    output_keep_partial (&job->output);
  return interrupt_pending () && !*error;
}
