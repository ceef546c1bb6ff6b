"""`monorun estimate` and `monorun calibrate`, as functions."""

import datetime
import warnings
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from .files import FileName
from .inputs import inputs_of
from .native import answer
from .options import flags_of, with_value
from .result import Result

Column = str | int
Scale = Literal["auto", "finest", "coarsest", "short-time", "long-time"]
Ties = Literal["skip", "strict"]
Indicator = Literal["mean", "remaining", "variance", "frequency"]


# These are about the paper's own estimate, and not about the data.
NOT_WARNED_OF = ("tube_at_k_max", "estimates_disagree")


class DataWarning(UserWarning):
    """A finding about the data, with its `code`. The result keeps them all in `findings`."""

    def __init__(self, text: str = "", code: str = "") -> None:
        super().__init__(text)
        self.code = code


def _run(command: str, data: Any, options: dict[str, Any]) -> Result:
    times = options.pop("t", None)
    flags = flags_of(options)
    inputs = inputs_of(data, times, flags, are_fibers=command == "calibrate")
    if command == "calibrate" and len(inputs) > 1:
        raise ValueError("calibrate takes one file. Put all fibers into it, or pass a list of their arrays.")
    try:
        reply = answer(command, inputs, flags)
    except ValueError as error:
        raise ValueError(with_value(str(error), options)) from None
    for finding in reply["results"]["findings"]:
        if finding["code"] not in NOT_WARNED_OF:
            warnings.warn(DataWarning(finding["text"], finding["code"]), stacklevel=3)
    return Result(
        reply["results"], reply["rows"], reply["notebook_rows"], reply["xi"], reply["rest_of_file"], reply["tracks"]
    )


def estimate(
    data: Any,
    dt: float | str | datetime.timedelta | np.timedelta64 | None = None,
    *,
    t: Any = None,
    unit: str | None = None,
    pixel_size: float | str | None = None,
    report_in: str | None = None,
    column: Column | None = None,
    columns: str | Sequence[Column] | None = None,
    time_column: Column | None = None,
    track_column: Column | Sequence[Column] | None = None,
    turns_back: Literal["auto", "restart", "track"] | None = None,
    types: str | Sequence[Column] | None = None,
    topology: FileName | None = None,
    select: str | None = None,
    molecules: bool = False,
    box: float | str | Sequence[float] | None = None,
    period: float | str | None = None,
    remove_drift: bool = False,
    log: bool = False,
    increments: bool = False,
    velocity: bool = False,
    lon_lat: bool = False,
    as_path: bool = False,
    by_state: bool = False,
    scale: Scale | None = None,
    k_max: int | None = None,
    ties: Ties | None = None,
    indicator: Indicator | None = None,
    dataset: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    threads: int | None = None,
    per_track: FileName | None = None,
    write_study: FileName | None = None,
    overwrite: bool = False,
    details: bool = False,
) -> Result:
    """Estimates D = A²/2 of dX = F dt + A dW, on the time scale at which the data are a diffusion.

    Quote `D` with `D_low` and `D_high` where `verdict` is "ok".
    The numbers are those of `monorun estimate`, bit for bit.

    Args:
        data: A series, a table with a sample a row, or (frame, particle, coordinate), as an array with NaN or a mask
            in its gaps. Or a pandas Series or DataFrame, such as trackpy's; an xarray object; a list of tracks or
            of points; an AtomGroup of MDAnalysis, or ASE's frames; or a file's path.
        dt: The time between neighbouring samples, such as 0.04 or "40ms". A time index or column can stand for it.
        t: The time of each sample or frame, even or not: numbers, dates or durations. For a list of tracks, a list
            of such.
        unit, pixel_size: The unit of the values, such as "nm"; or the length of one of their units, such as "0.122um".
        report_in: Convert the whole answer to this unit of D, such as "um2/s".
        column, columns: The values, or several coordinates to pool: names, or numbers that count from 1.
        time_column, track_column: The times or frames, and the ids of the tracks. "none" takes the rows as they stand.
            Several columns of ids, such as ["movie", "particle"], make one.
        turns_back: What it means when the time goes back.
        types: The atom types or elements of a trajectory's file.
        topology, select, molecules: For molecular dynamics: the file with the atoms' names and bonds; the atoms to
            use, in MDAnalysis's language; and whether to follow the centres of mass of their whole molecules.
        box, period: Unwrap a periodic box with these edges, or an angle.
        remove_drift: Take the motion that all tracks share off each.
        log: Use the logarithms of the values, as for prices.
        increments, velocity: The values are steps, to be summed; or a rate, to be integrated over time.
        lon_lat: The two coordinates are degrees of longitude and latitude. The answer is in metres.
        as_path: Read a column though it is called a mean squared displacement.
        by_state: Also give A(x) and the drift F(x), as `by_state`.
        scale: Which diffusive scale to quote. "coarsest" is the long-time A.
        k_max, ties, indicator: Settings of the paper's own estimate, `A_star`.
        dataset, decimal: The array in an HDF5 or .npz file or an xarray Dataset, and the decimal mark of text.
        threads: For large data. By default, the cores that the process is given. No result depends on it.
        per_track, write_study, overwrite: Write a table of the tracks, or the fitted equation as a study file, and
            let either replace a file of another kind.
        details: Also show the warnings about the paper's own estimate. `findings` always has them.

    Raises:
        ValueError: For bad input, with a sentence that names the fault and its mend.
    """
    return _run("estimate", data, {name: value for name, value in locals().items() if name != "data"})


def calibrate(
    points: Any,
    v: float,
    *,
    columns: str | Sequence[Column] | None = None,
    track_column: Column | None = None,
    dt: float | None = None,
    unit: str | None = None,
    frame: Literal["belt", "nozzle"] | None = None,
    origin: str | Sequence[float] | None = None,
    scale: Scale | None = None,
    k_max: int | None = None,
    ties: Ties | None = None,
    indicator: Indicator | None = None,
    dataset: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    write_study: FileName | None = None,
    overwrite: bool = False,
) -> Result:
    """Fits the lay-down model's A, `sigma1` and `sigma2` to measured fibers, as `monorun calibrate` does.

    Args:
        points: The points along a fiber, a row each, as an array or a DataFrame. Or a list of such; or a file's path.
        v: The belt's speed over the production speed.
        columns: The coordinates along and across the belt: names, or numbers that count from 1.
        track_column: The column that tells several fibers apart.
        dt: The spacing along the fiber, if it is known better than the points show it.
        unit: That of the coordinates, such as "mm", where the data name none.
        frame: "belt", the default, or "nozzle" for points that are seen from there.
        origin: Where the nozzle is at the first point.
        scale, k_max, ties, indicator, dataset, decimal: As for `estimate`.
        write_study, overwrite: Write a study file for `monorun run` and `monorun web`, and let it replace another.

    Raises:
        ValueError: For bad input, with a sentence that names the fault and its mend.
    """
    return _run("calibrate", points, {name: value for name, value in locals().items() if name != "points"})
