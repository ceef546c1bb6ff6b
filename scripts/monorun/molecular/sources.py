"""The frames of each format, one at a time and in the file's own units. No reader's default stands in for a time."""

import gzip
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
AKMA_TIME = 0.04888821  # in ps


def _as_written(time: Any) -> float:
    """Single precision holds 0.1 as 0.100000001."""
    return float(str(np.float32(time))) if np.float32(time) == time else float(time)


def _box_of(timestep: Any) -> Array:
    return NO_BOX if timestep.dimensions is None else np.asarray(timestep.triclinic_dimensions, dtype=float)


def _text_of(path: str) -> Any:
    return (gzip.open if path.lower().endswith(".gz") else open)(path, "rt", encoding="utf-8-sig", errors="replace")


def _topology_in(path: str, form: str) -> Any:
    from MDAnalysis.lib.util import NamedStream
    from MDAnalysis.topology.core import get_parser_for

    with _text_of(path) as file:
        return get_parser_for(path, format=form)(NamedStream(file, f"topology.{form}")).parse()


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
    from MDAnalysis.lib.util import NamedStream

    with _text_of(path) as file:
        while "".join(head := list(islice(file, 2))).strip():
            lines = list(islice(file, int(head[1]) + 1))
            if len(lines) <= int(head[1]):
                raise EOFError("a frame is cut off")
            timestep = GROReader(NamedStream(io.StringIO("".join(head + lines)), "frame.gro"), convert_units=False).ts
            yield Frame(timestep.positions, _box_of(timestep), *_stamps_in(head[0]))


def _pdb_frames(path: str) -> Iterator[Frame]:
    """MDAnalysis would lose a box that is stated once for all models, and the frames that END alone separates."""
    from MDAnalysis.coordinates.PDB import PDBReader
    from MDAnalysis.lib.util import NamedStream

    box, title = "", ""
    atoms: list[str] = []
    with _text_of(path) as file:
        for line in file:
            if line.startswith(("ATOM", "HETATM")):
                atoms.append(line)
            elif line.startswith("CRYST1"):
                box = line
            elif line.startswith("TITLE"):
                title += line
            elif line.startswith("END") and atoms:
                stream = NamedStream(io.StringIO("".join([box, *atoms, "END\n"])), "frame.pdb")
                timestep = PDBReader(stream, n_atoms=len(atoms)).ts
                yield Frame(timestep.positions, _box_of(timestep), *_stamps_in(title))
                atoms, title = [], ""
    if atoms:
        raise EOFError("a frame has no END")


def _xdatcar_images(path: str) -> Iterator[Any]:
    """ASE would hold all frames at once, and refuse a file that VASP is still writing."""
    import ase.io

    header: list[str] = []
    with _text_of(path) as file:
        while (line := file.readline()).strip():
            if "configuration=" not in line:  # a cell that changes is stated for each frame
                *header, line = line, *islice(file, 7)
            count = sum(map(int, header[6].split()))
            lines = list(islice(file, count))
            if len(lines) < count or len(lines[-1].split()) < 3:
                raise EOFError("a frame is cut off")
            yield ase.io.read(io.StringIO("".join([*header, line, *lines])), format="vasp-xdatcar")


def _parts_of(reader: Any) -> list[Any]:
    return list(getattr(reader, "readers", [reader]))


def _is_of_lammps(reader: Any) -> bool:
    return "DCD" in reader.format and "LAMMPS" in str(reader._file.header["remarks"])


def _knows_times(reader: Any) -> bool:
    """VMD and MDTraj write a step of one AKMA unit, LAMMPS has its own units, and MDAnalysis assumes 1 ps."""
    formats = {reader.format} if isinstance(reader.format, str) else set(reader.format)
    if formats & TIMED_FORMATS:
        return True
    is_placeholder = np.isclose(reader.dt, [0, AKMA_TIME] if "DCD" in formats else [0, AKMA_TIME, 1], 1e-5, 0).any()
    return not is_placeholder and not _is_of_lammps(reader)


def _unit_of(reader: Any) -> str:
    part = _parts_of(reader)[0]
    return "" if _is_of_lammps(part) else "Å" if getattr(part, "convert_units", True) else part.units["length"] or ""


def _reader_frames(reader: Any) -> Iterator[Frame]:
    """By their numbers, as a loop over the reader would take a damaged frame for the end."""
    knows_times = all(map(_knows_times, _parts_of(reader)))
    for number in range(len(reader)):
        timestep = reader[number]
        if not knows_times:
            stamps = []
        elif "DCD" in reader.format:  # which has only the step, in AKMA units and single precision
            stamps = [number * float(f"{reader.dt:.6g}"), number * reader.skip_timestep]
        else:
            stamps = [_as_written(timestep.time), timestep.data.get("step", np.nan)]
        if timestep.has_positions:
            yield Frame(timestep.positions, _box_of(timestep), *stamps)


def _ase_frames(images: Iterable[Any], symbols: Array) -> Iterator[Frame]:
    for atoms in images:
        if not np.array_equal(atoms.get_chemical_symbols(), symbols):
            raise ValueError("the atoms change from frame to frame")
        time = atoms.info.get("time", atoms.info.get("Time", np.nan))
        yield Frame(atoms.positions, atoms.cell[:] * atoms.pbc[:, None], float(time))


def source_of_ase(images: Iterable[Any], form: str = "ASE") -> Source:
    rest = iter(images)
    if (first := next(rest, None)) is None:
        raise EOFError("no frame has positions")
    symbols = np.array(first.get_chemical_symbols())
    return Source(form, "Å", _ase_frames(chain([first], rest), symbols), time_unit="", symbols=symbols)


def source_of_group(group: Any) -> Source:
    reader = group.universe.trajectory
    return Source("MDAnalysis", _unit_of(reader), _reader_frames(reader), len(reader), group=group.atoms)


def source_of_file(path: str, form: str) -> Source:
    if form == "XDATCAR":
        return source_of_ase(_xdatcar_images(path), "VASP XDATCAR")
    from MDAnalysis.coordinates.core import reader as reader_of

    if form in ("XTC", "TRR"):
        return Source(form, "nm", _xdr_frames(path, form))
    if form in ("GRO", "PDB"):
        unit, frames = ("nm", _gro_frames(path)) if form == "GRO" else ("Å", _pdb_frames(path))
        return Source(form, unit, frames, topology=lambda: _topology_in(path, form))
    reader = reader_of(path, format=form)
    return Source("AMBER netCDF" if form == "NCDF" else form, _unit_of(reader), _reader_frames(reader), len(reader))
