# SPDX-License-Identifier: MIT
"""splinepath against SciPy, and what it says of bad input."""
import numpy as np
import pytest
from scipy import interpolate

from csv_harness import SECOND, run_bytes
from records import run_records, split_records

POWERS = {"uniform": 0, "centripetal": 0.5, "chordal": 1}
POINTS = np.random.default_rng(3).uniform(-50, 50, (20, 3))


def trace(values, after="", times=None, blocksize=4096, **properties):
    times = np.arange(len(values)) * SECOND if times is None else times
    return run_records(times, values, "splinepath name=path" + after, blocksize, path=properties)


def knots(points, parameter):
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1) ** POWERS[parameter]
    return np.concatenate([[0], np.cumsum(steps)])


def smoothing(u, points):
    weights = np.convolve(np.diff(u), [0.5, 0.5])
    splines = [interpolate.make_smoothing_spline(u, y, weights, (2 * np.pi * 0.02)**-4)
               for y in points.T]
    return lambda x: np.stack([spline(x) for spline in splines], axis=1)


def spline(degree, ends):
    return lambda u, points: interpolate.make_interp_spline(u, points, degree, bc_type=ends)


@pytest.mark.parametrize("parameter", POWERS)
@pytest.mark.parametrize("properties, fit", [
    ({}, spline(3, "natural")),
    (dict(closed="true"), spline(3, "periodic")),
    (dict(closed="true", degree=5), spline(5, "periodic")),
    (dict(ends="not-a-knot", degree=7), spline(7, None)),
    (dict(ends="clamped", start_derivatives="1,2,3"),
     spline(3, ([(1, np.array([1., 2, 3]))], [(1, np.zeros(3))]))),
    (dict(method="pchip"), interpolate.PchipInterpolator),
    (dict(method="linear"), spline(1, None)),
    (dict(method="smoothing", cutoff=0.02), smoothing),
])
def test_agrees_with_scipy(parameter, properties, fit):
    run = trace(POINTS, parameter=parameter, points=500, **properties)
    polygon = np.vstack([POINTS, POINTS[:1]]) if "closed" in properties else POINTS
    u = knots(polygon, parameter)
    assert run.error is None and not run.warnings
    assert abs(split_records(run)[1] - fit(u, polygon)(np.linspace(0, u[-1], 500))).max() < 1e-7


@pytest.mark.parametrize("parameter", POWERS)
def test_arc_length_has_constant_speed(parameter):
    """The arc between rows, from chords over one and two steps (Richardson)."""
    angles = np.sort(np.random.default_rng(1).uniform(0, 0.5, 9) + np.arange(9)) * 2 * np.pi / 9
    points = np.stack([3 * np.cos(angles), np.sin(angles), np.sin(2 * angles)], axis=1)
    rows = split_records(trace(points, parameter=parameter, closed="true", spacing="arc-length",
                               points=20001))[1]
    chords = np.linalg.norm(np.diff(rows, axis=0), axis=1)
    doubles = np.linalg.norm(np.diff(rows[::2], axis=0), axis=1)
    arcs = (4 * (chords[::2] + chords[1::2]) - doubles) / 3

    polygon = np.vstack([points, points[:1]])
    u = knots(polygon, parameter)
    fine = np.linspace(0, u[-1], 200001)
    speed = np.linalg.norm(spline(3, "periodic")(u, polygon)(fine, 1), axis=1)
    length = (speed[1:] + speed[:-1]).sum() / 2 * fine[1]
    assert abs(arcs / (length / 10000) - 1).max() < 1e-8
    assert np.array_equal(rows[[0, -1]], points[[0, 0]])


@pytest.mark.parametrize("properties, after, rows, period", [
    ({}, "", 19 * 16 + 1, SECOND),
    (dict(closed="true"), "", 20 * 16 + 1, SECOND),
    (dict(rate=10), "", 191, SECOND // 10),
    ({}, " ! application/x-timed-samples,rate=4/1", 77, SECOND // 4),
    (dict(rate="1/2", points=7), "", 7, 2 * SECOND),
])
def test_rows_and_stamps(properties, after, rows, period):
    times, values = split_records(trace(POINTS, after, (np.arange(20) - 5) * SECOND, **properties))
    assert np.array_equal(times, np.arange(rows) * period - 5 * SECOND)
    assert np.array_equal(values[0], POINTS[0])


def test_cuts_change_nothing():
    assert trace(POINTS, blocksize=7).data == trace(POINTS).data != b""


def test_csv_keeps_its_names():
    run = run_bytes("t (s),x,y\n0,0,0\n1,3,0\n2,3,1\n", "splinecsvparse ! splinepath method=linear "
                    "spacing=arc-length points=3 ! splinecsvenc precision=6")
    assert run.text.splitlines() == ["t (s),x,y", "0,0,0", "1,2,0", "2,3,1"]


def test_repeats_and_missing_values_are_reported():
    dirty = np.insert(POINTS, [3, 3, 9], [POINTS[2], [1, np.nan, 1], [np.inf, 0, 0]], axis=0)
    run = trace(dirty)
    assert run.data == trace(POINTS).data
    assert len(run.warnings) == 2
    assert run.warned("Sample 5", "channel 1") and run.warned("1 of 21", "parameter=uniform")


@pytest.mark.parametrize("closed", ["false", "true"])
def test_smoothing_chooses_its_cutoff(closed):
    angles = np.arange(400) * 2 * np.pi / 400
    noise = np.random.default_rng(1).normal(0, 0.02, (400, 2))
    points = np.stack([np.cos(angles), np.sin(angles)], axis=1) + noise
    run = trace(points, method="smoothing", parameter="uniform", closed=closed, points=500)
    assert np.linalg.norm(np.hypot(*split_records(run)[1].T) - 1) / np.sqrt(500) < 0.006


def test_no_point_and_one_point():
    run = trace(POINTS[:0])
    assert (run.error, run.data) == (None, b"")
    assert trace(POINTS[:1], rate=10).values == [tuple(POINTS[0])]


@pytest.mark.parametrize("properties, words", [
    (dict(closed="true", ends="not-a-knot"), "closed=false"),
    (dict(method="previous", spacing="arc-length"), "spacing=arc-length"),
    (dict(method="smoothing", cutoff=1e-13), "cutoff"),
    (dict(degree=2), "degree=2"),
    (dict(input_derivatives=1), "input-derivatives=1"),
    (dict(rate=1000000), "time-unit"),
    (dict(rate="1/100"), "set points"),
    (dict(rate="1/2000000000", points=10), "lower points"),
    (dict(rate=5, after=" ! application/x-timed-samples,rate=4/1"), "rate=5/1"),
])
def test_what_cannot_work_is_named(properties, words):
    run = trace(POINTS, **properties)
    assert words in run.error and not run.data


def test_torn_record_comes_after_the_path():
    caps = "application/x-timed-samples,format=F64LE,channels=1,rate=0/1"
    run = run_bytes(bytes(40), caps + " ! splinepath parameter=uniform points=4")
    assert "Sample 3 is torn" in run.error and len(run.records) == 4


def test_limit_comes_after_the_path():
    run = trace(np.arange(1030.)[:, None] * np.ones(4096), blocksize=1 << 20, points=2)
    assert "4194304 values" in run.error and "sample 1025" in run.error
    assert split_records(run)[1][:, 0].tolist() == [0, 1023]
