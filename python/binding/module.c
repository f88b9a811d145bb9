/* SPDX-License-Identifier: MIT */
#include "notice.h"

PyMODINIT_FUNC PyInit__core(void); /* NOLINT(bugprone-reserved-identifier): Python's choice */

PyMODINIT_FUNC PyInit__core(void) /* NOLINT(bugprone-reserved-identifier) */
{
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "natspline._core",
                                     .m_size = -1};
    PyMethodDef *const tables[] = {audio_functions, spline_functions, stream_functions,
                                   sync_functions, time_functions};
    PyObject *module = PyModule_Create(&definition);
    bool ok = module && add_failure_type(module) &&
              !PyModule_AddStringConstant(module, "version", natspline_version());
    for (size_t i = 0; ok && i < COUNT_OF(tables); i++)
        ok = !PyModule_AddFunctions(module, tables[i]);
    if (!ok)
        Py_CLEAR(module);
    return module;
}
