/* SPDX-License-Identifier: MIT */
/* The types that the values of a tensor may have. */
#ifndef CONVERT_TYPES_H
#define CONVERT_TYPES_H

#include <glib.h>

typedef struct {
  const gchar *name; /* as NNStreamer spells it */
  gsize size;
  gdouble (*read) (const guint8 *bytes); /* at any alignment */
} ConvertType;

/* NULL if there is none. */
const ConvertType *convert_type_by_name (const gchar *name);

#endif
