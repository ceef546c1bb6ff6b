"""pandas objects as arrays of records, which the program's reader takes like any table."""

from typing import Any

import numpy as np

from .files import Array


def is_pandas(data: object) -> bool:
    return hasattr(data, "iloc") and hasattr(data, "index")


def _values_of(column: Any) -> Array:
    """Of a Series or an Index."""
    import pandas

    values = pandas.Index(column)
    if isinstance(values, pandas.CategoricalIndex):
        values = pandas.Index(np.asarray(values))
    if isinstance(values, pandas.PeriodIndex):
        values = values.to_timestamp()
    if values.inferred_type in ("date", "datetime") or getattr(values, "tz", None) is not None:
        values = pandas.to_datetime(values, utc=True).tz_localize(None)
    if isinstance(values.dtype, np.dtype) and values.dtype.kind != "O":
        return np.asarray(values)
    try:
        return np.asarray(pandas.Series(values).to_numpy(dtype=float, na_value=np.nan))
    except (TypeError, ValueError):
        return np.array([b"" if pandas.isna(value) is True else str(value).encode() for value in values], dtype="S")


def _index_columns(index: Any, is_series: bool) -> dict[str, Array]:
    """An index that only numbers the rows says nothing. Other whole numbers count frames, so that lost rows show."""
    if index.nlevels > 1:
        levels = (index.get_level_values(i) for i in range(index.nlevels))
        return {str(level.name or f"level_{i}"): _values_of(level) for i, level in enumerate(levels)}
    values = _values_of(index)
    if values.dtype.kind in "iu":
        if index.name is not None:
            return {str(index.name): values}
        is_plain = np.all(np.diff(values) == 1) or not (index.is_monotonic_increasing and index.is_unique)
        return {} if is_plain else {"frame" if is_series else "index": values}
    if values.dtype.kind == "S":
        return {} if index.name is None else {str(index.name): values}
    return {"time" if index.name is None else str(index.name): values}


def from_pandas(data: Any) -> tuple[Array, str | None]:
    """The records, and the name of the index if that is their time."""
    is_series = data.ndim == 1
    named = [("value" if data.name is None else data.name, data)] if is_series else list(data.items())
    columns = {str(name): _values_of(column) for name, column in named}
    if len(columns) < len(named):
        raise ValueError("The table has two columns of one name. Rename or drop one.")
    # trackpy keeps the frame both as a column and as the index.
    index = {name: values for name, values in _index_columns(data.index, is_series).items() if name not in columns}
    if is_series and not index:
        return next(iter(columns.values())), None
    # The index comes last, so that columns keep their numbers.
    table = columns | index
    records = np.empty(len(data), [(name, values.dtype) for name, values in table.items()])
    for name, values in table.items():
        records[name] = values
    is_time = data.index.nlevels == 1 and any(values.dtype.kind in "fMm" for values in index.values())
    return records, next(iter(index)) if is_time else None
