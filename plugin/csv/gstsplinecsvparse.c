/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splinecsvparse
 *
 * Reads delimited text and puts out timed samples. Encoding, separator,
 * header, time column and the spelling of time are detected.
 *
 * |[
 * gst-launch-1.0 filesrc location=imu.csv ! splinecsvparse \
 *     ! splineresample rate=100 ! splinecsvenc ! filesink location=out.csv
 * ]|
 */
#include "describe.h"
#include "elements.h"
#include "properties.h"
#include "reader.h"
#include "text/gstsplinetextparse.h"

typedef struct {
  GstSplineTextParse parent;
  CsvSettings settings; /* under the object lock */
} GstSplineCsvParse;

typedef GstSplineTextParseClass GstSplineCsvParseClass;

GType gst_spline_csv_parse_get_type (void);
G_DEFINE_TYPE (
    GstSplineCsvParse, gst_spline_csv_parse, GST_TYPE_SPLINE_TEXT_PARSE)
GST_ELEMENT_REGISTER_DEFINE (splinecsvparse, "splinecsvparse", GST_RANK_NONE,
    gst_spline_csv_parse_get_type ());

static gboolean
stamps_by_arrival (GstElement *element)
{
  return csv_settings_by_arrival (&((GstSplineCsvParse *) element)->settings);
}

static TextReader *
open_reader (GstElement *element, gboolean live, const TextOutput *output,
    natspline_notice *error)
{
  return csv_reader_new (
      &((GstSplineCsvParse *) element)->settings, live, output, error);
}

static void
finalize (GObject *object)
{
  spline_properties_clear (
      csv_properties, &((GstSplineCsvParse *) object)->settings);
  G_OBJECT_CLASS (gst_spline_csv_parse_parent_class)->finalize (object);
}

static void
gst_spline_csv_parse_class_init (GstSplineCsvParseClass *klass)
{
  static const TextFormat format = {
      stamps_by_arrival, open_reader, csv_describe_caps, csv_describe_stats};
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  gst_element_class_set_static_metadata (element_class, "CSV parser",
      "Codec/Parser/Converter/Sensor", "Reads delimited text as timed samples",
      AUTHORS);
  spline_debug_register (element_class, "splinecsvparse");
  spline_properties_install (G_OBJECT_CLASS (klass), csv_properties,
      CSV_PROPERTIES_MARKS, offsetof (GstSplineCsvParse, settings),
      GST_PARAM_MUTABLE_READY);
  gst_spline_text_parse_class_set_format (klass, &format);
  G_OBJECT_CLASS (klass)->finalize = finalize;
}

static void
gst_spline_csv_parse_init (GstSplineCsvParse *self)
{
  spline_properties_init (csv_properties, &self->settings);
}
