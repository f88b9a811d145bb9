# SPDX-License-Identifier: MIT
"""Real logs through splineresample, against SciPy on an independent reading of them."""
import io
from fractions import Fraction

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from csv_harness import SECOND, run_bytes
from logs import DATA, LOGS, needs_logs, read_log
from records import grid, split_records

pytestmark = needs_logs

# The rate to resample at, and a hole length in seconds that the log has no interval close to.
RATES = {
    "arduino-rocket-millis.txt": ("50", 1),
    "eyetracker-gaze.tsv": ("300", 1),
    "gps-liverpool-bus.csv": ("1/10", 300),
    "hobo-rain-events.csv": ("1/30", 7200),
    "homeassistant-history.csv": ("1/3600", 40000),
    "maunaloa-co2-weekly.csv": ("1/86400", 3000000),
    "nab-machine-temperature.csv": ("1/200", 3000),
    "phyphox-linear-accel.csv": ("100", 1),
    "physicstoolbox-clock-time.csv": ("100", 1),
    "physicstoolbox-decimal-comma.csv": ("50", 1),
    "polar-pulse-intervals.txt": ("4", 4),
    "rosbag-bagpy-car-velocity.csv": ("100", 1),
    "sensorlogger-accel.csv": ("100", 1),
    "xio-fusion-imu.csv": ("100", 1),
}
CLEAN = ["xio-fusion-imu.csv", "sensorlogger-accel.csv", "phyphox-linear-accel.csv",
         "rosbag-bagpy-car-velocity.csv"]
# Its two steps back are a few samples long: late packets, not a new clock.
SORTED = "polar-pulse-intervals.txt"


def samples(name):
    records = read_log(name)[1]
    return (np.array([record[0] for record in records]),
            np.array([record[1:] for record in records], dtype=float))


def resample(name, tail="", blocksize=4096, **properties):
    run = run_bytes((DATA / name).read_bytes(),
                    "splinecsvparse name=parse ! splineresample name=resample" + tail, blocksize,
                    parse=LOGS[name][-1], resample=dict(rate=RATES[name][0], **properties))
    assert run.error is None
    return run


def timelines(name):
    """Each stretch of one clock, with repeated stamps averaged."""
    times, values = samples(name)
    steps_back = [] if name == SORTED else np.flatnonzero(np.diff(times) < 0) + 1
    for rows in np.split(np.arange(len(times)), steps_back):
        unique, group = np.unique(times[rows], return_inverse=True)
        yield unique, np.array([values[rows][group == i].mean(axis=0) for i in range(len(unique))])


def sections_fit(times, values, instants, is_gap):
    result = np.full(len(instants), np.nan)
    for rows in np.split(np.arange(len(times)), np.flatnonzero(is_gap) + 1) if len(times) else []:
        t = times[rows]
        inside = (instants >= t[0]) & (instants <= t[-1])
        result[inside] = values[rows[0]] if len(rows) == 1 else CubicSpline(
            t - t[0], values[rows], bc_type="natural")(instants[inside] - t[0])
    return result


def check_sections(name, run, find_gaps):
    got_times, got = split_records(run)
    done = 0
    for times, values in timelines(name):
        instants = grid(times[0], times[-1], Fraction(RATES[name][0]))
        rows = slice(done, done + len(instants))
        done = rows.stop
        assert np.array_equal(got_times[rows], instants)
        for channel, output in zip(values.T, got[rows].T):
            t, y = times[~np.isnan(channel)], channel[~np.isnan(channel)]
            wanted = sections_fit(t, y, instants, find_gaps(t, instants[np.isnan(output)]))
            tolerance = 1e-9 * np.ptp(y) if len(y) else 0
            np.testing.assert_allclose(output, wanted, rtol=0, atol=tolerance)
    assert done == len(got_times)


@pytest.mark.parametrize("name", CLEAN)
def test_the_text_is_the_whole_records_spline(name):
    times, values = samples(name)
    text = resample(name, " ! splinecsvenc time-format=ns").text
    instants = np.loadtxt(io.StringIO(text), np.int64, delimiter=",", skiprows=1, usecols=0)
    got = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)[:, 1:]
    assert np.array_equal(instants, grid(times[0], times[-1], Fraction(100)))
    wanted = CubicSpline(times - times[0], values, bc_type="natural")(instants - times[0])
    error, ranges = abs(got - wanted).max(axis=0), np.ptp(values, axis=0)
    print(name, "error over range:", max(error[ranges > 0] / ranges[ranges > 0]))
    assert (error <= 1e-9 * ranges).all()
    for blocksize in (7, 160, 1 << 20):
        assert resample(name, " ! splinecsvenc time-format=ns", blocksize).text == text


@pytest.mark.parametrize("name", LOGS)
def test_sections_with_a_given_max_gap(name):
    max_gap = RATES[name][1] * SECOND
    check_sections(name, resample(name, max_gap=max_gap), lambda t, _: np.diff(t) > max_gap)


@pytest.mark.parametrize("name", LOGS)
def test_sections_with_only_a_rate(name):
    def holes_left_empty(times, empty):
        if len(times) < 2:
            return np.zeros(0, bool)
        is_gap = np.histogram(empty, times)[0] > 0
        relative = np.diff(times) / np.median(np.diff(times))
        assert not is_gap[relative < 5].any()
        # Rain falls in bursts, and a few samples show no typical spacing.
        if len(times) > 50 and "hobo" not in name:
            assert is_gap[relative > 45].all()
        return is_gap

    run = resample(name)
    check_sections(name, run, holes_left_empty)
    stats = run.pipeline.get_by_name("resample").get_property("stats")
    count = stats.get_value
    assert count("in") == len(samples(name)[0]) == count("used") + count("merged")
    assert count("used") == sum(len(times) for times, _ in timelines(name))
    assert count("clock-resets") == len(list(timelines(name))) - 1
    assert run.warned("clock keeps going back") == ("bus" in name)


def test_the_long_hole_is_not_bridged():
    name = "physicstoolbox-decimal-comma.csv"
    values = samples(name)[1]

    def swing(run):
        got = split_records(run)[1]
        return max((np.nanmax(got, axis=0) - np.nanmin(got, axis=0)) / np.ptp(values, axis=0))

    assert swing(resample(name)) < 4
    assert swing(resample(name, max_gap=0)) > 100
