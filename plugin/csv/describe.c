/* SPDX-License-Identifier: MIT */
#include "describe.h"

#include "csv/layout/layout.h"
#include "csv/layout/options.h"

G_STATIC_ASSERT (CSV_MAX_CHANNELS == GST_TIMED_SAMPLES_MAX_CHANNELS);

static void
set_if_known (GstStructure *structure, const gchar *field, const gchar *value)
{
  if (value && *value)
    gst_structure_set (structure, field, G_TYPE_STRING, value, NULL);
}

/* Times of day and a spreadsheet's dates are read as the wall clock showed
 * them. */
static gboolean
are_universal (const TextStampReader *stamps)
{
  return stamps->unit ? stamps->unit != TEXT_UNIT_EXCEL
                      : text_pattern_has (stamps->pattern, "Yy");
}

GstCaps *
csv_describe_caps (gconstpointer csv_layout)
{
  const CsvLayout *layout = csv_layout;
  const TextStampReader *stamps = &layout->stamps;
  GstCaps *caps = gst_timed_samples_caps_new (
      layout->channels, 0, 1, layout->channel_names);
  GstStructure *structure = gst_caps_get_structure (caps, 0);

  set_if_known (structure, "time-name", layout->time_name);
  set_if_known (structure, "time-format",
      stamps->unit ? text_unit_name (stamps->unit) : stamps->pattern);
  set_if_known (structure, "time-zone", layout->zone_name);
  if (are_universal (stamps))
    set_if_known (structure, "time-local-zone", layout->stated_zone);
  if (layout->is_elapsed)
    gst_structure_set (structure, "time-elapsed", G_TYPE_BOOLEAN, TRUE, NULL);
  if (layout->fraction_digits > 0)
    gst_structure_set (structure, "time-digits", G_TYPE_INT,
        (gint) layout->fraction_digits, NULL);
  return caps;
}

static void
set_strings (
    GstStructure *structure, const gchar *field, const GPtrArray *strings)
{
  GValue array = G_VALUE_INIT;

  gst_value_array_init (&array, strings->len);
  for (guint i = 0; i < strings->len; i++) {
    GValue string = G_VALUE_INIT;

    g_value_init (&string, G_TYPE_STRING);
    g_value_set_string (&string, strings->pdata[i]);
    gst_value_array_append_and_take_value (&array, &string);
  }
  gst_structure_take_value (structure, field, &array);
}

void
csv_describe_stats (gconstpointer csv_layout, GstStructure *stats)
{
  const CsvLayout *layout = csv_layout;
  const TextStampReader *stamps = &layout->stamps;
  const gchar separator[] = {layout->separator, 0};

  gst_structure_set (stats, "separator", G_TYPE_STRING,
      csv_options_mark_name (separator), "decimal", G_TYPE_STRING,
      csv_options_mark_name (layout->decimal == ',' ? "," : "."), "header-line",
      G_TYPE_UINT64, layout->header_line, "time-column", G_TYPE_STRING,
      layout->time_column < 0 ? "none"
                              : layout->columns[layout->time_column].name,
      "time-index", G_TYPE_INT, layout->time_column, NULL);
  set_if_known (
      stats, "time-unit", stamps->unit ? text_unit_name (stamps->unit) : NULL);
  set_if_known (stats, "time-format", stamps->pattern);
  set_if_known (stats, "time-zone", layout->zone_name);
  set_if_known (stats, "key-column", layout->shape.key_column);
  set_strings (stats, "keys", layout->shape.keys);
  gst_structure_set (stats, "sources", G_TYPE_UINT64,
      (guint64) layout->shape.sources, "sorted", G_TYPE_BOOLEAN,
      layout->shape.sorted, NULL);
  set_strings (stats, "left-out", layout->left_out);
  set_strings (stats, "booleans", layout->booleans);
  set_if_known (stats, "columns-with-booleans", layout->columns_with_booleans);
}
