"""Usage: check_fiber_map.py DIR [--quick] [--seed N]. Is `ok` right wherever a study file can put a fiber?

Each point of a random design is a study of its own, and one of its fibers is also calibrated from its points on the
belt or from the nozzle: with --dt, without, and as if measured. A study that warns is run again as it advises.
--quick takes the first 40 of the 1,000 points. MONORUN in the environment replaces build/monorun.
"""

import argparse
import csv
import json
import re
import subprocess
import sys
from itertools import pairwise
from math import ceil, log2, sqrt
from pathlib import Path

import h5py
import numpy as np

from results import MONORUN, Group, print_table

SEED = 5  # the rules were made and mended on the designs of the seeds 1 to 4
MOST_STEPS = 3e6  # of a path
REPLICATES = 4
RESULTS = ["verdict", "cause", "A_corrected", "A_se", "A_low", "A_high", "k_low", "k_high"]
RESULTS += ["sigma1_drift", "sigma1_se", "sigma2_drift", "sigma2_se"]
# The table's label for each route.
LABELS = {
    "run": "`run`, all",
    "run as advised": "`run` with the recommended `path.dt`",
    "calibrate --dt": "`calibrate` with `--dt`",
    "calibrate": "`calibrate` without `--dt`",
    "calibrate, measured": "`calibrate`, imperfect points",
}


def draw(random):
    """The model has no unit of length, so dt is free, and the rest is drawn in units of it."""

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    while True:
        dt = between(1e-4, 10)
        turning = between(1e-3, 0.3) if random.random() < 0.4 else between(0.3, 40)
        memory, sigma = between(1e-3, 30), 1 / between(1e-3, 2)
        model, scheme = [("basic", "euler"), ("smooth", "exponential"), ("smooth", "euler")][
            random.choice(3, p=[0.45, 0.4, 0.15])
        ]
        v = [0, random.uniform(0, 0.5), random.uniform(0.5, 1), 1 - between(1e-3, 0.1), 1][
            random.choice(5, p=[0.1, 0.55, 0.25, 0.08, 0.02])
        ]
        samples, sigma2 = round(between(300, 2e5)), sigma * between(0.4, 2.5)
        relaxation = turning * max(sigma, sigma2) ** 2 + 2 / turning
        burn_in = min(8 * relaxation, 2 * samples) if random.random() < 0.5 else 0
        needed = max(turning, 1 / min(sigma, sigma2)) * (20 if model == "basic" else 100)
        fewest = 1 + ceil(2 / min(sigma, sigma2))
        if model == "smooth" and scheme == "euler":
            needed, fewest = max(needed, 100 / memory), max(fewest, 1 + ceil(2 / memory))
        if (samples + burn_in) * 2 ** ceil(log2(max(needed, 1))) <= MOST_STEPS:
            break
    return {
        "study.model": model,
        "grid.A": (turning / dt) ** 0.5,
        "grid.v": v,
        "grid.epsilon": (memory * dt) ** 0.5,
        "grid.R": 1,
        "grid.sigma1": sigma * dt,
        "grid.sigma2": sigma2 * dt,
        "path.dt": dt,
        "path.samples": samples,
        "path.scheme": scheme,
        "path.burn_in": burn_in * dt,
        "path.substeps": max(ceil(needed / between(1, 30)), fewest) if random.random() < 0.1 else "auto",
        "analysis.angles": "simulated" if random.random() < 0.1 else "reconstructed",
    }


def run_study(directory, keys):
    """The rows, and the dt that the warning advises, if there is one."""
    study = directory / "study.ini"
    study.write_text(f"[study]\nreplicates = {REPLICATES}\n[analysis]\nk_max = 20\n[output]\npaths = 1\n")
    flags = [f"--{key}={value}" for key, value in keys.items()]
    words = [MONORUN, "run", study, "--out", directory / "study", "--overwrite", *flags]
    said = subprocess.run(words, check=True, capture_output=True, text=True).stderr
    advice = re.search(r"Use path.dt = (\S+) or less", said)
    with (directory / "study/estimates.csv").open(newline="") as file:
        return [row | {"warned": bool(advice)} for row in csv.DictReader(file)], advice and float(advice[1])


def calibrate(directory, points, *flags):
    np.save(directory / "fiber.npy", points)
    words = [MONORUN, "calibrate", directory / "fiber.npy", "--k-max=20", "--json", *flags]
    done = subprocess.run(words, capture_output=True, text=True)
    if done.returncode not in (0, 2):
        raise SystemExit(done.stderr)
    found = json.loads(done.stdout) if done.returncode == 0 else {"verdict": "no_scale", "cause": "refused"}
    return {name: "" if found.get(name) is None else str(found[name]) for name in RESULTS}


def measured(points, dt, random):
    """With noise, in whole pixels, or with points left out."""
    size = dt * np.exp(random.uniform(np.log(0.003), np.log(0.3)))
    kind = random.integers(3)
    if kind == 0:
        return points + random.normal(0, size, points.shape)
    if kind == 1:
        return np.round(points / size / 3) * size * 3
    return points[random.random(len(points)) > size / dt]


def calibrations(directory, keys, random):
    dt, v = keys["path.dt"], keys["grid.v"]
    with h5py.File(directory / "study/study.h5") as file:
        seen = np.c_[file["xi1"][0, 0], file["xi2"][0, 0]]
        step = dt / file["substeps_used"][0]
    # `calibrate` can't know what the integrator's step adds to A on a fast belt (docs/fibers.md).
    if v**2 * (2 - v**2) * keys["grid.A"] ** 2 * step / 4 > 0.005 * (1 - v**2) or keys["path.substeps"] != "auto":
        return
    on_belt = seen - np.outer(np.arange(len(seen)), [v * dt, 0])
    points, frame = (seen, "nozzle") if random.random() < 0.3 else (on_belt, "belt")
    for route, given, flags in [
        ("calibrate --dt", points, [f"--frame={frame}", f"--dt={dt}"]),
        ("calibrate", points, [f"--frame={frame}"]),
        ("calibrate, measured", measured(on_belt, dt, random), [f"--dt={dt}"] * random.integers(2)),
    ]:
        yield calibrate(directory, given, f"--v={v}", *flags) | {"route": route}


def survey(directory, seed, points):
    rows = []
    for point in range(points):
        random = np.random.default_rng([seed, point])
        keys = draw(random)
        paths, advised = run_study(directory, keys)
        found = [*(row | {"route": "run"} for row in paths), *calibrations(directory, keys, random)]
        rows += [row | keys | {"point": point, "A": keys["grid.A"]} for row in found]
        if advised:
            keys |= {"path.dt": advised, "path.burn_in": keys["path.burn_in"] * advised / keys["path.dt"]}
            paths, _ = run_study(directory, keys)
            rows += [row | keys | {"point": point, "A": keys["grid.A"], "route": "run as advised"} for row in paths]
    (directory / f"map{seed}.json").write_text(json.dumps(rows))
    return Group(rows)


def turning(row):
    return row["A"] ** 2 * row["path.dt"]


def chords_should_tell(row):
    """Coarse fibers that are long, have little memory, and lie on a slow belt within a wide range."""
    dt = row["path.dt"]
    return (
        0.5 < turning(row) < 7
        and (row["study.model"] == "basic" or row["grid.epsilon"] ** 2 < 0.03 * dt)
        and min(row["grid.sigma1"], row["grid.sigma2"]) > 4 * dt
        and row["grid.v"] < 0.5
        and row["path.samples"] > 5000
        and row["path.substeps"] == "auto"
    )


def table_row(name, group):
    ok = group.where(verdict="ok")
    figures = [""] * 4
    if ok.rows:
        figures = [f"{ok.bias():+.2%}", f"{ok.rmse():.1%}", f"{ok.coverage():.1%}", f"{ok.far_off():.1%}"]
    return [name, group.verdicts(), str(len(group.where(cause="too_coarse").rows)), *figures]


def missed_by(route, group):
    ok = group.where(verdict="ok")
    count = len(ok.rows)
    # Normal errors put 0.27% past three, and errors that are themselves estimated about 0.5%. Such a count passes
    # its mean by one and 3.3 standard deviations in under one design of 500.
    if ok.far_off() * count > 0.005 * count + 1 + 3.3 * sqrt(0.005 * count):
        yield f"{route}: too many are ok and past three errors"
    if ok.coverage() < 0.95 - 3.3 * sqrt(0.95 * 0.05 / count):
        yield f"{route}: coverage"
    # Student's law with 10 degrees of freedom, as for the shortest fibers, passes 6 once in 7,500 times.
    if any(abs(float(row["A_corrected"]) - row["A"]) > 6 * float(row["A_se"]) for row in ok.rows):
        yield f"{route}: one is ok and past six errors"
    # Their errors are under 3%, so only a misfit by chance takes the ok from one.
    plain = [row["verdict"] == "ok" for row in group.rows if chords_should_tell(row)]
    if route in ("run", "calibrate --dt", "calibrate") and plain.count(False) > 1 + 0.05 * len(plain):
        yield f"{route}: coarse fibers get no ok"
    if route == "run as advised" and any(row["warned"] or row["cause"] == "too_coarse" for row in group.rows):
        yield "the warning's advice does not work"


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--seed", type=int, default=SEED)
    asked = parser.parse_args()
    asked.directory.mkdir(parents=True, exist_ok=True)
    routes = survey(asked.directory, asked.seed, 40 if asked.quick else 1000).by("route")
    rows = [
        table_row(
            f"`run`, A²Δ up to {high}" if high == 0.1 else f"… {low} to {high}",
            Group([r for r in routes["run",].rows if low < turning(r) <= high]),
        )
        for low, high in pairwise([0.001, 0.1, 0.5, 2, 8, 40])
    ]
    rows += [table_row(label, routes[route,]) for route, label in LABELS.items() if (route,) in routes]
    print_table(
        ["fibers", "ok / marginal / no_scale", "cause `too_coarse`", "bias", "RMSE", "coverage", "off by > 3 SE"], rows
    )
    missed = [goal for (route,), group in routes.items() for goal in missed_by(route, group)]
    print("\n".join(f"MISSED: {goal}" for goal in missed) or "All goals are met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
