/* SPDX-License-Identifier: MIT */
#include "settings.h"

#include "gsttimedsamples.h"

#define AUTO NATSPLINE_AUTO

static const GEnumValue origins[] = {
    {AUTO, "Aligned for timed samples, first for audio", "auto"},
    {NATSPLINE_ORIGIN_ALIGNED, "Multiples of the period from 0", "aligned"},
    {NATSPLINE_ORIGIN_FIRST, "From the first sample", "first"},
    {SPLINE_ORIGIN_LOCAL, "By the wall clock of the input's zone", "local"},
    {0}};

static const GEnumValue methods[] = {
    {NATSPLINE_METHOD_SPLINE, "Interpolating spline", "spline"},
    {NATSPLINE_METHOD_SMOOTHING, "Smoothing spline", "smoothing"},
    {NATSPLINE_METHOD_PCHIP, "Monotone cubic", "pchip"},
    {NATSPLINE_METHOD_AKIMA, "Modified Akima cubic", "akima"},
    {NATSPLINE_METHOD_CATMULL_ROM, "Catmull-Rom cubic", "catmull-rom"},
    {NATSPLINE_METHOD_CARDINAL, "Catmull-Rom with tension", "cardinal"},
    {NATSPLINE_METHOD_LINEAR, "Straight lines", "linear"},
    {NATSPLINE_METHOD_PREVIOUS, "Hold the last sample", "previous"},
    {NATSPLINE_METHOD_NEAREST, "The nearest sample", "nearest"},
    {NATSPLINE_METHOD_AUTO, "Natural cubic, or monotone where that misleads",
        "auto"},
    {0}};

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

static const GEnumValue spikes[] = {
    {NATSPLINE_SPIKES_KEEP, "Keep them, with a warning", "keep"},
    {NATSPLINE_SPIKES_DROP, "Count them as missing", "drop"}, {0}};

#define FIELD(field, group_, kind)                                             \
  SPLINE_FIELD (SplineSettings, field, kind), .group = SPLINE_SETTINGS_##group_
#define CHOICE(field, group, fallback_, type, values)                          \
  FIELD (field, group, CHOICE), .fallback = (fallback_), .type_name = (type),  \
                                .choices = (values)
#define AUTO_UP_TO(most_) .fallback = AUTO, .least = AUTO, .most = (most_)

#define MAX_KNOTS (1 << 24)

const SplineProperty spline_settings_table[] = {
    {"rate", "Rate", "Output rows per second; 0/1 leaves it to the caps",
        FIELD (stream.rate_numerator, RATE, FRACTION), .most = 1e9},
    {"origin", "Origin", "Where the output instants count from",
        CHOICE (origin, ORIGIN, AUTO, "GstSplineOrigin", origins)},
    {"calendar", "Calendar",
        "Rows at the start of each local week, month or year, in place of a "
        "rate; or of so many, as in 3months",
        FIELD (calendar, CALENDAR, TEXT), .text = "none"},
    {"method", "Method", "The kind of curve",
        CHOICE (fit.method, FIT, NATSPLINE_METHOD_SPLINE, "GstSplineMethod",
            methods)},
    {"degree", "Degree", "Of the spline: 1, 3 ... 11",
        FIELD (fit.degree, FIT, INT), AUTO_UP_TO (NATSPLINE_MAX_DEGREE)},
    {"ends", "Ends", "The condition at the ends of the record",
        CHOICE (fit.ends, FIT, NATSPLINE_ENDS_NATURAL, "GstSplineEnds", ends)},
    {"start-derivatives", "Start derivatives",
        "For clamped ends, comma-separated, lowest order first: one per "
        "order, or one per order and channel (default: zeros)",
        FIELD (start_derivatives, FIT, TEXT)},
    {"end-derivatives", "End derivatives",
        "As {start-derivatives}, for the end of the record",
        FIELD (end_derivatives, FIT, TEXT)},
    {"input-derivatives", "Input derivatives",
        "The channels are m values, then m first derivatives, up to this order",
        FIELD (fit.input_derivatives, FIT, INT),
        .most = (NATSPLINE_MAX_DEGREE - 1) / 2.0},
    {"tension", "Tension", "For {method}=cardinal: 0 to 1",
        FIELD (fit.tension, FIT, REAL), .most = 1},
    {"cutoff", "Cutoff",
        "For {method}=smoothing: the frequency in Hz it halves; 0 chooses",
        FIELD (fit.cutoff, FIT, REAL), .most = 1e12},
    {"derivative", "Derivative", "Output this derivative, per second",
        FIELD (stream.derivative, OUTPUT, INT), .most = NATSPLINE_MAX_DEGREE},
    {"aggregate", "Aggregate",
        "Output statistics of the curve over the period that starts at each "
        "row: none, or any of mean, min, max, integral and change, with commas",
        FIELD (aggregate, AGGREGATE, TEXT), .text = "none"},
    {"lookahead", "Look-ahead",
        "Knots read past a window; auto is enough to match the whole record's "
        "spline",
        FIELD (stream.lookahead, OUTPUT, INT), AUTO_UP_TO (MAX_KNOTS)},
    {"window", "Window", "Knots settled per solve", FIELD (window, OUTPUT, INT),
        AUTO_UP_TO (MAX_KNOTS)},
    {"max-latency", "Maximum latency",
        "The most stream time a sample is held; auto is no limit for files, "
        "and follows the sensor when live",
        FIELD (stream.max_latency, LATENCY, TIME), AUTO_UP_TO (0)},
    {"timing", "Timing", "How the time of a sample is found",
        CHOICE (timing, REPAIR, AUTO, "GstSplineTiming", timings)},
    {"reorder", "Reorder",
        "Samples held to sort late arrivals; auto is 8, or 0 when live",
        FIELD (reorder, REPAIR, INT), AUTO_UP_TO (65536)},
    {"duplicates", "Duplicates", "What to do with samples of the same stamp",
        CHOICE (stream.duplicates, REPAIR, NATSPLINE_DUPLICATES_MEAN,
            "GstSplineDuplicates", duplicates)},
    {"max-gap", "Maximum gap",
        "A longer hole splits the record; 0 bridges all, and auto is about ten "
        "times the typical spacing",
        FIELD (stream.max_gap, REPAIR, TIME), AUTO_UP_TO (0)},
    {"gap-fill", "Gap fill", "What stands in a gap",
        CHOICE (stream.gap_fill, REPAIR, NATSPLINE_GAP_FILL_NAN,
            "GstSplineGapFill", gap_fills)},
    {"anti-alias", "Anti-alias",
        "Filter out what is too fast for the output rate",
        CHOICE (anti_alias, REPAIR, AUTO, "GstSplineAntiAlias", anti_aliases)},
    {"angles", "Angles",
        "Channels that wrap, as comma-separated NAME:PERIOD or INDEX:PERIOD",
        FIELD (angles, REPAIR, TEXT)},
    {"quaternions", "Quaternions",
        "Channels that form unit quaternions: comma-separated names or "
        "indices, four for each",
        FIELD (quaternions, REPAIR, TEXT)},
    {"states", "States",
        "Channels that keep their last value, however long: comma-separated "
        "names or indices",
        FIELD (states, REPAIR, TEXT)},
    {"counters", "Counters",
        "Running totals, as comma-separated NAME, or NAME:WRAP if a fall is a "
        "wrap and not a reset",
        FIELD (counters, REPAIR, TEXT)},
    {"held", "Held",
        "Channels that repeat a slow sensor's reading in faster rows: "
        "comma-separated names or indices",
        FIELD (held, REPAIR, TEXT)},
    {"spikes", "Spikes",
        "What to do with lone values far outside their neighbours",
        CHOICE (stream.spikes, REPAIR, NATSPLINE_SPIKES_KEEP, "GstSplineSpikes",
            spikes)},
    {"quality", "Quality",
        "For audio input, 0 to 10: sets the filter, and what is left on auto",
        FIELD (quality, AUDIO, INT), .fallback = SPLINE_DEFAULT_QUALITY,
        .most = NATSPLINE_MAX_QUALITY},
    {"oversample", "Oversample",
        "For audio input: knots per frame, 1 to 256; 1 is a plain spline",
        FIELD (oversample, AUDIO, INT), AUTO_UP_TO (NATSPLINE_MAX_OVERSAMPLE)},
    {0},
};

void
spline_settings_init (SplineSettings *settings)
{
  *settings = (SplineSettings){.fit = NATSPLINE_FIT_OPTIONS_INIT,
      .stream = NATSPLINE_STREAM_OPTIONS_INIT};
  spline_properties_init (spline_settings_table, settings);
}

void
spline_settings_clear (SplineSettings *settings)
{
  spline_properties_clear (spline_settings_table, settings);
}

void
spline_settings_read (
    SplineSettings *to, gpointer object, const SplineSettings *from)
{
  spline_settings_clear (to);
  GST_OBJECT_LOCK (object);
  *to = *from;
  spline_properties_own (spline_settings_table, to);
  GST_OBJECT_UNLOCK (object);
}

gboolean
spline_settings_have_calendar (const SplineSettings *settings)
{
  const gchar *calendar = settings->calendar;

  return calendar && *calendar && !g_str_equal (calendar, "none");
}

gboolean
spline_settings_are_local (const SplineSettings *settings)
{
  return settings->origin == SPLINE_ORIGIN_LOCAL ||
      spline_settings_have_calendar (settings);
}

GStrv
spline_settings_statistics (const SplineSettings *settings)
{
  const gchar *list = settings->aggregate;
  GStrv words =
      g_strsplit (list && !g_str_equal (list, "none") ? list : "", ",", -1);

  for (GStrv word = words; *word; word++)
    g_strstrip (*word);
  return words;
}

guint
spline_settings_count_statistics (const SplineSettings *settings)
{
  g_auto (GStrv) words = spline_settings_statistics (settings);

  return g_strv_length (words);
}

GStrv
spline_settings_name_channels (
    const SplineSettings *settings, const GstStructure *input, guint channels)
{
  g_auto (GStrv) words = spline_settings_statistics (settings);
  g_auto (GStrv) given = gst_timed_samples_get_names (input);
  const guint count = g_strv_length (words);
  GStrv names = g_new0 (gchar *, channels + 1);

  for (guint i = 0; i < channels; i++)
    names[i] = count > 1
        ? g_strconcat (given[i / count], ".", words[i % count], NULL)
        : g_strdup (given[i]);
  return names;
}
