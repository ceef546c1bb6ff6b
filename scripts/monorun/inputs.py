"""Whatever a user passes as data, as files and arrays."""

import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from .files import Array
from .native import Input
from .tables import from_pandas, is_pandas

Flags = dict[str, str]
HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def _array_of(data: Any) -> Array:
    """With NaN where it is masked. An array of numbers is not copied."""
    try:
        array = np.asanyarray(data)
        if array.dtype.kind == "O" or (np.ma.isMaskedArray(array) and array.dtype.names is None):
            array = np.ma.filled(array.astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"The data are no array of numbers ({error}). Give an array, a pandas object, a list of tracks or a path."
        ) from error
    if array.dtype.hasobject or np.ma.isMaskedArray(array):
        raise ValueError("The records hold objects or a mask. Give them as a pandas.DataFrame.")
    return np.asarray(array)


def _is_hdf5(path: str) -> bool:
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as file:
        return file.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE


def _read_hdf5(path: str, flags: Flags) -> Array:
    """Plain datasets alone: what packs, wraps or indexes its values takes the program's reader."""
    import h5py

    advice = "Load it with h5py, pandas or xarray and pass that, or use the program monorun."
    parts = re.findall(r"([^,\[\]]+)(?:\[([-\d\s,:]*)\])?", flags.get("dataset", ""))
    with h5py.File(path, "r") as file:
        arrays = []
        for name, indices in parts:
            dataset = file.get(name.strip())
            if not isinstance(dataset, h5py.Dataset):
                raise ValueError(f"{path} has no dataset {name!r}. At its top it has: {', '.join(file)}.")
            packs = {"scale_factor", "add_offset", "_FillValue", "missing_value"} & dataset.attrs.keys()
            if packs or "h5md" in file or "pandas_type" in dataset.parent.attrs:
                raise ValueError(f"{path}: {name} is no plain array. {advice}")
            index = tuple(slice(None) if i.strip() == ":" else int(i) for i in indices.split(",") if i.strip())
            try:
                arrays.append(np.squeeze(dataset[index]))
            except (IndexError, ValueError) as error:
                raise ValueError(f"{path}: {name}[{indices}] does not suit the shape {dataset.shape}.") from error
        if file.attrs.get("kind") == "study" and "dt" in file.attrs and "v" not in flags:
            flags.setdefault("dt", repr(float(file.attrs["dt"])))
        if not arrays:
            raise ValueError(f"{path} is an HDF5 file. Name its array with dataset=. {advice}")
    return np.asarray(arrays[0]) if len(arrays) == 1 else np.column_stack(arrays)


def _input_of(data: Any, name: str, flags: Flags) -> Input:
    if isinstance(data, str | bytes | os.PathLike):
        path = os.fsdecode(data)
        return Input(path, _read_hdf5(path, flags) if _is_hdf5(path) else None)
    if not is_pandas(data):
        return Input(name, _array_of(data))
    records, time = from_pandas(data)
    if time is not None and "dt" not in flags:
        flags.setdefault("time-column", f"name={time}")
    return Input(name, records)


def _table_of(tracks: Sequence[Array], flags: Flags, has_frames: bool) -> Array:
    """All tracks start at the first frame, as the particles of a three-dimensional array do."""
    shapes = {track.shape[1:] or (1,) for track in tracks}
    if len(shapes) > 1 or any(track.ndim not in (1, 2) or track.dtype.kind not in "fiu" for track in tracks):
        raise ValueError("Each track must be an array of numbers with a point a row, and all with the same columns.")
    ((width,),) = shapes
    names = list("xyz"[:width]) if width <= 3 else [f"x{i + 1}" for i in range(width)]
    lengths = [len(track) for track in tracks]
    counters = ["track", "frame"] if has_frames else ["track"]
    table = np.empty(sum(lengths), [(name, float) for name in names + counters])
    for name, values in zip(names, np.concatenate([track.reshape(-1, width) for track in tracks]).T, strict=True):
        table[name] = values
    table["track"] = np.repeat(np.arange(len(tracks)), lengths)
    if has_frames:
        table["frame"] = np.arange(len(table)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    if "column" not in flags:
        flags.setdefault("columns", ",".join(names))
    flags.setdefault("track-column", "track")
    return table


def inputs_of(data: Any, flags: Flags, are_fibers: bool = False) -> list[Input]:
    """Adds the flags that the form of the data implies."""
    items = list(data) if isinstance(data, list | tuple) else []
    have_names = any(isinstance(item, str | bytes | os.PathLike) or is_pandas(item) for item in items)
    if are_fibers and have_names and all(map(is_pandas, items)):
        import pandas

        table = pandas.concat([item.assign(fiber=i) for i, item in enumerate(items)], ignore_index=True)
        flags.setdefault("track-column", "fiber")
        inputs = [_input_of(table, "the fibers", flags)]
    elif have_names:
        inputs = [_input_of(item, f"track {i}", flags) for i, item in enumerate(items)]
    elif _holds_tracks(items, are_fibers) or (are_fibers and getattr(data, "ndim", 0) == 3):
        table = _table_of([_array_of(item) for item in data], flags, has_frames=not are_fibers)
        inputs = [Input("the fibers" if are_fibers else "the tracks", table)]
    else:
        inputs = [_input_of(data, f"the {type(data).__name__}" if is_pandas(data) else "the array", flags)]
    if all(one.array is not None and os.path.isfile(one.name) for one in inputs):
        flags.pop("dataset", None)
    return inputs


def _holds_tracks(items: list[Any], are_fibers: bool) -> bool:
    """A list of pairs is one fiber, and a list of numbers one series."""
    if not items or not hasattr(items[0], "__len__"):
        return False
    return not are_fibers or (len(items[0]) > 0 and hasattr(items[0][0], "__len__"))
