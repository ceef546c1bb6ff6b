"""A batch of many files, and an XTC trajectory against MDAnalysis."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from timing import BUILD, bound, compare, medians, output_of, peak_bytes, program, row, seconds_of, under_mpirun

FILES = 10**4
ATOMS, FRAMES, EDGE, TRUE_D = 3000, 10**4, 45.0, 0.23
WRITE_XTC = f"""
import numpy
from MDAnalysis.lib.formats.libmdaxdr import XTCFile
random = numpy.random.default_rng(1)
x = random.uniform(0, {EDGE}, ({ATOMS}, 3))
with XTCFile("walk.xtc", "w") as file:
    for frame in range({FRAMES}):
        x += (2 * {TRUE_D}) ** 0.5 * random.normal(size=x.shape)
        file.write((x / 10).astype("f"), numpy.eye(3, dtype="f") * {EDGE / 10}, 500 * frame, frame, 1000)
"""
# The positions are written unwrapped, which spares the peer that work.
EINSTEIN_MSD = """
import numpy, MDAnalysis
from MDAnalysis.analysis.msd import EinsteinMSD
msd = EinsteinMSD(MDAnalysis.Universe("walk.xtc"), fft=True).run().results.timeseries
print(numpy.polyfit(numpy.arange(1, 20), msd[1:20], 1)[0] / 6)
"""
READ_ONLY = """
from MDAnalysis.lib.formats.libmdaxdr import XTCFile
for frame in XTCFile("walk.xtc"):
    pass
"""


def write_files() -> None:
    """Ten folders with `FILES` names each, which are links to 1,000 different walks of 10⁴ rows."""
    random = np.random.default_rng(1)
    Path("walks").mkdir()
    for i in range(1000):
        table = np.column_stack([0.01 * np.arange(10**4), random.normal(size=10**4).cumsum()])
        np.savetxt(f"walks/{i}.csv", table, "%.2f,%.5f", header="t (s),x (um)", comments="")
    for i in range(10 * FILES):
        folder = Path(f"files/{i // FILES}/{i % FILES // 1000}")
        folder.mkdir(parents=True, exist_ok=True)
        os.link(f"walks/{i % 1000}.csv", folder / f"{i}.csv")


def batch(folder: str) -> list[object]:
    return [BUILD / "monorun", "batch", "estimate", folder, "--out=out"]


def many_files() -> None:
    write_files()
    t = medians({"one": program(batch("files/0")), "two": program(under_mpirun(2, batch("files/0")), 2)}, 3)
    bound("10⁴ files of 10⁴ rows", f"{t['one']:.3g} s", "90 s", t["one"] / 90, 1)
    compare("the same on two ranks", t["two"], "one rank", t["one"], 1.8)
    row("a rerun, with no file changed", f"{seconds_of(lambda: output_of(batch('files/0'))):.3g} s")
    few = peak_bytes(batch("files/0")) / 2**20
    peaks: list[float] = []
    seconds = seconds_of(lambda: peaks.append(peak_bytes(batch("files")) / 2**20))
    bound("ten times the files", f"{seconds:.3g} s", f"10 × {t['one']:.3g} s", seconds / 10 / t["one"], 1.2)
    row(
        "the peak memory of rank 0 for those",
        f"{peaks[0]:.0f} MiB",
        f"10⁴ files: {few:.0f} MiB",
        f"{peaks[0] / few:.3g}",
    )
    subprocess.run(["rm", "-rf", "files", "walks", "out"], check=True)


def xtc() -> None:
    os.environ["MONORUN_PYTHON"] = sys.executable
    output_of([sys.executable, "-c", WRITE_XTC])
    ours = [BUILD / "monorun", "estimate", "walk.xtc", "--report-in=A2/ps", "--json"]
    peer = [sys.executable, "-c", EINSTEIN_MSD]
    for D in (json.loads(output_of(ours))["D"], float(output_of(peer))):
        if abs(D / TRUE_D - 1) > 0.01:
            raise SystemExit(f"One side computes something else: its D is {D}, and the true one {TRUE_D}.")
    t = medians({"ours": program(ours), "peer": program(peer), "read": program([sys.executable, "-c", READ_ONLY])}, 3)
    compare("3,000 atoms × 10⁴ frames, from XTC to D", t["ours"], "`EinsteinMSD`", t["peer"], 5)
    row("of which MDAnalysis starts and reads the file in", f"{t['read']:.3g} s")
    own, theirs = peak_bytes(ours) / 2**20, peak_bytes(peer) / 2**20
    row("its peak memory", f"{own:.0f} MiB", f"`EinsteinMSD`: {theirs:.0f} MiB", f"{own / theirs:.3g}")
