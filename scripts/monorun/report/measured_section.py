"""What the report says of a measured web beside the simulated ones."""

import sys
from collections.abc import Callable
from functools import partial
from itertools import islice

import numpy as np
from matplotlib.figure import Figure

from .agreement import LEAST_P, Comparison, Fit
from .line_units import unit_of
from .measured_map import ASSUMPTIONS
from .page import Page
from .style import BLUE, GREEN, ORANGE, add_legend, new_figure
from .web_figures import add_length_axis
from .words import counted

MOST_NAMED, MOST_LISTED = 3, 50
Namer = Callable[[int], str]


def comparison_figure(comparison: Comparison, name_of: Namer) -> Figure:
    figure, ((sizes, spectrum),) = new_figure(1, 2, 3.6)
    unit = unit_of(comparison.study, "cell_size")
    cell = comparison.cell * unit.factor
    sides, wavelengths, powers = cell * comparison.sides, cell * comparison.bands.wavelengths, comparison.powers
    sizes.plot(sides, 100 * comparison.cv_by_size(), "o", color="black", label="measured", zorder=3)
    errors = 2 * powers.mean / np.sqrt(powers.waves)
    spectrum.errorbar(wavelengths, cell**2 * powers.mean, cell**2 * errors, fmt="o", color="black", capsize=2, zorder=3)
    for (point, fit), colour, dashes in zip(
        comparison.fits.items(), (BLUE, ORANGE, GREEN), ("-", "--", ":"), strict=False
    ):
        cv = 100 * comparison.cv_by_size(point)
        sizes.plot(sides[: len(cv)], cv, dashes, color=colour, label=name_of(point))
        expected = fit.contrast**2 * comparison.models[point].mean + fit.noise
        spectrum.plot(wavelengths, cell**2 * expected, dashes, color=colour)
    add_length_axis(sizes, "side of the square", unit, sides)
    add_length_axis(spectrum, "wavelength", unit, wavelengths)
    sizes.set(
        ylabel=f"CV of the {'weight' if comparison.measured.has_known_contrast else 'values'} (%)", ylim=(0, None)
    )
    spectrum.set(ylabel=f"power spectral density ({unit.name or 'length'}²)", yscale="log")
    add_legend(figure, 2)
    return figure


def list_of(points: list[int], name_of: Namer) -> str:
    more = f"; and {len(points) - MOST_NAMED} more" if len(points) > MOST_NAMED else ""
    return "; ".join(map(name_of, points[:MOST_NAMED])) + more


def agreeing(fits: dict[int, Fit]) -> list[int]:
    return [point for point, fit in fits.items() if fit.agrees]


def verdict_on(comparison: Comparison, name_of: Namer) -> tuple[str, str]:
    """With the next step."""
    name, points = comparison.measured.name, agreeing(comparison.fits)
    if len(points) == 1:
        return (
            f"One setting agrees with {name}: {name_of(points[0])}.",
            "Settings between those of the study may agree too.",
        )
    if points:
        return (
            f"{len(points)} of {len(comparison.fits)} settings agree with {name}, the closest first:"
            f" {list_of(points, name_of)}.",
            "A larger piece, or webs with a smaller web.cell, may tell them apart."
            + ("" if comparison.measured.has_known_contrast else " Basis weights don't show in the spectrum's shape."),
        )
    verdict = f"No setting agrees with {name}. The closest is {name_of(next(iter(comparison.fits)))}."
    in_shape = agreeing(comparison.fits_with(False)) if comparison.measured.has_known_contrast else []
    if not in_shape:
        return verdict, "Check --pixel, and add settings near that one. A blurred scan needs a larger web.cell."
    return (
        f"{verdict} In the shape of the spectrum alone, these agree: {list_of(in_shape, name_of)}.",
        "If the grey values have an offset or an unknown contrast, add --grey linear."
        " Otherwise try other basis weights.",
    )


def add_measured(page: Page, comparison: Comparison, name_of: Namer) -> None:
    measured, unit = comparison.measured, unit_of(comparison.study, "cell_size")
    verdict, next_step = verdict_on(comparison, name_of)
    assumed = ASSUMPTIONS[measured.grey]
    for line in (*(f"warning: {doubt}" for doubt in measured.doubts), f"{verdict} {next_step}", assumed):
        print(f"monorun: {line}", file=sys.stderr)
    page.add("h2", "The measured web")
    page.answer(verdict, next_step)
    for doubt in measured.doubts:
        page.warning(doubt)
    page.add(
        "p",
        f"{assumed} The measurement is taken to be sharp on the scale of the cells, and its noise to be independent"
        " from pixel to pixel. That noise is fitted. The mean weight is not compared, nor a tilt of the map."
        + (
            ""
            if measured.has_known_contrast
            else " The size of the CV is fitted too, so only the spectrum's shape counts."
        ),
    )
    page.figure(
        "measured",
        partial(comparison_figure, comparison, name_of),
        f"The measured web, in {comparison.map.shape[0]} × {comparison.map.shape[1]} cells of"
        f" {unit.after(f'{comparison.cell * unit.factor:.4g}')}, with two standard errors, and the closest settings."
        " Their curves include the noise that was fitted to each.",
    )
    page.table(
        ["point", "setting", "agrees", "χ²", "p", "noise of a cell (%)"],
        (
            [
                str(point),
                name_of(point),
                "yes" if fit.agrees else "no",
                f"{fit.chi_square:.1f}",
                f"{fit.p:.2g}",
                f"{100 * fit.noise**0.5:.2g}",
            ]
            for point, fit in islice(comparison.fits.items(), MOST_LISTED)
        ),
    )
    page.note(
        f"χ² compares the spectra in {counted(len(comparison.powers.mean), 'band')}. p is the probability"
        " of a χ² at least this large if the setting is the true one."
        f" A setting agrees where p is {LEAST_P} or more."
    )
