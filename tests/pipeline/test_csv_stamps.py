# SPDX-License-Identifier: MIT
"""splinecsvparse: stamps in several columns, and rows that have none."""
from datetime import datetime, timedelta

import pytest

from csv_harness import SECOND, instant, parse, rewrite

START = datetime(2023, 12, 31, 21)
GPS_EPOCH = datetime(1980, 1, 6)


def spread_log(header, row, step, count=60):
    """The row is a format of the date d, the value v and a few numbers made from them."""
    start = START.replace(hour=0) if step == 86400 else START
    dates = [start + timedelta(seconds=i * step) for i in range(count)]
    lines = [header] if header else []
    for i, d in enumerate(dates):
        week, second = divmod((d - GPS_EPOCH).total_seconds(), 7 * 86400)
        lines.append(row.format(d=d, v=i * 7 % 11 + 100.5, doy=d.timetuple().tm_yday, week=week,
                                hhmm=d.hour * 100 + d.minute, ms=d.microsecond // 1000, tow=second,
                                tow_ms=round(second * 1000), hours=d.hour + d.minute / 60,
                                unix=instant(d.isoformat()) // SECOND))
    records = [(instant(d.isoformat()), i * 7 % 11 + 100.5) for i, d in enumerate(dates)]
    return "\n".join(lines) + "\n", records


@pytest.mark.parametrize("header, row, step", [
    ("Year,Month,Day,v", "{d.year},{d.month},{d.day},{v}", 86400),
    ("day,v,month,year,hour", "{d.day},{v},{d.month},{d.year},{d.hour}", 3600),
    ("#YY MM DD hh mm v\n#yr mo dy hr mn m/s", "{d:%Y %m %d %H %M} {v}", 600),
    ("YY MM DD hh mm v", "{d:%y %m %d %H %M} {v}", 3600),
    ("hh,mm,DD,MM,YYYY,v", "{d:%H,%M,%d,%m,%Y},{v}", 3600),
    ("year,month,day,hour,min,sec,v", "{d:%Y,%b,%d,%H,%M,%S.%f},{v}", 0.25),
    ("year,month,day,hour,minute,second,ms,v", "{d:%Y,%m,%d,%H,%M,%S},{ms},{v}", 0.25),
    ("year,month,day,time,v", "{d.year}.0,{d.month}.0,{d.day}.0,{d:%H:%M:%S},{v}", 450),
    ("Year,DOY,HHMM,v", "{d.year},{doy},{hhmm},{v}", 900),
    ("Year,Day,Time,v", "{d.year},{doy},{hhmm},{v}", 900),
    ("Year,DoY,Hour,v", "{d.year},{doy},{hours},{v}", 1800),
    ("Date,Hour,v", "{d:%Y-%m-%d},{d.hour},{v}", 3600),
    ("Hour,v,Date,Minute", "{d.hour},{v},{d:%d.%m.%Y},{d.minute}", 600),
    ("Date,Time,v", "{d:%Y%m%d},{hhmm},{v}", 600),
    ("Date,Time,v", "{d:%Y-%m-%d,%H%M%S},{v}", 7),
    ("Date,v,Time", "{d:%Y-%m-%d},{v},{d:%H:%M}", 600),
    ("Date,Time,Millisecond,v", "{d:%Y-%m-%d,%H:%M:%S},{ms},{v}", 0.125),
    ("tv_sec,tv_usec,v", "{unix},{d.microsecond},{v}", 0.125),
    ("GPSWeek [weeks],GPSSecondsOfWeek [s],v", "{week:.0f},{tow},{v}", 20000.5),
    ("TOW (ms),v,week", "{tow_ms},{v},{week:.0f}", 0.25),
])
def test_the_header_shows_the_parts(header, row, step):
    text, records = spread_log(header, row, step)
    run = parse(text)
    assert (run.error, run.warnings, run.names) == (None, [], ["v"])
    assert run.records == records
    assert parse(rewrite(text).text).records == records


@pytest.mark.parametrize("row, step", [
    ("{d:%Y %m %d} {v}", 86400), ("{d:%Y %m %d %H %M %S} {v}", 1),
    ("{d.year},{doy},{hhmm},{v}", 900)])
def test_without_a_header_the_parts_are_a_guess(row, step):
    text, records = spread_log("", row, step)
    run = parse(text)
    assert run.records == records and run.warned("time-column")


@pytest.mark.parametrize("row, step, properties", [
    ("{v},{d.day},{d.month},{d.year},{d.hour}", 3600, dict(time_column="3,2,1,4")),
    ("{d.year},{doy},{v},{hhmm},{d.second}", 20, dict(time_column="0,1,3,4")),
    ("{week:.0f},{tow},{v}", 0.5, dict(time_column="0,1")),
    ("{unix},{v},{ms}", 0.25, dict(time_column="0,2", time_unit="ms")),
    ("{d:%b,%d,%Y,%I,%p},{v}", 3600, dict(time_column="0,1,2,3,4", time_format="%b %d %Y %I %p")),
])
def test_listed_parts(row, step, properties):
    text, records = spread_log("", row, step)
    run = parse(text, **properties)
    assert (run.error, run.records, run.warnings) == (None, records, [])


def test_parts_are_read_on_the_wall_clock():
    run = parse("Date,Hour,v\n2024-03-31,1,5\n2024-03-31,3,5\n2024-03-31,24,5\n",
                time_zone="Europe/Berlin")
    assert run.times == [instant(f"2024-03-31T{hour}:00") for hour in ("00", "01", "22")]


def test_a_clock_in_parts_runs_through_midnight():
    run = parse("hour,minute,second,v\n23,59,59.5,1\n0,0,0.5,2\n")
    assert run.times == [86399_500_000_000, 86400_500_000_000]


def test_a_part_that_cannot_be_costs_its_row():
    text, records = spread_log("Year,Month,Day,Hour,Min,v", "{d:%Y,%m,%d,%H,%M},{v}", 60)
    run = parse(text + "2024,1,1,0,99,5\n2024,2,30,0,0,5\n")
    assert run.records == records
    assert run.warned("Line 62", '"99"', '"Min"') and run.warned("Line 63", "2024-2-30")


@pytest.mark.parametrize("header, row", [
    ("Date,Hour,v", "{d:%Y-%m-%d},14,{v}"), ("Date,Min,v", "{d:%Y-%m-%d},3,{v}"),
    ("time,ms,v", "{d},12,{v}"), ("time,year,month,v", "{d},{d.year},{d.month},{v}")])
def test_a_measurement_is_no_part(header, row):
    text, records = spread_log(header, row, 86400)
    assert parse(text).names == header.split(",")[1:]


@pytest.mark.parametrize("columns, cause", [
    ("0,0", "twice"), ("0,1", "time-format"), ("0,9", "time-column=9"), ("0," * 8 + "0", "limit")])
def test_parts_that_make_no_stamp(columns, cause):
    assert cause in parse("a,b,c\n1.5,7,1\n2.5,8,1\n", time_column=columns).error
