# SPDX-License-Identifier: MIT
"""Our elements among the stock ones. tests/plugin/contract.c has what they all owe a stream."""
import fcntl
import os
import socket
import struct
import subprocess
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from command_harness import resample, run, table
from command_harness import scratch  # noqa: F401
from csv_harness import SECOND, TIMEOUT, Gst, Run

RECORDS = "application/x-timed-samples,format=F64LE,channels=1,rate=0/1"
MS = SECOND // 1000
REPEATED_STAMP = "4.000,1\n"
ELEMENTS = [factory for plugin in ("spline", "splineplot")
            for factory in Gst.Registry.get().get_feature_list_by_plugin(plugin)]
needs_plot = pytest.mark.skipif(not Gst.ElementFactory.find("splineplot"), reason="no splineplot")


def log(name="log.csv", seconds=4, rate=100, channels=1, start=0, last=""):
    """Each value is its time. Returns the start of a pipeline that reads it."""
    names = ",".join(f"c{i}" for i in range(channels))
    times = (f"{start + i / rate:.3f}" for i in range(seconds * rate + 1))
    Path(name).write_text(f"time (s),{names}\n"
                          + "".join(",".join([t] * (channels + 1)) + "\n" for t in times) + last)
    return f"filesrc location={name}"


def launch(description, status=0, **options):
    return run(f"timeout {TIMEOUT} gst-launch-1.0 -q {description}", status=status, **options)


def play(description):
    with Run(description) as running:
        return running.finish()


def push(running, data, pts=Gst.CLOCK_TIME_NONE, flags=0, name="source"):
    buffer = Gst.Buffer.new_wrapped(data)
    buffer.pts = pts
    buffer.set_flags(Gst.BufferFlags(flags))
    running.pipeline.get_by_name(name).emit("push-buffer", buffer)


def end(running, *names):
    for name in names or ["source"]:
        running.pipeline.get_by_name(name).emit("end-of-stream")
    return running.finish()


def watch(running, name):
    """The list that the types of the pad's events will be added to."""
    passed = []

    def note(pad, info):
        passed.append(info.get_event().type)
        return Gst.PadProbeReturn.OK

    running.pipeline.get_by_name(name).get_static_pad("src").add_probe(
        Gst.PadProbeType.EVENT_DOWNSTREAM, note)
    return passed


def kinds(running):
    return [notice.get_value("kind") for notice in running.notices]


def test_aligned_rows_all_come_before_an_error():
    log("a.csv", seconds=2000)
    log("b.csv", seconds=2000, last="2000,1\n")
    done = resample("a.csv", "b.csv", "--rate", 100, "--duplicates", "error", status=1)
    assert "b.csv" in done.stderr and "--duplicates" in done.stderr
    np.testing.assert_allclose(table(done.stdout), np.arange(200001)[:, None] / [100] * [1, 1, 1])


def test_halves_of_lines_are_not_joined():
    with Run("appsrc name=source ! splinecsvparse") as running:
        push(running, b"time (s),a\n0,5\n0.1,1")
        push(running, b"20.0\n0.3,7\n", flags=Gst.BufferFlags.DISCONT)
        assert end(running).records == [(0, 5), (300 * MS, 7)]
    assert kinds(running) == ["torn"]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("lost", range(4))
def test_wide_text_recovers_from_a_loss_inside_a_character(encoding, lost):
    with Run("appsrc name=source ! splinecsvparse") as running:
        push(running, "\ufefftime (s),a\n0,5\n1,6\n2,".encode(encoding))
        push(running, "77\n4,8\n5,9\n".encode(encoding)[lost:], flags=Gst.BufferFlags.DISCONT)
        assert end(running).values == [(5,), (6,), (8,), (9,)]


def test_a_new_pad_offset_keeps_the_layout():
    with Run("appsrc name=source is-live=true ! splinecsvparse") as running:
        push(running, b"Time (ms),a\n100,1\n150,2\n")
        running.wait_for_rows(2)
        running.pipeline.get_by_name("source").get_static_pad("src").set_offset(SECOND)
        push(running, b"200,3\n250,4\n")
        assert end(running).times == [100 * MS, 150 * MS, 200 * MS, 250 * MS]


def test_sources_take_turns_through_a_funnel():
    sources = "".join(f"appsrc name={name} is-live=true format=time caps={RECORDS} ! both. "
                      for name in "ab")
    running = Run(sources + "funnel name=both ! splineresample name=resample rate=100")
    taken = threading.Semaphore(0)
    running.pipeline.get_by_name("both").get_static_pad("src").add_probe(
        Gst.PadProbeType.BUFFER, lambda *_: taken.release() or Gst.PadProbeReturn.OK)
    with running:
        for i in range(40):
            push(running, struct.pack("<qd", i * 25 * MS + MS, i), i * 25 * MS, name="ab"[i % 2])
            assert taken.acquire(timeout=TIMEOUT)
        end(running, "a", "b")
    times, values = np.array(running.records).T
    assert set(range(30 * MS, 971 * MS, 10 * MS)) <= set(times)
    np.testing.assert_allclose(values, (times - MS) / (25 * MS), atol=1e-9)


def test_records_that_keep_ending_without_rows_are_warned_of():
    with Run(f"appsrc name=source caps={RECORDS} ! splineresample rate=1") as running:
        for i in range(40):
            push(running, struct.pack("<qd", i * SECOND + MS, i), flags=Gst.BufferFlags.DISCONT)
        assert not end(running).data
    assert "empty-records" in kinds(running)


@pytest.mark.parametrize("before, after", [("", "! splinecsvparse"), ("! splinecsvparse", "")])
def test_concatenated_logs_follow_one_another(before, after):
    sources = "".join(f"{log(name)} {before} ! all. " for name in ("a.csv", "b.csv"))
    mixed = play(f"{sources} concat name=all {after} ! splineresample rate=100 "
                 "! audio/x-raw,format=F64LE ! audiomixer")
    frames = np.frombuffer(mixed.data)
    assert 800 <= len(frames) <= 803
    np.testing.assert_allclose(frames[[200, -1]], [2, 4])


def test_bare_messages_are_samples():
    with Run("appsrc name=source is-live=true format=time "
             "! splinecsvparse time-column=none") as running:
        for i in range(3):
            push(running, b"2%d" % i, i * SECOND)
        assert end(running).values == [(20,), (21,), (22,)]


@pytest.mark.parametrize("after_loss", [{1}, {2}, {0, 1, 2, 3}])
def test_a_loss_between_bare_messages_costs_none(after_loss):
    with Run("appsrc name=source is-live=true ! splinecsvparse") as running:
        for i in range(4):
            push(running, b"%d.5,2%d" % (i, i),
                 flags=Gst.BufferFlags.DISCONT if i in after_loss else 0)
        assert end(running).values == [(20,), (21,), (22,), (23,)]


def test_a_line_that_stalls_is_not_taken_for_messages():
    with Run("appsrc name=source is-live=true ! splinecsvparse") as running:
        push(running, b"Time (ms")
        push(running, b"),v")
        assert not running.pipeline.get_bus().timed_pop_filtered(1700 * MS, Gst.MessageType.WARNING)
        push(running, b"\n100,1\n200,2\n")
        assert end(running).records == [(100 * MS, 1), (200 * MS, 2)]


def test_text_is_stamped_by_its_pts():
    with Run("appsrc name=source format=time ! splinecsvparse time-column=none") as running:
        for i in range(3):
            push(running, b"2%d\n" % i, i * SECOND)
        assert end(running).records == [(0, 20), (SECOND, 21), (2 * SECOND, 22)]


@pytest.mark.parametrize("jitter, warnings", [(0, 0), (3 * MS, 1)])
def test_single_frames_off_the_beat_are_warned_of(jitter, warnings):
    with Run("appsrc name=source format=time caps=audio/x-raw,format=F64LE,channels=1,rate=100,"
             "layout=interleaved ! splineresample rate=50") as running:
        for i in range(100):
            push(running, struct.pack("<d", i), i * 10 * MS + i % 3 * jitter)
        assert end(running).warned("timing=stamps") == warnings


@pytest.mark.parametrize("middle", ["", "! splineresample rate=1000", "! splinecsvenc"])
def test_buffers_fit_a_datagram(middle):
    running = play(f"{log(seconds=200)} blocksize=1000000 ! splinecsvparse {middle}")
    sizes = np.diff([start for _, start in running.buffers] + [len(running.data)])
    assert len(sizes) > 2 and sizes.max() <= 65507


def test_udpsink_sends_every_record():
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(TIMEOUT)
        launch(f"{log(seconds=50)} blocksize=1000000 ! splinecsvparse "
               f"! udpsink sync=false host=127.0.0.1 port={receiver.getsockname()[1]}")
        data = b""
        while len(data) < 5001 * 16:
            data += receiver.recv(1 << 16)
    assert struct.unpack("<qd", data[-16:]) == (50 * SECOND, 50)


@pytest.mark.parametrize("element", ["splineresample", "splinealign"])
@pytest.mark.parametrize("seconds", [1, -1], ids=["short", "empty"])
def test_an_unlinked_output_is_an_error(element, seconds):
    said = launch(f"{log(seconds=seconds)} ! splinecsvparse ! {element} rate=100", status=1).stderr
    assert "not-linked" in said


@pytest.mark.parametrize("channels, branch", [
    (6, "splineresample rate=1 anti-alias=on"),
    (12, "splineresample rate=10 method=smoothing cutoff=0.1"),
    (200, "splineresample rate=100"), (2, "splinepath"), (2, "splinealign rate=1 "),
    (6, "splineresample rate=1 anti-alias=on ! splinepath"),
    pytest.param(2, "splineplot", marks=needs_plot),
    pytest.param(2, "splinepath ! splineplot mode=xy", marks=needs_plot)])
def test_a_tee_prerolls(channels, branch):
    launch(f"{log(seconds=10 if channels > 100 else 120, channels=channels)} ! splinecsvparse "
           f"! tee name=t ! queue ! fakesink t. ! queue ! {branch} ! filesink location=out")
    assert Path("out").stat().st_size


def test_with_no_tee_a_pause_in_the_input_does_not_preroll():
    running = Run(f"appsrc name=source caps={RECORDS} ! splineresample rate=1")
    running.pipeline.set_state(Gst.State.PAUSED)
    push(running, struct.pack("<qd", 0, 1))
    result = running.pipeline.get_state(300 * MS)[0]
    running.pipeline.set_state(Gst.State.NULL)
    assert result == Gst.StateChangeReturn.ASYNC


@pytest.mark.parametrize("offset", [0, 200 * MS, 30 * SECOND, -200 * MS])
def test_a_failure_reaches_an_aligner_by_two_branches(offset):
    last = "100.000,1.000\n"
    running = play(f"{log(seconds=100, last=last)} ! splinecsvparse "
                   "! splineresample rate=100 duplicates=error ! tee name=t "
                   "! queue max-size-time=0 ! all.sink_0 t. ! queue max-size-time=0 ! all.sink_1 "
                   f"splinealign name=all rate=10 sink_0::offset={offset}")
    assert "duplicates=error" in running.error
    assert running.times[-1] == 100 * SECOND + min(offset, 0)


def test_a_failure_does_not_wait_for_a_live_input():
    live = "appsrc is-live=true do-timestamp=true min-latency=0 max-latency=-1 format=time "
    live += f"caps={RECORDS}"
    with Run(f"{live} name=a ! splineresample rate=100 duplicates=error ! all. {live} name=b "
             "! all. splinealign name=all rate=10") as running:
        for i in range(100 * TIMEOUT):
            push(running, struct.pack("<qd", (i - (i == 30)) * 10 * MS, 1), name="a")
            push(running, struct.pack("<qd", i * 10 * MS, 1), name="b")
            error = running.pipeline.get_bus().timed_pop_filtered(10 * MS, Gst.MessageType.ERROR)
            if error:
                break
    assert "duplicates=error" in error.parse_error()[0].message


def test_the_branch_that_gave_the_rate_may_go():
    with Run(f"appsrc name=source caps={RECORDS} ! splineresample ! tee name=t "
             "! capsfilter name=asks caps=application/x-timed-samples,rate=10/1 "
             "! queue ! fakesink sync=false t. ! queue") as running:
        def send(seconds):
            push(running, b"".join(struct.pack("<qd", t * SECOND, t) for t in seconds))

        send(range(5000))
        running.wait_for_rows(1)
        tee, branch = running.pipeline.get_by_name("t"), running.pipeline.get_by_name("asks")
        tee.release_request_pad(branch.get_static_pad("sink").get_peer())
        branch.get_static_pad("sink").send_event(Gst.Event.new_eos())
        running.sink.send_event(Gst.Event.new_reconfigure())
        send(range(5000, 6001))
        assert not end(running).error
    assert running.times == list(range(0, 6000 * SECOND + 1, 100 * MS))


def run_inputs(count, kilobytes, status):
    log(seconds=1)
    return run(f"ulimit -v {kilobytes}; timeout {TIMEOUT} spline-resample -q --rate 10 "
               + "log.csv " * count, status=status)


def test_hundreds_of_inputs_in_a_limited_address_space():
    rows = table(run_inputs(400, 4_000_000, status=0).stdout)
    np.testing.assert_allclose(rows, np.arange(11)[:, None] / 10 * np.ones(401), atol=1e-12)


def test_too_many_inputs_are_an_error():
    assert "400 inputs need a thread each" in run_inputs(400, 800_000, status=1).stderr
    assert "at most 4096 inputs" in run_inputs(4097, "unlimited", status=2).stderr


@pytest.mark.parametrize("source", [
    "splinecsvparse", "splinecsvparse ! splineresample rate=100",
    "splinecsvparse ! splinealign rate=100", "splinecsvparse ! splinepath rate=100"])
def test_buffer_time_paces_a_replay(source):
    running = play(f"{log()} ! {source} buffer-time={50 * MS}")
    times = running.times
    assert len(times) == 401
    assert [pts for pts, _ in running.buffers] == [times[at // 16] for _, at in running.buffers]
    assert np.diff([pts for pts, _ in running.buffers] + [times[-1]]).max() <= 50 * MS


def seek(running, start, stop=-1, flags=Gst.SeekFlags.FLUSH):
    assert running.pipeline.seek(1, Gst.Format.TIME, flags, Gst.SeekType.SET, start,
                                 Gst.SeekType.SET, stop)


def prerolled(description):
    running = Run(description)
    running.pipeline.set_state(Gst.State.PAUSED)
    assert running.pipeline.get_state(TIMEOUT * SECOND)[0] == Gst.StateChangeReturn.SUCCESS
    return running


@pytest.mark.parametrize("seconds", [4, 3000])
@pytest.mark.parametrize("tail", ["", "! splineresample rate=10", "! splinealign rate=10"])
def test_a_file_has_a_duration(seconds, tail):
    running = prerolled(f"{log(seconds=seconds, start=1700000000)} ! splinecsvparse {tail}")
    known, duration = running.pipeline.query_duration(Gst.Format.TIME)
    running.pipeline.set_state(Gst.State.NULL)
    assert known and seconds * SECOND <= duration <= seconds * SECOND + 10 * MS


@pytest.mark.parametrize("stamps", [[*range(50)] * 3, range(5, 0, -1), [9000, *range(50)]])
def test_stamps_that_step_back_give_no_duration(stamps):
    Path("log.csv").write_text("time (s),a\n" + "".join(f"{t},1\n" for t in stamps))
    running = prerolled("filesrc location=log.csv ! splinecsvparse sort=no")
    known, _ = running.pipeline.query_duration(Gst.Format.TIME)
    running.pipeline.set_state(Gst.State.NULL)
    assert not known


def test_joined_files_refuse_a_seek_that_would_lose_one():
    running = prerolled(f"{log('a.csv', rate=10)} ! all. {log('b.csv')} ! all. concat name=all "
                        "! splinecsvparse ! splineresample rate=10")
    done = running.pipeline.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH, 2 * SECOND)
    running.pipeline.set_state(Gst.State.NULL)
    assert not done


@pytest.mark.parametrize("element", ["splineresample", "splinealign"])
@pytest.mark.parametrize("start, stop", [(2.5, 4.25), (0, 1), (3.333, 60)])
def test_a_seek_gives_the_rows_of_the_whole_run(element, start, stop):
    description = f"filesrc location=imu.csv ! splinecsvparse ! {element} rate=50"
    running = prerolled(description)
    seek(running, int(start * SECOND), int(stop * SECOND))
    with running:
        running.finish()
    wanted = [row for row in play(description).records if start <= row[0] / SECOND < stop]
    assert len(wanted) > 40 and running.records == wanted


@pytest.mark.parametrize("element", ["splineresample", "splinealign"] * 3)
def test_a_file_loops(element):
    running = prerolled(f"{log()} ! splinecsvparse ! {element} rate=10")
    seek(running, 0, flags=Gst.SeekFlags.FLUSH | Gst.SeekFlags.SEGMENT)
    with running:
        for flags in Gst.SeekFlags.SEGMENT, Gst.SeekFlags.NONE:
            done = running.pipeline.get_bus().timed_pop_filtered(TIMEOUT * SECOND,
                                                                 Gst.MessageType.SEGMENT_DONE)
            assert done.parse_segment_done()[0] == Gst.Format.TIME
            seek(running, 0, flags=flags)
        running.finish()
    assert running.times == 3 * list(range(0, 4 * SECOND + 1, 100 * MS))


def test_each_rotated_file_has_the_header():
    launch(f"{log(seconds=200)} ! splinecsvparse ! splinecsvenc "
           "! multifilesink location=part%02d.csv next-file=max-size max-file-size=100000")
    parts = sorted(Path().glob("part*.csv"))
    assert len(parts) > 1 and all(part.read_text().startswith("time (s),c0\n") for part in parts)
    np.testing.assert_allclose(np.vstack([table(part) for part in parts]), table("log.csv"))


def test_the_length_of_the_text_is_not_that_of_its_source():
    running = prerolled(f"{log()} ! splinecsvparse ! splinecsvenc")
    known, _ = running.pipeline.query_duration(Gst.Format.BYTES)
    running.pipeline.set_state(Gst.State.NULL)
    assert not known


@pytest.mark.parametrize("start, label", [(1700000000, "timestamp/x-unix"),
                                          (12, "timestamp/x-timed-samples")])
def test_only_unix_time_is_labelled_so(start, label):
    running = prerolled(f"{log(start=start)} ! splinecsvparse ! splineresample rate=10 "
                        "! audio/x-raw")
    meta = running.sink.emit("pull-preroll").get_buffer().get_reference_timestamp_meta(None)
    found = meta.reference.to_string(), meta.timestamp
    running.pipeline.set_state(Gst.State.NULL)
    assert found == (label, start * SECOND)


@needs_plot
def test_a_plot_sends_its_segment_before_tags():
    running = Run(f"{log()} ! splinecsvparse ! taginject tags=title=log ! splineplot name=plot")
    passed = watch(running, "plot")
    with running:
        running.finish()
    assert passed.index(Gst.EventType.SEGMENT) < passed.index(Gst.EventType.TAG)


@needs_plot
def test_a_scope_sends_a_gap_for_frames_that_it_leaves_out():
    source = log(seconds=1, last="".join(f"{600 + i / 100},1\n" for i in range(100)))
    running = Run(f"{source} ! splinecsvparse ! splineplot name=plot span={SECOND} "
                  "! video/x-raw,width=320,height=200,framerate=10/1")
    passed = watch(running, "plot")
    with running:
        running.finish()
    assert len(running.buffers) < 600 and Gst.EventType.GAP in passed


def test_an_error_sends_no_segment_done():
    running = Run(f"{log(last=REPEATED_STAMP)} ! splinecsvparse "
                  "! splineresample name=resample rate=10 duplicates=error")
    passed = watch(running, "resample")
    with running:
        assert running.finish().error
    assert len(running.times) == 41 and Gst.EventType.SEGMENT_DONE not in passed


@pytest.mark.parametrize("element", ["splineresample rate=10 degree=4", "splinepath degree=4",
                                     "splinealign rate=10 sink_0::degree=4"])
def test_gst_launch_stops_at_an_early_error(element):
    for _ in range(5):
        done = subprocess.run(f"gst-launch-1.0 {log()} ! splinecsvparse ! {element} ! fakesink"
                              .split(), capture_output=True, timeout=TIMEOUT)
        assert done.returncode and b"degree=4" in done.stderr


def test_gst_launch_stops_however_late_its_main_loop_starts():
    """A full pipe holds it at the line that it prints after starting the pipeline."""
    reader, writer = os.pipe()
    room = len("Setting pipeline to PAUSED ...\n")
    os.write(writer, bytes(fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ) - room))
    command = f"gst-launch-1.0 {log()} ! splinecsvparse ! splinepath degree=4 ! fakesink"
    with subprocess.Popen(command.split(), stdout=writer, stderr=subprocess.PIPE,
                          env={**os.environ, "LC_ALL": "C"}) as launch:
        try:
            assert b"degree=4" in launch.stderr.readline()
            time.sleep(0.3)
            os.read(reader, 1 << 20)
            assert launch.wait(TIMEOUT)
        finally:
            launch.kill()
            os.close(reader)
            os.close(writer)


@pytest.mark.parametrize("factory", ELEMENTS, ids=lambda factory: factory.get_name())
def test_an_element_describes_itself(factory):
    assert "unknown" not in factory.get_plugin().get_origin().lower()
    assert "Sensor" in factory.get_metadata("klass").split("/")
    for spec in factory.create().list_properties():
        if spec.value_type.name in ("gint", "gint64", "gdouble"):
            assert spec.minimum >= -1, spec.name


@pytest.mark.parametrize("name, least, most", [
    ("degree", -1, 11), ("quality", 0, 10), ("oversample", -1, 256), ("tension", 0, 1)])
def test_ranges_are_true(name, least, most):
    spec = Gst.ElementFactory.make("splineresample").find_property(name)
    assert (spec.minimum, spec.maximum) == (least, most)


@pytest.mark.parametrize("factory", ELEMENTS, ids=lambda factory: factory.get_name())
def test_an_element_tells_its_story(factory):
    name = factory.get_name()
    Path("log.json").write_text('{"t": 0, "y": 1}\n{"t": 1, "y": 2}\n')
    chain = {"splinecsvparse": "", "splineresample": "! splineresample rate=10",
             "splinealign": "! splinealign rate=10"}.get(name, f"! {name}")
    start = (f"filesrc location=log.json ! {name}" if name == "splinejsonparse"
             else f"{log()} ! splinecsvparse {chain}")
    story = launch(f"{start} ! fakesink",
                   env={**os.environ, "GST_DEBUG": f"{name}:6", "GST_DEBUG_NO_COLOR": "1"}).stderr
    for chapter in "stream-start", "caps", "segment", "buffer", "break at EOS":
        assert chapter in story
