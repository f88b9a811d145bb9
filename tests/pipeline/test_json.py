# SPDX-License-Identifier: MIT
"""splinejsonparse, against Python's own reading of JSON."""
import json
import random
import re
from fractions import Fraction

import pytest

from command_harness import run as shell
from csv_harness import SECOND, Gst, Run, run_bytes
from logs import DATA, date_like
from test_named_cells import end, live, send


def parse(data, blocksize=4096, **properties):
    return run_bytes(data, "splinejsonparse name=parse", blocksize, parse=properties)


def make_rows(count):
    generator = random.Random(12)
    return [{"t": 1700000000 + i, "imu": {"acc": [generator.gauss(0, 1), i * 1e-30]},
             'say "é", {[\\': None if i % 3 == 1 else -i} for i in range(count)]


ROWS = make_rows(12)
LAYOUTS = {
    "lines": lambda rows: "".join(json.dumps(row) + "\r\n" for row in rows),
    "array": json.dumps,
    "pretty array": lambda rows: json.dumps(rows, indent=2, ensure_ascii=False),
    "flush left": lambda rows: json.dumps(rows, indent=0),
    "pretty objects": lambda rows: "\n".join(json.dumps(row, indent=4) for row in rows),
    "joined": lambda rows: "".join(map(json.dumps, rows)),
    "sequence": lambda rows: "".join(f"\x1e{json.dumps(row)}\n" for row in rows),
    "two arrays": lambda rows: json.dumps(rows[:5]) + "\n" + json.dumps(rows[5:]),
    "marked": lambda rows: "\ufeff" + json.dumps(rows),
    "UTF-16": lambda rows: json.dumps(rows, ensure_ascii=False).encode("utf-16"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("blocksize", [4096, 1])
def test_layouts(layout, blocksize):
    run = parse(LAYOUTS[layout](ROWS), blocksize)
    assert (run.error, run.warnings) == (None, [])
    assert run.names == ["imu.acc.0", "imu.acc.1", 'say "é", {[\\']
    assert run.records == [(t * SECOND, *imu["acc"], last)
                           for t, imu, last in map(dict.values, ROWS)]


@pytest.mark.parametrize("stamps, unit", [
    (["1700000000.123456789", "1700000001.000000001", "1.700000002000000003e9"], SECOND),
    (["1700000000123456789", '"1700000001000000001"', "1700000002000000003"], 1),
    (["1700000000123.456789", "1700000001000", "1700000002000.000003"], 10**6),
])
def test_stamps_are_exact(stamps, unit):
    run = parse("".join(f'{{"v": 1, "timestamp": {stamp}}}\n' for stamp in stamps))
    assert run.times == [Fraction(stamp.strip('"')) * unit for stamp in stamps]


def test_rows_may_be_arrays():
    run = parse("[[1700000000000, 5, 7], [1700000001000, 6, null]]")
    assert run.records == [(1700000000 * SECOND, 5, 7), (1700000001 * SECOND, 6, None)]


@pytest.mark.parametrize("blocksize", [4096, 1])
@pytest.mark.parametrize("stamp", ["170000000{}", '"2023-11-14T22:13:2{}Z"'])
def test_a_list_on_each_line(stamp, blocksize):
    text = "".join(f"[{stamp.format(i)}, {i}, -{i}.5{']' * (i != 2)}\n" for i in range(5))
    run = parse(text, blocksize)
    assert run.records == [((1700000000 + i) * SECOND, i, -i - 0.5) for i in (0, 1, 3, 4)]
    assert run.warned("Line 3 ") == len(run.warnings) == 1
    said = shell("spline-resample - -r 1 --method linear", input=text.encode()).stdout
    assert said.splitlines()[3].endswith(b",2,-2.5")


@pytest.mark.parametrize("count, indent", [(5, None), (5, 2), (5000, None), (200000, None)])
def test_one_list_of_numbers_names_the_way_out(count, indent):
    text = json.dumps([i / 2 for i in range(count)], indent=indent).encode()
    said = shell("spline-resample - -r 1", input=text, status=1).stderr
    line = re.search(r"--input-rate.*(jq -c .*) FILE", said)[1]
    rows = shell(line + " | spline-resample - -r 1 --input-rate 1", input=text).stdout
    assert [float(row.split(b",")[1]) for row in rows.splitlines()[1:]] == json.loads(text)
    assert "splinejsonparse" in run_bytes(text[:-1][:9000] + b"]", "splinecsvparse").error


def test_the_properties_are_those_of_csv():
    text = "".join(json.dumps({"id": 7, "at": f"0{i}/02/2024 12:00", "on": i > 1, "v": v}) + "\n"
                   for i, v in [(1, -99), (2, "4.5")])
    run = parse(text, columns="v,on", missing="-99", time_format="dmy", time_zone="+01:00")
    assert run.records == [(1706785200 * SECOND, None, 0), (1706871600 * SECOND, 4.5, 1)]
    assert "columns=w" in parse(text, columns="w", time_format="dmy").error


def test_a_whole_number_is_not_clamped():
    run = parse("".join(f'{{"t": {i}.5, "v": {v}}}\n' for i, v in enumerate([1, 10**25, 2**63, 4])))
    assert [v for v, in run.values if v] == [1, 2.0**63, 4] and run.warned("Line 2", "64 bits")


@pytest.mark.parametrize("damage", ['{"t": 2.5, "v', '{"t": 2.5, "v":', '{"t": 2.5, "v": [1,',
                                    '{"t": 2.5 "v": 1}', '5, "w": {"v": 1}}', "rebooting",
                                    "[12:00:01] rebooting", '{"v": 1}'])
def test_damage_costs_one_row(damage):
    good = [f'{{"t": {i}.5, "v": {i}}}' for i in (0, 1, 3, 4)]
    text = "\n".join([*good[:2], damage, *good[2:]])
    run = parse(text)
    assert run.values == [(0,), (1,), (3,), (4,)]
    assert run.warned("Line 3 ") == len(run.warnings) == run.stats.get_value("rows-skipped") == 1
    run = parse(text, on_error="fail")
    assert "Line 3 " in run.error and run.values == [(0,), (1,)]


def test_a_cut_off_array_keeps_its_rows():
    run = parse(json.dumps(ROWS, indent=1)[:-20])
    assert len(run.records) == 11
    assert run.warned("cut off") == run.stats.get_value("rows-skipped") == 1


def nested(depth):
    return '{"t": 2.5, "v": 3, "w": ' + '{"w": ' * (depth - 1) + "1" + "}" * depth


@pytest.mark.parametrize("row, cause", [
    (nested(33), "limit of 32"),
    ('{"note": "' + "x" * 2**20 + '"}', "limit of 1 MiB"),
    (json.dumps({"v": [1] * 5000}), "limit of 4096"),
    (json.dumps({"n" * 257: 1}), "limit of 256 bytes"),
], ids=["depth", "size", "names", "name"])
def test_limits(row, cause):
    run = parse('{"t": 0.5, "v": 1}\n{"t": 1.5, "v": 2}\n' + row)
    assert cause in run.error and "ine 3 " in run.error
    assert [values[0] for values in run.values] == [1, 2]


def test_at_the_limit_of_depth():
    assert parse(nested(32)).values == [(3, 1)]


@pytest.mark.parametrize("count", [3, 2000])
def test_a_list_inside_an_object_names_the_way_out(count):
    run = parse(json.dumps({"channel": {"id": 9}, "result": {"feeds": make_rows(count)}}))
    assert "jq -c '.result.feeds[]'" in run.error and not run.records


PAIRS = [[1700000000 + i, i * i] for i in range(5)]
TIMES, VALUES = map(list, zip(*PAIRS))


@pytest.mark.parametrize("answer", [
    {"latitude": 52.5, "hourly": {"time": TIMES, "unit": "C", "temperature_2m": VALUES}},
    {"time": TIMES, "v": VALUES},
    {"data": {"result": [{"metric": {"job": "node"}, "values": PAIRS}]}},
    {"tags": [{}, {}], 'it\'s "é"\x1b': [{"t": t, "v": v} for t, v in PAIRS]},
    {"about": {"a": 1}, "series": {f"2023-11-14 22:13:2{i}": {"v": i * i} for i in range(5)}},
    dict(PAIRS),
    {"v": {1000 * t: v for t, v in PAIRS}},
    {"v": dict(enumerate(VALUES)), "date": dict(enumerate(TIMES))},
], ids=["columns", "bare columns", "arrays", "odd name", "rows by date", "values by time",
        "pandas by time", "pandas by row"])
def test_the_way_out_of_a_wrapper_works(answer):
    line = re.search(r"(jq -c .*) FILE", parse(json.dumps(answer)).error)[1]
    rows = shell(line, input=json.dumps(answer).encode()).stdout
    assert parse(rows).records == [(t * SECOND, v) for t, v in PAIRS]


def test_a_name_that_has_no_time_is_no_channel():
    run = parse('{"version": 3, "a": 9}\n{"t": 0.5, "a": 1}\n{"t": 1.5, "a": 2}\n')
    assert (run.names, run.values) == (["a"], [(1,), (2,)])
    assert run.warned('"version"', "columns") and run.warned("Line 1 ", "no time")


def test_a_key_that_few_rows_have():
    run = parse("".join(f'{{"t": {i}.5, "wind": 3}}\n' * 3 +
                        f'{{"t": {i}.75, "probe": "{"ab"[i % 2]}", "v": {i % 2}}}\n'
                        for i in range(12)))
    assert run.names == ["unnamed", "a", "b"]
    assert {row[1:] for row in run.values} == {(None, None), (0, None), (None, 1)}


def test_a_name_far_down_a_file_is_a_channel():
    rows = [{"t": i + 0.5, "a": 1, **({"b": i} if i > 2500 else {})} for i in range(3000)]
    run = parse(json.dumps(rows))
    assert (run.values, run.warnings) == ([(1, row.get("b")) for row in rows], [])


def test_memory_does_not_grow_with_the_array(tmp_path):
    def peak(count):
        path = tmp_path / "long.json"
        path.write_text("[" + ",".join(f'{{"t":{i}.5,"v":1,"note":"{"x" * 2000}"}}'
                                       for i in range(count)) + "]")
        said = shell(["/usr/bin/time", "-f", "%M", "spline-resample", path, "-p", "1000s"]).stderr
        assert f"{count:,} rows" in said
        return int(said.split()[-1])

    assert peak(30000) < peak(10000) + 5000


def test_live_rows_come_at_once():
    with live("splinejsonparse") as run:
        send(run, '[{"t": 0.5, "v": 1},', '{"t": 1.5,', '"v": 2}')
        run.wait_for_rows(2)
        send(run, ',{"t": 2.5, "v": 3}')
        run.wait_for_rows(3)
        assert (end(run).values, run.warnings) == ([(1,), (2,), (3,)], [])


def test_a_file_has_a_duration(tmp_path):
    (tmp_path / "log.json").write_text(json.dumps(ROWS))
    with Run(f"filesrc location={tmp_path}/log.json ! splinejsonparse") as run:
        assert run.finish().pipeline.query_duration(Gst.Format.TIME) == (True, 11 * SECOND)


HEART_RATE = DATA.parent / "shapes" / "heart-rate.json"


@pytest.mark.skipif(not HEART_RATE.exists(), reason="the real logs are absent")
def test_a_real_array():
    run = parse(HEART_RATE.read_bytes())
    assert run.names == ["value.bpm", "value.confidence"]
    assert run.records == [(date_like("%m/%d/%y %H:%M:%S")(row["dateTime"]), *row["value"].values())
                           for row in json.loads(HEART_RATE.read_text())]


@pytest.mark.parametrize("layout", ["lines", "array", "pretty array"])
def test_the_csv_parser_names_this_one(layout):
    assert "splinejsonparse" in run_bytes(LAYOUTS[layout](ROWS), "splinecsvparse").error
