/* SPDX-License-Identifier: MIT */
#include "help.h"

#include <stdio.h>

#include "console.h"
#include "render.h"

#define INDENT 28
#define WIDTH 80

static const gchar introduction[] =
    "Usage: " PROGRAM " IN... [--rate HZ | --period TIME] [-o OUT] [FLAG...]\n"
    "\n"
    "Puts irregularly timed samples, or audio, on a uniform grid with "
    "splines.\n"
    "Reads CSV, WAV or standard input (-). Several inputs are aligned.\n"
    "\n"
    "  " PROGRAM " imu.csv --rate 100 -o imu-100hz.csv --plot imu.png\n"
    "  " PROGRAM " meter.csv --period 5min --method pchip --max-gap 2h\n"
    "  " PROGRAM " voice.wav --rate 48k -o voice-48k.wav\n"
    "\n";

static const gchar conclusion[] =
    "\n"
    "A TIME has a unit: ns, us, ms, s, min, h or d. Any flag takes \"auto\" "
    "for its\n"
    "default. With several inputs, a flag for reading or fitting is given "
    "once for\n"
    "all, or once for each. See also: man " PROGRAM "\n";

static const gchar *const headings[N_STAGES] = {
    [STAGE_PARSE] = "Reading CSV and JSON",
    [STAGE_RESAMPLE] = "Fitting and repairing",
    [STAGE_ALIGN] = "Aligning several inputs",
    [STAGE_ALIGN_PAD] = "Each of several inputs",
    [STAGE_ENCODE] = "Writing CSV",
    [STAGE_PLOT] = "Drawing, with --plot",
};

static void
print_row (gchar letter, const gchar *name, const gchar *placeholder,
    const gchar *description)
{
  gint column = letter ? printf ("  -%c, ", letter) : printf ("  ");

  column += printf ("--%s %s", name, placeholder ? placeholder : "");
  print_wrapped (stdout, description, column, INDENT, WIDTH);
}

static gchar *
describe_choices (const GParamSpec *spec, const gchar *choices)
{
  const GValue *fallback = g_param_spec_get_default_value ((GParamSpec *) spec);
  const gchar *nick = G_IS_PARAM_SPEC_ENUM (spec)
      ? g_enum_get_value (
            G_PARAM_SPEC_ENUM (spec)->enum_class, g_value_get_enum (fallback))
            ->value_nick
      : g_value_get_boolean (fallback) ? "yes"
                                       : "no";

  if (g_str_equal (spec->name, "method"))
    return g_strdup_printf (
        ": %s (default: auto, or spline for audio)", choices);
  return g_str_equal (nick, "auto")
      ? g_strdup_printf (": %s", choices)
      : g_strdup_printf (": %s (default: %s)", choices, nick);
}

static void
print_flag (const Flags *flags, const Flag *flag)
{
  const GParamSpec *spec = flag->specs[flag->home];
  g_autofree gchar *blurb = render_help (flags, flag);
  g_autofree gchar *choices = flag_choices (flag);
  g_autofree gchar *tail = choices ? describe_choices (spec, choices) : NULL;
  g_autofree gchar *description = g_strconcat (blurb, tail, NULL);
  const gchar *placeholder = "N";

  if (choices)
    placeholder = "WORD";
  else if (flag_is_time (flag))
    placeholder = "TIME";
  else if (G_IS_PARAM_SPEC_STRING (spec))
    placeholder = "TEXT";
  print_row (0, flag->name, placeholder, description);
}

void
help_print (const GOptionEntry *entries, const Flags *flags)
{
  Stage stage = N_STAGES;

  fputs (introduction, stdout);
  for (; entries->description; entries++)
    print_row (entries->short_name, entries->long_name,
        entries->arg_description, entries->description);
  for (guint i = 0; i < flags->len; i++) {
    const Flag *flag = flags->pdata[i];

    if (flag->home != stage)
      printf ("\n%s:\n", headings[flag->home]);
    stage = flag->home;
    print_flag (flags, flag);
  }
  fputs (conclusion, stdout);
}
