/* SPDX-License-Identifier: MIT */
#include "grid.h"

void
text_grid_clear (TextGrid *grid)
{
  g_free (grid->copy);
  g_free (grid->ends);
  g_free (grid->numbers);
  g_free (grid->decimals);
  g_free (grid->cuts.breaks);
  *grid = (TextGrid){0};
}

static void
make_room (TextGrid *grid, gsize room)
{
  const gsize items = room + TEXT_KERNEL_MARGIN;

  text_grid_clear (grid);
  grid->kernels = text_kernels ();
  grid->room = room;
  grid->copy = g_malloc0 (TEXT_KERNEL_MARGIN + items);
  grid->numbers = g_new (gdouble, items);
  grid->decimals = g_new (guint8, items);
  grid->cuts.breaks = g_new (guint32, items);
  /* The first cell starts behind one that ends at -1. */
  grid->ends = g_new0 (guint32, 1 + items);
  grid->ends[0] = G_MAXUINT32;
  grid->cuts.ends = grid->ends + 1;
}

void
text_grid_fill (TextGrid *grid, TextSlice text, gchar separator, gchar decimal)
{
  const gsize size = text_slice_size (text);
  gchar *copy;

  if (size >= grid->room)
    make_room (grid, 2 * size + 1);
  copy = memcpy (grid->copy + TEXT_KERNEL_MARGIN, text.start, size);
  copy[size] = 0;
  grid->kernels->cut (copy, size, separator, &grid->cuts);
  memset (grid->cuts.ends + grid->cuts.n_ends, 0, 8 * sizeof *grid->ends);
  grid->kernels->parse (copy, grid->cuts.ends, grid->cuts.n_ends, decimal,
      grid->numbers, grid->decimals);
  grid->next_line = grid->next_cell = 0;
}
