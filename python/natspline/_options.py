# SPDX-License-Identifier: MIT
"""The options: the elements' properties, read from Python's values into the library's fields."""
from __future__ import annotations

import difflib
import operator
import struct
from enum import Flag, auto
from types import MappingProxyType
from typing import Any, Callable, Hashable, Iterable, Mapping, NamedTuple, Sequence

import numpy as np

from . import _core
from ._notices import Error
from ._quantities import INT32_MAX, to_nanoseconds

Names = Sequence[Hashable]
# Takes a value and the channels' names. Gives the field, or raises ValueError with what is wrong.
Reader = Callable[[Any, Names], Any]

STATISTICS = ("mean", "min", "max", "integral", "change")


def choice(*words: str) -> Reader:
    """In the order of the library's enum."""
    def read(value: Any, _: Names) -> int:
        if not isinstance(value, str) or value.replace("_", "-") not in words:
            raise ValueError("it must be one of " + ", ".join(f'"{word}"' for word in words))
        return words.index(value.replace("_", "-"))
    return read


def origin(value: Any, names: Names) -> int:
    """To the library, "local" is a calendar."""
    return int(choice("aligned", "first", "local")(value, names) == 1)


def switch(value: Any, names: Names) -> int:
    return int(value) if isinstance(value, (bool, np.bool_)) else choice("off", "on")(value, names)


def integer(value: Any, _: Names = ()) -> int:
    if not hasattr(value, "__index__") or not 0 <= operator.index(value) <= INT32_MAX:
        raise ValueError("it must be a whole number, not negative, and under 2**31")
    return operator.index(value)


def real(value: Any, _: Names = ()) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{value!r} is no number") from None


def duration(value: Any, _: Names) -> int:
    return to_nanoseconds(value)


def is_name(value: Any, names: Names) -> bool:
    return isinstance(value, Hashable) and value in list(names)


def items(value: Any, names: Names = ()) -> list[Any]:
    """One item, lists of them, or the elements' text with commas."""
    if is_name(value, names) or not np.iterable(value):
        return [value]
    if isinstance(value, str):
        return [item.strip() for item in value.split(",")] if value else []
    return [item for part in value for item in items(part, names)]


def channel(item: Any, names: Names) -> int:
    if isinstance(item, (bool, np.bool_)):
        raise ValueError("it takes names or indices, not a mask")
    if is_name(item, names):
        return list(names).index(item)
    if str(item).isdecimal() and int(item) < len(names):
        return int(item)
    raise ValueError(f"it names {item!r}, but the channels are: " + ", ".join(map(str, names)))


def numbers(value: Any, _: Names) -> bytes:
    return b"".join(struct.pack("d", real(item)) for item in items(value))


def statistics(value: Any, _: Names) -> bytes:
    words = [word for word in items(value) if word != "none"]
    return b"".join(struct.pack("i", choice(*STATISTICS)(word, ())) for word in words)


def statistics_of(fields: _core.Fields) -> list[str]:
    return [STATISTICS[index] for index, in struct.iter_unpack("i", fields.get("aggregate", b""))]


def channels(value: Any, names: Names) -> bytes:
    return b"".join(struct.pack("N", channel(item, names)) for item in items(value, names))


def quaternions(value: Any, names: Names) -> bytes:
    if len(items(value, names)) % 4:
        raise ValueError("it needs four channels for each")
    return channels(value, names)


def channels_with_numbers(value: Any, names: Names) -> Iterable[tuple[int, Any]]:
    """From a mapping, or from items as NAME or NAME:NUMBER. None stands for no number."""
    if isinstance(value, Mapping):
        return [(channel(item, names), number) for item, number in value.items()]
    pairs = (item.rsplit(":", 1) if isinstance(item, str) and ":" in item
             and not is_name(item, names) else (item, None) for item in items(value, names))
    return [(channel(item, names), number) for item, number in pairs]


def angles(value: Any, names: Names) -> bytes:
    pairs = channels_with_numbers(value, names)
    if any(period is None for _, period in pairs):
        raise ValueError('each channel needs its period, as in {"heading": 360}')
    return b"".join(struct.pack("Nd", index, real(period)) for index, period in pairs)


def counters(value: Any, names: Names) -> bytes:
    return b"".join(struct.pack("Nd", index, real(wrap or 0))
                    for index, wrap in channels_with_numbers(value, names))


class Use(Flag):
    SPLINE = auto()
    STREAM = auto()
    AUDIO = auto()
    CURVE = SPLINE | STREAM


class Option(NamedTuple):
    default: Any
    read: Reader
    use: Use = Use.STREAM


OPTIONS = {
    "origin": Option("auto", origin),
    "calendar": Option("none", lambda *_: None),  # read with the rate
    "method": Option("spline", choice("spline", "smoothing", "pchip", "akima", "catmull-rom",
                                      "cardinal", "linear", "previous", "nearest", "auto"),
                     Use.CURVE),
    "degree": Option("auto", integer, Use.CURVE | Use.AUDIO),
    "ends": Option("natural", choice("natural", "clamped", "not-a-knot", "periodic"), Use.CURVE),
    "start_derivatives": Option(None, numbers, Use.CURVE),
    "end_derivatives": Option(None, numbers, Use.CURVE),
    "input_derivatives": Option(0, integer, Use.CURVE),
    "tension": Option(0.0, real, Use.CURVE),
    "cutoff": Option("auto", real, Use.CURVE),
    "derivative": Option(0, integer),
    "aggregate": Option("none", statistics),
    "lookahead": Option("auto", integer),
    "window": Option("auto", integer),
    "max_latency": Option("auto", duration),
    "timing": Option("auto", choice("stamps", "smooth")),
    "reorder": Option("auto", integer),
    "duplicates": Option("mean", choice("mean", "first", "last", "error")),
    "max_gap": Option("auto", duration),
    "gap_fill": Option("nan", choice("nan", "skip", "hold", "linear")),
    "anti_alias": Option("auto", switch, Use.STREAM | Use.AUDIO),
    "angles": Option(None, angles),
    "quaternions": Option(None, quaternions),
    "states": Option(None, channels),
    "counters": Option(None, counters),
    "held": Option(None, channels),
    "spikes": Option("keep", choice("keep", "drop")),
    "quality": Option(4, integer, Use.AUDIO),
    "oversample": Option("auto", integer, Use.AUDIO),
}

#: Each option's default, which None also stands for.
DEFAULTS: Mapping[str, Any] = MappingProxyType({name: o.default for name, o in OPTIONS.items()})


def read_option(name: str, value: Any, read: Callable[[Any], Any]) -> Any:
    try:
        return read(value)
    except ValueError as error:
        raise Error(f"{name}={value!r} cannot work: {error}", option=name) from None


def check_names(options: Iterable[str], use: Use, caller: str) -> None:
    known = [name for name, option in OPTIONS.items() if option.use & use]
    for name in options:
        if name not in known:
            near = difflib.get_close_matches(name, known, 1, 0.7) if name not in OPTIONS else []
            raise TypeError(f"{caller}() has no option {name!r}; " + (
                f"did you mean {near[0]!r}?" if near else "it takes " + ", ".join(known)))


def read_options(options: Mapping[str, Any], names: Names = ()) -> _core.Fields:
    """What is on auto is left out, and so to the library."""
    fields = {}
    for name, value in options.items():
        option = OPTIONS[name]
        if value is not None and not (isinstance(value, str) and value == option.default == "auto"):
            fields[name] = read_option(name, value, lambda value: option.read(value, names))
    return fields
