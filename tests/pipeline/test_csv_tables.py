# SPDX-License-Identifier: MIT
"""splinecsvparse: the shape of the table, its cells, bad rows and limits."""
import math

import pytest

from csv_harness import SECOND, parse, run_bytes, strings

HEADER = "time (s),a,b\n"
BODY = "0.5,1.5,-2\n1.25,2.5,3000\n2,3.25,4\n"
CLEAN = HEADER + BODY
RECORDS = [(500_000_000, 1.5, -2), (1_250_000_000, 2.5, 3000), (2 * SECOND, 3.25, 4)]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def each_cell(change, text=CLEAN):
    return "".join(",".join(map(change, line.split(","))) + "\n" for line in text.splitlines())


SAME_TABLE = {
    "clean": CLEAN,
    "semicolon": CLEAN.replace(",", ";"),
    "tab": CLEAN.replace(",", "\t"),
    "pipe": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "aligned": each_cell(lambda cell: cell.rjust(10)).replace(",", ""),
    "space after separator": CLEAN.replace(",", ", "),
    "decimal comma": EUROPEAN,
    "decimal comma and tab": EUROPEAN.replace(";", "\t"),
    "decimal comma and spaces": EUROPEAN.replace(";", " "),
    "title with commas over spaces": "Log, lab, room, one\n" + EUROPEAN.replace(";", " "),
    "quoted decimal comma": each_cell(lambda cell: '"%s"' % cell.replace(".", ",")),
    "point in time only": "time (s);a;b\n0.5;1,5;-2\n1.25;2,5;3000\n2;3,25;4\n",
    "quotes": each_cell(lambda cell: f'"{cell}"'),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "trailing separator in rows": HEADER + BODY.replace("\n", ",\n"),
    "trailing separator in header": HEADER.replace("\n", ",\n") + BODY,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final break": CLEAN[:-1],
    "ctrl-z": CLEAN + "\x1a",
    "bom": "\ufeff" + CLEAN,
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16be": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf-16 without bom": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "nuls": "\0\0\0" + CLEAN.replace("\n", "\0\n") + "\0" * 5000,
    "blank lines": "\n \n" + CLEAN.replace("\n", "\n\n") + ",,\n",
    "comments": "# a, b, c\n" + CLEAN.replace("\n", "\n// 1,2,3\n") + "% end\n",
    "titles": "My log\nRate,100\nStarted,2024-01-01\n\n" + CLEAN,
    "padded title": "My log,,\n,,\n" + CLEAN,
    "sep line": "sep=;\n" + EUROPEAN,
    "group row": ",Sensor,Sensor\n" + CLEAN,
    "unit row": "time,a,b\ns,m/s,V\n" + BODY,
    "unit row under t": "t,a,b\ns,knots,percent\n" + BODY,
    "unit and type rows": "TOA5,station,logger\ntime,a,b\n[s],degC,mV\n,Avg,Smp\n" + BODY,
    "rule": "time a b\n---- --- ---\n" + BODY.replace(",", " "),
    "names behind hash": "# made today\n# " + CLEAN,
    "names behind percent": "%" + CLEAN,
    "names behind hash, spaced": "# time a b\n" + BODY.replace(",", "\t"),
    "repeated header": "Log\n" + CLEAN.replace("\n2,", "\n\ufeffLog\n" + HEADER + "2,"),
    "signs and exponents": HEADER + "+5e-1,+1.5,\u22122\n125E-2,.25e1,3e+3\n2.,3.25,4\n",
    "thousands commas": CLEAN.replace("3000", '"3,000.0"'),
    "thousands points": EUROPEAN.replace("3000", "3.000,0"),
    "thousands spaces": EUROPEAN.replace("3000", "3\u00a0000"),
    "notes after a row": CLEAN.replace("3000", "3000,started, 7 times"),
}


@pytest.mark.parametrize("blocksize", [4096, 1, 3])
@pytest.mark.parametrize("name", SAME_TABLE)
def test_the_same_table(name, blocksize):
    run = parse(SAME_TABLE[name], blocksize)
    assert (run.error, run.warnings) == (None, [])
    assert run.records == RECORDS
    assert run.names == ["a", "b"]


def test_no_header():
    run = parse(BODY)
    assert (run.records, run.names, run.warnings) == (RECORDS, ["ch0", "ch1"], [])


def test_names_may_be_numbers():
    run = parse("time,400,410\n" + BODY)
    assert (run.records, run.names) == (RECORDS, ["400", "410"])


def test_a_header_of_another_width_is_pointed_out():
    assert parse("time,a\n0,1,5\n1,2,5\n").warned("Line 1", "decimal")


@pytest.mark.parametrize("blocksize", [4096, 1])
def test_quoted_cells_hold_anything(blocksize):
    text = 'time,"a,\r\n""b""",note\n0.5,1,"x\n9,9,y"\n1.5,2,5" pipe\n2.5,3,"open\n3.5,x,\n4.5,5,\n'
    run = parse(text, blocksize)
    assert run.names == ['a,\r\n"b"']
    assert run.values == [(1,), (2,), (3,), (5,)]
    assert run.warned("Line 7", '"x"')


def test_code_pages():
    run = parse("time;°C\n0,5;1\n".encode("cp1252"))
    assert run.names == ["°C"] and run.warned("encoding")
    run = parse("時間,温度\n0.5,1\n".encode("shift_jis"), 1, encoding="Shift_JIS")
    assert (run.names, run.warnings) == (["温度"], [])


def test_text_columns_are_named_once():
    run = parse("site,time,state,a\n" + "".join(f"x,{i}.5,ok,{i}\n" for i in range(2000)))
    assert run.names == ["a"] and len(run.records) == 2000
    assert len(run.warnings) == 1 and run.warned('"site", "state"')


def test_missing_cells():
    words = ["", "NaN", "nan", "NA", "n/a", "#N/A", "null", "NULL", "None", '""', "ERR", "-99.0"]
    run = parse(HEADER + "".join(f"0.5,{word},1\n" for word in words) + "1,inf,-Infinity\n",
                missing="err,-99")
    assert run.values == [(None, 1)] * len(words) + [(math.inf, -math.inf)]
    assert run.warnings == []


def test_no_row_need_be_full():
    values = [tuple(None if (row + i) % 10 == 0 else i for i in range(20)) for row in range(50)]
    rows = "".join(",".join(map(str, [0.5, *row])) + "\n" for row in values)
    assert parse(rows, time_column=0).values == values


def test_a_padded_title_with_a_number():
    run = parse("Rows,20,\nsite,a,time\n" + "x,1,0.5\n" * 20)
    assert (run.names, run.records) == (["a"], [(SECOND // 2, 1)] * 20)


def test_late_surprises_cost_no_rows():
    run = parse("time (s);a;note\n" + "1;2;\n" * 1500 + "2;1,234;moved\n3;4;5\n")
    assert run.values[-2:] == [(1.234, None), (4, 5)]
    assert run.warned("Line 1502", '"note"') and len(run.warnings) == 1


def test_a_comma_that_could_be_either_is_not_guessed():
    text = 'time (s),a\n1,"1,234"\n2,"2,345"\n'
    assert "decimal=" in parse(text).error
    assert parse(text, decimal="point").values == [(1234,), (2345,)]
    assert parse(text, decimal="comma").values == [(1.234,), (2.345,)]
    assert parse("time (s);a\n0,5;1.234\n").warned("thousands", "decimal")


def test_columns_and_separator():
    assert parse(CLEAN, columns="b,1").values == [(b, a) for _, a, b in RECORDS]
    assert parse('time,"x,y",Z (g)\n' + BODY, columns='z,"x,y"').names == ["Z (g)", "x,y"]
    assert parse(CLEAN.replace(",", ":"), separator=":").records == RECORDS


BAD_ROWS = {
    "3,oops,": '"oops" in column "a"',
    "3,1.2.3,1": '"1.2.3"',
    "3,1e999,1": '"1e999"',
    "3,#DIV/0!,#DIV/0!": "#DIV/0!",
    "#N/A,1,1": "not a time",
    ",1,1": "no time",
    "3,1": "only 2 of 3 columns",
    "3,1,23.5,1,2": "more than 3 columns",
    "Total,6,7": '"Total"',
}


@pytest.mark.parametrize("row", BAD_ROWS)
def test_a_bad_row(row):
    text = CLEAN + row + "\n9,8,7\n"
    run = parse(text)
    assert run.records == RECORDS + [(9 * SECOND, 8, 7)]
    assert run.warned("Line 5", BAD_ROWS[row]) and run.error is None
    assert (run.stats.get_value("rows-read"), run.stats.get_value("rows-skipped")) == (4, 1)

    run = run_bytes(text, "splinecsvparse on-error=fail ! queue ! identity sleep-time=20000")
    assert run.records == RECORDS
    assert "Line 5" in run.error and BAD_ROWS[row] in run.error


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("row", BAD_ROWS)
def test_flaws_among_rows_that_are_read_in_bulk(row, ending):
    lines = [f"{i}.5,{i},{i % 7}" for i in range(3000)]
    lines[1500:1500] = [row]
    lines[2000:2000] = ["", "# note"]
    lines[2503] = '2500.5,"2500",1'
    run = parse(ending.join([HEADER.strip(), *lines, row, ""]), missing="6")
    assert run.records == [(i * SECOND + SECOND // 2, None if i == 6 else i,
                            None if i % 7 == 6 else i % 7) for i in range(3000)]
    assert run.warned("Line 1502 ", BAD_ROWS[row]) and run.warned("Line 3005 ", BAD_ROWS[row])
    assert (run.stats.get_value("rows-read"), run.stats.get_value("rows-skipped")) == (3000, 2)


def test_a_bad_first_row_is_not_taken_for_a_title_or_header():
    for header in (HEADER, ""):
        run = parse(header + "0,ERR,ERR\n" + BODY)
        assert run.records == RECORDS and run.warned('"ERR"')


def test_many_bad_rows_are_summed_up():
    run = parse(HEADER + (BODY + "x\n") * 50)
    assert len(run.warnings) == 11 and run.warned("50 bad rows", "line 201")


@pytest.mark.parametrize("last", ["30.5", "30.5,1.2", "30.5,1.25,2.1", "30.5,1.25,2"])
def test_a_cut_off_last_line(last):
    text = HEADER + "".join(f"{i}.5,1.25,2.125\n" for i in range(30)) + last
    run = parse(text)
    assert len(run.records) == 30 and run.warned("Line 32", "cut off")
    run = parse(text, on_error="fail")
    assert len(run.records) == 30 and "Line 32" in run.error


@pytest.mark.parametrize("header", ["time (s),b,a\n", "time (ms),a,b\n"])
def test_other_columns_mid_file_stop_the_stream(header):
    run = parse(CLEAN + header + BODY)
    assert run.records == RECORDS and "Line 5" in run.error


def test_a_header_with_noise_in_front_is_only_a_bad_row():
    run = parse(CLEAN + "~x" + CLEAN)
    assert run.records == RECORDS * 2 and run.warned("Line 5")


@pytest.mark.parametrize("separator", ", ")
def test_other_columns_in_a_comment_are_pointed_out(separator):
    same, other = "# time,a,b\n" + BODY, "# time,b,a\n" + BODY
    run = parse((same + same + other + other).replace(",", separator))
    assert run.records == RECORDS * 4
    assert len(run.warnings) == 1 and run.warned("line 9", "header")


def test_a_smaller_table_above_the_header_is_pointed_out():
    run = parse("time (s),a\n0.1,1\n0.2,2\n" + CLEAN)
    assert run.records == RECORDS and run.warned("2 rows", "line 4", "left out")


def test_a_row_whose_label_starts_like_a_comment_is_pointed_out():
    run = parse("probe,time,a\nA,0.5,1\n# moved, twice\n#2,1.5,2\n#2,2.5,3\nA,3.5,4\n")
    assert run.values == [(1,), (4,)]
    assert run.warned("comment") == run.warned("Line 4", "comment") == 1


@pytest.mark.parametrize("rows", [1, 9])
def test_a_packed_time_is_not_cut_from_its_date(rows):
    run = parse("Date Time,y\n" + "".join(f"19700101 002{i},5\n" for i in range(rows)))
    assert run.records == [((20 + i) * 60 * SECOND, 5) for i in range(rows)]


@pytest.mark.parametrize("text", ["", "\n", HEADER])
def test_no_rows(text):
    run = parse(text)
    assert run.error is None and run.warned("no rows")


@pytest.mark.parametrize("text, properties, cause", [
    ("Dear reader,\nthis is no table.\n" * 5, {}, "no rows of numbers"),
    (b"PK\x03\x04" + CLEAN.encode(), {}, "archive"),
    ("time\n1\n2\n", {}, "no column besides time"),
    ("x,y\n" + "5,1\n1,5\n" * 9, {}, "time-column"),
    ("time,y\n" + "".join(f"0 days 00:00:0{i},5\n" for i in range(9)), {}, "time-format"),
    ("time,y\n" + "".join(f"2024-03-15 10:00:0{i} CST,5\n" for i in range(9)), {}, "time-zone"),
    ("time,y\nnoon,1\nlater,2\n", {}, "time-format"),
    (CLEAN, dict(time_column="when"), "time-column=when"),
    (CLEAN, dict(time_column="3"), "time-column=3"),
    (CLEAN, dict(columns="a,c"), "columns=c"),
    (CLEAN, dict(columns="0"), "time column"),
    (CLEAN, dict(separator="7"), "separator=7"),
    (CLEAN, dict(decimal=";"), "decimal=;"),
    (CLEAN, dict(encoding="klingon"), "encoding=klingon"),
    (CLEAN, dict(time_zone="Mars/Olympus"), "time-zone=Mars/Olympus"),
    (CLEAN, dict(time_format="%Q"), "time-format=%Q"),
    (CLEAN, dict(time_format="dmy", time_unit="s"), "time-unit=s"),
    (CLEAN, dict(time_format="%H:%M"), "No row could be read"),
])
def test_errors_name_their_cause(text, properties, cause):
    assert cause in parse(text, **properties).error


def test_refused_caps_are_an_error():
    assert run_bytes(CLEAN, "splinecsvparse ! application/x-timed-samples,channels=9").error


def test_the_longest_line():
    row = "3,1,2".ljust(2**20)
    assert len(parse(CLEAN + row + "\n").records) == 4
    run = parse(CLEAN + row + " \n")
    assert run.records == RECORDS and "Line 5" in run.error and "1 MiB" in run.error


def test_the_most_channels():
    def table(channels):
        return "".join(f"{t}.5," + ",".join(map(str, range(channels))) + "\n" for t in range(20))

    assert parse(table(4096)).values == [tuple(range(4096))] * 20
    assert "4096" in parse(table(4097)).error
    assert parse(table(4097), columns="4097").values == [(4096,)] * 20


def test_stats():
    stats = parse("Log\nsite;when (ms);a\nx;1,5;2\n".encode("utf-16"), time_column="when").stats
    expected = {"encoding": "UTF-16LE", "separator": "semicolon", "decimal": "comma",
                "header-line": 2, "time-column": "when (ms)", "time-index": 1, "time-unit": "ms",
                "rows-read": 1, "rows-skipped": 0}
    assert {field: stats.get_value(field) for field in expected} == expected
    assert strings(stats, "left-out") == ["site"]


def test_pts_counts_from_the_first_stamp_and_never_goes_back():
    times = [1700000000 + t for t in [*range(20000), *range(5000, 40000)]]
    run = parse("time,a\n" + "".join(f"{t},1\n" for t in times))
    latest = 0
    for pts, offset in run.buffers:
        latest = max(latest, (times[offset // 16] - times[0]) * SECOND)
        assert pts == latest
    assert len(run.buffers) > 10
