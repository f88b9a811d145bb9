# SPDX-License-Identifier: MIT
"""--drift and --sync, on logs of a known motion by clocks that differ in a known way."""
import re

import numpy as np
import pytest
from scipy.io import wavfile

from command_harness import code_blocks, resample, run, table
from command_harness import scratch  # noqa: F401


def motion(seed, tones=24, high=8):
    random = np.random.default_rng(seed)
    hertz, phases = np.geomspace(high / 80, high, tones), random.uniform(0, 7, tones)
    hertz *= random.uniform(0.9, 1.1, tones)
    return lambda t: np.sin(2 * np.pi * np.outer(t, hertz) + phases).sum(1) * np.sqrt(2 / tones)


def write_log(path, name, seen, hertz, seconds, offset=0, ppm=0, start=0, gain=1, noise=0.1):
    """Its stamps give the true time, once the offset and the drift are added."""
    random = np.random.default_rng(hertz)
    elapsed = (np.arange(seconds * hertz) + random.uniform(0, 0.5, seconds * hertz)) / hertz
    elapsed -= elapsed[0]
    values = seen(start + elapsed * (1 + ppm * 1e-6)) + random.normal(0, noise, len(elapsed))
    kept = elapsed % 100 < 93
    np.savetxt(path, np.column_stack([start - offset + elapsed, gain * values])[kept], "%.6f", ",",
               header=f"time,{name}", comments="")


def found(done):
    offsets = re.findall(r"--offset (-?[\d.]+)", done.stderr)
    return np.array(offsets, float), np.array(re.findall(r"--drift (\S+)", done.stderr), float)


def test_drift_counts_from_the_first_sample():
    run("printf 'time,x\\n100,0\\n110,10\\n120,20\\n' > a.csv")
    t, a, b = table(resample("a.csv", "a.csv", "-r", 1, "--drift", 0, "--drift", -50000,
                             "--offset", 0, "--offset", "1s").stdout).T
    np.testing.assert_allclose(a, t - 100, atol=1e-9)
    np.testing.assert_allclose(b, np.where(t > 100, (t - 101) / 0.95, np.nan), atol=1e-7)


def test_warnings_give_the_stamps_without_the_drift():
    run("printf 'time,x\\n0,0\\n10,1\\n20,2\\n20,3\\n30,4\\n' > a.csv")
    done = resample("imu.csv", "a.csv", "-r", 1, "--drift", 0, "--drift", 1000)
    assert re.search(r"a\.csv: .* 20 s", done.stderr), done.stderr


def test_ten_minutes_are_lined_up_as_the_manual_shows():
    seen = motion(1)
    write_log("phone.csv", "ax", seen, 100, 600)
    write_log("watch.csv", "acc_x", seen, 52, 600, offset=0.137, ppm=100, gain=-3)
    done = run(code_blocks("docs/sync.md")["Lining up two clocks"][0])
    offsets, drifts = found(done)
    assert offsets == pytest.approx([0, 0.137], abs=1e-3)
    assert drifts == pytest.approx([0, 100], abs=5)
    t, _, watch = table("both.csv").T
    assert np.nanstd(watch / -3 - seen(t)) < 0.11

    pasted = re.search(r"--offset .*", done.stderr)[0].split()
    again = resample("phone.csv", "watch.csv", "--rate", 50, *pasted)
    assert again.stdout == open("both.csv", "rb").read()


def test_each_further_input_follows_the_first():
    seen = motion(2)
    write_log("a.csv", "x", seen, 50, 80, start=1.7e9)
    write_log("b.csv", "y", seen, 64, 80, start=1.7e9 + 39, offset=1.7e9 + 30)
    write_log("c.csv", "z", seen, 80, 80, start=1.7e9 - 39, offset=-2)
    logs = "a.csv", "b.csv", "c.csv", "-r", 1
    each = found(resample(*logs, "--sync", "x=y", "--sync", "0=0", "--offset", "5s"))[0]
    np.testing.assert_allclose(each, [5, 1.7e9 + 35, 3], atol=2e-3, rtol=0)
    np.testing.assert_allclose(found(resample(*logs, "--sync", "x=z"))[0], [0, 0, -2], atol=2e-3)


@pytest.mark.parametrize("order", [1, -1])
def test_a_counter_that_wraps_is_synced(order):
    seen, ticks = motion(6), np.arange(10000)
    write_log("a.csv", "x", seen, 50, 200, start=3)
    np.savetxt("b.csv", np.column_stack([(60000 + 20 * ticks) % 2**16, seen(ticks / 50)]),
               ["%d", "%.4f"], ",", header="millis,x", comments="")
    done = resample(*["a.csv", "b.csv"][::order], "-r", 50, "--sync", "x=x")
    assert found(done)[0] == pytest.approx([0, -60 * order], abs=1e-3)
    _, first, second = table(done.stdout).T
    assert np.isfinite(first - second).sum() > 9000 and np.nanstd(first - second) < 0.11


@pytest.mark.parametrize("stamp", [np.floor, lambda t: np.ceil(t / 0.2 + 1e-6) * 0.2])
def test_the_recovered_clock_is_synced(stamp):
    seen, t = motion(7), np.arange(9000) / 100
    write_log("a.csv", "x", seen, 50, 90, start=3)
    np.savetxt("b.csv", np.column_stack([stamp(t) + 1000, seen(t)]), "%.4f", ",",
               header="time (s),x", comments="")
    done = resample("a.csv", "b.csv", "-r", 50, "--sync", "x=x", "--timing", "stamps",
                    "--timing", "smooth")
    t, _, second = table(done.stdout).T
    assert np.isfinite(second).sum() > 4400 and np.nanstd(second - seen(t)) < 0.01


@pytest.mark.parametrize("log", ["a.csv", "b.csv"])
@pytest.mark.parametrize("rows, shift", [
    (slice(1), -1.7e9), (slice(200), -1.7e9), (slice(-1, None), 1e9), (slice(-1, None), 1e6),
    (slice(700, 701), -1.7e9), (slice(700, 701), 1e9)])
def test_wild_stamps_do_not_matter(log, rows, shift):
    seen = motion(9)
    write_log("a.csv", "x", seen, 50, 90, start=1.7e9)
    write_log("b.csv", "x", seen, 64, 90, start=1.7e9 + 2, offset=3, ppm=1234, noise=0)
    samples = table(log)
    samples[rows, 0] += shift
    np.savetxt(log, samples, "%.6f", ",", header="time (s),x", comments="")
    t, _, second = table(resample("a.csv", "b.csv", "-r", 5, "--sync", "x=x").stdout).T
    kept = (abs(t - 1.7e9 - 50) < 40) & np.isfinite(second)
    assert kept.sum() > 390 and np.std((second - seen(t))[kept]) < 0.02


def test_a_clock_that_is_reset_is_refused():
    t = np.arange(3000) / 50
    np.savetxt("a.csv", np.column_stack([t % 40, motion(8)(t)]), "%.4f", ",", header="time,x",
               comments="")
    done = run("spline-resample imu.csv a.csv -r 1 --sync ax=x", status=1)
    assert "that of a.csv steps back" in done.stderr


def test_sound_is_lined_up_too():
    sound = np.convolve(np.random.default_rng(3).normal(0, 0.05, 24000), np.hanning(9), "same")
    wavfile.write("a.wav", 8000, sound[:20000].astype(np.float32))
    wavfile.write("b.wav", 8000, sound[4004:].astype(np.float32))
    offsets, _ = found(resample("a.wav", "b.wav", "--sync", "0=0", "-o", "both.wav"))
    assert offsets == pytest.approx([0, 0.5005], abs=2e-5)


@pytest.mark.parametrize("first, second, said", [
    (motion(4), motion(5, high=5), "do not agree at any offset"),
    (np.sin, np.sin, "agree at several offsets, such as")])
def test_doubt_is_told_and_changes_nothing(first, second, said):
    write_log("a.csv", "x", first, 25, 90)
    write_log("b.csv", "y", second, 20, 90, offset=1)
    done = resample("a.csv", "b.csv", "-r", 5, "--sync", "x=y", "--quiet")
    assert f'"x" of a.csv and "y" of b.csv {said}' in done.stderr
    assert done.stdout == resample("a.csv", "b.csv", "-r", 5).stdout


@pytest.mark.parametrize("flags, said", [
    ("--sync ax=ax", "--sync needs several inputs"),
    ("imu.csv --sync ax", "as in ax=accel_x"),
    ("imu.csv --sync ax=q", 'names "q", but imu.csv has only: ax, ay, az'),
    ("imu.csv --sync 3=ax", 'names "3"'),
    ("imu.csv --sync 0=0 --sync 1=1", "given 2 times"),
    ("imu.csv --sync 0=0 --offset 0 --offset 1s", "give 0 for them"),
    ("<(cat imu.csv) --sync 0=0", "needs a file"),
    ("imu.csv --drift 1e6", "from -100000 to 100000")])
def test_what_cannot_work_is_refused(flags, said):
    assert said in run(f"spline-resample -r 1 imu.csv {flags}", status=2).stderr
