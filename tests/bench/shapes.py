# SPDX-License-Identifier: MIT
"""Resamples keyed, reversed and sparse files beside a plain one: processor time a byte, and memory.

shapes.py [ROWS [OTHER_BUILD]] also times the plain file with the command of another build.
"""
import csv
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable, Iterable, NamedTuple

ROUNDS = 5
RATE = 100
SOURCES, MANY_SOURCES = 4, 64
WIDE, WIDEST = 1000, 4000
# The channel of a wide file that is also resampled alone, as a check.
CHECKED = 37
MOST_TIME, MOST_MEGABYTES = 3, 100


class Case(NamedTuple):
    file: str
    flags: tuple[str, ...] = ()
    build: str = ""
    rate: str = str(RATE)
    beside: str = "plain"


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def stamp(step: int) -> str:
    """A little after the instant of the step."""
    return f"{(step + step * 7919 % 601 / 1000) / RATE:.6f}"


def value(row: int) -> str:
    return f"{20 + abs(row % 1000 - 500) / 100 + row * 104729 % 997 / 10000:.4f}"


def write(path: Path, header: str, lines: Iterable[str]) -> None:
    with path.open("w") as file:
        file.write(header + "\n")
        file.writelines(lines)


def write_logs(folder: Path, rows: int) -> None:
    """Each has one value in a row, and comes out with as many values as it has."""
    steps = rows // SOURCES

    def plain(row: int) -> str:
        return f"{stamp(row)},{value(row)}\n"

    def keyed(step: int, source: int) -> str:
        return f"{stamp(step)[:-1]}{source},probe{source},{value(step + 250 * source)}\n"

    write(folder / "plain", "time (s),value", map(plain, range(rows)))
    write(folder / "reversed", "time (s),value", map(plain, reversed(range(rows))))
    write(folder / "interleaved", "time (s),sensor,value",
          (keyed(step, source) for step in range(steps) for source in range(SOURCES)))
    write(folder / "blocks", "time (s),sensor,value",
          (keyed(step, source) for source in range(SOURCES) for step in range(steps)))


def write_wide_logs(folder: Path, values: int) -> dict[str, Case]:
    """Each comes out with about as many values as it has."""
    cases = {}

    def add(name: str, header: str, line: Callable[[int], str], rows: int, turns: int,
            has_checked: Callable[[int], bool]) -> None:
        write(folder / name, header, map(line, range(rows)))
        write(folder / f"{name} alone", "time (s),value",
              (f"{stamp(row)},{value(row + CHECKED)}\n" for row in range(rows) if has_checked(row)))
        cases[name] = Case(name, rate=f"{RATE}/{turns}")

    def names(channels: int) -> str:
        return "time (s)," + ",".join(f"probe{channel}" for channel in range(channels))

    def sparse(row: int, channels: int) -> str:
        own = row % channels
        return f"{stamp(row)}{',' * (own + 1)}{value(row + own)}{',' * (channels - 1 - own)}\n"

    def keyed(row: int) -> str:
        return f"{stamp(row)},probe{row % MANY_SOURCES},{value(row + row % MANY_SOURCES)}\n"

    def has_cell(row: int, channel: int, percent_missing: int) -> bool:
        return hash((row, channel)) % 100 >= percent_missing

    def wide(row: int, percent_missing: int) -> str:
        cells = (value(row + channel) if has_cell(row, channel, percent_missing) else ""
                 for channel in range(WIDE))
        return f"{stamp(row)},{','.join(cells)}\n"

    add(f"{MANY_SOURCES} sources", "time (s),sensor,value", keyed, values, MANY_SOURCES,
        lambda row: row % MANY_SOURCES == CHECKED)
    for channels in WIDE, WIDEST:
        add(f"1 in {channels} cells", names(channels), lambda row: sparse(row, channels),
            max(20 * values // channels, 10 * channels), channels,
            lambda row: row % channels == CHECKED)
    for percent in 0, 5:
        add(f"{WIDE} wide, {percent} % empty", names(WIDE), lambda row: wide(row, percent),
            values // WIDE, 1, lambda row: has_cell(row, CHECKED, percent))
    holed, full = (f"{WIDE} wide, {percent} % empty" for percent in (5, 0))
    cases[holed] = cases[holed]._replace(beside=full)
    return cases


def measure(folder: Path, case: Case, target: Path) -> Cost:
    command, environment = "spline-resample", dict(os.environ)
    if case.build:
        command = f"{case.build}/tools/{command}"
        environment.update(GST_PLUGIN_PATH=f"{case.build}/plugin",
                           GST_REGISTRY=str(folder / "registry"))
    target.unlink(missing_ok=True)
    child = subprocess.Popen([command, folder / case.file, "--quiet", "--rate", case.rate,
                              *case.flags, "-o", target],
                             env=environment, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{command} failed on the {case.file} file.")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def check(folder: Path) -> None:
    for a, b in ("plain", "reversed"), ("interleaved", "blocks"):
        if subprocess.run(["cmp", "-s", folder / f"{a}.csv", folder / f"{b}.csv"]).returncode:
            sys.exit(f"The {a} and the {b} file give different rows.")
    with (folder / "blocks.csv").open() as result:
        if result.readline().count("probe") != SOURCES:
            sys.exit("The sources were not told apart.")


def read_channel(path: Path, name: str) -> dict[str, float]:
    with path.open() as file:
        rows = csv.reader(file)
        column = next(rows).index(name)
        return {row[0]: float(row[column]) for row in rows if row[column]}


def check_wide(folder: Path, case: Case) -> None:
    measure(folder, case._replace(file=f"{case.file} alone"), folder / "alone.csv")
    alone = read_channel(folder / "alone.csv", "value")
    among = read_channel(folder / f"{case.file}.csv", f"probe{CHECKED}")
    if not alone or not all(math.isclose(among.get(time, math.nan), alone[time]) for time in alone):
        sys.exit(f"A channel of the file with {case.file} differs from itself alone.")


def main(rows: int, other_build: str) -> None:
    cases = {name: Case(name) for name in ("plain", "reversed", "interleaved", "blocks")}
    cases["reorder=65536"] = Case("reversed", ("--sort", "no", "--reorder", "65536"))
    if other_build:
        cases["plain, other build"] = Case("plain", build=other_build)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_logs(folder, rows)
        wide_cases = write_wide_logs(folder, rows)
        cases.update(wide_cases)
        sizes = {name: (folder / case.file).stat().st_size for name, case in cases.items()}
        rounds = [{name: measure(folder, case, folder / f"{name}.csv")
                   for name, case in cases.items()} for _ in range(ROUNDS)]
        check(folder)
        for case in wide_cases.values():
            check_wide(folder, case)

    pace = {name: min(costs[name].seconds for costs in rounds) / sizes[name] for name in cases}
    missed = False
    print(f"{rows} rows{'file':>18}  time/byte  to plain  memory")
    for name, case in cases.items():
        ratio, peak = pace[name] / pace["plain"], max(costs[name].megabytes for costs in rounds)
        print(f"  {name:22}{sizes[name] / 1e6:4.0f} MB {pace[name] * 1e9:7.1f} ns {ratio:8.2f}x "
              f"{peak:4.0f} MB")
        if case.beside != "plain":
            ratio = pace[name] / pace[case.beside]
            print(f"    which is {ratio:.2f}x that of {case.beside}")
        missed |= ratio > MOST_TIME or peak >= MOST_MEGABYTES
    if missed:
        sys.exit(f"Not all are within {MOST_TIME}x and {MOST_MEGABYTES} MB.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000_000, "".join(sys.argv[2:]))
