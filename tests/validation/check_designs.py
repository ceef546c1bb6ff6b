"""Checks Sobol indices against their exact values and SALib, and [until] against the least possible work."""

import csv
import json
import math
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from SALib.analyze import sobol as salib_analyze
from SALib.sample import sobol as salib_sample

MONORUN = Path(__file__).resolve().parents[2] / "build/monorun"
RUNS = 2048
SAMPLES = 50
# Of a walk with A = 1, the square of A_naive is a mean of squared normals. So this has the mean 0 and the variance 1.
NOISE = f"(A_naive^2 - 1) * sqrt({SAMPLES} / 2)"
Array = NDArray[np.float64]


@dataclass(frozen=True)
class Function:
    name: str
    formula: str  # of x1, x2 ...
    values: Callable[[Array], Array]
    ends: tuple[float, float]
    first: Array
    total: Array
    noise: float


def ishigami(noise: float) -> Function:
    a, b, ac = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * (1 / 18 - 1 / 50)
    return Function(
        f"Ishigami, noise {noise:g}",
        "sin(x1) + 7 * sin(x2)^2 + 0.1 * x3^4 * sin(x1)",
        lambda x: np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2,
        (-math.pi, math.pi),
        np.array([a, b, 0]) / (a + b + ac),
        np.array([a + ac, b, ac]) / (a + b + ac),
        noise,
    )


def product(name: str, factors: list[str], values: Callable[[Array], Array], parts: Array, noise: float) -> Function:
    """Of factors with the mean 1 and these variances."""
    whole = np.prod(1 + parts)
    total = parts * whole / (1 + parts) / (whole - 1)
    return Function(name, " * ".join(factors), values, (0, 1), parts / (whole - 1), total, noise)


def sobol_g(weights: list[float], noise: float) -> Function:
    a = np.array(weights)
    return product(
        f"Sobol's G, a = {', '.join(map(str, weights))}",
        [f"(abs(4 * x{i + 1} - 2) + {own}) / (1 + {own})" for i, own in enumerate(weights)],
        lambda x: np.prod((np.abs(4 * x - 2) + a) / (1 + a), axis=1),
        1 / (3 * (1 + a) ** 2),
        noise,
    )


def steps(heights: list[float]) -> Function:
    h = np.array(heights)
    return product(
        "a product of step functions",
        [f"(1 + {own} * ((x{i + 1} > 0.3) - 0.7))" for i, own in enumerate(heights)],
        lambda x: np.prod(1 + h * ((x > 0.3) - 0.7), axis=1),
        0.21 * h**2,
        0.1,
    )


def run_walks(out: Path, noise: str, grid: list[str], *settings: str) -> None:
    names = [line.split("=")[0] for line in grid]
    lines = ["[study]", "model = custom", "[model]", f"dx = {noise} * dW", f"start.x = 0 * ({' + '.join(names)})"]
    lines += ["[grid]", *grid, "[path]", "dt = 1", f"samples = {SAMPLES}", "[analysis]", "k_max = 2"]
    (study := out.with_suffix(".ini")).write_text("\n".join([*lines, "[output]", "paths = none"]))
    words = [str(MONORUN), "run", str(study), "--out", str(out), "--overwrite", *(f"--{one}" for one in settings)]
    subprocess.run(words, check=True, capture_output=True)


def our_indices(function: Function, seed: int, method: str, replicates: int, out: Path) -> dict[str, Array]:
    grid = [f"x{i + 1} = between({function.ends[0]}, {function.ends[1]})" for i in range(len(function.first))]
    design = [f"design.method={method}", f"design.points={RUNS // replicates}", f"study.replicates={replicates}"]
    run_walks(out, "1", grid, *design, f"study.seed={seed}")
    words = [
        str(MONORUN),
        "sensitivity",
        str(out),
        "--json",
        "--of",
        f"{function.formula} + {function.noise} * {NOISE}",
    ]
    found = json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)
    return {name: np.array(found[name]) for name in ("S1", "ST", "S1_conf", "ST_conf", "noise_share")}


def salib_indices(function: Function, seed: int, base: int) -> dict[str, Array]:
    count = len(function.first)
    problem = {"num_vars": count, "names": [f"x{i}" for i in range(count)], "bounds": [function.ends] * count}
    with warnings.catch_warnings(action="ignore"):  # of a base that is no power of two
        x = salib_sample.sample(problem, base, calc_second_order=False, seed=seed)
    y = function.values(x) + function.noise * np.random.default_rng(seed).normal(size=len(x))
    return dict(salib_analyze.analyze(problem, y, calc_second_order=False, num_resamples=2, seed=seed))


def errors_of(found: dict[str, Array], function: Function) -> Array:
    return np.abs(np.concatenate([found["S1"] - function.first, found["ST"] - function.total]))


def check_indices(function: Function, method: str, replicates: int, share: float, seeds: range, out: Path) -> bool:
    ours = [our_indices(function, seed, method, replicates, out) for seed in seeds]
    errors = np.array([errors_of(found, function) for found in ours])
    widths = np.array([np.concatenate([found["S1_conf"], found["ST_conf"]]) for found in ours])
    # SALib gets no second-order terms to pay for, and the better of all the runs and a balanced part of them.
    most = RUNS // (len(function.first) + 2)
    theirs = min(
        np.mean([errors_of(salib_indices(function, seed, base), function).max() for seed in range(1, 41)])
        for base in (most, 1 << (most.bit_length() - 1))
    )
    worst, coverage = errors.max(axis=1).mean(), np.mean(errors <= widths)
    # The indices of one study err together, so the studies count as the trials. Three errors are allowed.
    is_met = bool(worst <= share * theirs and coverage >= 0.95 - 3 * math.sqrt(0.95 * 0.05 / len(seeds)))
    print(
        f"| {function.name} | {method}, {RUNS // replicates} × {replicates} | {worst:.4f} | {theirs:.4f} | "
        f"{worst / theirs:.2f} | ≤ {share:g}: {'met' if is_met else 'MISSED'} | {widths.mean():.3f} | {coverage:.1%} |",
        flush=True,
    )
    return is_met


def check_until(fewest: int, copies: int, out: Path) -> bool:
    """24 sizes of noise from 1 to 8, of which the least needs `fewest` replicates."""
    mean = math.sqrt(2 / SAMPLES) * math.exp(math.lgamma((SAMPLES + 1) / 2) - math.lgamma(SAMPLES / 2))
    target = math.sqrt((1 - mean**2) / fewest)
    grid = ["s = logspace(1, 8, 24)", f"copy = linspace(1, {copies}, {copies})"]
    run_walks(out, "s", grid, f"until.A_naive={target}", "until.max_replicates=4000")
    with open(out / "summary.csv") as file:
        table = list(csv.DictReader(file))
    s, count, means, errors = (
        np.array([float(row[name]) for row in table]) for name in ("s", "paths_done", "A_naive_mean", "A_naive_se")
    )
    work, coverage = count.sum() / np.sum(fewest * s**2), np.mean(np.abs(means - mean * s) <= 1.96 * errors)
    # A sample is allowed three of its errors.
    is_met = bool(work <= 1.25 and coverage >= 0.93 - 3 * math.sqrt(0.93 * 0.07 / len(s)) and np.all(errors <= target))
    print(
        f"| {fewest} to {64 * fewest} | {len(s)} | {work:.3f} | {64 * len(s) / np.sum(s**2):.2f} | {coverage:.1%} | "
        f"{'met' if is_met else 'MISSED'} |",
        flush=True,
    )
    return is_met


def main(is_quick: bool) -> None:
    cases = [(ishigami(1), "sobol", 2, 0.2), (sobol_g([0, 1, 4.5, 9, 99, 99, 99, 99], 0.1), "sobol", 2, 1)]
    if not is_quick:
        cases += [(ishigami(1), "sobol", 1, 0.2), (ishigami(1), "lhs", 2, 0.2), (ishigami(0.3), "sobol", 2, 0.2)]
        cases += [(ishigami(3), "sobol", 2, 0.2), (sobol_g([0, 0, 0, 0], 0.1), "sobol", 2, 1)]
        cases += [(steps([1.2, 0.8, 0.4]), "sobol", 2, 1)]
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        print(
            "| function | design | largest error, monorun | largest error, SALib | ratio | goal |"
            " mean half-width | coverage |"
        )
        print("|---|---|--:|--:|--:|---|--:|--:|")
        met = [check_indices(*case, range(1, 5 if is_quick else 31), out) for case in cases]
        print(
            "\n| replicates needed per point | points | relative work with `[until]` |"
            " relative work with equal replicates | coverage with `[until]` | goals |"
        )
        print("|---|--:|--:|--:|--:|---|")
        met += [check_until(fewest, 4 if is_quick else 100, out) for fewest in ((10,) if is_quick else (4, 10))]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main("--quick" in sys.argv)
