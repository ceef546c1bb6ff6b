"""The part of a user's own equations in the report on a study."""

import re
from functools import partial
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from ..design import is_text
from ..files import Array
from ..path import CustomPath
from ..study import Study
from .accuracy import label_parameter, places_of
from .grid import Pools, lines_along, setting_of, spread_out, with_a_trend
from .model_part import ModelPart
from .page import Page
from .style import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY, add_legend, new_figure, with_unit
from .words import Units, symbol

MOST_AXES, MOST_LINES, MOST_VARIABLES = 3, 6, 6
LARGEST_DRAWN = 1e150  # beyond it, matplotlib's own arithmetic overflows


def axis_figure(study: Study, by_point: Pools, axis: str, others: list[str], lines: list[Array]) -> Figure:
    figure, ((axes,),) = new_figure(height=3.4)
    means, errors = by_point.mean(by_point.table["A_corrected"]), by_point.error_of("A_corrected")
    reach = errors * by_point.reach("A_corrected")
    is_doubtful = by_point.count(by_point.table["verdict"] != "ok") > by_point.count(by_point.table["verdict"] == "ok")
    along = study.parameters[axis][lines[0]]
    x, style = places_of(along), {"linestyle": "none"} if is_text(along) else {}
    for points, colour, marker in zip(lines, cycle([BLUE, ORANGE, GREEN, RED, SKY, PINK]), cycle("osD^v>")):
        label = setting_of(study, points[0], others) or "corrected $A$"
        axes.errorbar(x, means[points], reach[points], color=colour, marker=marker, capsize=2, label=label, **style)
        doubtful = is_doubtful[points]
        axes.plot(x[doubtful], means[points][doubtful], marker, color=colour, markerfacecolor="white", zorder=3)
        if np.isfinite(study.truth[points]).any():
            axes.plot(
                x, study.truth[points], "x" if is_text(along) else "x--", color=GREY, linewidth=0.8, label="true $A$"
            )
    label_parameter(axes, symbol(axis), along)
    axes.set_ylabel(with_unit("corrected $A$", Units().of_A))
    add_legend(figure, max(1, 4 // max(len(others), 1)))
    return figure


def add_axes(page: Page, study: Study, by_point: Pools, axes: list[str]) -> None:
    if not axes or np.isnan(by_point.table["A_corrected"]).all():
        return
    has_doubts = np.any(by_point.table["verdict"] != "ok")
    page.add("h2", "A across the grid")
    for axis in with_a_trend(study, axes)[:MOST_AXES] or axes[:1]:
        others = [name for name in axes if name != axis]
        lines = lines_along(study, axis, others)
        shown = spread_out(lines, MOST_LINES)
        page.figure(
            f"A_by_{axis}",
            partial(axis_figure, study, by_point, axis, others, shown),
            f"The mean corrected A against {symbol(axis)}, with its 95% interval."
            + (" An open marker means that under half of the paths are ok." if has_doubts else "")
            + (
                f" These are {len(shown)} of the {len(lines)} settings of the other axes."
                if len(shown) < len(lines)
                else ""
            ),
        )


def path_figure(path: CustomPath) -> Figure:
    figure, grid = new_figure(len(path.variables), 1, 0.8 + 1.1 * len(path.variables), sharex=True)
    for (axes,), (name, values) in zip(grid, path.variables.items(), strict=True):
        drawn = np.where(np.abs(values) < LARGEST_DRAWN, values, np.nan)
        axes.plot(path.t, drawn, color=BLUE, linewidth=0.5, rasterized=len(values) > 20000)
        axes.set_ylabel(name)
    grid[-1, 0].set_xlabel(with_unit("time $t$", Units().of_time))
    return figure


class EquationPart(ModelPart):
    def add_grid(self, page: Page, by_point: Pools, axes: list[str]) -> None:
        if self.design.is_grid:
            add_axes(page, self.study, by_point, axes)

    def add_path(self, page: Page, point: int, replicate: int, step: int) -> None:
        observed = set(re.findall(r"\w+", self.study.file.attrs["observe"]))
        names = sorted(self.study.variables, key=lambda name: name.removeprefix("path.") not in observed)
        path = self.study.path(replicate, point=point, step=step, variables=names[:MOST_VARIABLES])
        part = f": {MOST_VARIABLES} of its {len(names)} variables" if len(names) > MOST_VARIABLES else ""
        caption = f"The path, in the units of its equations{part}."
        page.figure(f"path_point{point}", partial(path_figure, path), caption)
