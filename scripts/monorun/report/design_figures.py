"""Figures of a result over scattered points, and of its Sobol indices."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..design import binned, is_text, ranks, refined
from ..files import Array
from .accuracy import label_parameter
from .response import Response
from .style import BLUE, GREY, ORANGE, SKY, add_legend, literal, new_figure, tick_logarithmic

FEWEST_BINNED = 100
MOST_AS_VECTORS = 2000
MOST_IN_COLUMNS = 8


@dataclass(frozen=True)
class Parameter:
    label: str
    values: Array  # by point
    is_logarithmic: bool
    is_scattered: bool


def shown_range(means: Array) -> tuple[float, float]:
    """All of them, but for a few far outliers, which would flatten the rest."""
    known = means[np.isfinite(means)]
    low, high = np.quantile(known, [0.01, 0.99])
    return max(known.min(), low - (high - low)), min(known.max(), high + (high - low))


def scale_axis(axes: Any, side: str, parameter: Parameter) -> None:
    """Once the data are drawn. `side` is x or y."""
    axis = getattr(axes, f"{side}axis")
    axis.set_label_text(parameter.label)
    if parameter.is_logarithmic:
        axes.set(**{f"{side}scale": "log"})
        axes.autoscale_view()
        tick_logarithmic(axis, most=6 if side == "x" else 8)
    else:
        axis.set_major_locator(MaxNLocator(4))


def draw_means(axes: Any, parameter: Parameter, means: Array) -> None:
    values, known = parameter.values, np.isfinite(means)
    distinct = np.unique(values)
    in_columns = is_text(values) or (not parameter.is_scattered and len(distinct) <= MOST_IN_COLUMNS)
    x = places = ranks(values) if in_columns else values
    if in_columns:  # the points of one value would hide each other
        x = places + np.random.default_rng(0).uniform(-0.25, 0.25, len(x))
    count = known.sum()
    look = {"markersize": np.clip(60 / np.sqrt(count), 0.7, 4), "alpha": np.clip(30 / np.sqrt(count), 0.12, 0.9)}
    axes.plot(x, means, "o", color=BLUE, markeredgewidth=0, rasterized=count > MOST_AS_VECTORS, **look)
    if count >= FEWEST_BINNED:
        bins = binned(places)[known]
        centres = np.unique(bins)
        medians = [np.median(means[known][bins == centre]) for centre in centres]
        axes.plot(
            centres, medians, "D", color=ORANGE, markeredgecolor="black", markeredgewidth=0.5, label="median of a bin"
        )
    if in_columns:
        label_parameter(axes, parameter.label, distinct if is_text(values) else np.char.mod("%.3g", distinct))
    else:
        scale_axis(axes, "x", parameter)


def scatter_figure(response: Response, parameters: list[Parameter]) -> Figure:
    columns = 2 if len(parameters) == 4 else min(len(parameters), 3)
    rows = -(-len(parameters) // columns)
    figure, grid = new_figure(rows, columns, 0.9 + 1.9 * rows, sharey=True)
    low, high = shown_range(response.means)
    shown = np.where((low <= response.means) & (response.means <= high), response.means, np.nan)
    for axes, parameter in zip(grid.flat, parameters, strict=False):
        if response.is_ratio:
            axes.axhline(1, color=GREY, linewidth=0.5)
        draw_means(axes, parameter, shown)
    for axes in grid.flat[len(parameters) :]:
        axes.remove()
    figure.supylabel(literal(response.label), fontsize="medium")
    add_legend(figure)
    return figure


def map_figure(response: Response, x: Parameter, y: Parameter) -> Figure:
    """Points that share a place, as listed values make them, show their mean."""
    known = np.isfinite(response.means)
    xs, ys = x.values[known], y.values[known]
    place = refined(ranks(xs), ys)
    firsts = np.sort(np.unique(place, return_index=True)[1])  # in the design's order, so that no side covers the other
    means = (np.bincount(place, response.means[known]) / np.bincount(place))[place[firsts]]
    low, high = np.quantile(means, [0.01, 0.99] if len(means) >= FEWEST_BINNED else [0, 1])
    figure, ((axes,),) = new_figure(height=4.4)
    dots = axes.scatter(
        xs[firsts],
        ys[firsts],
        s=np.clip(20000 / len(means), 1, 50),
        c=means,
        cmap="viridis",
        vmin=low,
        vmax=high,
        linewidths=0,
        rasterized=len(means) > MOST_AS_VECTORS,
    )
    scale_axis(axes, "x", x)
    scale_axis(axes, "y", y)
    ends = "both" if low > means.min() or high < means.max() else "neither"
    figure.colorbar(dots, ax=axes, label=literal(response.label), extend=ends, aspect=30)
    return figure


def indices_figure(indices: dict[str, Any], labels: list[str]) -> Figure:
    figure, ((axes,), (noise,)) = new_figure(
        2, 1, 1.9 + 0.4 * len(labels), gridspec_kw={"height_ratios": [len(labels), 0.6]}
    )
    order = np.argsort(indices["ST"])
    for name, shift, colour, label in (("S1", 0.2, SKY, "alone"), ("ST", -0.2, BLUE, "with its interactions")):
        values, widths = (np.array(indices[key], dtype=float)[order] for key in (name, f"{name}_conf"))
        bars = np.clip([values - widths, values + widths], 0, 1)
        places = np.arange(len(labels)) + shift
        axes.barh(places, values, 0.38, color=colour, label=f"{name}: {label}")
        axes.hlines(places, *bars, color="black", linewidth=0.9, label="95% interval")
    axes.set_yticks(range(len(labels)), [labels[i] for i in order])
    axes.set(xlim=(0, 1), xlabel="share of the variance of the points' means, without noise")
    noise.barh(["noise"], [indices["noise_share"]], color="#999999")
    noise.set(xlim=(0, 1), xlabel="share of the variance of single replicates")
    add_legend(figure)
    return figure
