/* SPDX-License-Identifier: MIT */
#include "ink.h"

#include <math.h>

/* In pixels: dots this close make a line with even edges. */
#define DOT_SPACING 0.5

/* In pixels: further points are moved in, so that clipping stays exact. */
#define FAR 1e9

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

/* Narrows the part @along of a way to where it is from @least to @most. */
static void
clip (gdouble from, gdouble to, gdouble least, gdouble most, gdouble along[2])
{
  if (from != to) {
    const gdouble a = (least - from) / (to - from);
    const gdouble b = (most - from) / (to - from);

    along[0] = MAX (along[0], MIN (a, b));
    along[1] = MIN (along[1], MAX (a, b));
  } else if (from < least || from > most) {
    along[1] = -1;
  }
}

static PlotPoint
between (PlotPoint from, PlotPoint to, gdouble along)
{
  return (PlotPoint){
      from.x + along * (to.x - from.x), from.y + along * (to.y - from.y)};
}

/* For a stroke with an end outside the pen's box. */
static void
draw_clipped (PlotInk *ink, PlotPen *pen, PlotPoint to)
{
  const PlotPoint from = pen->at;
  gdouble along[2] = {0, 1};

  clip (from.x, to.x, pen->least.x, pen->most.x, along);
  clip (from.y, to.y, pen->least.y, pen->most.y, along);
  if (along[0] <= along[1])
    draw_segment (
        ink, between (from, to, along[0]), between (from, to, along[1]));
}

static inline gboolean
is_in_box (const PlotPen *pen, PlotPoint p)
{
  return p.x >= pen->least.x && p.x <= pen->most.x && p.y >= pen->least.y &&
      p.y <= pen->most.y;
}

void
plot_ink_line (PlotInk *ink, PlotPen *pen, PlotPoint to)
{
  const gint column = is_in_box (pen, to) ? (gint) (4 * to.x) : -1;

  if (isnan (to.x) || isnan (to.y)) {
    pen->down = FALSE;
    return;
  }
  if (!pen->down || column < 0 || column != pen->column) {
    to = (PlotPoint){CLAMP (to.x, -FAR, FAR), CLAMP (to.y, -FAR, FAR)};
    if (pen->down && (column < 0 || pen->column < 0))
      draw_clipped (ink, pen, to);
    else if (column >= 0)
      draw_segment (ink, pen->down ? pen->at : to, to);
    *pen = (PlotPen){pen->least, pen->most, TRUE, to, column, to.y, to.y};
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

gboolean
plot_ink_covers (const PlotInk *ink, PlotPoint p)
{
  return is_inside (ink, p) &&
      ink->coverage[(gint) p.y * ink->stride + (gint) p.x] > G_MAXUINT8 / 2;
}

void
plot_ink_paint (const PlotInk *ink, cairo_t *cr)
{
  cairo_surface_t *mask = cairo_image_surface_create_for_data (
      ink->coverage, CAIRO_FORMAT_A8, ink->width, ink->height, ink->stride);

  cairo_mask_surface (cr, mask, 0, 0);
  cairo_surface_destroy (mask);
}
