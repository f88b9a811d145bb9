/* SPDX-License-Identifier: MIT */
/* Cuts a stretch of lines into cells, and reads all that are plain numbers. */
#ifndef TEXT_GRID_H
#define TEXT_GRID_H

#include "kernels/kernels.h"
#include "slice.h"

/* Zeroed, it is empty. */
typedef struct {
  const TextKernels *kernels;
  gsize room;
  gchar *copy; /* of the text, with the kernels' margins */
  guint32 *ends;
  gdouble *numbers;
  guint8 *decimals;
  TextCuts cuts;
  gsize next_line, next_cell;
} TextGrid;

/* One line of a grid, which lasts until that is filled again. */
typedef struct {
  const gchar *text;
  const guint32 *ends;
  const gdouble *numbers; /* NaN where a cell needs a closer look */
  const guint8 *decimals; /* of the numbers */
  gsize end;              /* in the text, behind its line break */
} TextGridLine;

void text_grid_clear (TextGrid *grid);

/* Takes the whole lines of @text, up to the first with a quote or a lone CR. */
void text_grid_fill (
    TextGrid *grid, TextSlice text, gchar separator, gchar decimal);

static inline gboolean
text_grid_is_spent (const TextGrid *grid)
{
  return grid->next_line == grid->cuts.n_breaks;
}

/* Steps over the next line, if it has @width cells and then only empty ones. */
static inline gboolean
text_grid_next (TextGrid *grid, guint width, TextGridLine *line)
{
  const guint32 *ends = grid->cuts.ends + grid->next_cell;
  const guint32 line_break = grid->cuts.breaks[grid->next_line];
  const gchar *text = grid->copy + TEXT_KERNEL_MARGIN;
  gsize count;

  if (grid->next_cell + width > grid->cuts.n_ends ||
      ends[width - 1] > line_break)
    return FALSE;
  /* A CR ends a cell too, so the LF behind it is none of the line's. */
  count = width + line_break - ends[width - 1];
  if (count == width ? text[(gssize) line_break - 1] == '\r'
                     : grid->next_cell + count > grid->cuts.n_ends ||
              ends[count - 1] != line_break)
    return FALSE;
  *line = (TextGridLine){text, ends, grid->numbers + grid->next_cell,
      grid->decimals + grid->next_cell, line_break + 1};
  grid->next_cell += count;
  grid->next_line++;
  return TRUE;
}

static inline TextSlice
text_grid_cell (const TextGridLine *line, guint column)
{
  const guint32 *end = line->ends + column;

  return (TextSlice){line->text + (guint32) (end[-1] + 1), line->text + *end};
}

#endif
