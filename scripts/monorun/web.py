"""One web of a study."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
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
    """The arrays of study.h5, cut to this web's width. `patch` is in the order of laying, and empty if not stored.

    `weight` and `along` are empty with keep_map = no."""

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
    # Webs from before the spectrum was stored have none of these.
    cv_relative: float = np.nan
    cloudiness: float = np.nan
    wavelength: Array = field(default_factory=lambda: np.empty(0))
    spectrum: Array = field(default_factory=lambda: np.empty(0))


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
    web = Web(
        basis_weight=float(file["basis_weight"][row]),
        cv=float(file["cv"][row]),
        md_cd=float(file["md_cd"][row]),
        weight=read(file["weight"], (*row, width)) if "weight" in file else np.empty((0, 0)),
        across=read(file["across"], width),
        along=read(file["along"]) if "weight" in file else np.empty(0),
        profile=read(file["profile"], (*row, width)),
        cell_size=read(file["cell_size"]),
        cv_by_size=read(file["cv_by_size"], row),
        direction=read(file["direction"]),
        directions=read(file["directions"], row),
        patch=read_patch(file, row),
    )
    if "spectrum" not in file:
        return web
    bands = slice(np.count_nonzero(~np.isnan(file["spectrum"][row])))
    return replace(
        web,
        cv_relative=float(file["cv_relative"][row]),
        cloudiness=float(file["cloudiness"][row]),
        wavelength=read(file["wavelength"], bands),
        spectrum=read(file["spectrum"], (*row, bands)),
    )
