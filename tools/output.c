/* SPDX-License-Identifier: MIT */
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "console.h"
#include "interrupt.h"

#define MAX_LINKS 40

static gboolean
fail_with_errno (const Output *output, GError **error)
{
  return FAIL (
      error, FAILED, "cannot write %s: %s", output->name, g_strerror (errno));
}

/* Unlike realpath(), also works for a file that does not exist yet. */
static gchar *
follow_links (const gchar *path, guint depth)
{
  g_autofree gchar *folder = g_path_get_dirname (path);
  g_autofree gchar *base = g_path_get_basename (path);
  g_autofree gchar *real_folder = realpath (folder, NULL);
  g_autofree gchar *link = g_file_read_link (path, NULL);
  g_autofree gchar *next = NULL;

  if (!real_folder || depth == MAX_LINKS)
    return g_strdup (path);
  if (!link)
    return g_build_filename (real_folder, base, NULL);
  next = g_build_filename (
      g_path_is_absolute (link) ? "/" : real_folder, link, NULL);
  return follow_links (next, depth + 1);
}

void
output_init (Output *output, const gchar *path)
{
  *output = (Output){.name = "standard output", .fd = -1};
  if (!path || g_str_equal (path, "-")) {
    output->exists = fstat (STDOUT_FILENO, &output->status) == 0;
    return;
  }
  output->path = output->name = path;
  output->exists = stat (path, &output->status) == 0;
  output->target = follow_links (path, 0);
}

/* A terminal, a socket or /dev/null may well serve twice. */
static gboolean
is_same_file (const struct stat *a, const struct stat *b)
{
  return !S_ISCHR (a->st_mode) && !S_ISSOCK (a->st_mode) &&
      a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

gboolean
output_is_input (const Output *output, const Input *input)
{
  return output->exists && is_same_file (&output->status, &input->status);
}

gboolean
output_is_same (const Output *a, const Output *b)
{
  if (a->exists && b->exists && (a->path || b->path))
    return is_same_file (&a->status, &b->status);
  return g_strcmp0 (a->target, b->target) == 0;
}

static gint
open_partial (Output *output)
{
  gint fd;

  /* Renaming would get past the file's own protection. */
  if (output->exists && access (output->target, W_OK) < 0)
    return -1;
  output->partial = g_strconcat (output->target, ".XXXXXX.partial", NULL);
  fd = g_mkstemp_full (
      output->partial, O_WRONLY | O_CLOEXEC, output->exists ? 0600 : 0666);
  if (fd < 0) {
    g_clear_pointer (&output->partial, g_free);
    return -1;
  }
  interrupt_remove_file (output->partial);
  if (output->exists) {
    /* Only root may give a file away; others can keep its group. */
    if (fchown (fd, output->status.st_uid, output->status.st_gid) < 0 &&
        fchown (fd, -1, output->status.st_gid) < 0)
      output->status.st_mode &= ~S_IRWXG;
    fchmod (fd, output->status.st_mode & 0777);
  }
  return fd;
}

static gboolean
is_stdout (const Output *output)
{
  return !output->path || g_str_equal (output->path, "/dev/stdout");
}

gboolean
output_open (Output *output, GError **error)
{
  if (is_stdout (output))
    output->fd = dup (STDOUT_FILENO);
  else if (output->exists && !S_ISREG (output->status.st_mode))
    output->fd = open (output->path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
  else
    output->fd = open_partial (output);
  return output->fd >= 0 || fail_with_errno (output, error);
}

gboolean
output_can_rewind (const Output *output)
{
  return lseek (output->fd, 0, SEEK_CUR) == 0 &&
      !(fcntl (output->fd, F_GETFL) & O_APPEND);
}

gboolean
output_close (Output *output, GError **error)
{
  const gint fd = output->fd;

  /* Worth the wait only where a crash could otherwise cost the old file. */
  if (output->partial && output->exists && g_fsync (fd) < 0 && errno != EINVAL)
    return fail_with_errno (output, error);
  output->fd = -1;
  return close (fd) == 0 || fail_with_errno (output, error);
}

static void
forget_partial (Output *output)
{
  interrupt_forget_file (output->partial);
  g_clear_pointer (&output->partial, g_free);
}

gboolean
output_commit (Output *output, GError **error)
{
  if (output->partial && rename (output->partial, output->target) < 0)
    return fail_with_errno (output, error);
  forget_partial (output);
  return TRUE;
}

void
output_keep_partial (Output *output)
{
  g_autofree gchar *text = NULL;
  struct stat status;

  if (!output->partial || stat (output->partial, &status) < 0 ||
      !status.st_size)
    return;
  text = g_strdup_printf ("%s is not %s; the rows so far are in %s",
      output->name, output->exists ? "replaced" : "made", output->partial);
  console_warning (text);
  forget_partial (output);
}

void
output_clear (Output *output)
{
  if (output->fd >= 0)
    close (output->fd);
  if (output->partial)
    unlink (output->partial);
  forget_partial (output);
  g_free (output->target);
}
