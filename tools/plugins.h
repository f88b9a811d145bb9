/* SPDX-License-Identifier: MIT */
/* Finds the plugins that belong with this copy of the command. */
#ifndef TOOL_PLUGINS_H
#define TOOL_PLUGINS_H

#include <glib.h>

/* Returns their folder if GStreamer would not have looked there, else NULL. */
gchar *plugins_load (void);

#endif
