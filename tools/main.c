/* SPDX-License-Identifier: MIT */
/* spline-resample: the GStreamer elements as one command. */
#include <errno.h>
#include <natspline.h>
#include <stdio.h>

#include "console.h"
#include "conversion.h"
#include "interrupt.h"
#include "launch.h"
#include "plugins.h"
#include "survey.h"

static void
print_version (void)
{
  g_autofree gchar *gstreamer = gst_version_string ();

  printf (PROGRAM " %s (%s, %s kernels)\n", natspline_version (), gstreamer,
      natspline_cpu_name ());
}

static void
print_pipeline (const Job *job, const gchar *plugin_folder)
{
  g_auto (GStrv) words = launch_for_job (job, LAUNCH_TO_PRINT);
  g_autofree gchar *line = launch_to_shell (words, plugin_folder);

  puts (line);
}

static gboolean
perform (gint argc, gchar **argv, GError **error)
{
  g_autofree gchar *plugin_folder = plugins_load ();
  g_auto (Arguments) arguments = {0};
  g_auto (Job) job = {0};

  if (!arguments_parse (&arguments, argc, argv, error))
    return FALSE;
  if (arguments.version)
    print_version ();
  if (arguments.help || arguments.version)
    return TRUE;
  if (arguments.quiet)
    console_be_quiet ();

  if (!job_init (&job, &arguments, error))
    return FALSE;
  if (arguments.describe)
    return survey_describe (&job, error);
  if (!job_check (&job, error) || !conversion_prepare (&job, error))
    return FALSE;
  if (!arguments.print_pipeline)
    return conversion_run (&job, error);
  print_pipeline (&job, plugin_folder);
  return TRUE;
}

static gboolean
flush_stdout (GError **error)
{
  return (fflush (stdout) == 0 && !ferror (stdout)) ||
      FAIL (error, FAILED, "cannot write standard output: %s",
          g_strerror (errno));
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  g_set_prgname (PROGRAM);
  gst_init (NULL, NULL);
  interrupt_install ();
  if (!perform (argc, argv, &error) || !flush_stdout (&error))
    console_error (error->message);
  interrupt_resume ();
  if (!error)
    return 0;
  return error->code == EXIT_USAGE ? EXIT_USAGE : EXIT_FAILED;
}
