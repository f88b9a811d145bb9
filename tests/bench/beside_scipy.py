# SPDX-License-Identifier: MIT
"""The streamed natural cubic beside SciPy's CubicSpline, fit and evaluation, on the same arrays.

Usage: beside_scipy.py LIBWORKLOAD
"""
import ctypes
import sys
import time
from typing import Callable

import numpy as np
import scipy
from scipy.interpolate import CubicSpline

KNOTS = 1_000_000
ROUNDS = 7


class Workload(ctypes.Structure):
    """As in workload.h."""
    _fields_ = [("count", ctypes.c_size_t), ("columns", ctypes.c_size_t),
                ("times", ctypes.POINTER(ctypes.c_int64)),
                ("values", ctypes.POINTER(ctypes.c_double)),
                ("row_times", ctypes.POINTER(ctypes.c_int64)),
                ("rows", ctypes.POINTER(ctypes.c_double)), ("stream", ctypes.c_void_p),
                ("row_count", ctypes.c_size_t)]


def seconds(run: Callable[[], object]) -> float:
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def compare(library: ctypes.CDLL, channels: int) -> None:
    work = library.workload_new(ctypes.c_size_t(KNOTS), ctypes.c_size_t(channels), None)
    library.workload_run(ctypes.byref(work))
    times = np.ctypeslib.as_array(work.times, (KNOTS,)).astype(float)
    instants = np.ctypeslib.as_array(work.row_times, (KNOTS,)).astype(float)
    values = np.ctypeslib.as_array(work.values, (KNOTS, channels))

    def peer() -> np.ndarray:
        return CubicSpline(times, values, bc_type="natural")(instants)

    rounds = [(seconds(lambda: library.workload_run(ctypes.byref(work))), seconds(peer))
              for _ in range(ROUNDS)]
    ours, theirs = np.min(rounds, axis=0) * 1e9 / KNOTS
    if not abs(np.ctypeslib.as_array(work.rows, values.shape) - peer()).max() < 1e-9:
        sys.exit("failed: same values")
    print(f"{channels} ch: natspline {ours:.2f}, SciPy {scipy.__version__} {theirs:.0f} ns "
          f"a frame: {theirs / ours:.1f}x SciPy's speed")
    library.workload_free(ctypes.byref(work))


def main() -> None:
    library = ctypes.CDLL(sys.argv[1])
    library.workload_new.restype = Workload
    for channels in (1, 6):
        compare(library, channels)


if __name__ == "__main__":
    main()
