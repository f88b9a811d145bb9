/* SPDX-License-Identifier: MIT */
#include "names.h"

#include "zone.h"

#define DATE_WORDS "date|datetime|datum|fecha|yyyymmdd"
#define TIME_WORDS                                                             \
  DATE_WORDS "|time|times|timestamp|timestamps|stamp|tstamp|epoch|unixtime|"   \
             "uptime|elapsed|utc|gpst|mjd|bjd|hjd|millis|micros|nanos|zeit|"   \
             "zeitstempel|"                                                    \
             "uhrzeit|temps|tiempo|tijd|\xe6\x97\xb6\xe9\x97\xb4|"             \
             "\xe6\x99\x82\xe9\x96\x93|\xe6\x99\x82\xe5\x88\xbb"
#define CLOCK_WORDS "utc|gmt|gps|gnss|local|lst|rtc|rtm|obs"
#define NO_UNIT_WORDS "relative|rel|absolute|abs|elapsed|unix|epoch"
#define COUNTER_WORDS                                                          \
  "i|n|no|nr|num|number|id|idx|index|row|line|record|seq|sequence|sample|"     \
  "frame|packet|count|counter|unnamed"
#define OTHER_TIME_UNITS                                                       \
  "fs|ps|week|weeks|month|months|yr|yrs|year|years|jd|bjd|hjd|julian|tick|"    \
  "ticks|cycles|samples|frames"
#define UNIT_WORDS                                                             \
  "m|mm|cm|km|ft|g|mg|kg|v|mv|uv|ma|volt|volts|w|kw|wh|kwh|pa|hpa|kpa|bar|"    \
  "mbar|psi|c|k|degc|deg|degrees|rad|hz|rpm|bpm|db|ut|ppm|lux|ts|rn|avg|smp|"  \
  "utc|unit|units|yr|mo|dy|mn|degt|nmi"
#define SYMBOLS                                                                \
  "a|f|n|l|ml|nm|ua|ah|mah|mw|va|ohm|khz|mhz|ghz|dbm|lx|ppb|mph|kph|kn|kt|in|" \
  "inhg|mmhg|lb|lbs|kb|mb|gb|kib|mib|gib|\xe2\x82\xac|\xe2\x84\x83"

static gboolean
is_letter (gchar c)
{
  return g_ascii_isalpha (c) || (guchar) c >= 0x80;
}

/* Takes the next run of letters off @rest; a capital starts a new one. */
static gboolean
next_word (TextSlice *rest, TextSlice *word)
{
  const gchar *p = rest->start;

  while (p < rest->end && !is_letter (*p))
    p++;
  word->start = p;
  /* "mS" and "uSec" are one word each. */
  while (p < rest->end && is_letter (*p) &&
      !(p > word->start + 1 && g_ascii_isupper (*p) && g_ascii_islower (p[-1])))
    p++;
  word->end = rest->start = p;
  return word->start < word->end;
}

/* Full-width brackets and letters become ASCII. */
static gchar *
plain (const gchar *name)
{
  return g_str_is_ascii (name) ? g_strdup (name)
                               : g_utf8_normalize (name, -1, G_NORMALIZE_NFKC);
}

static gboolean
has_word (const gchar *name, const gchar *words)
{
  g_autofree gchar *text = plain (name);
  TextSlice rest = text_slice (text), word;

  while (next_word (&rest, &word)) {
    if (text_slice_is_one_of (word, words))
      return TRUE;
  }
  return FALSE;
}

gboolean
text_name_says_date (const gchar *name)
{
  return has_word (name, DATE_WORDS);
}

TextNameKind
text_name_kind (const gchar *name)
{
  if (has_word (name, TIME_WORDS))
    return TEXT_NAME_TIME;
  if (has_word (name, "t|ts|tick|ticks") || text_name_unit (name) ||
      text_name_calendar (name))
    return TEXT_NAME_MAYBE_TIME;
  if (g_str_equal (name, "#") || has_word (name, COUNTER_WORDS))
    return TEXT_NAME_COUNTER;
  return TEXT_NAME_OTHER;
}

/* "m/s" and "100 ns" are no units of time that we know. A slash after the
 * quantity, as in "t/s", is the SI's way to give one. */
static gboolean
stands_alone (const gchar *name, TextSlice word)
{
  g_autofree gchar *before = g_strndup (name, word.start - name);
  const gchar *bracket = strpbrk (g_strchomp (before), "([");
  gsize size = strlen (before);
  gchar previous = (gchar) (size ? before[size - 1] : 0);

  if (previous == '/')
    return !bracket && has_word (before, TIME_WORDS "|t");
  return !(bracket && g_ascii_isdigit (previous)) &&
      !(*word.end && strchr ("/^:", *word.end)) && previous != ':';
}

TextUnit
text_name_unit (const gchar *name)
{
  g_autofree gchar *text = plain (name);
  TextSlice rest = text_slice (text), word, previous = text_slice ("");
  TextSlice chosen = previous;
  TextUnit unit = TEXT_UNIT_NONE;

  for (; next_word (&rest, &word); previous = word) {
    TextUnit named = text_unit_from_word (word);

    /* Not the "day" of "time of day", nor the "seconds" of "MilliSeconds". */
    if (named && named <= TEXT_UNIT_MJD &&
        !text_slice_is_one_of (previous, "of|per|milli|micro|nano") &&
        unit != TEXT_UNIT_MJD) {
      unit = named;
      chosen = word;
    }
  }
  return unit && stands_alone (text, chosen) ? unit : TEXT_UNIT_NONE;
}

TextUnit
text_name_calendar (const gchar *name)
{
  if (has_word (name, "jd|bjd|hjd|julian"))
    return TEXT_UNIT_JD;
  if (has_word (name, "excel"))
    return TEXT_UNIT_EXCEL;
  return has_word (name, "year|years|yr|jahr") ||
          text_name_is (name, "decimaldate|decyear|decimalyear")
      ? TEXT_UNIT_YEAR
      : TEXT_UNIT_NONE;
}

gboolean
text_name_doubts_seconds (const gchar *name)
{
  const gchar *bracket = strpbrk (name, "([");

  return has_word (name, DATE_WORDS "|" OTHER_TIME_UNITS) ||
      (bracket &&
          (strpbrk (bracket, G_CSET_DIGITS) ||
              !has_word (bracket, CLOCK_WORDS "|" NO_UNIT_WORDS)));
}

gboolean
text_name_says_elapsed (const gchar *name)
{
  return has_word (name, "elapsed|duration|uptime|runtime|dauer|laufzeit");
}

gboolean
text_name_says_minutes (const gchar *name)
{
  return has_word (name, "mm|min|minutes") && !has_word (name, "h|hh|hours");
}

TextUnit
text_names_split_seconds (const gchar *whole, const gchar *rest)
{
  const gchar *suffix = g_strrstr (whole, "sec");

  if (!suffix || text_name_unit (whole) != TEXT_UNIT_S ||
      !text_slice_is_one_of (text_slice (suffix), "sec|secs") ||
      strncmp (whole, rest, suffix - whole) != 0)
    return TEXT_UNIT_NONE;
  rest += suffix - whole;
  return text_slice_is_one_of (
             text_slice (rest), "nsec|nsecs|nanosec|usec|usecs|microsec")
      ? text_unit_from_word (text_slice (rest))
      : TEXT_UNIT_NONE;
}

gboolean
text_name_is (const gchar *name, const gchar *names)
{
  TextSlice rest = {name, name + strcspn (name, "([")}, word;
  gchar joined[32];
  gsize size = 0;

  while (next_word (&rest, &word)) {
    if (text_slice_is_one_of (word, CLOCK_WORDS))
      continue;
    /* "GPSWeek" is one word. */
    if (!text_slice_is_one_of (word, "gpst"))
      text_slice_skip (&word, "GPS");
    if (size + text_slice_size (word) > sizeof joined)
      return FALSE;
    memcpy (joined + size, word.start, text_slice_size (word));
    size += text_slice_size (word);
  }
  /* "H2" and "S1" are sensors. */
  return size > 0 && !strpbrk (name, G_CSET_DIGITS) &&
      text_slice_is_one_of ((TextSlice){joined, joined + size}, names);
}

TextDateOrder
text_name_date_order (const gchar *name)
{
  g_autofree gchar *lower = g_ascii_strdown (name, -1);
  const gchar *day = strstr (lower, "dd"), *month = strstr (lower, "mm");
  const gchar *year = strstr (lower, "yy");

  if (!day || !month || !year)
    return TEXT_ORDER_UNKNOWN;
  if (year < month && month < day)
    return TEXT_ORDER_YMD;
  return day < month ? TEXT_ORDER_DMY : TEXT_ORDER_MDY;
}

static gchar *
offset_after (const gchar *name, const gchar *prefix)
{
  const gchar *start = g_strrstr (name, prefix);
  TextSlice rest = text_slice (start ? start : "");
  gint32 offset;

  return start && text_calendar_take_offset (&rest, &offset)
      ? g_strndup (start, rest.start - start)
      : NULL;
}

/* Whether @text is meant for a zone, whether or not there is such a one. */
static gboolean
looks_like_zone (const gchar *text)
{
  TextSlice area = {text, text + strcspn (text, "/")};

  return (strpbrk (text, "/+-") && text_zone_is_known (text)) ||
      (*area.end && g_ascii_isupper (area.end[1]) &&
          text_slice_is_one_of (area,
              "Africa|America|Asia|Atlantic|Australia|Canada|Europe|Pacific|"
              "US"));
}

/* The last abbreviation, with any offset or partner that follows it. */
static gchar *
abbreviation_in (const gchar *name)
{
  TextSlice rest = text_slice (name), word, found = {name, name};

  while (next_word (&rest, &word)) {
    const gchar *start = word.start;

    if (!text_abbreviation_take (&word))
      continue;
    if (found.start == found.end || *found.end != '/' || found.end + 1 < start)
      found.start = start;
    found.end = word.end;
  }
  if (found.start == found.end)
    return NULL;
  if (*found.end && strchr ("+-", *found.end) && g_ascii_isdigit (found.end[1]))
    found.end += 1 + strspn (found.end + 1, G_CSET_DIGITS ":");
  return text_slice_copy (found);
}

gchar *
text_name_zone (const gchar *name)
{
  const gchar *bracket = strrchr (name, '(');
  gchar *zone;

  if (bracket) {
    zone = g_strndup (bracket + 1, strcspn (bracket + 1, ")"));
    if (looks_like_zone (zone))
      return zone;
    g_free (zone);
  }
  zone = offset_after (name, "GMT");
  if (!zone)
    zone = offset_after (name, "UTC");
  return zone ? zone : abbreviation_in (name);
}

gchar *
text_name_zone_in_effect (const gchar *name)
{
  g_autofree gchar *zone = text_name_zone (name);
  TextSlice rest = text_slice (zone ? zone : "");
  const TextAbbreviation *abbreviation = text_abbreviation_take (&rest);

  if (!zone || !text_zone_is_known (zone))
    return NULL;
  return abbreviation && rest.start == rest.end
      ? text_zone_name_of_offset (abbreviation->offset)
      : g_steal_pointer (&zone);
}

gboolean
text_name_is_unit (const gchar *cell)
{
  TextSlice text = text_slice (cell), rest = text, word;

  return !next_word (&rest, &word) || strchr ("([", *cell) ||
      g_str_has_prefix (cell, "\xc2\xb0") ||
      (strlen (cell) <= 8 && strpbrk (cell, "/%^")) ||
      text_unit_from_word (text) || text_slice_is_one_of (text, UNIT_WORDS) ||
      (text_name_date_order (cell) && !has_word (cell, TIME_WORDS));
}

gboolean
text_name_is_symbol (const gchar *word)
{
  const TextSlice text = text_slice (word);
  const gchar *slash = strchr (word, '/');

  /* A fix is "3D", and a node "7d". */
  if (text_slice_is_one_of (text, "d"))
    return FALSE;
  return *word == '%' || g_str_has_prefix (word, "\xc2\xb0") ||
      (slash && is_letter (*word) && is_letter (slash[1])) ||
      text_unit_from_word (text) ||
      text_slice_is_one_of (text, UNIT_WORDS "|" SYMBOLS);
}
