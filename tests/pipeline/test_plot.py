# SPDX-License-Identifier: MIT
"""splineplot's pixels against known geometry, and against splineresample's rows."""
import io
import subprocess

import numpy as np
import pytest
from PIL import Image
from scipy import interpolate, ndimage
from scipy.io import wavfile
from scipy.spatial import cKDTree

from command_harness import resample, table
from csv_harness import SECOND, Gst, Run, instant, run_bytes
from logs import DATA, LOGS, needs_logs
from records import layout, run_records, split_records

LINE, DOT, CROWDED_DOT = (0x14, 0x50, 0xa0), (0xf0, 0x8c, 0x28), (0xff, 0xb4, 0x5c)
FRAME, GRID, ALERT = (0xb0,) * 3, (0xe8,) * 3, (0xb0, 0x20, 0x18)
GAP, GRID_IN_GAP = (0xe8, 0xe4, 0xf6), (0xd3, 0xcf, 0xe0)
PLOT = "splineplot name=plot ! video/x-raw,format=RGB"

SECONDS = np.array([0, 1, 1.5, 3, 4, 4.7, 6, 7, 8.5, 10])
VALUES = np.array([0, 1, 4, 3.5, -2, -2.2, 0, 5, 1, 0.])


def near(pixels, colour, tolerance):
    red, green, blue = (abs(pixels[:, :, i] - colour[i]) <= tolerance for i in range(3))
    return red & green & blue


class Panel:
    """The inside of a frame."""

    def __init__(self, pixels):
        self.pixels = pixels

    def mask(self, colour, tolerance=40):
        return near(self.pixels, colour, tolerance)

    def find(self, colour):
        return np.argwhere(self.mask(colour))[:, ::-1] + 0.5

    @property
    def dots(self):
        labels, count = ndimage.label(self.mask(DOT))
        centres = ndimage.center_of_mass(labels > 0, labels, range(1, count + 1))
        return np.array(centres)[:, ::-1] + 0.5

    def calibrate(self, samples):
        """Takes the scales from the outermost dots, and checks that all are where they belong."""
        dots, low, high = self.dots, samples.min(axis=0), samples.max(axis=0)
        start = np.array([dots[:, 0].min(), dots[:, 1].max()])
        self.scale = np.ptp(dots, axis=0) * [1, -1] / (high - low)
        self.place = lambda points: start + (points - low) * self.scale
        assert cKDTree(dots).query(self.place(samples))[0].max() < 0.8
        assert cKDTree(self.place(samples)).query(dots)[0].max() < 0.8
        return self

    def assert_line(self, curve, everywhere=True):
        """No ink off the curve, and no part of the curve in the panel without ink."""
        points = self.place(curve[np.isfinite(curve).all(axis=1)])
        assert cKDTree(points).query(self.find(LINE))[0].max() < 1.3 or not everywhere
        points = points[((points > 2) & (points + 2 < self.pixels.shape[1::-1])).all(axis=1)]
        assert cKDTree(np.vstack([self.find(LINE), self.find(DOT)])).query(points)[0].max() < 2

    def assert_gaps(self, *gaps):
        shaded = (self.mask(GAP, 0) | self.mask(GRID_IN_GAP, 1)).mean(axis=0) > 0.1
        edges = np.ravel(gaps)
        wanted = self.place(pairs(edges, 0 * edges))[:, 0]
        assert np.flatnonzero(np.diff(shaded)) + 1 == pytest.approx(wanted, abs=2)

    def grid(self, axis):
        """The places of the lines across an axis: 0 for x."""
        lines = self.mask(GRID, 0) | self.mask(GRID_IN_GAP, 1)
        return np.flatnonzero(lines.mean(axis=axis) > 0.6) + 0.5


def panels(pixels):
    """Column by column."""
    labels, _ = ndimage.label(near(pixels, FRAME, 0))
    boxes = [(x.start, y.start, x.stop, y.stop) for y, x in ndimage.find_objects(labels)
             if x.stop - x.start > 50 and y.stop - y.start > 20]
    return [Panel(pixels[top + 1:bottom - 1, left + 1:right - 1])
            for left, top, right, bottom in sorted(boxes)]


def frames(run):
    structure = run.caps.get_structure(0)
    height, width = structure.get_value("height"), structure.get_value("width")
    rows = np.frombuffer(run.data, np.uint8).reshape(len(run.buffers), height, -1)
    return rows[:, :, :3 * width].reshape(-1, height, width, 3).astype(np.int16)


def stamps(seconds, start=0):
    return start + np.rint(np.asarray(seconds) * SECOND).astype(np.int64)


def draw(times, values, caps="", blocksize=1 << 16, **properties):
    values = values[:, None] if values.ndim == 1 else values
    return run_records(times, values, PLOT + caps, blocksize, plot=properties)


def picture(*arguments, **properties):
    run = draw(*arguments, **properties)
    assert run.error is None
    only, = frames(run)
    return only


def pairs(*columns):
    return np.stack(columns, axis=1)


def natural(seconds, values, start=None, end=None):
    x = np.linspace(seconds[0] if start is None else start, end or seconds[-1], 40000)
    return pairs(x, interpolate.CubicSpline(seconds, values, bc_type="natural")(x))


def test_each_channel_has_its_own_scale():
    scales = [1, 1e-30, -1e200]
    found = panels(picture(stamps(SECONDS), VALUES[:, None] * scales + [1e9, 0, 0]))
    assert len(found) == 3
    for panel, scale in zip(found, scales):
        values = VALUES * np.sign(scale)
        panel.calibrate(pairs(SECONDS, values)).assert_line(natural(SECONDS, values))


def test_grid_is_at_round_numbers():
    panel, = panels(picture(stamps(SECONDS), VALUES))
    panel.calibrate(pairs(SECONDS, VALUES))
    assert np.allclose(panel.grid(0), panel.place(pairs(np.arange(11), np.zeros(11)))[:, 0], atol=1)
    levels = np.arange(6, -3, -1)
    assert np.allclose(panel.grid(1)[:9], panel.place(pairs(0 * levels, levels))[:, 1], atol=1)


@pytest.mark.parametrize("first, last, zone, ticks", [
    ("2023-12-20", "2024-11-10", "UTC", [f"2024-{month:02}-01" for month in range(1, 12)]),
    ("1958-03-29", "2001-12-29", "UTC", [f"{year}-01-01" for year in range(1960, 2001, 5)]),
    ("2024-05-01T10:03", "2024-05-01T12:03", "UTC",
     [f"2024-05-01T{minute // 60}:{minute % 60:02}" for minute in range(610, 721, 10)]),
    ("2024-03-22T06:00", "2024-04-02T06:00", "Europe/Berlin",
     [f"2024-03-{day}T00:00+01:00" for day in range(23, 32)]
     + ["2024-04-01T00:00+02:00", "2024-04-02T00:00+02:00"]),
])
def test_grid_follows_the_calendar(first, last, zone, ticks):
    text = f"when,y\n{first},0\n{last},1\n"
    run = run_bytes(text, f"splinecsvparse name=parse ! {PLOT}", parse=dict(time_zone=zone))
    ends = np.array(run_bytes(text, f"splinecsvparse time-zone={zone}").times) / SECOND
    panel, = panels(frames(run)[0])
    times = np.array([instant(tick) for tick in ticks]) / SECOND
    wanted = panel.calibrate(pairs(ends, [0, 1])).place(pairs(times, 0 * times))[:, 0]
    assert np.allclose(panel.grid(0), wanted, atol=1)


@pytest.mark.parametrize("properties", [
    {}, dict(method="pchip"), dict(degree=7, ends="not-a-knot"),
    dict(method="smoothing", cutoff=0.2),
    dict(max_gap=0), dict(gap_fill="linear"), dict(duplicates="last"), dict(angles="0:6"),
    dict(max_gap=int(1.2 * SECOND)), dict(ends="clamped", start_derivatives=-5),
    dict(lookahead=1, window=1),
])
def test_line_is_what_splineresample_gives(properties):
    """With a late sample, a repeated stamp, a missing value and a hole."""
    seconds = np.array([*SECONDS, *(SECONDS + 27)])[[0, 1, 3, 2, *range(4, 20), 19]]
    values = np.array([*VALUES, *VALUES, 2])
    values[14] = np.nan
    samples = pairs(seconds, values)[np.isfinite(values)]
    times, rows = split_records(run_records(
        stamps(seconds), values[:, None], "splineresample name=it rate=5000", it=properties))
    panel, = panels(picture(stamps(seconds), values, **properties))
    panel.calibrate(samples).assert_line(pairs(times / SECOND, rows[:, 0]))


def test_every_setting_of_the_timed_resampler_is_the_plots_too():
    plot, resampler = ({spec.name for spec in Gst.ElementFactory.make(name).list_properties()}
                       for name in ("splineplot", "splineresample"))
    of_audio = {"quality", "oversample", "speed", "qos", "resample-method", "sinc-filter-mode",
                "sinc-filter-auto-threshold", "sinc-filter-interpolation"}
    of_rows_not_curve = {"aggregate", "calendar", "buffer-time", "stats"}
    assert resampler - plot == of_audio | of_rows_not_curve


def joined(seconds, values):
    x = np.linspace(seconds[0], seconds[-1], 40000)
    return pairs(x, np.interp(x, seconds, values))


def hum(seconds):
    """A slow wave, and the same with what 2 rows a second cannot carry."""
    slow = np.sin(seconds / 4)
    return slow, slow + np.cos(2 * np.pi * 1.4 * seconds)


@pytest.mark.parametrize("span", [0, 40 * SECOND])
def test_anti_aliasing_takes_the_hum_out_of_the_line(span):
    """A scope has to remember as far back as the filter reaches."""
    seconds = np.arange(1601) / 20
    run = draw(stamps(seconds), hum(seconds)[1], ",framerate=1/80", span=span, rate="2/1",
               anti_alias="on")
    panel, = panels(frames(run)[-1])
    shown = seconds >= (40 if span else 0)
    dots, values = panel.find(CROWDED_DOT), hum(seconds[shown])[1]
    x, y = panel.find(LINE).T
    x = np.interp(x, [0 if span else 5.5, panel.pixels.shape[1] - 5.5], seconds[shown][[0, -1]])
    y = np.interp(y, [dots[:, 1].min() + 1, dots[:, 1].max() - 1], [values.max(), values.min()])
    assert abs(y - hum(x)[0])[(x > 15) & (x < 65)].max() < 0.02


def test_anti_alias_needs_a_rate_and_a_rate_alone_changes_nothing():
    plain = picture(stamps(SECONDS), VALUES)
    assert np.array_equal(plain, picture(stamps(SECONDS), VALUES, anti_alias="on"))
    assert np.array_equal(plain, picture(stamps(SECONDS), VALUES, rate="1/3"))


def command_panels(folder, *arguments):
    """With the rows that were written."""
    rows = table(resample(*arguments, "--plot", folder / "p.png").stdout)
    return panels(np.asarray(Image.open(folder / "p.png"), dtype=np.int16)), rows


def write_log(path, seconds, values):
    np.savetxt(path, pairs(seconds, values), "%.9f", ",", header="t (s),y", comments="")
    return path


@pytest.mark.parametrize("origin", ["aligned", "first"])
def test_command_draws_the_filtered_rows_that_it_wrote(tmp_path, origin):
    seconds = 0.2 + np.arange(100) / 5
    log = write_log(tmp_path / "in.csv", seconds, hum(seconds)[1])
    (panel,), rows = command_panels(
        tmp_path, log, "-r", 2, "--anti-alias", "on", "--origin", origin)
    panel.calibrate(pairs(seconds, hum(seconds)[1])).assert_line(joined(*rows.T))


def test_command_only_joins_aligned_rows(tmp_path):
    log = write_log(tmp_path / "in.csv", SECONDS, VALUES)
    found, rows = command_panels(tmp_path, log, log, "-r", 2, "--method", "previous")
    found[1].calibrate(rows[:, ::2]).assert_line(joined(*rows[:, ::2].T))


def test_header_counts_evenly_spaced_input_in_rows():
    """The same dots and line, but "rows" is shorter than "samples"."""
    def right_edge(rate):
        caps = f"application/x-timed-samples,format=F64LE,channels=1,rate={rate}"
        records = np.array([(i * SECOND, [i]) for i in range(5)], layout(1))
        pixels, = frames(run_bytes(records.tobytes(), f"{caps} ! {PLOT}"))
        return np.flatnonzero((pixels[:26] < 128).any(axis=(0, 2)))[-1]

    assert right_edge("1/1") < right_edge("0/1") - 10


def test_command_draws_the_audio_that_it_wrote(tmp_path):
    wavfile.write(tmp_path / "in.wav", 100, hum(np.arange(2000) / 100)[1] / 2)
    (panel,), rows = command_panels(
        tmp_path, tmp_path / "in.wav", "-r", 2, "--output-format", "csv")
    panel.calibrate(rows).assert_line(joined(*rows.T))


def test_derivative_is_drawn_without_the_samples():
    panel, = panels(picture(stamps(SECONDS), VALUES + 1000, derivative=1))
    x = np.linspace(0, 10, 40000)
    slope = interpolate.CubicSpline(SECONDS, VALUES, bc_type="natural")(x, 1)
    ink = panel.find(LINE)
    left, top, right, bottom = *ink.min(axis=0), *ink.max(axis=0)
    wanted = pairs(np.interp(x, [0, 10], [left, right]),
                   np.interp(slope, [slope.min(), slope.max()], [bottom, top]))
    assert cKDTree(wanted).query(ink)[0].max() < 2 and not panel.mask(DOT).any()


def test_wild_line_leaves_the_panel_and_says_so():
    seconds = np.array([0, 1, 2, 3, 3.05, 4, 5, 6])
    values = np.array([0, 0.5, 0, 0, 1, 1, 0.5, 1])
    pixels = picture(stamps(seconds), values)
    panel, = panels(pixels)
    panel.calibrate(pairs(seconds, values)).assert_line(natural(seconds, values))
    assert -panel.scale[1] > 0.55 * len(panel.pixels)
    assert near(pixels, LINE, 40)[26:].sum() == panel.mask(LINE).sum()
    assert near(pixels, ALERT, 60)[:45].any()
    assert not near(picture(stamps(seconds), values, method="pchip"), ALERT, 30)[:45].any()


def test_dense_line_and_dense_samples_both_show():
    values = np.random.default_rng(0).uniform(-1, 1, 20000)
    panel, = panels(picture(np.arange(20000) * 10**6, values))
    for colour, least in (LINE, 0.6), (CROWDED_DOT, 0.02):
        assert panel.mask(colour)[250:350, 20:-20].mean() > least


@pytest.mark.parametrize("fill", ["nan", "skip", "hold", "linear"])
def test_gaps_are_shaded_in_the_channels_that_have_them(fill):
    seconds = np.array([*range(30), *range(45, 60)], float)
    values = pairs(np.sin(seconds), np.where((seconds > 5) & (seconds < 12), np.nan, seconds))
    found = panels(picture(stamps(seconds), values, max_gap=4 * SECOND, gap_fill=fill))
    found[0].calibrate(pairs(seconds, values[:, 0])).assert_gaps((29, 45))
    found[1].place = found[0].place
    found[1].assert_gaps((5, 12), (29, 45))


def test_gap_is_shaded_only_where_no_stretch_has_a_line():
    seconds = np.array([*range(20), *range(40, 60), *range(5, 31)], float)
    values = np.arange(len(seconds), dtype=float)
    panel, = panels(picture(stamps(seconds), values))
    panel.calibrate(pairs(seconds, values)).assert_gaps((30, 40))


def test_long_gap_is_cut_short_but_a_bridged_hole_is_not():
    seconds, values = np.array([*SECONDS, *(SECONDS + 300)]), np.tile(VALUES, 2)
    panel, = panels(picture(stamps(seconds), values, max_gap=5 * SECOND))
    later = 10 + 20 * 0.15 / 0.85
    panel.calibrate(pairs([*SECONDS, *(SECONDS + later)], values)).assert_gaps((10, later))
    panel.assert_line(np.vstack([natural(SECONDS, VALUES), natural(SECONDS + later, VALUES)]))
    ticks = np.array([0, 2, 4, 6, 8, 10, *(later + np.arange(0, 11, 2))])
    assert np.allclose(panel.grid(0), panel.place(pairs(ticks, 0 * ticks))[:, 0], atol=1)

    panel, = panels(picture(stamps(seconds), values, max_gap=0))
    assert not panel.mask(DOT)[:, 60:-60].any()


def test_empty_channels_are_left_out_and_named():
    nothing = VALUES * np.nan
    pixels = picture(stamps(SECONDS), pairs(nothing, VALUES, nothing), angles="0:1")
    alone = picture(stamps(SECONDS), VALUES)
    assert np.array_equal(pixels[45:], alone[45:])
    assert (pixels[:26, 300:] < 128).any() and not (alone[:26, 300:] < 128).any()


def test_clock_reset_starts_another_line():
    seconds = np.arange(30.)
    first, second = np.sin(seconds), 4 + np.cos(seconds)
    samples = np.vstack([pairs(seconds, first), pairs(seconds + 2, second)])
    panel, = panels(picture(stamps(samples[:, 0]), samples[:, 1]))
    panel.calibrate(samples).assert_line(
        np.vstack([natural(seconds, first), natural(seconds + 2, second)]))


def test_wild_stamp_does_not_squash_the_rest():
    times, values = np.insert(stamps(SECONDS), 5, 10**18), np.insert(VALUES, 5, 1)
    panel, = panels(picture(times, values))
    panel.calibrate(pairs(SECONDS, VALUES)).assert_line(natural(SECONDS, VALUES))


def test_xy_keeps_a_circle_round():
    angles = np.linspace(0, 2 * np.pi, 13)
    points = pairs(np.cos(angles), np.sin(angles))
    panel, = panels(picture(stamps(range(13)), points, mode="xy", ends="periodic"))
    fine = np.linspace(0, 2 * np.pi, 10000)
    panel.calibrate(points).assert_line(pairs(np.cos(fine), np.sin(fine)))
    assert panel.scale[0] == pytest.approx(-panel.scale[1], rel=0.005)


def test_scope_scrolls_with_the_stamps():
    seconds = np.arange(401) / 4
    values = np.sin(seconds * 1.7)
    run = draw(stamps(seconds), values, ",width=800,height=300,framerate=1/10", span=5 * SECOND + 1)
    assert [pts for pts, _ in run.buffers] == [10 * SECOND * i for i in range(11)]
    for now, frame in list(zip(range(0, 401, 40), frames(run)))[1::3]:
        panel, = panels(frame)
        panel.pixels = panel.pixels[:, 8:]
        shown = slice(now - 19, now + 1)
        panel.calibrate(pairs(seconds[shown], values[shown])).assert_line(
            natural(seconds[:now + 1], values[:now + 1], seconds[now - 19]), everywhere=False)
        assert 5 * panel.scale[0] == pytest.approx(panel.pixels.shape[1], rel=0.01)


def test_scope_memory_is_bounded(tmp_path):
    def peak(rows):
        records = np.zeros(rows, layout(1))
        records["time"] = np.arange(rows) * 10**6
        records.tofile(tmp_path / "in")
        command = (f"time -f %M gst-launch-1.0 -q filesrc location={tmp_path}/in ! "
                   "application/x-timed-samples,format=F64LE,channels=1,rate=0/1 ! splineplot "
                   f"span={SECOND} ! video/x-raw,width=320,height=200,framerate=1/100 ! fakesink")
        return int(subprocess.run(command.split(), check=True, capture_output=True).stderr)
    assert peak(3000000) < 1.1 * peak(300000)


def test_one_spike_in_a_million_rows_is_seen():
    values = np.random.default_rng(0).uniform(-1, 1, 10**6)
    values[750001] = 20
    panel, = panels(picture(np.arange(10**6) * 10**6, values))
    height, width, _ = panel.pixels.shape
    for colour in LINE, CROWDED_DOT:
        high = np.argwhere(panel.mask(colour, 60)[:height // 2])
        assert abs(high[:, 1] / width - 0.75).max() < 0.01 and high[:, 0].min() < height / 10


def test_4096_channels_show_those_that_fit():
    values = VALUES[:, None] * np.arange(1, 4097)
    found = panels(picture(stamps(SECONDS), values))
    assert len(found) == 36
    found[-1].calibrate(pairs(SECONDS, VALUES))


def test_past_the_limit_the_oldest_go():
    run = run_bytes(b"", "fakesink async=false audiotestsrc num-buffers=1 samplesperbuffer=8200 ! "
                    "audio/x-raw,format=S16LE,channels=4096,channel-mask=(bitmask)0 ! "
                    f"{PLOT},width=320,height=200", plot=dict(method="previous"))
    assert run.error is None and run.warned("33554432 values", "oldest") == 1
    assert len(frames(run)) == 1


@pytest.mark.parametrize("times, values, dots", [
    ([], [], 0), ([5], [0.], 1), ([0, 1], [np.nan, np.inf], 0), ([7, 7], [1., 1], 1),
    ([0, 1], [1e-320, 0], 2), ([0, SECOND], [-1.7e308, 1.7e308], 2),
    ([-2**63 + 1, 2**63 - 2], [0, 1.], 2), ([2 * 10**18, 2 * 10**18 + 3], [1, 1 + 3e-16], 2),
])
def test_next_to_nothing_still_has_axes(times, values, dots):
    panel, = panels(picture(np.array(times, np.int64), np.array(values)))
    assert ndimage.label(panel.mask(DOT))[1] == dots
    assert len(panel.grid(1)) >= 2


def test_audio():
    launch = ("audiotestsrc num-buffers=2 samplesperbuffer=12 freq=100 ! "
              f"audio/x-raw,format=F64LE,rate=1000,channels=1 ! {PLOT}")
    with Run(launch) as run:
        panel, = panels(frames(run.finish())[0])
    count = np.arange(24.)
    values = np.sin(2 * np.pi * (count + 1) / 10)
    panel.calibrate(pairs(count, values)).assert_line(natural(count, values))


def test_formats_sizes_and_cuts_give_one_picture():
    size = ",width=333,height=201"
    rgb = picture(stamps(SECONDS), VALUES, size)
    assert np.array_equal(rgb, picture(stamps(SECONDS), VALUES, size, 7))
    run = run_records(stamps(SECONDS), VALUES[:, None], "splineplot ! video/x-raw" + size)
    assert np.array_equal(np.frombuffer(run.data, np.uint8).reshape(201, 333, 4)[:, :, 2::-1], rgb)


def test_names_are_written_whatever_they_are():
    def title(name):
        return frames(run_bytes(f"t (s),{name}\n0,0\n1,1\n", f"splinecsvparse ! {PLOT}"))[0][26:45]
    assert (title("speed") != title("height")).any()
    assert (title("é\uffff" * 5000) < 100).any()


@pytest.mark.parametrize("properties, words", [
    (dict(mode="xy"), "mode=xy needs two channels"),
    (dict(ends="periodic", span=SECOND), "span=0"),
    (dict(degree=4), "degree=4"),
    (dict(angles="yaw:360"), "yaw"),
    (dict(ends="periodic"), "ends=periodic needs the last sample"),
])
def test_what_cannot_work_is_named(properties, words):
    assert words in draw(stamps(SECONDS), VALUES + SECONDS, **properties).error


@needs_logs
@pytest.mark.parametrize("name", LOGS)
def test_real_logs_as_png(name):
    data = (DATA / name).read_bytes()
    channels = len(run_bytes(data, "splinecsvparse key-column=none").names)
    run = run_bytes(data, "splinecsvparse key-column=none ! splineplot ! pngenc")
    assert run.error is None and len(run.buffers) == 1
    found = panels(np.asarray(Image.open(io.BytesIO(run.data)), dtype=np.int16))
    assert len(found) == channels
    assert all(panel.mask(LINE, 80).any() and panel.mask(CROWDED_DOT).any() for panel in found)
