"""The records that src/input/molecular/frame_stream.cpp reads. Each starts with a letter: H describes the particles,
F is a frame, N a note, X a fault, and E the end."""

import json
import os
import struct
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import import_module
from itertools import chain, islice

import numpy as np

from .frames import Fault, Frame, Source
from .particles import Choice, Particles
from .sources import source_of_file


def _record(tag: bytes, **content: object) -> bytes:
    text = json.dumps(content, ensure_ascii=False).encode(errors="replace")
    return tag + struct.pack("=Q", len(text)) + text


def _readable(frames: Iterator[Frame], atoms: int, notes: list[tuple[str, str]]) -> Iterator[Frame]:
    """A run that is killed, or still going on, leaves half a frame at the end."""
    count = 1
    try:
        for frame in frames:
            if len(frame.positions) != atoms:
                raise Fault("unreadable", f"frame {count} has {len(frame.positions)} atoms, and the first has {atoms}")
            count += 1
            yield frame
    except (OSError, EOFError, ValueError, IndexError) as error:
        if count < 3:
            raise Fault("unreadable", error) from error
        notes.append(("cut_off", str(count)))


def _only_count(first: Frame, second: Frame) -> bool:
    """A converter that knows no times writes the frames' numbers. No simulation takes steps of 1 ps."""
    return second.time - first.time == 1 and (
        second.step - first.step == 1 or (np.isnan(first.step) and not first.time)
    )


def _records(source: Source, choice: Choice) -> Iterator[bytes]:
    # A reader may fill one array again for each frame.
    start = [replace(frame, positions=frame.positions.copy()) for frame in islice(source.frames, 2)]
    if not start:
        raise Fault("unreadable", "no frame has positions")
    first = start[0]
    if source.time_unit and _only_count(first, start[-1]):
        first = replace(first, time=np.nan)
        yield _record(b"N", code="only_counted", detail="")
    particles = Particles(source, first, choice)
    yield _record(
        b"H",
        format=source.format + ", as centres of mass" * choice.molecules,
        unit=source.unit,
        particles=[str(atom + 1) for atom in particles.followed],
        frames=source.count,
        time_unit=source.time_unit,
        has_times=bool(np.isfinite(first.time)),
        has_steps=bool(np.isfinite(first.step)),
    )
    for frame in chain([first], _readable(chain(start[1:], source.frames), len(first.positions), particles.notes)):
        parts = ([frame.time, frame.step], frame.box.ravel(), particles.positions(frame).ravel())
        yield b"F" + np.concatenate(parts, dtype=float).tobytes()
    if particles.pools_bonded_atoms(frame):
        particles.notes.append(("bonded", "" if "resnames" in particles.namings else "needs a topology"))
    for code, detail in particles.notes:
        yield _record(b"N", code=code, detail=detail)
    yield b"E"


def records(open_source: Callable[[], Source], choice: Choice) -> Iterator[bytes]:
    try:
        yield from _records(open_source(), choice)
    except Fault as fault:
        yield _record(b"X", code=fault.code, detail=fault.detail)
    except MemoryError:
        yield _record(b"X", code="memory", detail="")
    except Exception as error:  # the libraries raise all kinds for a damaged file
        yield _record(b"X", code="unreadable", detail=" ".join(str(error).split()) or type(error).__name__)


def main(topology: str, select: str, types: str, molecules: str, form: str, path: str) -> None:
    """What src/input/molecular/python_reader.cpp starts."""
    out = os.fdopen(os.dup(1), "wb", 1 << 16)
    os.dup2(2, 1)  # for what a library prints
    warnings.simplefilter("ignore")
    import_module("ase.io" if form == "XDATCAR" else "MDAnalysis")
    if topology or select:
        import_module("MDAnalysis")
    out.write(b"R")
    out.flush()
    out.writelines(records(lambda: source_of_file(path, form), Choice(topology, select, types, bool(molecules))))
    out.flush()
