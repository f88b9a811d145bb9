/* SPDX-License-Identifier: MIT */
/* Properties as rows of a table. A row gives its GParamSpec, its storage and
 * its default, and through the spec the command's flag and help. */
#ifndef SPLINE_PROPERTIES_H
#define SPLINE_PROPERTIES_H

#include <gst/gst.h>

/* Each with the type of its field. */
typedef enum {
  SPLINE_PROPERTY_FRACTION, /* two gint */
  SPLINE_PROPERTY_CHOICE,   /* gint */
  SPLINE_PROPERTY_BOOLEAN,  /* gboolean */
  SPLINE_PROPERTY_INT,      /* gint */
  SPLINE_PROPERTY_UINT,     /* guint */
  SPLINE_PROPERTY_TIME,     /* gint64 nanoseconds */
  SPLINE_PROPERTY_REAL,     /* gdouble */
  SPLINE_PROPERTY_TEXT,     /* gchar * */
  SPLINE_PROPERTY_STATS,    /* none: read-only, from `get_stats` */
} SplinePropertyKind;

/* A table ends with a row that has no name. */
typedef struct {
  const gchar *name, *nick;
  const gchar *wording; /* the blurb, with other properties in {braces} */
  SplinePropertyKind kind;
  guint group; /* a bit, in tables that a class takes a part of */
  gsize offset;

  gdouble fallback;    /* the default; -1 in a number means auto */
  gdouble least, most; /* a time has no most, and is signed if least < -1 */
  const gchar *text;   /* the default of a text */
  const gchar *type_name;
  const GEnumValue *choices;
  GstStructure *(*get_stats) (GObject *object);
  GParamFlags flags;
} SplineProperty;

#define SPLINE_FIELD(type, field, kind_)                                       \
  .kind = SPLINE_PROPERTY_##kind_, .offset = offsetof (type, field)

/* Installs the rows that are in @groups or in none. Their struct lies @offset
 * bytes into the instance, under its object lock. A class that has to know of
 * changes then sets a set_property() of its own. */
void spline_properties_install (GObjectClass *klass,
    const SplineProperty *table, guint groups, gsize offset,
    GParamFlags mutability);

/* Returns whether the value is a new one. */
gboolean spline_property_set (
    GObject *object, GParamSpec *spec, const GValue *value);

/* NULL for a property that no table made. */
const gchar *spline_property_wording (GParamSpec *spec);

/* Sets the defaults. */
void spline_properties_init (const SplineProperty *table, gpointer fields);
void spline_properties_clear (const SplineProperty *table, gpointer fields);

/* Gives a struct that was copied by assignment texts of its own. */
void spline_properties_own (const SplineProperty *table, gpointer fields);

#endif
