/* SPDX-License-Identifier: MIT */
#include "instants.h"

#include "common/times.h"

struct AlignInstants {
  GArray *times;     /* rising */
  GPtrArray *frames; /* beside them */
  guint ready;
  gint64 closed; /* no more are taken up to here */
};

AlignInstants *
align_instants_new (void)
{
  const AlignInstants self = {g_array_new (FALSE, FALSE, sizeof (gint64)),
      g_ptr_array_new_with_free_func (g_free), 0, NATSPLINE_NO_TIME};

  return g_memdup2 (&self, sizeof self);
}

void
align_instants_free (AlignInstants *self)
{
  g_array_unref (self->times);
  g_ptr_array_unref (self->frames);
  g_free (self);
}

void
align_instants_clear (AlignInstants *self)
{
  self->ready = self->times->len;
  align_instants_drop (self, self->ready);
  self->closed = NATSPLINE_NO_TIME;
}

static gint64
time_at (const AlignInstants *self, guint index)
{
  return g_array_index (self->times, gint64, index);
}

natspline_counter
align_instants_add (
    AlignInstants *self, gint64 time, const AlignFrame *frame, guint depth)
{
  const guint count = self->times->len;
  guint at = count;

  while (at > self->ready && time_at (self, at - 1) > time)
    at--;
  if (time == self->closed || (at && time == time_at (self, at - 1)))
    return NATSPLINE_COUNT_MERGED;
  if (time < self->closed || time == G_MAXINT64)
    return NATSPLINE_COUNT_LATE;
  g_array_insert_val (self->times, at, time);
  g_ptr_array_insert (
      self->frames, (gint) at, g_memdup2 (frame, frame ? sizeof *frame : 0));
  if (count >= depth)
    align_instants_settle (self, time_at (self, count - depth));
  return at < count ? NATSPLINE_COUNT_REORDERED : NATSPLINE_COUNT_USED;
}

void
align_instants_settle (AlignInstants *self, gint64 time)
{
  while (self->ready < self->times->len && time_at (self, self->ready) <= time)
    self->closed = time_at (self, self->ready++);
}

void
align_instants_close (AlignInstants *self, gint64 time)
{
  align_instants_settle (self, time);
  self->closed = MAX (self->closed, time);
}

const gint64 *
align_instants_get (const AlignInstants *self, gsize *count)
{
  *count = self->ready;
  return (const gint64 *) self->times->data;
}

void
align_instants_drop (AlignInstants *self, gsize count)
{
  g_assert (count <= self->ready);
  g_array_remove_range (self->times, 0, count);
  g_ptr_array_remove_range (self->frames, 0, count);
  self->ready -= count;
}

const AlignFrame *
align_instants_get_frame (const AlignInstants *self)
{
  return self->ready ? self->frames->pdata[0] : NULL;
}

gboolean
align_instants_are_lacking (const AlignInstants *self)
{
  return self->ready < 2;
}

gboolean
align_instants_give (
    const AlignInstants *self, natspline_stream *stream, gint64 *given)
{
  const gint64 closed = self ? self->closed : G_MAXINT64;
  guint first = self ? self->ready : 0;

  if (closed <= *given)
    return FALSE;
  while (first && time_at (self, first - 1) > *given)
    first--;
  if (self && first < self->ready)
    natspline_stream_push_instants (stream,
        &g_array_index (self->times, gint64, first), self->ready - first, NULL);
  natspline_stream_release_instants (stream, spline_add (closed, 1));
  *given = closed;
  return TRUE;
}
