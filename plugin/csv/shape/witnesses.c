/* SPDX-License-Identifier: MIT */
#include "witnesses.h"

#include <math.h>

/* The verdict numbers its groups in 16 bits. */
#define MAX_WITNESSES 30000
#define CHANGES_KEPT 8
/* More than a short run, which a long one must not pass for. */
#define ROWS_AFTER_CHANGE 4
#define SOURCES_REVIEWED 32

void
csv_witnesses_init (CsvWitnesses *witnesses)
{
  *witnesses =
      (CsvWitnesses){.rows = g_array_new (FALSE, FALSE, sizeof (CsvWitness)),
          .changes = g_array_new (FALSE, TRUE, sizeof (guint)),
          .last_is_kept = TRUE};
  for (guint i = 0; i < CSV_WITNESS_VALUES; i++)
    witnesses->slots[0].values[i] = witnesses->slots[1].values[i] = NAN;
}

void
csv_witnesses_clear (CsvWitnesses *witnesses)
{
  g_array_unref (witnesses->rows);
  g_array_unref (witnesses->changes);
}

static void
note_change (CsvWitnesses *witnesses, guint source)
{
  guint *changes = &g_array_index (witnesses->changes, guint, source);

  if (*changes == CHANGES_KEPT)
    return;
  witnesses->to_keep = ROWS_AFTER_CHANGE;
  if (++*changes == CHANGES_KEPT && source < SOURCES_REVIEWED)
    witnesses->review_is_due = TRUE;
}

/* Whether the clock goes more than half the way back to where it began. */
static gboolean
restarts (const CsvWitnesses *witnesses, gint64 time)
{
  const gint64 last = witnesses->slots[!witnesses->next].time;

  return time < last &&
      time < g_array_index (witnesses->rows, CsvWitness, 0).time / 2 + last / 2;
}

gboolean
csv_witnesses_add (CsvWitnesses *witnesses, guint source)
{
  const CsvWitness *row = csv_witnesses_next (witnesses);
  GArray *rows = witnesses->rows;
  gboolean keep;

  if (source >= witnesses->changes->len)
    g_array_set_size (witnesses->changes, source + 1);
  witnesses->review_is_due = rows->len + 1 == CSV_FIRST_WITNESSES;
  if (source != witnesses->last_source) {
    note_change (witnesses, source);
    note_change (witnesses, witnesses->last_source);
  }
  if (witnesses->rows->len >= CSV_FIRST_WITNESSES &&
      witnesses->restarts < CHANGES_KEPT && restarts (witnesses, row->time)) {
    witnesses->restarts++;
    witnesses->to_keep = MAX (witnesses->to_keep, 1);
    witnesses->review_is_due = TRUE;
  }

  keep = rows->len < CSV_FIRST_WITNESSES ||
      (witnesses->to_keep > 0 && rows->len < MAX_WITNESSES);
  if (keep && !witnesses->last_is_kept)
    g_array_append_val (rows, witnesses->slots[!witnesses->next]);
  if (keep)
    g_array_append_vals (rows, row, 1);
  witnesses->to_keep -= witnesses->to_keep > 0;
  witnesses->next = !witnesses->next;
  witnesses->last_source = source;
  witnesses->last_is_kept = keep;
  return witnesses->review_is_due;
}
