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
    """A warning about the data or the estimate. Its `code` names the kind; `Result.findings` lists all warnings."""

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
    """Estimates the diffusion constant A of dX = F dt + A dW, and the diffusion coefficient D = A²/2.

    The estimate comes from the time scale on which the data behave like a diffusion. The numbers are the same as those
    of the command `monorun estimate`, bit for bit.

    Args:
        data: The positions. An array may be a series, a table with one sample per row, or tracks with the axes
            (frame, particle, coordinate). NaN and masked values are gaps. Also accepted are a pandas Series or
            DataFrame, such as trackpy's; an xarray object; a list of tracks or of points; an MDAnalysis AtomGroup;
            ASE frames; and the path of a file.
        dt: The time between neighbouring samples, such as 0.04 or "40ms". It is not needed if the data have an index
            or a column of times.
        t: The time of each sample or frame, as numbers, dates or durations. The times may be unevenly spaced. For a
            list of tracks, give one series of times for all of them, or a list with one series per track.
        unit: The unit of the values, such as "nm". It is only a label, and changes no number.
        pixel_size: The length of one pixel, such as "0.122um", if the values are in pixels.
        report_in: A unit of D, such as "um2/s". All results are converted to match it.
        column: The column that holds the values, by name or by its number counted from 1.
        columns: The columns of several coordinates, which are pooled into one estimate.
        time_column: The column of times or frame numbers. "none" treats the rows as evenly spaced.
        track_column: The column of track ids. "none" treats the rows as one series. If the ids start again in each
            movie, give several columns, such as ["movie", "particle"].
        turns_back: How to read a jump back in time: as a "restart" from a checkpoint, whose rows replace the earlier
            ones, or as the start of a new "track". The default, "auto", decides from the data.
        types: The atom types or elements to use from a trajectory.
        topology: For molecular dynamics, the file with the atoms' names and bonds.
        select: The atoms to use, in MDAnalysis's selection language, such as "name OW".
        molecules: Use the centres of mass of the molecules that contain the selected atoms.
        box: The edge lengths of a periodic box, from which the positions are unwrapped.
        period: The period of an angle or another periodic coordinate, which is then unwrapped.
        remove_drift: Subtract the motion that all tracks have in common.
        log: Use the logarithms of the values, as for prices.
        increments: The values are increments, such as returns, and are summed first.
        velocity: The values are a velocity or another rate, and are integrated over time first.
        lon_lat: The two coordinates are longitude and latitude in degrees. The results are in metres.
        as_path: Read a column as positions even if its name suggests a mean squared displacement.
        by_state: Also estimate A(x) and the drift F(x) as functions of the position x. They are returned in the
            result's attribute `by_state`.
        scale: Which diffusive scale to report if there are several. "finest" or "short-time" gives the short-time A,
            and "coarsest" or "long-time" the long-time A.
        k_max: The largest lag, in samples, for `A_star`. That is the uncorrected estimate from the paper by Lindner,
            Schmeißer, Trolldenier and Wegener, which is given for comparison.
        ties: How increments of exactly zero enter the monotone runs. "skip", the default, ignores them, and "strict"
            lets them lengthen a run, as in the paper.
        indicator: The statistic of the run lengths from which the lag of `A_star` is chosen.
        dataset: The array to read from an HDF5 file, an .npz file or an xarray Dataset.
        decimal: The decimal mark of a text file, if it is ambiguous.
        threads: The number of threads for large data. The default is the number of cores available to the process.
            The results do not depend on it.
        per_track: The name of a CSV file to write, with the A and D of each track.
        write_study: The name of a study file to write, with the simplest equation that fits A(x) and F(x).
        overwrite: Let `per_track` and `write_study` replace a file that is not an earlier output of the same kind.
        details: Include the warnings about `A_star` when the result is printed. `findings` always lists them.

    Returns:
        A `Result`. If its `verdict` is "ok", quote `D` with the 95% confidence interval from `D_low` to `D_high`.
        Otherwise read its `reason` first.

    Raises:
        ValueError: If the input is invalid. The message says what is wrong and how to correct it.
    """
    return _run("estimate", data, {name: value for name, value in locals().items() if name != "data"})


def calibrate(
    points: Any,
    v: float,
    *,
    columns: str | Sequence[Column] | None = None,
    track_column: Column | None = None,
    dt: float | str | None = None,
    unit: str | None = None,
    pixel_size: float | str | None = None,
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
    """Fits the fiber lay-down model to measured fibers, as the command `monorun calibrate` does.

    Args:
        points: The points along a fiber, as an array or a DataFrame with one point per row. For several fibers, give
            a list of these. The path of a file is accepted too.
        v: The speed of the belt divided by the speed at which the fiber is produced.
        columns: The columns of the coordinates along and across the belt, by name or by number counted from 1.
        track_column: The column of fiber ids, if the table holds several fibers.
        dt: The arc length between neighbouring points. By default it is estimated from the points, so give it only if
            you know it more precisely.
        unit: The unit of the coordinates, such as "mm", if the data do not state one.
        pixel_size: The length of one pixel, such as "0.2mm", if the coordinates are in pixels.
        frame: The frame of reference of the points: "belt", the default, or "nozzle".
        origin: The position of the nozzle when the first point was laid. By default it is fitted in the belt's frame,
            and is (0, 0) in the nozzle's frame.
        scale, k_max, ties, indicator, dataset, decimal: As for `estimate`.
        write_study: The name of a study file to write, from which `monorun run` and `monorun web` simulate the fitted
            model.
        overwrite: Let `write_study` replace a file that is not an earlier output of the same kind.

    Returns:
        A `Result`. `A` is the diffusion constant of the fiber's angle. `sigma1` and `sigma2` are the throwing ranges,
        which measure the spread of the fiber around its nozzle.

    Raises:
        ValueError: If the input is invalid. The message says what is wrong and how to correct it.
    """
    return _run("calibrate", points, {name: value for name, value in locals().items() if name != "points"})
