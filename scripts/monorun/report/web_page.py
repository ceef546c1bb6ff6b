"""The report on a study of webs."""

import numpy as np

from ..study import Study
from . import web_figures
from .grid import Pools, lines_along, spread_out, varying_axes
from .page import Page, number

MOST_ROWS, MOST_AXES, MOST_LINES = 2000, 4, 6
RESULTS = {"basis weight": ("basis_weight", 1), "CV (%)": ("cv", 100), "MD/CD": ("md_cd", 1)}
RESULTS["CV of the profile (%)"] = ("profile_cv", 100)


def setting_of(study: Study, point: int, axes: list[str]) -> str:
    return ", ".join(f"{axis} = {study.parameters[axis][point]:.6g}" for axis in axes or ["A", "v", "spacing"])


def with_errors(by_point: Pools, name: str, factor: float = 1) -> list[str]:
    values = factor * by_point.table[name]
    return [
        number(mean, "#.4g") + ("" if np.isnan(error) else f" ± {error:.2g}")
        for mean, error in zip(by_point.mean(values), by_point.standard_error(values), strict=True)
    ]


def add_answer(page: Page, study: Study, by_point: Pools, axes: list[str]) -> int:
    """Returns the most even point."""
    means, errors = by_point.mean(by_point.table["cv"]), by_point.standard_error(by_point.table["cv"])
    best, *rest = sorted(np.flatnonzero(study.done.any(axis=1)), key=lambda point: np.nan_to_num(means[point], nan=9e9))
    weight, cv, md_cd = (with_errors(by_point, *RESULTS[name])[best] for name in ("basis weight", "CV (%)", "MD/CD"))
    setting = setting_of(study, best, axes)
    page.add(
        "p",
        (f"The most even setting is {setting}. There" if rest else f"At {setting},")
        + f" the basis weight of cells of {study.file.attrs['cell']:g} varies by {cv}% (CV) about its mean of {weight},"
        f" and MD/CD is {md_cd}.",
        "answer",
    )
    if np.isnan(errors[best]):
        page.warning("One web at a setting gives no error. Raise study.replicates, and run the study again.")
    elif rest and means[rest[0]] - means[best] < 2 * np.hypot(errors[best], errors[rest[0]]):
        page.warning(
            f"{setting_of(study, rest[0], axes)} is as even, within two standard errors."
            " Raise study.replicates to tell them apart."
        )
    return int(best)


def add_axes(page: Page, study: Study, by_point: Pools, axes: list[str], best: int) -> None:
    page.add("h2", "Evenness and orientation across the grid")
    page.add("p", "A heavier web is more even, so compare settings of like basis weight too.")
    for axis in sorted(axes, key=lambda name: -len(np.unique(study.parameters[name])))[:MOST_AXES]:
        others = [name for name in axes if name != axis]
        lines = lines_along(study, axis, others)
        shown = [line for line in lines if best in line]
        rest = [line for line in lines if best not in line]
        shown = lines if len(lines) <= MOST_LINES else shown + spread_out(rest, MOST_LINES - 1)
        part = (
            f" These are {len(shown)} of the {len(lines)} settings of the other axes."
            if len(shown) < len(lines)
            else ""
        )
        page.figure(
            f"cv_by_{axis}",
            web_figures.axis_figure(study, by_point, axis, others, shown, best),
            f"CV and MD/CD against {axis}: means over the webs, with two standard errors.{part}",
        )


def add_web(page: Page, study: Study, point: int, axes: list[str]) -> None:
    page.add("h2", f"Point {point}: {setting_of(study, point, axes)}")
    if not study.done[point].any():
        page.add("p", "No web of this point is finished.")
        return
    replicate = int(study.done[point].argmax())
    web = study.web(replicate, point=point)
    if web.patch:
        caption = f"A patch from the middle of web {replicate}. `monorun export` writes it for ParaView."
        page.figure(f"web_point{point}", web_figures.picture(web.patch), caption)
    elif replicate >= study.stored_replicates:
        page.add("p", "For a picture of the fibers, run the study again with --output.paths=1.")
    is_cut = max(web.weight.shape) > web_figures.MOST_CELLS_DRAWN
    page.figure(
        f"weight_point{point}",
        web_figures.map_figure(web),
        f"The basis weight of web {replicate}"
        + (f", in its first {web_figures.MOST_CELLS_DRAWN} cells a side." if is_cut else "."),
    )
    page.figure(
        f"curves_point{point}",
        web_figures.curves_figure(study, point),
        "CV against the size of the squares that are weighed, the profile across the belt, and the fibers' directions:"
        " means over the webs, with two standard errors. The dashed line has no preferred direction.",
    )


def describe_webs(page: Page, study: Study, name: str, points: list[int]) -> None:
    page.title(f"monorun webs: {name}")
    by_point, axes = Pools(study, study.estimates(), ["point"]), varying_axes(study)
    best = add_answer(page, study, by_point, axes) if study.done.any() else None
    if not study.done.all():
        page.warning(f"The study is partial: {study.done.sum()} of {study.done.size} webs are done.")
    if best is not None:
        columns = {"point": [str(point) for point in range(len(study.done))]}
        columns |= {axis: [f"{value:.6g}" for value in study.parameters[axis]] for axis in axes}
        columns["webs"] = [str(count) for count in study.done.sum(axis=1)]
        columns |= {title: with_errors(by_point, *result) for title, result in RESULTS.items()}
        page.table(list(columns), list(zip(*columns.values(), strict=True))[:MOST_ROWS])
        page.add("p", "Means ± standard errors over the webs. summary.csv has every point, at full precision.")
        for point in points or [best]:
            add_web(page, study, point, axes)
        if axes:
            add_axes(page, study, by_point, axes, best)
            page.add("p", "`monorun report --points` shows the webs of other points.")
    page.add("h2", "The study file")
    page.add("pre", study.configuration)
