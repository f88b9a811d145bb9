/* SPDX-License-Identifier: MIT */
/* Audio frames as timed records. */
#ifndef CSV_AUDIORECORDS_H
#define CSV_AUDIORECORDS_H

#include "common/gsttimedsamples.h"

#include <gst/audio/audio.h>

#define CSV_AUDIO_CAPS                                                         \
  "audio/x-raw, format = (string) { " GST_AUDIO_NE (F64) ", " GST_AUDIO_NE (   \
      F32) ", " GST_AUDIO_NE (S32) ", " GST_AUDIO_NE (S16) " }, "              \
                                                           "rate = (int) [ "   \
                                                           "1, MAX ], "        \
                                                           "channels = (int) " \
                                                           "[ 1, 4096 ], "     \
                                                           "layout = "         \
                                                           "(string) { "       \
                                                           "interleaved, "     \
                                                           "non-interleaved }"

/* Starts zeroed. */
typedef struct {
  GstAudioInfo info;
  gint64 anchor;  /* the time of a frame */
  guint64 frames; /* since that one */
} CsvAudioRecords;

void csv_audio_records_set_info (
    CsvAudioRecords *audio, const GstAudioInfo *info);

/* Calls @func for the frames of @buffer, a slice at a time, until it fails.
 * Integers are scaled to [-1, 1). */
GstFlowReturn csv_audio_records_read (CsvAudioRecords *audio, GstBuffer *buffer,
    GstTimedRecordsFunc func, gpointer user_data);

#endif
