/* SPDX-License-Identifier: MIT */
#include "conversion.h"

#include <unistd.h>

#include "console.h"
#include "interrupt.h"
#include "report.h"
#include "survey.h"
#include "sync.h"
#include "threads.h"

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
      !fastest->format->is_audio ? "typical " : "", fastest->name,
      job->n_inputs > 1 ? ", the fastest input" : "");
  return TRUE;
}

gboolean
conversion_prepare (Job *job, GError **error)
{
  const gboolean has_rate = job->rate.numerator != 0 || job->at;

  for (Input *in = job->inputs; in < job->inputs + job->n_inputs; in++) {
    const gboolean is_audio = in->format->is_audio;

    if ((is_audio || !has_rate) && !survey_head (job->flags, in, error))
      return FALSE;
    if (is_audio && !input_sample_format (in))
      return FAIL (error, FAILED,
          "%s is compressed; only integer and float %s can be read", in->name,
          in->format->label);
  }
  if (!has_rate && !choose_rate (job, error))
    return FALSE;
  if (job->format->is_audio && job->rate.is_calendar)
    return FAIL (error, USAGE, "%s cannot follow a calendar; give --rate",
        job->format->label);
  if (job->format->is_audio && job->rate.denominator != 1)
    return FAIL (error, USAGE, "%s needs a whole number for --rate, not %g",
        job->format->label, rate_in_hertz (job->rate));
  return sync_inputs (job, error);
}

static gboolean
check_result (const Job *job, const Playback *playback, GError **error)
{
  const guint most = job->format->max_gibibytes;

  /* The encoder would let the length in the header wrap around. */
  if (most && lseek (job->output.fd, 0, SEEK_END) >= (off_t) most << 30)
    return FAIL (error, FAILED,
        "a %s file cannot hold over %u GiB; lower --rate, or split the input",
        job->format->label, most);
  if (playback_rows_read (playback) == 0)
    return FAIL (error, FAILED, "there are no samples to resample");
  if (job->at && !playback_rows_made (playback))
    return FAIL (error, FAILED, "%s gives no rows", job->at->name);
  return playback_rows_made (playback) > 0 ||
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
  for (guint i = 0; i < job->n_inputs + (job->at != NULL); i++)
    if (job->inputs[i].is_stream && !S_ISREG (job->inputs[i].status.st_mode))
      return TRUE;
  return FALSE;
}

/* What a damaged archive still gives is hard to come by in another way. */
static gboolean
reads_packed (const Job *job)
{
  for (guint i = 0; i < job->n_inputs; i++)
    if (input_is_packed (&job->inputs[i]))
      return TRUE;
  return FALSE;
}

gboolean
conversion_run (Job *job, GError **error)
{
  g_auto (Playback) playback = {.flags = job->flags,
      .inputs = job->inputs,
      .n_inputs = job->n_inputs,
      .at = job->at,
      .format = job->format,
      .output = &job->output,
      .plot = job->has_plot ? &job->plot : NULL};
  g_auto (GStrv) words = NULL;
  g_autoptr (Advice) advice =
      advice_new (job->flags, job->inputs, job->n_inputs);

  if ((job_aligns (job) && !threads_reserve (job->n_inputs, error)) ||
      !output_open (&job->output, error) ||
      (job->has_plot && !output_open (&job->plot, error)))
    return FALSE;
  words = launch_for_job (job, LAUNCH_TO_RUN);
  if (!playback_init (&playback, words, error))
    return FALSE;
  if (!console_is_quiet ())
    advice_watch (advice, &playback);

  /* What a stream has given cannot be had again, so it is worth finishing. */
  if (reads_stream (job))
    interrupt_defer ();
  if (playback_play (&playback, error) && !interrupt_pending () &&
      check_result (job, &playback, error) && commit (job, error)) {
    advice_conclude (advice, &playback);
    report_summary (job, &playback, advice);
    return TRUE;
  }
  /* That is the only way in which a serial port ends. */
  if (interrupt_pending () && !*error)
    report_reading (job, &playback);
  if ((reads_stream (job) || reads_packed (job)) &&
      playback_rows_made (&playback) > 0)
    output_keep_partial (&job->output);
  return interrupt_pending () && !*error;
}
