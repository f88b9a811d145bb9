/* SPDX-License-Identifier: MIT */
/* The flags that stand for properties, found by asking the elements. */
#ifndef TOOL_FLAGS_H
#define TOOL_FLAGS_H

#include <gst/gst.h>

#include "format.h"

/* What a flag can be set on. */
typedef enum {
  STAGE_PARSE,
  STAGE_RESAMPLE,
  STAGE_ALIGN,
  STAGE_ALIGN_PAD,
  STAGE_ENCODE,
  STAGE_PLOT,
  N_STAGES
} Stage;

typedef struct {
  gchar *name;
  Stage home;                  /* the first stage that has it */
  GParamSpec *specs[N_STAGES]; /* NULL where a stage lacks it */
  GStrv given;                 /* as typed; NULL if it was not */
  /* As gst-launch-1.0 reads them: one for all inputs, or one for each. NULL
   * stands for the default. */
  GPtrArray *values;
} Flag;

/* An array of Flag. */
typedef GPtrArray Flags;

Flags *flags_discover (GError **error);

void flags_add_to_context (Flags *flags, GOptionContext *context);

/* Checks what was typed, and fills in the values. A flag for reading may have
 * one more if the job @has_at, for that file. */
gboolean flags_read_values (
    Flags *flags, guint n_inputs, gboolean has_at, GError **error);

/* Takes from @input the flags for reading that its parser lacks. It fails if
 * they were meant for that input alone. */
gboolean flags_fit_format (const Flags *flags, const Format *format,
    guint input, guint n_inputs, GError **error);

Flag *flags_find (const Flags *flags, const gchar *name);

/* The flag for a property, that of @stage before any other's; or NULL. */
const Flag *flags_find_property (
    const Flags *flags, Stage stage, const gchar *property);

/* NULL for the default. */
const gchar *flag_value (const Flag *flag, guint input);

/* For one input alone. @value may be NULL. */
void flag_set_value (
    Flag *flag, guint input, guint n_inputs, const gchar *value);

gboolean flag_is_time (const Flag *flag);

/* "a, b, c" for an enumeration or a boolean, else NULL. */
gchar *flag_choices (const Flag *flag);

#endif
