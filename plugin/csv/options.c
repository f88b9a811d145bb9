/* SPDX-License-Identifier: MIT */
#include "options.h"

#include "decoder.h"
#include "fields.h"
#include "zone.h"

void
csv_settings_clear (CsvSettings *settings)
{
  g_free (settings->time_column);
  g_free (settings->columns);
  g_free (settings->time_format);
  g_free (settings->time_zone);
  g_free (settings->separator);
  g_free (settings->decimal);
  g_free (settings->encoding);
  g_free (settings->missing);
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
    gchar *separator, gchar *decimal, GError **error)
{
  *separator = *decimal = 0;
  if (unless_auto (separator_name))
    *separator = mark_from_name (separator_name);
  if (unless_auto (decimal_name))
    *decimal = mark_from_name (decimal_name);

  if (!strchr (",;\t| :!$&*/=@^_~", *separator))
    return CSV_FAIL (error, SETTINGS,
        "separator=%s cannot separate numbers. Give comma, semicolon, tab, "
        "pipe, space or one punctuation mark.",
        separator_name);
  if (!strchr (".,", *decimal))
    return CSV_FAIL (error, SETTINGS, "decimal=%s is neither point nor comma.",
        decimal_name);
  return TRUE;
}

static gchar **
split_list (const gchar *list)
{
  GPtrArray *items;
  CsvText rest, item;
  gboolean more;

  if (!unless_auto (list))
    return NULL;
  items = g_ptr_array_new ();
  rest = csv_text (list);
  do {
    more = csv_field_next (&rest, ',', &item);
    g_ptr_array_add (items, csv_field_to_name (item));
  } while (more);
  g_ptr_array_add (items, NULL);
  return (gchar **) g_ptr_array_free (items, FALSE);
}

static gboolean
parse_time_format (CsvOptions *options, const gchar *format, GError **error)
{
  if (options->unit)
    return CSV_FAIL (error, SETTINGS,
        "time-unit=%s is for numbers and time-format=%s for dates. Set only "
        "one of them.",
        csv_unit_name (options->unit), format);

  if (g_str_equal (format, "dmy"))
    options->order = CSV_ORDER_DMY;
  else if (g_str_equal (format, "mdy"))
    options->order = CSV_ORDER_MDY;
  else if (csv_text_is_one_of (csv_text (format), "ymd|iso8601"))
    options->order = CSV_ORDER_YMD;
  else if (csv_pattern_is_valid (format))
    options->pattern = g_strdup (format);
  else
    return CSV_FAIL (error, SETTINGS,
        "time-format=%s is not dmy, mdy, ymd, iso8601 or a pattern such as "
        "\"%%d/%%m/%%Y %%H:%%M:%%S\". A date needs a year, and %%I needs %%p.",
        format);
  return TRUE;
}

gboolean
csv_options_init (
    CsvOptions *options, const CsvSettings *settings, GError **error)
{
  *options = (CsvOptions){
      .by_arrival = g_strcmp0 (settings->time_column, "none") == 0,
      .time_column = g_strdup (unless_auto (settings->time_column)),
      .columns = split_list (settings->columns),
      .unit = settings->time_unit,
      .zone = g_strdup (unless_auto (settings->time_zone)),
      .encoding = g_strdup (unless_auto (settings->encoding)),
      .missing = split_list (settings->missing),
      .fail_on_error = settings->fail_on_error,
  };

  if (options->zone && !csv_zone_is_known (options->zone))
    return CSV_FAIL (error, SETTINGS,
        "time-zone=%s is unknown. Give an offset such as +01:00 or a name "
        "such as Europe/Berlin.",
        options->zone);
  if (options->encoding && !csv_decoder_knows (options->encoding))
    return CSV_FAIL (error, SETTINGS,
        "encoding=%s is unknown. `iconv -l` lists the names.",
        options->encoding);
  if (unless_auto (settings->time_format) &&
      !parse_time_format (options, settings->time_format, error))
    return FALSE;
  return csv_options_parse_marks (settings->separator, settings->decimal,
      &options->separator, &options->decimal, error);
}

void
csv_options_clear (CsvOptions *options)
{
  g_free (options->time_column);
  g_strfreev (options->columns);
  g_free (options->pattern);
  g_free (options->zone);
  g_free (options->encoding);
  g_strfreev (options->missing);
}
