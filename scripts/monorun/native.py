"""Calls the C++ code. ctypes releases the GIL for the length of the call."""

import ctypes
import json
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from .columns import Column
from .files import Array

LIBRARY = "libmonorun-python.so"


class Stream(Protocol):
    def read(self, size: int) -> bytes: ...
    def close(self) -> None: ...


@dataclass(frozen=True)
class Input:
    """A file by its name; or an array, columns or a stream of frames, with the name that messages give them.

    An array with `particles` is a trajectory, and the columns beside it may hold the times of its frames.
    """

    name: str
    array: Array | None = None
    columns: Sequence[Column] = ()
    particles: Sequence[str] | None = None  # their names, or none
    unit: str = ""  # of a trajectory
    settings: Sequence[str] = ()  # as "key: value", among which the spacing may be
    format: str = "NumPy"
    knows_time_axis: bool = False  # of a trajectory, from the names of its dimensions or from its times
    # What goes unused, for findings.
    box: str = ""
    replaced_times: Sequence[str] = ()
    doubted_times: Sequence[str] = ()
    is_of_study: bool = False
    stream: Stream | None = None


_ReadStream = ctypes.CFUNCTYPE(ctypes.c_size_t, ctypes.c_void_p, ctypes.c_size_t)


class _Input(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("header", ctypes.c_char_p),
        ("header_size", ctypes.c_size_t),
        ("data", ctypes.c_void_p),
        ("data_size", ctypes.c_size_t),
        ("description", ctypes.c_char_p),
        ("columns", ctypes.POINTER(ctypes.c_void_p)),
        ("read_stream", _ReadStream),
    )


class _Flag(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("value", ctypes.c_char_p))


@cache
def _library() -> ctypes.CDLL:
    here = Path(__file__).resolve().parent
    named = os.environ.get("MONORUN_LIBRARY")
    places = [Path(named)] if named else [here / LIBRARY, here.parents[1] / "build" / LIBRARY]
    path = next((place for place in places if place.exists()), None)
    if path is None:
        raise ImportError(
            f"There is no {places[0]}. Install monorun with `pip install`, or build it with scripts/quickstart.sh."
        )
    library = ctypes.CDLL(str(path))
    library.monorun_answer.argtypes = (ctypes.c_char_p, *(ctypes.c_void_p, ctypes.c_size_t) * 2)
    library.monorun_answer.restype = ctypes.c_void_p
    library.monorun_free.argtypes = (ctypes.c_void_p,)
    library.monorun_free.restype = None
    return library


def _npy_header(array: Array) -> bytes:
    """Of format 3.0, whose names may be any text."""
    text = repr(np.lib.format.header_data_from_array_1_0(array)).encode() + b"\n"
    return b"\x93NUMPY\x03\x00" + len(text).to_bytes(4, "little") + text


def _encoded(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"{text!r} holds a zero byte. Remove it.")
    return os.fsencode(text)


def _contiguous(one: Input) -> Input:
    return replace(
        one,
        array=one.array if one.array is None or one.array.flags.forc else one.array.copy(),
        columns=[replace(column, values=np.require(column.values, requirements=["C", "A"])) for column in one.columns],
    )


def _description(one: Input) -> bytes:
    """As src/python/given_columns.cpp reads it."""
    columns = [vars(column) | {"values": None, "is_real": column.values.dtype.kind == "f"} for column in one.columns]
    lengths = {len(column.values) for column in one.columns}
    if len(lengths) > 1:
        raise ValueError(f"The columns of {one.name} differ in length. Give each a value for every row.")
    described = {"array": None, "columns": columns, "rows": max(lengths, default=0), "particles": one.particles or []}
    return json.dumps(vars(one) | described, ensure_ascii=False).encode(errors="replace")


def _read_into(stream: Stream, buffer: int, size: int) -> int:
    piece = stream.read(size)
    ctypes.memmove(buffer, piece, len(piece))
    return len(piece)


def _described(one: Input) -> _Input:
    given = _Input(_encoded(one.name))
    if one.stream is not None:
        given.read_stream = _ReadStream(partial(_read_into, one.stream))
    if one.array is not None:
        header = _npy_header(one.array)
        given = _Input(_encoded(one.name), header, len(header), one.array.ctypes.data, one.array.nbytes)
    if one.columns or one.particles is not None:
        given.description = _description(one)
        given.columns = (ctypes.c_void_p * len(one.columns))(*(column.values.ctypes.data for column in one.columns))
    return given


def answer(command: str, inputs: Sequence[Input], flags: Mapping[str, str]) -> dict[str, Any]:
    """The program's JSON under `results`, and the other arguments of a Result."""
    library = _library()
    inputs = [_contiguous(one) for one in inputs]  # and kept for the length of the call
    given = (_Input * len(inputs))(*map(_described, inputs))
    flags = {**flags, "python": sys.executable, "module-folder": str(Path(__file__).resolve().parents[1])}
    asked = (_Flag * len(flags))(*(_Flag(name.encode(), _encoded(value)) for name, value in flags.items()))
    pointer = library.monorun_answer(command.encode(), given, len(given), asked, len(asked))
    if not pointer:
        raise MemoryError("Out of memory. Use a part of the data, or a larger machine.")
    try:
        reply: dict[str, Any] = json.loads(ctypes.string_at(pointer))
    finally:
        library.monorun_free(pointer)
    for one in inputs:
        if one.stream is not None:
            one.stream.close()
    if "bad_input" in reply:
        raise ValueError(reply["bad_input"])
    if "failure" in reply:
        raise OSError(reply["failure"])
    return reply | {"results": json.loads(reply["results"])}
