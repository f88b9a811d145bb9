/* SPDX-License-Identifier: MIT */
#include "spool.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* How many runs are merged at once. They share one chunk's worth of memory. */
#define FAN_IN 128

typedef struct {
  gint64 time;
  guint32 source, count;
  gdouble values[];
} Entry;

/* A stretch of the file that holds whole entries. */
typedef struct {
  gint64 start, end;
} Run;

struct CsvSpool {
  gsize chunk_bytes, largest_entry;
  guint8 *chunk;
  gsize used, room;

  gint fd;
  gint64 file_size;
  GArray *runs;
  gint fault; /* the first errno */
};

CsvSpool *
csv_spool_new (gsize chunk_bytes)
{
  const CsvSpool spool = {
      chunk_bytes, .fd = -1, .runs = g_array_new (FALSE, FALSE, sizeof (Run))};

  return g_memdup2 (&spool, sizeof spool);
}

void
csv_spool_free (CsvSpool *spool)
{
  if (spool->fd >= 0)
    close (spool->fd);
  g_array_unref (spool->runs);
  g_free (spool->chunk);
  g_free (spool);
}

static gsize
entry_size (guint count)
{
  return sizeof (Entry) + count * sizeof (gdouble);
}

static void
hand_over (const Entry *entry, CsvReadingFunc func, gpointer user_data)
{
  func (&(CsvReading){entry->time, entry->source, entry->count, entry->values},
      user_data);
}

/* It has no name, so that nothing is left behind however the process ends. */
static void
open_file (CsvSpool *spool)
{
  g_autofree gchar *path =
      g_build_filename (g_get_tmp_dir (), "gst-spline-XXXXXX", NULL);

  spool->fd = g_mkstemp_full (path, O_RDWR | O_CLOEXEC, 0600);
  if (spool->fd < 0)
    spool->fault = errno;
  else
    g_unlink (path);
}

static void
transfer (CsvSpool *spool, gboolean out, guint8 *bytes, Run run)
{
  while (run.start < run.end && !spool->fault) {
    const gsize size = run.end - run.start;
    const gssize done = out ? pwrite (spool->fd, bytes, size, run.start)
                            : pread (spool->fd, bytes, size, run.start);

    if (done > 0) {
      bytes += done;
      run.start += done;
    } else if (done == 0 || errno != EINTR) {
      spool->fault = done == 0 ? EIO : errno;
    }
  }
}

/* Moves the chunk to the end of the file. */
static Run
spill (CsvSpool *spool)
{
  const Run run = {spool->file_size, spool->file_size + (gint64) spool->used};

  if (spool->fd < 0)
    open_file (spool);
  transfer (spool, TRUE, spool->chunk, run);
  spool->file_size = run.end;
  spool->used = 0;
  return run;
}

static gboolean
check (const CsvSpool *spool, natspline_notice *error)
{
  return !spool->fault ||
      SPLINE_FAIL (error, SPLINE_FACTS ("temporary-file"),
          "The rows cannot be held in a temporary file in %s: %s. Make room "
          "there, or set TMPDIR to another folder. Rows of one source that are "
          "in order need no file with {key-column}=none and {sort}=no.",
          g_get_tmp_dir (), g_strerror (spool->fault));
}

static gboolean
is_full (const CsvSpool *spool, const CsvReading *next)
{
  return spool->used > 0 &&
      spool->used + entry_size (next->count) > spool->chunk_bytes;
}

static void
append (CsvSpool *spool, const CsvReading *reading)
{
  const gsize size = entry_size (reading->count);
  Entry *entry;

  if (spool->used + size > spool->room) {
    spool->room =
        MAX (spool->used + size, MIN (2 * spool->room, spool->chunk_bytes));
    spool->chunk = g_realloc (spool->chunk, spool->room);
  }
  entry = (Entry *) (spool->chunk + spool->used);
  *entry = (Entry){reading->time, reading->source, reading->count};
  for (guint i = 0; i < reading->count; i++)
    entry->values[i] = reading->values[i];
  spool->used += size;
  spool->largest_entry = MAX (spool->largest_entry, size);
}

gboolean
csv_spool_add (
    CsvSpool *spool, const CsvReading *reading, natspline_notice *error)
{
  if (is_full (spool, reading)) {
    const Run run = spill (spool);

    g_array_append_val (spool->runs, run);
  }
  append (spool, reading);
  return check (spool, error);
}

/* An entry or a run, and what it is sorted by. */
typedef struct {
  gint64 time;
  gint64 rank; /* its offset or its number, negative to count from the end */
} Place;

static Place
place_of (const Entry *entry, gsize number, CsvOrder order)
{
  return (Place){entry->time,
      order == CSV_ORDER_BY_TIME_FROM_END ? -(gint64) number : (gint64) number};
}

static gboolean
precedes (const Place *a, const Place *b)
{
  return a->time < b->time || (a->time == b->time && a->rank < b->rank);
}

static gint
compare_places (gconstpointer a, gconstpointer b)
{
  return precedes (a, b) ? -1 : 1;
}

/* Most chunks are in order already, one way or the other. */
static void
visit_chunk (const guint8 *chunk, gsize size, CsvOrder order,
    CsvReadingFunc func, gpointer user_data)
{
  Place *places = g_new (Place, size / sizeof (Entry) + 1);
  gsize count = 0, falls = 0;
  gboolean backwards;

  for (gsize at = 0; at < size; count++) {
    const Entry *entry = (const Entry *) (chunk + at);

    places[count] = place_of (entry, at, order);
    falls += order != CSV_ORDER_AS_ADDED && count > 0 &&
        precedes (&places[count], &places[count - 1]);
    at += entry_size (entry->count);
  }
  backwards = falls + 1 == count;
  if (falls > 0 && !backwards)
    qsort (places, count, sizeof *places, compare_places);
  for (gsize i = 0; i < count; i++)
    hand_over ((const Entry *) (chunk +
                   ABS (places[backwards ? count - 1 - i : i].rank)),
        func, user_data);
  g_free (places);
}

static void
append_to_chunk (const CsvReading *reading, gpointer spool)
{
  append (spool, reading);
}

static void
append_to_file (const CsvReading *reading, gpointer spool)
{
  if (is_full (spool, reading))
    spill (spool);
  append (spool, reading);
}

/* While each run is still one chunk. */
static void
visit_run (CsvSpool *spool, Run run, CsvOrder order, CsvReadingFunc func,
    gpointer user_data)
{
  guint8 *chunk = g_malloc0 (run.end - run.start);

  transfer (spool, FALSE, chunk, run);
  if (!spool->fault)
    visit_chunk (chunk, run.end - run.start, order, func, user_data);
  g_free (chunk);
}

static void
sort_run (CsvSpool *spool, Run run, CsvOrder order)
{
  visit_run (spool, run, order, append_to_chunk, spool);
  transfer (spool, TRUE, spool->chunk, run);
  spool->used = 0;
}

typedef struct {
  Run unread; /* from the start of the buffer on */
  guint8 *buffer;
  gsize at, filled, room;
} Cursor;

/* The entry that @cursor is at, or NULL at the end of its run. */
static const Entry *
peek (CsvSpool *spool, Cursor *cursor)
{
  const Entry *entry = (const Entry *) (cursor->buffer + cursor->at);
  Run *unread = &cursor->unread;

  if (cursor->at + sizeof *entry <= cursor->filled &&
      cursor->at + entry_size (entry->count) <= cursor->filled)
    return entry;
  unread->start += (gint64) cursor->at;
  cursor->at = 0;
  cursor->filled = MIN ((gint64) cursor->room, unread->end - unread->start);
  transfer (spool, FALSE, cursor->buffer,
      (Run){unread->start, unread->start + (gint64) cursor->filled});
  return cursor->filled && !spool->fault ? (const Entry *) cursor->buffer
                                         : NULL;
}

static void
sift_down (Place *heap, guint count, guint at)
{
  for (guint child; (child = 2 * at + 1) < count; at = child) {
    const Place parent = heap[at];

    child += child + 1 < count && precedes (&heap[child + 1], &heap[child]);
    if (precedes (&parent, &heap[child]))
      return;
    heap[at] = heap[child];
    heap[child] = parent;
  }
}

static void
merge (CsvSpool *spool, const Run *runs, guint count, CsvOrder order,
    CsvReadingFunc func, gpointer user_data)
{
  const gsize room = MAX (spool->largest_entry,
      spool->chunk_bytes / FAN_IN / sizeof (Entry) * sizeof (Entry));
  guint8 *buffers = g_malloc0 (count * room);
  Cursor cursors[FAN_IN];
  Place heap[FAN_IN];
  const Entry *entry;
  guint open = 0;

  for (guint i = 0; i < count; i++) {
    cursors[i] = (Cursor){runs[i], buffers + i * room, .room = room};
    if ((entry = peek (spool, &cursors[i])))
      heap[open++] = place_of (entry, i, order);
  }
  qsort (heap, open, sizeof *heap, compare_places);
  while (open > 0 && !spool->fault) {
    Cursor *cursor = &cursors[ABS (heap->rank)];

    entry = (const Entry *) (cursor->buffer + cursor->at);
    hand_over (entry, func, user_data);
    cursor->at += entry_size (entry->count);
    if ((entry = peek (spool, cursor)))
      heap->time = entry->time;
    else
      *heap = heap[--open];
    sift_down (heap, open, 0);
  }
  g_free (buffers);
}

/* Neighbours are merged, so that equal stamps keep their order. */
static void
lengthen_runs (CsvSpool *spool, CsvOrder order)
{
  Run *runs = (Run *) spool->runs->data;
  guint made = 0;

  for (guint i = 0; i < spool->runs->len; i += FAN_IN) {
    const gint64 start = spool->file_size;

    merge (spool, runs + i, MIN (FAN_IN, spool->runs->len - i), order,
        append_to_file, spool);
    runs[made++] = (Run){start, spill (spool).end};
  }
  g_array_set_size (spool->runs, made);
}

gboolean
csv_spool_drain (CsvSpool *spool, CsvOrder order, CsvReadingFunc func,
    gpointer user_data, natspline_notice *error)
{
  GArray *runs = spool->runs;
  Run last;

  if (runs->len == 0) {
    visit_chunk (spool->chunk, spool->used, order, func, user_data);
    return TRUE;
  }
  last = spill (spool);
  g_array_append_val (runs, last);
  for (guint i = 0; i < runs->len; i++) {
    if (order == CSV_ORDER_AS_ADDED)
      visit_run (spool, g_array_index (runs, Run, i), order, func, user_data);
    else
      sort_run (spool, g_array_index (runs, Run, i), order);
  }
  if (order != CSV_ORDER_AS_ADDED) {
    while (runs->len > FAN_IN)
      lengthen_runs (spool, order);
    merge (spool, (const Run *) runs->data, runs->len, order, func, user_data);
  }
  return check (spool, error);
}
