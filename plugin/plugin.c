/* SPDX-License-Identifier: MIT */
#include <gst/gst.h>

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean registered = TRUE;

  return registered;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, spline,
    "Spline resampling of timed samples and audio", plugin_init, VERSION,
    "MIT/X11", PACKAGE, "Unknown package origin")
