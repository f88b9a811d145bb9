/* SPDX-License-Identifier: MIT */
#include "advice.h"

#include <natspline.h>
#include <string.h>

#include "common/format.h"
#include "common/options.h"
#include "text/names.h"
#include "text/periods.h"

#define PLAIN G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-+./:,%@"

/* The flags that give channels a kind. */
static const struct {
  const gchar *flag;
  natspline_trait trait; /* none, if it is never advised */
} kinds[] = {
    {"states", NATSPLINE_TRAIT_STATE},
    {"counters", NATSPLINE_TRAIT_COUNTER},
    {"held", NATSPLINE_TRAIT_HELD},
    {"angles", NATSPLINE_TRAIT_ANGLE},
    {"quaternions", NATSPLINE_TRAIT_NONE},
};

#define N_KINDS G_N_ELEMENTS (kinds)

typedef struct {
  /* Empty until the input's first buffer */
  natspline_traits *traits;
  GStrv names;
  guint channels;
  GstCaps *caps;
  gint64 first_stamp;

  GstStructure *values; /* a field for each flag that should change */
} Watch;

struct Advice {
  const Flags *flags;
  const Input *inputs;
  guint n_inputs;
  Watch watches[]; /* one for each input */
};

/* NULL if it was not given, or there is no such flag. */
static const gchar *
given (const Flags *flags, const gchar *name, const Input *input)
{
  const Flag *flag = flags_find (flags, name);

  return flag ? flag_value (flag, input->index) : NULL;
}

/* A parser keeps its first caps, and its buffers hold whole records. */
static GstPadProbeReturn
on_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);
  Watch *watch = user_data;
  gboolean wants_more;
  GstMapInfo map;

  if (!watch->names) {
    watch->caps = gst_pad_get_current_caps (pad);
    gst_buffer_extract (buffer, 0, &watch->first_stamp, sizeof (gint64));
    watch->names =
        gst_timed_samples_get_names (gst_caps_get_structure (watch->caps, 0));
    watch->channels = g_strv_length (watch->names);
    natspline_traits_new (&watch->traits, watch->channels);
  }
  if (!watch->traits || !gst_buffer_map (buffer, &map, GST_MAP_READ))
    return GST_PAD_PROBE_REMOVE;
  wants_more = natspline_traits_push_records (watch->traits, map.data,
      map.size / gst_timed_record_size (watch->channels));
  gst_buffer_unmap (buffer, &map);
  return wants_more ? GST_PAD_PROBE_OK : GST_PAD_PROBE_REMOVE;
}

Advice *
advice_new (const Flags *flags, const Input *inputs, guint n_inputs)
{
  Advice *advice = g_malloc0 (sizeof (Advice) + n_inputs * sizeof (Watch));

  advice->flags = flags;
  advice->inputs = inputs;
  advice->n_inputs = n_inputs;
  for (guint i = 0; i < n_inputs; i++)
    advice->watches[i].values = gst_structure_new_empty ("flags");
  return advice;
}

void
advice_free (Advice *advice)
{
  for (guint i = 0; i < advice->n_inputs; i++) {
    natspline_traits_free (advice->watches[i].traits);
    g_strfreev (advice->watches[i].names);
    gst_clear_caps (&advice->watches[i].caps);
    gst_structure_free (advice->watches[i].values);
  }
  g_free (advice);
}

static Watch *
get_watch (Advice *advice, const Input *input)
{
  return &advice->watches[input - advice->inputs];
}

void
advice_watch (Advice *advice, const Playback *playback)
{
  for (guint i = 0; i < playback->n_inputs; i++) {
    const Input *input = &playback->inputs[i];

    /* Columns of derivatives are not channels. */
    if (!input->format->is_audio &&
        !given (advice->flags, "input-derivatives", input))
      playback_watch_parser (
          playback, input, on_buffer, get_watch (advice, input));
  }
}

/* Of NAME or NAME:PERIOD, which it may cut short. */
static gint
find_item (GStrv names, gchar *item)
{
  const gint channel = spline_find_channel (names, g_strstrip (item));
  gchar *colon = strrchr (item, ':');

  if (channel >= 0 || !colon)
    return channel;
  *colon = '\0';
  return spline_find_channel (names, item);
}

/* For each channel, whether a flag gives it a kind. */
static gboolean *
find_settled (const Flags *flags, const Input *input, GStrv names)
{
  const guint channels = g_strv_length (names);
  gboolean *settled = g_new0 (gboolean, channels);

  for (guint k = 0; k < N_KINDS; k++) {
    const gchar *list = given (flags, kinds[k].flag, input);
    g_auto (GStrv) items = g_strsplit (list ? list : "", ",", -1);

    for (GStrv item = items; *item; item++) {
      const gint channel = find_item (names, *item);

      if (channel >= 0 && (guint) channel < channels)
        settled[channel] = TRUE;
    }
  }
  return settled;
}

/* Whether it survives a terminal, a flag and a list. */
static gboolean
can_be_listed (const gchar *name)
{
  for (const gchar *c = name; *c; c = g_utf8_next_char (c))
    if (!g_unichar_isprint (g_utf8_get_char (c)) || *c == ',' || *c == ':')
      return FALSE;
  return *name && *name != ' ' && !g_str_has_suffix (name, " ") &&
      !g_str_equal (name, "auto");
}

/* Its name if that will do, or else its index, with as many zeros in front as
 * keep that from being another's name. */
static gchar *
spell_channel (GStrv names, gint channel)
{
  GString *word = g_string_new (names[channel]);

  if (!can_be_listed (word->str) ||
      spline_find_channel (names, word->str) != channel)
    g_string_printf (word, "%d", channel);
  while (spline_find_channel (names, word->str) != channel)
    g_string_prepend_c (word, '0');
  return g_string_free (word, FALSE);
}

/* Row numbers and second clocks rise as totals do; only the name tells,
 * without what it has in brackets. */
static gboolean
is_bookkeeping (const gchar *name)
{
  g_autofree gchar *bare = g_strndup (name, strcspn (name, "(["));
  g_autofree gchar *lower = g_ascii_strdown (bare, -1);
  const TextNameKind kind = text_name_kind (bare);

  return kind == TEXT_NAME_TIME ||
      (kind == TEXT_NAME_COUNTER && !strstr (lower, "count"));
}

/* Channels beyond those that were watched are the booleans to add. */
static natspline_trait
judge (const Watch *watch, guint channel, gdouble *period)
{
  const natspline_trait trait =
      natspline_traits_judge (watch->traits, channel, period);

  if (channel >= watch->channels)
    return NATSPLINE_TRAIT_STATE;
  return trait == NATSPLINE_TRAIT_COUNTER &&
          is_bookkeeping (watch->names[channel])
      ? NATSPLINE_TRAIT_NONE
      : trait;
}

static void
append_item (GString *list, GStrv names, guint channel, gdouble period)
{
  g_autofree gchar *word = spell_channel (names, (gint) channel);
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append_printf (list, "%s%s", list->len ? "," : "", word);
  if (period > 0)
    g_string_append_printf (
        list, ":%s", g_ascii_formatd (number, sizeof number, "%.16g", period));
}

/* The names of the channels, once the left-out booleans follow them. */
static GStrv
add_booleans (const Watch *watch, const GstStructure *parser)
{
  const GValue *booleans = gst_structure_get_value (parser, "booleans");
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  for (GStrv name = watch->names; *name; name++)
    g_strv_builder_add (names, *name);
  for (guint i = 0; booleans && i < gst_value_array_get_size (booleans); i++)
    g_strv_builder_add (
        names, g_value_get_string (gst_value_array_get_value (booleans, i)));
  return g_strv_builder_end (names);
}

/* A flag can be given only once, so each list starts with what was given. */
static void
find_values (const Playback *playback, const Input *input, Watch *watch)
{
  g_autoptr (GstStructure) parser = playback_parser_stats (playback, input);
  g_auto (GStrv) names = add_booleans (watch, parser);
  g_autofree gboolean *settled = find_settled (playback->flags, input, names);
  const gchar *columns =
      gst_structure_get_string (parser, "columns-with-booleans");

  if (columns)
    gst_structure_set (watch->values, "columns", G_TYPE_STRING, columns, NULL);
  for (guint k = 0; kinds[k].trait; k++) {
    g_autoptr (GString) list =
        g_string_new (given (playback->flags, kinds[k].flag, input));
    const gsize before = list->len;
    gdouble period;

    for (guint c = 0; names[c]; c++)
      if (!settled[c] && judge (watch, c, &period) == kinds[k].trait)
        append_item (list, names, c, period);
    if (list->len > before)
      gst_structure_set (
          watch->values, kinds[k].flag, G_TYPE_STRING, list->str, NULL);
  }
}

void
advice_conclude (Advice *advice, const Playback *playback)
{
  for (guint i = 0; i < playback->n_inputs; i++) {
    Watch *watch = get_watch (advice, &playback->inputs[i]);

    if (watch->traits)
      find_values (playback, &playback->inputs[i], watch);
  }
}

static void
append_flag (GString *line, const gchar *name, const gchar *value)
{
  g_autofree gchar *quoted = g_shell_quote (value);

  g_string_append_printf (line, "%s--%s %s", line->len ? " " : "", name,
      *value && !value[strspn (value, PLAIN)] ? value : quoted);
}

/* Once for each input, if any has a new value for it. */
static void
append_for_all (GString *line, const Advice *advice, const gchar *name)
{
  gboolean any = FALSE;

  for (guint i = 0; i < advice->n_inputs; i++)
    any |= gst_structure_has_field (advice->watches[i].values, name);
  for (guint i = 0; any && i < advice->n_inputs; i++) {
    const gchar *value =
        gst_structure_get_string (advice->watches[i].values, name);

    if (!value)
      value = given (advice->flags, name, &advice->inputs[i]);
    append_flag (line, name, value ? value : "");
  }
}

gchar *
advice_to_shell (const Advice *advice)
{
  GString *line = g_string_new (NULL);

  append_for_all (line, advice, "columns");
  for (guint k = 0; k < N_KINDS; k++)
    append_for_all (line, advice, kinds[k].flag);
  return g_string_free (line, line->len == 0);
}

/* A look each month finds a summer time, and a year of them is enough. */
static gboolean
leaves_grid (TextPeriods *periods, gint64 time, gint64 step, guint64 rows)
{
  const gdouble span = MIN ((gdouble) rows * (gdouble) step, 366.0 * TEXT_DAY);

  for (gint64 since = 0; (gdouble) since <= span && time < G_MAXINT64 - since;
       since += 30 * TEXT_DAY)
    if (text_periods_around (periods, time + since).start % step)
      return TRUE;
  return FALSE;
}

const gchar *
advice_on_grid (const Advice *advice, Rate rate, guint64 rows)
{
  const Watch *watch = advice->watches;
  const GstStructure *caps =
      watch->caps ? gst_caps_get_structure (watch->caps, 0) : NULL;
  const gint64 step = rate.denominator * TEXT_SECOND;
  const SplineSettings settings = {.origin = SPLINE_ORIGIN_LOCAL,
      .stream = {.rate_numerator = 1, .rate_denominator = rate.denominator}};
  g_autoptr (TextPeriods) periods = NULL;

  if (!caps || rate.is_calendar || rate.numerator != 1 ||
      (TEXT_DAY % step && step % TEXT_DAY) ||
      given (advice->flags, "origin", advice->inputs) ||
      !spline_is_unix_time (spline_caps_dates (caps), watch->first_stamp) ||
      !text_periods_new (&periods, &settings, caps, NULL) || !periods)
    return NULL;
  if (rate.denominator == 30 * 86400 || rate.denominator == 31 * 86400)
    return "months differ in length; --period 1mo keeps to them";
  if (rate.denominator == 365 * 86400)
    return "years differ in length; --period 1y keeps to them";
  if (!leaves_grid (periods, watch->first_stamp, step, rows))
    return NULL;
  if (step % (7 * TEXT_DAY) == 0)
    return "weeks start on Thursdays in UTC; --origin local gives Mondays, and "
           "--origin first the log's own weekday";
  return step > 3600 * TEXT_SECOND
      ? "they miss the log's own midnights; --origin local keeps to them"
      : "they miss the log's own hours; --origin local keeps to them";
}
