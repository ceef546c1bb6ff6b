"""A(x) and F(x) of `estimate --by-state`, and the potential that they imply."""

from typing import Any

import h5py
import numpy as np

from ..files import Array, read
from .page import Page, number
from .style import BLUE, GREEN, GREY, SKY, add_legend, new_figure

NAMES = ("x", "x_low", "x_high", "A", "A_se", "F", "F_se", "share", "potential")


def draw_band(axes: Any, x: Array, values: Array, errors: Array) -> None:
    axes.fill_between(x, values - 2 * errors, values + 2 * errors, color=SKY, alpha=0.4, linewidth=0, label="2 s.e.")
    axes.plot(x, values, color=BLUE, label="fitted")


def add_by_state(page: Page, file: h5py.File, found: dict[str, float]) -> None:
    by = {name: read(file[f"by_state_{name}"]) for name in NAMES}
    x, widths = by["x"], by["x_high"] - by["x_low"]
    figure, ((diffusion, drift), (potential, states)) = new_figure(2, 2, height=5, sharex=True)
    draw_band(diffusion, x, by["A"], by["A_se"])
    diffusion.axhline(found["A_corrected"], color=GREEN, linestyle="--", label="root mean square of $A$")
    diffusion.set(ylabel="diffusion $A(x)$")
    draw_band(drift, x, by["F"], by["F_se"])
    drift.axhline(0, color=GREY, linewidth=0.6)
    drift.set(ylabel="Itô drift $F(x)$")
    potential.plot(x, by["potential"], color=BLUE)
    potential.set(xlabel="state $x$", ylabel="potential")
    states.stairs(by["share"] / widths, np.r_[by["x_low"], by["x_high"][-1]], fill=True, color="0.8", label="measured")
    implied = np.exp(-by["potential"])
    states.plot(x, implied * by["share"].sum() / np.nansum(implied * widths), color=BLUE)
    states.set(xlabel="state $x$", ylabel="density of the states")
    if x[0] > 0 and widths[-1] > 30 * widths[0]:
        states.set(xscale="log")
    add_legend(figure)

    page.add("h2", "A and the drift by state")
    page.add("p", f"The simplest equation that the errors allow: {file.attrs['by_state_equation']}", "answer")
    page.figure(
        "by_state",
        figure,
        f"A(x) and F(x) of {file.attrs['by_state_coordinate']}. The potential is minus the logarithm of the density "
        "that they imply. That density follows the measured one only if the data are at rest, with no net flow.",
    )
    columns = (("x", ".6g"), ("A", "#.4g"), ("A_se", ".2g"), ("F", "#.3g"), ("F_se", ".2g"), ("share", ".2%"))
    rows = ([number(by[name][i], form) for name, form in columns] for i in range(len(x)))
    page.table(["x", "A", "its error", "F", "its error", "share of the time"], rows)
