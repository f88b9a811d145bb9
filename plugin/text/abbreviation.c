/* SPDX-License-Identifier: MIT */
#include "abbreviation.h"

#define HOURS(count) ((gint32) (3600 * (count)))

static const TextAbbreviation abbreviations[] = {
    {"WET", HOURS (0), "Europe/Lisbon", FALSE},
    {"WEST", HOURS (1), "Europe/Lisbon", FALSE},
    {"BST", HOURS (1), "Europe/London", FALSE},
    {"CET", HOURS (1), "Europe/Berlin", FALSE},
    {"CEST", HOURS (2), "Europe/Berlin", FALSE},
    {"MET", HOURS (1), "Europe/Berlin", FALSE},
    {"MEST", HOURS (2), "Europe/Berlin", FALSE},
    {"MEZ", HOURS (1), "Europe/Berlin", FALSE},
    {"MESZ", HOURS (2), "Europe/Berlin", FALSE},
    {"EET", HOURS (2), "Europe/Helsinki", FALSE},
    {"EEST", HOURS (3), "Europe/Helsinki", FALSE},
    {"MSK", HOURS (3), "Europe/Moscow", FALSE},
    {"WAT", HOURS (1), "Africa/Lagos", FALSE},
    {"CAT", HOURS (2), "Africa/Maputo", FALSE},
    {"SAST", HOURS (2), "Africa/Johannesburg", FALSE},
    {"EAT", HOURS (3), "Africa/Nairobi", FALSE},
    {"PKT", HOURS (5), "Asia/Karachi", FALSE},
    {"WIB", HOURS (7), "Asia/Jakarta", FALSE},
    {"HKT", HOURS (8), "Asia/Hong_Kong", FALSE},
    {"SGT", HOURS (8), "Asia/Singapore", FALSE},
    {"JST", HOURS (9), "Asia/Tokyo", FALSE},
    {"KST", HOURS (9), "Asia/Seoul", FALSE},
    {"AWST", HOURS (8), "Australia/Perth", FALSE},
    {"ACST", HOURS (9.5), "Australia/Adelaide", FALSE},
    {"ACDT", HOURS (10.5), "Australia/Adelaide", FALSE},
    {"AEST", HOURS (10), "Australia/Sydney", FALSE},
    {"AEDT", HOURS (11), "Australia/Sydney", FALSE},
    {"NZST", HOURS (12), "Pacific/Auckland", FALSE},
    {"NZDT", HOURS (13), "Pacific/Auckland", FALSE},
    {"HST", HOURS (-10), "Pacific/Honolulu", FALSE},
    {"AKST", HOURS (-9), "America/Anchorage", FALSE},
    {"AKDT", HOURS (-8), "America/Anchorage", FALSE},
    {"PST", HOURS (-8), "America/Los_Angeles", FALSE},
    {"PDT", HOURS (-7), "America/Los_Angeles", FALSE},
    {"MST", HOURS (-7), "America/Denver", FALSE},
    {"MDT", HOURS (-6), "America/Denver", FALSE},
    {"CDT", HOURS (-5), "America/Chicago", FALSE},
    {"EST", HOURS (-5), "America/New_York", FALSE},
    {"EDT", HOURS (-4), "America/New_York", FALSE},
    {"ADT", HOURS (-3), "America/Halifax", FALSE},
    {"NST", HOURS (-3.5), "America/St_Johns", FALSE},
    {"NDT", HOURS (-2.5), "America/St_Johns", FALSE},
    {"BRT", HOURS (-3), "America/Sao_Paulo", FALSE},

    {"CST", HOURS (-6), "America/Chicago", TRUE},
    {"AST", HOURS (-4), "America/Halifax", TRUE},
    {"IST", HOURS (5.5), "Asia/Kolkata", TRUE},
    {"GST", HOURS (4), "Asia/Dubai", TRUE},
    {"SST", HOURS (-11), "Pacific/Pago_Pago", TRUE},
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
