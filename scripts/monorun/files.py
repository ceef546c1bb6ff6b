"""Opens result files, and checks their format."""

import os
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

FORMAT_VERSION = 3

# What a row of format version 1 lacks, as it reads in a later format.
FIRST_FORMAT_VALUES = {
    "scale_count": np.nan,
    "A_coarsest": np.nan,
    "A_coarsest_se": np.nan,
    "outliers": np.nan,
    "A_without_jumps": np.nan,
    "estimator_version": 1.0,
}

Array = NDArray[Any]
FileName = str | os.PathLike[str]


class ResultFileError(ValueError):
    """The file is missing, damaged, of a newer format, or not one of monorun's."""


def open_file(name: FileName) -> h5py.File:
    """Opens a result file, or the study.h5 in a directory, even while a run is writing it."""
    path = Path(name, "study.h5") if Path(name).is_dir() else Path(name)
    advice = "Name a study's directory, or a file from `estimate --out` or `calibrate --out`."
    if not path.is_file():
        raise ResultFileError(f"There is no {path}. {advice}")
    try:
        try:
            file = h5py.File(path, "r", locking=False)
        except OSError:  # this process has it open already, with a lock
            file = h5py.File(path, "r")
    except OSError as error:
        raise ResultFileError(f"{path} is damaged or is no HDF5 file. {advice}") from error
    version = file.attrs.get("format_version")
    if not isinstance(version, np.integer) or "kind" not in file.attrs:
        file.close()
        raise ResultFileError(f"{path} was not written by monorun. {advice}")
    if version > FORMAT_VERSION:
        file.close()
        raise ResultFileError(f"{path} has format version {version}. Use a newer monorun.")
    return file


def read(dataset: h5py.Dataset, index: Any = ()) -> Array:
    """Part of a dataset, with the codes of `verdict` and `cause` as words."""
    values: Array = np.asarray(dataset[index])
    if "flag_meanings" in dataset.attrs:
        values = np.array([*dataset.attrs["flag_meanings"].split(), ""])[values]
    return values
