/* SPDX-License-Identifier: MIT */
/* Notices as tuples, and failures as exceptions that hold one. */
#ifndef BINDING_NOTICE_H
#define BINDING_NOTICE_H

#include "binding.h"

bool add_failure_type(PyObject *module);

PyObject *notice_to_tuple(const natspline_notice *notice);

/* Both return NULL. */
PyObject *raise_notice(const natspline_notice *notice);
PyObject *raise_error(natspline_status status, const natspline_error *error);

#endif
