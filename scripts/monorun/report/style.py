"""One look for all figures."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

# Okabe and Ito's palette, which colour-blind readers can tell apart. Lines differ in marker or dashes too.
BLUE, ORANGE, GREEN, RED, SKY, PINK, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#555555"
BAND = "± 2 standard errors"
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

LOOK = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 5),
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "agg.path.chunksize": 10000,
}


@contextmanager
def styled() -> Iterator[None]:
    """Figures that are made inside have our look. The caller's own settings come back afterwards."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(LOOK)
        yield


def literal(text: str) -> str:
    """A user's text, in which a dollar sign must not start a formula."""
    return " ".join(text.split()).replace("$", r"\$")


def with_unit(label: str, unit: str, gap: str = " ") -> str:
    return f"{label}{gap}({literal(unit)})"


def tick_text(value: float, _: object = None) -> str:
    """Plain text, since matplotlib takes longer to typeset its formulas than to draw the data."""
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return f"{value:g}".replace("-", "−")
    digits, exponent = f"{value:.3e}".split("e")
    power = "10" + str(int(exponent)).translate(SUPERSCRIPTS)
    return power if float(digits) == 1 else f"{float(digits):g}×{power}".replace("-", "−")


def tick_logarithmic(axis: Any, most: int = 8) -> None:
    """Labels a logarithmic axis, once its data are drawn, however few decades it spans."""
    decades = np.ptp(np.log10(axis.get_view_interval()))
    if decades < 0.8:
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    else:
        is_short = 4 * decades < most
        axis.set_major_locator(LogLocator(subs=(1, 2, 5), numticks=9) if is_short else LogLocator(numticks=most))
    axis.set_major_formatter(FuncFormatter(tick_text))
    axis.set_minor_locator(NullLocator())


def empty_figure(height: float) -> Figure:
    """As wide as a journal's page."""
    return Figure(figsize=(7, height), layout="constrained")


def new_figure(rows: int = 1, columns: int = 1, height: float = 2.8, **options: Any) -> tuple[Figure, Any]:
    """A figure and its grid of axes."""
    figure = empty_figure(height)
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def add_legend(figure: Figure, columns: int = 6) -> None:
    """One legend in a strip of its own above the axes, where it covers no data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if not entries:
        return
    rows = -(-len(entries) // columns)
    figure.get_layout_engine().set(rect=(0, 0, 1, 1 - (0.1 + 0.2 * rows) / figure.get_figheight()))
    figure.legend(
        entries.values(),
        entries.keys(),
        loc="upper center",
        ncols=columns,
        columnspacing=1.1,
        handlelength=1.6,
        handletextpad=0.5,
    )
