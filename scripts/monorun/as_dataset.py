"""A study as an xarray Dataset with a dimension for each axis, which reads only what is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import xarray
from xarray.backends import BackendArray
from xarray.core import indexing

from .design import Design, has_value, ranks, refined
from .files import Array, holds_texts, read

if TYPE_CHECKING:
    import h5py

    from .study import Study

# Attributes that tie the file's own dimensions together, or name the codes of words.
INTERNAL = ("DIMENSION_LIST", "coordinates", "flag_values", "flag_meanings", "_FillValue")


def grid_of(study: Study) -> tuple[list[str], Array]:
    """The dimensions, and the number of the point at each place. Points that make no grid lie along `point`."""
    design, count = Design(study), len(study.done)
    places = {name: ranks(study.parameters[name]) for name in design.axes if name not in design.scattered}
    if design.scattered:
        rows = np.zeros(count, dtype=int)
        for name in design.scattered:
            rows = refined(rows, study.parameters[name])
        # In the order of the design, and not in that of the values.
        places = {"point": ranks(np.unique(rows, return_index=True)[1][rows])} | places
    shape = [int(own.max()) + 1 for own in places.values()]
    if np.prod(shape, dtype=float) != count:
        return ["point"], np.arange(count)
    points = np.zeros(shape, dtype=int)
    points[tuple(places.values())] = np.arange(count) if places else 0
    return list(places), points


def along_own_dimensions(values: Array, dims: list[str], points: Array) -> tuple[list[str], Array]:
    """A value of each point, without the dimensions that it does not vary along."""
    codes = np.asarray(ranks(values)[points])
    varies = [bool(np.any(codes != codes.take([0], axis))) for axis in range(codes.ndim)]
    chosen = points[tuple(slice(None) if own else 0 for own in varies)]
    return [name for name, own in zip(dims, varies, strict=True) if own], values[chosen]


class RowsOnGrid(BackendArray):  # type: ignore[misc]
    """A dataset by point and replicate, with the grid in place of `point`, and no value where a path is not done."""

    def __init__(self, dataset: h5py.Dataset, points: Array, done: Array, convert: Any = None) -> None:
        self.dataset, self.points, self.done = dataset, points, done
        self.convert = convert or (lambda values: values)
        self.shape = points.shape + dataset.shape[1:]
        self.dtype = read(dataset, np.s_[:0]).dtype

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC, self._read)

    def _read(self, key: tuple[Any, ...]) -> Array:
        points, rest = np.asarray(self.points[key[: self.points.ndim]]), key[self.points.ndim :]
        wanted, places = np.unique(points, return_inverse=True)
        # Neighbours take one call.
        runs = np.split(wanted, np.flatnonzero(np.diff(wanted) > 1) + 1)
        values = np.concatenate(
            [read(self.dataset, (slice(run[0], run[-1] + 1) if run.size else slice(0), *rest)) for run in runs]
        )
        values[~self.done[wanted, : self.dataset.shape[1]][:, rest[0]]] = "" if self.dtype.kind == "U" else np.nan
        return np.asarray(self.convert(values)[places.ravel()].reshape(points.shape + values.shape[1:]))


def attributes_of(dataset: h5py.Dataset) -> dict[str, Any]:
    return {key: value for key, value in dataset.attrs.items() if key not in INTERNAL}


def dataset_of_files(study: Study) -> xarray.Dataset:
    """The finished files of a batch along `file`, with their groups as coordinates. It reads them at once."""
    done = study.done[:, 0]
    coordinates = {name: xarray.Variable(["file"], values[done]) for name, values in study.parameters.items()}
    variables = {}
    with study:
        for name, dataset in study.file.items():
            if dataset.ndim < 2 or name in ("done", "checksum"):
                continue
            own = [] if holds_texts(dataset) else [dataset.dims[axis].keys()[0] for axis in range(2, dataset.ndim)]
            variables[name] = xarray.Variable(["file", *own], read(dataset)[done, 0], attributes_of(dataset))
            coordinates |= {dimension: xarray.Variable([dimension], read(study.file[dimension])) for dimension in own}
        return xarray.Dataset(variables, coordinates, dict(study.file.attrs) | {"history": "\n".join(study.history)})


def dataset_of(study: Study) -> xarray.Dataset:
    """It keeps the study's file open, and closes it when it is closed."""
    file, (dims, points) = study.file, grid_of(study)

    def rows_of(dataset: h5py.Dataset, convert: Any = None) -> xarray.Variable:
        own = [dataset.dims[axis].keys()[0] for axis in range(1, dataset.ndim)]
        lazy = indexing.LazilyIndexedArray(RowsOnGrid(dataset, points, study.done, convert))
        return xarray.Variable(dims + own, lazy, attributes_of(dataset))

    variables = {"done": xarray.Variable([*dims, "replicate"], study.done[points])}
    coordinates = {}
    for name, dataset in file.items():
        if name in study.parameters:
            if has_value(study.parameters[name]):
                own = along_own_dimensions(study.parameters[name], dims, points)
                coordinates[name] = xarray.Variable(*own, attributes_of(dataset))
        elif name in ("done", "checksum", "point", "until.room"):
            continue
        elif dataset.ndim > 1:
            variables[name] = rows_of(dataset)
        elif "point" in dataset.dims[0]:
            variables[name] = xarray.Variable(dims, read(dataset)[points], attributes_of(dataset))
        else:
            coordinates[name] = xarray.Variable([name], read(dataset), {"description": dataset.attrs["description"]})
    for name, (source, convert) in study.task.computed().items():
        variables[name] = rows_of(file[source], convert)
        variables[name].attrs = {}
    coordinates["point_number"] = xarray.Variable(dims, points, {"description": "The point's place in study.h5"})
    attributes = {key: value for key, value in file.attrs.items() if key != "history"}
    whole = xarray.Dataset(variables, coordinates, attributes | {"history": "\n".join(study.history)})
    whole.set_close(study.close)
    return whole
