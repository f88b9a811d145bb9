# SPDX-License-Identifier: MIT
"""The module's Spline, Stream, audio and sync, and the examples of its page."""
import doctest
import gc
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicHermiteSpline, CubicSpline, make_interp_spline

from command_harness import ROOT
from command_harness import scratch  # noqa: F401
from python_harness import assert_close, jittered, natspline, natural
from python_harness import strict  # noqa: F401

T, Y = jittered()
AT = np.random.default_rng(2).integers(0, T[-1] * 1e6, (5, 7)) / 1e6
START = pd.Timestamp("2024-06-01", tz="America/Lima")


def dated(seconds):
    return START + pd.to_timedelta(np.rint(np.multiply(seconds, 1e9)))


@pytest.mark.parametrize("y, options, peer", [
    (Y, {}, natural(T, Y)), (Y[:, 1], {"ends": "not-a-knot"}, CubicSpline(T, Y[:, 1])),
    (Y, {"ends": "not-a-knot", "degree": 5}, make_interp_spline(T, Y, 5)),
    (Y[:, 0], {"ends": "clamped", "start_derivatives": [2], "end_derivatives": -1},
     CubicSpline(T, Y[:, 0], bc_type=((1, 2), (1, -1)))),
    (Y[:, :2], {"input_derivatives": 1}, CubicHermiteSpline(T, Y[:, :1], Y[:, 1:2]))])
def test_spline(y, options, peer):
    spline = natspline.Spline(T, y, **options)
    assert spline.degree == options.get("degree", 3)
    for order in range(3):
        assert_close(spline(AT, derivative=order), peer(AT, order), 1e-8)
    assert_close(spline(1.5), peer(1.5))
    assert np.isnan(spline([-1, 99])).all()
    assert_close(spline.integrate(3, 0.5), peer.integrate(3, 0.5))
    assert_close(spline.integrate(0, AT[0]), [peer.integrate(0, end) for end in AT[0]])


def test_a_spline_of_pandas():
    log = pd.DataFrame(Y, dated(T), list("abc"))
    spline, peer = natspline.Spline(log), natural(T, Y)
    at = dated(AT[0]).tz_convert("Asia/Tokyo")
    pd.testing.assert_frame_equal(spline(at), pd.DataFrame(peer(AT[0]), at, list("abc")))
    pd.testing.assert_series_equal(spline.integrate(START, dated(2)),
                                   pd.Series(peer.integrate(0, 2), list("abc")))
    assert_close(natspline.Spline(log.b)(dated(1.5).to_pydatetime()), peer(1.5)[1])
    assert natspline.Spline(log, method="smoothing", cutoff=2).cutoff.b == pytest.approx(2)


@pytest.mark.parametrize("work, option, words", [
    (lambda: natspline.Spline([0, 2, 1], [1, 2, 3]), None, "sample 3"),
    (lambda: natspline.Spline([0, 1], [1, np.nan]), None, "not finite"),
    (lambda: natspline.Spline([], []), None, "no samples"),
    (lambda: natspline.Spline(T, Y, input_derivatives=1), "input_derivatives", "multiple of 2"),
    (lambda: natspline.Spline(T, Y)(1, derivative=4), "derivative", "degree 3"),
    (lambda: natspline.Spline(T, Y)([1, np.inf]), "t", r"t\[1\]"),
    (lambda: natspline.Spline(T, Y).integrate(1, [2, 99]), "end", "from 1.0 s to 99.0 s"),
    (lambda: natspline.resample_audio(Y, 8000, 16000, quality=11), "quality", "0 to 10"),
    (lambda: natspline.resample_audio(Y, 8000.5, 16000), "input_rate", "whole"),
    (lambda: natspline.resample_audio(np.zeros((2, 8000)), 8000, 1), "frames", "channels"),
    (lambda: natspline.find_offset((T, Y), (T, Y[:, 0])), "reference", "3 channels"),
    (lambda: natspline.Stream(), "rate", "give one of")])
def test_errors(work, option, words):
    with pytest.raises(natspline.Error, match=words) as caught:
        work()
    assert caught.value.option == option


@pytest.mark.parametrize("size", [1, 7, 150])
def test_a_stream_however_it_is_cut(size):
    stream, pieces = natspline.Stream(rate=100, window=16), []
    for first in range(0, len(T), size):
        part = slice(first, first + size) if size > 1 else first
        stream.push(T[part], Y[part])
        pieces.append(stream.pull())
    assert sum(len(times) for times, _ in pieces) > 600
    stream.drain()
    times, values = map(np.concatenate, zip(*pieces, stream.pull()))
    assert_close(values, natural(T, Y)(np.arange(int(T[-1] * 100) + 1) / 100))
    np.testing.assert_array_equal(values, natspline.resample(T, Y, rate=100, window=16)[1])
    assert (stream.stats["in"], stream.stats["out"]) == (len(T), len(times))
    assert stream.stats["input_rate"] == pytest.approx((len(T) - 1) / T[-1])


def test_a_stream_of_frames():
    log, stream = pd.DataFrame(Y, dated(T), list("abc")), natspline.Stream(period="10ms")
    stream.push(log[:0])
    assert stream.pull().empty
    stream.push(log[:100])
    with pytest.raises(natspline.Error, match="the channels were"):
        stream.push(log[100:][["b", "a", "c"]])
    with pytest.raises(TypeError, match="has seconds"):
        stream.push(T[100:], log[100:])
    stream.push(log[100:])
    stream.drain()
    pd.testing.assert_frame_equal(stream.pull(), natspline.resample(log, rate=100))


def test_an_empty_push_settles_nothing():
    stream = natspline.Stream(rate=1)
    stream.push([], [])
    stream.push(np.array([0, 2], "m8[s]"), [[0, 2], [4, 6]])
    stream.push([], [])
    stream.drain()
    assert_close(stream.pull()[1], [[0, 2], [2, 4], [4, 6]])


def test_a_stream_keeps_what_came_before_an_error():
    stream = natspline.Stream(rate=2)
    with pytest.raises(natspline.Error, match=r"t\[2\]"):
        stream.push([0, 1, np.nan, 9], [0, 2, 0, 0])
    stream.push(2, 4)
    stream.drain()
    assert_close(stream.pull()[1], range(5))


def test_advance():
    stream = natspline.Stream(rate=1, gap_fill="hold")
    stream.push([0, 2], [0, 4])
    with pytest.warns(natspline.Notice, match="2.0 s"):
        stream.advance(4)
    assert_close(stream.pull()[1], [0, 2, 4, 4, 4])


def test_threads_share_a_stream():
    t, y = jittered(40_000)
    stream = natspline.Stream(rate=100)
    stream.push(t[:1], y[:1])
    with ThreadPoolExecutor(1) as pool:
        pushes = [pool.submit(stream.push, t[i:i + 999], y[i:i + 999])
                  for i in range(1, len(t), 999)]
        pieces = [stream.pull()[1] for push in pushes for _ in (0, push.done())]
    stream.drain()
    np.testing.assert_array_equal(np.concatenate([*pieces, stream.pull()[1]]),
                                  natspline.resample(t, y, rate=100)[1])


@pytest.mark.parametrize("dtype, scale, error", [("f4", 1, 1e-5), ("f8", 1, 1e-5), (">f4", 1, 1e-5),
                                                 ("i2", 2**15, 1e-4), ("i4", 2**31, 1e-5)])
@pytest.mark.parametrize("arrange", [np.array, np.asfortranarray, lambda x: x[:, 1]])
@pytest.mark.parametrize("rate", [48000, 16000])
def test_audio(dtype, scale, error, arrange, rate):
    def tones(count, rate):
        return 0.5 * np.sin(2 * np.pi * np.arange(count)[:, None] / rate * [440, 3000])
    frames = tones(10_001, 44100) * scale
    result = natspline.resample_audio(
        arrange((frames.round() if scale > 1 else frames).astype(dtype)), 44100, rate)
    assert result.dtype == np.dtype(dtype).newbyteorder("=")
    wanted = arrange(tones(-(-10_001 * rate // 44100), rate))
    assert result.shape == wanted.shape
    assert_close(result[500:-500] / scale, wanted[500:-500], error)


def test_audio_rates_may_be_numpy_integers():
    frames = np.zeros(3 * 44100, np.float32)
    assert len(natspline.resample_audio(frames, np.int32(44100), np.int32(47999))) == 3 * 47999


def test_audio_options():
    tone = np.sin(2 * np.pi * 12000 / 48000 * np.arange(9600))
    assert abs(natspline.resample_audio(tone, 48000, 16000)[500:-500]).max() < 1e-4
    assert abs(natspline.resample_audio(tone, 48000, 16000, anti_alias=False)[500:-500]).max() > 0.9
    plain = natspline.resample_audio(Y, 50, 100, oversample=1, degree=3)
    assert_close(plain[100:-100], natural(np.arange(400), Y)(np.arange(100, 700) / 2), 1e-6)
    assert natspline.resample_audio(Y[:0], 50, 100).shape == (0, 3)


def motion(t):
    random = np.random.default_rng(3)
    return np.sin(t[:, None] * random.uniform(0.5, 20, 60) + random.uniform(0, 7, 60)).sum(1)


def test_find_offset():
    t, other = jittered(5000)[0], jittered(4000, seed=5)[0]
    truth = other + 12.345 + 300e-6 * other
    sync = natspline.find_offset((t, motion(t)), (other + 1000, -3 * motion(truth)))
    assert sync.offset == pytest.approx(12.345 - 1000, abs=1e-3)
    assert sync.drift == pytest.approx(300, abs=20) and sync.correlation < -0.9
    assert 0 < sync.offset_error < 1e-3
    assert_close(sync.apply(other + 1000), truth, 1e-3)

    sync = natspline.find_offset(pd.Series(motion(t), dated(t)), (other, motion(truth)))
    assert sync.offset.dtype == "m8[ns]" and str(sync.apply(other).tz) == "America/Lima"
    assert abs(sync.apply(other) - dated(truth)).max() < pd.Timedelta("1ms")
    assert sync.apply(other[9]) == sync.apply(other)[9]


@pytest.mark.parametrize("end, stamp", [(0, -1e9), (-1, 1e9)])
def test_find_offset_despite_a_wild_stamp(end, stamp):
    t, other = jittered(5000)[0], jittered(4000, seed=5)[0]
    truth = other + 12.345 + 300e-6 * other
    reference = motion(t)
    t[end] = other[end] = stamp
    sync = natspline.find_offset((t, reference), (other, motion(truth)))
    assert_close(sync.apply(other[1:-1]), truth[1:-1], 1e-3)
    assert sync.offset_error < 1e-3


def test_signals_that_do_not_settle_an_offset():
    t, noise = jittered(3000)[0], np.random.default_rng(4).normal(size=(2, 3000))
    for kind, (one, other) in ("no-agreement", noise), ("ambiguous", np.sin(5 * t) + noise / 50):
        with pytest.raises(natspline.Error) as caught:
            natspline.find_offset((t, one), (t[:1500], other[:1500]))
        assert caught.value.kind == kind


@pytest.mark.parametrize("work", [
    lambda y: natspline.resample(T, y, period="1h", origin="local", time_zone="+05:30"),
    lambda y: natspline.resample(T, y, period="1h", origin="local", degree=4),
    lambda y: natspline.resample(T // 1, y, at=T, duplicates="error"),
    lambda y: natspline.Stream(rate=1, states=0, aggregate="max").push(T, y),
    lambda y: natspline.Spline(T, y).integrate(T, 0) + natspline.Spline(T, y)(T),
    lambda y: natspline.Spline(-T, y), lambda y: natspline.find_offset((T, y), (T, y)).apply(T),
    lambda y: natspline.resample_audio(y, 2, 1),
    lambda y: natspline.resample_audio(y, 2, 1, quality=11)])
def test_no_reference_is_kept(work):
    def held_after_calls():
        for _ in range(100):
            with suppress(natspline.Error):
                work(y)
        gc.collect()
        return sys.getrefcount(T), sys.getrefcount(y), len(gc.get_objects())

    y = np.random.default_rng(1).normal(size=len(T))
    assert_close(held_after_calls(), held_after_calls(), 50)


def test_the_page():
    page = (ROOT / "docs" / "python.md").read_text()
    examples = doctest.DocTestParser().get_doctest(page.replace("```", "\n"), {}, "", None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert tried > 20 and not failed
    assert all(f"`{name}" in page or f".{name}" in page
               for name in [*natspline.DEFAULTS, *natspline.__all__] if name != "__version__")
