/* SPDX-License-Identifier: MIT */
/* The command line. */
#ifndef TOOL_ARGUMENTS_H
#define TOOL_ARGUMENTS_H

#include "flags.h"
#include "format.h"
#include "quantity.h"

typedef struct {
  Flags *flags;
  GStrv inputs; /* at least one; "-" is stdin */
  GStrv sync;   /* each "A=B" or empty; NULL if it was not given */
  gchar *at, *output, *plot;
  const Format *output_format; /* NULL: as the input's */
  Rate rate;
  gboolean describe, print_pipeline, quiet, help, version;
} Arguments;

/* @arguments starts zeroed, and needs clearing even after a failure. */
gboolean arguments_parse (
    Arguments *arguments, gint argc, gchar **argv, GError **error);
void arguments_clear (Arguments *arguments);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Arguments, arguments_clear)

#endif
