# SPDX-License-Identifier: MIT
"""Judges the methods on real logs. Given a page, rewrites the table in it."""
import re
import sys
from pathlib import Path
from typing import Any, Iterator, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "pipeline"))
from csv_harness import parse  # type: ignore # noqa: E402
from library import Curve  # type: ignore # noqa: E402
from logs import DATA, LOGS, read_log  # type: ignore # noqa: E402
from records import split_records  # type: ignore # noqa: E402

FOLDS = 5
SHAPES_FOLDER = DATA.parent / "shapes"
SHAPES = ["digitized-xy-pairs.csv", "gnss-row-per-satellite.csv", "grafana-series-as-rows.csv",
          "homeassistant-washer-power.csv",
          "radial-velocity-julian.txt", "rtklib-position.pos", "scope-two-header-rows.csv"]


class Scores(NamedTuple):
    """The excursions are shares of the range; the errors are multiples of the best peer's."""
    spline_excursion: float
    auto_excursion: float
    spline_error: float
    pchip_error: float
    auto_error: float


def channels_of(times: Any, values: Any) -> Iterator[tuple[int, Any, Any]]:
    """Each column that varies, sorted, with the samples of a repeated stamp averaged."""
    for index, column in enumerate(values.T):
        known = np.isfinite(column)
        stamps, which = np.unique(times[known], return_inverse=True)
        means = np.bincount(which, column[known]) / np.bincount(which)
        if len(stamps) >= 8 and np.ptp(means) > 0:
            yield index, stamps - stamps[0], means


def read_channels(name: str) -> Iterator[tuple[str, Any, Any]]:
    if name in SHAPES:
        parsed = parse((SHAPES_FOLDER / name).read_bytes())
        names, (times, values) = parsed.names, split_records(parsed)
    else:
        names, rows = read_log(name)
        times = np.array([row[0] for row in rows])
        values = np.array([row[1:] for row in rows], float)
    return ((names[index], t, y) for index, t, y in channels_of(times, values))


def excursion(curve: Any, values: Any) -> float:
    return float(max(curve.max() - values.max(), values.min() - curve.min(), 0) / np.ptp(values))


def score(times: Any, values: Any) -> Scores:
    squares = np.zeros(4)
    for fold in range(FOLDS):
        left_out = np.zeros(len(times), bool)
        left_out[1 + fold:-1:FOLDS] = True
        t, y, at = times[~left_out], values[~left_out], times[left_out]
        guesses = [np.interp(at, t, y), CubicSpline(t, y, bc_type="natural")(at),
                   PchipInterpolator(t, y)(at), Curve(t, y, "auto")(at)]
        squares += ((np.array(guesses) - values[left_out]) ** 2).sum(axis=1)
    # Where every method is exact, rounding is no error.
    errors = np.sqrt(squares) + 1e-9 * np.ptp(values)
    between = (times[:-1] + np.diff(times) * np.arange(16)[:, None] // 16).ravel()
    return Scores(excursion(CubicSpline(times, values, bc_type="natural")(between), values),
                  excursion(Curve(times, values, "auto")(between), values),
                  *errors[1:] / errors[:3].min())


def table() -> str:
    lines = ["| log | excursion: `spline` | `auto` | error: `spline` | `pchip` | `auto` |",
             "|---|---|---|---|---|---|"]
    for name in *LOGS, *SHAPES:
        worst = np.max([score(t, y) for _, t, y in read_channels(name)], axis=0)
        lines.append(f"| {Path(name).stem} | " + " | ".join(f"{x:.2f}" for x in worst) + " |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    if not DATA.exists():
        sys.exit(f"The real logs are not in {DATA}; set SPLINE_DATA_DIR.")
    page = Path(sys.argv[1])
    page.write_text(re.sub(r"^\| log \|.*\n(\|.*\n)*", lambda _: table(), page.read_text(),
                           flags=re.M))
