"""Figures of the estimators' errors across a grid."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import LogNorm, SymLogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from ..design import is_geometric, is_text
from ..files import Array
from .grid import Pools
from .style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    RED,
    SKY,
    add_legend,
    literal,
    new_figure,
    tick_logarithmic,
    tick_text,
)
from .words import PARAMETERS, VERDICTS, spelled

LOOKS = [(PINK, "v", ":"), (ORANGE, "s", "--"), (GREEN, "^", "-."), (BLUE, "o", "-")]
ESTIMATORS = {
    "A_naive": "usual, from every sample",
    "A_star": "the paper's $A$*",
    "A_extqv": "from the extrema",
    "A_corrected": "corrected $A$",
    "sigma1_std": "$σ$₁ from the spread",
    "sigma2_std": "$σ$₂ from the spread",
    "sigma1_drift": "$σ$₁ from the drift",
    "sigma2_drift": "$σ$₂ from the drift",
}
STATISTICS = ((Pools.bias, "bias (%)"), (Pools.rmse, "RMSE (%)"))
PLAIN = FuncFormatter(tick_text)


def fiber_axis_label(name: str) -> str:
    return PARAMETERS[name][1] if name in PARAMETERS else name


def scale_errors(axes: Any, values: Array, errors: Array, is_bias: bool) -> None:
    """Errors span orders of magnitude. Where they do, bias is linear only within 1%, or 10% if it is that unsure."""
    sizes = np.abs(values[np.isfinite(values)])
    if is_bias and sizes.max(initial=0) > 10:
        axes.set_yscale("symlog", linthresh=10 if np.any(errors > 2) else 1)
        axes.yaxis.set_major_formatter(PLAIN)
        axes.yaxis.set_minor_locator(NullLocator())
        axes.autoscale_view()
    elif not is_bias and len(sizes) > 0 and sizes.max() > 20 * sizes.min() > 0:
        axes.set_yscale("log")
        axes.set_ylim(sizes.min() / 2, sizes.max() * 2)
        tick_logarithmic(axes.yaxis)


def places_of(values: Array) -> Array:
    """Where distinct values in their order lie on an axis."""
    return np.arange(len(values)) if is_text(values) else values


def shifted(values: Array, share: float, is_log: bool) -> Array:
    """By a share of their axis, so that the error bars of several lines do not hide each other."""
    moved: Array = values * np.exp(share * np.ptp(np.log(values))) if is_log else values + share * np.ptp(values)
    return moved


def label_parameter(axes: Any, label: str, values: Array, is_log: bool = False) -> None:
    """Logarithmic where the values call for it, or where `is_log` does."""
    is_log = is_log or is_geometric(values)
    axes.set_xlabel(label)
    if is_text(values):
        is_crowded = sum(map(len, values)) > 18
        slant = {"rotation": 30, "horizontalalignment": "right"} if is_crowded else {}
        axes.set_xticks(places_of(values), [literal(word) for word in values], **slant)
        axes.set_xlim(-0.5, len(values) - 0.5)
        return
    if is_log:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
    if is_log or len(values) <= 4:
        ticks = values if len(values) <= 4 else np.geomspace(values[0], values[-1], 3)
        axes.set_xticks(ticks, [f"{float(f'{tick:.3g}'):g}" for tick in ticks])
    else:
        axes.xaxis.set_major_locator(MaxNLocator(3))


def label_cells(axis: Any, values: Array, most: int) -> None:
    """For an axis on which each value has a cell of equal width."""
    places = np.arange(0, len(values), -(-len(values) // most))
    axis.set_ticks(places, [literal(spelled(value, ".3g")) for value in values[places]])


def draw_errors(grid: Any, panels: list[tuple[Pools, Array]], estimators: list[str], is_joined: bool) -> None:
    """A column of bias and RMSE for each pool, at its values. No line joins words."""
    shifts = np.linspace(-1, 1, len(estimators))
    for row, (statistic, label) in zip(grid, STATISTICS, strict=True):
        drawn = []
        for axes, (pools, along) in zip(row, panels, strict=True):
            has_line = is_joined and not is_text(along)
            for name, shift, (colour, marker, dashes) in zip(estimators, shifts, LOOKS, strict=True):
                values, errors = statistic(pools, name)
                drawn.append((values, errors))
                reach = pools.reach(name) * errors
                x = (
                    places_of(along) + 0.2 * shift
                    if is_text(along)
                    else shifted(along, 0.025 * shift, axes.get_xscale() == "log")
                )
                every = 1 + len(values) // 20
                look = {"color": colour, "marker": marker, "linestyle": dashes if has_line else "none"}
                axes.plot(x, values, markevery=every, label=ESTIMATORS[name], **look)
                low = values - reach if statistic is Pools.bias else np.maximum(values - reach, 0)
                barred = np.isfinite(errors) & (np.arange(len(values)) % every == 0)
                axes.vlines(x[barred], low[barred], (values + reach)[barred], colour)
        all_values, all_errors = np.concatenate(drawn, axis=1)
        scale_errors(row[0], all_values, all_errors, statistic is Pools.bias)
        row[0].set_ylabel(label)
    for axes in grid[0]:
        axes.axhline(0, color=GREY, linewidth=0.5)


def by_axis_figure(by_label: dict[str, Pools], estimators: list[str], is_joined: bool, logs: list[bool]) -> Figure:
    figure, grid = new_figure(2, len(by_label), 4.2, sharex="col", sharey="row")
    for axes, (label, pools), is_log in zip(grid[1], by_label.items(), logs, strict=True):
        label_parameter(axes, label, pools.values[0], is_log)
    draw_errors(grid, [(pools, pools.values[0]) for pools in by_label.values()], estimators, is_joined)
    add_legend(figure)
    return figure


def by_point_figure(by_point: Pools, settings: list[str], estimators: list[str]) -> Figure:
    figure, grid = new_figure(2, 1, 4.2, sharex=True)
    places = np.arange(len(settings))
    draw_errors(grid, [(by_point, np.array(settings))], estimators, is_joined=False)
    for axes in grid[:, 0]:
        for place in places[1::2]:
            axes.axvspan(place - 0.5, place + 0.5, color="#f2f2f2", linewidth=0, zorder=0)
    letters = len(settings) * max(len(line) for setting in settings for line in setting.splitlines())
    grid[1, 0].set_xticks(places, settings, fontsize=min(9, 760 / letters))
    grid[1, 0].set_xlim(-0.5, len(places) - 0.5)
    add_legend(figure)
    return figure


def one_point_figure(pools: Pools, estimators: list[str]) -> Figure:
    figure, (row,) = new_figure(1, 2, 1 + 0.25 * len(estimators), sharey=True)
    for axes, (statistic, label) in zip(row, STATISTICS, strict=True):
        values, errors = np.array([statistic(pools, name) for name in estimators])[:, :, 0].T
        labels = [ESTIMATORS[name] for name in estimators]
        reach = errors * [pools.reach(name)[0] for name in estimators]
        bars = axes.barh(labels, np.nan_to_num(values), xerr=np.nan_to_num(reach), color=SKY)
        axes.bar_label(
            bars, ["none" if np.isnan(value) else f"{value:.2f}".replace("-", "−") for value in values], padding=2
        )
        axes.use_sticky_edges = False
        axes.margins(x=0.3)
        axes.set_xlabel(label)
    row[0].invert_yaxis()
    return figure


def heat_figure(pools: Pools, labels: list[str], estimators: list[str]) -> Figure:
    figure, grid = new_figure(2, len(estimators), 3.9, sharex=True, sharey=True)
    for row, statistic, label, colours, norm, ticks in (
        (grid[0], pools.bias, "bias (%)", "PuOr", SymLogNorm(1, vmin=-100, vmax=100), [-100, -10, -1, 0, 1, 10, 100]),
        (grid[1], pools.rmse, "RMSE (%)", "viridis", LogNorm(0.1, 100), [0.1, 1, 10, 100]),
    ):
        for axes, name in zip(row, estimators, strict=True):
            palette = matplotlib.colormaps[colours].with_extremes(bad="#999999")
            image = axes.imshow(
                statistic(name)[0].T, origin="lower", aspect="auto", interpolation="nearest", cmap=palette, norm=norm
            )
        figure.colorbar(image, ax=row, label=label, ticks=ticks, format=PLAIN, aspect=12).minorticks_off()
        row[0].set_ylabel(labels[1])
    for top, bottom, name in zip(*grid, estimators, strict=True):
        top.set_title(ESTIMATORS[name].replace(", ", ",\n"))
        bottom.set_xlabel(labels[0])
        bottom.tick_params(axis="x", labelrotation=90)
    for axis, values in zip((grid[0, 0].xaxis, grid[0, 0].yaxis), pools.values, strict=True):
        label_cells(axis, values, 5)
    return figure


def cell_edges(pools: Pools) -> Array:
    return np.arange(pools.shape[0] + 1) - 0.5


def draw_coverage(axes: Any, pools: Pools) -> None:
    holds = pools.holds()
    chance = 200 * np.nan_to_num(pools.error_from(np.full(len(holds), np.sqrt(0.95 * 0.05)), ~np.isnan(holds)))
    band = {"fill": True, "color": "#dddddd", "label": "95% ± 2 standard errors"}
    axes.stairs(np.minimum(95 + chance, 100), cell_edges(pools), baseline=95 - chance, **band)
    axes.axhline(95, color="black", linestyle="--", linewidth=0.8)
    axes.plot(100 * pools.mean(holds), "o", color=BLUE, markersize=4 if len(chance) < 100 else 1.5)


def draw_verdicts(axes: Any, pools: Pools) -> None:
    below = np.zeros(pools.shape[0])
    for (verdict, label), colour in zip(VERDICTS.items(), (SKY, "#F0E442", RED), strict=True):
        share = 100 * np.nan_to_num(pools.mean(pools.table["verdict"] == verdict, np.ones(len(pools.group))))
        axes.stairs(below + share, cell_edges(pools), baseline=below, fill=True, color=colour, label=label)
        below = below + share
    axes.set_ylim(0, 100)


def coverage_figure(by_label: dict[str, Pools], has_coverage: bool, has_verdicts: bool) -> Figure:
    rows = [(draw_coverage, "intervals that\ncontain $A$ (%)")] * has_coverage
    rows += [(draw_verdicts, "verdicts\n(% of the paths)")] * has_verdicts
    figure, grid = new_figure(len(rows), len(by_label), 1 + 1.4 * len(rows), sharex="col", sharey="row")
    for row, (draw, label) in zip(grid, rows, strict=True):
        for axes, pools in zip(row, by_label.values(), strict=True):
            draw(axes, pools)
        row[0].set_ylabel(label)
    for axes, (label, pools) in zip(grid[-1], by_label.items(), strict=True):
        label_cells(axes.xaxis, pools.values[0], 12 if len(by_label) == 1 else 5)
        axes.tick_params(axis="x", labelrotation=0 if len(by_label) <= 3 else 90)
        axes.set(xlabel=label, xlim=cell_edges(pools)[[0, -1]])
    add_legend(figure)
    return figure
