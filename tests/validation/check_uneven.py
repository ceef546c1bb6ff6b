"""Usage: check_uneven.py [--quick]

A noisy walk at uneven times beside the likelihood that knows its model, and other motions beside the same at even
times. Prints the tables of docs/validation.md, and exits with 1 if a goal is missed. --quick takes fewer trials.
"""

import multiprocessing
import sys
import zlib
from collections import Counter
from dataclasses import dataclass
from math import sqrt
from statistics import fmean

import numpy as np
from scipy.signal import lfilter
from scipy.stats import binom

from results import Group, estimate, print_table
from uneven import STEPS, likeliest_A, noise, times, trapped, walk

IS_QUICK = "--quick" in sys.argv
WALKS, TRIALS = (48, 4) if IS_QUICK else (1000, 25)
UNEVEN = [kind for kind in STEPS if kind != "even"]


def answer(tracks, *options):
    rows = np.concatenate([np.column_stack([np.full(len(t), i), t, x]) for i, (t, x) in enumerate(tracks)])
    return estimate(rows, *options, spacing=("--track-column", "1", "--time-column", "2", "--column", "3"))


def noisy_walk(kind, number):
    random = np.random.default_rng([3, zlib.crc32(kind.encode()), number])
    t = times(kind, 5000, random)
    x = walk(t, random) + noise(t, random, 0.7)
    return answer([(t, x)]) | {"A": 1, "A_likeliest": likeliest_A(t, x)}


def walks(workers):
    table = []
    for kind in STEPS:
        group = Group(workers.starmap(noisy_walk, [(kind, number) for number in range(WALKS)]))
        best = sqrt(fmean(error**2 for error in group.errors("A_likeliest")))
        figures = f"{group.bias():+.2%} {group.rmse():.2%} {best:.2%} {group.rmse() / best:.2f} {group.coverage():.1%}"
        table.append([kind, *figures.split(), group.verdicts()])
        # The logarithm of a ratio of two RMSEs has a standard error under 1 / sqrt(trials).
        most = 1.5 * (np.exp(3 / sqrt(WALKS)) if IS_QUICK else 1)
        low, high = (binom.ppf(1e-4, WALKS, 0.92) / WALKS, 1) if IS_QUICK else (0.92, 0.98)
        if kind != "even" and not (group.rmse() <= most * best and low <= group.coverage() <= high):
            yield f"a noisy walk at {kind} times"
    header = ["sampling times", "bias", "monorun's RMSE", "maximum-likelihood RMSE", "ratio", "coverage"]
    print_table([*header, "ok / marginal / no_scale"], table)


def two_scales(t, random):
    return walk(t, random) + trapped(t, random, 100, sqrt(8))


def with_mass(t, random, memory=2):
    """The velocity has forgotten its start, and forgets in so many mean steps."""
    fine = np.round((t + 8 * memory) * 32).astype(int)
    decay = np.exp(-1 / (32 * memory))
    return lfilter([1 - decay], [1, -decay], walk(np.arange(fine[-1] + 1) / 32, random))[fine]


def with_glitches(t, random):
    return walk(t, random) + 100 * random.normal(size=len(t)) * (random.random(len(t)) < 0.002)


def fractional(t, random):
    """Exact for a short track. A long one is read off a fine grid."""
    if len(t) < 100:
        later = t[1:, None] ** 0.6
        covariance = (later + later.T - abs(t[1:, None] - t[1:]) ** 0.6) / 2
        return np.r_[0, np.linalg.cholesky(covariance) @ random.normal(size=len(t) - 1)]
    fine = np.round(t * 32).astype(int)
    frequencies = np.fft.rfftfreq(1 << (2 * int(fine[-1])).bit_length())[1:]
    sizes = np.r_[0, frequencies**-0.8] * (random.normal(size=(len(frequencies) + 1, 2)) @ [1, 1j])
    return np.fft.irfft(sizes)[fine]


@dataclass
class Motion:
    name: str
    make: str
    A: float = 1
    scale: str = "auto"
    cause: str = "diffusive"  # that is to be given, as often as at even times
    points: int = 20_000
    tracks: int = 1
    swings: bool = False

    def trial(self, kind, number):
        random = np.random.default_rng([4, zlib.crc32(f"{self.name} {kind}".encode()), number])
        every = times(kind, self.points * self.tracks, random)
        if self.swings:
            slowness = np.repeat(random.lognormal(size=len(every)), random.integers(5, 500))[: len(every)]
            every = np.cumsum(np.diff(every, prepend=-1) * slowness)
        tracks = [(t, MAKERS[self.make](t - t[0], random)) for t in every.reshape(self.tracks, -1)]
        return answer(tracks, "--scale", self.scale) | {"A": self.A}


MAKERS = {
    "trap": lambda t, random: trapped(t, random, 50) + noise(t, random, 0.3),
    "two": two_scales,
    "mass": with_mass,
    "slow mass": lambda t, random: with_mass(t, random, 20),
    "box": lambda t, random: abs((walk(t, random) + 20) % 40 - 20),
    "glitches": with_glitches,
    "rounded": lambda t, random: np.round(walk(t, random)),
    "trend": lambda t, random: walk(t, random) + 0.5 * t,
    "noisy": lambda t, random: walk(t, random) + noise(t, random, 0.3),
    "fractional": fractional,
    "ticks": lambda t, random: walk(np.linspace(0, t[-1], len(t)), random),
    "noise": lambda t, random: noise(t, random, 1),
}
MOTIONS = [
    Motion("a trap", "trap"),
    Motion("its long-time A", "trap", 0, "coarsest", "confined"),
    Motion("two scales", "two", 3, cause="several_scales", points=100_000),
    Motion("their long-time A", "two", 1, "coarsest", "imprecise", points=100_000),
    Motion("a mass", "mass"),
    Motion("… a slow one, in 100 tracks of 300", "slow mass", scale="coarsest", points=300, tracks=100),
    Motion("a box", "box"),
    Motion("glitches", "glitches"),
    Motion("rounded values", "rounded"),
    Motion("a trend", "trend"),
    Motion("1,000 tracks of 12", "noisy", points=12, tracks=1000),
    Motion("… in traps", "trap", points=12, tracks=1000),
    Motion("the exponent 0.6", "fractional", 0, cause="anomalous"),
    Motion("… in 1,000 tracks of 12", "fractional", 0, cause="anomalous", points=12, tracks=1000),
    Motion("steps that ignore the clock", "ticks", scale="coarsest"),
    Motion("… at a rate that swings", "ticks", scale="finest", cause="imprecise", swings=True),
    Motion("white noise", "noise", 0, cause="noise"),
]
# The table's labels, where they differ from the motions' names. Those seed the trials, and must not change.
LABELS = {
    "its long-time A": "… with `--scale coarsest`",
    "their long-time A": "… with `--scale coarsest`",
    "a mass": "a particle with inertia",
    "… a slow one, in 100 tracks of 300": "… with a longer velocity memory, in 100 tracks of 300 points",
    "1,000 tracks of 12": "1,000 tracks of 12 points",
    "the exponent 0.6": "anomalous diffusion with the exponent 0.6",
    "… in 1,000 tracks of 12": "… in 1,000 tracks of 12 points",
    "steps that ignore the clock": "increments whose size is independent of their duration",
    "… at a rate that swings": "… with a fluctuating sampling rate",
}


def motion_row(motion, groups):
    uneven = Group([row for kind in UNEVEN for row in groups[kind].rows])
    shares = {kind: len(group.where(cause=motion.cause).rows) / TRIALS for kind, group in groups.items()}
    ok = uneven.where(verdict="ok").rows
    wrong = sum(abs(row["A_corrected"] - motion.A) > 3 * row["A_se"] for row in ok)
    figures = [""] * 3
    if motion.A > 0:
        figures = [f"{groups['even'].rmse():.1%}", f"{uneven.rmse():.1%}", f"{uneven.coverage():.0%}"]
    others = Counter(row["cause"] for row in uneven.rows if row["cause"] != motion.cause).most_common(2)
    label = LABELS.get(motion.name, motion.name)
    cells = [label, f"`{motion.cause}`", *(f"{share:.0%}" for share in shares.values()), *figures, str(wrong)]
    # Each fails once in 10,000 times where 1.5% are wrong, and where three in four of even times' causes are given.
    is_met = wrong <= binom.isf(1e-4, len(uneven.rows), 0.015) and len(
        uneven.where(cause=motion.cause).rows
    ) >= binom.ppf(1e-4, len(uneven.rows), 0.75 * shares["even"])
    return [*cells, ", ".join(f"{count} {cause}" for cause, count in others)], is_met


def other_motions(workers):
    table = []
    for motion in MOTIONS:
        groups = {kind: Group(workers.starmap(motion.trial, [(kind, n) for n in range(TRIALS)])) for kind in STEPS}
        cells, is_met = motion_row(motion, groups)
        table.append(cells)
        if not is_met:
            yield motion.name
    pooled = ["RMSE at even times", "RMSE at uneven times", "coverage", "`ok` but off by > 3 SE", "other causes"]
    print_table(["motion", "expected cause", *STEPS, *pooled], table)


if __name__ == "__main__":
    with multiprocessing.Pool() as processes:
        missed = [*walks(processes), *other_motions(processes)]
    print("\n".join(f"MISSED: {goal}" for goal in missed) or "All goals are met.")
    sys.exit(1 if missed else 0)
