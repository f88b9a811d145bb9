/* SPDX-License-Identifier: MIT */
#include "format.h"

#include "wav.h"

#define WAV_MAGIC_BYTES 12

static FormatMatch
match_wav (const GByteArray *head)
{
  if (!wav_may_start_with (head))
    return FORMAT_NO;
  return head->len >= WAV_MAGIC_BYTES ? FORMAT_YES : FORMAT_UNLIKELY;
}

/* The default comes first. */
static const Format formats[] = {
    {"csv", "CSV", "row", "splinecsvparse", "splinecsvenc", .is_audio = FALSE},
    {"wav", "WAV", "frame", "wavparse", "wavenc", .is_audio = TRUE,
        .encoder_rewinds = TRUE, .max_gibibytes = 4, .match = match_wav,
        .find_fault = wav_find_fault},
    {"json", "JSON", "row", "splinejsonparse", .match = sniff_json},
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
    if (formats[i].encoder && g_ascii_strcasecmp (name, formats[i].name) == 0)
      return &formats[i];
  return NULL;
}

const Format *
format_by_head (const GByteArray *head, gboolean awaited)
{
  for (gsize i = 1; i < G_N_ELEMENTS (formats); i++) {
    const FormatMatch match = formats[i].match (head);

    if (awaited && match != FORMAT_NO && match != FORMAT_YES)
      return NULL;
    if (match >= FORMAT_LIKELY)
      return &formats[i];
  }
  return format_default ();
}

gchar *
format_list_names (void)
{
  GString *list = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    if (formats[i].encoder)
      g_string_append_printf (list, "%s%s", i ? ", " : "", formats[i].name);
  return g_string_free (list, FALSE);
}
