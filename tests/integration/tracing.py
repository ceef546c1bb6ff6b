"""What an image analysis makes of a fiber. Each takes points on the belt, in pixels, and gives points."""

import numpy as np


def without_repeats(points):
    return points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]


def every_pixel(points):
    """All pixels that the fiber passes through, which mostly share a side."""
    parts = int(np.ceil(4 * np.abs(np.diff(points, axis=0)).max()))
    at = np.arange((len(points) - 1) * parts + 1) / parts
    return without_repeats(np.round(np.column_stack([np.interp(at, np.arange(len(points)), x) for x in points.T])))


def chain(points):
    """A skeleton: the same without the pixels that only turn a corner."""
    pixels = every_pixel(points)
    is_corner = np.r_[False, np.abs(pixels[2:] - pixels[:-2]).max(axis=1) <= 1, False]
    # Of corners in a row, every other one goes.
    places = np.arange(len(pixels))
    in_a_row = places - np.maximum.accumulate(np.where(is_corner, 0, places))
    return without_repeats(pixels[in_a_row % 2 == 0])


def whole_pixels(points, apart):
    """Points about so many pixels apart, rounded."""
    step = np.median(np.hypot(*np.diff(points, axis=0).T))
    return np.round(points[:: max(1, round(apart / step))])


def simplified(points, tolerance):
    """By the rule of Douglas and Peucker, with all segments of a round split at once."""
    z = points[:, 0] + 1j * points[:, 1]
    is_kept = np.zeros(len(z), bool)
    is_kept[[*range(0, len(z), 2000), -1]] = True
    while True:
        kept = np.flatnonzero(is_kept)
        segment = np.minimum(np.cumsum(is_kept) - 1, len(kept) - 2)
        start, chord = z[kept[segment]], np.diff(z[kept])[segment]
        share = np.clip(((z - start) * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-300), 0, 1)
        distance = np.abs(z - start - share * chord)
        farthest = np.flatnonzero(
            (distance > tolerance) & (distance == np.maximum.reduceat(distance, kept[:-1])[segment])
        )
        if len(farthest) == 0:
            return points[kept]
        is_kept[farthest[np.unique(segment[farthest], return_index=True)[1]]] = True
