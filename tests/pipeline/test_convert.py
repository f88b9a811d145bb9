# SPDX-License-Identifier: MIT
"""splineconvert, between an appsrc and an appsink that stand in for NNStreamer and Android."""
import re

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from command_harness import ROOT
from csv_harness import SECOND, Gst, Run

MS = SECOND // 1000
EPOCH = 1700000000 * SECOND
TYPES = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)] + [
    "float16", "float32", "float64"]


def buffer(data, pts=None, duration=None, flags=0):
    made = Gst.Buffer.new_wrapped(data if isinstance(data, bytes) else data.tobytes())
    made.pts = Gst.CLOCK_TIME_NONE if pts is None else pts
    made.duration = Gst.CLOCK_TIME_NONE if duration is None else duration
    made.set_flags(Gst.BufferFlags(flags))
    return made


def start(caps, tail, live=False):
    return Run(f"appsrc name=source format=time is-live={live} min-latency=0 ! {tail}",
               source=dict(caps=caps))


def convert(caps, buffers, tail="splineconvert"):
    with start(caps, tail) as run:
        source = run.pipeline.get_by_name("source")
        for item in buffers:
            source.emit("push-buffer", item)
        source.emit("end-of-stream")
        return run.finish()


def tensors(dimensions, types="float32", framerate="0/1"):
    return (f"other/tensors,format=static,num_tensors={types.count(',') + 1},"
            f'dimensions=(string)"{dimensions}",types=(string)"{types}",framerate={framerate}')


@pytest.mark.parametrize("name", TYPES)
def test_every_type_comes_in(name):
    every_half, noise = np.arange(2**16, dtype="u2"), np.random.default_rng(14).bytes(512)
    values = np.frombuffer(every_half if name == "float16" else noise, name).reshape(-1, 4)
    run = convert(tensors(f"4:{len(values)}", name), [buffer(values, 0, SECOND)])
    with np.errstate(invalid="ignore"):
        np.testing.assert_array_equal(np.array(run.values, float), values.astype(float))


@pytest.mark.parametrize("caps", [
    *(tensors(text) for text in ("3", "3:1", "3:1:1:1", "3:1:0:0", "3" + ":1" * 15)),
    "other/tensor,dimension=(string)3:1:1:1,type=float32,framerate=30/1",
    "other/tensors,num_tensors=1,dimensions=(string)3:1:1:1,types=float32,framerate=0/1",
])
def test_spellings_of_one_row(caps):
    run = convert(caps, [buffer(np.float32([t, 2, 3]), t * MS) for t in (5, 12, 40)])
    assert (run.records, run.warnings) == ([(t * MS, t, 2, 3) for t in (5, 12, 40)], [])
    assert [pts for pts, _ in run.buffers] == [5 * MS, 12 * MS, 40 * MS]


@pytest.mark.parametrize("dimensions, framerate, duration, counts", [
    ("2:4", "25/1", None, "auto"), ("2:4", "100/1", None, "auto"),
    ("2:1:1:4", "25/1", 40 * MS, "auto"), ("2:4", "100/1", 40 * MS, "auto"),
    ("2:4", "0/1", 40 * MS, "auto"), ("2:4", "100/1", 10 * MS, "rows"),
])
def test_framerate_counts_buffers_or_rows(dimensions, framerate, duration, counts):
    values = np.arange(24, dtype="f4").reshape(3, 4, 2)
    starts = [SECOND, SECOND + 43 * MS, 2 * SECOND]
    run = convert(tensors(dimensions, framerate=framerate),
                  [buffer(*pair, duration) for pair in zip(values, starts)],
                  f"splineconvert framerate-counts={counts}")
    assert run.times == [first + 10 * MS * i for first in starts for i in range(4)]
    assert (run.values, run.warnings) == (list(map(tuple, values.reshape(-1, 2))), [])


@pytest.mark.parametrize("count, pts", [(1, 0), (50, None)])
def test_a_guess_is_told(count, pts):
    run = convert(tensors("1:3", framerate="7/1"), [buffer(bytes(12), pts)] * count)
    assert run.times == [round(i * SECOND / 21) for i in range(3 * count)]
    assert run.warned("framerate-counts=rows") == len(run.warnings) == 1


@pytest.mark.parametrize("types, dimensions", [("int8,float64", "1:2,2:2"),
                                               ("int8.float64", "1:2:1:1.2:2:1:1")])
def test_tensors_lie_side_by_side(types, dimensions):
    both = buffer(np.int8([-1, -2]), 0, 20).append(buffer(np.float64([1, 2, 3, 4])))
    caps = tensors(dimensions, types).replace("num_tensors=1", "num_tensors=2")
    assert convert(caps, [both]).records == [(0, -1, 1, 2), (10, -2, 3, 4)]
    assert convert(caps, [both], "splineconvert rows=1").records == [(0, -1, -2, 1, 2, 3, 4)]


@pytest.mark.parametrize("caps, words", [
    ("other/tensors,format=flexible,framerate=0/1", "flexible.*static"),
    ("other/tensors,format=static,framerate=0/1", "type and dimensions"),
    (tensors("3,3"), "type and dimensions"),
    (tensors("3", "complex64"), "complex64"),
    *((tensors(text), "not the dimensions") for text in ("0", "3:x", "3:0:2", "-3", "3::1")),
    (tensors("4097"), "4097 channels.*4096"),
    (tensors("4096:4294967295"), "limit of 16777216"),
    (tensors(",".join("1" * 17), ",".join(["int8"] * 17)), "17 tensors.*16"),
    (tensors("1:2,1:3", "int8,int8"), "rows=1"),
    (tensors("1:3"), "no framerate or duration"),
    (tensors("4"), "Buffer 1 has 12 bytes.* 16"),
    ("application/sensor,type=sonar", "sonar"),
])
def test_input_that_cannot_be_read(caps, words):
    run = convert(caps, [buffer(bytes(12), 0)])
    assert re.search(words, run.error) and not run.data


def test_an_error_follows_what_was_read():
    run = convert(tensors("1"), [buffer(np.float32([7]), 5), buffer(np.float32([8]))])
    assert re.search("Buffer 2 has no PTS.*do-timestamp", run.error) and run.records == [(5, 7)]


def test_each_sensor_has_the_channels_of_its_page():
    page = (ROOT / "docs" / "splineconvert.md").read_text().split("| `type` |")[1]
    sensors = {kind: re.findall(r"`(\w+)`", names)
               for kinds, names in re.findall(r"^\| (`.*) \| (.*)", page, re.M)
               for kind in re.findall(r"`([\w-]+)`", kinds)}
    assert len(sensors) == 19
    for kind, names in sensors.items():
        run = convert(f"application/sensor,type={kind}",
                      [buffer(np.arange(len(names), dtype="f4"), 9)])
        assert (run.names, run.records) == (names, [(9, *range(len(names)))])


def test_from_a_sensor_to_a_model():
    generator = np.random.default_rng(14)
    times = np.cumsum([0, *generator.integers(10 * MS, 30 * MS, 300)]).tolist()
    values = generator.normal(size=(len(times), 3)).astype("f4")
    run = convert("application/sensor,type=accelerometer", map(buffer, values, times),
                  "splineconvert ! splineresample rate=50 ! splineconvert rows=128")
    spline = CubicSpline(times, values, bc_type="natural")
    np.testing.assert_allclose(np.frombuffer(run.data, "f4").reshape(-1, 3),
                               spline(np.arange(256) * 20 * MS), atol=1e-6)
    assert run.buffers == [(0, 0), (2560 * MS, 128 * 12)]


def samples(rate="100/1"):
    return f"application/x-timed-samples,format=F64LE,channels=3,rate={rate}"


def records(steps):
    made = np.zeros(len(steps), [("time", "<i8"), ("values", "<f8", 3)])
    made["time"] = EPOCH + np.array(steps) * 10 * MS
    made["values"] = np.outer(steps, [1, 0.1, np.nan])
    return made


@pytest.mark.parametrize("size", [5, 32, 10000])
@pytest.mark.parametrize("hop, name", [(8, "float32"), (3, "float64"), (1, "float32")])
def test_windows(size, hop, name):
    rows = records(range(30))
    data = rows.tobytes()
    run = convert(samples(), [buffer(data[at:at + size]) for at in range(0, len(data), size)],
                  f"splineconvert rows=8 hop={hop} ! other/tensors,types={name} ! identity")
    starts = range(0, 23, hop)
    assert run.caps.is_equal(Gst.Caps.from_string(tensors("3:8", name, f"100/{hop}")))
    assert run.data == b"".join(rows["values"][i:i + 8].astype(name).tobytes() for i in starts)
    assert [pts for pts, _ in run.buffers] == [i * 10 * MS for i in starts]
    left = 22 - starts[-1]
    assert run.warned(f"The {left} rows") == len(run.warnings) == (left > 0)


def test_no_window_spans_a_jump():
    run = convert(samples(), [buffer(records([*range(6), *range(20, 25), *range(4)]))],
                  "splineconvert rows=4")
    assert list(np.frombuffer(run.data, "f4")[::3]) == [0, 1, 2, 3, 20, 21, 22, 23, 0, 1, 2, 3]
    assert [pts for pts, _ in run.buffers] == [0, 200 * MS, 250 * MS]
    assert run.warned("The 2 rows") == run.warned("3 rows in all") == 1


def test_a_window_outlasts_a_discont_that_loses_nothing():
    pairs = [buffer(records([i, i + 1]), i * 11 * MS, flags=Gst.BufferFlags.DISCONT)
             for i in range(0, 8, 2)]
    run = convert(samples(), pairs, "splineconvert rows=4")
    assert (run.buffers, run.warnings) == ([(0, 0), (44 * MS, 48)], [])


@pytest.mark.parametrize("dimensions", ["3:4", "3:4:1:1", "1:3:4", "3:1:1:4", "12"])
def test_downstream_chooses_the_rows(dimensions):
    run = convert(samples(), [buffer(records(range(8)))],
                  f"splineconvert ! {tensors(dimensions)} ! identity")
    assert (run.error, run.buffers) == (None, [(0, 0), (40 * MS, 48)])


@pytest.mark.parametrize("rate, tail, words", [
    ("100/1", f"! {tensors('4:3')}", "4:3.*3 channels"),
    ("100/1", f"rows=5 ! {tensors('3:4')}", "3:4.*rows=5"),
    ("100/1", f"! {tensors('3:4', framerate='100/1')}", "25/1.*framerate-counts"),
    ("100/1", "! application/x-timed-samples", "float32 or float64"),
    ("100/1", "rows=4 hop=5", "hop=5"),
    ("100/1", "rows=16777216", "limit"),
    ("0/1", "rows=4", "irregular.*splineresample"),
])
def test_output_that_cannot_be_made(rate, tail, words):
    run = convert(samples(rate), [buffer(records(range(8)))], f"splineconvert {tail} ! identity")
    assert re.search(words, run.error)


@pytest.mark.parametrize("rate, steps, properties", [
    ("0/1", [0, 3, 2, 70], ""), ("100/1", range(12), "rows=4"),
    ("100/1", range(12), "rows=4 framerate-counts=rows"),
])
def test_there_and_back(rate, steps, properties):
    run = convert(samples(rate), [buffer(records(steps))],
                  f"splineconvert {properties} ! other/tensors,types=float64 ! splineconvert")
    assert (run.data, run.warnings) == (records(steps).tobytes(), [])


def test_a_live_window_comes_with_its_last_row_and_says_so():
    with start(samples(), "splineconvert name=convert rows=5", live=True) as run:
        run.pipeline.get_by_name("source").emit("push-buffer", buffer(records(range(5)), 0))
        with run.grown:
            assert run.grown.wait_for(lambda: run.buffers, 60)
        query = Gst.Query.new_latency()
        assert run.pipeline.get_by_name("convert").get_static_pad("src").query(query)
        assert query.parse_latency()[:2] == (True, 40 * MS)
