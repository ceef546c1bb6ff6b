"""Usage: fit_constants.py

Fits the estimator's two empirical constants again, and exits with 1 if the code's values no longer suit.
"""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from mixtures import TUNED_ON, mixture

ROOT = Path(__file__).parents[2]


def numbers_in(file, pattern):
    return np.array(re.search(pattern, (ROOT / "src/estimate" / file).read_text()).groups(), dtype=float)


def overlap_holds():
    """The variance of the share of turns of Brownian motion, over the binomial one, as a k + b + c / k."""
    lags, walks, count = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64]), 20000, 8192
    rng = np.random.default_rng(1)
    shares = np.empty((walks, len(lags)))
    for row in shares:
        x = np.cumsum(rng.normal(size=count))
        for i, k in enumerate(lags):
            rises = x[k:] > x[:-k]
            row[i] = np.mean(rises[k:] != rises[:-k])
    measured = shares.var(axis=0) * 4 * (count - 2 * lags)
    terms = np.stack([lags, np.ones(len(lags)), 1 / lags], axis=1)
    fitted = np.linalg.lstsq(terms / measured[:, None], np.ones(len(lags)))[0]
    used = numbers_in("runs/curves.cpp", r"overlap = ([\d.]+) \* k \+ ([\d.]+) \+ ([\d.]+) / k")
    worst = np.max(np.abs(terms @ used / measured - 1))
    print(f"L_se: the fit gives {fitted.round(2)}. The code has {used}, which is off by {worst:.1%} at most.\n")
    # A variance from 20,000 walks has a standard error of 1%.
    return worst < 0.045


def limit_step_chance_holds():
    """With the code's chance, and not without any, the mixtures that the rules were made on meet the goals."""
    (used,) = numbers_in("rules.hpp", r"limit_step_chance = ([\d.]+)")
    chances = [0, used / 4, used / 2, used, 2 * used]
    misses = [[] for _ in chances]
    for number in range(TUNED_ON):
        series = mixture(number)
        words = [ROOT / "build/tests/vary_hidden_steps", *map(str, chances)]
        lines = subprocess.run(words, input=series.x.tobytes(), capture_output=True, check=True).stdout.splitlines()
        for found, (A, A_se, verdict) in zip(misses, map(bytes.split, lines), strict=True):
            if verdict == b"ok":
                found.append(abs(float(A) - series.long_time_A) / float(A_se))
    print("| prior probability | fraction `ok` | coverage | off by > 3 SE |\n|--:|--:|--:|--:|")
    good = []
    for chance, z in zip(chances, map(np.array, misses), strict=True):
        print(f"| {chance:g} | {len(z) / TUNED_ON:.1%} | {np.mean(z < 1.96):.1%} | {np.mean(z > 3):.2%} |")
        good.append(0.92 <= np.mean(z < 1.96) <= 0.98 and np.mean(z > 3) < 0.015)
    return good[3] and not good[0]


if __name__ == "__main__":
    sys.exit(0 if all([overlap_holds(), limit_step_chance_holds()]) else 1)
