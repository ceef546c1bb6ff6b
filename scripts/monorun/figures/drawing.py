"""Lays out the panels of a figure at its printed size, and saves it."""

import io
import re
import unicodedata
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..files import Array
from ..report.style import GREY, styled, tick_logarithmic, tick_text
from .content import Content, FigureError, Scale
from .curves import draw_curves, marks_of_curves
from .maps import colours_of, draw_map

INCH = 25.4
NARROWEST_PANEL = 55  # mm
CREATOR = "monorun plot"
# Each format's name for its maker, and no date, so that a figure changes only with its content.
METADATA: dict[str, dict[str, str | None]] = {
    ".pdf": {"Creator": CREATOR, "CreationDate": None},
    ".png": {"Software": CREATOR},
    ".svg": {"Creator": CREATOR, "Date": None},
    ".eps": {"Creator": CREATOR},
}
IN_PRINT = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.labelsize": 9,
    "legend.fontsize": 7,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "font.family": "STIXGeneral",  # as Times, and it comes with matplotlib
    "mathtext.fontset": "stix",
    "ps.fonttype": 42,
    "svg.hashsalt": CREATOR,
}


def _typeset(text: str) -> str:
    """The font lacks most raised and lowered digits, so they become a formula."""
    for place, digits in (("^", "⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹"), ("_", "₀₁₂₃₄₅₆₇₈₉")):
        for run in sorted(re.findall(f"[{digits}]+", text), key=len, reverse=True):
            text = text.replace(run, f"${place}{{{unicodedata.normalize('NFKC', run)}}}$")
    return text


def _number(value: float, _: object = None) -> str:
    return _typeset(tick_text(float(f"{value:.12g}")))


def _mark_axis(axis: Any, scale: Scale) -> None:
    axis.set_label_text(_typeset(scale.label))
    if scale.words:
        axis.set_ticks(range(len(scale.words)), [_typeset(word) for word in scale.words])
        return
    if scale.is_logarithmic:
        tick_logarithmic(axis)
    else:
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(_number))


def _tick_cells(axis: Any, scale: Scale, places: Array) -> None:
    """At the grid's own round values, if they lie evenly along the axis, so that a tick names its cell."""
    values = np.unique(places[np.isfinite(places)])
    ticks = np.array([value for value in values if np.isclose(float(f"{value:.2g}"), value, rtol=1e-6, atol=0)])
    if scale.words or not 3 <= len(ticks) <= 7 or len(values) > 2 * len(ticks):
        return
    gaps = np.diff(np.log(ticks) if scale.is_logarithmic else ticks)
    if gaps.max() < 2 * gaps.min():
        axis.set_ticks(ticks, [_number(float(f"{tick:.2g}")) for tick in ticks])
        axis.set_ticks([], minor=True)


def _panels(count: int, width: float) -> tuple[Figure, list[Any]]:
    if count > len(ascii_lowercase):
        raise FigureError(f"The figure would have {count} panels, and the limit is 26. Choose some with --where.")
    rows = -(-count // max(1, int(width // NARROWEST_PANEL)))
    columns = -(-count // rows)
    inches = round(width / INCH, 9)  # or a PNG could lose its last column
    figure = Figure(figsize=(inches, rows * min(0.75 * width / columns, 90) / INCH), layout="constrained")
    FigureCanvasAgg(figure)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def _add_legend(figure: Figure, entries: list[Any], remark: str) -> None:
    """In a strip above the panels, with as many columns as fit. The figure grows by it."""
    by_label = {_typeset(entry.get_label()): entry for entry in entries}
    width, height = figure.get_size_inches()
    strip = 0.0
    for columns in range(min(len(by_label), 6), 0, -1):
        look = {"loc": "upper center", "borderaxespad": 0.2, "columnspacing": 1.2, "handletextpad": 0.4}
        # Labels are given apart, as matplotlib would hide one that starts with an underscore.
        legend = figure.legend(by_label.values(), [f" {label}" for label in by_label], ncols=columns, **look)
        box = legend.get_window_extent(figure.canvas.get_renderer())
        strip = box.height / figure.dpi
        if box.width / figure.dpi <= width or columns == 1:
            break
        legend.remove()
    foot = 0.13 if remark else 0
    whole = height + strip + foot
    figure.set_size_inches(width, whole)
    figure.text(0.99, 0.03 / whole, remark, ha="right", va="bottom", size=7, color=GREY)
    figure.get_layout_engine().set(rect=(0, foot / whole, 1, height / whole))


def draw_figure(content: Content, width: float) -> Figure:
    is_map = len(content.axes) == 2
    figure, panels = _panels(len(content.curves) if is_map else len(content.values), width)
    entries = []
    for i, axes in enumerate(panels):
        vertical, title = (content.axes[1], _typeset(content.curves[i].label)) if is_map else (content.values[i], "")
        axes.set(xscale="log" if content.axes[0].is_logarithmic else "linear")
        axes.set(yscale="log" if vertical.is_logarithmic else "linear")
        if is_map:
            value = content.curves[i].value
            drawn, own = draw_map(axes, content, content.curves[i], colours_of(content, value))
            _mark_axis(figure.colorbar(drawn, ax=axes, pad=0.02).ax.yaxis, content.values[value])
        else:
            own = draw_curves(axes, content, i)
        # Fits differ from panel to panel, so their entries name it.
        for entry in own if len(panels) > 1 and content.curves[0].fit else ():
            entry.set_label(f"({ascii_lowercase[i]}) {entry.get_label()}")
        entries += own
        axes.set_title(f"({ascii_lowercase[i]}) {title}" if len(panels) > 1 else title, loc="left")
        _mark_axis(axes.xaxis, content.axes[0])
        _mark_axis(axes.yaxis, vertical)
        if is_map:
            _tick_cells(axes.xaxis, content.axes[0], content.curves[i].x)
            _tick_cells(axes.yaxis, vertical, content.curves[i].y)
    _add_legend(figure, entries + ([] if is_map else marks_of_curves(content)), content.remark)
    return figure


def write_figure(content: Content, out: Path, width: float, overwrite: bool) -> None:
    suffix = out.suffix.lower()
    if suffix not in METADATA:
        raise FigureError(f"--out: {out} names no format. End it in .pdf, .png, .svg or .eps.")
    if out.exists() and not overwrite and CREATOR.encode() not in out.read_bytes():
        raise FigureError(f"{out} exists, and is no figure of monorun. Choose another --out, or add --overwrite.")
    drawn = io.BytesIO()
    with styled(), matplotlib.rc_context(IN_PRINT):
        draw_figure(content, width).savefig(drawn, format=suffix[1:], dpi=600, metadata=METADATA[suffix])
    out.write_bytes(drawn.getvalue())
