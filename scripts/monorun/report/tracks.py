"""The tracks of a pool, and the spread of their A."""

from typing import Any

import h5py
import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection

from ..files import Array, read
from .page import Page, number
from .style import BLUE, GREEN, add_legend, new_figure


def draw_tracks(axes: Any, points: Array, in_plane: bool) -> int:
    pieces = [piece[~np.isnan(piece[:, 0])] for piece in np.split(points, np.flatnonzero(np.isnan(points[:, 1])))]
    pieces = [piece for piece in pieces if len(piece)]
    axes.add_collection(LineCollection(pieces, colors=colormaps["Dark2"].colors, linewidths=0.6))
    axes.autoscale()
    if in_plane:
        axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel="first coordinate" if in_plane else "time", ylabel="second coordinate" if in_plane else "position")
    return len(pieces)


def draw_spread(axes: Any, D: Array, points: Array, A: float) -> None:
    own = np.sqrt(2 * np.maximum(D, 0))
    axes.hist(own, bins=int(np.clip(np.sqrt(len(own)), 8, 50)), weights=points / points.sum(), color=BLUE, alpha=0.8)
    axes.axvline(A, color=GREEN, linewidth=2, label="pooled $A$")
    axes.set(xlabel="$A$ of a track", ylabel="share of the positions")


def add_tracks(page: Page, file: h5py.File, found: dict[str, float]) -> None:
    names = file.attrs["coordinate_names"].split("\n")[:-1]
    D, points = read(file["track_D"]), read(file["track_points"])
    known = np.isfinite(D)
    has_spread = known.sum() > 1
    figure, axes = new_figure(1, 2 if has_spread else 1, height=3.3)
    drawn = draw_tracks(axes[0, 0], np.c_[read(file["drawn_x"]), read(file["drawn_y"])], len(names) > 1)
    caption = f"{min(drawn, len(D))} of the {len(D)} tracks, as they were read, in {' and '.join(names[:2])}."
    if has_spread:
        draw_spread(axes[0, 1], D[known], points[known], found["A_corrected"])
        add_legend(figure)
        caption += f" Beside them, the A of each of the {known.sum()} that are long enough. "
        caption += (
            "They scatter more than chance allows, so they are a mixture."
            if found["mixed_tracks"]
            else "Short tracks scatter widely by chance, and these are not shown to differ."
        )
    page.add("h2", "The tracks")
    page.figure("tracks", figure, caption)
    if len(names) > 1:
        values = zip(names, read(file["coordinates_A"]), read(file["coordinates_A_se"]), strict=True)
        rows = ([name, number(A, "#.4g"), number(error, ".2g")] for name, A, error in values)
        page.table(["coordinate", "A", "standard error"], rows)
