"""Fibers whose points are too far apart for their angles, in `run` and in `calibrate`."""

import re

import numpy as np
import pytest

import monorun as module
from driver import ROOT, Z_LIMIT, as_json, datasets, monorun, rows, run

DT = 0.1


def coarse(A, v=0.1, dt=DT, samples=10000):
    path = [f"--path.dt={dt}", f"--path.samples={samples}", "--path.burn_in=auto"]
    return ["--study.model=basic", f"--grid.A={A}", f"--grid.v={v}", *path]


def fiber(A, v, count=10000, seed=1):
    """Points of the basic model on the belt, with sigma = 1, from a plain Euler loop over 32 fibers at once."""
    steps, fibers = int(np.ceil(A * A * DT / 0.02)), 32
    random, h = np.random.default_rng(seed), DT / steps
    xi = A * A * v + random.normal(size=fibers) + 1j * random.normal(size=fibers)
    alpha, points = np.full(fibers, np.pi), []
    for n in range(count // fibers):
        points.append(xi - v * DT * n)
        for kick in random.normal(0, A * np.sqrt(h), (steps, fibers)):
            alpha = alpha - h * (xi * np.exp(-1j * alpha)).imag + kick
            xi = xi + h * (np.exp(1j * alpha) + v)
    z = np.transpose(points)
    return np.c_[np.repeat(np.arange(fibers), z.shape[1]), z.real.ravel(), z.imag.ravel()]


def calibrate(points, v, *flags):
    np.save("fiber.npy", points)
    columns = ["--columns=2,3", "--track-column=1"] if points.shape[1] == 3 else []
    return as_json("calibrate", "fiber.npy", f"--v={v}", *columns, *flags)


def check_right(result, A):
    assert result["verdict"] == "ok"
    assert abs(result["A_corrected"] - A) < Z_LIMIT * result["A_se"]
    assert "chords_used" in [finding["code"] for finding in result["findings"]]


def test_a_study_gets_A_from_the_chords_or_says_too_coarse():
    flags = [*coarse("5, 8, 20", "0.1, 0.4"), "--study.replicates=4"]
    run("kept", *flags)
    for row in rows("kept/estimates.csv"):
        A = float(row["A"])
        assert float(row["A_star"]) < 0.95 * A
        if A == 20:
            assert (row["verdict"], row["cause"], row["A_corrected"]) == ("no_scale", "too_coarse", "")
        else:
            assert row["verdict"] == "ok"
            assert abs(float(row["A_corrected"]) - A) < Z_LIMIT * float(row["A_se"])
    # Without stored points, the chords are summed as the fiber is made.
    run("streamed", *flags, "--output.paths=none")
    assert rows("streamed/estimates.csv") == rows("kept/estimates.csv")


@pytest.mark.parametrize(("A", "v"), [("1, 8", 0.1), (1, 0.95), (0.5, 0.1)])
def test_a_study_warns_before_it_starts_and_its_advice_works(A, v):
    flags = coarse(A, v)
    warning = re.search(r"warning: (path.dt = 0.1 is too coarse.*)", run("out", *flags, "--dry-run").stderr)[1]
    said = run("out", *flags).stderr
    assert said.index(warning) < said.index("Computed")
    dt = float(re.search(r"Use path.dt = (\S+) or less", warning)[1])
    mended = coarse(A, v, dt, round(10000 * DT / dt))
    assert "warning" not in run("mended", *mended).stderr
    for row in rows("mended/estimates.csv"):
        assert row["verdict"] == "ok"
        assert abs(float(row["A_corrected"]) - float(row["A"])) < Z_LIMIT * float(row["A_se"])


def test_the_studies_that_come_with_the_program_do_not_warn():
    for name in ("demo", "paper", "industrial", "sweep", "validation", "validation-smooth"):
        assert "too coarse" not in run("out", "--dry-run", study=ROOT / f"config/{name}.ini").stderr


def test_the_integrators_step_is_taken_off_on_a_fast_belt():
    """Steps of h = 0.01 add v kappa A^2 h / 4 = 4.8% to the A that the fiber shows."""
    run("fast", *coarse(2, 0.9, 0.04, 200000), "--study.replicates=4")
    data = datasets("fast")
    # A third of the 4.8% is the error that the program gives for this, and four paths add under 0.5%.
    assert abs(data["A_corrected"].mean() / 2 - 1) < 0.016 + 0.005


@pytest.mark.parametrize(("A", "v"), [(5, 0), (5, 0.3), (8, 0.1)])
def test_calibrate_finds_A_and_the_arc_of_independent_fibers(A, v):
    points = fiber(A, v)
    check_right(calibrate(points, v, f"--dt={DT}"), A)
    alone = calibrate(points, v)
    check_right(alone, A)
    assert abs(alone["dt"] / DT - 1) < Z_LIMIT * alone["length_error"]


def test_calibrate_gives_a_study_its_ranges_in_both_frames_and_in_python():
    run("out", *coarse(5, 0.4, samples=100000), "--study.replicates=1")
    data = datasets("out")
    seen = np.c_[data["xi1"][0, 0], data["xi2"][0, 0]]
    on_belt = seen - np.outer(data["sample"], [0.4 * DT, 0])
    for result in [calibrate(seen, 0.4, "--frame=nozzle", f"--dt={DT}"), calibrate(on_belt, 0.4)]:
        check_right(result, 5)
        assert result["origin_fitted"] == (result["frame"] == "belt")
        for i in (1, 2):
            assert abs(result[f"sigma{i}_drift"] - 1) < Z_LIMIT * result[f"sigma{i}_se"]
    with pytest.warns(module.DataWarning, match="chord lengths"):
        assert module.calibrate(on_belt, v=0.4).A_corrected == result["A_corrected"]


def test_the_belt_checks_the_arc_of_a_fiber_that_circles():
    """No chord is straight, and an arc that is taken as too short lets xi1 run away, which hides the pull."""
    run("out", *coarse(0.45, 0.6, 0.4, 50000), "--study.replicates=1")
    data = datasets("out")
    result = calibrate(np.c_[data["xi1"][0, 0] - 0.6 * 0.4 * data["sample"], data["xi2"][0, 0]], 0.6)
    assert abs(result["A_corrected"] - 0.45) < Z_LIMIT * result["A_se"]
    assert abs(result["dt"] / 0.4 - 1) < Z_LIMIT * result["length_error"]


def test_noise_is_allowed_for_where_the_arc_is_known():
    points = fiber(5, 0)
    noisy = points + np.random.default_rng(2).normal(0, 0.05 * DT, points.shape) * [0, 1, 1]
    check_right(calibrate(noisy, 0, f"--dt={DT}"), 5)
    assert calibrate(noisy, 0)["verdict"] != "ok"


def test_points_whose_chords_mean_something_else_are_too_coarse():
    points = fiber(8, 0)
    pixels = np.c_[points[:, 0], np.round(points[:, 1:] / (0.6 * DT)) * 0.6 * DT]
    turns = np.random.default_rng(3).normal(0, 8 * np.sqrt(DT), 10000)
    polygon = np.cumsum(DT * np.exp(1j * np.cumsum(turns)))
    for other in (
        pixels,
        points[np.random.default_rng(4).random(len(points)) < 0.7],
        np.c_[polygon.real, polygon.imag],
    ):
        result = calibrate(other, 0)
        assert (result["cause"], result["A_corrected"]) == ("too_coarse", None)
    assert "no_scale" in monorun("calibrate", "fiber.npy", "--v=0", "--write-study=no.ini", code=2).stderr
