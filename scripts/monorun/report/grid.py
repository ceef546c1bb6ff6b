"""A study's errors, pooled over parts of its grid."""

import copy

import numpy as np

from ..design import binned, families
from ..files import Array
from ..study import Study
from .line_units import shown_values, unit_of
from .words import spelled, symbol

# Each estimator, and the column that it estimates.
OF_A = dict.fromkeys(["A_naive", "A_star", "A_extqv", "A_corrected"], "truth")
OF_SIGMA = {f"sigma{i}_{way}": f"sigma{i}" for way in ("std", "drift") for i in (1, 2)}
WHOLE = "the whole grid"  # as an axis, it pools all paths
# The estimators that state an error for each path.
OWN_ERRORS = {"A_corrected": "A_se", "sigma1_drift": "sigma1_se", "sigma2_drift": "sigma2_se"}


def student_95(freedom: Array) -> Array:
    """The 97.5% point of Student's law, as in src/base/moments.hpp. Errors with no degree of freedom are known ones."""
    inverse = 1 / np.maximum(freedom, 3)
    series = 1.96 + inverse * (2.372 + inverse * (2.823 + inverse * (2.556 + inverse * 1.59)))
    return np.select([freedom < 1, freedom < 2, freedom < 3], [1.96, 12.706, 4.303], series)


def table_of(study: Study) -> dict[str, Array]:
    """The estimates, with a `truth` that is NaN where no error can be relative to it."""
    table = study.estimates()
    return table | {"truth": np.where(study.truth > 0, study.truth, np.nan)[table["point"]]}


def richest_first(study: Study, axes: list[str]) -> list[str]:
    return sorted(axes, key=lambda name: -len(np.unique(study.parameters[name])))


def with_a_trend(study: Study, axes: list[str]) -> list[str]:
    """The axes of three values or more, richest first. Two values show no more than the table does."""
    return [axis for axis in richest_first(study, axes) if len(np.unique(study.parameters[axis])) > 2]


def setting_of(study: Study, point: int, axes: list[str], gap: str = ", ") -> str:
    return gap.join(
        f"{symbol(axis)} = {unit_of(study, axis).after(spelled(shown_values(study, axis)[point]))}" for axis in axes
    )


class Pools:
    """Groups the finished paths by the values of some axes. Each statistic has a dimension for each axis.

    Each point weighs alike, also where [until] gives the noisy ones more replicates.
    """

    def __init__(self, study: Study, table: dict[str, Array], axes: list[str], in_bins: bool = False) -> None:
        self.table = table
        every = study.parameters | {axis: binned(study.parameters[axis]) for axis in axes if in_bins}
        every |= {"point": np.arange(len(study.done)), WHOLE: np.zeros(len(study.done))}
        self.values = [np.unique(every[axis]) for axis in axes]
        self.shape = tuple(map(len, self.values))
        places = [
            np.searchsorted(values, every[axis][table["point"]]) for axis, values in zip(axes, self.values, strict=True)
        ]
        self.group = np.ravel_multi_index(places, self.shape)
        self.weight = study.paths_total.min() / study.paths_total[table["point"]]
        self.copies: Array = np.ones(len(self.group))  # of a row's simulated path in its group
        if axes != ["point"]:
            path = families(study)[table["point"]] * study.done.shape[1] + table["replicate"]
            _, same, counts = np.unique(self.group * study.done.size + path, return_inverse=True, return_counts=True)
            self.copies = counts[same]

    def count(self, which: Array) -> Array:
        return np.bincount(self.group[which], minlength=int(np.prod(self.shape))).reshape(self.shape)

    def _sum(self, values: Array, which: Array) -> Array:
        return np.bincount(self.group[which], values[which], int(np.prod(self.shape))).reshape(self.shape)

    def mean(self, values: Array, weights: Array | None = None) -> Array:
        known, weights = ~np.isnan(values), self.weight if weights is None else weights
        total = self._sum(weights, known)
        return np.asarray(self._sum(weights * values, known) / np.where(total > 0, total, np.nan))

    def error_from(self, deviations: Array, known: Array) -> Array:
        """Of the mean of the known rows, from their standard deviations. Analyses of one path count as one value."""
        weights, total = self.weight**2 * self.copies, self._sum(self.weight, known)
        # In units of each group's largest, as the square of 1e200 is no double.
        units = np.full(int(np.prod(self.shape)), np.finfo(float).tiny)
        np.fmax.at(units, self.group, np.abs(deviations))
        variance = self.mean((deviations / units[self.group]) ** 2, weights) * self._sum(weights, known)
        return np.asarray(units.reshape(self.shape) * np.sqrt(variance) / np.where(total > 0, total, np.nan))

    def standard_error(self, values: Array) -> Array:
        """Of the mean, from the spread within points, as the grid is no random sample. NaN without replicates."""
        point, known = self.table["point"], ~np.isnan(values)
        counts = np.bincount(point, known)[point]
        means = np.bincount(point, np.where(known, values, 0))[point] / np.maximum(counts, 1)
        return self.error_from((values - means) * np.sqrt(counts / np.where(counts > 1, counts - 1, np.nan)), known)

    def error_of(self, name: str, factor: Array | float = 1) -> Array:
        """Of an estimator's mean: from the spread, or without replicates from the paths' own errors."""
        values = factor * self.table[name]
        errors = self.standard_error(values)
        if name not in OWN_ERRORS:
            return errors
        own = self.error_from(factor * self.table[OWN_ERRORS[name]], ~np.isnan(values))
        return np.where(np.isnan(errors), own, errors)

    def reach(self, name: str) -> Array:
        """How many standard errors the 95% interval of a result's mean reaches to each side."""
        point, known = self.table["point"], ~np.isnan(self.table[name])
        freedom = (1 - 1 / np.maximum(np.bincount(point, known)[point], 1)) / self.copies
        return student_95(np.round(self._sum(freedom, known), 6))

    def without_wild(self, name: str) -> tuple["Pools", int]:
        """Takes the value off each path whose own error is over a tenth, and five times the usual one. Counts them."""
        if name not in OWN_ERRORS or np.isnan(self.table[name]).all():
            return self, 0
        errors = self._per_cent(name) * self.table[OWN_ERRORS[name]]
        is_wild = (
            errors > max(10, 5 * np.nanmedian(errors)) if np.isfinite(errors).any() else np.zeros(len(errors), bool)
        )
        tame = copy.copy(self)
        tame.table = self.table | {name: np.where(is_wild, np.nan, self.table[name])}
        return tame, int(is_wild.sum())

    def _per_cent(self, name: str) -> Array:
        factor: Array = 100 / self.table[(OF_A | OF_SIGMA)[name]]
        return factor

    def bias(self, name: str) -> tuple[Array, Array]:
        """In per cent, with its standard error."""
        factor = self._per_cent(name)
        return self.mean(factor * self.table[name] - 100), self.error_of(name, factor)

    def rmse(self, name: str) -> tuple[Array, Array]:
        """In per cent, with its standard error."""
        squares = (self._per_cent(name) * self.table[name] - 100) ** 2
        root = np.sqrt(self.mean(squares))
        return root, self.standard_error(squares) / np.where(root > 0, 2 * root, np.nan)

    def holds(self) -> Array:
        """For each path, 1 if its interval holds the true A, 0 if not, and NaN if it lacks either."""
        low, truth, high = (self.table[name] for name in ("A_low", "truth", "A_high"))
        return np.where(np.isnan(low + truth), np.nan, (low <= truth) & (truth <= high))


def lines_along(study: Study, axis: str, others: list[str]) -> list[Array]:
    """For each setting of the other axes, its points in the order of this one."""
    order = np.lexsort([study.parameters[name] for name in [axis, *reversed(others)]])
    return list(order.reshape(-1, len(np.unique(study.parameters[axis]))))


def spread_out(items: list[Array], most: int) -> list[Array]:
    """So many of them at most, from the first to the last."""
    return [items[i] for i in np.unique(np.linspace(0, len(items) - 1, most).round().astype(int))]
