/* SPDX-License-Identifier: MIT */
/* A harness round splineresample, fed audio. */
#ifndef TESTS_PLUGIN_AUDIO_H
#define TESTS_PLUGIN_AUDIO_H

#include <gst/audio/audio.h>

#include "core/audio_tones.h"
#include "timed.h"

#define MONO                                                                   \
  "audio/x-raw,layout=interleaved,channels=1,format=" GST_AUDIO_NE (F64)

#define assert_uint(a, b) ck_assert_uint_eq (a, b)
#define assert_close(a, b, tolerance)                                          \
  fail_unless (fabs ((gdouble) (a) - (gdouble) (b)) <= (tolerance),            \
      "%s is %.12g, not %.12g", #a, (gdouble) (a), (gdouble) (b))

static inline void
set_input_rate (GstHarness *h, gint rate)
{
  g_autofree gchar *caps = g_strdup_printf (MONO ",rate=%d", rate);

  gst_harness_set_src_caps_str (h, caps);
}

typedef enum {
  SOURCE_LIVE,
  SOURCE_APPLICATION, /* is not live, and cannot seek */
  SOURCE_FILE,
} Source;

static inline GstPadProbeReturn
offer_seeking (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);
  GstFormat format;

  if (GST_QUERY_TYPE (query) != GST_QUERY_SEEKING)
    return GST_PAD_PROBE_OK;
  gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
  gst_query_set_seeking (query, format, TRUE, 0, -1);
  return GST_PAD_PROBE_HANDLED;
}

static inline GstHarness *
harness_of (const gchar *properties, Source source, gint in_rate, gint out_rate)
{
  g_autofree gchar *caps = g_strdup_printf (MONO ",rate=%d", out_rate);
  GstHarness *h = timed_harness (properties, source == SOURCE_LIVE, caps);

  if (source == SOURCE_FILE)
    gst_pad_add_probe (h->srcpad, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM,
        offer_seeking, NULL, NULL);
  set_input_rate (h, in_rate);
  return h;
}

static inline GstHarness *
mono_harness (const gchar *properties, gint in_rate, gint out_rate)
{
  return harness_of (properties, SOURCE_FILE, in_rate, out_rate);
}

/* For whoever waits for each buffer's output. */
static inline GstHarness *
live_harness (const gchar *properties, gint in_rate, gint out_rate)
{
  return harness_of (properties, SOURCE_LIVE, in_rate, out_rate);
}

static inline GstClockTime
time_of (guint64 frames, gint rate)
{
  return gst_util_uint64_scale_int_round (frames, GST_SECOND, rate);
}

/* Frames @first onwards of a tone, with their PTS and offset. */
static inline GstBuffer *
tone_buffer (gdouble hertz, gint rate, guint64 first, gsize count)
{
  gdouble *values = g_new (gdouble, count);
  GstBuffer *buffer;

  for (gsize i = 0; i < count; i++)
    values[i] =
        TONE_LEVEL * sin (tone_phase (hertz, (gdouble) (first + i), rate));
  buffer = gst_buffer_new_wrapped (values, count * sizeof (gdouble));
  GST_BUFFER_PTS (buffer) = time_of (first, rate);
  GST_BUFFER_DURATION (buffer) =
      time_of (first + count, rate) - GST_BUFFER_PTS (buffer);
  GST_BUFFER_OFFSET (buffer) = first;
  return buffer;
}

static inline void
push_ok (GstHarness *h, GstBuffer *buffer)
{
  fail_unless_equals_int (gst_harness_push (h, buffer), GST_FLOW_OK);
}

static inline void
push_tone (GstHarness *h, gdouble hertz, gint rate, guint64 first, gsize count)
{
  push_ok (h, tone_buffer (hertz, rate, first, count));
}

static inline void
push_eos (GstHarness *h)
{
  fail_unless (gst_harness_push_event (h, gst_event_new_eos ()));
}

/* Buffers of doubles that follow one another exactly. */
typedef struct {
  GArray *values;
  guint buffers;
  gsize gap_frames;
  gboolean discont; /* on the first; the others must have none */
  GstClockTime pts, end;
  guint64 offset;
} Stretch;

static inline void
stretch_clear (Stretch *stretch)
{
  g_clear_pointer (&stretch->values, g_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Stretch, stretch_clear)

#define VALUES(stretch) ((gdouble *) (stretch).values->data)

/* Takes all the output so far, which must be such a stretch. */
static inline Stretch
pull_stretch (GstHarness *h, gint rate)
{
  Stretch s = {.values = g_array_new (FALSE, FALSE, sizeof (gdouble))};

  for (GstBuffer *buffer; (buffer = gst_harness_try_pull (h)); s.buffers++) {
    const gsize count = gst_buffer_get_size (buffer) / sizeof (gdouble);
    const guint before = s.values->len;

    fail_unless (count > 0 && gst_buffer_is_writable (buffer));
    if (!s.buffers) {
      s.discont = GST_BUFFER_IS_DISCONT (buffer);
      s.pts = s.end = GST_BUFFER_PTS (buffer);
      s.offset = GST_BUFFER_OFFSET (buffer);
    }
    fail_if (s.buffers && GST_BUFFER_IS_DISCONT (buffer));
    assert_uint (GST_BUFFER_PTS (buffer), s.end);
    s.end += GST_BUFFER_DURATION (buffer);
    assert_close (s.end - s.pts, time_of (before + count, rate), 1);
    assert_uint (GST_BUFFER_OFFSET (buffer), s.offset + before);
    if (GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP))
      s.gap_frames += count;
    g_array_set_size (s.values, before + count);
    gst_buffer_extract (
        buffer, 0, VALUES (s) + before, count * sizeof (gdouble));
    gst_buffer_unref (buffer);
  }
  return s;
}

static inline void
expect_stretch (GstHarness *h, gint rate, GstClockTime pts, gsize frames)
{
  g_auto (Stretch) s = pull_stretch (h, rate);

  fail_unless (s.discont);
  assert_uint (s.pts, pts);
  assert_uint (s.values->len, frames);
}

/* Frames @from to @to must be the tone that started at time 0. */
static inline void
expect_tone (const Stretch *s, gdouble hertz, gint rate, gsize from, gsize to,
    gdouble tolerance)
{
  fail_unless (from < to && to <= s->values->len);
  for (gsize i = from; i < to; i++)
    assert_close (VALUES (*s)[i],
        TONE_LEVEL *
            sin (TWO_PI * hertz *
                (1e-9 * (gdouble) s->pts + (gdouble) i / rate)),
        tolerance);
}

static inline guint64
stat_of (GstHarness *h, const gchar *field)
{
  g_autoptr (GstStructure) stats = NULL;
  guint64 count = 0;

  g_object_get (h->element, "stats", &stats, NULL);
  fail_unless (gst_structure_get_uint64 (stats, field, &count));
  return count;
}

static inline void
push_segment (
    GstHarness *h, GstClockTime start, GstClockTime stop, GstClockTime base)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.start = segment.time = segment.position = start;
  segment.stop = stop;
  segment.base = base;
  fail_unless (gst_harness_push_event (h, gst_event_new_segment (&segment)));
}

#endif
