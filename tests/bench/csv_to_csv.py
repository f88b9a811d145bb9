# SPDX-License-Identifier: MIT
"""Resamples a CSV file to a CSV file, as whole processes, beside pandas and SciPy, and beside
Polars, which only reads and writes.

csv_to_csv.py [pandas | polars] runs one race of the two.
"""
import itertools
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

ROWS = 1_000_000
CHANNELS = 6
RATE = 100
ROUNDS = 5
# It does more than the peer, and may give other values.
RESHAPING = "the same, method=auto"
POLARS_SCRIPT = Path(__file__).with_name("csv_polars.js")
# Where scripts/bench.sh installs it.
POLARS_MODULES = Path(__file__).parents[2] / "build/polars/node_modules"
FIRST_DATE = np.datetime64("2024-03-01", "us")
ACTIVITIES = np.array(["walking", "sitting", "running", "standing"])


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float


def write_log(path: Path, digits: int, channels: int = CHANNELS, dated: bool = False) -> None:
    """A dated log has ISO stamps, and ends in a column of text."""
    rng = np.random.default_rng(1)
    times = (np.arange(ROWS) + rng.uniform(0.1, 0.7, ROWS)) / RATE
    waves = np.sin(np.outer(times, np.arange(1, channels + 1)))
    values = 5 * waves + rng.normal(0, 0.1, waves.shape)
    columns = [("time (s)", "%.6f", times)]
    columns += [(f"ch{i}", f"%.{digits}g", values[:, i]) for i in range(channels)]
    if dated:
        dates = FIRST_DATE + np.round(times * 1e6).astype(int)
        columns[0] = ("time", "%s", np.datetime_as_string(dates, timezone="UTC"))
        columns.append(("activity", "%s", ACTIVITIES[(times // 7).astype(int) % len(ACTIVITIES)]))
    names, formats, cells = zip(*columns)
    line = ",".join(formats) + "\n"
    with path.open("w") as file:
        file.write(",".join(names) + "\n")
        file.writelines(line % row for row in zip(*(column.tolist() for column in cells)))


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


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str], target: Path) -> Cost:
    target.unlink(missing_ok=True)
    start, used = time.perf_counter(), processor_seconds()
    done = subprocess.run(command, stderr=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return Cost(time.perf_counter() - start, processor_seconds() - used)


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


def race_pandas(folder: Path, digits: int) -> None:
    source, ours, theirs = folder / "in.csv", folder / "ours.csv", folder / "theirs.csv"
    write_log(source, digits)
    commands = our_commands(source, ours)
    best = dict.fromkeys(["peer", *commands], float("inf"))
    for _ in range(ROUNDS):
        command = [sys.executable, __file__, str(source), str(theirs)]
        best["peer"] = min(best["peer"], measure(command, theirs).seconds)
        for name, command in commands.items():
            best[name] = min(best[name], measure(command, ours).seconds)
            if name != RESHAPING:
                check(ours, theirs)

    print(f"{ROWS} rows of {CHANNELS} channels with {digits} digits: "
          f"{source.stat().st_size / 1e6:.0f} MB in, {ours.stat().st_size / 1e6:.0f} MB out")
    peer_seconds = best.pop("peer")
    print(f"  pandas {pd.__version__} and SciPy  {peer_seconds:7.3f} s")
    for name, taken in best.items():
        print(f"  {name:22}  {taken:7.3f} s  {peer_seconds / taken:5.1f}x", flush=True)


def run_node(*arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["node", *map(str, arguments)], capture_output=True, text=True,
                          env={**os.environ, "NODE_PATH": str(POLARS_MODULES)})


def has_polars() -> bool:
    return bool(shutil.which("node")) and not run_node("-e", "require('nodejs-polars')").returncode


def measure_polars(source: Path, result: Path, target: Path) -> dict[str, Cost]:
    done = run_node(POLARS_SCRIPT, source, result, target)
    if done.returncode:
        sys.exit(done.stderr)
    steps = json.loads(done.stdout)
    return {name: Cost(*np.add(steps["read"], steps[name]))
            for name in ("write result", "write back")}


def read_table(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """Seconds and values."""
    table = pd.read_csv(path, float_precision="round_trip")
    stamps = table.iloc[:, 0]
    if stamps.dtype == object:
        stamps = (pd.to_datetime(stamps).dt.tz_localize(None) - FIRST_DATE).dt.total_seconds()
    return stamps.to_numpy(), table.filter(like="ch").to_numpy()


def check_beside_polars(source: Path, ours: Path, theirs: Path) -> None:
    times, values = read_table(source)
    grid = np.arange(np.ceil(times[0] * RATE), np.floor(times[-1] * RATE) + 1) / RATE
    our_times, our_values = read_table(ours)
    if our_times.shape != grid.shape or not np.allclose(our_times, grid, 0, 1e-10):
        sys.exit("The instants are not those of the grid.")
    if not np.allclose(our_values, CubicSpline(times, values, bc_type="natural")(grid), 0, 1e-8):
        sys.exit("The values differ from SciPy's.")
    if not all(map(np.array_equal, read_table(theirs), (our_times, our_values))):
        sys.exit("Polars wrote another table.")


def race_polars(folder: Path, channels: int, dated: bool) -> None:
    source, ours, theirs = folder / "in.csv", folder / "ours.csv", folder / "theirs.csv"
    write_log(source, 7, channels, dated)
    commands = our_commands(source, ours)
    rounds = [{"auto": measure(commands[RESHAPING], ours),
               "spline": measure(commands["spline-resample"], ours),
               **measure_polars(source, ours, theirs)} for _ in range(ROUNDS)]
    check_beside_polars(source, ours, theirs)

    best = {name: Cost(*np.min([costs[name] for costs in rounds], axis=0)) for name in rounds[0]}
    title = f"{ROWS} rows of {channels} channel(s), {'ISO dates and text' if dated else 'plain'}"
    print(f"{title:52}   wall  processor  as fast as Polars: result  input")
    for name, label in [("write result", "Polars, reading the input and writing our result"),
                        ("write back", "Polars, reading the input and writing it back"),
                        ("spline", "spline-resample --method spline"), ("auto", "spline-resample")]:
        cost = best[name]
        print(f"  {label:50}{cost.seconds:5.3f} s    {cost.processor_seconds:5.3f} s", end="")
        if not name.startswith("write"):
            print(f"{best['write result'].seconds / cost.seconds:26.1f}x"
                  f"{best['write back'].seconds / cost.seconds:6.1f}x", end="")
        print(flush=True)


def main() -> None:
    if len(sys.argv) == 3:
        peer(sys.argv[1], sys.argv[2])
        return
    races = sys.argv[1:] or ["pandas", "polars"]
    with tempfile.TemporaryDirectory() as folder:
        if "pandas" in races:
            for digits in (7, 17):
                race_pandas(Path(folder), digits)
        if "polars" in races and not has_polars():
            print("Skipping Polars: it needs Node.js, and nodejs-polars in build/polars.")
        elif "polars" in races:
            for dated, channels in itertools.product((False, True), (1, CHANNELS)):
                race_polars(Path(folder), channels, dated)


if __name__ == "__main__":
    main()
