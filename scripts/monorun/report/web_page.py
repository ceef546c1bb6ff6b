"""The report on a study of webs."""

from functools import partial

import numpy as np

from ..design import Design
from ..files import Array
from ..study import Study
from . import advice, web_figures
from .agreement import Comparison
from .design_section import add_design
from .grid import Pools, lines_along, setting_of, spread_out, with_a_trend
from .line_units import unit_of
from .measured_section import add_measured, list_of
from .page import Page
from .response import Response
from .standing import add_standing
from .study_tables import add_columns, precision, settings, texts, with_errors
from .web_ranking import Ranking
from .words import LENGTH, symbol, with_error

MOST_AXES, MOST_LINES = 4, 6
# Each result's title, and the factor that gives its unit.
RESULTS = {
    "basis_weight": ("basis weight", 1),
    "cv": ("CV of the cells (%)", 100),
    "cv_relative": ("CV relative to random fibers", 1),
    "cloudiness": ("cloudiness (%)", 100),
    "md_cd": ("orientation ratio MD/CD", 1),
    "profile_cv": ("CV of the profile (%)", 100),
}
MASS = "mass per unit area"


def results_of(study: Study, by_point: Pools) -> dict[str, str]:
    """Their titles, with those of web.cv_sizes."""
    titles = {name: title for name, (title, _) in RESULTS.items()}
    titles["basis_weight"] = unit_of(study, "basis_weight").title("basis weight", MASS)
    return titles | {name: f"{name} (%)" for name in by_point.table if name.startswith("cv_") and name not in titles}


def name_of(study: Study, point: int, axes: list[str]) -> str:
    return setting_of(study, point, axes or ["A", "v", "spacing"])


def mean_and_error(by_point: Pools, name: str) -> tuple[Array, Array]:
    values = RESULTS.get(name, ("", 100))[1] * by_point.table[name]
    return by_point.mean(values), by_point.standard_error(values)


def next_step(design: Design, ranking: Ranking, group: list[int]) -> str:
    study, axes, best = design.study, design.axes, group[0]
    if not study.is_finished:
        return advice.RESUME
    if np.isnan(ranking.errors[best]):
        return f"One web per setting gives no standard error. To get one, {advice.more_replicates(study)}."
    if len(group) == 1:
        return "To compare settings, give web.spacing or grid.v several values, and repeat the study's command."
    if ranking.level_with_first(group):
        return f"To see whether the tied settings differ, {advice.more_replicates(study)}."
    if design.method != "grid":
        return f"Try a narrower design around {name_of(study, best, axes)}, with another --out."
    return f"Try values on both sides of {name_of(study, best, axes)}: add them to the grid, and run the study again."


def describe_best(design: Design, by_point: Pools, ranking: Ranking, group: list[int]) -> str:
    study, best = design.study, group[0]
    weight, cv, md_cd = (
        with_error(*(part[best] for part in mean_and_error(by_point, name))) for name in ("basis_weight", "cv", "md_cd")
    )
    setting, length, mass = name_of(study, best, design.axes), unit_of(study, "cell_size"), unit_of(study, "profile")
    level = ranking.level_with_first(group)
    return (
        (f"The most even setting is {setting}. There" if len(group) > 1 else f"At {setting},")
        + f" the basis weight is {weight} {mass.name or f'({MASS})'}. Between square cells of side"
        f" {study.file.attrs['cell'] * length.factor:g} {length.name or f'({LENGTH})'}, its coefficient of variation"
        f" (CV) is {cv} per cent. The fibers' orientation along the belt over that across it (MD/CD) is {md_cd}."
        + (
            " Within the 95% confidence interval of the difference, it ties with"
            f" {list_of(level, partial(name_of, study, axes=design.axes))}."
            if level
            else ""
        )
    )


def add_answer(page: Page, design: Design, by_point: Pools, ranking: Ranking) -> None:
    for group in ranking.groups():
        if ranking.has_streaks[group[0]] and ranking.weights_differ(group):
            page.answer(
                "No setting is called the most even, as streaks cause much of the CV."
                " They do not average out as the weight grows, so a ranking would favour the lightest web.",
                "Compare the settings with web.basis_weight, in another --out.",
            )
            continue
        page.answer(describe_best(design, by_point, ranking, group), next_step(design, ranking, group))
    if ranking.weights_differ(ranking.order):
        page.add(
            "p",
            "The basis weights differ, and a heavier web is more even for that reason alone."
            " So the settings are ranked at equal weight. The table also gives each CV divided by that of randomly"
            " laid straight fibers of the same weight and titer.",
        )


def add_axes(page: Page, study: Study, by_point: Pools, axes: list[str], ranking: Ranking) -> None:
    page.add("h2", "Evenness and orientation across the grid")
    best = ranking.order[0]
    is_relative = ranking.weights_differ(ranking.order) and not np.isnan(by_point.table["cv_relative"]).any()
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
            partial(
                web_figures.axis_figure,
                study,
                by_point,
                axis,
                others,
                shown,
                best,
                "cv_relative" if is_relative else "cv",
            ),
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
        page.figure(f"web_point{point}", partial(web_figures.picture, web.patch, unit_of(study, "cell_size")), caption)
    elif replicate >= study.stored_replicates:
        page.add("p", "For a picture of the fibers, run the study again with --output.paths=1.")
    if web.weight.size > 0:
        side = web_figures.block_side(web)
        page.figure(
            f"weight_point{point}",
            partial(web_figures.map_figure, study, web),
            f"The basis weight of web {replicate}" + (f", in squares of {side} cells a side." if side > 1 else "."),
        )
    page.figure(
        f"curves_point{point}",
        partial(web_figures.curves_figure, study, point),
        "CV against the size of the squares that are weighed, the spectrum of the weight, the profile across the belt,"
        " and the fibers' directions: means over the webs, with their 95% intervals."
        " The wavelengths in grey count as cloudiness. The dashed line is an isotropic web.",
    )


def describe_webs(
    page: Page,
    study: Study,
    name: str,
    points: list[int],
    response: Response | None,
    comparison: Comparison | None = None,
) -> None:
    page.title(f"monorun webs: {name}")
    if not study.done.any():
        page.answer("No web is finished yet.", advice.RESUME)
        add_standing(page, study, "webs")
        return
    by_point, design = Pools(study, study.estimates(), ["point"]), Design(study)
    axes, ranking = design.axes, Ranking(study, by_point)
    add_answer(page, design, by_point, ranking)
    add_standing(page, study, "webs")
    columns = [*settings(study, design.columns), ("webs", texts(study.done.sum(axis=1), "d"))]
    columns += [
        (title, with_errors(*mean_and_error(by_point, name))) for name, title in results_of(study, by_point).items()
    ]
    add_columns(page, columns + precision(study))
    page.note(
        "Means over the webs, ± one standard error. v is the belt's speed over the production speed."
        " The profile is the basis weight across the belt. summary.csv has every point, at full precision."
    )
    if comparison:
        add_measured(page, comparison, partial(name_of, study, axes=axes))
    for point in dict.fromkeys(points) or ranking.order[:1]:
        add_web(page, study, point, axes)
    if axes and design.is_grid:
        add_axes(page, study, by_point, axes, ranking)
    add_design(page, design, response, partial(web_figures.axis_label, study))
    if axes:
        page.note("monorun report --points I,J shows the webs of other points.")
