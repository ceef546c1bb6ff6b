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
    """An unbroken piece of fiber in a web.

    Attributes:
        points: One row per point, with its coordinates along and across the belt.
        time: When each point was laid.
        nozzle: The number of the nozzle that laid the piece.
    """

    points: Array
    time: Array
    nozzle: int


@dataclass(frozen=True)
class Web:
    """The results of one simulated web, without the padding that its arrays have in study.h5.

    Attributes:
        basis_weight: The mean mass per area.
        cv: The coefficient of variation of the weight between the cells, which are the squares that are weighed.
        md_cd: The ratio of the fibers' orientation along the belt (machine direction) to that across it.
        weight, across, along: The mass per area in each cell, and the cells' coordinates across and along the belt.
            `weight` and `along` are empty if the study has keep_map = no.
        profile: The weight averaged along the belt, at each position in `across`.
        cell_size, cv_by_size: Side lengths of squares, and the coefficient of variation for each.
        direction, directions: Bins of the fibers' direction, and the fraction of the fiber length in each.
        patch: The pieces of fiber in a part of the web, in the order in which they were laid. The list is empty if
            they were not stored.
        cv_relative: `cv` divided by that of randomly laid straight fibers with the same basis weight and titer.
        cloudiness: The square root of the part of cv² that comes from the wavelengths within web.cloud_sizes.
        wavelength, spectrum: Bands of wavelength, and the part of cv² in each.
    """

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
