/* SPDX-License-Identifier: MIT */
/* The properties that several elements and pads share. */
#ifndef SPLINE_SETTINGS_H
#define SPLINE_SETTINGS_H

#include <natspline.h>

#include "properties.h"

#define SPLINE_DEFAULT_QUALITY 4

/* An origin beside the core's own, which knows no zones. */
#define SPLINE_ORIGIN_LOCAL (NATSPLINE_ORIGIN_FIRST + 1)

/* Most properties are stored where the core reads them. The others have the
 * field of their name, and options.c resolves them. Auto is NATSPLINE_AUTO. */
typedef struct {
  natspline_fit_options fit;
  natspline_stream_options stream;
  gint origin, timing, window, reorder;
  gint anti_alias; /* auto, FALSE or TRUE */
  gchar *start_derivatives, *end_derivatives, *angles, *quaternions;
  gchar *states, *counters, *held;
  gchar *aggregate, *calendar;
  gint quality, oversample;
} SplineSettings;

typedef enum {
  SPLINE_SETTINGS_RATE = 1 << 0,
  SPLINE_SETTINGS_ORIGIN = 1 << 1,
  SPLINE_SETTINGS_FIT = 1 << 2,     /* method ... cutoff */
  SPLINE_SETTINGS_OUTPUT = 1 << 3,  /* derivative, lookahead, window */
  SPLINE_SETTINGS_LATENCY = 1 << 4, /* max-latency */
  SPLINE_SETTINGS_REPAIR = 1 << 5,  /* timing ... spikes */
  SPLINE_SETTINGS_AUDIO = 1 << 6,   /* quality, oversample */
  SPLINE_SETTINGS_AGGREGATE = 1 << 7,
  SPLINE_SETTINGS_CALENDAR = 1 << 8,
  SPLINE_SETTINGS_ALL = (1 << 9) - 1,
} SplineSettingsGroups;

extern const SplineProperty spline_settings_table[];

void spline_settings_init (SplineSettings *settings);
void spline_settings_clear (SplineSettings *settings);

/* Copies the settings of @object under its lock. @to is zeroed, or holds
 * earlier ones. */
void spline_settings_read (
    SplineSettings *to, gpointer object, const SplineSettings *from);

gboolean spline_settings_have_calendar (const SplineSettings *settings);

/* By "origin" or by "calendar". */
gboolean spline_settings_are_local (const SplineSettings *settings);

/* The words of "aggregate", known or not; none for "none". */
GStrv spline_settings_statistics (const SplineSettings *settings);
guint spline_settings_count_statistics (const SplineSettings *settings);

/* The names of the first @channels of the output, for the @input caps. */
GStrv spline_settings_name_channels (
    const SplineSettings *settings, const GstStructure *input, guint channels);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SplineSettings, spline_settings_clear)

#endif
