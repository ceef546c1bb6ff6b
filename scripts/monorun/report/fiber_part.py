"""The fiber models' part of the report on a study."""

from typing import ClassVar

import numpy as np

from ..settings import setting_at
from .accuracy import fiber_axis_label
from .fiber import add_fiber
from .grid import OF_A, OF_SIGMA, Pools
from .model_part import ModelPart
from .page import Page
from .study_tables import add_columns, bias_of, means, settings, texts
from .words import Units, fiber_units, symbol


class FiberPart(ModelPart):
    estimators: ClassVar[dict[str, list[str]]] = {"A": list(OF_A), "sigma": list(OF_SIGMA)}

    @property
    def units(self) -> Units:
        return fiber_units(self.study.file.attrs.get("length_unit", ""))

    def axis_label(self, name: str) -> str:
        return fiber_axis_label(name)

    def answer(self, whole: Pools) -> str:
        if not all(np.isfinite(whole.table[f"sigma{i}_drift"]).any() for i in (1, 2)):
            return ""
        return (
            f" The throwing ranges from the drift have a bias of {bias_of(whole, 'sigma1_drift')} along the belt"
            f" and {bias_of(whole, 'sigma2_drift')} across it."
        )

    def mend(self, cause: str, point: int) -> str:
        if cause not in ("smooth", "short_window"):
            return ""
        at = {name: values[point] for name, values in self.study.parameters.items()}
        memory = at["epsilon"] ** 2 * at["R"]
        if np.isnan(memory):
            return "raise sigma, as longer paths do not widen the window"
        length = np.prod([float(setting_at(self.study.file, f"path.{key}", (point,))) for key in ("dt", "samples")])
        if cause == "smooth" and length / 1000 < memory < min(at["sigma1"], at["sigma2"]) / 10:
            return (
                f"raise path.samples, as a path is only {length / memory:.3g} times as long as the fiber's memory ε²R"
            )
        return f"lower epsilon, as the fiber's memory ε²R = {memory:.2g} narrows the window however long the paths are"

    def add_grid(self, page: Page, by_point: Pools, axes: list[str]) -> None:
        columns = settings(self.study, [axis for axis in self.design.columns if not axis.startswith("sigma")])
        for name in ("sigma1", "sigma2"):
            columns.append((f"true {symbol(name)}", texts(self.study.parameters[name], ".6g")))
            columns.append((f"{symbol(name)} from the drift", means(by_point, f"{name}_drift")))
            columns.append((f"{symbol(name)} from the spread", means(by_point, f"{name}_std")))
        page.add("h2", "The throwing ranges")
        add_columns(page, columns)
        page.note(
            f"Means ± one standard error, in {self.units.of_value}. σ₁ is along the belt, and σ₂ across it, unless φ"
            " turns them. The drift is the pull of the fiber towards the nozzle."
            " The spread is the standard deviation of its position, as in the paper."
        )

    def add_path(self, page: Page, point: int, replicate: int, step: int) -> None:
        fiber = self.study.path(replicate, point=point, step=step)
        add_fiber(page, fiber.eta1, fiber.eta2, self.units.of_value, f"_point{point}")
