"""The results of [measure] in the report on a study: a table, and a figure for each."""

from functools import partial
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from ..design import Design, is_text
from ..files import Array, read
from ..measures import measures_of
from ..study import Study
from . import advice
from .accuracy import label_parameter, places_of
from .design_section import add_design
from .grid import lines_along, setting_of, spread_out, with_a_trend
from .page import Page
from .response import Response
from .standing import add_precision, progress_of
from .study_tables import MOST_ROWS, add_columns, precision, settings, with_errors
from .style import BLUE, GREEN, ORANGE, PINK, RED, SKY, add_legend, literal, new_figure, tick_logarithmic
from .words import counted, symbol, with_error

COLOURS = (BLUE, ORANGE, GREEN, RED, SKY, PINK)
MOST_AXES, MOST_DRAWN = 2, 2000
MEANINGS = {
    "censored": "some paths never stopped. They count with their last values, so a mean time is too short",
    "lacks paths": "some paths have diverged or give no value, and the others may not be typical",
    "long step": "the time-step error exceeds the standard error. summary.md says how far to raise path.substeps",
}


class Numbers:
    """One number of each point, for as many as a table shows."""

    def __init__(self, study: Study, name: str) -> None:
        self.name, self.formula = name, study.file[name].attrs["formula"]
        found = [study.measure(name, point=point) for point in range(min(len(study.done), MOST_ROWS))]
        self.mean, self.se = (np.array([getattr(one, part) for one in found]) for part in ("mean", "se"))
        step, chance = (read(study.file[f"pilot.{name}{suffix}"])[: len(found)] for suffix in ("", "_se"))
        self.marks = [one.marks for one in found]
        self.steps = [
            "?" if np.isnan(size) else f"{size:+.2g}" if abs(size) > 2 * error else f"< {abs(size) + 2 * error:.1g}"
            for size, error in zip(step, chance, strict=True)
        ]


def number_figure(study: Study, numbers: Numbers, axis: str, others: list[str], is_marked: Array) -> Figure:
    figure, ((axes,),) = new_figure(height=3.2)
    lines = spread_out([line for line in lines_along(study, axis, others) if line.max() < MOST_ROWS], len(COLOURS))
    along = study.parameters[axis][lines[0]]
    x, style = places_of(along), {"linestyle": "none"} if is_text(along) else {}
    for points, colour, marker in zip(lines, COLOURS, cycle("osD^v>")):
        mean, marked = numbers.mean[points], is_marked[points]
        label = setting_of(study, points[0], others) or None
        axes.errorbar(x, mean, 2 * numbers.se[points], color=colour, marker=marker, capsize=2, label=label, **style)
        axes.plot(x[marked], mean[marked], marker, color=colour, markerfacecolor="white", zorder=3)
    label_parameter(axes, symbol(axis), along)
    axes.set_ylabel(literal(numbers.name))
    if 0 < 30 * np.nanmin(numbers.mean) < np.nanmax(numbers.mean):
        axes.set_yscale("log")
        tick_logarithmic(axes.yaxis)
    add_legend(figure, 3)
    return figure


def curve_figure(study: Study, name: str, kind: str, points: list[int], axes_shown: list[str]) -> Figure:
    figure, ((axes,),) = new_figure(height=3.2)
    for point, colour in zip(points, cycle(COLOURS)):
        found = study.measure(name, point=point)
        every = slice(None, None, 1 + len(found.mean) // MOST_DRAWN if kind == "over_time" else 1)
        at, mean, reach = np.asarray(found.at)[every], found.mean[every], 2 * found.se[every]
        steps = "mid" if kind == "histogram" else None
        label = setting_of(study, point, axes_shown) or None
        axes.plot(at, mean, color=colour, drawstyle=f"steps-{steps}" if steps else "default", label=label)
        axes.fill_between(at, mean - reach, mean + reach, step=steps, color=colour, alpha=0.25, linewidth=0)
    axes.set(xlabel="time $t$", ylabel=literal(name))
    if kind == "histogram":
        axes.set(xlabel=literal(name), ylabel="probability density")
    add_legend(figure, 3)
    return figure


def add_curves(page: Page, study: Study, design: Design, points: list[int]) -> None:
    finished = [point for point in points or range(len(study.done)) if study.done[point].any()]
    shown = finished if points else finished[:: 1 + (len(finished) - 1) // len(COLOURS)]
    some = "" if len(shown) == len(study.done) else " --points chooses other points."
    for name, kind in measures_of(study.file).items():
        if kind != "number" and shown:
            caption = f"{name} = {study.file[name].attrs['formula']}, with a band of two standard errors.{some}"
            page.figure(f"measure_{name}", partial(curve_figure, study, name, kind, shown, design.columns), caption)


def add_measures(page: Page, study: Study, points: list[int]) -> None:
    numbers = [Numbers(study, name) for name, kind in measures_of(study.file).items() if kind == "number"]
    if not numbers or not study.done.any():
        return
    design = Design(study)
    faults = [{mark for one in numbers for mark in one.marks[point]} for point in range(len(numbers[0].mean))]
    page.add("h2", "The measures")
    for mark, text in MEANINGS.items():
        if count := sum(mark in own for own in faults):
            page.warning(f"At {counted(count, 'point')}, marked {mark}, {text}.")
    columns = settings(study, design.columns)
    for one in numbers:
        columns += [(one.name, with_errors(one.mean, one.se)), ("step's error", one.steps)]
    marks = [", ".join(sorted(own)) for own in faults]
    add_columns(page, columns + [("mark", marks)] * any(marks) + precision(study))
    page.note("Means over all paths, ± one standard error. A time-step error after < is an upper bound.")
    axes = design.axes if design.is_grid and len(study.done) <= MOST_ROWS else []
    for one in (one for one in numbers if np.isfinite(one.mean).any() and not one.name.endswith("_average")):
        for axis in with_a_trend(study, axes)[:MOST_AXES] or axes[:1]:
            others = [name for name in axes if name != axis]
            page.figure(
                f"measure_{one.name}_by_{axis}",
                partial(number_figure, study, one, axis, others, np.array(marks) != ""),
                f"{one.name} = {one.formula} against {symbol(axis)}, with two standard errors."
                + (" Open markers are flagged in the table." if any(marks) else ""),
            )
    add_curves(page, study, design, points)


def describe_ensembles(page: Page, study: Study, name: str, points: list[int], response: Response | None) -> None:
    page.title(f"monorun study: {name}")
    answer = f"{progress_of(study, 'replicates')}, of {counted(int(study.file.attrs['ensemble']), 'path')} each."
    for measure, kind in measures_of(study.file).items():
        if kind == "number" and len(study.done) == 1 and study.done.any():
            found = study.measure(measure)
            answer += f" {measure} = {with_error(float(found.mean), float(found.se))}."
    quote = "Quote the means with their errors, unless a warning below says otherwise."
    page.answer(answer, quote if study.is_finished else advice.RESUME)
    add_precision(page, study)
    add_measures(page, study, points)
    if study.done.any():
        add_design(page, Design(study), response, symbol)
