# SPDX-License-Identifier: MIT
"""Rows by the wall clock, against Python's zoneinfo."""
from datetime import date, datetime, timedelta, timezone
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from command_harness import resample, scratch  # noqa: F401
from csv_harness import SECOND, instant, run_bytes
from logs import DATA
from records import split_records

CASES = DATA.parent / "cases"
needs_cases = pytest.mark.skipif(not CASES.exists(), reason="the shared cases are absent")

# Sao Paulo skips midnights, Havana repeats them, and Apia left out a day.
ZONES = ["Australia/Lord_Howe", "Asia/Kolkata", "America/Sao_Paulo", "Europe/Dublin",
         "America/Havana", "Pacific/Apia", "Asia/Kathmandu", "America/Santiago", "Asia/Tehran",
         "Europe/Berlin"]
FIRST, LAST = (instant(f"{year}-02-10T00:00") // SECOND for year in (2011, 2021))
QUARTER, HOUR, DAY = 900, 3600, 86400


@cache
def wall_clock(name):
    """Each quarter of an hour from well before FIRST to LAST, and what clocks showed then."""
    zone, seconds = ZoneInfo(name), np.arange(FIRST - 800 * DAY, LAST + DAY, QUARTER)

    def offsets(some):
        return [datetime.fromtimestamp(int(second), zone).utcoffset().total_seconds()
                for second in some]

    days = seconds.reshape(-1, DAY // QUARTER)
    daily = np.array(offsets(days[:, 0]), np.int64)
    east = np.repeat(daily, days.shape[1]).reshape(days.shape)
    for day in np.flatnonzero(np.diff(daily)):
        east[day] = offsets(days[day])
    return seconds, seconds + east.ravel()


def starts_of(name, period):
    seconds, shown = wall_clock(name)
    if period == "hour":
        return seconds[(shown % HOUR == 0) | (np.diff(shown // HOUR, prepend=0) > 0) &
                       (np.diff(shown, prepend=0) > QUARTER)]
    months = shown.astype("datetime64[s]").astype("datetime64[M]").astype(int)
    number = {"6 hours": shown // (6 * HOUR), "day": shown // DAY, "month": months,
              "week": (shown // DAY + date(1970, 1, 1).weekday()) // 7, "3months": months // 3,
              "year": months // 12}[period]
    return seconds[1:][np.diff(np.maximum.accumulate(number)) > 0]


def rows_of(name, period, **properties):
    """Of a line whose value is the seconds since FIRST."""
    rates = {"hour": HOUR, "6 hours": 6 * HOUR, "day": DAY}
    properties |= ({"rate": f"1/{rates[period]}", "origin": "local"} if period in rates
                   else {"calendar": period})
    seconds = np.linspace(FIRST, LAST, 101).astype(np.int64)
    records = np.rec.fromarrays([seconds * SECOND, (seconds - FIRST).astype(float)])
    run = run_bytes(records.tobytes(), "application/x-timed-samples,format=F64LE,channels=1,"
                    f'rate=0/1,time-zone="{name}" ! splineresample name=resample', 160,
                    resample=properties)
    assert run.error is None
    times, values = split_records(run)
    return times / SECOND, values[:, 0]


@pytest.mark.parametrize("period", ["hour", "6 hours", "day", "week", "month", "3months", "year"])
@pytest.mark.parametrize("name", ZONES)
def test_ten_years_agree_with_zoneinfo(name, period):
    starts = starts_of(name, period)
    inside = starts[(starts >= FIRST) & (starts <= LAST)]
    times, values = rows_of(name, period)
    assert_array_equal(times, inside)
    assert_allclose(values, inside - FIRST, rtol=0, atol=1e-4)

    if period != "hour":
        times, lengths = rows_of(name, period, aggregate="change")
        assert_array_equal(times, [starts[starts <= FIRST][-1],
                                   *inside[(inside > FIRST) & (inside < LAST)]])
        assert_allclose(lengths, np.diff([FIRST, *times[1:], LAST]), rtol=0, atol=1e-4)


def cells(done):
    return [line.split(",") for line in done.stdout.decode().splitlines()[1:]]


def write_hours(path, first, count, step=timedelta(hours=1), zone="Europe/Berlin"):
    """A log with offsets in its stamps, whose value is the hours since its start."""
    start = datetime.fromisoformat(first).astimezone(timezone.utc)
    Path(path).write_text(f"time,{Path(path).stem}\n" + "".join(
        f"{(start + i * step).astimezone(ZoneInfo(zone)).isoformat()},"
        f"{i * step / timedelta(hours=1)}\n" for i in range(count)))


@pytest.mark.parametrize("blocksize", [100, 1 << 20])
@pytest.mark.parametrize("aggregate", ["none", "change"])
def test_days_follow_the_offsets_in_the_stamps(aggregate, blocksize):
    write_hours("y.csv", "2024-03-01T00:00+01:00", 250 * 24)
    run = run_bytes(Path("y.csv").read_bytes(), "splinecsvparse buffer-time=1 ! splineresample "
                    f"rate=1/86400 origin=local method=linear window=1 aggregate={aggregate} ! "
                    "splinecsvenc", blocksize)
    first = datetime(2024, 3, 1, tzinfo=ZoneInfo("Europe/Berlin"))
    days = [(first + timedelta(i)).isoformat() for i in range(250)]
    assert [line.split(",")[0] for line in run.text.splitlines()[1:]] == days


def test_a_log_of_midnights_keeps_its_rows():
    days = [datetime(2024, 3, 1, tzinfo=ZoneInfo("Europe/Berlin")) + timedelta(i)
            for i in range(300)]
    log = "time,y\n" + "".join(f"{day.isoformat()},{i % 7}\n" for i, day in enumerate(days))
    assert resample("-", "-p", "1d", "--origin", "local", input=log.encode()).stdout.decode() == log


@pytest.mark.parametrize("first, count", [("2024-03-01", 60), ("2024-03-01", 300),
                                          ("2023-07-01", 800)])
def test_a_newest_first_log_has_its_own_days(first, count):
    write_hours("y.csv", f"{first}T00:00Z", count * 24)
    header, *lines = Path("y.csv").read_text().splitlines(keepends=True)
    rows = cells(resample("-", "-p", "1d", "--origin", "local",
                          input="".join([header, *lines[::-1]]).encode()))
    start = datetime.fromisoformat(first).replace(tzinfo=ZoneInfo("Europe/Berlin"))
    assert [row[0] for row in rows] == [(start + timedelta(i + 1)).isoformat()
                                        for i in range(count)]


@pytest.mark.parametrize("inputs", [["y.csv"], ["y.csv", "y.csv"]])
@pytest.mark.parametrize("zone", ["America/New_York", "+05:30", "PDT"])
@pytest.mark.parametrize("written", ["unix", "UTC", "Europe/Berlin"])
def test_days_follow_the_zone_that_is_named_whatever_the_stamps_say(written, zone, inputs):
    start = datetime(2024, 3, 1, 1, tzinfo=timezone.utc)
    hours = [start + timedelta(hours=i) for i in range(40 * 24)]
    Path("y.csv").write_text("time,y\n" + "".join(
        (f"{hour.timestamp():.0f}" if written == "unix" else
         hour.astimezone(ZoneInfo(written)).isoformat().replace("+00:00", "Z")) + f",{i}\n"
        for i, hour in enumerate(hours)))
    flags = [*inputs, "-p", "1d", "--time-zone", zone]
    assert len(inputs) > 1 or "--origin local" in resample(*flags).stderr

    rules = ZoneInfo({"+05:30": "Asia/Kolkata", "PDT": "Etc/GMT+7"}.get(zone, zone))
    days = [datetime(2024, 3, 1, tzinfo=rules) + timedelta(i) for i in range(41)]
    days = [day for day in days if hours[0] <= day <= hours[-1]]
    done = resample(*flags, "--origin", "local")
    assert [row[0] for row in cells(done)] == [
        f"{day.timestamp():.0f}" if written == "unix" else day.isoformat() for day in days]
    assert_allclose([float(row[1]) for row in cells(done)],
                    [(day - start) / timedelta(hours=1) for day in days])
    assert "offset" not in done.stderr


@pytest.mark.parametrize("unit, stamps", [("auto", ["10:50", "11:00", "11:10"]),
                                          ("excel", [45352.45, 45352.46, 45352.47])])
def test_a_zone_does_not_move_what_a_wall_clock_showed(unit, stamps):
    log = ("time,y\n" + "".join(f"{stamp},1\n" for stamp in stamps)).encode()
    flags = "-", "-p", "1h", "--origin", "local", "--time-unit", unit
    assert (resample(*flags, "--time-zone", "+05:30", input=log).stdout ==
            resample(*flags, input=log).stdout)


def test_several_inputs_share_the_calendar():
    write_hours("a.csv", "2024-02-10T00:00+01:00", 30 * 24)
    write_hours("b.csv", "2024-06-20T00:00+02:00", 20 * 24)
    rows = cells(resample("a.csv", "b.csv", "-p", "1mo", "--aggregate", "change", "--time-zone",
                          "Europe/Berlin", "--precision", 6))
    assert rows == [["2024-02-01T00:00:00+01:00", "480", ""],
                    ["2024-03-01T00:00:00+01:00", "239", ""],
                    ["2024-04-01T00:00:00+02:00", "", ""], ["2024-05-01T00:00:00+02:00", "", ""],
                    ["2024-06-01T00:00:00+02:00", "", "264"],
                    ["2024-07-01T00:00:00+02:00", "", "215"]]


def test_several_inputs_need_the_name_of_a_zone_that_changes():
    write_hours("a.csv", "2024-03-29T00:00+01:00", 100)
    assert "--time-zone" in resample("a.csv", "a.csv", "-p", "1d", "--origin", "local").stderr


@pytest.mark.parametrize("zone, period, days, missed", [
    ("UTC", "1d", 9, None), ("UTC", "7d", 30, "Thursdays in UTC"),
    ("Europe/Berlin", "1d", 9, "midnights"),
    ("Europe/Berlin", "1h", 9, None), ("Asia/Kolkata", "1h", 9, "hours"),
    ("Asia/Kolkata", "30min", 9, None), ("Europe/London", "1d", 9, None),
    ("Europe/London", "1d", 200, "midnights")])
def test_the_summary_says_when_the_grid_misses_the_wall_clock(zone, period, days, missed):
    Path("log.csv").write_text("time,y\n" + "".join(
        f"{date(2024, 1, 1) + timedelta(i)} 06:00,{i % 5 / 3}\n" for i in range(days)))
    flags = ["log.csv", "-p", period, "--time-zone", zone]
    said = resample(*flags).stderr
    assert f"{missed}; --origin local" in said if missed else "--origin" not in said
    assert "--origin" not in resample(*flags, "--origin", "aligned").stderr


@pytest.mark.parametrize("unit, period", [("M", "1mo"), ("Y", "1y")])
def test_the_summary_names_the_calendar_of_a_monthly_or_yearly_log(unit, period):
    days = (np.datetime64("2001", unit) + np.arange(20)).astype("datetime64[D]")
    log = "date,y\n" + "".join(f"{day},{i % 7}\n" for i, day in enumerate(days))
    assert f"--period {period} " in resample("-", input=log.encode()).stderr
    assert resample("-", "-p", period, input=log.encode()).stdout.decode() == log


@pytest.mark.parametrize("flags, words", [
    ("--calendar fortnight", ["--calendar", "fortnight"]),
    ("--calendar month -r 1", ["--calendar", "--rate"]),
    ("-p 1mo --origin first", ["--calendar", "--origin"]),
    ("-p 1.5mo", ["--period", "3mo"]),
    ("-p 1w -o out.wav", ["WAV", "calendar"]),
    ("-p 1.7s --origin local", ["--origin", "whole seconds"]),
    ("-p 1h --origin local --anti-alias on", ["--origin", "--anti-alias"])])
def test_what_cannot_work_is_refused_by_name(flags, words):
    said = resample("imu.csv", *flags.split(), status=2).stderr
    assert all(word in said for word in words), said


def values_of(name, flags):
    return [float(row[1]) for row in cells(resample(CASES / name, *flags.split()))]


@needs_cases
def test_shared_cases_of_statistics():
    assert values_of("interval-mean.csv", "-p 60s --states watt --aggregate mean") == [50, 0]
    rain = values_of("rain-tips.csv", "-p 1h --counters y --aggregate change")
    assert min(rain) >= 0 and sum(rain) == pytest.approx(3)


@needs_cases
def test_shared_cases_of_calendars():
    rows = cells(resample(CASES / "local-midnight.csv", "-p", "1d", "--origin", "local"))
    assert [row[0][5:16] for row in rows] == [f"{day}T00:00"
                                              for day in ("03-30", "03-31", "04-01", "04-02")]
    assert [float(row[1]) for row in rows] == pytest.approx([24, 48, 71, 95])

    daily = [CASES / "daily-in-zone.csv", "-p", "1d", "--time-zone", "America/New_York"]
    assert "--origin local" in resample(*daily).stderr
    assert cells(resample(*daily, "--origin", "local")) == [
        [f"2024-07-0{day + 1}", str(24 * day)] for day in range(4)]

    rows = cells(resample(CASES / "monthly.csv", "-p", "1mo", "--output-time-format", "iso8601"))
    assert [(row[0][:19], row[1]) for row in rows] == [
        (f"{np.datetime64('2016-09') + i}-01T00:00:00", str(i + 1)) for i in range(6)]
