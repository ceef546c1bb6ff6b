"""--unit, --pixel-size and --report-in, through every output."""

import h5py
import numpy as np
import pandas as pd
import pytest

import monorun as module
from driver import as_json, check_refusal, codes, monorun, rows, walk, write
from reports import report
from tracks import short_tracks

# Scaled values differ in their last bit, and a fit stops within a tenth of its error, but at the same step.
ROUNDING = 1e-6


def trace(name="x", file="trace.csv", values=None):
    return write(file, [name, *map(str, walk(5000) if values is None else values)])


@pytest.mark.parametrize(
    ("name", "words", "factor", "unit"),
    [
        ("x", ["--unit=nm"], 1, "nm²/ms"),
        ("x", ["--pixel-size=0.5um"], 0.25, "µm²/ms"),
        ("x (px)", ["--pixel-size=1/2 µm/pixel"], 0.25, "µm²/ms"),
        ("x", ["--pixel-size=0.5", "--unit=micron"], 0.25, "µm²/ms"),
        ("x (V)", ["--pixel-size=500nm", "--report-in=um2/s"], 250, "µm²/s"),
        ("x (nm)", ["--report-in=cm^2/s"], 1e-11, "cm²/s"),
        ("x (nm)", ["--report-in=A2/ps"], 1e-7, "Å²/ps"),
        ("x", ["--unit=A", "--report-in=m2 s-1"], 1e-17, "m²/s"),
        ("x [deg]", ["--report-in=rad²/s"], 1e3 * (np.pi / 180) ** 2, "rad²/s"),
        ("x (µm)", ["--unit=px", "--pixel-size=2nm"], 4, "nm²/ms"),
        ("x", ["--report-in=1/s"], 1e3, "per s"),
    ],
)
def test_D_is_converted(name, words, factor, unit):
    plain = as_json("estimate", trace(), "--dt=40ms")
    found = as_json("estimate", trace(name), "--dt=40ms", *words)
    assert (found["D_unit"], found["verdict"]) == (unit, "ok")
    for key in ("D", "D_se", "D_low", "D_high"):
        assert found[key] == pytest.approx(factor * plain[key], rel=ROUNDING, abs=0)
    slopes = [np.divide(one["msd"], one["msd_time"]) for one in (plain, found)]
    assert slopes[1] == pytest.approx(factor * slopes[0], rel=ROUNDING, abs=0)


@pytest.mark.parametrize(
    ("name", "words", "mend"),
    [
        ("x (um)", ["--dt=1s", "--unit=nm"], "--report-in converts"),
        ("x (px)", ["--dt=1s", "--report-in=um2/s"], "--pixel-size 0.122um"),
        ("x", ["--dt=1s", "--report-in=um2/s"], "--unit nm"),
        ("x (nm)", ["--dt=0.04", "--report-in=um2/s"], "--dt 0.04s"),
        ("x (V)", ["--dt=1s", "--report-in=um2/s"], "--report-in V2/s"),
        ("x", ["--dt=1s", "--report-in=um/s"], "squared length"),
        ("x", ["--dt=1s", "--pixel-size=0.1"], "needs its unit"),
        ("x", ["--dt=1s", "--pixel-size=0.1ms"], "no length"),
        ("x", ["--dt=1s", "--pixel-size=-1um"], "--pixel-size"),
        ("x", ["--dt=1s", "--unit=0.1um"], "--pixel-size"),
        ("x", ["--dt=1s", "--unit=nm", "--pixel-size=0.1um"], "Keep one"),
        ("x", ["--dt=1s", "--unit=nm", "--log"], "Keep one"),
    ],
)
def test_what_could_be_misread_is_refused(name, words, mend):
    check_refusal(monorun("estimate", trace(name), *words, code=2), mend)


def test_lengths_that_are_scaled_again_are_not_ok():
    found = as_json("estimate", trace("x (µm)"), "--dt=1s", "--pixel-size=0.1um")
    assert found["verdict"] == "marginal" and "pixel_size_of_lengths" in codes(found)


def test_files_in_other_units_pool_once_they_are_converted():
    files = trace("x (nm)", "a.csv", 1000 * walk(5000)), trace("x (um)", "b.csv", walk(5000, 2))
    check_refusal(monorun("estimate", *files, "--dt=1s", code=2), "--report-in um2/s")
    found = as_json("estimate", *files, "--dt=1s", "--report-in=um2/s")
    plain = as_json("estimate", trace(), files[1], "--dt=1s")
    assert found["D"] == pytest.approx(plain["D"], rel=ROUNDING)


def test_a_velocity_over_another_unit_of_time():
    x = walk(20000)
    file = trace("vx (um/s)", values=x[20:] - x[:-20])
    found, plain = (
        as_json("estimate", file, "--velocity", dt, "--report-in=um2/s") for dt in ("--dt=2ms", "--dt=0.002s")
    )
    assert found["D"] == pytest.approx(plain["D"], rel=ROUNDING)


def test_the_units_reach_every_output():
    pd.DataFrame(short_tracks(), columns=["particle", "frame", "x", "y"]).to_csv("tracks.csv", index=False)
    monorun("estimate", "tracks.csv", "--dt=40ms", "--per-track=plain.csv")
    words = ["--dt=40ms", "--pixel-size=0.1um", "--report-in=um2/s", "--per-track=each.csv"]
    assert "µm²/s, 95% interval" in monorun("estimate", "tracks.csv", *words, "--out=r.h5").stdout.splitlines()[0]
    each, plain = pd.read_csv("each.csv"), pd.read_csv("plain.csv")
    assert each.D.tolist() == pytest.approx((10 * plain.D).tolist(), rel=ROUNDING, nan_ok=True)
    assert rows("each.csv")[0]["D_unit"] == "µm²/s"
    found = as_json("estimate", "tracks.csv", *words)
    with h5py.File("r.h5") as file:
        assert (file.attrs["D_unit"], file.attrs["dt"], file["D_low"][()]) == ("µm²/s", 0.04, found["D_low"])
        assert file["msd"][()].tolist() == found["msd"]
    page, figures = report("r.h5")
    assert "msd" in figures and "µm²/s" in page.text

    result = module.estimate("tracks.csv", "40ms", pixel_size="0.1um", report_in="um2/s")
    assert (result.A, result.D_low) == (found["A_corrected"], found["D_low"])
    assert result.per_track["D"].tolist() == pytest.approx(each.D.tolist(), rel=1e-12, nan_ok=True)
    assert result.plot("msd").axes[0].get_ylabel() == "MSD of one coordinate (µm²)"
    assert result.report("own").read_bytes() == open("r-report/report.html", "rb").read()  # noqa: SIM115


def test_a_unit_that_nobody_named_is_not_passed_off_as_none():
    first = monorun("estimate", trace(), "--dt=40ms").stdout.splitlines()[0]
    assert "(unit of the values)²/ms" in first
    assert " per ms" in monorun("estimate", trace(values=np.exp(walk(5000) / 99)), "--dt=40ms", "--log").stdout


def spots(time_unit="sec"):
    tracks = pd.DataFrame(short_tracks(), columns=["particle", "frame", "x", "y"])
    tracks[f"t ({time_unit})"] = 0.04 * tracks.frame
    tracks.to_csv("spots.csv", index=False)
    return "spots.csv"


@pytest.mark.parametrize(("dt", "agrees"), [("40ms", True), ("0.04", True), ("0.04ms", False), ("40s", False)])
def test_a_spacing_is_held_against_the_times_beside_the_frames(dt, agrees):
    assert ("dt_contradicted" in codes(as_json("estimate", spots(), "--dt", dt))) != agrees
    assert "dt_contradicted" not in codes(as_json("estimate", spots(), "--dt", dt, "--time-column=frame"))


def test_no_unit_is_taken_from_a_neighbour():
    pd.DataFrame({"x (um)": walk(5000), "y": walk(5000, 2)}).to_csv("half.csv", index=False)
    for files in (["half.csv", "--columns=x,y"], [trace("x", "a.csv"), trace("x (um)", "b.csv", walk(5000, 2))]):
        doubted = as_json("estimate", *files, "--dt=1s")
        assert (doubted["verdict"], "unit_missing" in codes(doubted)) == ("marginal", True)
        assert as_json("estimate", *files, "--dt=1s", "--unit=um")["verdict"] == "ok"


def test_inches_are_no_pixels():
    assert "pixel_size_of_lengths" in codes(as_json("estimate", trace("x (inch)"), "--dt=1s", "--pixel-size=1um"))


def test_a_year_of_trading_days_is_the_users_to_name():
    days = pd.bdate_range("2001-01-01", periods=3000)
    pd.DataFrame({"date": days, "close": np.exp(walk(3000) / 100)}).to_csv("a.csv", index=False)
    check_refusal(monorun("estimate", "a.csv", "--log", "--report-in=1/yr", code=2), "--dt 1/252")
    daily, yearly = (as_json("estimate", "a.csv", "--log", word) for word in ("--report-in=1/d", "--dt=1/252"))
    assert (yearly["D"], yearly["verdict"]) == (pytest.approx(252 * daily["D"], rel=ROUNDING), "ok")


def test_rows_that_skip_frames_are_pointed_out():
    pd.DataFrame({"frame": 2 * np.arange(5000), "x": walk(5000)}).to_csv("a.csv", index=False)
    assert "dt_for_several_frames" in codes(as_json("estimate", "a.csv", "--dt=40ms"))
