/* SPDX-License-Identifier: MIT */
#include "arguments.h"

#include <string.h>
#include <unistd.h>

#include "common/gsttimedsamples.h"
#include "console.h"
#include "help.h"
#include "text/periods.h"

static gboolean
read_rate (Rate *result, const gchar *rate, const gchar *period, GError **error)
{
  if (rate && period)
    return FAIL (error, USAGE, "give --rate or --period, not both");
  if (rate && !g_str_equal (rate, "auto") && !parse_rate (rate, result))
    return FAIL (error, USAGE,
        "--rate needs rows per second above 0, in at most 9 digits, such as "
        "100, 12.5, 30000/1001 or 48k, not \"%s\"",
        rate);
  if (period && !g_str_equal (period, "auto") && !parse_period (period, result))
    return FAIL (error, USAGE,
        "--period needs a time above 0 with its unit, such as 20ms, 5min, "
        "1d, 1w, 3mo or 1y, not \"%s\"",
        period);
  return TRUE;
}

/* A --period in weeks, months or years is the element's calendar, and the rate
 * then only says roughly how far apart rows are. */
static gboolean
read_spacing (Arguments *arguments, const gchar *rate, const gchar *period,
    GError **error)
{
  Flag *flag = flags_find (arguments->flags, "calendar");
  TextStep step;

  if (flag->given &&
      !text_slice_is_one_of (text_slice (*flag->given), "none|auto")) {
    if (rate || period)
      return FAIL (error, USAGE, "--calendar takes the place of --%s",
          rate ? "rate" : "period");
    if (!text_step_parse (*flag->given, &step))
      return FAIL (error, USAGE,
          "--calendar needs " TEXT_STEP_CHOICES ", not \"%s\"", *flag->given);
  } else if (!rate && period && text_step_parse (period, &step)) {
    g_strfreev (flag->given);
    flag->given = g_strsplit (period, ",", 1);
  } else {
    return read_rate (&arguments->rate, rate, period, error);
  }
  arguments->rate = (Rate){1, step.seconds, .is_calendar = TRUE};
  return TRUE;
}

/* With its dot; NULL if there is no path, or it has none. */
static const gchar *
extension_of (const gchar *path)
{
  const gchar *dot = path ? strrchr (path, '.') : NULL;

  return dot && !strchr (dot, '/') ? dot : NULL;
}

static gboolean
read_format (Arguments *arguments, const gchar *format, GError **error)
{
  const gchar *extension = extension_of (arguments->output);
  g_autofree gchar *names = format_list_names ();

  if (format && !g_str_equal (format, "auto")) {
    arguments->output_format = format_by_name (format);
    return arguments->output_format ||
        FAIL (error, USAGE, "--output-format needs one of %s, not \"%s\"",
            names, format);
  }
  if (extension) {
    const Format *named = format_by_name (extension + 1);

    arguments->output_format = named ? named : format_default ();
  }
  return TRUE;
}

static gboolean
read_inputs (Arguments *arguments, GError **error)
{
  guint from_stdin = 0;

  if (!arguments->inputs) {
    if (isatty (STDIN_FILENO))
      return FAIL (error, USAGE,
          "name a file to read, as in: " PROGRAM " log.csv --rate 100 -o "
          "out.csv (see --help)");
    arguments->inputs = g_strsplit ("-", " ", 1);
  }
  if (g_strv_length (arguments->inputs) > GST_TIMED_SAMPLES_MAX_CHANNELS)
    return FAIL (error, USAGE, "at most %d inputs can be aligned",
        GST_TIMED_SAMPLES_MAX_CHANNELS);
  for (GStrv input = arguments->inputs; *input; input++)
    from_stdin += g_str_equal (*input, "-");
  from_stdin += !g_strcmp0 (arguments->at, "-");
  return from_stdin < 2 ||
      FAIL (error, USAGE, "standard input (-) can be read only once");
}

static gboolean
check_sync (const Arguments *arguments, GError **error)
{
  const guint others = g_strv_length (arguments->inputs) - 1;
  const guint count = arguments->sync ? g_strv_length (arguments->sync) : 0;

  if (count && !others)
    return FAIL (error, USAGE, "--sync needs several inputs");
  if (count > 1 && count != others)
    return FAIL (error, USAGE,
        "--sync is given %u times; give it once for all, or once for each "
        "input after the first",
        count);
  for (guint i = 0; i < count; i++)
    if (*arguments->sync[i] &&
        !g_pattern_match_simple ("?*=?*", arguments->sync[i]))
      return FAIL (error, USAGE,
          "--sync needs a channel of the first input and one of another, as "
          "in ax=accel_x, not \"%s\"",
          arguments->sync[i]);
  return TRUE;
}

static gboolean
check_outputs (const Arguments *arguments, GError **error)
{
  const gchar *extension = extension_of (arguments->plot);

  if (!g_strcmp0 (arguments->output, "") || !g_strcmp0 (arguments->plot, ""))
    return FAIL (error, USAGE, "--output and --plot need a name, not \"\"");
  if (extension && g_ascii_strcasecmp (extension, ".png") != 0)
    return FAIL (error, USAGE, "--plot writes only .png, not %s", extension);
  if (arguments->describe &&
      (arguments->output || arguments->plot || arguments->print_pipeline))
    return FAIL (error, USAGE,
        "--describe only reads, so it does not go with --output, --plot or "
        "--print-pipeline");
  return TRUE;
}

static gboolean
parse_entries (const GOptionEntry *entries, Flags *flags, gint argc,
    gchar **argv, GError **error)
{
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GError) cause = NULL;

  g_option_context_set_help_enabled (context, FALSE);
  g_option_context_add_main_entries (context, entries, NULL);
  flags_add_to_context (flags, context);
  return g_option_context_parse (context, &argc, &argv, &cause) ||
      FAIL (error, USAGE, "%s (see --help-all)", cause->message);
}

gboolean
arguments_parse (Arguments *arguments, gint argc, gchar **argv, GError **error)
{
  g_autofree gchar *rate = NULL, *period = NULL, *format = NULL;
  gboolean help_all = FALSE, list_flags = FALSE;
  const GOptionEntry entries[] = {
      {"rate", 'r', 0, G_OPTION_ARG_FILENAME, &rate,
          "Output rows per second: 100, 12.5, 30000/1001, 48k (default: the "
          "input's typical rate)",
          "HZ"},
      {"period", 'p', 0, G_OPTION_ARG_FILENAME, &period,
          "Or the time between them: 20ms, 5min, 1d, 1w, 3mo, 1y", "TIME"},
      {"at", 0, 0, G_OPTION_ARG_FILENAME, &arguments->at,
          "Or rows at the stamps of this log, or at the frames of this video",
          "FILE"},
      {"sync", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments->sync,
          "Channel A of the first input and B of another saw the same thing: "
          "find and use --offset and --drift",
          "A=B"},
      {"output", 'o', 0, G_OPTION_ARG_FILENAME, &arguments->output,
          "Write this file (default: standard output)", "FILE"},
      {"output-format", 0, 0, G_OPTION_ARG_FILENAME, &format,
          "csv or wav (default: by the output's name, else as the input)",
          "WORD"},
      {"plot", 0, 0, G_OPTION_ARG_FILENAME, &arguments->plot,
          "Also draw the samples and the curve as a PNG picture", "FILE"},
      {"describe", 0, 0, G_OPTION_ARG_NONE, &arguments->describe,
          "Only say what is detected in each input", NULL},
      {"print-pipeline", 0, 0, G_OPTION_ARG_NONE, &arguments->print_pipeline,
          "Only print the gst-launch-1.0 line that does the same", NULL},
      {"quiet", 'q', 0, G_OPTION_ARG_NONE, &arguments->quiet,
          "No progress or summary, only warnings and errors", NULL},
      {"help", 'h', 0, G_OPTION_ARG_NONE, &arguments->help,
          "Show the flags that most people need", NULL},
      {"help-all", 0, 0, G_OPTION_ARG_NONE, &help_all, "Show every flag", NULL},
      {"list-flags", 0, 0, G_OPTION_ARG_NONE, &list_flags,
          "The same as a table with tabs, for shell completion", NULL},
      {"version", 0, 0, G_OPTION_ARG_NONE, &arguments->version,
          "Show the version", NULL},
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY,
          &arguments->inputs, NULL, NULL},
      {0}};

  arguments->flags = flags_discover (error);
  if (!arguments->flags ||
      !parse_entries (entries, arguments->flags, argc, argv, error))
    return FALSE;
  if (list_flags)
    help_print_table (entries, arguments->flags);
  else if (help_all)
    help_print_all (entries, arguments->flags);
  else if (arguments->help)
    help_print_brief ();
  arguments->help |= help_all || list_flags;
  if (arguments->help || arguments->version)
    return TRUE;

  if (arguments->at &&
      (rate || period || flags_find (arguments->flags, "calendar")->given ||
          flags_find (arguments->flags, "origin")->given))
    return FAIL (error, USAGE,
        "--at takes the place of --rate, --period, --calendar and --origin");
  return read_spacing (arguments, rate, period, error) &&
      read_format (arguments, format, error) &&
      read_inputs (arguments, error) && check_outputs (arguments, error) &&
      check_sync (arguments, error) &&
      flags_read_values (arguments->flags, g_strv_length (arguments->inputs),
          arguments->at != NULL, error);
}

void
arguments_clear (Arguments *arguments)
{
  g_clear_pointer (&arguments->flags, g_ptr_array_unref);
  g_strfreev (arguments->inputs);
  g_strfreev (arguments->sync);
  g_free (arguments->at);
  g_free (arguments->output);
  g_free (arguments->plot);
}
