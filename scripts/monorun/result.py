"""What `estimate` and `calibrate` return."""

from __future__ import annotations

import copy
import json
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .curves import Curves
from .files import Array, FileName

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LISTS_OF_RECORDS = ("notes", "findings", "scales", "coordinates")
Rows = list[tuple[str, str]]


class Record(dict[str, Any]):
    """A dict whose entries can also be read as attributes."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


def _for_python(value: Any, is_array: bool = True) -> Any:
    if isinstance(value, dict):
        return Record({name: _for_python(one, name not in LISTS_OF_RECORDS) for name, one in value.items()})
    if isinstance(value, list):
        values = [_for_python(one) for one in value]
        return np.array(values) if is_array else values
    return np.nan if value is None else value


class Result:
    """The result of `estimate` or `calibrate`. Print it for a summary.

    Every name in the program's JSON output is an attribute. A missing value is NaN, and a list of numbers is an array.
    The manual's page docs/results.md defines all names, of which these are the main ones.

    Attributes:
        verdict: "ok" if the estimate can be quoted, "marginal" if you should read `reason` first, or "no_scale" if no
            diffusive scale was found, so that there is no estimate.
        cause, reason: The reason for the verdict, as a keyword and as a sentence.
        A_corrected, A_se, A_low, A_high: The estimate of A, its standard error and its 95% confidence interval.
        D, D_se, D_low, D_high: The same for the diffusion coefficient D = A²/2.
        A_star: The uncorrected estimate of A by the paper's rule, for comparison.
        scales: Every diffusive scale that was found, from the shortest times to the longest.
        findings, notes: The warnings, each with a `code` and a `text`, and a list of the texts alone.
    """

    A_corrected: float
    A_se: float
    A_low: float
    A_high: float
    D: float
    D_se: float
    D_low: float
    D_high: float
    msd_time: Array
    msd: Array
    localisation_error: float
    A_star: float
    dt: float
    verdict: str
    cause: str
    reason: str
    notes: list[str]
    findings: list[Record]
    scales: list[Record]

    def __init__(
        self,
        results: dict[str, Any],
        rows: Rows,
        notebook_rows: Rows,
        xi: list[list[float | None]],
        rest_of_file: str = "",
        tracks: str = "",
    ) -> None:
        self.__dict__.update(_for_python(results))
        self._results = results
        self._rows = rows
        self._notebook_rows = notebook_rows
        self._xi: Array = np.array(xi, dtype=float)
        self._rest_of_file, self._tracks = rest_of_file, tracks  # JSON, which few callers need

    def __getattr__(self, name: str) -> Any:
        advice = " Call estimate with by_state=True, and see the findings." if name == "by_state" else ""
        raise AttributeError(f"This result has no {name}.{advice}")

    @property
    def A(self) -> float:
        """The estimate of A to quote. This is a short name for `A_corrected`."""
        return self.A_corrected

    @cached_property
    def per_track(self) -> dict[str, Array]:
        """The A and D of each track, as a dict of columns that `pandas.DataFrame` accepts."""
        if not self._tracks:
            raise ValueError("A calibration has no table of tracks.")
        names, columns = json.loads(self._tracks)
        types = {"track": str, "file": str, "points": int}
        return {name: np.array(column, types.get(name, float)) for name, column in zip(names, columns, strict=True)}

    def report(self, directory: FileName, overwrite: bool = False) -> Path:
        """Writes report.html and its figures, as PDF and PNG, to `directory`, and returns the path of the page.

        The report is the same as that of `monorun report`. An earlier report is replaced, but replacing any other file
        needs `overwrite=True`.
        """
        from .result_report import as_file, write_report

        with as_file(self._results, json.loads(self._rest_of_file), self._xi) as file:
            return write_report(file, Path(directory), overwrite)

    def to_dict(self) -> dict[str, Any]:
        """Returns the program's JSON output as a dict, with plain lists, and None for a missing value."""
        return copy.deepcopy(self._results)

    def __repr__(self) -> str:
        return "\n".join(f"{label:<14}" + text.replace("\n", "\n" + 14 * " ") for label, text in self._rows)

    def _repr_html_(self) -> str:
        left = 'style="text-align: left; vertical-align: top"'
        cells = ((escape(label), escape(text).replace("\n", "<br>")) for label, text in self._notebook_rows)
        rows = (f"<tr><th {left}>{label}</th><td {left}>{text}</td></tr>" for label, text in cells)
        # MathJax would read a user's dollar signs.
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'

    def _curves(self) -> Curves:
        found = vars(self)
        arrays = {name: found[name] for name in Curves.__dataclass_fields__ if name != "estimates"}
        return Curves(
            **arrays, estimates={name: value for name, value in found.items() if isinstance(value, int | float)}
        )

    def plot(self, kind: str | None = None) -> Figure:
        """Returns a matplotlib figure. Show it in a notebook or with `pyplot.show()`, or save it with `.savefig(name)`.

        `kind` selects the figure:
            "scales": the apparent A against the time scale. This is the usual default.
            "msd": the mean squared displacement.
            "by_state": A(x) and the drift F(x). This is the default if they were estimated.
            "spread": for a result of `calibrate`, the positions of the fiber around its nozzle.
        """
        from .report.by_state import by_state_figure
        from .report.fiber import spread_figure
        from .report.msd import has_msd, msd_figure
        from .report.selection import curves_figure
        from .report.style import styled
        from .report.words import LENGTH, Units

        found = vars(self)
        units = Units.stated(found)
        kinds = {"scales": lambda: curves_figure(self._curves(), None, units.A, units.time)}
        if "msd" in found and has_msd(self.msd):
            kinds["msd"] = lambda: msd_figure(self.msd_time, self.msd, found, units)
        if "by_state" in found:
            kinds["by_state"] = lambda: by_state_figure(self.by_state, self.A_corrected, units)
        if self._xi.size:
            kinds["spread"] = lambda: spread_figure(
                (self._xi[0], self._xi[1]), (self.sigma1, self.sigma2), self.phi, self.unit or LENGTH
            )
        kind = kind or ("by_state" if "by_state" in kinds else "scales")
        if kind not in kinds:
            raise ValueError(f"This result has no figure {kind!r}. Use one of: {', '.join(kinds)}.")
        with styled():
            return _known_to_pyplot(kinds[kind]())


def _known_to_pyplot(figure: Figure) -> Figure:
    from matplotlib import pyplot

    shown: Figure = pyplot.figure(FigureClass=lambda *_, **__: figure)
    if "inline" in pyplot.get_backend():
        pyplot.close(shown)  # a notebook shows what is returned, and would else show it twice
    return shown
