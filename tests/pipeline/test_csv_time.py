# SPDX-License-Identifier: MIT
"""splinecsvparse: finding the time column and reading its stamps."""
import os
import random
import subprocess
from datetime import datetime, timedelta
from fractions import Fraction

import pytest

from csv_harness import SECOND, instant, parse

DAY = 86400 * SECOND
UNITS = dict(ns=1, us=10**3, ms=10**6, s=SECOND, min=60 * SECOND, h=3600 * SECOND, d=DAY, mjd=DAY)


def parse_stamps(stamps, name="time", **properties):
    return parse(f"{name};x\n" + "".join(f"{stamp};1\n" for stamp in stamps), **properties)


@pytest.mark.parametrize("unit", UNITS)
def test_decimals_are_exact(unit):
    rng = random.Random(unit)
    stamps = []
    while len(stamps) < 2000:
        digits = "".join(rng.choices("0123456789", k=rng.randint(1, 30)))
        point = rng.randint(0, len(digits))
        stamp = rng.choice(["", "-"]) + digits[:point] + "." + digits[point:]
        stamp += rng.choice(["", f"e{rng.randint(-30, 9)}", f"E+{rng.randint(0, 9):02}"])
        if abs(Fraction(stamp)) * UNITS[unit] < 5 * 10**18:
            stamps.append(stamp)

    def rounded(stamp):
        size = int(abs(Fraction(stamp)) * UNITS[unit] + Fraction(1, 2))
        return (-size if stamp[0] == "-" else size) - (40587 * DAY if unit == "mjd" else 0)

    assert parse_stamps(stamps, time_unit=unit).times == list(map(rounded, stamps))


@pytest.mark.parametrize("inside, outside, limit", [
    ("9223372036.854775807", "9223372036.854775808", 2**63 - 1),
    ("-9223372036.854775808", "-9223372036.854775809", -2**63),
    ("0e999999999999", "1e999999999999", 0),
    ("2262-04-11T23:47:16.854775807Z", "2262-04-11T23:47:16.854775808Z", 2**63 - 1),
    ("1677-09-21T00:12:43.145224192Z", "1677-09-21T00:12:43.145224191Z", -2**63),
])
def test_the_range_of_stamps(inside, outside, limit):
    run = parse_stamps([inside, outside, inside], "time (s)")
    assert run.times == [limit, limit] and run.warned("Line 3", "int64")
    run = parse_stamps([inside, outside, inside], "time (s)", on_error="fail")
    assert run.times == [limit]
    assert "Line 3" in run.error and "int64" in run.error


@pytest.mark.parametrize("name, unit", [
    ("Time (s)", "s"), ("t [ms]", "ms"), ("time_us", "us"), ("TimeUS", "us"), ("Time (µs)", "us"),
    ("millis", "ms"), ("timestampNanos", "ns"), ("t/min", "min"), ("Elapsed hours", "h"),
    ("Time in days", "d"), ("time of day (s)", "s"), ("Time（ms）", "ms"), ("t (mS)", "ms"),
])
def test_units_in_the_header(name, unit):
    run = parse_stamps([3, 7], name)
    assert (run.times, run.warnings) == ([3 * UNITS[unit], 7 * UNITS[unit]], [])


def test_a_unit_under_the_header():
    assert parse("Time,Speed\nms,km/h\n3,1\n").times == [3 * 10**6]


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_epochs_show_their_unit(unit):
    run = parse_stamps([1700000000 * SECOND // UNITS[unit]])
    assert (run.times, run.warnings) == ([1700000000 * SECOND], [])


@pytest.mark.parametrize("name, stamp", [
    ("time", 2314), ("time", 2619771723), ("time", "12.0"), ("Time (100 ns)", 5)])
def test_whole_numbers_without_a_unit_warn(name, stamp):
    run = parse_stamps([stamp], name)
    assert run.times == [Fraction(stamp) * SECOND] and run.warned("time-unit") == 1


@pytest.mark.parametrize("name, warnings", [
    ("Time (ps)", 1), ("time_years", 1), ("Time (10 ms)", 1), ("decimal date", 1), ("JD", 1),
    ("time\n(ticks)", 1), ("time", 0), ("Time (relative)", 0)])
def test_an_unknown_unit_is_not_silently_seconds(name, warnings):
    run = parse("".join(line + ",a\n" for line in name.split("\n")) + "0.5,1\n1.5,2\n")
    assert run.times == [SECOND // 2, 3 * SECOND // 2]
    assert run.warned("time-unit") == warnings


def test_day_numbers():
    assert parse_stamps(["60310.25"], "MJD").times == [instant("2024-01-01T06:00")]
    assert "time-unit" in parse_stamps(["45292.25"], "Date").error


@pytest.mark.parametrize("stamp, time", [
    ("2024-03-15T13:04:05Z", instant("2024-03-15T13:04:05")),
    ("2024-03-15 13:04:05.123456789", instant("2024-03-15T13:04:05", 123456789)),
    ("2024-03-15T13:04:05,5+05:30", instant("2024-03-15T13:04:05.500+05:30")),
    ("2024-03-15 13:04:05 -0800", instant("2024-03-15T13:04:05-08:00")),
    ("2024-03-15 13:04:05+01", instant("2024-03-15T13:04:05+01:00")),
    ("2024-03-15 13:04:05 UTC", instant("2024-03-15T13:04:05")),
    ("1969-12-31T23:59:59.75", -SECOND // 4),
    ("1900-03-01", instant("1900-03-01")),
    ("2024-03", instant("2024-03-01")),
    ("2024/3/5 1:04", instant("2024-03-05T01:04")),
    ("20240315T130405Z", instant("2024-03-15T13:04:05")),
    ("19580329", instant("1958-03-29")),
    ("202403151304", instant("2024-03-15T13:04")),
    ("20240315130405", instant("2024-03-15T13:04:05")),
    ("15.03.2024 13:04:05,25", instant("2024-03-15T13:04:05.250")),
    ("15/03/2024 13:04", instant("2024-03-15T13:04")),
    ("3/15/2024 1:04:05 PM", instant("2024-03-15T13:04:05")),
    ("3/15/2024, 12:04:05\u202fAM", instant("2024-03-15T00:04:05")),
    ("03/15/99 12:04pm", instant("1999-03-15T12:04")),
    ("5-Mar-2024 13:04", instant("2024-03-05T13:04")),
    ("March 5, 2024", instant("2024-03-05")),
    ("13:04:05:250", instant("1970-01-01T13:04:05.250")),
    ("04:05.5", instant("1970-01-01T00:04:05.500")),
    ("100:00:00", 100 * 3600 * SECOND),
])
def test_dates(stamp, time):
    run = parse_stamps([stamp])
    assert (run.times, run.warnings) == ([time], [])


def test_rows_may_spell_a_date_differently():
    stamps = ["2024-03-15", "2024-03-15 00:01", "2024-03-15T01:02:03.5+01:00", "2024-02-30"]
    run = parse_stamps(stamps)
    assert run.times == [instant("2024-03-15", s * SECOND // 2) for s in (0, 120, 247)]
    assert run.warned("Line 5", "2024-02-30")


def test_a_stated_pattern():
    run = parse_stamps(["Fri Mar 15 13:04:05 2024"], time_format="%a %b %d %H:%M:%S %Y")
    assert run.times == [instant("2024-03-15T13:04:05")]
    assert parse_stamps(["2024075"], time_format="%Y%j").times == [instant("2024-03-15")]


@pytest.mark.parametrize("text", [
    "Date,Time,x\n15/03/2024,13:04:05,7\n", "x,Time,Date\n7,13:04:05,2024-03-15\n",
    "2024-03-15 13:04:05 7\n", "3/15/2024 1:04:05 PM 7\n"])
def test_date_and_time_in_two_columns(text):
    assert parse(text).records == [(instant("2024-03-15T13:04:05"), 7)]


@pytest.mark.parametrize("names", ["header.stamp.sec,header.stamp.nanosec", "sec,nanosec",
                                   "tv_sec,tv_nsec", "stamp.secs,stamp.nsecs"])
def test_seconds_and_nanoseconds_in_two_columns(names):
    times = [1_700_000_000 * SECOND + i * 100_000_007 for i in range(30)]
    rows = "".join("%d,%d,5\n" % divmod(time, SECOND) for time in times)
    run = parse(names + ",a\n" + rows + "1700000009,,5\n")
    assert (run.times, run.names) == (times, ["a"])
    assert len(run.warnings) == 1 and run.warned("Line 32", names.split(",")[1])


def test_one_stamp_in_two_units_is_not_added_up():
    run = parse("time_sec,time_nsec,a\n0.25,250000000,1\n0.5,500000000,2\n")
    assert (run.times, run.names) == ([SECOND // 4, SECOND // 2], ["time_nsec", "a"])


def test_an_open_order_of_day_and_month_is_an_error():
    stamps = ["01/02/2024 10:00", "02/02/2024 10:00"]
    run = parse_stamps(stamps)
    assert run.records == [] and "time-format" in run.error
    assert parse_stamps(stamps, time_format="dmy").times[0] == instant("2024-02-01T10:00")
    assert parse_stamps(stamps, time_format="mdy").times[0] == instant("2024-01-02T10:00")
    assert parse_stamps(stamps, "Date (mm/dd/yyyy)").times[0] == instant("2024-01-02T10:00")


@pytest.mark.parametrize("pattern, step, count", [
    ("%d/%m/%Y", 86400, 20), ("%m/%d/%Y", 86400, 20), ("%d.%m.%y", 86400, 20),
    ("%y-%m-%d", 86400, 20), ("%m/%d/%Y %H:%M:%S", 10, 9000), ("%d/%m/%y %H:%M:%S", 10, 9000)])
def test_later_rows_settle_the_order(pattern, step, count):
    dates = [datetime(2024, 2, 1) + timedelta(seconds=i * step) for i in range(count)]
    run = parse_stamps(date.strftime(pattern) for date in dates)
    assert (run.times, run.warnings) == ([instant(date.isoformat()) for date in dates], [])


def test_a_short_year_that_could_stand_first_warns():
    run = parse_stamps(["25/03/24 10:00"])
    assert run.times == [instant("2024-03-25T10:00")] and run.warned("time-format=ymd")


def test_waiting_for_the_order_is_bounded():
    run = parse_stamps(["01/02/2024" + " " * 1000] * 17000 + ["13/02/2024"])
    assert "time-format" in run.error


@pytest.mark.parametrize("stamps, seconds", [
    (["23:59:58", "23:59:59", "00:00:00", "12:00:00", "23:00:00", "01:00:00"],
     [86398, 86399, 86400, 129600, 169200, 176400]),
    (["23:59:58", "00:00:00", "23:59:59", "00:00:01"], [86398, 86400, 86399, 86401]),
    (["15:00:00", "00:00:00", "15:00:02"], [54000, 86400, 54002]),
    (["59:59.0", "00:01.0"], [3599, 3601]),
])
def test_time_of_day_across_midnight(stamps, seconds):
    assert parse_stamps(stamps).times == [s * SECOND for s in seconds]


def test_zones():
    stamp = ["2024-07-01 12:00"]
    assert parse_stamps(stamp, time_zone="+05:30").times == [instant("2024-07-01T06:30")]
    assert parse_stamps(stamp, "Time, GMT-06:00").times == [instant("2024-07-01T18:00")]
    assert parse_stamps([stamp[0] + "Z"], time_zone="+01").times == [instant(stamp[0])]


def test_daylight_saving():
    hours = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"]
    run = parse_stamps([f"2023-10-29 {hour}" for hour in hours] + ["2024-03-31 02:30"],
                       time_zone="Europe/Berlin")
    assert run.times == [instant("2023-10-28T23:30", i * 1800 * SECOND) for i in range(6)]
    assert run.warned("Line 8")


def test_the_machine_has_no_say(tmp_path):
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8"],
                   check=True)
    german = dict(os.environ, LOCPATH=tmp_path, LC_ALL="de_DE.UTF-8", TZ="Asia/Tokyo")
    assert subprocess.check_output(["locale", "decimal_point"], env=german) == b",\n"
    pipeline = "fdsrc ! splinecsvparse ! splinecsvenc time-format=s ! fdsink"
    output = subprocess.check_output(["gst-launch-1.0", "-q", *pipeline.split()], env=german,
                                     input=b"time,x\n2-Oct-1970 12:00:00.5 AM,1.25\n", timeout=60)
    assert output == b"time (s),x\n23673600.5,1.25\n"


@pytest.mark.parametrize("header, cells, column, guessed", [
    ("index,x,Timestamp", "{n},{noise},{t}", 2, False),
    ("#,t,x", "{n},{t},{noise}", 1, False),
    ("time,seconds_elapsed,x", "{epoch},{t},{noise}", 0, False),
    ("x,seconds_elapsed,time", "{noise},{t},{epoch}", 2, False),
    ("id,x,changed", "{n},{noise},2024-01-01 00:00:{n:02}", 2, False),
    ("x,received", "{noise},{epoch}", 1, False),
    ("exposure time,x,time", "{noise},{noise},{t}", 2, False),
    ("start date,time,x", "2024-01-01,{t},{noise}", 1, False),
    ("year,day,x", "2024,{n},{noise}", 1, True),
    ("f,x,t", "{t},{noise},{noise}", 0, True),
    ("", "{n},{t},{noise}", 1, True),
    ("", "{n},{t}", 0, False),
    ("", "{n},{noise},{noise}", 0, False),
])
def test_the_time_column_is_found(header, cells, column, guessed):
    rows = [cells.format(n=n, t=n * 0.25, epoch=1700000000 + n * 0.25, noise=n * 7 % 4 % 3)
            for n in range(1, 40)]
    run = parse("\n".join([header, *rows, ""]))
    assert run.stats.get_value("time-index") == column
    assert run.warned("time-column") == guessed
    assert len(run.records) == 39


def test_a_row_counter_is_never_time():
    assert "time-column" in parse("index,x\n1,5\n2,3\n3,4\n4,1\n").error
