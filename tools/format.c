/* SPDX-License-Identifier: MIT */
#include "format.h"

#include "wav.h"

/* The default comes first. */
static const Format formats[] = {
    {"csv", "CSV", "row", "splinecsvparse", "splinecsvenc", .is_audio = FALSE},
    {"wav", "WAV", "frame", "wavparse", "wavenc", .is_audio = TRUE,
        .encoder_rewinds = TRUE, .max_gibibytes = 4,
        .may_start_with = wav_may_start_with, .find_fault = wav_find_fault},
};

const Format *
format_default (void)
{
  return formats;
}

const Format *
format_by_name (const gchar *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    if (g_ascii_strcasecmp (name, formats[i].name) == 0)
      return &formats[i];
  return NULL;
}

const Format *
format_by_head (const GByteArray *head, gboolean ended)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (!formats[i].may_start_with || !formats[i].may_start_with (head))
      continue;
    if (head->len >= FORMAT_MAGIC_BYTES)
      return &formats[i];
    if (!ended)
      return NULL;
  }
  return format_default ();
}

gchar *
format_list_names (void)
{
  GString *list = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    g_string_append_printf (list, "%s%s", i ? ", " : "", formats[i].name);
  return g_string_free (list, FALSE);
}
