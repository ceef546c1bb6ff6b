"""Usage: check_frozen.py [--quick] [--first-seed N] [--seeds N] [--only WORD] [--program FILE]

Prints the tables of docs/validation.md on values that stand still and on rounding, and fails if a goal is missed.
"""

import argparse
import json
import subprocess
import tempfile
import zlib
from pathlib import Path

import numpy as np
from scipy.stats import binom

from results import print_table
from tied_series import BEYOND_REACH, MAY_BE_UNSURE, ROUNDED, STILL

# Each goal fails by chance this seldom, so all hold together in 99% of runs.
CHANCE = 1e-4
# The tables' labels, where they differ from the names in tied_series.py. Those seed the inputs, and must not change.
LABELS = {
    "gaps filled forwards": "gaps filled with the previous value",
    "gaps filled backwards": "gaps filled with the next value",
    "single samples repeated": "single samples repeated, no jump",
    "rounded to under a step, no jump": "rounded to under a step and stuck, no jump",
    "stuck at a fill value": "stuck at a fill value, such as −999",
    "at the end of the range": "clipped at the limits of the sensor's range",
    "tracks padded with their end": "tracks padded with their first or last position",
    "rounded tracks, padded": "rounded tracks, padded with their first or last position",
    "padded tracks, drift removed": "padded tracks with a common drift, `--remove-drift`",
    "cells of 0.001 to 4 steps": "rounded to a grid of 0.001 to 4 steps",
    "4 to 6 significant digits": "rounded to 4 to 6 significant digits",
    "cells of 2 to 200 steps": "rounded to a grid of 2 to 200 steps",
    "a trap of a few cells": "a trap only a few grid spacings wide",
    "a smooth motion": "a smoothed random walk, rounded",
    "a curve with no noise": "a curve with no noise, rounded",
    "tracks, cells of 0.01 to 20 steps": "tracks rounded to a grid of 0.01 to 20 steps",
    "prices": "prices with a fixed tick size",
    "counts": "counts of random events",
}


def estimate(program, case):
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, case.x)
        words = [program, "estimate", file.name, "--dt", "1", "--k-max", "2", "--json", *case.flags]
        return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)


def judge(program, case):
    """The miss in errors and as a share, if the verdict is ok; then the values set aside, and the true number."""
    found = estimate(program, case)
    miss = found["A_corrected"] - case.A if found["verdict"] == "ok" else np.nan
    return miss / (found["A_se"] or np.nan), miss / (case.A or np.nan), found.get("frozen", 0), case.frozen


def is_too_many(count, trials, share):
    return binom.sf(count - 1, trials, share) < CHANCE


def check_family(name, each):
    """Returns the table's row, and the goals that are missed."""
    z, miss, frozen, truth = each.T
    is_ok = np.isfinite(z)
    z, far = z[is_ok], np.sum(abs(z) > 3)
    missed = []
    # As for all other series, under 1.5% of the ok results may be past three errors. None may be past five.
    if is_too_many(far, len(z), 0.015) or np.any(abs(z) > 5):
        missed.append(f"{name}: ok and far off")
    # A bias of half an error leaves a coverage of 92%. The mean of z is known to 1 / sqrt(count).
    if len(z) > 0 and abs(z.mean()) > 0.5 + 3.7 / np.sqrt(len(z)):
        missed.append(f"{name}: bias")
    # A shy verdict is no answer. Without ties, a tenth of such series may be too short or too stiff for an ok.
    if name not in MAY_BE_UNSURE and is_too_many(np.sum(~is_ok), len(is_ok), 0.1):
        missed.append(f"{name}: few ok")
    if truth.sum() == 0 and is_too_many(np.count_nonzero(frozen), len(frozen), 0.002):
        missed.append(f"{name}: values set aside")
    aside = f"{np.mean(frozen / np.maximum(1, truth)):.0%}" if truth.any() else str(np.count_nonzero(frozen))
    bias = f"{np.mean(miss[is_ok]):+.2%}" if np.isfinite(miss).any() else ""
    label = LABELS.get(name, name)
    return [label, str(len(z)), bias, f"{np.mean(abs(z) < 1.96):.0%}" if len(z) else "", str(far), aside], missed


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--quick", action="store_const", const=12, dest="seeds", default=100)
    parser.add_argument("--seeds", type=int)
    parser.add_argument("--first-seed", type=int, default=6000)
    parser.add_argument("--only", default="")
    parser.add_argument("--program", default=Path(__file__).resolve().parents[2] / "build/monorun")
    asked = parser.parse_args()
    seeds = range(asked.first_seed, asked.first_seed + asked.seeds)
    missed = []
    tables = ((STILL | BEYOND_REACH, "stuck values excluded"), (ROUNDED, "inputs with excluded values"))
    for families, last_column in tables:
        rows = []
        for name, draw in families.items():
            if asked.only not in name:
                continue
            cases = (draw(np.random.default_rng([zlib.crc32(name.encode()), seed])) for seed in seeds)
            row, own = check_family(name, np.array([judge(asked.program, case) for case in cases]))
            rows.append(row)
            missed += [] if name in BEYOND_REACH else own
        print_table(["input", f"`ok`, of {len(seeds)}", "bias", "coverage", "off by > 3 SE", last_column], rows)
    if missed:
        raise SystemExit("Missed: " + "; ".join(missed))


if __name__ == "__main__":
    main()
