/* SPDX-License-Identifier: MIT */
/*
 * Pushes a made-up sensor's samples into a pipeline, which prints them at 50 Hz.
 *
 *     cc appsrc.c $(pkg-config --cflags --libs gstreamer-app-1.0) -lm
 */
#include <gst/app/gstappsrc.h>
#include <math.h>

#define PIPELINE                                                                                   \
    "appsrc name=sensor format=time block=true "                                                   \
    "! application/x-timed-samples,format=F64LE,channels=2,rate=0/1 "                              \
    "! splineresample rate=50 ! splinecsvenc ! fdsink"

typedef struct {
    gint64 nanoseconds;
    gdouble values[2];
} Record;

static void push_samples(GstAppSrc *const sensor)
{
    for (int i = 0; i <= 500; i++) {
        const double seconds = (i + 0.3 * sin(i)) / 50;
        const Record record = {llround(seconds * GST_SECOND), {sin(seconds), cos(seconds)}};
        GstBuffer *const buffer = gst_buffer_new_memdup(&record, sizeof record);
        if (gst_app_src_push_buffer(sensor, buffer) != GST_FLOW_OK)
            return;
    }
    gst_app_src_end_of_stream(sensor);
}

static void await_end(GstElement *const pipeline, GError **const error)
{
    g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
    g_autoptr(GstMessage) end =
        gst_bus_timed_pop_filtered(bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
    if (GST_MESSAGE_TYPE(end) == GST_MESSAGE_ERROR)
        gst_message_parse_error(end, error, NULL);
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;

    gst_init(&argc, &argv);
    g_autoptr(GstElement) pipeline = gst_parse_launch(PIPELINE, &error);
    if (!error) {
        g_autoptr(GstElement) sensor = gst_bin_get_by_name(GST_BIN(pipeline), "sensor");
        gst_element_set_state(pipeline, GST_STATE_PLAYING);
        push_samples(GST_APP_SRC(sensor));
        await_end(pipeline, &error);
        gst_element_set_state(pipeline, GST_STATE_NULL);
    }
    if (error)
        g_printerr("%s\n", error->message);
    return error != NULL;
}
