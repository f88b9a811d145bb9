/* SPDX-License-Identifier: MIT */
#include "properties.h"

#include "notice.h"

typedef struct {
  const SplineProperty *row;
  gsize offset; /* of its field in the instance */
} Binding;

static GQuark
binding_quark (void)
{
  return g_quark_from_static_string ("spline-property");
}

/* Each plugin links its own copy of this file, so the type may exist already.
 * GObject runs one class_init at a time, so nothing races here. */
static GType
choice_type (const SplineProperty *row)
{
  GType type = g_type_from_name (row->type_name);

  if (!type) {
    type = g_enum_register_static (row->type_name, row->choices);
    gst_type_mark_as_plugin_api (type, 0);
  }
  return type;
}

static const gchar *
blurb_of (const SplineProperty *row)
{
  const gboolean has_auto =
      row->fallback == NATSPLINE_AUTO && row->kind != SPLINE_PROPERTY_CHOICE;
  natspline_notice notice = {0};
  g_autofree gchar *text = NULL;

  natspline_notice_word (&notice, row->wording);
  if (row->kind == SPLINE_PROPERTY_TIME)
    spline_notice_append (&notice, " (ns%s)", has_auto ? ", -1 = auto" : "");
  else if (has_auto)
    spline_notice_append (&notice, " (-1 = auto)");
  text = spline_notice_text (&notice, NULL, NULL);
  return g_intern_string (text);
}

static GParamSpec *
new_spec (const SplineProperty *row, GParamFlags mutability)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | mutability | row->flags;
  const gchar *name = row->name, *nick = row->nick, *blurb = blurb_of (row);

  switch (row->kind) {
    case SPLINE_PROPERTY_FRACTION:
      return gst_param_spec_fraction (
          name, nick, blurb, 0, 1, (gint) row->most, 1, 0, 1, flags);
    case SPLINE_PROPERTY_CHOICE:
      return g_param_spec_enum (
          name, nick, blurb, choice_type (row), (gint) row->fallback, flags);
    case SPLINE_PROPERTY_BOOLEAN:
      return g_param_spec_boolean (
          name, nick, blurb, row->fallback != 0, flags);
    case SPLINE_PROPERTY_INT:
      return g_param_spec_int (name, nick, blurb, (gint) row->least,
          (gint) row->most, (gint) row->fallback, flags);
    case SPLINE_PROPERTY_UINT:
      return g_param_spec_uint (name, nick, blurb, (guint) row->least,
          (guint) row->most, (guint) row->fallback, flags);
    case SPLINE_PROPERTY_TIME:
      return g_param_spec_int64 (name, nick, blurb,
          row->least < -1 ? G_MININT64 : (gint64) row->least, G_MAXINT64,
          (gint64) row->fallback, flags);
    case SPLINE_PROPERTY_REAL:
      return g_param_spec_double (
          name, nick, blurb, row->least, row->most, row->fallback, flags);
    case SPLINE_PROPERTY_TEXT:
      return g_param_spec_string (name, nick, blurb, row->text, flags);
    default:
      return g_param_spec_boxed (name, nick, blurb, GST_TYPE_STRUCTURE,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
  }
}

static void
load (SplinePropertyKind kind, gconstpointer field, GValue *value)
{
  const gint *number = field;

  if (kind == SPLINE_PROPERTY_FRACTION)
    gst_value_set_fraction (value, number[0], number[1]);
  else if (kind == SPLINE_PROPERTY_CHOICE)
    g_value_set_enum (value, *number);
  else if (kind == SPLINE_PROPERTY_BOOLEAN)
    g_value_set_boolean (value, *number);
  else if (kind == SPLINE_PROPERTY_INT)
    g_value_set_int (value, *number);
  else if (kind == SPLINE_PROPERTY_UINT)
    g_value_set_uint (value, *number);
  else if (kind == SPLINE_PROPERTY_TIME)
    g_value_set_int64 (value, *(const gint64 *) field);
  else if (kind == SPLINE_PROPERTY_REAL)
    g_value_set_double (value, *(const gdouble *) field);
  else
    g_value_set_string (value, *(gchar *const *) field);
}

static void
store (SplinePropertyKind kind, gpointer field, const GValue *value)
{
  gint *number = field;

  if (kind == SPLINE_PROPERTY_FRACTION) {
    number[0] = gst_value_get_fraction_numerator (value);
    number[1] = gst_value_get_fraction_denominator (value);
  } else if (kind == SPLINE_PROPERTY_CHOICE) {
    *number = g_value_get_enum (value);
  } else if (kind == SPLINE_PROPERTY_BOOLEAN) {
    *number = g_value_get_boolean (value);
  } else if (kind == SPLINE_PROPERTY_INT) {
    *number = g_value_get_int (value);
  } else if (kind == SPLINE_PROPERTY_UINT) {
    *number = (gint) g_value_get_uint (value);
  } else if (kind == SPLINE_PROPERTY_TIME) {
    *(gint64 *) field = g_value_get_int64 (value);
  } else if (kind == SPLINE_PROPERTY_REAL) {
    *(gdouble *) field = g_value_get_double (value);
  } else {
    g_free (*(gchar **) field);
    *(gchar **) field = g_value_dup_string (value);
  }
}

gboolean
spline_property_set (GObject *object, GParamSpec *spec, const GValue *value)
{
  const Binding *binding = g_param_spec_get_qdata (spec, binding_quark ());
  gpointer field = G_STRUCT_MEMBER_P (object, binding->offset);
  g_auto (GValue) old = G_VALUE_INIT;

  g_value_init (&old, spec->value_type);
  GST_OBJECT_LOCK (object);
  load (binding->row->kind, field, &old);
  store (binding->row->kind, field, value);
  GST_OBJECT_UNLOCK (object);
  return g_param_values_cmp (spec, &old, value) != 0;
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  spline_property_set (object, spec, value);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  const Binding *binding = g_param_spec_get_qdata (spec, binding_quark ());

  if (binding->row->kind == SPLINE_PROPERTY_STATS) {
    g_value_take_boxed (value, binding->row->get_stats (object));
    return;
  }
  GST_OBJECT_LOCK (object);
  load (binding->row->kind, G_STRUCT_MEMBER_P (object, binding->offset), value);
  GST_OBJECT_UNLOCK (object);
}

void
spline_properties_install (GObjectClass *klass, const SplineProperty *table,
    guint groups, gsize offset, GParamFlags mutability)
{
  guint id;

  g_free (g_object_class_list_properties (klass, &id));
  klass->set_property = set_property;
  klass->get_property = get_property;
  for (const SplineProperty *row = table; row->name; row++) {
    const Binding binding = {row, offset + row->offset};
    GParamSpec *spec;

    if (row->group && !(row->group & groups))
      continue;
    spec = new_spec (row, mutability);
    g_param_spec_set_qdata_full (
        spec, binding_quark (), g_memdup2 (&binding, sizeof binding), g_free);
    g_object_class_install_property (klass, ++id, spec);
  }
}

const gchar *
spline_property_wording (GParamSpec *spec)
{
  const Binding *binding = g_param_spec_get_qdata (spec, binding_quark ());

  return binding ? binding->row->wording : NULL;
}

void
spline_properties_init (const SplineProperty *table, gpointer fields)
{
  for (const SplineProperty *row = table; row->name; row++) {
    gpointer field = G_STRUCT_MEMBER_P (fields, row->offset);

    if (row->kind == SPLINE_PROPERTY_FRACTION)
      memcpy (field, (gint[]){0, 1}, 2 * sizeof (gint));
    else if (row->kind == SPLINE_PROPERTY_TIME)
      *(gint64 *) field = (gint64) row->fallback;
    else if (row->kind == SPLINE_PROPERTY_REAL)
      *(gdouble *) field = row->fallback;
    else if (row->kind == SPLINE_PROPERTY_TEXT)
      *(gchar **) field = g_strdup (row->text);
    else if (row->kind != SPLINE_PROPERTY_STATS)
      *(gint *) field = (gint) row->fallback;
  }
}

void
spline_properties_clear (const SplineProperty *table, gpointer fields)
{
  for (const SplineProperty *row = table; row->name; row++)
    if (row->kind == SPLINE_PROPERTY_TEXT)
      g_clear_pointer (&G_STRUCT_MEMBER (gchar *, fields, row->offset), g_free);
}

void
spline_properties_own (const SplineProperty *table, gpointer fields)
{
  for (const SplineProperty *row = table; row->name; row++) {
    gchar **text = G_STRUCT_MEMBER_P (fields, row->offset);

    if (row->kind == SPLINE_PROPERTY_TEXT)
      *text = g_strdup (*text);
  }
}
