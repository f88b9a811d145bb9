# SPDX-License-Identifier: MIT
"""The real logs, read by Python's own means."""
import csv
import os
from datetime import datetime
from fractions import Fraction
from pathlib import Path

import pytest

from csv_harness import SECOND, instant

DATA = Path(os.environ.get("SPLINE_DATA_DIR")
            or Path(__file__).resolve().parents[3] / "shared" / "data")
needs_logs = pytest.mark.skipif(not DATA.is_dir(),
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
    "gps-liverpool-bus.csv": (",", 0, 3, instant, [0, 1, 2, 4, 5, 6, 9], {"key-column": "none"}),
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


def read_log(name):
    """The channels' names, and (time, value, ...) for each row with None for what is missing."""
    separator, above, time, read_time, columns, _ = LOGS[name]
    lines = (DATA / name).read_bytes().decode("utf-8-sig").replace("\0", "").splitlines()[above:]
    header, *rows = csv.reader(lines, delimiter=separator)
    return [header[i] for i in columns], [
        (read_time(row[time]), *(float(row[i].replace(",", ".")) if row[i] else None
                                 for i in columns)) for row in rows if row != header]
