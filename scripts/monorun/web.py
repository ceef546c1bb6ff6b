"""One web of a study."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from .files import Array, read

if TYPE_CHECKING:
    import h5py


@dataclass(frozen=True)
class Piece:
    """An unbroken piece of fiber: its points as rows of (along, across), and when each was laid."""

    points: Array
    time: Array
    nozzle: int


@dataclass(frozen=True)
class Web:
    """The arrays of study.h5, cut to this web's width. `patch` is in the order of laying, and empty if not stored."""

    basis_weight: float
    cv: float
    md_cd: float
    weight: Array
    across: Array
    along: Array
    profile: Array
    cell_size: Array
    cv_by_size: Array
    direction: Array
    directions: Array
    patch: list[Piece]


def read_patch(file: h5py.File, row: tuple[int, int]) -> list[Piece]:
    if row[1] >= file.attrs["stored_replicates"]:
        return []
    piece, along, across, time, nozzle = (
        read(file[f"patch_{name}"], row) for name in ("piece", "along", "across", "time", "nozzle")
    )
    known = piece[~np.isnan(piece)]
    starts = [*np.flatnonzero(np.diff(known, prepend=-1)), len(known)]
    points = np.column_stack([along, across])
    return [Piece(points[a:b], time[a:b], int(nozzle[a])) for a, b in pairwise(starts)]


def read_web(file: h5py.File, row: tuple[int, int]) -> Web:
    width = slice(np.count_nonzero(~np.isnan(file["profile"][row])))
    return Web(
        basis_weight=float(file["basis_weight"][row]),
        cv=float(file["cv"][row]),
        md_cd=float(file["md_cd"][row]),
        weight=read(file["weight"], (*row, width)),
        across=read(file["across"], width),
        along=read(file["along"]),
        profile=read(file["profile"], (*row, width)),
        cell_size=read(file["cell_size"]),
        cv_by_size=read(file["cv_by_size"], row),
        direction=read(file["direction"]),
        directions=read(file["directions"], row),
        patch=read_patch(file, row),
    )
