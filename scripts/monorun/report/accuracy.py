"""Figures of the estimators' errors across a grid."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import LogNorm, SymLogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from ..files import Array
from .grid import Pools
from .style import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY, SYMBOLS, add_legend, new_figure

LOOKS = [(PINK, "v", ":"), (ORANGE, "s", "--"), (GREEN, "^", "-."), (BLUE, "o", "-")]
PLAIN = FuncFormatter(lambda value, _: f"{value:g}".replace("-", "−"))


def scale_errors(axis: Any, set_scale: Any, values: Array, is_bias: bool) -> None:
    """Errors span orders of magnitude. Where they do, bias is linear only within 1%."""
    sizes = np.abs(values[np.isfinite(values)])
    if is_bias and sizes.max(initial=0) > 10:
        set_scale("symlog", linthresh=1)
    elif not is_bias and len(sizes) > 0 and sizes.max() > 20 * sizes.min() > 0:
        set_scale("log")
    axis.set_major_formatter(PLAIN)


def label_parameter(axes: Any, name: str, values: Array) -> None:
    is_geometric = values[0] > 0 and values[-1] >= 8 * values[0] and np.median(values) < 0.8 * values.mean()
    if is_geometric:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
    if is_geometric or len(values) == 2:
        axes.set_xticks(
            ticks := np.geomspace(values[0], values[-1], 3) if len(values) > 2 else values, [f"{x:.3g}" for x in ticks]
        )
    else:
        axes.xaxis.set_major_locator(MaxNLocator(3))
    axes.set_xlabel(SYMBOLS.get(name, name))


def label_cells(axis: Any, values: Array, most: int) -> None:
    """For an axis on which each value has a cell of equal width."""
    places = np.arange(0, len(values), -(-len(values) // most))
    axis.set_ticks(places, [f"{value:.3g}" for value in values[places]])


def curves_figure(by_axis: dict[str, Pools], estimators: list[str]) -> Figure:
    figure, grid = new_figure(2, len(by_axis), 4.2, sharex="col", sharey="row")
    for row, statistic, label in ((grid[0], Pools.bias, "bias (%)"), (grid[1], Pools.rmse, "RMSE (%)")):
        drawn = []
        for axes, pools in zip(row, by_axis.values(), strict=True):
            for name, (colour, marker, dashes) in zip(estimators, LOOKS, strict=True):
                drawn.append(statistic(pools, name))
                axes.plot(
                    pools.values[0],
                    drawn[-1],
                    color=colour,
                    marker=marker,
                    linestyle=dashes,
                    markevery=1 + len(drawn[-1]) // 20,
                    label=name,
                )
        scale_errors(row[0].yaxis, row[0].set_yscale, np.concatenate(drawn), statistic is Pools.bias)
        row[0].set_ylabel(label)
    for top, bottom, (axis, pools) in zip(*grid, by_axis.items(), strict=True):
        top.axhline(0, color=GREY, linewidth=0.5)
        label_parameter(bottom, axis, pools.values[0])
    add_legend(figure)
    return figure


def one_point_figure(pools: Pools, estimators: list[str]) -> Figure:
    figure, (row,) = new_figure(1, 2, 2.6, sharey=True)
    for axes, statistic, label in ((row[0], pools.bias, "bias (%)"), (row[1], pools.rmse, "RMSE (%)")):
        values = np.array([statistic(name)[0] for name in estimators])
        bars = axes.barh(estimators, np.nan_to_num(values), color=SKY)
        axes.bar_label(bars, ["none" if np.isnan(value) else f"{value:.2f}" for value in values], padding=2)
        axes.use_sticky_edges = False
        axes.margins(x=0.25)
        axes.set_xlabel(label)
    row[0].invert_yaxis()
    row[0].set_ylabel("estimator")
    return figure


def heat_figure(pools: Pools, names: tuple[str, str], estimators: list[str]) -> Figure:
    figure, grid = new_figure(2, len(estimators), 3.9, sharex=True, sharey=True)
    for row, statistic, label, colours, norm, ticks in (
        (grid[0], pools.bias, "bias (%)", "PuOr", SymLogNorm(1, vmin=-100, vmax=100), [-100, -10, -1, 0, 1, 10, 100]),
        (grid[1], pools.rmse, "RMSE (%)", "viridis", LogNorm(0.1, 100), [0.1, 1, 10, 100]),
    ):
        for axes, name in zip(row, estimators, strict=True):
            palette = matplotlib.colormaps[colours].with_extremes(bad="#999999")
            image = axes.imshow(
                statistic(name).T, origin="lower", aspect="auto", interpolation="nearest", cmap=palette, norm=norm
            )
        figure.colorbar(image, ax=row, label=label, ticks=ticks, format=PLAIN, aspect=12)
        row[0].set_ylabel(SYMBOLS.get(names[1], names[1]))
    for top, bottom, name in zip(*grid, estimators, strict=True):
        top.set_title(name)
        bottom.set_xlabel(SYMBOLS.get(names[0], names[0]))
        bottom.tick_params(axis="x", labelrotation=90)
    for axis, values in zip((grid[0, 0].xaxis, grid[0, 0].yaxis), pools.values, strict=True):
        label_cells(axis, values, 5)
    return figure


def draw_coverage(top: Any, bottom: Any, pools: Pools) -> None:
    verdicts = pools.table["verdict"]
    places = np.arange(pools.shape[0])
    edges = np.arange(len(places) + 1) - 0.5
    answered = pools.count(verdicts != "no_scale")
    chance = np.where(answered > 0, 200 * np.sqrt(0.95 * 0.05 / np.maximum(answered, 1)), 0)
    top.stairs(
        np.minimum(95 + chance, 100),
        edges,
        baseline=95 - chance,
        fill=True,
        color="#dddddd",
        label="95% ± 2 standard errors",
    )
    top.axhline(95, color="black", linestyle="--", linewidth=0.8)
    top.plot(places, pools.coverage(), "o", color=BLUE, markersize=4 if len(places) < 100 else 1.5)
    below = np.zeros(len(places))
    for verdict, colour in (("ok", SKY), ("marginal", "#F0E442"), ("no_scale", RED)):
        share = 100 * np.nan_to_num(pools.mean((verdicts == verdict).astype(float)))
        bottom.stairs(below + share, edges, baseline=below, fill=True, color=colour, label=verdict)
        below = below + share
    bottom.set(ylim=(0, 100), xlim=edges[[0, -1]])


def coverage_figure(by_axis: dict[str, Pools]) -> Figure:
    figure, grid = new_figure(2, len(by_axis), 3.8, sharex="col", sharey="row")
    for top, bottom, (name, pools) in zip(*grid, by_axis.items(), strict=True):
        draw_coverage(top, bottom, pools)
        label_cells(bottom.xaxis, pools.values[0], 10 if len(by_axis) == 1 else 5)
        bottom.tick_params(axis="x", labelrotation=0 if len(by_axis) == 1 else 90)
        bottom.set_xlabel("point, in grid order" if name == "point" else SYMBOLS.get(name, name))
    grid[0, 0].set_ylabel("coverage (%)")
    grid[1, 0].set_ylabel("verdicts (%)")
    add_legend(figure)
    return figure
