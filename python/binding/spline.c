/* SPDX-License-Identifier: MIT */
/* The spline through a whole record. It never changes, so threads may share it. */
#include "fields.h"
#include "notice.h"

#define CAPSULE "natspline_spline"

static void free_capsule(PyObject *const capsule)
{
    natspline_spline_free(PyCapsule_GetPointer(capsule, CAPSULE));
}

static int get_spline(PyObject *const capsule, natspline_spline **const spline)
{
    return (*spline = PyCapsule_GetPointer(capsule, CAPSULE)) != NULL;
}

/* Only the stream's check gives what is wrong as data. */
static bool check(const size_t columns, const natspline_fit_options *const fit)
{
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    natspline_notice notice;
    options.rate_numerator = 1;
    return !natspline_stream_check(columns, fit, &options, &notice) || raise_notice(&notice);
}

static PyObject *spline_fit(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    AUTO_BUFFER times = {0}, values = {0};
    Py_ssize_t columns;
    PyObject *fields;
    natspline_fit_options fit;
    if (!PyArg_ParseTuple(arguments, "y*y*nO!", &times, &values, &columns, &PyDict_Type, &fields) ||
        !read_fit_options(fields, &fit) || !check(columns, &fit))
        return NULL;

    natspline_spline *spline;
    natspline_error error;
    PyThreadState *const thread = PyEval_SaveThread();
    const natspline_status status = natspline_spline_fit(
        &spline, times.buf, values.buf, times.len / sizeof(int64_t), columns, &fit, &error);
    PyEval_RestoreThread(thread);
    if (status)
        return raise_error(status, &error);
    PyObject *const capsule = PyCapsule_New(spline, CAPSULE, free_capsule);
    if (!capsule) {
        natspline_spline_free(spline);
        return NULL;
    }
    return Py_BuildValue("Nni", capsule, (Py_ssize_t)natspline_spline_channels(spline),
                         natspline_spline_degree(spline));
}

static PyObject *spline_evaluate(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    natspline_spline *spline;
    int order;
    AUTO_BUFFER times = {0}, values = {0};
    if (!PyArg_ParseTuple(arguments, "O&iy*w*", get_spline, &spline, &order, &times, &values))
        return NULL;
    PyThreadState *const thread = PyEval_SaveThread();
    const natspline_status status = natspline_spline_evaluate(
        spline, order, times.buf, times.len / sizeof(int64_t), values.buf);
    PyEval_RestoreThread(thread);
    return PyBool_FromLong(!status);
}

static PyObject *spline_integrate(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    natspline_spline *spline;
    AUTO_BUFFER starts = {0}, ends = {0}, values = {0};
    if (!PyArg_ParseTuple(arguments, "O&y*y*w*", get_spline, &spline, &starts, &ends, &values))
        return NULL;
    const size_t count = starts.len / sizeof(int64_t), channels = natspline_spline_channels(spline);
    const int64_t *const from = starts.buf, *const to = ends.buf;
    double *const integrals = values.buf;
    size_t i = 0;
    PyThreadState *const thread = PyEval_SaveThread();
    while (i < count &&
           !natspline_spline_integrate(spline, from[i], to[i], integrals + i * channels))
        i++;
    PyEval_RestoreThread(thread);
    return PyLong_FromSize_t(i);
}

static PyObject *spline_cutoff(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    natspline_spline *spline;
    Py_ssize_t channel;
    if (!PyArg_ParseTuple(arguments, "O&n", get_spline, &spline, &channel))
        return NULL;
    return PyFloat_FromDouble(natspline_spline_cutoff(spline, channel));
}

PyMethodDef spline_functions[] = {
    {"spline_fit", spline_fit, METH_VARARGS, NULL},
    {"spline_evaluate", spline_evaluate, METH_VARARGS, NULL},
    {"spline_integrate", spline_integrate, METH_VARARGS, NULL},
    {"spline_cutoff", spline_cutoff, METH_VARARGS, NULL},
    {0},
};
