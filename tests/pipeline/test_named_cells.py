# SPDX-License-Identifier: MIT
"""splinecsvparse: lines of name:value and name=value."""
import pytest

from csv_harness import SECOND, Gst, Run, instant, parse

MS = SECOND // 1000
STAMPS = [0, 900, 2100, 3000]
A = [20.5, -20.25, 22, 2.5e-3]
B = [50, 48.5, 45, 44]


def lines(template):
    return "".join(template.format(ms=ms, a=a, b=b, s=f"{ms / 1000:06.3f}",
                                   c=f"{ms // 1000:02},{ms % 1000:03}") + "\r\n"
                   for ms, a, b in zip(STAMPS, A, B))


@pytest.mark.parametrize("template, names, start", [
    ("ms:{ms},temp:{a},hum:{b}", ["temp", "hum"], 0),
    ("temp={a} hum={b} millis={ms}", ["temp", "hum"], 0),
    ("Time: {ms} ms\tTemp: {a} C\tHumidity: {b}%", ["Temp (C)", "Humidity (%)"], 0),
    ("t = {ms}ms | Temp = {a}°C | Heat index = {b} °C", ["Temp (°C)", "Heat index (°C)"], 0),
    ("Time (ms): {ms}; Temp (C):   {a}; hum: {b};", ["Temp (C)", "hum"], 0),
    (">ms:{ms} Soil moisture: {a} light: {b}", ["Soil moisture", "light"], 0),
    ("ms: {ms} Accel: X: {a} Y: {b}", ["Accel X", "Accel Y"], 0),
    ("12:30:{s} -> temp:{a},hum:{b}", ["temp", "hum"], 45000 * SECOND),
    ("12:30:{s} > temp: {a} hum: {b}", ["temp", "hum"], 45000 * SECOND),
    ('12:30:{s} -> {{"temp":{a},"hum":{b}}}', ["temp", "hum"], 45000 * SECOND),
    ("[2024-03-15 12:30:{s}] T={a} H={b}", ["T", "H"], instant("2024-03-15T12:30")),
    ('time="2024-03-15 12:30:{s}" x={a} y={b}', ["x", "y"], instant("2024-03-15T12:30")),
    ("x={a} at=2024-03-15 12:30:{s} y={b}", ["x", "y"], instant("2024-03-15T12:30")),
    ("17000000{s} x={a} y={b}", ["x", "y"], 1700000000 * SECOND),
    ("2024-03-15 12:30:{c} - INFO - x: {a}, y: {b}", ["x", "y"], instant("2024-03-15T12:30")),
    ("2024-03-15 12:30:{c} [WARNING] x={a} y={b}", ["x", "y"], instant("2024-03-15T12:30")),
    ("\x1b[0;32mI ({ms}) bme280: temp={a} hum={b}\x1b[0m", ["temp", "hum"], 0),
    ("[17000000{s}] 64 bytes from a.b: ttl={a} rtt={b}", ["ttl", "rtt"], 1700000000 * SECOND),
    ("12:30:{s} [attic] temp={a} hum={b}", ["attic temp", "hum"], 45000 * SECOND),
    ("ms:{ms} {{'acc': {{'x': {a}}}, 'x': {b}}}", ["acc.x", "x"], 0),
    ("Time: {ms} ms\nTemp = {a} *C\nPressure = {b} hPa\n", ["Temp (*C)", "Pressure (hPa)"], 0),
    (">ms:{ms}\n>temp:{a}§°C\n>hum:{b}|g", ["temp (°C)", "hum"], 0),
    ("2024/3/15 12:30:{s}\nx: {a}\ny: {b}\n---", ["x", "y"], instant("2024-03-15T12:30")),
    ("x={a} y={b} t: 170000000{ms:04}", ["x", "y"], 1700000000 * SECOND),
    ('"ms:{ms}","temp:{a}","hum:{b}"', ["temp", "hum"], 0),
    ('"ms={ms}, temp={a}, hum={b}"', ["temp", "hum"], 0),
    ("['ms:{ms}', 'temp:{a}', 'hum:{b}']", ["temp", "hum"], 0),
    ('"12:30:{s}";"Temp: {a} C";"hum: {b}"', ["Temp (C)", "hum"], 45000 * SECOND),
    ('12:30:{s},"{{""temp"": {a}, ""hum"": {b}}}"', ["temp", "hum"], 45000 * SECOND),
    ("ms:{ms} pos: {a}, {b}", ["pos", "pos.1"], 0),
])
def test_spellings(template, names, start):
    for blocksize in 4096, 3:
        run = parse("Starting...\r\n" + lines(template), blocksize)
        assert (run.error, run.warnings, run.names) == (None, [], names)
        assert run.records == [(start + ms * MS, a, b) for ms, a, b in zip(STAMPS, A, B)]


def test_decimal_commas():
    run = parse(lines("ms={ms};a={a};b={b}").replace(".", ","))
    assert run.values == list(zip(A, B))


def test_names_vary_from_line_to_line():
    run = parse("ms:0 a:1\nms:5 b:2\nms:10 b:3 a:4\nms:15 c:5 a:nan\n")
    assert (run.names, run.warnings) == (["a", "b", "c"], [])
    assert run.values == [(1, None, None), (None, 2, None), (4, 3, None), (None, None, 5)]


def test_sources_and_units_are_never_blended():
    run = parse("".join(f"10:00:0{i} Acceleration X: {i}, Y: 1 m/s^2\n"
                        f"10:00:0{i} Rotation X: 5, Y: 2 rad/s\n"
                        f"10:00:0{i} attic temp=30 hum=3\n10:00:0{i} cellar temp=10 hum=4\n"
                        f"10:00:0{i} supply: {'900 mV' if i else '1.1 V'}\n" for i in range(3)))
    assert run.names == ["Acceleration X", "Acceleration Y (m/s^2)", "Rotation X",
                         "Rotation Y (rad/s)", "attic temp", "attic hum", "cellar temp",
                         "cellar hum", "supply (V)", "supply (mV)"]
    assert [row[5] for row in run.values if row[5]] == [3, 3, 3]


@pytest.mark.parametrize("template, names", [
    ('10:00:0{i} {room} {{"air": {{"t": {a}}}, "soil": {{"t": {b}}}}}', ["air.t", "soil.t"]),
    ("10:00:0{i} {room} air temp={a}, soil temp={b}", ["air temp", "air soil temp"]),
    ("10:00:0{i} {room}: Heat index: {a}, soil temp: {b}", ["index", "soil temp"]),
    ("{room} ms={i}000 temp={a} hum={b}", ["temp", "hum"])])
def test_the_label_of_a_line_holds_for_all_its_names(template, names):
    rows = [(i, ("attic", "cellar")[i % 2], i, -i) for i in range(6)]
    run = parse("".join(template.format(i=i, room=room, a=a, b=b) + "\n" for i, room, a, b in rows))
    assert run.names == [f"{room} {name}" for room in ("attic", "cellar") for name in names]
    assert run.values == [(None, None, a, b) if i % 2 else (a, b, None, None)
                          for i, _, a, b in rows]
    assert [time - run.times[0] for time in run.times] == [i * SECOND for i in range(6)]


@pytest.mark.parametrize("heading", ["{}", "--- {} ---", "{}:", "# {}", "[{}]"])
@pytest.mark.parametrize("sources", [("Sensor A", "Sensor B"), ("Tank 1", "Tank 2", "Tank 3")])
@pytest.mark.parametrize("start, body", [
    ("", "{heading}\nms:{i}000 T:{a} H:{b}\n"),
    ("", "10:00:0{i} -> {heading}\n10:00:0{i} -> T:{a} H:{b}\n"),
    ("", "{heading}\nms: {i}000\nT: {a}\nH: {b}\n\n"),
    ("Time: {i}\n", "{heading}\nT: {a}\nH: {b}\n")])
def test_headings_keep_sources_apart(heading, sources, start, body):
    run = parse("Ready\n" + "".join(start.format(i=i) + "".join(
        body.format(heading=heading.format(name), i=i, a=10 * k + i, b=-k)
        for k, name in enumerate(sources)) for i in range(5)))
    assert run.names == [f"{source} {name}" for source in sources for name in "TH"]
    for k in range(len(sources)):
        assert [(row[0] - run.times[0], *row[2 * k + 1:2 * k + 3]) for row in run.records
                if row[2 * k + 1] is not None] == [(i * SECOND, 10 * k + i, -k) for i in range(5)]
    assert run.stats.get_value("rows-skipped") == 0


@pytest.mark.parametrize("heading", ["Sensor {}", "Sensor {}:", "# Sensor {}"])
def test_headings_that_do_not_come_round_are_warned_of(heading):
    run = parse("".join(heading.format(name) + "\n" + "".join(f"ms:{i} a:1\n" for i in range(9))
                        for name in "AB"))
    assert run.warned('"Sensor B"', "key-column") == 1


def test_messages_and_missing_values_are_no_headings():
    notes = {3: "Link lost", 4: "Link found", 9: "Link lost", 13: "Link found", 15: "Link lost"}
    run = parse("".join(f"ms:{i} a:{i}\n{notes.get(i, '')}\n" for i in range(20)))
    assert run.values == [(i,) for i in range(20)] and run.stats.get_value("rows-skipped") == 5
    run = parse("".join(f"ms: {i}\na: {i % 2 or ''}\nb: {i % 3 or ''}\nc: 1\n" for i in range(20)))
    assert (run.names, run.warnings) == (["a", "b", "c"], [])


@pytest.mark.parametrize("template, names", [
    ("10:00:{i:02} Reading {n}: temp={a}", ["temp", "Reading"]),
    ("Sample #{n} ms={i}000 temp={a}", ["temp", "Sample"]),
    ("10:00:{i:02} [Step {n}/90] Air temp: {a} C", ["Air temp (C)", "Step"]),
    ("10:00:{i:02} Reading {n}: {a}", ["value", "Reading"])])
def test_a_count_in_front_is_a_column(template, names):
    run = parse("".join(template.format(i=i, n=17 + i, a=-i / 2) + "\n" for i in range(30)))
    assert (run.names, run.warnings) == (names, [])
    assert run.values == [(-i / 2, 17 + i) for i in range(30)]
    assert [time - run.times[0] for time in run.times] == [i * SECOND for i in range(30)]


def test_a_count_without_time():
    run = parse("".join(f"Reading {i}: temp={i % 7}\n" for i in range(5000)), input_rate="1/1")
    assert run.records == [(i * SECOND, i, i % 7) for i in range(5000)]


def test_a_number_that_comes_back_is_a_label():
    run = parse("".join(f"10:00:0{i} Tank {k}: temp={k}\n" for i in range(2) for k in range(9)))
    assert run.names == [f"Tank {k} temp" for k in range(9)]


def test_influxdb_lines():
    run = parse("".join(
        f'air,room=big\\ hall temp={i}.5,note="a b,c=1",n={i}i {1700000000 + i}000000000\n'
        f"air,room=attic temp=-{i}.5,n=7u {1700000000 + i}000000000\n"
        f"power,phase=1 n=-{i}i {1700000000 + i}000000000\n" for i in range(9)))
    assert run.names == ["air.room=big hall.temp", "air.room=big hall.n", "air.room=attic.temp",
                         "air.room=attic.n", "power.phase=1"]
    assert run.records == [((1700000000 + i) * SECOND, i + 0.5, i, -i - 0.5, 7, -i)
                           for i in range(9)]


@pytest.mark.parametrize("mark", [">", ""])
def test_teleplot_lines_with_stamps(mark):
    start = 1700000000000
    run = parse("".join(f"{mark}temp:{start + 9 * i}:{i}.5\n{mark}hum:{start + 9 * i + 2}:{i}§%|g\n"
                        for i in range(9)))
    assert (run.names, run.warnings) == (["temp", "hum (%)"], [])
    assert run.records == [row for i in range(9) for row in [
        ((start + 9 * i) * MS, i + 0.5, None), ((start + 9 * i + 2) * MS, None, i)]]


def test_a_lost_line_does_not_shift_the_rounds():
    rounds = [[f"ms: {i}", f"a: {i}", f"b: {-i}"] for i in range(700)]
    del rounds[2][1], rounds[4][0], rounds[600][2]
    run = parse("".join(line + "\n" for lines in rounds for line in lines))
    assert run.records == [(i * MS, None if i == 2 else i, None if i == 600 else -i)
                           for i in range(700) if i != 4]
    assert run.warned("Line 12 ", "no time") == len(run.warnings) == 1


def test_a_name_may_come_twice_in_a_round():
    run = parse("".join(f"ms: {i}\ntemp: {i}\ntemp: {-i}\nhum: 3\n" for i in range(9)))
    assert (run.names, run.warnings) == (["temp", "temp.1", "hum"], [])
    assert run.records == [(i * MS, i, -i, 3) for i in range(9)]


def test_a_word_for_the_first_value_is_no_label():
    run = parse("".join(f"10:00:0{i} temp: {'err' if i == 7 else i} hum: 3\n" for i in range(9)))
    assert run.values == [(None if i == 7 else i, 3) for i in range(9)]


def test_rounds_without_time_are_counted():
    run = parse("".join(f">a:{i}\n>b:{-i}\n" for i in range(9)), input_rate="1/1")
    assert run.records == [(i * SECOND, i, -i) for i in range(9)] and run.warned("rounds", '"a"')


def test_a_line_without_cells_is_counted():
    text = "ms:0,a:1\nms:10,a:2\n------\nFailed to read from sensor!\nms:30,a:4\na:5\nms:50,a:6\n"
    run = parse(text)
    assert run.values == [(1,), (2,), (4,), (6,)]
    assert run.warned("Line 4 ") == run.warned("Line 6 ", "no time") == 1
    assert run.stats.get_value("rows-skipped") == 2
    run = parse(text, on_error="fail")
    assert "Line 4 " in run.error and run.values == [(1,), (2,)]


@pytest.mark.parametrize("text", [
    "Rate:100\nGain:2\n" * 30 + "time,v\n0.5,1\n1.5,2\n",
    '{"rate": 100}\ntime,v\n0.5,1\n1.5,2\n',
    "time,v,note\n0.5,1,gain=2\n1.5,2,gain=3\n",
    "time,note,v\n0.5,gain=2,1\n1.5,gain=3,2\n",
])
def test_a_table_with_settings_stays_a_table(text):
    assert parse(text).records == [(SECOND // 2, 1), (3 * SECOND // 2, 2)]


def test_a_stated_separator_means_a_table():
    assert parse("a:0:b:5\na:1:b:6\n", separator=":").records == [(0, 5), (SECOND, 6)]


def test_a_long_log():
    run = parse("".join(f"ms:{i},a:{i % 7}\n" for i in range(3000)))
    assert run.records == [(i * MS, i % 7) for i in range(3000)]


def live(parser, **properties):
    return Run(f"appsrc name=source is-live=true do-timestamp=true format=time ! {parser} "
               "name=parse", parse=properties)


def send(run, *texts):
    for text in texts:
        run.pipeline.get_by_name("source").emit(
            "push-buffer", Gst.Buffer.new_wrapped(text.encode() + b"\n"))


def end(run):
    run.pipeline.get_by_name("source").emit("end-of-stream")
    return run.finish()


def test_live_without_time():
    with live("splinecsvparse", time_column="none") as run:
        send(run, "Sensor v1.2", "a: 1 b: 2", "a: 3 b: 4", "a: 5 b: 6")
        run.wait_for_rows(3)
        assert (run.names, run.values) == (["a", "b"], [(1, 2), (3, 4), (5, 6)])


def test_a_live_round_comes_when_the_next_starts():
    with live("splinecsvparse") as run:
        send(run, *(line for i in range(3) for line in (f"ms: {i}", f"a: {i}", f"b: {-i}")))
        run.wait_for_rows(2)
        assert end(run).values == [(i, -i) for i in range(3)]


@pytest.mark.parametrize("label", ["", "attic: "])
@pytest.mark.parametrize("listed", [False, True])
def test_a_late_name_is_counted_or_listed(listed, label):
    with live("splinecsvparse", columns="a,bb,c" if listed else "auto") as run:
        send(run, "ms:0,a:1", "ms:10,a:2")
        run.wait_for_rows(2)
        send(run, f"ms:20,a:3,{label}bb:7", f"ms:30,a:4,{label}bb:8")
        end(run)
    if listed:
        assert run.values[1:] == [(2, None, None), (3, 7, None), (4, 8, None)]
        assert run.warned('"c"', "no row") == len(run.warnings) == 1
    else:
        assert run.values == [(1,), (2,), (3,), (4,)]
        assert run.warned('bb"', "line 3", "columns") == run.warned("2 values") == 1
