"""Whatever a user passes as data, as files, arrays and columns."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .columns import Column, column_of, columns_of_records, joined_ids, unit_of
from .files import Array
from .labelled import from_hdf5, from_xarray, is_hdf5, is_xarray
from .molecular.in_memory import is_molecular, molecular_input
from .native import Input
from .options import Flags
from .tables import CLOCK_NAME, from_pandas, is_pandas, values_of

ADVICE = "Give an array, a pandas or xarray object, a list of tracks or a path."


def _is_path(data: object) -> bool:
    return isinstance(data, str | bytes | os.PathLike)


def _array_of(data: Any) -> Array:
    """With NaN where it is masked. An array of numbers is not copied."""
    try:
        array = np.asanyarray(data)
        if array.dtype.kind == "O" or (np.ma.isMaskedArray(array) and array.dtype.names is None):
            array = np.ma.filled(array.astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"The data are no array of numbers ({error}). {ADVICE}") from error
    if array.dtype.hasobject or np.ma.isMaskedArray(array):
        raise ValueError("The records hold objects or a mask, and are no table. Give them as a pandas.DataFrame.")
    return np.asarray(array)


def _times_of(times: Any) -> tuple[Array, str]:
    """With their unit, if they are numbers that state one."""
    if is_xarray(times):
        return times.values, str(times.attrs.get("units", "")).split(" since ")[0]
    if hasattr(times, "array") and hasattr(times, "nunique"):  # a pandas Series or Index
        return values_of(times), ""
    array = times if np.ma.isMaskedArray(times) else np.asarray(times)
    if array.ndim != 1:
        raise ValueError("t= must be one series of times, or, for a list of tracks, one series per track.")
    return array, unit_of(times)


def _time_column(times: Array, unit: str) -> Column:
    column = column_of(times)
    return replace(column, name="t", unit=column.unit or unit, by_name_only=True)


def _pool(names: Sequence[str], flags: Flags) -> None:
    if "column" not in flags:
        flags.setdefault("columns", ",".join(names))


def _coordinates(table: Array, unit: str = "") -> list[Column]:
    width = table.shape[1]
    names = "xyz"[:width] if width <= 3 else [f"x{i + 1}" for i in range(width)]
    return [replace(column_of(values), name=name, unit=unit) for name, values in zip(names, table.T, strict=True)]


def _of_array(data: Any, name: str, flags: Flags, times: Column | None) -> Input:
    if isinstance(data, np.ndarray) and data.dtype.names and data.ndim == 1 and len(data) > 0:
        return Input(name, columns=columns_of_records(data))
    if isinstance(data, np.ndarray) and data.dtype.kind == "O" and data.ndim == 2 and len(data) >= data.shape[1]:
        return Input(name, columns=[column_of(values) for values in data.T])
    array, unit = _array_of(data), unit_of(data)
    if (times is None and not unit) or array.dtype.kind not in "fiu" or array.size == 0 or array.ndim == 0:
        return Input(name, array)
    if array.ndim == 3 and array.shape[2] <= 3 and len(array) > 1 and array[0].size > 1:
        return Input(name, array, particles=[], unit=unit)
    table = array.reshape(len(array), -1)
    if array.ndim == 2 and (
        len(table) < table.shape[1] if times is None else len(table) != len(times.values) == table.shape[1]
    ):
        table = table.T
    if array.ndim > 2 and table.shape[1] > 1:
        raise ValueError(
            f"The array has the shape {array.shape}. Give (frame, particle, coordinate), with up to 3 coordinates."
        )
    columns = _coordinates(table, unit)
    if times is None:
        return Input(name, columns=[replace(column, name="") for column in columns])
    if len(columns) <= 3 and "track-column" not in flags:
        _pool([column.name for column in columns], flags)
    return Input(name, columns=columns)


def _of_pandas(data: Any, name: str, flags: Flags, times: Column | None) -> Input:
    columns, ids = from_pandas(data)
    is_bare = data.ndim == 1 and data.name is None and len(columns) == 1  # a name may state a unit
    if is_bare and columns[0].values.dtype.kind == "f" and times is None:
        return Input(name, columns[0].values)
    if "track-column" in flags:
        asked = [part.strip() for part in flags["track-column"].split(",")]
        ids = [column for part in asked for column in columns if column.name == part]
        if len(asked) == 1 or len(ids) != len(asked):
            return Input(name, columns=columns)
    if len(ids) > 1:
        ids = [joined_ids(ids)]
        columns += ids
    if ids:
        flags["track-column"] = f"name={ids[0].name}"
    return Input(name, columns=columns)


def _with_times(read: Input, times: Column, flags: Flags) -> Input:
    if read.array is None and not read.columns:
        raise ValueError(f"t= is for data in memory. For {read.name}, name a column with time_column=, or give dt=.")
    if read.array is not None and read.particles is None:
        return read  # which the reader refuses
    count, parts = (len(read.columns[0].values), "rows") if read.array is None else (len(read.array), "frames")
    if len(times.values) != count:
        raise ValueError(f"t= has {len(times.values)} times, and {read.name} has {count} {parts}. Give one for each.")
    if read.array is not None:
        replaced = [column.name for column in read.columns if column.is_time or CLOCK_NAME.search(column.name)]
        knows_axis = read.knows_time_axis or count != read.array.shape[1]
        return replace(read, columns=[times], replaced_times=replaced, doubted_times=(), knows_time_axis=knows_axis)
    name = "t=" if any(column.name == "t" for column in read.columns) else "t"
    flags["time-column"] = f"name={name}"
    return replace(read, columns=[*read.columns, replace(times, name=name)], doubted_times=())


def _input_of(data: Any, name: str, times: Any, flags: Flags) -> Input:
    time_column = None if times is None else _time_column(*_times_of(times))
    if hasattr(data, "to_pandas") and not is_xarray(data):  # of Polars, Arrow or Astropy
        data = data.to_pandas()
    if _is_path(data):
        path = os.fsdecode(data)
        read = from_hdf5(path, flags) if is_hdf5(path) else Input(path)
    elif is_xarray(data):
        read = from_xarray(data, name, flags)
    else:
        if "dataset" in flags:
            raise ValueError(
                f"dataset= is for HDF5 and .npz files and xarray objects, and {name} is none. Use column=."
            )
        read = (_of_pandas if is_pandas(data) else _of_array)(data, name, flags, time_column)
    if read.columns and len(read.columns[0].values) == 0:
        raise ValueError(f"{name} holds no values. Check the data.")
    return read if time_column is None else _with_times(read, time_column, flags)


def _times_of_each(times: Any, count: int) -> Sequence[Any]:
    """One series of times serves all tracks."""
    if times is None or not hasattr(times, "__len__") or len(times) == 0 or np.ndim(next(iter(times))) == 0:
        return [times] * count
    if len(times) != count:
        raise ValueError(f"t= has {len(times)} series of times for {count} tracks. Give one for each, or one for all.")
    return list(times)


def _of_tracks(items: Sequence[Any], times: Any, flags: Flags, are_fibers: bool) -> Input:
    """Without times, all tracks start at the first frame, as the particles of a three-dimensional array do."""
    tracks = [_array_of(item) for item in items]
    shapes = {track.shape[1:] or (1,) for track in tracks}
    if len(shapes) > 1 or any(track.ndim not in (1, 2) or track.dtype.kind not in "fiu" for track in tracks):
        raise ValueError(
            "Each track must be an array of numbers with one point per row, and all with the same columns."
        )
    units = {unit_of(item) for item in items}
    if len(units) > 1:
        raise ValueError(f"The tracks have the units {sorted(units)}. Convert them to one.")
    ((width,),) = shapes
    lengths = [len(track) for track in tracks]
    columns = _coordinates(np.concatenate([track.reshape(-1, width) for track in tracks], dtype=float), *units)
    _pool([column.name for column in columns], flags)
    flags.setdefault("track-column", "track")
    columns.append(Column(np.repeat(np.arange(len(tracks)), lengths), name="track"))
    if times is not None:
        columns.append(_joined_times(_times_of_each(times, len(tracks)), lengths))
        flags["time-column"] = "t"
    elif not are_fibers:
        columns.append(Column(np.arange(sum(lengths)) - np.repeat(np.cumsum(lengths) - lengths, lengths), name="frame"))
    return Input("the fibers" if are_fibers else "the tracks", columns=columns)


def _joined_times(each: Sequence[Any], lengths: Sequence[int]) -> Column:
    series, units = zip(*map(_times_of, each), strict=True)
    for i, (own, length) in enumerate(zip(series, lengths, strict=True)):
        if len(own) != length:
            raise ValueError(f"t= has {len(own)} times for track {i}, which has {length} points. Give a time for each.")
    kinds = {"f" if own.dtype.kind in "iu" else own.dtype.kind for own in series if len(own) > 0}
    if len(kinds) > 1 or len(set(units)) > 1:
        raise ValueError("t= has times of several types or units. Convert them to one.")
    filled = [own for own in series if len(own) > 0] or list(series)
    gaps = np.concatenate([np.ma.getmaskarray(own) for own in filled])
    return _time_column(np.ma.masked_array(np.concatenate(filled), gaps), units[0])


def _are_points(items: Sequence[Any]) -> bool:
    """Whether a list of rows of numbers is one track. Short tracks of one length have the same shape, and differ in
    that a number lies nearer to the next in its row than to that in the next row."""
    if len({len(item) if hasattr(item, "__len__") else -1 for item in items}) > 1 or np.ndim(items[0]) != 1:
        return False
    width = len(items[0])
    if width < 3 or len(items) <= width:
        return width < 3
    table = _array_of(items)
    if table.dtype.kind not in "fiu":
        return False
    down, across = (np.nanmean(np.diff(table.astype(float), axis=axis) ** 2) for axis in (0, 1))
    return bool(down <= (1.5 if width == 3 else 0.25) * across)


def _of_points(items: Sequence[Any], times: Any, flags: Flags) -> Input:
    """Up to three numbers are coordinates, unless the first only rises, as a time does."""
    table = _array_of(items)
    is_table = table.dtype.kind not in "fiu" or {"time-column", "track-column"} & flags.keys()
    if is_table or times is not None or not 0 < table.shape[1] <= 3 or np.all(table[1:, 0] > table[:-1, 0]):
        return _input_of(table, "the points", times, flags)
    columns = _coordinates(table)
    _pool([column.name for column in columns], flags)
    return Input("the points", columns=columns)


def _holds_tracks(items: list[Any], are_fibers: bool) -> bool:
    """A list of pairs is one fiber, and a list of numbers one series."""
    if not items or np.ndim(items[0]) == 0:
        return False
    return not are_fibers or (len(items[0]) > 0 and hasattr(items[0][0], "__len__"))


def _of_several(items: Sequence[Any], times: Any, flags: Flags) -> list[Input]:
    """Each is read with the user's flags. They pool under one set of flags, so they must imply the same."""
    own_flags = [dict(flags) for _ in items]
    each = zip(items, _times_of_each(times, len(items)), own_flags, strict=True)
    inputs = [_input_of(item, f"track {i}", own_times, own) for i, (item, own_times, own) in enumerate(each)]
    for one, own in zip(inputs, own_flags, strict=True):
        if own != own_flags[0]:
            raise ValueError(
                f"{inputs[0].name} and {one.name} can't be pooled: their layouts differ. Estimate them separately."
            )
    flags.clear()
    flags.update(own_flags[0])
    return inputs


def inputs_of(data: Any, times: Any, flags: Flags, are_fibers: bool = False) -> list[Input]:
    """Adds the flags that the form of the data implies."""
    if times is not None and "time-column" in flags:
        raise ValueError("t= and time_column= exclude each other. Keep one.")
    if is_molecular(data):
        if times is not None:
            raise ValueError("t= is for arrays and tables. Give the time between these frames as dt=.")
        return [molecular_input(data, flags)]
    items = list(data) if isinstance(data, list | tuple) else []
    have_names = any(_is_path(item) or is_pandas(item) or (is_xarray(item) and item.dims) for item in items)
    if are_fibers and have_names and all(map(is_pandas, items)):
        import pandas

        table = pandas.concat([item.assign(fiber=i) for i, item in enumerate(items)], ignore_index=True)
        flags.setdefault("track-column", "fiber")
        inputs = [_input_of(table, "the fibers", None, flags)]
    elif have_names:
        inputs = _of_several(items, times, flags)
    elif are_fibers and (_holds_tracks(items, True) or getattr(data, "ndim", 0) == 3):
        inputs = [_of_tracks(list(data), None, flags, are_fibers=True)]
    elif not are_fibers and _holds_tracks(items, False):
        has_own_times = times is not None and _times_of_each(times, len(items))[0] is not times
        are_points = not has_own_times and _are_points(items)
        inputs = [_of_points(items, times, flags) if are_points else _of_tracks(items, times, flags, are_fibers=False)]
    else:
        name = f"the {type(data).__name__}" if is_pandas(data) or is_xarray(data) else "the array"
        inputs = [_input_of(data, name, times, flags)]
    if all(one.format != "NumPy" for one in inputs):
        flags.pop("dataset", None)
    return inputs
