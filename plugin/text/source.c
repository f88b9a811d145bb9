/* SPDX-License-Identifier: MIT */
#include "source.h"

#include <string.h>

#include "common/live.h"
#include "lines.h"

/* No line takes this long to come in pieces. */
#define LINE_TIME_US (3 * G_USEC_PER_SEC / 2)

/* Fewer buffers without a line break may well be a line that has stalled. */
#define LEAST_MESSAGES 3

typedef enum {
  FRAMING_UNKNOWN,
  FRAMING_BREAKS,
  FRAMING_MESSAGES,
} Framing;

typedef struct {
  GstBuffer *buffer;
  gint64 arrival;
  gboolean follows_loss;
} Piece;

struct TextSource {
  GstElement *element;
  SplineInlet *inlet;
  TextReader *reader;
  gboolean live, timed;

  gboolean lost; /* since the last piece */
  Framing framing;
  GArray *held; /* of Piece, while the framing is unknown */
  gsize held_bytes;
  gint64 held_since_us;
};

TextSourceKind
text_source_ask (GstPad *sinkpad)
{
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_BYTES);
  gboolean seekable;

  if (spline_live_ask (sinkpad, FALSE))
    return TEXT_SOURCE_LIVE;
  if (!gst_pad_peer_query (sinkpad, query))
    return TEXT_SOURCE_UNKNOWN;
  gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  return seekable ? TEXT_SOURCE_FILE : TEXT_SOURCE_TRICKLE;
}

static void
piece_clear (gpointer piece)
{
  gst_buffer_unref (((Piece *) piece)->buffer);
}

TextSource *
text_source_new (GstElement *element, SplineInlet *inlet, TextReader *reader,
    TextSourceKind kind, gboolean timed)
{
  const TextSource source = {element, inlet, reader, kind == TEXT_SOURCE_LIVE,
      timed, .held = g_array_new (FALSE, FALSE, sizeof (Piece))};

  g_array_set_clear_func (source.held, piece_clear);
  return g_memdup2 (&source, sizeof source);
}

void
text_source_free (TextSource *source)
{
  g_array_unref (source->held);
  g_free (source);
}

/* The running time that upstream gave @buffer, or NONE. */
static GstClockTime
given_time (const TextSource *source, GstBuffer *buffer)
{
  const GstSegment *segment = spline_inlet_get_segment (source->inlet);

  if (segment->format == GST_FORMAT_TIME)
    return gst_segment_to_running_time (segment, GST_FORMAT_TIME,
        source->live || !GST_BUFFER_PTS_IS_VALID (buffer)
            ? GST_BUFFER_DTS_OR_PTS (buffer)
            : GST_BUFFER_PTS (buffer));
  /* GstBaseSrc gives its first buffer a DTS of 0, whenever that comes. */
  return GST_BUFFER_DTS (buffer) == 0 ? GST_CLOCK_TIME_NONE
                                      : GST_BUFFER_PTS (buffer);
}

static gint64
arrival_of (const TextSource *source, GstBuffer *buffer)
{
  GstClockTime time = given_time (source, buffer);

  if (!GST_CLOCK_TIME_IS_VALID (time))
    time = gst_element_get_current_running_time (source->element);
  return time <= SPLINE_LATEST_PTS ? (gint64) time : 0;
}

static gboolean
read_piece (
    TextSource *source, Piece piece, gboolean is_line, natspline_notice *error)
{
  TextReader *reader = source->reader;
  g_autoptr (GString) line = NULL;
  GstMapInfo map;
  gboolean ok;

  if (!gst_buffer_map (piece.buffer, &map, GST_MAP_READ))
    return SPLINE_FAIL (
        error, SPLINE_FACTS ("bad-text"), "An input buffer cannot be read.");
  if (is_line) {
    line = g_string_new_len ((const gchar *) map.data, (gssize) map.size);
    g_string_append_c (line, '\n');
  }
  ok = (!piece.follows_loss || reader->lose (reader, FALSE, error)) &&
      reader->push (reader, line ? (const guint8 *) line->str : map.data,
          line ? line->len : map.size, piece.arrival, error);
  gst_buffer_unmap (piece.buffer, &map);
  return ok;
}

static gboolean
release (TextSource *source, Framing framing, natspline_notice *error)
{
  gboolean ok = TRUE;

  source->framing = framing;
  if (framing == FRAMING_MESSAGES)
    spline_inlet_warn (source->inlet,
        SPLINE_NOTICE (SPLINE_FACTS ("guess"),
            "The input has no line breaks, so each buffer is read as a line."));
  for (guint i = 0; ok && i < source->held->len; i++)
    ok = read_piece (source, g_array_index (source->held, Piece, i),
        framing == FRAMING_MESSAGES, error);
  text_source_discard (source);
  return ok;
}

static gboolean
has_line_break (GstBuffer *buffer)
{
  GstMapInfo map;
  gboolean found;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return TRUE;
  found =
      memchr (map.data, '\n', map.size) || memchr (map.data, '\r', map.size);
  gst_buffer_unmap (buffer, &map);
  return found;
}

static gboolean
is_datagram (GstBuffer *buffer)
{
  /* By name, to spare the plugin a dependency on gstreamer-net. */
  const GType address = g_type_from_name ("GstNetAddressMetaAPI");

  return address && gst_buffer_get_meta (buffer, address);
}

gboolean
text_source_push (
    TextSource *source, GstBuffer *buffer, natspline_notice *error)
{
  const Piece piece = {
      buffer, source->timed ? arrival_of (source, buffer) : 0, source->lost};
  const gsize size = gst_buffer_get_size (buffer);

  if (!size)
    return TRUE;
  source->lost = FALSE;
  if (source->framing != FRAMING_BREAKS &&
      (!(source->live ||
           (source->timed &&
               GST_CLOCK_TIME_IS_VALID (given_time (source, buffer)))) ||
          has_line_break (buffer) ||
          source->held_bytes + size > (gsize) TEXT_MAX_LINE) &&
      !release (source, FRAMING_BREAKS, error))
    return FALSE;
  if (source->framing != FRAMING_UNKNOWN || is_datagram (buffer))
    return read_piece (source, piece, source->framing != FRAMING_BREAKS, error);

  if (!source->held->len)
    source->held_since_us = g_get_monotonic_time ();
  gst_buffer_ref (buffer);
  g_array_append_val (source->held, piece);
  source->held_bytes += size;
  return g_get_monotonic_time () - source->held_since_us < LINE_TIME_US ||
      text_source_settle (source, FALSE, error);
}

gboolean
text_source_is_holding (const TextSource *source)
{
  return source->held->len > 0;
}

/* A piece that starts with a separator or a decimal mark goes on a line. */
static gboolean
holds_messages (const TextSource *source, guint least)
{
  for (guint i = 1; i < source->held->len; i++) {
    gchar first;

    gst_buffer_extract (
        g_array_index (source->held, Piece, i).buffer, 0, &first, 1);
    if (first && strchr (".,;|\t", first))
      return FALSE;
  }
  return source->held->len >= least;
}

gboolean
text_source_settle (TextSource *source, gboolean last, natspline_notice *error)
{
  if (holds_messages (source, last ? 2 : LEAST_MESSAGES))
    return release (source, FRAMING_MESSAGES, error);
  return !last || !source->held->len ||
      release (source, FRAMING_UNKNOWN, error);
}

void
text_source_lose (TextSource *source)
{
  source->lost = TRUE;
}

void
text_source_discard (TextSource *source)
{
  g_array_set_size (source->held, 0);
  source->held_bytes = 0;
}
