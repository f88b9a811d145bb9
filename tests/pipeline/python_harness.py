# SPDX-License-Identifier: MIT
"""The module natspline from the build in $SPLINE_BUILD_DIR, and samples to try it on."""
import importlib
import os
import sys
import warnings

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

MODULE_PATH = os.path.join(os.environ["SPLINE_BUILD_DIR"], "python")
sys.path.insert(0, MODULE_PATH)
natspline = importlib.import_module("natspline")

# For tests whose samples need repairs, but which are about something else.
noisy = pytest.mark.filterwarnings("ignore::natspline.Notice")


@pytest.fixture(autouse=True)
def strict(request):
    """Any other test that expects a notice says so."""
    if not request.node.get_closest_marker("filterwarnings"):
        warnings.simplefilter("error")


def jittered(count=400, channels=3, seed=1):
    """Smooth channels at about 50 Hz, stamped in whole microseconds from 0."""
    random = np.random.default_rng(seed)
    t = np.append(0, np.cumsum(random.integers(14000, 26000, count - 1))) / 1e6
    return t, np.sin(t[:, None] * random.uniform(1, 9, channels) + np.arange(channels))


def natural(t, y):
    return CubicSpline(t, y, bc_type="natural")


def assert_close(actual, desired, atol=1e-9):
    assert np.shape(actual) == np.shape(desired)
    np.testing.assert_allclose(actual, desired, rtol=0, atol=atol)
