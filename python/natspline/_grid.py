# SPDX-License-Identifier: MIT
"""Where rows stand: at a rate, on a wall clock, or at given instants."""
from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from fractions import Fraction
from typing import Any, Mapping
from zoneinfo import ZoneInfo

from . import _core
from ._notices import Error
from ._options import read_option
from ._quantities import INT32_MAX, rate_of_period, to_rate

EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
MEAN_MONTH = 2629746
# Seconds and months, as natspline_wall_clock has them.
STEPS = {"w|weeks?": (7 * 86400, 0), "mo|months?": (MEAN_MONTH, 1),
         "y|years?": (12 * MEAN_MONTH, 12)}


def find_step(value: Any) -> tuple[int, int] | None:
    for unit, (seconds, months) in STEPS.items():
        match = isinstance(value, str) and re.fullmatch(rf"(\d*) ?({unit})", value)
        if match and 0 < (count := int(match[1] or 1)) <= INT32_MAX // seconds:
            return count * seconds, count * months
    return None


def step_of_rate(rate: Fraction) -> tuple[int, int] | None:
    """Zones differ by whole minutes, so a grid that meets each is local anywhere."""
    if (rate * 60).denominator == 1:
        return None
    if rate.numerator != 1:
        raise Error('origin="local" needs a period of whole seconds, or one that divides a minute',
                    option="origin")
    return rate.denominator, 0


def to_zone(value: Any) -> tzinfo:
    try:
        if isinstance(value, str) and value[:1] in "+-":
            value = datetime.strptime(value, "%z").tzinfo
        return value if isinstance(value, tzinfo) else ZoneInfo(value)
    except (KeyError, TypeError, ValueError, OSError):
        raise ValueError('it must be a zone, such as "Europe/Berlin" or "+05:30"') from None


@dataclass(frozen=True)
class Grid:
    """With neither a rate nor a step, the instants are given."""
    rate: Fraction | None = None
    step: tuple[int, int] | None = None
    zone: tzinfo | None = None

    @property
    def rows_a_second(self) -> float:
        return 1 / self.step[0] if self.step else float(self.rate or 0)

    def fields(self, zone_of_times: tzinfo | None) -> _core.Fields:
        zone = self.zone or zone_of_times or timezone.utc

        def offset_at(second: int) -> int:
            offset = (EPOCH + timedelta(seconds=second)).astimezone(zone).utcoffset()
            return int(offset.total_seconds()) if offset else 0

        if self.step:
            return {"wall_clock": (*self.step, offset_at)}
        if self.rate:
            return {"rate_numerator": self.rate.numerator,
                    "rate_denominator": self.rate.denominator}
        return {"given_instants": True}


def read_grid(options: Mapping[str, Any], time_zone: Any, **given: Any) -> Grid:
    """One of the given arguments, or else the option calendar, says where rows stand."""
    origin, calendar = options.get("origin"), options.get("calendar")
    given["calendar"] = None if calendar == "none" else calendar
    names = [name for name, value in given.items() if value is not None]
    if len(names) != 1:
        raise Error(f"give one of {', '.join(given)}" + (
            f", not both {names[0]} and {names[1]}" if names else ""), option=(names + ["rate"])[0])
    name, value = names[0], given[names[0]]
    step = find_step(value) if name in ("period", "calendar") else None
    if name == "calendar" and not step:
        raise Error(f'calendar={value!r} cannot work: it must be "week", "month" or "year", or up '
                    'to 68 years of them, as in "3months"', option=name)
    if origin not in (None, "auto") and (name == "at" or (step and origin != "local")):
        raise Error(f"origin={origin!r} cannot be combined with "
                    + (f"{name}={value!r}" if step else name), option="origin")
    if time_zone is not None and not step and origin != "local":
        raise Error('time_zone needs origin="local" or a calendar', option="time_zone")

    zone = None if time_zone is None else read_option("time_zone", time_zone, to_zone)
    if step or name == "at":
        return Grid(None, step, zone)
    rate = read_option(name, value, to_rate if name == "rate" else rate_of_period)
    return Grid(rate, step_of_rate(rate) if origin == "local" else None, zone)
