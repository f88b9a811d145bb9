# SPDX-License-Identifier: MIT
"""Odd headers and cells, and damage: what it costs, and that the cost is told."""
import re

import pytest

from command_harness import resample, scratch, table  # noqa: F401
from csv_harness import SECOND, instant, parse


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def skipped(run):
    return run.stats.get_value("rows-skipped")


@pytest.mark.parametrize("word", [r"\nodata", "ERR", "#DIV/0!", "<0.01", "(0.75)"])
@pytest.mark.parametrize("start", [0, 1500])
def test_a_word_costs_its_cell(word, start):
    wordy = range(start, start + 2)
    text = lines("time,rv,activity", *(f"{i}.5,{i},{word if i in wordy else 0.25}"
                                       for i in range(start + 7)))
    run = parse(text)
    assert run.values == [(i, None if i in wordy else 0.25) for i in range(start + 7)]
    assert run.warned(f"Line {start + 2} ", word, "activity") and run.warned("2 cells")
    assert len(run.warnings) == 2 and skipped(run) == 0
    assert parse(text, missing=word).warnings == []
    assert f"Line {start + 2} " in parse(text, on_error="fail").error


def test_the_other_channels_keep_their_rows():
    text = lines("time,rv,activity", *(f"{i}.5,{i + 1},{'bad' if i < 2 else 3}" for i in range(7)))
    rows = table(resample("-", "-r", 1, input=text.encode()).stdout)
    assert rows[:, 1] == pytest.approx([1.5, 2.5, 3.5, 4.5, 5.5, 6.5])


def test_a_placeholder_may_outnumber_the_values():
    run = parse(lines("time,wind,wave", *(f"{i}.5,{i},{'MM' if i % 6 else 2}" for i in range(30))))
    assert run.values == [(i, None if i % 6 else 2) for i in range(30)]
    assert run.warned("25 cells")


def test_a_placeholder_of_one_column_is_one_in_all():
    rows = [(i, None if i % 6 else 2, None if i < 1100 else 7) for i in range(1200)]
    run = parse(lines("time,wind,wave,gust,fix", *(
        f"{row[0]}.5,{row[0]},{row[1] or 'MM'},{row[2] or 'MM'},ok" for row in rows)))
    assert (run.names, run.values) == (["wind", "wave", "gust"], rows)


def test_without_a_stamp_words_make_no_row():
    run = parse(lines("a,b", *["5,1", "3,2"] * 3, "battery low,15"), input_rate="1/1")
    assert len(run.records) == 6 and skipped(run) == 1


@pytest.mark.parametrize("header, names", [
    ("x-axis,1,2,3,4\nsecond,Volt,Volt,Volt,Volt", ["1", "2", "3", "4"]),
    (",nose,,tail,\ntime,x,y,x,y", ["nose.x", "nose.y", "tail.x", "tail.y"]),
    (",T,T,RH,RH\ntime,min,max,min,max", ["T.min", "T.max", "RH.min", "RH.max"]),
    (",,hip,knee,\ntime,load,x,x,y\ns,N,mm,mm,mm", ["load", "hip.x", "knee.x", "y"]),
    ("My log,,,,\ntime,a,a,b,c", ["a", "a", "b", "c"])])
def test_names_over_two_rows(header, names):
    text = lines(header, "0.5,1,8,3,4", "1.5,5,6,2,8", "2.5,3,7,4,1")
    run = parse(text)
    assert (run.names, run.warnings, run.values[0]) == (names, [], (1, 8, 3, 4))
    assert parse(text, columns=names[3]).values == [(4,), (8,), (1,)]


@pytest.mark.parametrize("header, stamp", [
    ("% GPST", "2020/12/24 21:28:4{}.000"), ("time", "2020-12-24 21:28:4{}"),
    ("% GPST", "2137 42292{}.000")])
def test_one_name_over_two_columns_of_time(header, stamp):
    run = parse(lines(header + " height(m) Q", *(stamp.format(i) + " 1578.5 2" for i in range(5))))
    assert run.names == ["height(m)", "Q"]
    assert run.records == [(instant(f"2020-12-24T21:28:4{i}"), 1578.5, 2) for i in range(5)]


@pytest.mark.parametrize("cell", ["{} °C", "{}%", "{} m/s", "{}kg", "${}", "{}\u00a0hPa"])
def test_units_in_cells(cell):
    values = [i * 7 % 11 + 0.5 for i in range(1200)]
    run = parse(lines("time,v", *(f"{i * 20} ms," + cell.format(v) for i, v in enumerate(values))))
    assert run.records == [(i * SECOND // 50, v) for i, v in enumerate(values)]
    assert run.warnings == []


def test_units_in_the_cells_of_two_clocks():
    run = parse(lines("t1,a,t2,b", *(f"{i} s,{i},{1500 * i + 250} ms,{-i}" for i in range(5))))
    assert run.names == ["a", "b"]
    assert [(time, b) for time, _, b in run.records if b is not None] == [
        ((1500 * i + 250) * 10**6, -i) for i in range(5)]


def test_another_unit_is_not_read_as_the_same():
    run = parse(lines("time,v", *(f"{i}.5,2 V" for i in range(1200)), "1200.5,900 mV"))
    assert run.values == [(2,)] * 1200 and run.warned("Line 1202", "900 mV")
    run = parse(lines("time,v,size,fix", *(f"{i}.5,1,2 {'kM'[i % 2]}B,3D" for i in range(9))))
    assert run.names == ["v"] and run.warned('"size", "fix"')


def test_wide_digits_and_a_minus_behind():
    run = parse(lines("date,v", "2024-03-15,1.5", "２０２４-０３-１６,－２０．５", "2024-03-17,0.75-"))
    assert run.records == [(instant(f"2024-03-{day}"), value)
                           for day, value in [(15, 1.5), (16, -20.5), (17, -0.75)]]


@pytest.mark.parametrize("separator, mark", [(";", "."), ("\t", "."), ("\t", ",")])
def test_a_column_that_passes_a_thousand(separator, mark):
    values = [980, 993, 1000, 1017, 1020]
    run = parse(lines(f"Datum{separator}Stand", *(
        f"{13 + i}.03.2024{separator}{v:_}".replace("_", mark) for i, v in enumerate(values))))
    assert run.values == [(v,) for v in values] and run.warned("decimal")


@pytest.mark.parametrize("header, cells", [("Zeit (s);Stand", "{};{}"),
                                           ("Zeit (s)\tsensor\tStand", "{}\ta\t{}")])
def test_a_thousand_that_is_passed_late(header, cells):
    def log(values):
        return lines(header, *(cells.format(*row) for row in enumerate(values)))

    values = [i // 2 for i in range(2100)]
    text = log(f"{v:_}".replace("_", ".") for v in values)
    assert parse(text).warned("Stand", "999", "1.001", "decimal=comma") == 1
    assert parse(text, decimal="comma").values == [(v,) for v in values]
    run = parse(log(values[:1500] + [750.125, 1.001]))
    assert run.values[-2:] == [(750.125,), (1.001,)] and not run.warned("decimal")


def test_points_between_semicolons_are_in_doubt():
    text = lines("Datum;Stand", "13.03.2024;1.010", "14.03.2024;1.025")
    assert parse(text).warned("decimal=comma")
    assert parse(text, decimal="comma").values == [(1010,), (1025,)]


@pytest.mark.parametrize("rows", [10, 3000])
@pytest.mark.parametrize("last, whole", [("101", False), ("10130", False), ("99999", True),
                                         ("101\n", True), ("0", True)])
def test_a_whole_number_torn_by_the_end(rows, last, whole):
    text = lines("time,pressure", *(f"{i}.5,{101300 + i}" for i in range(rows)))
    run = parse(text + f"{rows}.5,{last}")
    assert len(run.records) == rows + whole and run.warned("cut off") == (not whole)


@pytest.mark.parametrize("first", ["2024-03-1500:00,2,boots", "2024-03-1", "5,boots"])
def test_a_damaged_first_row(first):
    text = lines("date,time,qty,item", first, *(f"2024-03-{d},00:00,1,boots" for d in (16, 17, 18)))
    run = parse(text)
    assert len(run.records) == 3 and skipped(run) == 1 and run.warned("Line 2")
    assert "Line 2" in parse(text, on_error="fail").error


def test_a_date_out_of_range_is_one_bad_row():
    run = parse(lines("date,v", "2024-01-01,1", "2024-01-02,2", "9999-12-31,3", "2024-01-04,4"))
    assert run.values == [(1,), (2,), (4,)] and skipped(run) == 1 and run.error is None


@pytest.mark.parametrize("control", ["\x1b[31m", "\x07", "\x9b31m", "\x08", "\x7f"])
@pytest.mark.parametrize("flags, status", [
    (["--describe"], 0), (["-r", 2], 0), (["-r", 2, "--columns", "absent"], 2),
    (["-r", 2, "--on-error", "fail"], 1), (["-r", 2, "--key-column", "3"], 0)])
def test_no_control_character_reaches_the_terminal(control, flags, status):
    rows = [f"{i}.5,{i:.40f},{i // 9},@{'ab'[i % 2]}" for i in range(30)]
    text = lines("@time,@v,@gear,@note", *rows, "31.5,@,1,@a", "@,1,1,@a").replace("@", control)
    done = resample("-", *flags, input=text.encode(), status=status)
    assert not re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f]", done.stdout.decode() + done.stderr)
