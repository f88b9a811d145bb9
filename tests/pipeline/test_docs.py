# SPDX-License-Identifier: MIT
"""Runs the commands and examples of the README and the manual, as they are written there."""
import doctest
import os
import pty
import re
import select
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.io import wavfile

from command_harness import (EXAMPLES, ROOT, assert_png, assert_resampled, code_blocks,
                             compile_example, expected, expected_of_auto, run, table)
from command_harness import scratch  # noqa: F401
from logs import DATA, needs_logs

RECIPES = code_blocks("docs/recipes.md")


def test_readme():
    (entry, command, pipeline), = code_blocks("README.md").values()
    for name in re.findall(r"^\./run (\w+)", entry, re.M):
        assert f"  {name} " in run([ROOT / "run"], status=2).stderr
    for line in pipeline, command:
        run(line)
        assert_resampled("imu-100hz.csv", 100, exact=line == pipeline)
        os.remove("imu-100hz.csv")
    assert_png("imu.png")


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/recipes.md"])
def test_no_example_hides_from_these_tests(page):
    """They find fenced code only."""
    prose = re.sub(r"^```.*?^```", "", (ROOT / page).read_text(), flags=re.M | re.S)
    assert not re.search(r"^( {4}|\t| *```|~~~)", prose, re.M)


def run_session(block):
    """Runs each line that starts with $, and compares what it prints. "..." is any text."""
    before, *steps = re.split(r"^\$ ((?:.*\\\n)*.*\n)", block, flags=re.M)
    assert steps and not before
    for line, shown in zip(steps[::2], steps[1::2]):
        printed = run("exec 2>&1\n" + line).stdout.decode()
        assert doctest.OutputChecker().check_output(
            shown, printed, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE), line + printed


def test_tutorial():
    os.symlink(ROOT / "docs", "docs")
    for blocks in code_blocks("docs/tutorial.md").values():
        for block in blocks:
            run_session(block)
    pictures = re.findall(r"\]\(tutorial/(.*?)\)", (ROOT / "docs/tutorial.md").read_text())
    assert sorted(pictures) == sorted(path.name for path in Path().glob("*.png"))

    # The formulas behind the log. Its noise has a mean of 0.1, and the outage is a guess.
    _, temperature, heater, energy = table("even.csv").T
    minutes = np.arange(0, 1441, 10)
    truth = 17.1 - 6 * np.cos((minutes / 60 - 2) * np.pi / 12) + 0.6 * np.sin(minutes / 45)
    measured = (minutes < 900) | (minutes > 1100)
    np.testing.assert_allclose(temperature[measured], truth[measured], atol=0.2)
    assert set(heater) == {0, 1} and energy[-1] - energy[0] == 9


def test_the_tutorials_log_is_what_its_script_writes():
    assert run([sys.executable, EXAMPLES / "make_greenhouse.py"]).stdout == (
        EXAMPLES / "greenhouse.csv").read_bytes()


@pytest.mark.parametrize("page", [
    page.name for page in sorted((ROOT / "docs").glob("*.md"))
    if "```console" in page.read_text() and page.name != "tutorial.md"])
def test_sessions_of_the_reference_pages(page):
    shutil.copy(EXAMPLES / "greenhouse.csv", ".")
    for block in re.findall(r"^```console\n(.*?)^```", (ROOT / "docs" / page).read_text(),
                            re.M | re.S):
        run_session(block)


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    manual = sorted((ROOT / "docs").glob("*.md"))
    for page in ROOT / "README.md", ROOT / "CONTRIBUTING.md", *manual:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            assert not anchor or anchor in (
                re.sub(r"[^-\w ]", "", title.lower()).replace(" ", "-")
                for title in re.findall(r"^#+ (.*)", target.read_text(), re.M)), (page.name, anchor)
    contents = (ROOT / "README.md").read_text().split("## Manual")[1]
    assert [page.name for page in manual if f"(docs/{page.name})" not in contents] == []


@needs_logs
def test_contributors_get_the_real_logs():
    """The network is stood in for by the logs at hand, made longer as some of the originals are."""
    os.makedirs("checkout/tests")
    shutil.copy(ROOT / "tests/real-logs.tsv", "checkout/tests")
    curl = f"""curl() {{ {{ cat '{DATA.parent}'/"$file"; echo more; }} > "${{@: -1}}"; }}\n"""
    run(curl + "".join(code_blocks("CONTRIBUTING.md")["The real logs"]), cwd="checkout")
    for folder in "data", "shapes":
        run(["diff", "-rq", "-x", "README.md", "-x", "SOURCES.tsv", DATA.parent / folder,
             f"shared/{folder}"])


def check_sensor_log(line):
    assert b"time-column   time (s)" in run(line).stdout
    assert_resampled("imu-100hz.csv", 100)
    assert_png("imu.png")
    # ay has nothing above 1.5 Hz, so away from the ends the filter leaves it alone.
    np.testing.assert_allclose(table("imu-5hz.csv")[8:-8, 2], expected(5)[8:-8, 2], atol=0.05)


def check_dirty_log(line):
    rows = [row.split(",") for row in run(line).stdout.decode().splitlines()[1:]]
    assert [row[0] for row in rows] == [f"2024-02-01T0{hour}:00:00Z" for hour in range(7)]
    assert [float(row[1]) for row in rows] == pytest.approx([1, 1.6, 2.2, 2.2, 2.2, 0.5, 0.7])


def check_derivative(line):
    run(line)
    assert_resampled("jerk.csv", 100, derivative=1)
    t, _, ay, _ = table("smooth-jerk.csv")[50:-50].T
    np.testing.assert_allclose(
        ay, -np.pi * np.sin(np.pi * t) + 0.9 * np.pi * np.cos(3 * np.pi * t), atol=0.15)


def check_bluetooth(line):
    """A 104 Hz sensor, whose packets of 8 are stamped when they come, up to 15 ms late."""
    taken = np.arange(4000) / 104
    came = np.repeat(taken[7::8] + np.random.default_rng(1).uniform(0, 0.015, 500), 8)
    np.savetxt("bluetooth.csv", np.c_[came, np.sin(10 * taken)], "%.6f", ",", header="t (s),ax",
               comments="")
    run(line)
    t, ax = table("imu-100hz.csv").T
    np.testing.assert_allclose(np.diff(t), 0.01, atol=1e-9)
    # The mean delay cannot be known, so the phase is free.
    waves = np.c_[np.sin(10 * t), np.cos(10 * t)]
    weights = np.linalg.lstsq(waves, ax, rcond=None)[0]
    assert np.hypot(*weights) == pytest.approx(1, abs=0.01)
    np.testing.assert_allclose(ax, waves @ weights, atol=0.03)


def check_home_automation(line):
    days = ["2024-03-01T00:00:00.000+01:00,9", "2024-03-02T00:00:00.000+01:00,12"]
    run(line)
    assert Path("daily.csv").read_text().splitlines()[1:] == days
    others = "".join(f"sensor.hall,{20 + i},2024-03-01T0{i}:00:00.000Z\n" for i in range(5))
    run(line.replace("\nEND", f"\n{others}END"))
    assert Path("daily.csv").read_text().splitlines()[1:] == days

    # Taken for watts, each reading lasts until the next.
    run(line.replace("--counters", "--states").replace("change -o", "integral -o"))
    np.testing.assert_allclose(table("daily.csv")[:, 1], [
        60 * (1200 * 740 + 1204.5 * 700), 60 * (1209 * 945 + 1215.5 * 495)])


@needs_logs
def test_daily_energy_of_a_real_export():
    """One of its readings is 142 kWh too low, and two more are off by a tenth."""
    recipe, = RECIPES["Daily energy from a home-automation export"]
    shutil.copy(DATA / "homeassistant-history.csv", "history.csv")
    run(recipe.split("\nEND\n")[1].replace("sensor.energy",
                                           "sensor.electricity_meter_feed_in_tariff_1"))
    meter = table("history.csv")[:, 1]
    assert table("daily.csv")[:, 1].sum() == pytest.approx(meter[-1] - meter[0], abs=0.2)


def check_counters(line):
    run(line)
    np.testing.assert_allclose(table("hourly.csv")[:, 1], [0, 0.6, 0.2, 0.6], atol=1e-12)
    np.testing.assert_allclose(table("monthly.csv")[:, 1], [310, 290])


def check_daily(line):
    run(line)
    air = PchipInterpolator([0, 5, 15, 28, 40, 48], [14, 11, 25, 13, 28, 17])
    np.testing.assert_allclose(table("daily.csv")[:, 1:], [[11, air.integrate(0, 24) / 24, 25],
                                                           [13, air.integrate(24, 48) / 24, 28]])


def test_periods():
    blocks = code_blocks("docs/periods.md")
    run(*blocks["Statistics"])
    fine = expected(1000)[:6000, 2].reshape(6, 1000)
    np.testing.assert_allclose(table("seconds.csv")[:, 4:7].T,
                               [fine.min(1), fine.mean(1), fine.max(1)], atol=0.01)
    np.testing.assert_allclose(table(run(*blocks["Local time"]).stdout)[:, 1], [24, 23, 24])


def read_live(line, count, send=lambda step: None, on_grid_from=0):
    """The first rows of a command that never ends. Calls send every 20 ms or so."""
    with subprocess.Popen(["bash", "-ec", line], stdout=subprocess.PIPE, stdin=subprocess.DEVNULL,
                          start_new_session=True) as process:
        try:
            text = b""
            for step in range(3000):
                send(step)
                time.sleep(0.02)
                if select.select([process.stdout], [], [], 0)[0]:
                    text += os.read(process.stdout.fileno(), 1 << 16)
                if text.count(b"\n") > count or process.poll() is not None:
                    break
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    rows = table(b"\n".join(text.splitlines()[:count + 1]))
    assert len(rows) == count
    np.testing.assert_allclose(np.diff(rows[on_grid_from:, 0]), 0.02, atol=1e-9)
    return rows


def check_stdin(line):
    np.testing.assert_allclose(read_live(line, 270), expected(50)[:270], atol=0.01)


@contextmanager
def serial_port():
    device, port = pty.openpty()
    try:
        yield device, port
    finally:
        os.close(device)
        os.close(port)


def check_serial(line):
    with serial_port() as (device, port):
        def send(step):
            # Lines that piled up behind a slow start would have no true times.
            if not select.select([port], [], [], 0)[0]:
                os.write(device, b"%d,%d\n" % (step, 2 * step + 1))

        # Lines that are read at once at the start make a record of their own.
        rows = read_live(line.replace("/dev/ttyUSB0", os.ttyname(port)), 50, send, on_grid_from=3)
    # The instants depend on the machine's load, but both channels have the same ones.
    rows = rows[~np.isnan(rows[:, 1])]
    assert rows[-1, 1] > rows[0, 1]
    np.testing.assert_allclose(rows[:, 2], 2 * rows[:, 1] + 1, atol=1e-6)


def check_udp(line):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            address = probe.getsockname()

        def send(step):
            seconds = 0.02 * step + 0.003 * (step % 3 + 1)
            sender.sendto(b"%.3f,%.3f\n" % (seconds, 5 * seconds), address)

        rows = read_live(line.replace("5005", str(address[1])), 25, send)
    np.testing.assert_allclose(rows[:, 1], 5 * rows[:, 0], atol=1e-9)


def check_two_sensors(line):
    run(line)
    imu = expected(50)
    pressure = np.interp(imu[:, 0], [0, 2, 4, 6], [1013, 1011, 1010, 1012])
    np.testing.assert_allclose(table("both.csv"), np.column_stack([imu, pressure]), atol=1e-7)


def check_windows(line):
    run(line)
    rows = expected(50)[:, 1:]
    np.testing.assert_allclose(np.fromfile("windows.f32", "f4").reshape(-1, 100, 3),
                               [rows[i:i + 100] for i in range(0, 201, 50)], atol=1e-6)


def check_frames(line):
    run("gst-launch-1.0 -q videotestsrc num-buffers=125 ! video/x-raw,width=32,height=32,"
        "framerate=25/1 ! jpegenc ! qtmux ! filesink location=clip.mp4")
    run(line)
    wanted = expected_of_auto(50)[25::2][:125] - [0.5, 0, 0, 0]
    np.testing.assert_allclose(table("frames.csv"), wanted, atol=1e-7)


def check_overlay(line):
    """A black camera: where the plot lies, its paper shows, and its curve in colour."""
    line = line.replace("v4l2src", "videotestsrc is-live=true pattern=black").replace(
        "autovideosink", "video/x-raw,format=RGB ! fdsink")
    with serial_port() as (device, port), subprocess.Popen(
            ["bash", "-ec", "exec " + line.replace("/dev/ttyUSB0", os.ttyname(port))],
            stdout=subprocess.PIPE) as process:
        try:
            for step in range(3000):
                os.write(device, b"%d\n" % (step % 10))
                if not select.select([process.stdout], [], [], 0.02)[0]:
                    continue
                frame = np.frombuffer(process.stdout.read(480 * 640 * 3), "u1").reshape(480, 640, 3)
                assert frame[:310].max() < 8
                if (np.ptp(frame[320:], axis=2) > 40).sum() > 200:
                    break
        finally:
            process.kill()
    assert (np.ptp(frame[320:], axis=2) > 40).sum() > 200
    assert np.median(frame[320:]) == pytest.approx(0.6 * 255, abs=10)


def check_audio(line):
    run(line)
    for name, wanted in ("tone-48k.wav", 48000), ("tone-96k.wav", 96000):
        rate, values = wavfile.read(name)
        assert rate == len(values) == wanted
        # audiotestsrc starts one frame into its sine.
        tone = 0.8 * np.sin(2 * np.pi * 440 * (np.arange(rate) / rate + 1 / 44100))
        np.testing.assert_allclose(values[1000:-1000], tone[1000:-1000], atol=1e-4)


def check_shards(line):
    run(line)
    assert_resampled("joined.csv", 100)


CHECKS = {
    "A Bluetooth IMU to 100 Hz": check_bluetooth,
    "Daily energy from a home-automation export": check_home_automation,
    "Hourly rain and monthly energy": check_counters,
    "Daily minimum, mean and maximum": check_daily,
    "A sensor log": check_sensor_log, "A dirty log": check_dirty_log,
    "A derivative": check_derivative, "Live from stdin": check_stdin,
    "Live from a serial port": check_serial, "Live from UDP": check_udp,
    "A row for each video frame": check_frames, "A live plot over a video": check_overlay,
    "Two sensors": check_two_sensors, "Audio": check_audio, "Shards": check_shards,
    "Windows for a model": check_windows,
}


# test_mqtt.py has the one that needs a broker.
@pytest.mark.parametrize("heading", [name for name in RECIPES if name != "Live from MQTT"])
def test_recipe(heading):
    CHECKS[heading]("".join(RECIPES[heading]))


def test_records_from_numpy():
    write, pipeline, read = code_blocks("docs/record-format.md")["From NumPy"]
    run([sys.executable, "-c", write])
    run(pipeline)
    printed = re.findall(rb"[\d.]+", run([sys.executable, "-c", read]).stdout)
    assert list(map(float, printed)) == [0, 0.25, 0.5, 0.75, 1, 0, 2.5, 5, 7.5, 10]


def run_with_core(line):
    build = os.environ["SPLINE_BUILD_DIR"]
    env = {**os.environ, "PKG_CONFIG_PATH": f"{build}/meson-uninstalled",
           "LD_LIBRARY_PATH": f"{build}/core", "CPATH": f"{ROOT}/core/include"}
    return run(line, env=env).stdout


def run_example(name):
    return table(run_with_core(compile_example(name)))


def test_first_c_example():
    source, line = code_blocks("docs/c-api.md")["The C API"]
    Path("program.c").write_text(source)
    assert float(run_with_core(line)) == CubicSpline([0, 1, 2], [0, 1, 0], bc_type="natural")(0.5)


def test_whole_record_example():
    spline = CubicSpline([0, 0.7, 2.1, 3], [1, 2.5, 0.5, 1.5], bc_type="natural")
    rows = [[t, spline(t), spline(t, 1), spline.integrate(0, t)] for t in np.arange(7) / 2]
    np.testing.assert_allclose(run_example("whole-record.c"), rows, atol=1e-7)


@pytest.mark.parametrize("name", ["stream.c", "appsrc.c"])
def test_streaming_examples(name):
    t = np.arange(500) / 50
    np.testing.assert_allclose(run_example(name), np.column_stack([t, np.sin(t), np.cos(t)]),
                               atol=1e-4)


def test_python_example():
    printed = run([sys.executable, EXAMPLES / "read_resampled.py", "imu.csv", "12.5"]).stdout
    rows, _, _, *means = printed.split()
    assert int(rows) == 76
    np.testing.assert_allclose(np.array(means, float), expected(12.5)[:, 1:].mean(0), atol=1e-9)


def read_pages(*names):
    return "".join((ROOT / "docs" / f"{name}.md").read_text() for name in names)


def test_the_manual_has_every_public_function():
    headers = "".join(path.read_text() for path in (ROOT / "core/include").rglob("*.h"))
    functions = set(re.findall(r"NATSPLINE_API\s[^;(]*\b(natspline_\w+)\(", headers))
    named = set(re.findall(r"natspline_\w+", read_pages("c-api", "notices", "splinepath")))
    assert functions and functions - named == set()
    assert named - set(re.findall(r"natspline_\w+", headers)) == set()


# Each element's page, and those to which it refers for properties that it shares.
PROPERTY_PAGES = {
    "splineresample": ["audio"], "splinealign": ["splineresample"], "splinecsvparse": [],
    "splinejsonparse": ["splinecsvparse"], "splinecsvenc": [], "splineconvert": [],
    "splinepath": [], "splineplot": ["splineresample"],
}


def test_the_manual_has_every_property():
    elements = re.findall(r": +(spline\w+): ", run(["gst-inspect-1.0"]).stdout.decode())
    assert len(elements) >= 7
    for element in elements:
        shown = run(["gst-inspect-1.0", element]).stdout.decode()
        properties = set(re.findall(r"^ +([-a-z]+) *: .*\n +flags: ", shown, re.M))
        manual = read_pages(element, *PROPERTY_PAGES[element])
        named = set(re.findall(r"(?:`|^## )([-a-z]+)", manual, re.M))
        assert properties - named == {"name", "parent"} - named, element
