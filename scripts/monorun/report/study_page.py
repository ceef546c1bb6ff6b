"""The report on a study of paths."""

import numpy as np

from ..design import has_value
from ..files import Array, read
from ..settings import setting_at
from ..study import Study
from . import advice
from .accuracy_section import add_accuracy
from .design_section import add_design
from .fiber import step_for
from .grid import WHOLE, Pools, setting_of, table_of
from .measure_section import add_measures
from .model_part import ModelPart
from .overview import add_overview
from .page import Page
from .response import Response
from .selection import add_curves, add_tube_choice
from .standing import add_standing
from .study_tables import add_summary, bias_of
from .words import NAMES_IN_OLD_FILES, VERDICTS, counted, in_words, with_error


def accuracy_of(whole: Pools, name: str) -> str:
    return f"a bias of {bias_of(whole, name)} and a root mean square error of {whole.rmse(name)[0][0]:.2f}%"


def answer_of(model: ModelPart, table: dict[str, Array]) -> str:
    study, units = model.study, model.units
    ok = table["verdict"] == "ok"
    if len(ok) == 0:
        return "No path is finished yet."
    answer = f"Paths with the verdict ok: {ok.sum()} of {len(ok)}, at {counted(len(study.done), 'point')}."
    if not ok.any():
        return f"{answer} There is no A to quote without reading the warnings."
    whole = Pools(study, {name: column[ok] for name, column in table.items()}, [WHOLE])
    found, holds = whole.table["A_corrected"], whole.holds()
    if len(study.done) == 1:
        answer += f" Their mean is A = {with_error(found.mean(), whole.error_of('A_corrected')[0])} {units.of_A}."
    if (known := ~np.isnan(holds)).any():
        answer += (
            f" Over {'these' if known.all() else f'the {known.sum()} with a true A'},"
            f" the corrected A has {accuracy_of(whole, 'A_corrected')},"
            f" and its 95% interval contains the true A in {np.sum(holds == 1)} of {known.sum()}."
            f" The paper's estimate A* has {accuracy_of(whole, 'A_star')}."
        )
    elif len(study.done) > 1:
        answer += f" Over these, the corrected A is from {found.min():#.4g} to {found.max():#.4g} {units.of_A}."
    return answer + model.answer(whole)


def add_warnings(page: Page, model: ModelPart, table: dict[str, Array]) -> None:
    study = model.study
    if coarse := advice.coarse_points(study):
        page.warning(
            f"path.substeps makes the step too long at {counted(coarse, 'point')}, so A may be off by more than its"
            " error, whatever the verdict. Use substeps = auto."
        )
    add_standing(page, study, "paths")
    if len(versions := np.unique(table["estimator_version"])) > 1:
        page.warning(
            f"The study mixes estimator versions: {np.sum(table['estimator_version'] < versions[-1])} path(s) are from"
            " an earlier one. To redo them, run the study again with --redo-old."
        )
    if mixed := advice.mixed_points(table):
        page.warning(
            f"At {counted(len(mixed), 'point')}, first at point {mixed[0]}, the paths give A on different time scales,"
            " so their mean describes none of them. Longer paths, or a finer path.dt,"
            " let all paths resolve the same scale."
        )
    causes, counts = np.unique(table["cause"][table["verdict"] != "ok"], return_counts=True)
    for count, cause in sorted(zip(counts, causes, strict=True), key=lambda pair: -pair[0]):
        verdict = VERDICTS[table["verdict"][table["cause"] == cause][0]]
        why = in_words(study.file["cause"].attrs, cause).partition(". ")[0].removesuffix(".")
        point, mend = advice.mend_of(model, table, cause)
        page.warning(
            f"{counted(count, 'path')} with the verdict {verdict}. {why}. That is commonest at point {point}."
            f" To mend it there, {mend}."
        )
    flagged = {flag: int(np.nansum(table[flag])) for flag in ("tube_at_k_max", "estimates_disagree")}
    for flag, count in flagged.items():
        if count:
            page.warning(f"{counted(count, 'path')}: {in_words(study.file[flag].attrs, 'note')}")
    if (len(causes) or any(flagged.values())) and "diffusive_in_words" not in study.file["cause"].attrs:
        page.note(NAMES_IN_OLD_FILES)


def example_of(table: dict[str, Array]) -> int:
    """The last point, or the last whose first path shows what went wrong. A diverged path has no curves to show."""
    points, firsts = np.unique(table["point"], return_index=True)
    interest = (table["verdict"][firsts] != "ok") * np.where(table["cause"][firsts] == "diverged", -1, 1)
    return int(points[interest == interest.max()][-1])


def add_example(page: Page, model: ModelPart, point: int, is_named: bool) -> None:
    study, units = model.study, model.units
    values = setting_of(study, point, [name for name, column in study.parameters.items() if has_value(column)])
    page.add("h2", f"Point {point}: {values}" if values else f"Point {point}")
    if not study.done[point].any():
        page.add("p", "No path of this point is finished.")
        return
    replicate = int(study.done[point].argmax())
    verdict = VERDICTS[str(read(study.file["verdict"], (point, replicate)))]
    page.add("p", f"One path as an example: replicate {replicate}, with the verdict {verdict}.")
    if replicate < study.stored_replicates:
        model.add_path(page, point, replicate, step_for(int(setting_at(study.file, "path.samples", (point,))) + 1))
    if read(study.file["cause"], (point, replicate)) == "diverged":
        page.add("p", "This path diverged, and has no curves.")
        return
    truth = float(study.truth[point]) if study.truth[point] > 0 else None
    curves = study.curves(replicate, point=point)
    add_curves(page, curves, units, truth, f"_point{point}")
    if is_named:
        add_tube_choice(page, curves, units, truth, f"_point{point}")


def describe_paths(
    part: type[ModelPart], page: Page, study: Study, name: str, points: list[int], response: Response | None
) -> None:
    page.title(f"monorun study: {name}")
    table, model = table_of(study), part(study)
    by_point = Pools(study, table, ["point"])
    page.answer(answer_of(model, table), advice.for_study(model, table, by_point.holds()))
    add_measures(page, study, points)
    add_overview(page, model, table)
    add_warnings(page, model, table)
    if study.done.any():
        axes = model.design.axes
        add_summary(page, study, by_point, model.design.columns, model.units)
        add_design(page, model.design, response, model.axis_label)
        model.add_grid(page, by_point, axes)
        if not np.isnan(table["truth"] + table["A_naive"]).all():
            add_accuracy(page, model, by_point, axes)
        for point in dict.fromkeys(points) or [example_of(table)]:
            add_example(page, model, point, is_named=bool(points))
        if not points:
            page.note(
                "monorun report --points I,J shows the points that you name, and how the paper's rule chose k* there."
            )
