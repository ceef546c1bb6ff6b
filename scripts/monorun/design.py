"""Which parameters a study varies, and whether its points are a grid or scattered."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from .files import Array, lines_of
from .settings import key_of

if TYPE_CHECKING:
    from .study import Study

BINS = 8


def is_text(values: Array) -> bool:
    return values.dtype.kind == "U"


def has_value(values: Array) -> bool:
    """A parameter that the model lacks is NaN at every point."""
    return is_text(values) or not np.isnan(values[0])


def is_geometric(values: Array) -> bool:
    """Of sorted values."""
    if is_text(values):
        return False
    return bool(values[0] > 0 and values[-1] >= 8 * values[0] and np.median(values) < 0.8 * values.mean())


def ranks(values: Array) -> Array:
    """Each value's place among the distinct ones."""
    return np.unique(values, return_inverse=True)[1]


def refined(groups: Array, values: Array) -> Array:
    """Numbers the groups anew, once they are split by these values."""
    return ranks(groups * len(values) + ranks(values))


def binned(values: Array, count: int = BINS) -> Array:
    """Each value as the median of its bin. The bins hold about equally many, and a few values keep a bin each."""
    distinct, places = np.unique(values, return_inverse=True)
    if is_text(values) or len(distinct) <= count:
        return values
    medians = np.concatenate([np.full(len(part), np.median(part)) for part in np.array_split(distinct, count)])
    return np.asarray(medians[places])


def families(study: Study) -> Array:
    """Points that differ only in [analysis] share their simulated paths, and have one number here."""
    groups = np.zeros(len(study.done), dtype=int)
    own = [name for name in study.parameters if not key_of(study.file[name]).startswith("analysis.")]
    if len(own) == len(study.parameters):
        return np.arange(len(groups))
    for name in own:
        if has_value(study.parameters[name]):
            groups = refined(groups, study.parameters[name])
    return groups


def points_section(study: Study) -> str:
    """The study file's copy of a list: a line a column."""
    return study.configuration.partition("\n[points]\n")[2].partition("\n[")[0]


class Design:
    """`axes` vary on their own, which R = sqrt(A) and dt = epsilon^2 / 4 do not. `scattered` are those that the design
    fills, and come first."""

    def __init__(self, study: Study) -> None:
        self.study = study
        lines = lines_of(study.file, "design")
        self.method = lines.get("method", "grid")
        # The columns of a list have no text.
        lines |= dict.fromkeys(re.findall(r"^(\S+) =", points_section(study), re.MULTILINE), "")
        self._written = {self._axis_of(key): text.lower() for key, text in lines.items() if "." in key}
        varying = [
            name for name, values in study.parameters.items() if has_value(values) and np.any(values != values[0])
        ]
        self.scattered = [name for name in varying if self._is_scattered(name)]
        following = [*self._written, *study.task.following()]
        self.formulas = [name for name in varying if name in following and name not in self.scattered]
        self.axes: list[str] = []
        groups = np.zeros(len(study.done), dtype=int)
        for name in dict.fromkeys([*self.scattered, *sorted(varying, key=self.formulas.__contains__)]):
            finer = refined(groups, study.parameters[name])
            if name in self.scattered or finer.max() > groups.max():
                self.axes.append(name)
            groups = finer
        # Several formulas for one setting make no grid either.
        combinations = np.prod([float(len(np.unique(study.parameters[name]))) for name in self.axes])
        self.is_grid = self.method == "grid" and combinations == len(study.done)

    def _axis_of(self, key: str) -> str:
        short = key.partition(".")[2]
        # `sigma` sets sigma1, and sigma2 follows.
        return next((name for name in (key, short, f"{short}1") if name in self.study.parameters), short)

    def _is_scattered(self, name: str) -> bool:
        text = self._written.get(name)
        return text is not None and (text == "" or text.startswith(("between", "log_between")))

    @property
    def columns(self) -> list[str]:
        """What a table says of each point."""
        return list(dict.fromkeys(self.axes + self.formulas))

    def is_logarithmic(self, name: str) -> bool:
        if name in self.scattered and self._written[name]:
            return self._written[name].startswith("log_")
        return is_geometric(np.unique(self.study.parameters[name]))
