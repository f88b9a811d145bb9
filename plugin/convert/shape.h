/* SPDX-License-Identifier: MIT */
/* How rows lie in a buffer, by the caps of NNStreamer or of Android's ahssrc.
 */
#ifndef CONVERT_SHAPE_H
#define CONVERT_SHAPE_H

#include "common/notice.h"
#include "types.h"

#define CONVERT_TENSORS "other/tensors"
#define CONVERT_SENSOR "application/sensor"

/* Beyond these, NNStreamer puts a header of its own among the data. */
#define CONVERT_MAX_TENSORS 16
#define CONVERT_MAX_VALUES (1 << 24)

typedef enum {
  CONVERT_COUNTS_AUTO,
  CONVERT_COUNTS_BUFFERS,
  CONVERT_COUNTS_ROWS,
} ConvertCounts;

/* The element's properties. */
typedef struct {
  gint rows, hop; /* 0 if not set */
  gint counts;    /* a ConvertCounts */
} ConvertSettings;

typedef struct {
  guint first;     /* the innermost, which may be 1 */
  guint first_big; /* the innermost above 1, or else 1 */
  guint values;    /* their product */
} ConvertDimensions;

/* Of one tensor, as in "3:128:1:1". */
gboolean convert_dimensions_parse (
    ConvertDimensions *dimensions, const gchar *text, natspline_notice *error);

/* The tensors lie end to end, and each has some channels of every row. */
typedef struct {
  struct {
    const ConvertType *type;
    guint channels;
  } tensors[CONVERT_MAX_TENSORS];
  guint n_tensors, rows, channels;
  gsize size;
  gint framerate[2];         /* 0/1 if there is none */
  const gchar *const *names; /* of the channels, or NULL */
} ConvertShape;

/* With @rows 0, the first dimension is the channels and the others are rows. */
gboolean convert_shape_from_caps (ConvertShape *shape, const GstStructure *caps,
    guint rows, natspline_notice *error);

#endif
