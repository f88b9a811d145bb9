/* SPDX-License-Identifier: MIT */
/* Fills the library's option structs from a dict whose keys are the names of their fields. */
#ifndef BINDING_FIELDS_H
#define BINDING_FIELDS_H

#include "binding.h"

/* Fields that the dict lacks get their defaults. Arrays are bytes, and stay the dict's. */
bool read_fit_options(PyObject *dict, natspline_fit_options *options);
bool read_stream_options(PyObject *dict, natspline_stream_options *options);
bool read_audio_options(PyObject *dict, natspline_audio_options *options);

#endif
