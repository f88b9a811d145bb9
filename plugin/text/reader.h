/* SPDX-License-Identifier: MIT */
/* What a text format has to do to be parsed: bytes to records, streaming and in
 * bounded memory. */
#ifndef TEXT_READER_H
#define TEXT_READER_H

#include "common/format.h"
#include "common/notice.h"

/* Where a reader's results go. */
typedef struct {
  /* What the format has detected. It comes before any records. */
  void (*layout) (gconstpointer layout, gpointer user_data);
  /* The lines of one call came in at the same time. */
  void (*records) (
      gconstpointer records, gsize count, gint64 arrival, gpointer user_data);
  /* Input was lost between the records before and those that follow. */
  void (*cut) (gpointer user_data);
  void (*warning) (const natspline_notice *notice, gpointer user_data);
  gpointer user_data;
  /* Optional. It comes before the record that shows it, and perhaps before the
   * layout. */
  void (*shift) (SplineShift shift, gpointer user_data);
} TextOutput;

#define TEXT_WARN(output, facts, ...)                                          \
  (output)->warning (SPLINE_NOTICE (facts, __VA_ARGS__), (output)->user_data)

typedef struct {
  guint64 read, skipped;
  const gchar *encoding; /* NULL until it is known */
} TextProgress;

typedef struct TextReader TextReader;

/* Unless `hurry` is called, what comes out depends on the bytes alone, not on
 * how they are cut. A function that fails has first put out all that came
 * before the fault; after that the reader can only be freed. */
struct TextReader {
  /* Records may stay behind until `flush`. */
  gboolean (*push) (TextReader *reader, const guint8 *data, gsize size,
      gint64 arrival, natspline_notice *error);
  void (*flush) (TextReader *reader);

  /* Bytes are missing here. Unless it is @surely torn, the line that follows
   * is taken to be whole if every push so far has ended with a line. */
  gboolean (*lose) (
      TextReader *reader, gboolean surely, natspline_notice *error);

  /* Whether lines are held until their layout is known. */
  gboolean (*is_waiting) (const TextReader *reader);

  /* Settles the layout from the lines so far if they allow it. Two must agree,
   * unless the input has fallen @silent. */
  gboolean (*hurry) (
      TextReader *reader, gboolean silent, natspline_notice *error);

  /* Forgets what has not come out yet, but keeps a layout that has. */
  void (*discard) (TextReader *reader);

  gboolean (*finish) (TextReader *reader, natspline_notice *error);
  TextProgress (*progress) (const TextReader *reader);
  void (*free) (TextReader *reader);
};

/* A parser element's own part. Its properties are read under the object lock.
 */
typedef struct {
  gboolean (*stamps_by_arrival) (GstElement *element);

  /* @live input never waits for more than it must. NULL on failure. */
  TextReader *(*open) (GstElement *element, gboolean live,
      const TextOutput *output, natspline_notice *error);

  GstCaps *(*make_caps) (gconstpointer layout);
  void (*add_stats) (gconstpointer layout, GstStructure *stats);
} TextFormat;

#endif
