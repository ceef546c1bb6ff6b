"""`calibrate` on fibers as tracers give them, and on turned throwing ranges."""

import os
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from driver import Z_LIMIT, as_json, codes, datasets, monorun, run
from plain_fibers import SMOOTHINGS, lay


def calibrate(fibers, v, *flags):
    table = np.concatenate([np.c_[np.full(len(points), i), points] for i, points in enumerate(fibers)])
    np.savetxt("fibers.csv", table, delimiter=",", header="fiber,x,y", comments="")
    return as_json("calibrate", "fibers.csv", f"--v={v}", *flags)


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
def test_short_smoothed_chains_give_their_A_and_persistence_length(smoothing):
    fit = calibrate(map(SMOOTHINGS[smoothing], lay(np.random.default_rng(1), 200, 250, 1, 0.17)), 0)
    assert fit["verdict"] == "ok"
    assert abs(fit["A_corrected"] - 0.17) < Z_LIMIT * fit["A_se"]
    assert abs(fit["persistence_length"] - 1 / 0.17**2) < Z_LIMIT * fit["persistence_length_se"]
    assert fit["sigma1_drift"] is None
    assert smoothing == "none" or {"smoothed_fibers", "straight_runs"} & set(codes(fit))


def test_a_pull_is_not_taken_for_noise():
    # Between the lags of the slope, this pull adds a third to A.
    fibers = lay(np.random.default_rng(2), 200, 200, 1, 0.12, 0, (30, 30))
    fit = calibrate(map(SMOOTHINGS["a Gaussian of 2, resampled"], fibers), 0)
    assert fit["verdict"] != "ok"


def test_no_scale_is_taken_from_inside_the_smoothing():
    for fibers in lay(np.random.default_rng(1), 4 * 150, 100, 1, 0.2, 0, (90, 50)).reshape(4, 150, 100, 2):
        fit = calibrate(map(SMOOTHINGS["whole pixels, then a Gaussian of 2"], fibers), 0)
        assert abs(fit["A_corrected"] - 0.2) < Z_LIMIT * fit["A_se"]


def test_a_long_smoothed_fiber_gets_its_length_back():
    fibers = lay(np.random.default_rng(3), 4, 30000, 1, 0.25, 0.3, (30, 20))
    fit = calibrate(map(SMOOTHINGS["a rolling mean of 11, to the ends"], fibers), 0.3)
    for name, error, truth in (("A_corrected", "A_se", 0.25), ("sigma1", "sigma1_se", 30), ("sigma2", "sigma2_se", 20)):
        assert abs(fit[name] - truth) < Z_LIMIT * fit[error], name
    assert fit["persistence_length"] is None


def test_a_range_that_only_just_shows_has_a_wide_interval():
    # Four relaxation lengths.
    pools = lay(np.random.default_rng(4), 60 * 8, 320, 1, 0.3, 0.1, (30, 30)).reshape(60, 8, 320, 2)
    fits = [calibrate(pool, 0.1) for pool in pools]
    z = [(fit[f"sigma{i}"] - 30) / fit[f"sigma{i}_se"] for fit in fits for i in (1, 2) if fit[f"sigma{i}_drift"]]
    assert len(z) > 3
    assert stats.binom.sf(np.sum(np.abs(z) > 1.96) - 1, len(z), 0.05) > 2 * stats.norm.sf(Z_LIMIT)


def test_the_shared_case_of_a_rolling_mean():
    case = Path(os.environ.get("MONORUN_TEST_DATA", "absent")).parent / "cases/splined.csv"
    if not case.exists():
        pytest.skip("The shared cases are absent.")
    fit = as_json("calibrate", case, "--v=0")
    assert abs(fit["A_corrected"] - 0.2) < Z_LIMIT * fit["A_se"] < 0.05


@pytest.mark.parametrize("flags", [[], ["--origin=0,0"]])
@pytest.mark.parametrize(
    ("phi", "found_phi", "ranges"), [(0, None, (40, 20)), (-20, -20, (40, 20)), (65, -25, (20, 40))]
)
def test_turned_ranges_are_fitted(flags, phi, found_phi, ranges):
    fit = calibrate(
        lay(np.random.default_rng(5), 8, 6000, 1, 0.3, 0.2, (40, 20), phi), 0.2, *flags, "--write-study=fit.ini"
    )
    assert fit["origin_fitted"] == (not flags)
    assert ("phi =" in Path("fit.ini").read_text()) == (phi != 0)
    assert fit["phi"] is None if phi == 0 else abs(fit["phi"] - found_phi) < Z_LIMIT * fit["phi_se"]
    for i, truth in enumerate(ranges, 1):
        assert abs(fit[f"sigma{i}"] - truth) < Z_LIMIT * fit[f"sigma{i}_se"]


@pytest.mark.parametrize("model", ["basic", "smooth"])
def test_a_study_lays_turned_fibers(model):
    Path("turned.ini").write_text(
        f"[study]\nmodel = {model}\nreplicates = 16\n[grid]\nA = 2\nv = 0.15\nsigma1 = 1\nsigma2 = 0.5\nphi = 0, 35\n"
        "[path]\ndt = 0.005\nsamples = 100000\nburn_in = auto\n"
    )
    run("out", study="turned.ini")
    run("unstored", "--output.paths=none", "--run.batch=3", study="turned.ini")
    data = datasets("out")
    assert data["sigma1_drift"].tobytes() == datasets("unstored")["sigma1_drift"].tobytes()
    # The mean of xi is A^2 v C e1 but for 1% at this v, and its covariance is C.
    cross = 0.75 * np.sin(np.radians(70)) / 2
    covariances = [np.cov(x, y)[0, 1] for x, y in zip(data["xi1"][1], data["xi2"][1], strict=True)]
    for values, truth in (
        (data["xi2"][1].mean(axis=1), 0.6 * cross),
        (covariances, cross),
        (data["sigma1_drift"][1], 1),
        (data["sigma2_drift"][1], 0.5),
    ):
        # Student's t with 15 degrees of freedom passes 6.8 as seldom as a normal variable passes Z_LIMIT.
        assert abs(stats.ttest_1samp(values, truth).statistic) < 6.8
    steps = np.diff(data["xi1"][1, 0] + 1j * data["xi2"][1, 0]) / 0.005 - 0.15
    assert np.mean(np.cos(np.angle(steps) - data["alpha"][1, 0, 1:])) > 0.98  # the angle turns by 0.14 a sample
    monorun("report", "out", "--points=1")
