# SPDX-License-Identifier: MIT
"""Rows at the stamps of a log and at the frames of a video, against SciPy's whole-record spline."""
import json
from pathlib import Path

import gi
import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from command_harness import code_blocks, expected, resample, run, table
from command_harness import scratch  # noqa: F401

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

Gst.init(None)
MS, SECOND = Gst.MSECOND, Gst.SECOND
PATIENCE = 120 * SECOND
START = 1000
H264 = ("video/x-h264,stream-format=avc,alignment=au,width=64,height=48,framerate=0/1,"
        "codec_data=(buffer)0164000affe100046764000a01000468ebe3cb")

# A variable frame rate, with a pause.
FRAMES = np.cumsum([0] + [40, 33, 17, 50, 25] * 20 + [700] + [20, 45] * 50) * MS


def write_log(path="log.csv", start=START, seconds=9):
    t = np.round(np.cumsum(np.random.default_rng(1).uniform(0.002, 0.018, 100 * seconds)), 6)
    t -= t[0]
    np.savetxt(path, np.column_stack([start + t, np.sin(3 * t)]), ["%.6f", "%.17g"], ",",
               header="time,x", comments="")
    return CubicSpline(t, np.sin(3 * t), bc_type="natural", extrapolate=False)


def await_end(pipeline):
    message = pipeline.get_bus().timed_pop_filtered(
        PATIENCE, Gst.MessageType.EOS | Gst.MessageType.ERROR)
    pipeline.set_state(Gst.State.NULL)
    assert message.type == Gst.MessageType.EOS, message.parse_error()


def write_video(path):
    """Frames are stored out of order, in groups of eight, and no decoder could read them."""
    muxer = {"mp4": "mp4mux", "mkv": "matroskamux"}[path[-3:]]
    pipeline = Gst.parse_launch(
        f'appsrc name=in format=time caps="{H264}" ! mux.video_0 '
        f"{muxer} name=mux ! filesink location={path}")
    source = pipeline.get_by_name("in")
    pipeline.set_state(Gst.State.PLAYING)
    order = [i + step for i in range(0, len(FRAMES), 8) for step in (0, 7, 3, 1, 2, 5, 4, 6)]
    decoded = np.concatenate([np.arange(2) * MS, FRAMES + 2 * MS])
    for n, index in enumerate(i for i in order if i < len(FRAMES)):
        frame = Gst.Buffer.new_wrapped(b"no picture")
        frame.pts, frame.duration = int(FRAMES[index] + 2 * MS), 100 * MS
        frame.dts = int(decoded[n])
        if index % 8:
            frame.set_flags(Gst.BufferFlags.DELTA_UNIT)
        source.emit("push-buffer", frame)
    source.emit("end-of-stream")
    await_end(pipeline)


def drain(sink):
    """The PTS, the running time and the stream time of each buffer, and its bytes."""
    found = []
    while sample := sink.emit("try-pull-sample", PATIENCE):
        buffer, segment = sample.get_buffer(), sample.get_segment()
        found.append((buffer.pts, segment.to_running_time(Gst.Format.TIME, buffer.pts),
                      segment.to_stream_time(Gst.Format.TIME, buffer.pts),
                      buffer.extract_dup(0, buffer.get_size())))
    assert sink.props.eos
    return found


def assert_spline(times, values, spline):
    np.testing.assert_allclose(values, spline(times), atol=1e-8, rtol=0)


@pytest.mark.parametrize("video", ["v.mp4", "v.mkv"])
@pytest.mark.parametrize("offset", [0, -3, 2])
def test_the_command_gives_a_row_for_each_frame(video, offset):
    spline = write_log()
    write_video(video)
    flags = "log.csv", "--at", video, "--method", "spline", "--offset", f"{offset}s"
    done = resample(*flags)
    t, x = table(done.stdout).T
    # A muxer may keep the 2 ms before the first frame.
    np.testing.assert_allclose(t - t[0], FRAMES / SECOND, atol=1e-9)
    assert round(t[0] - START, 9) in (0, 0.002)
    assert_spline(t - START - offset, x, spline)
    assert f"At       {video}: 202 frames\n" in done.stderr and "warning" not in done.stderr
    assert run(resample(*flags, "--print-pipeline").stdout.decode()).stdout == done.stdout


@pytest.mark.parametrize("muxer", ["avimux", "qtmux", "matroskamux"])
def test_frames_of_a_real_video_with_sound(muxer):
    spline = write_log()
    run(f"gst-launch-1.0 -q audiotestsrc num-buffers=40 ! {muxer} name=mux ! filesink location=v "
        "videotestsrc num-buffers=50 ! video/x-raw,width=32,height=32,framerate=25/1 "
        "! jpegenc ! mux.")
    t, x = table(resample("log.csv", "--at", "v", "--method", "spline").stdout).T
    np.testing.assert_allclose(t, START + np.arange(50) / 25, atol=1e-9, rtol=0)
    assert_spline(t - START, x, spline)


@pytest.mark.parametrize("first", ["rows", "frames"])
@pytest.mark.parametrize("video, demuxer", [("v.mp4", "qtdemux"), ("v.mkv", "matroskademux")])
def test_rows_have_their_frames_pts_also_after_seeks(video, demuxer, first):
    spline = write_log()
    write_video(video)
    pipeline = Gst.parse_launch(
        f"filesrc location={video} ! {demuxer} ! tee name=t ! queue ! align.instants "
        "t. ! queue ! appsink name=frames sync=false "
        "filesrc location=log.csv ! splinecsvparse ! align.sink_0 "
        "splinealign name=align sink_0::offset=500000000 ! appsink name=rows sync=false")
    sinks = {name: pipeline.get_by_name(name) for name in ("rows", "frames")}
    try:
        for position in None, 5 * SECOND, 1234 * MS, 0:
            pipeline.set_state(Gst.State.PAUSED)
            assert pipeline.get_state(PATIENCE)[0] == Gst.StateChangeReturn.SUCCESS
            if position is not None:
                seek = Gst.Event.new_seek(
                    1, Gst.Format.TIME, Gst.SeekFlags.FLUSH | Gst.SeekFlags.ACCURATE,
                    Gst.SeekType.SET, position, Gst.SeekType.NONE, 0)
                for name in sorted(sinks, key=first.__ne__):
                    assert sinks[name].send_event(seek)
                assert pipeline.get_state(PATIENCE)[0] == Gst.StateChangeReturn.SUCCESS
            pipeline.set_state(Gst.State.PLAYING)
            rows, frames = drain(sinks["rows"]), drain(sinks["frames"])
            shown = sorted(frame[:3] for frame in frames if frame[2] != Gst.CLOCK_TIME_NONE)
            assert [row[:3] for row in rows] == shown and len(rows) > 60
            records = np.frombuffer(b"".join(row[3] for row in rows), [("t", "<i8"), ("x", "<f8")])
            assert list(records["t"] - START * SECOND) == [frame[2] for frame in shown]
            assert_spline(records["t"] / SECOND - START - 0.5, records["x"], spline)
    finally:
        pipeline.set_state(Gst.State.NULL)


@pytest.mark.parametrize("header, rest", [("time", ""), ("time,note", ",tap"), ("time,n", ",1")])
@pytest.mark.parametrize("count", [7, 30000])
def test_a_row_for_each_record_of_a_log(header, rest, count):
    early, late = write_log(), write_log("late.csv", START + 4)
    at = np.unique(np.round(np.random.default_rng(2).uniform(-2, 15, count), 6))
    np.savetxt("at.csv", START + at, "%.6f" + rest, header=header, comments="")
    done = resample("log.csv", "late.csv", "--at", "at.csv", "--method", "spline")
    t, a, b = table(done.stdout).T
    np.testing.assert_allclose(t - START, at, atol=1e-9)
    assert_spline(at, a, early)
    assert_spline(at - 4, b, late)


@pytest.mark.parametrize("rest", [{}, {"file": "a.png"}, {"camera": "left", "gain": 2}])
@pytest.mark.parametrize("is_array", [False, True])
def test_a_row_for_each_object_of_json(rest, is_array):
    spline, at = write_log(), np.arange(30) / 4
    objects = [json.dumps({**rest, "time": START + t}) for t in at]
    Path("at.json").write_text(f"[{','.join(objects)}]" if is_array else "\n".join(objects))
    done = resample("log.csv", "--at", "at.json", "--method", "spline")
    t, x = table(done.stdout).T
    assert list(t - START) == list(at) and "warning" not in done.stderr
    assert_spline(at, x, spline)


def test_the_examples_of_the_manual():
    examples = code_blocks("docs/splinealign.md")
    write_video("clip.mp4")
    run("printf 'time,x\\n0,0\\n3,6\\n6,12\\n' > gps.csv")
    run(examples["splinealign"][0] + examples["A row for each frame or record"][0])
    both, frames, wanted = table("both.csv"), table("frames.csv"), expected(1000)
    np.testing.assert_allclose(both[:, :4], wanted[::10], atol=1e-7)
    np.testing.assert_allclose(both[:, 4], 2 * both[:, 0], atol=1e-7)
    assert len(frames) == len(FRAMES)
    frames = frames[frames[:, 0] <= 6]
    np.testing.assert_allclose(frames, wanted[np.rint(frames[:, 0] * 1000).astype(int)], atol=1e-7)


def test_instants_with_no_samples_do_not_hang():
    frames = "gst-launch-1.0 -q videotestsrc num-buffers=50 ! splinealign name=a ! fakesink"
    assert "no samples" in run(frames, status=1).stderr
    run(frames + " async=false fakesrc num-buffers=0 ! a.sink_0")


def test_instants_are_sorted_and_losses_are_told():
    write_log(start=0)
    stamps = [1, 3, 2, 3] + list(np.arange(40, 60) / 10) + [0.5]
    run(f"printf '%s\\n' time {' '.join(map(str, stamps))} > at.csv")
    done = resample("log.csv", "--at", "at.csv")
    assert list(table(done.stdout)[:, 0]) == sorted(set(stamps[:-1]))
    assert "at.csv: the instant 3 s repeats" in done.stderr
    assert "at.csv: the instant 0.5 s came too late" in done.stderr and "--reorder" in done.stderr
    assert table(resample("log.csv", "--at", "at.csv", "--reorder", 30).stdout)[0, 0] == 0.5


def test_statistics_run_from_each_instant_to_the_next():
    spline = write_log()
    write_video("v.mkv")
    t, mean = table(resample("log.csv", "--at", "v.mkv", "--method", "spline",
                             "--aggregate", "mean").stdout).T
    assert len(t) == len(FRAMES)
    np.testing.assert_allclose(
        mean[:-1], np.diff(spline.antiderivative()(t - START)) / np.diff(t), atol=1e-7)


def test_the_file_of_instants_may_have_flags_of_its_own():
    run("printf 'id,seen\\n1,1500\\n2,2500\\n' > at.csv")
    rows = table(resample("imu.csv", "--at", "at.csv", "--time-column", "auto", "--time-column",
                          "seen", "--time-unit", "auto", "--time-unit", "ms").stdout)
    assert list(rows[:, 0]) == [1500, 2500] and not np.isnan(rows).any()


def test_instants_outside_the_log_are_empty_and_warned_of():
    write_log()
    done = resample("log.csv", "--at", "imu.csv")
    assert np.isnan(table(done.stdout)[:, 1]).sum() == 121 and "--offset" in done.stderr


@pytest.mark.parametrize("flags, status, said", [
    ("--at imu.csv -r 5", 2, "--at takes the place of --rate"),
    ("--at imu.csv -o out.wav", 2, "does not go with --at"),
    ("--at imu.csv --anti-alias on", 2, "--anti-alias"),
    ("--at sound.wav", 2, "needs a log or a video"),
    ("--at sound.mkv -o sound.mkv", 2, "would overwrite"),
    ("--at sound.mkv", 1, "cannot read video frames from sound.mkv: it has none"),
    ("--at cut.mp4", 1, "cannot read video frames from cut.mp4"),
    ("--at absent", 1, "cannot read absent")])
def test_what_cannot_work_is_refused(flags, status, said):
    write_video("v.mp4")
    run("head -c 900 v.mp4 > cut.mp4; gst-launch-1.0 -q audiotestsrc num-buffers=2 ! tee name=t "
        "! queue ! wavenc ! filesink location=sound.wav "
        "t. ! queue ! matroskamux ! filesink location=sound.mkv")
    assert said in run(f"spline-resample imu.csv {flags}", status=status).stderr


@pytest.mark.parametrize("name, start", [
    ("Ogg", b"OggS\0\2"), ("FLV", b"FLV\1\5"), ("ASF", bytes.fromhex("3026b2758e66cf11")),
    ("MPEG-PS", b"\0\0\1\xba"), ("MPEG-TS", b"G\x1f\xff\x10".ljust(188, b"\xff") * 9),
    ("MPEG-TS", b"\0\0\0\0G\x1f\xff\x10".ljust(192, b"\xff") * 9)], ids=range(6))
def test_other_containers_are_named_with_a_way_out(name, start):
    Path("video").write_bytes(start + bytes(100))
    assert f"is {name}. Repack it: ffmpeg" in resample("imu.csv", "--at", "video", status=1).stderr
