/* SPDX-License-Identifier: MIT */
#include "wide.h"

#include <math.h>
#include <string.h>

#include "common/outlet.h"

typedef struct {
  guint place, channel;
} Route;

typedef struct {
  GArray *routes;
  guint64 record; /* the number of the last that it wrote to */
} Source;

struct CsvWide {
  const TextOutput *output;
  GPtrArray *names;
  GArray *sources;
  guint routed; /* how many of them have channels */

  guint8 *batch;
  gsize count;
  gboolean is_open; /* its last record */
  guint64 records;
  gint64 arrival;
};

static void
source_clear (gpointer source)
{
  g_clear_pointer (&((Source *) source)->routes, g_array_unref);
}

CsvWide *
csv_wide_new (const TextOutput *output)
{
  const CsvWide wide = {output, g_ptr_array_new_with_free_func (g_free),
      g_array_new (FALSE, TRUE, sizeof (Source)),
      .batch = g_malloc (SPLINE_BUFFER_BYTES)};

  g_array_set_clear_func (wide.sources, source_clear);
  return g_memdup2 (&wide, sizeof wide);
}

void
csv_wide_free (CsvWide *wide)
{
  g_ptr_array_unref (wide->names);
  g_array_unref (wide->sources);
  g_free (wide->batch);
  g_free (wide);
}

void
csv_wide_add_channel (CsvWide *wide, guint source, guint place, gchar *name)
{
  const Route route = {place, wide->names->len};
  Source *own;

  g_array_set_size (wide->sources, MAX (wide->sources->len, source + 1));
  own = &g_array_index (wide->sources, Source, source);
  if (!own->routes) {
    own->routes = g_array_new (FALSE, FALSE, sizeof (Route));
    wide->routed++;
  }
  g_array_append_val (own->routes, route);
  g_ptr_array_add (wide->names, name);
}

GPtrArray *
csv_wide_names (const CsvWide *wide)
{
  return wide->names;
}

gboolean
csv_wide_has_source (const CsvWide *wide, guint source)
{
  return source < wide->sources->len &&
      g_array_index (wide->sources, Source, source).routes;
}

static gsize
record_size (const CsvWide *wide)
{
  return sizeof (gint64) + wide->names->len * sizeof (gdouble);
}

static GstTimedRecord *
last_record (const CsvWide *wide)
{
  return (
      GstTimedRecord *) (wide->batch + (wide->count - 1) * record_size (wide));
}

void
csv_wide_flush (CsvWide *wide, gboolean all)
{
  wide->is_open &= !all;
  if (wide->count == (gsize) wide->is_open)
    return;
  wide->output->records (wide->batch, wide->count - wide->is_open,
      wide->arrival, wide->output->user_data);
  if (wide->is_open)
    memcpy (wide->batch, last_record (wide), record_size (wide));
  wide->count = wide->is_open;
}

static void
start_record (CsvWide *wide, gint64 time, gint64 arrival)
{
  GstTimedRecord *record;

  if ((wide->count + 1) * record_size (wide) > (gsize) SPLINE_BUFFER_BYTES ||
      arrival != wide->arrival)
    csv_wide_flush (wide, TRUE);
  wide->arrival = arrival;
  wide->is_open = wide->routed > 1;
  wide->records++;
  wide->count++;
  record = last_record (wide);
  record->time = time;
  for (guint i = 0; i < wide->names->len; i++)
    record->values[i] = NAN;
}

void
csv_wide_add (CsvWide *wide, const CsvReading *reading, gint64 arrival)
{
  Source *source = &g_array_index (wide->sources, Source, reading->source);
  const Route *routes = (const Route *) source->routes->data;
  GstTimedRecord *record;

  if (!wide->is_open || source->record == wide->records ||
      last_record (wide)->time != reading->time)
    start_record (wide, reading->time, arrival);
  source->record = wide->records;
  record = last_record (wide);
  for (guint i = 0; i < source->routes->len; i++) {
    if (routes[i].place < reading->count)
      record->values[routes[i].channel] = reading->values[routes[i].place];
  }
}

void
csv_wide_discard (CsvWide *wide)
{
  wide->count = 0;
  wide->is_open = FALSE;
}
