"""The report on a file from `estimate --out` or `calibrate --out`."""

from functools import partial

import h5py
import numpy as np

from ..curves import read_curves
from ..files import read, read_thinned
from . import advice
from .by_state import add_by_state
from .fiber import add_fiber, spread_figure, step_for
from .msd import add_msd
from .page import Page
from .selection import add_curves, add_tube_choice
from .tracks import add_tracks
from .words import NAMES_IN_OLD_FILES, VERDICTS, Units, fiber_units, in_words, number, with_error

SHOWN = """D D_se D_low D_high A_corrected A_se localisation_error localisation_error_se localisation_error_blurred
A_star k_star r_star l_star A_naive A_extqv k_low k_high scale_count A_coarsest
A_coarsest_se outliers A_without_jumps tracks anisotropic mixed_tracks common_drift state_dependent estimator_version
frozen exponent exponent_se A_upper_bound trap_size sigma1_drift sigma1_se sigma1_std
sigma2_drift sigma2_se sigma2_std phi phi_se persistence_length persistence_length_se
A_dimensionless sigma2_dimensionless v origin1 origin2 xi1_mean xi1_mean_reduced"""


def units_of(file: h5py.File) -> Units:
    if file.attrs["kind"] == "calibration":
        return fiber_units(file.attrs.get("unit", ""))
    return Units.stated(file.attrs)


def unit_of(name: str, units: Units) -> str:
    if name.endswith("_dimensionless"):
        return ""
    if name in ("k_star", "l_star", "k_low", "k_high"):
        return "samples"
    if name == "trap_size" or name.startswith("localisation"):
        return units.of_value
    if name.startswith(("sigma", "origin", "xi", "persistence")):
        return units.of_value
    if name.startswith("phi"):
        return "degrees"
    return {"A": units.of_A, "D": units.of_D}.get(name.split("_")[0], "")


def throwing_range(found: dict[str, float], name: str) -> str:
    if np.isfinite(found[f"{name}_drift"]):
        return with_error(found[name], found[f"{name}_se"])
    return f"{found[name]:.3g} (the fiber's spread, which has no error estimate)"


def ranges_of(found: dict[str, float], units: Units) -> str:
    if np.isnan(found["sigma1"]):
        return " There are no throwing ranges, as the points contradict the belt's motion."
    first, second = (throwing_range(found, name) for name in ("sigma1", "sigma2"))
    text = f" The throwing ranges are σ₁ = {first} along the belt and σ₂ = {second} across it, in {units.of_value}."
    if np.isfinite(found.get("phi", np.nan)):
        text = f" The throwing ranges are σ₁ = {first} and σ₂ = {second}, in {units.of_value}."
        text += f" Their axes are turned by {with_error(found['phi'], found['phi_se'])}° from the belt."
    if np.isfinite(found.get("persistence_length", np.nan)):
        length = with_error(found["persistence_length"], found["persistence_length_se"])
        text += f" The persistence length 1/A² is {length} {units.of_value}."
    return text


def answer_of(file: h5py.File, found: dict[str, float], verdict: str, units: Units) -> str:
    answer = "No A: no diffusive scale was found."
    if np.isfinite(found.get("exponent", np.nan)):
        exponent = with_error(found["exponent"], found["exponent_se"])
        answer = f"No A: the mean squared displacement grows as the time to the power {exponent}."
    elif np.isfinite(found.get("A_upper_bound", np.nan)):
        answer = f"The motion is confined, and its long-time A is under {found['A_upper_bound']:.2g} {units.of_A}."
        answer += f" The standard deviation of the position is {found['trap_size']:.3g} {units.of_value}."
    if verdict != "no_scale":
        low, high = (found[name] * file.attrs["dt"] for name in ("k_low", "k_high"))
        A = f"{with_error(found['A_corrected'], found['A_se'])} {units.of_A}"
        times = units.span_of_times(low, high)
        if "sigma1" in found:
            answer = f"A = {A}, with the 95% interval {found['A_low']:#.4g} to {found['A_high']:#.4g}."
            answer += f" It holds on scales of {times}."
        else:
            D = with_error(found["A_corrected"] ** 2 / 2, found["A_corrected"] * found["A_se"])
            answer = f"D = {D} {units.of_D}, with the 95% interval {found['A_low'] ** 2 / 2:#.3g}"
            answer += f" to {found['A_high'] ** 2 / 2:#.3g}. It holds at times of {times}. That is A = {A}."
    if np.isfinite(found.get("localisation_error", np.nan)):
        noise = with_error(found["localisation_error"], found["localisation_error_se"])
        answer += f" The localisation error is {noise} {units.of_value}, or"
        answer += f" {found['localisation_error_blurred']:.2g} with motion blur over the whole frame."
    if "sigma1" in found:
        answer += ranges_of(found, units)
    if "by_state_x" in file:
        answer += f" The simplest equation that fits within the errors is {file.attrs['by_state_equation']}."
    mixture = ", for the mean of a mixture" if found.get("mixed_tracks") == 1 and verdict != "no_scale" else ""
    return f"{answer} Verdict: {VERDICTS[verdict]}{mixture}."


def add_answer(page: Page, file: h5py.File, found: dict[str, float], units: Units) -> None:
    verdict, cause = (str(read(file[name])) for name in ("verdict", "cause"))
    next_step = advice.for_series(cause, found, "sigma1" in found, "by_state_x" in file)
    page.answer(answer_of(file, found, verdict, units), next_step)
    warnings = [] if verdict == "ok" else [in_words(file.attrs, "reason")]
    warnings += filter(None, in_words(file.attrs, "notes").split("\n"))
    for warning in warnings:
        page.warning(warning)
    if warnings and "notes_in_words" not in file.attrs:
        page.note(NAMES_IN_OLD_FILES)
    source = "Read from {file} ({format}), column {column}: {samples} samples, {missing} missing, {dt:.6g}"
    apart = "apart on average, at uneven times" if file.attrs.get("sampling") == "uneven" else "apart"
    page.note(f"{source.format(**file.attrs)} {units.of_time} {apart}. ± is one standard error.")


def describe_series(page: Page, file: h5py.File) -> None:
    curves, units = read_curves(file, ()), units_of(file)
    found = curves.estimates
    page.title(f"monorun {file.attrs['kind']}: {file.attrs['file']}")
    add_answer(page, file, found, units)
    if "msd" in file:
        add_msd(page, read(file["msd_time"]), read(file["msd"]), found | {"dt": curves.dt}, units)
    if "by_state_x" in file:
        add_by_state(page, file, found, units)
    page.add("h2", "The choice of scale")
    add_curves(page, curves, units)
    if "track_D" in file:
        add_tracks(page, file, found, units)
    if "xi1" in file:
        page.add("h2", "The fiber")
        step = step_for(len(file["xi1"]))
        xi1, xi2 = (read_thinned(file[name], (), step, len(file[name])) for name in ("xi1", "xi2"))
        spacing = curves.dt * step * file.attrs.get("xi_step", 1)  # Python's call has thinned them already
        add_fiber(
            page,
            xi1 - found["v"] * spacing * np.arange(len(xi1)) + found["origin1"],
            xi2 + found["origin2"],
            units_of(file).of_value,
        )
        page.figure(
            "spread",
            partial(
                spread_figure,
                (xi1, xi2),
                (found["sigma1"], found["sigma2"]),
                found.get("phi", 0),
                units_of(file).of_value,
            ),
            "The fiber as seen from the nozzle, and its spread against the fitted throwing ranges.",
        )
    if len(curves.front_k) > 0:
        page.add("h2", "How the paper's rule chose its lag")
        add_tube_choice(page, curves, units)
    page.add("h2", "All results")
    rows = (
        [file[name].attrs["description"], number(found[name], ".5g"), unit_of(name, units), name]
        for name in SHOWN.split()
        if name in file
    )
    page.table(["meaning", "value", "unit", "name in the file"], rows, "prose")
