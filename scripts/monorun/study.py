"""A study.h5, finished or not."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .curves import Curves
from .files import Array, FileName, ResultFileError, holds_texts, open_file, read, read_history
from .measures import Measurement, read_measure
from .tasks import Equations, Row, Webs, channels_of, task_of
from .until import read_standing, replicate_limit
from .web import Web

if TYPE_CHECKING:
    import h5py
    import pandas
    import xarray

    from .result_file import ResultFile


def _matches(name: str, values: Array, wanted: Any) -> Array:
    if values.dtype.kind == "U":
        # Beside `auto`, a setting's numbers are words too.
        words = [
            word if isinstance(word, str) else str(word).removesuffix(".0")
            for word in np.ravel(np.array(wanted, object))
        ]
        found, hits = np.isin(words, values), np.isin(values, words)
    else:
        # Six digits are what the tables print. An exact match wins over its neighbours.
        distance = np.abs(values[:, None] - np.atleast_1d(wanted))
        nearest = distance.min(axis=0)
        found, hits = nearest <= (0 if name == "point" else 5e-6) * np.abs(wanted), (distance == nearest).any(axis=1)
    if not np.all(found):
        raise KeyError(f"{name} = {wanted} is not in the grid, which has {np.unique(values)}.")
    return hits


class Study:
    """Selects points by keyword: a parameter's value or a list of values, or `point` for the place in the grid.

    `grid.NAME` selects a parameter too, whatever else its name means. Only paths that were finished when it was made
    are returned. Nothing large is read until it is asked for.
    """

    def __init__(self, file: h5py.File) -> None:
        self.file = file
        self.model: str = file.attrs["model"]
        self.task = task_of(file)
        self.parameters = self.task.parameters()
        self._read_progress()
        self.truth: Array = read(file[self.task.true_A]) if self.task.true_A else np.full(len(self.done), np.nan)
        self.stored_replicates = int(file.attrs["stored_replicates"])
        self.configuration: str = file.attrs["configuration"]
        self._history = read_history(file)

    def _read_progress(self) -> None:
        self.done: Array = read(self.file["done"]) == 1
        self.paths_total, self.precise = read_standing(self.file)

    def __enter__(self) -> Study:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.file.close()

    # Scripts may ask these two. Our own code asks the task.
    @property
    def is_custom(self) -> bool:
        return isinstance(self.task, Equations)

    @property
    def is_web(self) -> bool:
        return isinstance(self.task, Webs)

    @property
    def history(self) -> list[str]:
        """A line for each run that wrote to the study, oldest first. Files of earlier releases have none."""
        return self._history

    @property
    def is_finished(self) -> bool:
        """With [until], each point is then precise or at its limit, and `done` has slots that stay unused."""
        is_settled = self.precise | (self.paths_total >= replicate_limit(self.file))
        return bool(np.all(is_settled & (self.done.sum(axis=1) >= self.paths_total)))

    @cached_property
    def variables(self) -> list[str]:
        """The datasets of the stored paths."""
        return channels_of(self.file)

    def select(self, /, **where: Any) -> Array:
        """The numbers of the matching points. A value that is not in the grid raises KeyError."""
        axes = self.parameters | {"point": np.arange(len(self.done))}
        matches = np.ones(len(self.done), dtype=bool)
        for key, wanted in where.items():
            name = next(
                (name for name in (key, f"grid.{key}", f"web.{key}", key.removeprefix("grid.")) if name in axes), None
            )
            if name is None:
                raise KeyError(f"{key} is no parameter. Use one of: {', '.join(axes)}.")
            matches &= _matches(name, axes[name], wanted)
        return np.flatnonzero(matches)

    def estimates(self, /, **where: Any) -> dict[str, Array]:
        """The columns of estimates.csv and `point`, a row a finished path. `pandas.DataFrame` takes it as it is."""
        wanted = np.zeros_like(self.done)
        wanted[self.select(**where)] = True
        point, replicate = np.nonzero(wanted & self.done)
        table = {"point": point} | {name: values[point] for name, values in self.parameters.items()}
        table |= {name: read(self.file[name])[point] for name in self.task.derived()}
        table.setdefault("replicate", replicate)
        for name, dataset in self.file.items():
            if (dataset.shape == self.done.shape or holds_texts(dataset)) and name not in ("done", "checksum"):
                table[name] = read(dataset)[point, replicate]
        for name, value in self.task.absent.items():
            table.setdefault(name, np.full(len(point), value))
        return table | {name: convert(table[source]) for name, (source, convert) in self.task.computed().items()}

    def to_pandas(self, /, **where: Any) -> pandas.DataFrame:
        """`estimates` as a DataFrame."""
        import pandas

        return pandas.DataFrame(self.estimates(**where))

    def to_xarray(self) -> xarray.Dataset:
        """The study as it is now, with a dimension for each axis that varies. Values are read when they are used,
        also after the study is closed."""
        from .as_dataset import dataset_of, dataset_of_files

        return (dataset_of_files if self.model == "files" else dataset_of)(Study(self.file.reopened()))

    def curves(self, /, replicate: int = 0, **where: Any) -> Curves:
        return self.task.curves(self._finished(replicate, where))

    def path(self, /, replicate: int = 0, *, step: int = 1, variables: Sequence[str] = (), **where: Any) -> Any:
        """Every `step`-th sample of a stored path: a FiberPath, or a CustomPath of these variables or of all."""
        names = [variables] if isinstance(variables, str) else variables
        return self.task.path(self._finished(replicate, where), step, names)

    def web(self, /, replicate: int = 0, **where: Any) -> Web:
        return self.task.web(self._finished(replicate, where))

    def measure(self, name: str, /, **where: Any) -> Measurement:
        """One result of [measure] at one point, over all its finished replicates."""
        point = self._only_point(where)
        return read_measure(self.file, name, point, self.done[point])

    def _only_point(self, where: dict[str, Any]) -> int:
        points = self.select(**where)
        if len(points) != 1:
            raise KeyError(f"{len(points)} points match {where}. Name the parameters of exactly one.")
        return int(points[0])

    def _finished(self, replicate: int, where: dict[str, Any]) -> Row:
        point = self._only_point(where)
        if not 0 <= replicate < self.done.shape[1] or not self.done[point, replicate]:
            raise KeyError(f"Replicate {replicate} of point {point} does not exist or is not finished.")
        return point, replicate


class LiveStudy(Study):
    """Each call and attribute sees the study as it is then, also after it has grown into a new file."""

    def __init__(self, file: ResultFile) -> None:
        self._last = Study(file)

    def _now(self) -> Study:
        file = self._last.file
        if not file:
            return self._last
        if (newest := file.newest()) is file:
            self._last._read_progress()
        else:
            self._last = Study(newest)
            file.close()
        return self._last

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._now(), name)

    def __dir__(self) -> list[str]:
        return dir(self._last)

    def close(self) -> None:
        self._last.close()

    @property
    def history(self) -> list[str]:
        now = self._now()
        return now.file.history() if now.file else now.history

    @property
    def is_finished(self) -> bool:
        return self._now().is_finished

    @property
    def variables(self) -> list[str]:
        return self._now().variables

    def select(self, /, **where: Any) -> Array:
        return self._now().select(**where)

    def estimates(self, /, **where: Any) -> dict[str, Array]:
        return self._now().estimates(**where)

    def curves(self, /, replicate: int = 0, **where: Any) -> Curves:
        return self._now().curves(replicate, **where)

    def path(self, /, replicate: int = 0, *, step: int = 1, variables: Sequence[str] = (), **where: Any) -> Any:
        return self._now().path(replicate, step=step, variables=variables, **where)

    def web(self, /, replicate: int = 0, **where: Any) -> Web:
        return self._now().web(replicate, **where)

    def measure(self, name: str, /, **where: Any) -> Measurement:
        return self._now().measure(name, **where)


def open_study(name: FileName, *, live: bool = True) -> Study:
    """Opens a study's directory or its study.h5. Without `live`, it keeps to the paths that are finished now."""
    file = open_file(name)
    if file.attrs["kind"] != "study":
        file.close()
        raise ResultFileError(f"{name} holds the result of one series, not a study. Read it with h5py or xarray.")
    return LiveStudy(file) if live else Study(file)
