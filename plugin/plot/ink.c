/* SPDX-License-Identifier: MIT */
#include "ink.h"

#include <math.h>

/* In pixels: dots this close make a line with even edges. */
#define DOT_SPACING 0.5

void
plot_ink_init (PlotInk *ink, gint width, gint height, gdouble radius)
{
  const gint stride = cairo_format_stride_for_width (CAIRO_FORMAT_A8, width);

  *ink = (PlotInk){width, height, stride, radius,
      g_new0 (guint8, (gsize) stride * height),
      g_new0 (guint16, (gsize) stride * height)};
}

void
plot_ink_clear (PlotInk *ink)
{
  g_clear_pointer (&ink->coverage, g_free);
  g_clear_pointer (&ink->visited, g_free);
}

static void
stamp (PlotInk *ink, PlotPoint centre)
{
  const gdouble r = ink->radius;
  const gint left = MAX ((gint) (centre.x - r), 0);
  const gint right = MIN ((gint) (centre.x + r), ink->width - 1);
  const gint bottom = MIN ((gint) (centre.y + r), ink->height - 1);

  for (gint y = MAX ((gint) (centre.y - r), 0); y <= bottom; y++) {
    guint8 *row = ink->coverage + y * ink->stride;

    for (gint x = left; x <= right; x++) {
      const gdouble dx = x + 0.5 - centre.x, dy = y + 0.5 - centre.y;
      gdouble cover;

      if (row[x] == G_MAXUINT8)
        continue;
      cover = G_MAXUINT8 * (r + 0.5 - sqrt (dx * dx + dy * dy));
      if (cover > row[x])
        row[x] = (guint8) MIN (cover, G_MAXUINT8);
    }
  }
}

static inline gboolean
is_inside (const PlotInk *ink, PlotPoint p)
{
  return p.x >= 0 && p.x < ink->width && p.y >= 0 && p.y < ink->height;
}

static inline void
visit (PlotInk *ink, PlotPoint p)
{
  const guint x = (guint) (4 * p.x), y = (guint) (4 * p.y);
  const guint bit = 1u << (y % 4 * 4 + x % 4);
  guint16 *visited = &ink->visited[y / 4 * ink->stride + x / 4];

  if (*visited & bit)
    return;
  *visited |= bit;
  stamp (ink, p);
}

void
plot_ink_dot (PlotInk *ink, PlotPoint point)
{
  if (is_inside (ink, point))
    visit (ink, point);
}

static void
draw_segment (PlotInk *ink, PlotPoint from, PlotPoint to)
{
  const gdouble dx = to.x - from.x, dy = to.y - from.y;
  const gint steps = (gint) (sqrt (dx * dx + dy * dy) / DOT_SPACING) + 1;
  const gdouble step = 1.0 / steps;

  for (gint i = 1; i < steps; i++)
    visit (ink, (PlotPoint){from.x + i * step * dx, from.y + i * step * dy});
  visit (ink, to);
}

void
plot_ink_line (PlotInk *ink, PlotPen *pen, PlotPoint to)
{
  gint column;

  if (!is_inside (ink, to)) {
    pen->down = FALSE;
    return;
  }
  column = (gint) (4 * to.x);
  if (!pen->down || column != pen->column) {
    draw_segment (ink, pen->down ? pen->at : to, to);
    *pen = (PlotPen){TRUE, to, column, to.y, to.y};
    return;
  }
  /* A dense signal goes up and down the same column many times. */
  if (to.y < pen->top || to.y > pen->bottom) {
    const gdouble nearest = CLAMP (to.y, pen->top, pen->bottom);

    draw_segment (ink, (PlotPoint){pen->at.x, nearest}, to);
    pen->top = MIN (pen->top, to.y);
    pen->bottom = MAX (pen->bottom, to.y);
  }
  pen->at = to;
}

void
plot_ink_paint (const PlotInk *ink, cairo_t *cr)
{
  cairo_surface_t *mask = cairo_image_surface_create_for_data (
      ink->coverage, CAIRO_FORMAT_A8, ink->width, ink->height, ink->stride);

  cairo_mask_surface (cr, mask, 0, 0);
  cairo_surface_destroy (mask);
}
