/* SPDX-License-Identifier: MIT */
#include "rounds.h"

#include "captions.h"
#include "text/names.h"

struct CsvRounds {
  const TextOutput *output;
  CsvCaptions *captions;
  gboolean joins, has_rows;
  gchar *leader;        /* the name that starts each round */
  gboolean names_recur; /* within a round */

  /* Of the round under way */
  CsvList cells;
  GHashTable *names;
  TextLine source;
};

static gboolean
brings_name_again (const CsvRounds *self, const CsvList *list)
{
  for (guint i = 0; i < csv_list_count (list); i++) {
    if (g_hash_table_contains (self->names, csv_list_get (list, i).name.start))
      return TRUE;
  }
  return FALSE;
}

static void
note_names (CsvRounds *self, const CsvList *list)
{
  for (guint i = 0; i < csv_list_count (list); i++)
    g_hash_table_add (
        self->names, g_strdup (csv_list_get (list, i).name.start));
}

/* Of the opening lines, which are gone through several times. */
static const CsvList *
split (CsvRounds *self, const GArray *lines, guint index)
{
  if (index == 0)
    csv_captions_rewind (self->captions);
  return csv_captions_split (
      self->captions, g_array_index (lines, TextLine, index).text, TRUE);
}

/* Whether most lines have no name of the line before, not even that of time.
 * A greeting and one whole row do not show that. */
static gboolean
come_in_rounds (CsvRounds *self, const GArray *lines)
{
  guint count = 0, fresh = 0, last_width = 0;

  for (guint i = 0; i < lines->len; i++) {
    const CsvList *list = split (self, lines, i);

    if (!list)
      continue;
    fresh += count++ > 0 && !brings_name_again (self, list);
    last_width = csv_list_count (list);
    g_hash_table_remove_all (self->names);
    note_names (self, list);
  }
  g_hash_table_remove_all (self->names);
  return 2 * fresh >= count && (fresh > 1 || last_width == 1);
}

/* Unless time leads, a log that starts inside a round puts values one late. */
static void
choose_leader (CsvRounds *self, const gchar *name)
{
  g_autofree gchar *shown = text_slice_excerpt (text_slice (name));

  self->leader = g_strdup (name);
  if (text_name_kind (shown) < TEXT_NAME_MAYBE_TIME)
    TEXT_WARN (self->output, SPLINE_FACTS ("guess"),
        "The lines come in rounds, and each round is read as one row, from "
        "\"%s\" on. If a round starts elsewhere, start the input there.",
        shown);
}

/* Of the names that start several lines, it is the one that shows first. */
static void
find_leader (CsvRounds *self, const GArray *lines)
{
  guint earliest = G_MAXUINT;
  g_autofree gchar *leader = NULL;

  for (guint i = 0; i < lines->len; i++) {
    const CsvList *list = split (self, lines, i);
    const gchar *name = list ? csv_list_get (list, 0).name.start : NULL;
    const guint first =
        name ? GPOINTER_TO_UINT (g_hash_table_lookup (self->names, name)) : 0;

    if (name && !first)
      g_hash_table_insert (
          self->names, g_strdup (name), GUINT_TO_POINTER (i + 1));
    if (first && first < earliest) {
      self->names_recur = leader != NULL;
      earliest = first;
      g_free (leader);
      leader = g_strdup (name);
    }
  }
  g_hash_table_remove_all (self->names);
  if (leader)
    choose_leader (self, leader);
}

CsvRounds *
csv_rounds_new (
    const GArray *opening, const CsvOptions *options, const TextOutput *output)
{
  CsvRounds *self = g_new0 (CsvRounds, 1);

  self->output = output;
  self->captions = csv_captions_new (opening, options);
  self->names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  csv_list_init (&self->cells);
  self->joins = !options->by_arrival && come_in_rounds (self, opening);
  if (self->joins)
    find_leader (self, opening);
  csv_captions_rewind (self->captions);
  return self;
}

void
csv_rounds_free (CsvRounds *self)
{
  csv_captions_free (self->captions);
  csv_list_clear (&self->cells);
  g_hash_table_unref (self->names);
  g_free (self->leader);
  g_free (self);
}

static gboolean
put_row (const CsvList *list, const TextLine *source, CsvCells *cells,
    natspline_notice *error)
{
  for (guint i = 0; i < csv_list_count (list); i++)
    csv_cells_add (cells, csv_list_get (list, i));
  return csv_cells_end_row (cells, source, error);
}

void
csv_rounds_discard (CsvRounds *self)
{
  csv_list_empty (&self->cells);
  g_hash_table_remove_all (self->names);
}

gboolean
csv_rounds_end (CsvRounds *self, CsvCells *cells, natspline_notice *error)
{
  const gboolean ok = csv_list_count (&self->cells) == 0 ||
      put_row (&self->cells, &self->source, cells, error);

  csv_rounds_discard (self);
  return ok;
}

static gboolean
starts_round (CsvRounds *self, const CsvList *list)
{
  const TextSlice first = csv_list_get (list, 0).name;
  const gboolean repeats = !self->names_recur && brings_name_again (self, list);

  if (repeats && !self->leader)
    choose_leader (self, first.start);
  return repeats || g_strcmp0 (first.start, self->leader) == 0 ||
      self->cells.text->len > (gsize) TEXT_MAX_LINE;
}

static gboolean
join (CsvRounds *self, const CsvList *list, const TextLine *line,
    CsvCells *cells, natspline_notice *error)
{
  if ((starts_round (self, list) || line->after_loss) &&
      !csv_rounds_end (self, cells, error))
    return FALSE;
  if (csv_list_count (&self->cells) == 0)
    self->source =
        (TextLine){.number = line->number, .after_loss = line->after_loss};
  self->source.arrival = line->arrival;
  self->source.unterminated = line->unterminated;
  for (guint i = 0; i < csv_list_count (list); i++)
    csv_list_add (&self->cells, csv_list_get (list, i));
  note_names (self, list);
  return TRUE;
}

gboolean
csv_rounds_read (CsvRounds *self, const TextLine *line, CsvCells *cells,
    natspline_notice *error)
{
  const CsvList *list =
      csv_captions_split (self->captions, line->text, self->joins);

  csv_captions_review (self->captions, line, self->output);
  if (!list)
    return csv_captions_excuse (self->captions, line->text, !self->has_rows) ||
        csv_cells_reject (
            cells, line, "is not made of names and values", error);
  self->has_rows = TRUE;
  return self->joins ? join (self, list, line, cells, error)
                     : put_row (list, line, cells, error);
}
