/* SPDX-License-Identifier: MIT */
#include "names.h"

#include "zone.h"

#define DATE_WORDS "date|datetime|datum|fecha"
#define TIME_WORDS                                                             \
  DATE_WORDS "|time|times|timestamp|timestamps|stamp|tstamp|epoch|unixtime|"   \
             "uptime|elapsed|utc|mjd|millis|micros|nanos|zeit|zeitstempel|"    \
             "uhrzeit|temps|tiempo|tijd|\xe6\x97\xb6\xe9\x97\xb4|"             \
             "\xe6\x99\x82\xe9\x96\x93|\xe6\x99\x82\xe5\x88\xbb"
#define COUNTER_WORDS                                                          \
  "i|n|no|nr|num|number|id|idx|index|row|line|record|seq|sequence|sample|"     \
  "frame|packet|count|counter|unnamed"
#define OTHER_TIME_UNITS                                                       \
  "fs|ps|week|weeks|month|months|yr|yrs|year|years|jd|bjd|hjd|julian|tick|"    \
  "ticks|cycles|samples|frames"
#define UNIT_WORDS                                                             \
  "m|mm|cm|km|ft|g|mg|kg|v|mv|uv|ma|volt|volts|w|kw|wh|kwh|pa|hpa|kpa|bar|"    \
  "mbar|psi|c|k|degc|deg|degrees|rad|hz|rpm|bpm|db|ut|ppm|lux|ts|rn|avg|smp|"  \
  "utc|unit|units"

static gboolean
is_letter (gchar c)
{
  return g_ascii_isalpha (c) || (guchar) c >= 0x80;
}

/* Takes the next run of letters off @rest; a capital starts a new one. */
static gboolean
next_word (CsvText *rest, CsvText *word)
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
  CsvText rest = csv_text (text), word;

  while (next_word (&rest, &word)) {
    if (csv_text_is_one_of (word, words))
      return TRUE;
  }
  return FALSE;
}

gboolean
csv_name_says_date (const gchar *name)
{
  return has_word (name, DATE_WORDS);
}

CsvNameKind
csv_name_kind (const gchar *name)
{
  if (has_word (name, TIME_WORDS))
    return CSV_NAME_TIME;
  if (has_word (name, "t|ts") || csv_name_unit (name))
    return CSV_NAME_MAYBE_TIME;
  if (g_str_equal (name, "#") || has_word (name, COUNTER_WORDS))
    return CSV_NAME_COUNTER;
  return CSV_NAME_OTHER;
}

/* "m/s" and "100 ns" are no units of time that we know. A slash after the
 * quantity, as in "t/s", is the SI's way to give one. */
static gboolean
stands_alone (const gchar *name, CsvText word)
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

CsvUnit
csv_name_unit (const gchar *name)
{
  g_autofree gchar *text = plain (name);
  CsvText rest = csv_text (text), word, previous = csv_text ("");
  CsvText chosen = previous;
  CsvUnit unit = CSV_UNIT_NONE;

  for (; next_word (&rest, &word); previous = word) {
    CsvUnit named = csv_unit_from_word (word);

    /* Not the "day" of "time of day", nor the "seconds" of "MilliSeconds". */
    if (named && !csv_text_is_one_of (previous, "of|per|milli|micro|nano") &&
        unit != CSV_UNIT_MJD) {
      unit = named;
      chosen = word;
    }
  }
  return unit && stands_alone (text, chosen) ? unit : CSV_UNIT_NONE;
}

gboolean
csv_name_doubts_seconds (const gchar *name)
{
  const gchar *bracket = strpbrk (name, "([");

  return has_word (name, DATE_WORDS "|" OTHER_TIME_UNITS) ||
      (bracket && strpbrk (bracket, G_CSET_DIGITS));
}

gboolean
csv_names_split_seconds (const gchar *whole, const gchar *rest)
{
  const gchar *suffix = g_strrstr (whole, "sec");

  return suffix && csv_name_unit (whole) == CSV_UNIT_S &&
      csv_text_is_one_of (csv_text (suffix), "sec|secs") &&
      strncmp (whole, rest, suffix - whole) == 0 &&
      csv_text_is_one_of (
          csv_text (rest + (suffix - whole)), "nsec|nsecs|nanosec");
}

CsvDateOrder
csv_name_date_order (const gchar *name)
{
  g_autofree gchar *lower = g_ascii_strdown (name, -1);
  const gchar *day = strstr (lower, "dd"), *month = strstr (lower, "mm");
  const gchar *year = strstr (lower, "yy");

  if (!day || !month || !year)
    return CSV_ORDER_UNKNOWN;
  if (year < month && month < day)
    return CSV_ORDER_YMD;
  return day < month ? CSV_ORDER_DMY : CSV_ORDER_MDY;
}

static gchar *
offset_after (const gchar *name, const gchar *prefix)
{
  const gchar *start = g_strrstr (name, prefix);
  CsvText rest = csv_text (start ? start : "");
  gint32 offset;

  return start && csv_calendar_take_offset (&rest, &offset)
      ? g_strndup (start, rest.start - start)
      : NULL;
}

gchar *
csv_name_zone (const gchar *name)
{
  const gchar *bracket = strrchr (name, '(');
  gchar *zone;

  if (bracket) {
    zone = g_strndup (bracket + 1, strcspn (bracket + 1, ")"));
    if (strpbrk (zone, "/+-") && csv_zone_is_known (zone))
      return zone;
    g_free (zone);
  }
  zone = offset_after (name, "GMT");
  return zone ? zone : offset_after (name, "UTC");
}

gboolean
csv_name_is_unit (const gchar *cell)
{
  CsvText text = csv_text (cell), rest = text, word;

  return !next_word (&rest, &word) || strchr ("([", *cell) ||
      g_str_has_prefix (cell, "\xc2\xb0") ||
      (strlen (cell) <= 8 && strpbrk (cell, "/%^")) ||
      csv_unit_from_word (text) || csv_text_is_one_of (text, UNIT_WORDS) ||
      (csv_name_date_order (cell) && !has_word (cell, TIME_WORDS));
}
