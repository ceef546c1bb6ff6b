"""What scattered points and the rounds of [until] cost, beside a plain grid."""

import csv
import re
import subprocess
from pathlib import Path

import numpy as np

from timing import BUILD, CORES, Words, bound, medians, on_cores, program, row, under_mpirun

FIBERS = "[output]\npaths = none\n[path]\nsamples = {samples}\n[analysis]\nk_max = {k_max}\n"


def written(name: str, text: str) -> list[object]:
    Path(f"{name}.ini").write_text(text)
    return [BUILD / "monorun", "run", f"{name}.ini", "--out", "out"]


def scattered_points() -> None:
    """The paths are short, which shows any cost of a point most."""
    common = FIBERS.format(samples=2000, k_max=20) + "[grid]\n"
    grid = "A = logspace(0.5, 8, 20)\nv = linspace(0, 0.4, 20)\nepsilon = logspace(0.002, 0.05, 25)\n"
    ranges = "A = log_between(0.5, 8)\nv = between(0, 0.4)\nepsilon = log_between(0.002, 0.05)\n"
    design = "sigma = log_between(0.5, 2)\n[design]\nmethod = sobol\npoints = 1e5\n"
    studies = {"grid": common + grid + "sigma = logspace(0.5, 2, 10)\n", "sobol": common + ranges + design}
    t = medians({name: program(written(name, text)) for name, text in studies.items()}, 3)
    work = "10⁵ Sobol points, a path of 2,000 samples each"
    bound(work, f"{t['sobol']:.3g} s", f"a grid: {t['grid']:.3g} s", t["sobol"] / t["grid"], 1.1)


def shared_paths() -> None:
    text = FIBERS.format(samples=200000, k_max=400) + "[study]\nreplicates = 32\n[grid]\nA = 5\n"
    words = [*written("shared", text), "--path.scheme=euler", "--path.substeps=250"]
    t = medians({"one": program(words), "two": program([*words, "--analysis.ties=skip, strict"])}, 3)
    row("two analyses of 32 paths", f"{t['two']:.3g} s", f"one: {t['one']:.3g} s", f"{t['two'] / t['one']:.3g}")


def rounds_of(words: Words) -> tuple[list[int], list[int]]:
    """The paths of each round, and of each point."""
    log = subprocess.run(on_cores([*words, "--overwrite"], 2), check=True, capture_output=True, text=True).stderr
    with open("out/summary.csv") as file:
        counts = [int(line["paths_done"]) for line in csv.DictReader(file)]
    later = [int(count) for count in re.findall(r"next round has (\d+)", log)]
    return [sum(counts) - sum(later), *later], counts


def until_rounds() -> None:
    """Against as many paths of the same cost in one go."""
    common = FIBERS.format(samples=800000, k_max=400) + "[grid]\nA = 1\nepsilon = logspace(0.005, 0.1, 24)\n"
    ranks = min(2, len(CORES))
    until = under_mpirun(ranks, written("until", common + "[until]\nA_corrected = 0.05%\n"))
    rounds, counts = rounds_of(until)
    points = len(counts)
    paths, size = sum(rounds), Path("out/study.h5").stat().st_size
    replicates = round(paths / points)
    # A path is dearer at a large epsilon, so the plain study's values crowd where the replicates did.
    shares = (np.cumsum(counts) - np.array(counts) / 2) / paths
    values = np.interp(
        (np.arange(points) + 0.5) / points, [0, *shares, 1], [0.004, *np.geomspace(0.005, 0.1, points), 0.106]
    )
    alike = [f"--study.replicates={replicates}", f"--grid.epsilon={', '.join(map(str, values))}"]
    plain = under_mpirun(ranks, [*written("plain", common), *alike])
    t = medians({"until": program(until, ranks), "plain": program(plain, ranks)}, 3)
    a_path = t["plain"] / (replicates * points)
    work = f"`[until]`: {paths:,} paper-size paths in {len(rounds)} rounds on {ranks} ranks"
    bound(work, f"{t['until']:.3g} s", f"in one go: {a_path * paths:.3g} s", t["until"] / (a_path * paths), 1.05)
    project_rounds(np.array(rounds), a_path * ranks, size)


def project_rounds(rounds: np.ndarray, core_seconds: float, size: int) -> None:
    """To 1,000 ranks. A round ends with its last vector of 8 paths, and has a fixed cost, which tiny paths show.
    Rank 0 alone blanks each larger file, at the speed of `dd`; the earlier files add up to half the last at most."""
    tiny = FIBERS.format(samples=1000, k_max=400) + "[grid]\nA = 1\n[until]\nA_star = 1e-9\nmax_replicates = 256\n"
    words = written("tiny", tiny)
    count = len(rounds_of(words)[0])
    plain = written("plain", tiny.partition("[until]")[0] + "[study]\nreplicates = 256\n")
    t = medians({"until": program(words), "plain": program(plain)})
    a_round = (t["until"] - t["plain"]) / (count - 1)
    row("the fixed cost of a round, with its share of the copies", f"{1000 * a_round:.0f} ms")
    dd = ["dd", "if=/dev/zero", "of=out", "bs=1M", f"count={size >> 20}", "conv=fdatasync"]
    blanking = 1.5 * 500 * medians({"dd": program(dd)})["dd"]
    for slower in (1, 100):
        paths, seconds = 500 * rounds, slower * core_seconds
        in_one_go = np.ceil(paths.sum() / 8000) * 8 * seconds
        in_rounds = np.sum(np.ceil(paths / 8000) * 8 * seconds + a_round)
        work = f"projected: 500 times the points on 1,000 ranks, {seconds:.2g} s a path"
        measured = f"{in_rounds:.0f} s, and {blanking:.0f} s for the larger files"
        bound(work, measured, f"in one go: {in_one_go:.0f} s", (in_rounds + blanking) / in_one_go, 1.05)
