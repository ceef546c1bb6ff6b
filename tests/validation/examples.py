"""The standard multiscale examples, each with its long-time A for a spacing of 1."""

import numba
import numpy as np
from scipy.special import i0

from mixtures import Series, relaxing


@numba.njit
def rough_path(kicks, substeps, dt, epsilon, s):
    x = np.zeros(len(kicks) // substeps)
    h = dt / substeps
    place = 0.0
    for n in range(len(x)):
        for kick in kicks[n * substeps : (n + 1) * substeps]:
            noise = np.sqrt(2 * s * h) * kick
            force = -place + np.sin(place / epsilon) / epsilon
            guess = place + force * h + noise
            place += (force - guess + np.sin(guess / epsilon) / epsilon) * h / 2 + noise
        x[n] = place
    return x


def rough_potential(rng, count):
    """Pavliotis and Stuart (2007), by Heun's scheme."""
    dt, s = 1e-3, 0.5
    return rough_path(rng.normal(size=4 * count), 4, dt, 0.1, s), np.sqrt(2 * s * dt) / i0(1 / s)


@numba.njit
def lorenz_slope(u):
    return np.array([10 * (u[1] - u[0]), u[0] * (28 - u[2]) - u[1], u[0] * u[1] - 8 / 3 * u[2], u[1]])


@numba.njit
def lorenz_path(u, count, h, substeps):
    x = np.zeros(count)
    for n in range(count):
        for _ in range(substeps):
            a = lorenz_slope(u)
            b = lorenz_slope(u + h / 2 * a)
            c = lorenz_slope(u + h / 2 * b)
            u = u + h / 6 * (a + 2 * b + 2 * c + lorenz_slope(u + h * c))
        x[n] = u[3]
    return x


def lorenz(rng, count):
    """The integral of Lorenz-63's second variable, every 0.05. Its A is from a run of 2e7 time units."""
    return lorenz_path(rng.normal(size=4), count + 1000, 0.01, 5)[1000:], 7.83 * np.sqrt(0.05)


def walk(rng, count):
    return np.cumsum(rng.normal(size=count))


def rare_jumps(rng, count):
    steps = rng.choice([-1, 0, 1], size=count, p=[0.01, 0.98, 0.01])
    return np.cumsum(steps) + 0.2 * relaxing(rng, count, 1), np.sqrt(0.02)


def glitches(rng, count):
    return walk(rng, count) + rng.choice([-100, 0, 100], size=count, p=[0.0005, 0.999, 0.0005]), 1


def slips(rng, count):
    steps = np.zeros(count)
    steps[rng.choice(count, 5, replace=False)] = rng.choice([-0.15, 0.15], 5) * np.sqrt(count)
    return walk(rng, count) + np.cumsum(steps), 1


EXAMPLES = {
    "rough potential": rough_potential,
    "Lorenz": lorenz,
    "walk + 5 AR(3)": lambda rng, count: (walk(rng, count) + 5 * relaxing(rng, count, 3), 1),
    "walk + 20 AR(50)": lambda rng, count: (walk(rng, count) + 20 * relaxing(rng, count, 50), 1),
    "many jumps": rare_jumps,
    "hum": lambda rng, count: (walk(rng, count) + 3 * np.sin(2 * np.pi * np.arange(count) / 20.07), 1),
    "glitches": glitches,
    "five slips": slips,
}


def example(name, number, count=100_000):
    x, long_time_A = EXAMPLES[name](np.random.default_rng([2, list(EXAMPLES).index(name), number]), count)
    return Series(x, float(long_time_A), [float(long_time_A)], name)
