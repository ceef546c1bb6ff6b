"""The curves of one series."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from .files import FIRST_FORMAT_VALUES, Array, read
from .settings import setting_at

if TYPE_CHECKING:
    import h5py

SCALE_NAMES = ("A", "A_se", "A_low", "A_high", "k_low", "k_high")


@dataclass(frozen=True)
class Curves:
    """Arrays over k, the Pareto front, the run lengths at k_star, and the series' estimates by name.

    `scales` lists the diffusive scales, finest first, and `local_A` is what they rest on. Estimator version 1 has
    neither.
    """

    k: Array
    dt: float
    L: Array
    L_se: Array
    A_hat: Array
    indicator: str
    indicator_curve: Array
    front_k: Array
    front_r: Array
    front_l: Array
    run_histogram: Array
    estimates: dict[str, float]
    scales: list[dict[str, float]] = field(default_factory=list)
    local_k: Array = field(default_factory=lambda: np.empty(0))
    local_A: Array = field(default_factory=lambda: np.empty(0))
    local_A_se: Array = field(default_factory=lambda: np.empty(0))


def without_padding(file: h5py.File, name: str, index: tuple[int, ...]) -> Array:
    values = read(file[name], index) if name in file else np.empty(0)
    return np.asarray(values[~np.isnan(values)])


def read_curves(file: h5py.File, index: tuple[int, ...]) -> Curves:
    """`index` is (point, replicate) in a study, and empty in the file of one series."""
    on_front = ~np.isnan(read(file["front_k"], index))
    scales = zip(*(without_padding(file, f"scales_{name}", index).tolist() for name in SCALE_NAMES), strict=True)
    lags = slice(int(setting_at(file, "analysis.k_max", index)) if index else None)
    return Curves(
        k=read(file["k"], lags),
        dt=float(setting_at(file, "path.dt", index)),
        indicator=setting_at(file, "analysis.indicator", index),
        run_histogram=read(file["run_histogram"], index),
        **{name: read(file[name], (*index, lags)) for name in ("L", "L_se", "A_hat", "indicator_curve")},
        **{name: read(file[name], index)[on_front] for name in ("front_k", "front_r", "front_l")},
        **{name: without_padding(file, name, index) for name in ("local_k", "local_A", "local_A_se")},
        scales=[dict(zip(SCALE_NAMES, values, strict=True)) for values in scales],
        estimates=FIRST_FORMAT_VALUES
        | {
            name: float(data[index])
            for name, data in file.items()
            if data.shape == file["A_star"].shape and data.dtype.kind == "f"
        },
    )
