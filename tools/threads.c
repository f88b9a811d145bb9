/* SPDX-License-Identifier: MIT */
#include "threads.h"

#include <pthread.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "console.h"

/* The aligner's, a queue's and the elements' alarms. */
#define SPARE_THREADS 4

/* At glibc's 8 MiB of stack and 64 MiB of heap for a thread, a few hundred
 * inputs use up a limited address space. */
static void
make_threads_small (void)
{
#ifdef __GLIBC__
  pthread_attr_t attributes;

  pthread_attr_init (&attributes);
  pthread_attr_setstacksize (&attributes, (gsize) 2 << 20);
  pthread_setattr_default_np (&attributes);
  pthread_attr_destroy (&attributes);
  mallopt (M_ARENA_MAX, 8);
#endif
}

static void
do_nothing (gpointer task, gpointer user_data)
{
}

gboolean
threads_reserve (guint n_inputs, GError **error)
{
  g_autoptr (GError) cause = NULL;
  GThreadPool *pool;

  make_threads_small ();
  /* The threads of a freed pool serve any other, and so GStreamer's. */
  g_thread_pool_set_max_unused_threads (-1);
  pool = g_thread_pool_new (
      do_nothing, NULL, (gint) n_inputs + SPARE_THREADS, TRUE, &cause);
  if (pool)
    g_thread_pool_free (pool, TRUE, TRUE);
  if (!cause)
    return TRUE;
  g_thread_pool_stop_unused_threads ();
  return FAIL (error, FAILED,
      "%u inputs need a thread each, and the system has too few (%s); give "
      "fewer at a time, or raise ulimit -u and -v",
      n_inputs, cause->message);
}
