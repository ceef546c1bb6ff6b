"""The mean squared displacement, with the line that D implies."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from ..files import Array
from .page import Page
from .style import BLUE, GREEN, ORANGE, add_legend, literal, new_figure, tick_logarithmic, with_unit
from .words import Units, with_error

PAGE_WIDTH = 7  # inches


def has_msd(squares: Array) -> bool:
    return bool(np.any(np.isfinite(squares) & (squares > 0)))


def _typeset(value: float, error: float) -> str:
    """With a common power of ten where there would be many zeros."""
    power = int(np.floor(np.log10(value)))
    if -3 <= power < 4:
        return with_error(value, error)
    return f"({with_error(value / 10**power, error / 10**power)}) × 10$^{{{power}}}$"


def msd_figure(times: Array, squares: Array, found: Mapping[str, float], units: Units, width: float = 3.4) -> Figure:
    """By default as wide as a journal's column. `found` holds the single numbers of a result, and `dt`."""
    figure, ((axes,),) = new_figure(height=3.4)
    figure.set_figwidth(width)
    shown = squares > 0
    axes.plot(times[shown], squares[shown], "o", color=BLUE, markersize=3, label="measured")
    axes.set(xscale="log", yscale="log")
    if np.isfinite(D := found["D"]):
        ends = np.array([found["k_low"], found["k_high"]]) * found["dt"]
        axes.axvspan(*ends, color=GREEN, alpha=0.12, linewidth=0, label="fitted range")
        along = np.geomspace(min(times[0], ends[0]), max(times[-1], ends[1]), 200)
        low, high = axes.get_ylim()
        value = _typeset(D, found["D_se"])
        axes.plot(along, 2 * D * along, color=GREEN, label=f"2$Dt$, $D$ = {value} {literal(units.D)}")
        if np.isfinite(noise := found.get("localisation_error", np.nan)):
            label = f"2$Dt$ + 2$σ$², $σ$ = {_typeset(noise, found['localisation_error_se'])} {literal(units.value)}"
            axes.plot(along, 2 * D * along + 2 * noise**2, "--", color=ORANGE, label=label)
        # Past a trap the line runs on for decades.
        axes.set_ylim(min(low, 2 * D * ends[0] / 1.5), max(high, 2 * D * ends[1] * 1.5))
    axes.set_xlabel(with_unit("time lag $t$", units.of_time))
    axes.set_ylabel(with_unit("MSD of one coordinate", units.of_square, " " if len(units.of_square) < 8 else "\n"))
    tick_logarithmic(axes.xaxis, 6)
    tick_logarithmic(axes.yaxis)
    add_legend(figure, 2 if width >= PAGE_WIDTH else 1)
    return figure


def add_msd(page: Page, times: Array, squares: Array, found: Mapping[str, float], units: Units) -> None:
    if not has_msd(squares):
        return
    caption = "The mean squared displacement (MSD) of one coordinate."
    if np.isfinite(found["D"]):
        caption += (
            " The line is not fitted to these points, whose errors are correlated, but follows from D. Within the"
            " shaded range, diffusion is the larger part of the motion; noise, a memory or a trap bend the curve"
            " towards its ends. The points keep any steady drift, which D leaves out."
        )
    if np.isfinite(found.get("localisation_error", np.nan)):
        caption += " σ is the localisation error."
    page.add("h2", "The mean squared displacement")
    page.figure("msd", partial(msd_figure, times, squares, found, units, PAGE_WIDTH), caption)
