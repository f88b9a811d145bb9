# SPDX-License-Identifier: MIT
"""The curve through a whole record."""
from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from . import _core
from ._notices import Error, errors, spell
from ._options import Use, check_names, integer, read_option, read_options
from ._samples import read_samples
from ._times import read_times


class Spline:
    """The curve through samples, which are given as to resample(): by default the natural cubic.

    The times must rise and the values be finite; nothing is repaired. The options are method,
    degree, ends, start_derivatives, end_derivatives, input_derivatives, tension and cutoff.
    Results have a last axis of channels if `y` had one, and are pandas objects if it was.
    """

    def __init__(self, t: Any, y: Any = None, **options: Any) -> None:
        check_names(options, Use.SPLINE, "Spline")
        samples = read_samples(t, y)
        self._form = samples.form
        times = samples.times.nanoseconds()
        with errors(self._form):
            self._spline, channels, self._degree = _core.spline_fit(
                times, np.ascontiguousarray(samples.values, float), len(self._form.names),
                read_options(options))
        self._names = self._form.names[:channels]
        self._ends = int(times[0]), int(times[-1])

    @property
    def degree(self) -> int:
        """Of the pieces; 0 for the methods previous and nearest."""
        return self._degree

    @property
    def cutoff(self) -> Any:
        """The cutoff in Hz, given or chosen, that each channel was smoothed with; 0 if none."""
        cutoffs = [_core.spline_cutoff(self._spline, c) for c in range(len(self._names))]
        return self._form.values(np.array(cutoffs), None, self._names)

    def __call__(self, t: Any, derivative: int = 0) -> Any:
        """The values, or a derivative per second, at one time or many in any order.

        Outside the record a periodic spline repeats, and any other gives NaN.
        """
        order = read_option("derivative", derivative, integer)
        times = read_times(t, "t").on(self._form.clock)
        rows = np.empty(times.stamps.shape + (len(self._names),))
        if not _core.spline_evaluate(self._spline, order, times.nanoseconds(), rows):
            raise Error(f"derivative={order} cannot work: this curve has degree {self._degree}",
                        option="derivative")
        index = None
        if self._form.is_pandas and times.stamps.ndim == 1:
            index = replace(self._form, clock=times.clock).times(times.stamps.copy())
        return self._form.values(rows, index, self._names)

    def integrate(self, start: Any, end: Any) -> Any:
        """The integral over seconds between two times within the record, or between many pairs."""
        limits = np.broadcast_arrays(
            *(read_times(time, name).on(self._form.clock).nanoseconds()
              for name, time in (("start", start), ("end", end))))
        starts, ends = (np.ascontiguousarray(limit).ravel() for limit in limits)
        rows = np.empty(limits[0].shape + (len(self._names),))
        done = _core.spline_integrate(self._spline, starts, ends, rows)
        if done < len(starts):
            low, high, first, last = (spell(self._form.time(time))
                                      for time in (starts[done], ends[done], *self._ends))
            is_inside = self._ends[0] <= starts[done] <= self._ends[1]
            raise Error(f"cannot integrate from {low} to {high}: the record runs from {first} to "
                        f"{last}", option="end" if is_inside else "start")
        return self._form.values(rows, None, self._names)
