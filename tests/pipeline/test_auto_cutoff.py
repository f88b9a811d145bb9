# SPDX-License-Identifier: MIT
"""Smoothing without a cutoff, against SciPy's own cross-validation."""
import numpy as np
import pytest
from scipy.interpolate import make_smoothing_spline

from csv_harness import SECOND
from records import run_records, split_records

NOISE = np.array([0.001, 0.01, 0.1, 0.5])


def sines(t, order):
    return sum(size * speed**order * np.sin(speed * t + 1 + order * np.pi / 2)
               for size, speed in ((1, 1 / 16), (0.5, 1 / 7)))


def pulses(t, order):
    return np.exp(6 * np.cos(t / 20) - 6) * (-0.3 * np.sin(t / 20))**order


def jittered(random, count):
    return random.uniform(0.7, 1.3, count)


def exponential(random, count):
    return random.exponential(1, count) + 0.01


@pytest.mark.parametrize("signal, steps, count", [
    (sines, jittered, 200), (pulses, exponential, 400), (sines, exponential, 1200)])
def test_error_is_within_15_percent_of_scipy(signal, steps, count):
    """The spacing is about 1 s, because SciPy's search depends on the unit of time."""
    random = np.random.default_rng(count)
    times = (np.cumsum(steps(random, count)) * SECOND).astype(np.int64)
    values = signal(times / SECOND, 0)[:, None] + NOISE * random.normal(size=(count, len(NOISE)))
    peers = [make_smoothing_spline(times / SECOND, channel) for channel in values.T]
    for order in (0, 1):
        run = run_records(times, values,
                          f"splineresample rate=2 method=smoothing max-gap=0 derivative={order}")
        assert run.error is None and not run.warnings
        instants, rows = split_records(run)
        truth = signal(instants / SECOND, order)
        ratios = [np.linalg.norm(ours - truth)
                  / np.linalg.norm(peer(instants / SECOND, order) - truth)
                  for ours, peer in zip(rows.T, peers)]
        print("order", order, np.round(ratios, 3))
        assert np.max(ratios) <= 1.15
