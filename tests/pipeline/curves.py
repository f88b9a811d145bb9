# SPDX-License-Identifier: MIT
"""The local methods that SciPy lacks, from their formulas. Time is the first axis of the values."""
import numpy as np
from scipy.interpolate import CubicHermiteSpline


def makima(t, y):
    """SciPy has it only from 1.13, so this is the published formula on padded chords."""
    d = (np.diff(y.T) / np.diff(t)).T
    for _ in range(2):
        d = np.concatenate([[2 * d[0] - d[1]], d, [2 * d[-1] - d[-2]]])
    w = abs(np.diff(d, axis=0)) + abs(d[1:] + d[:-1]) / 2
    slopes = (w[2:] * d[1:-2] + w[:-2] * d[2:-1]) / np.maximum(w[2:] + w[:-2], 1e-300)
    return CubicHermiteSpline(t, y, slopes)


def cardinal(tension):
    def fit(t, y):
        index = np.arange(len(t))
        before, after = np.maximum(index - 1, 0), np.minimum(index + 1, len(t) - 1)
        chords = ((y[after] - y[before]).T / (t[after] - t[before])).T
        return CubicHermiteSpline(t, y, (1 - tension) * chords)
    return fit
