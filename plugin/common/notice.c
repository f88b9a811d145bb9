/* SPDX-License-Identifier: MIT */
#include "notice.h"

#include <string.h>

#include "printable.h"

#define DETAILS "spline-notice"

/* Stands for a placeholder's brace while the arguments are filled in. No UTF-8
 * has this byte. */
#define MARK '\xff'

G_GNUC_PRINTF (2, 0)
static void
append_wording (natspline_notice *notice, const gchar *format, va_list args)
{
  g_autofree gchar *marked = g_strdelimit (g_strdup (format), "{", MARK);
  g_autoptr (GString) filled = g_string_new (NULL);

  g_string_vprintf (filled, marked, args);
  g_string_replace (filled, "{", "{{", 0);
  g_strdelimit (filled->str, (gchar[]){MARK, 0}, '{');
  natspline_notice_word (
      notice, g_string_prepend (filled, notice->wording)->str);
}

natspline_notice *
spline_notice_printf (natspline_notice *notice, const natspline_notice *facts,
    const gchar *format, ...)
{
  va_list args;

  if (!notice)
    return NULL;
  *notice = *facts;
  va_start (args, format);
  append_wording (notice, format, args);
  va_end (args);
  return notice;
}

void
spline_notice_append (natspline_notice *notice, const gchar *format, ...)
{
  va_list args;

  if (!notice)
    return;
  va_start (args, format);
  append_wording (notice, format, args);
  va_end (args);
}

void
spline_notice_from_error (natspline_notice *notice, natspline_status status,
    const natspline_error *error)
{
  const gchar *kind = status == NATSPLINE_ERROR_OPTION ? "bad-option"
      : status == NATSPLINE_ERROR_MEMORY               ? "no-memory"
      : status == NATSPLINE_ERROR_LIMIT                ? "limit"
                                                       : "bad-sample";

  spline_notice_printf (notice, SPLINE_FACTS (kind), "%s", error->message);
}

gchar *
spline_notice_text (const natspline_notice *notice, natspline_speller *spell,
    gpointer user_data)
{
  const gsize size =
      natspline_notice_text (notice, spell, user_data, NULL, 0) + 1;
  g_autofree gchar *text = g_malloc (size);

  natspline_notice_text (notice, spell, user_data, text, size);
  return spline_printable (text, FALSE);
}

static gboolean
is_one_of (const natspline_notice *notice, const gchar *const *kinds)
{
  return g_strv_contains (kinds, notice->kind);
}

static gint
classify (const natspline_notice *notice, GQuark *domain)
{
  static const gchar *const of_settings[] = {"bad-option", NULL};
  static const gchar *const of_caps[] = {"not-negotiated", NULL};
  static const gchar *const of_format[] = {"bad-format", NULL};
  static const gchar *const of_decoding[] = {"bad-text", "bad-row", "bad-rows",
      "comment", "guess", "left-out", "no-rows", "torn", NULL};

  *domain = is_one_of (notice, of_settings) ? GST_LIBRARY_ERROR
      : is_one_of (notice, of_caps)         ? GST_CORE_ERROR
                                            : GST_STREAM_ERROR;
  if (*domain == GST_LIBRARY_ERROR)
    return GST_LIBRARY_ERROR_SETTINGS;
  if (*domain == GST_CORE_ERROR)
    return GST_CORE_ERROR_NEGOTIATION;
  if (is_one_of (notice, of_format))
    return GST_STREAM_ERROR_FORMAT;
  return is_one_of (notice, of_decoding) ? GST_STREAM_ERROR_DECODE
                                         : GST_STREAM_ERROR_FAILED;
}

static const struct {
  const gchar *field;
  gsize offset;
  gint64 unset;
} numbers[] = {
    {"channel", offsetof (natspline_notice, channel), -1},
    {"time", offsetof (natspline_notice, time), NATSPLINE_NO_TIME},
    {"until", offsetof (natspline_notice, until), NATSPLINE_NO_TIME},
    {"count", offsetof (natspline_notice, count), -1},
};

static GstStructure *
to_details (const natspline_notice *notice, const gchar *input)
{
  g_autofree gchar *wording = g_utf8_make_valid (notice->wording, -1);
  GstStructure *details = gst_structure_new (DETAILS, "kind", G_TYPE_STRING,
      notice->kind, "wording", G_TYPE_STRING, wording, NULL);

  if (*notice->option)
    gst_structure_set (
        details, "property", G_TYPE_STRING, notice->option, NULL);
  if (input)
    gst_structure_set (details, "input", G_TYPE_STRING, input, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++) {
    const gint64 number = G_STRUCT_MEMBER (gint64, notice, numbers[i].offset);

    if (number != numbers[i].unset)
      gst_structure_set (details, numbers[i].field, G_TYPE_INT64, number, NULL);
  }
  return details;
}

void
spline_notice_post (GstElement *element, GstMessageType type,
    const gchar *input, const natspline_notice *notice)
{
  g_autofree gchar *text = spline_notice_text (notice, NULL, NULL);
  GQuark domain;
  const gint code = classify (notice, &domain);

  gst_element_message_full_with_details (element, type, domain, code,
      input ? g_strconcat (input, ": ", text, NULL) : g_strdup (text), NULL,
      __FILE__, GST_FUNCTION, __LINE__, to_details (notice, input));
}

gboolean
spline_notice_parse (
    GstMessage *message, natspline_notice *notice, const gchar **input)
{
  const GstStructure *details = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error_details (message, &details);
  else
    gst_message_parse_warning_details (message, &details);
  if (!details || !gst_structure_has_name (details, DETAILS))
    return FALSE;

  *notice = (natspline_notice){
      .kind = g_intern_string (gst_structure_get_string (details, "kind"))};
  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    gst_structure_get_int64 (details, numbers[i].field,
        G_STRUCT_MEMBER_P (notice, numbers[i].offset));
  natspline_notice_word (notice, gst_structure_get_string (details, "wording"));
  *input = gst_structure_get_string (details, "input");
  return TRUE;
}
