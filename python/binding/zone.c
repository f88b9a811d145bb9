/* SPDX-License-Identifier: MIT */
#include "zone.h"

#define DAY 86400

static int32_t ask(const zone *const z, const int64_t second)
{
    const PyGILState_STATE state = PyGILState_Ensure();
    /* Only an interrupt is expected. It stays pending, and is raised when the library returns. */
    PyObject *const answer =
        PyErr_Occurred() ? NULL : PyObject_CallFunction(z->function, "L", (long long)second);
    const long offset = answer ? PyLong_AsLong(answer) : 0;
    Py_XDECREF(answer);
    PyGILState_Release(state);
    return (int32_t)offset;
}

static int32_t at_start_of(zone *const z, const int64_t day)
{
    const size_t slot = (uint64_t)day % ZONE_DAYS;
    if (!z->days[slot].is_known || z->days[slot].second != day * DAY) {
        z->days[slot].is_known = true;
        z->days[slot].second = day * DAY;
        z->days[slot].offset = ask(z, day * DAY);
    }
    return z->days[slot].offset;
}

/* No zone changes its clocks and changes them back within a day. */
int32_t zone_offset_at(void *const data, const int64_t second)
{
    const int64_t day = second / DAY - (second % DAY < 0);
    const int32_t offset = at_start_of(data, day);
    return offset == at_start_of(data, day + 1) ? offset : ask(data, second);
}
