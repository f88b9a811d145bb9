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
#include "audiorecords.h"
#include "describe.h"
#include "elements.h"
#include "textpool.h"
#include "writer.h"

typedef enum {
  TIME_FORMAT_AUTO,
  TIME_FORMAT_NS,
  TIME_FORMAT_S,
  TIME_FORMAT_ISO8601
} TimeFormat;

enum {
  PROP_TIME_FORMAT = 1,
  PROP_PRECISION,
  PROP_SEPARATOR,
  PROP_DECIMAL,
  PROP_HEADER
};

G_DECLARE_FINAL_TYPE (
    GstSplineCsvEnc, gst_spline_csv_enc, GST, SPLINE_CSV_ENC, GstElement);

struct _GstSplineCsvEnc {
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Under the object lock */
  TimeFormat time_format;
  guint precision;
  gchar *separator, *decimal;
  gboolean header;

  /* Under the stream lock */
  gchar **names; /* NULL before the caps */
  CsvWriter writer;
  CsvTextPool texts;
  gboolean is_audio;
  CsvAudioRecords audio;
  GstTimedReader timed;
  gboolean wants_header, started, discont;
  guint64 rows;
  GstClockTime pts; /* for the next buffer */
};

G_DEFINE_TYPE (GstSplineCsvEnc, gst_spline_csv_enc, GST_TYPE_ELEMENT);
GST_ELEMENT_REGISTER_DEFINE (splinecsvenc, "splinecsvenc", GST_RANK_NONE,
    gst_spline_csv_enc_get_type ());

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_TIMED_SAMPLES_CAPS "; " CSV_AUDIO_CAPS));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE (
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS ("text/csv"));

static GstFlowReturn
push_text (GstSplineCsvEnc *self, GstBuffer *buffer)
{
  GST_BUFFER_PTS (buffer) = self->pts;
  if (self->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->discont = FALSE;
  return gst_pad_push (self->srcpad, buffer);
}

static GstFlowReturn
start_table (GstSplineCsvEnc *self, gint64 first_time)
{
  GstBuffer *buffer;
  gchar *header;

  if (self->started)
    return GST_FLOW_OK;
  self->started = self->discont = TRUE;
  if (!self->wants_header)
    return GST_FLOW_OK;
  header = csv_writer_header (&self->writer, self->names, first_time);
  buffer = gst_buffer_new_wrapped (header, strlen (header));
  GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_HEADER);
  return push_text (self, buffer);
}

static GstFlowReturn
write_records (const GstTimedRecord *records, gsize count, gpointer user_data)
{
  GstSplineCsvEnc *self = user_data;
  GstFlowReturn flow = start_table (self, records->time);
  GstBuffer *buffer;
  GstMapInfo text;
  gsize size;

  if (flow != GST_FLOW_OK)
    return flow;
  buffer =
      csv_text_pool_take (&self->texts, csv_writer_room (&self->writer, count));
  gst_buffer_map (buffer, &text, GST_MAP_WRITE);
  size = csv_writer_rows (&self->writer, (gchar *) text.data, records, count) -
      (gchar *) text.data;
  gst_buffer_unmap (buffer, &text);
  gst_buffer_set_size (buffer, (gssize) size);
  self->rows += count;
  flow = push_text (self, buffer);
  self->pts = GST_CLOCK_TIME_NONE;
  return flow;
}

static GstFlowReturn
gst_spline_csv_enc_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstSplineCsvEnc *self = GST_SPLINE_CSV_ENC (parent);
  GstFlowReturn flow = GST_FLOW_NOT_NEGOTIATED;

  self->pts = GST_BUFFER_PTS (buffer);
  if (self->names && self->is_audio)
    flow = csv_audio_records_read (&self->audio, buffer, write_records, self);
  else if (self->names)
    flow = gst_timed_reader_read (&self->timed, buffer, write_records, self);
  gst_buffer_unref (buffer);
  return flow;
}

static CsvSpelling
choose_spelling (TimeFormat format, const GstStructure *caps)
{
  switch (format) {
    case TIME_FORMAT_NS:
      return (CsvSpelling){.format = "ns"};
    case TIME_FORMAT_S:
      return (CsvSpelling){.format = "s"};
    case TIME_FORMAT_ISO8601:
      return (CsvSpelling){.format = "%Y-%m-%dT%H:%M:%S%z"};
    default:
      return csv_spelling_from_caps (caps);
  }
}

/* Called with the object lock. */
static gboolean
configure_writer (
    GstSplineCsvEnc *self, const GstStructure *caps, GError **error)
{
  const CsvSpelling spelling = choose_spelling (self->time_format, caps);
  CsvWriter *writer = &self->writer;
  gchar separator, decimal;

  if (!csv_options_parse_marks (
          self->separator, self->decimal, &separator, &decimal, error))
    return FALSE;
  if (separator == ',' && decimal == ',')
    return CSV_FAIL (error, SETTINGS,
        "decimal=comma needs a separator other than the comma.");

  writer->style.decimal = (gchar) (decimal ? decimal : '.');
  writer->style.separator = (gchar) (separator ? separator
          : decimal == ','                     ? ';'
                                               : ',');
  writer->style.precision = self->precision;
  csv_speller_clear (&writer->time);
  csv_speller_init (&writer->time, &spelling, writer->style.decimal);
  self->wants_header = self->header;
  return TRUE;
}

/* A table keeps the columns and the spelling that it started with. */
static gboolean
set_columns (GstSplineCsvEnc *self, const GstStructure *caps, GError **error)
{
  g_auto (GStrv) names = gst_timed_samples_get_names (caps);
  gboolean ok;

  if (self->started) {
    return g_strv_equal ((gconstpointer) names, (gconstpointer) self->names) ||
        CSV_FAIL (error, DATA,
            "The channels or their names change after row %" G_GUINT64_FORMAT
            ", but a table has only one header.",
            self->rows);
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

static gboolean
set_caps (GstSplineCsvEnc *self, const GstCaps *caps)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  const gboolean is_audio = gst_structure_has_name (structure, "audio/x-raw");
  g_autoptr (GstCaps) text = gst_static_pad_template_get_caps (&src_template);
  gint rate_n = 0, rate_d = 1;
  GError *error = NULL;
  GstAudioInfo info;

  if (is_audio && !gst_audio_info_from_caps (&info, caps))
    return FALSE;
  if (!set_columns (self, structure, &error)) {
    csv_post_error (GST_ELEMENT (self), error);
    return FALSE;
  }

  self->is_audio = is_audio;
  if (is_audio) {
    csv_audio_records_set_info (&self->audio, &info);
    rate_n = info.rate;
  } else {
    gst_structure_get_fraction (structure, "rate", &rate_n, &rate_d);
  }
  if (self->timed.record_size != gst_timed_record_size (self->writer.channels))
    gst_timed_reader_init (&self->timed, self->writer.channels);

  /* A period that is no whole number of nanoseconds needs all the digits. */
  if (rate_n > 0)
    csv_speller_refine (&self->writer.time,
        rate_d * CSV_SECOND % rate_n ? 1 : rate_d * CSV_SECOND / rate_n);
  return gst_pad_push_event (self->srcpad, gst_event_new_caps (text));
}

static void
forget_rows (GstSplineCsvEnc *self)
{
  self->started = FALSE;
  self->rows = 0;
  self->timed.partial_size = 0;
  self->audio.anchor = 0;
  self->audio.frames = 0;
}

/* As with the parser's errors, the rows before go first. */
static void
check_last_record (GstSplineCsvEnc *self)
{
  if (self->timed.partial_size > 0) {
    GstQuery *drain = gst_query_new_drain ();

    gst_pad_peer_query (self->srcpad, drain);
    gst_query_unref (drain);
  }
  gst_timed_reader_finish (&self->timed, GST_ELEMENT (self), self->rows);
}

static gboolean
gst_spline_csv_enc_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstSplineCsvEnc *self = GST_SPLINE_CSV_ENC (parent);
  GstCaps *caps;
  gboolean ok;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      ok = set_caps (self, caps);
      gst_event_unref (event);
      return ok;
    case GST_EVENT_FLUSH_STOP:
      /* filesink starts its file afresh, so the header is due again. */
      forget_rows (self);
      break;
    case GST_EVENT_EOS:
      self->pts = GST_CLOCK_TIME_NONE;
      if (self->names)
        start_table (self, 0);
      check_last_record (self);
      break;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
gst_spline_csv_enc_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) != GST_QUERY_SCHEDULING)
    return gst_pad_query_default (pad, parent, query);
  gst_query_add_scheduling_mode (query, GST_PAD_MODE_PUSH);
  return TRUE;
}

static GstStateChangeReturn
gst_spline_csv_enc_change_state (GstElement *element, GstStateChange transition)
{
  GstSplineCsvEnc *self = GST_SPLINE_CSV_ENC (element);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_spline_csv_enc_parent_class)
          ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    forget_rows (self);
    g_clear_pointer (&self->names, g_strfreev);
    csv_speller_clear (&self->writer.time);
    gst_timed_reader_clear (&self->timed);
    csv_text_pool_clear (&self->texts);
  }
  return result;
}

static void
gst_spline_csv_enc_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstSplineCsvEnc *self = GST_SPLINE_CSV_ENC (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_TIME_FORMAT:
      g_value_set_enum (value, self->time_format);
      break;
    case PROP_PRECISION:
      g_value_set_uint (value, self->precision);
      break;
    case PROP_SEPARATOR:
      g_value_set_string (value, self->separator);
      break;
    case PROP_DECIMAL:
      g_value_set_string (value, self->decimal);
      break;
    case PROP_HEADER:
      g_value_set_boolean (value, self->header);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_spline_csv_enc_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstSplineCsvEnc *self = GST_SPLINE_CSV_ENC (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_TIME_FORMAT:
      self->time_format = g_value_get_enum (value);
      break;
    case PROP_PRECISION:
      self->precision = g_value_get_uint (value);
      break;
    case PROP_SEPARATOR:
      g_free (self->separator);
      self->separator = g_value_dup_string (value);
      break;
    case PROP_DECIMAL:
      g_free (self->decimal);
      self->decimal = g_value_dup_string (value);
      break;
    case PROP_HEADER:
      self->header = g_value_get_boolean (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_spline_csv_enc_finalize (GObject *object)
{
  GstSplineCsvEnc *self = GST_SPLINE_CSV_ENC (object);

  g_free (self->separator);
  g_free (self->decimal);
  G_OBJECT_CLASS (gst_spline_csv_enc_parent_class)->finalize (object);
}

static void
gst_spline_csv_enc_init (GstSplineCsvEnc *self)
{
  self->separator = g_strdup ("auto");
  self->decimal = g_strdup ("point");
  self->header = TRUE;

  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_spline_csv_enc_chain);
  gst_pad_set_event_function (self->sinkpad, gst_spline_csv_enc_sink_event);
  GST_PAD_SET_ACCEPT_TEMPLATE (self->sinkpad);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_query_function (self->srcpad, gst_spline_csv_enc_src_query);
  gst_pad_use_fixed_caps (self->srcpad);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
}

static void
install_properties (GObjectClass *klass)
{
  static const GEnumValue time_formats[] = {
      {TIME_FORMAT_AUTO, "As the input spelled it", "auto"},
      {TIME_FORMAT_NS, "Nanoseconds", "ns"},
      {TIME_FORMAT_S, "Seconds", "s"},
      {TIME_FORMAT_ISO8601, "ISO 8601, in UTC", "iso8601"},
      {0, NULL, NULL},
  };
  const GType time_format =
      g_enum_register_static ("GstSplineCsvTimeFormat", time_formats);
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  gst_type_mark_as_plugin_api (time_format, 0);
  g_object_class_install_property (klass, PROP_TIME_FORMAT,
      g_param_spec_enum ("time-format", "Time format", "How time is written",
          time_format, TIME_FORMAT_AUTO, flags));
  g_object_class_install_property (klass, PROP_PRECISION,
      g_param_spec_uint ("precision", "Precision",
          "Significant digits of a value; 0 is the fewest that read back "
          "exactly",
          0, 17, 0, flags));
  g_object_class_install_property (klass, PROP_SEPARATOR,
      g_param_spec_string ("separator", "Separator",
          "What stands between cells: comma, semicolon, tab, pipe, space or "
          "the mark itself; auto is a comma, or a semicolon with decimal=comma",
          "auto", flags));
  g_object_class_install_property (klass, PROP_DECIMAL,
      g_param_spec_string ("decimal", "Decimal mark",
          "The decimal mark: point or comma", "point", flags));
  g_object_class_install_property (klass, PROP_HEADER,
      g_param_spec_boolean (
          "header", "Header", "Start with a row of names", TRUE, flags));
}

static void
gst_spline_csv_enc_class_init (GstSplineCsvEncClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  object_class->get_property = gst_spline_csv_enc_get_property;
  object_class->set_property = gst_spline_csv_enc_set_property;
  object_class->finalize = gst_spline_csv_enc_finalize;
  install_properties (object_class);

  element_class->change_state = gst_spline_csv_enc_change_state;
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "CSV encoder",
      "Codec/Encoder", "Writes timed samples or audio as CSV",
      "The gst-spline project");
}
