"""The curves of one series."""

from dataclasses import dataclass

import h5py
import numpy as np

from .files import Array, read


@dataclass(frozen=True)
class Curves:
    """Arrays over k, the Pareto front, the run lengths at k_star, and the series' estimates by name."""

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


def read_curves(file: h5py.File, index: tuple[int, ...]) -> Curves:
    """`index` is (point, replicate) in a study, and empty in the file of one series."""
    on_front = ~np.isnan(read(file["front_k"], index))
    return Curves(
        k=read(file["k"]),
        dt=float(file.attrs["dt"]),
        indicator=file.attrs["indicator"],
        **{name: read(file[name], index) for name in ("L", "L_se", "A_hat", "indicator_curve", "run_histogram")},
        **{name: read(file[name], index)[on_front] for name in ("front_k", "front_r", "front_l")},
        estimates={
            name: float(data[index])
            for name, data in file.items()
            if data.shape == file["A_star"].shape and data.dtype.kind == "f"
        },
    )
