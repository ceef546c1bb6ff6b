"""The same work in NumPy, Numba and JAX, in double precision. Each simulator returns the angles, a row a path."""

from collections.abc import Callable
from functools import partial
from typing import Any

import diffrax
import jax
import jax.numpy as jnp
import numba
import numpy as np

jax.config.update("jax_enable_x64", True)

# The paper's first example, with sigma = 1.
A, V, EPSILON, DT, SUBSTEPS = 5.0, 0.1, 0.02, 5e-4, 250
R = A**0.5
H = DT / SUBSTEPS
DECAY, KICK = 1 - H / (EPSILON**2 * R), R / EPSILON * H**0.5


@numba.njit(fastmath=True)
def _numba_paths(random: Any, paths: int, samples: int) -> Any:
    out = np.zeros((paths, 3, samples + 1))
    for path in range(paths):
        x = y = angle = kappa = sin = 0.0
        cos = 1.0
        for n in range(1, samples + 1):
            for _ in range(SUBSTEPS):
                kappa = DECAY * kappa + KICK * random.standard_normal()
                angle += (x * sin - y * cos + kappa / EPSILON) * H
                sin, cos = np.sin(angle), np.cos(angle)
                x += (cos + V) * H
                y += sin * H
            out[path, 0, n], out[path, 1, n], out[path, 2, n] = x, y, angle
    return out


@numba.njit(fastmath=True)
def _numba_batch(random: Any, paths: int, samples: int) -> Any:
    """Paths in the inner loop, where their steps overlap in the processor."""
    out = np.zeros((paths, 3, samples + 1))
    x, y, angle, kappa, sin, cos = (
        np.zeros(paths),
        np.zeros(paths),
        np.zeros(paths),
        np.zeros(paths),
        np.zeros(paths),
        np.ones(paths),
    )
    for n in range(1, samples + 1):
        for z in random.standard_normal((SUBSTEPS, paths)):
            for i in range(paths):
                kappa[i] = DECAY * kappa[i] + KICK * z[i]
                angle[i] += (x[i] * sin[i] - y[i] * cos[i] + kappa[i] / EPSILON) * H
                sin[i], cos[i] = np.sin(angle[i]), np.cos(angle[i])
                x[i] += (cos[i] + V) * H
                y[i] += sin[i] * H
        out[:, 0, n], out[:, 1, n], out[:, 2, n] = x, y, angle
    return out


@partial(jax.jit, static_argnums=(0, 1))
def _jax_scan(paths: int, samples: int) -> Any:
    def step(state: Any, z: Any) -> Any:
        x, y, angle, kappa, sin, cos = state
        kappa = DECAY * kappa + KICK * z
        angle += (x * sin - y * cos + kappa / EPSILON) * H
        sin, cos = jnp.sin(angle), jnp.cos(angle)
        return (x + (cos + V) * H, y + sin * H, angle, kappa, sin, cos), None

    def sample(state: Any, key: Any) -> Any:
        state, _ = jax.lax.scan(step, state, jax.random.normal(key, (SUBSTEPS, paths)))
        return state, jnp.stack(state[:3])

    start = (*[jnp.zeros(paths)] * 5, jnp.ones(paths))
    return jax.lax.scan(sample, start, jax.random.split(jax.random.key(1), samples))[1].T


@partial(jax.jit, static_argnums=(0, 1))
def _diffrax(paths: int, samples: int) -> Any:
    """Its Euler scheme is the explicit one, which costs the same."""

    def drift(_t: Any, state: Any, _args: Any) -> Any:
        x, y, angle, kappa = state
        sin, cos = jnp.sin(angle), jnp.cos(angle)
        return jnp.stack([cos + V, sin, x * sin - y * cos + kappa / EPSILON, -kappa / (EPSILON**2 * R)])

    def solve(key: Any) -> Any:
        noise = diffrax.ControlTerm(lambda *_: jnp.array([0, 0, 0, R / EPSILON]), diffrax.UnsafeBrownianPath((), key))
        saved = diffrax.SaveAt(ts=jnp.arange(samples + 1) * DT)
        terms = diffrax.MultiTerm(diffrax.ODETerm(drift), noise)
        options = dict(saveat=saved, max_steps=None, adjoint=diffrax.ForwardMode(), throw=False)
        return diffrax.diffeqsolve(terms, diffrax.Euler(), 0, samples * DT, H, jnp.zeros(4), **options).ys.T

    return jax.vmap(solve)(jax.random.split(jax.random.key(1), paths))


# Each with the batch that suits it, and a length that takes about half a second.
SIMULATORS: dict[str, Callable[[], Any]] = {
    "Numba, a path at a time": lambda: _numba_paths(np.random.Generator(np.random.SFC64(1)), 32, 1000)[:, 2],
    "Numba, 32 paths at once": lambda: _numba_batch(np.random.Generator(np.random.SFC64(1)), 32, 2000)[:, 2],
    "JAX scan, 256 paths at once": lambda: np.asarray(_jax_scan(256, 200))[:, 2],
    "diffrax, 256 paths at once": lambda: np.asarray(_diffrax(256, 60))[:, 2],
}


def numpy_curves(x: Any) -> Any:
    curves = np.empty((2, 400))
    for k in range(1, 401):
        d = x[k:] - x[:-k]
        falls = d < 0
        curves[:, k - 1] = len(d) / (k + np.count_nonzero(falls[k:] != falls[:-k])), np.sqrt(d @ d / (k * DT * len(d)))
    return curves


@numba.njit(fastmath=True)
def numba_curves(x: Any) -> Any:
    """Blocks stay in the cache for all lags, and slices from 0 let the loops vectorise."""
    turns, squares, lags = np.zeros(400), np.zeros(400), np.arange(1, 401)
    for first in range(0, len(x), 2048):
        for k in lags:
            a, b, c = x[first : first + 2048], x[first + k : first + k + 2048], x[first + 2 * k : first + 2 * k + 2048]
            count, total = 0, 0.0
            for n in range(len(c)):
                count += (b[n] < a[n]) != (c[n] < b[n])
                total += (b[n] - a[n]) ** 2
            for n in range(len(c), len(b)):
                total += (b[n] - a[n]) ** 2
            turns[k - 1] += count
            squares[k - 1] += total
    return np.stack(((len(x) - lags) / (lags + turns), np.sqrt(squares / (lags * DT * (len(x) - lags)))))
