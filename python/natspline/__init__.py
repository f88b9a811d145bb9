# SPDX-License-Identifier: MIT
"""Splines through irregularly timed samples.

    grid, values = natspline.resample(t, y, rate=100)

resample        samples to rows at a rate, or at given instants
Stream          the same, a piece at a time
Spline          the curve through a whole record: values, derivatives and integrals
resample_audio  audio from one rate to another
find_offset     the offset and the drift between two sensors' clocks

Times are float seconds, datetime64 or timedelta64, and come back as they went in.
"""
from ._audio import resample_audio
from ._core import version as __version__
from ._notices import Error, Notice
from ._options import DEFAULTS
from ._resample import Stream, resample
from ._spline import Spline
from ._sync import Sync, find_offset

__all__ = ["DEFAULTS", "Error", "Notice", "Spline", "Stream", "Sync", "__version__", "find_offset",
           "resample", "resample_audio"]
