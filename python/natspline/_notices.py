# SPDX-License-Identifier: MIT
"""The library's notices as exceptions and warnings, in the caller's terms."""
from __future__ import annotations

import inspect
import re
import warnings
from contextlib import contextmanager
from typing import Any, Hashable, Iterator, Protocol, TypeVar

import numpy as np

from . import _core

NO_TIME = -2**63


class Report(Exception):
    """The facts that errors and warnings share. Those that do not apply are None."""

    def __init__(self, message: str, kind: str = "bad-option", option: str | None = None) -> None:
        super().__init__(message)
        self.kind = kind
        self.option = option
        self.channel: Hashable = None
        self.time: Any = None
        self.until: Any = None
        self.count: int | None = None


class Error(Report, ValueError):
    """Options or samples that cannot work.

    `kind` names the trouble, such as "bad-option", and `option` the argument that governs it.
    `channel`, `time`, `until` and `count` say where, or are None.
    """
    __module__ = "natspline"


class Notice(Report, UserWarning):
    """A repair that was made, or a doubt about the result. It has the attributes of Error."""
    __module__ = "natspline"


R = TypeVar("R", bound=Report)


class Terms(Protocol):
    """How the caller would name a channel and a time."""

    def channel(self, index: int) -> Hashable: ...
    def time(self, nanoseconds: int) -> Any: ...


def spell(value: object) -> str:
    if isinstance(value, np.timedelta64):
        value = float(value / np.timedelta64(1, "s"))
    return f"{value!r} s" if isinstance(value, float) else str(value)


def report_of(cls: type[R], facts: _core.Facts, terms: Terms | None) -> R:
    kind, wording, option, channel, time, until, count = facts
    # A property of the parsers, which the library names where stamps look implausible.
    wording = wording.replace("{time-unit}", "the unit of the times")
    option = "t" if option == "time-unit" else option
    report = cls("", kind, option.replace("-", "_") or None)
    report.count = count if count >= 0 else None
    if terms:
        report.channel = terms.channel(channel) if channel >= 0 else None
        report.time = terms.time(time) if time != NO_TIME else None
        report.until = terms.time(until) if until != NO_TIME else None

    def replace(match: re.Match[str]) -> str:
        fact, name, word = match.groups()
        if name:
            return name.replace("-", "_") + (f'="{word}"' if word else "")
        if fact == "channel":
            return f"channel {report.channel!r}"
        return spell(getattr(report, fact)) if fact else "{"

    report.args = (re.sub(r"\{\{|\{\.([a-z]+)\}|\{([a-z-]+)\}(?:=([a-z][a-z-]*))?", replace,
                          wording),)
    return report


@contextmanager
def errors(terms: Terms | None = None) -> Iterator[None]:
    try:
        yield
    except _core.Failure as failure:
        if failure.args[0] == "no-memory":
            raise MemoryError from None
        raise report_of(Error, failure.args, terms) from None


def warn(facts: _core.Facts, terms: Terms) -> None:
    """The warning points at the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(report_of(Notice, facts, terms), stacklevel=level)
