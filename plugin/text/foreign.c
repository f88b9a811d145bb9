/* SPDX-License-Identifier: MIT */
#include "foreign.h"

/* An XML file names its root within this. */
#define PROLOGUE_BYTES 1024
#define CENSUS_BYTES ((gsize) 16 * 1024)
/* One random byte in ten is a control character. */
#define BYTES_PER_CONTROL 40
/* A log that starts with a serial line's noise has more rows than that. */
#define BYTES_PER_PLAIN_LINE 1024
#define FIRST_MEMBER_BYTES 64

#define GPSBABEL(format)                                                       \
  "Convert it: gpsbabel -t -i " format " -f FILE -o unicsv -F log.csv"
#define SAVE_AS_CSV "Export it as CSV."

typedef struct {
  const gchar *start; /* '?' is any byte */
  const gchar *root;  /* that follows in the prologue, or NULL */
  const gchar *name, *remedy;
} Foreign;

/* The first match wins. */
static const Foreign formats[] = {
    {"<?xml", "<gpx", "GPX", GPSBABEL ("gpx")},
    {"<gpx", NULL, "GPX", GPSBABEL ("gpx")},
    {"<?xml", "<kml", "KML", GPSBABEL ("kml")},
    {"<?xml", "<TrainingCenterDatabase", "TCX", GPSBABEL ("gtrnctr")},
    {"<?xml", "<", "XML", SAVE_AS_CSV},
    {"<!DOCTYPE html", NULL, "a web page", "Download the raw file."},
    {"\x0e???????.FIT", NULL, "FIT", GPSBABEL ("garmin_fit")},
    {"\x0c???????.FIT", NULL, "FIT", GPSBABEL ("garmin_fit")},
    {"PAR1\x15", NULL, "Parquet",
        "Convert it: duckdb -csv -c \"FROM read_parquet('FILE')\" > log.csv"},
    {"\x89MCAP", NULL, "MCAP",
        "Convert it: mcap cat FILE --json --topics TOPIC > log.jsonl"},
    {"#ROSBAG V", NULL, "a ROS bag",
        "Convert it: rostopic echo -b FILE -p TOPIC > log.csv"},
    {"ULog\x01\x12\x35", NULL, "ULog", "Convert it: ulog2csv FILE"},
    {"XDF:", NULL, "XDF",
        "Load it with pyxdf.load_xdf() in Python, and save a stream as CSV."},
    {"\x89HDF\r\n\x1a\n", NULL, "HDF5",
        "Convert a dataset: h5dump -d DATASET -y -w 0 -o log.csv FILE"},
    {"SQLite format 3", NULL, "an SQLite database",
        "Convert a table: sqlite3 -csv -header FILE 'SELECT * FROM NAME' > "
        "log.csv"},
    {"MATLAB ?.? MAT-file", NULL, "a MATLAB file", SAVE_AS_CSV},
    {"\x93NUMPY", NULL, "a NumPy array", "Save it with numpy.savetxt()."},
    {"\xfd"
     "7zXZ",
        NULL, "compressed with xz", "Unpack it: xz -dc FILE"},
    {"BZh?1AY&SY", NULL, "compressed with bzip2", "Unpack it: bzip2 -dc FILE"},
    {"\x28\xb5\x2f\xfd", NULL, "compressed with zstd",
        "Unpack it: zstd -dc FILE"},
    {"\x1f\x8b\x08", NULL, "compressed twice", "Unpack it: gzip -dc FILE"},
    {"7z\xbc\xaf\x27\x1c", NULL, "a 7z archive", "Unpack it: 7z x FILE"},
    {"PK\x03\x04", NULL, "a zip archive, or a workbook such as xlsx",
        "Unpack an archive with unzip FILE, or convert a workbook: libreoffice "
        "--convert-to csv FILE"},
    {"\xd0\xcf\x11\xe0", NULL, "a workbook such as xls",
        "Convert it: libreoffice --convert-to csv FILE"},
    {"RIFF????WAVE", NULL, "WAV",
        "Unpack it if it is packed, and read it as audio."},
};

/* These two are told by their lines. */
static const Foreign nmea = {.name = "NMEA", .remedy = GPSBABEL ("nmea")};
static const Foreign binary = {
    .name = "binary, in no known format", .remedy = SAVE_AS_CSV};

static gboolean
refuse (const Foreign *format, natspline_notice *error)
{
  return TEXT_FAIL (error, "The input is %s, which cannot be read as it is. %s",
      format->name, format->remedy);
}

static gboolean
may_start_with (TextSlice head, const gchar *start)
{
  for (; head.start < head.end && *start; head.start++, start++) {
    if (*start != '?' && *start != *head.start)
      return FALSE;
  }
  return TRUE;
}

gboolean
text_foreign_check_head (
    TextSlice head, gboolean last, gboolean *unsure, natspline_notice *error)
{
  gsize size;

  *unsure = !last && text_slice_size (head) <= 3 &&
      may_start_with (head, "\xef\xbb\xbf");
  text_slice_skip (&head, "\xef\xbb\xbf");
  size = MIN (text_slice_size (head), PROLOGUE_BYTES);
  for (gsize i = 0; i < G_N_ELEMENTS (formats) && !*unsure; i++) {
    const Foreign *format = &formats[i];

    if (!may_start_with (head, format->start))
      continue;
    if (size >= strlen (format->start) &&
        (!format->root ||
            g_strstr_len (head.start, (gssize) size, format->root)))
      return refuse (format, error);
    *unsure = !last && size < PROLOGUE_BYTES;
  }
  return TRUE;
}

/* A talker and a type in capitals, the fields, and a checksum. */
gboolean
text_foreign_is_nmea (TextSlice line)
{
  line = text_slice_trim (line);
  return text_slice_size (line) > 9 && strchr ("$!", *line.start) &&
      g_ascii_isupper (line.start[1]) && line.end[-3] == '*' &&
      g_ascii_isxdigit (line.end[-2]) && g_ascii_isxdigit (line.end[-1]);
}

gboolean
text_foreign_refuse_nmea (natspline_notice *error)
{
  return refuse (&nmea, error);
}

gboolean
text_foreign_starts_list (TextSlice text, gboolean *unsure)
{
  const gboolean is_cut = text_slice_size (text) < FIRST_MEMBER_BYTES;
  gboolean quoted = FALSE, has_member = FALSE;

  text.end = text.start + MIN (text_slice_size (text), FIRST_MEMBER_BYTES);
  if (!text_slice_skip (&text, "["))
    return FALSE;
  for (; text.start < text.end; text.start++) {
    const gchar c = *text.start;

    if (!quoted && !strchr (G_CSET_DIGITS "+-.eE\" \t\r\n", c))
      return has_member && c == ',';
    quoted ^= c == '"';
    has_member |= quoted || g_ascii_isdigit (c);
  }
  if (unsure)
    *unsure = is_cut;
  return FALSE;
}

/* Some instruments frame their lines with STX and ETX. */
static gboolean
is_control (gchar c)
{
  return (guchar) c < ' ' && !strchr ("\t\n\r\x1b\x02\x03", c);
}

gboolean
text_census_add (TextCensus *census, TextSlice line)
{
  const gsize size = MIN (text_slice_size (line), CENSUS_BYTES - census->bytes);
  gsize controls = 0, digits = 0;

  for (gsize i = 0; i < size; i++) {
    controls += is_control (line.start[i]);
    digits += g_ascii_isdigit (line.start[i]);
  }
  census->bytes += size;
  census->controls += controls;
  census->plain_lines += controls == 0 && digits > 1 && 8 * digits >= size;
  return size > 0 && census->bytes == CENSUS_BYTES;
}

static gboolean
has_many_controls (const TextCensus *census)
{
  return census->controls > 1 &&
      census->controls * BYTES_PER_CONTROL > census->bytes;
}

gboolean
text_census_check (const TextCensus *census, natspline_notice *error)
{
  return !has_many_controls (census) ||
      census->plain_lines * BYTES_PER_PLAIN_LINE > census->bytes ||
      refuse (&binary, error);
}

void
text_census_explain (const TextCensus *census, natspline_notice *error)
{
  if (has_many_controls (census))
    refuse (&binary, error);
}
