/* SPDX-License-Identifier: MIT */
#include "parseprops.h"

#define FLAGS                                                                  \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)

static const struct {
  const gchar *name, *nick, *blurb, *fallback;
  glong offset;
} strings[] = {
    {"time-column", "Time column",
        "The column that holds time: a name, an index from 0, or none to "
        "stamp lines as they arrive",
        "auto", G_STRUCT_OFFSET (CsvSettings, time_column)},
    {"columns", "Columns",
        "The columns to read, as names or indices from 0 with commas between; "
        "auto is all that hold numbers",
        "auto", G_STRUCT_OFFSET (CsvSettings, columns)},
    {"time-format", "Time format",
        "How dates are written: dmy, mdy, ymd, iso8601, or a pattern such as "
        "\"%d/%m/%Y %H:%M:%S\"",
        "auto", G_STRUCT_OFFSET (CsvSettings, time_format)},
    {"time-zone", "Time zone",
        "The zone of dates that carry none, such as +01:00 or Europe/Berlin; "
        "auto is the one in the header, else UTC",
        "auto", G_STRUCT_OFFSET (CsvSettings, time_zone)},
    {"separator", "Separator",
        "What stands between cells: comma, semicolon, tab, pipe, space or the "
        "mark itself",
        "auto", G_STRUCT_OFFSET (CsvSettings, separator)},
    {"decimal", "Decimal mark", "The decimal mark: point or comma", "auto",
        G_STRUCT_OFFSET (CsvSettings, decimal)},
    {"encoding", "Encoding",
        "The character encoding, such as UTF-16LE or Shift_JIS", "auto",
        G_STRUCT_OFFSET (CsvSettings, encoding)},
    {"missing", "Missing",
        "More words or numbers that mean no value, with commas between", NULL,
        G_STRUCT_OFFSET (CsvSettings, missing)},
};

enum {
  PROP_TIME_UNIT = G_N_ELEMENTS (strings) + 1,
  PROP_ON_ERROR,
  PROP_END
};

static GType
register_enum (const gchar *name, const GEnumValue *values)
{
  GType type = g_enum_register_static (name, values);

  gst_type_mark_as_plugin_api (type, 0);
  return type;
}

guint
csv_parse_props_install (GObjectClass *klass)
{
  static const GEnumValue units[] = {
      {CSV_UNIT_NONE, "From the header or the size of the numbers", "auto"},
      {CSV_UNIT_NS, "Nanoseconds", "ns"},
      {CSV_UNIT_US, "Microseconds", "us"},
      {CSV_UNIT_MS, "Milliseconds", "ms"},
      {CSV_UNIT_S, "Seconds", "s"},
      {CSV_UNIT_MIN, "Minutes", "min"},
      {CSV_UNIT_H, "Hours", "h"},
      {CSV_UNIT_D, "Days", "d"},
      {CSV_UNIT_MJD, "Modified Julian Date", "mjd"},
      {0, NULL, NULL},
  };
  static const GEnumValue reactions[] = {
      {FALSE, "Skip the row and warn", "warn"},
      {TRUE, "Stop with an error", "fail"},
      {0, NULL, NULL},
  };

  for (guint i = 0; i < G_N_ELEMENTS (strings); i++)
    g_object_class_install_property (klass, i + 1,
        g_param_spec_string (strings[i].name, strings[i].nick, strings[i].blurb,
            strings[i].fallback, FLAGS));
  g_object_class_install_property (klass, PROP_TIME_UNIT,
      g_param_spec_enum ("time-unit", "Time unit",
          "The unit of a time column of numbers",
          register_enum ("GstSplineCsvTimeUnit", units), CSV_UNIT_NONE, FLAGS));
  g_object_class_install_property (klass, PROP_ON_ERROR,
      g_param_spec_enum ("on-error", "On error", "What a bad row leads to",
          register_enum ("GstSplineCsvOnError", reactions), FALSE, FLAGS));
  return PROP_END;
}

static gchar **
string_of (CsvSettings *settings, guint id)
{
  return id - 1 < G_N_ELEMENTS (strings)
      ? G_STRUCT_MEMBER_P (settings, strings[id - 1].offset)
      : NULL;
}

void
csv_parse_props_init (CsvSettings *settings)
{
  for (guint i = 0; i < G_N_ELEMENTS (strings); i++)
    *string_of (settings, i + 1) = g_strdup (strings[i].fallback);
}

gboolean
csv_parse_props_set (CsvSettings *settings, guint id, const GValue *value)
{
  gchar **string = string_of (settings, id);

  if (string) {
    g_free (*string);
    *string = g_value_dup_string (value);
  } else if (id == PROP_TIME_UNIT) {
    settings->time_unit = g_value_get_enum (value);
  } else if (id == PROP_ON_ERROR) {
    settings->fail_on_error = g_value_get_enum (value);
  }
  return id < PROP_END;
}

gboolean
csv_parse_props_get (CsvSettings *settings, guint id, GValue *value)
{
  gchar **string = string_of (settings, id);

  if (string)
    g_value_set_string (value, *string);
  else if (id == PROP_TIME_UNIT)
    g_value_set_enum (value, settings->time_unit);
  else if (id == PROP_ON_ERROR)
    g_value_set_enum (value, settings->fail_on_error);
  return id < PROP_END;
}
