"""An HDF5 file that a running study may be writing."""

import atexit
import io
import os
import weakref
from contextlib import suppress
from pathlib import Path
from typing import Any

import h5py

from .files import ResultFileError, open_file, read_history


class _Bytes(io.FileIO):
    def readinto(self, buffer: Any) -> int:
        """One read gives 2 GiB at most, and h5py does not ask again."""
        left = memoryview(buffer).cast("B")
        size = len(left)
        while left and (count := super().readinto(left)):
            left = left[count:]
        return size - len(left)


class ResultFile(h5py.File):  # type: ignore[misc]
    """Reads through Python, so it takes no lock, and shares no cache or setting with other openers in the process."""

    def __init__(self, path: Path) -> None:
        self._path = path.absolute()
        self._name = str(path)
        self._bytes = _Bytes(path)
        try:
            super().__init__(self._bytes, "r")
        except OSError:
            self._bytes.close()
            raise
        # HDF5 would otherwise call into Python after Python has ended.
        _open_files[id(self)] = self

    @property
    def filename(self) -> str:
        return self._name

    def close(self) -> None:
        super().close()
        self._bytes.close()

    def newest(self) -> "ResultFile":
        """Itself, or the file that has taken its name. Opening the name also makes NFS drop what it has cached."""
        with suppress(FileNotFoundError), open(self._path, "rb") as named:
            if not os.path.sameopenfile(named.fileno(), self._bytes.fileno()):
                return open_file(self._path)
        return self

    def reopened(self) -> "ResultFile":
        """The file that has its name now, with a life of its own."""
        return open_file(self._path)

    def history(self) -> list[str]:
        """As it is now. HDF5 keeps the attributes that it has read, so this opens the file anew."""
        with suppress(ResultFileError), open_file(self._path) as anew:
            return read_history(anew)
        return read_history(self)


_open_files: weakref.WeakValueDictionary[int, ResultFile] = weakref.WeakValueDictionary()


@atexit.register
def _close_all() -> None:
    for file in list(_open_files.values()):
        file.close()
