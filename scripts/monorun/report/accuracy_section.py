"""Picks the figures of accuracy that a grid has something to show in."""

from functools import partial
from itertools import chain, combinations

import numpy as np

from ..design import BINS
from . import accuracy
from .grid import Pools, setting_of, with_a_trend
from .model_part import ModelPart
from .page import Page
from .words import symbol

MOST_PANELS = 6
MOST_POINTS_NAMED = 6
MOST_POINTS_APART = 60
FEWEST_INTERVALS = 20  # with fewer, one miss is more than 5%
IN_BINS = f". An axis of over {BINS} values is cut into {BINS} bins of equal count, each shown at its median"
BARS = "Bars are 95% confidence intervals (Student's t), where there are enough paths."
SCALES = " Where the biases span decades, their axis is linear near 0 and logarithmic beyond."
ESTIMATORS_OF_A = (
    " The usual estimate sums the squared increments of all samples. The paper's A* does so at a lag chosen from"
    " the lengths of the monotone runs, and the estimate from the extrema uses only the turning points at that lag."
)


def labels_of(model: ModelPart, axes: list[str]) -> list[str]:
    return [model.axis_label(axis) for axis in axes]


def along_axes(model: ModelPart, by_point: Pools, axes: list[str]) -> dict[str, Pools]:
    return {
        model.axis_label(axis): Pools(model.study, by_point.table, [axis], in_bins=not model.design.is_grid)
        for axis in axes[:MOST_PANELS]
    }


def add_errors(page: Page, model: ModelPart, by_point: Pools, axes: list[str], kind: str) -> None:
    study, estimators, words = model.study, model.estimators[kind], "A" if kind == "A" else "the throwing ranges"
    subject = f"Bias and RMSE of the estimates of {words}, relative to the true value"
    is_grid = model.design.is_grid
    rich = with_a_trend(study, axes) if is_grid else []
    if len(study.done) <= MOST_POINTS_NAMED and axes != rich:
        settings = [setting_of(study, point, axes, "\n") for point in range(len(study.done))]
        draw, where = partial(accuracy.by_point_figure, by_point, settings, estimators), ", at each point"
    else:
        logs = [model.design.is_logarithmic(axis) for axis in axes[:MOST_PANELS]]
        draw = partial(accuracy.by_axis_figure, along_axes(model, by_point, axes), estimators, is_grid, logs)
        where = ", along each axis and pooled over the others" if len(axes) > 1 else ""
        where += "" if is_grid else IN_BINS
    page.figure(f"errors_{kind}", draw, f"{subject}{where}. {BARS}{SCALES}" + (ESTIMATORS_OF_A if kind == "A" else ""))
    for pair in map(list, combinations(rich[: 3 if kind == "A" else 2], 2)):
        page.figure(
            f"heat_{kind}_by_{'_'.join(pair)}",
            partial(accuracy.heat_figure, Pools(study, by_point.table, pair), labels_of(model, pair), estimators),
            f"{subject}, by {' and '.join(map(symbol, pair))}"
            + (", pooled over the other axes." if len(axes) > 2 else ".")
            + " Grey cells have no estimate.",
        )


def add_coverage(page: Page, model: ModelPart, by_point: Pools, axes: list[str]) -> None:
    study = model.study
    has_interval = ~np.isnan(by_point.holds())
    is_sparse = study.paths_total.min() < FEWEST_INTERVALS and len(study.done) > MOST_POINTS_NAMED
    is_pooled = is_sparse or len(study.done) > MOST_POINTS_APART
    by_label = along_axes(model, by_point, axes) if is_pooled else {"point, as in the table": by_point}
    has_coverage = any(pools.count(has_interval).max() >= FEWEST_INTERVALS for pools in by_label.values())
    has_verdicts = len(study.done) > MOST_POINTS_NAMED and len(np.unique(by_point.table["verdict"])) > 1
    subjects = ["how often the 95% interval contains the true A"] * has_coverage + ["the verdicts"] * has_verdicts
    if subjects:
        where = "Along each axis, pooled over any others" if is_pooled else "At each point"
        in_bins = is_pooled and not model.design.is_grid
        draw = partial(accuracy.coverage_figure, by_label, has_coverage, has_verdicts)
        page.figure("coverage", draw, f"{where}: {', and '.join(subjects)}{IN_BINS if in_bins else ''}.")


def add_accuracy(page: Page, model: ModelPart, by_point: Pools, axes: list[str]) -> None:
    page.add("h2", "Accuracy of the estimates")
    if not axes:
        page.figure(
            "errors",
            partial(accuracy.one_point_figure, by_point, list(chain(*model.estimators.values()))),
            f"Bias and RMSE of each estimate, relative to the true value. {BARS}{ESTIMATORS_OF_A}",
        )
        return
    for kind in model.estimators:
        add_errors(page, model, by_point, axes, kind)
    add_coverage(page, model, by_point, axes)
