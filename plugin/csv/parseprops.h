/* SPDX-License-Identifier: MIT */
/* The writable properties of splinecsvparse. Callers hold the object lock. */
#ifndef CSV_PARSEPROPS_H
#define CSV_PARSEPROPS_H

#include "options.h"

#include <gst/gst.h>

/* Ids start at 1. Returns the first that is free. */
guint csv_parse_props_install (GObjectClass *klass);

void csv_parse_props_init (CsvSettings *settings);

/* Both return FALSE for an id that is not theirs. */
gboolean csv_parse_props_set (
    CsvSettings *settings, guint id, const GValue *value);
gboolean csv_parse_props_get (CsvSettings *settings, guint id, GValue *value);

#endif
