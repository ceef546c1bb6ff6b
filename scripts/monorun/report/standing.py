"""How far a study is: whether it is finished, and how many of its points are as precise as [until] asks."""

from ..study import Study
from ..until import replicate_limit, targets_of
from .page import Page
from .words import counted

# As the report calls them.
RESULTS = {"A_corrected": "the corrected A", "A_star": "the paper's A*", "A_naive": "the usual estimate of A"}


def progress_of(study: Study, nouns: str) -> str:
    so_far = " that the rounds have asked for so far" if targets_of(study.file) else ""
    return f"{study.done.sum()} of {study.paths_total.sum()} {nouns}{so_far} are done"


def add_precision(page: Page, study: Study) -> None:
    if not (targets := targets_of(study.file)):
        return
    within = " and ".join(f"{error} for the mean of {RESULTS.get(name, name)}" for name, error in targets.items())
    text = (
        f"Precise: {study.precise.sum()} of {counted(len(study.done), 'point')}, with a standard error within {within}."
    )
    if study.is_finished and not study.precise.all():
        page.warning(f"{text} The others have reached the limit of {replicate_limit(study.file)} replicates.")
    else:
        page.add("p", text)


def add_standing(page: Page, study: Study, nouns: str) -> None:
    if not study.is_finished:
        page.warning(f"The study is partial: {progress_of(study, nouns)}.")
    add_precision(page, study)
