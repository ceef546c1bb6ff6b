"""Usage: check_webs.py DIR. Does half the step, or the place in the sample, change a web?"""

import os
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
# Model, A, v, sigma2 and epsilon, with sigma1 = 1. The first three are those of the reference.
SETTINGS = [
    ("basic", 1, 0.2, 1, 1),
    ("basic", 1, 0.5, 1, 1),
    ("basic", 3, 0.2, 1, 1),
    ("basic", 0.25, 0.3, 2, 1),
    ("basic", 1.2, 0.9, 0.5, 1),
    ("smooth", 2, 0.4, 1, 0.1),
    ("smooth", 1, 0.6, 1.5, 3),
]
REPLICATES = 200


def lay(out: Path, setting: tuple, refine: int) -> dict[str, np.ndarray]:
    keys = ("study.model", "grid.A", "grid.v", "grid.sigma2", "grid.epsilon")
    flags = [f"--{key}={value}" for key, value in zip(keys, setting, strict=True)]
    flags += ["--web.spacing=0.5", f"--web.refine={refine}", f"--study.replicates={REPLICATES}", "--output.paths=none"]
    words = ["mpirun", "-n", str(os.cpu_count()), ROOT / "build/monorun", "web", ROOT / "config/web.ini", "--out", out]
    subprocess.run([*words, *flags], check=True, capture_output=True)
    with h5py.File(out / "study.h5") as file:
        found = {name: file[name][0] for name in ("basis_weight", "cv", "md_cd")}
        return found | {"ends": file["weight"][0][:, :, [0, -1]].mean(axis=(1, 2))}


def error_of(values: np.ndarray) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values)))


def main(directory: Path) -> int:
    print("| model | A | v | σ₂ | `basis_weight` | `cv` | `md_cd` | half the step: `cv` | `md_cd` | the end rows |")
    print("|---" + "|--:" * 9 + "|")
    misses = 0
    for number, setting in enumerate(SETTINGS):
        usual, fine = (lay(directory / f"web{number}-{refine}", setting, refine) for refine in (1, 2))
        model, A, v, sigma2, epsilon = setting
        cells = [model + (f", ε = {epsilon}" if model == "smooth" else ""), str(A), str(v), str(sigma2)]
        cells += [f"{usual[name].mean():#.4g}" for name in ("basis_weight", "cv", "md_cd")]
        ratios = [
            (fine[name] / usual[name].mean(), error_of(usual[name]) / usual[name].mean()) for name in ("cv", "md_cd")
        ]
        for ratio, other_error in [*ratios, (usual["ends"] * v * 0.5, 0)]:
            change, error = ratio.mean() - 1, np.hypot(error_of(ratio), other_error)
            misses += abs(change) > 4 * error  # which one of 21 does once in 750 times
            cells.append(f"{100 * change:+.2f} ± {100 * error:.2f}%")
        print(f"| {' | '.join(cells)} |", flush=True)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
