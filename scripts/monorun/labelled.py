"""HDF5 and netCDF files, and xarray objects, as the program reads such a file."""

import os
from dataclasses import replace
from typing import Any

from .columns import columns_of_records
from .layouts import Archive, Layout
from .native import Input
from .options import Flags
from .settings import setting_at
from .variables import UNNAMED, Variable, settings_of

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def is_xarray(data: object) -> bool:
    return hasattr(data, "coords") and hasattr(data, "dims")


def is_hdf5(path: str) -> bool:
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as file:
        return file.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE


def _of_xarray(name: Any, variable: Any, is_coordinate: bool) -> Variable:
    attrs = dict(variable.attrs)
    is_dated = variable.dtype.kind in "Mm" or " since " in str(variable.encoding.get("units", ""))
    if is_dated and is_coordinate:
        attrs["axis"] = "T"
    sizes = {str(dim): size for dim, size in variable.sizes.items()}
    is_from_file = "source" in variable.encoding
    return Variable(str(name), sizes, attrs, variable.variable, variable.encoding, is_coordinate, is_from_file)


def from_xarray(data: Any, name: str, flags: Flags) -> Input:
    is_dataset = hasattr(data, "data_vars")
    own = dict(data.data_vars) if is_dataset else {"value" if data.name is None else data.name: data}
    arrays = [_of_xarray(key, one, False) for key, one in own.items()]
    coordinates = [_of_xarray(key, one, True) for key, one in data.coords.items() if one.ndim > 0]
    archive = Archive(name, "xarray", arrays + coordinates)
    chosen = archive.choose(flags) if is_dataset or "dataset" in flags else arrays
    settings = settings_of(chosen[0].attrs) + (settings_of(data.attrs) if is_dataset else [])
    return replace(Layout(archive, chosen, flags).read(), settings=settings)


def _is_scale(dataset: Any) -> bool:
    """`Dataset.is_scale` needs h5py 3.8."""
    import h5py

    return bool(h5py.h5ds.is_scale(dataset.id))


def _dimensions(dataset: Any) -> dict[str, int]:
    """netCDF's, or else named by their lengths, so that a series fits an array that is as long."""
    sizes: dict[str, int] = {}
    for axis, size in enumerate(dataset.shape):
        is_axis = dataset.ndim == 1 and _is_scale(dataset)
        scales = [dataset] if is_axis else dataset.dims[axis].values()
        name = scales[0].name.rpartition("/")[2] if scales else dataset.dims[axis].label or f"{UNNAMED}{size}"
        sizes[name + "'" * axis if name in sizes else name] = size
    return sizes


def _contents(file: Any, path: str = "", above: tuple[Any, ...] = ()) -> dict[str, Any]:
    """The datasets by their paths, through soft and external links too."""
    import h5py

    found = {}
    for name in file:
        member = file.get(name)
        if isinstance(member, h5py.Dataset) and member.shape is not None:
            found[path + name] = member
        elif isinstance(member, h5py.Group) and member not in (file, *above):
            found |= _contents(member, f"{path}{name}/", (file, *above))
    return found


def _variables(file: Any, datasets: dict[str, Any]) -> list[Variable]:
    is_netcdf = "_NCProperties" in file.attrs or "Conventions" in file.attrs
    variables = []
    for path, dataset in datasets.items():
        one = Variable(path, _dimensions(dataset), dataset.attrs, dataset, {}, _is_scale(dataset), is_netcdf)
        if dataset.ndim > 0 and not one.text("NAME").startswith("This is a netCDF dimension but not"):
            variables.append(one)
    return variables


def _stated_settings(dataset: Any, datasets: dict[str, Any]) -> list[str]:
    """The attributes of the dataset and of the groups above it, and the file's single numbers."""
    settings = settings_of(dataset.attrs)
    while dataset.name != "/":
        dataset = dataset.parent
        settings += settings_of(dataset.attrs)
    numbers = {
        path.rpartition("/")[2]: one[()] for path, one in datasets.items() if one.ndim == 0 and one.dtype.kind in "fiu"
    }
    return settings + settings_of(numbers)


def _check_stored_paths(read: Input, count: int) -> None:
    for column in read.columns[:count]:
        if column.is_missing[[0, -1]].any():
            raise ValueError(
                f"{read.name}: the path {column.name!r} is unfinished, or diverged. Run its study to the end, or "
                "choose another replicate."
            )


def _is_stored_path(variable: Variable) -> bool:
    return "sample" in variable.sizes and bool(variable.fixed) and variable.fixed[0] is not None


def _without_padding(file: Any, archive: Archive, chosen: list[Variable]) -> tuple[Archive, list[Variable]]:
    """Where `samples` is an axis, a study pads its shorter paths."""
    if not all(map(_is_stored_path, chosen)):
        return archive, chosen
    paths = [one.cut("sample", int(setting_at(file, "path.samples", one.fixed[:1])) + 1) for one in chosen]
    variables = [one.cut("sample", paths[0].sizes["sample"]) for one in archive.variables]
    return replace(archive, variables=variables), paths


def _spacing(file: Any, chosen: list[Variable]) -> float | None:
    spacings: set[float | None] = {
        setting_at(file, "path.dt", one.fixed[:1] if _is_stored_path(one) else ()) for one in chosen
    }
    if len(spacings) > 1:
        raise ValueError(f"{file.filename}: the paths differ in dt. Choose paths of one point, or give dt=.")
    return spacings.pop()


def from_hdf5(path: str, flags: Flags) -> Input:
    import h5py

    try:
        file = h5py.File(path, "r")
    except OSError as error:
        raise ValueError(f"{path} is a truncated or damaged HDF5 file ({error}). Copy it again.") from error
    with file:
        datasets = _contents(file)
        if "h5md" in file:
            raise ValueError(f"{path} is an H5MD file, which only the program monorun reads. Use that.")
        if any("pandas_type" in one.parent.attrs for one in datasets.values()):
            raise ValueError(f"{path} was written by pandas. Load it with pandas.read_hdf, and pass that.")
        archive = Archive(path, "HDF5", _variables(file, datasets))
        chosen = archive.choose(flags)
        is_study = file.attrs.get("kind") == "study"
        if is_study:
            archive, chosen = _without_padding(file, archive, chosen)
        dataset = datasets.get(chosen[0].name) or datasets[chosen[0].name.rpartition("[")[0]]
        if dataset.dtype.names and len(chosen) == 1 and len(chosen[0].dims) == 1:
            read = Input(path, columns=columns_of_records(chosen[0].values(chosen[0].dims)), format="HDF5")
        else:
            read = Layout(archive, chosen, flags).read()
        if not is_study:
            return replace(read, settings=_stated_settings(dataset, datasets))
        _check_stored_paths(read, len(chosen))
        if "dt" not in flags and "v" not in flags and (dt := _spacing(file, chosen)) is not None:
            flags["dt"] = repr(float(dt))
        return replace(read, doubted_times=(), is_of_study=True)
