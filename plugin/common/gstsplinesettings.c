/* SPDX-License-Identifier: MIT */
#include "gstsplinesettings.h"

#define AUTO NATSPLINE_AUTO

static const GEnumValue origins[] = {
    {AUTO, "Aligned for timed samples, first for audio", "auto"},
    {NATSPLINE_ORIGIN_ALIGNED, "Multiples of the period from 0", "aligned"},
    {NATSPLINE_ORIGIN_FIRST, "From the first sample", "first"}, {0}};

static const GEnumValue methods[] = {
    {NATSPLINE_METHOD_SPLINE, "Interpolating spline", "spline"},
    {NATSPLINE_METHOD_SMOOTHING, "Smoothing spline", "smoothing"},
    {NATSPLINE_METHOD_PCHIP, "Monotone cubic", "pchip"},
    {NATSPLINE_METHOD_AKIMA, "Modified Akima cubic", "akima"},
    {NATSPLINE_METHOD_CATMULL_ROM, "Catmull-Rom cubic", "catmull-rom"},
    {NATSPLINE_METHOD_CARDINAL, "Catmull-Rom with tension", "cardinal"},
    {NATSPLINE_METHOD_LINEAR, "Straight lines", "linear"},
    {NATSPLINE_METHOD_PREVIOUS, "Hold the last sample", "previous"},
    {NATSPLINE_METHOD_NEAREST, "The nearest sample", "nearest"}, {0}};

static const GEnumValue ends[] = {
    {NATSPLINE_ENDS_NATURAL, "Free ends", "natural"},
    {NATSPLINE_ENDS_CLAMPED, "Given end derivatives", "clamped"},
    {NATSPLINE_ENDS_NOT_A_KNOT, "No knot next to an end", "not-a-knot"},
    {NATSPLINE_ENDS_PERIODIC, "Closed; holds the whole record", "periodic"},
    {0}};

static const GEnumValue timings[] = {
    {AUTO, "Stamps for timed samples, nominal for audio", "auto"},
    {NATSPLINE_TIMING_STAMPS, "Trust each stamp or PTS", "stamps"},
    {NATSPLINE_TIMING_SMOOTH, "Fit a steady, drifting clock", "smooth"},
    {NATSPLINE_TIMING_NOMINAL, "Count frames at the caps' rate", "nominal"},
    {0}};

static const GEnumValue duplicates[] = {
    {NATSPLINE_DUPLICATES_MEAN, "Take their mean", "mean"},
    {NATSPLINE_DUPLICATES_FIRST, "Keep the first", "first"},
    {NATSPLINE_DUPLICATES_LAST, "Keep the last", "last"},
    {NATSPLINE_DUPLICATES_ERROR, "Stop with an error", "error"}, {0}};

static const GEnumValue gap_fills[] = {
    {NATSPLINE_GAP_FILL_NAN, "Missing values, or silence in audio", "nan"},
    {NATSPLINE_GAP_FILL_SKIP, "No rows", "skip"},
    {NATSPLINE_GAP_FILL_HOLD, "The last value", "hold"},
    {NATSPLINE_GAP_FILL_LINEAR, "A straight line", "linear"}, {0}};

static const GEnumValue anti_aliases[] = {
    {AUTO, "On for audio, off for timed samples", "auto"},
    {FALSE, "Do not filter", "off"}, {TRUE, "Filter", "on"}, {0}};

typedef enum {
  FRACTION,
  CHOICE,
  INT,
  INT64,
  REAL,
  TEXT,
} Kind;

typedef struct {
  const gchar *name, *nick, *blurb;
  GstSplineSettingsGroups group;
  Kind kind;
  gsize offset;
  gint fallback; /* the default; numbers start at it or at 0, the lesser */
  const gchar *type_name;
  const GEnumValue *choices;
} Setting;

#define FIELD(field, group_, kind_)                                            \
  .group = GST_SPLINE_SETTINGS_##group_, .kind = (kind_),                      \
  .offset = G_STRUCT_OFFSET (GstSplineSettings, field)

static const Setting table[] = {
    {"rate", "Rate", "Output rows per second; 0/1 leaves it to the caps",
        FIELD (rate, RATE, FRACTION)},
    {"origin", "Origin", "Where the output instants count from",
        FIELD (origin, ORIGIN, CHOICE), AUTO, "GstSplineOrigin", origins},
    {"method", "Method", "The kind of curve", FIELD (method, METHOD, CHOICE),
        NATSPLINE_METHOD_SPLINE, "GstSplineMethod", methods},
    {"degree", "Degree", "Of the spline: 1, 3 ... 11 (-1 = auto)",
        FIELD (degree, FIT, INT), AUTO},
    {"ends", "Ends", "The condition at the ends of the record",
        FIELD (ends, FIT, CHOICE), NATSPLINE_ENDS_NATURAL, "GstSplineEnds",
        ends},
    {"start-derivatives", "Start derivatives",
        "For clamped ends, comma-separated, lowest order first: one per "
        "order, or one per order and channel (default: zeros)",
        FIELD (start_derivatives, FIT, TEXT)},
    {"end-derivatives", "End derivatives",
        "As start-derivatives, for the end of the record",
        FIELD (end_derivatives, FIT, TEXT)},
    {"input-derivatives", "Input derivatives",
        "The channels are m values, then m first derivatives, up to this order",
        FIELD (input_derivatives, FIT, INT)},
    {"tension", "Tension", "For method=cardinal: 0 to 1",
        FIELD (tension, FIT, REAL)},
    {"cutoff", "Cutoff", "For method=smoothing: the frequency in Hz it halves",
        FIELD (cutoff, FIT, REAL)},
    {"derivative", "Derivative", "Output this derivative, per second",
        FIELD (derivative, OUTPUT, INT)},
    {"lookahead", "Look-ahead",
        "Knots read past a window (-1 = enough to match the whole record's "
        "spline)",
        FIELD (lookahead, OUTPUT, INT), AUTO},
    {"window", "Window", "Knots settled per solve (-1 = auto)",
        FIELD (window, OUTPUT, INT), AUTO},
    {"max-latency", "Maximum latency",
        "The most stream time a sample is held, in ns (-1 = no limit for "
        "files, automatic when live)",
        FIELD (max_latency, LATENCY, INT64), AUTO},
    {"timing", "Timing", "How the time of a sample is found",
        FIELD (timing, REPAIR, CHOICE), AUTO, "GstSplineTiming", timings},
    {"reorder", "Reorder",
        "Samples held to sort late arrivals (-1 = 8, or 0 when live)",
        FIELD (reorder, REPAIR, INT), AUTO},
    {"duplicates", "Duplicates", "What to do with samples of the same stamp",
        FIELD (duplicates, REPAIR, CHOICE), NATSPLINE_DUPLICATES_MEAN,
        "GstSplineDuplicates", duplicates},
    {"max-gap", "Maximum gap",
        "A longer hole, in ns, splits the record (0 = bridge all, -1 = about "
        "ten times the typical spacing)",
        FIELD (max_gap, REPAIR, INT64), AUTO},
    {"gap-fill", "Gap fill", "What stands in a gap",
        FIELD (gap_fill, REPAIR, CHOICE), NATSPLINE_GAP_FILL_NAN,
        "GstSplineGapFill", gap_fills},
    {"anti-alias", "Anti-alias",
        "Filter out what is too fast for the output rate",
        FIELD (anti_alias, REPAIR, CHOICE), AUTO, "GstSplineAntiAlias",
        anti_aliases},
    {"angles", "Angles",
        "Channels that wrap, as comma-separated NAME:PERIOD or INDEX:PERIOD",
        FIELD (angles, REPAIR, TEXT)},
    {"quaternions", "Quaternions",
        "Channels that form unit quaternions: comma-separated names or "
        "indices, four for each",
        FIELD (quaternions, REPAIR, TEXT)},
    {"quality", "Quality",
        "For audio input, 0 to 10: sets the filter, and what is left on auto",
        FIELD (quality, AUDIO, INT), GST_SPLINE_DEFAULT_QUALITY},
    {"oversample", "Oversample",
        "For audio input: knots per frame, 1 to 256 (1 = a plain spline, "
        "-1 = auto)",
        FIELD (oversample, AUDIO, INT), AUTO},
};

G_STATIC_ASSERT (G_N_ELEMENTS (table) < GST_SPLINE_SETTINGS_N_IDS);

#define MEMBER(type, settings, setting)                                        \
  G_STRUCT_MEMBER (type, settings, (setting)->offset)

/* Each plugin links its own copy of this file, so the type may exist already.
 * GObject runs one class_init at a time, so nothing races here. */
static GType
choice_type (const Setting *s)
{
  GType type = g_type_from_name (s->type_name);

  if (!type) {
    type = g_enum_register_static (s->type_name, s->choices);
    gst_type_mark_as_plugin_api (type, 0);
  }
  return type;
}

/* Ranges are wide so that a bad value stops the pipeline with the core's
 * message, where GObject would only log it and carry on without. */
static GParamSpec *
new_spec (const Setting *s, GParamFlags flags)
{
  switch (s->kind) {
    case FRACTION:
      return gst_param_spec_fraction (
          s->name, s->nick, s->blurb, 0, 1, G_MAXINT, 1, 0, 1, flags);
    case CHOICE:
      return g_param_spec_enum (
          s->name, s->nick, s->blurb, choice_type (s), s->fallback, flags);
    case INT:
      return g_param_spec_int (s->name, s->nick, s->blurb, MIN (s->fallback, 0),
          G_MAXINT, s->fallback, flags);
    case INT64:
      return g_param_spec_int64 (s->name, s->nick, s->blurb, s->fallback,
          G_MAXINT64, s->fallback, flags);
    case REAL:
      return g_param_spec_double (
          s->name, s->nick, s->blurb, 0, G_MAXDOUBLE, 0, flags);
    default:
      return g_param_spec_string (s->name, s->nick, s->blurb, NULL, flags);
  }
}

void
gst_spline_settings_install (
    GObjectClass *klass, GstSplineSettingsGroups groups, GParamFlags mutability)
{
  for (guint i = 0; i < G_N_ELEMENTS (table); i++)
    if (table[i].group & groups)
      g_object_class_install_property (klass, i + 1,
          new_spec (&table[i],
              G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | mutability));
}

void
gst_spline_settings_init (GstSplineSettings *settings)
{
  *settings = (GstSplineSettings){.rate = {0, 1}};
  for (const Setting *s = table; s < table + G_N_ELEMENTS (table); s++) {
    if (s->kind == CHOICE || s->kind == INT)
      MEMBER (gint, settings, s) = s->fallback;
    else if (s->kind == INT64)
      MEMBER (gint64, settings, s) = s->fallback;
  }
}

void
gst_spline_settings_clear (GstSplineSettings *settings)
{
  for (const Setting *s = table; s < table + G_N_ELEMENTS (table); s++)
    if (s->kind == TEXT)
      g_clear_pointer (&MEMBER (gchar *, settings, s), g_free);
}

void
gst_spline_settings_copy (GstSplineSettings *to, const GstSplineSettings *from)
{
  gst_spline_settings_clear (to);
  *to = *from;
  for (const Setting *s = table; s < table + G_N_ELEMENTS (table); s++)
    if (s->kind == TEXT)
      MEMBER (gchar *, to, s) = g_strdup (MEMBER (gchar *, from, s));
}

static const Setting *
find (guint id)
{
  return id >= 1 && id <= G_N_ELEMENTS (table) ? &table[id - 1] : NULL;
}

gboolean
gst_spline_settings_set (
    GstSplineSettings *settings, guint id, const GValue *value)
{
  const Setting *s = find (id);

  if (!s)
    return FALSE;
  switch (s->kind) {
    case FRACTION:
      settings->rate[0] = gst_value_get_fraction_numerator (value);
      settings->rate[1] = gst_value_get_fraction_denominator (value);
      break;
    case CHOICE:
      MEMBER (gint, settings, s) = g_value_get_enum (value);
      break;
    case INT:
      MEMBER (gint, settings, s) = g_value_get_int (value);
      break;
    case INT64:
      MEMBER (gint64, settings, s) = g_value_get_int64 (value);
      break;
    case REAL:
      MEMBER (gdouble, settings, s) = g_value_get_double (value);
      break;
    case TEXT:
      g_free (MEMBER (gchar *, settings, s));
      MEMBER (gchar *, settings, s) = g_value_dup_string (value);
      break;
  }
  return TRUE;
}

gboolean
gst_spline_settings_get (
    const GstSplineSettings *settings, guint id, GValue *value)
{
  const Setting *s = find (id);

  if (!s)
    return FALSE;
  switch (s->kind) {
    case FRACTION:
      gst_value_set_fraction (value, settings->rate[0], settings->rate[1]);
      break;
    case CHOICE:
      g_value_set_enum (value, MEMBER (gint, settings, s));
      break;
    case INT:
      g_value_set_int (value, MEMBER (gint, settings, s));
      break;
    case INT64:
      g_value_set_int64 (value, MEMBER (gint64, settings, s));
      break;
    case REAL:
      g_value_set_double (value, MEMBER (gdouble, settings, s));
      break;
    case TEXT:
      g_value_set_string (value, MEMBER (gchar *, settings, s));
      break;
  }
  return TRUE;
}
