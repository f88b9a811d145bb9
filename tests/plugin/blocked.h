/* SPDX-License-Identifier: MIT */
/* Starts a thread, and returns once the kernel shows that it waits. */
#ifndef TESTS_BLOCKED_H
#define TESTS_BLOCKED_H

#include <glib.h>
#include <string.h>

typedef struct {
  GThreadFunc function;
  gpointer data;
  GAsyncQueue *name; /* gets the thread's folder under /proc */
} Blocker;

static inline gpointer
run_blocker (gpointer data)
{
  const Blocker blocker = *(Blocker *) data;

  g_async_queue_push (
      blocker.name, g_file_read_link ("/proc/thread-self", NULL));
  return blocker.function (blocker.data);
}

static inline gboolean
is_waiting (const gchar *folder)
{
  g_autofree gchar *path = g_build_filename ("/proc", folder, "stat", NULL);
  g_autofree gchar *status = NULL;

  if (!g_file_get_contents (path, &status, NULL, NULL))
    g_error ("the thread has ended, where it should block");
  return strstr (status, ") S ") != NULL;
}

static inline GThread *
start_until_blocked (GThreadFunc function, gpointer data)
{
  g_autoptr (GAsyncQueue) name = g_async_queue_new ();
  Blocker blocker = {function, data, name};
  GThread *thread = g_thread_new ("blocker", run_blocker, &blocker);
  g_autofree gchar *folder = g_async_queue_pop (name);

  while (!is_waiting (folder))
    g_thread_yield ();
  return thread;
}

#endif
