"""A measured web: a scan or a table of weights, as an array."""

import sys
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..files import Array, ResultFileError

FEWEST_PIXELS = 16  # a side
MOST_CLIPPED = 0.01
# What each value of --grey assumes.
ASSUMPTIONS = {
    "proportional": "The values are taken as proportional to the weight, with 0 for no fibers and no gamma curve.",
    "linear": "The values are taken as linear in the weight, with an unknown offset and factor of either sign.",
    "transmitted": "The values are taken as light that passed through the web, which falls exponentially with the"
    " weight at an unknown rate.",
}


@dataclass(frozen=True)
class MeasuredMap:
    name: str
    values: Array  # proportional to the weight, or only linear in it
    pixel: float  # in the study's unit of length
    grey: str
    doubts: list[str]

    @property
    def has_known_contrast(self) -> bool:
        return self.grey == "proportional"


def read_image(path: Path) -> tuple[Array, list[str]]:
    from PIL import Image

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            with Image.open(path) as image:
                is_grey = image.mode in ("L", "I", "F") or image.mode.startswith("I;16")
                values = np.asarray(image if is_grey else image.convert("RGBA"))
                frames, is_jpeg = getattr(image, "n_frames", 1), image.format == "JPEG"
    except Image.DecompressionBombError as error:
        raise ResultFileError(
            f"--measured: {path} has over {2 * Image.MAX_IMAGE_PIXELS} pixels, the limit. Crop it."
        ) from error
    except (OSError, ValueError, SyntaxError) as error:
        raise ResultFileError(f"--measured: {path} does not open as an image ({error}). Save it as PNG.") from error
    doubts = [f"The file holds {frames} images, and the first was used."] if frames > 1 else []
    if is_jpeg:
        doubts.append("JPEG changes the finest detail. Save the scan as PNG or TIFF if you can.")
    if not is_grey:
        values = grey_of_colours(values, path)
    if values.dtype.kind == "u":
        white = np.iinfo(values.dtype).max
        for end, share in (("white", np.mean(values == white)), ("black", np.mean(values == 0))):
            if share > MOST_CLIPPED:
                doubts.append(f"{share:.0%} of the pixels are fully {end}. If they are clipped, the CV is too low.")
    return values, doubts


def grey_of_colours(rgba: Array, path: Path) -> Array:
    if rgba[..., 3].min() < rgba[..., 3].max():
        raise ResultFileError(f"--measured: {path} has transparent parts. Crop it to the web.")
    # In a tinted scan the channels rise and fall together. In false colours they don't.
    channels = rgba[..., :3].reshape(-1, 3)[:: 1 + rgba.size // 400_000].astype(float)
    shares = channels / np.maximum(channels.sum(axis=1, keepdims=True), 30)
    if shares[channels.sum(axis=1) >= 30].std(axis=0).max(initial=0) > 0.04:
        raise ResultFileError(
            f"--measured: {path} is in false colours, which give no weight. Save it in grey, or give a table."
        )
    return np.asarray(rgba[..., :3].mean(axis=2, dtype=np.float32).round().astype(np.uint8))


def counts_up(values: Array) -> bool:
    """As the numbers or the places of rows and columns do, perhaps rounded."""
    steps = np.diff(values)
    return bool(len(steps) > 2 and steps.mean() != 0 and np.all(np.abs(steps / steps.mean() - 1) < 0.2))


def grid_of_points(table: Array, path: Path, pixel: float) -> Array:
    (xs, rows), (ys, columns) = (np.unique(table[:, i], return_inverse=True) for i in (0, 1))
    if not (
        counts_up(xs) and counts_up(ys) and len(np.unique(rows * len(ys) + columns)) == len(xs) * len(ys) == len(table)
    ):
        raise ResultFileError(
            f"--measured: {path} has three columns, but the first two are no even grid with each place once."
            " Give x, y and the weight of every cell, or the weights alone, one row of cells per line."
        )
    steps = np.array([np.ptp(places) / (len(places) - 1) for places in (xs, ys)])
    # The places may be in metres, cm, mm or µm.
    if not any(np.allclose(steps, pixel * factor, rtol=0.02, atol=0) for factor in (1, 1e2, 1e3, 1e6)):
        raise ResultFileError(
            f"--measured: the cells of {path} are {steps[0]:.4g} by {steps[1]:.4g}, by its first two columns."
            " They must be square, with the side that --pixel gives."
        )
    grid = np.empty((len(xs), len(ys)))
    grid[rows, columns] = table[:, 2]
    return grid


def read_table(path: Path, pixel: float) -> Array:
    """The program has read the file, and passes its columns of numbers on standard input."""
    count = int(sys.stdin.buffer.readline())
    table = np.frombuffer(sys.stdin.buffer.read(), dtype=float).reshape(count, -1).T
    # A header of numbers, as pandas writes over a map, or over the weights beside two unnamed places.
    if (counts_up(table[0, 1:]) and count > 4) or (count == 3 and np.isnan(table[0, :2]).all()):
        table = table[1:]
    if counts_up(table[:, 0]) and count > 3:
        table = table[:, 1:]
    if not np.isfinite(table).all():
        row, column = np.argwhere(~np.isfinite(table))[0] + 1
        raise ResultFileError(
            f"--measured: {path} has no weight in row {row}, column {column} of its weights. Crop it."
        )
    return grid_of_points(table, path, pixel) if table.shape[1] == 3 else table


def read_measured(path: Path, is_table: bool, pixel: float, grey: str) -> MeasuredMap:
    values, doubts = (read_table(path, pixel), []) if is_table else read_image(path)
    if min(values.shape) < FEWEST_PIXELS:
        raise ResultFileError(
            f"--measured: {path} has {values.shape[0]} x {values.shape[1]} values, and a map needs {FEWEST_PIXELS} a"
            " side. Measure a larger piece."
        )
    if not np.isfinite(values).all() or values.min() == values.max():
        raise ResultFileError(f"--measured: {path} is blank, or has pixels without a value. Crop it to the web.")
    if grey == "transmitted":
        if values.min() <= 0:
            raise ResultFileError(f"--grey transmitted: {path} has pixels that no light reached. Use --grey linear.")
        values = np.log(values.max() / values.astype(np.float32))
    if grey == "proportional" and values.mean() <= 0:
        raise ResultFileError(f"--measured: the mean of {path} is not above 0, so it is no weight. Use --grey linear.")
    return MeasuredMap(path.name, values, pixel, grey, doubts)
