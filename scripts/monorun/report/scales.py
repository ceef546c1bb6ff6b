"""The local A of one series, and the diffusive scales that were found in it."""

from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from ..curves import Curves
from .page import Page, number
from .style import BLUE, GREEN, SKY


def draw_scales(axes: Any, curves: Curves) -> None:
    times, A = curves.local_k * curves.dt, curves.local_A
    spread = np.exp(2 * curves.local_A_se / A)
    axes.fill_between(times, A / spread, A * spread, color=SKY, alpha=0.4, linewidth=0, label="2 s.e.")
    axes.plot(times, A, ".-", color=BLUE)
    for scale in curves.scales:
        ends = np.array([scale["k_low"], scale["k_high"]]) * curves.dt
        axes.fill_between(ends, scale["A_low"], scale["A_high"], color=GREEN, alpha=0.25, linewidth=0)
        axes.plot(ends, [scale["A"]] * 2, "|-", color=GREEN, linewidth=2, markersize=9, label="diffusive scale")
        axes.annotate(
            rf"$A = {scale['A']:#.4g} \pm {scale['A_se']:.2g}$",
            (np.sqrt(ends.prod()), scale["A"]),
            xytext=(0, 8),
            textcoords="offset points",
            horizontalalignment="center",
            color=GREEN,
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
        )
    axes.set(xscale="log", yscale="log", xlabel=r"time scale $k\Delta$", ylabel="local $A$")
    axes.margins(y=0.15)
    bottom, top = axes.get_ylim()
    if curves.scales:  # a trap falls by decades, which would flatten the scales
        bottom = max(bottom, min(scale["A"] for scale in curves.scales) / 30)
        top = min(top, (A * spread).max() * ((A * spread).max() / bottom) ** 0.15)
        axes.set_ylim(bottom, top)
    if top < 100 * bottom:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if top > 5 * bottom else (1, 1.5, 2, 3, 4, 5, 6, 8)))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:.3g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())


def add_scales_table(page: Page, curves: Curves) -> None:
    rows = (
        [
            str(place),
            *(number(scale[name], form) for name, form in (("A", "#.4g"), ("A_se", ".2g"))),
            "{A_low:#.4g} to {A_high:#.4g}".format(**scale),
            f"{scale['k_low'] * curves.dt:.3g} to {scale['k_high'] * curves.dt:.3g}",
        ]
        for place, scale in enumerate(curves.scales, 1)
    )
    page.table(["scale", "A", "standard error", "95% interval", "times"], rows)
