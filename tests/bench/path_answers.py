# SPDX-License-Identifier: MIT
"""Independent answers for paths.py. Each takes seconds, values and the instants of the rows."""
from typing import Callable

import numpy as np
from scipy import interpolate

Array = np.ndarray
Answer = Callable[[Array, Array, Array], Array]


def chords(t: Array, y: Array) -> Array:
    return np.diff(y, axis=0) / np.diff(t)[:, None]


def cubic(t: Array, y: Array, x: Array, order: int = 0) -> Array:
    return interpolate.CubicSpline(t, y, bc_type="natural")(x, order)


def slope(t: Array, y: Array, x: Array) -> Array:
    return cubic(t, y, x, 1)


def mean(t: Array, y: Array, x: Array) -> Array:
    bounds = np.append(x, 2 * x[-1] - x[-2])
    return chords(bounds, interpolate.CubicSpline(t, y, bc_type="natural").antiderivative()(bounds))


def pchip(t: Array, y: Array, x: Array) -> Array:
    return interpolate.PchipInterpolator(t, y)(x)


def akima_1970(t: Array, y: Array, x: Array) -> Array:
    """The peer for speed: the same work as ours, but for two terms in the weights."""
    return interpolate.Akima1DInterpolator(t, y)(x)


def akima(t: Array, y: Array, x: Array) -> Array:
    d = chords(t, y)
    weights = abs(d[1:] - d[:-1]) + abs(d[1:] + d[:-1]) / 2
    slopes = (weights[2:] * d[1:-2] + weights[:-2] * d[2:-1]) / (weights[2:] + weights[:-2])
    return interpolate.CubicHermiteSpline(t[2:-2], y[2:-2], slopes)(x)


def catmull_rom(t: Array, y: Array, x: Array) -> Array:
    slopes = (y[2:] - y[:-2]) / (t[2:] - t[:-2])[:, None]
    return interpolate.CubicHermiteSpline(t[1:-1], y[1:-1], slopes)(x)


def auto(t: Array, y: Array, x: Array) -> Array:
    """Four answers: each end of a piece has the cubic's slope or pchip's; on a plateau, 0."""
    flat = np.ptp(np.lib.stride_tricks.sliding_window_view(y, 4, axis=0), axis=2) == 0
    on_plateau = np.any([np.pad(flat, ((i, 3 - i), (0, 0))) for i in range(4)], axis=0)
    slopes = np.where(on_plateau, 0, slope(t, y, t)), interpolate.PchipInterpolator(t, y)(t, 1)
    even = np.arange(len(t))[:, None] % 2 == 0
    return np.stack([interpolate.CubicHermiteSpline(t, y, np.where(even, a, b))(x)
                     for a in slopes for b in slopes])


def spline(degree: int) -> Answer:
    def answer(t: Array, y: Array, x: Array) -> Array:
        ends = [(order, np.zeros(y.shape[1])) for order in range((degree + 1) // 2, degree)]
        return interpolate.make_interp_spline(t, y, degree, bc_type=(ends, ends))(x)
    return answer


def quintic_with_slopes(t: Array, y: Array, x: Array) -> Array:
    """By collocation on double knots."""
    knots = np.concatenate([[t[0]] * 4, np.repeat(t, 2), [t[-1]] * 4])
    basis = interpolate.BSpline(knots, np.eye(len(knots) - 6), 5)
    step = t[1] - t[0]
    values, slopes = np.hsplit(y, 2)
    matrix = np.vstack([basis(t), step * basis(t, 1), step**3 * basis(t[[0, -1]], 3)])
    return basis(x) @ np.linalg.solve(matrix, np.vstack([values, step * slopes, 0 * values[:2]]))


def smoothing(cutoff: float) -> Answer:
    def answer(t: Array, y: Array, x: Array) -> Array:
        weights = np.convolve(np.diff(t), [0.5, 0.5])
        return np.stack([
            interpolate.make_smoothing_spline(t, channel, weights, (2 * np.pi * cutoff)**-4)(x)
            for channel in y.T], axis=1)
    return answer
