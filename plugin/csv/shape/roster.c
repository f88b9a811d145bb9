/* SPDX-License-Identifier: MIT */
#include "roster.h"

#include <math.h>

/* Further sources are only counted. */
#define MAX_REPORTS 10

typedef struct {
  gchar *name;
  GByteArray *filled; /* for each of the layout's channels */
  gboolean has_rows;
} Seat;

typedef struct {
  GByteArray *filled;
  gboolean is_placed;
  Seat *seat; /* once placed; NULL if it is not read */
  gint number;
} Member;

struct CsvRoster {
  const CsvLayout *layout;
  const CsvOptions *options;
  CsvKeys *keys;
  const TextOutput *output;

  GArray *members; /* for each source of the keys */
  guint filled;    /* of all members */
  GPtrArray *seats;
  GHashTable *numbers; /* a seat's name to its index + 1 */
  gboolean is_closed;
  guint reports;
  guint64 rows_lost;
};

static void
member_clear (gpointer member)
{
  g_byte_array_unref (((Member *) member)->filled);
}

static void
seat_free (gpointer data)
{
  Seat *seat = data;

  g_byte_array_unref (seat->filled);
  g_free (seat->name);
  g_free (seat);
}

static GByteArray *
flags_new (void)
{
  return (GByteArray *) g_array_new (FALSE, TRUE, 1);
}

static gboolean
has_flag (const GByteArray *flags, guint index)
{
  return index < flags->len && flags->data[index];
}

static void
set_flag (GByteArray *flags, guint index)
{
  g_byte_array_set_size (flags, MAX (flags->len, index + 1));
  flags->data[index] = TRUE;
}

/* Takes @name. Returns the seat's index. */
static guint
add_seat (CsvRoster *roster, gchar *name)
{
  const Seat seat = {.name = name, .filled = flags_new ()};

  g_ptr_array_add (roster->seats, g_memdup2 (&seat, sizeof seat));
  g_hash_table_insert (
      roster->numbers, name, GUINT_TO_POINTER (roster->seats->len));
  return roster->seats->len - 1;
}

CsvRoster *
csv_roster_new (const CsvLayout *layout, const CsvOptions *options,
    CsvKeys *keys, const TextOutput *output)
{
  CsvRoster *roster = g_new (CsvRoster, 1);

  *roster = (CsvRoster){layout, options, keys, output,
      .members = g_array_new (FALSE, FALSE, sizeof (Member)),
      .seats = g_ptr_array_new_with_free_func (seat_free),
      .numbers = g_hash_table_new (g_str_hash, g_str_equal)};
  g_array_set_clear_func (roster->members, member_clear);
  for (gchar **key = options->keys; key && *key; key++) {
    if (!g_hash_table_contains (roster->numbers, *key))
      add_seat (roster, g_strdup (*key));
  }
  return roster;
}

void
csv_roster_free (CsvRoster *roster)
{
  g_array_unref (roster->members);
  g_hash_table_unref (roster->numbers);
  g_ptr_array_unref (roster->seats);
  g_free (roster);
}

static Member *
member_at (const CsvRoster *roster, guint source)
{
  return &g_array_index (roster->members, Member, source);
}

static gboolean
may_report (CsvRoster *roster)
{
  return ++roster->reports <= MAX_REPORTS;
}

static void
place (CsvRoster *roster, guint source)
{
  Member *member = member_at (roster, source);
  g_autofree gchar *name = csv_keys_name (roster->keys, source);

  member->is_placed = TRUE;
  member->number =
      GPOINTER_TO_INT (g_hash_table_lookup (roster->numbers, name)) - 1;
  if (member->number < 0 && roster->options->keys)
    return;
  if (member->number < 0 && roster->is_closed) {
    if (may_report (roster))
      TEXT_WARN (roster->output, SPLINE_FACTS ("late-source"),
          "The source \"%s\" first shows after the channels were settled, so "
          "its rows are left out. List all sources in {keys}, or set "
          "{sort}=yes if the input ends.",
          name);
    return;
  }
  if (member->number < 0)
    member->number = (gint) add_seat (roster, g_steal_pointer (&name));
  member->seat = roster->seats->pdata[member->number];
  member->seat->has_rows = TRUE;
}

/* The channels of the layout that are no part of the key. */
static GByteArray *
find_values (const CsvRoster *roster)
{
  GByteArray *values = flags_new ();

  for (guint i = 0; i < roster->layout->width; i++) {
    const CsvColumn *column = &roster->layout->columns[i];

    if (column->role == CSV_ROLE_CHANNEL &&
        !csv_keys_use_column (roster->keys, i))
      set_flag (values, column->channel);
  }
  return values;
}

/* Seats all who have come, and returns how many channels they have filled. */
static guint
count_channels (CsvRoster *roster)
{
  g_autoptr (GByteArray) values = find_values (roster);
  guint count = 0;

  for (guint i = 0; i < roster->members->len; i++) {
    const Member *member = member_at (roster, i);

    if (!member->is_placed)
      place (roster, i);
    for (guint c = 0; member->seat && c < member->filled->len; c++) {
      if (member->filled->data[c] && has_flag (values, c))
        set_flag (member->seat->filled, c);
    }
  }
  for (guint i = 0; i < roster->seats->len; i++) {
    for (guint c = 0; c < values->len; c++)
      count += has_flag (((Seat *) roster->seats->pdata[i])->filled, c);
  }
  return count;
}

static gboolean
check_channels (guint count, natspline_notice *error)
{
  return count <= CSV_MAX_CHANNELS ||
      SPLINE_FAIL (error, SPLINE_FACTS ("limit", .count = CSV_MAX_CHANNELS),
          "The sources have more channels than the limit of {.count}. Choose "
          "some with {keys} or {columns}, or check {key-column}.");
}

static void
report_lost_value (CsvRoster *roster, const Member *member, guint channel)
{
  g_autoptr (GByteArray) values = find_values (roster);

  if (member->seat && !has_flag (member->seat->filled, channel) &&
      has_flag (values, channel) && may_report (roster))
    TEXT_WARN (roster->output, SPLINE_FACTS ("late-source"),
        "The source \"%s\" first has a value for \"%s\" after the channels "
        "were settled, so those values are left out. With {columns}, every "
        "source has all that it lists.",
        member->seat->name, roster->layout->channel_names[channel]);
}

gboolean
csv_roster_note (
    CsvRoster *roster, const CsvReading *reading, natspline_notice *error)
{
  Member *member;

  while (roster->members->len <= reading->source)
    g_array_append_vals (roster->members, &(Member){.filled = flags_new ()}, 1);
  member = member_at (roster, reading->source);
  if (roster->is_closed && !member->is_placed)
    place (roster, reading->source);
  for (guint c = 0; c < reading->count; c++) {
    if (has_flag (member->filled, c) || isnan (reading->values[c]))
      continue;
    set_flag (member->filled, c);
    roster->filled++;
    if (roster->is_closed)
      report_lost_value (roster, member, c);
  }
  if (roster->is_closed || roster->filled <= CSV_MAX_CHANNELS)
    return TRUE;

  /* Members that turn out to be one source share their channels. */
  roster->filled = 0;
  return !csv_keys_are_evident (roster->keys) ||
      !csv_keys_settle (roster->keys) ||
      check_channels (roster->filled = count_channels (roster), error);
}

static guint
count_flags (const GByteArray *flags)
{
  guint count = 0;

  for (guint i = 0; i < flags->len; i++)
    count += flags->data[i];
  return count;
}

static void
add_channels (CsvRoster *roster, guint number, CsvWide *wide)
{
  const Seat *seat = roster->seats->pdata[number];
  const gboolean has_several = count_flags (seat->filled) > 1;

  for (guint c = 0; c < seat->filled->len; c++) {
    if (seat->filled->data[c])
      csv_wide_add_channel (wide, number, c,
          g_strjoin (".", seat->name,
              has_several ? roster->layout->channel_names[c] : NULL, NULL));
  }
}

gboolean
csv_roster_close (CsvRoster *roster, gboolean is_whole, CsvWide *wide,
    GPtrArray *names, natspline_notice *error)
{
  g_autoptr (GByteArray) values = find_values (roster);
  const guint filled = count_channels (roster);

  roster->is_closed = TRUE;
  for (guint i = 0; i < roster->seats->len; i++) {
    Seat *seat = roster->seats->pdata[i];
    const gboolean is_empty = count_flags (seat->filled) == 0;
    const gboolean is_promised =
        !is_whole || roster->options->keys || filled == 0;

    if (is_promised && (is_empty || roster->options->columns)) {
      g_byte_array_set_size (seat->filled, 0);
      g_byte_array_append (seat->filled, values->data, values->len);
    } else if (is_empty) {
      if (may_report (roster))
        TEXT_WARN (roster->output, SPLINE_FACTS ("left-out"),
            "Left out the source \"%s\", which has no numbers.", seat->name);
      continue;
    }
    add_channels (roster, i, wide);
    g_ptr_array_add (names, g_strdup (seat->name));
    if (!csv_keys_check_name (seat->name, error) ||
        !check_channels (csv_wide_names (wide)->len, error))
      return FALSE;
  }
  return csv_wide_names (wide)->len > 0 ||
      TEXT_FAIL (error, "No source has a number. Check {key-column}.");
}

gint
csv_roster_seat (CsvRoster *roster, const CsvReading *reading)
{
  const Member *member = member_at (roster, reading->source);

  roster->rows_lost += !member->seat && !roster->options->keys;
  return member->number;
}

void
csv_roster_finish (CsvRoster *roster)
{
  g_autofree gchar *example =
      roster->members->len ? csv_keys_name (roster->keys, 0) : NULL;

  if (roster->rows_lost > 0)
    TEXT_WARN (roster->output,
        SPLINE_FACTS ("late-source", .count = (gint64) roster->rows_lost),
        "Left out {.count} rows in all, of sources that showed late.");
  for (guint i = 0, told = 0; i < roster->seats->len && example; i++) {
    const Seat *seat = roster->seats->pdata[i];

    if (!seat->has_rows && told++ < MAX_REPORTS)
      TEXT_WARN (roster->output, SPLINE_FACTS ("no-rows"),
          "{keys} lists \"%s\", but no row is from that source. The first is "
          "from \"%s\".",
          seat->name, example);
  }
}
