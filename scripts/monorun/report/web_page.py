"""The report on a study of webs."""

from functools import partial

import numpy as np

from ..design import Design
from ..files import Array
from ..study import Study
from . import advice, web_figures
from .accuracy import fiber_axis_label
from .design_section import add_design
from .grid import Pools, lines_along, setting_of, spread_out, student_95, with_a_trend
from .page import Page
from .response import Response
from .standing import add_standing
from .study_tables import add_columns, precision, settings, texts, with_errors
from .words import LENGTH, symbol, with_error

MOST_AXES, MOST_LINES = 4, 6
# Each result's title, and the factor that gives its unit.
RESULTS = {
    "basis_weight": ("basis weight (mass per unit area)", 1),
    "cv": ("CV of the cells (%)", 100),
    "md_cd": ("orientation ratio MD/CD", 1),
    "profile_cv": ("CV of the profile (%)", 100),
}


def name_of(study: Study, point: int, axes: list[str]) -> str:
    return setting_of(study, point, axes or ["A", "v", "spacing"])


def mean_and_error(by_point: Pools, name: str) -> tuple[Array, Array]:
    values = RESULTS[name][1] * by_point.table[name]
    return by_point.mean(values), by_point.standard_error(values)


def next_step(design: Design, by_point: Pools, ranking: list[int]) -> str:
    study, axes = design.study, design.axes
    if not study.is_finished:
        return advice.RESUME
    means, errors = by_point.mean(by_point.table["cv"]), by_point.standard_error(by_point.table["cv"])
    best, *rest = ranking
    if np.isnan(errors[best]):
        return f"One web at a setting gives no error. For one, {advice.more_replicates(study)}."
    if not rest:
        return "To compare settings, give web.spacing or grid.v several values, and repeat the study's command."
    reach = student_95(study.done[[best, rest[0]]].sum() - 2)
    if means[rest[0]] - means[best] < reach * np.hypot(errors[best], errors[rest[0]]):
        return (
            f"{name_of(study, rest[0], axes)} is as even, within the 95% interval of their difference."
            f" To tell them apart, {advice.more_replicates(study)}."
        )
    weights = by_point.mean(by_point.table["basis_weight"])
    if weights[best] > 1.05 * weights[rest].max():
        return (
            "This is also the heaviest web, and weight alone evens a web out. In the table, compare the settings that"
            " have the basis weight you need, and look at the best of them with --points."
        )
    if design.method != "grid":
        return f"Try a narrower design about {name_of(study, best, axes)}, with another --out."
    return f"Try values on both sides of {name_of(study, best, axes)}: add them to the grid, and run the study again."


def add_answer(page: Page, design: Design, by_point: Pools) -> int | None:
    """Returns the most even point, if any web is finished."""
    study, axes = design.study, design.axes
    if not study.done.any():
        page.answer("No web is finished yet.", advice.RESUME)
        return None
    unevenness = np.nan_to_num(by_point.mean(by_point.table["cv"]), nan=np.inf)
    ranking: list[int] = sorted(np.flatnonzero(study.done.any(axis=1)).tolist(), key=lambda point: unevenness[point])
    best = ranking[0]
    weight, cv, md_cd = (
        with_error(*(part[best] for part in mean_and_error(by_point, name))) for name in ("basis_weight", "cv", "md_cd")
    )
    setting = name_of(study, best, axes)
    page.answer(
        (f"The most even setting is {setting}. There" if len(ranking) > 1 else f"At {setting},")
        + f" the basis weight is {weight} (mass per unit area). Between square cells of side"
        f" {study.file.attrs['cell']:g} ({LENGTH}), its coefficient of variation (CV) is {cv} per cent."
        f" The fibers' orientation along the belt over that across it (MD/CD) is {md_cd}.",
        next_step(design, by_point, ranking),
    )
    return best


def add_axes(page: Page, study: Study, by_point: Pools, axes: list[str], best: int) -> None:
    page.add("h2", "Evenness and orientation across the grid")
    page.add("p", "A heavier web is more even, so compare settings of like basis weight too.")
    for axis in with_a_trend(study, axes)[:MOST_AXES] or axes[:1]:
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
            partial(web_figures.axis_figure, study, by_point, axis, others, shown, best),
            f"CV and MD/CD against {symbol(axis)}: means over the webs, with their 95% intervals.{part}",
        )


def add_web(page: Page, study: Study, point: int, axes: list[str]) -> None:
    page.add("h2", f"Point {point}: {name_of(study, point, axes)}")
    if not study.done[point].any():
        page.add("p", "No web of this point is finished.")
        return
    replicate = int(study.done[point].argmax())
    web = study.web(replicate, point=point)
    if web.patch:
        caption = f"A patch from the middle of web {replicate}. monorun export writes it for ParaView."
        page.figure(f"web_point{point}", partial(web_figures.picture, web.patch), caption)
    elif replicate >= study.stored_replicates:
        page.add("p", "For a picture of the fibers, run the study again with --output.paths=1.")
    is_cut = max(web.weight.shape) > web_figures.MOST_CELLS_DRAWN
    page.figure(
        f"weight_point{point}",
        partial(web_figures.map_figure, web),
        f"The basis weight of web {replicate}"
        + (f", in its first {web_figures.MOST_CELLS_DRAWN} cells a side." if is_cut else "."),
    )
    page.figure(
        f"curves_point{point}",
        partial(web_figures.curves_figure, study, point),
        "CV against the size of the squares that are weighed, the profile across the belt, and the fibers' directions:"
        " means over the webs, with their 95% intervals. The dashed line has no preferred direction.",
    )


def describe_webs(page: Page, study: Study, name: str, points: list[int], response: Response | None) -> None:
    page.title(f"monorun webs: {name}")
    by_point, design = Pools(study, study.estimates(), ["point"]), Design(study)
    axes, best = design.axes, add_answer(page, design, by_point)
    add_standing(page, study, "webs")
    if best is not None:
        columns = [*settings(study, axes), ("webs", texts(study.done.sum(axis=1), "d"))]
        columns += [(title, with_errors(*mean_and_error(by_point, name))) for name, (title, _) in RESULTS.items()]
        add_columns(page, columns + precision(study))
        page.note(
            "Means over the webs, ± one standard error. v is the belt's speed over the production speed."
            " The profile is the basis weight across the belt. summary.csv has every point, at full precision."
        )
        for point in dict.fromkeys(points) or [best]:
            add_web(page, study, point, axes)
        if axes and design.is_grid:
            add_axes(page, study, by_point, axes, best)
        add_design(page, design, response, fiber_axis_label)
        if axes:
            page.note("monorun report --points I,J shows the webs of other points.")
