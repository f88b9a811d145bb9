# SPDX-License-Identifier: MIT
"""The CSV elements on real logs, against Python's own readers."""
import csv
import os
from datetime import datetime
from fractions import Fraction
from pathlib import Path

import pytest

from csv_harness import SECOND, instant, parse, rewrite

DATA = Path(os.environ.get("SPLINE_DATA_DIR", "no data"))
pytestmark = pytest.mark.skipif(not (DATA / "SOURCES.tsv").exists(),
                                reason="the real logs are not in $SPLINE_DATA_DIR")


def count_of(unit):
    return lambda cell: round(Fraction(cell.replace(",", ".")) * unit)


def date_like(pattern, zone=""):
    return lambda cell: instant(datetime.strptime(cell, pattern).isoformat() + zone)


def hobo_date(cell):
    return date_like("%m/%d/%y %I:%M:%S" + (".%f %p" if "." in cell else " %p"), "-06:00")(cell)


def time_of_day(cell):
    return date_like("%Y %H:%M:%S:%f")("1970 " + cell)


# Separator, rows above the header, time column, its reader, the channels' columns, properties.
LOGS = {
    "arduino-rocket-millis.txt": (",", 0, 0, count_of(10**6), range(1, 13), {"time-unit": "ms"}),
    "eyetracker-gaze.tsv": ("\t", 0, 0, count_of(1000), range(1, 28), {"time-unit": "us"}),
    "gps-liverpool-bus.csv": (",", 0, 3, instant, [0, 1, 2, 4, 5, 6, 9], {}),
    "hobo-rain-events.csv": (",", 1, 1, hobo_date, [0, 2], {}),
    "homeassistant-history.csv": (",", 0, 2, lambda cell: instant(cell[:-1]), [1], {}),
    "maunaloa-co2-weekly.csv": (",", 0, 0, date_like("%Y%m%d"), [1], {}),
    "nab-machine-temperature.csv": (",", 0, 0, instant, [1], {}),
    "phyphox-linear-accel.csv": (",", 0, 0, count_of(SECOND), range(1, 5), {}),
    "physicstoolbox-clock-time.csv": (";", 1, 0, time_of_day, range(1, 14), {}),
    "physicstoolbox-decimal-comma.csv": (";", 1, 0, count_of(SECOND), range(1, 8), {}),
    "polar-pulse-intervals.txt": (";", 0, 0, instant, range(1, 7), {}),
    "rosbag-bagpy-car-velocity.csv": (",", 0, 0, count_of(SECOND), range(1, 7), {}),
    "sensorlogger-accel.csv": (",", 0, 0, count_of(1), range(1, 5), {}),
    "xio-fusion-imu.csv": (",", 0, 0, count_of(SECOND), range(1, 10), {}),
}


def rows_kept():
    with open(DATA / "SOURCES.tsv", encoding="utf-8") as sources:
        return {row["file"]: int(row["rows kept"].split()[0])
                for row in csv.DictReader(sources, delimiter="\t")}


@pytest.mark.parametrize("name", LOGS)
def test_every_sample_is_read(name):
    separator, above, time, read_time, columns, properties = LOGS[name]
    data = (DATA / name).read_bytes()
    lines = data.decode("utf-8-sig").replace("\0", "").splitlines()[above:]
    header, *rows = csv.reader(lines, delimiter=separator)
    expected = [(read_time(row[time]),
                 *(float(row[i].replace(",", ".")) if row[i] else None for i in columns))
                for row in rows if row != header]

    run = parse(data, **properties)
    assert run.error is None
    assert run.records == expected
    assert run.names == [header[i] for i in columns]
    assert run.stats.get_value("rows-read") == rows_kept()[name]
    assert run.stats.get_value("rows-skipped") == 0
    assert parse(data, 61, **properties).data == run.data
    assert parse(data).warned("time-unit") == bool(properties)


@pytest.mark.parametrize("name", LOGS)
def test_what_is_written_reads_back(name):
    data, properties = (DATA / name).read_bytes(), LOGS[name][-1]
    first, again = parse(data, **properties), parse(rewrite(data, properties).data)
    assert (again.records, again.names, again.warnings) == (first.records, first.names, [])
