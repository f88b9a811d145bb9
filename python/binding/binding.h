/* SPDX-License-Identifier: MIT */
/*
 * natspline._core: libnatspline's functions on Python's buffers. It is private to the package,
 * which gives it arrays of the right types and shapes; ../natspline/_core.pyi says which.
 */
#ifndef BINDING_BINDING_H
#define BINDING_BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <natspline.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(*(array)))

/* Releases what the variable holds, if anything, when it goes out of scope. */
#define AUTO_BUFFER __attribute__((cleanup(PyBuffer_Release))) Py_buffer

extern PyMethodDef audio_functions[], spline_functions[], stream_functions[], sync_functions[],
    time_functions[];

#endif
