/* SPDX-License-Identifier: MIT */
/* Finds the layout of a file. */
#ifndef CSV_DETECT_DETECT_H
#define CSV_DETECT_DETECT_H

#include "csv/layout/layout.h"
#include "csv/layout/options.h"
#include "text/lines.h"

/* From the first @count lines, none of them blank. With @hasty, goes by fewer
 * rows only if they are nothing but numbers or have a header. An order of day
 * and month may be left to settle: see csv_stamps_need_order(). */
CsvLayout *csv_detect (const TextLine *lines, guint count,
    const CsvOptions *options, gboolean hasty, natspline_notice *error);

#endif
