"""The results of [measure], pooled over the replicates of a point."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .files import Array, read
from .settings import setting_at

if TYPE_CHECKING:
    import h5py


@dataclass(frozen=True)
class Measurement:
    """A mean over all finished paths of a point, and its standard error.

    For `over_time` and `histogram` they are arrays, and `at` holds the times or the middles of the bins.
    """

    mean: Array
    se: Array
    at: Array | None = None


def measures_of(file: h5py.File) -> dict[str, str]:
    """Each dataset of [measure] with its kind: number, over_time or histogram."""
    return {name: data.attrs["measure"] for name, data in file.items() if "measure" in data.attrs}


def _pooled_means(means: Array, errors: Array, counts: Array) -> tuple[Array, Array]:
    """From the scatter of all paths, within the replicates and between them."""
    counts = np.where(np.isnan(means), 0, counts)
    total = counts.sum(axis=0)
    mean = np.nansum(counts * means, axis=0) / total
    squares = np.nansum(counts * (counts - 1) * errors**2, axis=0) + np.nansum(counts * (means - mean) ** 2, axis=0)
    return mean, np.sqrt(squares / np.where(total > 1, total * (total - 1), np.nan))


def _pooled_densities(densities: Array, errors: Array, counts: Array) -> tuple[Array, Array]:
    """A path's samples are alike, so the errors come from whole paths: a replicate's own, or else the replicates."""
    has_values = counts > 0
    densities, errors, weights = densities[has_values], errors[has_values], counts[has_values, None] / counts.sum()
    mean = np.sum(weights * densities, axis=0) / weights.sum()
    if np.isnan(errors).any():
        errors = (densities - mean) * (np.sqrt(len(weights) / (len(weights) - 1)) if len(weights) > 1 else np.nan)
    return mean, np.sqrt(np.sum((weights * errors) ** 2, axis=0)) / weights.sum()


def read_measure(file: h5py.File, name: str, point: int, done: Array) -> Measurement:
    kinds = measures_of(file)
    if name not in kinds:
        raise KeyError(f"{name} is no measure. The study has: {', '.join(kinds) or 'none'}.")

    def rows(suffix: str) -> Array:
        return read(file[name + suffix], point)[done]

    with np.errstate(invalid="ignore", divide="ignore"):
        if kinds[name] == "number":
            return Measurement(*_pooled_means(rows(""), rows("_se"), np.array(float(file.attrs["ensemble"]))))
        pooled = _pooled_densities if kinds[name] == "histogram" else _pooled_means
        mean, se = pooled(rows(""), rows("_se"), rows("_count"))
    along = file[name].dims[2][0]
    if not along.name.endswith("time_index"):
        return Measurement(mean, se, read(along))
    dt = float(setting_at(file, "path.dt", (point,)))
    length = int(setting_at(file, "path.samples", (point,))) + 1
    return Measurement(mean[:length], se[:length], file["burn_in_used"][point] + dt * np.arange(length))
