/* SPDX-License-Identifier: MIT */
/* Makes the text of a notice in the user's terms: flags for properties, names
 * for channels, and times as the input spells them. */
#ifndef TOOL_RENDER_H
#define TOOL_RENDER_H

#include <natspline.h>

#include "flags.h"

/* For a notice from an element of @stage, about an input whose parser gave
 * @caps, which may be NULL. */
gchar *render_notice (const natspline_notice *notice, const Flags *flags,
    Stage stage, const GstCaps *caps);

/* The flag's description for --help. */
gchar *render_help (const Flags *flags, const Flag *flag);

#endif
