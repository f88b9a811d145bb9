# SPDX-License-Identifier: MIT
"""Files through splinealign, against SciPy on each input alone."""
import subprocess
from fractions import Fraction

import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator

from csv_harness import SECOND, Gst, Run
from logs import DATA, needs_logs, read_log
from records import grid, layout, split_records

EPOCH = 1700000000 * SECOND
MS = SECOND // 1000


def signal(start, seconds, rate, channels=1, seed=0):
    """Noise at jittered instants from `start` seconds after the epoch."""
    random = np.random.default_rng(seed)
    steps = random.uniform(0.7, 1.3, int(seconds * rate)) * SECOND / rate
    times = EPOCH + int(start * SECOND) + np.cumsum(steps).astype(np.int64)
    return times, random.uniform(-1, 1, (len(times), channels))


def align(folder, inputs, properties, blocksizes=None, fields=None, before="", cut=0):
    branches = ""
    for i, (times, values) in enumerate(inputs):
        records = np.zeros(len(times), layout(values.shape[1]))
        records["time"], records["values"] = times, values
        (folder / str(i)).write_bytes(records.tobytes()[:records.nbytes - (cut if i else 0)])
        # The last pad is linked first: channels go by the pads' numbers.
        branches = (f"filesrc location={folder / str(i)} "
                    f"blocksize={blocksizes[i] if blocksizes else 4096} ! "
                    f"application/x-timed-samples,format=F64LE,channels={values.shape[1]},"
                    f"{fields[i] if fields else 'rate=0/1'} ! {before if i else ''} "
                    f"align.sink_{i} " + branches)
    with Run(f"{branches} splinealign name=align {properties}") as run:
        run.finish()
    pads = [run.pipeline.get_by_name("align").get_static_pad(f"sink_{i}")
            for i in range(len(inputs))]
    run.stats = [pad.get_property("stats") for pad in pads]
    return run


def natural(times, values, **options):
    return CubicSpline(times, values, bc_type="natural", **options)


def curve(samples, instants, fit=natural):
    times, values = samples
    return fit(times - times[0], values, extrapolate=False)(instants - times[0])


def span(inputs, rate):
    return grid(min(t[0] for t, _ in inputs), max(t[-1] for t, _ in inputs), Fraction(rate))


def expect(run, instants, columns):
    assert run.error is None
    times, values = split_records(run)
    np.testing.assert_array_equal(times, instants)
    np.testing.assert_allclose(values, np.hstack(columns), rtol=0, atol=2e-9)


def test_two_sensors_merge_at_exactly_400_hz(tmp_path):
    slopes = np.array([1.0, -2, 3, 4, 5, -6])
    fast, slow = np.arange(2001) * SECOND // 400, np.arange(1251) * SECOND // 250
    inputs = [(EPOCH + fast, np.outer(fast / SECOND, slopes[:3])),
              (EPOCH + slow, np.outer(slow / SECOND, slopes[3:]))]
    run = align(tmp_path, inputs, "rate=400")
    expect(run, EPOCH + fast, [np.outer(fast / SECOND, slopes)])
    assert run.caps.to_string().count("rate=(fraction)400/1") == 1
    assert run.warnings == []
    assert [stats.get_value("used") for stats in run.stats] == [2001, 1251]


@pytest.mark.parametrize("rate", ["100", "300", "25/2"])
def test_inputs_that_start_and_end_apart(tmp_path, rate):
    inputs = [signal(3, 20, 400, 3, 1), signal(0, 10, 33, 1, 2), signal(8, 40, 5, 2, 3)]
    instants = span(inputs, rate)
    run = align(tmp_path, inputs, f"rate={rate}")
    expect(run, instants, [curve(samples, instants) for samples in inputs])
    first = inputs[1][0][0]
    assert [pts for pts, _ in run.buffers] == [instants[at // 56] - first for _, at in run.buffers]


def test_each_pad_has_its_own_fit_and_offset(tmp_path):
    inputs = [signal(0, 10, 50, 1, 1), signal(-1000, 10, 20, 2, 2)]
    run = align(tmp_path, inputs, "rate=100 sink_0::method=pchip sink_1::offset=1000500000000")
    inputs[1] = inputs[1][0] + 1000500 * MS, inputs[1][1]
    instants = span(inputs, 100)
    expect(run, instants,
           [curve(inputs[0], instants, PchipInterpolator), curve(inputs[1], instants)])


def test_origin_first_counts_from_the_earliest_input(tmp_path):
    inputs = [signal(1, 5, 50, 1, 1), signal(0, 5, 20, 1, 2)]
    first = inputs[1][0][0]
    instants = first + grid(0, inputs[0][0][-1] - first, Fraction(30))
    expect(align(tmp_path, inputs, "rate=30 origin=first"), instants,
           [curve(samples, instants) for samples in inputs])


def test_skip_keeps_only_the_rows_that_the_input_has(tmp_path):
    inputs = [signal(0, 10, 50, 1, 1), signal(4, 10, 20, 1, 2)]
    instants = grid(inputs[1][0][0], inputs[0][0][-1], Fraction(40))
    expect(align(tmp_path, inputs, "rate=40 sink_0::gap-fill=skip sink_1::gap-fill=skip"),
           instants, [curve(samples, instants) for samples in inputs])


def test_a_hole_between_inputs_is_filled(tmp_path):
    inputs = [signal(0, 2, 50, 1, 1), signal(100, 2, 20, 1, 2)]
    instants = span(inputs, 300)
    run = align(tmp_path, inputs, "rate=300")
    expect(run, instants, [curve(samples, instants) for samples in inputs])
    assert run.warned("do not overlap", "offset") == 1


def test_inputs_decades_apart_do_not_run_away(tmp_path):
    inputs = [signal(0, 2, 50, 1, 1), signal(-1700000000, 2, 20, 1, 2)]
    instants = np.concatenate([span(inputs[1:], 100), span(inputs[:1], 100)])
    run = align(tmp_path, inputs, "rate=100")
    expect(run, instants, [curve(samples, instants) for samples in inputs])
    assert run.warned("million rows") == run.warned("do not overlap") == 1


def joined(*parts):
    return np.concatenate([t for t, _ in parts]), np.concatenate([v for _, v in parts])


@pytest.mark.parametrize("both", [False, True])
def test_a_clock_reset_starts_a_section_of_its_own(tmp_path, both):
    before = [signal(0, 10, 50, 1, 1), signal(0, 20, 20, 1, 2)]
    after = [signal(2, 5, 50, 1, 3), signal(1, 5, 20, 1, 4)]
    inputs = [joined(before[0], after[0]), joined(before[1], after[1]) if both else before[1]]
    first, second = span(before, 40), span(after if both else after[:1], 40)
    columns = [np.vstack([curve(a, first), curve(b, second)]) for a, b in zip(before, after)]
    if not both:
        columns[1][len(first):] = np.nan
    run = align(tmp_path, inputs, "rate=40")
    expect(run, np.concatenate([first, second]), columns)
    assert run.warned("sink_0", "steps back") == 1
    stamps = [pts for pts, _ in run.buffers]
    assert stamps == sorted(set(stamps))


def test_output_is_identical_however_inputs_are_cut_and_scheduled(tmp_path):
    inputs = [joined(signal(0, 8, 400, 3, 1), signal(12, 3, 400, 3, 2), signal(1, 3, 400, 3, 3)),
              signal(2, 30, 70, 2, 4)]
    inputs[1][1][100:103, 0] = np.nan
    runs = [align(tmp_path, inputs, "rate=300", sizes, before=before) for sizes, before in [
        ((1 << 20, 1 << 20), ""), ((7, 1 << 20), ""), ((32, 24), "queue !"),
        ((1 << 20, 1001), "identity sleep-time=1000 !")]]
    assert len(runs[0].data) > 9000 * 48
    assert all(run.data == runs[0].data for run in runs)


def test_names_stay_distinct(tmp_path):
    inputs = [signal(0, 1, 50, 2, seed) for seed in range(4)]
    fields = ["rate=0/1,channel-names=<%s>" % names for names in ("x,a", "x,b", "x,c", "d,d")]
    run = align(tmp_path, inputs, "rate=50 sink_2::prefix=gyro_", fields=fields)
    assert run.names == ["sink_0.x", "a", "sink_1.x", "b", "gyro_x", "gyro_c", "sink_3.d",
                         "sink_3.d_2"]


@pytest.mark.parametrize("declared, downstream, rate", [
    ("0/1", "! application/x-timed-samples,rate=25/2", "25/2"), ("50/1", "", "50"),
    ("0/1", "", None)])
def test_the_rate_is_declared_somewhere_or_asked_for(tmp_path, declared, downstream, rate):
    inputs = [signal(0, 2, 20, 1, 1), signal(0, 2, 50, 1, 2)]
    run = align(tmp_path, inputs, downstream, fields=["rate=20/1", f"rate={declared}"])
    if rate:
        np.testing.assert_array_equal(split_records(run)[0], span(inputs, rate))
    else:
        assert "rate=100" in run.error


def test_an_empty_input_adds_nothing(tmp_path):
    inputs = [signal(0, 2, 20), signal(0, 0, 20, 2)]
    instants = span(inputs[:1], 10)
    expect(align(tmp_path, inputs, "rate=10"), instants, [curve(inputs[0], instants)])


def test_a_torn_input_fails_after_its_rows(tmp_path):
    inputs = [signal(0, 10, 20, 1, 1), signal(0, 5, 20, 1, 2)]
    run = align(tmp_path, inputs, "rate=10", cut=3)
    assert "sink_1: Sample 100 is torn" in run.error
    assert run.times[-1] == grid(EPOCH, inputs[1][0][-2], Fraction(10))[-1]


@pytest.mark.parametrize("channels, properties, words", [
    (1, "sink_1::degree=4", ["sink_1", "degree"]), (2049, "", ["4098", "4096"]),
    (1, "! application/x-timed-samples,channels=3", ["Downstream", "2 channels"])])
def test_what_cannot_work_is_named(tmp_path, channels, properties, words):
    run = align(tmp_path, [signal(0, 1, 5, channels)] * 2, "rate=10 " + properties)
    assert all(word in run.error for word in words), run.error


def test_a_bad_csv_row_fails_after_the_rows_before_it(tmp_path):
    (tmp_path / "a").write_text("t_s,a\n" + "".join(f"{t}.0,{t}\n" for t in range(900)))
    (tmp_path / "b").write_text("t_s,b\n" + "".join(f"{t}.0,{t}\n" for t in range(500)) + "?,1\n")
    with Run(f"filesrc location={tmp_path}/a ! splinecsvparse ! align. "
             f"filesrc location={tmp_path}/b ! splinecsvparse on-error=fail ! align. "
             "splinealign name=align rate=1") as run:
        assert "502" in run.finish().error
    assert run.values[:500] == [(t, t) for t in range(500)]


def test_from_csv_to_csv_with_gst_launch(tmp_path):
    (tmp_path / "a.csv").write_text("time_s,x\n0.0,0\n1.0,2\n2.0,4\n")
    (tmp_path / "b.csv").write_text("time_s,x,y\n0.5,1,7\n2.5,5,9\n")
    subprocess.run("gst-launch-1.0 -q splinealign name=align rate=1 sink_1::method=previous "
                   "sink_1::prefix=b. ! splinecsvenc ! filesink location=out.csv "
                   "filesrc location=a.csv ! splinecsvparse ! align.sink_0 "
                   "filesrc location=b.csv ! splinecsvparse ! align.sink_1".split(),
                   cwd=tmp_path, check=True, timeout=60)
    header, *rows = (tmp_path / "out.csv").read_text().splitlines()
    assert header == "time_s,x,b.x,b.y"
    assert [row.split(",")[1:] for row in rows] == [["0", "", ""], ["2", "1", "7"],
                                                    ["4", "1", "7"]]


@needs_logs
def test_two_real_logs():
    names = ["xio-fusion-imu.csv", "phyphox-linear-accel.csv"]
    inputs = [(np.array([row[0] for row in rows]), np.array([row[1:] for row in rows]))
              for _, rows in map(read_log, names)]
    with Run("".join(f"filesrc location={DATA / name} ! splinecsvparse ! align.sink_{i} "
                     for i, name in enumerate(names)) + "splinealign name=align rate=100") as run:
        run.finish()
    instants = span(inputs, 100)
    scale = np.hstack([np.ptp(values, axis=0) for _, values in inputs])
    times, values = split_records(run)
    np.testing.assert_array_equal(times, instants)
    np.testing.assert_allclose(
        values / scale, np.hstack([curve(samples, instants) for samples in inputs]) / scale,
        rtol=0, atol=1e-9)


def test_output_goes_on_by_the_system_clock_while_a_live_input_is_silent():
    source = "appsrc is-live=true format=time name=%s ! splinecsvparse ! align.%s "
    with Run(source % ("a", "sink_0") + source % ("b", "sink_1") + "splinealign name=align "
             "rate=100 sink_0::gap-fill=hold sink_1::gap-fill=hold") as run:
        for name, start, value in (("a", 1700000000, 3), ("b", 12, 5)):
            text = f"t_s,{name}\n" + "".join(f"{start}.{i:02},{value}\n" for i in range(90))
            run.pipeline.get_by_name(name).emit("push-buffer",
                                                Gst.Buffer.new_wrapped(text.encode()))
        run.wait_for_rows(120)
    assert run.values[-1] == (3, 5)
    assert set(np.diff(run.times)) == {10 * MS}
