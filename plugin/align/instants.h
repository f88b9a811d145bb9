/* SPDX-License-Identifier: MIT */
/* The instants that rows are to have, in grid time. They are held until their
 * order is certain, and are then ready: to be given to the splines, and to be
 * output. */
#ifndef ALIGN_INSTANTS_H
#define ALIGN_INSTANTS_H

#include <natspline.h>

#include "frame.h"

typedef struct AlignInstants AlignInstants;

AlignInstants *align_instants_new (void);
void align_instants_free (AlignInstants *instants);
void align_instants_clear (AlignInstants *instants);

/* Holds no more than @depth. @frame is NULL for a record. Returns what it
 * counts as: used, reordered, merged or late. */
natspline_counter align_instants_add (
    AlignInstants *instants, gint64 time, const AlignFrame *frame, guint depth);

/* Makes those up to @time ready. */
void align_instants_settle (AlignInstants *instants, gint64 time);

/* The same, and no more will be taken up to there. */
void align_instants_close (AlignInstants *instants, gint64 time);

/* Those that are ready, until the next change. */
const gint64 *align_instants_get (const AlignInstants *instants, gsize *count);
void align_instants_drop (AlignInstants *instants, gsize count);

/* That of the first which is ready, or NULL. */
const AlignFrame *align_instants_get_frame (const AlignInstants *instants);

/* A period's statistics need the instant after it too, so two should be ready.
 */
gboolean align_instants_are_lacking (const AlignInstants *instants);

/* Tells @stream what is new since @given, which starts as NATSPLINE_NO_TIME.
 * Returns whether there was any. NULL stands for instants that have ended. */
gboolean align_instants_give (
    const AlignInstants *instants, natspline_stream *stream, gint64 *given);

#endif
