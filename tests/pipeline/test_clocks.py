# SPDX-License-Identifier: MIT
"""Stamps that repeat, come in bursts or wrap, through the command and in live pipelines."""
import re
from pathlib import Path

import numpy as np
import pytest

from command_harness import code_blocks, resample, run, table
from command_harness import scratch  # noqa: F401
from csv_harness import SECOND, Gst, Run
from records import layout, split_records
from test_calendar import CASES, needs_cases


def write(header, rows):
    Path("log.csv").write_text("".join(f"{row}\n" for row in [header, *rows]))
    return "log.csv"


def live(times, values, properties, arrivals=None, element="splineresample"):
    """A buffer for each sample, whose PTS is its arrival."""
    records = np.zeros(len(times), layout(1))
    records["time"], records["values"][:, 0] = times, values
    caps = "application/x-timed-samples,format=F64LE,channels=1,rate=0/1"
    with Run(f"appsrc name=source is-live=true format=time caps={caps} ! "
             f"{element} {properties}") as running:
        source = running.pipeline.get_by_name("source")
        for record, arrival in zip(records, times if arrivals is None else arrivals):
            buffer = Gst.Buffer.new_wrapped(record.tobytes())
            buffer.pts = int(arrival)
            source.emit("push-buffer", buffer)
        source.emit("end-of-stream")
        return running.finish()


@pytest.mark.parametrize("rate, seconds", [(5, 5), (10, 40)])
def test_whole_second_stamps_name_the_cure(rate, seconds):
    log = write("time,x", (f"2023-07-09 08:15:{i // rate:02},{i}" for i in range(rate * seconds)))
    assert "--timing=smooth" in resample(log, "-r", rate).stderr
    cured = resample(log, "-r", rate, "--timing", "smooth")
    assert "warning" not in cured.stderr.lower()
    values = table(cured.stdout)[:, 1]
    assert len(values) >= rate * seconds - 1
    np.testing.assert_allclose(np.diff(values), 1, atol=1e-6)


def test_micros_wrap_into_one_run():
    log = write("micros,x", (f"{(2**32 - 61296 + 5000 * i) % 2**32},{i}" for i in range(40)))
    done = resample(log, "-r", 200)
    assert "32 bits" in " ".join(done.stderr.split())
    np.testing.assert_allclose(table(done.stdout)[:, 1], 0.8 + np.arange(39), atol=1e-6)


def write_wrapping_ramp():
    """Beside it is steady.csv, whose counter is wider."""
    millis = 60000 + 20 * np.arange(5000)
    Path(write("millis,x", (f"{ms},{ms}" for ms in millis))).rename("steady.csv")
    return write("millis,y", (f"{ms % 2**16},{ms}" for ms in millis))


@pytest.mark.parametrize("offset, drift", [(0, 0), (1000, 0), (-777, 500)])
def test_a_wrap_is_carried_before_the_stamps_are_moved(offset, drift):
    done = resample("steady.csv", write_wrapping_ramp(), "-r", 50, "--offset", 0,
                    f"--offset={offset}ms", "--drift", 0, "--drift", drift)
    assert done.stderr.count("log.csv: the clock wraps from 65520 ms to 4 ms at sample 278") == 1
    t, _, y = table(done.stdout).T
    known = np.isfinite(y)
    assert known.sum() >= 4999 and "steps back" not in done.stderr
    np.testing.assert_allclose((y + offset + drift * 1e-6 * (y - 60000))[known], t[known],
                               atol=1e-4)


def test_instants_carry_on_across_a_wrap():
    t, x = table(resample("steady.csv", "--at", write_wrapping_ramp()).stdout).T
    np.testing.assert_allclose([t, x], [60000 + 20 * np.arange(5000)] * 2, atol=1e-6)


def test_pts_carries_on_across_a_live_wrap():
    millis = 100 * np.arange(600)
    stamps = (60000 + millis) % 2**16
    done = live(stamps * 10**6, millis, "rate=10", arrivals=millis * 10**6)
    times, values = split_records(done)
    np.testing.assert_array_equal(times, (60000 + millis) * 10**6)
    np.testing.assert_allclose(values[:, 0], millis, atol=1e-6)
    for pts, offset in done.buffers:
        assert pts == times[offset // layout(1).itemsize] - 60 * SECOND


def test_splinealign_carries_a_live_wrap():
    millis = 10 * np.arange(100)
    done = live((65100 + millis) % 2**16 * 10**6, millis, "rate=100 max-latency=60000000000",
                arrivals=millis * 10**6, element="splinealign")
    times, values = split_records(done)
    np.testing.assert_array_equal(times, (65100 + millis) * 10**6)
    np.testing.assert_allclose(values[:, 0], millis, atol=1e-6)


@pytest.mark.parametrize("count", [10, 13, 300])
def test_a_live_start_in_bursts_stays_on_the_curve(count):
    packets = np.arange(count) // 3
    arrivals = 30e6 * packets + np.take([0, 0, 7e6, 2e6], packets, mode="wrap")
    wave = np.sin(0.125 * np.arange(count))
    done = live(arrivals + 1e4 * (np.arange(count) % 3), wave, "rate=1000 timing=smooth")
    values = split_records(done)[1]
    assert len(values) > 7 * count
    assert wave.min() - 0.1 < values.min() and values.max() < wave.max() + 0.1


@pytest.mark.parametrize("rate", [10, 100, 1000])
@pytest.mark.parametrize("packet, delay, loss, goal",
                         [(1, 0.5, 0, 0.03), (1, 0.1, 0.01, 0.04), (100, 1, 0, 0.8)])
def test_the_automatic_latency_is_enough(rate, packet, delay, loss, goal):
    """The delay and the goal are in periods."""
    random = np.random.default_rng(3)
    ticks = np.arange(4000)
    sent = ticks[packet - 1::packet] + random.exponential(delay, len(ticks) // packet)
    kept = random.random(len(ticks)) >= loss
    stamps = np.repeat(np.maximum.accumulate(sent), packet) * SECOND / rate
    done = live(stamps[kept], ticks[kept], f"rate={rate} timing=smooth method=linear")
    times, values = split_records(done)
    assert done.warnings == []
    assert np.std((times * rate / SECOND - values[:, 0])[1000:]) < goal


@needs_cases
def test_the_shared_cases():
    wrap = table(resample(CASES / "clock-wrap.csv", "-r", 100).stdout)
    np.testing.assert_allclose(wrap[:, 1], 0.7704 + np.arange(25), atol=1e-6)
    seconds = CASES / "whole-second-stamps.csv", "-r", 5
    assert "--timing=smooth" in resample(*seconds).stderr
    cured = table(resample(*seconds, "--timing", "smooth").stdout)
    np.testing.assert_allclose(cured[:, 1], np.arange(25), atol=1e-6)
    t, y = np.loadtxt(CASES / "live-start.csv", delimiter=",", skiprows=1).T
    values = split_records(live(t * SECOND, y, "rate=1000 timing=smooth"))[1]
    assert len(values) > 70 and -0.1 < values.min() and values.max() < 1.1


def test_the_manual_shows_what_the_command_finds():
    example, shown = code_blocks("docs/clocks.md")["Clocks"]
    ticks = np.arange(6000).reshape(-1, 6)
    delays = np.random.default_rng(1).exponential(0.002, len(ticks))
    kept = np.delete(np.arange(len(ticks)), [300, 700])
    write("time (s),x", (f"{ticks[i, -1] / 200 + delays[i]:.6f},{tick}"
                         for i in kept for tick in ticks[i]))
    found = re.search(r"clock found at (\S+) Hz: jitter (\S+) ms(.*)", run(example).stderr)
    assert float(found[1]) == pytest.approx(200, abs=0.002)
    assert float(found[2]) == pytest.approx(np.abs(np.diff(delays)).mean() * 1e3, rel=0.2)
    assert found[3] == ", bursts of 6.0, 12 lost" and found[3] in shown
