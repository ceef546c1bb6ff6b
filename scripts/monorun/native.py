"""Calls the C++ code. ctypes releases the GIL for the length of the call."""

import ctypes
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from .files import Array

LIBRARY = "libmonorun-python.so"


@dataclass(frozen=True)
class Input:
    """A file by its name, or an array with the name that messages give it."""

    name: str
    array: Array | None = None


class _Input(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("header", ctypes.c_char_p),
        ("header_size", ctypes.c_size_t),
        ("data", ctypes.c_void_p),
        ("data_size", ctypes.c_size_t),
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


def _described(name: str, array: Array | None) -> _Input:
    if array is None:
        return _Input(_encoded(name))
    header = _npy_header(array)
    return _Input(_encoded(name), header, len(header), array.ctypes.data, array.nbytes)


def answer(command: str, inputs: Sequence[Input], flags: Mapping[str, str]) -> dict[str, Any]:
    """The program's JSON under `results`, its `rows` and `notebook_rows`, and a calibration's points `xi`."""
    library = _library()
    arrays = [one.array if one.array is None or one.array.flags.forc else one.array.copy() for one in inputs]
    given = (_Input * len(inputs))(*(_described(one.name, array) for one, array in zip(inputs, arrays, strict=True)))
    asked = (_Flag * len(flags))(*(_Flag(name.encode(), _encoded(value)) for name, value in flags.items()))
    pointer = library.monorun_answer(command.encode(), given, len(given), asked, len(asked))
    if not pointer:
        raise MemoryError("Out of memory. Use a part of the data, or a larger machine.")
    try:
        reply: dict[str, Any] = json.loads(ctypes.string_at(pointer))
    finally:
        library.monorun_free(pointer)
    if "bad_input" in reply:
        raise ValueError(reply["bad_input"])
    if "failure" in reply:
        raise OSError(reply["failure"])
    return reply | {"results": json.loads(reply["results"])}
