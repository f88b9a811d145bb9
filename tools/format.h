/* SPDX-License-Identifier: MIT */
/* The file formats that the command reads and writes. */
#ifndef TOOL_FORMAT_H
#define TOOL_FORMAT_H

#include "sniff.h"

typedef struct {
  const gchar *name;             /* for --output-format, and as an extension */
  const gchar *label;            /* for messages */
  const gchar *row;              /* what it has one of for each instant */
  const gchar *parser, *encoder; /* no encoder if it is only read */

  /* Else it is text, whose parser and encoder work on timed samples and take
   * the flags for reading and writing. */
  gboolean is_audio;
  gboolean encoder_rewinds; /* at the end, even where it cannot */
  guint max_gibibytes;      /* 0 is no limit */

  /* NULL for the one that takes whatever no other does. */
  FormatMatch (*match) (const GByteArray *head);
  /* What is wrong with a file of @size bytes that its parser would not say, or
   * NULL. May be NULL. */
  gchar *(*find_fault) (const GByteArray *head, guint64 size);
} Format;

const Format *format_default (void);

/* Of those that are written. In any case of letters; NULL if there is none. */
const Format *format_by_name (const gchar *name);

/* NULL if it takes more than @head to tell, and more is @awaited. */
const Format *format_by_head (const GByteArray *head, gboolean awaited);

/* "csv, wav" */
gchar *format_list_names (void);

#endif
