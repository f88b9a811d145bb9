/* SPDX-License-Identifier: MIT */
/* A whole recording through the audio resampler. */
#include "fields.h"
#include "notice.h"

#define SLICE_FRAMES 4096

/* Frames by channels, contiguous in either order. */
typedef struct frames {
    char *start;
    size_t count, channels, sample_size;
    bool is_planar;
} frames;

static void find_planes(const frames *const f, const size_t frame, void **const planes)
{
    planes[0] = f->start + frame * f->channels * f->sample_size;
    for (size_t c = 0; f->is_planar && c < f->channels; c++)
        planes[c] = f->start + (c * f->count + frame) * f->sample_size;
}

static natspline_status resample(natspline_audio *const audio, const frames *const in,
                                 const frames *const out, natspline_error *const error)
{
    void *planes[NATSPLINE_MAX_COLUMNS];
    for (size_t taken = 0, made = 0, count = 1; count; taken += count) {
        count = Py_MIN(SLICE_FRAMES, in->count - taken);
        find_planes(in, taken, planes);
        const natspline_status status =
            count ? natspline_audio_push(audio, NATSPLINE_NO_TIME, (const void *const *)planes,
                                         count, error)
                  : natspline_audio_drain(audio, error);
        if (status)
            return status;
        find_planes(out, made, planes);
        made += natspline_audio_pull(audio, planes, out->count - made);
    }
    return NATSPLINE_OK;
}

static PyObject *audio_resample(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    PyObject *array, *fields;
    AUTO_BUFFER input = {0}, output = {0};
    natspline_audio_options options;
    natspline_notice notice;
    if (!PyArg_ParseTuple(arguments, "Ow*O!", &array, &output, &PyDict_Type, &fields) ||
        PyObject_GetBuffer(array, &input, PyBUF_ANY_CONTIGUOUS) ||
        !read_audio_options(fields, &options))
        return NULL;
    const size_t channels = input.shape[1], size = input.itemsize;
    if (natspline_audio_check(channels, &options, &notice))
        return raise_notice(&notice);
    const frames in = {input.buf, input.shape[0], channels, size, options.input_planar},
                 out = {output.buf, output.len / (channels * size), channels, size, false};

    natspline_audio *audio;
    natspline_error error;
    PyThreadState *const thread = PyEval_SaveThread();
    natspline_status status = natspline_audio_new(&audio, channels, &options, &error);
    if (!status)
        status = resample(audio, &in, &out, &error);
    natspline_audio_free(audio);
    PyEval_RestoreThread(thread);
    return status ? raise_error(status, &error) : Py_BuildValue("");
}

PyMethodDef audio_functions[] = {
    {"audio_resample", audio_resample, METH_VARARGS, NULL},
    {0},
};
