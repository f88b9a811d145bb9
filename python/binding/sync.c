/* SPDX-License-Identifier: MIT */
/* Lining up two clocks. */
#include "notice.h"

static natspline_signal signal_of(const Py_buffer *const times, const Py_buffer *const values)
{
    return (natspline_signal){times->buf, values->buf, times->len / sizeof(int64_t)};
}

static PyObject *sync_find(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    AUTO_BUFFER times = {0}, values = {0}, other_times = {0}, other_values = {0};
    if (!PyArg_ParseTuple(arguments, "y*y*y*y*", &times, &values, &other_times, &other_values))
        return NULL;
    const natspline_signal reference = signal_of(&times, &values),
                           other = signal_of(&other_times, &other_values);
    natspline_sync sync;
    natspline_error error;
    PyThreadState *const thread = PyEval_SaveThread();
    const natspline_status status = natspline_sync_find(&reference, &other, &sync, &error);
    PyEval_RestoreThread(thread);
    if (status)
        return raise_error(status, &error);
    return Py_BuildValue("iLdddd(LL)", (int)sync.agreement, (long long)sync.offset, sync.drift,
                         sync.offset_error, sync.drift_error, sync.correlation,
                         (long long)sync.rivals[0], (long long)sync.rivals[1]);
}

static PyObject *sync_apply(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    AUTO_BUFFER buffer = {0};
    long long first, offset;
    double drift;
    if (!PyArg_ParseTuple(arguments, "w*LLd", &buffer, &first, &offset, &drift))
        return NULL;
    int64_t *const times = buffer.buf;
    PyThreadState *const thread = PyEval_SaveThread();
    for (size_t i = 0; i < buffer.len / sizeof(int64_t); i++)
        times[i] = natspline_sync_apply(times[i], first, offset, drift);
    PyEval_RestoreThread(thread);
    Py_RETURN_NONE;
}

PyMethodDef sync_functions[] = {
    {"sync_find", sync_find, METH_VARARGS, NULL},
    {"sync_apply", sync_apply, METH_VARARGS, NULL},
    {0},
};
