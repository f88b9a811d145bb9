# SPDX-License-Identifier: MIT
"""The small files of shapes, time and damage beside the real logs, against their README."""
import re
from pathlib import Path

import numpy as np
import pytest

from command_harness import resample, table
from command_harness import scratch  # noqa: F401
from csv_harness import SECOND, instant, parse
from logs import DATA

CASES = DATA.parent / "cases"
pytestmark = pytest.mark.skipif(not CASES.exists(),
                                reason="the cases are not beside $SPLINE_DATA_DIR")
MINUTE, HOUR, DAY = 60 * SECOND, 3600 * SECOND, 86400 * SECOND


def command(line, **options):
    name, *flags = line.split()
    return resample(CASES / name, *flags, **options)


def columns(*each):
    return np.transpose(each)


ALL = slice(None)
NAMED = columns([20, 21, 22, 23], [50, 48, 46, 44])
VALUES = [
    ("long-interleaved.csv -r 2", [1], [[1050, 60.2]]),
    ("long-blocks.csv -p 5min --method linear", ALL,
     columns([20, 20.5, 21, 21.5, 22], [50, 45, 40, 35, 30])),
    ("long-tagged.txt -r 50", [1], [[0.2, 0, 9.8, 0.1, 0.4, 0]]),
    ("long-numeric-id.csv -r 4", [4], [[20.2, 5.05]]),
    ("time-per-channel.csv -r 500", ALL, [[i if i < 5 else np.nan, 2 * i] for i in range(17)]),
    ("newest-first.csv -p 1d", ALL, columns(range(101, 127))),
    ("frames.csv -r 200 --time-column Frame --input-rate 100 --method linear", ALL,
     columns([10, 20, 30, 25, 20, 30, 40, 35, 30])),
    ("rr-intervals.txt -r 2 --time-intervals yes --time-unit ms --method linear", [0, 1, 2],
     columns([840, 940, 2800 / 3])),
    ("label-value.txt -r 1", ALL, NAMED),
    ("lines.jsonl -r 1", ALL, NAMED),
    ("split-date.txt -p 5min --method linear", [5], [[3, 1010]]),
    ("date-hour.csv -p 1h", ALL, columns(range(72))),
    ("julian.csv -p 1d", ALL, columns([1, 3, 5, 7, 9])),
    ("excel-serial.csv -p 6h --time-unit excel", ALL, columns([1, 3.5, 6, 8.5, 11])),
    ("year-9999.csv -p 1d", ALL, columns([1, 2, 3, 4])),
    ("thousands-point.csv -p 1d", ALL, columns(range(980, 1021, 10))),
    ("torn-integer.csv -r 10", ALL, columns(range(101300, 101310))),
]

# The file, its properties, the first stamp, the step and the number of rows.
STAMPS = [
    ("rr-intervals.txt", dict(time_intervals=True, time_unit="ms"), 8 * SECOND // 10, SECOND, 2),
    ("split-date.txt", {}, instant("2021-06-30T23:30"), 10 * MINUTE, 6),
    ("date-hour.csv", {}, instant("2024-03-15"), HOUR, 72),
    ("julian.csv", {}, instant("2023-02-25"), 30 * HOUR, 2),
    ("excel-serial.csv", dict(time_unit="excel"), instant("2024-03-01"), 26 * DAY // 100, 2),
    ("zone-cet.csv", {}, instant("2024-01-15T11:00"), HOUR, 4),
    ("zone-suffix.csv", {}, instant("2024-01-15T11:00"), SECOND, 4),
    ("dotted-date.csv", {}, instant("2024-03-05T13:04"), SECOND, 5),
    ("minutes-seconds.csv", {}, 0, 30 * SECOND, 70),
    ("elapsed-over-24h.csv", {}, 22 * HOUR, HOUR, 6),
    ("uptime-us.csv", dict(time_unit="us"), 1000 * SECOND, SECOND // 100, 20),
    ("yymmddhhmm.csv", {}, instant("2019-03-15T10:00"), 10 * MINUTE, 18),
    ("counter-as-unix.csv", dict(time_column="x"), 0, SECOND // 2, 20),
    ("temperature-as-time.csv", {}, 0, 500 * SECOND, 20),
    ("unit-unknown.csv", dict(time_unit="h"), 15 * MINUTE, 30 * MINUTE, 6),
]

MESSAGES = [
    ("track.gpx", 1, "is GPX.*gpsbabel"),
    ("decimal-year.csv -p 30d", 1, "--time-unit=year"),
    ("excel-serial.csv -p 6h", 1, "--time-unit=excel"),
    ("uptime-us.csv -p 1h", 0, "warning.*--time-unit"),
    ("counter-as-unix.csv", 0, "warning.*--time-column"),
    ("unit-unknown.csv", 0, "warning.*--time-unit"),
    ("year-9999.csv -p 1d", 0, "(?s)Line 4 .* 1 unreadable row"),
    ("torn-integer.csv -r 10", 0, "Line 12 is cut off"),
    ("first-row-damaged.csv -p 1d", 0, "(?s)Line 2 .* 1 unreadable row"),
    ("first-row-damaged.csv -p 1d --on-error fail", 1, "error.*Line 2 "),
]


@pytest.mark.parametrize("line, rows, expected", VALUES, ids=[case[0] for case in VALUES])
def test_values(line, rows, expected):
    values = table(command(line).stdout)[rows, 1:]
    assert values.shape == np.shape(expected)
    np.testing.assert_allclose(values, expected, atol=1e-9, rtol=1e-12)


@pytest.mark.parametrize("name, properties, first, step, count", STAMPS,
                         ids=[case[0] for case in STAMPS])
def test_stamps(name, properties, first, step, count):
    times = parse((CASES / name).read_bytes(), **properties).times
    assert times[:count] == [first + i * step for i in range(count)]


@pytest.mark.parametrize("line, status, words", MESSAGES)
def test_messages(line, status, words):
    assert re.search(words, command(line, status=status).stderr)


@pytest.mark.parametrize("name", ["label-value.txt", "lines.jsonl"])
def test_names(name):
    assert command(f"{name} -r 1").stdout.splitlines()[0].endswith(b",temp,hum")


def test_only_the_words_are_missing():
    values = table(command("word-in-side-column.csv -r 1").stdout)
    np.testing.assert_allclose(values[:, 1], np.arange(1.5, 7))
    rows = parse((CASES / "word-in-side-column.csv").read_bytes()).values
    assert [side is None for _, side in rows] == [True] * 2 + [False] * 5


def test_a_split_date_gives_eleven_rows():
    assert len(table(command("split-date.txt -p 5min --method linear").stdout)) == 11


def test_decimal_years():
    values = table(command("decimal-year.csv -p 30d --time-unit year").stdout)[:, 1]
    np.testing.assert_allclose(np.diff(values), [10 * 30 / 365] * 11)


@pytest.mark.parametrize("name", ["zone-cet.csv", "zone-suffix.csv"])
@pytest.mark.parametrize("zone", ["CST", "IST"])
def test_an_ambiguous_zone(name, zone):
    parsed = parse((CASES / name).read_text().replace("CET", zone))
    assert "time-zone" in (parsed.error or "") or parsed.warned("time-zone")


def test_elapsed_hours_are_written_back():
    assert command("elapsed-over-24h.csv").stdout == (CASES / "elapsed-over-24h.csv").read_bytes()


def test_no_control_character_reaches_the_terminal():
    done = command("escape-in-name.csv --describe")
    said = done.stdout.decode() + done.stderr
    assert "[31mnote" in said and not re.search("[\0-\t\v-\x1f\x7f-\x9f]", said)


def test_every_case_is_here():
    listed = (CASES / "README.md").read_text().partition("## Shapes")[2]
    names = set(re.findall(r"[\w-]+\.(?:csv|txt|jsonl|gpx)", listed))
    assert names and {name for name in names if name not in Path(__file__).read_text()} == set()
