"""What a model adds to the report on a study of its paths."""

from abc import ABC, abstractmethod
from typing import ClassVar

from ..design import Design
from ..study import Study
from .grid import OF_A, Pools
from .page import Page
from .words import Units, symbol


class ModelPart(ABC):
    # The estimators whose accuracy is drawn, by what they estimate.
    estimators: ClassVar[dict[str, list[str]]] = {"A": list(OF_A)}

    def __init__(self, study: Study) -> None:
        self.study = study
        self.design = Design(study)

    @property
    def units(self) -> Units:
        return Units()

    def axis_label(self, name: str) -> str:
        return symbol(name)

    def answer(self, whole: Pools) -> str:
        """More sentences, on all paths that are ok."""
        return ""

    def mend(self, cause: str, point: int) -> str:
        """What to do about a cause that longer paths may not mend. Empty for others."""
        return {
            "short_window": "separate the equations' time scales further, as longer paths do not widen the window",
            "smooth": "raise path.samples or path.dt until a path is a thousand times as long as its memory",
        }.get(cause, "")

    @abstractmethod
    def add_grid(self, page: Page, by_point: Pools, axes: list[str]) -> None:
        """Follows the table of A."""

    @abstractmethod
    def add_path(self, page: Page, point: int, replicate: int, step: int) -> None:
        """Draws every `step`-th sample."""
