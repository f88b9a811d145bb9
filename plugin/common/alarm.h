/* SPDX-License-Identifier: MIT */
/* Does streaming work after a while in which no buffer has come to do it. */
#ifndef SPLINE_ALARM_H
#define SPLINE_ALARM_H

#include <gst/gst.h>

typedef struct SplineAlarm SplineAlarm;

/* @func is called with @lock, which also guards the alarm, in a thread that
 * may block. The alarm must last as long as @element. */
SplineAlarm *spline_alarm_new (GstElement *element, GRecMutex *lock,
    void (*func) (gpointer user_data), gpointer user_data);
void spline_alarm_free (SplineAlarm *alarm);

/* Replaces an earlier setting. */
void spline_alarm_set (SplineAlarm *alarm, GstClockTime delay);
void spline_alarm_cancel (SplineAlarm *alarm);
gboolean spline_alarm_is_set (const SplineAlarm *alarm);

#endif
