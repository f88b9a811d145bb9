# SPDX-License-Identifier: MIT
"""Arrays and pandas objects to samples, and rows back to the form that those came in."""
from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import Any, Hashable, Sequence

import numpy as np

from ._notices import Error
from ._times import SECONDS, Clock, Times, is_missing, is_number, is_pandas, read_times


@dataclass(frozen=True)
class Form:
    """How the caller's samples look."""
    clock: Clock
    names: Sequence[Hashable]  # of the columns: indices, unless they are pandas'
    is_flat: bool              # one channel, with no axis of its own
    is_pandas: bool
    time_name: Hashable
    is_indexed: bool           # the times came as the index of the values

    def channel(self, index: int) -> Hashable:
        return self.names[index] if index < len(self.names) else index

    def time(self, nanoseconds: int) -> Any:
        time = self.times(np.array([nanoseconds], np.int64))[0]
        return time if self.has_units else float(time)

    @property
    def has_units(self) -> bool:
        return self.clock.dtype != SECONDS

    def times(self, stamps: np.ndarray) -> Any:
        """Uses up the stamps. Only a pandas Index can carry a zone."""
        times = self.clock.write(stamps)
        if times.ndim > 1 or not (self.is_pandas or (self.clock.zone and "pandas" in sys.modules)):
            return times
        index = sys.modules["pandas"].Index(times, name=self.time_name)
        return index.tz_localize("UTC").tz_convert(self.clock.zone) if self.clock.zone else index

    def values(self, rows: np.ndarray, index: Any, names: Sequence[Hashable]) -> Any:
        """The last axis of the rows is the channels, which have these names."""
        is_flat = self.is_flat and len(names) == 1
        values = rows[..., 0][()] if is_flat else rows
        if not self.is_pandas or rows.ndim > 2 or values.ndim == 0:
            return values
        pandas = sys.modules["pandas"]
        if rows.ndim == 1:
            return pandas.Series(values, names)
        if is_flat:
            return pandas.Series(values, index, name=names[0], copy=False)
        return pandas.DataFrame(values, index, names, copy=False)

    def result(self, stamps: np.ndarray, rows: np.ndarray, names: Sequence[Hashable]) -> Any:
        times = self.times(stamps)
        values = self.values(rows, times, names)
        return values if self.is_indexed else (times, values)


@dataclass(frozen=True)
class Samples:
    times: Times
    values: np.ndarray  # rows by columns, of float32 or float64, with any strides
    form: Form


def to_numbers(y: Any) -> np.ndarray:
    if is_pandas(y, "Series", "DataFrame"):
        dtypes = list(y.dtypes.items()) if y.ndim == 2 else [(y.name, y.dtype)]
        for name, dtype in dtypes:
            if dtype.kind not in "fiub":
                raise TypeError(f"column {name!r} holds {dtype}, not numbers")
        kinds = {dtype for _, dtype in dtypes}
        is_plain = len(kinds) == 1 and isinstance(kinds.pop(), np.dtype)
        y = y.to_numpy() if is_plain else y.astype(float).to_numpy()
    values = np.asarray(y)
    if values.dtype == object:
        items = [np.nan if is_missing(item) else item for item in values.flat]
        for item in items:
            if not is_number(item):
                raise TypeError(f"y must be real numbers, but has {item!r}")
        values = np.array(items, float).reshape(values.shape)
    if values.dtype.kind not in "fiub":
        raise TypeError(f"y must be real numbers, not {values.dtype}")
    if isinstance(y, np.ma.MaskedArray) and y.mask.any():
        values = np.where(y.mask, np.nan, values)
    return np.require(values, np.float32 if values.dtype == np.float32 else float, "A")


def read_samples(t: Any, y: Any) -> Samples:
    is_indexed = y is None
    if is_indexed:
        if not is_pandas(t, "Series", "DataFrame"):
            raise TypeError("give times and values, or a pandas Series or DataFrame alone")
        if is_pandas(t.index, "RangeIndex") and len(t):
            raise TypeError("the index only numbers the rows: call set_index() with the column of "
                            "times, or give the times first")
        t, y = t.index, t
    times, values = read_times(t, "index" if is_indexed else "t"), to_numbers(y)
    shape = values.shape
    if times.stamps.ndim == 0:
        times, values = Times(times.stamps[None], times.clock, times.name), values[None]
    if times.stamps.ndim != 1 or values.ndim not in (1, 2) or len(values) != len(times.stamps):
        raise Error(f"t has shape {np.shape(t)} and y {shape}, but y needs one value or one row "
                    "for each time", "bad-sample", "y")

    is_flat, has_names = values.ndim == 1, is_pandas(y, "Series", "DataFrame")
    values = values[:, None] if is_flat else values
    names = (range(values.shape[1]) if not has_names else [y.name] if is_flat
             else y.columns if y.ndim == 2 else y.index)
    return Samples(times, values, Form(times.clock, names, is_flat, has_names,
                                       getattr(t, "name", None), is_indexed))
