"""The report on a study."""

import re
from itertools import combinations

import numpy as np

from ..files import Array, read
from ..study import Study
from . import accuracy, custom
from .fiber import add_fiber, step_for
from .grid import OF_A, OF_SIGMA, Pools, table_of, varying_axes
from .page import Page, number
from .selection import add_selection

MOST_ROWS = 2000
MOST_POINTS_APART = 60
MOST_PANELS = 6
EXAMPLES = 4


def accuracy_of(table: dict[str, Array], name: str, which: Array) -> str:
    errors = (table[name] / table["truth"] - 1)[which]
    return f"a bias of {errors.mean():+.2%} and an RMSE of {np.sqrt(np.mean(errors**2)):.2%}"


def add_answer(page: Page, study: Study, by_point: Pools) -> None:
    table = by_point.table
    ok = table["verdict"] == "ok"
    answer = f"{ok.sum()} of {len(ok)} finished paths, at {len(study.done)} point(s), have the verdict ok."
    if (known := ok & ~np.isnan(table["truth"])).any():
        covered = np.mean(((table["A_low"] <= table["truth"]) & (table["truth"] <= table["A_high"]))[known])
        answer += (
            f" Over {'these' if known.sum() == ok.sum() else f'the {known.sum()} with a true A'},"
            f" A_corrected has {accuracy_of(table, 'A_corrected', known)},"
            f" and its 95% interval holds A in {covered:.0%}. The paper's A* has {accuracy_of(table, 'A_star', known)}."
        )
    elif ok.any():
        found = table["A_corrected"][ok]
        answer += f" Over these, A_corrected is from {found.min():#.4g} to {found.max():#.4g}."
    page.add("p", answer, "answer")
    if study.is_custom and (coarse := study.file["substeps_advised"][()] > study.file["substeps_used"][()]).any():
        page.warning(
            f"path.substeps makes the step too long at {coarse.sum()} point(s), so A may be off by more than its"
            " error, whatever the verdict. Use substeps = auto."
        )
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
        if count := int(np.nansum(table[flag])):
            page.warning(f"{count} path(s): {study.file[flag].attrs['note']}")


def add_summary(page: Page, study: Study, by_point: Pools, axes: list[str]) -> None:
    def texts(values: Array, form: str, unit: str = "") -> list[str]:
        return [number(value, form, unit) for value in values[:MOST_ROWS]]

    has_truth = bool(np.any(study.truth > 0))
    columns = {"point": texts(by_point.values[0], "d")} | {
        f"{axis} axis": texts(study.parameters[axis], ".6g") for axis in axes or list(study.parameters)[:1]
    }
    if study.is_custom and has_truth:
        columns["truth"] = texts(study.truth, "#.4g")
    columns["paths"] = texts(study.done.sum(axis=1), "d")
    columns["k_star"] = texts(by_point.mean(by_point.table["k_star"]), ".1f")
    for name in ("A_star", "A_corrected"):
        columns[name] = texts(by_point.mean(by_point.table[name]), "#.4g")
        if has_truth:
            columns[f"bias {name}"] = texts(by_point.bias(name), "+.2f", "%")
            columns[f"RMSE {name}"] = texts(by_point.rmse(name), ".2f", "%")
    if has_truth:
        columns["coverage"] = texts(by_point.coverage(), ".0f", "%")
    columns["ok"] = texts(by_point.count(by_point.table["verdict"] == "ok"), "d")
    page.table([name.split()[0] for name in columns], zip(*columns.values(), strict=True))
    if len(study.done) > MOST_ROWS:
        page.add("p", f"These are the first {MOST_ROWS} points. summary.csv has all.")


def add_accuracy(page: Page, study: Study, by_point: Pools, axes: list[str]) -> None:
    page.add("h2", "Accuracy across the grid")
    table = by_point.table
    kinds = [("A", list(OF_A), "A")] + ([] if study.is_custom else [("sigma", list(OF_SIGMA), "the throwing ranges")])
    if not axes:
        page.figure(
            "errors",
            accuracy.one_point_figure(by_point, [name for _, estimators, _ in kinds for name in estimators]),
            "Bias and RMSE of each estimator, relative to the true value.",
        )
    by_axis = {axis: Pools(study, table, [axis]) for axis in axes[:MOST_PANELS]}
    richest = sorted(by_axis, key=lambda axis: -by_axis[axis].shape[0])
    for name, estimators, words in kinds if axes else ():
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


def add_path(page: Page, study: Study, point: int, replicate: int) -> None:
    step, suffix = step_for(len(study.file["sample"])), f"_point{point}"
    if not study.is_custom:
        fiber = study.path(replicate, point=point, step=step)
        add_fiber(page, fiber.eta1, fiber.eta2, suffix)
        return
    observed = set(re.findall(r"\w+", study.file.attrs["observe"]))
    names = sorted(study.variables, key=lambda name: name.removeprefix("path.") not in observed)
    path = study.path(replicate, point=point, step=step, variables=names[: custom.MOST_VARIABLES])
    custom.add_path(page, path, len(names), suffix)


def add_example(page: Page, study: Study, point: int) -> None:
    values = ", ".join(
        f"{name} = {column[point]:.4g}" for name, column in study.parameters.items() if np.isfinite(column[point])
    )
    page.add("h2", f"Point {point}: {values}" if values else f"Point {point}")
    if not study.done[point].any():
        page.add("p", "No path of this point is finished.")
        return
    replicate = int(study.done[point].argmax())
    page.add("p", f"Replicate {replicate}.")
    if replicate < study.stored_replicates:
        add_path(page, study, point, replicate)
    if read(study.file["cause"], (point, replicate)) == "diverged":
        page.add("p", "This path diverged, and has no curves.")
        return
    truth = float(study.truth[point]) if study.truth[point] > 0 else None
    add_selection(page, study.curves(replicate, point=point), truth, f"_point{point}")


def describe_study(page: Page, study: Study, name: str, points: list[int]) -> None:
    page.title(f"monorun study: {name}")
    by_point = Pools(study, table_of(study), ["point"])
    add_answer(page, study, by_point)
    started = np.flatnonzero(study.done.any(axis=1))
    if len(started) > 0:
        axes = varying_axes(study)
        add_summary(page, study, by_point, axes)
        if study.is_custom:
            custom.add_axes(page, study, by_point, axes)
        if not study.is_custom or not np.isnan(by_point.table["truth"] + by_point.table["A_naive"]).all():
            add_accuracy(page, study, by_point, axes)
        shown = points or np.unique(started[np.linspace(0, len(started) - 1, EXAMPLES).round().astype(int)]).tolist()
        for point in shown:
            add_example(page, study, point)
        if len(shown) < len(started):
            page.add("p", "`monorun report --points` shows other points.")
    page.add("h2", "The study file")
    page.add("pre", study.configuration)
