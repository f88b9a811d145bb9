/* SPDX-License-Identifier: MIT */
#include "job.h"

#include <unistd.h>

#include "console.h"

static gboolean
is_set (const Flags *flags, const gchar *name, guint input, const gchar *but)
{
  const gchar *value = flag_value (flags_find (flags, name), input);

  return value && g_strcmp0 (value, but) != 0;
}

/* Other than by flags that auto could follow too, if that was asked for by
 * name. */
static gboolean
asks_for_a_curve (const Flags *flags, guint input)
{
  static const gchar *const of_other_curves[] = {"method", "start-derivatives",
      "end-derivatives", "input-derivatives", "tension", "cutoff"};

  for (gsize i = 0; i < G_N_ELEMENTS (of_other_curves); i++)
    if (is_set (flags, of_other_curves[i], input, NULL))
      return TRUE;
  if (flags_find (flags, "method")->given)
    return is_set (flags, "degree", input, "3") ||
        (is_set (flags, "ends", input, "natural") &&
            is_set (flags, "ends", input, "periodic"));
  return is_set (flags, "degree", input, NULL) ||
      is_set (flags, "ends", input, NULL) ||
      is_set (flags, "derivative", input, "0");
}

/* Audio keeps the elements' default, which has the oversampler. */
static void
choose_methods (Job *job)
{
  Flag *method = flags_find (job->flags, "method");
  GPtrArray *values = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < job->n_inputs; i++)
    g_ptr_array_add (values,
        g_strdup (
            job->inputs[i].format->is_audio || asks_for_a_curve (job->flags, i)
                ? flag_value (method, i)
                : "auto"));
  g_ptr_array_unref (method->values);
  method->values = values;
}

/* All are open before any is awaited: one program may be writing them. */
static gboolean
open_inputs (Job *job, const Arguments *arguments, GError **error)
{
  const guint count = g_strv_length (arguments->inputs);

  g_assert (count > 0);
  job->inputs = g_new0 (Input, count + 1);
  for (job->n_inputs = 0; job->n_inputs < count; job->n_inputs++)
    input_open (&job->inputs[job->n_inputs], arguments->inputs[job->n_inputs],
        job->n_inputs);
  if (arguments->at)
    input_open (job->at = &job->inputs[count], arguments->at, count);

  for (guint i = 0; i < count; i++)
    if (!input_identify (&job->inputs[i], error) ||
        !flags_fit_format (job->flags, job->inputs[i].format, i, count, error))
      return FALSE;
  return !job->at || input_identify_instants (job->at, error);
}

gboolean
job_init (Job *job, const Arguments *arguments, GError **error)
{
  job->flags = arguments->flags;
  job->rate = arguments->at ? (Rate){.denominator = 1} : arguments->rate;
  job->sync = arguments->sync;
  job->has_plot = arguments->plot != NULL;
  output_init (&job->output, arguments->output);
  output_init (&job->plot, arguments->plot);

  if (!open_inputs (job, arguments, error))
    return FALSE;
  choose_methods (job);
  job->format = arguments->output_format;
  if (!job->format)
    job->format = !job_aligns (job) && job->inputs->format->encoder
        ? job->inputs->format
        : format_default ();
  return TRUE;
}

void
job_clear (Job *job)
{
  if (!job->inputs)
    return;
  for (guint i = 0; i < job->n_inputs; i++)
    input_clear (&job->inputs[i]);
  if (job->at)
    input_clear (job->at);
  g_free (job->inputs);
  output_clear (&job->output);
  output_clear (&job->plot);
}

/* NULL if the job has that stage. */
static const gchar *
missing_for (const Job *job, Stage stage)
{
  gboolean reads_text = FALSE;

  for (guint i = 0; i < job->n_inputs; i++)
    reads_text |= !job->inputs[i].format->is_audio;
  switch (stage) {
    case STAGE_PARSE:
      return reads_text ? NULL : "CSV input";
    case STAGE_RESAMPLE:
      return !job_aligns (job) ? NULL : "a single input, and no --at";
    case STAGE_ENCODE:
      return !job->format->is_audio ? NULL : "CSV output";
    case STAGE_PLOT:
      return job->has_plot ? NULL : "--plot";
    default:
      return job_aligns (job) ? NULL : "several inputs, or --at";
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
  for (guint i = 0; i < job->n_inputs + (job->at != NULL); i++)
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
  g_autofree gchar *binary = g_strconcat (
      job->format->label, "; give --output FILE, or --output-format csv", NULL);

  for (guint i = 0; i < job->flags->len; i++)
    if (!check_flag (job, job->flags->pdata[i], error))
      return FALSE;
  if (job->at && job->format->is_audio)
    return FAIL (error, USAGE, "%s needs a rate, so it does not go with --at",
        job->format->label);
  if (!check_output (
          job, &job->output, job->format->is_audio ? binary : NULL, error))
    return FALSE;
  if (job->has_plot && output_is_same (&job->plot, &job->output))
    return FAIL (
        error, USAGE, "--plot and the output are both %s", job->plot.name);
  return !job->has_plot ||
      check_output (job, &job->plot, "PNG; give --plot a file", error);
}
