# SPDX-License-Identifier: MIT
"""Made-up logs in the layouts of public ones, through the command as a new user would run it.

Every signal is a straight line, so its value on the grid is known whatever the stamps.
"""
import csv
import random
import re
import shlex
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from command_harness import resample, table
from command_harness import scratch  # noqa: F401


def date(seconds, pattern="%Y-%m-%dT%H:%M:%SZ"):
    return (datetime(2023, 5, 14) + timedelta(seconds=seconds)).strftime(pattern)


def line(number, seconds):
    return np.round(100 * number + (number + 1) * seconds / 1000, 9)


def check(lines, period, signals, span, start=0, advised=False):
    """`signals` gives the number of each channel's line. The rows run from `start` to `span`."""
    Path("log.txt").write_text("\n".join(lines) + "\n")
    flags = ["--period", f"{period}s"]
    if advised:
        flags += shlex.split(re.search(r"set (--key-column=.*?);",
                                       resample("log.txt", *flags).stderr)[1])
    done = resample("log.txt", *flags)
    assert "may be from several" not in done.stderr
    names, rows = next(csv.reader(done.stdout.decode().splitlines())), table(done.stdout)
    times = np.arange(start, span + period / 2, period)
    for name, number in signals.items():
        np.testing.assert_allclose(rows[1:len(times) - 1, names.index(name)],
                                   line(number, times[1:-1]), atol=1e-7, err_msg=name)
    return names


def test_influxdb_annotated_export():
    """Annotations as comments, three columns of dates, and a long block for each field and tag."""
    series = [(field, room) for field in ("hum", "temp") for room in ("Kitchen", "Hall")]
    lines = ["#group,false,false,true,true,false,false,true,true,true",
             "#default,_result,,,,,,,,",
             ",result,table,_start,_stop,_time,_value,_field,_measurement,room"]
    lines += [f",,{k},{date(0)},{date(90000)},{date(t)},{line(k, t)},{field},home,{room}"
              for k, (field, room) in enumerate(series) for t in range(0, 72001, 60)]
    check(lines, 90, {f"{field}.{room}._value": k for k, (field, room) in enumerate(series)}, 72000)


def test_sensor_network_without_a_header():
    """As the Intel Berkeley lab's: spaces, and one mote after another, by a bare number."""
    lines = [f"{date(t, '%Y-%m-%d %H:%M:%S')} {t // 31} {mote} {line(mote, t)} 2.69"
             for mote in (1, 2, 3) for t in range(mote, 40000, 31)]
    check(lines, 60, {f"{mote}.ch1": mote for mote in (1, 2, 3)}, 39900, start=60, advised=True)


def test_ship_positions():
    """As NOAA's AIS files: many vessels, by number, in hardly any order."""
    rng = random.Random(1)
    reports = [(t + rng.randrange(50), ship) for ship in range(30) for t in range(0, 7200, 70)]
    reports.sort(key=lambda report: report[0] + rng.uniform(0, 900))
    lines = ["MMSI,BaseDateTime,LAT,LON,VesselName"] + [
        f"{367000000 + ship},{date(t)[:-1]},{line(ship, t)},-90.5,BOAT {ship}A"
        for t, ship in reports]
    names = check(lines, 60, {f"{367000000 + ship}.LAT": ship for ship in range(30)}, 7140, 60)
    assert len(names) == 61


def test_phone_trace_with_typed_lines():
    """As in Microsoft's indoor location data: tabs, and each type with its own number of cells."""
    lines = ["#\tBrand:OPPO"]
    for step in range(1501):
        t, stamp = step / 50, 1578462618000 + 20 * step
        lines += [f"{stamp}\tTYPE_ACCELEROMETER\t{line(0, t)}\t0.5\t9.8\t2",
                  f"{stamp}\tTYPE_GYROSCOPE_UNCALIBRATED\t0.1\t0.2\t0.3\t0.1\t0.2\t{line(1, t)}\t3"]
        lines += [f"{stamp}\tTYPE_WAYPOINT\t200.5\t{line(2, t)}"] * (step % 300 == 0)
    names = check(lines, 0.025, {"TYPE_ACCELEROMETER.ch0": 0, "TYPE_GYROSCOPE_UNCALIBRATED.ch5": 1,
                                 "TYPE_WAYPOINT.ch1": 2}, 30)
    assert len(names) == 1 + 4 + 7 + 2


def test_air_quality_newest_first():
    """As OpenAQ's: a station and a parameter make the key, beside other text."""
    series = [(place, what) for place in ("Kirkeveien", "Manglerud") for what in ("pm10", "no2")]
    lines = ["location,city,utc,local,parameter,value,unit"] + [
        f"{place},Oslo,{date(t)},{date(t + 7200)[:-1]}+02:00,{what},{line(k, t)},µg/m³"
        for t in range(400 * 3600, -1, -3600) for k, (place, what) in enumerate(series)]
    check(lines, 1800, {".".join(pair): k for k, pair in enumerate(series)}, 400 * 3600)


def test_labview_with_an_x_column_for_each_channel():
    """A preamble, and a slower channel whose cells end before the other's."""
    lines = ["LabVIEW Measurement\t", "Writer_Version\t2", "X_Columns\tMulti",
             "***End_of_Header***\t", "X_Value\tVoltage\tX_Value\tStrain"]
    lines += [f"{i / 100:.6f}\t{line(1, i / 100)}\t"
              + (f"{i / 25:.6f}\t{line(2, i / 25)}" if i <= 500 else "\t") for i in range(2001)]
    assert check(lines, 0.025, {"Voltage": 1, "Strain": 2}, 20)[1:] == ["Voltage", "Strain"]


def test_climate_records_with_bare_dates():
    """As GHCN-Daily's: no header, a row for each element, and dates that are plain numbers."""
    lines = [f"USW00094728,{date(t, '%Y%m%d')},{element},{line(k, t)},,,W,2400"
             for t in range(0, 41 * 86400, 86400) for k, element in enumerate(["TMAX", "TMIN"])]
    check(lines, 43200, {"TMAX.ch0": 0, "TMIN.ch0": 1}, 40 * 86400)


def test_weather_stations_by_the_hour():
    """As the KNMI's: the header in a comment, hours from 1 to 24, and "T" for the temperature."""
    lines = ["# STN,YYYYMMDD,   HH,    T"] + [
        f"  {station},{date(t, '%Y%m%d')},{t // 3600 % 24 + 1:5},{line(k, t + 3600):9}"
        for k, station in enumerate([260, 280]) for t in range(0, 72 * 3600, 3600)]
    check(lines, 1800, {"260": 0, "280": 1}, 72 * 3600, start=3600)
