/* SPDX-License-Identifier: MIT */
#include "extent.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/format.h"
#include "common/times.h"

#define BLOCK_BYTES ((gsize) 16 * 1024)

/* Room for a few of the longest lines. */
#define TAIL_BYTES ((off_t) 4 * 1024 * 1024)

/* As many as splineresample sorts in by default. */
#define MAX_LATE 8

typedef struct {
  const TextFormat *format;
  SplineFormat records;
  gboolean has_stamps;
  gboolean elapsed; /* a row's time may depend on all before it */
  gint64 first, last, latest;
  guint behind, most_behind; /* stamps in a row that are before `latest` */
} Extent;

static void
on_layout (gconstpointer layout, gpointer user_data)
{
  Extent *extent = user_data;
  g_autoptr (GstCaps) caps = extent->format->make_caps (layout);

  spline_format_from_caps (&extent->records, caps);
  extent->elapsed = gst_structure_has_field (
      gst_caps_get_structure (caps, 0), "time-elapsed");
}

/* As with PTS, a stamp counts once the next is no earlier. */
static void
on_records (
    gconstpointer records, gsize count, gint64 arrival, gpointer user_data)
{
  Extent *extent = user_data;

  for (gsize i = 0; i < count; i++) {
    const gint64 time =
        gst_timed_record_at (records, extent->records.channels, i)->time;

    if (!extent->has_stamps)
      extent->first = extent->last = extent->latest = time;
    extent->has_stamps = TRUE;
    extent->latest = MAX (extent->latest, MIN (extent->last, time));
    extent->last = time;
    extent->behind = time < extent->latest ? extent->behind + 1 : 0;
    extent->most_behind = MAX (extent->most_behind, extent->behind);
  }
}

static void
on_cut (gpointer user_data)
{
}

static void
on_warning (const natspline_notice *notice, gpointer user_data)
{
}

/* Only if its bytes are the ones that reach us; else -1. */
static gint
open_source (GstPad *sinkpad, off_t *size)
{
  g_autoptr (GstQuery) query = gst_query_new_uri ();
  g_autofree gchar *uri = NULL, *path = NULL;
  GStatBuf status;
  gint64 bytes;

  if (!gst_pad_peer_query (sinkpad, query) ||
      !gst_pad_peer_query_duration (sinkpad, GST_FORMAT_BYTES, &bytes))
    return -1;
  gst_query_parse_uri (query, &uri);
  path = uri ? g_filename_from_uri (uri, NULL, NULL) : NULL;
  if (!path || g_stat (path, &status) < 0 || !S_ISREG (status.st_mode) ||
      status.st_size != bytes)
    return -1;
  *size = status.st_size;
  return g_open (path, O_RDONLY | O_CLOEXEC, 0);
}

static gboolean
read_file (gint fd, off_t size, TextReader *reader, const Extent *extent)
{
  /* On a multiple of every encoding's unit. */
  const off_t tail = (size - TAIL_BYTES) / 4 * 4;
  guint8 block[BLOCK_BYTES];
  natspline_notice error;

  for (off_t at = 0; at < size;) {
    const gssize got = pread (fd, block, BLOCK_BYTES, at);

    if (got <= 0 || !reader->push (reader, block, got, 0, &error))
      return FALSE;
    at += got;
    if (at < tail && extent->has_stamps && !extent->elapsed &&
        extent->records.dates != SPLINE_DATES_NO) {
      reader->lose (reader, TRUE, NULL);
      at = tail;
    }
  }
  return reader->finish (reader, &error);
}

/* The output then goes on for longer than the stamps say. */
static gboolean
steps_back (const Extent *extent)
{
  return extent->most_behind > MAX_LATE ||
      (extent->behind && extent->latest == extent->first);
}

GstClockTime
text_measure_duration (
    GstElement *element, GstPad *sinkpad, const TextFormat *format)
{
  Extent extent = {.format = format};
  const TextOutput output = {
      on_layout, on_records, on_cut, on_warning, &extent, NULL};
  TextReader *reader;
  gboolean whole;
  off_t size = 0;
  const gint fd = open_source (sinkpad, &size);

  if (fd < 0)
    return GST_CLOCK_TIME_NONE;
  GST_OBJECT_LOCK (element);
  reader = format->open (element, FALSE, &output, NULL);
  GST_OBJECT_UNLOCK (element);
  whole = reader && read_file (fd, size, reader, &extent);
  if (reader)
    reader->free (reader);
  close (fd);
  return whole && extent.has_stamps && !steps_back (&extent)
      ? (GstClockTime) spline_subtract (
            MAX (extent.latest, extent.last), extent.first)
      : GST_CLOCK_TIME_NONE;
}
