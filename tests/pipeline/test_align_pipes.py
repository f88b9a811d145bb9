# SPDX-License-Identifier: MIT
"""Several pipes with their own stamps, under --max-latency. No test waits for a set time: each
waits for rows that can only come if the command does not."""
import os
import select
import signal
import subprocess
import time
import tty

import numpy as np
import pytest

from command_harness import assert_resampled, run, table
from command_harness import scratch  # noqa: F401

PATIENCE = 120


class Sensors:
    """Two pipes or serial ports, whose values are their stamps."""

    def __init__(self, kind, *flags, latency="200ms"):
        self.ports = {name: os.openpty() for name in "ab" if kind == "ports"}
        for name in "ab":
            if self.ports:
                tty.setraw(self.ports[name][1])
                os.symlink(os.ttyname(self.ports[name][1]), name)
            else:
                os.mkfifo(name)
        self.process = subprocess.Popen(
            ["spline-resample", "a", "b", "--max-latency", latency, "--method", "spline", *flags],
            stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.pipes = {name: open(self.ports[name][0] if self.ports else name, "w", buffering=1)
                      for name in "ba"}
        self.text = b""

    def send(self, name, start, stop):
        header = "" if start else f"time,{name}\n"
        self.pipes[name].write(header + "".join(
            f"{t:.3f},{t:.3f}\n" for t in np.arange(start * 40, stop * 40 + 1)[bool(start):] / 40))

    def await_row(self, time):
        while self.text.count(b"\n") < 2 or float(self.text.split(b"\n")[-2].split(b",")[0]) < time:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], self.text[-200:]
            more = os.read(self.process.stdout.fileno(), 1 << 16)
            assert more, self.process.stderr.read()
            self.text += more

    def finish(self):
        """A port has no end, so its user interrupts the command."""
        if self.ports:
            self.await_row(6)
            self.process.send_signal(signal.SIGINT)
        else:
            for pipe in self.pipes.values():
                pipe.close()
        rest, said = self.process.communicate(timeout=PATIENCE)
        assert self.process.returncode == (-signal.SIGINT if self.ports else 0), said
        return table(self.text + rest).T, said.decode()


@pytest.fixture(params=["pipes --rate=10", "pipes --at=instants.csv", "ports --rate=10"])
def sensors(request):
    np.savetxt("instants.csv", np.arange(61) / 10, "%.1f", header="time", comments="")
    made = Sensors(*request.param.split())
    yield made
    made.process.kill()


def test_rows_come_while_the_pipes_are_open(sensors):
    for second in range(6):
        for name in "ab":
            sensors.send(name, second, second + 1)
        sensors.await_row(second + 0.5)
    (t, a, _), _ = sensors.finish()
    np.testing.assert_allclose(t, np.arange(61) / 10)
    np.testing.assert_allclose(a[~np.isnan(a)], t[~np.isnan(a)], atol=1e-6)
    assert not np.isnan(a[:11]).any()


def test_a_pipe_that_stalls_is_not_waited_for(sensors):
    sensors.send("a", 0, 4)
    sensors.send("b", 0, 1)
    sensors.await_row(4)
    sensors.send("b", 1, 6)
    sensors.await_row(6)
    (t, a, b), said = sensors.finish()
    np.testing.assert_allclose(t, np.arange(61) / 10)
    np.testing.assert_allclose(a, np.where(t <= 4, t, np.nan), atol=1e-6)
    np.testing.assert_allclose(b, np.where((t <= 1) | (t > 4), t, np.nan), atol=1e-6)
    assert "120 late samples dropped" in said


def test_a_pipe_that_waited_for_another_to_start_has_not_stalled():
    sensors = Sensors("pipes", "--rate=10", latency="1s")
    sensors.send("a", 0, 1)
    sensors.pipes["b"].write("# The command reads this, and then starts its pipeline.\n")
    time.sleep(1.5)
    sensors.send("b", 0, 3)
    sensors.await_row(0)
    sensors.send("a", 1, 3)
    sensors.await_row(3)
    (t, a, b), said = sensors.finish()
    np.testing.assert_allclose([t, a, b], [np.arange(31) / 10] * 3, atol=1e-6)
    assert "late" not in said


def test_pipes_that_flow_lose_nothing():
    t = np.arange(200000) / 1000
    np.savetxt("long.csv", np.column_stack([t, 2 * t]), "%.3f", ",", header="time,x", comments="")
    rows = table(run("spline-resample <(cat long.csv) <(awk 'NR % 9 == 2 || NR == 1' long.csv) "
                     "--rate 10 --max-latency 20s").stdout)
    np.testing.assert_allclose(rows, np.outer(t[::100], [1, 2, 2]), atol=1e-6)


@pytest.mark.parametrize("feed", ["cat imu.csv", "gzip -c imu.csv",
                                  "head -n 70 imu.csv; sleep 0.1; tail -n +71 imu.csv"])
def test_max_latency_leaves_alone_what_is_not_said_to_be_a_pipe(feed):
    done = run(f"({feed}) | gst-launch-1.0 -q fdsrc ! splinecsvparse ! splinealign rate=50 "
               "max-latency=10000000 ! splinecsvenc ! fdsink async=false")
    assert_resampled(done.stdout, 50, exact=True)
