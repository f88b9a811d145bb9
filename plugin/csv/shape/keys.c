/* SPDX-License-Identifier: MIT */
#include "keys.h"

#include <math.h>

#include "candidates.h"
#include "csv/layout/fields.h"
#include "vigil.h"
#include "witnesses.h"

/* The number of a source may also end a wide row. */
#define LAST_WITNESSED 4

typedef struct {
  gchar *cells[CSV_MAX_KEY_COLUMNS];
  guint16 numbers[CSV_MAX_KEY_COLUMNS]; /* of the cells, within each column */
  guint first_alike;
  guint narrow_width; /* if its rows have fewer cells than others need */
  guint follower;     /* the source of the row after its latest */
} Source;

struct CsvKeys {
  CsvLayout *layout;
  const CsvOptions *options;
  const TextOutput *output;
  CsvCandidate candidates[CSV_MAX_KEY_COLUMNS];
  guint n_candidates, last_column;
  guint strong; /* the set of those that are not weak */

  gboolean settled, warned;
  guint key;         /* the set of candidates, once settled */
  guint told_by;     /* the set that sources are looked up by */
  GArray *sources;   /* of Source */
  GHashTable *index; /* their joined cells, to their number + 1 */
  GHashTable *numbers[CSV_MAX_KEY_COLUMNS];
  guint64 rows_since_new;
  CsvWitnesses witnesses;
  gint64 rows_witnessed;
  guint witnessed[CSV_WITNESS_VALUES]; /* columns */
  guint places[CSV_WITNESS_VALUES];    /* their channels */
  guint n_witnessed;
  CsvVigil vigil;
  gint late_suspect; /* the value that the vigil has found, or -1 */

  /* Of the last row */
  guint64 line;
  guint recognised;
  TextSlice cells[CSV_MAX_KEY_COLUMNS];
  GString *joined;
  gdouble values[CSV_MAX_CHANNELS];
};

static void
source_clear (gpointer source)
{
  for (guint c = 0; c < CSV_MAX_KEY_COLUMNS; c++)
    g_free (((Source *) source)->cells[c]);
}

static Source *
source_at (const CsvKeys *keys, guint number)
{
  return &g_array_index (keys->sources, Source, number);
}

static gboolean
has_column (const CsvKeys *keys, guint set, guint column)
{
  for (guint c = 0; c < keys->n_candidates; c++) {
    if (set >> c & 1 && keys->candidates[c].column == column)
      return TRUE;
  }
  return FALSE;
}

static void
witness_column (CsvKeys *keys, guint index)
{
  const CsvColumn *column = &keys->layout->columns[index];

  if (column->role == CSV_ROLE_CHANNEL && !has_column (keys, ~0u, index) &&
      keys->n_witnessed < CSV_WITNESS_VALUES) {
    keys->places[keys->n_witnessed] = column->channel;
    keys->witnessed[keys->n_witnessed++] = index;
  }
}

CsvKeys *
csv_keys_new (CsvLayout *layout, const TextLine *lines, guint count,
    const CsvOptions *options, const TextOutput *output)
{
  CsvKeys *keys = g_new0 (CsvKeys, 1);

  keys->layout = layout;
  keys->options = options;
  keys->output = output;
  keys->n_candidates =
      csv_candidates_find (layout, lines, count, options, keys->candidates);
  keys->told_by = (1u << keys->n_candidates) - 1;
  keys->settled = layout->n_key_columns > 0 || keys->n_candidates == 0;
  keys->key = keys->settled ? keys->told_by : 0;
  keys->warned = layout->n_key_columns > 0 || options->no_keys;
  keys->sources = g_array_new (FALSE, FALSE, sizeof (Source));
  g_array_set_clear_func (keys->sources, source_clear);
  keys->index = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  keys->joined = g_string_new (NULL);
  csv_witnesses_init (&keys->witnesses);
  for (guint c = 0; c < keys->n_candidates; c++) {
    keys->numbers[c] = g_hash_table_new (g_str_hash, g_str_equal);
    keys->strong |= (guint) !keys->candidates[c].is_weak << c;
    keys->last_column = MAX (keys->last_column, keys->candidates[c].column);
  }
  for (guint i = 0; i < layout->width; i++) {
    if (keys->n_witnessed < CSV_WITNESS_VALUES - LAST_WITNESSED ||
        i + LAST_WITNESSED >= layout->width)
      witness_column (keys, i);
  }
  csv_vigil_init (&keys->vigil, keys->n_witnessed);
  keys->late_suspect = -1;
  return keys;
}

void
csv_keys_free (CsvKeys *keys)
{
  for (guint c = 0; c < keys->n_candidates; c++)
    g_hash_table_unref (keys->numbers[c]);
  csv_witnesses_clear (&keys->witnesses);
  csv_vigil_clear (&keys->vigil);
  g_string_free (keys->joined, TRUE);
  g_hash_table_unref (keys->index);
  g_array_unref (keys->sources);
  g_free (keys);
}

gboolean
csv_keys_have_candidates (const CsvKeys *keys)
{
  return keys->n_candidates > 0;
}

/* Returns whether the line reaches all the candidates. */
static gboolean
cut_cells (CsvKeys *keys, TextSlice line)
{
  gboolean more = TRUE, reached = TRUE;

  for (guint i = 0; i <= keys->last_column; i++) {
    TextSlice cell;

    reached = more;
    more = csv_field_next (&line, keys->layout->separator, &cell);
    for (guint c = 0; c < keys->n_candidates; c++) {
      if (keys->candidates[c].column == i)
        keys->cells[c] = cell;
    }
  }
  return reached;
}

/* The number of the source that has the cells at hand, or -1. */
static gint
look_up (CsvKeys *keys)
{
  g_string_truncate (keys->joined, 0);
  for (guint c = 0; c < keys->n_candidates; c++) {
    if (!(keys->told_by >> c & 1))
      continue;
    g_string_append_len (keys->joined, keys->cells[c].start,
        (gssize) MIN (text_slice_size (keys->cells[c]), CSV_MAX_KEY_BYTES + 1));
    g_string_append_c (keys->joined, '\n');
  }
  return GPOINTER_TO_INT (
             g_hash_table_lookup (keys->index, keys->joined->str)) -
      1;
}

static void
enter (CsvKeys *keys, guint number)
{
  g_hash_table_insert (
      keys->index, g_strdup (keys->joined->str), GUINT_TO_POINTER (number + 1));
}

static guint
add_source (CsvKeys *keys, guint narrow_width)
{
  Source source = {
      .first_alike = keys->sources->len, .narrow_width = narrow_width};

  for (guint c = 0; c < keys->n_candidates; c++) {
    GHashTable *numbers = keys->numbers[c];
    gchar *cell = g_strndup (keys->cells[c].start,
        MIN (text_slice_size (keys->cells[c]), CSV_MAX_KEY_BYTES + 1));

    if (!g_hash_table_contains (numbers, cell))
      g_hash_table_insert (
          numbers, cell, GUINT_TO_POINTER (g_hash_table_size (numbers)));
    source.cells[c] = cell;
    source.numbers[c] = GPOINTER_TO_UINT (g_hash_table_lookup (numbers, cell));
  }
  g_array_append_val (keys->sources, source);
  enter (keys, source.first_alike);
  keys->rows_since_new = 0;
  return source.first_alike;
}

static gboolean
widen (CsvKeys *keys, TextSlice line)
{
  CsvLayout *layout = keys->layout;
  g_autoptr (CsvTableRow) row =
      csv_table_row_new (line, layout->separator, keys->options);
  guint width = layout->width;

  while (width < row->count && row->kinds[width] <= CSV_KIND_NUMBER)
    width++;
  if (width < row->count ||
      layout->channels + width - layout->width > CSV_MAX_CHANNELS)
    return FALSE;

  layout->columns = g_renew (CsvColumn, layout->columns, width);
  layout->channel_names = g_renew (const gchar *, layout->channel_names,
      layout->channels + width - layout->width + 1);
  while (layout->width < width) {
    gchar *name = g_strdup_printf ("ch%u", layout->channels);

    layout->columns[layout->width] = (CsvColumn){.role = CSV_ROLE_CHANNEL,
        .channel = layout->channels,
        .notation = {.decimal = layout->decimal},
        .name = name};
    layout->channel_names[layout->channels++] = name;
    witness_column (keys, layout->width++);
  }
  layout->channel_names[layout->channels] = NULL;
  return TRUE;
}

static CsvRowResult
read_narrow (CsvKeys *keys, CsvRowReader *reader, const TextLine *line,
    CsvReading *reading)
{
  const guint needed = keys->layout->needed, width = reader->column;
  gboolean has_value = FALSE;
  CsvRowResult result;

  keys->layout->needed = width;
  result = csv_row_read (reader, line, &reading->time, keys->values);
  keys->layout->needed = needed;
  for (guint i = 0; result == CSV_ROW_OK && i < keys->layout->channels; i++)
    has_value |= !isnan (keys->values[i]);
  reader->column = width;
  return has_value ? CSV_ROW_OK : CSV_ROW_SHORT;
}

CsvRowResult
csv_keys_read (CsvKeys *keys, CsvRowReader *reader, const TextLine *line,
    gboolean may_widen, CsvReading *reading)
{
  const gboolean has_key = keys->told_by && cut_cells (keys, line->text);
  const gint known = keys->told_by ? look_up (keys) : 0;
  const guint own_width = known < 0 ? 0 : source_at (keys, known)->narrow_width;
  const CsvCounter counter = keys->layout->counter; /* for a second try */
  TextLine whole = *line;
  guint narrow_width = 0;
  const gboolean is_new = known < 0 && keys->strong;
  CsvRowResult result;

  /* Its last line would look cut off beside the others. */
  whole.unterminated &= own_width == 0;
  result = csv_row_read (reader, &whole, &reading->time, keys->values);
  if (result == CSV_ROW_SHORT && has_key &&
      (is_new || reader->column == own_width)) {
    narrow_width = reader->column;
    keys->layout->counter = counter;
    result = read_narrow (keys, reader, &whole, reading);
  } else if (result == CSV_ROW_LONG && is_new && may_widen &&
      !keys->options->columns && widen (keys, line->text)) {
    keys->layout->counter = counter;
    result = csv_row_read (reader, line, &reading->time, keys->values);
  }
  if (result != CSV_ROW_OK)
    return result;

  keys->line = line->number;
  keys->rows_since_new++;
  reading->source = known < 0 ? add_source (keys, narrow_width) : (guint) known;
  reading->count = keys->layout->channels;
  reading->values = keys->values;
  return CSV_ROW_OK;
}

static gboolean
has_cells_of (
    const CsvKeys *keys, const Source *source, const TextGridLine *line)
{
  for (guint c = 0; c < keys->n_candidates; c++) {
    const TextSlice cell = text_grid_cell (line, keys->candidates[c].column);
    const gchar *own = source->cells[c], *p = cell.start;

    while (p < cell.end && *p == *own) {
      p++;
      own++;
    }
    if (keys->told_by >> c & 1 && (p < cell.end || *own))
      return FALSE;
  }
  return TRUE;
}

/* Sources mostly come in runs or in turns, which saves looking them up. */
gint
csv_keys_recognise (CsvKeys *keys, const TextGridLine *line)
{
  Source *before;
  gint known;

  if (keys->sources->len == 0)
    return -1;
  before = source_at (keys, keys->recognised);
  known = keys->told_by ? (gint) source_at (keys, before->follower)->first_alike
                        : 0;
  if (!has_cells_of (keys, source_at (keys, known), line)) {
    for (guint c = 0; c < keys->n_candidates; c++)
      keys->cells[c] =
          text_slice_trim (text_grid_cell (line, keys->candidates[c].column));
    known = look_up (keys);
  }
  if (known < 0 || source_at (keys, known)->narrow_width)
    return -1;
  keys->recognised = before->follower = known;
  return known;
}

void
csv_keys_count_row (CsvKeys *keys)
{
  keys->rows_since_new++;
}

/* Returns whether the rows after a late change have shown a suspect. */
static gboolean
judge_vigil (CsvKeys *keys)
{
  const CsvWitness *rows = (const CsvWitness *) keys->vigil.rows->data;
  const guint count = keys->vigil.rows->len;

  if (keys->late_suspect < 0)
    keys->late_suspect = csv_verdict_on_values (rows, count,
        csv_verdict_on_candidates (
            rows, count, keys->candidates, keys->n_candidates)
            .key,
        keys->vigil.stirred);
  return keys->late_suspect >= 0;
}

gboolean
csv_keys_witness (CsvKeys *keys, const CsvReading *reading)
{
  CsvWitness *row = csv_witnesses_next (&keys->witnesses);
  gboolean is_due;

  if (keys->settled && (keys->warned || keys->key))
    return FALSE;
  /* Lines that arrive together do not share a stamp. */
  row->time =
      keys->options->by_arrival ? keys->rows_witnessed++ : reading->time;
  if (keys->n_candidates)
    memcpy (row->cells, source_at (keys, reading->source)->numbers,
        sizeof row->cells);
  for (guint i = 0; i < keys->n_witnessed; i++)
    row->values[i] = reading->values[keys->places[i]];
  is_due = csv_vigil_add (&keys->vigil, row) && judge_vigil (keys);
  is_due |= csv_witnesses_add (&keys->witnesses, reading->source);
  if (is_due && keys->settled)
    csv_keys_review (keys);
  return TRUE;
}

gsize
csv_keys_count_quiet (const CsvKeys *keys, gconstpointer records, gsize count)
{
  return csv_vigil_count_quiet (
      &keys->vigil, records, keys->layout->channels, count, keys->places);
}

static CsvVerdict
judge (const CsvKeys *keys)
{
  const GArray *rows = keys->witnesses.rows;

  return csv_verdict_on_candidates ((const CsvWitness *) rows->data, rows->len,
      keys->candidates, keys->n_candidates);
}

gboolean
csv_keys_are_evident (const CsvKeys *keys)
{
  return keys->settled ? keys->key != 0
                       : keys->options->keys || judge (keys).key;
}

gboolean
csv_keys_are_likely (const CsvKeys *keys)
{
  for (guint c = 0; c < keys->n_candidates && !keys->settled; c++) {
    if (keys->strong >> c & 1 && keys->candidates[c].hint > CSV_HINT_LABEL)
      return TRUE;
  }
  return csv_keys_are_evident (keys);
}

gboolean
csv_keys_seem_complete (const CsvKeys *keys)
{
  return keys->rows_since_new >= 2 * (guint64) keys->sources->len;
}

static gchar *
name_by (const CsvKeys *keys, guint set, guint source)
{
  GString *name = g_string_new (NULL);

  for (guint c = 0; c < keys->n_candidates; c++) {
    g_autofree gchar *part =
        csv_field_to_name (text_slice (source_at (keys, source)->cells[c]));

    if (set >> c & 1 && *part)
      g_string_append_printf (name, "%s%s", name->len ? "." : "", part);
  }
  if (!name->len)
    g_string_append (name, "unnamed");
  return g_string_free (name, FALSE);
}

static gboolean
spells_a_listed_key (const CsvKeys *keys, guint set)
{
  for (guint i = 0; i < keys->sources->len; i++) {
    g_autofree gchar *name = name_by (keys, set, i);

    if (g_strv_contains ((const gchar *const *) keys->options->keys, name))
      return TRUE;
  }
  return FALSE;
}

/* With "keys" there is a key, even if the rows have not shown it yet. */
static guint
choose_key (const CsvKeys *keys)
{
  const guint evident = judge (keys).key;
  guint best = 0;

  if (!keys->options->keys || (evident && spells_a_listed_key (keys, evident)))
    return evident;
  for (guint set = 1; set <= keys->told_by; set++) {
    if (spells_a_listed_key (keys, set))
      return set;
  }
  for (guint c = 0; c < keys->n_candidates; c++)
    best = keys->candidates[c].hint > keys->candidates[best].hint ? c : best;
  return evident ? evident : 1u << best;
}

static void
tell_by (CsvKeys *keys, guint set)
{
  keys->told_by = set;
  g_hash_table_remove_all (keys->index);
  for (guint i = 0; i < keys->sources->len; i++) {
    Source *source = source_at (keys, i);
    gint first;

    for (guint c = 0; c < keys->n_candidates; c++)
      keys->cells[c] = text_slice (source->cells[c]);
    first = look_up (keys);
    source->first_alike = first < 0 ? i : (guint) first;
    if (first < 0)
      enter (keys, i);
  }
}

gboolean
csv_keys_settle (CsvKeys *keys)
{
  if (!keys->settled) {
    keys->settled = TRUE;
    keys->key = choose_key (keys);
    /* Without a key, the candidates are still watched. */
    if (keys->key)
      tell_by (keys, keys->key);
  }
  return keys->key != 0;
}

/* As "key-column" takes them. */
static void
spell_column (GString *list, const CsvLayout *layout, guint column)
{
  const gchar *name = layout->columns[column].name;

  if (list->len)
    g_string_append_c (list, ',');
  if (layout->header_line && !g_str_has_prefix (name, "column ") &&
      !g_ascii_isdigit (*name))
    csv_field_append_name (list, name, ',');
  else
    g_string_append_printf (list, "%u", column);
}

static gchar *
spell_set (const CsvKeys *keys, guint set)
{
  GString *list = g_string_new (NULL);

  for (guint c = 0; c < keys->n_candidates; c++) {
    if (set >> c & 1)
      spell_column (list, keys->layout, keys->candidates[c].column);
  }
  return g_string_free (list, FALSE);
}

static gchar *
find_suspects (const CsvKeys *keys)
{
  const GArray *rows = keys->witnesses.rows;
  const CsvVerdict verdict = judge (keys);
  const guint suspects = (verdict.key | verdict.doubtful) & ~keys->key;
  g_autofree gchar *key = NULL;
  GString *list;
  gint value;

  if (suspects)
    return spell_set (keys, keys->key | suspects);
  value = keys->late_suspect >= 0
      ? keys->late_suspect
      : csv_verdict_on_values ((const CsvWitness *) rows->data, rows->len,
            keys->key, (1u << keys->n_witnessed) - 1);
  if (value < 0)
    return NULL;
  key = spell_set (keys, keys->key);
  list = g_string_new (key);
  spell_column (list, keys->layout, keys->witnessed[value]);
  return g_string_free (list, FALSE);
}

/* So that it can be pasted into a shell. Takes @columns, which may be NULL. */
static gchar *
quote (gchar *columns)
{
  g_autofree gchar *bare = columns;

  return bare &&
          bare[strspn (bare, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS ",._-")]
      ? g_shell_quote (bare)
      : g_steal_pointer (&bare);
}

void
csv_keys_review (CsvKeys *keys)
{
  g_autofree gchar *columns =
      keys->warned ? NULL : quote (find_suspects (keys));

  if (!columns)
    return;
  keys->warned = TRUE;
  TEXT_WARN (keys->output, SPLINE_FACTS ("mixed-sources"),
      "Rows that may be from several sources are read as from one. To give "
      "each source its own channels, set {key-column}=%s; if they are from "
      "one, set {key-column}=none.",
      columns);
}

void
csv_keys_finish (CsvKeys *keys)
{
  judge_vigil (keys);
  csv_keys_review (keys);
}

void
csv_keys_tell_of_guess (const CsvKeys *keys)
{
  g_autofree gchar *columns = quote (csv_keys_spell_columns (keys));
  gboolean has_number = FALSE;

  for (guint c = 0; c < keys->n_candidates; c++)
    has_number |= keys->key >> c & 1 && keys->candidates[c].is_number;
  if (has_number)
    TEXT_WARN (keys->output, SPLINE_FACTS ("guess"),
        "Taking {key-column}=%s for the number of each row's source, and "
        "giving each source its own channels. If there is only one, set "
        "{key-column}=none.",
        columns);
}

gboolean
csv_keys_check_name (const gchar *name, natspline_notice *error)
{
  g_autofree gchar *start = text_slice_excerpt (text_slice (name));

  return strlen (name) <= CSV_MAX_KEY_BYTES ||
      SPLINE_FAIL (error, SPLINE_FACTS ("limit", .count = CSV_MAX_KEY_BYTES),
          "The key \"%s\" is longer than the limit of {.count} bytes. Check "
          "{key-column}.",
          start);
}

gboolean
csv_keys_check (CsvKeys *keys, natspline_notice *error)
{
  g_autofree gchar *columns = NULL;
  g_autofree gchar *newcomer = keys->key && keys->rows_since_new == 0
      ? csv_keys_name (keys, keys->sources->len - 1)
      : NULL;

  if (newcomer && !csv_keys_check_name (newcomer, error))
    return FALSE;
  if (g_hash_table_size (keys->index) <= CSV_MAX_SOURCES)
    return TRUE;
  if (!csv_keys_settle (keys)) {
    csv_keys_review (keys);
    tell_by (keys, 0);
  }
  if (g_hash_table_size (keys->index) <= CSV_MAX_SOURCES)
    return TRUE;
  columns = csv_keys_spell_columns (keys);
  return SPLINE_FAIL (error, SPLINE_FACTS ("limit", .count = CSV_MAX_SOURCES),
      "By line %" G_GUINT64_FORMAT ", {key-column}=%s names more sources than "
      "the limit of {.count}. Check {key-column}, or split the input.",
      keys->line, columns);
}

guint
csv_keys_first_alike (const CsvKeys *keys, guint source)
{
  return keys->key ? source_at (keys, source)->first_alike : 0;
}

gchar *
csv_keys_name (const CsvKeys *keys, guint source)
{
  return name_by (keys, keys->key, source);
}

gboolean
csv_keys_use_column (const CsvKeys *keys, guint column)
{
  return has_column (keys, keys->key, column);
}

gchar *
csv_keys_spell_columns (const CsvKeys *keys)
{
  return spell_set (keys, keys->key);
}
