# SPDX-License-Identifier: MIT
"""States, counters, held readings, boolean columns and spikes, through the command."""
import re
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline, PchipInterpolator

from command_harness import resample, table
from csv_harness import SECOND, parse
from logs import DATA, needs_logs, read_log


def through(header, rows, *flags, status=0):
    """The output's channels, and what was said."""
    text = "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"
    done = resample("-", *flags, input=text.encode(), status=status)
    return None if status else table(done.stdout)[:, 1:], done.stderr


def test_a_log_of_changes_keeps_each_value():
    rows = [(0, 0.4), (300, 0.5), (600, 0.4), (605, 2000), (615, 2010), (840, 2005), (845, 0.5),
            (1140, 0.4)]
    out, said = through("time (s),power", rows, "-p", "1min", "--states", "power")
    assert_array_equal(out[:, 0], np.repeat([0.4, 0.5, 0.4, 2010, 2005, 0.5, 0.4],
                                            [5, 5, 1, 3, 1, 4, 1]))
    assert "warning" not in said


def test_a_state_beside_an_angle():
    rows = [(t, 10 + t, 2 + t // 3, (350 + 4 * t) % 360) for t in range(6)]
    out, _ = through("time (s),speed,gear,heading", rows, "-r", 2, "--states", "gear",
                     "--angles", "heading:360")
    assert_allclose(out[3:8:2], [[11.5, 2, 356], [12.5, 2, 0], [13.5, 3, 4]], atol=1e-9)


@pytest.mark.parametrize("rows, period", [
    ([(0, 0), (3600, 1), (3600.5, 2), (7200, 3)], 600),
    ([(0, 100), (3600, 100), (7200, 100), (9600, 104), (14400, 104), (18000, 104)], 1800),
    ([(t + 500 * (t > 20), t * t) for t in range(40)], 1)])
def test_a_counter_is_monotone_and_bridges_holes(rows, period):
    out, _ = through("time (s),total", rows, "-p", f"{period}s", "--counters", "total")
    times, totals = np.transpose(rows)
    grid = np.arange(0, times[-1] + 1, period)
    assert_allclose(out[:, 0], PchipInterpolator(times, totals)(grid), atol=1e-9)


def test_a_wrapping_counter_gives_a_steady_rate():
    rows = [(t, t * 7000 % 65536) for t in range(200)]
    out, _ = through("time (s),a:b", rows, "-p", "5s", "--counters", "a:b:65536",
                     "--derivative", 1, "--anti-alias", "on")
    assert_allclose(out, 7000)


@pytest.mark.parametrize("flag, value", [("--counters", "a:x"), ("--states", "b"), ("--held", 1)])
def test_a_wrong_channel_names_the_flag(flag, value):
    assert flag in through("time (s),a", [(0, 1), (1, 2)], "-r", 1, flag, value, status=2)[1]


@pytest.mark.parametrize("sentinel, places", [("-9999", [10]), ("9.9e+37", [0]),
                                              ("-9999", range(8, 13))])
def test_a_sentinel_is_named(sentinel, places):
    rows = [(i / 10, sentinel if i in places else 20 + i / 10) for i in range(20)]
    _, said = through("time (s),temp", rows, "-r", 20)
    assert f"--missing {sentinel}" in said.replace("=", " ") and "--spikes" in said


@pytest.mark.parametrize("flags", [("--spikes", "drop"), ("--missing", "-9999")])
def test_a_sentinel_left_out_does_not_ring(flags):
    rows = [(i / 10, -9999 if i == 10 else 20 + i / 10) for i in range(20)]
    out, _ = through("time (s),temp", rows, "-r", 20, *flags)
    assert_allclose(out[:, 0], 20 + np.arange(39) / 20)


def test_booleans_are_read_only_when_named():
    text = "time (s),a,door,pump\n0,5,True,off\n1,6,false,ON\n2,7,,yes\n3,8,TRUE,no\n"
    assert parse(text).records == [(t * SECOND, 5 + t) for t in range(4)]
    assert parse(text, columns="pump,door").records == [
        (0, 0, 1), (SECOND, 1, 0), (2 * SECOND, 1, None), (3 * SECOND, 0, 1)]


@needs_logs
@pytest.mark.parametrize("log, channels", [("xio-fusion-imu.csv", [6, 7, 8]),
                                           ("physicstoolbox-clock-time.csv", [0, 1, 2])])
def test_held_readings_become_curves(log, channels):
    _, rows = read_log(log)
    times = np.array([row[0] - rows[0][0] for row in rows]) / SECOND
    out = table(resample(DATA / log, "-r", 100, "--origin", "first", "--method", "spline",
                         "--duplicates", "first",
                         "--held", ",".join(map(str, channels))).stdout)
    times, firsts = np.unique(times, return_index=True)
    grid = np.arange(len(out)) / 100
    for channel in channels:
        values = np.array([row[1 + channel] for row in rows])[firsts]
        new = np.diff(values, prepend=np.inf) != 0
        curve = CubicSpline(times[new], values[new], bc_type="natural")
        wanted = curve(np.minimum(grid, times[new][-1]))
        assert_allclose(out[:, 1 + channel], wanted, atol=1e-6)


def test_each_input_has_its_own_kinds(tmp_path):
    fast, slow = tmp_path / "fast.csv", tmp_path / "slow.csv"
    fast.write_text("time (s),x\n" + "".join(f"{t},{2 * t}\n" for t in range(61)))
    slow.write_text("time (s),door,total\n0,on,0\n1,off,1\n2,on,2\n3,off,3\n60,on,60\n")
    out = table(resample(fast, slow, "--columns", "x", "--columns", "door,total",
                         "--states", "", "--states", "door",
                         "--counters", "", "--counters", "total", "-r", 1).stdout)
    assert_allclose(out[:, 1:], [[2 * t, t in (0, 2, 60), t] for t in range(61)], atol=1e-9)


def test_a_dip_in_a_counter_is_no_burst_of_counts():
    rows = [(t, 7000 + t - (2 if t == 5 else 0)) for t in range(10)]
    out, _ = through("time (s),kwh", rows, "-r", 4, "--counters", "kwh", "--derivative", 1)
    assert 0 <= out.min() and out.max() < 5


def test_the_summary_gives_the_cutoffs_that_were_chosen():
    noise = np.random.default_rng(1).normal(0, 0.1, (2, 2000))
    t = np.arange(2000) / 100
    rows = zip(t, np.sin(2 * np.pi * 0.2 * t) + noise[0], np.sin(2 * np.pi * 3 * t) + noise[1])
    _, said = through("time (s),slow,quick", rows, "-r", 100, "--method", "smoothing")
    slow, quick = map(float, re.search(r"cutoffs of (\S+), (\S+) Hz", said).groups())
    assert 0.2 < slow < 3 < quick < 50
