"""The local A of one series, and the diffusive scales that were found in it."""

from typing import Any

import numpy as np

from ..curves import Curves
from .page import Page
from .style import BAND, BLUE, GREEN, SKY, tick_logarithmic, with_unit
from .words import Units, with_error


def draw_scales(axes: Any, curves: Curves, units: Units) -> None:
    times, A = curves.local_k * curves.dt, curves.local_A
    spread = np.exp(2 * curves.local_A_se / A)
    axes.fill_between(times, A / spread, A * spread, color=SKY, alpha=0.4, linewidth=0, label=BAND)
    axes.plot(times, A, ".-", color=BLUE)
    for place, scale in enumerate(curves.scales):
        ends = np.array([scale["k_low"], scale["k_high"]]) * curves.dt
        axes.fill_between(ends, scale["A_low"], scale["A_high"], color=GREEN, alpha=0.25, linewidth=0)
        axes.plot(ends, [scale["A"]] * 2, "|-", color=GREEN, linewidth=2, markersize=9, label="diffusive scale")
        axes.annotate(
            f"$A$ = {with_error(scale['A'], scale['A_se'])}",
            (np.sqrt(ends.prod()), scale["A"]),
            xytext=(0, -16 if place % 2 else 8),  # neighbours can lie at one height
            textcoords="offset points",
            horizontalalignment="center",
            color=GREEN,
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
        )
    axes.set(xscale="log", yscale="log", xlabel=with_unit("scale", units.of_time))
    axes.set_ylabel(with_unit("local $A$", units.of_A, "\n"))
    axes.margins(y=0.15)
    bottom, top = axes.get_ylim()
    if curves.scales:  # a trap falls by decades, which would flatten the scales
        bottom = max(bottom, min(scale["A"] for scale in curves.scales) / 30)
        highest = max((A * spread).max(), *(scale["A_high"] for scale in curves.scales))
        top = highest * (highest / bottom) ** 0.15
        axes.set_ylim(bottom, top)
    tick_logarithmic(axes.xaxis)
    tick_logarithmic(axes.yaxis)


def add_scales_table(page: Page, curves: Curves, units: Units) -> None:
    rows = (
        [
            str(place),
            with_error(scale["A"], scale["A_se"]),
            "{A_low:#.4g} to {A_high:#.4g}".format(**scale),
            units.span_of_times(scale["k_low"] * curves.dt, scale["k_high"] * curves.dt),
        ]
        for place, scale in enumerate(curves.scales, 1)
    )
    page.table(["diffusive scale", f"A ± standard error ({units.of_A})", "95% interval", "holds over"], rows)
