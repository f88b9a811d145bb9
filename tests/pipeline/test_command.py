# SPDX-License-Identifier: MIT
"""spline-resample: what it makes, and what it says."""
import os
import re
import shutil
import struct
import wave
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.io import wavfile

from command_harness import ROOT, SYNTHETIC, assert_resampled, expected, files, resample, run, table
from command_harness import scratch  # noqa: F401
from csv_harness import Gst
from logs import DATA, needs_logs


def write_log(name, times, values=None, header="time (s),x"):
    values = times if values is None else values
    np.savetxt(name, np.column_stack([times, values]), "%.9f", ",", header=header, comments="")


def tone(rate):
    times = np.arange(rate // 2) / rate
    return 0.5 * np.column_stack([np.sin(2 * np.pi * 440 * times), np.cos(2 * np.pi * 90 * times)])


def write_wav(name, width=2, rate=8000):
    counts = np.round(tone(rate) * 2**(8 * width - 1)).astype("<i4") + 128 * (width == 1)
    with wave.open(name, "wb") as wav:
        wav.setparams((2, width, rate, 0, "NONE", ""))
        wav.writeframes(counts.reshape(-1, 1).view("u1")[:, :width].tobytes())


@pytest.mark.parametrize("flags, rate", [
    ("--rate 100", 100), ("--rate 12.5", 12.5), ("--rate=25/2", 12.5), ("-r 0.2kHz", 200),
    ("--period 250ms", 4), ("-p 1/3s", 3), ("--period 0.025min", 2 / 3)])
def test_rates_and_periods(flags, rate):
    resample("imu.csv", *flags.split(), "-o", "out.csv")
    assert_resampled("out.csv", rate)
    assert files() == ["imu.csv", "out.csv"]


@pytest.mark.parametrize("line", [
    "spline-resample - -r 50 < imu.csv", "cat imu.csv | spline-resample -r 50 -o -",
    "spline-resample <(cat imu.csv) -r 50", "spline-resample imu.csv -r 50 -o /dev/stdout"])
def test_streams(line):
    assert_resampled(run(line).stdout, 50)


def test_stdout_keeps_what_was_written_before():
    run("{ echo '# first'; spline-resample imu.csv -r 50; echo '# last'; } > out.csv")
    assert re.fullmatch(r"# first\ntime.*\n# last\n", Path("out.csv").read_text(), re.S)
    assert_resampled("out.csv", 50)


def test_a_large_stream_is_whole_after_its_head_was_surveyed():
    write_log("long.csv", np.arange(100_000) / 200)
    done = run("cat long.csv | spline-resample")
    assert "--rate 200" in done.stderr
    np.testing.assert_allclose(table(done.stdout), table("long.csv"), atol=1e-9)


JITTER = np.random.default_rng(1).uniform(-0.1, 0.1, 3000)
COUNT = np.arange(3000)


@pytest.mark.parametrize("times, flag", [
    ((COUNT + JITTER) / 99.7, "--rate 100"),
    (COUNT / 256, "--rate 256"),
    (COUNT / 12.5, "--rate 12.5"),
    ((COUNT + JITTER) * 300, "--period 5min"),
    (COUNT[COUNT % 5 != 0] * 3600, "--period 1h"),
    (COUNT // 9 * 0.03 + COUNT % 9 * 1e-5, "--rate 300"),
], ids=["jitter", "exact", "fraction", "slow", "lost rows", "bursts"])
def test_the_typical_rate_is_used_and_named(times, flag):
    write_log("log.csv", times)
    done = resample("log.csv")
    assert f"using {flag}, the typical rate" in done.stderr
    assert done.stdout == resample("log.csv", *flag.split()).stdout


def test_properties_are_flags():
    assert_resampled(resample("imu.csv", "-r", 50, "--derivative", 1, "--degree", "auto").stdout,
                     50, derivative=1)
    samples = table(SYNTHETIC)
    rows = table(resample("imu.csv", "-r", 50, "--method", "pchip", "--columns", "ay").stdout)
    np.testing.assert_allclose(
        rows[:, 1], PchipInterpolator(samples[:, 0], samples[:, 2])(rows[:, 0]), atol=1e-9)


@pytest.mark.parametrize("max_gap, missing", [("2500ms", 2), ("3s", 0), ("0", 0)])
def test_times_have_units(max_gap, missing):
    write_log("log.csv", np.array([0, 1, 2, 5, 6, 7]))
    rows = table(resample("log.csv", "-r", 1, "--max-gap", max_gap).stdout)
    assert np.isnan(rows[:, 1]).sum() == missing


def test_reader_and_writer_have_their_own_flags():
    Path("log.csv").write_text("time (s)|x\n0|0,5\n2|1,5\n")
    done = resample("log.csv", "-r", 1, "--separator", "pipe", "--decimal", "comma", "--header=no",
                    "--output-separator", "tab", "--output-time-format", "ns")
    assert done.stdout == b"0\t0.5\n1000000000\t1\n2000000000\t1.5\n"


def test_help_has_every_property_and_the_manual_every_flag_of_its_own():
    text = resample("--help-all").stdout.decode()
    align = Gst.ElementFactory.make("splinealign")
    owners = [Gst.ElementFactory.make(name)
              for name in ("splinecsvparse", "splineresample", "splinecsvenc", "splineplot")]
    for owner in [*owners, align, align.request_pad_simple("sink_%u")]:
        names = {spec.name for spec in owner.list_properties()
                 if spec.owner_type == owner.__gtype__} - {"stats", "span", "pipe"}
        assert names and all(re.search(f" --(output-)?{name} ", text) for name in names)
    assert max(map(len, text.splitlines())) < 80 and not re.search(r"-1 =|in ns", text)

    manual = (ROOT / "docs" / "command.md").read_text()
    for flag in re.findall(r"^  (?:-., )?(--[-a-z]+)", text.split("Reading CSV")[0], re.M):
        assert flag in manual
    assert re.match(rb"spline-resample \d+\.\d+\.\d+ ", resample("--version").stdout)


@pytest.mark.parametrize("flags, message", [
    ("--rate 0", "--rate needs"), ("--rate -1", "--rate needs"), ("--rate 1/0", "--rate needs"),
    ("--rate 99999999999999999999999", "--rate needs"), ("--period 5", "with its unit"),
    ("--rate 1 --period 1s", "not both"), ("--max-gap 3", "--max-gap needs a time with its unit"),
    ("--max-gap -3s", "--max-gap needs"), ("--method cubic", "one of spline, smoothing"),
    ("--precision 18", "from 0 to 17"), ("--tension nan", "--tension needs a number"),
    ("--degree 3 --degree 5", "only once"), ("--colour", "--colour"),
    ("--offset 1s", "--offset needs several inputs"), ("- -", "only once"),
    ("--precision 3 --output-format wav", "--precision needs CSV output"),
    ("--rate 12.5 --output-format wav", "whole number"), ("--describe", "only reads"),
    ("--time-column none", "needs --rate"), ("--plot p.svg", "only .png"),
    ("--plot=", "need a name"), ("--mode xy", "--mode needs --plot"),
    ("imu.csv imu.csv --degree 3 --degree 5", "2 times for 3 inputs"),
    # From the elements
    ("--degree 4", "--degree=4 cannot work"),
    ("--tension 0.5", "--tension needs --method=cardinal"),
    ("--method smoothing --cutoff 1e-13", "--cutoff must be from 1e-12"),
    ("--angles degree=1:360", '--angles names "degree=1"'),
    ("--output-separator comma --output-decimal comma", "--output-decimal=comma needs"),
])
def test_bad_flags_are_named(flags, message):
    assert message in resample("imu.csv", *flags.split(), "-o", "out.csv", status=2).stderr
    assert files() == ["imu.csv"]


DIRTY = "time (s),x,note\n" + "".join(
    f"{t},{'' if t == 7 else 2 * t},ok\n"
    for t in [0, 1, 2, 2, 4, 3, *range(5, 20), *range(100, 120)]) + "broken,1,ok\n120,240,ok\n"


def test_summary_and_warnings():
    Path("log.csv").write_text(DIRTY)
    said = resample("log.csv", "-r", 2, "-o", "out.csv").stderr
    assert said.splitlines()[-3:] == [
        "Read     log.csv: 42 rows, one every 1.026 s",
        "         1 unreadable row skipped, 1 repeated stamp merged, "
        "1 out-of-order sample sorted in, 1 missing value, 1 gap",
        "Wrote    out.csv: 241 rows at 2 Hz"]
    for word in ("--duplicates", "--reorder", "--max-gap", "--gap-fill", "--on-error=fail"):
        assert word in said
    assert 'column "x" has no value' in said
    quiet = resample("log.csv", "-r", 2, "-q").stderr.splitlines()
    assert quiet == said.splitlines()[:-3]


def test_flags_are_told_from_plain_words():
    said = resample("-r", 1, input=b"no\nnumbers\nhere\n", status=1).stderr
    assert "set --separator, --decimal or --encoding." in said
    said = resample("imu.csv", "-r", 1).stderr
    assert "half the output rate will alias; --anti-alias=on" in said


def test_warnings_give_dates_as_dates():
    Path("log.csv").write_text("time,x\n" + "".join(
        f"2024-03-01 10:00:0{s}.25,{s}\n" for s in (1, 2, 2, 3)))
    assert "the stamp 2024-03-01 10:00:02.25 and" in resample("log.csv", "-r", 1).stderr


@pytest.mark.parametrize("source", ["log.csv", "-"])
def test_describe(source):
    Path("log.csv").write_text(DIRTY.replace(",", ";"))
    done = resample("--describe", source, input=Path("log.csv").read_bytes())
    facts = dict(re.findall(r"^  (.{13}) (.*)", done.stdout.decode(), re.M))
    assert {key.strip(): value for key, value in facts.items()}.items() >= {
        "separator": "semicolon", "time-column": "time (s)", "time-unit": "s", "columns": "x",
        "left out": "note", "span": "2 min", "length": "42 rows, one every 1.026 s"}.items()
    assert b"1 gap" in done.stdout


def test_describe_wav():
    write_wav("in.wav", 3)
    text = resample("--describe", "in.wav").stdout
    assert b"S24LE" in text and b"4,000 frames at 8000 Hz" in text


def test_several_inputs_are_aligned():
    write_log("ramp.csv", np.arange(0, 6001, 250) + 500, np.arange(25) / 4, "time,x")
    done = resample("imu.csv", "-", "-r", 50, "--time-unit", "auto", "--time-unit", "ms",
                    "--offset", 0, "--offset", "-500ms", "--prefix=", "--prefix", "my ramp.",
                    input=Path("ramp.csv").read_bytes())
    assert done.stdout.startswith(b"time (s),ax,ay,az,my ramp.x\n")
    want = expected(50)
    np.testing.assert_allclose(table(done.stdout), np.column_stack([want, want[:, 0]]), atol=1e-7)
    assert "standard input: 25 rows at 4 Hz" in done.stderr and "301 rows at 50 Hz" in done.stderr


@pytest.mark.parametrize("width, error", [(1, 1e-2), (2, 1e-4), (3, 1e-4), (4, 1e-4)])
def test_wav_keeps_its_sample_format(width, error):
    write_wav("in.wav", width)
    said = resample("in.wav", "--rate", "12k", "-o", "out.WAV").stderr
    assert "4,000 frames at 8000 Hz" in said and "6,000 frames at 12000 Hz" in said
    with wave.open("out.WAV") as wav:
        assert wav.getparams()[:4] == (2, width, 12000, 6000)
    counts = wavfile.read("out.WAV")[1]
    values = counts / 128 - 1 if width == 1 else counts / -float(np.iinfo(counts.dtype).min)
    np.testing.assert_allclose(values[500:-500], tone(12000)[500:-500], atol=error)


@pytest.mark.parametrize("line", ["spline-resample in.wav -r 4k -o out.wav",
                                  "cat in.wav | spline-resample -r 4k -o out.wav",
                                  "spline-resample --describe in.wav"])
@pytest.mark.parametrize("stated, warning", [
    (4000, None), (0, None), (0x7FFF0000, None), (0xFFFFFFFF, None),
    (6000, "4000 of the 6000 bytes"), (2000, "the rest is not read")])
def test_a_wav_of_another_length_than_its_header_gives(line, stated, warning):
    wavfile.write("in.wav", 8000, np.zeros(2000, np.int16))
    data = bytearray(Path("in.wav").read_bytes())
    data[4:8] = min(stated + 36, 0xFFFFFFFF).to_bytes(4, "little")
    data[40:44] = stated.to_bytes(4, "little")
    Path("in.wav").write_bytes(data)
    said = run(line).stderr
    assert said.count("warning") == bool(warning) and (warning or "") in said


def test_a_cut_off_rf64():
    wavfile.write("in.wav", 8000, np.zeros(2000, np.int16))
    data, unknown = Path("in.wav").read_bytes(), b"\xff" * 4
    lengths = b"ds64" + struct.pack("<IQQQI", 28, 6072, 6000, 3000, 0)
    Path("in.wav").write_bytes(
        b"RF64" + unknown + b"WAVE" + lengths + data[12:40] + unknown + data[44:])
    assert "4000 of the 6000 bytes" in resample("in.wav", "-o", "out.wav").stderr


def test_wav_through_pipes():
    write_wav("in.wav")
    run("cat in.wav | spline-resample -r 16k | spline-resample -r 4k -o out.csv")
    rows = table("out.csv")
    np.testing.assert_allclose(rows[:, 0], np.arange(2000) / 4000, atol=1e-9)
    np.testing.assert_allclose(rows[200:-200, 1:], tone(4000)[200:-200], atol=1e-4)


def test_wav_to_a_redirected_stdout_has_its_length():
    write_wav("in.wav")
    run("spline-resample in.wav -r 16k > out.wav")
    with wave.open("out.wav") as wav:
        assert wav.getnframes() == 8000


def test_a_log_as_wav():
    resample("imu.csv", "-r", 1000, "-o", "out.wav")
    rate, values = wavfile.read("out.wav")
    assert rate == 1000
    np.testing.assert_allclose(values, expected(1000)[:, 1:], atol=1e-5)


def test_wav_beside_a_log():
    write_wav("in.wav")
    rows = table(resample("imu.csv", "in.wav").stdout)
    np.testing.assert_allclose(rows[:, :4], expected(8000), atol=1e-7)
    np.testing.assert_allclose(rows[:4000, 4:], tone(8000), atol=1e-4)


def test_plot():
    from PIL import Image

    resample("imu.csv", "-r", 50, "-o", "out.csv", "--plot", "spline.png")
    assert_resampled("out.csv", 50)
    resample("imu.csv", "-r", 50, "--method", "previous", "--plot", "steps.png")
    spline, steps = (np.asarray(Image.open(name)) for name in ("spline.png", "steps.png"))
    assert spline.shape == steps.shape and 0.001 < np.mean(spline != steps) < 0.2


ODD_NAME = "it's a \"log\" ! $x, \\ é=1.csv"


@pytest.mark.parametrize("arguments", [
    ["imu.csv", "-o", "out.csv"],
    ["imu.csv", "-r", 12.5, "--method", "akima", "--max-gap", "70ms", "--precision", 4],
    ["-", "-r", 10, "--output-separator", ";", "--columns", "az, ax", "--time-column", "time (s)"],
    [ODD_NAME, "-r", 10, "-o", "out " + ODD_NAME],
    ["long.csv", "-p", "3ms", "-o", "out.csv"],
    ["imu.csv", "-r", 100, "-o", "out.csv", "--plot", "out.png", "--degree", 5],
    ["imu.csv", "in.wav", "-r", 10, "--offset", "1s", "--offset", "2s", "--plot", "out.png"],
    ["imu.csv", "imu.csv", "-r", 100, "-o", "out.wav"],
    ["in.wav", "-r", "11025", "--quality", 2, "-o", "out.wav", "--plot", "out.png"],
], ids=lambda arguments: " ".join(map(str, arguments)))
def test_the_printed_pipeline_writes_the_same_bytes(arguments):
    def outcome(done):
        made = {path: path.read_bytes() for path in Path().glob("out*")}
        for path in made:
            path.unlink()
        return done.stdout, made

    shutil.copy("imu.csv", ODD_NAME)
    write_wav("in.wav", 3)
    if "long.csv" in arguments:
        write_log("long.csv", np.arange(50_000) / 200)
    stdin = {"input": SYNTHETIC.read_bytes()}
    line, made = outcome(resample(*arguments, "--print-pipeline", **stdin))
    assert line.startswith(b"gst-launch-1.0 ") and not made
    direct = outcome(resample(*arguments, **stdin))
    assert any(direct) and outcome(run(line.decode(), **stdin)) == direct


def test_file_names_need_not_be_text():
    name = os.fsdecode(b"caf\xe9")
    shutil.copy("imu.csv", name)
    resample(name, "-r", 50, "-o", name + ".csv")
    assert_resampled(name + ".csv", 50)


@needs_logs
@pytest.mark.parametrize("name, flags, typical", [
    ("arduino-rocket-millis.txt", ["--time-unit", "ms"], "--rate 43"),
    ("eyetracker-gaze.tsv", ["--time-unit", "us"], "--rate 300"),
    ("gps-liverpool-bus.csv", [], "--period 21s"),
    ("hobo-rain-events.csv", [], "--period "),
    ("homeassistant-history.csv", [], "--period 1h"),
    ("maunaloa-co2-weekly.csv", [], "--period 7d"),
    ("nab-machine-temperature.csv", [], "--period 5min"),
    ("phyphox-linear-accel.csv", [], "--rate 100"),
    ("physicstoolbox-clock-time.csv", [], "--rate 100"),
    ("physicstoolbox-decimal-comma.csv", [], "--rate 48"),
    ("polar-pulse-intervals.txt", [], "--period 1.2s"),
    ("rosbag-bagpy-car-velocity.csv", [], "--rate 20"),
    ("sensorlogger-accel.csv", [], "--rate 50"),
    ("xio-fusion-imu.csv", [], "--rate 100"),
])
def test_real_logs_need_no_rate(name, flags, typical):
    done = resample(DATA / name, *flags)
    assert f"using {typical}" in done.stderr
    rows = len(done.stdout.splitlines()) - 1
    assert f"standard output: {rows:,} rows" in done.stderr
    assert not re.search(r"(?<![-\w])(max-gap|gap-fill|time-unit|reorder|method=)", done.stderr)
