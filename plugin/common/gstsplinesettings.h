/* SPDX-License-Identifier: MIT */
/* The properties that several elements and pads share. */
#ifndef GST_SPLINE_SETTINGS_H
#define GST_SPLINE_SETTINGS_H

#include <gst/gst.h>
#include <natspline.h>

G_BEGIN_DECLS

#define GST_SPLINE_DEFAULT_QUALITY 4

/* Each field is the property of that name. Enumerations hold the core's
 * values, and anything left on auto holds NATSPLINE_AUTO. */
typedef struct {
  gint rate[2]; /* 0/1 when unset */
  gint origin;
  gint method;
  gint degree;
  gint ends;
  gchar *start_derivatives;
  gchar *end_derivatives;
  gint input_derivatives;
  gdouble tension;
  gdouble cutoff;
  gint derivative;
  gint lookahead;
  gint window;
  gint64 max_latency;
  gint timing;
  gint reorder;
  gint duplicates;
  gint64 max_gap;
  gint gap_fill;
  gint anti_alias; /* auto, FALSE or TRUE */
  gchar *angles;
  gchar *quaternions;
  gint quality;
  gint oversample;
} GstSplineSettings;

typedef enum {
  GST_SPLINE_SETTINGS_RATE = 1 << 0,
  GST_SPLINE_SETTINGS_ORIGIN = 1 << 1,
  GST_SPLINE_SETTINGS_METHOD = 1 << 2,
  GST_SPLINE_SETTINGS_FIT = 1 << 3,       /* degree ... cutoff */
  GST_SPLINE_SETTINGS_OUTPUT = 1 << 4,    /* derivative, lookahead, window */
  GST_SPLINE_SETTINGS_LATENCY = 1 << 5,   /* max-latency */
  GST_SPLINE_SETTINGS_REPAIR = 1 << 6,    /* timing ... quaternions */
  GST_SPLINE_SETTINGS_ALL = (1 << 7) - 1, /* for timed samples */
  GST_SPLINE_SETTINGS_AUDIO = 1 << 7,     /* quality, oversample */
} GstSplineSettingsGroups;

/* Property ids from this one up are the class's own. */
#define GST_SPLINE_SETTINGS_N_IDS 64

void gst_spline_settings_install (GObjectClass *klass,
    GstSplineSettingsGroups groups, GParamFlags mutability);

void gst_spline_settings_init (GstSplineSettings *settings);
void gst_spline_settings_clear (GstSplineSettings *settings);

/* @to has been initialised. */
void gst_spline_settings_copy (
    GstSplineSettings *to, const GstSplineSettings *from);

/* Both return FALSE for an id that is not theirs. The caller locks. */
gboolean gst_spline_settings_set (
    GstSplineSettings *settings, guint id, const GValue *value);
gboolean gst_spline_settings_get (
    const GstSplineSettings *settings, guint id, GValue *value);

G_END_DECLS

#endif
