# SPDX-License-Identifier: MIT
"""The library's stream, with the rows that it has made so far."""
from __future__ import annotations

from typing import Any, Hashable, Mapping, Sequence

import numpy as np

from . import _core
from ._grid import Grid
from ._notices import errors, warn
from ._options import read_options, statistics_of
from ._quantities import NANOSECONDS
from ._samples import Form, Samples
from ._times import SECONDS, bad_time

# In the order of the library's enums.
COUNTS = ("in", "out", "used", "merged", "late", "rejected", "reordered", "missing", "gaps",
          "clock_resets", "reshaped")
CLOCK_FACTS = ("clock_rate", "jitter", "burst", "lost")

SPARE_ROWS = 64
# A wild stamp must not ask for all memory, so room for more rows a sample is made as they come.
MOST_EXPECTED = 64


class Engine:
    def __init__(self, form: Form, grid: Grid, options: Mapping[str, Any]) -> None:
        self.form = form
        fields = {**grid.fields(form.clock.zone), **read_options(options, form.names)}
        with errors(form):
            self._stream = _core.stream_new(len(form.names), fields)
        self._channels = _core.stream_channels(self._stream)
        self._rate = grid.rows_a_second
        self._instants = 0
        self._stamp_type = SECONDS if form.clock.dtype == SECONDS else np.dtype(np.int64)
        self._blocks: list[tuple[np.ndarray, np.ndarray]] = []
        statistics = statistics_of(fields)
        self._inputs = form.names[:self._channels // max(len(statistics), 1)]
        #: Of the rows' channels.
        self.names: Sequence[Hashable] = self._inputs if len(statistics) < 2 else [
            word if name is None else f"{name}.{word}"
            for name in self._inputs for word in statistics]

    def give_instants(self, nanoseconds: np.ndarray) -> None:
        """All that there will be. Rows are then stamped in nanoseconds."""
        with errors(self.form):
            _core.stream_give_instants(self._stream, nanoseconds)
        self._instants, self._stamp_type = len(nanoseconds), nanoseconds.dtype

    def push(self, samples: Samples, then_drain: bool = False) -> None:
        stamps = samples.times.stamps
        taken = self._run(stamps, samples.values, self._expected_rows(stamps), then_drain)
        if taken < len(stamps):
            raise bad_time(samples.times.name, stamps, taken)

    def drain(self) -> None:
        self._run(np.empty(0), np.empty((0, 1)), 0, then_drain=True)

    def advance(self, nanoseconds: int) -> None:
        with errors(self.form):
            _core.stream_advance(self._stream, nanoseconds)

    def pull(self) -> tuple[np.ndarray, np.ndarray]:
        self._run(np.empty(0), np.empty((0, 1)), 0)
        blocks, self._blocks = self._blocks or [self._room(0)], []
        if len(blocks) == 1:
            return blocks[0]
        stamps, rows = zip(*blocks)
        return np.concatenate(stamps), np.concatenate(rows)

    def stats(self) -> dict[str, Any]:
        def facts(family: str, names: Sequence[Any]) -> dict[Any, Any]:
            return {name: _core.stream_fact(self._stream, family, i)
                    for i, name in enumerate(names)}
        cutoffs = facts("cutoff", range(len(self._inputs)))
        clock = facts("clock", CLOCK_FACTS)
        return {**facts("count", COUNTS), **facts("input-rate", ["input_rate"]),
                **clock, "lost": int(clock["lost"]), "cutoffs": list(cutoffs.values())}

    def _expected_rows(self, stamps: np.ndarray) -> int:
        if not self._rate or not len(stamps):
            return self._instants
        span = (float(stamps[-1]) - float(stamps[0])) / (
            1 if stamps.dtype == SECONDS else NANOSECONDS)
        return int(min(span * self._rate, MOST_EXPECTED * len(stamps))) if span > 0 else 0

    def _room(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        return np.empty(count, self._stamp_type), np.empty((count, self._channels))

    def _keep(self, stamps: np.ndarray, rows: np.ndarray, count: int) -> None:
        """Copies them only if that frees much."""
        if count > len(stamps) / 2:
            self._blocks.append((stamps[:count], rows[:count]))
        elif count:
            self._blocks.append((stamps[:count].copy(), rows[:count].copy()))

    def _run(self, stamps: np.ndarray, values: np.ndarray, expected: int,
             then_drain: bool = False) -> int:
        """Returns how many samples came before the first with a bad time."""
        (row_stamps, rows), done, made = self._room(expected + SPARE_ROWS), 0, 0
        try:
            with errors(self.form):
                while True:
                    taken, count, failure = _core.stream_run(
                        self._stream, stamps[done:], values[done:], row_stamps[made:], rows[made:])
                    done, made = done + taken, made + count
                    if failure:
                        raise _core.Failure(*failure)
                    if made == len(rows):
                        self._keep(row_stamps, rows, made)
                        made = 0
                        row_stamps, rows = self._room(2 * len(rows))
                    elif then_drain and done == len(stamps):
                        _core.stream_drain(self._stream)
                        then_drain = False
                    else:
                        return done
        finally:
            self._keep(row_stamps, rows, made)

    def warn(self) -> None:
        while facts := _core.stream_next_notice(self._stream):
            warn(facts, self.form)
