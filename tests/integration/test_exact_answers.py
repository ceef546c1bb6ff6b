"""Measures at the automatic step, beside what is known exactly. Each 0.5% is at least 4.5 standard errors."""

import math

import numpy as np
import pytest

from driver import ROOT, Z_LIMIT, rows, run
from ensembles import WELL, check_means, write_ensemble
from monorun import open_study


def check_density(directory, name, distribution):
    with open_study(directory) as study:
        found = study.measure(name)
    half = (found.at[1] - found.at[0]) / 2
    exact = (distribution(found.at + half) - distribution(found.at - half)) / (2 * half)
    assert np.all(np.abs(found.mean - exact) < Z_LIMIT * found.se)


def test_a_drifting_walk_has_an_inverse_gaussian_passage_time():
    measures = "tau = last(t)\nvariance = last((t - 0.5)^2)\nwaits = histogram(last(t), 0.1, 2.1, 20)"
    write_ensemble("dx = 2 * dt + dW\nstop = x > 1", measures, "dt = 0.1\nsamples = 1000\nensemble = 8e6")
    run("out")
    check_means("out", within=0.005, tau=0.5, variance=0.125)
    normal = np.vectorize(lambda z: math.erfc(-z / np.sqrt(2)) / 2)
    check_density(
        "out", "waits", lambda t: normal((2 * t - 1) / np.sqrt(t)) + np.exp(4) * normal(-(2 * t + 1) / np.sqrt(t))
    )


def test_escape_from_the_double_well():
    write_ensemble(WELL, "tau = last(t)", "dt = 1\nsamples = 1000\nensemble = 1e6")
    run("out")
    check_means("out", within=0.005, tau=5.7434)


def test_a_barometric_law_over_a_wall():
    measures = "height = mean(x)\nheights = histogram(x, 0, 2, 10)"
    write_ensemble(
        "dx = -2 * dt + dW\nwall.x = 0, inf", measures, "dt = 0.5\nburn_in = 5\nsamples = 40\nensemble = 5e4"
    )
    run("out")
    check_means("out", within=0.005, height=0.25)
    check_density("out", "heights", lambda x: 1 - np.exp(-4 * x))


def washboard(tilt, kT):
    """The mean velocity by Stratonovich's formula, and D by that of Reimann et al. (2001)."""
    x, y = np.meshgrid(np.linspace(0, 2 * np.pi, 200, endpoint=False), (np.arange(4000) + 0.5) * np.pi / 2000)

    def potential(z):
        return (-np.cos(z) - tilt * z) / kT

    before = 2 * np.pi * np.exp(potential(x) - potential(x - y)).mean(axis=0) / kT
    after = 2 * np.pi * np.exp(potential(x + y) - potential(x)).mean(axis=0) / kT
    velocity = (1 - np.exp(-2 * np.pi * tilt / kT)) / before.mean()
    return velocity, kT * np.mean(before**2 * after) / before.mean() ** 3


def test_the_washboard_has_its_velocity_and_its_D():
    model = "dx = (tilt - sin(x)) * dt + sqrt(0.6) * dW"
    path = "dt = 1\nburn_in = 20\nsamples = 200000"
    write_ensemble(model, "v = mean(tilt - sin(x))", path, "[grid]\ntilt = 0.8, 1.1, 2\n[analysis]\nscale = long-time")
    run("out", "--study.replicates=16", "--output.paths=none")
    for point, row in enumerate(rows("out/summary.csv")):
        velocity, D = washboard(float(row["tilt"]), 0.3)
        check_means("out", point, within=0.005, v=velocity)
        assert abs(float(row["D_mean"]) - D) < 6 * float(row["D_se"])  # Student's law for 16, at the odds of Z_LIMIT


@pytest.mark.parametrize(("calculus", "mean"), [("ito", 1), ("stratonovich", np.exp(0.25))])
def test_the_two_calculi(calculus, mean):
    model = f"dx = 0.5 * x * dW1 + 0.5 * x * dW2\nstart.x = 1\ncalculus = {calculus}"
    write_ensemble(model, "end = last(x)", "dt = 1\nsamples = 1\nensemble = 1e6")
    run("out")
    check_means("out", within=0.005, end=mean)


def test_shot_noise_and_a_birth_and_death_process():
    model = "dx = -x * dt + 0.5 * dN\nrate.N = 4\ndn = dN1 - dN2\nrate.N1 = 3\nrate.N2 = n"
    measures = "x1 = last(x)\nx2 = last((x - 2)^2)\nn1 = last(n)\nnone = last(n == 0)"
    write_ensemble(model, measures, "dt = 1\nsamples = 12\nensemble = 5e4")
    run("out")
    check_means("out", x1=2, x2=0.5, n1=3, none=np.exp(-3))


def test_extinction_where_the_noise_fades():
    model = "dx = -x * dt + sqrt(max(x, 0)) * dW\nstart.x = 1\nstop = x <= 0"
    write_ensemble(model, "", "dt = 1\nsamples = 1\nensemble = 1e4")
    run("out")
    check_means("out", stopped=np.exp(-2 / (np.e - 1)))


def test_kramers_escape_follows_its_double_integral():
    run("out", "--path.ensemble=2000", study=ROOT / "config/kramers.ini")
    x = np.linspace(-3, 0, 30001)
    for point, row in enumerate(rows("out/summary.csv")):
        kT = float(row["kT"])
        weight = np.exp((x**2 / 2 - x**4 / 4) / kT)
        inner = (np.cumsum(weight) - weight / 2) * 1e-4
        check_means("out", point, tau=np.trapz((inner / weight)[20000:], dx=1e-4) / kT)


def test_stochastic_resonance_has_a_best_noise():
    run("out", "--path.ensemble=64", study=ROOT / "config/resonance.ini")
    table = rows("out/summary.csv")
    response = [np.hypot(float(row["in_phase_mean"]), float(row["lagging_mean"])) for row in table]
    assert max(response) > 1.5 * max(response[0], response[-1])
