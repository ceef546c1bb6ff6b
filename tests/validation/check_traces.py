"""Usage: check_traces.py DIR. Do the intervals of `calibrate` hold on fibers as an image analysis gives them?

No constant of the tracing was set on these fibers.
"""

import json
import os
import subprocess
import sys
from functools import partial
from multiprocessing import Pool
from pathlib import Path

import h5py
import numpy as np

from results import MONORUN

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/integration"))
from tracing import chain, every_pixel, simplified, whole_pixels  # noqa: E402

COUNT = 20
# The model's keys, and the side of a pixel.
FIBERS = [
    (dict(model="smooth", A=20, v=0.15, sigma1=0.06, sigma2=0.05, epsilon=0.008, dt=1e-4, samples=400000), 3e-4),
    (dict(model="smooth", A=5, v=0.4, sigma1=1, sigma2=1, epsilon=0.02, dt=5e-4, samples=500000), 2e-3),
    (dict(model="basic", A=3, v=0.05, sigma1=0.8, sigma2=1.2, epsilon=1, dt=2e-3, samples=300000), 0.02),
    (dict(model="basic", A=0.4, v=0.25, sigma1=12, sigma2=9, epsilon=1, dt=0.04, samples=300000), 0.2),
    (dict(model="smooth", A=1.5, v=0.2, sigma1=2, sigma2=1, epsilon=0.25, dt=4e-3, samples=300000), 0.015),
]
TRACINGS = {
    "a skeleton's chain of pixels": chain,
    "every pixel that the fiber touches": every_pixel,
    "points 4 pixels apart, rounded to whole pixels": partial(whole_pixels, apart=4),
    "a skeleton, simplified with a tolerance of 1.5 pixels": lambda points: simplified(chain(points), 1.5),
    "points with a noise of half a pixel": lambda points: (
        points[::3] + np.random.default_rng(len(points)).normal(0, 0.5, points[::3].shape)
    ),
}
ESTIMATES = {
    "A": ("A_corrected", "A_se"),
    "sigma1": ("sigma1_drift", "sigma1_se"),
    "sigma2": ("sigma2_drift", "sigma2_se"),
}


def simulate(out: Path, keys: dict) -> None:
    sections = {"model": "study", "dt": "path", "samples": "path"}
    flags = [f"--{sections.get(key, 'grid')}.{key}={value}" for key, value in keys.items()]
    words = [
        MONORUN,
        "run",
        ROOT / "config/industrial.ini",
        "--out",
        out,
        f"--study.replicates={COUNT}",
        "--study.seed=7",
    ]
    subprocess.run([*words, *flags], check=True, capture_output=True)


def calibrate(directory: Path, tracing: str, number: int, replicate: int) -> list[float]:
    """Whether it is `ok`, the relative error of A and its standard error, and the errors in standard errors."""
    keys, pixel = FIBERS[number]
    with h5py.File(directory / f"fibers{number}/study.h5") as file:
        x, y = file["xi1"][0, replicate], file["xi2"][0, replicate]
    points = np.c_[x - keys["v"] * keys["dt"] * np.arange(len(x)), y]
    trace = directory / f"trace{os.getpid()}.npy"
    np.save(trace, pixel * TRACINGS[tracing](points / pixel))
    words = [MONORUN, "calibrate", trace, f"--v={keys['v']}", "--json"]
    found = json.loads(subprocess.run(words, check=True, capture_output=True).stdout)
    value = {name: np.nan if one is None else one for name, one in found.items()}
    z = [(value[estimate] - keys[name]) / value[error] for name, (estimate, error) in ESTIMATES.items()]
    return [found["verdict"] == "ok", value["A_corrected"] / keys["A"] - 1, value["A_se"] / keys["A"], *z]


def main(directory: Path) -> int:
    for number, (keys, _) in enumerate(FIBERS):
        simulate(directory / f"fibers{number}", keys)
    print(
        f"| trace | `ok`, of {COUNT * len(FIBERS)} | A estimated | bias of A | median SE of A | coverage of A |"
        " coverage of σ₁ | coverage of σ₂ | `ok` but off by > 3 SE |"
    )
    print("|---" + "|--:" * 8 + "|")
    misses = 0
    with Pool() as pool:
        for tracing in TRACINGS:
            tasks = [(directory, tracing, number, r) for number in range(len(FIBERS)) for r in range(COUNT)]
            rows = np.array(pool.starmap(calibrate, tasks))
            is_ok, errors, spreads, z = rows[:, 0] == 1, rows[:, 1], rows[:, 2], np.abs(rows[:, 3:])
            held = np.sum(z < 1.96, axis=0) / np.sum(~np.isnan(z), axis=0)
            # Of 100 intervals that each hold with 95%, fewer than 87 do so once in 2,000 times.
            misses += held[0] < 0.87
            cells = [
                is_ok.sum(),
                np.sum(~np.isnan(errors)),
                f"{np.nanmean(errors):+.1%}",
                f"{np.nanmedian(spreads):.1%}",
            ]
            cells += [*(f"{share:.0%}" for share in held), np.sum(is_ok & (z[:, 0] > 3))]
            print(f"| {tracing} | {' | '.join(map(str, cells))} |", flush=True)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
