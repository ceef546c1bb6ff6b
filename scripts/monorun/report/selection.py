"""Figures of the selection on one series."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..curves import Curves
from .page import Page
from .scales import add_scales_table, draw_scales
from .style import (
    BAND,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    SKY,
    add_legend,
    empty_figure,
    new_figure,
    tick_logarithmic,
    with_unit,
)
from .words import Units

A_HAT = "usual estimate of $A$"
INDICATORS = {
    "mean": "mean run length (steps)",
    "remaining": "mean remaining run length (steps)",
    "variance": "variance of the run length (steps²)",
    "frequency": "distance from the geometric distribution",
}


def draw_levels(axes: Any, curves: Curves, true_A: float | None) -> None:
    estimates = curves.estimates
    if true_A is not None:
        axes.axhline(true_A, color="black", linestyle="--", linewidth=0.8, label="true $A$")
    if np.isfinite(estimates["A_corrected"]):
        axes.axhspan(estimates["A_low"], estimates["A_high"], color=GREEN, alpha=0.25, linewidth=0)
        axes.axhline(estimates["A_corrected"], color=GREEN, linestyle="-.", label="corrected $A$ (95%)")


def has_local_A(curves: Curves) -> bool:
    return len(curves.local_A) > 1 and bool(np.all(curves.local_A > 0))


def curves_figure(curves: Curves, true_A: float | None, A_unit: str = "", time_unit: str = "") -> Figure:
    units = Units(A_unit, time_unit)
    if has_local_A(curves):
        figure = empty_figure(5.4)
        panels = figure.subplot_mosaic([["local", "local"], ["runs", "usual"]])
        draw_scales(panels["local"], curves, units)
        left, right = panels["runs"], panels["usual"]
    else:
        figure, ((left, right),) = new_figure(1, 2, 3.2)
    scale = curves.k * curves.dt
    k_star, r, length = (curves.estimates[name] for name in ("k_star", "r_star", "l_star"))
    target = 0 if curves.indicator == "frequency" else 2
    left.axhline(target, color=GREY, linestyle=":", linewidth=0.8, label="runs of a diffusion")
    left.plot(scale, curves.indicator_curve, color=BLUE, marker="." if len(scale) < 30 else "")
    if curves.indicator == "mean":
        left.fill_between(
            scale,
            curves.L - 2 * curves.L_se,
            curves.L + 2 * curves.L_se,
            color=SKY,
            alpha=0.4,
            linewidth=0,
            label=BAND,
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
            label="the paper's tube",
        )
        for axes in (left, right):
            axes.axvline(ends[0], color=RED, linestyle=":", label=f"its first lag, $k$* = {k_star:.0f}")
        right.plot(ends[0], curves.estimates["A_star"], "o", color=RED, label="the paper's $A$*")
    draw_levels(right, curves, true_A)
    if np.nanmax(curves.indicator_curve, initial=0) > 12 and target:
        left.set_yscale("log")
        tick_logarithmic(left.yaxis)
    for axes, label in ((left, INDICATORS[curves.indicator]), (right, with_unit(A_HAT, units.of_A, "\n"))):
        axes.set(xscale="log", xlabel=with_unit("scale", units.of_time), ylabel=label)
        tick_logarithmic(axes.xaxis)
    add_legend(figure, 4)
    return figure


def front_figure(curves: Curves, true_A: float | None, units: Units) -> Figure:
    figure, ((left, right),) = new_figure(1, 2, 3)
    chosen = curves.estimates
    for axes, values, best, label in (
        (left, curves.front_l, chosen["l_star"], "tube length (lags)"),
        (right, curves.A_hat[curves.front_k.astype(int) - 1], chosen["A_star"], with_unit(A_HAT, units.of_A, "\n")),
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
            label="the paper's tube",
        )
        axes.set(xlabel="tube radius", ylabel=label)
        if curves.front_r.max() > 30 * curves.front_r.min() > 0:
            axes.set_xscale("log")
            tick_logarithmic(axes.xaxis)
        else:
            axes.xaxis.set_major_locator(MaxNLocator(4))
    draw_levels(right, curves, true_A)
    add_legend(figure)
    return figure


def runs_figure(curves: Curves) -> Figure:
    figure, ((axes,),) = new_figure(height=2.5)
    lengths = np.arange(1, len(curves.run_histogram) + 1)
    axes.bar(lengths, curves.run_histogram / curves.run_histogram.sum(), color=SKY, label="measured")
    axes.plot(
        lengths,
        0.5 ** np.minimum(lengths, lengths[-1] - 1),
        "o",
        color="black",
        label="a diffusion: geometric distribution",
    )
    axes.set(yscale="log", xlabel="run length (steps)", ylabel="share of the runs")
    tick_logarithmic(axes.yaxis)
    axes.set_xticks(lengths, [*map(str, lengths[:-1]), f"{lengths[-1]}+"])
    add_legend(figure)
    return figure


def add_curves(page: Page, curves: Curves, units: Units, true_A: float | None = None, suffix: str = "") -> None:
    if len(curves.scales) > 1:
        add_scales_table(page, curves, units)
    local = (
        "Top: the local A, estimated at each time scale separately."
        " A plateau is a diffusive scale, and gives the corrected A. "
    )
    page.figure(
        f"curves{suffix}",
        partial(curves_figure, curves, true_A, units.A, units.time),
        (local if has_local_A(curves) else "")
        + "Left: the monotone runs (stretches that only rise or only fall) of every k-th sample,"
        " against the time scale k dt."
        " The paper's rule picks a tube, a long stretch of lags over which the runs stay near a diffusion's."
        " Right: the usual estimate of A, from squared increments. The paper's A* is its value at the"
        " tube's first lag, k*. The green band is the corrected A's 95% interval, if there is one.",
    )


def add_tube_choice(page: Page, curves: Curves, units: Units, true_A: float | None = None, suffix: str = "") -> None:
    if len(curves.front_k) == 0:
        return
    page.figure(
        f"front{suffix}",
        partial(front_figure, curves, true_A, units),
        "The Pareto front: the tubes that no other beats by starting earlier, being narrower and being longer."
        " A tube's radius is the furthest that its runs stray from a diffusion's."
        " Right: the estimate at the start of each.",
    )
    page.figure(
        f"runs{suffix}",
        partial(runs_figure, curves),
        f"The lengths of the monotone runs at the lag k* = {curves.estimates['k_star']:.0f}, against a diffusion's."
        " The last bar holds all longer runs.",
    )
