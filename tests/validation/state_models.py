"""Series whose A(x) and F(x) are known, simulated without monorun."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numba import cfunc, njit, types
from scipy.signal import lfilter

FUNCTION = types.float64(types.float64)


@njit(cache=False)
def walk(F, A, x, step, substeps, mass, blurred, rng, out):
    """Euler steps. With a mass, they drive a velocity. A blurred sample is the mean over its substeps."""
    velocity = 0.0
    for n in range(len(out)):
        total = 0.0
        for _ in range(substeps):
            kick = F(x) * step + A(x) * np.sqrt(step) * rng.standard_normal()
            if mass > 0:
                velocity += (kick - velocity * step) / mass
                kick = velocity * step
            x += kick
            total += x
        out[n] = total / substeps if blurred else x


def compiled(function, known={}):  # noqa: B006
    if function not in known:
        known[function] = cfunc(FUNCTION)(function)
    return known[function]


@dataclass(frozen=True)
class Model:
    F: Callable
    A: Callable
    samples: int = 1_000_000
    dt: float = 1e-3
    substeps: int = 2
    start: float = 0.0
    mass: float = 0.0
    blurred: bool = False
    noise: float = 0.0
    noise_memory: float = 0.0  # in samples
    swing: float = 0.0  # the height of a slow wave
    gaps: float = 0.0
    glitches: float = 0.0
    grid: float = 0.0
    period: float = 0.0
    track_length: int = 0

    def but(self, **changes):
        return replace(self, **changes)

    def series(self, rng):
        """The true states, and what is measured of them."""
        x = np.empty(self.samples)
        step = self.dt / self.substeps
        walk(compiled(self.F), compiled(self.A), self.start, step, self.substeps, self.mass, self.blurred, rng, x)
        x += self.swing * np.sin(np.arange(len(x)) / 500)
        kept = np.exp(-1 / self.noise_memory) if self.noise_memory else 0
        y = x + self.noise * lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.normal(size=len(x)))
        if self.glitches:
            y[rng.random(len(y)) < self.glitches] += 5
        if self.gaps:
            y[rng.random(len(y)) < self.gaps] = np.nan
        if self.grid:
            y = self.grid * np.round(y / self.grid)
        return (x % self.period, y % self.period) if self.period else (x, y)


GROWING = Model(lambda x: -x, lambda x: 0.5 * np.sqrt(1 + x * x))
SQUARE_ROOT = Model(lambda x: 1 - x, lambda x: 0.5 * np.sqrt(np.abs(x)), start=1.0)
DOUBLE_WELL = Model(lambda x: x - x**3, lambda x: 0.7 + 0.1 * x, start=1.0)
SMOOTH = GROWING.but(mass=0.003, substeps=10)
RING = Model(lambda x: 0.5 - np.sin(x), lambda x: 1 + 0.3 * np.cos(x), dt=0.01, substeps=4, period=2 * np.pi)
TRAP = Model(lambda x: -x, lambda x: 0.5 + 0 * x, samples=100_000, dt=0.01)
WALK = TRAP.but(F=lambda x: 0 * x)

VARYING = {
    "0.5 √(1 + x²)": GROWING,
    "… white noise 0.02": GROWING.but(noise=0.02),
    "… white noise 0.1": GROWING.but(noise=0.1),
    "… motion blur": GROWING.but(blurred=True, substeps=8),
    "… noise 0.02 with a correlation time of 3 samples": GROWING.but(noise=0.02, noise_memory=3),
    "… 5% gaps, 0.1% glitches": GROWING.but(gaps=0.05, glitches=0.001),
    "… N = 10⁴, Δ = 0.01": GROWING.but(samples=10_000, dt=0.01),
    "… 2,000 tracks of 50 points, Δ = 0.01, noise 0.03": GROWING.but(
        samples=100_000, dt=0.01, noise=0.03, track_length=50
    ),
    "square root": SQUARE_ROOT,
    "… white noise 0.02 ": SQUARE_ROOT.but(noise=0.02),
    "double well": DOUBLE_WELL,
    "… white noise 0.02  ": DOUBLE_WELL.but(noise=0.02),
    "… with A = 0.7 + 0.2 sin 2x": DOUBLE_WELL.but(A=lambda x: 0.7 + 0.2 * np.sin(2 * x)),
    "with inertia, velocity memory of 3 samples": SMOOTH,
    "… white noise 0.02   ": SMOOTH.but(noise=0.02),
    "geometric, N = 10⁵": Model(lambda x: 0.05 * x, lambda x: 0.3 * x, samples=100_000, start=1.0),
    "ring, white noise 0.1": RING.but(noise=0.1),
}

CONSTANT = {
    "random walk": WALK,
    "random walk, N = 2,000": WALK.but(samples=2000),
    "random walk, white noise of 3 steps": WALK.but(noise=0.15),
    "random walk, correlated noise": WALK.but(noise=0.1, noise_memory=3),
    "random walk, rounded to 2 steps": WALK.but(grid=0.1),
    "random walk, constant drift": WALK.but(F=lambda x: 2 + 0 * x),
    "random walk, drift that oscillates in time": WALK.but(swing=5),
    "trap": TRAP,
    "stiff trap, blur and noise": TRAP.but(dt=0.15, substeps=16, blurred=True, noise=0.05),
    "trap with inertia, velocity memory of 3 samples": TRAP.but(dt=0.002, mass=0.006, substeps=8),
    "trap, 2,000 tracks, noise": TRAP.but(noise=0.05, track_length=50),
    "double well, one Euler step per sample": TRAP.but(F=lambda x: 2 * (x - x**3), substeps=1),
    "ring, noise": RING.but(A=lambda x: 1 + 0 * x, samples=100_000, noise=0.1),
}
