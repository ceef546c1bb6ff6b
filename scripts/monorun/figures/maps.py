"""Means over two axes, as coloured cells, or as dots where the points are scattered."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D

from ..files import Array
from .content import Content, Curve, Scale

NO_VALUE = {"marker": "x", "markersize": 3.5, "color": "#555555"}
FEW = {"marker": "o", "markersize": 3, "color": "black", "mfc": "white"}
DOUBTED = FEW | {"marker": "^"}


def colours_of(content: Content, value: int) -> dict[str, Any]:
    """Values of both signs get a scale that is white at 0."""
    means = np.concatenate([curve.mean for curve in content.curves if curve.value == value])
    means = means[np.isfinite(means)]
    low, high = (means.min(), means.max()) if means.size else (1, 1)
    if content.values[value].is_logarithmic:
        return {"norm": LogNorm(low, high), "cmap": "viridis"}
    if low < 0 < high:
        return {"norm": Normalize(-max(-low, high), max(-low, high)), "cmap": "RdBu_r"}
    return {"norm": Normalize(low, high), "cmap": "viridis"}


def _edges(centres: Array, scale: Scale) -> Array:
    """Halfway between neighbours, on the axis's own scale."""
    places = np.log(centres) if scale.is_logarithmic else centres
    if len(places) == 1:
        edges = places + np.array([-0.5, 0.5])
    else:
        middles = (places[1:] + places[:-1]) / 2
        edges = np.concatenate([[2 * places[0] - middles[0]], middles, [2 * places[-1] - middles[-1]]])
    return np.exp(edges) if scale.is_logarithmic else np.asarray(edges)


def draw_map(axes: Any, content: Content, curve: Curve, colours: dict[str, Any]) -> tuple[Any, list[Line2D]]:
    """Returns what a colour bar is made from, and the entries of the legend."""
    placed = np.isfinite(curve.x + curve.y)
    x, y, mean = curve.x[placed], curve.y[placed], curve.mean[placed]
    (columns, column), (rows, row) = (np.unique(places, return_inverse=True) for places in (x, y))
    around: dict[str, Any] = {}
    if 0 < len(columns) * len(rows) <= 2 * len(x):
        cells = np.full((len(rows), len(columns)), np.nan)
        cells[row, column] = mean
        drawn = axes.pcolormesh(_edges(columns, content.axes[0]), _edges(rows, content.axes[1]), cells, **colours)
        drawn.set_edgecolor("face")  # viewers would show seams
    else:
        size = float(np.clip(6000 / max(len(x), 1), 0.5, 20))
        drawn = axes.scatter(x, y, size, mean, linewidths=0, rasterized=len(x) > 5000, **colours)
        around = {"mfc": "none", "markersize": 1.1 * np.sqrt(size)}  # a white mark would hide the dot's colour
    is_known = np.isfinite(mean)
    doubted = is_known & curve.doubted[placed]
    entries = []
    for label, marked, look in (
        ("no value", ~is_known, NO_VALUE),
        ("few or missing values", is_known & curve.few[placed] & ~doubted, FEW | around),
        (content.doubt, doubted, DOUBTED | around),
    ):
        if marked.any():
            entries += axes.plot(x[marked], y[marked], linestyle="none", mew=0.5, label=label, **look)
    return drawn, entries
