# SPDX-License-Identifier: MIT
"""Rows with no stamps, calendars, zones, and time that could be misread."""
import random
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from itertools import accumulate
from zoneinfo import ZoneInfo

import pytest

from command_harness import code_blocks, resample, run as shell, table
from csv_harness import SECOND, instant, parse, rewrite
from logs import DATA

DAY = 86400 * SECOND
SHAPES = DATA.parent / "shapes"
needs_shapes = pytest.mark.skipif(not SHAPES.exists(),
                                  reason="the logs of other shapes are not beside $SPLINE_DATA_DIR")


def log(name, stamps, values=None):
    return f"{name},v\n" + "".join(f"{stamp},{value}\n" for stamp, value in
                                   zip(stamps, values or range(len(stamps))))


def command(text, *flags, status=0):
    return resample("-", *flags, input=text.encode(), status=status)


def cells_of(name, separator=None):
    return [line.split(separator) for line in (SHAPES / name).read_text().splitlines()]


def test_the_examples_of_the_manual(tmp_path):
    blocks = code_blocks("docs/splinecsvparse.md")
    for heading in "splinecsvparse", "Rows with no time":
        line, output = blocks[heading]
        assert shell(line, cwd=tmp_path).stdout.decode() == output


def test_frame_numbers():
    text = log("Frame", [1, 2, 3, 4, 5], [10, 30, 20, 40, 30])
    error = command(text, "-r", 200, status=1).stderr
    assert "--input-rate" in error and "--time-column=Frame" in error and "{" not in error
    rows = table(command(text, "-r", 200, "--time-column", "Frame", "--input-rate", 100,
                         "--method", "linear").stdout)
    assert rows[:, 0] == pytest.approx([i / 200 for i in range(2, 11)])
    assert rows[:, 1] == pytest.approx([10, 20, 30, 25, 20, 30, 40, 35, 30])


def test_a_rate_does_not_drift():
    frames = [0, 1, 2, 5, 10**9 + 1]
    run = parse(log("frame", frames), time_column="frame", input_rate="30000/1001")
    assert run.times == [round(Fraction(frame * 1001 * SECOND, 30000)) for frame in frames]
    run = parse("5\n3\n" * 2000, input_rate="3/1")
    assert run.times == [round(Fraction(i * SECOND, 3)) for i in range(4000)]


def test_a_bad_row_keeps_its_place_and_a_repeated_header_has_none():
    run = parse("a,b\n5,1\n3,2\n4,1\nlost,lost\n,\na,b\n# note\n2,7\n", input_rate="1/1")
    assert run.records == [(0, 5, 1), (SECOND, 3, 2), (2 * SECOND, 4, 1), (4 * SECOND, None, None),
                           (5 * SECOND, 2, 7)]
    assert run.warned("Line 5") == len(run.warnings) == 1


def test_intervals():
    beats = [800, 1000, 750, 1000, 950]
    text = "".join(f"{beat}\n" for beat in beats)
    assert "--time-intervals" in command(text, "-r", 2, status=1).stderr
    assert parse(text, time_intervals=True, time_unit="ms").records == [
        (time * 10**6, beat) for time, beat in zip(accumulate(beats), beats)]
    rows = table(command(text, "-r", 2, "--time-intervals", "yes", "--time-unit", "ms",
                         "--method", "linear").stdout)
    assert rows[:3].ravel() == pytest.approx([1000, 840, 1500, 940, 2000, 2800 / 3])


@pytest.mark.parametrize("properties, cause", [
    (dict(input_rate="5/1", time_intervals=True), "time-intervals"),
    (dict(input_rate="5/1", time_unit="ms"), "time-unit"),
    (dict(time_intervals=True), "time-column"),
    (dict(time_intervals=True, time_column="a", time_unit="jd"), "time-unit")])
def test_ways_of_counting_that_cannot_work(properties, cause):
    assert cause in parse("a,b\n5,1\n3,2\n4,1\n", **properties).error


def from_year(stamp):
    year = int(Fraction(stamp))
    start, end = instant(f"{year}-01-01"), instant(f"{year + 1}-01-01")
    return start + (Fraction(stamp) - year) * (end - start)


@pytest.mark.parametrize("unit, least, most, read", [
    ("jd", 2400000, 2480000, lambda s: instant("2000-01-01T12:00") + (Fraction(s) - 2451545) * DAY),
    ("excel", 61, 70000, lambda s: instant("1899-12-30") + Fraction(s) * DAY),
    ("year", 1700, 2200, from_year)])
def test_calendars_of_numbers(unit, least, most, read):
    rng = random.Random(unit)
    stamps = [f"{x:.6f}" for x in sorted(rng.uniform(least, most) for _ in range(300))]
    text = log("t", stamps)
    assert parse(text, time_unit=unit).times == list(map(read, stamps))
    written = rewrite(text, dict(time_unit=unit)).text
    assert [Fraction(row.split(",")[0]) for row in written.splitlines()[1:]] == list(
        map(Fraction, stamps))
    assert parse(written).times == list(map(read, stamps))


def test_julian_dates_show_by_their_size():
    done = command(log("time", [2460000.5, 2460001.75, 2460003.25, 2460004.5], [1, 3.5, 6.5, 9]),
                   "-p", "1d")
    assert table(done.stdout).ravel() == pytest.approx(
        [x for day in range(5) for x in (2460000.5 + day, 1 + 2 * day)], abs=1e-9)
    assert "--time-unit=jd" in done.stderr


def test_decimal_years():
    text = log("t", [2001.0, 2001.26, 2001.49, 2001.75, 2002.0], [1, 3.6, 5.9, 8.5, 11])
    assert "--time-unit=year" in command(text, "-p", "30d", status=1).stderr
    values = table(command(text, "-p", "30d", "--time-unit", "year").stdout)[:, 1]
    assert values[1:] - values[:-1] == pytest.approx([300 / 365] * 11)


def test_spreadsheet_dates():
    text = log("Date", [45352.0, 45352.26, 45352.49, 45352.75, 45353.0], [1, 3.6, 5.9, 8.5, 11])
    assert "--time-unit=excel" in command(text, "-p", "6h", status=1).stderr
    assert parse(text, time_unit="excel").times[0] == instant("2024-03-01")
    rows = table(command(text, "-p", "6h", "--time-unit", "excel").stdout)
    assert rows[:, 1] == pytest.approx([1, 3.5, 6, 8.5, 11])


@pytest.mark.parametrize("decimals", [8, 10, 12])
def test_a_spreadsheet_means_whole_seconds(decimals):
    seconds = range(47045, 47100, 7)
    run = parse(log("time", [f"{45366 + s / 86400:.{decimals}f}" for s in seconds]))
    assert run.times == [instant("2024-03-15", s * SECOND) for s in seconds]
    assert run.warned("time-unit=excel")


def test_a_spreadsheet_date_near_a_whole_second_reads_back():
    written = rewrite(log("t", ["45366.00001160000000"]), dict(time_unit="excel")).text
    assert parse(written).times == [instant("2024-03-15", 1_002_240_000)]


@pytest.mark.parametrize("pattern", ["%b-%y", "%Y-%m", "%m/%Y", "%B %Y", "%YM%m"])
def test_months(pattern):
    months = [datetime(2016 + i // 12, i % 12 + 1, 1) for i in range(8, 20)]
    text = log("date", [f"{month:{pattern}}" for month in months])
    assert parse(text).times == [instant(month.isoformat()) for month in months]
    assert command(text, "-p", "1mo").stdout.decode() == rewrite(text).text == text


@pytest.mark.parametrize("name, suffix, utc", [
    ("Time (CET)", "", "11:00"), ("Time", " CET", "11:00"), ("Time", " PST", "20:00"),
    ("Time (CET+1)", "", "11:00"), ("Time JST", "", "03:00"), ("Time (CET/CEST)", "", "11:00")])
def test_zone_abbreviations(name, suffix, utc):
    text = log(name, [f"2024-01-15 12:00:0{i}{suffix}" for i in range(4)])
    run = parse(text)
    assert (run.times[0], run.warnings) == (instant(f"2024-01-15T{utc}"), [])
    assert rewrite(text).text == text


def test_abbreviations_follow_the_seasons():
    dates = [datetime(2023, 10, 28, 23, tzinfo=timezone.utc) + timedelta(minutes=30 * i)
             for i in range(8)]
    text = log("time", [f"{d.astimezone(ZoneInfo('Europe/Paris')):%F %R %Z}" for d in dates])
    assert parse(text).times == [instant(d.isoformat()) for d in dates]
    assert rewrite(text).text == text


@pytest.mark.parametrize("properties", [{}, dict(time_column="date"), dict(time_column="0,1,3")])
@pytest.mark.parametrize("zone", ["CEST", "+02:00"])
def test_a_zone_in_a_column_of_its_own(zone, properties):
    run = parse(f"date,time,v,timezone\n2024-07-15,12:00,5,{zone}\n", **properties)
    assert run.records == [(instant("2024-07-15T10:00"), 5)]


def test_a_winter_zone_over_summer_dates_is_pointed_out():
    run = parse(log("Time (CET)", ["2024-07-15 12:00"]))
    assert run.times == [instant("2024-07-15T11:00")] and run.warned("time-zone", "Europe/Berlin")


@pytest.mark.parametrize("short, zone, utc", [
    ("CST", "Asia/Shanghai", "04:00"), ("IST", "Asia/Kolkata", "06:30")])
def test_an_ambiguous_abbreviation(short, zone, utc):
    in_cells = log("Time", [f"2024-01-15 12:00 {short}"])
    in_header = log(f"Time ({short})", ["2024-01-15 12:00"])
    assert "time-zone" in parse(in_cells).error and parse(in_header).warned("time-zone", short)
    for text in in_cells, in_header:
        assert parse(text, time_zone=zone).times == [instant(f"2024-01-15T{utc}")]


def test_no_zone_is_a_posix_rule():
    text = log("time", ["2024-01-15 12:00"])
    assert parse(text, time_zone="CET+1").times == [instant("2024-01-15T11:00")]
    for zone in "CET-1", "ABC+3":
        assert zone in parse(text, time_zone=zone).error


def test_an_old_zone_name_works_or_names_its_package(tmp_path, monkeypatch):
    text = log("time", ["2024-07-15 12:00"])
    run = parse(text, time_zone="US/Eastern")
    assert run.times == [instant("2024-07-15T16:00")] or "tzdata-legacy" in run.error
    monkeypatch.setenv("TZDIR", str(tmp_path))
    assert "tzdata-legacy" in command(text, "-r", 1, "--time-zone", "US/Eastern", status=2).stderr


@pytest.mark.parametrize("zone", ["Europe/Dublin", "Europe/Berlin", "Australia/Sydney"])
def test_zones_far_from_today(zone):
    dates = [datetime(year, month, 15, 12, tzinfo=ZoneInfo(zone))
             for year in (1970, 1999, 2036, 2038, 2045, 2100) for month in (1, 7)]
    text = log("time", [f"{date:%F %R}" for date in dates])
    assert parse(text, time_zone=zone).times == [instant(date.isoformat()) for date in dates]


def stepped(start, pattern, count, **step):
    dates = [datetime.fromisoformat(start) + i * timedelta(**step) for i in range(count)]
    return [f"{date:{pattern}}" for date in dates], [instant(date.isoformat()) for date in dates]


@pytest.mark.parametrize("name, stamps, times", [
    ("time", *stepped("2024-03-05T13:04", "%d.%m.%Y %T", 5, seconds=1)),
    ("time", *stepped("1970-01-01", "%M:%S", 70, seconds=30)),
    ("time", *stepped("2019-03-15T10:00", "%y%m%d%H%M", 18, minutes=10)),
    ("time", *stepped("2019-03-15T10:00", "%y%m%d%H%M%S", 18, seconds=20)),
    ("elapsed", [f"{h}:00:00" for h in range(22, 28)], [h * DAY // 24 for h in range(22, 28)])])
def test_time_is_read_and_written_as_spelled(name, stamps, times):
    text = log(name, stamps)
    assert parse(text).times == times and rewrite(text).text == text


def test_every_day_of_the_calendar_and_no_other():
    stamps, times = stepped("1896-01-01", "%F", 366 * 110, days=1)
    others = ["1900-02-29", "2023-02-29", "2024-04-31", "2024-13-01", "2024-00-10", "2024-01-00"]
    run = parse(log("date", stamps + others))
    assert run.times == times and run.stats.get_value("rows-skipped") == len(others)


def test_a_date_and_an_hour():
    text = "Date,Hour,v\n" + "".join(f"2024-03-{15 + i // 24},{i % 24},{i}\n" for i in range(72))
    assert list(table(command(text, "-p", "1h").stdout)[:, 1]) == list(range(72))


def test_a_date_in_five_columns():
    stamps, _ = stepped("2021-06-30T23:30", "%Y %m %d %H %M", 6, minutes=10)
    text = "#YY MM DD hh mm WSPD\n#yr mo dy hr mn m/s\n" + "".join(
        f"{stamp} {speed}\n" for stamp, speed in zip(stamps, [2, 3, 2.5, 3.5, 3, 4]))
    rows = command(text, "-p", "5min", "--method", "linear").stdout.decode().splitlines()[1:]
    assert len(rows) == 11 and rows[5] == "2021-06-30 23:55:00,3"


@pytest.mark.parametrize("header, row, doubt, remedy, step", [
    ("timestamp,v", lambda i: (10**9 + 10**4 * i, i), "time-unit", dict(time_unit="us"), 0.01),
    ("Zeit [Std],v", lambda i: (i / 2 + 0.25, i), "time-unit", dict(time_unit="h"), 1800),
    ("x,bytes_rx,v", lambda i: (i / 2, 12 * 10**8 + 37 * i, i % 3), "time-column",
     dict(time_column="x"), 0.5),
    ("tick,T,RH", lambda i: (500 * i, 20 + i / 10, 40 + i % 3), "time-unit",
     dict(time_unit="ms"), 0.5),
    ("time,v", lambda i: (1903151000 + 10 * (i % 6) + i // 6 * 100, i), None, {}, 600),
    ("time,v", lambda i: (1903151000 + i, i), "time-format", dict(time_format="%y%m%d%H%M"), 60)])
def test_a_doubt_names_its_remedy(header, row, doubt, remedy, step):
    text = header + "\n" + "".join(",".join(map(str, row(i))) + "\n" for i in range(20))
    assert parse(text).warned(doubt) if doubt else parse(text).warnings == []
    times = parse(text, **remedy).times
    assert [time - times[0] for time in times] == [round(i * step * SECOND) for i in range(20)]


def test_time_finer_than_a_nanosecond():
    def scope(picoseconds):
        return log("Time (s)", [f"{i * picoseconds}e-12" for i in range(50)])

    assert "finer than a nanosecond" in parse(scope(400)).error
    assert parse(scope(2500)).warned("finer than a nanosecond", "input-rate")
    assert parse(scope(2000)).warnings == []


@needs_shapes
def test_the_wristband():
    (start,), (rate,), *values = cells_of("wristband-no-time.csv")
    path = SHAPES / "wristband-no-time.csv"
    assert "--input-rate=4" in resample(path, "-r", 4, status=1).stderr
    assert parse(path.read_bytes(), input_rate="4/1").records == [
        ((Fraction(start) + i / Fraction(rate)) * SECOND, float(value))
        for i, (value,) in enumerate(values)]


@needs_shapes
def test_the_radial_velocities():
    _, *rows = cells_of("radial-velocity-julian.txt")
    run = parse((SHAPES / "radial-velocity-julian.txt").read_bytes())
    assert len(rows) == 401 and run.names == ["mnvel", "errvel", "svalue"]
    assert run.records == [
        ((Fraction(time) - Fraction("2440587.5")) * DAY, float(velocity), float(error),
         None if s == r"\nodata" else float(s)) for time, velocity, error, _, s in rows]


@needs_shapes
def test_the_rtklib_positions():
    lines = cells_of("rtklib-position.pos")
    names = [line for line in lines if line[0] == "%"][-1][2:]
    run = parse((SHAPES / "rtklib-position.pos").read_bytes())
    assert run.names == names
    assert run.records == [(instant(f"{day.replace('/', '-')}T{time}"), *map(float, values))
                           for day, time, *values in (line for line in lines if line[0] != "%")]
    fix = table(resample(SHAPES / "rtklib-position.pos", "-r", 4).stdout)[:, 1 + names.index("Q")]
    assert (fix.min(), fix.max()) == (1, 2)


@needs_shapes
def test_the_scope_with_two_header_rows():
    run = parse((SHAPES / "scope-two-header-rows.csv").read_bytes())
    assert (run.names, run.warnings) == (["1", "2"], [])
    assert run.records == [(Fraction(time) * SECOND, float(a), float(b))
                           for time, a, b in cells_of("scope-two-header-rows.csv", ",")[2:]]


@needs_shapes
def test_the_scope_with_steps_of_25_ps():
    path = SHAPES / "scope-25ps.csv"
    error = resample(path, "-p", "1ns", status=1).stderr
    flags = [word for word in error.split() if word.startswith("--")]
    assert "finer than a nanosecond" in error
    assert table(resample(path, "-r", 40, *flags).stdout).ravel() == pytest.approx(
        [x for time, value in cells_of(path.name, ",") for x in (float(time) * 1e9, float(value))],
        rel=1e-9, abs=1e-15)
