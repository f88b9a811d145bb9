/* SPDX-License-Identifier: MIT */
/* The media type application/x-timed-samples: its caps and its records. */
#ifndef GST_TIMED_SAMPLES_H
#define GST_TIMED_SAMPLES_H

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_TIMED_SAMPLES_NAME "application/x-timed-samples"
#define GST_TIMED_SAMPLES_MAX_CHANNELS 4096
#define GST_TIMED_SAMPLES_CAPS                                                 \
  GST_TIMED_SAMPLES_NAME ", format = (string) F64LE, "                         \
                         "channels = (int) [ 1, 4096 ], "                      \
                         "rate = (fraction) [ 0/1, MAX ]"

/* The references of the GstReferenceTimestampMeta that gives an audio buffer
 * the stamp of its first frame: in Unix time, or from any other origin. The
 * meta's field is unsigned: a negative stamp is stored in two's complement. */
#define GST_TIMED_SAMPLES_REFERENCE "timestamp/x-unix"
#define GST_TIMED_SAMPLES_OWN_REFERENCE "timestamp/x-timed-samples"

/* Records are little-endian and are read in place. */
G_STATIC_ASSERT (G_BYTE_ORDER == G_LITTLE_ENDIAN);

typedef struct {
  gint64 time;
  gdouble values[];
} GstTimedRecord;

static inline gsize
gst_timed_record_size (guint channels)
{
  return sizeof (GstTimedRecord) + channels * sizeof (gdouble);
}

static inline GstTimedRecord *
gst_timed_record_at (gconstpointer records, guint channels, gsize index)
{
  return (GstTimedRecord *) ((const guint8 *) records +
      index * gst_timed_record_size (channels));
}

/* Caps with a fixed format. @names has @channels strings, or is NULL. */
GstCaps *gst_timed_samples_caps_new (
    guint channels, gint rate_n, gint rate_d, const gchar *const *names);

/* Sets the optional field "channel-names". */
void gst_timed_samples_set_names (
    GstStructure *structure, const gchar *const *names, guint channels);

/* One name per channel, for g_strfreev(); "ch0", "ch1" ... where the caps,
 * timed or audio, give none. */
gchar **gst_timed_samples_get_names (const GstStructure *structure);

/* Copies the optional fields "time-*", which say how time was spelled. */
void gst_timed_samples_copy_time_fields (
    GstStructure *to, const GstStructure *from);

G_END_DECLS

#endif
