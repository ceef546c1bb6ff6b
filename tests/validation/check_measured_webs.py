"""Usage: check_measured_webs.py DIR. Does a measured web agree with its own setting, and with no other?"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from results import MONORUN

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "scripts"))
from monorun import open_study  # noqa: E402
from monorun.report.agreement import Comparison  # noqa: E402
from monorun.report.measured_map import MeasuredMap  # noqa: E402

SCANS = 8  # of each setting
GRID = ["--grid.A=0.5, 1, 2", "--grid.v=0.1", "--grid.sigma=1", "--web.spacing=0.25, 0.5, 4", "--output.paths=none"]
# The side of a pixel and of the map, and the noise of a pixel over the map's standard deviation.
KINDS = [(0.5, 64, 0), (0.5, 64, 0.5), (0.5, 24, 0.2), (0.125, 48, 0.5), (0.21, 64, 0.2), (1.5, 120, 0.2)]


def lay(out: Path, *flags: str) -> Path:
    words = ["mpirun", "-n", str(os.cpu_count()), MONORUN, "web", ROOT / "config/web.ini", "--out", out, *GRID, *flags]
    subprocess.run(words, check=True, capture_output=True)
    return out


def main(directory: Path) -> int:
    print(
        "| pixel size | side of the scan | noise | true setting agrees | true setting is the closest |"
        " wrong settings that agree |"
    )
    print("|--:" * 6 + "|")
    random, misses = np.random.default_rng(32), 0
    with open_study(lay(directory / "grid", "--web.cell=0.5", "--web.width=64", "--web.length=100")) as study:
        for number, (pixel, side, noise) in enumerate(KINDS):
            sample = [f"--web.cell={pixel}", f"--web.width={1.5 * side}", f"--web.length={side}"]
            real = lay(
                directory / f"real{number}", *sample, f"--study.seed={100 + number}", f"--study.replicates={SCANS}"
            )
            found = []
            with open_study(real) as scans:
                for point, replicate in np.argwhere(scans.done):
                    weights = scans.web(replicate, point=point).weight[3 : 3 + round(side / pixel)]
                    values = weights + random.normal(0, noise * weights.std(), weights.shape)
                    fits = Comparison(study, MeasuredMap("scan", values, pixel, "proportional", [])).fits
                    others = np.mean([fit.agrees for other, fit in fits.items() if other != point])
                    found.append([fits[point].agrees, next(iter(fits)) == point, others])
            agrees, is_closest, others = np.mean(found, axis=0)
            misses += agrees < 67 / 72  # which 72 tests at the level of 1% do once in 10,000 times
            print(f"| {pixel} | {side} | {noise} | {agrees:.0%} | {is_closest:.0%} | {others:.1%} |", flush=True)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
