"""Figures of webs."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..files import Array
from ..study import Study
from ..web import Piece, Web
from .accuracy import fiber_axis_label, label_parameter
from .grid import Pools, setting_of, student_95
from .style import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY, add_legend, new_figure, with_unit
from .words import LENGTH

MOST_CELLS_DRAWN = 400
SIDES = {"xlabel": with_unit("along the belt, MD", LENGTH), "ylabel": with_unit("across the belt, CD", LENGTH, "\n")}
WEIGHT = "basis weight\n(mass per unit area)"


def picture(patch: list[Piece]) -> Figure:
    """Light fibers on a dark ground. Each shades those that were laid before it."""
    points = np.concatenate([piece.points for piece in patch])
    low, size = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1e-300)
    figure, ((axes,),) = new_figure(height=float(np.clip(0.7 + 6.3 * size[1] / size[0], 2, 6.5)))
    # Fibers that are short beside the picture would hide each other, so they are drawn thinner.
    length = sum(np.hypot(*np.diff(piece.points, axis=0).T).sum() for piece in patch)
    thickness = float(np.clip(330 * size.min() / length, 0.15, 0.9))
    # Short stretches, so that a fiber can lie over another here and under it there.
    stretches = sorted(
        ((piece.time[n], piece.points[n : n + 41]) for piece in patch for n in range(0, len(piece.time) - 1, 40)),
        key=lambda stretch: stretch[0],
    )
    greys = np.random.default_rng(0).uniform(0.75, 1, len(stretches))
    lines = LineCollection(
        [line for _, line in stretches for _ in range(2)],
        colors=[colour for grey in greys for colour in ((0, 0, 0, 0.35), (grey, grey, 0.97 * grey, 1))],
        linewidths=[2.2 * thickness, thickness],
        capstyle="butt",
        rasterized=True,
    )
    axes.add_collection(lines)
    axes.set(xlim=(low[0], low[0] + size[0]), ylim=(low[1], low[1] + size[1]), facecolor="#14161a", **SIDES)
    axes.set_aspect("equal")
    return figure


def map_figure(web: Web) -> Figure:
    weight, cell = web.weight[:MOST_CELLS_DRAWN, :MOST_CELLS_DRAWN], web.cell_size[0]
    rows, columns = weight.shape
    figure, ((axes,),) = new_figure(height=float(np.clip(0.7 + 5.4 * rows / columns, 2, 6)))
    image = axes.imshow(
        weight,
        origin="lower",
        extent=(0, columns * cell, 0, rows * cell),
        cmap="cividis",
        vmin=0,
        vmax=np.quantile(weight, 0.999) or None,
        interpolation="nearest",
        aspect="equal" if 0.1 < rows / columns < 10 else "auto",
    )
    axes.set(**SIDES)
    figure.colorbar(image, ax=axes, label=WEIGHT, aspect=30)
    return figure


def add_mean(axes: Axes, x: Array, replicates: Array) -> None:
    """The mean over the first axis, in the band of its 95% interval."""
    known = ~np.isnan(replicates).any(axis=0)
    x, mean = x[known], replicates[:, known].mean(axis=0)
    axes.plot(x, mean, color=BLUE, marker="o" if len(x) <= 16 else "")
    if len(replicates) > 1:
        reach = student_95(np.array(len(replicates) - 1))
        error = reach * replicates[:, known].std(axis=0, ddof=1) / np.sqrt(len(replicates))
        axes.fill_between(x, mean - error, mean + error, color=SKY, alpha=0.5, linewidth=0)


def curves_figure(study: Study, point: int) -> Figure:
    figure, ((sizes, profile, directions),) = new_figure(1, 3, 2.6)
    file, done = study.file, study.done[point]
    add_mean(sizes, file["cell_size"][()], 100 * file["cv_by_size"][point][done])
    sizes.set(xlabel=with_unit("side of the square", LENGTH, "\n"), ylabel="CV of the basis weight (%)")
    if np.any(file["cv_by_size"][point][done] > 0):
        sizes.set_xscale("log", base=2)
        shown = file["cell_size"][()][~np.isnan(file["cv_by_size"][point][done][0])]
        ticks = shown[np.unique(np.linspace(0, len(shown) - 1, 3).round().astype(int))]
        sizes.set_xticks(ticks, [f"{size:.3g}" for size in ticks])
    add_mean(profile, file["across"][()], file["profile"][point][done])
    profile.set(xlabel=SIDES["ylabel"], ylabel=WEIGHT)
    angles = file["direction"][()]
    add_mean(directions, angles, 100 * file["directions"][point][done] * len(angles) / 180)
    directions.axhline(100 / 180, color=GREY, linestyle="--", linewidth=0.8)
    directions.set(xlabel="angle to the belt (°)", ylabel="fiber length (% per degree)", xticks=range(-90, 91, 45))
    for axes in figure.axes:
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    return figure


def axis_figure(study: Study, by_point: Pools, axis: str, others: list[str], lines: list[Array], best: int) -> Figure:
    figure, (panels,) = new_figure(1, 2, 3.1)
    for axes, name, factor in zip(panels, ("cv", "md_cd"), (100, 1), strict=True):
        values = factor * by_point.table[name]
        means, reach = by_point.mean(values), np.nan_to_num(by_point.standard_error(values)) * by_point.reach(name)
        for points, colour, marker in zip(lines, cycle([BLUE, ORANGE, GREEN, RED, SKY, PINK]), cycle("osD^v>")):
            label = setting_of(study, points[0], others) or "mean"
            x = study.parameters[axis][points]
            axes.errorbar(x, means[points], reach[points], color=colour, marker=marker, capsize=2, label=label)
        if name == "cv":
            x = study.parameters[axis][best]
            axes.plot(x, means[best], "o", color="black", fillstyle="none", markersize=10, label="most even")
        label_parameter(axes, fiber_axis_label(axis), along := study.parameters[axis][lines[0]])
        if len(along) <= 5:
            axes.set_xticks(along, [f"{value:.3g}" for value in along])
    panels[0].set(ylabel="CV of the basis weight (%)", ylim=(0, None))
    panels[1].set_ylabel("orientation ratio MD/CD")
    add_legend(figure, max(1, 5 // max(len(others), 1)))
    return figure
