# SPDX-License-Identifier: MIT
"""method=auto against SciPy's curves, on made-up signals and on the real logs."""
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator

from command_harness import ROOT, resample, table
from command_harness import scratch  # noqa: F401
from csv_harness import SECOND
from library import Curve
from logs import LOGS, needs_logs

sys.path.insert(0, str(ROOT / "tests" / "bench"))
from method_table import SHAPES, SHAPES_FOLDER, Scores, read_channels, score  # noqa: E402


def natural(times, values):
    return CubicSpline(times, values, bc_type="natural")


def dense(times):
    return np.linspace(times[0], times[-1], 10 * len(times)).astype(np.int64)


@pytest.mark.parametrize("seed", range(10))
def test_sums_of_sines_get_the_natural_spline(seed):
    rng = np.random.default_rng(seed)
    for tones in [1, 2, 3, 5] * 5:
        steps = np.arange(500) + rng.uniform(-0.3, 0.3, 500)
        cycles = np.exp(rng.uniform(np.log(3), np.log(50), (tones, 1)))
        values = rng.uniform(0.1, 1, tones) @ np.sin(
            2 * np.pi * (steps / cycles + rng.uniform(size=(tones, 1))))
        times = (steps * SECOND).astype(np.int64)
        np.testing.assert_allclose(Curve(times, values, "auto")(dense(times)),
                                   natural(times, values)(dense(times)), rtol=0, atol=1e-9)


@pytest.mark.parametrize("signal", [np.sin, lambda x: np.tanh(x - x.mean()),
                                    lambda x: np.exp(-x / 20) * np.cos(x)])
def test_smooth_signals_at_random_times_are_no_worse_than_with_pchip(signal):
    rng = np.random.default_rng(1)
    for step in np.geomspace(0.03, 0.8, 20):
        times = np.cumsum(rng.exponential(SECOND, 400).astype(np.int64) + 1)
        values, truth = np.split(signal(np.r_[times, dense(times)] / SECOND * step), [400])
        assert (np.std(Curve(times, values, "auto")(dense(times)) - truth)
                <= np.std(PchipInterpolator(times, values)(dense(times)) - truth))


@needs_logs
@pytest.mark.parametrize("name", [*LOGS, *SHAPES])
def test_real_logs(name):
    if name in SHAPES and not SHAPES_FOLDER.exists():
        pytest.skip("the logs of other shapes are not beside $SPLINE_DATA_DIR")
    scores = {channel: score(times, values) for channel, times, values in read_channels(name)}
    assert [channel for channel, its in scores.items() if not its.auto_excursion <= 0.25] == []
    errors = np.array([its.auto_error for its in scores.values()])
    if name.startswith("gnss"):
        # No method keeps to the bound on each of these channels, which have 12 samples at most:
        # with so few left out, the best of three is partly luck. Together they have enough.
        worst = Scores(*np.max(list(scores.values()), axis=0))
        assert min(worst.spline_error, worst.pchip_error) > 1.4
        assert errors.max() <= 1.8 and np.sqrt(np.mean(errors ** 2)) <= 1.4
    else:
        assert errors.max() <= 1.4


@needs_logs
@pytest.mark.parametrize("name, axes", [("phyphox-linear-accel.csv", slice(0, 3)),
                                        ("sensorlogger-accel.csv", slice(1, 4)),
                                        ("xio-fusion-imu.csv", slice(0, 6))])
def test_motion_sensors_keep_the_natural_spline(name, axes):
    for channel, times, values in list(read_channels(name))[axes]:
        change = Curve(times, values, "auto")(dense(times)) - natural(times, values)(dense(times))
        assert np.mean(abs(change) <= 1e-9 * np.ptp(values)) >= 0.995, channel


@pytest.mark.parametrize("mirror", [1, -1])
def test_a_reading_that_settles_is_followed_to_its_end(mirror):
    times = np.arange(40) * SECOND
    values, truth = np.split(1 / (1 + np.r_[times, dense(times)] / SECOND), [40])
    curves = Curve(times, values[::mirror], "auto"), natural(times, values[::mirror])
    errors = [abs(curve(dense(times))[::mirror] - truth).max() for curve in curves]
    assert errors[0] < 0.8 * errors[1]


def convert(rows, *flags):
    Path("log.csv").write_text("time (s),y\n" + "".join(f"{t},{y}\n" for t, y in rows))
    return table(resample("log.csv", *flags).stdout).T


@pytest.mark.parametrize("flags", [[], ["--derivative", 0],
                                   ["--method", "auto", "--ends", "natural", "--degree", 3]])
def test_the_command_does_not_overshoot_close_stamps(flags):
    _, values = convert([(0, 0), (0.09, 0.125), (0.09001, 0.249)], "-r", 100, *flags)
    assert 0 <= values.min() and values.max() <= 0.249


def test_the_command_does_not_ring_around_a_sentinel():
    times, values = convert([(i / 10, -9999 if i == 10 else 20 + i / 10) for i in range(20)],
                            "-r", 20)
    away = abs(times - 1) > 0.09
    np.testing.assert_allclose(values[away], 20 + times[away], atol=0.5)


def test_the_command_keeps_a_meter_still_while_it_stands():
    hourly = zip(range(0, 21601, 3600), [100, 100, 100, 104, 104, 104, 104])
    _, readings = convert(hourly, "-p", "30min")
    assert readings.tolist() == [100] * 5 + [102] + [104] * 7


@pytest.mark.parametrize("flags", [["--method", "spline"], ["--degree", 3], ["--ends", "natural"]])
def test_a_flag_for_a_curve_gets_the_exact_spline(flags):
    rows = list(enumerate([0, 0, 0, 0, 1, 1, 1, 1]))
    times, values = convert(rows, "-r", 4, *flags)
    np.testing.assert_allclose(values, natural(*zip(*rows))(times), atol=1e-12)


@pytest.mark.parametrize("values, share", [([0] * 5 + [1] * 5, "[1-9]0%"), (range(10), None)])
def test_the_summary_says_how_much_was_reshaped(values, share):
    convert(enumerate(values), "-r", 4)
    said = resample("log.csv", "-r", 4).stderr
    assert re.search(f"at {share} .* --method spline", said) if share else "reshaped" not in said


def test_a_power_that_jumps_does_not_dip_below_zero():
    watts = [30, 45, 21, 35] * 10 + [13, 20, 690, 2550, 2500, 2540, 900] + [40, 22, 31] * 10
    times = np.arange(len(watts)) * SECOND
    assert natural(times, watts)(dense(times)).min() < -10
    assert Curve(times, np.array(watts, float), "auto")(dense(times)).min() >= 0
