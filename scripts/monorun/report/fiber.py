"""Figures of a fiber."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from ..files import Array
from .page import Page
from .style import BLUE, ORANGE, RED, SKY, add_legend, literal, new_figure, with_unit

MOST_POINTS_DRAWN = 100_000
FLATTEST_TO_SCALE = 0.08


def step_for(samples: int) -> int:
    return -(-samples // MOST_POINTS_DRAWN)


def fiber_figure(eta1: Array, eta2: Array, shape: float, unit: str) -> Figure:
    figure, ((axes,),) = new_figure(height=float(np.clip(0.9 + 6.3 * shape, 1.8, 4)))
    axes.plot(eta1, eta2, color=BLUE, linewidth=0.4, rasterized=len(eta1) > 20000)
    axes.plot(eta1[0], eta2[0], "o", color=RED, label="start")
    axes.set(xlabel=with_unit("along the belt", literal(unit)), ylabel=with_unit("across", literal(unit), "\n"))
    if shape > FLATTEST_TO_SCALE:
        axes.set_aspect("equal", adjustable="datalim")
    add_legend(figure)
    return figure


def add_fiber(page: Page, eta1: Array, eta2: Array, unit: str, suffix: str = "") -> None:
    shape = (np.nanmax(eta2) - np.nanmin(eta2)) / max(np.nanmax(eta1) - np.nanmin(eta1), 1e-300)
    caption = "The fiber on the belt" + (", to scale." if shape > FLATTEST_TO_SCALE else ", stretched across it.")
    page.figure(f"fiber{suffix}", partial(fiber_figure, eta1, eta2, shape, unit), caption)


def spread_figure(xi: tuple[Array, Array], sigmas: tuple[float, float], phi: float, unit: str) -> Figure:
    axis = np.exp(1j * np.radians(np.nan_to_num(phi or 0)))
    figure, ((cloud, *margins),) = new_figure(1, 3, 2.8)
    cloud.plot(*xi, color=BLUE, linewidth=0.2, rasterized=True)
    turn = np.linspace(0, 2 * np.pi, 200)
    means = [np.nanmean(values) for values in xi]
    ellipse = axis * (sigmas[0] * np.cos(turn) + 1j * sigmas[1] * np.sin(turn))
    cloud.plot(
        means[0] + 2 * ellipse.real,
        means[1] + 2 * ellipse.imag,
        "--",
        color=ORANGE,
        label="two throwing ranges about the mean",
    )
    sides = [with_unit(f"{side} the belt", literal(unit), "\n") for side in ("along", "across")]
    cloud.set(xlabel=sides[0], ylabel=sides[1])
    cloud.set_aspect("equal", adjustable="datalim")
    for axes, side, values, mean, sigma in zip(
        margins, sides, xi, means, (ellipse.real.max(), ellipse.imag.max()), strict=True
    ):
        axes.hist(values[~np.isnan(values)], 40, density=True, color=SKY, label="measured")
        if sigma > 0:
            z = np.linspace(-3.5, 3.5, 200)
            axes.plot(
                mean + sigma * z,
                np.exp(-z * z / 2) / (sigma * np.sqrt(2 * np.pi)),
                color="black",
                label="Gaussian with the fitted range",
            )
        axes.set(xlabel=side, ylabel="density (per unit length)")
    for axes in figure.axes:
        axes.locator_params(axis="x", nbins=3)
    add_legend(figure)
    return figure
