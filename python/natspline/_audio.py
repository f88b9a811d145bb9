# SPDX-License-Identifier: MIT
"""Audio from one rate to another."""
from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._notices import Error, errors
from ._options import Use, check_names, read_option, read_options
from ._quantities import to_rate

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# In the order of the library's enum.
FORMATS = [np.dtype(name) for name in ("float32", "float64", "int16", "int32")]
MAX_CHANNELS = 4096


def to_whole_rate(value: Any) -> int:
    rate = to_rate(value)
    if rate.denominator != 1:
        raise ValueError("it must be a whole number")
    return rate.numerator


def resample_audio(frames: ArrayLike, input_rate: float, rate: float, **options: Any) -> np.ndarray:
    """Converts a recording from `input_rate` to `rate` frames a second, with no shift in time.

    `frames` has the shape (frames,) or (frames, channels), and is float32, float64, int16 or
    int32; so is the result. N frames give ceil(N * rate / input_rate). The options are quality
    (0 to 10, default 4), oversample, degree and anti_alias.
    """
    check_names(options, Use.AUDIO, "resample_audio")
    source = read_option("input_rate", input_rate, to_whole_rate)
    target = read_option("rate", rate, to_rate)
    given = np.asarray(frames)
    dtype = given.dtype.newbyteorder("=")
    if dtype not in FORMATS:
        raise TypeError(f"frames must be float32, float64, int16 or int32, not {dtype}")
    if given.ndim not in (1, 2) or math.prod(given.shape[1:]) > MAX_CHANNELS:
        raise Error(f"frames has shape {given.shape}, but must be (frames,) or (frames, channels)",
                    "bad-format", "frames")

    table = np.require(given[:, None] if given.ndim == 1 else given, dtype,
                       ["A"] if given.flags.f_contiguous else ["C", "A"])
    result = np.empty((math.ceil(len(table) * target / source), *given.shape[1:]), dtype)
    with errors():
        _core.audio_resample(table, result, {
            **read_options(options), "input_rate": source, "rate_numerator": target.numerator,
            "rate_denominator": target.denominator, "input_format": FORMATS.index(dtype),
            "output_format": FORMATS.index(dtype), "input_planar": not table.flags.c_contiguous,
            "low_delay": False})
    return result
