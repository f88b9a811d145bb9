/* SPDX-License-Identifier: MIT */
#include "fields.h"

typedef enum field_kind {
    FIELD_BOOL,
    FIELD_INT, /* or an enum */
    FIELD_INT64,
    FIELD_DOUBLE,
    FIELD_ARRAY,
} field_kind;

typedef struct field {
    const char *name;
    size_t offset;
    field_kind kind;
    size_t item_size, count_offset; /* of an array */
} field;

#define MEMBER(name) (((OPTIONS *)0)->name)
#define KIND_OF(value)                                                                             \
    _Generic(value, bool                                                                           \
             : FIELD_BOOL, int                                                                     \
             : FIELD_INT, unsigned                                                                 \
             : FIELD_INT, int64_t                                                                  \
             : FIELD_INT64, double                                                                 \
             : FIELD_DOUBLE)
#define NUMBER(name_) .name = #name_, offsetof(OPTIONS, name_), KIND_OF(MEMBER(name_))
#define ARRAY(name_, count)                                                                        \
    .name = #name_, offsetof(OPTIONS, name_), FIELD_ARRAY, sizeof(*MEMBER(name_)),                 \
    offsetof(OPTIONS, count)

#define OPTIONS natspline_fit_options
static const field fit_fields[] = {
    {NUMBER(method)},
    {NUMBER(degree)},
    {NUMBER(ends)},
    {NUMBER(input_derivatives)},
    {ARRAY(start_derivatives, start_derivative_count)},
    {ARRAY(end_derivatives, end_derivative_count)},
    {NUMBER(tension)},
    {NUMBER(cutoff)},
    {0},
};
#undef OPTIONS

#define OPTIONS natspline_stream_options
static const field stream_fields[] = {
    {NUMBER(rate_numerator)},
    {NUMBER(rate_denominator)},
    {NUMBER(origin)},
    {NUMBER(derivative)},
    {NUMBER(lookahead)},
    {NUMBER(window)},
    {NUMBER(max_latency)},
    {NUMBER(timing)},
    {NUMBER(reorder)},
    {NUMBER(duplicates)},
    {NUMBER(gap_fill)},
    {NUMBER(max_gap)},
    {NUMBER(anti_alias)},
    {ARRAY(angles, angle_count)},
    {ARRAY(quaternions, quaternion_count)},
    {ARRAY(states, state_count)},
    {ARRAY(counters, counter_count)},
    {ARRAY(held, held_count)},
    {NUMBER(spikes)},
    {NUMBER(given_instants)},
    {ARRAY(aggregate, aggregate_count)},
    {0},
};
#undef OPTIONS

#define OPTIONS natspline_audio_options
static const field audio_fields[] = {
    {NUMBER(input_rate)},   {NUMBER(rate_numerator)}, {NUMBER(rate_denominator)},
    {NUMBER(input_format)}, {NUMBER(output_format)},  {NUMBER(input_planar)},
    {NUMBER(anti_alias)},   {NUMBER(quality)},        {NUMBER(oversample)},
    {NUMBER(degree)},       {NUMBER(low_delay)},      {0},
};
#undef OPTIONS

static bool read_field(const field *const f, PyObject *const value, char *const options)
{
    void *const place = options + f->offset;
    switch (f->kind) {
    case FIELD_BOOL:
        *(bool *)place = PyLong_AsLong(value);
        break;
    case FIELD_INT:
        *(int *)place = (int)PyLong_AsLong(value);
        break;
    case FIELD_INT64:
        *(int64_t *)place = PyLong_AsLongLong(value);
        break;
    case FIELD_DOUBLE:
        *(double *)place = PyFloat_AsDouble(value);
        break;
    case FIELD_ARRAY:
        *(const void **)place = PyBytes_AsString(value);
        *(size_t *)(options + f->count_offset) = PyBytes_Size(value) / f->item_size;
        break;
    }
    return !PyErr_Occurred();
}

static bool read_fields(const field *f, PyObject *const dict, void *const options)
{
    for (; f->name; f++) {
        PyObject *const value = PyDict_GetItemString(dict, f->name);
        if (value && !read_field(f, value, options))
            return false;
    }
    return true;
}

bool read_fit_options(PyObject *const dict, natspline_fit_options *const options)
{
    *options = (natspline_fit_options)NATSPLINE_FIT_OPTIONS_INIT;
    return read_fields(fit_fields, dict, options);
}

bool read_stream_options(PyObject *const dict, natspline_stream_options *const options)
{
    *options = (natspline_stream_options)NATSPLINE_STREAM_OPTIONS_INIT;
    return read_fields(stream_fields, dict, options);
}

bool read_audio_options(PyObject *const dict, natspline_audio_options *const options)
{
    *options = (natspline_audio_options)NATSPLINE_AUDIO_OPTIONS_INIT;
    return read_fields(audio_fields, dict, options);
}
