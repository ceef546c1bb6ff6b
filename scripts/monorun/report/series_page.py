"""The report on a file from `estimate --out` or `calibrate --out`."""

import h5py
import numpy as np

from ..curves import read_curves
from ..files import read, read_thinned
from .by_state import add_by_state
from .fiber import add_fiber, spread_figure, step_for
from .page import Page, number
from .selection import add_selection
from .tracks import add_tracks

SHOWN = """A_corrected A_se D A_star k_star r_star l_star A_naive A_extqv k_low k_high scale_count A_coarsest
A_coarsest_se outliers A_without_jumps tracks anisotropic mixed_tracks common_drift state_dependent estimator_version
sigma1_drift sigma1_se sigma1_std
sigma2_drift sigma2_se sigma2_std A_dimensionless sigma2_dimensionless v origin1 origin2 xi1_mean xi1_mean_reduced"""


def add_answer(page: Page, file: h5py.File, found: dict[str, float]) -> None:
    verdict = str(read(file["verdict"]))
    answer = "No A: no diffusive scale was found."
    if verdict != "no_scale":
        answer = "A = {A_corrected:#.4g} ± {A_se:.2g} ".format(**found) + file.attrs.get("A_unit", "")
        answer = answer.strip() + ", with the 95% interval {A_low:#.4g} to {A_high:#.4g}.".format(**found)
    if "sigma1" in found:
        answer += " Throwing ranges: σ₁ = {sigma1:.3g} and σ₂ = {sigma2:.3g}.".format(**found)
    page.add("p", f"{answer} Verdict: {verdict}.", "answer")
    if verdict == "ok":
        page.add("p", file.attrs["reason"])
    else:
        page.warning(file.attrs["reason"])
    for note in file.attrs["notes"].splitlines():
        page.warning(note)
    page.add(
        "p",
        "Read from {file} ({format}), column {column}: {samples} samples, {missing} missing, Δ = {dt:.6g}.".format(
            **file.attrs
        ),
    )


def describe_series(page: Page, file: h5py.File) -> None:
    curves = read_curves(file, ())
    found = curves.estimates
    page.title(f"monorun {file.attrs['kind']}: {file.attrs['file']}")
    add_answer(page, file, found)
    if "by_state_x" in file:
        add_by_state(page, file, found)
    page.add("h2", "The choice of scale")
    add_selection(page, curves)
    if "track_D" in file:
        add_tracks(page, file, found)
    if "xi1" in file:
        page.add("h2", "The fiber")
        step = step_for(len(file["xi1"]))
        xi1, xi2 = (read_thinned(file[name], (), step) for name in ("xi1", "xi2"))
        add_fiber(
            page, xi1 - found["v"] * curves.dt * step * np.arange(len(xi1)) + found["origin1"], xi2 + found["origin2"]
        )
        page.figure(
            "spread",
            spread_figure((xi1, xi2), (found["sigma1"], found["sigma2"])),
            "The fiber as seen from the nozzle, and its spread against the fitted throwing ranges.",
        )
    page.add("h2", "All results")
    rows = (
        [name, number(found[name], ".5g"), file[name].attrs["description"]] for name in SHOWN.split() if name in file
    )
    page.table(["name", "value", "meaning"], rows, "prose")
