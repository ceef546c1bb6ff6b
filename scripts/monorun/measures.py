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
    """The mean of a measure over all finished paths at one point of a study.

    Attributes:
        mean, se: The mean and its standard error. They are arrays for an `over_time` or a `histogram` measure.
        at: For such arrays, the times or the centres of the bins.
        marks: Reasons to doubt the mean. "censored": some paths never stopped. "lacks paths": some paths diverged or
            gave no value. "long step": the error from the integrator's time step exceeds the standard error.
    """

    mean: Array
    se: Array
    at: Array | None = None
    marks: tuple[str, ...] = ()  # as in the tables: censored, lacks paths, long step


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


def _number(file: h5py.File, name: str, point: int, done: Array) -> Measurement:
    def rows(dataset: str) -> Array:
        return read(file[dataset], point)[done]

    paths = file.attrs["ensemble"] * (1 - rows(f"{name}_lacking"))
    mean, se = _pooled_means(rows(name), rows(f"{name}_se"), paths)
    stopped = rows("result.stopped" if "result.stopped" in file else "stopped")
    beyond_chance = abs(file[f"pilot.{name}"][point]) - 2 * file[f"pilot.{name}_se"][point]
    faults = {
        "censored": "\nstop = " in file.attrs["equations"] and np.any(stopped < 1),
        "lacks paths": np.any(paths < file.attrs["ensemble"]),
        "long step": beyond_chance > (se if se > 1e-12 * abs(mean) else 1e-3 * abs(mean)),
    }
    return Measurement(mean, se, None, tuple(mark for mark, holds in faults.items() if holds))


def read_measure(file: h5py.File, name: str, point: int, done: Array) -> Measurement:
    kinds = measures_of(file)
    if name not in kinds:
        raise KeyError(f"{name} is no measure. The study has: {', '.join(kinds) or 'none'}.")
    with np.errstate(invalid="ignore", divide="ignore"):
        if kinds[name] == "number":
            return _number(file, name, point, done)
        pooled = _pooled_densities if kinds[name] == "histogram" else _pooled_means
        mean, se = pooled(*(read(file[name + suffix], point)[done] for suffix in ("", "_se", "_count")))
        marks = _number(file, f"{name}_average", point, done).marks
    along = file[name].dims[2][0]
    if along.name.endswith("time_index"):
        at = file["burn_in_used"][point] + setting_at(file, "path.dt", (point,)) * read(along)
    else:
        at = read(along)
    length = int(setting_at(file, "path.samples", (point,))) + 1 if kinds[name] == "over_time" else len(at)
    return Measurement(mean[:length], se[:length], at[:length], marks)
