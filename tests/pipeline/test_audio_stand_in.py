# SPDX-License-Identifier: MIT
"""Pipelines in which only the name audioresample is changed, each run beside audioresample."""
import re
import threading
from types import SimpleNamespace

import gi
import numpy as np
import pytest
from scipy.io import wavfile

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

Gst.init(None)
NAMES = "splineresample", "audioresample"
THEIRS = Gst.ElementFactory.make("audioresample")
FORMATS = re.findall(r"[FSU]\d+(?:_32)?(?:[LB]E)?", THEIRS.sinkpads[0].query_caps().to_string())
TONE = "audiotestsrc num-buffers=10 samplesperbuffer=441 volume=0.5 ! audio/x-raw,rate=44100"


def run(launch, prepare=None):
    """Plays `launch` into a sink, with no error or warning, and returns what arrives there."""
    pipeline = Gst.parse_launch(f"{launch} ! fakesink name=sink signal-handoffs=true")
    sink, buffers = pipeline.get_by_name("sink"), []
    sink.connect("handoff", lambda _, buffer, pad: buffers.append(SimpleNamespace(
        data=buffer.extract_dup(0, buffer.get_size()), pts=buffer.pts, duration=buffer.duration,
        discont=buffer.has_flags(Gst.BufferFlags.DISCONT),
        gap=buffer.has_flags(Gst.BufferFlags.GAP), caps=pad.get_current_caps())))
    ended = threading.Event()

    def watch(_, info):
        if info.get_event().type in (Gst.EventType.EOS, Gst.EventType.SEGMENT_DONE):
            ended.set()
        return Gst.PadProbeReturn.OK

    sink.sinkpads[0].add_probe(Gst.PadProbeType.EVENT_DOWNSTREAM, watch)
    try:
        if prepare:
            pipeline.set_state(Gst.State.PAUSED)
            assert pipeline.get_state(30 * Gst.SECOND)[0] == Gst.StateChangeReturn.SUCCESS
            prepare(pipeline)
        pipeline.set_state(Gst.State.PLAYING)
        kinds = Gst.MessageType
        message = pipeline.get_bus().timed_pop_filtered(
            30 * Gst.SECOND, kinds.EOS | kinds.SEGMENT_DONE | kinds.ERROR | kinds.WARNING)
        assert message.type in (kinds.EOS, kinds.SEGMENT_DONE), message.get_structure().to_string()
        assert ended.wait(30)  # a source says that its segment is done before the event is out
    finally:
        pipeline.set_state(Gst.State.NULL)
    caps = buffers[-1].caps
    return SimpleNamespace(buffers=buffers, data=b"".join(b.data for b in buffers),
                           caps=caps, format=caps.get_structure(0).get_string("format"))


def both(launch, prepare=None):
    return [run(launch.replace("RESAMPLE", name), prepare) for name in NAMES]


class Format:
    """Reads and writes a sample format from its name alone."""

    def __init__(self, name):
        self.kind, depth, wide, order = re.fullmatch(r"(.)(\d+)(_32)?(.E)?", name).groups()
        self.depth, self.big = int(depth), order == "BE"
        self.size = 4 if wide else -(-self.depth // 8)
        self.floats = f"{'>' if self.big else '<'}f{self.size}"
        self.scale = 2 ** (self.depth - 1)
        self.zero = self.scale if self.kind == "U" else 0

    def quantise(self, values):
        if self.kind == "F":
            return values.astype(self.floats).astype(float)
        return np.clip(np.rint(values * self.scale), -self.scale, self.scale - 1) / self.scale

    def encode(self, values):
        if self.kind == "F":
            return values.astype(self.floats).tobytes()
        counts = (self.quantise(values) * self.scale + self.zero).astype("<i8")
        octets = counts.reshape(-1, 1).view("u1")[:, :self.size]
        return (octets[:, ::-1] if self.big else octets).tobytes()

    def decode(self, data):
        if self.kind == "F":
            return np.frombuffer(data, self.floats).astype(float)
        octets = np.frombuffer(data, "u1").reshape(-1, self.size).astype(np.int64)
        counts = (octets[:, ::-1] if self.big else octets) @ 256 ** np.arange(self.size)
        if self.kind == "S":
            counts = (counts + self.scale) % (2 * self.scale) - self.scale
        return (counts - self.zero) / self.scale


def raw(path, name, data, channels=2):
    """A source that reads `data`, in buffers that end inside frames."""
    path.write_bytes(data)
    return (f"filesrc location={path} blocksize=1001 ! audio/x-raw,format={name},rate=8000,"
            f"channels={channels},layout=interleaved")


def test_every_format_is_listed():
    ours = Gst.ElementFactory.make("splineresample")
    assert len(FORMATS) == 30
    for pad, their_pad in zip(ours.pads, THEIRS.pads):
        caps = their_pad.query_caps(None).intersect(
            Gst.Caps.from_string("audio/x-raw,channels=[1,4096]"))
        assert caps.is_subset(pad.get_pad_template_caps())


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_is_rounded_and_clipped_at_its_depth(tmp_path, name):
    """A square wave at full scale overshoots; the other channel is a tone."""
    form, frames = Format(name), np.arange(1200)
    values = form.quantise(np.column_stack([np.where(frames // 100 % 2, 1, -1),
                                            np.sin(frames / 9) / 2]))
    ours, exact = (
        Format(n).decode(run(f"{raw(tmp_path / n, n, Format(n).encode(values))} "
                             f"! splineresample ! audio/x-raw,format={n},rate=12000").data)
        for n in (name, "F64LE"))
    assert len(ours) == 3600 and exact.max() > 1.1
    in_floats = form.depth <= (32 if form.kind == "F" else 16)
    step = 0 if form.kind == "F" else 1 / form.scale
    np.testing.assert_allclose(ours, exact if form.kind == "F" else np.clip(exact, -1, 1 - step),
                               rtol=0, atol=step / 2 + (1e-6 if in_floats else 1e-15))
    np.testing.assert_allclose(ours[1::2][200:-200], np.sin(np.arange(200, 1600) / 13.5) / 2,
                               rtol=0, atol=2 * step + 1e-5)


@pytest.mark.parametrize("name", FORMATS)
def test_planes_give_what_interleaved_frames_give(name):
    form, found = Format(name), []
    for layout in "interleaved", "non-interleaved":
        out = run(f"audiotestsrc num-buffers=3 wave=saw ! audio/x-raw,rate=8000,channels=2,"
                  f"format={name} ! audioconvert ! audio/x-raw,format={name},layout={layout} "
                  "! splineresample ! audio/x-raw,rate=12000")
        assert out.format == name and out.caps.get_structure(0).get_string("layout") == layout
        found.append(np.vstack([
            form.decode(b.data).reshape(-1, 2, order="C" if layout == "interleaved" else "F")
            for b in out.buffers]))
    assert found[0].shape == (4608, 2) and found[0].max() > 0.7
    np.testing.assert_array_equal(*found)


@pytest.mark.parametrize("name", ["U8", "U16BE", "U18LE", "U20BE", "U24_32BE", "U32LE", "S24LE"])
@pytest.mark.parametrize("curve", ["", "method=pchip"])
def test_a_gap_is_the_silence_of_its_format(name, curve):
    out = run(f"{TONE.replace('volume=0.5', 'wave=silence')},format={name} "
              f"! splineresample {curve} ! audio/x-raw,rate=48000")
    assert out.data == Format(name).encode(np.zeros(4800))
    assert curve or all(b.gap for b in out.buffers)


def test_flac_keeps_24_bits():
    for out in both(f"{TONE},format=S24LE ! audioconvert ! RESAMPLE ! audio/x-raw,rate=48000 "
                    "! flacenc ! flacparse ! flacdec"):
        assert out.format == "S24_32LE"
        assert len(set(out.data[::4])) > 200


@pytest.mark.parametrize("name", ["U8", "S16LE", "S24LE", "S32LE", "F32LE"])
def test_wav_files_keep_their_depth(tmp_path, name):
    path = tmp_path / "in.wav"
    run(f"{TONE},format={name} ! wavenc ! tee name=t ! queue ! filesink location={path} t. ! queue")
    ours, theirs = both(f"filesrc location={path} ! wavparse ! RESAMPLE ! audio/x-raw,rate=48000")
    assert ours.caps.is_equal(theirs.caps) and ours.format == name
    form = Format(name)
    step = 0 if form.kind == "F" else 1 / form.scale
    tone = np.sin(2 * np.pi * 440 * (np.arange(4800) / 48000 + 1 / 44100)) / 2
    # audioresample's output is a fraction of a frame off in time.
    for out, error in (ours, 1e-5), (theirs, 5e-3):
        np.testing.assert_allclose(form.decode(out.data)[200:4600], tone[200:4600], rtol=0,
                                   atol=error + 2.5 * step)


@pytest.mark.parametrize("after", [
    "audio/x-raw,rate=16000 ! rtpL16pay ! rtpL16depay",
    "audio/x-raw,rate=48000 ! rtpL24pay ! rtpL24depay",
    "audio/x-raw,rate=8000 ! rtpL8pay ! rtpL8depay",
    "audio/x-raw,rate=8000 ! mulawenc ! rtppcmupay ! rtppcmudepay ! mulawdec",
    "opusenc ! opusdec",
    "audio/x-raw,rate=32000 ! vorbisenc ! vorbisdec",
    "audio/x-raw,rate=16000 ! speexenc ! speexdec",
    "audio/x-raw,rate=48000 ! wavpackenc ! wavpackdec",
    "audio/x-raw,rate=22050 ! lamemp3enc ! mpegaudioparse ! mpg123audiodec",
    "audio/x-raw,rate=48000 ! matroskamux streamable=true ! matroskademux",
    "audio/x-raw,rate=48000 ! audiorate", "audio/x-raw,rate=[8000,32000]",
    "audio/x-raw,rate={96000,48000,8000}", "audio/x-raw,rate=48000,channels=6 ! audioconvert",
    "audio/x-raw,rate=48000,channels=32,channel-mask=(bitmask)0", "identity",
    "mix. audiotestsrc num-buffers=1 wave=silence ! audio/x-raw,rate=48000 ! audiomixer name=mix "
    "! audio/x-raw,rate=48000"])
def test_what_follows_gets_the_same(after):
    ours, theirs = both(f"{TONE} ! RESAMPLE ! {after}")
    assert ours.caps.is_equal(theirs.caps)
    # Vorbis pads to a block whose length it chooses by the sound.
    assert len(ours.data) == pytest.approx(len(theirs.data), 0.05 if "vorbis" in after else 2e-3)
    form = Format(ours.format)
    assert np.linalg.norm(form.decode(ours.data)) == pytest.approx(
        np.linalg.norm(form.decode(theirs.data)), 1e-2)


def test_every_property_is_accepted_as_it_is():
    element = Gst.ElementFactory.make("splineresample")
    for theirs in THEIRS.list_properties():
        ours = element.find_property(theirs.name)
        assert ours.value_type == theirs.value_type and ours.flags & GObject.ParamFlags.WRITABLE
        if ours.name != "name":
            assert element.get_property(ours.name) == THEIRS.get_property(ours.name)
        for limit in "minimum", "maximum":
            assert getattr(ours, limit, None) == getattr(theirs, limit, None)


@pytest.mark.parametrize("setting", [
    "resample-method=blackman-nuttall", "sinc-filter-mode=full", "sinc-filter-auto-threshold=0",
    "sinc-filter-interpolation=linear", "qos=true"])
def test_properties_with_no_effect(setting):
    launch = f"{TONE} ! splineresample %s ! audio/x-raw,rate=48000"
    assert run(launch % setting).data == run(launch % "").data


@pytest.mark.parametrize("method, tolerance, rate", [
    ("nearest", 0.04, 48000), ("linear", 1e-6, 48000), ("cubic", 5e-4, 48000),
    ("linear", 0.04, 16000), ("cubic", 0.04, 16000)])
def test_resample_methods_give_the_like(method, tolerance, rate):
    ours, theirs = (Format("F32LE").decode(out.data) for out in both(
        f"{TONE},format=F32LE ! RESAMPLE resample-method={method} quality=6 "
        f"! audio/x-raw,rate={rate}"))
    assert len(ours) == rate // 10
    np.testing.assert_allclose(ours[100:rate // 11], theirs[100:rate // 11], rtol=0, atol=tolerance)
    if method == "nearest":
        assert set(ours) <= set(Format("F32LE").decode(run(f"{TONE},format=F32LE").data))


@pytest.fixture
def tracks(tmp_path):
    """A tone of 0.3 s as one file, and cut into two."""
    tone = (np.sin(2 * np.pi * 441 * np.arange(13230) / 44100) / 2).astype(np.float32)
    for name, part in ("whole", tone), ("a", tone[:6025]), ("b", tone[6025:]):
        wavfile.write(tmp_path / f"{name}.wav", 44100, part)
    return lambda name: f"filesrc location={tmp_path}/{name}.wav ! wavparse"


def test_files_joined_by_concat_are_as_one(tracks):
    joined = run(f"{tracks('a')} ! c. {tracks('b')} ! c. concat name=c ! splineresample rate=48000")
    assert joined.data == run(f"{tracks('whole')} ! splineresample rate=48000").data
    assert not any(b.discont for b in joined.buffers[1:])


@pytest.mark.parametrize("rate, flags", [(1, 0), (1, Gst.SeekFlags.SEGMENT), (2, 0), (-1, 0)])
def test_a_seek_gives_the_same_stretch(rate, flags):
    def seek(pipeline):
        assert pipeline.seek(rate, Gst.Format.TIME,
                             Gst.SeekFlags(Gst.SeekFlags.FLUSH | Gst.SeekFlags.ACCURATE | flags),
                             Gst.SeekType.SET, 100 * Gst.MSECOND,
                             Gst.SeekType.SET, 300 * Gst.MSECOND)

    ours, theirs = both("audiotestsrc samplesperbuffer=2205 ! audio/x-raw,rate=44100 ! RESAMPLE "
                        "! audio/x-raw,rate=48000", seek)
    assert len(ours.data) == 2 * 9600 == pytest.approx(len(theirs.data), rel=1e-2)
    assert min(b.pts for b in ours.buffers) == min(b.pts for b in theirs.buffers)
    assert max(b.pts + b.duration for b in ours.buffers) == 300 * Gst.MSECOND


@pytest.mark.parametrize("in_rate, out_rate", [(44100, 48000), (48000, 44100), (48000, 16000)])
@pytest.mark.parametrize("limit", ["", "max-latency=50000000"])
def test_the_default_passband_is_no_narrower(tmp_path, in_rate, out_rate, limit):
    """Up to where tones keep their level within 0.1 dB, in blocks and at low delay."""
    path, edges = tmp_path / "tones", []
    tones = np.arange(0.40, 0.46, 0.002) * min(in_rate, out_rate) // 10 * 10
    frames = np.arange(in_rate // 5)
    path.write_bytes(np.sin(2 * np.pi * np.outer(tones, frames) / in_rate).astype("<f4").tobytes())
    for element in f"splineresample {limit}", "audioresample":
        out = run(f"filesrc location={path} ! rawaudioparse pcm-format=f32le num-channels=1 "
                  f"sample-rate={in_rate} ! {element} ! audio/x-raw,rate={out_rate}")
        values = np.resize(np.frombuffer(out.data, "<f4"), (len(tones), out_rate // 5))
        gains = 10 * np.log10(2 * np.mean(values[:, out_rate // 20:][:, :out_rate // 10] ** 2, 1))
        edges.append(tones[np.flatnonzero(abs(gains) > 0.1)[0] - 1])
    assert edges[0] >= edges[1] > tones[0]


@pytest.mark.parametrize("name", NAMES)
def test_an_application_may_wait_for_the_output_of_each_buffer(name):
    pipeline = Gst.parse_launch(
        "appsrc name=source format=time "
        "caps=audio/x-raw,format=S16LE,layout=interleaved,channels=1,rate=44100 "
        f"! {name} ! audio/x-raw,rate=16000 ! appsink name=sink sync=false")
    pipeline.set_state(Gst.State.PLAYING)
    try:
        for _ in range(50):
            pipeline.get_by_name("source").emit("push-buffer", Gst.Buffer.new_wrapped(bytes(882)))
            assert pipeline.get_by_name("sink").emit("try-pull-sample", 10 * Gst.SECOND)
    finally:
        pipeline.set_state(Gst.State.NULL)


@pytest.mark.parametrize("frames", [1, 441, 4410, 44100])
@pytest.mark.parametrize("parser", ["wavparse", "queue ! wavparse", "decodebin"])
def test_a_file_prerolls_however_short_and_goes_in_blocks(tmp_path, frames, parser):
    path = tmp_path / "short.wav"
    wavfile.write(path, 44100, np.cos(np.arange(frames), dtype="<f4"))
    source = f"filesrc location={path} ! {parser} ! splineresample rate=48000"
    out = run(source, prepare=lambda pipeline: None)
    assert len(out.data) == 4 * -(-frames * 160 // 147)
    assert frames == 1 or out.data != run(f"{source} max-latency=50000000").data


def test_a_mixer_may_wait_for_one_branch_while_the_other_is_full():
    ours, theirs = both(
        "audiotestsrc num-buffers=500 samplesperbuffer=64 ! audio/x-raw,rate=44100 ! tee name=t "
        "! queue ! RESAMPLE ! audio/x-raw,rate=8000 ! RESAMPLE ! mixer. "
        "t. ! queue ! audiomixer name=mixer ! audio/x-raw,rate=44100")
    assert len(ours.data) == pytest.approx(len(theirs.data), abs=20)
