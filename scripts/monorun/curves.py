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
    """The curves from which the estimates of one series are derived. Lags are counted in samples.

    Attributes:
        k, dt: The lags, and the time between samples.
        L, L_se: The mean length of the monotone runs at each lag, and the standard error that it would have for a
            diffusion.
        A_hat: The plain estimate of A from the mean squared increment at each lag.
        indicator, indicator_curve: The name and the values of the run-length statistic from which the paper's rule
            chooses its lag `k_star`. By default the curve is L.
        front_k, front_r, front_l: The first lag, radius and length of each tube on the Pareto front. A tube is a range
            of lags over which the indicator stays close to its value for a diffusion.
        run_histogram: The histogram of the run lengths at the lag `k_star`.
        estimates: The results of the series that are single numbers, by name.
        scales: The diffusive scales, from the shortest times to the longest.
        local_k, local_A, local_A_se: The apparent A at the lags `local_k`, and its standard error. A diffusive scale
            is a plateau of this curve.

    In results of estimator version 1, `scales` and the `local_` arrays are empty.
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
