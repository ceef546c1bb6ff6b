"""The map with which a sweep's report opens: where the estimate works, by its bias and its verdicts."""

from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import Normalize, SymLogNorm
from matplotlib.figure import Figure

from ..design import BINS
from ..files import Array
from .accuracy import PLAIN, label_cells
from .grid import WHOLE, Pools
from .model_part import ModelPart
from .page import Page
from .style import new_figure
from .words import symbol

MOST_NUMBERED = 10  # cells along an axis


def _share_ok(pools: Pools) -> Array:
    return 100 * pools.mean(1.0 * (pools.table["verdict"] == "ok"))


def _draw_cells(axes: Any, values: Array, form: str, **colours: Any) -> Any:
    image = axes.imshow(values.T, origin="lower", aspect="auto", interpolation="nearest", **colours)
    if max(values.shape) <= MOST_NUMBERED:
        for (x, y), value in np.ndenumerate(values):
            is_dark = np.mean(image.to_rgba(value)[:3]) < 0.5
            text = f"{value:{form if abs(value) < 9.95 else form.replace('1', '0')}}".replace("-", "−")
            text = "0.0" if text[1:] == "0.0" and text[0] in "+−" else text
            look = {"ha": "center", "va": "center", "size": 7, "color": "white" if is_dark else "black"}
            axes.text(x, y, text if np.isfinite(value) else "–", **look)
    return image


def overview_figure(pools: Pools, labels: list[str], has_truth: bool) -> Figure:
    height = 1.7 if len(labels) == 1 else 3.2
    figure, (panels,) = new_figure(1, 1 + has_truth, height, sharey=True)
    blues, sides = (matplotlib.colormaps[name].with_extremes(bad="#bbbbbb") for name in ("Blues", "PuOr"))
    if has_truth:
        image = _draw_cells(panels[0], pools.bias("A_corrected")[0], "+.1f", cmap=sides, norm=SymLogNorm(3, 1, -30, 30))
        figure.colorbar(image, ax=panels[0], ticks=[-30, -3, 0, 3, 30], format=PLAIN, extend="both").minorticks_off()
        panels[0].set_title("(a) bias of the corrected $A$ (%)", loc="left")
    image = _draw_cells(panels[-1], _share_ok(pools), ".0f", cmap=blues, norm=Normalize(0, 100))
    figure.colorbar(image, ax=panels[-1], ticks=[0, 50, 100])
    panels[-1].set_title(f"{'(b) ' * has_truth}paths that are ok (%)", loc="left")
    for axes in panels:
        axes.set_xlabel(labels[0])
        label_cells(axes.xaxis, pools.values[0], 5)
    if len(labels) == 1:
        panels[0].set_yticks([])
    else:
        panels[0].set_ylabel(labels[1])
        label_cells(panels[0].yaxis, pools.values[1], 8)
    return figure


def _effect(pools: Pools) -> tuple[float, int]:
    """How far the verdicts and the bias change along an axis. A bias of 5% counts as much as half of the verdicts."""
    parts = (_share_ok(pools) / 10, np.clip(pools.bias("A_corrected")[0], -10, 10))
    return sum(float(np.std(part[np.isfinite(part)])) for part in parts if np.isfinite(part).any()), pools.shape[0]


def add_overview(page: Page, model: ModelPart, table: dict[str, Array]) -> None:
    study, axes = model.study, model.design.axes
    if not axes or not study.done.any():
        return
    in_bins = not model.design.is_grid
    ranking = sorted(axes, key=lambda axis: _effect(Pools(study, table, [axis], in_bins)), reverse=True)
    shown, others = ranking[:2], ranking[2:]
    pools = Pools(study, table, [*shown, WHOLE][:2], in_bins)
    has_truth = bool(np.isfinite(table["truth"]).any())
    caption = f"Where the estimate works, by {' and '.join(map(symbol, shown))}."
    if others:
        caption += (
            f" These two matter most; each cell is a mean over {', '.join(map(symbol, others))}."
            " monorun plot keeps those apart, with --by or --where."
        )
    if in_bins:
        caption += f" An axis of over {BINS} values is cut into {BINS} bins, each labelled with its median."
    if has_truth:
        caption += " The bias is that of all paths with a value, ok or not."
    draw = partial(overview_figure, pools, [model.axis_label(axis) for axis in shown], has_truth)
    page.figure("overview", draw, f"{caption} Grey cells have no value.")
