/* SPDX-License-Identifier: MIT */
#include "times.h"

#include <math.h>

/* Below this many seconds, doubles tell nanoseconds apart, and so do their products with 1e9. */
#define FINE_SECONDS 0x1p22
#define MOST_SECONDS 9223372036.0
#define EXACT_NANOSECONDS (INT64_C(1) << 53)

static double to_seconds(const int64_t time)
{
    if (time > -EXACT_NANOSECONDS && time < EXACT_NANOSECONDS)
        return (double)time / 1e9;
    const int64_t whole = time / NATSPLINE_SECOND;
    return (double)whole + (double)(time % NATSPLINE_SECOND) / 1e9;
}

/*
 * A double as large as Unix time stands for hundreds of nanoseconds. If a whole microsecond is
 * among them it is taken, so that a stamp of 1700000000.01 lies on a grid of 100 Hz.
 */
static int64_t from_coarse_seconds(const double seconds)
{
    const int64_t whole = (int64_t)seconds;
    const double fraction = seconds - (double)whole;
    const int64_t microseconds = llrint(fraction * 1e6);
    const bool is_round = (double)whole + (double)microseconds / 1e6 == seconds;
    return whole * NATSPLINE_SECOND + (is_round ? microseconds * 1000 : llrint(fraction * 1e9));
}

/*
 * Within 26 days of zero, adding BIAS to a double leaves its nearest integer in the low bits. That
 * converts either way without a branch, in vectors.
 */
#define BIAS 0x1.8p52
#define BIAS_BITS UINT64_C(0x4338000000000000)
#define NEAR (UINT64_C(1) << 51)

#if defined(__x86_64__) && defined(__GLIBC__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

typedef union word {
    uint64_t bits;
    double number;
} word;

/* Returns false, with the times spoilt, if any was not near zero. */
VECTORISED static bool from_near_seconds(const double *const seconds, const size_t count,
                                         int64_t *const times)
{
    uint64_t spread = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t time = (word){.number = seconds[i] * 1e9 + BIAS}.bits - BIAS_BITS;
        times[i] = (int64_t)time;
        spread |= time + NEAR;
    }
    return spread < 2 * NEAR;
}

/* Returns false, with nothing changed, if any is not near zero. */
VECTORISED static bool to_near_seconds(uint64_t *const times, const size_t count)
{
    uint64_t spread = 0;
    for (size_t i = 0; i < count; i++)
        spread |= times[i] + NEAR;
    if (spread >= 2 * NEAR)
        return false;
    for (size_t i = 0; i < count; i++) {
        const word biased = {.bits = times[i] + BIAS_BITS};
        times[i] = (word){.number = (biased.number - BIAS) / 1e9}.bits;
    }
    return true;
}

size_t seconds_to_nanoseconds(const double *const seconds, const size_t count, int64_t *const times)
{
    if (from_near_seconds(seconds, count, times))
        return count;
    for (size_t i = 0; i < count; i++) {
        if (fabs(seconds[i]) < FINE_SECONDS)
            times[i] = llrint(seconds[i] * 1e9);
        else if (fabs(seconds[i]) <= MOST_SECONDS)
            times[i] = from_coarse_seconds(seconds[i]);
        else
            return i;
    }
    return count;
}

void nanoseconds_to_seconds(void *const times, const size_t count)
{
    word *const words = times;
    if (to_near_seconds(times, count))
        return;
    for (size_t i = 0; i < count; i++)
        words[i].number = to_seconds((int64_t)words[i].bits);
}

static PyObject *convert_to_nanoseconds(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    AUTO_BUFFER seconds = {0}, times = {0};
    if (!PyArg_ParseTuple(arguments, "y*w*", &seconds, &times))
        return NULL;
    PyThreadState *const thread = PyEval_SaveThread();
    const size_t count =
        seconds_to_nanoseconds(seconds.buf, seconds.len / sizeof(double), times.buf);
    PyEval_RestoreThread(thread);
    return PyLong_FromSize_t(count);
}

static PyObject *convert_to_seconds(PyObject *Py_UNUSED(module), PyObject *const arguments)
{
    AUTO_BUFFER times = {0};
    if (!PyArg_ParseTuple(arguments, "w*", &times))
        return NULL;
    PyThreadState *const thread = PyEval_SaveThread();
    nanoseconds_to_seconds(times.buf, times.len / sizeof(int64_t));
    PyEval_RestoreThread(thread);
    Py_RETURN_NONE;
}

PyMethodDef time_functions[] = {
    {"to_nanoseconds", convert_to_nanoseconds, METH_VARARGS, NULL},
    {"to_seconds", convert_to_seconds, METH_VARARGS, NULL},
    {0},
};
