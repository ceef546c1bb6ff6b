"""Arrays with named dimensions and attributes, and what the CF conventions make of their numbers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .columns import Column, column_of
from .files import Array

DEFAULT_REAL_FILL = 9.9692099683868690e36
UNNAMED = "axis of "  # and its length: a dimension of plain HDF5
TIME_NAME = re.compile(r"(.*/)?(t|times?|timestamps?|datetime|date|time_\w+|t_[mnp]?s)", re.IGNORECASE)
FRAME_NAME = re.compile(r"(.*/)?(frames?|steps?|timestep)", re.IGNORECASE)


@dataclass(frozen=True)
class Variable:
    name: str
    sizes: Mapping[str, int]  # by dimension, in the order of the axes
    attrs: Mapping[str, Any]
    stored: Any  # of h5py or xarray, which read only the part that is indexed
    unpacked: Mapping[str, Any] = field(default_factory=dict)  # xarray's encoding: what it has applied already
    is_coordinate: bool = False
    has_default_fill: bool = False  # of whole numbers, as in netCDF
    fixed: tuple[int | None, ...] = ()  # an index for each stored axis that is gone

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(self.sizes)

    @property
    def group(self) -> str:
        return self.name[: self.name.rfind("/") + 1]

    def text(self, key: str) -> str:
        value = self.attrs.get(key)
        value = value.decode(errors="replace") if isinstance(value, bytes) else value
        return value.strip() if isinstance(value, str) else ""

    @property
    def unit(self) -> str:
        return re.split(" since ", self.text("units") or self.text("unit"), flags=re.IGNORECASE)[0]

    @property
    def has_epoch(self) -> bool:
        return " since " in (self.text("units") or self.text("unit")).lower()

    @property
    def is_declared_time(self) -> bool:
        return self.has_epoch or self.text("axis") == "T" or self.text("standard_name") == "time"

    @property
    def is_clock(self) -> bool:
        return self.is_declared_time or bool(TIME_NAME.fullmatch(self.name) or FRAME_NAME.fullmatch(self.name))

    def at(self, index: Mapping[str, int]) -> "Variable":
        """With these dimensions fixed, and gone."""
        dims = iter(self.dims)
        fixed = tuple(index.get(next(dims)) if own is None else own for own in self.fixed or [None] * len(self.dims))
        return replace(self, sizes={dim: size for dim, size in self.sizes.items() if dim not in index}, fixed=fixed)

    def cut(self, dim: str, size: int) -> "Variable":
        """To the start of that dimension, if it has it."""
        return replace(self.at({}), sizes={**self.sizes, dim: size}) if dim in self.sizes else self

    def values(self, dims: tuple[str, ...]) -> Array:
        """Unpacked, with its axes in that order, and a mask or NaN in its gaps."""
        sizes = iter(self.sizes.values())
        part = self.stored[tuple(slice(next(sizes)) if index is None else index for index in self.fixed)]
        stored = np.asarray(part).transpose([self.dims.index(dim) for dim in dims])
        return _unpacked(stored, self) if stored.dtype.kind in "fiu" else stored

    def column(self, dims: tuple[str, ...]) -> Column:
        column = column_of(self.values(dims).reshape(-1))
        aliases = (self.name.rpartition("/")[2],) if "/" in self.name else ()
        unit = column.unit if column.tick[0] else self.unit or column.unit
        has_epoch = self.has_epoch and not column.tick[0]
        return replace(
            column, name=self.name, aliases=aliases, unit=unit, has_epoch=has_epoch, is_time=self.is_declared_time
        )


def _numbers(attrs: Mapping[str, Any], key: str) -> list[float]:
    try:
        return [float(value) for value in np.ravel(attrs.get(key, []))]
    except (TypeError, ValueError):
        return []


def _default_fill(variable: Variable, kind: np.dtype[Any]) -> list[float]:
    """What netCDF leaves where nothing was written. Bytes have no such value."""
    if kind.kind == "f":
        return [DEFAULT_REAL_FILL]
    if not variable.has_default_fill or kind.itemsize == 1 or kind.kind not in "iu":
        return []
    return [float(np.iinfo(kind).min + 1 if kind.kind == "i" else np.iinfo(kind).max)]


def _gaps(stored: Array, kind: np.dtype[Any], variable: Variable, attrs: Mapping[str, Any]) -> Array:
    """The marks and the valid range refer to the stored numbers, which have the type `kind`."""
    is_unsigned = kind.kind == "i" and str(attrs.get("_Unsigned", "")).lower() in ("true", "b'true'")

    def as_stored(numbers: list[float]) -> list[float]:
        if kind == np.float32:
            return [float(np.float32(number)) if abs(number) < 3.4e38 else number for number in numbers]
        return [number + 256.0**kind.itemsize if is_unsigned and number < 0 else number for number in numbers]

    marks = _numbers(attrs, "_FillValue") or ([] if is_unsigned else _default_fill(variable, kind))
    bounds = [*_numbers(attrs, "valid_min"), -np.inf][:1] + [*_numbers(attrs, "valid_max"), np.inf][:1]
    if len(_numbers(attrs, "valid_range")) == 2:
        bounds = _numbers(attrs, "valid_range")
    low, high = as_stored(bounds)
    # A range of real numbers for packed whole ones can only be meant for the unpacked values.
    given = [np.asarray(attrs[key]) for key in ("valid_range", "valid_min", "valid_max") if key in attrs]
    scale, offset = _packing(attrs)
    if kind.kind != "f" and scale != 0 and any(bound.dtype.kind == "f" for bound in given):
        low, high = sorted((bound - offset) / scale for bound in (low, high))
    numbers = stored.astype(float, copy=False)
    is_marked = np.isin(numbers, as_stored(marks + _numbers(attrs, "missing_value")))
    return np.asarray(is_marked | (numbers < low) | (numbers > high))


def _packing(attrs: Mapping[str, Any]) -> tuple[float, float]:
    return [*_numbers(attrs, "scale_factor"), 1.0][0], [*_numbers(attrs, "add_offset"), 0.0][0]


def _unpacked(values: Array, variable: Variable) -> Array:
    """As the program has it, in long doubles. xarray leaves the valid range and netCDF's default fill to us."""
    attrs = {**variable.unpacked, **variable.attrs}
    kind = np.dtype(variable.unpacked.get("dtype", values.dtype)).newbyteorder("=")
    if variable.text("_Unsigned").lower() == "true" and values.dtype.kind == "i":
        values = values.astype(f"u{values.dtype.itemsize}")
    scale, offset = _packing(variable.unpacked)
    stored = values if (scale, offset) == (1, 0) or scale == 0 else (values - offset) / scale
    gaps = _gaps(np.rint(stored) if kind.kind != "f" and stored is not values else stored, kind, variable, attrs)
    scale, offset = _packing(variable.attrs)
    if (scale, offset) != (1, 0):
        values = (values.astype(np.longdouble) * scale + offset).astype(float)
    return np.ma.masked_array(values, gaps) if gaps.any() else values


def settings_of(attrs: Mapping[Any, Any]) -> list[str]:
    """Each short attribute as a line, with its unit, so that the reader can find a stated spacing."""

    def text(value: Any) -> str:
        value = np.ravel(value)[0] if isinstance(value, np.ndarray) and value.size == 1 else value
        if isinstance(value, int | float | np.integer | np.floating):
            return repr(float(value))
        return value.decode(errors="replace") if isinstance(value, bytes) else value if isinstance(value, str) else ""

    units = {key: text(attrs.get(f"{key}_unit")) + text(attrs.get(f"{key}_units")) for key in attrs}
    return [f"{key}: {text(value)} {units[key]}" for key, value in attrs.items() if 0 < len(text(value)) <= 40]
