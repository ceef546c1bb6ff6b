"""The settings of [path] and [analysis] in a result file, each of which is fixed or an axis of its study."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .files import read

if TYPE_CHECKING:
    import h5py


def key_of(axis: h5py.Dataset) -> str:
    """Such as path.dt. Empty for a parameter, which may have a setting's short name."""
    description = str(axis.attrs.get("description", ""))
    return description.removeprefix("The setting ") if description.startswith("The setting ") else ""


def setting_at(file: h5py.File, key: str, index: tuple[int | None, ...]) -> Any:
    """`index` starts with the point, and is empty in the file of one series. None if the file has no such setting."""
    short = key.partition(".")[2]
    for name in (key, short):
        if index and name in file and key_of(file[name]) == key:
            value = file[name][index[0]]
            return value.decode(errors="replace") if isinstance(value, bytes) else value
    if index and file.attrs.get("model") == "files" and short in file:  # each file of a batch has its own
        return read(file[short], index)[()]
    return file.attrs.get(short)
