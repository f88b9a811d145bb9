/* SPDX-License-Identifier: MIT */
#include "abbreviation.h"

#define HOURS(count) ((gint32) (3600 * (count)))

static const TextAbbreviation abbreviations[] = {
    {"WET", "Europe/Lisbon", HOURS (0), FALSE},
    {"WEST", "Europe/Lisbon", HOURS (1), FALSE},
    {"BST", "Europe/London", HOURS (1), FALSE},
    {"CET", "Europe/Berlin", HOURS (1), FALSE},
    {"CEST", "Europe/Berlin", HOURS (2), FALSE},
    {"MET", "Europe/Berlin", HOURS (1), FALSE},
    {"MEST", "Europe/Berlin", HOURS (2), FALSE},
    {"MEZ", "Europe/Berlin", HOURS (1), FALSE},
    {"MESZ", "Europe/Berlin", HOURS (2), FALSE},
    {"EET", "Europe/Helsinki", HOURS (2), FALSE},
    {"EEST", "Europe/Helsinki", HOURS (3), FALSE},
    {"MSK", "Europe/Moscow", HOURS (3), FALSE},
    {"WAT", "Africa/Lagos", HOURS (1), FALSE},
    {"CAT", "Africa/Maputo", HOURS (2), FALSE},
    {"SAST", "Africa/Johannesburg", HOURS (2), FALSE},
    {"EAT", "Africa/Nairobi", HOURS (3), FALSE},
    {"PKT", "Asia/Karachi", HOURS (5), FALSE},
    {"WIB", "Asia/Jakarta", HOURS (7), FALSE},
    {"HKT", "Asia/Hong_Kong", HOURS (8), FALSE},
    {"SGT", "Asia/Singapore", HOURS (8), FALSE},
    {"JST", "Asia/Tokyo", HOURS (9), FALSE},
    {"KST", "Asia/Seoul", HOURS (9), FALSE},
    {"AWST", "Australia/Perth", HOURS (8), FALSE},
    {"ACST", "Australia/Adelaide", HOURS (9.5), FALSE},
    {"ACDT", "Australia/Adelaide", HOURS (10.5), FALSE},
    {"AEST", "Australia/Sydney", HOURS (10), FALSE},
    {"AEDT", "Australia/Sydney", HOURS (11), FALSE},
    {"NZST", "Pacific/Auckland", HOURS (12), FALSE},
    {"NZDT", "Pacific/Auckland", HOURS (13), FALSE},
    {"HST", "Pacific/Honolulu", HOURS (-10), FALSE},
    {"AKST", "America/Anchorage", HOURS (-9), FALSE},
    {"AKDT", "America/Anchorage", HOURS (-8), FALSE},
    {"PST", "America/Los_Angeles", HOURS (-8), FALSE},
    {"PDT", "America/Los_Angeles", HOURS (-7), FALSE},
    {"MST", "America/Denver", HOURS (-7), FALSE},
    {"MDT", "America/Denver", HOURS (-6), FALSE},
    {"CDT", "America/Chicago", HOURS (-5), FALSE},
    {"EST", "America/New_York", HOURS (-5), FALSE},
    {"EDT", "America/New_York", HOURS (-4), FALSE},
    {"ADT", "America/Halifax", HOURS (-3), FALSE},
    {"NST", "America/St_Johns", HOURS (-3.5), FALSE},
    {"NDT", "America/St_Johns", HOURS (-2.5), FALSE},
    {"BRT", "America/Sao_Paulo", HOURS (-3), FALSE},

    {"CST", "America/Chicago", HOURS (-6), TRUE},
    {"AST", "America/Halifax", HOURS (-4), TRUE},
    {"IST", "Asia/Kolkata", HOURS (5.5), TRUE},
    {"GST", "Asia/Dubai", HOURS (4), TRUE},
    {"SST", "Pacific/Pago_Pago", HOURS (-11), TRUE},
};

const TextAbbreviation *
text_abbreviation_take (TextSlice *text)
{
  gsize size = 0;

  while (size < text_slice_size (*text) && g_ascii_isalpha (text->start[size]))
    size++;
  for (gsize i = 0; size >= 3 && i < G_N_ELEMENTS (abbreviations); i++) {
    const gchar *name = abbreviations[i].name;

    if (*name == *text->start && strlen (name) == size &&
        text_slice_skip (text, name))
      return &abbreviations[i];
  }
  return NULL;
}
