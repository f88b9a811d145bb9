/* SPDX-License-Identifier: MIT */
#include "report.h"

#include <math.h>
#include <stdio.h>

#include "common/printable.h"
#include "console.h"

#define ADVICE "not every channel looks like a smooth quantity; try"

typedef struct {
  const gchar *field, *noun;
  const gchar *kind, *remedy; /* the words before and after the noun */
} Fault;

static const Fault faults[] = {
    {"rows-skipped", "row", "unreadable ", " skipped"},
    {"merged", "stamp", "repeated ", " merged"},
    {"reordered", "sample", "out-of-order ", " sorted in"},
    {"late", "sample", "late ", " dropped"},
    {"rejected", "stamp", "wild ", " dropped"},
    {"missing", "value", "missing ", ""},
    {"gaps", "gap", "", ""},
    {"clock-resets", "reset", "clock ", ""},
};

static gchar *
count_of (guint64 count, const gchar *kind, const gchar *noun)
{
  g_autofree gchar *number = format_count (count);

  return g_strdup_printf (
      "%s %s%s%s", number, kind, noun, count == 1 ? "" : "s");
}

static gchar *
list_faults (const GstStructure *parser, const GstStructure *stream,
    gboolean with_remedies)
{
  GString *list = g_string_new (NULL);

  for (const Fault *f = faults; f < faults + G_N_ELEMENTS (faults); f++) {
    const guint64 count =
        stats_count (parser, f->field) + stats_count (stream, f->field);
    g_autofree gchar *counted = count_of (count, f->kind, f->noun);

    if (count &&
        !(stats_count (parser, "sources") > 1 &&
            g_str_equal (f->field, "missing")))
      g_string_append_printf (list, "%s%s%s", list->len ? ", " : "", counted,
          with_remedies ? f->remedy : "");
  }
  return g_string_free (list, list->len == 0);
}

/* "3,860 rows at 99.7 Hz" */
static gchar *
describe_rows (guint64 count, const Format *format, gdouble hertz)
{
  g_autofree gchar *rows = count_of (count, "", format->row);
  g_autofree gchar *rate = NULL;

  if (hertz <= 0 || count < 2)
    return g_steal_pointer (&rows);
  rate = format_rate (hertz);
  return g_strconcat (rows, hertz < 1 ? ", one " : " ", rate, NULL);
}

static gint
count_channels (const Input *input)
{
  gint count = 0;

  if (input->caps)
    gst_structure_get_int (
        gst_caps_get_structure (input->caps, 0), "channels", &count);
  return count;
}

static void
summarise_reshaping (const Input *input, const GstStructure *stream)
{
  const gdouble reshaped = (gdouble) stats_count (stream, "reshaped");
  const gdouble values =
      (gdouble) stats_count (stream, "in") * count_channels (input);
  gdouble percent;

  if (reshaped == 0 || values == 0)
    return;
  percent = 100 * reshaped / values;
  console_note ("         curve reshaped at %s%.*f%% of the values; --method "
                "spline does not reshape",
      percent < 0.1 ? "under " : "", percent < 10 ? 1 : 0,
      CLAMP (percent, 0.1, 100));
}

/* In the order of the columns. */
static void
summarise_cutoffs (const GstStructure *stream)
{
  const GValue *cutoffs = gst_structure_get_value (stream, "cutoffs");
  g_autoptr (GString) list = g_string_new (NULL);

  for (guint c = 0; cutoffs && c < gst_value_array_get_size (cutoffs); c++) {
    const gdouble hertz =
        g_value_get_double (gst_value_array_get_value (cutoffs, c));

    g_string_append (list, c ? ", " : "");
    g_string_append_printf (list, hertz > 0 ? "%.3g" : "none", hertz);
  }
  if (list->len)
    console_note ("         smoothed with cutoffs of %s Hz", list->str);
}

/* "4 sources by --key-column=sensor, sorted by time". May be NULL. */
static gchar *
describe_shape (const GstStructure *parser)
{
  const guint64 sources = stats_count (parser, "sources");
  const gchar *key = gst_structure_get_string (parser, "key-column");
  g_autofree gchar *counted =
      count_of (sources, "", key ? "source" : "time column");
  GString *text = g_string_new (key || sources > 1 ? counted : "");
  gboolean sorted = FALSE;

  if (key)
    g_string_append_printf (text, " by --key-column=%s", key);
  if (gst_structure_get_boolean (parser, "sorted", &sorted) && sorted)
    g_string_append (text, text->len ? ", sorted by time" : "sorted by time");
  return g_string_free (text, text->len == 0);
}

static void
summarise_clock (const GstStructure *stream)
{
  g_autofree gchar *jitter = NULL, *bursts = NULL;
  g_autofree gchar *lost = format_count (stats_count (stream, "lost"));
  gdouble hertz, seconds, burst;

  if (!gst_structure_get (stream, "clock-rate", G_TYPE_DOUBLE, &hertz, "jitter",
          G_TYPE_DOUBLE, &seconds, "burst", G_TYPE_DOUBLE, &burst, NULL))
    return;
  jitter = format_seconds (seconds);
  bursts = g_strdup_printf (", bursts of %.*f", burst < 10 ? 1 : 0, burst);
  console_note ("         clock found at %.6g Hz: jitter %s%s, %s lost", hertz,
      jitter, burst > 1.1 ? bursts : "", lost);
}

static void
summarise_input (const Playback *playback, const Input *input)
{
  g_autoptr (GstStructure) parser = playback_parser_stats (playback, input);
  g_autoptr (GstStructure) stream = playback_stream_stats (playback, input);
  g_autofree gchar *shape = describe_shape (parser);
  g_autofree gchar *repairs = list_faults (parser, stream, TRUE);
  g_autofree gchar *rows = describe_rows (
      stats_count (stream, "in"), input->format, stats_input_rate (stream));

  console_note ("Read     %s: %s", input->name, rows);
  if (shape)
    console_note ("         %s", shape);
  if (repairs)
    console_note ("         %s", repairs);
  summarise_clock (stream);
  summarise_reshaping (input, stream);
  summarise_cutoffs (stream);
}

static void
summarise_instants (const Playback *playback, const Input *at)
{
  g_autoptr (GstStructure) parser = playback_parser_stats (playback, at);
  g_autoptr (GstStructure) stream = playback_stream_stats (playback, at);
  g_autofree gchar *repairs = list_faults (parser, stream, TRUE);
  g_autofree gchar *count = count_of (
      stats_count (stream, "in"), "", at->is_video ? "frame" : "stamp");

  console_note ("At       %s: %s", at->name, count);
  if (repairs)
    console_note ("         %s", repairs);
}

void
report_reading (const Job *job, const Playback *playback)
{
  for (guint i = 0; i < job->n_inputs; i++)
    summarise_input (playback, &job->inputs[i]);
  if (job->at)
    summarise_instants (playback, job->at);
}

void
report_summary (const Job *job, const Playback *playback, const Advice *advice)
{
  g_autofree gchar *flags = advice_to_shell (advice);
  g_autofree gchar *rows = describe_rows (playback_rows_made (playback),
      job->format, job->rate.is_calendar ? 0 : rate_in_hertz (job->rate));
  const gchar *missed =
      advice_on_grid (advice, job->rate, playback_rows_made (playback));

  report_reading (job, playback);
  console_note ("Wrote    %s: %s", job->output.name, rows);
  if (missed)
    console_note ("         %s", missed);
  if (job->has_plot)
    console_note ("Plotted  %s", job->plot.name);
  if (flags)
    console_note ("Advice   " ADVICE "\n         %s", flags);
}

static void
print_fact (const gchar *label, const gchar *value)
{
  g_autofree gchar *text = spline_printable (value ? value : "", FALSE);

  if (*text)
    printf ("  %-13s %s\n", label, text);
}

static void
print_field (const GstStructure *structure, const gchar *field)
{
  print_fact (field, gst_structure_get_string (structure, field));
}

static void
print_names (
    const gchar *label, const GstStructure *structure, const gchar *field)
{
  const GValue *names = gst_structure_get_value (structure, field);

  for (guint i = 0; names && i < gst_value_array_get_size (names); i++)
    print_fact (i ? "" : label,
        g_value_get_string (gst_value_array_get_value (names, i)));
}

/* The labels are the flags that would override what was detected. */
static void
print_layout (const GstStructure *parser)
{
  static const gchar *const fields[] = {"encoding", "separator", "decimal",
      "time-column", "time-unit", "time-format", "time-zone"};
  const guint64 line = stats_count (parser, "header-line");
  g_autofree gchar *shape = describe_shape (parser);
  g_autofree gchar *header =
      line ? g_strdup_printf ("line %" G_GUINT64_FORMAT, line) : NULL;

  print_fact ("header", header ? header : "none");
  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    print_field (parser, fields[i]);
  print_fact ("shape", shape);
}

static void
print_audio_layout (const Input *input)
{
  g_autofree gchar *channels = format_count (count_channels (input));

  print_fact ("samples", input_sample_format (input));
  print_fact ("channels", channels);
}

void
report_description (const Findings *findings)
{
  const Input *input = findings->input;
  const gboolean is_text = !input->format->is_audio;
  const gdouble seconds =
      seconds_between (findings->earliest, findings->latest);
  const gdouble hertz = is_text ? stats_input_rate (findings->stream)
                                : rate_in_hertz (input->typical_rate);
  const guint64 count = is_text ? stats_count (findings->stream, "in")
                                : (guint64) llround (seconds * hertz);
  g_autofree gchar *rows = describe_rows (count, input->format, hertz);
  g_autofree gchar *span = seconds > 0 ? format_seconds (seconds) : NULL;
  g_autofree gchar *found =
      list_faults (findings->parser, findings->stream, FALSE);

  printf ("%s\n", input->name);
  print_fact ("format", input->format->label);
  if (is_text)
    print_layout (findings->parser);
  else
    print_audio_layout (input);
  print_names (
      "columns", gst_caps_get_structure (input->caps, 0), "channel-names");
  print_names ("left out", findings->parser, "left-out");
  print_fact ("length", rows);
  print_fact ("span", span);
  if (is_text)
    print_fact ("faults", found ? found : "none");
  fflush (stdout);
}

void
report_described_advice (const Advice *advice)
{
  g_autofree gchar *flags = advice_to_shell (advice);

  if (!flags)
    return;
  print_fact ("advice", ADVICE);
  print_fact ("", flags);
  fflush (stdout);
}
