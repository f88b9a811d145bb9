/* SPDX-License-Identifier: MIT */
/* Sources give themselves away where the column changes: time steps back or
 * stands still there, or the values jump and go on from that source's last. A
 * label changes while time and values carry on. */
#include "verdict.h"

#include <math.h>

/* Sources that take turns give no more rows than this in one turn. */
#define SHORT_RUN 3
/* A value this many times nearer to its source's last than to the row before
 * is not of one signal with that row. */
#define APART 3
/* Fewer rows say nothing of a column that has no telling name. */
#define FEWEST_ROWS 6
/* With fewer, one of many values may seem to stand apart by chance. */
#define MANY_RETURNS 10
#define FEW_RETURNS 4

typedef struct {
  guint rows, ties, own_backs, own_ties;
  guint changes, short_runs;
  guint backs_mended, ties_mended; /* at changes, by going by the column */
  guint overlaps; /* changes with a channel filled on both sides */
  guint returns;  /* changes to a cell that was seen before */
  guint in_turn, apart, smooth; /* of the returns */
  guint apart_and_moving;
  guint apart_in[CSV_WITNESS_VALUES];
} Evidence;

typedef struct {
  const CsvWitness *last, *before_last_change;
  guint run;
} Group;

/* Parts each of @groups by the cells of @candidate. Returns how many result. */
static guint
refine (guint *groups, const CsvWitness *rows, guint count, guint candidate)
{
  g_autoptr (GHashTable) numbers = g_hash_table_new (NULL, NULL);

  for (guint i = 0; i < count; i++) {
    gpointer pair =
        GUINT_TO_POINTER (groups[i] << 16 | rows[i].cells[candidate]);
    guint number = GPOINTER_TO_UINT (g_hash_table_lookup (numbers, pair));

    if (!number) {
      number = g_hash_table_size (numbers) + 1;
      g_hash_table_insert (numbers, pair, GUINT_TO_POINTER (number));
    }
    groups[i] = number - 1;
  }
  return g_hash_table_size (numbers);
}

static guint *
group_by (const CsvWitness *rows, guint count, guint set)
{
  guint *groups = g_new0 (guint, count);

  for (guint c = 0; c < CSV_MAX_KEY_COLUMNS; c++) {
    if (set >> c & 1)
      refine (groups, rows, count, c);
  }
  return groups;
}

static gint
step (const CsvWitness *from, const CsvWitness *to)
{
  return (to->time > from->time) - (to->time < from->time);
}

/* 1, or -1 if the rows of each group come newest first. */
static gint
direction (const CsvWitness *rows, guint count, const guint *groups)
{
  Group *seen = g_new0 (Group, count);
  gint sum = 0;

  for (guint i = 0; i < count; i++) {
    if (seen[groups[i]].last)
      sum += step (seen[groups[i]].last, &rows[i]);
    seen[groups[i]].last = &rows[i];
  }
  g_free (seen);
  return sum < 0 ? -1 : 1;
}

static void
weigh_values (Evidence *evidence, const CsvWitness *row,
    const CsvWitness *before, const CsvWitness *own)
{
  guint moved = 0, apart = 0, nearer = 0, moving = 0;
  gboolean gained = FALSE, lost = FALSE, any = FALSE, had_any = FALSE;

  for (guint i = 0; i < CSV_WITNESS_VALUES; i++) {
    const gdouble across = fabs (row->values[i] - before->values[i]);
    const gdouble along = fabs (row->values[i] - own->values[i]);
    const gboolean has = !isnan (row->values[i]);
    const gboolean had = !isnan (before->values[i]);

    any |= has;
    had_any |= had;
    gained |= has && !had && !isnan (along);
    lost |= had && !has && isnan (own->values[i]);
    moved += across + along > 0;
    apart += across > APART * along;
    evidence->apart_in[i] += across > APART * along;
    moving += across > APART * along && along > 0;
    nearer += across < along;
  }
  evidence->apart_and_moving += 2 * moving > moved;
  if (2 * apart > moved || (any && had_any && (gained || lost)))
    evidence->apart++;
  else if (2 * nearer > moved || moved == 0)
    evidence->smooth++;
}

static gboolean
overlap (const CsvWitness *a, const CsvWitness *b)
{
  for (guint i = 0; i < CSV_WITNESS_VALUES; i++) {
    if (!isnan (a->values[i]) && !isnan (b->values[i]))
      return TRUE;
  }
  return FALSE;
}

static void
weigh_change (Evidence *evidence, const CsvWitness *row, const Group *group,
    const Group *own, gint forward, guint candidate)
{
  const gint advance = forward * step (group->last, row);
  const gint own_advance = own->last ? forward * step (own->last, row) : 1;

  evidence->changes++;
  evidence->overlaps += overlap (row, group->last);
  evidence->short_runs += group->run <= SHORT_RUN;
  evidence->backs_mended += advance < 0 && own_advance >= 0;
  evidence->ties_mended += advance == 0 && own_advance > 0;
  if (!own->last)
    return;
  evidence->returns++;
  evidence->in_turn += !own->before_last_change ||
      own->before_last_change->cells[candidate] ==
          group->last->cells[candidate];
  weigh_values (evidence, row, group->last, own->last);
}

/* What @candidate adds to the set of @others. */
static Evidence
gather (const CsvWitness *rows, guint count, guint others, guint candidate)
{
  guint *coarse = group_by (rows, count, others);
  g_autofree guint *fine = g_memdup2 (coarse, count * sizeof *coarse);
  Group *groups = g_new0 (Group, count);
  Group *parts = g_new0 (Group, count);
  Evidence evidence = {.rows = count};
  gint forward;

  refine (fine, rows, count, candidate);
  forward = direction (rows, count, fine);
  for (guint i = 0; i < count; i++) {
    Group *group = &groups[coarse[i]], *own = &parts[fine[i]];
    const CsvWitness *row = &rows[i];

    evidence.ties += group->last && step (group->last, row) == 0;
    evidence.own_backs += own->last && forward * step (own->last, row) < 0;
    evidence.own_ties += own->last && step (own->last, row) == 0;
    if (group->last && group->last != own->last) {
      weigh_change (&evidence, row, group, own, forward, candidate);
      own->before_last_change = group->last;
      group->run = 0;
    }
    group->run++;
    group->last = own->last = row;
  }
  g_free (parts);
  g_free (groups);
  g_free (coarse);
  return evidence;
}

static gboolean
alternates (const Evidence *e)
{
  return e->returns >= 2 && 3 * e->short_runs >= e->changes;
}

static gboolean
is_one_signal (const Evidence *e)
{
  return 4 * e->smooth >= 3 * e->returns;
}

static gboolean
are_apart (const Evidence *e)
{
  return alternates (e) && 3 * e->apart >= 2 * e->returns;
}

static gboolean
keep_their_turns (const Evidence *e)
{
  return 10 * e->in_turn >= 9 * e->returns;
}

/* Sources may agree in most values. But so may the rows of one, with a counter
 * that wraps among them, so this is only cause for doubt. */
static gboolean
differ_in_a_value (const Evidence *e)
{
  for (guint i = 0; i < CSV_WITNESS_VALUES; i++) {
    if (e->returns >= MANY_RETURNS && 10 * e->apart_in[i] >= 9 * e->returns)
      return alternates (e) && keep_their_turns (e);
  }
  return FALSE;
}

static gboolean
go_round (const Evidence *e)
{
  return e->returns >= FEW_RETURNS && keep_their_turns (e) &&
      10 * e->changes >= 7 * e->rows && !is_one_signal (e);
}

static gboolean
share_stamps (const Evidence *e)
{
  return alternates (e) && 2 * e->ties_mended >= e->ties &&
      3 * e->ties_mended >= e->changes;
}

static gboolean
start_over (const Evidence *e)
{
  return e->backs_mended > 0 && 3 * e->backs_mended >= e->changes &&
      8 * e->own_backs <= e->rows;
}

static gboolean
is_key (const Evidence *e, const CsvCandidate *candidate)
{
  if (start_over (e) || share_stamps (e))
    return TRUE;
  if (candidate->hint == CSV_HINT_SOURCE && !candidate->is_number &&
      (e->returns > 0 || e->backs_mended + e->ties_mended > 0))
    return TRUE;
  return candidate->hint != CSV_HINT_LABEL && (are_apart (e) || go_round (e));
}

static gboolean
is_doubtful (const Evidence *e, const CsvCandidate *candidate)
{
  if (candidate->hint == CSV_HINT_SOURCE)
    return e->changes > 0;
  return differ_in_a_value (e) ||
      (candidate->hint != CSV_HINT_LABEL && alternates (e) &&
          !is_one_signal (e));
}

/* Rows that fill different channels, as notes between samples do, cannot. */
static gboolean
would_blend (const Evidence *e)
{
  return 2 * e->overlaps >= e->changes;
}

/* Flags and marks are common, and mostly say nothing of sources. */
static gboolean
is_doubtful_though_weak (const Evidence *e, const CsvCandidate *candidate)
{
  if (!would_blend (e))
    return FALSE;
  return start_over (e) || share_stamps (e) || differ_in_a_value (e) ||
      (candidate->hint == CSV_HINT_SOURCE && e->returns > 0) ||
      (candidate->hint != CSV_HINT_LABEL && e->returns >= FEW_RETURNS &&
          are_apart (e));
}

/* Of two columns that would both do, the one that is tried last stays: not a
 * weak one; that with the better name, then with fewer different cells, text,
 * the leftmost. */
static guint
next_to_try (const CsvWitness *rows, guint count,
    const CsvCandidate *candidates, guint untried)
{
  guint best = 0, lowest = G_MAXUINT;

  for (guint c = 0; c < CSV_MAX_KEY_COLUMNS; c++) {
    guint highest_cell = 0, merit;

    if (!(untried >> c & 1))
      continue;
    for (guint i = 0; i < count; i++)
      highest_cell = MAX (highest_cell, rows[i].cells[c]);
    merit = (guint) !candidates[c].is_weak << 19 |
        (guint) candidates[c].hint << 17 | (G_MAXUINT16 - highest_cell) << 1 |
        !candidates[c].is_number;
    if (merit <= lowest) {
      lowest = merit;
      best = c;
    }
  }
  return best;
}

/* Starts from all, and drops each that adds nothing to the rest. */
CsvVerdict
csv_verdict_on_candidates (const CsvWitness *rows, guint count,
    const CsvCandidate *candidates, guint n_candidates)
{
  CsvVerdict verdict = {.key = count ? (1u << n_candidates) - 1 : 0};

  for (guint untried = verdict.key; untried;) {
    const guint c = next_to_try (rows, count, candidates, untried);
    const Evidence evidence = gather (rows, count, verdict.key & ~(1u << c), c);

    untried &= ~(1u << c);
    if (!candidates[c].is_weak && is_key (&evidence, &candidates[c]))
      continue;
    verdict.key &= ~(1u << c);
    verdict.doubtful |=
        (guint) (candidates[c].is_weak
                ? is_doubtful_though_weak (&evidence, &candidates[c])
                : is_doubtful (&evidence, &candidates[c]))
        << c;
  }
  /* Values in two units are never one channel, however time runs. */
  for (guint c = 0; c < n_candidates && count; c++) {
    if (candidates[c].is_unit && !(verdict.key >> c & 1) &&
        gather (rows, count, verdict.key, c).changes > 0)
      verdict.doubtful |= 1u << c;
  }
  return verdict;
}

/* Makes value @index cell @slot, if it is one of a few numbers, or missing. */
static gboolean
take_as_cell (CsvWitness *rows, guint count, guint index, guint slot)
{
  g_autoptr (GHashTable) seen =
      g_hash_table_new_full (g_double_hash, g_double_equal, g_free, NULL);

  for (guint i = 0; i < count; i++) {
    const gdouble value = isnan (rows[i].values[index])
        ? INFINITY
        : rows[i].values[index] + 0.0; /* -0 is 0 */
    guint number = GPOINTER_TO_UINT (g_hash_table_lookup (seen, &value));

    if (!number) {
      number = g_hash_table_size (seen) + 1;
      if (3 * number > count)
        return FALSE;
      g_hash_table_insert (
          seen, g_memdup2 (&value, sizeof value), GUINT_TO_POINTER (number));
    }
    rows[i].cells[slot] = number;
    rows[i].values[index] = NAN;
  }
  return g_hash_table_size (seen) > 1;
}

static gboolean
are_whole (const CsvWitness *rows, guint count, guint index)
{
  for (guint i = 0; i < count; i++) {
    if (rows[i].values[index] > floor (rows[i].values[index]))
      return FALSE;
  }
  return TRUE;
}

/* A source with few of the rows has to show more, and in values that move of
 * themselves, which those computed from the number do not. */
static gboolean
stand_apart (const Evidence *e)
{
  if (2 * e->changes >= e->rows)
    return are_apart (e) || differ_in_a_value (e);
  return e->returns >= MANY_RETURNS && alternates (e) &&
      10 * e->apart >= 9 * e->returns && 4 * e->apart_and_moving >= e->returns;
}

/* A depth or a wavelength can tell sources apart too, but only time shows that:
 * by values alone, so would a reading that another is computed from. */
gint
csv_verdict_on_values (
    const CsvWitness *rows, guint count, guint key, guint values)
{
  const guint slot = __builtin_ctz (~key);

  if (count < FEWEST_ROWS || slot == CSV_MAX_KEY_COLUMNS)
    return -1;
  for (; values; values &= values - 1) {
    const guint i = __builtin_ctz (values);
    g_autofree CsvWitness *copy = g_memdup2 (rows, count * sizeof *rows);
    Evidence e;

    if (!take_as_cell (copy, count, i, slot))
      continue;
    e = gather (copy, count, key, slot);
    /* The same rows have only come again. */
    if ((2 * e.own_ties >= e.rows && e.ties == 0) || !would_blend (&e))
      continue;
    if (start_over (&e) || (share_stamps (&e) && go_round (&e)) ||
        (stand_apart (&e) && are_whole (rows, count, i)))
      return (gint) i;
  }
  return -1;
}
