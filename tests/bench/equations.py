"""Studies of users' own equations: against Numba and XMDS2, against our own kernel, and with many variables."""

import csv
import os
import subprocess
from pathlib import Path
from statistics import fmean
from typing import Any

import numba
import numpy as np

from timing import BUILD, ROOT, bound, compare, medians, output_of, peak_bytes, program, row, seconds_of

# As in rough.xmds, whose noise has the size sqrt(2 s) = 1.
EPS, S, DT, SUBSTEPS, PATHS, PEER_SAMPLES = 0.1, 0.5, 0.01, 100, 32, 20000
H, KICK = DT / SUBSTEPS, (2 * S * DT / SUBSTEPS) ** 0.5
SAMPLES = 400000


@numba.njit(fastmath=True)
def _one_by_one(random: Any) -> Any:
    out = np.zeros((PATHS, PEER_SAMPLES + 1))
    for path in range(PATHS):
        x = 0.0
        for n in range(1, PEER_SAMPLES + 1):
            for _ in range(SUBSTEPS):
                x += (np.sin(x / EPS) / EPS - x) * H + KICK * random.standard_normal()
            out[path, n] = x
    return out


@numba.njit(fastmath=True)
def _side_by_side(random: Any) -> Any:
    out, x = np.zeros((PATHS, PEER_SAMPLES + 1)), np.zeros(PATHS)
    for n in range(1, PEER_SAMPLES + 1):
        for z in random.standard_normal((SUBSTEPS, PATHS)):
            for i in range(PATHS):
                x[i] += (np.sin(x[i] / EPS) / EPS - x[i]) * H + KICK * z[i]
        out[:, n] = x
    return out


def custom(name: str, *settings: str) -> list[object]:
    return [BUILD / "monorun", "run", ROOT / "config" / name, "--out=out", "--output.paths=none", *settings]


def naive_A(paths: Any) -> float:
    return float(np.sqrt(np.mean(np.diff(paths) ** 2) / DT))


def run_xmds() -> float:
    """Builds the peer, and returns its A. XMDS2 keeps its settings in the home directory."""
    home = os.environ | {"HOME": str(Path.cwd()), "PATH": os.defpath}
    subprocess.run(["xmds2", Path(__file__).with_name("rough.xmds")], check=True, capture_output=True, env=home)
    output_of(["./rough"])
    output_of(["h5dump", "--dataset=/1/position", "--binary=LE", "--output=position", "rough.h5"])
    return naive_A(np.fromfile("position").reshape(-1, PATHS).T)


def rough_potential() -> None:
    def study(substeps: int) -> list[object]:
        grid = [f"--grid.eps={EPS}", f"--grid.s={S}", f"--study.replicates={PATHS}", f"--path.samples={SAMPLES}"]
        steps = ["--path.scheme=euler", f"--path.dt={substeps * H}", f"--path.substeps={substeps}"]
        return custom("rough-potential.ini", *grid, *steps)

    random = np.random.Generator(np.random.SFC64(1))
    output_of(study(SUBSTEPS))
    with open("out/estimates.csv") as file:
        ours = fmean(float(line["A_naive"]) for line in csv.DictReader(file))
    # 640,000 increments give A to 0.1%, and their correlation at most doubles that.
    for theirs in (naive_A(_one_by_one(random)), naive_A(_side_by_side(random)), run_xmds()):
        if abs(theirs / ours - 1) > 0.01:
            raise SystemExit(f"A peer simulates something else: its A is {theirs}, and ours is {ours}.")
    peers = {
        "Numba, a path at a time": lambda: seconds_of(lambda: _one_by_one(random)),
        "Numba, 32 paths at once": lambda: seconds_of(lambda: _side_by_side(random)),
        "XMDS2, 32 paths at once": program(["./rough"]),
    }
    t = medians(peers | {"100": program(study(SUBSTEPS)), "10": program(study(10))})
    a_step = {name: t[name] / (PATHS * PEER_SAMPLES * SUBSTEPS) for name in peers}
    for name, seconds in a_step.items():
        row(f"a step of the rough potential: {name}", f"{1e9 * seconds:.1f} ns")
    best = min(a_step, key=lambda name: a_step[name])
    least = 10 if "AVX-512" in output_of([BUILD / "monorun", "--version"]) else 6
    for substeps, rival, target in ((SUBSTEPS, best, least), (SUBSTEPS, next(iter(peers)), None), (10, best, None)):
        work = f"its whole study, 32 paths of 4·10⁵ samples, {substeps} steps each"
        compare(work, t[str(substeps)], rival, a_step[rival] * PATHS * SAMPLES * substeps, target)


def fiber_equations() -> None:
    settings = ["--grid.A=5", "--study.replicates=32", "--path.samples=100000", "--path.substeps=250"]
    settings += ["--path.scheme=euler", "--grid.v=0.1"]
    t = medians(
        {"own": program(custom("fiber-equations.ini", *settings)), "built": program(custom("demo.ini", *settings))}
    )
    work = "32 fibers as equations, 2.5·10⁷ steps of `euler` each"
    bound(work, f"{t['own']:.3g} s", f"built in: {t['built']:.3g} s", t["own"] / t["built"], 3)


def chain(count: int, *settings: str) -> list[object]:
    """A ring of double wells, each with a noise of its own."""
    lines = [
        f"dx{i} = (x{i} - x{i}^3 + c * (x{(i - 1) % count} + x{(i + 1) % count} - 2 * x{i})) * dt + dW{i}"
        for i in range(count)
    ]
    study = Path(f"chain{count}.ini").absolute()
    study.write_text("\n".join(["[study]", "model = custom", "replicates = 32", "[model]", *lines, "[grid]", "c = 1"]))
    return [BUILD / "monorun", "run", study, "--out=out", "--path.dt=0.04", "--path.substeps=8", *settings]


def variables() -> None:
    for few, samples in ((10, 80000), (100, 8000)):
        small, large = (chain(count, "--output.paths=none", f"--path.samples={samples}") for count in (few, 10 * few))
        t = medians({"small": program(small), "large": program(large)}, 3)
        work = f"ten times the variables, from {few}"
        bound(work, f"{t['large']:.3g} s", f"{t['small']:.3g} s", t["large"] / t["small"], 11)
    small, large = (peak_bytes(chain(count, "--path.samples=2000")) / 2**20 for count in (100, 1000))
    bound("its peak memory, with all paths stored", f"{large:.0f} MiB", f"{small:.0f} MiB", large / small, 11)
