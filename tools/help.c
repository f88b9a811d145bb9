/* SPDX-License-Identifier: MIT */
#include "help.h"

#include <stdio.h>

#include "console.h"
#include "format.h"
#include "render.h"

#define INDENT 28
#define WIDTH 80

typedef struct {
  const gchar *heading;
  gchar letter;
  const gchar *name, *placeholder, *choices, *description;
} Row;

typedef void (*RowPrinter) (const Row *row, gboolean is_under_new_heading);

static const gchar brief[] =
    "Usage: " PROGRAM " IN... [--rate HZ | --period TIME] [-o OUT] [FLAG...]\n"
    "Puts unevenly timed samples (CSV, JSON) or audio (WAV) on an even grid.\n"
    "\n"
    "  " PROGRAM " imu.csv --rate 100 -o imu-100hz.csv --plot imu.png\n"
    "\n"
    "  -r, --rate HZ       Rows per second: 100, 12.5, 48k (default: the "
    "input's)\n"
    "  -p, --period TIME   Or the time between rows: 20ms, 5min, 1d, 1mo\n"
    "  --at FILE           Or a row at each stamp of a log, or frame of a "
    "video\n"
    "  -o, --output FILE   Write this file (default: standard output)\n"
    "  --plot FILE         Also draw the samples and the curve as a PNG "
    "picture\n"
    "  --describe          Only say what is found in each input\n"
    "  --time-column TEXT  The column that holds time, if it is not found\n"
    "  --time-unit WORD    The unit of a time that is a number: s, ms, us, ns "
    "...\n"
    "  --columns TEXT      The columns to read, with commas between\n"
    "  --missing TEXT      Words or numbers that mean no value: -999,offline\n"
    "  --method WORD       The curve: auto, spline, smoothing, pchip, linear "
    "...\n"
    "  --max-gap TIME      Leave longer holes empty; 0 bridges all\n"
    "  --timing smooth     Take the jitter and bursts out of arrival stamps\n"
    "  --states TEXT       Columns that keep their last value, such as a "
    "switch\n"
    "  --counters TEXT     Columns that are running totals, such as a meter\n"
    "  --aggregate TEXT    Of each period: mean, min, max, integral, change\n"
    "\n"
    "Several inputs are put side by side. --help-all lists every flag.\n";

static const gchar introduction[] =
    "Usage: " PROGRAM " IN... [--rate HZ | --period TIME] [-o OUT] [FLAG...]\n"
    "\n"
    "Puts irregularly timed samples, or audio, on a uniform grid with "
    "splines.\n"
    "Reads CSV, JSON or WAV; - is standard input. Several inputs are aligned.\n"
    "\n"
    "  " PROGRAM " imu.csv --rate 100 -o imu-100hz.csv --plot imu.png\n"
    "  " PROGRAM " meter.csv --period 5min --method pchip --max-gap 2h\n"
    "  " PROGRAM " voice.wav --rate 48k -o voice-48k.wav\n";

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
print_for_people (const Row *row, gboolean is_under_new_heading)
{
  gint column;

  if (is_under_new_heading)
    printf ("\n%s:\n", row->heading);
  column = row->letter ? printf ("  -%c, ", row->letter) : printf ("  ");
  column += printf ("--%s %s", row->name, row->placeholder);
  print_wrapped (stdout, row->description, column, INDENT, WIDTH);
}

static void
print_for_programs (const Row *row, G_GNUC_UNUSED gboolean is_under_new_heading)
{
  printf ("--%s\t", row->name);
  if (row->letter)
    printf ("-%c", row->letter);
  printf ("\t%s\t%s\t%s\t%s\n", row->placeholder,
      row->choices ? row->choices : "", row->heading, row->description);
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

static const gchar *
placeholder_of (const Flag *flag)
{
  if (flag_is_time (flag))
    return "TIME";
  return G_IS_PARAM_SPEC_STRING (flag->specs[flag->home]) ? "TEXT" : "N";
}

static void
print_rows (const GOptionEntry *entries, const Flags *flags, RowPrinter print)
{
  g_autofree gchar *formats = format_list_names ();

  for (const GOptionEntry *entry = entries; entry->description; entry++)
    print (&(Row){"General", entry->short_name, entry->long_name,
               entry->arg_description ? entry->arg_description : "",
               g_str_equal (entry->long_name, "output-format") ? formats : NULL,
               entry->description},
        entry == entries);
  for (guint i = 0; i < flags->len; i++) {
    const Flag *flag = flags->pdata[i];
    g_autofree gchar *blurb = render_help (flags, flag);
    g_autofree gchar *choices = flag_choices (flag);
    g_autofree gchar *tail =
        choices ? describe_choices (flag->specs[flag->home], choices) : NULL;
    g_autofree gchar *description = g_strconcat (blurb, tail, NULL);

    print (&(Row){headings[flag->home], 0, flag->name,
               choices ? "WORD" : placeholder_of (flag), choices, description},
        !i || flag->home != ((const Flag *) flags->pdata[i - 1])->home);
  }
}

void
help_print_brief (void)
{
  fputs (brief, stdout);
}

void
help_print_all (const GOptionEntry *entries, const Flags *flags)
{
  fputs (introduction, stdout);
  print_rows (entries, flags, print_for_people);
  fputs (conclusion, stdout);
}

void
help_print_table (const GOptionEntry *entries, const Flags *flags)
{
  print_rows (entries, flags, print_for_programs);
}
