# SPDX-License-Identifier: MIT
"""Keys, clocks and order, against Python's own reading of the same rows."""
import csv
import math
import os
import random
import re
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from command_harness import ROOT, resample, run, table
from command_harness import scratch  # noqa: F401
from csv_harness import SECOND, Gst, instant, parse, strings
from logs import DATA, count_of, date_like, needs_logs
from test_csv_live import pipe, udp

SHAPES = DATA.parent / "shapes"
needs_shapes = pytest.mark.skipif(not SHAPES.exists(),
                                  reason="the logs of other shapes are not beside $SPLINE_DATA_DIR")


def text(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [[header]] * bool(header) + rows)


def channels(parsed):
    """Each channel's (time, value), in the order in which they came out."""
    assert parsed.error is None
    records = parsed.records
    return {name: [(row[0], row[i]) for row in records if row[i] is not None]
            for i, name in enumerate(parsed.names, 1)}


def gather(readings):
    """The same from (channel, time, value), sorted by time."""
    found = defaultdict(list)
    for name, time, value in readings:
        found[name].append((time, float(value)))
    return {name: sorted(pairs, key=lambda pair: pair[0]) for name, pairs in found.items()}


def kinds(parsed):
    return [notice.get_value("kind") for notice in parsed.notices]


def wave(step, level=0):
    return round(level + math.sin(step / 40), 4)


def readings(layout, steps, names=("a", "b", "c")):
    """(seconds, source, value); the sources share stamps at every third step."""
    rows = [(4 * step + k * (step % 3 > 0), name, wave(step, 10 * k))
            for step in range(steps) for k, name in enumerate(names)]
    if "blocks" in layout:
        rows.sort(key=lambda row: row[1])
    if "shuffled" in layout:
        random.Random(1).shuffle(rows)
    return rows[::-1] if "newest first" in layout else rows


def by_source(rows):
    return gather((str(name), time * SECOND, value) for time, name, value in rows)


@pytest.mark.parametrize("steps", [12, 1500])
@pytest.mark.parametrize("column, names", [("sensor", "abc"), ("what", "abc"), ("node", (1, 2, 5))])
@pytest.mark.parametrize("layout", ["turns", "blocks", "turns, newest first",
                                    "blocks, newest first", "shuffled"])
def test_each_source_gets_its_channel(layout, column, names, steps):
    rows = readings(layout, steps, names)
    data = text(f"time (s),{column},value", rows)
    parsed = parse(data)
    if layout == "shuffled" and parsed.warned(f"key-column={column};"):
        parsed = parse(data, key_column=column, sort="yes")
    assert channels(parsed) == by_source(rows)
    assert parsed.times == sorted(set(parsed.times))
    assert set(kinds(parsed)) <= {"guess"} and (column == "node" or not parsed.warnings)
    assert parsed.stats.get_value("rows-read") == len(rows)


def test_the_cuts_do_not_matter():
    for layout in "turns", "blocks":
        data = text("time (s),sensor,value", readings(layout, 400))
        assert parse(data, 7).data == parse(data, 1 << 20).data


def test_several_columns_make_a_key():
    rows = [(step, room, kind, "ok", wave(step, len(room + kind)))
            for step in range(30) for room in ("hall", "attic") for kind in ("co2", "humidity")]
    parsed = parse(text("time (s),room,kind,remark,value", rows))
    assert channels(parsed) == gather((f"{r}.{k}", t * SECOND, v) for t, r, k, _, v in rows)
    assert parsed.stats.get_value("key-column") == "room,kind"
    assert strings(parsed.stats, "left-out") == ["remark"]


def test_sources_differ_in_their_number_of_cells():
    rows = [row for t in range(1700000000, 1700000600) for row in [
        ("ACC", t, 1, 2, t % 7), ("BARO", t, 1013.5)]] + [("GPS", 1700000600, 1, 2, 3, 4)]
    parsed = parse(text("", rows))
    assert channels(parsed) == gather(
        (name if len(values) == 1 else f"{name}.ch{i}", t * SECOND, value)
        for name, t, *values in rows for i, value in enumerate(values))
    assert parsed.warnings == []


def test_a_torn_row_is_not_a_narrow_source():
    rows = [(t, name, t, -t) for t in range(20) for name in "ab"]
    parsed = parse(text("time (s),sensor,x,y", rows[:21] + [(10, "b", 10)] + rows[22:]))
    assert parsed.warned("Line 23", "3 of 4") and parsed.stats.get_value("rows-skipped") == 1


@pytest.mark.parametrize("column", ["activity", "doing"])
@pytest.mark.parametrize("run_length", [1, 25, 1200])
def test_a_label_is_no_key(column, run_length):
    rows = [(t, ("walk", "run", "sit")[t // run_length % 3], wave(t)) for t in range(4000)]
    parsed = parse(text(f"time (s),{column},x", rows))
    assert channels(parsed) == gather(("x", t * SECOND, x) for t, _, x in rows)
    assert kinds(parsed) == ["left-out"]


@pytest.mark.parametrize("layout, steps", [("turns", 40), ("blocks", 40), ("blocks", 1500)])
def test_a_number_with_no_telling_name_is_warned_of(layout, steps):
    rows = readings(layout, steps, (1, 2, 5))
    data = text("time (s),n,value", rows)
    for blocksize in 13, 4096:
        assert parse(data, blocksize).warned("key-column=n;") == 1
    assert channels(parse(data, key_column="n")) == by_source(rows)
    assert parse(data, key_column="none").warnings == []


@pytest.mark.parametrize("names, lag", [((0, 1), 0.01), ((-1, 0, 1), 0), ((0.5, 2.5), 0),
                                        ((35 * 10**13, 35 * 10**13 + 1), 0.01)])
def test_sources_that_agree_in_most_values_are_warned_of(names, lag):
    rows = [(step + k * lag, name, wave(step, 10 * k), step, 2 * step)
            for step in range(40) for k, name in enumerate(names)]
    data = text("time (s),n,x,y,z", rows)
    assert parse(data).warned("key-column=n;")
    assert channels(parse(data, key_column="n", columns="x")) == gather(
        (str(name), round(time * SECOND), x) for time, name, x, *_ in rows)


@pytest.mark.parametrize("seed", range(5))
def test_coarse_noise_is_no_key(seed):
    rng = random.Random(seed)
    rows = [(t + 0.5, t % 4, *(rng.randrange(-2, 3) / 4 for _ in range(8)), wave(t))
            for t in range(20 * 3**seed)]
    assert parse(text("time (s),count" + ",x" * 9, rows)).warnings == []


@pytest.mark.parametrize("column, names", [
    ("id", ("1E5", "2B0", "100")), ("who", (101, 102, "2B0")),
    ("room", ("", "cellar")), ("zone", ("NA", "EU", "None"))])
def test_keys_that_look_like_numbers_or_like_none(column, names):
    rows = readings("turns", 40, names)
    parsed = parse(text(f"time (s),{column},value", rows))
    assert channels(parsed) == by_source((t, name or "unnamed", v) for t, name, v in rows)
    assert parsed.warnings == []


def test_a_stated_key_need_not_stay_a_number():
    rows = readings("turns", 600, (1, 2)) + [(2400, "3b", 5)]
    parsed = parse(text("time (s),n,value", rows), key_column="n")
    assert channels(parsed) == by_source(rows) and parsed.warnings == []


def test_a_label_that_parts_the_values_is_warned_of():
    rows = [(2 * t + k, side, wave(t, 9 * k)) for t in range(20) for k, side in enumerate("LR")]
    assert parse(text("time (s),side,x", rows)).warned("key-column=side;")


def test_a_number_at_the_end_of_a_wide_row_is_warned_of():
    rows = [(t, *[wave(t, 9 * n)] * 30, n) for t in range(20) for n in (1, 2)]
    assert parse(text("time (s)" + ",x" * 30 + ",n", rows)).warned("key-column=n;")


@pytest.mark.parametrize("layout", ["turns", "blocks"])
@pytest.mark.parametrize("names", [("true", "false"), ("Yes", "No")])
def test_true_and_false_are_warned_of(layout, names):
    rows = readings(layout, 40, names)
    data = text("time (s),indoor,value", rows)
    assert parse(data).warned("key-column=indoor;") == 1
    assert channels(parse(data, key_column="indoor")) == by_source(rows)


@pytest.mark.parametrize("column, name", [("who", "spare"), ("sensor", "b"), ("n", 2), ("node", 2)])
@pytest.mark.parametrize("lag", [0, 1])
def test_a_column_that_is_mostly_empty_is_warned_of(column, name, lag):
    rows = sorted([(2 * t, "", wave(t)) for t in range(200)]
                  + [(2 * t + lag, name, wave(t, 10)) for t in range(0, 200, 8)],
                  key=lambda row: row[0])
    data = text(f"time (s),{column},value", rows)
    assert parse(data).warned(f"key-column={column};") == 1
    assert channels(parse(data, key_column=column)) == by_source(
        (t, who or "unnamed", v) for t, who, v in rows)


@pytest.mark.parametrize("seed", range(5))
def test_flags_and_marks_are_no_key(seed):
    rng = random.Random(seed)
    rows = [(t, rng.choice(["true", "false"]), "tap" * (t % 17 == 0), "1" * (t % 10 == 0),
             int(t > 150 and rng.random() < 0.2), rng.random()) for t in range(40 * 3**seed)]
    assert not parse(text("time (s),lit,what,n,m,x", rows)).warned("key-column")


@pytest.mark.parametrize("start, more", [(700, 400), (995, 400), (2500, 30), (2500, 2000)])
@pytest.mark.parametrize("first, every", [(1, 1), (1, 6), ("", 1)])
def test_a_number_that_changes_late_is_warned_of(start, more, first, every):
    rows = [(2 * t + k, (first, 2)[k], wave(t, 10 * k)) for t in range(start + more * every)
            for k in range(1 + (t >= start and t % every == 0))]
    data = text("time (s),n,value", rows)
    for blocksize in 61, 1 << 20:
        assert parse(data, blocksize).warned("key-column=n;") == 1


def test_a_number_within_a_key_is_warned_of():
    rows = [(t, kind, n, wave(t, n * len(kind))) for t in range(30)
            for kind in ("co2", "humidity") for n in (1, 2)]
    assert parse(text("time (s),sensor,n,value", rows)).warned("key-column=sensor,n;")


@pytest.mark.parametrize("sources", [2, 5])
@pytest.mark.parametrize("name, stamp", [("time", "2024-03-15 12:00:{:02}"), ("time (s)", "{}")])
def test_dates_that_take_turns_are_not_time(sources, name, stamp):
    rows = [(f"2020-01-0{k + 1}", stamp.format(t), f"s{k}", wave(t, k))
            for t in range(40) for k in range(sources)]
    parsed = parse(text(f"start date,{name},sensor,x", rows))
    assert parsed.stats.get_value("time-column") == name and len(set(parsed.times)) == 40


def test_two_columns_of_dates_that_may_both_be_time():
    rows = [(f"2020-01-{k + 1:02}", f"2024-03-0{t + 1}", k) for t in range(5) for k in range(20)]
    assert parse(text("start date,date,x", rows)).warned("time-column")


def test_values_in_two_units_are_warned_of():
    rows = [(t, *[("pulse", "count/min"), ("mass", "kg")][t // 50], 70) for t in range(100)]
    assert parse(text("time (s),type,unit,value", rows)).warned("key-column=unit;")


def test_a_first_column_that_stands_still_is_a_doubtful_clock():
    rows = [(33 + t // 50, 50 * t, wave(9 * t)) for t in range(100)]
    assert parse(text("", rows)).warned("time-column")


def test_sources_that_follow_in_time_are_warned_of():
    rows = [(t, "ab"[t // 50], wave(t)) for t in range(100)]
    assert parse(text("time (s),device,x", rows)).warned("key-column=device;")


def test_a_reset_clock_keeps_its_runs():
    rows = readings("turns", 30) * 2
    parsed = parse(text("time (s),sensor,value", rows))
    assert channels(parsed)["a"] == [(t * SECOND, v) for t, name, v in rows if name == "a"]


def test_keys_choose_and_order():
    rows = readings("blocks", 20)
    parsed = parse(text("time (s),sensor,value", rows), keys="c,a,z")
    assert parsed.names == strings(parsed.stats, "keys") == ["c", "a", "z"]
    assert channels(parsed) == {"z": [], **by_source(row for row in rows if row[1] != "b")}
    assert parsed.warned('"z"', "no row")


def test_rows_before_an_error_come_out():
    rows = readings("blocks", 500)
    parsed = parse(text("time (s),sensor,value", rows + [("x", "a", 1)]), on_error="fail")
    assert "Line 1502" in parsed.error
    assert parsed.times == sorted({row[0] * SECOND for row in rows})


@pytest.mark.parametrize("data, properties, words", [
    (text("t,id,x", [(i, f"s{i}", 1) for i in range(9000)]), dict(key_column="id"),
     "line 4098.*limit of 4096"),
    (text("t,id,x,y", [(i, f"s{i}", 1, 2) for i in range(9000)]), dict(key_column="id"),
     "more channels than the limit of 4096"),
    (text("t,id,x", [(i, "s" * 1025, 1) for i in range(9000)]), dict(key_column="id"),
     "limit of 1024 bytes"),
    ("t,id,x\n0,a,1\n", dict(key_column="1,1,1,1,1,1,1,1,1"), "limit of 8"),
    ("t,id,x\n0,a,1\n", dict(key_column="t"), "time column"),
    ("t,id,x\n0,a,1\n", dict(key_column="who"), "key-column=who names none"),
    ("t,x\n0,1\n", dict(keys="a"), "Set key-column"),
    ("x\n1\n", dict(time_column="none", sort="yes"), "cannot be live"),
], ids=range(8))
def test_refusals(data, properties, words):
    parsed = parse(data, **properties)
    assert re.search(words, parsed.error)
    assert parsed.stats.get_value("rows-read") < 4200


@pytest.mark.parametrize("transport", [udp, pipe])
def test_live_sources(transport):
    rows = readings("turns", 4)
    with transport() as (parsed, send):
        send(text("time (s),sensor,value", rows).encode())
        parsed.wait_for_rows(len({row[0] for row in rows}))
        send(b"20,late,1\n21,a,2\n22,a,3\n")
        parsed.wait_for_rows(len({row[0] for row in rows}) + 1)
        parsed.pipeline.send_event(Gst.Event.new_eos())
        parsed.finish()
    assert channels(parsed) == by_source(rows + [(21, "a", 2), (22, "a", 3)])
    assert parsed.warned('"late"', "keys") and parsed.warned("1 rows in all")


def test_keys_hold_a_place_for_a_late_source():
    with udp(key_column="sensor", keys="a,late") as (parsed, send):
        send(b"time (s),sensor,value\n0,a,1\n")
        parsed.wait_for_rows(1)
        send(b"1,late,2\n")
        parsed.wait_for_rows(2)
    assert (parsed.names, parsed.values) == (["a", "late"], [(1, None), (None, 2)])


@pytest.mark.parametrize("header, order", [
    ("t1 (s),a,b,t2 (s),c", [0, 1, 2, 3, 4]), ("time_imu,a,b,time_gps,c", [0, 1, 2, 3, 4]),
    ("a,b,Time,c,Time", [1, 2, 0, 4, 3])])
@pytest.mark.parametrize("padding", ["", 0])
def test_each_group_has_its_clock(header, order, padding):
    slow = [(3 * i + 0.5, wave(i)) for i in range(1100)]
    rows = [(i + 0.25, i, -i, *(slow[i] if i < len(slow) else [padding] * 2)) for i in range(1500)]
    parsed = parse(text(header, [[row[i] for i in order] for row in rows]))
    assert channels(parsed) == gather(
        [(name, round(row[0] * SECOND), row[i]) for row in rows for i, name in [(1, "a"), (2, "b")]]
        + [("c", round(t * SECOND), c) for t, c in slow])


def test_a_second_stamp_of_the_same_rows_is_a_channel():
    rows = [(1700000000 + i / 4, i, 1700000000 + i // 4, -i) for i in range(99)]
    assert parse(text("timestamp,x,gps_time,y", rows)).names == ["x", "gps_time", "y"]


def test_an_index_makes_one_clock_of_several():
    assert parse("t,a,t,b\n0,1,0,2\n1,1,3,2\n", time_column="0").values == [(1, 0, 2), (1, 3, 2)]


def test_equal_stamps_keep_their_order_in_time():
    rows = [(i // 2 if i % 20 < 2 else i, i) for i in range(60)]
    rows.sort()
    expected = [(t * SECOND, x) for t, x in rows]
    assert parse(text("time (s),x", rows[::-1])).records == expected
    assert parse(text("time (s),x", rows[::-1]), sort="no").records == expected[::-1]


@pytest.fixture(scope="module")
def long_logs(tmp_path_factory):
    """Each is more than two chunks of the spool. The time is also the value."""
    folder, times = tmp_path_factory.mktemp("long"), np.arange(140000)
    for name, order in ("reversed", times[::-1]), ("shuffled", times * 7919 % len(times)):
        (folder / name).write_text(
            "time (s)" + ",x" * 14 + "\n" + "".join(f"{t},{t}{',0' * 13}\n" for t in order))
    return folder, times


@pytest.mark.parametrize("name, sort", [("reversed", "auto"), ("shuffled", "yes")])
def test_long_files_are_sorted_on_disk(long_logs, name, sort):
    folder, times = long_logs
    parsed = parse((folder / name).read_bytes(), 1 << 16, sort=sort)
    records = np.frombuffer(parsed.data, [("time", "<i8"), ("values", "<f8", 14)])
    assert np.array_equal(records["time"], times * SECOND)
    assert np.array_equal(records["values"][:, 0], times)


@pytest.mark.parametrize("kilobytes", [1000, 16500])
def test_a_full_disk_is_an_error(long_logs, kilobytes):
    """The larger limit is passed only by the last rows, once the input has ended."""
    os.mkdir("spool")
    said = run(f"trap '' XFSZ; ulimit -f {kilobytes}; TMPDIR=spool spline-resample "
               f"{long_logs[0]}/reversed --rate 1 -o out.csv", status=1).stderr
    assert re.search("temporary file in spool: File too large.*TMPDIR", said)
    assert os.listdir("spool") == []


def test_an_unsorted_file_names_sort():
    Path("log.csv").write_text(text("time (s),x", [[i * 37 % 200] * 2 for i in range(200)]))
    assert "--sort=yes" in resample("log.csv", "-r", 1).stderr
    done = resample("log.csv", "-r", 1, "--sort=yes")
    np.testing.assert_allclose(table(done.stdout), np.arange(200)[:, None] * [1, 1], atol=1e-9)
    assert "warning" not in done.stderr


def test_the_command_goes_by_each_source():
    rows = [(step + k / 4, f"s{k}", wave(step)) for step in range(200) for k in range(4)]
    Path("log.csv").write_text(text("time (s),sensor,x", rows))
    said = resample("log.csv").stderr
    assert "using --rate 1," in said and "4 sources by --key-column=sensor" in said
    assert "warning" not in said and "missing" not in said
    assert "about 4 samples" in resample("log.csv", "--period", "4s").stderr


EXAMPLES = [example for page in ("shapes.md", "formats.md") for example in re.findall(
    r"```sh\n(.*?)```\n\n```csv\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)]


@pytest.mark.parametrize("line, output", EXAMPLES, ids=range(6))
def test_the_manual(line, output):
    done = run(line)
    assert done.stdout.decode() == output and "warning" not in done.stderr


def read(path, separator=","):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines(), delimiter=separator))


@needs_shapes
def test_grafana():
    path = SHAPES / "grafana-series-as-rows.csv"
    expected = gather((name, instant(time), value)
                      for name, time, value in read(path, ";")[1:] if value != "null")
    assert len(expected) == 4 and channels(parse(path.read_bytes())) == expected


@needs_shapes
def test_gnss():
    path = SHAPES / "gnss-row-per-satellite.csv"
    header, *rows = read(path, ";")
    parsed = parse(path.read_bytes(), time_column=header[16])
    assert channels(parsed) == gather(
        (f"{row[24]}.{row[25]}.{header[i]}", count_of(SECOND)(row[16]), cell)
        for row in rows for i, cell in enumerate(row) if i not in (16, 24, 25) and cell != "#")
    assert re.search("--key-column='GNSS identifier.*svId", resample(path, "-r", 5).stderr)


@needs_shapes
def test_digitized():
    path = SHAPES / "digitized-xy-pairs.csv"
    titles, _, *rows = read(path)
    expected = gather((titles[i], count_of(SECOND)(row[i]), row[i + 1])
                      for row in rows for i in range(0, 14, 2) if row[i])
    assert len(expected) == 7 and channels(parse(path.read_bytes(), time_unit="s")) == expected


@needs_shapes
def test_washer():
    path = SHAPES / "homeassistant-washer-power.csv"
    expected = gather(("state", instant(time), value) for _, value, time in read(path)[1:])
    assert channels(parse(path.read_bytes())) == expected

    power = table(resample(path, "-r", 1).stdout)[:, 1]
    assert 0 <= np.nanmin(power) and np.nanmax(power) < 2568

    # The rows start at 16:00.
    power = table(resample(path, "-p", "1min", "--states", "state").stdout)[:, 1]
    assert all(power[36:42] > 2400) and set(power) <= {value for _, value in expected["state"]}


@needs_shapes
def test_buoy():
    path = SHAPES / "buoy-newest-first.txt"
    header, _, *rows = map(str.split, path.read_text().splitlines())
    times = [date_like("%Y %m %d %H %M")(" ".join(row[:5])) for row in rows]
    expected = gather((header[i], time, row[i]) for time, row in zip(times, rows)
                      for i in range(5, len(header)) if row[i] != "MM")
    parsed = parse(path.read_bytes())
    assert parsed.times == times[::-1]
    assert channels(parsed) == {name: expected.get(name, []) for name in header[5:]}
    assert not parsed.warned("key-column")
    assert parse(path.read_bytes(), missing="MM").records == parsed.records


@needs_logs
def test_the_buses_are_told_apart():
    header, *rows = read(DATA / "gps-liverpool-bus.csv")
    parsed = parse((DATA / "gps-liverpool-bus.csv").read_bytes())
    assert channels(parsed) == gather((f"{row[1]}.{header[i]}", instant(row[3]), row[i])
                                      for row in rows for i in (0, 2, 4, 5, 6, 9) if row[i])
    assert parsed.warned("key-column=vehicle_id")
