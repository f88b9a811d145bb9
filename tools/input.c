/* SPDX-License-Identifier: MIT */
#include "input.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "console.h"
#include "interrupt.h"
#include "text/gunzip.h"
#include "video.h"

#define CHUNK (64 * 1024)

#define POLL_MS 50

/* A stream that trickles is surveyed once it has had this long, and has given
 * this many lines. */
#define PATIENCE_US (2 * G_USEC_PER_SEC)
#define LEAST_LINES 6

#define FORMAT_PATIENCE_US (G_USEC_PER_SEC / 4)

static gboolean
is_ready (gint fd, gshort event)
{
  struct pollfd watch = {.fd = fd, .events = event};

  return poll (&watch, 1, POLL_MS) > 0;
}

/* Appends what comes within POLL_MS. */
static void
read_more (Input *input, GByteArray *bytes)
{
  const guint had = bytes->len;
  gssize got;

  if (!is_ready (input->fd, POLLIN))
    return;
  g_byte_array_set_size (bytes, had + CHUNK);
  got = read (input->fd, bytes->data + had, CHUNK);
  if (got < 0 && errno != EINTR && errno != EAGAIN)
    input->read_errno = errno;
  input->bytes_read += MAX (got, 0);
  input->ended = got == 0 || input->read_errno;
  g_byte_array_set_size (bytes, had + MAX (got, 0));
}

static gboolean
has_row (const Input *input)
{
  const GByteArray *head = input->head;

  return !input_is_packed (input) &&
      (memchr (head->data, '\n', head->len) ||
          memchr (head->data, '\r', head->len) ||
          memchr (head->data, '}', head->len));
}

/* A slow device is not long awaited for lines that would remove all doubt. */
static void
find_format (Input *input)
{
  GByteArray *head = input->head;
  gint64 deadline;

  while (!input->ended && !head->len)
    read_more (input, head);
  input->first_heard = g_get_monotonic_time ();
  deadline = input->first_heard + FORMAT_PATIENCE_US;
  while (!(input->format = format_by_head (head,
               !input->ended && head->len < CHUNK &&
                   (g_get_monotonic_time () < deadline || !has_row (input)))))
    read_more (input, head);
}

void
input_open (Input *input, const gchar *path, guint index)
{
  const gboolean is_stdin = g_str_equal (path, "-");

  *input = (Input){.path = is_stdin ? NULL : path,
      .name = is_stdin ? "standard input" : path,
      .index = index,
      .typical_rate = {.denominator = 1},
      .head = g_byte_array_new ()};
  input->fd = is_stdin
      ? dup (STDIN_FILENO)
      : open (path, O_RDONLY | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
  if (input->fd < 0 || fstat (input->fd, &input->status) < 0)
    input->read_errno = errno;
  input->is_stream = is_stdin || !S_ISREG (input->status.st_mode);

  input->ended = input->read_errno != 0;
}

gboolean
input_identify (Input *input, GError **error)
{
  find_format (input);
  return input_check_reading (input, error) &&
      (input->head->len || FAIL (error, FAILED, "%s is empty", input->name));
}

gboolean
input_identify_instants (Input *input, GError **error)
{
  const Format *video;

  if (!input_identify (input, error))
    return FALSE;
  video = video_format_by_head (input->head);
  if (video && !video->parser)
    return FAIL (error, FAILED,
        "cannot read video frames from %s, which is %s. Repack it: ffmpeg "
        "-fflags +genpts -i FILE -map 0:v:0 -c copy video.mkv",
        input->name, video->label);
  input->is_video = video != NULL;
  if (video)
    input->format = video;
  return !input->format->is_audio ||
      FAIL (error, USAGE, "--at needs a log or a video, and %s is audio",
          input->name);
}

gboolean
input_is_packed (const Input *input)
{
  return input->head->len >= strlen (TEXT_GZIP_MAGIC) &&
      memcmp (input->head->data, TEXT_GZIP_MAGIC, strlen (TEXT_GZIP_MAGIC)) ==
      0;
}

gboolean
input_check_reading (const Input *input, GError **error)
{
  return !input->read_errno ||
      FAIL (error, FAILED, "cannot read %s: %s", input->name,
          g_strerror (input->read_errno));
}

void
input_warn_of_fault (const Input *input)
{
  const guint64 size =
      input->is_stream ? input->bytes_read : (guint64) input->status.st_size;
  g_autofree gchar *fault = input->format->find_fault
      ? input->format->find_fault (input->head, size)
      : NULL;
  g_autofree gchar *text = g_strjoin (" ", input->name, fault, NULL);

  if (fault)
    console_warning (text);
}

const gchar *
input_sample_format (const Input *input)
{
  return gst_structure_get_string (
      gst_caps_get_structure (input->caps, 0), "format");
}

void
input_clear (Input *input)
{
  if (input->fd >= 0)
    close (input->fd);
  g_byte_array_unref (input->head);
  gst_clear_caps (&input->caps);
}

void
input_gather_head (Input *input)
{
  const gint64 deadline = input->first_heard + PATIENCE_US;
  GByteArray *head = input->head;
  guint newlines = 0, returns = 0, counted = 0;

  while (!input->ended && head->len < INPUT_HEAD_BYTES) {
    read_more (input, head);
    for (; counted < head->len; counted++) {
      newlines += head->data[counted] == '\n';
      returns += head->data[counted] == '\r';
    }
    if (g_get_monotonic_time () > deadline &&
        (input->format->is_audio || MAX (newlines, returns) >= LEAST_LINES))
      return;
  }
}

struct Feed {
  Input *input;
  gboolean head_only;
  gint pipe[2];
  gint stopping; /* atomic */
  GThread *thread;
};

static void
write_all (Feed *feed, const GByteArray *bytes)
{
  gsize done = 0;

  while (done < bytes->len && !g_atomic_int_get (&feed->stopping)) {
    const gssize put =
        write (feed->pipe[1], bytes->data + done, bytes->len - done);

    if (put > 0)
      done += put;
    else
      is_ready (feed->pipe[1], POLLOUT);
  }
}

static gpointer
copy_stream (gpointer data)
{
  g_autoptr (GByteArray) chunk = g_byte_array_new ();
  Feed *feed = data;

  write_all (feed, feed->input->head);
  while (!feed->head_only && !feed->input->ended && !interrupt_pending () &&
      !g_atomic_int_get (&feed->stopping)) {
    g_byte_array_set_size (chunk, 0);
    read_more (feed->input, chunk);
    write_all (feed, chunk);
  }
  close (feed->pipe[1]);
  return NULL;
}

Feed *
feed_start (Input *input, gboolean head_only, GError **error)
{
  g_autofree Feed *feed = g_new (Feed, 1);

  *feed = (Feed){.input = input, .head_only = head_only};
  if (!g_unix_open_pipe (feed->pipe, FD_CLOEXEC, error) ||
      !g_unix_set_fd_nonblocking (feed->pipe[1], TRUE, error))
    return NULL;
  feed->thread = g_thread_new ("feed", copy_stream, feed);
  return g_steal_pointer (&feed);
}

gint
feed_get_fd (const Feed *feed)
{
  return feed->pipe[0];
}

void
feed_stop (Feed *feed)
{
  g_atomic_int_set (&feed->stopping, TRUE);
  g_thread_join (feed->thread);
  close (feed->pipe[0]);
  g_free (feed);
}
