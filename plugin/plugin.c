/* SPDX-License-Identifier: MIT */
#include "align/gstsplinealign.h"
#include "convert/gstsplineconvert.h"
#include "csv/elements.h"
#include "path/gstsplinepath.h"
#include "resample/gstsplineresample.h"
#include "json/gstsplinejsonparse.h"

#include <gst/gst.h>

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean registered = TRUE;

  registered &= GST_ELEMENT_REGISTER (splinecsvparse, plugin);
  registered &= GST_ELEMENT_REGISTER (splinecsvenc, plugin);
  registered &= GST_ELEMENT_REGISTER (splinejsonparse, plugin);
  registered &= GST_ELEMENT_REGISTER (splineconvert, plugin);
  registered &= GST_ELEMENT_REGISTER (splinepath, plugin);
  registered &= GST_ELEMENT_REGISTER (splineresample, plugin);
  registered &= GST_ELEMENT_REGISTER (splinealign, plugin);
  return registered;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, spline,
    "Spline resampling of timed samples and audio", plugin_init, VERSION,
    "MIT/X11", PACKAGE, PACKAGE_ORIGIN)
