/* SPDX-License-Identifier: MIT */
/* Plays a pipeline to its end, showing progress and what the elements say. */
#ifndef TOOL_PLAYBACK_H
#define TOOL_PLAYBACK_H

#include "launch.h"

/* The caller fills in the first group, and zeroes the rest. */
typedef struct {
  const Flags *flags;
  Input *inputs;
  guint n_inputs;
  const Format *format;        /* of the output */
  const Output *output, *plot; /* NULL where there is none */
  gboolean head_only;          /* read only the start, and in silence */
  gboolean rehearses;          /* in silence, since it is to be read again */
  Input *at;                   /* follows the inputs in their array; or NULL */

  GstElement *pipeline;
  GPtrArray *feeds;
  guint64 aligned_rows;
} Playback;

gboolean playback_init (Playback *playback, GStrv words, GError **error);
void playback_clear (Playback *playback);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Playback, playback_clear)

/* Fills in the caps of each input that has samples. */
gboolean playback_play (Playback *playback, GError **error);

/* Calls @probe, in a streaming thread, with the buffers of the input's parser.
 */
void playback_watch_parser (const Playback *playback, const Input *input,
    GstPadProbeCallback probe, gpointer user_data);

/* The `stats` of the input's parser, which are empty for audio, and of what
 * resamples it. The caller frees them. */
GstStructure *playback_parser_stats (
    const Playback *playback, const Input *input);
GstStructure *playback_stream_stats (
    const Playback *playback, const Input *input);

/* Of the timed samples that are passing @pad. */
gsize pad_record_size (GstPad *pad);

/* 0 if there is no such field. */
guint64 stats_count (const GstStructure *stats, const gchar *field);
gdouble stats_input_rate (const GstStructure *stats);

/* Of all inputs together. */
guint64 playback_rows_read (const Playback *playback);

/* After playing. */
guint64 playback_rows_made (const Playback *playback);

#endif
