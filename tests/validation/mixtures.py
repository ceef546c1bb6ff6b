"""Random series with known scales: a walk among memories, noises, tones and filters, built in the time domain."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

# The estimator's rules were chosen on the series below this number, so the validation starts here.
TUNED_ON = 1500


@dataclass
class Series:
    x: np.ndarray
    long_time_A: float
    plateaus: list[float]  # the A between each two neighbouring memories, finest first
    recipe: str


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def relaxing(rng, count, time):
    """A stationary process of unit variance whose correlation decays over `time` samples."""
    decay = np.exp(-1 / time)
    kicks = rng.normal(size=count) * np.sqrt(1 - decay**2)
    return lfilter([1], [1, -decay], kicks, zi=[decay * rng.normal()])[0]


def mixture(number, shortest=1e3, longest=1e6):
    """The same number gives the same series. Each part is there by chance, and its size is log-uniform."""
    rng = np.random.default_rng([1, number])
    count = round(log_uniform(rng, shortest, longest))
    run_in = 200
    total = count + run_in
    x = np.cumsum(rng.normal(size=total))
    parts, memories = [f"N={count}"], []
    for _ in range(rng.choice(3, p=[0.25, 0.5, 0.25])):
        time, strength = log_uniform(rng, 1, count / 300), log_uniform(rng, 0.03, 30)
        if rng.random() < 0.6:  # a tether adds to A at short times only
            x += np.sqrt(strength * time / 2) * relaxing(rng, total, time)
            memories.append((time, strength, 0))
            parts.append(f"tether({time:.3g},{strength:.3g})")
        else:  # and a velocity at long times only
            x += np.sqrt(strength * np.tanh(0.5 / time)) * np.cumsum(relaxing(rng, total, time))
            memories.append((time, 0, strength))
            parts.append(f"velocity({time:.3g},{strength:.3g})")
    if rng.random() < 0.2:
        width = int(rng.integers(2, 11))
        x = lfilter(np.ones(width) / width, [1], x)
        parts.append(f"blur({width})")
    if rng.random() < 0.2:
        decay = np.exp(-1 / log_uniform(rng, 0.5, 5))
        x = lfilter([1 - decay], [1, -decay], x)
        parts.append(f"lag({decay:.2f})")
    if rng.random() < 0.5:
        noise = log_uniform(rng, 0.1, 5)
        x += noise * rng.normal(size=total)
        parts.append(f"noise({noise:.2g})")
    if rng.random() < 0.25:
        period, size = log_uniform(rng, 2.5, 100), log_uniform(rng, 0.3, 10)
        x += size * np.sin(2 * np.pi * (np.arange(total) / period + rng.random()))
        parts.append(f"tone({period:.3g},{size:.2g})")
    memories.sort()
    plateaus = [
        float(np.sqrt(1 + sum(m[2] for m in memories[:passed]) + sum(m[1] for m in memories[passed:])))
        for passed in range(len(memories) + 1)
    ]
    return Series(x[run_in:], plateaus[-1], plateaus, " ".join(parts))
