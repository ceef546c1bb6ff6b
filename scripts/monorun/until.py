"""What a study with [until] asks for, and how far each point has come."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .files import Array, lines_of, read

if TYPE_CHECKING:
    import h5py

MOST_PATHS = 10**7  # the program's limit for a study


def targets_of(file: h5py.File) -> dict[str, str]:
    """The standard error that is asked of each result's mean, as written. Empty without [until]."""
    return {
        name: error
        for name, error in lines_of(file, "until").items()
        if name not in ("max_replicates", "study.replicates")
    }


def replicate_limit(file: h5py.File) -> int:
    points, replicates = file["done"].shape
    if "until" not in file.attrs:
        return int(replicates)
    return min(int(lines_of(file, "until")["max_replicates"]), MOST_PATHS // int(points))


def _name_of_precise(file: h5py.File) -> str:
    return "result.precise" if "result.precise" in file else "precise"


def records_of(file: h5py.File) -> list[str]:
    """The datasets in which the rounds keep their books."""
    return ["paths_total", _name_of_precise(file), "until.room"] if "until" in file.attrs else []


def read_standing(file: h5py.File) -> tuple[Array, Array]:
    """By point: the replicates that it is to have so far, and whether it meets its targets."""
    points, replicates = file["done"].shape
    if "until" not in file.attrs:
        return np.full(points, replicates), np.zeros(points, dtype=bool)
    return read(file["paths_total"]).astype(int), read(file[_name_of_precise(file)]) == 1
