"""The report on a study: each task's own part, and then the study file."""

from collections.abc import Callable
from functools import partial

from .. import tasks
from ..study import Study
from . import advice
from .equation_part import EquationPart
from .fiber_part import FiberPart
from .grid import Pools
from .page import Page
from .study_page import describe_paths
from .study_tables import add_columns, means, settings
from .web_page import describe_webs
from .words import counted


def describe_means(page: Page, study: Study, name: str, points: list[int]) -> None:
    """For a task that brings no part of its own."""
    page.title(f"monorun study: {name}")
    page.answer(
        f"{study.done.sum()} of {study.done.size} paths are done, at {counted(len(study.done), 'point')}.",
        "Quote the means with their errors." if study.done.all() else advice.RESUME,
    )
    if not study.done.any():
        return
    table = study.estimates()
    by_point = Pools(study, table, ["point"])
    results = [name for name, column in table.items() if column.dtype.kind == "f" and name not in study.parameters]
    add_columns(page, settings(study, list(study.parameters)) + [(name, means(by_point, name)) for name in results])
    page.note("Means over the replicates, ± one standard error. summary.csv has every point, at full precision.")


PARTS: dict[type[tasks.Task], Callable[[Page, Study, str, list[int]], None]] = {
    tasks.Fibers: partial(describe_paths, FiberPart),
    tasks.Equations: partial(describe_paths, EquationPart),
    tasks.Webs: describe_webs,
}


def describe_study(page: Page, study: Study, name: str, points: list[int]) -> None:
    PARTS.get(type(study.task), describe_means)(page, study, name, points)
    page.add("h2", "The study file")
    page.add("pre", study.configuration)
