/* SPDX-License-Identifier: MIT */
/* Lets ThreadSanitizer see the synchronisation in the system's GLib and
 * GStreamer, which are not instrumented and use futexes directly. These
 * definitions come before GLib's for every library in the process. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT */
#include <dlfcn.h>
#include <gst/gst.h>
#include <pthread.h>

/* NOLINTBEGIN(bugprone-reserved-identifier) */
void __tsan_acquire (void *address);
void __tsan_release (void *address);
const char *__tsan_default_options (void);
const char *__tsan_default_suppressions (void);

const char *
__tsan_default_options (void)
{
  return "halt_on_error=1:atexit_sleep_ms=0";
}

/* No report is suppressed. This only leaves unchecked the calls of memcpy, free
 * and the like that those libraries make themselves, under locks and reference
 * counts that cannot be interposed. Every access by our code is checked. */
const char *
__tsan_default_suppressions (void)
{
  return "called_from_lib:libglib-2.0.so\n"
         "called_from_lib:libgobject-2.0.so\n"
         "called_from_lib:libgstreamer-1.0.so\n";
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void *
look_up (void **cache, const char *name)
{
  void *function = __atomic_load_n (cache, __ATOMIC_RELAXED);

  if (!function) {
    function = dlsym (RTLD_NEXT, name);
    __atomic_store_n (cache, function, __ATOMIC_RELAXED);
  }
  return function;
}

#define REAL(name)                                                             \
  ({                                                                           \
    static void *cache;                                                        \
    (__typeof__ (&(name))) look_up (&cache, #name);                            \
  })

/* NOLINTBEGIN(bugprone-macro-parentheses): Type is a type */
#define ACQUIRES(name, Type)                                                   \
  void (name) (Type * object)                                                  \
  {                                                                            \
    REAL (name) (object);                                                      \
    __tsan_acquire (object);                                                   \
  }

#define MAY_ACQUIRE(name, Type)                                                \
  gboolean (name) (Type * object)                                              \
  {                                                                            \
    if (!REAL (name) (object))                                                 \
      return FALSE;                                                            \
    __tsan_acquire (object);                                                   \
    return TRUE;                                                               \
  }

#define RELEASES(name, Type)                                                   \
  void (name) (Type * object)                                                  \
  {                                                                            \
    __tsan_release (object);                                                   \
    REAL (name) (object);                                                      \
  }
/* NOLINTEND(bugprone-macro-parentheses) */

ACQUIRES (g_mutex_lock, GMutex)
MAY_ACQUIRE (g_mutex_trylock, GMutex)
RELEASES (g_mutex_unlock, GMutex)
ACQUIRES (g_rec_mutex_lock, GRecMutex)

RELEASES (g_rec_mutex_unlock, GRecMutex)

/* Locking and unlocking reach the pthread mutex by tail calls, so they count as
 * ours. Trying has to as well. */
gboolean (g_rec_mutex_trylock) (GRecMutex *mutex)
{
  if (mutex->p ? pthread_mutex_trylock (mutex->p) != 0
               : !REAL (g_rec_mutex_trylock) (mutex))
    return FALSE;
  __tsan_acquire (mutex);
  return TRUE;
}

typedef struct {
  GstElementCallAsyncFunc func;
  gpointer data;
  GDestroyNotify destroy;
} Call;

static void
make_call (GstElement *element, gpointer data)
{
  Call *call = data;

  __tsan_acquire (call);
  call->func (element, call->data);
  if (call->destroy)
    call->destroy (call->data);
}

/* The lock of a thread pool's queue is internal to GLib. */
void
gst_element_call_async (GstElement *element, GstElementCallAsyncFunc func,
    gpointer data, GDestroyNotify destroy)
{
  Call *call = g_memdup2 (&(Call){func, data, destroy}, sizeof (Call));

  __tsan_release (call);
  REAL (gst_element_call_async) (element, make_call, call, g_free);
}

void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  __tsan_release (mutex);
  REAL (g_cond_wait) (cond, mutex);
  __tsan_acquire (mutex);
}

gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  gboolean signalled;

  __tsan_release (mutex);
  signalled = REAL (g_cond_wait_until) (cond, mutex, end_time);
  __tsan_acquire (mutex);
  return signalled;
}

/* Callers test the location inline, with an atomic load that is instrumented.
 */
void (g_once_init_leave) (volatile void *location, gsize result)
{
  __tsan_release ((void *) location);
  REAL (g_once_init_leave) (location, result);
}

gboolean (g_once_init_enter) (volatile void *location)
{
  const gboolean first = REAL (g_once_init_enter) (location);

  __tsan_acquire ((void *) location);
  return first;
}

/* Only the last reference orders what went before it. */
void
g_object_unref (gpointer object)
{
  __tsan_release (object);
  if (__atomic_load_n (&((GObject *) object)->ref_count, __ATOMIC_RELAXED) == 1)
    __tsan_acquire (object);
  REAL (g_object_unref) (object);
}
