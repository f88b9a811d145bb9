# SPDX-License-Identifier: MIT
"""The draw-path example on a virtual screen: real clicks in, the screen's pixels out."""
import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab
from scipy import interpolate
from scipy.spatial import cKDTree

from csv_harness import TIMEOUT
from test_plot import near

PROGRAM = Path(os.environ["SPLINE_BUILD_DIR"], "docs/examples/draw-path/draw-path")
CLICKS = np.array([[100, 450], [180, 150], [230, 130], [450, 400], [700, 200], [600, 540]])
LINE, POINT, MARKER = (20, 79, 161), (240, 140, 41), (204, 0, 0)


class Screen:
    def __init__(self, display):
        self.display = display
        self.env = dict(os.environ, DISPLAY=display)

    def do(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self.env, check=True, timeout=TIMEOUT)

    def find(self, *colours):
        """The middles of the pixels of each colour."""
        image = np.asarray(ImageGrab.grab(xdisplay=self.display), dtype=np.int16)
        self.seen = time.monotonic()
        return [np.argwhere(near(image, colour, 40))[:, ::-1] + 0.5 for colour in colours]

    def wait_until(self, condition):
        deadline = time.monotonic() + TIMEOUT
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    def shows(self, curve, points):
        line, dots, marker = self.find(LINE, POINT, MARKER)
        if not len(line):
            return False
        drawn = cKDTree(np.vstack([line, dots, marker]))
        return (cKDTree(curve).query(line)[0].max() < 1.5 and drawn.query(curve)[0].max() < 2.5
                and cKDTree(np.vstack([dots, marker])).query(points)[0].max() < 1)


@pytest.fixture
def screen():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "800x600x24", "-nolisten", "tcp",
               "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield Screen(f":{int(server.stdout.readline())}")
        finally:
            server.terminate()


@pytest.fixture
def program(screen):
    with subprocess.Popen([PROGRAM], env=screen.env) as process:
        try:
            screen.wait_until(lambda: len(screen.find((255, 255, 255))[0]) > 400000)
            yield process
        finally:
            process.kill()


def centripetal(points, ends):
    u = np.cumsum([0, *np.linalg.norm(np.diff(points, axis=0), axis=1) ** 0.5])
    return interpolate.CubicSpline(u, points, bc_type=ends)(np.linspace(0, u[-1], 20000))


def follow_marker(screen, curve):
    """When the marker was seen, and how far along the curve."""
    lengths = np.cumsum([0, *np.linalg.norm(np.diff(curve, axis=0), axis=1)])
    tree, times, places = cKDTree(curve), [], []
    deadline = time.monotonic() + TIMEOUT
    while len(times) < 10 or times[-1] - times[0] < 3:
        assert time.monotonic() < deadline
        marker, = screen.find(MARKER)
        # The screen can be caught between two frames.
        if len(marker) < 200 or np.ptp(marker, axis=0).max() > 18:
            continue
        distance, index = tree.query(marker.mean(axis=0))
        assert distance < 1
        times.append(screen.seen)
        places.append(lengths[index])
    return np.array(times), np.unwrap(places, period=lengths[-1])


def test_clicks_make_a_path_that_the_marker_travels(screen, program):
    for x, y in [*CLICKS, (50, 100)]:
        screen.do("mousemove", x, y, "click", 1)
    screen.do("click", 3)
    screen.wait_until(lambda: screen.shows(centripetal(CLICKS, "natural"), CLICKS))

    screen.do("key", "c")
    lap = centripetal(np.vstack([CLICKS, CLICKS[:1]]), "periodic")
    screen.wait_until(lambda: screen.shows(lap, CLICKS))

    # A busy machine shows a frame late but never early, so the earliest sightings tell the truth.
    def keeps_pace():
        times, places = follow_marker(screen, lap)
        leads = [part.max() for part in np.array_split(places - 200 * times, 5)]
        return np.ptp(leads) < 10
    screen.wait_until(keeps_pace)

    screen.do("key", "q")
    assert program.wait(TIMEOUT) == 0
