/* SPDX-License-Identifier: MIT */
/* The JSON reader owes what the CSV reader does. */
#include "json/reader.h"

#define NEW_READER json_reader_new
#include "csv.c" /* NOLINT(bugprone-suspicious-include) */
