"""Figures of a fiber."""

import numpy as np
from matplotlib.figure import Figure

from ..files import Array
from .page import Page
from .style import BLUE, ORANGE, RED, SKY, add_legend, new_figure

MOST_POINTS_DRAWN = 100_000


def step_for(samples: int) -> int:
    return -(-samples // MOST_POINTS_DRAWN)


def add_fiber(page: Page, eta1: Array, eta2: Array, suffix: str = "") -> None:
    shape = (np.nanmax(eta2) - np.nanmin(eta2)) / max(np.nanmax(eta1) - np.nanmin(eta1), 1e-300)
    figure, ((axes,),) = new_figure(height=float(np.clip(0.9 + 6.3 * shape, 1.8, 4)))
    axes.plot(eta1, eta2, color=BLUE, linewidth=0.4, rasterized=len(eta1) > 20000)
    axes.plot(eta1[0], eta2[0], "o", color=RED, label="start")
    axes.set(xlabel=r"$\eta_1$, along the belt", ylabel=r"$\eta_2$, across")
    is_to_scale = shape > 0.04
    if is_to_scale:
        axes.set_aspect("equal", adjustable="datalim")
    add_legend(figure)
    page.figure(f"fiber{suffix}", figure, "The fiber on the belt" + ("." if is_to_scale else ", stretched across it."))


def spread_figure(xi: tuple[Array, Array], sigmas: tuple[float, float]) -> Figure:
    figure, ((cloud, *margins),) = new_figure(1, 3, 2.6)
    cloud.plot(*xi, color=BLUE, linewidth=0.2, rasterized=True)
    turn = np.linspace(0, 2 * np.pi, 200)
    means = [np.nanmean(values) for values in xi]
    cloud.plot(
        means[0] + 2 * sigmas[0] * np.cos(turn),
        means[1] + 2 * sigmas[1] * np.sin(turn),
        "--",
        color=ORANGE,
        label=r"$2\sigma$ about the mean",
    )
    cloud.set(xlabel=r"$\xi_1$", ylabel=r"$\xi_2$")
    cloud.set_aspect("equal", adjustable="datalim")
    for i, (axes, values, mean, sigma) in enumerate(zip(margins, xi, means, sigmas, strict=True), 1):
        axes.hist(values[~np.isnan(values)], 40, density=True, color=SKY, label="measured")
        if sigma > 0:
            z = np.linspace(-3.5, 3.5, 200)
            axes.plot(
                mean + sigma * z,
                np.exp(-z * z / 2) / (sigma * np.sqrt(2 * np.pi)),
                color="black",
                label=r"normal law with the fitted $\sigma$",
            )
        axes.set(xlabel=rf"$\xi_{i}$", ylabel="density")
    for axes in figure.axes:
        axes.locator_params(axis="x", nbins=3)
    add_legend(figure)
    return figure
