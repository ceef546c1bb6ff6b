"""monorun beside trackpy and kinisi, and on large trajectories."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas
import scipp
import trackpy
from ase.io import read
from kinisi.analyze import DiffusionAnalyzer

from timing import BUILD, bound, compare, medians, output_of, peak_bytes, program, row, seconds_of


def estimate(name: str) -> list[object]:
    return [BUILD / "monorun", "estimate", name, "--dt", 1, "--json"]


def check_D(who: str, D: float, tolerance: float) -> None:
    if abs(D / 0.5 - 1) > tolerance:
        raise SystemExit(f"{who} computes something else: D = {D} for 0.5")


def with_trackpy() -> float:
    curve = trackpy.emsd(pandas.read_csv("tracks.csv"), 1, 1, max_lagtime=10)
    return float(curve.iloc[1] - curve.iloc[0]) / 4


def with_kinisi() -> float:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = DiffusionAnalyzer.from_ase(
            read("box.xyz", ":"),
            specie="Ar",
            time_step=scipp.scalar(1.0, unit="ps"),
            step_skip=scipp.scalar(1, unit="dimensionless"),
            progress=False,
        )
        found.diffusion(scipp.scalar(1.0, unit="ps"), progress=False)
    return float(np.mean(found.D.values)) * 1e4  # from cm^2/s to A^2/ps


def track_peers() -> None:
    """From the file to D, without the time that the peers take to import. The checks allow over ten standard errors."""
    rng = np.random.default_rng(1)
    lengths = 1 + rng.geometric(1 / 11, 10000)
    table = pandas.DataFrame(rng.normal(size=(lengths.sum(), 2)), columns=["x", "y"])
    table["particle"] = np.repeat(np.arange(len(lengths)), lengths)
    table[["x", "y"]] = table.groupby("particle").cumsum()
    table["frame"] = table.groupby("particle").cumcount() + np.repeat(rng.integers(0, 1000, len(lengths)), lengths)
    table.sort_values("frame").to_csv("tracks.csv", index=False)
    with Path("box.xyz").open("w") as file:
        for frame in np.cumsum(rng.normal(size=(2000, 128, 3)), axis=0) % 30:
            file.write('128\nLattice="30 0 0 0 30 0 0 0 30" Properties=species:S:1:pos:R:3\n')
            np.savetxt(file, frame, "Ar %.5f %.5f %.5f")
    for name, work, rival, peer in (
        ("tracks.csv", "10⁴ tracks of 12 points from CSV", "trackpy's `emsd`", with_trackpy),
        ("box.xyz", "128 atoms × 2,000 frames from XYZ", "ASE and kinisi", with_kinisi),
    ):
        check_D("monorun", json.loads(output_of(estimate(name)))["D"], 0.1)
        theirs = seconds_of(lambda rival=rival, peer=peer: check_D(rival, peer(), 0.1))  # too slow to repeat
        compare(work, medians({"ours": program(estimate(name))})["ours"], rival, theirs, 20)


def write_walks(atoms: int, frames: int) -> None:
    rng = np.random.default_rng(1)
    with Path("box.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "<f8", "fortran_order": False, "shape": (frames, atoms, 3)}
        )
        positions = np.zeros((atoms, 3))
        for _ in range(frames):
            positions += rng.normal(size=positions.shape)
            file.write(positions)


def trajectories() -> None:
    times = {}
    for size in ((1000, 10000), (10000, 1000), (10000, 10000)):
        write_walks(*size)
        times[size] = program(estimate("box.npy"), 2)()
    check_D("monorun", json.loads(output_of(estimate("box.npy")))["D"], 0.01)
    whole, peak = times.pop((10000, 10000)), peak_bytes(estimate("box.npy"))
    Path("box.npy").unlink()
    bound("10⁴ atoms × 10⁴ frames (2.2 GiB) on two cores", f"{whole:.3g} s", "15 s", whole / 15, 1)
    bound("its peak memory", f"{peak / 2**20:.0f} MiB", "2 GiB", peak / 2**31, 1)
    for what, seconds in zip(("atoms", "frames"), times.values(), strict=True):
        row(f"that over a tenth of the {what}", f"{whole:.3g} s", f"{seconds:.3g} s", f"{whole / seconds:.3g}")
