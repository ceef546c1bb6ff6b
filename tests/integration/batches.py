"""Folders of files for a batch."""

from itertools import product
from pathlib import Path

import numpy as np

from driver import monorun, walk


def write_cells():
    """Four recordings a folder, with an activation energy of 2000 K, and one empty file."""
    for n, (T, day, cell) in enumerate(product((280, 300, 320), ("mon", "tue"), range(1, 5))):
        Path(f"cells/{T}K/{day}").mkdir(parents=True, exist_ok=True)
        x = np.sqrt(2 * 1000 * np.exp(-2000 / T) * 0.04) * walk(3000, n)
        np.savetxt(f"cells/{T}K/{day}/cell{cell}.csv", x, "%.5f", header="x (um)", comments="")
    Path("cells/300K/mon/cell5.csv").touch()


def write_walk(name, seed=1, size=1.0, count=2000, header="x"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(name, size * walk(count, seed), "%.9g", header=header, comments="")


def batch(*words, out="out", command="estimate", **options):
    return monorun("batch", command, *words, "--out", out, **options)
