"""Means against one axis, with their errors and fitted laws."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from ..report.style import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY
from ..report.words import with_error
from .content import Content, Curve, FigureError

COLOURS = (BLUE, RED, GREEN, ORANGE, PINK, SKY, "black")
MARKERS = "osD^v<>ph"
MOST_CURVES = 24
MOST_JOINED = 40  # more points than this are a cloud


def _draw_fit(axes: Any, curve: Curve, colour: str) -> str:
    """Returns what the legend says of it."""
    fit = {key: np.nan if value is None else value for key, value in (curve.fit or {}).items()}
    name = "exponent" if "exponent" in fit else "slope"
    if not np.isfinite(fit[name]):
        return "no fit"
    x = curve.x[np.isfinite(curve.x + curve.mean) & ((curve.x > 0) & (curve.mean > 0) | (name == "slope"))]
    x = (np.geomspace if x.min() > 0 else np.linspace)(x.min(), x.max(), 200)
    y = fit["factor"] * x ** fit[name] if name == "exponent" else fit["intercept"] + fit[name] * x
    axes.plot(x, y, color=colour, linewidth=0.9, zorder=1)
    return f"{name} {with_error(fit[name], fit[f'{name}_se'])}".replace("-", "−")


def draw_curves(axes: Any, content: Content, value: int) -> list[Line2D]:
    """Returns the entries of the legend."""
    curves = [curve for curve in content.curves if curve.value == value]
    if len(curves) > MOST_CURVES:
        raise FigureError(f"--by gives {len(curves)} curves, and the limit is {MOST_CURVES}. Choose some with --where.")
    entries = []
    for i, curve in enumerate(curves):
        colour, marker = COLOURS[i % len(COLOURS)], MARKERS[i % len(MARKERS)]
        is_cloud = len(curve.x) > MOST_JOINED
        # Curves over words stand side by side.
        x = curve.x + (0.3 * (i + 0.5) / len(curves) - 0.15 if content.axes[0].words else 0)
        is_joined = curve.fit is None and not is_cloud and not content.axes[0].words
        if is_joined:
            axes.plot(x, curve.mean, color=colour, linewidth=0.6, linestyle=":", zorder=1)
        is_weak = curve.few | curve.doubted
        is_known = np.isfinite(x + curve.mean)
        for chosen, face in ((is_known & ~is_weak, colour), (is_known & is_weak, "white")):
            axes.errorbar(
                x[chosen],
                curve.mean[chosen],
                np.nan_to_num(curve.se[chosen]),
                linestyle="none",
                marker=marker,
                markersize=2 if is_cloud else 3.5,
                color=colour,
                markerfacecolor=face,
                markeredgewidth=0.6,
                elinewidth=0.6,
                rasterized=len(x) > 5000,
            )
        parts = [curve.label] * bool(curve.label) + ([_draw_fit(axes, curve, colour)] if curve.fit else [])
        if parts:
            style = "-" if curve.fit else ":" if is_joined else "none"
            look = {"marker": marker, "markersize": 3.5, "color": colour, "linewidth": 0.9, "linestyle": style}
            entries.append(Line2D([], [], label=": ".join(parts), **look))
    return entries


def marks_of_curves(content: Content) -> list[Line2D]:
    """The entries that explain the error bars and the open markers."""
    shown = [np.isfinite(curve.mean) for curve in content.curves]
    few = any(curve.few[own].any() for curve, own in zip(content.curves, shown, strict=True))
    doubted = any(curve.doubted[own].any() for curve, own in zip(content.curves, shown, strict=True))
    look = {"color": GREY, "linestyle": "none", "markeredgewidth": 0.6}
    entries = []
    if any((curve.se > 0).any() for curve in content.curves):
        entries.append(Line2D([], [], marker="|", markersize=7, label="± standard error", **look))
    if reasons := ["few or missing values"] * few + [content.doubt] * doubted:
        entries.append(Line2D([], [], marker="o", markersize=3.5, mfc="white", label=", or ".join(reasons), **look))
    return entries
