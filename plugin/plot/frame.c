/* SPDX-License-Identifier: MIT */
#include "frame.h"

#include "drawing.h"

#define WIDTH 1280
#define HEIGHT 720
#define SCOPE_FRAMERATE 25

GstCaps *
plot_frame_choose_caps (GstPad *pad, gboolean scrolls)
{
  g_autoptr (GstCaps) ours = gst_pad_get_pad_template_caps (pad);
  GstCaps *caps = gst_pad_peer_query_caps (pad, ours);
  GstStructure *s;

  if (gst_caps_is_empty (caps)) {
    gst_caps_unref (caps);
    return NULL;
  }
  caps = gst_caps_make_writable (gst_caps_truncate (caps));
  s = gst_caps_get_structure (caps, 0);
  gst_structure_fixate_field_nearest_int (s, "width", WIDTH);
  gst_structure_fixate_field_nearest_int (s, "height", HEIGHT);
  gst_structure_fixate_field_nearest_fraction (
      s, "framerate", scrolls ? SCOPE_FRAMERATE : 0, 1);
  if (gst_structure_has_field (s, "pixel-aspect-ratio"))
    gst_structure_fixate_field_nearest_fraction (s, "pixel-aspect-ratio", 1, 1);
  return gst_caps_fixate (caps);
}

/* In place: a row of RGB is never longer than one of BGRx. */
static void
pack_rgb (guint8 *pixels, const GstVideoInfo *info)
{
  const gsize width = info->width, stride = info->stride[0];

  for (gsize y = 0; y < (gsize) info->height; y++) {
    for (gsize x = 0; x < width; x++) {
      const guint8 *from = pixels + 4 * (y * width + x);
      const guint8 rgb[] = {from[2], from[1], from[0]};

      memcpy (pixels + y * stride + 3 * x, rgb, sizeof (rgb));
    }
  }
}

static gboolean
draw (PlotFigure *figure, guint8 *pixels)
{
  cairo_surface_t *surface = cairo_image_surface_create_for_data (pixels,
      CAIRO_FORMAT_RGB24, figure->width, figure->height, 4 * figure->width);
  cairo_font_options_t *font = cairo_font_options_create ();
  cairo_t *cr = cairo_create (surface);
  gboolean drawn;

  /* A frame may be scaled or saved, so it cannot count on a screen's layout. */
  cairo_font_options_set_antialias (font, CAIRO_ANTIALIAS_GRAY);
  cairo_set_font_options (cr, font);
  cairo_select_font_face (
      cr, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  plot_figure_draw (figure, cr);
  drawn = cairo_status (cr) == CAIRO_STATUS_SUCCESS;
  cairo_destroy (cr);
  cairo_font_options_destroy (font);
  cairo_surface_destroy (surface);
  return drawn;
}

GstBuffer *
plot_frame_new (const GstVideoInfo *info, PlotFigure *figure)
{
  guint8 *pixels = g_malloc0_n (info->height, 4 * info->width);

  figure->width = info->width;
  figure->height = info->height;
  if (!draw (figure, pixels)) {
    g_free (pixels);
    return NULL;
  }
  if (GST_VIDEO_INFO_FORMAT (info) == GST_VIDEO_FORMAT_RGB)
    pack_rgb (pixels, info);
  return gst_buffer_new_wrapped (pixels, info->size);
}
