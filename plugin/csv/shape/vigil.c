/* SPDX-License-Identifier: MIT */
#include "vigil.h"

#include "common/gsttimedsamples.h"

#define STILL_ROWS 100
#define ROWS_IN_A_LOOK 300
/* A value that changes more often is a signal. */
#define MOST_LOOKS 8

void
csv_vigil_init (CsvVigil *vigil, guint n_values)
{
  *vigil = (CsvVigil){.rows = g_array_new (FALSE, FALSE, sizeof (CsvWitness)),
      .watched = (1u << n_values) - 1};
}

void
csv_vigil_clear (CsvVigil *vigil)
{
  g_array_unref (vigil->rows);
}

static inline gboolean
differs (const CsvVigil *vigil, guint index, const gdouble *value)
{
  guint64 bits;

  memcpy (&bits, value, sizeof bits);
  return bits != vigil->last[index];
}

static void
end_look (CsvVigil *vigil)
{
  for (guint i = 0; i < CSV_WITNESS_VALUES; i++) {
    if (vigil->stirred >> i & 1 && ++vigil->looks[i] == MOST_LOOKS)
      vigil->watched &= ~(1u << i);
  }
  vigil->stirred = 0;
  g_array_set_size (vigil->rows, 0);
}

gboolean
csv_vigil_add (CsvVigil *vigil, const CsvWitness *row)
{
  guint changed = 0;

  if (vigil->rows->len == ROWS_IN_A_LOOK)
    end_look (vigil);
  for (guint rest = vigil->watched; rest; rest &= rest - 1) {
    const guint i = __builtin_ctz (rest);

    changed |= (guint) differs (vigil, i, &row->values[i]) << i;
  }
  if (changed)
    memcpy (vigil->last, row->values, sizeof vigil->last);
  if (vigil->seen < STILL_ROWS) {
    if (vigil->seen++ > 0)
      vigil->watched &= ~changed;
    return FALSE;
  }
  vigil->stirred |= changed;
  if (vigil->stirred)
    g_array_append_vals (vigil->rows, row, 1);
  return vigil->rows->len == ROWS_IN_A_LOOK;
}

gsize
csv_vigil_count_quiet (const CsvVigil *vigil, gconstpointer records,
    guint channels, gsize count, const guint *places)
{
  if (vigil->stirred || vigil->seen < STILL_ROWS)
    return 0;
  for (guint rest = vigil->watched; rest; rest &= rest - 1) {
    const guint i = __builtin_ctz (rest);
    gsize quiet = 0;

    while (quiet < count &&
        !differs (vigil, i,
            &gst_timed_record_at (records, channels, quiet)->values[places[i]]))
      quiet++;
    count = quiet;
  }
  return count;
}
