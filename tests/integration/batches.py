"""Folders of files for a batch."""

import os
from itertools import product
from pathlib import Path

import numpy as np

from driver import TABLES, monorun, walk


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


def write_many(folder="data", count=120):
    """Some seconds of work with --by-state."""
    for i in range(8):
        write_walk(f"{folder}/{'ab'[i % 2]}/{i}.csv", i, count=4000 * (1 + i % 4))
    for i in range(8, count):
        os.link(f"{folder}/{'ab'[i % 2]}/{i % 8}.csv", f"{folder}/{'ab'[i % 2]}/{i}.csv")
    Path(folder, "a/empty.csv").touch()


def check_same_tables(one, other):
    for table in TABLES:
        assert Path(one, table).read_bytes() == Path(other, table).read_bytes(), table


def batch(*words, out="out", command="estimate", **options):
    return monorun("batch", command, *words, "--out", out, **options)
