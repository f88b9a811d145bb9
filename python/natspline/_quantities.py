# SPDX-License-Identifier: MIT
"""Durations and rates as people write them. Each reader raises ValueError with what it wants."""
from __future__ import annotations

import math
import re
from datetime import timedelta
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from ._times import is_pandas, read_times

NANOSECONDS = 10**9
INT32_MAX = 2**31 - 1
UNITS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": NANOSECONDS, "min": 60 * NANOSECONDS,
         "h": 3600 * NANOSECONDS, "d": 86400 * NANOSECONDS, "D": 86400 * NANOSECONDS}


def to_fraction(value: Any, wanted: str) -> Fraction:
    try:
        if isinstance(value, (bool, np.timedelta64)):
            raise TypeError
        # As text, NumPy's integers cannot overflow, and a float32 of 0.1 is a tenth.
        if isinstance(value, (np.integer, np.float16, np.float32)):
            value = str(value)
        return Fraction(value if isinstance(value, (Rational, str)) else float(value))
    except (TypeError, ValueError, ArithmeticError):
        raise ValueError(f"it must be {wanted}") from None


def to_seconds(value: Any) -> Fraction:
    wanted = 'seconds, a timedelta, or a text such as "250ms" or "5min"'
    if isinstance(value, (timedelta, np.timedelta64)):
        try:
            return Fraction(int(read_times(value, "it").stamps), NANOSECONDS)
        except TypeError as error:
            raise ValueError(str(error)) from None
    if is_pandas(value, "DateOffset"):
        return Fraction(value.nanos, NANOSECONDS)
    if isinstance(value, str) and (match := re.fullmatch(rf"(.*?) *({'|'.join(UNITS)})", value)):
        return to_fraction(match[1] or 1, wanted) * UNITS[match[2]] / NANOSECONDS
    return to_fraction(value, wanted)


def to_nanoseconds(value: Any) -> int:
    seconds = to_seconds(value)
    if not 0 <= seconds * NANOSECONDS < 2**63:
        raise ValueError("it must be from 0 to 292 years")
    return max(round(seconds * NANOSECONDS), int(seconds > 0))


def to_rate(value: Any) -> Fraction:
    """The nearest that the library can hold, which for 29.97 or 1 / 3 is what was meant."""
    rate = to_fraction(value, "a number of rows a second")
    if not Fraction(1, INT32_MAX) <= rate <= NANOSECONDS:
        raise ValueError("rows must be from a nanosecond to 68 years apart")
    if max(rate.numerator, rate.denominator) <= INT32_MAX:
        return rate
    slow = min(rate, 1 / rate)
    # The simplest that is as good as the float; a more elaborate one would fit its rounding.
    for most in (*(10**digits for digits in range(10)), INT32_MAX):
        near = slow.limit_denominator(most)
        if math.isclose(near, slow, rel_tol=1e-15):
            break
    return near if rate < 1 else 1 / near


def rate_of_period(value: Any) -> Fraction:
    seconds = to_seconds(value)
    rate = to_rate(1 / seconds if seconds else 0)
    if isinstance(value, (timedelta, np.timedelta64)) and rate * seconds != 1:
        raise ValueError("it has too many digits for an exact grid; round it, or give at=")
    return rate
