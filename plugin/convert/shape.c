/* SPDX-License-Identifier: MIT */
#include "shape.h"

#include "common/gsttimedsamples.h"

#define BAD_CAPS(error, ...)                                                   \
  SPLINE_FAIL (error, SPLINE_FACTS ("not-negotiated"), __VA_ARGS__)

/* The floats in a buffer of ahssrc; see gstsensors.h in gst-plugins-bad. */
static const struct {
  const gchar *type, *names[7];
} sensors[] = {
    {"accelerometer", {"x", "y", "z"}},
    {"ambient-temperature", {"temperature"}},
    {"game-rotation-vector", {"x", "y", "z", "cos", "accuracy"}},
    {"geomagnetic-rotation-vector", {"x", "y", "z", "cos", "accuracy"}},
    {"gravity", {"x", "y", "z"}},
    {"gyroscope", {"x", "y", "z"}},
    {"gyroscope-uncalibrated",
        {"x", "y", "z", "x_drift", "y_drift", "z_drift"}},
    {"heart-rate", {"bpm"}},
    {"light", {"lux"}},
    {"linear-acceleration", {"x", "y", "z"}},
    {"magnetic-field", {"x", "y", "z"}},
    {"magnetic-field-uncalibrated",
        {"x", "y", "z", "x_bias", "y_bias", "z_bias"}},
    {"orientation", {"azimuth", "pitch", "roll"}},
    {"pressure", {"pressure"}},
    {"proximity", {"distance"}},
    {"relative-humidity", {"humidity"}},
    {"rotation-vector", {"x", "y", "z", "cos", "accuracy"}},
    {"step-counter", {"count"}},
    {"step-detector", {"step"}},
};

gboolean
convert_dimensions_parse (
    ConvertDimensions *dimensions, const gchar *text, natspline_notice *error)
{
  g_auto (GStrv) words = g_strsplit (text, ":", -1);
  gboolean ended = FALSE; /* NNStreamer may spell unused dimensions as 0 */

  *dimensions = (ConvertDimensions){0, 1, 1};
  for (GStrv word = words; *word; word++) {
    guint64 size;

    if (!g_ascii_string_to_unsigned (
            g_strstrip (*word), 10, 0, G_MAXUINT32, &size, NULL) ||
        (ended && size))
      return BAD_CAPS (
          error, "\"%s\" are not the dimensions of a tensor", text);
    if (size * dimensions->values > CONVERT_MAX_VALUES)
      return SPLINE_FAIL (error,
          SPLINE_FACTS ("limit", .count = CONVERT_MAX_VALUES),
          "A tensor of %s has more values than the limit of {.count}", text);
    ended = !size;
    if (word == words)
      dimensions->first = (guint) size;
    dimensions->values *= MAX ((guint) size, 1);
    if (dimensions->first_big == 1)
      dimensions->first_big = dimensions->values;
  }
  return dimensions->first ||
      BAD_CAPS (error, "\"%s\" are not the dimensions of a tensor", text);
}

static void
add_tensor (ConvertShape *shape, const ConvertType *type, guint channels)
{
  shape->tensors[shape->n_tensors].type = type;
  shape->tensors[shape->n_tensors++].channels = channels;
  shape->channels += channels;
  shape->size += type->size * channels * shape->rows;
}

static gboolean
read_sensor (ConvertShape *shape, const gchar *type, natspline_notice *error)
{
  for (gsize i = 0; i < G_N_ELEMENTS (sensors); i++) {
    if (g_strcmp0 (type, sensors[i].type) != 0)
      continue;
    shape->rows = 1;
    shape->names = sensors[i].names;
    add_tensor (shape, convert_type_by_name ("float32"),
        g_strv_length ((gchar **) shape->names));
    return TRUE;
  }
  return BAD_CAPS (
      error, "The sensor's type, %s, is not known", type ? type : "none");
}

static gboolean
read_tensor (ConvertShape *shape, const gchar *type_name, const gchar *text,
    guint rows, natspline_notice *error)
{
  const ConvertType *type = convert_type_by_name (type_name);
  ConvertDimensions dimensions;

  if (!type)
    return BAD_CAPS (error, "The tensor's type, %s, is not known", type_name);
  if (!convert_dimensions_parse (&dimensions, text, error))
    return FALSE;
  if (!rows)
    rows = dimensions.values / dimensions.first;
  if (dimensions.values % rows)
    return SPLINE_BAD_OPTION (
        error, "A tensor of %s cannot be cut into {rows}=%u", text, rows);
  if (shape->rows && rows != shape->rows)
    return SPLINE_BAD_OPTION (error,
        "One tensor has %u rows and another %u; {rows}=1 makes each value a "
        "channel",
        shape->rows, rows);
  shape->rows = rows;
  add_tensor (shape, type, dimensions.values / rows);
  return TRUE;
}

/* The older other/tensor has the field in the singular. */
static GStrv
get_list (const GstStructure *caps, const gchar *field, const gchar *singular)
{
  const gchar *text = gst_structure_get_string (
      caps, gst_structure_has_name (caps, CONVERT_TENSORS) ? field : singular);

  return g_strsplit_set (text ? text : "", ",.", -1);
}

static gboolean
read_tensors (ConvertShape *shape, const GstStructure *caps, guint rows,
    natspline_notice *error)
{
  g_auto (GStrv) types = get_list (caps, "types", "type");
  g_auto (GStrv) dimensions = get_list (caps, "dimensions", "dimension");
  const gchar *format = gst_structure_get_string (caps, "format");
  const guint count = g_strv_length (types);
  gint stated = (gint) count;

  gst_structure_get_int (caps, "num_tensors", &stated);
  if (format && !g_str_equal (format, "static"))
    return BAD_CAPS (error,
        "The tensors are %s, and only static ones can be read. NNStreamer's "
        "tensor_converter or tensor_sparse_dec makes them so",
        format);
  if (!count || count != g_strv_length (dimensions) || count != (guint) stated)
    return BAD_CAPS (
        error, "The caps must give a type and dimensions for each tensor");
  if (count > CONVERT_MAX_TENSORS)
    return SPLINE_FAIL (error,
        SPLINE_FACTS ("limit", .count = CONVERT_MAX_TENSORS),
        "A buffer has %u tensors, and the limit is {.count}", count);
  for (guint i = 0; i < count; i++) {
    if (!read_tensor (shape, g_strstrip (types[i]), dimensions[i], rows, error))
      return FALSE;
  }
  return shape->channels <= GST_TIMED_SAMPLES_MAX_CHANNELS ||
      SPLINE_FAIL (error,
          SPLINE_FACTS ("limit", .count = GST_TIMED_SAMPLES_MAX_CHANNELS),
          "A row has %u channels, and the limit is {.count}; {rows} cuts a "
          "tensor into more of them",
          shape->channels);
}

gboolean
convert_shape_from_caps (ConvertShape *shape, const GstStructure *caps,
    guint rows, natspline_notice *error)
{
  *shape = (ConvertShape){.framerate = {0, 1}};
  gst_structure_get_fraction (
      caps, "framerate", &shape->framerate[0], &shape->framerate[1]);
  if (shape->framerate[0] < 0)
    return BAD_CAPS (error, "The framerate is negative");
  return gst_structure_has_name (caps, CONVERT_SENSOR)
      ? read_sensor (shape, gst_structure_get_string (caps, "type"), error)
      : read_tensors (shape, caps, rows, error);
}
