# SPDX-License-Identifier: MIT
"""Synthetic logs in the layouts of public ones, read with a rate and the flags that are printed."""
import re
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
from scipy.interpolate import CubicSpline

from command_harness import resample


def convert(lines, *flags, status=0):
    done = resample("-", "--method", "spline", *flags, status=status,
                    input="".join(line + "\n" for line in lines).encode())
    return [line.split(",") for line in done.stdout.decode().splitlines()], done.stderr


def assert_spline(cells, times, values, instants):
    np.testing.assert_allclose(np.array(cells, float), CubicSpline(
        times, values, bc_type="natural")(instants), rtol=0, atol=1e-8)


def test_a_river_gauge_through_the_end_of_summer_time():
    """As the USGS writes it: a row of field widths, and the zone in a column of its own."""
    start = datetime(2023, 11, 5, 3, tzinfo=timezone.utc)
    flow = [round(300 + 40 * np.sin(i / 5), 1) for i in range(25)]
    local = [(start + timedelta(minutes=15 * i)).astimezone(ZoneInfo("America/New_York"))
             for i in range(25)]
    lines = ["# Provisional data", "agency_cd\tdatetime\ttz_cd\t69928_00060\t69928_00060_cd",
             "5s\t20d\t6s\t14n\t10s",
             *(f"USGS\t{d:%F %R}\t{d:%Z}\t{q}\tP" for d, q in zip(local, flow))]
    (header, *rows), _ = convert(lines, "-p", "5min")
    assert header[1:] == ["69928_00060"]
    assert (rows[0][0], rows[-1][0]) == ("2023-11-04 23:00 EDT", "2023-11-05 04:00 EST")
    assert_spline([row[1] for row in rows], np.arange(25) * 15, flow, np.arange(73) * 5)


def test_tracked_body_parts():
    """As DeepLabCut writes them: three rows of names, and frame numbers under "coords"."""
    frames = np.arange(40)
    tracks = np.round(200 + 50 * np.sin(frames[:, None] / 7 + np.arange(4)), 3)
    lines = ["scorer" + ",DLC_resnet50" * 4, "bodyparts,nose,nose,tail,tail", "coords,x,y,x,y",
             *(",".join(map(str, [frame, *row])) for frame, row in zip(frames, tracks))]
    _, said = convert(lines, "-r", 50)
    assert "--input-rate" in said and "--time-column" in said
    (header, *rows), _ = convert(lines, "-r", 50, "--time-column", "coords", "--input-rate", 25)
    assert header[1:] == ["nose.x", "nose.y", "tail.x", "tail.y"]
    assert_spline([row[1:] for row in rows], frames / 25, tracks, np.arange(79) / 50)


def test_a_weather_station_with_units_in_its_cells():
    """As Weather Underground's tables are saved: a clock of twelve hours, and "61.2 °F"."""
    minutes = np.cumsum([0] + [5, 4, 6] * 10)
    readings = np.round(np.column_stack([60 + np.sin(minutes / 30), 70 + minutes / 10,
                                         29.9 + minutes / 1000]), 2)
    lines = ["Time,Temperature,Humidity,Wind,Pressure", *(
        f"{datetime(2024, 1, 1, 11) + timedelta(minutes=int(m)):%-I:%M %p},{t} °F,{h} %,"
        f"{['SSW', 'West'][m // 80]},{p} in" for m, (t, h, p) in zip(minutes, readings))]
    (header, *rows), _ = convert(lines, "-p", "10min")
    assert header == ["Time", "Temperature", "Humidity", "Pressure"] and rows[-1][0] == "01:30 PM"
    assert_spline([row[1:] for row in rows], minutes, readings, np.arange(16) * 10)


def test_a_light_curve_with_upper_limits():
    """As the AAVSO gives it: Julian dates, and "<" where the star was too faint."""
    days = np.round(np.cumsum([0.5] + [1.31, 0.72, 2.07] * 6), 2)
    magnitudes = np.round(11 + np.cos(days / 4), 3)
    lines = ["JD,Magnitude,Uncertainty,Band", *(
        f"{2459000 + day:.2f},{'<13.5' if i == 7 else m},0.02,V"
        for i, (day, m) in enumerate(zip(days, magnitudes)))]
    (header, *rows), said = convert(lines, "-p", "1d")
    assert header[:2] == ["JD", "Magnitude"] and re.search('Line 9 has "<13.5"', said)
    assert [row[0] for row in rows] == [str(2459000.5 + i) for i in range(25)]
    assert_spline([row[1] for row in rows], np.delete(days, 7), np.delete(magnitudes, 7),
                  0.5 + np.arange(25))
