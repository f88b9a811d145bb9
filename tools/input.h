/* SPDX-License-Identifier: MIT */
/* A file or a stream to read. A stream can be read only once, so its head is
 * kept, to be looked at first and then read again with the rest. */
#ifndef TOOL_INPUT_H
#define TOOL_INPUT_H

#include <sys/stat.h>

#include "arguments.h"

#define INPUT_HEAD_BYTES (1 << 20)

typedef struct {
  const gchar *path; /* NULL for stdin */
  const gchar *name; /* for messages */
  guint index;
  struct stat status;
  const Format *format;
  gboolean is_video;

  /* What a survey found */
  GstCaps *caps;
  Rate typical_rate;

  /* For a stream */
  gboolean is_stream;
  gint fd;
  GByteArray *head;
  guint64 bytes_read;
  gint64 first_heard; /* in monotonic time */
  gboolean ended;
  gint read_errno;
} Input;

/* "-" is stdin. It does not wait, and a failure shows in the next step. */
void input_open (Input *input, const gchar *path, guint index);

/* These two find its format. The second takes a video too, and no audio. */
gboolean input_identify (Input *input, GError **error);
gboolean input_identify_instants (Input *input, GError **error);

void input_clear (Input *input);

/* With gzip. */
gboolean input_is_packed (const Input *input);

/* Fails if a read has. */
gboolean input_check_reading (const Input *input, GError **error);

/* Of what its parser passes over in silence, once it has been read. */
void input_warn_of_fault (const Input *input);

/* Of audio that has been surveyed, as "S16LE"; NULL if it is compressed.
 */
const gchar *input_sample_format (const Input *input);

/* Lengthens a stream's head for a survey, waiting a little if it trickles. */
void input_gather_head (Input *input);

/* Copies a stream into a pipe, from a thread of its own. */
typedef struct Feed Feed;

/* The pipe ends after the head if @head_only, or after an interrupt. */
Feed *feed_start (Input *input, gboolean head_only, GError **error);
gint feed_get_fd (const Feed *feed);
void feed_stop (Feed *feed);

#endif
