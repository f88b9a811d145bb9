/* SPDX-License-Identifier: MIT */
/* Finds a table that is wrapped in one object, as services send them. */
#ifndef JSON_WRAPPER_H
#define JSON_WRAPPER_H

#include <glib.h>
#include <json.h>

/* The jq filter that takes out the rows of the longest, or NULL. */
gchar *json_wrapper_find_filter (json_object *object);

#endif
