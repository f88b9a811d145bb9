/* SPDX-License-Identifier: MIT */
#include "options.h"

#include "fields.h"
#include "text/decoder.h"
#include "text/zone.h"

static gboolean
has_no_time_column (const CsvSettings *settings)
{
  return g_strcmp0 (settings->time_column, "none") == 0;
}

gboolean
csv_settings_by_arrival (const CsvSettings *settings)
{
  return has_no_time_column (settings) && !settings->input_rate[0];
}

static const gchar *
unless_auto (const gchar *value)
{
  return value && *value && !g_str_equal (value, "auto") ? value : NULL;
}

static const struct {
  const gchar *name, *mark;
} marks[] = {{"comma", ","}, {"semicolon", ";"}, {"tab", "\t"}, {"\\t", "\t"},
    {"pipe", "|"}, {"space", " "}, {"point", "."}};

const gchar *
csv_options_mark_name (const gchar *mark)
{
  for (gsize i = 0; i < G_N_ELEMENTS (marks); i++) {
    if (g_str_equal (mark, marks[i].mark))
      return marks[i].name;
  }
  return mark;
}

static gchar
mark_from_name (const gchar *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (marks); i++) {
    if (g_str_equal (name, marks[i].name))
      return *marks[i].mark;
  }
  return (gchar) (name[1] ? '?' : name[0]);
}

gboolean
csv_options_parse_marks (const gchar *separator_name, const gchar *decimal_name,
    gchar *separator, gchar *decimal, natspline_notice *error)
{
  *separator = *decimal = 0;
  if (unless_auto (separator_name))
    *separator = mark_from_name (separator_name);
  if (unless_auto (decimal_name))
    *decimal = mark_from_name (decimal_name);

  if (!strchr (",;\t| :!$&*/=@^_~", *separator))
    return SPLINE_BAD_OPTION (error,
        "{separator}=%s cannot separate numbers. Give comma, semicolon, tab, "
        "pipe, space or one punctuation mark.",
        separator_name);
  if (!strchr (".,", *decimal))
    return SPLINE_BAD_OPTION (
        error, "{decimal}=%s is neither point nor comma.", decimal_name);
  return TRUE;
}

static gchar **
split_list (const gchar *list)
{
  GPtrArray *items;
  TextSlice rest, item;
  gboolean more;

  if (!unless_auto (list))
    return NULL;
  items = g_ptr_array_new ();
  rest = text_slice (list);
  do {
    more = csv_field_next (&rest, ',', &item);
    g_ptr_array_add (items, csv_field_to_name (item));
  } while (more);
  g_ptr_array_add (items, NULL);
  return (gchar **) g_ptr_array_free (items, FALSE);
}

static gboolean
parse_time_format (
    CsvOptions *options, const gchar *format, natspline_notice *error)
{
  if (options->unit)
    return SPLINE_BAD_OPTION (error,
        "{time-unit}=%s is for numbers and {time-format}=%s for dates. Set "
        "only "
        "one of them.",
        text_unit_name (options->unit), format);

  if (g_str_equal (format, "dmy"))
    options->order = TEXT_ORDER_DMY;
  else if (g_str_equal (format, "mdy"))
    options->order = TEXT_ORDER_MDY;
  else if (text_slice_is_one_of (text_slice (format), "ymd|iso8601"))
    options->order = TEXT_ORDER_YMD;
  else if (text_pattern_is_valid (format))
    options->pattern = g_strdup (format);
  else
    return SPLINE_BAD_OPTION (error,
        "{time-format}=%s is not dmy, mdy, ymd, iso8601 or a pattern such as "
        "\"%%d/%%m/%%Y %%H:%%M:%%S\". A date needs a year, and %%I needs %%p.",
        format);
  return TRUE;
}

static gboolean
check_counting (
    CsvOptions *options, const CsvSettings *settings, natspline_notice *error)
{
  const gchar *rival = options->intervals ? "time-intervals"
      : options->unit                     ? "time-unit"
                                          : "time-format";
  const gboolean has_format = options->pattern || options->order;

  if (options->rate[0] && (options->intervals || options->unit || has_format))
    return SPLINE_BAD_OPTION (error,
        "{input-rate} alone gives the rows their time. Leave {%s} out.", rival);
  if (options->intervals && (options->by_arrival || has_format))
    return SPLINE_BAD_OPTION (error,
        "{time-intervals} needs a time column of numbers. Leave {%s} out.",
        has_format ? "time-format" : "time-column");
  if (options->rate[0] && has_no_time_column (settings))
    g_clear_pointer (&options->time_column, g_free);
  return TRUE;
}

static gboolean
refuse_zone (const gchar *name, natspline_notice *error)
{
  return SPLINE_BAD_OPTION (error,
      "{time-zone}=%s is %s. Give an offset such as +01:00 or a name such as "
      "Europe/Berlin.%s",
      name, text_zone_is_ambiguous (name) ? "ambiguous" : "unknown",
      text_zone_may_be_missing (name) ? " " TEXT_ZONE_PACKAGES : "");
}

gboolean
csv_options_init (
    CsvOptions *options, const CsvSettings *settings, natspline_notice *error)
{
  *options = (CsvOptions){
      .by_arrival = csv_settings_by_arrival (settings),
      .time_column = g_strdup (unless_auto (settings->time_column)),
      .time_columns = split_list (settings->time_column),
      .columns = split_list (settings->columns),
      .unit = settings->time_unit,
      .zone = g_strdup (unless_auto (settings->time_zone)),
      .rate = {settings->input_rate[0], settings->input_rate[1]},
      .intervals = settings->time_intervals,
      .encoding = g_strdup (unless_auto (settings->encoding)),
      .missing = split_list (settings->missing),
      .keys = split_list (settings->keys),
      .no_keys = g_strcmp0 (settings->key_column, "none") == 0,
      .sort = settings->sort,
      .fail_on_error = settings->fail_on_error,
  };
  if (!options->no_keys)
    options->key_columns = split_list (settings->key_column);

  if (options->zone && !text_zone_is_known (options->zone))
    return refuse_zone (options->zone, error);
  if (options->encoding && !text_decoder_knows (options->encoding))
    return SPLINE_BAD_OPTION (error,
        "{encoding}=%s is unknown. `iconv -l` lists the names.",
        options->encoding);
  if (unless_auto (settings->time_format) &&
      !parse_time_format (options, settings->time_format, error))
    return FALSE;
  return check_counting (options, settings, error) &&
      csv_options_parse_marks (settings->separator, settings->decimal,
          &options->separator, &options->decimal, error);
}

void
csv_options_clear (CsvOptions *options)
{
  g_free (options->time_column);
  g_strfreev (options->time_columns);
  g_strfreev (options->columns);
  g_free (options->pattern);
  g_free (options->zone);
  g_free (options->encoding);
  g_strfreev (options->missing);
  g_strfreev (options->key_columns);
  g_strfreev (options->keys);
}
