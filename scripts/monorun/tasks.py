"""What the studies of each task hold beside their table. A task that is not listed here is read as a plain `Task`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from .curves import Curves, read_curves
from .files import FIRST_FORMAT_VALUES, Array, lines_of, read, read_thinned
from .path import CustomPath, FiberPath
from .settings import setting_at
from .until import records_of
from .web import Web, read_web

if TYPE_CHECKING:
    import h5py

Row = tuple[int, int]  # a point and a replicate


class Task:
    """Each way to read a row raises KeyError where the task has no such thing."""

    true_A: ClassVar[str] = ""  # the dataset that holds it
    absent: ClassVar[Mapping[str, float]] = {}  # columns that an earlier format lacks, and their value there

    def __init__(self, file: h5py.File) -> None:
        self.file = file

    def parameters(self) -> dict[str, Array]:
        """What tells the points apart."""
        return {name: read_axis(self.file[name]) for name in self.file["done"].attrs.get("coordinates", "").split()}

    def derived(self) -> list[str]:
        """The table's columns that follow from a point's parameters. By default, all that is stored for each point."""
        rest = self.file["done"].attrs.get("coordinates", "").split() + records_of(self.file)
        return [
            name for name, data in self.file.items() if data.ndim == 1 and "point" in data.dims[0] and name not in rest
        ]

    def following(self) -> list[str]:
        """The parameters that the task works out from others, which may stand after them."""
        return []

    def computed(self) -> dict[str, tuple[str, Callable[[Array], Array]]]:
        """The table's columns that follow from a stored result, each with that result."""
        return {}

    def no_paths(self) -> KeyError:
        return KeyError("The study's task has no reader for that. Use estimates(), or read the datasets of `file`.")

    def curves(self, row: Row) -> Curves:
        raise self.no_paths()

    def path(self, row: Row, step: int, variables: Sequence[str]) -> Any:
        raise self.no_paths()

    def web(self, row: Row) -> Web:
        raise KeyError("The study holds no webs.")


class Paths(Task):
    absent: ClassVar[Mapping[str, float]] = FIRST_FORMAT_VALUES

    def computed(self) -> dict[str, tuple[str, Callable[[Array], Array]]]:
        return {"result.D" if "D" in self.file else "D": ("A_corrected", diffusion_coefficient)}

    def curves(self, row: Row) -> Curves:
        return read_curves(self.file, row)

    def length(self, point: int) -> int:
        """Of its stored paths, which are padded to the longest of the study."""
        return int(setting_at(self.file, "path.samples", (point,))) + 1

    def samples(self, dataset: h5py.Dataset, row: Row, step: int) -> Array:
        return read_thinned(dataset, row, step, self.length(row[0]))

    def times(self, row: Row, step: int) -> Array:
        if row[1] >= (stored := self.file.attrs["stored_replicates"]):
            raise KeyError(f"The study keeps the paths of {stored} replicate(s). Raise output.paths.")
        return np.arange(0, self.length(row[0]), step) * float(setting_at(self.file, "path.dt", row))


class Fibers(Paths):
    true_A = "A"

    def derived(self) -> list[str]:
        return []

    def path(self, row: Row, step: int, variables: Sequence[str]) -> FiberPath:
        t = self.times(row, step)
        xi1, xi2, alpha = (self.samples(self.file[name], row, step) for name in ("xi1", "xi2", "alpha"))
        return FiberPath(t, xi1, xi2, alpha, float(self.file["v"][row[0]]))


class Equations(Paths):
    true_A = "truth"

    def derived(self) -> list[str]:
        return ["truth"]

    def path(self, row: Row, step: int, variables: Sequence[str]) -> CustomPath:
        t = self.times(row, step) + self.file["burn_in_used"][row[0]]
        datasets = {name.removeprefix("path."): self.file[name] for name in channels_of(self.file)}
        names = (name.removeprefix("path.") for name in variables or datasets)
        return CustomPath(t, {name: self.samples(datasets[name], row, step) for name in names})


class Ensembles(Equations):
    """Equations whose A is not estimated."""

    true_A = ""
    absent: ClassVar[Mapping[str, float]] = {}

    def derived(self) -> list[str]:
        return []

    def computed(self) -> dict[str, tuple[str, Callable[[Array], Array]]]:
        return {}

    def curves(self, row: Row) -> Curves:
        raise KeyError("The study did not estimate A. Use measure().")


class Webs(Task):
    true_A = "A"
    absent: ClassVar[Mapping[str, float]] = {"cv_relative": np.nan, "cloudiness": np.nan, "web_version": 1.0}

    def derived(self) -> list[str]:
        return [
            "step",
            *(["belt_speed"] if "belt_speed" in self.file and "belt_speed" not in self.parameters() else []),
        ]

    def following(self) -> list[str]:
        keys = {*self.file.attrs, *self.parameters()}
        return ["v"] if keys & {"basis_weight", "web.basis_weight", "belt_speed"} else []

    def no_paths(self) -> KeyError:
        return KeyError("The study holds webs. Use web().")

    def web(self, row: Row) -> Web:
        return read_web(self.file, row)


class Files(Task):
    """A batch. Each file is a point."""

    def parameters(self) -> dict[str, Array]:
        names = ["file", *lines_of(self.file, "design")["names"].split()]
        return {name: read_axis(self.file.get(f"group.{name}", self.file[name])) for name in names}

    def derived(self) -> list[str]:
        return []

    def no_paths(self) -> KeyError:
        return KeyError("A batch keeps no paths. The column `file` names the data.")

    def curves(self, row: Row) -> Curves:
        if error := read(self.file["error"], row)[()]:
            raise KeyError(f"That file has no results: {error}")
        return read_curves(self.file, row)


TASK_OF_MODEL: dict[str, type[Task]] = {"smooth": Fibers, "basic": Fibers, "custom": Equations, "files": Files}


def task_of(file: h5py.File) -> Task:
    task = TASK_OF_MODEL.get(file.attrs["model"], Task)
    if file.attrs.get("estimate") == "no":
        return Ensembles(file)
    return (Webs if task is Fibers and "nozzles" in file.attrs else task)(file)


def channels_of(file: h5py.File) -> list[str]:
    """The datasets of the stored samples."""
    return [name for name, data in file.items() if data.ndim == 3 and "sample" in data.dims[2]]


def diffusion_coefficient(A: Array) -> Array:
    """NaN where it lies outside the range of a double."""
    with np.errstate(over="ignore", under="ignore"):
        D = A * A / 2
    return np.where((A == 0) | (np.isfinite(D) & (np.finfo(float).tiny <= D)), D, np.nan)


def read_axis(dataset: h5py.Dataset) -> Array:
    is_text = dataset.dtype.kind == "O"
    return dataset.asstr(errors="replace")[()].astype(str) if is_text else read(dataset)
