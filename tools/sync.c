/* SPDX-License-Identifier: MIT */
#include "sync.h"

#include <natspline.h>

#include "common/times.h"
#include "console.h"
#include "trace.h"

#define DRIFT_FORMAT "%.7g"

static gboolean
refuse_name (const Trace *trace, GError **error)
{
  g_autofree gchar *names = g_strjoinv (", ", trace->names);

  return FAIL (error, USAGE, "--sync names \"%s\", but %s has only: %s",
      trace->name, trace->input->name, names);
}

static gdouble
drift_of (const Job *job, guint input)
{
  const gchar *text = flag_value (flags_find (job->flags, "drift"), input);

  return text ? g_ascii_strtod (text, NULL) : 0;
}

static gint64
offset_of (const Job *job, guint input)
{
  const gchar *text = flag_value (flags_find (job->flags, "offset"), input);

  return text ? g_ascii_strtoll (text, NULL, 10) : 0;
}

/* The others follow the first input to where its own flags put it. */
static void
move_reference (const Job *job, const Trace *trace)
{
  Sample *samples = (Sample *) trace->samples->data;
  const gint64 offset = offset_of (job, 0);
  const gdouble drift = drift_of (job, 0);

  for (guint i = 0; i < trace->samples->len; i++)
    samples[i].time =
        natspline_sync_apply (samples[i].time, trace->first, offset, drift);
}

/* Takes the samples; the caller frees the times and the values. */
static natspline_signal
to_signal (Trace *trace)
{
  g_autoptr (GArray) samples = g_steal_pointer (&trace->samples);
  gint64 *times = g_new (gint64, samples->len);
  gdouble *values = g_new (gdouble, samples->len);

  for (guint i = 0; i < samples->len; i++) {
    times[i] = g_array_index (samples, Sample, i).time;
    values[i] = g_array_index (samples, Sample, i).value;
  }
  return (natspline_signal){times, values, samples->len};
}

/* Rounds the drift as it is printed, and has it count from `first`, as
 * splinealign will. That may be a wild stamp, far from the signal. */
static void
count_from (natspline_sync *found, const natspline_signal *signal, gint64 first)
{
  const gint64 middle = signal->times[signal->count / 2];
  const gint64 synced = natspline_sync_apply (
      middle, signal->times[0], found->offset, found->drift);
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];

  found->drift = g_ascii_strtod (
      g_ascii_formatd (text, sizeof text, DRIFT_FORMAT, found->drift), NULL);
  found->offset = spline_subtract (
      synced, natspline_sync_apply (middle, first, 0, found->drift));
}

static gboolean
compare (Trace *a, Trace *b, natspline_sync *found, GError **error)
{
  const natspline_signal signals[] = {to_signal (a), to_signal (b)};
  natspline_error cause;
  const natspline_status status =
      natspline_sync_find (&signals[0], &signals[1], found, &cause);

  if (found->agreement == NATSPLINE_AGREEMENT_ONE)
    count_from (found, &signals[1], b->first);
  for (gsize i = 0; i < G_N_ELEMENTS (signals); i++) {
    g_free ((gpointer) signals[i].times);
    g_free ((gpointer) signals[i].values);
  }
  return status == NATSPLINE_OK ||
      FAIL (error, FAILED, "--sync fails on %s: %s", b->input->name,
          cause.message);
}

/* Exactly, as --offset reads it. */
static gchar *
spell_offset (gint64 offset)
{
  const guint64 size = offset < 0 ? -(guint64) offset : (guint64) offset;
  g_autofree gchar *text = g_strdup_printf ("%s%" G_GUINT64_FORMAT ".%09u",
      offset < 0 ? "-" : "", size / GST_SECOND, (guint) (size % GST_SECOND));
  gsize end = strlen (text);

  while (text[end - 1] == '0')
    end--;
  end -= text[end - 1] == '.';
  return g_strdup_printf ("%.*s%s", (gint) end, text, offset ? "s" : "");
}

static gint64
in_microseconds (gint64 time)
{
  return time - time % (gint64) GST_USECOND;
}

static void
warn_of_doubt (const Trace *a, const Trace *b, const natspline_sync *found)
{
  g_autofree gchar *one = spell_offset (in_microseconds (found->rivals[0]));
  g_autofree gchar *other = spell_offset (in_microseconds (found->rivals[1]));
  g_autofree gchar *how = found->agreement == NATSPLINE_AGREEMENT_SEVERAL
      ? g_strdup_printf (
            "agree at several offsets, such as %s and %s", one, other)
      : g_strdup ("do not agree at any offset");
  g_autofree gchar *text = g_strdup_printf (
      "\"%s\" of %s and \"%s\" of %s %s, so --sync changes nothing; give it "
      "other channels, or give --offset",
      a->name, a->input->name, b->name, b->input->name, how);

  console_warning (text);
}

static void
apply (const Job *job, const Input *input, const natspline_sync *found)
{
  g_autofree gchar *offset =
      g_strdup_printf ("%" G_GINT64_FORMAT, in_microseconds (found->offset));
  gchar drift[G_ASCII_DTOSTR_BUF_SIZE];

  flag_set_value (
      flags_find (job->flags, "offset"), input->index, job->n_inputs, offset);
  flag_set_value (flags_find (job->flags, "drift"), input->index, job->n_inputs,
      g_ascii_formatd (drift, sizeof drift, DRIFT_FORMAT, found->drift));
  console_note ("Synced   %s: correlation %.2f, standard error %.2g ms",
      input->name, found->correlation, found->offset_error / GST_MSECOND);
}

static void
print_flags (const Job *job)
{
  g_autoptr (GString) line = g_string_new (NULL);

  for (guint i = 0; i < job->n_inputs; i++) {
    g_autofree gchar *offset = spell_offset (offset_of (job, i));

    g_string_append_printf (line, " --offset %s", offset);
  }
  for (guint i = 0; i < job->n_inputs; i++) {
    const gchar *drift = flag_value (flags_find (job->flags, "drift"), i);

    g_string_append_printf (line, " --drift %s", drift ? drift : "0");
  }
  console_note ("        %s", line->str);
}

static gboolean
check_not_given (const Job *job, const Input *input, GError **error)
{
  const guint i = input->index;

  return ((!offset_of (job, i) || offset_of (job, i) == offset_of (job, 0)) &&
             (drift_of (job, i) == 0 ||
                 drift_of (job, i) == drift_of (job, 0))) ||
      FAIL (error, USAGE,
          "--sync finds the --offset and --drift of %s; give 0 for them",
          input->name);
}

typedef struct {
  guint compared, applied;
} Tally;

/* A pair that is given once for all is for the inputs that have its channel. */
static gboolean
sync_input (const Job *job, guint index, Tally *tally, GError **error)
{
  const gboolean is_shared = g_strv_length (job->sync) == 1;
  g_auto (GStrv) names =
      g_strsplit (job->sync[is_shared ? 0 : index - 1], "=", 2);
  g_auto (Trace) a = {.input = job->inputs}, b = {.input = &job->inputs[index]};
  natspline_sync found;

  if (!names[0])
    return TRUE;
  a.name = names[0];
  b.name = names[1];
  if (!trace_read (&b, job, error))
    return FALSE;
  if (b.column < 0)
    return (is_shared && (tally->compared || index + 1 < job->n_inputs)) ||
        refuse_name (&b, error);
  if (!check_not_given (job, b.input, error) || !trace_read (&a, job, error))
    return FALSE;
  if (a.column < 0)
    return refuse_name (&a, error);
  if (!trace_settle_clock (&a, job, error) ||
      !trace_settle_clock (&b, job, error))
    return FALSE;
  move_reference (job, &a);
  if (!compare (&a, &b, &found, error))
    return FALSE;

  tally->compared++;
  tally->applied += found.agreement == NATSPLINE_AGREEMENT_ONE;
  if (found.agreement == NATSPLINE_AGREEMENT_ONE)
    apply (job, b.input, &found);
  else
    warn_of_doubt (&a, &b, &found);
  return TRUE;
}

gboolean
sync_inputs (const Job *job, GError **error)
{
  Tally tally = {0};

  for (guint i = 1; job->sync && i < job->n_inputs; i++)
    if (!sync_input (job, i, &tally, error))
      return FALSE;
  if (tally.applied)
    print_flags (job);
  return TRUE;
}
