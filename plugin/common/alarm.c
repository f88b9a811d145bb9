/* SPDX-License-Identifier: MIT */
#include "alarm.h"

struct SplineAlarm {
  GstElement *element;
  GRecMutex *lock;
  void (*func) (gpointer user_data);
  gpointer user_data;
  GstClockID id;
};

/* What a waiting clock holds. It must not keep the element alive. */
typedef struct {
  GWeakRef element;
  SplineAlarm *alarm;
  GstClockID id; /* not owned */
} Setting;

static void
setting_free (gpointer setting)
{
  g_weak_ref_clear (&((Setting *) setting)->element);
  g_free (setting);
}

static void
ring (GstElement *element, gpointer data)
{
  const Setting *setting = data;
  SplineAlarm *alarm = setting->alarm;
  GstClockID id = setting->id;

  g_rec_mutex_lock (alarm->lock);
  if (alarm->id == id) {
    spline_alarm_cancel (alarm);
    alarm->func (alarm->user_data);
  }
  g_rec_mutex_unlock (alarm->lock);
  gst_clock_id_unref (id);
}

/* The clock's own thread must not block. */
static gboolean
on_time (GstClock *clock, GstClockTime time, GstClockID id, gpointer data)
{
  Setting *setting = data;
  g_autoptr (GstElement) element = g_weak_ref_get (&setting->element);

  if (element) {
    gst_clock_id_ref (id);
    gst_element_call_async (element, ring, setting, NULL);
  }
  return TRUE;
}

SplineAlarm *
spline_alarm_new (GstElement *element, GRecMutex *lock,
    void (*func) (gpointer user_data), gpointer user_data)
{
  const SplineAlarm alarm = {element, lock, func, user_data, NULL};

  return g_memdup2 (&alarm, sizeof alarm);
}

void
spline_alarm_free (SplineAlarm *alarm)
{
  spline_alarm_cancel (alarm);
  g_free (alarm);
}

void
spline_alarm_set (SplineAlarm *alarm, GstClockTime delay)
{
  g_autoptr (GstClock) clock = gst_system_clock_obtain ();
  Setting *setting = g_new (Setting, 1);

  spline_alarm_cancel (alarm);
  alarm->id =
      gst_clock_new_single_shot_id (clock, gst_clock_get_time (clock) + delay);
  *setting = (Setting){.alarm = alarm, .id = alarm->id};
  g_weak_ref_init (&setting->element, alarm->element);
  gst_clock_id_wait_async (alarm->id, on_time, setting, setting_free);
}

void
spline_alarm_cancel (SplineAlarm *alarm)
{
  if (!alarm->id)
    return;
  gst_clock_id_unschedule (alarm->id);
  g_clear_pointer (&alarm->id, gst_clock_id_unref);
}

gboolean
spline_alarm_is_set (const SplineAlarm *alarm)
{
  return alarm->id != NULL;
}
