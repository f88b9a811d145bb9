/* SPDX-License-Identifier: MIT */
#include "flags.h"

#include <math.h>

#include "console.h"
#include "quantity.h"

static const gchar *const factories[N_STAGES] = {
    [STAGE_PARSE] = "splinecsvparse",
    [STAGE_RESAMPLE] = "splineresample",
    [STAGE_ALIGN] = "splinealign",
    [STAGE_ALIGN_PAD] = "splinealign",
    [STAGE_ENCODE] = "splinecsvenc",
    [STAGE_PLOT] = "splineplot",
};

static void
flag_free (gpointer data)
{
  Flag *flag = data;

  g_free (flag->name);
  g_strfreev (flag->given);
  g_ptr_array_unref (flag->values);
  g_free (flag);
}

Flag *
flags_find (const Flags *flags, const gchar *name)
{
  for (guint i = 0; i < flags->len; i++)
    if (g_str_equal (((Flag *) flags->pdata[i])->name, name))
      return flags->pdata[i];
  return NULL;
}

const Flag *
flags_find_property (const Flags *flags, Stage stage, const gchar *property)
{
  for (guint i = 0; i < flags->len; i++) {
    const Flag *flag = flags->pdata[i];

    if (flag->specs[stage] && g_str_equal (flag->specs[stage]->name, property))
      return flag;
  }
  return flags_find (flags, property);
}

/* Stages share a flag, except that what is written need not be spelled like
 * what is read. */
static void
add_property (Flags *flags, Stage stage, GParamSpec *spec)
{
  Flag *flag = flags_find (flags, spec->name);

  if (!flag || stage == STAGE_ENCODE) {
    gchar *name = g_strconcat (flag ? "output-" : "", spec->name, NULL);

    flag = g_new (Flag, 1);
    *flag =
        (Flag){name, stage, .values = g_ptr_array_new_with_free_func (g_free)};
    g_ptr_array_add (flags, flag);
  }
  flag->specs[stage] = spec;
}

/* NULL if its plugin is not installed. */
static GObjectClass *
load_class (Stage stage)
{
  g_autoptr (GstElement) element =
      gst_element_factory_make (factories[stage], NULL);
  GstPadTemplate *pads;

  if (!element)
    return NULL;
  if (stage != STAGE_ALIGN_PAD)
    return g_type_class_ref (G_OBJECT_TYPE (element));
  pads = gst_element_get_pad_template (element, "sink_%u");
  return g_type_class_ref (GST_PAD_TEMPLATE_GTYPE (pads));
}

/* Left out: the rate, which has flags of its own, the span, which makes a film
 * rather than a picture, and whether an input is a pipe, which can be seen. */
static void
add_properties (Flags *flags, Stage stage, GObjectClass *klass)
{
  static const gchar *const left_out[] = {"rate", "span", "pipe", NULL};
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (klass, &count);

  for (guint i = 0; i < count; i++)
    if (specs[i]->owner_type == G_OBJECT_CLASS_TYPE (klass) &&
        specs[i]->flags & G_PARAM_WRITABLE &&
        !g_strv_contains (left_out, specs[i]->name))
      add_property (flags, stage, specs[i]);
}

Flags *
flags_discover (GError **error)
{
  g_autoptr (GPtrArray) flags = g_ptr_array_new_with_free_func (flag_free);

  for (Stage stage = 0; stage < N_STAGES; stage++) {
    GObjectClass *klass = load_class (stage);

    if (klass)
      add_properties (flags, stage, klass);
  }
  if (!flags->len) {
    (void) FAIL (error, FAILED,
        "the GStreamer plugin \"spline\" cannot be loaded; set GST_PLUGIN_PATH "
        "to its folder");
    return NULL;
  }
  return g_steal_pointer (&flags);
}

void
flags_add_to_context (Flags *flags, GOptionContext *context)
{
  for (guint i = 0; i < flags->len; i++) {
    Flag *flag = flags->pdata[i];
    /* A file name's bytes are taken as they are, whatever the locale. */
    const GOptionEntry entries[] = {{.long_name = flag->name,
                                        .arg = G_OPTION_ARG_FILENAME_ARRAY,
                                        .arg_data = &flag->given},
        {0}};

    g_option_context_add_main_entries (context, entries, NULL);
  }
}

gboolean
flag_is_time (const Flag *flag)
{
  const GType type = flag->specs[flag->home]->value_type;

  return type == G_TYPE_INT64 || type == G_TYPE_UINT64;
}

gchar *
flag_choices (const Flag *flag)
{
  const GParamSpec *spec = flag->specs[flag->home];
  GString *list;

  if (G_IS_PARAM_SPEC_BOOLEAN (spec))
    return g_strdup ("yes, no");
  if (!G_IS_PARAM_SPEC_ENUM (spec))
    return NULL;
  list = g_string_new (NULL);
  for (const GEnumValue *choice = G_PARAM_SPEC_ENUM (spec)->enum_class->values;
       choice->value_nick; choice++)
    g_string_append_printf (
        list, "%s%s", list->len ? ", " : "", choice->value_nick);
  return g_string_free (list, FALSE);
}

/* Stricter than GStreamer, which reads "010" as 8 and any enumeration as a
 * number. Returns NULL for what is not of the flag's type. */
static gchar *
normalise (const Flag *flag, const gchar *text)
{
  const GParamSpec *spec = flag->specs[flag->home];
  gboolean fits = g_utf8_validate (text, -1, NULL);
  gint64 whole;
  Rate rate;
  gchar *end;

  if (flag_is_time (flag))
    return parse_time (text, &whole)
        ? g_strdup_printf ("%" G_GINT64_FORMAT, whole)
        : NULL;
  if (GST_IS_PARAM_SPEC_FRACTION (spec))
    return parse_rate (text, &rate)
        ? g_strdup_printf ("%d/%d", rate.numerator, rate.denominator)
        : NULL;
  if (G_IS_PARAM_SPEC_INT (spec) || G_IS_PARAM_SPEC_UINT (spec))
    return g_ascii_string_to_signed (text, 10, 0, G_MAXINT, &whole, NULL)
        ? g_strdup_printf ("%" G_GINT64_FORMAT, whole)
        : NULL;
  if (G_IS_PARAM_SPEC_DOUBLE (spec))
    fits = isfinite (g_ascii_strtod (text, &end)) && !*end;
  if (G_IS_PARAM_SPEC_ENUM (spec))
    fits =
        !!g_enum_get_value_by_nick (G_PARAM_SPEC_ENUM (spec)->enum_class, text);
  return fits ? g_strdup (text) : NULL;
}

static gboolean
is_in_range (GParamSpec *spec, const gchar *text)
{
  g_auto (GValue) value = G_VALUE_INIT;

  /* GStreamer would wrap a negative number around. */
  if (G_IS_PARAM_SPEC_UINT64 (spec) && *text == '-')
    return FALSE;
  g_value_init (&value, spec->value_type);
  return G_IS_PARAM_SPEC_STRING (spec) ||
      (gst_value_deserialize (&value, text) &&
          !g_param_value_validate (spec, &value));
}

static gchar *
describe_numbers (const gchar *kind, gdouble least, gdouble most)
{
  if (least == -1) /* which is auto */
    least = 0;
  return most < G_MAXINT
      ? g_strdup_printf ("a %s from %g to %.15g", kind, least, most)
      : g_strdup_printf ("a %s, %g or more", kind, least);
}

static gchar *
describe_values (const Flag *flag)
{
  const GParamSpec *spec = flag->specs[flag->home];
  g_autofree gchar *choices = flag_choices (flag);

  if (choices)
    return g_strconcat ("one of ", choices, NULL);
  if (flag_is_time (flag))
    return g_strdup ("a time with its unit, such as 250ms, 1.5s or 5min");
  if (GST_IS_PARAM_SPEC_FRACTION (spec))
    return g_strdup ("a rate, such as 100, 12.5, 30000/1001 or 48kHz");
  if (G_IS_PARAM_SPEC_INT (spec))
    return describe_numbers ("whole number", G_PARAM_SPEC_INT (spec)->minimum,
        G_PARAM_SPEC_INT (spec)->maximum);
  if (G_IS_PARAM_SPEC_UINT (spec))
    return describe_numbers ("whole number", G_PARAM_SPEC_UINT (spec)->minimum,
        G_PARAM_SPEC_UINT (spec)->maximum);
  if (G_IS_PARAM_SPEC_DOUBLE (spec))
    return describe_numbers ("number", G_PARAM_SPEC_DOUBLE (spec)->minimum,
        G_PARAM_SPEC_DOUBLE (spec)->maximum);
  return g_strdup ("text in UTF-8");
}

static gboolean
read_value (Flag *flag, const gchar *text, GError **error)
{
  g_autofree gchar *value = NULL, *wanted = NULL;

  if (*text && !g_str_equal (text, "auto")) {
    value = normalise (flag, text);
    if (!value || !is_in_range (flag->specs[flag->home], value)) {
      wanted = describe_values (flag);
      return FAIL (
          error, USAGE, "--%s needs %s, not \"%s\"", flag->name, wanted, text);
    }
  }
  g_ptr_array_add (flag->values, g_steal_pointer (&value));
  return TRUE;
}

static gboolean
check_repeats (const Flag *flag, guint n_inputs, GError **error)
{
  const guint count = flag->values->len;

  if (count < 2)
    return TRUE;
  if (n_inputs == 1 ||
      !(flag->specs[STAGE_PARSE] || flag->specs[STAGE_ALIGN_PAD]))
    return FAIL (error, USAGE, "--%s can be given only once", flag->name);
  return count == n_inputs ||
      FAIL (error, USAGE,
          "--%s is given %u times for %u inputs; give it once for all, or "
          "once for each",
          flag->name, count, n_inputs);
}

gboolean
flags_read_values (
    Flags *flags, guint n_inputs, gboolean has_at, GError **error)
{
  for (guint i = 0; i < flags->len; i++) {
    Flag *flag = flags->pdata[i];

    for (GStrv text = flag->given; text && *text; text++)
      if (!read_value (flag, *text, error))
        return FALSE;
    if (!check_repeats (flag,
            n_inputs +
                (has_at && flag->home == STAGE_PARSE &&
                    flag->values->len > n_inputs),
            error))
      return FALSE;
  }
  return TRUE;
}

gboolean
flags_fit_format (const Flags *flags, const Format *format, guint input,
    guint n_inputs, GError **error)
{
  g_autoptr (GstElement) parser =
      format->is_audio ? NULL : gst_element_factory_make (format->parser, NULL);

  for (guint i = 0; parser && i < flags->len; i++) {
    const Flag *flag = flags->pdata[i];

    if (flag->home != STAGE_PARSE || !flag_value (flag, input) ||
        g_object_class_find_property (G_OBJECT_GET_CLASS (parser), flag->name))
      continue;
    if (g_strv_length (flag->given) == n_inputs)
      return FAIL (error, USAGE, "--%s does not apply to %s input", flag->name,
          format->label);
    flag_set_value (flags->pdata[i], input, n_inputs, NULL);
  }
  return TRUE;
}

void
flag_set_value (Flag *flag, guint input, guint n_inputs, const gchar *value)
{
  while (flag->values->len < n_inputs)
    g_ptr_array_add (flag->values, g_strdup (flag_value (flag, 0)));
  g_free (flag->values->pdata[input]);
  flag->values->pdata[input] = g_strdup (value);
}

const gchar *
flag_value (const Flag *flag, guint input)
{
  const GPtrArray *values = flag->values;

  return values->len ? values->pdata[MIN (input, values->len - 1)] : NULL;
}
