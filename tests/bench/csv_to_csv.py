# SPDX-License-Identifier: MIT
"""Resamples a CSV file to a CSV file, as whole processes, beside pandas and SciPy."""
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

ROWS = 1_000_000
CHANNELS = 6
RATE = 100
ROUNDS = 5
# It does more than the peer, and may give other values.
RESHAPING = "the same, method=auto"


def write_log(path: Path, digits: int) -> None:
    rng = np.random.default_rng(1)
    times = (np.arange(ROWS) + rng.uniform(0.1, 0.7, ROWS)) / RATE
    waves = np.sin(np.outer(times, np.arange(1, CHANNELS + 1)))
    values = 5 * waves + rng.normal(0, 0.1, waves.shape)
    np.savetxt(path, np.column_stack([times, values]), delimiter=",", comments="",
               fmt=["%.6f"] + [f"%.{digits}g"] * CHANNELS,
               header=",".join(["time (s)"] + [f"ch{i}" for i in range(CHANNELS)]))


def peer(source: str, target: str) -> None:
    """Like splinecsvenc, to_csv writes the fewest digits that read back exactly."""
    log = pd.read_csv(source, index_col=0)
    times = log.index.to_numpy()
    grid = np.arange(np.ceil(times[0] * RATE), np.floor(times[-1] * RATE) + 1) / RATE
    values = CubicSpline(times, log.to_numpy(), bc_type="natural")(grid)
    pd.DataFrame(values, pd.Index(grid, name=log.index.name), log.columns).to_csv(target)


def our_commands(source: Path, target: Path) -> dict[str, list[str]]:
    middle = f"! splinecsvparse ! splineresample rate={RATE} ! splinecsvenc ! filesink"
    command = ["spline-resample", str(source), "--quiet", "--rate", str(RATE), "-o", str(target)]
    return {
        "gst-launch, one thread": ["gst-launch-1.0", "-q", "filesrc", f"location={source}",
                                   *middle.split(), f"location={target}"],
        "spline-resample": [*command, "--method", "spline"],
        RESHAPING: command,
    }


def seconds(command: list[str], target: Path) -> float:
    target.unlink(missing_ok=True)
    start = time.perf_counter()
    subprocess.run(command, check=True)
    return time.perf_counter() - start


def check(ours: Path, theirs: Path) -> None:
    a, b = pd.read_csv(ours), pd.read_csv(theirs)
    if list(a.columns) != list(b.columns) or a.shape != b.shape:
        sys.exit("The tables differ in shape.")
    # The peer's stamps are doubles, which at 10,000 s costs it about 1e-10 of the range.
    close = abs(a - b) <= 1e-9 * (b.max() - b.min())
    if not a.iloc[:, 0].equals(b.iloc[:, 0]) or not close.all(axis=None):
        sys.exit("The values differ.")
    if abs(ours.stat().st_size / theirs.stat().st_size - 1) > 0.001:
        sys.exit("The files differ in how many digits they hold.")


def race(folder: Path, digits: int) -> None:
    source, ours, theirs = folder / "in.csv", folder / "ours.csv", folder / "theirs.csv"
    write_log(source, digits)
    commands = our_commands(source, ours)
    best = dict.fromkeys(["peer", *commands], float("inf"))
    for _ in range(ROUNDS):
        command = [sys.executable, __file__, str(source), str(theirs)]
        best["peer"] = min(best["peer"], seconds(command, theirs))
        for name, command in commands.items():
            best[name] = min(best[name], seconds(command, ours))
            if name != RESHAPING:
                check(ours, theirs)

    print(f"{ROWS} rows of {CHANNELS} channels with {digits} digits: "
          f"{source.stat().st_size / 1e6:.0f} MB in, {ours.stat().st_size / 1e6:.0f} MB out")
    peer_seconds = best.pop("peer")
    print(f"  pandas {pd.__version__} and SciPy  {peer_seconds:7.3f} s")
    for name, taken in best.items():
        print(f"  {name:22}  {taken:7.3f} s  {peer_seconds / taken:5.1f}x", flush=True)


def main() -> None:
    if len(sys.argv) == 3:
        peer(sys.argv[1], sys.argv[2])
        return
    with tempfile.TemporaryDirectory() as folder:
        for digits in (7, 17):
            race(Path(folder), digits)


if __name__ == "__main__":
    main()
