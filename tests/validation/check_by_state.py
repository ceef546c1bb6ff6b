"""Usage: check_by_state.py [FIRST_SEED [SHARE_OF_SEEDS [WORD]]]

Prints the tables of docs/validation.md on A(x) and F(x), for the rows that hold WORD, and fails if a goal is missed.
"""

import json
import subprocess
import sys
import tempfile

import numpy as np
from scipy.stats import binom

from results import MONORUN, print_table
from state_models import CONSTANT, VARYING
from state_ranges import COUNTS, LAYOUTS, pool

# The greatest RMS error of A(x), where there is a goal.
GOALS = {"0.5 √(1 + x²)": 0.005, "square root": 0.005, "double well": 0.005, "… white noise 0.02": 0.01}
# The tables' labels for the names that also serve as keys.
LABELS = {
    "0.5 √(1 + x²)": "A = 0.5 √(1 + x²)",
    "from one start": "starting at one point",
    "far apart": "starting far apart",
    "in traps of one rate": "in traps with the same relaxation rate",
    "in one potential": "in the same potential",
}


def estimate(y, dt, *flags):
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, y)
        words = [MONORUN, "estimate", file.name, "--dt", str(dt), "--json", *flags]
        return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)


def judge(model, rng):
    """Over the bins of the central 90% of the states: the mean squared errors and the coverages, then the flag."""
    x, y = model.series(rng)
    y = y.reshape(-1, model.track_length).T[:, :, None] if model.track_length else y
    found = estimate(y, model.dt, "--by-state", *(["--period", str(model.period)] if model.period else []))
    by = {name: np.array(values, float) for name, values in found["by_state"].items()}
    low, high = np.quantile(x, [0.05, 0.95])
    central = (by["x"] >= low) & (by["x"] <= high) & ~np.isnan(by["A"])
    if not central.any():
        return [np.nan] * 4 + [found["state_dependent"]]
    at, A, A_se, F, F_se = (by[name][central] for name in ("x", "A", "A_se", "F", "F_se"))
    A_off, F_off = A - model.A(at), F - model.F(at)
    means = [(A_off / model.A(at)) ** 2, F_off**2, abs(A_off) <= 1.96 * A_se, abs(F_off) <= 1.96 * F_se]
    return [*map(np.mean, means), found["state_dependent"]]


def judge_counts(draw, rng):
    """Over all bins: whether one inside has no number, the mean squared error, the coverage, and the flag."""
    x, A = draw(rng)
    found = estimate(x, 1, "--by-state")
    by = {name: np.array(values, float) for name, values in found["by_state"].items()}
    if len(by["x"]) == 0:
        return [np.nan] * 3 + [found["state_dependent"]]
    off = by["A"] - A(by["x"])
    means = [np.isnan(off).any(), np.nanmean((off / A(by["x"])) ** 2), np.mean(abs(off) <= 1.96 * by["A_se"])]
    return [*means, found["state_dependent"]]


def are_too_many(flags):
    """For the goal of under 2% of false flags. A row that meets it fails once in 1,000 times."""
    return binom.sf(sum(flags) - 1, len(flags), 0.02) < 1e-3


def check_counts(seeds, word):
    rows = []
    for number, (name, (draw, is_constant)) in enumerate(COUNTS.items()):
        if word not in name:
            continue
        each = np.array([judge_counts(draw, np.random.default_rng([number, 2, seed])) for seed in seeds])
        holes, squares, held, flagged = np.nanmean(each, axis=0)
        shares = (np.isfinite(each[:, 0]).mean(), holes, held, flagged)
        rows.append([name, f"{squares**0.5:.2%}", *(f"{value:.1%}" for value in shares)])
        if holes > 0 or held < 0.9 - 2 * np.nanstd(each[:, 2]) / np.sqrt(len(each)):
            yield f"{name}: holes, or the bands"
        if is_constant and are_too_many(each[:, 3]):
            yield f"{name}: false flags"
    print_table(["series", "RMSE of A(x)", "A(x) given", "with an empty bin", "coverage of A(x)", "flagged"], rows)


def check_pools(seeds, word):
    rows = []
    for number, layout in enumerate(LAYOUTS):
        if word not in f"pools {layout}":
            continue
        mixed, varying, both = (
            [
                estimate(pool(np.random.default_rng([number, 3, seed]), layout, *kind), 1)["state_dependent"]
                for seed in seeds
            ]
            for kind in ((True, False), (False, True), (True, True))
        )
        rows.append([LABELS[layout], *(f"{np.mean(flags):.0%}" for flags in (mixed, varying, both))])
        if are_too_many(mixed):
            yield f"pools {layout}: false flags"
        # Like tracks must show their A(x) in nine pools of ten.
        if binom.cdf(sum(varying), len(varying), 0.9) < 1e-3:
            yield f"pools {layout}: no flags"
    print_table(
        ["tracks", "flagged if a mixture (false alarms)", "flagged if A varies with x", "flagged if both"], rows
    )


def main(first_seed=5000, share=1.0, word=""):
    some = range(int(first_seed), int(first_seed) + round(100 * float(share)))
    missed = [*check_counts(some, word), *check_pools(some, word)]
    for models, seeds, is_constant in ((VARYING, 40, False), (CONSTANT, 200, True)):
        rows = []
        for number, (name, model) in enumerate(models.items()):
            if word not in name:
                continue
            chosen = range(int(first_seed), int(first_seed) + round(seeds * float(share)))
            each = np.array([judge(model, np.random.default_rng([number, is_constant, seed])) for seed in chosen])
            A_squares, F_squares, A_held, F_held, flagged = np.nanmean(each, axis=0)
            shares = (np.isfinite(each[:, 0]).mean(), A_held, F_held, flagged)
            errors = [f"{A_squares**0.5:.2%}", f"{F_squares**0.5:.2g}"]
            rows.append([LABELS.get(name, name.strip()), *errors, *(f"{value:.1%}" for value in shares)])
            if A_squares**0.5 > GOALS.get(name.strip(), 1) and model.mass == 0:
                missed.append(f"{name.strip()}: the error of A")
            if is_constant and flagged >= 0.02:
                missed.append(f"{name}: false flags")
            # The goal is 90 to 98%. A row's seeds give its coverage only to the error of their mean.
            room = 0.04 + 2 * np.nanstd(each[:, 2:4], axis=0) / np.sqrt(len(each))
            if not is_constant and np.any(abs(np.array([A_held, F_held]) - 0.94) > room):
                missed.append(f"{name.strip()}: the bands")
        header = ["RMSE of A(x)", "RMSE of F(x)", "A(x) given", "coverage of A(x)", "coverage of F(x)", "flagged"]
        print_table(["series", *header], rows)
    if missed:
        raise SystemExit("Missed: " + "; ".join(missed))


if __name__ == "__main__":
    main(*sys.argv[1:])
