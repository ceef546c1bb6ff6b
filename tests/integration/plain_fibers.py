"""Fibers of the basic model from a plain simulation of our own, and the windows that tracing programs smooth with."""

import numpy as np
from scipy import interpolate, ndimage, signal


def lay(random, count, points, dt, A, v=0.0, sigma=(np.inf, np.inf), phi=0.0):
    """Settled fibers on the belt, each from a nozzle at 0: an array by fiber, point and coordinate."""
    turn = np.exp(1j * np.radians(phi))
    is_free = np.isinf(max(sigma))
    substeps = int(np.ceil(dt / min(0.03 / A**2, 0.03 * min(sigma))))
    h = dt / substeps
    settling = 0 if is_free else int(5 * ((A * max(sigma)) ** 2 + 2 / A**2) / dt)
    xi, angle = np.zeros(count, complex), random.uniform(0, 2 * np.pi, count)
    path = np.empty((count, points), complex)
    for n in range(-settling, points):
        for kicks in A * np.sqrt(h) * random.standard_normal((substeps, count)):
            own = xi / turn
            gradient = turn * (own.real / sigma[0] ** 2 + 1j * own.imag / sigma[1] ** 2)
            angle += kicks + h * (gradient.real * np.sin(angle) - gradient.imag * np.cos(angle))
            xi += h * (np.exp(1j * angle) + v)
        if n >= 0:
            path[:, n] = xi - v * n * dt
    return np.stack([path.real, path.imag], axis=-1)


def spline(points, apart):
    """A cubic spline with knots so many points apart, by least squares."""
    t = np.arange(len(points))
    knots = np.linspace(0, t[-1], len(t) // apart + 1)[1:-1]
    return np.column_stack([interpolate.LSQUnivariateSpline(t, values, knots)(t) for values in points.T])


def resampled(points, step):
    """At equal arcs, as many tracers give their curves."""
    arc = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    return np.column_stack([np.interp(np.arange(0, arc[-1], step), arc, values) for values in points.T])


# Each takes points that are about 1 apart.
SMOOTHINGS = {
    "none": lambda points: points,
    "a rolling mean of 5": lambda points: ndimage.uniform_filter1d(points, 5, axis=0)[2:-2],
    "a rolling mean of 11, to the ends": lambda points: ndimage.uniform_filter1d(points, 11, axis=0, mode="nearest"),
    "a Gaussian of 2, resampled": lambda points: resampled(ndimage.gaussian_filter1d(points, 2, axis=0)[6:-6], 1),
    "Savitzky-Golay of 15": lambda points: signal.savgol_filter(points, 15, 3, axis=0),
    "a spline, knots 6 apart": lambda points: spline(points, 6),
    "corners 3 apart, interpolated": lambda points: resampled(points[::3], 0.4).round(4),
    "whole pixels, then a Gaussian of 2": lambda points: ndimage.gaussian_filter1d(np.round(points), 2, axis=0)[6:-6],
}
