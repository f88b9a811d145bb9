# SPDX-License-Identifier: MIT
"""natspline.resample beside SciPy's CubicSpline, each from the caller's arrays to a result."""
import sys
import time
from typing import Any, Callable

import numpy as np
import pandas as pd
import scipy
from scipy.interpolate import CubicSpline

import natspline

ROWS, CHANNELS, RATE = 1_000_000, 6, 100
ROUNDS = 7
GOAL = 15


def seconds(run: Callable[[], object]) -> float:
    start = time.process_time()
    run()
    return time.process_time() - start


def compare(name: str, ours: Callable[[], Any], peer: Callable[[], Any]) -> float:
    if not abs(np.asarray(ours()) - np.asarray(peer())).max() < 1e-8:
        sys.exit(f"failed: same values for {name}")
    rounds = [(seconds(ours), seconds(peer)) for _ in range(ROUNDS)]
    our_time, their_time = np.min(rounds, axis=0) * 1e9 / ROWS
    print(f"{name}: natspline {our_time:.1f}, SciPy {scipy.__version__} {their_time:.0f} ns a row: "
          f"{their_time / our_time:.1f}x SciPy's speed")
    return their_time / our_time


def with_scipy(t: np.ndarray, y: Any) -> np.ndarray:
    return CubicSpline(t, y, bc_type="natural")(np.arange(ROWS) / RATE)


def main() -> None:
    random = np.random.default_rng(1)
    position = np.cumsum(random.uniform(0.7, 1.3, ROWS))
    stamps = np.rint(np.interp(position, position[[0, -1]], [0, (ROWS - 1) * 1e9 / RATE]))
    t, y = stamps / 1e9, random.uniform(-1, 1, (ROWS, CHANNELS))
    start = np.datetime64("2024-01-01", "ns")
    dates = start + stamps.astype("m8[ns]")
    # Column by column, as read_csv leaves it.
    frame = pd.DataFrame(np.asfortranarray(y), dates)

    def from_dates(values: Any) -> np.ndarray:
        return with_scipy((dates - start) / np.timedelta64(1, "s"), values)

    ratio = compare("seconds", lambda: natspline.resample(t, y, rate=RATE)[1],
                    lambda: with_scipy(t, y))
    compare("datetime64", lambda: natspline.resample(dates, y, rate=RATE)[1], lambda: from_dates(y))
    compare("DataFrame", lambda: natspline.resample(frame, rate=RATE),
            lambda: pd.DataFrame(from_dates(frame), pd.date_range(start, None, ROWS, "10ms")))
    print(f"The goal of {GOAL}x on seconds is {'met' if ratio >= GOAL else 'missed'}")


if __name__ == "__main__":
    main()
