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

static const GEnumValue units[] = {
    {TEXT_UNIT_NONE, "From the header or the size of the numbers", "auto"},
    {TEXT_UNIT_NS, "Nanoseconds", "ns"},
    {TEXT_UNIT_US, "Microseconds", "us"},
    {TEXT_UNIT_MS, "Milliseconds", "ms"},
    {TEXT_UNIT_S, "Seconds", "s"},
    {TEXT_UNIT_MIN, "Minutes", "min"},
    {TEXT_UNIT_H, "Hours", "h"},
    {TEXT_UNIT_D, "Days", "d"},
    {TEXT_UNIT_MJD, "Modified Julian Date", "mjd"},
    {0},
};

static const GEnumValue reactions[] = {
    {FALSE, "Skip the row and warn", "warn"},
    {TRUE, "Stop with an error", "fail"},
    {0},
};

#define AUTO_TEXT(field) SPLINE_FIELD (CsvSettings, field, TEXT), .text = "auto"

static const SplineProperty properties[] = {
    {"time-column", "Time column",
        "The column that holds time: a name, an index from 0, or none to "
        "stamp lines as they arrive",
        AUTO_TEXT (time_column)},
    {"columns", "Columns",
        "The columns to read, as names or indices from 0 with commas between; "
        "auto is all that hold numbers",
        AUTO_TEXT (columns)},
    {"time-format", "Time format",
        "How dates are written: dmy, mdy, ymd, iso8601, or a pattern such as "
        "\"%d/%m/%Y %H:%M:%S\"",
        AUTO_TEXT (time_format)},
    {"time-zone", "Time zone",
        "The zone of dates that carry none, such as +01:00 or Europe/Berlin; "
        "auto is the one in the header, else UTC",
        AUTO_TEXT (time_zone)},
    {"separator", "Separator",
        "What stands between cells: comma, semicolon, tab, pipe, space or the "
        "mark itself",
        AUTO_TEXT (separator)},
    {"decimal", "Decimal mark", "The decimal mark: point or comma",
        AUTO_TEXT (decimal)},
    {"encoding", "Encoding",
        "The character encoding, such as UTF-16LE or Shift_JIS",
        AUTO_TEXT (encoding)},
    {"missing", "Missing",
        "More words or numbers that mean no value, with commas between",
        SPLINE_FIELD (CsvSettings, missing, TEXT)},
    {"time-unit", "Time unit", "The unit of a time column of numbers",
        SPLINE_FIELD (CsvSettings, time_unit, CHOICE),
        .type_name = "GstSplineCsvTimeUnit", .choices = units},
    {"on-error", "On error", "What a bad row leads to",
        SPLINE_FIELD (CsvSettings, fail_on_error, CHOICE),
        .type_name = "GstSplineCsvOnError", .choices = reactions},
    {0},
};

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
      properties, &((GstSplineCsvParse *) object)->settings);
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
  spline_properties_install (G_OBJECT_CLASS (klass), properties, 0,
      offsetof (GstSplineCsvParse, settings), GST_PARAM_MUTABLE_READY);
  gst_spline_text_parse_class_set_format (klass, &format);
  G_OBJECT_CLASS (klass)->finalize = finalize;
}

static void
gst_spline_csv_parse_init (GstSplineCsvParse *self)
{
  spline_properties_init (properties, &self->settings);
}
