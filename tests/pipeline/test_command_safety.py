# SPDX-License-Identifier: MIT
"""spline-resample when things go wrong, and on a terminal: no file of the user's is harmed."""
import os
import pty
import select
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from command_harness import SYNTHETIC, assert_resampled, files, resample, run, table
from command_harness import scratch  # noqa: F401

GOOD = "an earlier result\n"


@pytest.fixture(autouse=True)
def earlier_result(scratch):  # noqa: F811
    Path("out.csv").write_text(GOOD)


def assert_unharmed(*others):
    assert Path("out.csv").read_text() == GOOD
    assert Path("imu.csv").read_bytes() == SYNTHETIC.read_bytes()
    assert files() == sorted(["imu.csv", "out.csv", *others])


def partial_files():
    return [path for path in Path().glob("*.partial") if path.stat().st_size]


def wait_for_output(process):
    deadline = time.monotonic() + 60
    while not partial_files():
        assert time.monotonic() < deadline and process.poll() is None
        time.sleep(0.01)


@contextmanager
def started(*arguments, **options):
    def hear_interrupts():
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)

    with subprocess.Popen(["spline-resample", *arguments], preexec_fn=hear_interrupts,
                          **{"stderr": subprocess.PIPE, **options}) as process:
        try:
            yield process
        finally:
            process.kill()


def write_endless_job():
    """A small log that takes minutes to resample."""
    Path("slow.csv").write_text("time (s),x\n" + "".join(f"{t},{t % 7}\n" for t in range(50_000)))
    return "slow.csv", "--rate", "50k"


@pytest.mark.parametrize("line", [
    "spline-resample imu.csv -o imu.csv", "spline-resample imu.csv -o ../${PWD##*/}/./imu.csv",
    "spline-resample imu.csv -o soft", "spline-resample soft -o hard",
    "spline-resample -o imu.csv < imu.csv", "spline-resample imu.csv >> imu.csv",
    "spline-resample imu.csv -o out.csv --plot hard", "spline-resample out.csv imu.csv -o soft"])
def test_an_input_is_never_overwritten(line):
    os.symlink("imu.csv", "soft")
    os.link("imu.csv", "hard")
    assert "would overwrite the input" in run(line, status=2).stderr
    assert_unharmed("soft", "hard")


@pytest.mark.parametrize("name", ["out.png", "new.png"])
def test_plot_and_output_differ(name):
    os.link("out.csv", "out.png")
    assert "both" in resample("imu.csv", "-o", name, "--plot", "./" + name, status=2).stderr
    assert_unharmed("out.png")


def test_a_replaced_file_keeps_its_mode_and_its_link():
    os.chmod("out.csv", 0o640)
    os.symlink("out.csv", "link.csv")
    run("umask 022; for out in link.csv new.csv; do spline-resample imu.csv -r 50 -o $out; done")
    assert_resampled("out.csv", 50)
    assert Path("link.csv").is_symlink()
    assert [os.stat(name).st_mode & 0o777 for name in ("out.csv", "new.csv")] == [0o640, 0o644]


@pytest.mark.parametrize("line, message", [
    ("ulimit -f 8; spline-resample imu.csv -r 1k -o out.csv", "write out.csv: File too large"),
    ("spline-resample imu.csv -o /dev/full", "write /dev/full: No space left"),
    ("spline-resample imu.csv > /dev/full", "write standard output: No space left"),
    ("spline-resample --describe imu.csv > /dev/full", "write standard output: No space left"),
    ("spline-resample imu.csv -o out.csv --plot /dev/full", "write /dev/full: No space left"),
    ("spline-resample imu.csv -o out.csv --plot no/p.png", "write no/p.png: No such file"),
    ("spline-resample imu.csv -o .", "write .: Is a directory"),
    ("spline-resample no.csv -o out.csv", "read no.csv: No such file"),
    ("spline-resample . -o out.csv", "read .: Is a directory"),
    ("spline-resample /dev/null -o out.csv", "/dev/null is empty"),
    ("echo time,x | spline-resample -r 1 -o out.csv", "no samples"),
    ("echo time,x | spline-resample -o out.csv", "no samples"),
    ("printf 'time,x\\n0.5,1\\n' | spline-resample -o out.csv", "give --rate"),
    ("printf 'time,x\\n0.5,1\\n0.7,2\\n' | spline-resample -r 1 -o out.csv", "--origin first"),
    ("printf 'RIFF0000WAVEjunk' | spline-resample -r 1 -o out.csv", "standard input"),
])
def test_a_failure_leaves_the_earlier_result(line, message):
    assert message in run(line, status=1).stderr
    assert_unharmed()


def test_rows_before_a_bad_one_reach_stdout_but_no_file():
    Path("bad.csv").write_bytes(SYNTHETIC.read_bytes() + b"oops,1,2,3\n7,1,2,3\n")
    arguments = "bad.csv", "-r", 50, "--on-error", "fail"
    done = resample(*arguments, status=1)
    assert "ine 125" in done.stderr
    assert_resampled(done.stdout, 50)
    resample(*arguments, "-o", "out.csv", status=1)
    assert_unharmed("bad.csv")


@pytest.mark.parametrize("line", [
    "spline-resample torn.csv -r 1 --on-error fail",
    "gst-launch-1.0 -q filesrc location=torn.csv ! splinecsvparse on-error=fail ! queue"
    " ! splineresample rate=1 ! queue ! identity sleep-time=5000 ! splinecsvenc ! fdsink"])
def test_rows_before_a_torn_last_line_pass_every_queue(line):
    times = np.arange(100_000)  # over 1 MiB, so that the command has a queue too
    rows = "".join(f"{t},{t % 7}.125\n" for t in times)
    Path("torn.csv").write_text("time (s),x\n" + rows + "100000,3.1")
    done = run(line, status=1)
    assert "Line 100002 is cut off" in done.stderr
    np.testing.assert_allclose(table(done.stdout), np.column_stack([times, times % 7 + 0.125]),
                               rtol=0, atol=1e-9)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupt_leaves_the_earlier_result(number):
    with started(*write_endless_job(), "-o", "out.csv", "--plot", "p.png") as process:
        wait_for_output(process)
        process.send_signal(number)
        assert process.wait(60) == -number
    assert_unharmed("slow.csv")


def test_an_interrupted_recording_is_kept_beside_the_earlier_result():
    with started("-r", "50", "-o", "out.csv", "--max-latency", "1s",
                 stdin=subprocess.PIPE) as process:
        process.stdin.write(SYNTHETIC.read_bytes())
        process.stdin.flush()
        wait_for_output(process)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
        (kept,) = partial_files()
        assert kept.name in process.stderr.read().decode()
    np.testing.assert_allclose(table(kept)[:, 0], np.arange(301) / 50)
    assert_unharmed(kept.name)


def test_a_closed_pipe_ends_it_in_silence():
    with started(*write_endless_job(), "--plot", "p.png", stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"time (s),x\n"
        process.stdout.close()
        assert process.wait(60) == -signal.SIGPIPE
        assert process.stderr.read() == b""
    assert_unharmed("slow.csv")


@pytest.fixture
def terminal():
    ours, theirs = pty.openpty()
    yield ours, theirs
    os.close(ours)
    os.close(theirs)


def read_until(fd, text, seen=b""):
    while text not in seen:
        assert select.select([fd], [], [], 60)[0], seen
        seen += os.read(fd, 4096)
    return seen


def test_progress_shows_on_a_terminal_and_is_erased(terminal):
    ours, theirs = terminal
    with started(*write_endless_job(), "-o", "/dev/null", stderr=theirs,
                 env={**os.environ, "TERM": "xterm"}) as process:
        seen = read_until(ours, b" rows")
        assert b"% [" in seen
        process.send_signal(signal.SIGINT)
        process.wait(60)
    os.write(theirs, b"$")
    assert read_until(ours, b"$", seen).endswith(b"\r\033[K$")


@pytest.mark.parametrize("arguments, message", [
    ([], b"name a file"), (["imu.csv", "--output-format", "wav"], b"terminal cannot show WAV")])
def test_a_terminal_is_neither_waited_for_nor_garbled(terminal, arguments, message):
    with started(*arguments, stdin=terminal[1], stdout=terminal[1]) as process:
        assert process.wait(60) == 2
        assert message in process.stderr.read()
