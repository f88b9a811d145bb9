# SPDX-License-Identifier: MIT
"""natspline.resample against SciPy, pandas and the element."""
import pickle
import sys
import threading
import tracemalloc
from datetime import datetime, timedelta, timezone, tzinfo
from fractions import Fraction

import gi
import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import PchipInterpolator

from command_harness import run
from command_harness import scratch  # noqa: F401
from python_harness import MODULE_PATH, assert_close, jittered, natspline, natural, noisy
from python_harness import strict  # noqa: F401
from test_calendar import FIRST, LAST, starts_of

resample = natspline.resample
T, Y = jittered()
GRID = np.arange(int(T[-1] * 100) + 1) / 100
NANOSECONDS = np.rint(T * 1e9).astype("m8[ns]")


def frame(zone="Europe/Berlin"):
    index = pd.Timestamp("2024-03-31 00:59:57", tz="UTC") + pd.to_timedelta(NANOSECONDS)
    return pd.DataFrame(Y, index.tz_convert(zone).rename("when"), ["x", "y, z", "h:1"])


@pytest.mark.parametrize("grid", [
    {"rate": 100}, {"rate": "100/1"}, {"rate": np.float32(100)}, {"rate": np.int64(100)},
    {"period": 0.01}, {"period": "10ms"}, {"period": timedelta(milliseconds=10)},
    {"period": np.timedelta64(10, "ms")}, {"period": pd.Timedelta("10ms")}, {"at": GRID}], ids=str)
def test_the_natural_spline(grid):
    times, values = resample(T, Y, **grid)
    assert times.tolist() == GRID.tolist()
    assert_close(values, natural(T, Y)(GRID))


@pytest.mark.parametrize("given, meant", [
    (29.97, Fraction(2997, 100)), (30000 / 1001, Fraction(30000, 1001)), (1 / 3, Fraction(1, 3)),
    (Fraction(7, 3), Fraction(7, 3)), (1 / 86400, Fraction(1, 86400)),
    (np.float32(29.97), Fraction(2997, 100))])
def test_a_rate_is_what_was_meant(given, meant):
    t = np.array([1_700_000_000, 1_700_000_000 + int(2 + 20 / meant)], "M8[s]")
    stamps = resample(t, [0, 1], rate=given)[0].astype("M8[ns]").astype(np.int64).tolist()
    first = -(-1_700_000_000 * meant // 1)
    assert len(stamps) > 1
    assert stamps == [round((first + i) * 10**9 / meant) for i in range(len(stamps))]


@pytest.mark.parametrize("period", [np.uint8(200), np.int32(200), pd.offsets.Second(200)], ids=repr)
def test_durations_of_numpy_and_pandas(period):
    grid, values = resample([0, 300, 600], [0, 3, 6], period=period, max_gap=np.int32(400))
    assert_close([grid, values], [[0, 200, 400, 600], [0, 2, 4, 6]])


@pytest.mark.parametrize("arrange", [
    lambda t: t.astype(">f8"), lambda t: t.astype(object), lambda t: pd.Series(t, dtype="Float64"),
    lambda t: np.frombuffer(t.tobytes()), lambda t: np.frombuffer(b" " + t.tobytes(), offset=1)])
def test_times_in_any_layout(arrange):
    assert_close(resample(arrange(T), Y, rate=100)[1], natural(T, Y)(GRID))


@pytest.mark.parametrize("arrange", [
    lambda y: y.astype(object),
    np.asfortranarray, lambda y: y.tolist(), lambda y: y[:, 0], lambda y: y[:, :1],
    lambda y: y[:, ::-2], lambda y: y.astype(np.float32), lambda y: y.astype(">f8"),
    lambda y: (y * 1000).astype(np.int16), lambda y: np.tile(y, 40)[:, 1:],
    lambda y: np.frombuffer(b" " + y.tobytes(), offset=1).reshape(y.shape)])
def test_any_layout(arrange):
    t, y = jittered(2500)
    times, values = resample(np.repeat(t, 2)[::2], arrange(y), rate=70)
    assert_close(values, natural(t, np.array(arrange(y), float))(times), 1e-8)


def test_newest_first():
    assert_close(resample(T[::-1], Y[::-1], rate=100)[1], natural(T, Y)(GRID))


def test_far_more_rows_than_samples():
    times, values = resample([0, 1, 3], [1, 0, 2], rate=10000)
    assert_close(values, natural([0, 1, 3], [1, 0, 2])(np.arange(30001) / 10000))


@pytest.mark.parametrize("grid", [{"rate": 5}, {"at": []}], ids=str)
def test_no_samples_give_no_rows(grid):
    times, values = resample([], np.empty((0, 2)), **grid)
    assert times.shape == (0,) and values.shape == (0, 2)
    assert list(resample(frame()[:0], **grid)) == list(frame())


@pytest.mark.parametrize("start", [np.datetime64("2024-05-06T07:08:09.123456789"),
                                   np.datetime64("1900-01-01T00:00:00.000000001"),
                                   np.timedelta64(2**62 + 1, "ns")])
def test_nanoseconds_are_exact(start):
    times, values = resample(start + NANOSECONDS, Y, rate=100, origin="first")
    np.testing.assert_array_equal(times, start + np.arange(len(GRID)) * np.timedelta64(10, "ms"))
    assert times.dtype == start.dtype
    assert_close(values, natural(T, Y)(GRID))


def test_a_unit_is_kept_if_it_can_hold_the_grid():
    days = np.array(["2024-01-01", "2024-01-03", "2024-01-04"], "M8[D]")
    assert resample(days, [1, 2, 3], period="1d")[0].dtype == days.dtype
    halves = resample(days, [1, 2, 3], period="12h")[0]
    np.testing.assert_array_equal(halves, days[0] + np.arange(7) * np.timedelta64(12, "h"))


@pytest.mark.parametrize("start", [0, -1000, 4_194_303, 9_007_198, 1_700_000_000, -1_700_000_000])
def test_float_stamps_on_the_grid_stay_on_it(start):
    t = np.array([float(start + Fraction(i, 100)) for i in range(1, 300)])
    for first in range(0, 12):
        part = slice(first, len(t) - first)
        times, values = resample(t[part], np.arange(299)[part], rate=100)
        assert times.tolist() == t[part].tolist()
        assert values.tolist() == list(range(299)[part])


def test_datetime_objects():
    start = datetime(2024, 1, 1, tzinfo=timezone(timedelta(hours=2)))
    times, values = resample([start, start + timedelta(seconds=2)], [0, 4], rate=1)
    assert list(times) == [start + timedelta(seconds=i) for i in range(3)]
    assert_close(values, [0, 2, 4])


def test_at_any_instants():
    at = np.array([3.5, -1, 0.25, 3.5, 99, T[-1], 0])
    times, values = resample(T, Y, at=at)
    assert times.tolist() == at.tolist()
    inside = (at >= 0) & (at <= T[-1])
    assert_close(values, np.where(inside[:, None], natural(T, Y)(at), np.nan))
    assert resample(T, Y, at=at, gap_fill="skip")[0].tolist() == at[inside].tolist()
    assert np.isnan(resample([], [], at=at)[1]).all()


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Asia/Kolkata", None])
def test_pandas_keeps_names_and_zone(zone):
    log = frame(zone)
    index = pd.date_range(log.index[0], log.index[-1], freq="10ms", name="when")
    wanted = log.reindex(log.index.union(index)).interpolate("time").reindex(index)
    # pandas interpolates on nanoseconds since 1970 as doubles.
    like = {"check_freq": False, "atol": 1e-5}
    pd.testing.assert_frame_equal(resample(log, rate=100, method="linear"), wanted, **like)
    pd.testing.assert_series_equal(resample(log.x, rate=100, method="linear"), wanted.x, **like)
    pd.testing.assert_frame_equal(resample(log, at=index, method="linear"), wanted, **like)
    times, values = resample(log.reset_index().when, log[["x"]], rate=100, method="linear")
    pd.testing.assert_index_equal(times, index)
    pd.testing.assert_frame_equal(values, wanted[["x"]], **like)
    pd.testing.assert_frame_equal(resample(log, rate=100, method="previous"),
                                  log.reindex(index, method="ffill"), check_freq=False)


@pytest.mark.parametrize("index", [pd.Index(T), pd.to_timedelta(NANOSECONDS)], ids=["s", "delta"])
def test_other_indexes(index):
    rows = resample(pd.Series(Y[:, 0], index), rate=100)
    assert rows.index.dtype == index.dtype and rows.name is None
    assert_close(rows, natural(T, Y[:, 0])(GRID))


def test_missing_values_of_every_kind():
    wanted = natural([0, 1, 3, 4], [0, 1, 9, 16])(np.arange(5))
    for y in ([0, 1, np.nan, 9, 16], np.ma.masked_equal([0, 1, -1, 9, 16], -1),
              pd.Series([0, 1, None, 9, 16], dtype="Int64"), [0, 1, None, 9, 16],
              pd.array([0, 1, None, 9, 16], dtype="Int64")):
        with pytest.warns(natspline.Notice) as caught:
            assert_close(resample(range(5), y, rate=1)[1], wanted)
        assert [warning.message.kind for warning in caught] == ["missing"]


@pytest.mark.parametrize("states", ["y, z", ["y, z"], 1, [np.int64(1)], "1", pd.Index(["y, z"])],
                         ids=repr)
def test_channels_by_name_or_index(states):
    rows = resample(frame(), rate=100, states=states)
    assert_close(rows["y, z"], Y[np.searchsorted(T, GRID, "right") - 1, 1])
    assert_close(rows.x, natural(T, Y[:, 0])(GRID))


@pytest.mark.parametrize("angles", [{"h:1": 360}, "h:1:360", ["2:360"], {2: 360.0}], ids=repr)
def test_angles(angles):
    log = frame().assign(**{"h:1": (200 * T + 0.5) % 360})
    assert_close(resample(log, rate=100, angles=angles)["h:1"], (200 * GRID + 0.5) % 360)


def test_aggregate():
    rows = resample(frame()[["x"]], period="1s", aggregate=["mean", "integral"])
    assert list(rows) == ["x.mean", "x.integral"]
    edges = np.append(np.arange(len(rows)), T[-1])
    integrals = np.diff(natural(T, Y[:, 0]).antiderivative()(edges))
    assert_close(rows, np.column_stack([integrals / np.diff(edges), integrals]))
    assert_close(resample(T, Y[:, 0], rate=1, aggregate="integral")[1], integrals)
    assert list(resample(frame().x.rename(None), rate=1, aggregate="min,max")) == ["min", "max"]


@pytest.mark.parametrize("name, grid", [
    ("hour", {"period": "1h", "origin": "local"}), ("day", {"rate": 1 / 86400, "origin": "local"}),
    ("week", {"period": "1w"}), ("month", {"calendar": "month"}), ("3months", {"period": "3mo"}),
    ("year", {"calendar": "year", "origin": "local"})], ids=str)
@pytest.mark.parametrize("zone", ["America/Sao_Paulo", "Australia/Lord_Howe", "Europe/Dublin"])
def test_local_periods_agree_with_zoneinfo(zone, name, grid):
    starts, seconds = starts_of(zone, name), np.linspace(FIRST, LAST, 11)
    wanted = starts[(starts >= FIRST) & (starts <= LAST)].tolist()
    assert resample(seconds, seconds, time_zone=zone, **grid)[0].tolist() == wanted
    log = pd.Series(seconds, pd.to_datetime(seconds, unit="s", utc=True).tz_convert(zone))
    rows = resample(log, **grid)
    assert [time.timestamp() for time in rows.index[::50]] == wanted[::50]
    assert_close(rows, wanted, 1e-4)


def test_aggregate_between_given_instants():
    means = resample([0, 9], [0, 9], at=[3, 1, 5], aggregate="mean")[1]
    assert_close(means, [4, 2, np.nan])


@noisy
def test_a_sensors_clock_is_found_from_bursts():
    taken = np.arange(4000) / 100
    arrived = (taken[3::4] + np.random.default_rng(0).exponential(0.003, 1000)).repeat(4)
    stream = natspline.Stream(rate=50, timing="smooth")
    stream.push(arrived, taken)
    stream.drain()
    times, values = stream.pull()
    assert np.std(times - values) < 0.001
    assert stream.stats["clock_rate"] == pytest.approx(100, rel=1e-3)
    assert stream.stats["burst"] == pytest.approx(4, rel=0.05)
    assert repr(stream.stats["lost"]) == "0"


def test_months_before_1970_and_at_an_offset():
    months = np.arange("1680-01", "2260-01", dtype="M8[M]")
    times = resample(months, np.zeros(len(months)), period="1mo")[0]
    assert times.dtype == months.dtype and times.tolist() == months.tolist()
    days = resample([0, 2 * 86400], [0, 1], period="1d", origin="local", time_zone="+05:30")[0]
    assert (days / 3600).tolist() == [18.5, 42.5]


def test_an_interrupt_while_the_zone_is_asked():
    class Interrupted(tzinfo):
        def fromutc(self, time):
            if time.year > 1971:
                raise KeyboardInterrupt
            return time

        def utcoffset(self, time):
            return timedelta(0)

    with pytest.raises(KeyboardInterrupt):
        resample([0, 1e8], [0, 1], period="1mo", time_zone=Interrupted())


def test_a_method_and_a_derivative():
    values = resample(T, Y, rate=100, method="pchip", derivative=1)[1]
    assert_close(values, PchipInterpolator(T, Y)(GRID, 1))


@pytest.fixture(scope="module")
def element():
    gi.require_version("Gst", "1.0")
    from gi.repository import Gst
    Gst.init(None)
    return Gst.ElementFactory.make("splineresample")


def test_the_options_are_the_elements(element):
    of_pipelines = {"name", "parent", "stats", "rate", "speed", "buffer-time"}
    specs = {spec.name.replace("-", "_"): spec for spec in element.list_properties()
             if spec.name not in of_pipelines and "audioresample" not in spec.blurb}
    assert set(specs) == set(natspline.DEFAULTS)
    for name, spec in specs.items():
        default = element.get_property(name)
        if hasattr(default, "value_nick"):
            default = default.value_nick
        elif default in (-1, 2**64 - 1) or (name, default) == ("cutoff", 0):
            default = "auto"
        assert natspline.DEFAULTS[name] == default, name


def dirty_log():
    t, y = jittered(300, 4)
    y[:, 3] = np.round(t * 3)
    y[100, 0], y[150, 1] = np.nan, 500
    t[200:] += 2
    t[50], t[[70, 71]] = t[49], t[[71, 70]]
    return t, y


def through_the_element(t, y, options):
    def records(channels):
        return np.dtype([("time", np.int64), ("values", float, (channels,))])
    np.array(list(zip(np.rint(t * 1e9), y)), records(y.shape[1])).tofile("in.bin")
    properties = [f"{name.replace('_', '-')}={value}" for name, value in options.items()]
    run(["gst-launch-1.0", "-q", "filesrc", "location=in.bin", "!",
         f"application/x-timed-samples,format=F64LE,channels={y.shape[1]},rate=0/1", "!",
         "splineresample", "rate=40", *properties, "!", "filesink", "location=out.bin"])
    return np.fromfile("out.bin", np.int64)


def assert_like_the_element(options, in_nanoseconds=None):
    t, y = dirty_log()
    if options.get("ends") == "periodic":
        y[-1] = y[0]
    times, values = resample(np.rint(t * 1e9).astype("m8[ns]"), y, rate=40, **options)
    words = through_the_element(t, y, {**options, **(in_nanoseconds or {})})
    words = words.reshape(-1, 1 + values.shape[1])
    np.testing.assert_array_equal(times.view(np.int64), words[:, 0])
    np.testing.assert_array_equal(values, words[:, 1:].view(float))


@noisy
def test_each_choice_gives_the_elements_rows(element):
    choices = [{spec.name.replace("-", "_"): value.value_nick}
               for spec in element.list_properties() if hasattr(spec, "enum_class")
               and spec.name.replace("-", "_") in natspline.DEFAULTS
               for value in spec.enum_class.__enum_values__.values()]
    assert len(choices) > 30
    for options in choices:
        if options not in ({"timing": "nominal"}, {"duplicates": "error"}):
            assert_like_the_element(options)


@noisy
@pytest.mark.parametrize("options", [
    {}, {"degree": 5, "derivative": 2}, {"method": "cardinal", "tension": 0.3},
    {"ends": "clamped", "start_derivatives": "1,2,3,4", "end_derivatives": -1},
    {"input_derivatives": 1}, {"method": "smoothing", "cutoff": 2.5},
    {"lookahead": 2, "window": 5, "reorder": 0}, {"quaternions": "3,0,1,2"},
    {"angles": "0:1.5", "states": 1, "held": "2", "counters": "3:64"},
    {"aggregate": "max,mean,change,min,integral"}], ids=str)
def test_other_options_give_the_elements_rows(options):
    assert_like_the_element(options)


@noisy
def test_durations_are_in_seconds():
    assert_like_the_element({"max_gap": 3, "max_latency": "100ms"},
                            {"max_gap": 3 * 10**9, "max_latency": 10**8})


@pytest.mark.parametrize("options, option, words", [
    ({"method": "cubic"}, "method", '"pchip"'), ({"method": 2}, "method", '"pchip"'),
    ({"degree": 4}, "degree", "odd"), ({"degree": 3.5}, "degree", "whole"),
    ({"degree": 2**32 + 3}, "degree", "whole"), ({"tension": "slack"}, "tension", "no number"),
    ({"tension": 0.5}, "tension", 'needs method="cardinal"'),
    ({"start_derivatives": 1}, "start_derivatives", 'needs ends="clamped"'),
    ({"max_gap": -1}, "max_gap", "from 0"), ({"max_gap": "soon"}, "max_gap", "timedelta"),
    ({"max_gap": np.timedelta64(1, "M")}, "max_gap", "no fixed length"),
    ({"states": "w"}, "states", "the channels are: x, y, z, h:1"), ({"held": 3}, "held", "are:"),
    ({"angles": "x"}, "angles", "period"), ({"quaternions": [0, 1]}, "quaternions", "four"),
    ({"states": [False, True]}, "states", "not a mask"),
    ({"rate": None, "period": pd.offsets.MonthEnd()}, "period", "non-fixed"),
    ({"aggregate": "median"}, "aggregate", '"mean"'),
    ({"rate": None, "calendar": "day"}, "calendar", '"week"'), ({"calendar": "1y"}, "rate", "both"),
    ({"rate": None, "period": "1y", "origin": "first"}, "origin", "combined"),
    ({"rate": 0.013, "origin": "local"}, "origin", "whole seconds"),
    ({"origin": "local", "time_zone": "Mars/Olympus"}, "time_zone", "a zone"),
    ({"time_zone": "UTC"}, "time_zone", "needs origin"),
    ({"rate": 0}, "rate", "apart"), ({"rate": np.nan}, "rate", "a number"),
    ({"rate": None}, "rate", "give one of"), ({"period": 1}, "rate", "not both"),
    ({"rate": None, "period": 0}, "period", "apart"),
    ({"rate": None, "period": np.timedelta64(10**10 + 1, "ns")}, "period", "exact"),
    ({"rate": None, "at": frame().index, "anti_alias": True}, "anti_alias", "evenly")], ids=str)
def test_errors_name_the_option(options, option, words):
    with pytest.raises(natspline.Error, match=option) as caught:
        resample(frame(), **{"rate": 10, **options})
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, ValueError) and words in str(error)
    assert (error.kind, error.option) == ("bad-option", option)


@pytest.mark.parametrize("t, y, options, kind, words", [
    ([0, 1, np.nan], [1, 2, 3], {}, ValueError, r"t\[2\] is nan"),
    ([0, 1.7e12], [1, 2], {}, ValueError, r"t\[1\] .* too large for seconds"),
    (np.array(["2024", "NaT"], "M8[s]"), [1, 2], {}, ValueError, r"t\[1\] is NaT"),
    (np.array(["2024", "3024"], "M8[s]"), [1, 2], {}, ValueError, r"t\[1\] is 3024"),
    ([pd.Timestamp(0, tz="UTC"), pd.NaT], [1, 2], {}, ValueError, r"t\[1\] is NaT"),
    ([0, None], [1, 2], {}, ValueError, r"t\[1\] is None"),
    ([0, 1], [None, "2"], {}, TypeError, "has '2'"),
    (["0", "1"], [1, 2], {}, TypeError, "t must be seconds"),
    (T, Y.T, {}, ValueError, r"\(400,\) and y \(3, 400\)"), (T, Y * 1j, {}, TypeError, "real"),
    (T, Y[:, :0], {}, ValueError, "0 channels"), (T, None, {}, TypeError, "times and values"),
    (frame().assign(who="me"), None, {}, TypeError, "column 'who'"),
    (frame().x.reset_index(drop=True), None, {}, TypeError, "set_index"),
    (np.arange(20) * 1e6, np.ones(20), {}, ValueError, "the unit of the times"),
    (T, Y, {"maxgap": 1}, TypeError, "did you mean 'max_gap'"),
    (T, Y, {"missing": -127}, TypeError, "it takes "),
    (T, Y, {"quality": 5}, TypeError, "no option 'quality'"),
    (frame(), None, {"rate": None, "at": [1.0]}, TypeError, "at has seconds"),
    (frame(), None, {"rate": None, "at": frame(None).index}, TypeError, "without a zone"),
    ([0, 1, 1, 2], range(4), {"duplicates": "error"}, ValueError, "1.0 s")])
def test_bad_arguments(t, y, options, kind, words):
    with pytest.raises(kind, match=words):
        resample(t, y, **{"rate": 1, **options})


def test_a_notice_speaks_the_callers_terms():
    log = frame().drop(frame().index[100:200])
    log.iloc[7, 1] = np.nan
    with pytest.warns(natspline.Notice) as caught:
        resample(log, rate=100)
    assert {warning.filename for warning in caught} == {__file__}
    missing, gap = (warning.message for warning in caught)
    assert missing.channel == "y, z" and "'y, z'" in str(missing)
    assert (gap.kind, gap.option, gap.time, gap.until) == ("gap", "max_gap", *log.index[99:101])
    assert "max_gap" in str(gap) and str(log.index[99]) in str(gap)


@pytest.mark.parametrize("arguments", [
    lambda t, y: (t, y), lambda t, y: (t, np.asfortranarray(y, np.float32)),
    lambda t, y: ((t * 1e9).astype("M8[ns]"), y),
    lambda t, y: (pd.DataFrame(dict(enumerate(y.T)), pd.to_datetime(t * 1e9, utc=True)),)])
@noisy
def test_input_is_not_copied(arguments):
    t, y = jittered(100_000)
    given = arguments(t, y)
    tracemalloc.start()
    resample(*given, rate=0.1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < t.nbytes / 4


@pytest.mark.parametrize("work", [
    lambda t, y: resample(t, y, rate=50, degree=7), lambda t, y: natspline.Spline(t, y, degree=7),
    lambda t, y: natspline.resample_audio(y, 8000, 48000, quality=10)])
def test_other_threads_run_meanwhile(work):
    """A thread that is never asked to hand the lock over does so only by releasing it."""
    seen, inside = [], []
    samples = jittered(50_000)

    def profile(frame, event, function):
        if getattr(function, "__name__", "") in ("stream_run", "spline_fit", "audio_resample"):
            inside[:] = [True] if event == "c_call" else []

    def worker():
        sys.setprofile(profile)
        for _ in range(200):
            if not any(seen):
                work(*samples)

    interval, thread = sys.getswitchinterval(), threading.Thread(target=worker)
    sys.setswitchinterval(1000)
    try:
        thread.start()
        while thread.is_alive():
            seen.append(bool(inside))
            thread.join(0.001)
    finally:
        sys.setswitchinterval(interval)
    assert any(seen)


def test_it_needs_neither_pandas_nor_gstreamer():
    run([sys.executable, "-c", f"""if True:
        import sys
        sys.path.insert(0, {MODULE_PATH!r})
        sys.modules["pandas"] = sys.modules["scipy"] = None
        import natspline
        assert natspline.resample([0, 2], [0, 4], rate=1)[1].tolist() == [0, 2, 4]
        assert "libgst" not in open("/proc/self/maps").read()"""])
