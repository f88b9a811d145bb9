# SPDX-License-Identifier: MIT
"""Each method through splineresample, against SciPy; and the element's memory."""
import subprocess
from fractions import Fraction

import numpy as np
import pytest
from scipy import interpolate

from csv_harness import SECOND
from curves import cardinal, makima
from records import grid, run_records, split_records

RATE = 170


def noise(seed, count=2500, channels=3):
    random = np.random.default_rng(seed)
    times = np.cumsum(random.uniform(0.7e7, 1.3e7, count)).astype(np.int64)
    values = random.uniform(-1, 1, (count, channels))
    values[40:50] = 0.25
    values[-1] = values[0]
    return times, values


def resample(times, values, blocksize=4096, **properties):
    run = run_records(times, values, "splineresample name=resample", blocksize,
                      resample=dict(rate=RATE, **properties))
    assert run.error is None
    instants, rows = split_records(run)
    assert np.array_equal(instants, grid(times[0], times[-1], Fraction(RATE)))
    return instants / SECOND, rows


def smoothing(cutoff):
    def fit(t, y):
        weights = np.convolve(np.diff(t), [0.5, 0.5])
        splines = [interpolate.make_smoothing_spline(t, channel, weights, (2 * np.pi * cutoff)**-4)
                   for channel in y.T]
        return lambda x: np.stack([spline(x) for spline in splines], axis=1)
    return fit


def spline(degree, ends=None):
    return lambda t, y: interpolate.make_interp_spline(t, y, degree, bc_type=ends)


def steps(kind):
    return lambda t, y: interpolate.interp1d(t, y, kind, axis=0)


@pytest.mark.parametrize("properties, fit", [
    (dict(method="pchip"), interpolate.PchipInterpolator),
    (dict(method="akima"), makima),
    (dict(method="cardinal", tension=0.25), cardinal(0.25)),
    (dict(method="smoothing", cutoff=3), smoothing(3)),
    (dict(method="smoothing", cutoff=80), smoothing(80)),
    (dict(method="linear"), steps("linear")),
    (dict(method="previous"), steps("previous")),
    (dict(method="nearest"), steps("nearest")),
    (dict(ends="not-a-knot"), interpolate.CubicSpline),
    (dict(ends="not-a-knot", degree=5), spline(5)),
    (dict(ends="not-a-knot", degree=7), spline(7)),
    (dict(ends="periodic"), spline(3, "periodic")),
    (dict(ends="periodic", degree=5), spline(5, "periodic")),
    (dict(ends="clamped"), spline(3, "clamped")),
], ids=lambda value: str(value) if isinstance(value, dict) else "")
def test_method(properties, fit):
    times, values = noise(1)
    instants, rows = resample(times, values, **properties)
    np.testing.assert_allclose(rows, fit(times / SECOND, values)(instants), rtol=0, atol=1e-9)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_derivative(order):
    times, values = noise(2)
    instants, rows = resample(times, values, derivative=order)
    wanted = interpolate.CubicSpline(times / SECOND, values, bc_type="natural")(instants, order)
    np.testing.assert_allclose(rows, wanted, rtol=0, atol=1e-9 * np.ptp(wanted))


@pytest.mark.parametrize("channels", [1, 6, 4096])
def test_records_cut_anywhere(channels):
    times, values = noise(3, 60 if channels > 6 else 1500, channels)
    whole = resample(times, values, 1 << 22)[1]
    size = 8 * (channels + 1)
    for blocksize in (size, 7 * size, 160 * size, size // 2 + 3, 4099):
        assert resample(times, values, blocksize)[1].tobytes() == whole.tobytes()


def test_shards_join():
    times, values = noise(4)
    whole = resample(times, values)[1]
    shard_instants, shard = resample(times[1000:], values[1000:])
    kept = shard_instants >= times[1000 + 32] / SECOND
    np.testing.assert_allclose(shard[kept], whole[-kept.sum():], rtol=0, atol=1e-9)


def peak_kilobytes(rows, rate, folder):
    report = folder / "peak"
    pipeline = f"fdsrc ! splinecsvparse ! splineresample rate={rate} ! splinecsvenc ! fakesink"
    command = ["/usr/bin/time", "-f", "%M", "-o", report, "gst-launch-1.0", "-q", *pipeline.split()]
    block = "".join(f"@{i // 100:03}.{i % 100:02}{i * 7 % 5},{i % 17},{i % 5}.5\n"
                    for i in range(100000))
    with subprocess.Popen(command, stdin=subprocess.PIPE, text=True) as process:
        process.stdin.write("time (s),a,b\n")
        for number in range(rows // 100000):
            process.stdin.write(block.replace("@", str(number + 1)))
    assert process.returncode == 0
    return int(report.read_text())


@pytest.mark.parametrize("rate", ["100", "1/36000", "1/36000 anti-alias=on",
                                  "1/36000000 aggregate=mean,max"])
def test_memory_does_not_grow_with_the_stream(rate, tmp_path):
    short, long = (peak_kilobytes(rows, rate, tmp_path) for rows in (10**6, 10**7))
    print("peak kB for 1e6 and 1e7 rows:", short, long)
    assert abs(long - short) <= 0.1 * short
