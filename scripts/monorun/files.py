"""Opens result files, and checks their format."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import h5py

    from .result_file import ResultFile

FORMAT_VERSION = 6
ADVICE = "Name a study's directory, or a file from `estimate --out` or `calibrate --out`."

# What a row of an earlier format may lack, as it reads in today's.
FIRST_FORMAT_VALUES = {
    "scale_count": np.nan,
    "A_coarsest": np.nan,
    "A_coarsest_se": np.nan,
    "outliers": np.nan,
    "A_without_jumps": np.nan,
    "estimator_version": 1.0,
    "frozen": np.nan,
    "exponent": np.nan,
    "exponent_se": np.nan,
    "A_upper_bound": np.nan,
    "trap_size": np.nan,
}

Array = NDArray[Any]
FileName = str | os.PathLike[str]


class ResultFileError(ValueError):
    """A result file is missing, is damaged, has a newer format, or was not written by monorun."""


def _explain(path: Path, error: OSError) -> str:
    if isinstance(error, FileNotFoundError | NotADirectoryError | IsADirectoryError):
        return f"There is no {path}. {ADVICE}"
    if isinstance(error, PermissionError):
        return f"Cannot read {path}: {error.strerror}. Check the permissions of the file and its directories."
    if error.errno:
        return f"The system could not read {path}: {os.strerror(error.errno)}. Try again."
    return f"{path} is damaged or is no HDF5 file. {ADVICE}"


def open_file(name: FileName) -> ResultFile:
    """Opens a result file, or the study.h5 in a directory, even while a run is writing it."""
    from .result_file import ResultFile  # so that an estimate needs no h5py

    path = Path(name, "study.h5") if os.path.isdir(name) else Path(name)
    try:
        file = ResultFile(path)
    except OSError as error:
        raise ResultFileError(_explain(path, error)) from error
    version = file.attrs.get("format_version")
    if not isinstance(version, np.integer) or "kind" not in file.attrs:
        file.close()
        raise ResultFileError(f"{path} was not written by monorun. {ADVICE}")
    if version > FORMAT_VERSION:
        file.close()
        raise ResultFileError(f"{path} has format version {version}. Use a newer monorun.")
    return file


def lines_of(file: h5py.File, attribute: str) -> dict[str, str]:
    """The `key = value` lines of an attribute that holds a section of the study file."""
    parts = (line.partition("=") for line in file.attrs.get(attribute, "").splitlines())
    return {key.strip(): value.strip() for key, equals, value in parts if equals}


def read_history(file: h5py.File) -> list[str]:
    text: str = bytes(file.attrs.get("history", b"")).rstrip(b"\0").decode(errors="replace")
    return [line for line in text.split("\n") if line]


def holds_texts(dataset: h5py.Dataset) -> bool:
    """A text for each row, as bytes along its last dimension."""
    return bool(dataset.ndim == 3 and dataset.dtype == np.uint8)


def read(dataset: h5py.Dataset, index: Any = ()) -> Array:
    """Part of a dataset, with the codes of `verdict` and `cause` as words, and with whole texts as strings."""
    values: Array = np.asarray(dataset[index])
    if holds_texts(dataset):
        texts = [bytes(row).rstrip(b"\0").decode(errors="replace") for row in values.reshape(-1, values.shape[-1])]
        return np.array(texts, dtype=object).reshape(values.shape[:-1])
    if "flag_meanings" in dataset.attrs:
        values = np.array([*dataset.attrs["flag_meanings"].split(), ""])[values]
    return values


def read_thinned(dataset: h5py.Dataset, row: tuple[int, ...], step: int, count: int) -> Array:
    """Every `step`-th of the first `count` values of a row. HDF5 would read each of them on its own."""
    if step < 1:
        raise ValueError(f"step must be 1 or more, not {step}.")
    if step == 1 or step > 1000:
        return read(dataset, (*row, slice(None, count, step)))
    block = step << 12
    parts = (slice(first, min(first + block, count)) for first in range(0, count, block))
    return np.concatenate([dataset[(*row, part)][::step].copy() for part in parts])
