"""Which settings of a study agree with a measured web, by the spectra of their maps. See docs/measured-webs.md."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..files import Array, ResultFileError
from ..study import Study
from .measured_map import FEWEST_PIXELS, MeasuredMap

SIZE_TOLERANCE = 0.02  # between a whole number of pixels and one of cells
MOST_WEBS = 16  # of a setting
LARGEST_SIDE = 2048  # of a map that is compared, in common cells
FEWEST_WAVES = 12  # in a band, whose mean power is then nearly log-normal
FEWEST_BANDS = 4
# Of a band's power: for the sizes' mismatch and the maps' different edges, in each band and in all alike.
BAND_ALLOWANCE = COMMON_ALLOWANCE = 0.03
LEAST_P = 0.01


def whole_blocks(cell: float, pixel: float) -> tuple[int, int]:
    """The fewest cells and pixels that span the same length."""
    ratio = max(cell, pixel) / min(cell, pixel)
    few = next(n for n in range(1, 100) if abs(round(n * ratio) / (n * ratio) - 1) <= SIZE_TOLERANCE)
    return (few, round(few * ratio)) if cell >= pixel else (round(few * ratio), few)


def in_blocks(values: Array, side: int) -> Array:
    rows, columns = (min(size // side, LARGEST_SIDE) for size in values.shape)
    return np.asarray(
        values[: rows * side, : columns * side].reshape(rows, side, columns, side).mean((1, 3), dtype=float)
    )


def fluctuation(weights: Array) -> Array:
    """Over the mean, and less the plane that uneven lighting would add."""
    rest = weights / (abs(weights.mean()) or 1)
    rest -= rest.mean()
    for axis, size in enumerate(rest.shape):
        ramp = np.expand_dims(np.arange(size) - (size - 1) / 2, 1 - axis)
        rest -= ramp * (ramp * rest).mean() / (ramp**2).mean()
    return np.asarray(rest)


def frequencies(shape: tuple[int, ...]) -> Array:
    return np.asarray(np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.fftfreq(shape[1])).ravel())


def cv_of_squares(maps: Array, sides: Array) -> Array:
    return np.array([in_blocks(maps, side).std() for side in sides])


@dataclass(frozen=True)
class BandPowers:
    """The mean power of the waves in each band, scaled so that white noise shows its variance."""

    mean: Array
    peakedness: Array  # the variance of a wave's power over the band, as a multiple of that of even noise
    waves: Array  # independent ones


class Bands:
    """Half an octave wide or more, from the longest waves that all maps hold four times."""

    def __init__(self, shapes: list[tuple[int, ...]]) -> None:
        self.edges = [4 / min(min(shape) for shape in shapes)]
        sorted_frequencies = [np.sort(frequencies(shape)) for shape in set(shapes)]

        def has_enough(low: float, high: float) -> bool:
            return all(np.diff(np.searchsorted(own, [low, high]))[0] >= 2 * FEWEST_WAVES for own in sorted_frequencies)

        for edge in 0.999 * 2.0 ** np.arange(-12, -0.9, 0.5):
            if edge > 1.2 * self.edges[-1] and has_enough(self.edges[-1], edge):
                self.edges.append(edge)
        if has_enough(self.edges[-1], 0.7072):
            self.edges.append(0.7072)

    @property
    def wavelengths(self) -> Array:
        return np.asarray(1 / np.sqrt(np.multiply(self.edges[1:], self.edges[:-1])))

    def powers_of(self, maps: list[Array]) -> BandPowers:
        band = np.searchsorted(self.edges, frequencies(maps[0].shape), side="right")
        powers = [np.abs(np.fft.fft2(one).ravel()) ** 2 / one.size for one in maps]

        def by_band(values: Array | None) -> Array:
            return np.bincount(band, values, len(self.edges) + 1)[1:-1]

        count = by_band(None) * len(maps)
        mean, squares = (by_band(np.sum([power**n for power in powers], axis=0)) / count for n in (1, 2))
        return BandPowers(mean, np.maximum(1, squares / np.maximum(mean, 1e-150) ** 2 / 2), count / 2)


def chance_of(chi_square: float, freedom: int) -> float:
    """By Wilson and Hilferty's cube root."""
    z = ((chi_square / freedom) ** (1 / 3) - 1 + 2 / (9 * freedom)) / math.sqrt(2 / (9 * freedom))
    return math.erfc(z / math.sqrt(2)) / 2


@dataclass(frozen=True)
class Fit:
    chi_square: float
    freedom: int
    contrast: float  # the measured CV over the setting's
    noise: float  # the variance that it adds to a cell

    @property
    def p(self) -> float:
        return chance_of(self.chi_square, self.freedom)

    @property
    def agrees(self) -> bool:
        return self.p >= LEAST_P


def fit_spectrum(measured: BandPowers, model: BandPowers, has_known_contrast: bool) -> Fit:
    """Measured = contrast^2 (model + white noise), in logarithms. The noise is tried over a wide range."""
    noise = np.append(0, np.geomspace(1e-3, 1e2, 400))[:, None] * model.mean[-1]
    expected = np.maximum(model.mean, 1e-300) + noise
    share = model.mean / expected
    variance = (
        (1 + (model.peakedness - 1) * share**2) / measured.waves
        + model.peakedness * share**2 / model.waves
        + BAND_ALLOWANCE**2
    )
    # The logarithm of a mean of powers falls short by half its variance.
    misfit = np.log(np.maximum(measured.mean, 1e-300) / expected) + 1 / (2 * measured.waves)
    prior = 1 / COMMON_ALLOWANCE**2 if has_known_contrast else 0
    level = (misfit / variance).sum(axis=1) / ((1 / variance).sum(axis=1) + prior)
    chi_square = ((misfit - level[:, None]) ** 2 / variance).sum(axis=1) + prior * level**2
    best = int(chi_square.argmin())
    gain = 1.0 if has_known_contrast else float(np.exp(level[best]))
    freedom = len(model.mean) - (1 if has_known_contrast else 2)
    return Fit(float(chi_square[best]), freedom, math.sqrt(gain), gain * float(noise[best, 0]))


class Comparison:
    """All maps are weighed in common cells of the side `cell`."""

    def __init__(self, study: Study, measured: MeasuredMap) -> None:
        self.study, self.measured = study, measured
        self.cells, pixels = whole_blocks(study.file.attrs["cell"], measured.pixel)
        self.cell = self.cells * float(study.file.attrs["cell"])
        self.points: list[int] = np.flatnonzero(study.done.any(axis=1)).tolist()
        if "weight" not in study.file:
            raise ResultFileError(
                "--measured needs the webs' maps. Lay them with web.keep_map = yes and another --out."
            )
        if not self.points:
            raise ResultFileError("--measured: no web of the study is finished. Run it again first.")
        shapes = [self._shape_at(point) for point in self.points]
        own_shape = tuple(min(size // pixels, LARGEST_SIDE) for size in measured.values.shape)
        for shape, whose, mend in (
            (
                own_shape,
                "the measured map",
                "Check --pixel, measure a larger piece, or lay the webs with a smaller web.cell",
            ),
            (min(shapes, key=min), "a simulated web", "Check --pixel, or raise web.length and web.nozzles"),
        ):
            if min(shape) < FEWEST_PIXELS or len(Bands([shape]).edges) <= FEWEST_BANDS - 1:
                raise ResultFileError(
                    f"--measured: in cells of {self.cells} simulated cell(s) or {pixels} pixel(s) a side, {whose} has"
                    f" only {shape[0]} x {shape[1]}, which is too few to compare. {mend}."
                )
        self.map = fluctuation(in_blocks(measured.values, pixels))
        self.bands = Bands([self.map.shape, *shapes])
        self.powers = self.bands.powers_of([self.map])
        self.models = {point: self.bands.powers_of(self.maps_at(point)) for point in self.points}
        self.fits = self.fits_with(measured.has_known_contrast)

    def _shape_at(self, point: int) -> tuple[int, ...]:
        profile = self.study.file["profile"][point, int(self.study.done[point].argmax())]
        sizes = (int(np.count_nonzero(~np.isnan(profile))), len(self.study.file["along"]))
        return tuple(min(size // self.cells, LARGEST_SIDE) for size in sizes)

    def maps_at(self, point: int) -> list[Array]:
        across, along = (size * self.cells for size in self._shape_at(point))
        weight, replicates = self.study.file["weight"], np.flatnonzero(self.study.done[point])[:MOST_WEBS]
        return [fluctuation(in_blocks(weight[point, i, :across, :along], self.cells)) for i in replicates]

    def fits_with(self, has_known_contrast: bool) -> dict[int, Fit]:
        """By point, the best first."""
        fits = {point: fit_spectrum(self.powers, model, has_known_contrast) for point, model in self.models.items()}
        return dict(sorted(fits.items(), key=lambda item: item[1].chi_square))

    @cached_property
    def sides(self) -> Array:
        """Of the squares, in common cells, of which the measured map holds 25 or more."""
        sides = np.unique(np.round(2 ** np.arange(0, 9, 0.5))).astype(int)
        return np.asarray(sides[(self.map.shape[0] // sides) * (self.map.shape[1] // sides) >= 25])

    def cv_by_size(self, point: int | None = None) -> Array:
        """Of the measured map, or of a setting as the fit says that it would be measured."""
        if point is None:
            return cv_of_squares(self.map, self.sides)
        maps, fit = self.maps_at(point), self.fits[point]
        sides = self.sides[(maps[0].shape[0] // self.sides) * (maps[0].shape[1] // self.sides) >= 25]
        own = np.mean([cv_of_squares(one, sides) ** 2 for one in maps], axis=0)
        return np.asarray(np.sqrt(fit.contrast**2 * own + fit.noise / sides**2))
