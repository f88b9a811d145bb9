# SPDX-License-Identifier: MIT
"""The caller's times to the library's, and back."""
from __future__ import annotations

import sys
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from . import _core
from ._notices import NO_TIME, Error

SECONDS = np.dtype(float)


def is_pandas(value: object, *classes: str) -> bool:
    """Never imports pandas: whoever has one of its objects has done so."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and any(isinstance(value, getattr(pandas, c)) for c in classes)


def is_missing(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def is_number(value: object) -> bool:
    return isinstance(value, (Real, Decimal)) and not isinstance(value, np.timedelta64)


@dataclass(frozen=True)
class Clock:
    """A way to write times. With a zone, the datetime64 are in UTC."""
    dtype: np.dtype
    zone: tzinfo | None = None

    def __str__(self) -> str:
        dates = "dates with a zone" if self.zone else "dates without a zone"
        return {"f": "seconds", "m": "timedeltas", "M": dates}[self.dtype.kind]

    def write(self, stamps: np.ndarray) -> np.ndarray:
        """Uses up the stamps. A unit too coarse for them gives way to nanoseconds."""
        if self.dtype == SECONDS:
            if stamps.dtype != SECONDS:
                _core.to_seconds(stamps)
            return stamps.view(SECONDS)
        exact = stamps.view(f"{self.dtype.kind}8[ns]")
        coarse = exact.astype(self.dtype, copy=False)
        return coarse if coarse is exact or np.array_equal(coarse, exact) else exact


def bad_time(name: str, times: np.ndarray, index: int) -> Error:
    time = times.flat[index]
    why = ("which is no time" if is_missing(time) or np.isnan(time)
           else "too large for seconds: give datetime64 or timedelta64 with the right unit"
           if times.dtype == SECONDS
           else "which is not a whole number of nanoseconds within 292 years of zero, or of 1970")
    return Error(f"{name}{f'[{index}]' if times.ndim else ''} is {time}, {why}", "bad-sample", name)


@dataclass(frozen=True)
class Times:
    """The stamps are contiguous: float64 seconds, not yet checked, or int64 nanoseconds."""
    stamps: np.ndarray
    clock: Clock
    name: str

    def nanoseconds(self) -> np.ndarray:
        if self.stamps.dtype != SECONDS:
            return self.stamps
        converted = np.empty(self.stamps.shape, np.int64)
        good = _core.to_nanoseconds(self.stamps, converted)
        if good < converted.size:
            raise bad_time(self.name, self.stamps, good)
        return converted

    def on(self, clock: Clock) -> Times:
        if self.stamps.size and str(self.clock) != str(clock):
            raise TypeError(f"{self.name} has {self.clock}, but the samples have {clock}")
        return self


def from_object(time: object, name: str) -> np.generic:
    if is_pandas(time, "Timestamp", "Timedelta"):
        return getattr(time, "to_numpy")()
    if isinstance(time, datetime) and time.tzinfo:
        time = time.astimezone(timezone.utc).replace(tzinfo=None)
    if isinstance(time, (date, np.datetime64)):
        return np.datetime64(time)
    if isinstance(time, (timedelta, np.timedelta64)):
        return np.timedelta64(time)
    raise TypeError(f"{name} must be seconds, datetime64 or timedelta64, but has {time!r}")


def to_array(t: Any, name: str) -> tuple[np.ndarray, tzinfo | None]:
    zone = getattr(getattr(t, "dtype", None), "tz", None)
    if zone is not None:
        return t.to_numpy(t.dtype.base), zone
    if np.ma.is_masked(t):
        raise Error(f"{name} has masked times", "bad-sample", name)
    times = np.asarray(t)
    if times.dtype.kind in "fiumM":
        return times, None
    objects = times.ravel().tolist()
    for index, time in enumerate(objects):
        if is_missing(time):
            raise bad_time(name, times, index)
    if times.dtype == object and all(map(is_number, objects)):
        return times.astype(SECONDS), None
    zones = [getattr(time, "tzinfo", None) for time in objects]
    if any(zones) and not all(zones):
        raise TypeError(f"{name} has dates both with and without a zone")
    return (np.array([from_object(time, name) for time in objects]).reshape(times.shape),
            zones[0] if zones else None)


def read_times(t: Any, name: str) -> Times:
    times, zone = to_array(t, name)
    if times.dtype.kind not in "mM":
        return Times(np.require(times, SECONDS, ["C", "A"]), Clock(SECONDS), name)
    if times.dtype.kind == "m" and np.datetime_data(times.dtype)[0] in ("Y", "M", "generic"):
        raise TypeError(f"{name} is {times.dtype}, which has no fixed length")
    try:
        exact = np.require(times, f"{times.dtype.kind}8[ns]", ["C", "A"])
    except OverflowError:
        raise bad_time(name, times, int(np.abs(times.astype(np.int64)).argmax())) from None
    stamps = exact.view(np.int64)
    if stamps.min(initial=0) == NO_TIME:
        raise bad_time(name, times, int(stamps.argmin()))
    # NumPy rounds without a word, and older ones wrap around too.
    if exact.dtype != times.dtype and (changed := exact.astype(times.dtype) != times).any():
        raise bad_time(name, times, int(changed.argmax()))
    return Times(stamps, Clock(times.dtype.newbyteorder("="), zone), name)
