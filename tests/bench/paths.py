# SPDX-License-Identifier: MIT
"""Each path through the stream beside the plain cubic and its peers, as a Markdown table.

Contenders take turns, and the least processor time of each counts. Every output is checked.
"""
import argparse
import ctypes
import re
import sys
import time
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Callable, Dict, List, Optional, Tuple

import numpy as np

import path_answers as answers
from path_answers import Answer, Array

RATE = 1000
AUTO = -1
SMOOTHING, PCHIP, AKIMA, CATMULL_ROM, METHOD_AUTO = 1, 2, 3, 4, 9

# The answers are fitted to so many knots, and compared where their ends no longer show.
CHECKED_KNOTS, MARGIN = 3000, 200

Run = Callable[[], object]


class Workload(ctypes.Structure):
    """As in workload.h."""
    _fields_ = [("count", ctypes.c_size_t), ("columns", ctypes.c_size_t),
                ("times", ctypes.POINTER(ctypes.c_int64)),
                ("values", ctypes.POINTER(ctypes.c_double)),
                ("row_times", ctypes.POINTER(ctypes.c_int64)),
                ("rows", ctypes.POINTER(ctypes.c_double)), ("stream", ctypes.c_void_p),
                ("row_count", ctypes.c_size_t)]


# As workload_settings, in its order.
DEFAULTS = dict(method=0, degree=AUTO, input_derivatives=0, cutoff=0, rate=RATE, derivative=0,
                max_latency=AUTO, timing=0, anti_alias=0, mean=0)


def tone(t: Array, hertz: float = 2) -> Array:
    return np.sin(2 * np.pi * hertz * t)[:, None]


def slow_tone(times: Array, values: Array) -> None:
    values[:] = tone(times / 1e9)


def coarse_reading(times: Array, values: Array) -> None:
    """The slow tone with a little of the noise, rounded as a converter would."""
    values[:] = np.rint(20 * tone(times / 1e9) + 2 * values)


def noisy_waves(times: Array, values: Array) -> None:
    """Each channel is steeper than the one before, until its noise hardly turns it back."""
    values[:] = 30 * np.sin(np.outer(times / 1e8, 1 + np.arange(values.shape[1]))) + values


def two_tones(times: Array, values: Array) -> None:
    values[:] = tone(times / 1e9) + tone(times / 1e9, 80)


def delayed_tone(times: Array, values: Array) -> None:
    """A steady clock, whose stamps are off by up to 30 % of its period."""
    ticks = np.arange(len(times))
    values[:] = tone(ticks / RATE)
    times[:] = (ticks + np.random.default_rng(1).uniform(-0.3, 0.3, len(ticks))) * 1e9 / RATE


@dataclass
class Path:
    name: str
    settings: Dict[str, int]
    answer: Answer
    peers: Dict[str, Optional[Answer]] = field(default_factory=dict)  # None is GSL
    tolerance: float = 1e-9  # of the answer's largest value
    signal: Optional[Callable[[Array, Array], None]] = None  # in place of the noise
    checked_knots: int = CHECKED_KNOTS


PATHS = [
    Path("plain cubic", {}, answers.cubic, {"GSL": None, "`CubicSpline`": answers.cubic}),
    Path("auto", dict(method=METHOD_AUTO), answers.auto),
    Path("auto, a slow tone", dict(method=METHOD_AUTO), answers.auto, signal=slow_tone),
    Path("auto, noisy waves", dict(method=METHOD_AUTO), answers.auto, signal=noisy_waves),
    Path("auto, a coarse reading", dict(method=METHOD_AUTO), answers.auto, signal=coarse_reading),
    Path("pchip", dict(method=PCHIP), answers.pchip, {"`PchipInterpolator`": answers.pchip}),
    Path("akima", dict(method=AKIMA), answers.akima, {"`Akima1DInterpolator`": answers.akima_1970}),
    Path("catmull-rom", dict(method=CATMULL_ROM), answers.catmull_rom),
    Path("derivative=1", dict(derivative=1), answers.slope),
    *(Path(f"aggregate=mean, {knots}:1", dict(mean=1, rate=RATE // knots), answers.mean)
      for knots in (1, 10, 100)),
    Path("degree 5", dict(degree=5), answers.spline(5),
         {"`make_interp_spline`": answers.spline(5)}),
    Path("degree 5 from values and slopes", dict(degree=5, input_derivatives=1),
         answers.quintic_with_slopes, {"`make_interp_spline` on the values": answers.spline(5)},
         checked_knots=600),
    *(Path(f"degree {degree}", dict(degree=degree), answers.spline(degree), tolerance=1e-8)
      for degree in (7, 9, 11)),
    Path("smoothing", dict(method=SMOOTHING, cutoff=50), answers.smoothing(50), tolerance=1e-8),
    Path("anti-alias=on, 10:1", dict(anti_alias=1, rate=RATE // 10), lambda t, y, x: tone(x),
         tolerance=1e-3, signal=two_tones),
    Path("timing=smooth", dict(timing=1), lambda t, y, x: tone(x), tolerance=5e-3,
         signal=delayed_tone),
    *(Path(f"max-latency, {knots} samples", dict(max_latency=knots * 10**9 // RATE), answers.cubic)
      for knots in (1000, 100)),
    # A look-ahead of two or three knots leaves this much of the cubic through noise.
    Path("max-latency, 10 samples", dict(max_latency=10**10 // RATE), answers.cubic,
         tolerance=0.1),
]


class Job:
    """A workload on one path."""

    def __init__(self, library: ctypes.CDLL, knots: int, channels: int, path: Path,
                 stack: ExitStack) -> None:
        self.library, self.path, self.channels, self.stack = library, path, channels, stack
        settings = {**DEFAULTS, **path.settings}
        columns = channels * (1 + settings["input_derivatives"])
        work = library.workload_new(ctypes.c_size_t(knots), ctypes.c_size_t(columns), None)
        self.work = ctypes.byref(work)
        stack.callback(library.workload_free, self.work)
        library.workload_configure(self.work, (ctypes.c_int64 * len(settings))(*settings.values()))
        self.due = knots * settings["rate"] // RATE
        self.times = np.ctypeslib.as_array(work.times, (knots,))
        self.values = np.ctypeslib.as_array(work.values, (knots, columns))
        self.row_times = np.ctypeslib.as_array(work.row_times, (knots,))
        self.rows = np.ctypeslib.as_array(work.rows, (knots, channels))
        if path.signal:
            path.signal(self.times, self.values)

    def run(self) -> int:
        return self.library.workload_stream(self.work)

    def require(self, rows: Array, answer: Array) -> None:
        """An answer with a third axis is a choice of answers."""
        errors = abs(rows - answer).reshape(-1, *rows.shape).min(axis=0)
        error = errors.max() / abs(answer).max()
        if not error < self.path.tolerance:
            sys.exit(f"failed: {self.path.name} on {self.channels} channels is off by {error:.2g}")

    def check(self) -> None:
        count = self.run()
        if abs(count - self.due) > 2:
            sys.exit(f"failed: {self.path.name} gave {count} rows, not {self.due}")
        x = self.row_times[:count]
        for first in (0, len(self.times) - self.path.checked_knots - 10 * MARGIN):
            knots = slice(first + 10 * MARGIN, first + 10 * MARGIN + self.path.checked_knots)
            t = self.times[knots]
            inner = np.flatnonzero((x > t[MARGIN]) & (x < t[-MARGIN]))
            # Whole seconds are taken off, which keeps the digits and the phase of the tones.
            origin = t[0] - t[0] % 10**9
            self.require(self.rows[inner], self.path.answer(
                (t - origin) / 1e9, self.values[knots], (x[inner] - origin) / 1e9))

    def peer(self, answer: Optional[Answer]) -> Run:
        """Peers get their input as they like it, untimed."""
        if answer:
            t, x = self.times / 1e9, np.arange(len(self.times)) / RATE
            y = np.ascontiguousarray(self.values[:, :self.channels])
            return lambda: answer and answer(t, y, x)
        rows = np.zeros(self.rows.T.shape)
        gsl = ctypes.c_void_p(self.library.gsl_peer_new(self.work, rows.ctypes))
        self.stack.callback(self.library.gsl_peer_free, gsl)
        self.library.gsl_peer_run(gsl)
        self.require(self.rows, rows.T)
        return lambda: (self.library.gsl_peer_run(gsl), rows)


def seconds(run: Run) -> float:
    start = time.thread_time()
    run()
    return time.thread_time() - start


def measure(library: ctypes.CDLL, path: Path, channels: int,
            options: argparse.Namespace) -> Tuple[float, float, List[float]]:
    """Nanoseconds a knot, that over the plain cubic's time, and each peer's time over ours."""
    with ExitStack() as stack:
        job, plain = (Job(library, options.knots, channels, p, stack) for p in (path, PATHS[0]))
        job.check()
        peers = [] if options.no_peers else [job.peer(peer) for peer in path.peers.values()]
        runs = [job.run, plain.run, *peers]
        ours, cubic, *theirs = np.min([[seconds(run) for run in runs]
                                       for _ in range(options.rounds)], axis=0)
    return ours * 1e9 / options.knots, ours / cubic, [peer / ours for peer in theirs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="libworkload.so")
    parser.add_argument("rows", nargs="?", default="", help="a regular expression that picks rows")
    parser.add_argument("--knots", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=9)
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    library = ctypes.CDLL(options.library)
    library.workload_new.restype = Workload
    library.workload_stream.restype = ctypes.c_size_t
    library.gsl_peer_new.restype = ctypes.c_void_p
    library.natspline_cpu_name.restype = ctypes.c_char_p

    print(f"{options.knots} knots, {library.natspline_cpu_name().decode()} kernels. "
          "Each pair of figures is for 1 and 6 channels.\n\n"
          "| path | ns a sample | time over the plain cubic's | times as fast as |\n"
          "|---|---|---|---|")
    for path in (path for path in PATHS if re.search(options.rows, path.name)):
        one, six = (measure(library, path, channels, options) for channels in (1, 6))
        peers = "; ".join(f"{name}: {a:.1f}, {b:.1f}"
                          for name, a, b in zip(path.peers, one[2], six[2]))
        print(f"| {path.name} | {one[0]:.1f}, {six[0]:.1f} | {one[1]:.2f}, {six[1]:.2f} "
              f"| {peers} |", flush=True)


if __name__ == "__main__":
    main()
