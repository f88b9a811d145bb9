/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splinejsonparse
 *
 * Reads JSON Lines, or an array of objects, and puts out timed samples. Each
 * object is a row, and nested names are joined with dots.
 *
 * |[
 * gst-launch-1.0 filesrc location=log.jsonl ! splinejsonparse \
 *     ! splineresample rate=1 ! splinecsvenc ! filesink location=out.csv
 * ]|
 */
#include "gstsplinejsonparse.h"

#include "csv/describe.h"
#include "csv/properties.h"
#include "reader.h"
#include "text/gstsplinetextparse.h"

typedef struct {
  GstSplineTextParse parent;
  CsvSettings settings; /* under the object lock */
} GstSplineJsonParse;

typedef GstSplineTextParseClass GstSplineJsonParseClass;

GType gst_spline_json_parse_get_type (void);
G_DEFINE_TYPE (
    GstSplineJsonParse, gst_spline_json_parse, GST_TYPE_SPLINE_TEXT_PARSE)
GST_ELEMENT_REGISTER_DEFINE (splinejsonparse, "splinejsonparse", GST_RANK_NONE,
    gst_spline_json_parse_get_type ());

static CsvSettings *
settings_of (gpointer element)
{
  return &((GstSplineJsonParse *) element)->settings;
}

static gboolean
stamps_by_arrival (GstElement *element)
{
  return csv_settings_by_arrival (settings_of (element));
}

static TextReader *
open_reader (GstElement *element, gboolean live, const TextOutput *output,
    natspline_notice *error)
{
  return json_reader_new (settings_of (element), live, output, error);
}

static void
add_stats (gconstpointer layout, GstStructure *stats)
{
  csv_describe_stats (layout, stats);
  gst_structure_remove_fields (
      stats, "separator", "decimal", "header-line", NULL);
}

static void
finalize (GObject *object)
{
  spline_properties_clear (csv_properties, settings_of (object));
  G_OBJECT_CLASS (gst_spline_json_parse_parent_class)->finalize (object);
}

static void
gst_spline_json_parse_class_init (GstSplineJsonParseClass *klass)
{
  static const TextFormat format = {
      stamps_by_arrival, open_reader, csv_describe_caps, add_stats};

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "JSON parser", "Codec/Parser/Converter/Sensor",
      "Reads JSON Lines or an array of objects as timed samples", AUTHORS);
  spline_debug_register (GST_ELEMENT_CLASS (klass), "splinejsonparse");
  spline_properties_install (G_OBJECT_CLASS (klass), csv_properties, 0,
      offsetof (GstSplineJsonParse, settings), GST_PARAM_MUTABLE_READY);
  gst_spline_text_parse_class_set_format (klass, &format);
  G_OBJECT_CLASS (klass)->finalize = finalize;
}

static void
gst_spline_json_parse_init (GstSplineJsonParse *self)
{
  spline_properties_init (csv_properties, &self->settings);
}
