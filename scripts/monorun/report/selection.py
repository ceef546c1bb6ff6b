"""Figures of the selection on one series."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from ..curves import Curves
from .page import Page
from .scales import add_scales_table, draw_scales
from .style import BLUE, GREEN, GREY, ORANGE, RED, SKY, add_legend, new_figure

A_HAT = r"estimate $\hat{A}(k)$"
INDICATORS = {
    "mean": "mean run length $L(k)$",
    "remaining": "mean remaining run length",
    "variance": "variance of the run length",
    "frequency": "distance of the shares from $2^{-m}$",
}


def draw_levels(axes: Any, curves: Curves, true_A: float | None) -> None:
    estimates = curves.estimates
    if true_A is not None:
        axes.axhline(true_A, color="black", linestyle="--", linewidth=0.8, label="true $A$")
    if np.isfinite(estimates["A_corrected"]):
        axes.axhspan(estimates["A_low"], estimates["A_high"], color=GREEN, alpha=0.25, linewidth=0)
        axes.axhline(estimates["A_corrected"], color=GREEN, linestyle="-.", label="corrected $A$, 95%")


def has_local_A(curves: Curves) -> bool:
    return len(curves.local_A) > 1 and bool(np.all(curves.local_A > 0))


def curves_figure(curves: Curves, true_A: float | None) -> Figure:
    figure, grid = new_figure(2, 2, 5.4) if has_local_A(curves) else new_figure(1, 2, 3)
    left, right = grid[-1]
    if has_local_A(curves):
        for axes in grid[0]:
            axes.remove()
        draw_scales(figure.add_subplot(left.get_gridspec()[0, :]), curves)
    scale = curves.k * curves.dt
    k_star, r, length = (curves.estimates[name] for name in ("k_star", "r_star", "l_star"))
    target = 0 if curves.indicator == "frequency" else 2
    left.axhline(target, color=GREY, linestyle=":", linewidth=0.8)
    left.plot(scale, curves.indicator_curve, color=BLUE, marker="." if len(scale) < 30 else "")
    if curves.indicator == "mean":
        left.fill_between(
            scale,
            curves.L - 2 * curves.L_se,
            curves.L + 2 * curves.L_se,
            color=SKY,
            alpha=0.4,
            linewidth=0,
            label="2 s.e.",
        )
    right.plot(scale, curves.A_hat, color=BLUE, marker="." if len(scale) < 30 else "")
    if np.isfinite(k_star):
        ends = np.array([k_star, k_star + length - 1]) * curves.dt
        left.fill_between(
            ends,
            target - r if target else 0,
            target + r,
            facecolor=ORANGE + "66",
            edgecolor=ORANGE,
            label="chosen tube",
        )
        for axes in (left, right):
            axes.axvline(ends[0], color=RED, linestyle=":", label=rf"$k^* = {k_star:.0f}$")
        right.plot(ends[0], curves.estimates["A_star"], "o", color=RED, label="$A^*$")
    draw_levels(right, curves, true_A)
    if np.nanmax(curves.indicator_curve, initial=0) > 12 and target:
        left.set_yscale("log")
    for axes, label in ((left, INDICATORS[curves.indicator]), (right, A_HAT)):
        axes.set(xscale="log", xlabel=r"scale $k\Delta$", ylabel=label)
        if len(scale) >= 10:
            axes.xaxis.set_minor_formatter(NullFormatter())
    add_legend(figure)
    return figure


def front_figure(curves: Curves, true_A: float | None) -> Figure:
    figure, ((left, right),) = new_figure(1, 2, 3)
    chosen = curves.estimates
    for axes, values, best, label in (
        (left, curves.front_l, chosen["l_star"], "tube length $l$"),
        (right, curves.A_hat[curves.front_k.astype(int) - 1], chosen["A_star"], A_HAT),
    ):
        axes.plot(curves.front_r, values, ".", color=BLUE, label="tubes on the Pareto front")
        axes.plot(
            chosen["r_star"],
            best,
            "o",
            color=RED,
            markersize=8,
            fillstyle="none",
            markeredgewidth=1.5,
            label="chosen tube",
        )
        axes.set(xlabel="tube radius $r$", ylabel=label)
        if curves.front_r.max() > 30 * curves.front_r.min() > 0:
            axes.set_xscale("log")
        else:
            axes.xaxis.set_major_locator(MaxNLocator(4))
    draw_levels(right, curves, true_A)
    add_legend(figure)
    return figure


def runs_figure(curves: Curves) -> Figure:
    figure, ((axes,),) = new_figure(height=2.5)
    lengths = np.arange(1, len(curves.run_histogram) + 1)
    axes.bar(lengths, curves.run_histogram / curves.run_histogram.sum(), color=SKY, label="runs at $k^*$")
    axes.plot(lengths, 0.5 ** np.minimum(lengths, lengths[-1] - 1), "o", color="black", label="geometric law $2^{-m}$")
    axes.set(yscale="log", xlabel="run length $m$", ylabel="share of runs")
    axes.set_xticks(lengths, [*map(str, lengths[:-1]), f"{lengths[-1]}+"])
    add_legend(figure)
    return figure


def add_selection(page: Page, curves: Curves, true_A: float | None = None, suffix: str = "") -> None:
    if len(curves.scales) > 1:
        add_scales_table(page, curves)
    above = "Above, the A that each time scale alone shows; a diffusive scale is a plateau of it. Below: "
    page.figure(
        f"curves{suffix}",
        curves_figure(curves, true_A),
        (above if has_local_A(curves) else "")
        + "The run-length indicator and the estimate of A against the scale. A* is read where the chosen tube starts.",
    )
    if len(curves.front_k) > 0:
        page.figure(
            f"front{suffix}",
            front_figure(curves, true_A),
            "The Pareto front of tubes, and the estimate at the start of each.",
        )
        page.figure(
            f"runs{suffix}",
            runs_figure(curves),
            "The lengths of the monotone runs at k*, against those of a diffusion.",
        )
