"""The report on a study: each task's own part, and then the study file and its history."""

from collections.abc import Callable
from functools import partial

from .. import tasks
from ..design import Design, points_section
from ..study import Study
from . import advice
from .agreement import Comparison
from .design_section import add_design
from .equation_part import EquationPart
from .fiber_part import FiberPart
from .grid import Pools
from .measure_section import describe_ensembles
from .page import Page
from .response import Response
from .standing import add_precision, progress_of
from .study_page import describe_paths
from .study_tables import add_columns, means, precision, settings
from .web_page import describe_webs
from .words import counted, symbol

LONGEST_COLUMN = 2000  # characters


def describe_means(page: Page, study: Study, name: str, points: list[int], response: Response | None) -> None:
    """For a task that brings no part of its own."""
    page.title(f"monorun study: {name}")
    page.answer(
        f"{progress_of(study, 'paths')}, at {counted(len(study.done), 'point')}.",
        "Quote the means with their errors." if study.is_finished else advice.RESUME,
    )
    add_precision(page, study)
    if not study.done.any():
        return
    table = study.estimates()
    by_point = Pools(study, table, ["point"])
    results = [name for name, column in table.items() if column.dtype.kind == "f" and name not in study.parameters]
    add_columns(
        page,
        settings(study, list(study.parameters))
        + [(name, means(by_point, name)) for name in results]
        + precision(study),
    )
    page.note("Means over the replicates, ± one standard error. summary.csv has every point, at full precision.")
    add_design(page, Design(study), response, symbol)


PARTS: dict[type[tasks.Task], Callable[[Page, Study, str, list[int], Response | None], None]] = {
    tasks.Fibers: partial(describe_paths, FiberPart),
    tasks.Equations: partial(describe_paths, EquationPart),
    tasks.Ensembles: describe_ensembles,
    tasks.Webs: describe_webs,
}


def shortened(study: Study) -> str:
    """The study file, but for the ends of a long list's columns, which would be megabytes."""
    whole = points_section(study)
    lines = (
        line
        if len(line) <= LONGEST_COLUMN
        else line[: line.rfind(",", 0, LONGEST_COLUMN)] + ", … (summary.csv has all)"
        for line in whole.split("\n")
    )
    return study.configuration.replace(whole, "\n".join(lines), 1)


def add_history(page: Page, history: list[str]) -> None:
    if history:
        page.add("h2", "Run history")
        page.add("pre", "\n".join(history))


def describe_study(
    page: Page,
    study: Study,
    name: str,
    points: list[int],
    response: Response | None,
    comparison: Comparison | None = None,
) -> None:
    part = partial(describe_webs, comparison=comparison) if comparison else PARTS.get(type(study.task), describe_means)
    part(page, study, name, points, response)
    page.add("h2", "The study file")
    page.add("pre", shortened(study))
    add_history(page, study.history)
