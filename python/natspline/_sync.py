# SPDX-License-Identifier: MIT
"""Lining up two clocks."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from ._notices import Error, errors
from ._quantities import NANOSECONDS
from ._samples import Form, read_samples
from ._times import Clock, read_times

# In the order of the library's enum.
NO_AGREEMENT, ONE_AGREEMENT, SEVERAL_AGREEMENTS = range(3)


@dataclass(frozen=True)
class Sync:
    """What puts the other sensor's stamps on the reference's clock.

    offset        Added to them: seconds if both clocks are, and otherwise a timedelta64.
    drift         Parts per million, added from the other's first stamp on; 0 unless it shows.
    offset_error  The standard error of the offset, in seconds.
    drift_error   That of the drift; infinite if it cannot be measured.
    correlation   Of the two signals; negative if one is upside down.
    """
    offset: Any
    drift: float
    offset_error: float
    drift_error: float
    correlation: float
    _first_and_offset: tuple[int, int] = field(repr=False)
    _reference: Form = field(repr=False, compare=False)
    _other: Clock = field(repr=False)

    def apply(self, t: Any) -> Any:
        """Times of the other sensor, as the reference would have stamped them."""
        stamps = read_times(t, "t").on(self._other).nanoseconds().copy()
        _core.sync_apply(stamps, *self._first_and_offset, self.drift)
        if stamps.ndim == 0:
            return self._reference.time(stamps.item())
        return self._reference.times(stamps)


def read_signal(signal: Any, name: str) -> tuple[np.ndarray, np.ndarray, Form]:
    is_pair = isinstance(signal, (tuple, list)) and len(signal) == 2
    samples = read_samples(*(signal if is_pair else (signal, None)))
    if len(samples.form.names) != 1:
        raise Error(f"{name} has {len(samples.form.names)} channels; choose one", "bad-sample",
                    name)
    return samples.times.nanoseconds(), np.ascontiguousarray(samples.values, float), samples.form


def find_offset(reference: Any, other: Any) -> Sync:
    """Lines up two sensors that share no clock, from a channel of each that saw the same thing.

    Each is a pair `(t, y)` or a pandas Series. They may differ in epoch, rate, scale, sign and
    noise, but need about half of the shorter one in common. Raises Error if they agree at no
    offset, or at several, as a periodic motion does.
    """
    times, values, form = read_signal(reference, "reference")
    other_times, other_values, other_form = read_signal(other, "other")
    with errors():
        agreement, offset, drift, offset_error, drift_error, correlation, rivals = _core.sync_find(
            times, values, other_times, other_values)
    if agreement == NO_AGREEMENT:
        raise Error("the two signals agree no better than chance, at any offset", "no-agreement")
    if agreement == SEVERAL_AGREEMENTS:
        raise Error("the two signals agree about as well at several offsets, such as "
                    f"{rivals[0] / NANOSECONDS} s and {rivals[1] / NANOSECONDS} s", "ambiguous")
    has_units = form.has_units or other_form.has_units
    return Sync(np.timedelta64(offset, "ns") if has_units else offset / NANOSECONDS, drift,
                offset_error / NANOSECONDS, drift_error, correlation, (int(other_times[0]), offset),
                form, other_form.clock)
