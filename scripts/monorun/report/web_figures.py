"""Figures of webs."""

from dataclasses import replace
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ..files import Array
from ..study import Study
from ..web import Piece, Web
from .accuracy import label_parameter
from .agreement import in_blocks
from .grid import Pools, setting_of, student_95
from .line_units import ShownUnit, shown_values, unit_of
from .style import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY, add_legend, new_figure, tick_text
from .words import LENGTH, PARAMETERS

MOST_CELLS_DRAWN = 400
LENGTH_AXES = ("sigma1", "sigma2", "R", "spacing", "swing_across", "swing_along", "swing_period")


def axis_label(study: Study, name: str) -> str:
    words = PARAMETERS[name][1].removeprefix("true ") if name in PARAMETERS else name.replace("_", " ")
    return unit_of(study, name).title(words, LENGTH if name in LENGTH_AXES else "")


def sides_in(unit: ShownUnit) -> dict[str, str]:
    return {"xlabel": unit.title("along the belt, MD", LENGTH), "ylabel": unit.title("across the belt, CD\n", LENGTH)}


def weight_label(study: Study) -> str:
    return unit_of(study, "profile").title("basis weight\n", "mass per unit area")


def add_length_axis(axes: Axes, words: str, unit: ShownUnit, lengths: Array) -> None:
    axes.set(xlabel=unit.title(words, LENGTH), xscale="log")
    is_wide = len(lengths) > 0 and lengths.max() > 300 * lengths.min()
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if is_wide else (1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(tick_text))
    axes.xaxis.set_minor_formatter(NullFormatter())


def picture(patch: list[Piece], unit: ShownUnit) -> Figure:
    """Light fibers on a dark ground. Each shades those that were laid before it."""
    patch = [replace(piece, points=unit.factor * piece.points) for piece in patch]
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
    axes.set(xlim=(low[0], low[0] + size[0]), ylim=(low[1], low[1] + size[1]), facecolor="#14161a", **sides_in(unit))
    axes.set_aspect("equal")
    return figure


def block_side(web: Web) -> int:
    """In cells. A large map is drawn in blocks, so that its long waves show."""
    return int(min(-(-max(web.weight.shape) // MOST_CELLS_DRAWN), max(1, min(web.weight.shape) // 20)))


def map_figure(study: Study, web: Web) -> Figure:
    unit, side = unit_of(study, "cell_size"), block_side(web)
    weight, cell = in_blocks(web.weight, side), side * web.cell_size[0] * unit.factor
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
    axes.set(**sides_in(unit))
    figure.colorbar(image, ax=axes, label=weight_label(study), aspect=30)
    return figure


def add_mean(axes: Axes, x: Array, replicates: Array) -> None:
    """The mean over the first axis, in the band of its 95% interval."""
    replicates = replicates[~np.isnan(replicates).all(axis=1)]
    if len(replicates) == 0:
        return
    known = ~np.isnan(replicates).any(axis=0)
    x, mean = x[known], replicates[:, known].mean(axis=0)
    axes.plot(x, mean, color=BLUE, marker="o" if len(x) <= 16 else "")
    if len(replicates) > 1:
        reach = student_95(np.array(len(replicates) - 1))
        error = reach * replicates[:, known].std(axis=0, ddof=1) / np.sqrt(len(replicates))
        axes.fill_between(x, mean - error, mean + error, color=SKY, alpha=0.5, linewidth=0)


def curves_figure(study: Study, point: int) -> Figure:
    figure, ((sizes, spectrum), (profile, directions)) = new_figure(2, 2, 5)
    file, done, unit = study.file, study.done[point], unit_of(study, "cell_size")
    sides, cv = unit.factor * file["cell_size"][()], 100 * file["cv_by_size"][point][done]
    add_mean(sizes, sides, cv)
    sizes.set_ylabel("CV of the basis weight (%)")
    if np.any(cv > 0):
        add_length_axis(sizes, "side of the square", unit, sides[~np.isnan(cv[0])])
    spectrum.set_ylabel("part of CV² in a band (%²)")
    if "spectrum" in file and np.any((parts := 1e4 * file["spectrum"][point][done]) > 0):
        wavelengths = unit.factor * file["wavelength"][()]
        # A small map has no wave in some bands.
        add_mean(spectrum, wavelengths, np.where(np.any(parts > 0, axis=0), parts, np.nan))
        add_length_axis(spectrum, "wavelength", unit, wavelengths)
        low, high = (unit.factor * float(size) for size in file.attrs["cloud_sizes"].split(","))
        spectrum.axvspan(*np.clip([low, high], *spectrum.get_xlim()), color=GREY, alpha=0.1, linewidth=0)
    add_mean(profile, unit.factor * file["across"][()], file["profile"][point][done])
    profile.set(xlabel=unit.title("across the belt, CD", LENGTH), ylabel=weight_label(study))
    angles = file["direction"][()]
    add_mean(directions, angles, 100 * file["directions"][point][done] * len(angles) / 180)
    directions.axhline(100 / 180, color=GREY, linestyle="--", linewidth=0.8)
    directions.set(xlabel="angle to the belt (°)", ylabel="fiber length (% per degree)", xticks=range(-90, 91, 45))
    for axes in figure.axes:
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    return figure


def axis_figure(
    study: Study, by_point: Pools, axis: str, others: list[str], lines: list[Array], best: int, evenness: str
) -> Figure:
    figure, (panels,) = new_figure(1, 2, 3.1)
    places = shown_values(study, axis)
    for axes, name, factor in zip(panels, (evenness, "md_cd"), (100 if evenness == "cv" else 1, 1), strict=True):
        values = factor * by_point.table[name]
        means, reach = by_point.mean(values), np.nan_to_num(by_point.standard_error(values)) * by_point.reach(name)
        for points, colour, marker in zip(lines, cycle([BLUE, ORANGE, GREEN, RED, SKY, PINK]), cycle("osD^v>")):
            label = setting_of(study, points[0], others) or "mean"
            x = places[points]
            axes.errorbar(x, means[points], reach[points], color=colour, marker=marker, capsize=2, label=label)
        if name == evenness:
            axes.plot(places[best], means[best], "o", color="black", fillstyle="none", markersize=10, label="most even")
        label_parameter(axes, axis_label(study, axis), along := places[lines[0]])
        if len(along) <= 5:
            axes.set_xticks(along, [f"{value:.3g}" for value in along])
    panels[0].set(
        ylabel="CV of the basis weight (%)" if evenness == "cv" else "CV relative to random fibers", ylim=(0, None)
    )
    panels[1].set_ylabel("orientation ratio MD/CD")
    add_legend(figure, max(1, 5 // max(len(others), 1)))
    return figure
