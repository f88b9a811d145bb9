/* SPDX-License-Identifier: MIT */
/* Each element has a debug category of its own name, and the code that they
 * share logs there too. */
#ifndef SPLINE_DEBUG_H
#define SPLINE_DEBUG_H

#include <gst/gst.h>

static inline GQuark
spline_debug_quark (void)
{
  return g_quark_from_static_string ("spline-debug-category");
}

/* For class_init(). */
static inline GstDebugCategory *
spline_debug_register (GstElementClass *klass, const gchar *name)
{
  GstDebugCategory *category = NULL;

  GST_DEBUG_CATEGORY_INIT (category, name, 0,
      gst_element_class_get_metadata (klass, GST_ELEMENT_METADATA_LONGNAME));
  g_type_set_qdata (G_TYPE_FROM_CLASS (klass), spline_debug_quark (), category);
  return category;
}

static inline GstDebugCategory *
spline_debug_category (GstElement *element)
{
  return g_type_get_qdata (G_OBJECT_TYPE (element), spline_debug_quark ());
}

#endif
