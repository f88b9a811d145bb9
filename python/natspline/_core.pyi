# SPDX-License-Identifier: MIT
# Arrays are aligned, and C-contiguous unless said. Times are int64 nanoseconds, values float64.
from typing import Any, NewType

from numpy import ndarray

Stream = NewType("Stream", object)
Spline = NewType("Spline", object)
# kind, wording, option, channel, time, until, count
Facts = tuple[str, str, str, int, int, int, int]
# The fields of the library's option structs.
Fields = dict[str, Any]

version: str


class Failure(Exception):
    args: Facts


def to_nanoseconds(seconds: ndarray, times: ndarray, /) -> int:
    """Returns how many came before the first that is NaN or out of range."""


def to_seconds(times: ndarray, /) -> None:
    """In place."""


def stream_new(columns: int, fields: Fields, /) -> Stream: ...


def stream_run(stream: Stream, times: ndarray, values: ndarray, row_times: ndarray, rows: ndarray,
               /) -> tuple[int, int, Facts | None]:
    """Pushes and pulls until the rows are full, a time is bad or a push fails.

    Either times may be float64 seconds. The values are a table of float32 or float64 with any
    strides. Returns the samples taken, the rows made and the failure.
    """


def stream_give_instants(stream: Stream, times: ndarray, /) -> None: ...
def stream_drain(stream: Stream, /) -> None: ...
def stream_advance(stream: Stream, time: int, /) -> None: ...
def stream_channels(stream: Stream, /) -> int: ...
def stream_next_notice(stream: Stream, /) -> Facts | None: ...
def stream_fact(stream: Stream, family: str, which: int, /) -> float: ...


def spline_fit(times: ndarray, values: ndarray, columns: int, fields: Fields,
               /) -> tuple[Spline, int, int]:
    """Also returns the channels and the degree."""


def spline_evaluate(spline: Spline, order: int, times: ndarray, values: ndarray, /) -> bool: ...


def spline_integrate(spline: Spline, starts: ndarray, ends: ndarray, values: ndarray, /) -> int:
    """Returns how many came before the first that leaves the record."""


def spline_cutoff(spline: Spline, channel: int, /) -> float: ...


def audio_resample(frames: ndarray, output: ndarray, fields: Fields, /) -> None:
    """The frames are a table that is contiguous in either order."""


def sync_find(times: ndarray, values: ndarray, other_times: ndarray, other_values: ndarray,
              /) -> tuple[int, int, float, float, float, float, tuple[int, int]]: ...


def sync_apply(times: ndarray, first: int, offset: int, drift: float, /) -> None:
    """In place."""
