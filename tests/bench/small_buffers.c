/* SPDX-License-Identifier: MIT */
/* One-sample buffers through splineresample and through identity. */
#include <stdio.h>

#include "common/gsttimedsamples.h"
#include "timing.h"
#include "workload.h"

#define SAMPLES 200000
#define ROUNDS 15

typedef struct rig {
    const workload *work;
    GstElement *element;
    GstPad *source, *sink;
    gboolean live;
    gsize bytes;
} rig;

static GstFlowReturn count_bytes(GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
    ((rig *)GST_PAD_ELEMENT_PRIVATE(pad))->bytes += gst_buffer_get_size(buffer);
    gst_buffer_unref(buffer);
    return GST_FLOW_OK;
}

static gboolean answer(GstPad *pad, GstObject *parent, GstQuery *query)
{
    if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY)
        return gst_pad_query_default(pad, parent, query);
    gst_query_set_latency(query, ((rig *)GST_PAD_ELEMENT_PRIVATE(pad))->live, 0,
                          GST_CLOCK_TIME_NONE);
    return TRUE;
}

static gboolean swallow(GstPad *pad, GstObject *parent, GstEvent *event)
{
    gst_event_unref(event);
    return TRUE;
}

static void rig_up(rig *const r, const char *const description)
{
    r->element = gst_parse_launch(description, NULL);
    require(r->element, description);
    r->source = gst_pad_new("source", GST_PAD_SRC);
    r->sink = gst_pad_new("sink", GST_PAD_SINK);
    GST_PAD_ELEMENT_PRIVATE(r->source) = GST_PAD_ELEMENT_PRIVATE(r->sink) = r;
    gst_pad_set_query_function(r->source, answer);
    gst_pad_set_chain_function(r->sink, count_bytes);
    gst_pad_set_event_function(r->sink, swallow);
    gst_pad_link(r->source, r->element->sinkpads->data);
    gst_pad_link(r->element->srcpads->data, r->sink);
}

static void set_running(const rig *const r, const gboolean running)
{
    gst_pad_set_active(r->sink, running);
    gst_pad_set_active(r->source, running);
    gst_element_set_state(r->element, running ? GST_STATE_PLAYING : GST_STATE_NULL);
}

/* Making and freeing the buffers is part of both contenders' work. */
static void run(void *const context)
{
    rig *const r = context;
    const workload *const w = r->work;
    const gsize size = gst_timed_record_size(w->columns);
    g_autoptr(GstCaps) caps = gst_timed_samples_caps_new(w->columns, 0, 1, NULL);
    g_autofree GstTimedRecord *record = g_malloc(size);
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    r->bytes = 0;
    set_running(r, TRUE);
    gst_pad_push_event(r->source, gst_event_new_stream_start("bench"));
    gst_pad_push_event(r->source, gst_event_new_caps(caps));
    gst_pad_push_event(r->source, gst_event_new_segment(&segment));
    for (size_t i = 0; i < w->count; i++) {
        record->time = w->times[i];
        memcpy(record->values, w->values + i * w->columns, size - sizeof(*record));
        GstBuffer *const buffer = gst_buffer_new_memdup(record, size);
        GST_BUFFER_PTS(buffer) = w->times[i];
        require(gst_pad_push(r->source, buffer) == GST_FLOW_OK, "flow");
    }
    gst_pad_push_event(r->source, gst_event_new_eos());
    set_running(r, FALSE);
    require(r->bytes == w->count * size, "as many rows as samples");
}

int main(int argc, char **argv)
{
    gst_init(&argc, &argv);
    for (size_t channels = 1; channels <= 6; channels += 5) {
        workload w = workload_new(SAMPLES, channels, NULL);
        rig rigs[] = {{.work = &w}, {.work = &w}, {.work = &w, .live = TRUE}};
        contender runs[G_N_ELEMENTS(rigs)];
        for (size_t i = 0; i < G_N_ELEMENTS(rigs); i++) {
            rig_up(&rigs[i], i ? "splineresample rate=" G_STRINGIFY(WORKLOAD_RATE) : "identity");
            runs[i] = (contender){run, &rigs[i], 0};
        }
        race(runs, G_N_ELEMENTS(runs), ROUNDS);
        printf(
            "%zu ch: identity %.0f ns a buffer; splineresample %.2fx that, and %.2fx when live\n",
            channels, runs[0].seconds * 1e9 / SAMPLES, runs[1].seconds / runs[0].seconds,
            runs[2].seconds / runs[0].seconds);
        for (size_t i = 0; i < G_N_ELEMENTS(rigs); i++) {
            gst_object_unref(rigs[i].element);
            gst_object_unref(rigs[i].source);
            gst_object_unref(rigs[i].sink);
        }
        workload_free(&w);
    }
    return 0;
}
