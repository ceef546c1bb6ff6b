"""A(x) and F(x) of `estimate --by-state`, and the potential that they imply."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from ..files import Array, read
from .page import Page
from .style import BAND, BLUE, GREEN, GREY, SKY, add_legend, new_figure, tick_logarithmic, with_unit
from .words import Units, number, with_error

if TYPE_CHECKING:
    import h5py

NAMES = ("x", "x_low", "x_high", "A", "A_se", "F", "F_se", "share", "potential")


def draw_band(axes: Any, x: Array, values: Array, errors: Array) -> None:
    axes.fill_between(x, values - 2 * errors, values + 2 * errors, color=SKY, alpha=0.4, linewidth=0, label=BAND)
    axes.plot(x, values, color=BLUE, label="fitted")


def by_state_figure(by: dict[str, Array], A_corrected: float, units: Units | None = None) -> Figure:
    units = units or Units()
    x, widths = by["x"], by["x_high"] - by["x_low"]
    figure, ((diffusion, drift), (potential, states)) = new_figure(2, 2, height=5, sharex=True)
    draw_band(diffusion, x, by["A"], by["A_se"])
    diffusion.axhline(A_corrected, color=GREEN, linestyle="--", label="root mean square of $A$")
    diffusion.set(ylabel=with_unit("diffusion $A(x)$", units.of_A, "\n"))
    draw_band(drift, x, by["F"], by["F_se"])
    drift.axhline(0, color=GREY, linewidth=0.6)
    drift.set(ylabel=with_unit("Itô drift $F(x)$", units.of_drift, "\n"))
    potential.plot(x, by["potential"], color=BLUE)
    potential.set(xlabel=with_unit("state $x$", units.of_value), ylabel="potential\n(no unit)")
    states.stairs(by["share"] / widths, np.r_[by["x_low"], by["x_high"][-1]], fill=True, color="0.8", label="measured")
    implied = np.exp(-by["potential"])
    states.plot(x, implied * by["share"].sum() / np.nansum(implied * widths), color=BLUE)
    states.set(xlabel=with_unit("state $x$", units.of_value), ylabel="probability density\n(per unit of $x$)")
    if x[0] > 0 and widths[-1] > 30 * widths[0]:
        states.set(xscale="log")
        tick_logarithmic(states.xaxis)
    add_legend(figure)
    return figure


def add_by_state(page: Page, file: "h5py.File", found: dict[str, float], units: Units) -> None:
    by = {name: read(file[f"by_state_{name}"]) for name in NAMES}
    page.add("h2", "A and the drift as functions of x")
    page.figure(
        "by_state",
        partial(by_state_figure, by, found["A_corrected"], units),
        f"A(x) and F(x) of {file.attrs['by_state_coordinate']}. The potential is minus the logarithm of the density "
        "that they imply. That density follows the measured one only if the data are stationary, with no net flux.",
    )
    rows = (
        [number(x, ".6g"), with_error(A, A_se), with_error(F, F_se), number(share, ".2%")]
        for x, A, A_se, F, F_se, share in zip(
            *(by[name] for name in ("x", "A", "A_se", "F", "F_se", "share")), strict=True
        )
    )
    header = [f"state x ({units.of_value})", f"A ({units.of_A})", f"drift F ({units.of_drift})", "share of the time"]
    page.table(header, rows)
    page.note("± is one standard error.")
