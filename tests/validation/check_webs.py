"""Usage: check_webs.py DIR. Does half the step, or the place in the sample, change a web?"""

import os
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
# Changes to the basic model with A = 1, v = 0.2 and both ranges 1. The first five are those of the reference.
SETTINGS = [
    {},
    {"v": 0.5},
    {"A": 3},
    {"swing_across": 2, "swing_period": 20},
    {"sigma2": 0.5, "phi": 45},
    {"A": 0.25, "v": 0.3, "sigma2": 2},
    {"A": 1.2, "v": 0.9, "sigma2": 0.5},
    {"model": "smooth", "A": 2, "v": 0.4, "epsilon": 0.1},
    {"model": "smooth", "v": 0.6, "sigma2": 1.5, "epsilon": 3},
    {"A": 2, "swing_across": 5, "swing_period": 10},
    {"A": 0.5, "swing_along": 3, "swing_period": 25},
    {"A": 2, "v": 0.4, "sigma2": 2, "phi": -30, "swing_across": 3, "swing_along": 3, "swing_period": 50},
]
REPLICATES = 200


def lay(out: Path, setting: dict, refine: int) -> dict[str, np.ndarray]:
    flags = [
        f"--{'study' if key == 'model' else 'web' if key.startswith('swing') else 'grid'}.{key}={value}"
        for key, value in ({"v": 0.2} | setting).items()
    ]
    flags += ["--web.spacing=0.5", f"--web.refine={refine}", f"--study.replicates={REPLICATES}", "--output.paths=none"]
    words = ["mpirun", "-n", str(os.cpu_count()), ROOT / "build/monorun", "web", ROOT / "config/web.ini", "--out", out]
    subprocess.run([*words, *flags], check=True, capture_output=True)
    with h5py.File(out / "study.h5") as file:
        found = {name: file[name][0] for name in ("basis_weight", "cv", "md_cd")}
        return found | {"ends": file["weight"][0][:, :, [0, -1]].mean(axis=(1, 2))}


def error_of(values: np.ndarray) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values)))


def main(directory: Path) -> int:
    print(
        "| setting | `basis_weight` | `cv` | `md_cd` | change of `cv` at half the step |"
        " change of `md_cd` at half the step | weight error in the end rows |"
    )
    print("|---" + "|--:" * 6 + "|")
    misses = 0
    for number, setting in enumerate(SETTINGS):
        usual, fine = (lay(directory / f"web{number}-{refine}", setting, refine) for refine in (1, 2))
        v = setting.get("v", 0.2)
        cells = [", ".join(f"{key} = {value}" for key, value in setting.items()) or "basic model, A = 1, v = 0.2"]
        cells += [f"{usual[name].mean():#.4g}" for name in ("basis_weight", "cv", "md_cd")]
        ratios = [
            (fine[name] / usual[name].mean(), error_of(usual[name]) / usual[name].mean()) for name in ("cv", "md_cd")
        ]
        for ratio, other_error in [*ratios, (usual["ends"] * v * 0.5, 0)]:
            change, error = ratio.mean() - 1, np.hypot(error_of(ratio), other_error)
            misses += abs(change) > 4 * error  # which one of 36 does once in 440 times
            cells.append(f"{100 * change:+.2f} ± {100 * error:.2f}%")
        print(f"| {' | '.join(cells)} |", flush=True)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
