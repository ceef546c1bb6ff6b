"""pandas objects as columns, which the program's reader takes like any table."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from .columns import Column, column_of
from .files import Array

CLOCK_NAME = re.compile(r"time|date|frame|step|slice|^t\b|^t_", re.IGNORECASE)
CALENDAR_NAME = re.compile(r"(year|quarter|month|week|day|hour|minute|second)s?", re.IGNORECASE)
NUMBERED_WORD = re.compile(r"([A-Za-z_ ]*)(-?\d+\.?\d*(?:e[-+]?\d+)?)")
TRACK_NAME = re.compile(r"particle|track|traj", re.IGNORECASE)
TRACK_COLUMN = re.compile(r"(particle|track|traj|trajectory)[ _]?(id)?", re.IGNORECASE)


def is_pandas(data: object) -> bool:
    return hasattr(data, "iloc") and hasattr(data, "index")


def values_of(column: Any) -> Array:
    """Of a Series or an Index, whatever backs it. Dates are in UTC."""
    import pandas

    series = pandas.Series(column.array)
    kind = series.dtype.kind
    if isinstance(series.dtype, pandas.CategoricalDtype) and len(series.cat.categories) > 0:
        codes = series.cat.codes.to_numpy()
        return np.ma.masked_array(values_of(series.cat.categories)[codes], codes < 0)
    if isinstance(series.dtype, pandas.IntervalDtype):
        return values_of(series.array.mid)
    if isinstance(series.dtype, pandas.PeriodDtype):
        series = series.dt.to_timestamp()
    if isinstance(series.dtype, pandas.DatetimeTZDtype):
        series = series.dt.tz_convert(None)
    if isinstance(series.dtype, np.dtype) and series.dtype.kind != "O":
        return np.asarray(series)
    if kind == "f":
        return np.asarray(series.to_numpy(float, na_value=np.nan))
    if kind in "Mm" and hasattr(series.dtype, "pyarrow_dtype"):
        import pyarrow

        return np.asarray(pyarrow.chunked_array(pyarrow.array(series.array)).to_numpy())
    if kind in "iu" and not series.hasnans:
        return np.asarray(series.to_numpy(f"{kind}8"))
    return np.asarray(series.to_numpy(object))


def _named(values: Any, name: Any) -> Column:
    """Columns of several levels go by each part of their name too."""
    if not isinstance(name, tuple):
        return replace(column_of(values_of(values)), name=str(name))
    parts = [str(part) for part in name if part != ""]
    return replace(column_of(values_of(values)), name=str(name), aliases=(*parts, " ".join(parts)))


def _counts_frames(numbers: Array) -> bool:
    """As the reader has it: two in three steps go one way."""
    steps = np.diff(numbers)
    return bool(3 * max(np.sum(steps > 0), np.sum(steps < 0)) >= 2 * len(steps))


def _with_words_as_numbers(column: Column) -> Column:
    """An index such as "0.25" or "frame_17", or one of numbers that a row "Mean" has turned into words."""
    found = [NUMBERED_WORD.fullmatch(word) for word in column.words]
    numbered = [match for match in found if match]
    is_one_each = len(column.words) > len(column.values) / 2
    if not is_one_each or len(numbered) < 0.9 * len(found) or len({match[1] for match in numbered}) > 1:
        return column
    numbers = np.array([float(match[2]) if match else np.nan for match in found])[column.values]
    return replace(column, values=numbers, words=[])


def _single_index(index: Any, is_series: bool) -> list[Column]:
    """An index that only numbers the rows says nothing. Other whole numbers may count frames."""
    column = _named(index, "index" if index.name is None else index.name)
    if column.words and not TRACK_NAME.search(column.name):
        column = _with_words_as_numbers(column)
    if index.name is None and not column.words and not column.tick[0] and index.dtype.kind == "O":
        present = column.values[~np.isnan(column.values)]
        if np.all(present == np.round(present)):
            return [replace(column, name="frame" if _counts_frames(present) else "index", by_name_only=True)]
    if not column.is_whole and not column.words:
        is_id = TRACK_NAME.search(column.name) and not CLOCK_NAME.search(column.name)
        return [replace(column, name="time" if index.name is None else column.name, is_time=not is_id)]
    if column.words:
        return [replace(column, name="label", by_name_only=True) if index.name is None else column]
    if index.name is not None:
        return [replace(column, aliases=("index",), by_name_only=True)]
    if np.all(np.diff(column.values) == 1):
        return []
    is_frame = is_series and _counts_frames(column.values)
    return [replace(column, name="frame" if is_frame else "index", by_name_only=True)]


def _levels(index: Any, columns: list[Column]) -> tuple[list[Column], list[Column]]:
    """The levels, and the columns that together tell the tracks apart: all levels but the clock."""
    names = [f"level_{i}" if name is None else name for i, name in enumerate(index.names)]
    levels = [_named(index.get_level_values(i), name) for i, name in enumerate(names)]
    clocks = [i for i, level in enumerate(levels) if level.tick[0] or CLOCK_NAME.search(level.name)]
    # Levels such as (date, hour) are one time.
    if CALENDAR_NAME.fullmatch(levels[-1].name):
        clocks += [i for i, level in enumerate(levels) if CALENDAR_NAME.fullmatch(level.name)]
    if not clocks and not TRACK_NAME.search(levels[-1].name):
        clocks = [len(levels) - 1]
        if levels[-1].is_whole:
            levels[-1] = replace(levels[-1], aliases=("index",))
        elif not levels[-1].words:
            levels[-1] = replace(levels[-1], is_time=True)
    # A level that numbers the rows, or never changes, is no id.
    counts = [len(np.unique(level.values)) for level in levels]
    ids = [level for i, level in enumerate(levels) if i not in clocks and 1 < counts[i] <= len(index) / 2]
    own = [column for column in columns if TRACK_COLUMN.fullmatch(column.name) and column.name not in names]
    return [replace(level, by_name_only=True) for level in levels], ids and ids + own[:1]


def from_pandas(data: Any) -> tuple[list[Column], list[Column]]:
    """The columns, and those that the index makes the ids of tracks. The index comes last, so that columns keep
    their numbers."""
    is_series = data.ndim == 1
    named = [("value" if data.name is None else data.name, data)] if is_series else data.items()
    columns = [_named(values, name) for name, values in named]
    index, ids = _levels(data.index, columns) if data.index.nlevels > 1 else (_single_index(data.index, is_series), [])
    for level in index:
        same = [column for column in columns if column.name == level.name]
        # trackpy keeps the frame both as a column and as the index.
        if not same:
            columns.append(level)
        elif not _are_equal(same[0], level):
            aliases = (*level.aliases, level.name)
            columns.append(replace(level, name=f"index {level.name}", aliases=aliases, is_time=False))
    return _with_days_as_words(columns), ids


def _are_equal(one: Column, other: Column) -> bool:
    return one.words == other.words and np.array_equal(one.values, other.values, equal_nan=True)


def _with_days_as_words(columns: list[Column]) -> list[Column]:
    """The reader joins a date and a time of day where both are words, as in a file."""
    if not any(re.match(r"\d+:\d\d", word) for column in columns for word in column.words[:3]):
        return columns
    return [_days_as_words(column) if column.tick[0] else column for column in columns]


def _days_as_words(stamps: Column) -> Column:
    ticks_a_day = max(1, round(86400 * stamps.tick[1] / stamps.tick[0]))
    days, rest = np.divmod(stamps.values, ticks_a_day)
    if rest.any() or stamps.tick[0] > 86400:
        return stamps
    distinct, codes = np.unique(days, return_inverse=True)
    return replace(stamps, values=codes.astype(np.int64), words=list(map(str, distinct.astype("M8[D]"))), tick=(0, 1))
