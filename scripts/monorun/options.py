"""Keywords as the flags of the command line."""

import datetime
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

Flags = dict[str, str]

SWITCHES = (
    "as_path",
    "by_state",
    "details",
    "increments",
    "log",
    "lon_lat",
    "molecules",
    "overwrite",
    "remove_drift",
    "velocity",
)
OUTPUTS = {"per_track": "tracks.csv", "write_study": "fitted.ini"}


def _text_of(value: Any) -> str:
    if isinstance(value, np.timedelta64):
        in_seconds = np.datetime_data(value.dtype)[0] not in ("Y", "M", "generic")
        return f"{float(value / np.timedelta64(1, 's'))!r}s" if in_seconds else str(value)
    if isinstance(value, datetime.timedelta):
        return _text_of(value.to_numpy() if hasattr(value, "to_numpy") else np.timedelta64(value))
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, list | tuple) or np.ndim(value) > 0:
        return ",".join(map(_text_of, value))
    if type(value) is np.ndarray or hasattr(value, "dims"):  # of no dimension
        return _text_of(np.asarray(value)[()])
    return str(value.item() if isinstance(value, np.generic) else value)


def _is_on(name: str, value: Any) -> bool:
    if value is None or (isinstance(value, int | float | np.bool_ | np.number) and value in (0, 1)):
        return bool(value)
    raise ValueError(f"{name}={value!r}: this is a switch. Give True or False.")


def flags_of(options: Mapping[str, Any]) -> Flags:
    flags = {}
    for name, value in options.items():
        if name in SWITCHES:
            text = "" if _is_on(name, value) else None
        elif value is None or value is False or value is np.False_:
            text = None
        elif name in OUTPUTS and not isinstance(value, str | bytes | os.PathLike):
            raise ValueError(f'{name}={value!r}: name the file to write, as in {name}="{OUTPUTS[name]}".')
        elif value is True or value is np.True_:
            raise ValueError(f"{name}=True: this is no switch. Give it a value, or leave it out.")
        else:
            # A tuple is one name where a table's columns have several levels.
            text = " ".join(map(str, value)) if name == "column" and isinstance(value, tuple) else _text_of(value)
        if text is not None:
            flags[name.replace("_", "-")] = text
    return flags


def with_value(message: str, options: Mapping[str, Any]) -> str:
    """An error that starts with a keyword, as `dt=: ...`, with what it was given."""
    start = re.match(r"(\w+)=: ", message)
    if start is None or options.get(start[1]) is None:
        return message
    value = options[start[1]]
    shown = repr(value) if isinstance(value, str | list | tuple) else _text_of(value)
    return f"{start[1]}={shown}: {message[start.end() :]}"
