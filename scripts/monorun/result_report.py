"""The report on a result that is in memory, by way of the file that the program would have written."""

import io
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .files import Array
from .report.page import Page
from .report.series_page import describe_series
from .report.style import styled


def as_file(results: dict[str, Any], rest: dict[str, Any], xi: Array) -> h5py.File:
    file = h5py.File(io.BytesIO(), "w")
    file.attrs.update(rest["attributes"])
    for name, description in rest["descriptions"].items():
        if isinstance(word := results[name], str):
            file[name] = np.int8(0)
            file[name].attrs["flag_meanings"] = word
        else:
            file[name] = np.array(results[name], dtype=float)
        file[name].attrs["description"] = description
    lists = rest["lists"] | {"k": results["k"]} | ({"xi1": xi[0], "xi2": xi[1]} if xi.size else {})
    for name, values in lists.items():
        file[name] = np.array(values, dtype=float)
    return file


def write_report(file: h5py.File, directory: Path, overwrite: bool) -> Path:
    with styled():
        page = Page(directory, is_quiet=True)
        describe_series(page, file)
        if not overwrite:
            page.check_replaces_only_own(with_figures=True, mend="Choose another directory, or add overwrite=True")
        return page.save(file.attrs["version"])
