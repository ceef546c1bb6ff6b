"""What the report says of a scattered design, and of the parameters that matter."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..design import Design, binned, is_text, ranks
from ..files import Array
from . import design_figures
from .design_figures import Parameter
from .line_units import shown_values
from .page import Page
from .response import Response
from .words import counted, symbol

MOST_PANELS = 12
METHODS = {"sobol": "a Sobol design", "lhs": "a Latin hypercube", "list": "a list"}


def axis_of(design: Design, factor: str) -> str:
    """The program names a parameter as a formula does, and `sigma` sets sigma1 and sigma2."""
    return next((name for name in (f"grid.{factor}", factor, f"{factor}1") if name in design.axes), factor)


def spread_between_bins(values: Array, means: Array) -> float:
    known = np.isfinite(means)
    bins = ranks(binned(values[known], int(np.clip(known.sum() // 8, 2, 8))))
    return float(np.sum(np.bincount(bins, means[known] - means[known].mean()) ** 2 / np.bincount(bins)))


def by_importance(design: Design, response: Response) -> list[str]:
    """By the total indices. Without them, by how far the result differs between bins of each axis."""
    if response.indices:
        total = {
            axis_of(design, name): index
            for name, index in zip(response.indices["names"], response.indices["ST"], strict=True)
        }
        return sorted(design.axes, key=lambda axis: -total.get(axis, 0))
    means = np.clip(response.means, *design_figures.shown_range(response.means))
    return sorted(design.axes, key=lambda axis: -spread_between_bins(design.study.parameters[axis], means))


def add_scatter(page: Page, design: Design, response: Response, axis_label: Callable[[str], str]) -> None:
    def parameter(name: str) -> Parameter:
        values = shown_values(design.study, name)
        return Parameter(axis_label(name), values, design.is_logarithmic(name), name in design.scattered)

    means, label = response.means, response.label
    page.add("h2", "The result across the design")
    if not (known := np.isfinite(means)).any():
        page.add("p", f"No point has a value of {label}.")
        return
    ranking = by_importance(design, response)
    shown = [axis for axis in design.axes if axis in ranking[:MOST_PANELS]]
    low, high = design_figures.shown_range(means)
    outliers = int(np.sum((means < low) | (means > high)))
    page.figure(
        "result_by_parameter",
        partial(design_figures.scatter_figure, response, [parameter(axis) for axis in shown]),
        f"The mean of {label} at each of {counted(known.sum(), 'point')}"
        + (f" of {METHODS[design.method]}" if design.method in METHODS else "")
        + (". The other parameters vary too, which adds to the scatter." if len(design.axes) > 1 else ".")
        + (
            f" These are the {len(shown)} of {len(ranking)} parameters that matter most."
            if len(shown) < len(ranking)
            else ""
        )
        + (f" Without a value: {counted(np.sum(~known), 'point')}." if not known.all() else "")
        + (f" Off the scale: {counted(outliers, 'point')}." if outliers else ""),
    )
    pair = [axis for axis in ranking if axis in design.scattered and not is_text(design.study.parameters[axis])][:2]
    if len(pair) == 2:
        measure = "total index" if response.indices else "trend in the figure above"
        page.figure(
            "result_map",
            partial(design_figures.map_figure, response, *map(parameter, pair)),
            f"The mean of {label} over {' and '.join(map(symbol, pair))}"
            + (f", the sampled parameters with the largest {measure}." if len(design.scattered) > 2 else ".")
            + (" Points at one place show their mean." if design.axes != design.scattered else ""),
        )


def add_indices(page: Page, design: Design, response: Response) -> None:
    indices = response.indices
    if not indices and not (response.refusal and (response.is_asked or design.method != "grid")):
        return
    page.add("h2", "Which parameters matter")
    if not indices:
        page.add("p", f"There are no Sobol indices of {response.label}. {response.refusal}")
        return
    labels = [symbol(name) for name in indices["names"]]
    page.figure(
        "sobol_indices",
        partial(design_figures.indices_figure, indices, labels),
        f"Sobol indices of the mean of {response.label}, from {indices['paths']} replicates at {indices['points']}"
        " points. S1 is the share of the variance that a parameter explains alone, and ST includes its interactions.",
    )
    columns = [
        [f"{index:.3f} ± {width:.3f}" for index, width in zip(indices[name], indices[f"{name}_conf"], strict=True)]
        for name in ("S1", "ST")
    ]
    page.table(["parameter", "S1", "ST", "range"], zip(labels, *columns, indices["ranges"], strict=True))
    noise, missed = (f"{indices[name]:.1%}" for name in ("noise_share", "unexplained_share"))
    page.note(
        f"Here ± is half the 95% interval. Noise makes {noise} of the variance of single replicates, and is kept out of"
        f" the indices. The fit behind them leaves {missed} of the rest unexplained. {' '.join(indices['notes'])}"
    )


def add_design(page: Page, design: Design, response: Response | None, axis_label: Callable[[str], str]) -> None:
    if response is None:
        return
    if design.axes and not design.is_grid:
        add_scatter(page, design, response, axis_label)
    add_indices(page, design, response)
