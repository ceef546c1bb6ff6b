"""The tracks of a pool, and the spread of their A."""

from functools import partial
from typing import Any

import h5py
import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..files import Array, read
from .page import Page
from .style import BLUE, GREEN, add_legend, new_figure, with_unit
from .words import Units, with_error


def split_tracks(points: Array) -> list[Array]:
    pieces = [piece[~np.isnan(piece[:, 0])] for piece in np.split(points, np.flatnonzero(np.isnan(points[:, 1])))]
    return [piece for piece in pieces if len(piece)]


def draw_tracks(axes: Any, pieces: list[Array], in_plane: bool, units: Units) -> None:
    axes.add_collection(LineCollection(pieces, colors=colormaps["Dark2"].colors, linewidths=0.6))
    axes.autoscale()
    if in_plane:
        axes.set_aspect("equal", adjustable="datalim")
    axes.set_xlabel(with_unit("first coordinate", units.of_value) if in_plane else with_unit("time", units.of_time))
    axes.set_ylabel(with_unit("second coordinate" if in_plane else "position", units.of_value))


def draw_spread(axes: Any, D: Array, points: Array, A: float, units: Units) -> None:
    own = np.sqrt(2 * np.maximum(D, 0))
    axes.hist(own, bins=int(np.clip(np.sqrt(len(own)), 8, 50)), weights=points / points.sum(), color=BLUE, alpha=0.8)
    axes.axvline(A, color=GREEN, linewidth=2, label="pooled $A$")
    axes.set(xlabel=with_unit("$A$ of a track", units.of_A), ylabel="share of the positions")


def tracks_figure(pieces: list[Array], in_plane: bool, D: Array, points: Array, A: float, units: Units) -> Figure:
    figure, (panels,) = new_figure(1, 2 if len(D) > 1 else 1, height=3.3)
    draw_tracks(panels[0], pieces, in_plane, units)
    if len(D) > 1:
        draw_spread(panels[1], D, points, A, units)
        add_legend(figure)
    return figure


def add_tracks(page: Page, file: h5py.File, found: dict[str, float], units: Units) -> None:
    names = file.attrs["coordinate_names"].split("\n")[:-1]
    D, points = read(file["track_D"]), read(file["track_points"])
    known = np.isfinite(D)
    pieces = split_tracks(np.c_[read(file["drawn_x"]), read(file["drawn_y"])])
    caption = f"{min(len(pieces), len(D))} of the {len(D)} tracks, as they were read, in {' and '.join(names[:2])}."
    if known.sum() > 1:
        caption += f" Beside them, the A of each of the {known.sum()} that are long enough. "
        caption += (
            "They scatter more than chance allows, so they are a mixture."
            if found["mixed_tracks"]
            else "Short tracks scatter widely by chance, and these do not differ significantly."
        )
    page.add("h2", "The tracks")
    draw = partial(tracks_figure, pieces, len(names) > 1, D[known], points[known], found["A_corrected"], units)
    page.figure("tracks", draw, caption)
    if len(names) > 1:
        values = zip(names, read(file["coordinates_A"]), read(file["coordinates_A_se"]), strict=True)
        rows = ([name, with_error(A, error)] for name, A, error in values)
        page.table(["coordinate", f"A ± standard error ({units.of_A})"], rows)
