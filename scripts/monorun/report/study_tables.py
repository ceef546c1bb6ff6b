"""A study's means with their errors, a row a point."""

import numpy as np

from ..files import Array
from ..study import Study
from ..until import targets_of
from .grid import Pools
from .line_units import shown_values, unit_of
from .page import Page
from .words import Units, counted, spelled, symbol, with_error

MOST_ROWS = 2000
Columns = list[tuple[str, list[str]]]


def texts(values: Array, form: str) -> list[str]:
    return [spelled(value, form) for value in values[:MOST_ROWS]]


def with_errors(values: Array, errors: Array, sign: str = "") -> list[str]:
    return [with_error(*pair, sign) for pair in zip(values[:MOST_ROWS], errors[:MOST_ROWS], strict=True)]


def out_of(parts: Array, wholes: Array) -> list[str]:
    pairs = zip(parts[:MOST_ROWS], wholes[:MOST_ROWS], strict=True)
    return [f"{part} of {whole}" if whole else "–" for part, whole in pairs]


def means(by_point: Pools, name: str) -> list[str]:
    return with_errors(by_point.mean(by_point.table[name]), by_point.error_of(name))


def bias_of(whole: Pools, name: str) -> str:
    """A headline, which says so if it leaves paths out."""
    tame, count = whole.without_wild(name)
    (bias,), (error,) = tame.bias(name)
    text = f"({with_error(bias, error, '+')})%" if np.isfinite(error) else f"{bias:+.2f}%"
    return text + (f" (without {counted(count, 'path')} of a far larger error)" if count else "")


def settings(study: Study, axes: list[str]) -> Columns:
    return [("point", texts(np.arange(len(study.done)), "d"))] + [
        (unit_of(study, axis).title(symbol(axis)), texts(shown_values(study, axis), ".6g")) for axis in axes
    ]


def precision(study: Study) -> Columns:
    return [("precise", texts(np.where(study.precise, "yes", "no"), ""))] if targets_of(study.file) else []


def add_columns(page: Page, columns: Columns) -> None:
    page.table([title for title, _ in columns], zip(*(cells for _, cells in columns), strict=True))


def add_summary(page: Page, study: Study, by_point: Pools, axes: list[str], units: Units) -> None:
    has_truth = bool(np.any(study.truth > 0))
    columns = settings(study, [axis for axis in axes if axis != study.task.true_A])
    if has_truth:
        columns.insert(
            1 if study.task.true_A in study.parameters else len(columns), ("true A", texts(study.truth, ".6g"))
        )
    columns.append(("paths that are ok", out_of(by_point.count(by_point.table["verdict"] == "ok"), study.done.sum(1))))
    for name, title in (("A_corrected", "corrected A"), ("A_star", "the paper's A*")):
        columns.append((title, means(by_point, name)))
        if has_truth:
            bias, error = by_point.bias(name)
            columns.append(("its bias (%)", with_errors(bias, error, "+")))
            columns.append(("its RMSE (%)", texts(by_point.rmse(name)[0], ".2f")))
        if has_truth and name == "A_corrected":
            holds = by_point.holds()
            columns.append(("intervals that contain A", out_of(by_point.count(holds == 1), by_point.count(holds >= 0))))
    page.add("h2", "A at each point")
    add_columns(page, columns + precision(study))
    page.note(
        f"Means over all paths that have a value, ± one standard error. Unit of A: {units.of_A}."
        " The corrected A is read from a plateau of diffusive scales,"
        " and the paper's A* at one lag, chosen from the lengths of the monotone runs."
        + (" Bias and root mean square error (RMSE) are relative to the true A." if has_truth else "")
        + (f" These are the first {MOST_ROWS} points; summary.csv has all." if len(study.done) > MOST_ROWS else "")
    )
