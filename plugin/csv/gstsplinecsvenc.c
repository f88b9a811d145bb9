/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splinecsvenc
 *
 * Writes timed samples or audio as CSV: one header row, time first, missing
 * values empty.
 *
 * |[
 * gst-launch-1.0 filesrc location=imu.csv ! splinecsvparse \
 *     ! splinecsvenc time-format=iso8601 ! filesink location=out.csv
 * ]|
 */
#include "common/gstsplinefilter.h"
#include "csv/layout/options.h"
#include "elements.h"
#include "textpool.h"
#include "writer.h"

GST_DEBUG_CATEGORY_STATIC (spline_csv_enc_debug);
#define GST_CAT_DEFAULT spline_csv_enc_debug

#define TEXT_CAPS "text/csv"

typedef enum {
  TIME_FORMAT_AUTO,
  TIME_FORMAT_NS,
  TIME_FORMAT_S,
  TIME_FORMAT_ISO8601
} TimeFormat;

typedef struct {
  GstSplineFilter parent;

  /* Under the object lock */
  TimeFormat time_format;
  guint precision;
  gchar *separator, *decimal;
  gboolean header;

  /* Under the stream lock */
  gchar **names; /* NULL before the caps */
  CsvWriter writer;
  CsvTextPool texts;
  gboolean wants_header, started;
  guint64 rows;
} GstSplineCsvEnc;

typedef GstSplineFilterClass GstSplineCsvEncClass;

GType gst_spline_csv_enc_get_type (void);
G_DEFINE_TYPE (GstSplineCsvEnc, gst_spline_csv_enc, GST_TYPE_SPLINE_FILTER)
GST_ELEMENT_REGISTER_DEFINE (splinecsvenc, "splinecsvenc", GST_RANK_NONE,
    gst_spline_csv_enc_get_type ());

static GstFlowReturn
push_text (GstSplineCsvEnc *self, GstBuffer *buffer, GstClockTime pts)
{
  GST_BUFFER_PTS (buffer) = pts;
  return spline_outlet_push (
      self->parent.outlet, buffer, gst_buffer_get_size (buffer));
}

/* A sink that starts a new file, or gains a client, finds @header here. */
static gboolean
set_text_caps (GstSplineCsvEnc *self, GstBuffer *header)
{
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple (TEXT_CAPS);
  GValue array = G_VALUE_INIT, value = G_VALUE_INIT;

  if (header) {
    gst_value_array_init (&array, 1);
    g_value_init (&value, GST_TYPE_BUFFER);
    g_value_take_boxed (&value, gst_buffer_copy (header));
    gst_value_array_append_and_take_value (&array, &value);
    gst_structure_take_value (
        gst_caps_get_structure (caps, 0), "streamheader", &array);
  }
  return spline_outlet_set_caps (self->parent.outlet, caps);
}

static GstFlowReturn
start_table (GstSplineCsvEnc *self, gint64 first_time, GstClockTime pts)
{
  GstBuffer *buffer;
  gchar *header;

  self->started = TRUE;
  if (!self->wants_header)
    return GST_FLOW_OK;
  header = csv_writer_header (&self->writer, self->names, first_time);
  GST_INFO_OBJECT (self, "header %s", header);
  buffer = gst_buffer_new_wrapped (header, strlen (header));
  GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_HEADER);
  set_text_caps (self, buffer);
  return push_text (self, buffer, pts);
}

/* A buffer of the rows from @done on that are sure to fit, and at least one. */
static GstBuffer *
write_rows (GstSplineCsvEnc *self, const SplineSamples *samples, gsize *done)
{
  CsvWriter *writer = &self->writer;
  const gsize room = CLAMP (SPLINE_BUFFER_BYTES, csv_writer_room (writer, 1),
      csv_writer_room (writer, samples->count - *done));
  GstBuffer *buffer = csv_text_pool_take (&self->texts, room);
  gsize size = 0, count;
  GstMapInfo text;

  gst_buffer_map (buffer, &text, GST_MAP_WRITE);
  while ((count = MIN (csv_writer_fitting (writer, room - size),
              samples->count - *done))) {
    size = csv_writer_rows (writer, (gchar *) text.data + size,
               gst_timed_record_at (samples->records, writer->channels, *done),
               count) -
        (gchar *) text.data;
    *done += count;
  }
  gst_buffer_unmap (buffer, &text);
  gst_buffer_set_size (buffer, (gssize) size);
  return buffer;
}

static GstFlowReturn
take_samples (gpointer owner, const SplineSamples *samples)
{
  GstSplineCsvEnc *self = owner;
  GstFlowReturn flow = GST_FLOW_OK;

  if (samples->outside)
    return flow;
  if (!self->started)
    flow = start_table (self, samples->records->time, samples->pts);
  self->rows += samples->count;
  for (gsize done = 0; done < samples->count && flow == GST_FLOW_OK;) {
    const GstClockTime pts = done ? GST_CLOCK_TIME_NONE : samples->pts;

    flow = push_text (self, write_rows (self, samples, &done), pts);
  }
  return flow;
}

/* Even a table without rows has its header. */
static GstFlowReturn
take_break (gpointer owner, SplineBreak cause)
{
  GstSplineCsvEnc *self = owner;

  spline_outlet_mark_discont (self->parent.outlet);
  return cause == SPLINE_BREAK_EOS && self->names && !self->started
      ? start_table (self, 0, GST_CLOCK_TIME_NONE)
      : GST_FLOW_OK;
}

static TextSpelling
choose_spelling (TimeFormat format, const GstStructure *caps)
{
  switch (format) {
    case TIME_FORMAT_NS:
      return (TextSpelling){.format = "ns"};
    case TIME_FORMAT_S:
      return (TextSpelling){.format = "s"};
    case TIME_FORMAT_ISO8601:
      return (TextSpelling){.format = "%Y-%m-%dT%H:%M:%S%z"};
    default:
      return text_spelling_from_caps (caps);
  }
}

/* Called with the object lock. */
static gboolean
configure_writer (
    GstSplineCsvEnc *self, const GstStructure *caps, natspline_notice *error)
{
  const TextSpelling spelling = choose_spelling (self->time_format, caps);
  CsvWriter *writer = &self->writer;
  gchar separator, decimal;

  if (!csv_options_parse_marks (
          self->separator, self->decimal, &separator, &decimal, error))
    return FALSE;
  if (separator == ',' && decimal == ',')
    return SPLINE_BAD_OPTION (
        error, "{decimal}=comma needs {separator} to be other than the comma.");

  writer->style.decimal = (gchar) (decimal ? decimal : '.');
  writer->style.separator = (gchar) (separator ? separator
          : decimal == ','                     ? ';'
                                               : ',');
  writer->style.precision = self->precision;
  text_speller_clear (&writer->time);
  text_speller_init (&writer->time, &spelling, writer->style.decimal);
  self->wants_header = self->header;
  return TRUE;
}

/* A table keeps the columns and the spelling that it started with. */
static gboolean
set_columns (
    GstSplineCsvEnc *self, const GstStructure *caps, natspline_notice *error)
{
  g_auto (GStrv) names = gst_timed_samples_get_names (caps);
  gboolean ok;

  if (self->started) {
    return g_strv_equal ((gconstpointer) names, (gconstpointer) self->names) ||
        SPLINE_FAIL (error,
            SPLINE_FACTS ("bad-text", .count = (gint64) self->rows),
            "The channels or their names change after row {.count}, but a "
            "table has only one header.");
  }

  g_clear_pointer (&self->names, g_strfreev);
  GST_OBJECT_LOCK (self);
  ok = configure_writer (self, caps, error);
  GST_OBJECT_UNLOCK (self);
  if (ok) {
    self->writer.channels = g_strv_length (names);
    self->names = g_steal_pointer (&names);
  }
  return ok;
}

static GstFlowReturn
take_format (gpointer owner)
{
  GstSplineCsvEnc *self = owner;
  const gint *rate = spline_inlet_get_format (self->parent.inlet)->rate;
  natspline_notice error;

  if (!set_columns (self,
          gst_caps_get_structure (
              spline_inlet_get_caps (self->parent.inlet), 0),
          &error))
    return spline_outlet_refuse (self->parent.outlet, &error);
  if (gst_structure_has_field (
          gst_caps_get_structure (
              spline_inlet_get_caps (self->parent.inlet), 0),
          "time-local"))
    self->writer.time.zone.shifts =
        spline_inlet_get_shifts (self->parent.inlet);
  /* A period that is no whole number of nanoseconds needs all the digits. */
  if (rate[0] > 0)
    text_speller_refine (&self->writer.time,
        rate[1] * TEXT_SECOND % rate[0] ? 1 : rate[1] * TEXT_SECOND / rate[0]);
  return self->started || set_text_caps (self, NULL) ? GST_FLOW_OK
                                                     : GST_FLOW_NOT_NEGOTIATED;
}

/* filesink starts its file afresh, so the header is due again. */
static void
flush (GstSplineFilter *filter)
{
  GstSplineCsvEnc *self = (GstSplineCsvEnc *) filter;

  self->started = FALSE;
  self->rows = 0;
}

static void
stop (GstSplineFilter *filter)
{
  GstSplineCsvEnc *self = (GstSplineCsvEnc *) filter;

  g_clear_pointer (&self->names, g_strfreev);
  text_speller_clear (&self->writer.time);
  csv_text_pool_clear (&self->texts);
}

/* Upstream's bytes are not ours. */
static gboolean
src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstFormat format = GST_FORMAT_TIME;

  if (GST_QUERY_TYPE (query) == GST_QUERY_DURATION)
    gst_query_parse_duration (query, &format, NULL);
  else if (GST_QUERY_TYPE (query) == GST_QUERY_POSITION)
    gst_query_parse_position (query, &format, NULL);
  else if (GST_QUERY_TYPE (query) == GST_QUERY_SEEKING)
    gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
  return format != GST_FORMAT_BYTES &&
      gst_spline_filter_src_query (pad, parent, query);
}

static const GEnumValue time_formats[] = {
    {TIME_FORMAT_AUTO, "As the input spelled it", "auto"},
    {TIME_FORMAT_NS, "Nanoseconds", "ns"},
    {TIME_FORMAT_S, "Seconds", "s"},
    {TIME_FORMAT_ISO8601, "ISO 8601, in UTC", "iso8601"},
    {0},
};

#define FIELD(field, kind) SPLINE_FIELD (GstSplineCsvEnc, field, kind)

static const SplineProperty properties[] = {
    {"time-format", "Time format", "How time is written",
        FIELD (time_format, CHOICE), .type_name = "GstSplineCsvTimeFormat",
        .choices = time_formats},
    {"precision", "Precision",
        "Significant digits of a value; 0 is the fewest that read back "
        "exactly",
        FIELD (precision, UINT), .most = 17},
    {"separator", "Separator",
        "What stands between cells: comma, semicolon, tab, pipe, space or "
        "the mark itself; auto is a comma, or a semicolon with {decimal}=comma",
        FIELD (separator, TEXT), .text = "auto"},
    {"decimal", "Decimal mark", "The decimal mark: point or comma",
        FIELD (decimal, TEXT), .text = "point"},
    {"header", "Header", "Start with a row of names", FIELD (header, BOOLEAN),
        .fallback = TRUE},
    {0},
};

static void
finalize (GObject *object)
{
  spline_properties_clear (properties, object);
  G_OBJECT_CLASS (gst_spline_csv_enc_parent_class)->finalize (object);
}

static void
gst_spline_csv_enc_class_init (GstSplineCsvEncClass *klass)
{
  gst_element_class_set_static_metadata (&klass->parent, "CSV encoder",
      "Codec/Encoder/Sensor", "Writes timed samples or audio as CSV", AUTHORS);
  spline_csv_enc_debug = spline_debug_register (&klass->parent, "splinecsvenc");
  gst_spline_filter_class_set_caps (
      klass, GST_TIMED_SAMPLES_CAPS "; " SPLINE_AUDIO_CAPS, TEXT_CAPS);
  spline_properties_install (
      G_OBJECT_CLASS (klass), properties, 0, 0, GST_PARAM_MUTABLE_READY);
  G_OBJECT_CLASS (klass)->finalize = finalize;
  klass->input.format = take_format;
  klass->input.samples = take_samples;
  klass->input.cut = take_break;
  klass->flush = flush;
  klass->stop = stop;
}

static void
gst_spline_csv_enc_init (GstSplineCsvEnc *self)
{
  spline_properties_init (properties, self);
  GST_PAD_SET_ACCEPT_TEMPLATE (self->parent.sinkpad);
  gst_pad_set_query_function (self->parent.srcpad, src_query);
  gst_pad_use_fixed_caps (self->parent.srcpad);
}
