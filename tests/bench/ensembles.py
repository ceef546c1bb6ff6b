"""Measures of ensembles: paths that stop, against Numba, and many short ones."""

import csv
from pathlib import Path
from typing import Any

import numba
import numpy as np

from timing import BUILD, ROOT, bound, compare, medians, peak_bytes, program, row, seconds_of

H, PATHS = 0.01, 10**6
SHORT = """[study]\nmodel = custom\n[model]\ndx = -x * dt + dW\n[path]\ndt = 0.01\nsamples = 100\nensemble = 1e6
[measure]\nend = last(x^2)\nspread = over_time(x^2)\nends = histogram(last(x), -3, 3, 60)\n"""


@numba.njit(fastmath=True)
def _escapes(random: Any, paths: int) -> Any:
    """It draws a uniform number only where a crossing is likely enough to count."""
    steps = 0
    for _ in range(paths):
        x = -1.0
        while True:
            before = x
            x += (x - x * x * x) * H + (0.5 * H) ** 0.5 * random.standard_normal()
            steps += 1
            exponent = 2 * before * x / (0.5 * H)
            if x > 0 or (exponent < 20 and random.random() < np.exp(-exponent)):
                break
    return (steps / paths - 0.5) * H


def escape() -> None:
    words = [BUILD / "monorun", "run", ROOT / "config/kramers.ini", "--out=out", "--grid.kT=0.25"]
    words += ["--path.scheme=euler", f"--path.substeps={round(1 / H)}", f"--path.ensemble={PATHS}"]
    random = np.random.Generator(np.random.SFC64(1))
    program(words)()
    with open("out/summary.csv") as file:
        ours = float(next(csv.DictReader(file))["tau_mean"])
    # The times are nearly exponential, so the two means differ by 0.33% by chance.
    if abs((theirs := _escapes(random, PATHS // 10)) / ours - 1) > 0.015:
        raise SystemExit(f"The peer simulates something else: its time is {theirs}, and ours is {ours}.")
    t = medians({"ours": program(words), "Numba": lambda: 10 * seconds_of(lambda: _escapes(random, PATHS // 10))})
    steps = PATHS * ours / H
    row(
        "a step of an escape, with the pilot",
        f"{1e9 * t['ours'] / steps:.2f} ns",
        f"Numba: {1e9 * t['Numba'] / steps:.2f} ns",
    )
    compare("10⁶ escapes from the double well", t["ours"], "Numba", t["Numba"], 3.5)


def short_paths() -> None:
    Path("short.ini").write_text(SHORT)
    words = [BUILD / "monorun", "run", "short.ini", "--out=out"]
    seconds = medians({"short": program(words)})["short"]
    bound("10⁶ paths of 100 samples, with a curve and a histogram", f"{seconds:.3g} s", "2 s", seconds / 2, 1)
    mebibytes = peak_bytes(words) / 2**20
    bound("its peak memory", f"{mebibytes:.0f} MiB", "100 MiB", mebibytes / 100, 1)
    megabytes = sum(file.stat().st_size for file in Path("out").iterdir()) / 1e6
    bound("what it writes", f"{megabytes:.2f} MB", "1 MB", megabytes, 1)
    larger = peak_bytes([*words, "--path.ensemble=2e7"]) / 2**20
    row("the peak memory of twenty times the paths", f"{larger:.0f} MiB")
