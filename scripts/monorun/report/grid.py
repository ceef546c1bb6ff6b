"""A study's errors, pooled over parts of its grid."""

import numpy as np

from ..files import Array
from ..study import Study

# Each estimator, and the column that it estimates.
OF_A = dict.fromkeys(["A_naive", "A_star", "A_extqv", "A_corrected"], "truth")
OF_SIGMA = {f"sigma{i}_{way}": f"sigma{i}" for way in ("std", "drift") for i in (1, 2)}


def table_of(study: Study) -> dict[str, Array]:
    """The estimates, with a `truth` that is NaN where no error can be relative to it."""
    table = study.estimates()
    return table | {"truth": np.where(study.truth > 0, study.truth, np.nan)[table["point"]]}


def varying_axes(study: Study) -> list[str]:
    """The parameters that vary on their own. R = sqrt(A) does not."""
    axes: list[str] = []
    combinations = 1
    for name, values in study.parameters.items():
        if np.isnan(values[0]):
            continue
        count = len(np.unique(np.column_stack([study.parameters[axis] for axis in [*axes, name]]), axis=0))
        if count > combinations:
            axes.append(name)
            combinations = count
    return axes


class Pools:
    """Groups the finished paths by the values of some axes. Each statistic has a dimension for each axis."""

    def __init__(self, study: Study, table: dict[str, Array], axes: list[str]) -> None:
        self.table = table
        every = study.parameters | {"point": np.arange(len(study.done))}
        self.values = [np.unique(every[axis]) for axis in axes]
        self.shape = tuple(map(len, self.values))
        places = [np.searchsorted(values, table[axis]) for axis, values in zip(axes, self.values, strict=True)]
        self.group = np.ravel_multi_index(places, self.shape)

    def count(self, which: Array) -> Array:
        return np.bincount(self.group[which], minlength=int(np.prod(self.shape))).reshape(self.shape)

    def mean(self, values: Array) -> Array:
        known = ~np.isnan(values)
        sums = np.bincount(self.group[known], values[known], int(np.prod(self.shape))).reshape(self.shape)
        counts = self.count(known)
        return np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)

    def standard_error(self, values: Array) -> Array:
        """Of the mean, from the spread. NaN for a single value."""
        count = self.count(~np.isnan(values))
        squares = self.mean((values - self.mean(values).ravel()[self.group]) ** 2)
        errors: Array = np.sqrt(squares / np.where(count > 1, count - 1, np.nan))
        return errors

    def _errors(self, name: str) -> Array:
        errors: Array = 100 * (self.table[name] / self.table[(OF_A | OF_SIGMA)[name]] - 1)
        return errors

    def bias(self, name: str) -> Array:
        return self.mean(self._errors(name))

    def rmse(self, name: str) -> Array:
        root: Array = np.sqrt(self.mean(self._errors(name) ** 2))
        return root

    def coverage(self) -> Array:
        low, truth, high = (self.table[name] for name in ("A_low", "truth", "A_high"))
        return 100 * self.mean(np.where(np.isnan(low + truth), np.nan, (low <= truth) & (truth <= high)))


def lines_along(study: Study, axis: str, others: list[str]) -> list[Array]:
    """For each setting of the other axes, its points in the order of this one."""
    order = np.lexsort([study.parameters[name] for name in [axis, *reversed(others)]])
    return list(order.reshape(-1, len(np.unique(study.parameters[axis]))))


def spread_out(items: list[Array], most: int) -> list[Array]:
    """So many of them at most, from the first to the last."""
    return [items[i] for i in np.unique(np.linspace(0, len(items) - 1, most).round().astype(int))]
