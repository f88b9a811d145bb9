/* SPDX-License-Identifier: MIT */
#include "notice.h"

static PyObject *failure_type;

bool add_failure_type(PyObject *const module)
{
    failure_type = PyErr_NewException("natspline._core.Failure", NULL, NULL);
    return failure_type && !PyObject_SetAttrString(module, "Failure", failure_type);
}

PyObject *notice_to_tuple(const natspline_notice *const notice)
{
    return Py_BuildValue("sssLLLL", notice->kind, notice->wording, notice->option,
                         (long long)notice->channel, (long long)notice->time,
                         (long long)notice->until, (long long)notice->count);
}

PyObject *raise_notice(const natspline_notice *const notice)
{
    if (!strcmp(notice->kind, "no-memory"))
        return PyErr_NoMemory();
    PyObject *const facts = notice_to_tuple(notice);
    if (facts)
        PyErr_SetObject(failure_type, facts);
    Py_XDECREF(facts);
    return NULL;
}

PyObject *raise_error(const natspline_status status, const natspline_error *const error)
{
    natspline_notice notice = {.kind = status == NATSPLINE_ERROR_MEMORY         ? "no-memory"
                                       : status == NATSPLINE_ERROR_OPTION       ? "bad-option"
                                       : status == NATSPLINE_ERROR_NOT_PERIODIC ? "not-periodic"
                                       : status == NATSPLINE_ERROR_LIMIT        ? "limit"
                                                                                : "bad-sample"};
    natspline_notice_word(&notice, error->message);
    return raise_notice(&notice);
}
