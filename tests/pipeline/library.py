# SPDX-License-Identifier: MIT
"""libnatspline's whole-record spline, for one channel, from the build in $SPLINE_BUILD_DIR."""
import ctypes
import os
from ctypes import byref, c_double, c_int, c_size_t, c_void_p

import numpy as np

LIBRARY = ctypes.CDLL(os.path.join(os.environ["SPLINE_BUILD_DIR"], "core", "libnatspline.so"))
METHODS = {"spline": 0, "auto": 9}


class Options(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("method", c_int), ("degree", c_int), ("ends", c_int),
                ("input_derivatives", c_int), ("derivatives", c_size_t * 4),
                ("tension", c_double), ("cutoff", c_double)]


def address(array):
    return array.ctypes.data_as(c_void_p)


class Curve:
    """Times are whole nanoseconds."""

    def __init__(self, times, values, method):
        self.spline, self.free = c_void_p(), LIBRARY.natspline_spline_free
        status = LIBRARY.natspline_spline_fit(
            byref(self.spline), address(np.array(times, np.int64)),
            address(np.array(values, float)), c_size_t(len(times)), c_size_t(1),
            byref(Options(ctypes.sizeof(Options), METHODS[method], -1)), None)
        assert status == 0

    def __call__(self, times, order=0):
        values = np.empty(len(times))
        status = LIBRARY.natspline_spline_evaluate(
            self.spline, order, address(np.array(times, np.int64)), c_size_t(len(times)),
            address(values))
        assert status == 0
        return values

    def __del__(self):
        self.free(self.spline)
