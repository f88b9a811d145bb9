/* SPDX-License-Identifier: MIT */
/* The stream. Its caller keeps other threads away from it. */
#include "fields.h"
#include "notice.h"
#include "times.h"
#include "zone.h"

#define CAPSULE "natspline_stream"

/* Samples are converted, pushed and pulled in slices, which stay in the cache meanwhile. */
#define SLICE_ROWS 1024
#define SLICE_VALUES 32768

typedef struct binding {
    natspline_stream *stream;
    natspline_wall_clock wall_clock;
    zone zone;
    size_t columns, slice_rows;
    int64_t times[SLICE_ROWS];
    double values[];
} binding;

/* Samples to push, or room for rows; `done` counts those that have been used. */
typedef struct table {
    Py_buffer times, values;
    size_t done;
} table;

static void free_binding(binding *const b)
{
    natspline_stream_free(b->stream);
    Py_XDECREF(b->zone.function);
    free(b);
}

static void free_capsule(PyObject *const capsule)
{
    free_binding(PyCapsule_GetPointer(capsule, CAPSULE));
}

static int get_binding(PyObject *const capsule, binding **const b)
{
    return (*b = PyCapsule_GetPointer(capsule, CAPSULE)) != NULL;
}

static int get_array(PyObject *const array, Py_buffer *const view)
{
    return !PyObject_GetBuffer(array, view, PyBUF_RECORDS_RO);
}

static PyObject *outcome(const binding *const b, const natspline_status status)
{
    if (PyErr_Occurred())
        return NULL;
    return status ? raise_notice(natspline_stream_last_error(b->stream)) : Py_BuildValue("");
}

static bool read_wall_clock(binding *const b, PyObject *const fields,
                            natspline_stream_options *const options)
{
    PyObject *const given = PyDict_GetItemString(fields, "wall_clock"), *function;
    if (!given)
        return true;
    b->wall_clock = (natspline_wall_clock){.offset_at = zone_offset_at, .zone = &b->zone};
    if (!PyArg_ParseTuple(given, "iiO", &b->wall_clock.seconds, &b->wall_clock.months, &function))
        return false;
    Py_INCREF(function);
    b->zone.function = function;
    options->calendar = natspline_wall_clock_period;
    options->calendar_data = &b->wall_clock;
    return true;
}

static bool start(binding *const b, PyObject *const fields)
{
    natspline_fit_options fit;
    natspline_stream_options options;
    natspline_notice notice;
    if (!read_fit_options(fields, &fit) || !read_stream_options(fields, &options) ||
        !read_wall_clock(b, fields, &options))
        return false;
    if (!natspline_stream_new(&b->stream, b->columns, &fit, &options, NULL))
        return !PyErr_Occurred();
    return natspline_stream_check(b->columns, &fit, &options, &notice) ? raise_notice(&notice)
                                                                       : PyErr_NoMemory();
}

static PyObject *stream_new(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    Py_ssize_t columns;
    PyObject *fields;
    if (!PyArg_ParseTuple(arguments, "nO!", &columns, &PyDict_Type, &fields))
        return NULL;
    const size_t slice_rows = Py_MIN(SLICE_ROWS, SLICE_VALUES / Py_MAX(columns, 1));
    binding *const b = calloc(1, sizeof(*b) + slice_rows * columns * sizeof(double));
    if (!b)
        return PyErr_NoMemory();
    b->columns = columns;
    b->slice_rows = slice_rows;
    PyObject *const capsule = start(b, fields) ? PyCapsule_New(b, CAPSULE, free_capsule) : NULL;
    if (!capsule)
        free_binding(b);
    return capsule;
}

static bool holds_seconds(const Py_buffer *const times)
{
    return *times->format == 'd';
}

/* Shortens `count` to the times that are valid. */
static const int64_t *slice_times(binding *const b, const table *const in, size_t *const count)
{
    if (!holds_seconds(&in->times))
        return (const int64_t *)in->times.buf + in->done;
    *count = seconds_to_nanoseconds((const double *)in->times.buf + in->done, *count, b->times);
    return b->times;
}

/* Gathers what is not rows of doubles, such as the columns of a DataFrame. */
static const double *slice_values(binding *const b, const table *const in, const size_t count)
{
    const Py_ssize_t *const strides = in->values.strides;
    const char *const start = (const char *)in->values.buf + (Py_ssize_t)in->done * strides[0];
    const bool is_double = in->values.itemsize == sizeof(double);
    if (is_double && PyBuffer_IsContiguous(&in->values, 'C'))
        return (const double *)in->values.buf + in->done * b->columns;
    double *to = b->values;
    for (size_t i = 0; i < count; i++) {
        const char *value = start + (Py_ssize_t)i * strides[0];
        for (size_t c = 0; c < b->columns; c++, value += strides[1])
            *to++ = is_double ? *(const double *)value : *(const float *)value;
    }
    return b->values;
}

/* Returns whether the stream has run dry, rather than the room. */
static bool pull(natspline_stream *const stream, table *const out)
{
    const size_t capacity = out->times.shape[0], channels = natspline_stream_channels(stream);
    while (out->done < capacity) {
        int64_t *const times = (int64_t *)out->times.buf + out->done;
        double *const values = (double *)out->values.buf + out->done * channels;
        const size_t count =
            natspline_stream_pull(stream, times, values, capacity - out->done, NULL);
        if (!count)
            return true;
        if (holds_seconds(&out->times))
            nanoseconds_to_seconds(times, count);
        out->done += count;
    }
    return false;
}

static natspline_status run(binding *const b, table *const in, table *const out)
{
    natspline_status status = NATSPLINE_OK;
    while (!status && pull(b->stream, out)) {
        size_t count = Py_MIN(b->slice_rows, in->times.shape[0] - in->done);
        const int64_t *const times = slice_times(b, in, &count);
        if (!count)
            break;
        status = natspline_stream_push(b->stream, times, slice_values(b, in, count), count, NULL);
        in->done += count;
    }
    return status;
}

static PyObject *stream_run(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    binding *b;
    table in = {0};
    table out = {0};
    PyObject *result = NULL;
    if (PyArg_ParseTuple(arguments, "O&O&O&O&O&", get_binding, &b, get_array, &in.times, get_array,
                         &in.values, get_array, &out.times, get_array, &out.values)) {
        PyThreadState *const thread = PyEval_SaveThread();
        const natspline_status status = run(b, &in, &out);
        PyEval_RestoreThread(thread);
        if (!PyErr_Occurred())
            result = Py_BuildValue("nnN", (Py_ssize_t)in.done, (Py_ssize_t)out.done,
                                   status ? notice_to_tuple(natspline_stream_last_error(b->stream))
                                          : Py_BuildValue(""));
    }
    PyBuffer_Release(&in.times);
    PyBuffer_Release(&in.values);
    PyBuffer_Release(&out.times);
    PyBuffer_Release(&out.values);
    return result;
}

static PyObject *stream_give_instants(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    binding *b;
    AUTO_BUFFER times = {0};
    if (!PyArg_ParseTuple(arguments, "O&y*", get_binding, &b, &times))
        return NULL;
    const natspline_status status =
        natspline_stream_push_instants(b->stream, times.buf, times.len / sizeof(int64_t), NULL);
    natspline_stream_release_instants(b->stream, INT64_MAX);
    return outcome(b, status);
}

static PyObject *stream_drain(PyObject *Py_UNUSED(module), PyObject *const capsule)
{
    binding *b;
    if (!get_binding(capsule, &b))
        return NULL;
    PyThreadState *const thread = PyEval_SaveThread();
    const natspline_status status = natspline_stream_drain(b->stream, NULL);
    PyEval_RestoreThread(thread);
    return outcome(b, status);
}

static PyObject *stream_advance(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    binding *b;
    long long time;
    if (!PyArg_ParseTuple(arguments, "O&L", get_binding, &b, &time))
        return NULL;
    PyThreadState *const thread = PyEval_SaveThread();
    const natspline_status status = natspline_stream_advance(b->stream, time, NULL);
    PyEval_RestoreThread(thread);
    return outcome(b, status);
}

static PyObject *stream_channels(PyObject *Py_UNUSED(module), PyObject *const capsule)
{
    binding *b;
    return get_binding(capsule, &b) ? PyLong_FromSize_t(natspline_stream_channels(b->stream))
                                    : NULL;
}

static PyObject *stream_next_notice(PyObject *Py_UNUSED(module), PyObject *const capsule)
{
    binding *b;
    if (!get_binding(capsule, &b))
        return NULL;
    const natspline_notice *const notice = natspline_stream_next_notice(b->stream);
    return notice ? notice_to_tuple(notice) : Py_BuildValue("");
}

static PyObject *stream_fact(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    binding *b;
    const char *family;
    int which;
    if (!PyArg_ParseTuple(arguments, "O&si", get_binding, &b, &family, &which))
        return NULL;
    if (!strcmp(family, "count"))
        return PyLong_FromUnsignedLongLong(natspline_stream_count(b->stream, which));
    if (!strcmp(family, "clock"))
        return PyFloat_FromDouble(natspline_stream_clock(b->stream, which));
    if (!strcmp(family, "cutoff"))
        return PyFloat_FromDouble(natspline_stream_cutoff(b->stream, which));
    return PyFloat_FromDouble(natspline_stream_input_rate(b->stream));
}

PyMethodDef stream_functions[] = {
    {"stream_new", stream_new, METH_VARARGS, NULL},
    {"stream_run", stream_run, METH_VARARGS, NULL},
    {"stream_give_instants", stream_give_instants, METH_VARARGS, NULL},
    {"stream_drain", stream_drain, METH_O, NULL},
    {"stream_advance", stream_advance, METH_VARARGS, NULL},
    {"stream_channels", stream_channels, METH_O, NULL},
    {"stream_next_notice", stream_next_notice, METH_O, NULL},
    {"stream_fact", stream_fact, METH_VARARGS, NULL},
    {0},
};
