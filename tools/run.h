/* SPDX-License-Identifier: MIT */
/* Plays a pipeline to its end, showing progress and what the elements say. */
#ifndef TOOL_RUN_H
#define TOOL_RUN_H

#include "launch.h"

/* The caller fills in the first group, and zeroes the rest. */
typedef struct {
  const Flags *flags;
  Input *inputs;
  guint n_inputs;
  const Output *output, *plot; /* NULL where there is none */
  gboolean head_only;          /* read only the start, and in silence */

  GstElement *pipeline;
  GPtrArray *feeds;
  guint64 aligned_rows;
} Run;

gboolean run_init (Run *run, GStrv words, GError **error);
void run_clear (Run *run);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Run, run_clear)

gboolean run_play (Run *run, GError **error);

/* The caller unrefs it. */
GstElement *run_get_parser (const Run *run, const Input *input);

/* The `stats` of the input's parser, which are empty for WAV, and of what
 * resamples it. The caller frees them. */
GstStructure *run_parser_stats (const Run *run, const Input *input);
GstStructure *run_stream_stats (const Run *run, const Input *input);

/* Of the timed samples that are passing @pad. */
gsize pad_record_size (GstPad *pad);

/* 0 if there is no such field. */
guint64 stats_count (const GstStructure *stats, const gchar *field);
gdouble stats_input_rate (const GstStructure *stats);

/* Of all inputs together. */
guint64 run_rows_read (const Run *run);

/* After playing. */
guint64 run_rows_made (const Run *run);

#endif
