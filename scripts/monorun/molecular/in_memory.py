"""An AtomGroup, a Universe or ASE's frames as an input."""

import io
import os
import warnings
from collections.abc import Iterator
from typing import Any

from ..native import Input
from ..options import Flags
from .particles import Choice
from .sources import source_of_ase, source_of_group
from .stream import records


def _is_from(data: object, package: str) -> bool:
    return any(kind.__module__.split(".")[0] == package for kind in type(data).__mro__)


def is_molecular(data: Any) -> bool:
    one = data[0] if isinstance(data, list | tuple) and data else data
    is_of_iread = getattr(data, "gi_code", None) and f"{os.sep}ase{os.sep}" in data.gi_code.co_filename
    return _is_from(one, "ase") or _is_from(data, "MDAnalysis") or bool(is_of_iread)


def _records_of_group(group: Any, choice: Choice) -> Iterator[bytes]:
    reader = group.universe.trajectory
    current = reader.frame
    try:
        yield from records(lambda: source_of_group(group), choice)
    finally:
        reader[current]


class Pieces:
    """Gives the records in pieces of any size. What interrupts it is raised once the C++ code has returned."""

    def __init__(self, whole: Iterator[bytes]) -> None:
        self.whole, self.rest = whole, io.BytesIO()
        self.interruption: BaseException | None = None

    def read(self, size: int) -> bytes:
        if piece := self.rest.read(size):
            return piece
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self.rest = io.BytesIO(next(self.whole, b""))
        except BaseException as error:
            self.interruption = error
        return self.rest.read(size)

    def close(self) -> None:
        self.whole = iter(())
        if self.interruption:
            raise self.interruption


def molecular_input(data: Any, flags: Flags) -> Input:
    choice = Choice(flags.get("topology", ""), flags.get("select", ""), flags.get("types", ""), "molecules" in flags)
    if _is_from(data, "MDAnalysis"):
        if not hasattr(data, "atoms") or not hasattr(data.universe, "trajectory"):
            raise ValueError("Give a Universe with a trajectory, or an AtomGroup of one.")
        if choice.topology:
            raise ValueError("An AtomGroup has its own topology. Drop topology=.")
        return Input("the atoms", stream=Pieces(_records_of_group(data, choice)))
    if hasattr(data, "positions"):
        raise ValueError('The data are one frame. Give them all, as ase.io.read(name, index=":") does.')
    return Input("the frames", stream=Pieces(records(lambda: source_of_ase(data), choice)))
