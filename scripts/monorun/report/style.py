"""One look for all figures. Of users' text, only a model's own names stand in them, which hold no markup."""

from typing import Any

import matplotlib
from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart. Lines differ in marker or dashes too.
BLUE, ORANGE, GREEN, RED, SKY, PINK, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#555555"

SYMBOLS = {
    "A": "$A$",
    "v": "$v$",
    "epsilon": r"$\varepsilon$",
    "sigma1": r"$\sigma_1$",
    "sigma2": r"$\sigma_2$",
    "R": "$R$",
}

matplotlib.rcdefaults()
matplotlib.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-3, 5),
        "axes.formatter.use_mathtext": True,
        "legend.frameon": False,
        "lines.linewidth": 1.2,
        "lines.markersize": 4,
        "pdf.fonttype": 42,  # journals refuse Type 3 fonts
        "agg.path.chunksize": 10000,
    }
)


def new_figure(rows: int = 1, columns: int = 1, height: float = 2.8, **options: Any) -> tuple[Figure, Any]:
    """A figure as wide as a journal's page, and its grid of axes."""
    figure = Figure(figsize=(7, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def add_legend(figure: Figure, columns: int = 6) -> None:
    """One legend in a strip of its own above the axes, where it covers no data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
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
