"""Reads the results of a study from its file study.h5, whether or not the study is finished."""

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
    """The results of a parameter sweep. `open_study` returns one.

    A point is one combination of parameter values, and a replicate is one of the independent repetitions at a point.
    The methods select points by keyword arguments, `where`. Give a parameter one value or a list of values, as in
    `A=5` or `v=[0.1, 0.4]`, or give the index of a point as `point`. If a parameter has the same name as another
    argument, select it as in `**{"grid.step": 1}`.

    Only finished paths are returned. With `open_study(name, live=False)`, these are the paths that were finished when
    the study was opened. Large arrays are read only when you ask for them.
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
        """Closes the study's file."""
        self.file.close()

    # Scripts may ask these two. Our own code asks the task.
    @property
    def is_custom(self) -> bool:
        """Whether the study simulates your own equations."""
        return isinstance(self.task, Equations)

    @property
    def is_web(self) -> bool:
        """Whether the study simulates webs."""
        return isinstance(self.task, Webs)

    @property
    def history(self) -> list[str]:
        """One line for each run that wrote to the study, oldest first. It is empty for files of earlier releases."""
        return self._history

    @property
    def is_finished(self) -> bool:
        """Whether all work is done.

        With a target precision in [until], every point has then met its targets or reached its limit of replicates.
        The array `done` can still have false entries, for replicates that were not needed.
        """
        is_settled = self.precise | (self.paths_total >= replicate_limit(self.file))
        return bool(np.all(is_settled & (self.done.sum(axis=1) >= self.paths_total)))

    @cached_property
    def variables(self) -> list[str]:
        """The names of the variables whose samples are stored."""
        return channels_of(self.file)

    def select(self, /, **where: Any) -> Array:
        """Returns the indices of the matching points. A value that is not in the grid raises KeyError."""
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
        """Returns the results at the matching points, with one row per finished path.

        The table is a dict of columns that `pandas.DataFrame` accepts. It has those of estimates.csv, and `point`.
        """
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
        """Returns the table of `estimates` as a pandas DataFrame."""
        import pandas

        return pandas.DataFrame(self.estimates(**where))

    def to_xarray(self) -> xarray.Dataset:
        """Returns the results so far as an xarray Dataset, with a dimension for each parameter or setting that varies.

        Values are read only when they are used, which still works after the study is closed.
        """
        from .as_dataset import dataset_of, dataset_of_files

        return (dataset_of_files if self.model == "files" else dataset_of)(Study(self.file.reopened()))

    def curves(self, /, replicate: int = 0, **where: Any) -> Curves:
        """Returns the `Curves` of one replicate, at the single point that `where` selects."""
        return self.task.curves(self._finished(replicate, where))

    def path(self, /, replicate: int = 0, *, step: int = 1, variables: Sequence[str] = (), **where: Any) -> Any:
        """Returns every `step`-th sample of one replicate's stored path, at the single point that `where` selects.

        A study of fibers gives a `FiberPath`. A study of your own equations gives a `CustomPath` with the named
        `variables`, by default all.
        """
        names = [variables] if isinstance(variables, str) else variables
        return self.task.path(self._finished(replicate, where), step, names)

    def web(self, /, replicate: int = 0, **where: Any) -> Web:
        """Returns the `Web` of one replicate, at the single point that `where` selects."""
        return self.task.web(self._finished(replicate, where))

    def measure(self, name: str, /, **where: Any) -> Measurement:
        """Returns the mean of the quantity `name` from the section [measure], with its standard error.

        `where` must select a single point, and all its finished replicates are pooled.
        """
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
    """A `Study` that follows a running sweep. See `Study` for how to select points.

    Each call and attribute shows the current state of the study, even if it has been extended since it was opened.
    """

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
    """Opens the results of a study, which may still be running.

    Args:
        name: The study's directory, or its file study.h5.
        live: If true, each call on the study sees the paths that are finished at that moment. If false, the study is
            a snapshot of the paths that are finished now.

    Returns:
        A `Study`. Use it in a `with` statement, or call its `close`.

    Raises:
        ResultFileError: If the file cannot be read, or does not hold a study.
    """
    file = open_file(name)
    if file.attrs["kind"] != "study":
        file.close()
        raise ResultFileError(f"{name} holds the result of one series, not a study. Read it with h5py or xarray.")
    return LiveStudy(file) if live else Study(file)
