# SPDX-License-Identifier: MIT
"""Samples to rows: all at once, or a piece at a time."""
from __future__ import annotations

import threading
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar, overload

import numpy as np

from ._engine import Engine
from ._grid import read_grid
from ._notices import Error
from ._options import Use, check_names
from ._samples import Samples, read_samples
from ._times import Times, read_times

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Indexed = TypeVar("Indexed")


def oldest_first(samples: Samples) -> Samples:
    stamps = samples.times.stamps
    if len(stamps) < 2 or not stamps[0] > stamps[-1] or not np.all(stamps[:-1] >= stamps[1:]):
        return samples
    return replace(samples, times=replace(samples.times, stamps=stamps[::-1].copy()),
                   values=samples.values[::-1])


def rows_at(engine: Engine, samples: Samples, at: Times, skips_gaps: bool) -> Any:
    """The library wants instants that rise, and passes over those that it has no row for."""
    if at.stamps.ndim > 1:
        raise Error(f"at has shape {at.stamps.shape}, but must be a list of times", option="at")
    wanted = at.on(samples.form.clock).nanoseconds().ravel()
    engine.give_instants(wanted if np.all(wanted[:-1] < wanted[1:]) else np.unique(wanted))
    engine.push(samples, then_drain=True)
    stamps, rows = engine.pull()
    kept = at.stamps.ravel().copy()
    if not np.array_equal(stamps, wanted):
        places = np.searchsorted(stamps, wanted)
        found = np.append(stamps, np.iinfo(np.int64).min)[places] == wanted
        rows = np.append(rows, np.full((1, rows.shape[1]), np.nan), axis=0)
        rows = rows[np.where(found, places, -1)]
        if skips_gaps:
            kept, rows = kept[found], rows[found]
    form = replace(samples.form, clock=at.clock) if len(wanted) else samples.form
    return form.result(kept, rows, engine.names)


# To mypy, **options could hold a `y`.
@overload
def resample(t: ArrayLike, y: ArrayLike, *, rate: Any = None,  # type: ignore[misc]
             period: Any = None, at: Any = None, time_zone: Any = None,
             **options: Any) -> tuple[Any, Any]: ...


@overload
def resample(t: Indexed, *, rate: Any = None, period: Any = None, at: Any = None,
             time_zone: Any = None, **options: Any) -> Indexed: ...


def resample(t: Any, y: Any = None, *, rate: Any = None, period: Any = None, at: Any = None,
             time_zone: Any = None, **options: Any) -> Any:
    """Fits a curve through the samples, and returns `grid, values`: its rows at other times.

    t       The times: seconds, datetime64 or timedelta64. Or else a pandas Series or DataFrame
            that is indexed by them; it takes the place of `y` too, and one like it is returned.
    y       A value, or a row of channels, for each time. NaN means missing.

    One of these says where the rows stand:

    rate    Rows a second, such as 100, 29.97 or Fraction(30000, 1001).
    period  The time between rows: seconds, a timedelta, or a text such as "10ms" or "5min".
    at      Times of the same kind as `t`, in any order. Those outside the samples get NaN.

    With origin="local", or a period of "1w", "3mo" or "1y", rows follow the wall clock of the
    times' own zone, or else of `time_zone`, for which times without a zone are UTC.

    The options are the properties of splineresample with underscores, such as method="pchip",
    max_gap="2s" or angles={"heading": 360}; DEFAULTS lists them. The default curve is the natural
    cubic spline. Each kind of repair warns once with a Notice, and what cannot work raises Error.
    """
    check_names(options, Use.STREAM, "resample")
    grid = read_grid(options, time_zone, rate=rate, period=period, at=at)
    samples = oldest_first(read_samples(t, y))
    engine = Engine(samples.form, grid, options)
    if at is None:
        engine.push(samples, then_drain=True)
        result = samples.form.result(*engine.pull(), engine.names)
    else:
        result = rows_at(engine, samples, read_times(at, "at"), options.get("gap_fill") == "skip")
    engine.warn()
    return result


class Stream:
    """Resamples a piece at a time, in constant memory: push samples, pull rows, and at last drain.

    It takes the arguments of resample() but the samples and `at`, and gives the same rows however
    the samples are cut. The first samples settle the channels and the kind of times, and the
    options are checked against those. Threads may share a stream.
    """

    def __init__(self, *, rate: Any = None, period: Any = None, time_zone: Any = None,
                 **options: Any) -> None:
        check_names(options, Use.STREAM, "Stream")
        self._grid = read_grid(options, time_zone, rate=rate, period=period)
        self._options = options
        self._engine: Engine | None = None
        self._has_samples = False
        self._lock = threading.RLock()

    def push(self, t: Any, y: Any = None) -> None:
        """Takes samples as resample() does, or one time with its value or row.

        If a sample raises Error, those before it have been taken, and their rows can be pulled.
        """
        samples = read_samples(t, y)
        with self._lock:
            is_empty = not len(samples.values)
            if not self._engine or not (is_empty or self._has_samples):
                self._engine = Engine(samples.form, self._grid, self._options)
            if is_empty:
                return
            self._has_samples = True
            form = self._engine.form
            samples.times.on(form.clock)
            if list(samples.form.names) != list(form.names):
                raise Error(f"the channels were {list(form.names)}, but are now "
                            f"{list(samples.form.names)}", "bad-sample", "y")
            self._engine.push(samples)
            self._engine.warn()

    def pull(self) -> Any:
        """The rows that are ready, perhaps none, in the form that resample() returns.

        The newest wait for the samples after them; `max_latency` limits how long.
        """
        with self._lock:
            if not self._engine:
                return np.empty(0), np.empty(0)
            self._engine.warn()
            return self._engine.form.result(*self._engine.pull(), self._engine.names)

    def drain(self) -> None:
        """Ends the record, so that all its rows can be pulled. A later push starts another."""
        with self._lock:
            if self._engine:
                self._engine.drain()
                self._engine.warn()

    def advance(self, time: Any) -> None:
        """Makes the rows up to `time` ready, though the sensor is silent.

        Past the newest sample they are a gap, and samples that still come before `time` are late.
        """
        with self._lock:
            if self._engine:
                until = read_times(time, "time").on(self._engine.form.clock)
                self._engine.advance(until.nanoseconds().item())
                self._engine.warn()

    @property
    def stats(self) -> dict[str, Any]:
        """The statistics of splineresample, with underscores; empty before the first push."""
        with self._lock:
            return self._engine.stats() if self._engine else {}
