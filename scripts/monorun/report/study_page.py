"""The report on a study."""

from itertools import combinations

import numpy as np

from ..files import Array
from ..study import Study
from . import accuracy
from .fiber import add_fiber, step_for
from .grid import OF_A, OF_SIGMA, Pools, varying_axes
from .page import Page, number
from .selection import add_selection

MOST_ROWS = 2000
MOST_POINTS_APART = 60
EXAMPLES = 4


def accuracy_of(table: dict[str, Array], name: str, which: Array) -> str:
    errors = (table[name] / table["A"] - 1)[which]
    return f"a bias of {errors.mean():+.2%} and an RMSE of {np.sqrt(np.mean(errors**2)):.2%}"


def add_answer(page: Page, study: Study, by_point: Pools) -> None:
    table = by_point.table
    ok = table["verdict"] == "ok"
    answer = f"{ok.sum()} of {len(ok)} finished paths, at {len(study.done)} point(s), have the verdict ok."
    if ok.any():
        covered = np.mean(((table["A_low"] <= table["A"]) & (table["A"] <= table["A_high"]))[ok])
        answer += (
            f" Over these, A_corrected has {accuracy_of(table, 'A_corrected', ok)},"
            f" and its 95% interval holds A in {covered:.0%}. The paper's A* has {accuracy_of(table, 'A_star', ok)}."
        )
    page.add("p", answer, "answer")
    if not study.done.all():
        page.warning(f"The study is partial: {study.done.sum()} of {study.done.size} paths are done.")
    if len(versions := np.unique(table["estimator_version"])) > 1:
        page.warning(
            f"The study mixes estimator versions: {np.sum(table['estimator_version'] < versions[-1])} path(s) are from"
            " an earlier one. To redo them, run the study again with --redo-old."
        )
    for cause in np.unique(table["cause"][~ok]):
        which = table["cause"] == cause
        page.warning(
            f"{which.sum()} path(s) have the verdict {table['verdict'][which][0]}. {study.file['cause'].attrs[cause]}"
        )
    for flag in ("tube_at_k_max", "estimates_disagree"):
        if count := int(table[flag].sum()):
            page.warning(f"{count} path(s): {study.file[flag].attrs['note']}")


def add_summary(page: Page, study: Study, by_point: Pools, axes: list[str]) -> None:
    def texts(values: Array, form: str, unit: str = "") -> list[str]:
        return [number(value, form, unit) for value in values[:MOST_ROWS]]

    columns = {"point": texts(by_point.values[0], "d")} | {
        axis: texts(study.parameters[axis], ".6g") for axis in axes or ["A"]
    }
    columns["paths"] = texts(study.done.sum(axis=1), "d")
    columns["k_star"] = texts(by_point.mean(by_point.table["k_star"]), ".1f")
    for name in ("A_star", "A_corrected"):
        columns[name] = texts(by_point.mean(by_point.table[name]), "#.4g")
        columns[f"bias {name}"] = texts(by_point.bias(name), "+.2f", "%")
        columns[f"RMSE {name}"] = texts(by_point.rmse(name), ".2f", "%")
    columns["coverage"] = texts(by_point.coverage(), ".0f", "%")
    columns["ok"] = texts(by_point.count(by_point.table["verdict"] == "ok"), "d")
    page.table([name.split()[0] for name in columns], zip(*columns.values(), strict=True))
    if len(study.done) > MOST_ROWS:
        page.add("p", f"These are the first {MOST_ROWS} points. summary.csv has all.")


def add_accuracy(page: Page, study: Study, by_point: Pools, axes: list[str]) -> None:
    page.add("h2", "Accuracy across the grid")
    table = by_point.table
    if not axes:
        page.figure(
            "errors",
            accuracy.one_point_figure(by_point, [*OF_A, *OF_SIGMA]),
            "Bias and RMSE of each estimator, relative to the true value.",
        )
    by_axis = {axis: Pools(study, table, [axis]) for axis in axes}
    richest = sorted(axes, key=lambda axis: -by_axis[axis].shape[0])
    for name, estimators, words in (
        (("A", list(OF_A), "A"), ("sigma", list(OF_SIGMA), "the throwing ranges")) if axes else ()
    ):
        caption = f"Relative bias and RMSE of the estimators of {words}"
        page.figure(
            f"errors_{name}",
            accuracy.curves_figure(by_axis, estimators),
            caption + (", pooled over the other axes." if len(axes) > 1 else "."),
        )
        for pair in combinations(richest[: 3 if name == "A" else 2], 2):
            figure = accuracy.heat_figure(Pools(study, table, list(pair)), pair, estimators)
            page.figure(
                f"heat_{name}_by_{'_'.join(pair)}", figure, f"{caption}, by {' and '.join(pair)}. Grey has no estimate."
            )
    is_large = len(study.done) > MOST_POINTS_APART
    caption = "How often the 95% interval holds the true A, and the verdicts"
    figure = accuracy.coverage_figure(by_axis if is_large else {"point": by_point})
    page.figure(
        "coverage",
        figure,
        caption + (", along each axis and pooled over the others." if is_large else ", at each point."),
    )


def add_example(page: Page, study: Study, point: int) -> None:
    values = ", ".join(
        f"{name} = {column[point]:.4g}" for name, column in study.parameters.items() if np.isfinite(column[point])
    )
    page.add("h2", f"Point {point}: {values}")
    if not study.done[point].any():
        page.add("p", "No path of this point is finished.")
        return
    replicate = int(study.done[point].argmax())
    page.add("p", f"Replicate {replicate}.")
    if replicate < study.stored_replicates:
        path = study.path(replicate, point=point, step=step_for(len(study.file["sample"])))
        add_fiber(page, path.eta1, path.eta2, f"_point{point}")
    add_selection(page, study.curves(replicate, point=point), float(study.parameters["A"][point]), f"_point{point}")


def describe_study(page: Page, study: Study, name: str, points: list[int]) -> None:
    page.title(f"monorun study: {name}")
    by_point = Pools(study, study.estimates(), ["point"])
    add_answer(page, study, by_point)
    started = np.flatnonzero(study.done.any(axis=1))
    if len(started) > 0:
        axes = varying_axes(study)
        add_summary(page, study, by_point, axes)
        add_accuracy(page, study, by_point, axes)
        shown = points or np.unique(started[np.linspace(0, len(started) - 1, EXAMPLES).round().astype(int)]).tolist()
        for point in shown:
            add_example(page, study, point)
        if len(shown) < len(started):
            page.add("p", "`monorun report --points` shows other points.")
    page.add("h2", "The study file")
    page.add("pre", study.configuration)
