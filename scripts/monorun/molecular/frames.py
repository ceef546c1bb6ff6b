"""What all sources of frames give."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..files import Array

NO_BOX = np.zeros((3, 3))


class Fault(Exception):
    """src/input/molecular/frame_stream.cpp has the sentence for each code."""

    def __init__(self, code: str, detail: object = "") -> None:
        self.code, self.detail = code, " ".join(str(detail).split())


@dataclass(frozen=True)
class Frame:
    positions: Array
    box: Array  # an edge a row, and zeros for an open direction
    time: float = np.nan
    step: float = np.nan

    def nearest_images(self, vectors: Array) -> Array:
        if not self.box.any():
            return vectors
        nearest: Array = vectors - np.round(vectors @ np.linalg.pinv(self.box)) @ self.box
        return nearest


@dataclass(frozen=True)
class Source:
    format: str
    unit: str
    frames: Iterator[Frame]
    count: int = 0  # of the frames, if it is known
    time_unit: str = "ps"
    group: Any = None  # the caller's AtomGroup
    topology: Callable[[], Any] | None = None  # where the file is its own
    symbols: Array | None = None  # where it names only the elements

    @property
    def angstroms(self) -> float:
        return 10 if self.unit == "nm" else 1
