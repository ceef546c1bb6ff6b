"""The frames of each format, one at a time and in the file's own units. No reader's default stands in for a time."""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from ..files import Array
from .frames import NO_BOX, Frame, Source

# MDAnalysis's readers of these take each time from the file.
TIMED_FORMATS = {"XTC", "TRR", "NCDF", "H5MD", "TNG"}


def _as_written(time: Any) -> float:
    """Single precision holds 0.1 as 0.100000001."""
    return float(str(np.float32(time))) if np.float32(time) == time else float(time)


def _box_of(timestep: Any) -> Array:
    return NO_BOX if timestep.dimensions is None else np.asarray(timestep.triclinic_dimensions, dtype=float)


def _stamps_in(title: str) -> list[float]:
    """GROMACS writes them into the titles of its text formats."""
    found = (re.search(rf"\b{key}=\s*(-?[\d.]+(?:e[-+]?\d+)?)", title) for key in ("t", "step"))
    return [float(one[1]) if one else np.nan for one in found]


def _xdr_frames(path: str, form: str) -> Iterator[Frame]:
    """The readers above these classes would scan the file first, and leave an index beside it."""
    from MDAnalysis.lib.formats.libmdaxdr import TRRFile, XTCFile

    step = None
    with (XTCFile if form == "XTC" else TRRFile)(path) as file:
        for frame in file:
            # The format counts steps in 32 bits, which long runs exceed.
            step = frame.step if step is None else step + (frame.step - step + 2**31) % 2**32 - 2**31
            if getattr(frame, "hasx", True):
                yield Frame(frame.x, frame.box.astype(float), _as_written(frame.time), step)


def _gro_frames(path: str) -> Iterator[Frame]:
    """MDAnalysis reads only the first frame of a file, so it gets each as a file of its own."""
    from MDAnalysis.coordinates.GRO import GROReader
    from MDAnalysis.lib.util import NamedStream, openany

    with openany(path) as file:
        while "".join(head := list(islice(file, 2))).strip():
            lines = list(islice(file, int(head[1]) + 1))
            if len(lines) <= int(head[1]):
                raise EOFError("a frame is cut off")
            timestep = GROReader(NamedStream(io.StringIO("".join(head + lines)), "frame.gro"), convert_units=False).ts
            yield Frame(timestep.positions, _box_of(timestep), *_stamps_in(head[0]))


def _pdb_frames(path: str, reader: Any) -> Iterator[Frame]:
    from MDAnalysis.lib.util import openany

    with openany(path) as file:
        stamps = [_stamps_in(line) for line in file if line.startswith("TITLE") and "t=" in line]
    for number in range(len(reader)):
        timestep = reader[number]
        yield Frame(timestep.positions, _box_of(timestep), *(stamps[number] if len(stamps) == len(reader) else ()))


def _is_of_lammps(reader: Any) -> bool:
    return "DCD" in reader.format and "LAMMPS" in str(reader._file.header["remarks"])


def _knows_times(reader: Any) -> bool:
    formats = {reader.format} if isinstance(reader.format, str) else set(reader.format)
    if "DCD" in formats:  # VMD and MDTraj write a step of 1, and LAMMPS has its own units
        return reader._file.header["delta"] not in (0, 1) and not _is_of_lammps(reader)
    return bool(formats & TIMED_FORMATS) or reader.dt != 1


def _reader_frames(reader: Any) -> Iterator[Frame]:
    """By their numbers, as a loop over the reader would take a damaged frame for the end."""
    knows_times = _knows_times(reader)
    # A DCD file has only the step, in AKMA units and single precision.
    step = float(f"{reader.dt:.6g}") if "DCD" in reader.format else None
    for number in range(len(reader)):
        timestep = reader[number]
        time = np.nan if not knows_times else _as_written(timestep.time) if step is None else number * step
        yield Frame(timestep.positions, _box_of(timestep), time)


def _ase_frames(images: Iterable[Any], symbols: Array) -> Iterator[Frame]:
    for atoms in images:
        if not np.array_equal(atoms.get_chemical_symbols(), symbols):
            raise ValueError("the atoms change from frame to frame")
        time = atoms.info.get("time", atoms.info.get("Time", np.nan))
        yield Frame(atoms.positions, atoms.cell[:] * atoms.pbc[:, None], float(time))


def source_of_ase(images: Iterable[Any], form: str = "ASE") -> Source:
    rest = iter(images)
    first = next(rest)
    symbols = np.array(first.get_chemical_symbols())
    return Source(form, "Å", _ase_frames(chain([first], rest), symbols), time_unit="", symbols=symbols)


def source_of_group(group: Any) -> Source:
    reader = group.universe.trajectory
    unit = "" if _is_of_lammps(reader) else "Å" if reader.convert_units else reader.units["length"]
    return Source("MDAnalysis", unit or "", _reader_frames(reader), len(reader), atoms=lambda: group.atoms)


def source_of_file(path: str, form: str) -> Source:
    if form == "XDATCAR":
        import ase.io

        images = ase.io.read(path, index=":", format="vasp-xdatcar", do_not_split_by_at_sign=True)
        return source_of_ase(images, "VASP XDATCAR")
    from MDAnalysis import Universe
    from MDAnalysis.coordinates.core import reader as reader_of

    if form in ("XTC", "TRR"):
        return Source(form, "nm", _xdr_frames(path, form))
    if form == "GRO":
        return Source(form, "nm", _gro_frames(path), atoms=lambda: Universe(path, format=form).atoms)
    reader = reader_of(path, format=form)
    if form == "PDB":
        frames = _pdb_frames(path, reader)
        return Source(form, "Å", frames, len(reader), atoms=lambda: Universe(path, format=form).atoms)
    unit = "" if _is_of_lammps(reader) else "Å"
    return Source("AMBER netCDF" if form == "NCDF" else form, unit, _reader_frames(reader), len(reader))
