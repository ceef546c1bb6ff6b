"""Counts between two bounds, and pools of unlike tracks, each drawn over a range of its parameters. Δ is 1."""

import numpy as np
from numba import njit

from mixtures import log_uniform

SAMPLES = 200_000


@njit(cache=False)
def births_and_deaths(up, down, rng, out):
    """The count n rises at the rate up[n], and falls at the rate down[n]."""
    n = len(up) // 2
    time = rng.exponential() / (up[n] + down[n])
    for i in range(len(out)):
        while time < i:
            n += 1 if rng.random() * (up[n] + down[n]) < up[n] else -1
            time += rng.exponential() / (up[n] + down[n])
        out[i] = n


def counts(rates):
    """Gives a function that draws a series, with its A at each state."""

    def draw(rng):
        top = round(log_uniform(rng, 10, 300))
        n = np.arange(top + 1)
        # A step is 0.5 to 4% of the range.
        up, down = (top * log_uniform(rng, 0.005, 0.04)) ** 2 * np.array(rates(n / top))
        up[-1] = down[0] = 0
        x = np.empty(SAMPLES)
        births_and_deaths(up, down, rng, x)
        return x, lambda at: np.sqrt(np.interp(at, n, up + down))

    return draw


# Each has its rates as functions of the share of the range, and says whether A is constant.
COUNTS = {
    "counts between walls, A constant": (counts(lambda p: (0.5 + 0 * p, 0.5 + 0 * p)), True),
    "counts between walls, A grows with the count": (counts(lambda p: (0.25 + p / 2, 0.25 + p / 2)), False),
    "allele counts under genetic drift": (counts(lambda p: 2 * p * (1 - p) + 0.02 * np.array([1 - p, p])), False),
}

SHAPES = (lambda u: 1 + 0.3 * np.tanh(u), lambda u: np.sqrt(1 + np.minimum(u * u, 9) / 3))
LAYOUTS = ("from one start", "far apart", "in traps of one rate", "in one potential")


def pool(rng, layout, is_mixed, varies):
    """2 to 4,000 tracks. A mixture is log-normal, or has a fifth of slow tracks."""
    tracks = round(log_uniform(rng, 2, 4000))
    frames = max(8, round(log_uniform(rng, 2e4, 1e5) / tracks))
    A = np.ones(tracks)
    if is_mixed and rng.random() < 0.6:
        A = np.exp(log_uniform(rng, 0.1, 1) * rng.normal(size=tracks) / 2)
    elif is_mixed:
        A[::5] = log_uniform(rng, 0.01, 0.7)
    rate, width, x = 0, np.sqrt(frames), np.zeros(tracks)
    if layout == "far apart":
        width *= log_uniform(rng, 1, 20)
        x = width * rng.uniform(-1.7, 1.7, tracks)
    elif layout != "from one start":
        rate = log_uniform(rng, 0.002, 0.03)
        width = 1 / np.sqrt(2 * rate)
        x = width * rng.normal(size=tracks)
        rate, x = (np.minimum(0.3, rate * A**2), x) if layout == "in one potential" else (rate, A * x)
    shape = SHAPES[rng.integers(2)] if varies else np.ones_like
    path = rng.normal(size=(frames, tracks))
    for row in path:
        x = row[:] = x * (1 - rate) + A * shape(x / width) * row
    return (path + rng.choice([0, 0.5]) * rng.normal(size=path.shape))[:, :, None]
