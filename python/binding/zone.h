/* SPDX-License-Identifier: MIT */
/* A zone whose offsets a Python function gives, for the library to ask without the GIL. */
#ifndef BINDING_ZONE_H
#define BINDING_ZONE_H

#include "binding.h"

#define ZONE_DAYS 64

typedef struct zone {
    PyObject *function;
    struct {
        bool is_known;
        int32_t offset;
        int64_t second;
    } days[ZONE_DAYS]; /* the offsets at the starts of days lately asked about */
} zone;

/* Takes a zone. The function must not raise. */
int32_t zone_offset_at(void *data, int64_t second);

#endif
