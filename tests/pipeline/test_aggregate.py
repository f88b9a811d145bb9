# SPDX-License-Identifier: MIT
"""Statistics of each period, against SciPy's exact ones and against sums done by hand."""
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import interpolate

from command_harness import resample, scratch, table  # noqa: F401
from csv_harness import SECOND
from curves import cardinal, makima
from logs import DATA, needs_logs
from records import run_records, split_records

ALL = "mean,min,max,integral,change"
NAN = np.nan


def noise(count=900, channels=2):
    random = np.random.default_rng(14)
    times = np.cumsum(random.uniform(0.7e7, 1.3e7, count)).astype(np.int64) - 3 * SECOND
    return times, 1000 + random.uniform(-1, 1, (count, channels))


def aggregated(times, values, blocksize=4096, **properties):
    run = run_records(times, values, "splineresample name=resample", blocksize, resample=properties)
    assert run.error is None
    return split_records(run)


def spline(degree):
    ends = [(order, 0.0) for order in range((degree + 1) // 2, degree)]
    return lambda t, y: interpolate.PPoly.from_spline(
        interpolate.make_interp_spline(t, y, degree, bc_type=(ends, ends) if ends else None))


def smoothing(t, y):
    weights = np.convolve(np.diff(t), [0.5, 0.5])
    return interpolate.PPoly.from_spline(
        interpolate.make_smoothing_spline(t, y - 1000, weights, (2 * np.pi * 20)**-4))


def exact(curve, first, last, starts, period):
    """A row for each period, of the part of it from first to last."""
    turns = np.sort(np.concatenate([curve.derivative().roots(extrapolate=False), curve.x]))
    rows = []
    for start in starts:
        a, b = max(start / SECOND, first), min((start + period) / SECOND, last)
        values = curve([a, *turns[(turns > a) & (turns < b)],
                        b if b == last else np.nextafter(b, a)])
        area = curve.integrate(a, b)
        rows.append([area / (b - a), min(values), max(values), area, curve(b) - curve(a)])
    return np.array(rows)


CURVES = {
    "cubic": ({}, spline(3)),
    "quintic": ({"degree": 5}, spline(5)),
    "ninth": ({"degree": 9}, spline(9)),
    "linear": ({"method": "linear"}, spline(1)),
    "pchip": ({"method": "pchip"}, interpolate.PchipInterpolator),
    "akima": ({"method": "akima"}, makima),
    "catmull-rom": ({"method": "catmull-rom"}, cardinal(0)),
    "cardinal": ({"method": "cardinal", "tension": 0.3}, cardinal(0.3)),
    "smoothing": ({"method": "smoothing", "cutoff": 20}, smoothing),
    "previous": ({"method": "previous"},
                 lambda t, y: interpolate.PPoly([y], np.append(t, t[-1] + 1))),
    "nearest": ({"method": "nearest"},
                lambda t, y: interpolate.PPoly([y], [t[0], *(t[1:] + t[:-1]) / 2, t[-1]])),
}


@pytest.mark.parametrize("rate, period", [("250", 4e6), ("8", 125e6), ("1/4", 4e9)])
@pytest.mark.parametrize("name", CURVES)
def test_statistics_are_exact_however_the_input_is_cut(name, rate, period):
    properties, fit = CURVES[name]
    times, values = noise()
    starts, rows = aggregated(times, values, rate=rate, aggregate=ALL, **properties)
    assert_array_equal(starts, np.arange(times[0] // period * period, times[-1], period))

    t = times / SECOND
    curve = fit(t, values[:, 1] - (0 if name == "smoothing" else 1000))
    wanted = exact(curve, t[0], t[-1], starts, period)
    covered = (np.minimum(starts + period, times[-1]) - np.maximum(starts, times[0])) / SECOND
    wanted[:, :3] += 1000
    wanted[:, 3] += 1000 * covered
    assert_allclose(rows[:, 5:], wanted, rtol=0, atol=2e-9)

    alone = aggregated(times, values[:, 1:], 100, rate=rate, aggregate=ALL, **properties)[1]
    assert_allclose(alone, rows[:, 5:], rtol=0, atol=1e-9)
    again = aggregated(times, values, 61, rate=rate, aggregate=ALL, **properties)[1]
    assert_array_equal(again, rows)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_statistics_of_a_derivative(order):
    times, values = noise(channels=1)
    starts, rows = aggregated(times, values, rate=8, derivative=order, aggregate="mean,min,max")
    t = times / SECOND
    curve = interpolate.CubicSpline(t, values[:, 0], bc_type="natural").derivative(order)
    wanted = exact(curve, t[0], t[-1], starts, 125e6)[:, :3]
    assert_allclose(rows, wanted, rtol=0, atol=1e-9 * np.ptp(wanted))


def through(rows, *flags, header="time (s),y", status=0):
    text = "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"
    done = resample("-", *flags, input=text.encode(), status=status)
    return done.stderr if status else table(done.stdout)


HOLE = [(5, 1), (10, 1), (14, 5), (36, 27), (40, 27)]


@pytest.mark.parametrize("fill, wanted", [
    ("nan", [(0, 1, 5, 0), (10, 3, 12, 4), (20, NAN, NAN, NAN), (30, 27, 108, 0)]),
    ("skip", [(0, 1, 5, 0), (10, 3, 12, 4), (30, 27, 108, 0)]),
    ("hold", [(0, 1, 5, 0), (10, 4.2, 42, 4), (20, 5, 50, 0), (30, 13.8, 138, 22)]),
    ("linear", [(0, 1, 5, 0), (10, 6, 60, 10), (20, 16, 160, 10), (30, 25.2, 252, 6)])])
def test_only_what_is_covered_counts(fill, wanted):
    assert_allclose(through(HOLE, "-p", "10s", "--method", "linear", "--max-gap", "6s",
                            "--gap-fill", fill, "--aggregate", "mean,integral,change"), wanted)


def test_a_lone_sample_is_not_lost():
    rows = through([(0, 1), (1, 1), (15, 7), (30, 2), (31, 2)], "-p", "10s", "--max-gap", "2s",
                   "--aggregate", "mean,max,integral")
    assert_array_equal(rows, [(0, 1, 1, 1), (10, 7, 7, 0), (20, NAN, NAN, NAN), (30, 2, 2, 2)])


def test_each_channel_has_its_own_holes():
    rows = [(t, t, "" if 3 < t < 17 else 2) for t in range(21)]
    assert_array_equal(through(rows, "-p", "5s", "--max-gap", "2s", "--aggregate", "integral",
                               header="time (s),a,b"),
                       [(0, 12.5, 6), (5, 37.5, NAN), (10, 62.5, NAN), (15, 87.5, 6)])


def test_a_state_counts_for_as_long_as_it_lasts():
    rows = through([(0, 0), (50, 600), (55, 0), (120, 0), (130, 4)], "-p", "60s", "--states", "y",
                   "--aggregate", ALL)
    assert_array_equal(rows, [(0, 50, 0, 600, 3000, 0), (60, 0, 0, 0, 0, 0), (120, 0, 0, 4, 0, 4)])


def test_a_held_reading_stands_only_where_rows_show_it():
    rows = [(t, 3) for t in [*range(14), *range(36, 45)]]
    assert_array_equal(through(rows, "-p", "10s", "--held", "y", "--max-gap", "2s",
                               "--aggregate", "integral")[:, 1], [30, 9, NAN, 12, 12])


@pytest.mark.parametrize("method", ["auto", "linear", "previous", "nearest"])
@pytest.mark.parametrize("counter, turn", [("y", 100), ("y:128", 128)])
def test_a_counter_adds_up_across_resets_and_wraps(method, counter, turn):
    rows = [(7 * i, 25 * i % turn) for i in range(200)]
    # A reset to 0 hides what was counted just before it.
    total = 25 * 199 - (25 * 49 if counter == "y" else 0)
    changes = through(rows, "-p", "3s", "--counters", counter, "--method", method,
                      "--aggregate", "change")[:, 1]
    assert min(changes) >= 0 and sum(changes) == pytest.approx(total, abs=1e-9)


def test_what_a_counter_shows_after_a_reset_it_has_counted():
    rows = through([(0, 50), (10, 60), (30, 8), (40, 9)], "-p", "10s", "--counters", "y",
                   "--aggregate", "change")
    assert_array_equal(rows[:, 1], [10, 4, 4, 1])


def test_the_mean_of_an_angle_goes_the_short_way():
    rows = [(t, (340 + 5 * t) % 360) for t in range(21)]
    assert_allclose(through(rows, "-p", "10s", "--angles", "y:360",
                            "--aggregate", "mean,min,max,change"),
                    [(0, 5, 340, 30, 50), (10, 55, 30, 80, 50)])


def test_the_mean_of_a_quaternion_is_one():
    rows = [(t, *(-1)**t * np.array([np.cos(t / 20), np.sin(t / 20), 0, 0])) for t in range(11)]
    assert_allclose(through(rows, "-p", "10s", "--quaternions", "w,x,y,z", "--aggregate", "mean",
                            header="time (s),w,x,y,z"),
                    [(0, np.cos(0.25), np.sin(0.25), 0, 0)], atol=1e-5)


@pytest.mark.parametrize("flags, words", [
    ("median", ["--aggregate", "median", "mean, min"]),
    ("min,min", ["--aggregate", "min twice"]),
    ("mean --anti-alias on", ["--aggregate", "--anti-alias"]),
    ("change --derivative 1", ["--aggregate", "--derivative"]),
    ("integral --angles x:360", ['"x"', "--angles", "integral"]),
    ("integral --counters y:9", ['"y"', "--counters", "integral"]),
    ("max --quaternions w,x,y,z", ["--quaternions", "max"])])
def test_what_cannot_work_is_refused_by_name(flags, words):
    said = through([(t, 1, 0, 0, 0) for t in range(9)], "-r", 1, "--aggregate", *flags.split(),
                   header="time (s),w,x,y,z", status=2)
    assert all(word in said for word in words), said


def test_each_input_has_its_own_statistics():
    Path("a.csv").write_text("time (s),a\n" + "".join(f"{t},{t}\n" for t in range(5, 26)))
    Path("b.csv").write_text("time (s),b\n" + "".join(f"{t},{2 * t}\n" for t in range(12, 36)))
    done = resample("a.csv", "b.csv", "-p", "10s", "--aggregate", "max,min",
                    "--aggregate", "change")
    assert done.stdout.startswith(b"time (s),a.max,a.min,b\n")
    assert_allclose(table(done.stdout), [(0, 10, 5, NAN), (10, 20, 10, 16), (20, 25, 20, 20),
                                         (30, NAN, NAN, 10)])


def test_audio_has_statistics_too():
    resample("imu.csv", "-r", 1000, "-o", "imu.wav")
    peaks = table(resample("imu.wav", "-r", 1, "--aggregate", "max", "-o", "out.csv") and "out.csv")
    fine = table(resample("imu.csv", "-r", 1000).stdout)[:6000, 1:].reshape(6, 1000, -1)
    assert_allclose(peaks[:, 1:], fine.max(axis=1), atol=0.02)


@needs_logs
def test_hourly_rain_adds_up():
    done = resample(DATA / "hobo-rain-events.csv", "-p", "1h", "--counters", "1",
                    "--aggregate", "change")
    rain = np.array([float(line.split(b",")[-1]) for line in done.stdout.splitlines()[1:]])
    assert min(rain) >= 0 and sum(rain) == pytest.approx(1457, abs=1e-6)
