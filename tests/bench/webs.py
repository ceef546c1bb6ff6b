"""Webs: against the same scheme in Numba, and with ten times the nozzles and the length."""

import csv
from typing import Any

import numba
import numpy as np

from timing import BUILD, ROOT, bound, compare, medians, output_of, peak_bytes, program, row, seconds_of

# The first reference row, with sigma = cell = 1. With its run-in and run-out, a fiber takes 10^6 steps.
A, V, SPACING, NOZZLES, LENGTH = 1.0, 0.2, 0.5, 1000, 9989
H, RUN_IN, STEPS = 0.05, 29.5, 1_000_000
PEER_NOZZLES = 32
BEFORE_SPECTRA = BUILD / "release-3c3e451/build/monorun"


@numba.njit(fastmath=True, inline="always")
def _step(x: float, y: float, angle: float, z: float) -> tuple[float, float, float, float, float, float, float]:
    angle += A * H**0.5 * z
    sin, cos = np.sin(angle), np.cos(angle)
    turn = H / 2 * (x * sin - y * cos)
    mid_x, mid_y = x + H / 2 * (cos + V), y + H / 2 * sin
    mid_cos, mid_sin = cos - turn * (sin + turn / 2 * cos), sin + turn * (cos - turn / 2 * sin)
    after = angle + H * (mid_x * mid_sin - mid_y * mid_cos)
    return x + H * (mid_cos + V), y + H * mid_sin, after, mid_x, mid_y, angle + turn, mid_sin


@numba.njit(fastmath=True)
def _lay(random: Any, together: int) -> tuple[Any, Any, float]:
    width = int(PEER_NOZZLES * SPACING)
    counts, directions, squared_sines = np.zeros((width, LENGTH), np.int64), np.zeros(36, np.int64), 0.0
    for first in range(0, PEER_NOZZLES, together):
        x, y, angle = np.zeros(together), np.zeros(together), np.zeros(together)
        for n in range(STEPS):
            nozzles_at = LENGTH - V * (H * (n + 0.5) - RUN_IN)
            for i in range(together):
                x[i], y[i], angle[i], at_x, at_y, heading, sin = _step(x[i], y[i], angle[i], random.standard_normal())
                if not 0 <= nozzles_at + at_x < LENGTH:
                    continue
                across = (first + i + 0.5) * SPACING + at_y
                across += width if across < 0 else -width if across >= width else 0
                counts[min(int(across), width - 1), int(nozzles_at + at_x)] += 1
                if n % 4 == 0:
                    half_turns = heading / np.pi + 0.5
                    directions[min(int(36 * (half_turns - np.floor(half_turns))), 35)] += 1
                    squared_sines += sin * sin
    return counts, directions, squared_sines


def web(nozzles: int = NOZZLES, length: int = LENGTH, cell: float = 1) -> list[object]:
    settings = [f"--grid.v={V}", f"--web.spacing={SPACING}", f"--web.nozzles={nozzles}", f"--web.length={length}"]
    settings += [f"--web.cell={cell}", "--study.replicates=1"]
    return [BUILD / "monorun", "web", ROOT / "config/web.ini", "--out=out", *settings]


def web_peers() -> None:
    random = np.random.Generator(np.random.SFC64(1))
    output_of(web())
    with open("out/estimates.csv") as file:
        ours = {name: float(value or "nan") for name, value in next(csv.DictReader(file)).items()}
    counts, directions, squared_sines = _lay(random, 1)
    theirs = {"step": H, "cv": counts.std() / counts.mean(), "md_cd": directions.sum() / squared_sines - 1}
    # Webs of 5,000 cells scatter by 1.2% in cv and 0.4% in md_cd, and the peer's has 32 times as many.
    if any(abs(value / ours[name] - 1) > 0.01 for name, value in theirs.items()):
        raise SystemExit(f"The peer lays another web: it has {theirs}, and we have {ours}.")
    peers = {
        "Numba, a fiber at a time": lambda: seconds_of(lambda: _lay(random, 1)),
        "Numba, 32 fibers at once": lambda: seconds_of(lambda: _lay(random, PEER_NOZZLES)),
    }
    t = medians(peers | {"ours": program(web())})
    for name in peers:
        row(f"a step of a web: {name}", f"{1e9 * t[name] / (PEER_NOZZLES * STEPS):.1f} ns")
    best = min(peers, key=lambda name: t[name])
    compare("a web of 1,000 nozzles, 10⁶ steps each", t["ours"], best, t[best] * NOZZLES / PEER_NOZZLES, 8)


def web_costs() -> None:
    line = ["--web.titer=1.7dtex", "--web.rows=1", "--web.width=3.2m", "--web.length=2m", "--study.replicates=1"]
    wide = [BUILD / "monorun", "web", ROOT / "config/spunbond.ini", "--out=out", *line]
    t = medians({ranks: program(["mpirun", "-n", ranks, *wide], int(ranks)) for ranks in ("1", "2")}, 3)
    compare("one spunbond web of 3.2 × 2 m on two ranks", t["2"], "one rank", t["1"], 1.8)
    if BEFORE_SPECTRA.exists():
        for work, words in {
            "that web of 1,000 nozzles": web(),
            "config/web.ini with 60 replicates": [*web()[:4], "--study.replicates=60"],
        }.items():
            t = medians({"ours": program(words), "before": program([BEFORE_SPECTRA, *words[1:]])})
            compare(work, t["ours"], "the release 3c3e451, without spectra", t["before"], 1)
    sizes = {"whole": web(), "nozzles": web(nozzles=NOZZLES // 10), "length": web(length=LENGTH // 10)}
    t = medians({name: program(words) for name, words in sizes.items()}, 3)
    for name in ("nozzles", "length"):
        bound(f"ten times the {name}", f"{t['whole']:.3g} s", f"{t[name]:.3g} s", t["whole"] / t[name], 11)
    short, long = (peak_bytes(web(length=size * 1000, cell=size)) / 2**20 for size in (1, 10))
    bound("peak memory, at ten times the length and the cell", f"{long:.0f} MiB", f"{short:.0f} MiB", long / short, 1.1)
