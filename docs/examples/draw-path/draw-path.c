/* SPDX-License-Identifier: MIT */
/*
 * Click to add points to a path, along which a marker travels at constant speed.
 * A right click removes the last point, "c" closes or opens the path, and "q" quits.
 */
#include <cairo.h>
#include <gst/gst.h>
#include <gst/video/navigation.h>
#include <math.h>
#include <natspline.h>

#define PIPELINE                                                                                   \
    "videotestsrc pattern=white is-live=true ! video/x-raw,width=800,height=600,framerate=60/1 "   \
    "! cairooverlay name=canvas ! videoconvert ! ximagesink"

#define PIXELS_PER_SECOND 200
#define MAX_POINTS 256
#define OUTLINE_POINTS 2000

/* Clicks and frames come on different threads, hence the lock. */
typedef struct scene {
    GMutex lock;
    double points[MAX_POINTS][2];
    size_t count;
    bool closed;
    natspline_path *path; /* NULL without points */
    double outline[OUTLINE_POINTS][2];
    double travelled;
    GstClockTime last_frame;
} scene;

static void refit(scene *const s)
{
    natspline_path_options options = NATSPLINE_PATH_OPTIONS_INIT;
    options.spacing = NATSPLINE_SPACING_ARC_LENGTH;
    options.closed = s->closed;

    natspline_error error;
    g_clear_pointer(&s->path, natspline_path_free);
    if (!s->count)
        return;
    if (natspline_path_fit(&s->path, s->points[0], s->count, 2, NULL, &options, &error))
        g_printerr("%s\n", error.message);
    else
        natspline_path_sample(s->path, OUTLINE_POINTS, 0, OUTLINE_POINTS, s->outline[0]);
}

static void draw_disc(cairo_t *const cr, const double *const centre, const double radius)
{
    cairo_arc(cr, centre[0], centre[1], radius, 0, 2 * G_PI);
    cairo_fill(cr);
}

static void draw_path(const scene *const s, cairo_t *const cr)
{
    cairo_set_source_rgb(cr, 0.08, 0.31, 0.63);
    for (size_t i = 0; i < OUTLINE_POINTS; i++)
        cairo_line_to(cr, s->outline[i][0], s->outline[i][1]);
    cairo_stroke(cr);
    cairo_set_source_rgb(cr, 0.94, 0.55, 0.16);
    for (size_t i = 0; i < s->count; i++)
        draw_disc(cr, s->points[i], 5);
}

/* Positions are lengths, so an even step in position is an even step on the screen. */
static void move_marker(scene *const s, const double seconds, double *const marker)
{
    const double length = natspline_path_extent(s->path);
    s->travelled = length > 0 ? fmod(s->travelled + PIXELS_PER_SECOND * seconds, length) : 0;
    natspline_path_evaluate(s->path, 0, &s->travelled, 1, marker);
}

static void on_draw(G_GNUC_UNUSED GstElement *const canvas, cairo_t *const cr,
                    const GstClockTime time, G_GNUC_UNUSED const GstClockTime duration,
                    scene *const s)
{
    cairo_set_source_rgb(cr, 0.4, 0.4, 0.4);
    cairo_set_font_size(cr, 13);
    cairo_move_to(cr, 12, 22);
    cairo_show_text(cr, "click: add a point    right click: remove one    c: close    q: quit");
    cairo_new_path(cr);

    g_mutex_lock(&s->lock);
    if (s->path) {
        double marker[2];
        move_marker(s, (double)(time - s->last_frame) / GST_SECOND, marker);
        draw_path(s, cr);
        cairo_set_source_rgb(cr, 0.8, 0, 0);
        draw_disc(cr, marker, 9);
    }
    s->last_frame = time;
    g_mutex_unlock(&s->lock);
}

static void click(scene *const s, const int button, const double x, const double y)
{
    if (button == 1 && s->count < MAX_POINTS) {
        s->points[s->count][0] = x;
        s->points[s->count++][1] = y;
    } else if (button == 3 && s->count) {
        s->count--;
    }
}

/* The sink sends what the user does upstream, as navigation events. */
static GstPadProbeReturn on_event(GstPad *const pad, GstPadProbeInfo *const info, void *const data)
{
    GstEvent *const event = GST_PAD_PROBE_INFO_EVENT(info);
    const GstNavigationEventType type = gst_navigation_event_get_type(event);
    if (type != GST_NAVIGATION_EVENT_MOUSE_BUTTON_PRESS && type != GST_NAVIGATION_EVENT_KEY_PRESS)
        return GST_PAD_PROBE_OK;

    scene *const s = data;
    const char *key = "";
    int button = 0;
    double x = 0, y = 0;
    if (type == GST_NAVIGATION_EVENT_KEY_PRESS)
        gst_navigation_event_parse_key_event(event, &key);
    else
        gst_navigation_event_parse_mouse_button_event(event, &button, &x, &y);

    g_mutex_lock(&s->lock);
    click(s, button, x, y);
    s->closed ^= g_str_equal(key, "c");
    refit(s);
    g_mutex_unlock(&s->lock);
    if (g_str_equal(key, "q"))
        gst_element_post_message(
            GST_PAD_PARENT(pad),
            gst_message_new_application(GST_OBJECT(pad), gst_structure_new_empty("quit")));
    return GST_PAD_PROBE_OK;
}

/* Returns the error that stopped it, if any. */
static GError *play(GstElement *const pipeline)
{
    g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
        bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_ERROR | GST_MESSAGE_APPLICATION);
    gst_element_set_state(pipeline, GST_STATE_NULL);

    GError *error = NULL;
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR)
        gst_message_parse_error(message, &error, NULL);
    /* This is how the sink says that its window was closed. */
    if (g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND))
        g_clear_error(&error);
    return error;
}

int main(int argc, char **argv)
{
    static scene s;
    g_autoptr(GError) error = NULL;
    gst_init(&argc, &argv);
    g_autoptr(GstElement) pipeline = gst_parse_launch(PIPELINE, &error);
    if (!error) {
        g_autoptr(GstElement) canvas = gst_bin_get_by_name(GST_BIN(pipeline), "canvas");
        g_autoptr(GstPad) pad = gst_element_get_static_pad(canvas, "src");
        g_signal_connect(canvas, "draw", G_CALLBACK(on_draw), &s);
        gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, on_event, &s, NULL);
        error = play(pipeline);
    }
    natspline_path_free(s.path);
    if (error)
        g_printerr("%s\n", error->message);
    return error != NULL;
}
