"""Variables as a series, a table, tracks or a trajectory, by their dimensions and the CF conventions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .columns import Column
from .files import Array
from .native import Input
from .options import Flags
from .variables import FRAME_NAME, TIME_NAME, UNNAMED, Variable

PARTICLES = re.compile(
    r"(particle|track|traj|trajectory|trajectorie|atom|molecule|bead|walker|drifter|path|replica|member|id)s?(_?id)?",
    re.IGNORECASE,
)
AXES = re.compile(r"xy|xyz|spatial|space|coord|coords|coordinates?|components?|axis|dim|dimension", re.IGNORECASE)
BOX_NAME = re.compile(r"(.*/)?(box|boxes|box_size|box_vectors|cell|cells|cell_lengths|unitcell|lattice)", re.IGNORECASE)
LAYOUT_KEYS = ("cf_role", "sample_dimension", "instance_dimension")


@dataclass(frozen=True)
class Archive:
    """An HDF5 file or an xarray object."""

    name: str
    format: str
    variables: Sequence[Variable]

    def refusal(self, fault: str) -> ValueError:
        listed = [f"{one.name!r} ({' x '.join(map(str, one.sizes.values()))})" for one in self.variables[:60]]
        return ValueError(f"{self.name}: {fault}. Its arrays are: {', '.join(listed) or 'none'}.")

    def find(self, name: str) -> Variable | None:
        return next((one for one in self.variables if one.name == name.strip().removeprefix("/")), None)

    def along(self, *dims: str) -> list[Variable]:
        return [one for one in self.variables if set(one.dims) == set(dims)]

    def around(self, chosen: Variable, asked: str) -> "Archive":
        """Where each run has a group, the time of another run is not ours. The nearest groups come first."""

        def depth(one: Variable) -> int:
            return len(one.group) if chosen.group.startswith(one.group) else -1

        def is_hidden(one: Variable) -> bool:
            if not one.is_clock or one is self.find(asked):
                return False
            own = self.find(chosen.group + one.name.removeprefix(one.group))
            if own is not None:
                return own is not one
            return len(chosen.dims) == 3 and depth(one) < 0 and not one.is_coordinate

        # MATLAB saves a series as a matrix of one row or column.
        kept = [_squeezed(one) if len(one.dims) == 2 else one for one in self.variables if not is_hidden(one)]
        return replace(self, variables=sorted(kept, key=depth, reverse=True))

    def choose(self, flags: Flags) -> list[Variable]:
        """Those that `dataset` names, each with its leading indices; or else those that are no axes or ids."""
        request = flags.get("dataset")
        if request is not None:
            parts = [request] if self.find(request) else re.split(r",(?![^\[]*\])", request)
            return [self._indexed(part.strip()) for part in parts]
        data = [
            one
            for one in self.variables
            if not (one.is_coordinate or one.is_clock or any(key in one.attrs for key in LAYOUT_KEYS))
        ] or list(self.variables)
        asked = [one for name in flags.get("columns", flags.get("column", "")).split(",") if (one := self.find(name))]
        if asked:
            return [one for one in data if one.sizes == asked[0].sizes] or asked
        if not data or any(one.sizes != data[0].sizes for one in data):
            raise self.refusal("choose a dataset with dataset=")
        return data

    def _indexed(self, request: str) -> Variable:
        parts = None if self.find(request) else re.fullmatch(r"(.*)\[([-\d\s,:]*)\]", request)
        variable = self.find(parts[1] if parts else request)
        if variable is None:
            raise self.refusal(f"it has no dataset {parts[1] if parts else request!r}")
        indices = [index.strip() for index in parts[2].split(",") if index.strip()] if parts else []
        fixed = {dim: index for dim, index in zip(variable.dims, indices, strict=False) if index != ":"}
        if len(indices) > len(variable.dims) or not all(
            re.fullmatch(r"-?\d+", index) and -variable.sizes[dim] <= int(index) < variable.sizes[dim]
            for dim, index in fixed.items()
        ):
            raise self.refusal(f"{request} does not suit the shape of its dataset; indices count from 0")
        return (
            replace(variable.at({dim: int(index) for dim, index in fixed.items()}), name=request) if parts else variable
        )


class Layout:
    """Adds the flags that it implies."""

    def __init__(self, archive: Archive, chosen: Sequence[Variable], flags: Flags) -> None:
        self.asked_time = flags.get("time-column", "").removeprefix("name=")
        self.archive = archive.around(chosen[0], self.asked_time)
        self.flags = flags
        self.are_named = "dataset" in flags
        is_cube = len(chosen) == 1 and self._is_cube(chosen[0])
        self.chosen = list(chosen) if is_cube else [_squeezed(one) for one in chosen]
        self.sizes = self.chosen[0].sizes
        if not self.sizes or 0 in self.sizes.values():
            raise archive.refusal(f"{chosen[0].name!r} holds no series")

    def read(self) -> Input:
        read = self._values_and_times()
        taken = {one.name for one in read.columns} | {one.name for one in self.chosen}
        clocks = [one for dim in self.sizes for one in self._clocks(dim)]
        clocks += [one for one in self.archive.variables if one.is_clock and one.name in taken]
        if self.asked_time or any(not FRAME_NAME.fullmatch(one.name) or len(one.dims) != 1 for one in clocks):
            return read
        others = [one for one in self.archive.variables if one.name not in taken]
        if clocks:
            others = [one for one in others if not one.is_clock]
            doubted = [one.name for one in others if all(self._rises_with_gaps(one, clock) for clock in clocks)]
        else:
            doubted = [one.name for one in others if self._may_be_time(one)]
        return replace(read, doubted_times=doubted)

    def _may_be_time(self, variable: Variable) -> bool:
        """A clock with a time for each value; one of another length, where no names of dimensions tell that it is not
        ours; or a coordinate that rises with gaps."""
        if not self.chosen[0].group.startswith(variable.group):
            return False
        if len(variable.dims) != 1:
            return variable.is_clock and variable.sizes == self.sizes
        ((dim, size),) = variable.sizes.items()
        if variable.is_clock:
            return dim.startswith(UNNAMED) and size > 2
        return self._rises_with_gaps(variable)

    def _rises_with_gaps(self, variable: Variable, frames: Variable | None = None) -> bool:
        """Other than those that the frames show."""
        is_along = list(variable.dims) == [self._time_dim(list(self.sizes))]
        may_be_axis = variable.is_coordinate or len(self.sizes) == 3
        if not (is_along and may_be_axis and variable.stored.dtype.kind in "fiu"):
            return False
        steps = np.diff(variable.column(variable.dims).values)
        if frames is not None and frames.dims == variable.dims:
            steps = steps / np.maximum(1, np.diff(frames.column(frames.dims).values))
        return bool(steps.size and steps.min() > 0 and steps.max() > 1.5 * steps.min())

    def _values_and_times(self) -> Input:
        if len(self.sizes) == 3 and len(self.chosen) == 1:
            return self._trajectory()
        if any(len(one.dims) > 2 for one in self.chosen):
            raise self.archive.refusal("choose one array of three dimensions, or several of one or two")
        instance = next((dim for dim in self.sizes if self._numbers_tracks(dim)), None)
        columns = self._tracks(instance) if instance and len(self.sizes) == 2 else self._table()
        return Input(self.archive.name, columns=columns, format=self.archive.format)

    def _is_cube(self, variable: Variable) -> bool:
        """With an axis of 1 it is a table too, whose columns can be asked for."""
        if len(variable.sizes) != 3:
            return False
        frames, *others = variable.sizes.values()
        is_flat = frames > 1 and others.count(1) == 1 and others[1] <= 3
        return 1 not in variable.sizes.values() or (is_flat and "column" not in self.flags)

    def _clocks(self, *dims: str) -> list[Variable]:
        """The likeliest first."""
        asked = self.archive.find(self.asked_time)
        clocks = [one for one in self.archive.along(*dims) if one is asked or one.is_clock]
        return sorted(
            clocks, key=lambda one: (one is not asked, not one.is_declared_time, bool(FRAME_NAME.fullmatch(one.name)))
        )

    def _is_time(self, dim: str) -> bool:
        return bool(TIME_NAME.fullmatch(dim) or FRAME_NAME.fullmatch(dim) or self._clocks(dim))

    def _numbers_tracks(self, dim: str) -> bool:
        if any(one.text("cf_role") for one in self.archive.along(dim)):
            return True
        if TIME_NAME.fullmatch(dim) or FRAME_NAME.fullmatch(dim):
            return False
        return bool(PARTICLES.fullmatch(dim))

    def _time_dim(self, dims: Sequence[str]) -> str:
        """Of several that could be it, the first."""
        return max(dims, key=lambda dim: (not self._numbers_tracks(dim), self._is_time(dim)))

    def _ids(self, dim: str, count: int) -> Column:
        """Of the tracks along a dimension: their own if those tell them apart, and else their places."""
        own = [one for one in self.archive.along(dim) if one.text("cf_role") or one.name == dim]
        ids = max(own, key=lambda one: bool(one.text("cf_role"))).column((dim,)) if own else None
        if ids is None or len(set(ids.texts()) - {"", "-1", "-1.0"}) < count:
            ids = Column(np.arange(count), name=dim)
        return replace(ids, aliases=("track",), by_name_only=True)

    def _others(self, *dims: str) -> list[Variable]:
        names = {one.name for one in self.chosen}
        return [one for one in self.archive.along(*dims) if one.name not in names]

    def _pool_chosen(self, columns: Sequence[Column]) -> None:
        if "column" not in self.flags:
            self.flags.setdefault("columns", ",".join(f"number={i + 1}" for i in range(len(columns))))

    def _table(self) -> list[Column]:
        dim = self._time_dim(sorted(self.sizes, key=lambda dim: -self.sizes[dim]))
        columns = [column for one in self.chosen for column in self._columns_across(one, dim)]
        if any(AXES.fullmatch(across) for across in self.sizes) and len(columns) <= 3:
            self._pool_chosen(columns)
        ids = self._ragged_ids(dim)
        if ids and self.are_named:
            self._pool_chosen(columns)
        for other in self._others(dim):
            column = replace(other.column((dim,)), by_name_only=True)
            if other.text("cf_role"):
                column = replace(column, aliases=(*column.aliases, "track"))
            elif other.name == dim and not other.is_clock:
                # As for pandas, an index of real numbers holds the times.
                is_time = self.archive.format == "xarray" and other.stored.dtype.kind == "f" and not self._clocks(dim)
                column = replace(column, aliases=(*column.aliases, "index"), is_time=is_time)
            if "instance_dimension" not in other.attrs:
                columns.append(column)
        return columns + ids

    def _columns_across(self, variable: Variable, dim: str) -> list[Column]:
        along = [own for own in variable.dims if own == dim] or [
            own for own, size in variable.sizes.items() if size == self.sizes[dim]
        ]
        if not along:
            raise self.archive.refusal("the datasets differ in length")
        across = [own for own in variable.dims if own != along[0]]
        if not across:
            return [variable.column((along[0],))]
        whole = variable.column((across[0], along[0]))
        width, length = variable.sizes[across[0]], self.sizes[dim]
        labels = self.archive.find(across[0])
        names = labels.column((across[0],)) if labels and labels.dims == (across[0],) else None
        return [
            replace(whole.take(slice(i * length, (i + 1) * length)), name=name, aliases=())
            for i, name in enumerate(names.texts() if names and names.words else [""] * width)
        ]

    def _ragged_ids(self, dim: str) -> list[Column]:
        """Of CF's contiguous and indexed ragged arrays."""
        for one in self.archive.variables:
            if one.text("sample_dimension") == dim and len(one.dims) == 1:
                counts = np.ma.filled(np.ma.masked_invalid(one.values(one.dims)), 0).astype(np.int64)
                if counts.min(initial=0) < 0 or counts.sum() != self.sizes[dim]:
                    raise self.archive.refusal(
                        f"the counts in {one.name!r} add up to {counts.sum()}, and {dim!r} has {self.sizes[dim]} rows. "
                        "Keep the counts and the rows of the same tracks"
                    )
                return [self._ids(one.dims[0], len(counts)).take(np.repeat(np.arange(len(counts)), counts))]
            if one.text("instance_dimension") and one.dims == (dim,):
                return [self._indexed_ids(one)]
        return []

    def _indexed_ids(self, index: Variable) -> Column:
        instance = index.text("instance_dimension")
        places = index.column(index.dims)
        count = next((one.sizes[instance] for one in self.archive.along(instance)), 0)
        if places.is_whole and np.all((places.values >= 0) & (places.values < count)):
            return self._ids(instance, count).take(places.values)
        return replace(places, aliases=("track",), by_name_only=True)

    def _tracks(self, instance: str) -> list[Column]:
        """Of an array by track and time. Its times are those of all tracks, or each track's own."""
        (dim,) = (dim for dim in self.sizes if dim != instance)
        if any(set(one.dims) != set(self.sizes) for one in self.chosen):
            raise self.archive.refusal("the datasets differ in their dimensions")
        count, length = self.sizes[instance], self.sizes[dim]
        values = [one.column((instance, dim)) for one in self.chosen]
        if self.are_named or len(values) == 1:
            self._pool_chosen(values)
        frames, tracks = np.tile(np.arange(length), count), np.repeat(np.arange(count), length)
        clocks = [one.column((instance, dim)) for one in self._clocks(instance, dim)]
        clocks += [one.column((dim,)).take(frames) for one in self._clocks(dim)]
        if not clocks and (own := self.archive.find(dim)) and own.stored.dtype.kind in "fiu":
            aliases = ("time" if own.stored.dtype.kind == "f" else "frame",)
            clocks = [replace(own.column((dim,)), aliases=aliases).take(frames)]
        others = [*(clocks or [Column(frames, name="frame")]), self._ids(instance, count).take(tracks)]
        columns = values + [replace(column, by_name_only=True) for column in others]
        is_padding = np.all([column.is_missing for column in values + clocks[:1]], axis=0)
        return [column.take(~is_padding) for column in columns] if clocks and is_padding.any() else columns

    def _trajectory(self) -> Input:
        (variable,) = self.chosen
        dim = self._time_dim([dim for dim in self.sizes if not AXES.fullmatch(dim)] or variable.dims)
        small = [own for own in reversed(variable.dims) if own != dim and self.sizes[own] <= 3]
        if not small:
            raise self.archive.refusal(
                f"{variable.name!r} has no dimension of up to 3 coordinates. Pick a series or a table from it"
            )
        axes = max(small, key=lambda own: (bool(AXES.fullmatch(own)), not self._numbers_tracks(own)))
        (instance,) = (own for own in variable.dims if own not in (dim, axes))
        if self._clocks(instance, dim):
            parts = [replace(variable.at({axes: i}), name=name) for i, name in enumerate("xyz"[: self.sizes[axes]])]
            self.chosen, self.sizes = parts, parts[0].sizes
            return Input(self.archive.name, columns=self._tracks(instance), format=self.archive.format)
        positions = np.ma.filled(_as_reals(variable.values((dim, instance, axes))), np.nan)
        labels = [label.lower() for label in self._ids(axes, self.sizes[axes]).texts()]
        names = [{"lon": "x", "lat": "y"}.get(label[:3], label) for label in labels]
        if sorted(names) == list("xyz"[: len(names)]):
            positions = positions[:, :, np.argsort(names)]
        times = [one.column((dim,)) for one in self._clocks(dim)]
        if not times and (own := self.archive.find(dim)):
            times = [replace(own.column((dim,)), aliases=("index",))]
        boxes = [one.name for one in self.archive.variables if BOX_NAME.fullmatch(one.name) and not one.is_coordinate]
        return Input(
            self.archive.name,
            positions,
            times,
            self._ids(instance, self.sizes[instance]).texts(),
            variable.unit,
            format=self.archive.format,
            knows_time_axis=self._is_time(dim) or self._numbers_tracks(instance),
            box=next((name for name in boxes if variable.group.startswith(name[: name.rfind("/") + 1])), ""),
        )


def _squeezed(variable: Variable) -> Variable:
    return variable.at({dim: 0 for dim, size in variable.sizes.items() if size == 1})


def _as_reals(values: Array) -> Array:
    return values.astype(float) if np.ma.is_masked(values) or values.dtype.kind == "O" else values
