# SPDX-License-Identifier: MIT
"""The flags that the command suggests for channels that are not smooth quantities."""
import shlex
from pathlib import Path

import numpy as np
import pytest

from command_harness import resample, run, scratch, table  # noqa: F401
from logs import DATA, LOGS, needs_logs

SECONDS = [0, 1, 2, 3, 4, 5]
SPEED = [20, 21.5, 22, 21, 19.5, 19]
GEAR = [4, 4, 4, 5, 5, 5]
HEADING = [345, 351, 357, 3, 9, 15]


def write(path, header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns))
    Path(path).write_text("\n".join([header, *rows, ""]), encoding="utf-8")
    return path


def advice_in(text):
    """The last line, if it is advice."""
    *_, before, last = text.splitlines()
    assert before.split()[0].lower() == "advice" or "smooth quantity" not in text
    return last.strip() if "smooth quantity" in before else ""


def summarised(*arguments, **options):
    return advice_in(resample(*arguments, "-o", "out.csv", **options).stderr)


def described(*arguments):
    return advice_in(resample(*arguments, "--describe").stdout.decode())


@pytest.fixture
def drive():
    return write("drive.csv", "time,speed,gear,heading", SECONDS, SPEED, GEAR, HEADING)


def test_a_state_and_a_heading(drive):
    wanted = "--states gear --angles heading:360"
    assert summarised(drive, "-r", 2) == wanted
    assert summarised(input=Path(drive).read_bytes()) == wanted
    assert described(drive) == wanted
    assert "--states" not in resample(drive, "-q").stderr


def test_a_log_that_reports_on_change():
    write("iron.csv", "time,watts", [0, 240, 480, 484, 492, 700, 704, 960],
          [0.7, 0.6, 0.7, 1200, 1215, 1208, 0.6, 0.7])
    assert summarised("iron.csv", "-p", "1min") == "--states watts"


def test_a_total_but_no_row_number_or_second_clock():
    times, count = [0, 1800, 1801, 5400], [0, 1, 2, 3]
    write("rain.csv", "time,row,tip count,ms", times, count, count, [1000 * t for t in times])
    assert summarised("rain.csv", "-p", "10min") == "--counters 'tip count'"


def test_a_counter_that_wraps():
    write("wheel.csv", "time,pulses", range(400), np.arange(400) * 333 % 65536)
    assert described("wheel.csv") == "--counters pulses:65536"


def test_clean_logs_get_none():
    write("close.csv", "time,y", [0, 0.08, 0.08001], [0, 0.1, 0.2])
    write("sentinel.csv", "time,y", range(20), [-9999 if i == 9 else i / 10 for i in range(20)])
    for log in "imu.csv", "close.csv", "sentinel.csv":
        assert summarised(log) == described(log) == ""


@pytest.mark.parametrize("given, wanted", [
    ("heading:360", "--states gear"), ("2:360", "--states gear"), ("gear:8, heading:360", ""),
    ("gear:8", "--angles gear:8,heading:360")])
def test_a_channel_with_a_kind_gets_none(drive, given, wanted):
    assert summarised(drive, "--angles", given) == described(drive, "--angles", given) == wanted


def test_several_inputs_get_each_flag_once_each(drive):
    write("ship.csv", "time,course", SECONDS, HEADING)
    inputs = "imu.csv", drive, "ship.csv"
    assert summarised(*inputs) == described(*inputs) == (
        "--states '' --states gear --states '' "
        "--angles '' --angles heading:360 --angles course:360")
    assert summarised(drive, "ship.csv", "--angles", "heading:360", "--angles", "") == (
        "--states gear --states '' --angles heading:360 --angles course:360")


@pytest.mark.parametrize("header, wanted", [
    ("speed,it's $HOME (°)", "it's $HOME (°)"), ('speed,"yaw, true"', "1"), ("yaw,yaw", "1"),
    ('1,"a,b"', "01"), ("speed,\x1b[2Jyaw", "1"), ("speed,-yaw", "-yaw")])
def test_it_can_be_pasted(header, wanted):
    write("odd.csv", "time," + header, SECONDS, SPEED, HEADING)
    flags = summarised("odd.csv", "--header", "yes")
    assert shlex.split(flags) == ["--angles", wanted + ":360"]
    done = run("spline-resample odd.csv --header yes -r 4 " + flags)
    assert advice_in(done.stderr) == ""
    np.testing.assert_allclose(table(done.stdout)[:, 2], (345 + 1.5 * np.arange(21)) % 360,
                               atol=1e-9)


@pytest.mark.parametrize("header, wanted", [
    ("door,time,note,speed", "--columns speed,door --states door"),
    ('"door, left",time,note,m/s', """--columns 'm/s,"door, left"' --states 1"""),
    ("x,time,note,x", "--columns 3,x --states 1")])
def test_left_out_booleans(header, wanted):
    write("door.csv", header, ["off", "off", "On", "on", "off", "on"], SECONDS, "abcdef", SPEED)
    assert summarised("door.csv") == described("door.csv") == wanted
    done = run("spline-resample door.csv -r 2 " + wanted)
    assert advice_in(done.stderr) == ""
    assert list(table(done.stdout)[:, 2]) == [0, 0, 0, 0, 1, 1, 1, 1, 0, 0, 1]


def test_taking_it_leaves_none(drive):
    inputs = "imu.csv", drive
    assert summarised(*inputs, *shlex.split(summarised(*inputs))) == ""


REAL = {
    "eyetracker-gaze.tsv": "--states LValidity,RValidity",
    "gps-liverpool-bus.csv": "--states vehicle_id,trip_id --angles bearing:360",
    "hobo-rain-events.csv": "--counters 1",
    "homeassistant-history.csv": "--counters state",
    "physicstoolbox-clock-time.csv": "--held gFx,gFy,gFz,ax,ay,az,p,Bx,By,Bz",
    "physicstoolbox-decimal-comma.csv":
        "--held gFx,gFy,gFz,Pitch,Gain --angles Azimuth:360,Roll:360",
    "polar-pulse-intervals.txt": "--states blocker --held 'hr [bpm]'",
    "xio-fusion-imu.csv": "--held 'Magnetometer X (uT),Magnetometer Y (uT),Magnetometer Z (uT)'",
}


@needs_logs
@pytest.mark.parametrize("name", LOGS)
def test_real_logs(name):
    flags = [f"--{key}={value}" for key, value in LOGS[name][-1].items()]
    assert described(DATA / name, *flags) == REAL.get(name, "")
