"""Published series with known answers. They are not part of the project: see docs/validation.md."""

import os
from pathlib import Path

import numpy as np
import pytest

from driver import ROOT, as_json

DATA = Path(os.environ.get("MONORUN_TEST_DATA", ROOT.parent / "shared/data")).absolute()
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="set MONORUN_TEST_DATA to the folder of public series")


def estimate(name, *flags):
    return as_json("estimate", DATA / name, *flags)


def test_double_well():
    result = estimate("doublewell_sim.npy", "--dt", 0.005, "--k-max", 200)
    assert (result["k_star"], round(result["A_star"], 4)) == (1, 1.4262)
    assert result["A_corrected"] == pytest.approx(np.sqrt(2), rel=0.03)


def curves(name, dt):
    result = estimate(name, "--dt", dt, "--by-state")
    by = {name: np.array(values, float) for name, values in result["by_state"].items()}
    return result, {name: values[np.isfinite(by["A"])] for name, values in by.items()}


def test_double_well_has_a_flat_A_and_two_wells():
    result, by = curves("doublewell_sim.npy", 0.005)
    assert result["state_dependent"] == 0
    # Its maker took one Euler step a sample, which raises A by half the wells' stiffness of up to 18, times dt.
    assert np.all(abs(by["A"] - np.sqrt(2)) < 3 * by["A_se"] + 0.045 * np.sqrt(2))
    assert np.sum((by["F"][:-1] > 0) & (by["F"][1:] < 0)) == 2


def test_treasury_rates_move_more_when_high():
    result, by = curves("treasury_10yr.csv", 1 / 252)
    assert result["state_dependent"] == 1
    low, high = (np.argmin(abs(by["x"] - rate)) for rate in (4, 12))
    assert by["A"][high] - by["A"][low] > 3 * np.hypot(by["A_se"][high], by["A_se"][low])


def test_trapped_bead():
    result = estimate("bead_tweezepy.csv", "--dt", 0.0025)
    assert round(result["A_star"]) == 697
    assert result["A_corrected"] == pytest.approx(904, rel=0.03)
    assert (result["verdict"], result["scale_count"]) == ("ok", 1)


def test_clock_against_stable32():
    result = estimate("clock_tic_phase.txt", "--dt", 1, "--k-max", 8192)
    assert (result["verdict"], result["cause"]) == ("no_scale", "noise")
    for k, _, _, rms in np.loadtxt(DATA / "clock_tic_tierms.ref.txt"):
        assert f"{result['A_hat'][int(k) - 1] * np.sqrt(k):.4e}" == f"{rms:.4e}"


def test_futures():
    skipped = estimate("futures_1min.txt", "--column", 6, "--dt", 1)
    assert round(skipped["L"][0], 3) == 1.635
    assert round(estimate("futures_1min.txt", "--column", 6, "--dt", 1, "--ties", "strict")["L"][0], 3) == 4.481
    assert estimate("futures_1min.txt", "--column", "Close", "--dt", 1)["L"] == skipped["L"]
    assert estimate("futures_1min.txt", "--column", "Close")["dt"] == 60


def test_dihedral_angle():
    result = estimate("md_ala2.COLVAR", "--column", "psi")
    assert (result["dt"], round(result["L"][0], 3), round(result["L"][1], 1)) == (0.2, 2.165, 1.4)
    assert result["verdict"] != "ok"


def test_beads_in_water():
    result = estimate("bulk_water_tracks.csv", "--dt", 1 / 24, "--remove-drift")
    assert (result["tracks"], result["verdict"]) == (1059, "ok")
    assert result["A_corrected"] == pytest.approx(2.60, rel=0.05)
    assert estimate("bulk_water_tracks.csv", "--column", "x", "--dt", 1 / 24)["common_drift"] == 1


def test_beads_in_water_in_their_own_units():
    result = estimate("bulk_water_tracks.csv", "--dt=1/24s", "--pixel-size=1/2.85um", "--remove-drift")
    assert (result["D_unit"], result["verdict"]) == ("µm²/s", "ok")
    assert result["D"] == pytest.approx(0.415, rel=0.05)


def test_molecules_in_a_nucleus():
    result = estimate("nucleus_tracks.csv", "--dt", 0.01)
    assert (result["tracks"], result["mixed_tracks"], round(result["D"] * 0.122**2, 2)) == (1000, 1, 2.16)


def test_trading_days():
    result = estimate("treasury_10yr.csv")
    assert (result["samples"], result["missing"], result["dt"]) == (14802, 0, 86400)


def test_a_buffalo_in_degrees_and_in_metres():
    degrees = estimate("buffalo_gps.csv", "--lon-lat")
    metres = estimate("buffalo_gps.csv", "--columns", "x,y")
    # The publisher projected a sphere, whose lengths differ from the ellipsoid's by its squared eccentricity at most.
    # It has other axes too, so other steps count as glitches and jumps: the corrected A is allowed one error for that.
    assert degrees["A_naive"] == pytest.approx(metres["A_naive"], rel=0.0067)
    assert abs(degrees["A_corrected"] - metres["A_corrected"]) < metres["A_se"]
    for result in (degrees, metres):
        assert (result["sampling"], result["samples"]) == ("uneven", 3527)
        assert 31 < result["D"] < 46  # the slopes of the mean squared displacement from 48 to 96 hours, and 12 to 48
    assert degrees["D_unit"] == "m²/s"


def test_a_day_of_trades():
    result = estimate("trades_one_day.csv", "--column", "PRICE", "--log")
    assert (result["sampling"], result["samples"]) == ("uneven", 3691)
    assert result["A_low"] < 7.0e-5 < result["A_high"]  # from its publisher's two-scale variance


def test_ice_core():
    result = estimate("icecore_ngrip_10yr.csv", "--column", "d18O", "--time-column", "Age_BP")
    assert result["dt"] == 10
    assert result["verdict"] != "ok"
