"""Series with several scales, glitches, jumps and hum, as the program reports them."""

from pathlib import Path

import numpy as np
import pytest
import xarray

from driver import Z_LIMIT, as_json, check_refusal, datasets, monorun, rows, run, walk, write
from monorun import open_study

N = 200000
DT = 0.25


def tether(size, time):
    kicks = np.random.default_rng(5).normal(size=N) * size * np.sqrt(1 - np.exp(-2 / time))
    return np.convolve(kicks, np.exp(-np.arange(20 * time) / time))[:N]


def estimate(values, *flags):
    np.save("series.npy", values)
    return as_json("estimate", "series.npy", "--dt", DT, *flags)


def is_near(scale, A):
    return abs(scale["A"] - A / np.sqrt(DT)) < Z_LIMIT * scale["A_se"]


@pytest.fixture(scope="module")
def two_scales():
    return walk(N) + tether(20, 50)


def test_several_scales_are_listed_and_named(two_scales):
    result = estimate(two_scales, "--out", "result.h5")
    fine, coarse = result["scales"]
    assert (result["verdict"], result["cause"], result["scale_count"]) == ("marginal", "several_scales", 2)
    assert is_near(fine, np.sqrt(17)) and is_near(coarse, 1)
    assert (result["A_coarsest"], result["A_coarsest_se"]) == (coarse["A"], coarse["A_se"])
    text = monorun("estimate", "series.npy", "--dt", DT).stdout
    page = Path(monorun("report", "result.h5").stdout.strip()).read_text()
    for scale in (fine, coarse):
        assert scale["A_low"] < scale["A"] < scale["A_high"]
        low, high = (float(f"{scale[end] * DT:.3g}") for end in ("k_low", "k_high"))
        for part in (f"{scale['A']:.4g}", f"{low:g} to {high:g}"):
            assert part in result["reason"] and part in page
    assert "--scale coarsest" in result["reason"]
    assert "local A" in text and "###" in text
    assert not any("prefer" in note for note in result["notes"])
    for engine in ("h5netcdf", "netcdf4"):
        with xarray.open_dataset("result.h5", engine=engine) as file:
            assert file.scales_A.values.tolist() == [fine["A"], coarse["A"]]
            assert file.local_A.local_k.values.tolist() == result["local_k"]


@pytest.mark.parametrize(("choice", "place"), [("finest", 0), ("Coarsest", 1)])
def test_the_flag_picks_a_scale(two_scales, choice, place):
    scale = estimate(two_scales)["scales"][place]
    result = estimate(two_scales, "--scale", choice, "--k-max", 3)
    assert result["cause"] in ("diffusive", "imprecise")
    assert scale == {name: result["A_corrected" if name == "A" else name] for name in scale}


def test_an_unknown_scale_is_refused():
    np.save("series.npy", walk(100))
    check_refusal(monorun("estimate", "series.npy", "--dt", 1, "--scale", "longest", code=2), "--scale", "coarsest")


def test_a_drift_that_grows_unsettles_the_long_time_A():
    result = estimate(walk(N) + 2e-6 * np.arange(N) ** 2, "--scale", "coarsest")
    assert (result["verdict"], result["cause"]) == ("marginal", "unsettled")
    assert "--scale finest" in result["reason"]


def test_glitches_and_jumps_are_named():
    values = walk(N)
    values[500::1000] += 100
    result = estimate(values)
    assert (result["outliers"], result["A_without_jumps"]) == (200, None)
    assert is_near(result["scales"][0], 1) and "200 value(s)" in result["notes"][0]
    for place in (30000, 90000, 150000):
        values[place:] += 80
    for choice in ("auto", "coarsest"):
        result = estimate(values, "--scale", choice)
        assert (result["verdict"], result["cause"]) == ("marginal", "jumps")
        assert result["A_without_jumps"] == pytest.approx(1 / np.sqrt(DT), rel=Z_LIMIT * 0.003)  # a walk's error
        assert f"{result['A_corrected']:.4g}" in result["reason"]
        assert f"{result['A_without_jumps']:.4g}" in result["reason"]


def test_gaps_give_the_same_scales_whatever_k_max_is():
    values = walk(20000)
    values[np.arange(20000) % 1000 > 850] = np.nan
    values[9000:9600] = np.nan
    write("stamped.csv", ["time,x", *(f"{n * DT},{x}" for n, x in enumerate(values) if not np.isnan(x))])
    expected = estimate(values)["scales"][0]
    for k_max in (5, 400):
        # The spacing is fitted to the stamps, to a few roundings.
        assert as_json("estimate", "stamped.csv", "--k-max", k_max)["scales"] == [pytest.approx(expected, rel=1e-12)]


def test_a_study_takes_the_finest_scale_unless_told():
    long_paths = ["--grid.A=5", "--grid.v=0.4", "--path.samples=800000", "--output.paths=none"]
    run("finest", *long_paths)
    run("coarsest", *long_paths, "--analysis.scale=coarsest")
    finest, coarsest = datasets("finest"), datasets("coarsest")
    assert np.median(finest["scale_count"]) == 2 and b"several_scales" not in finest["cause"]
    assert np.array_equal(finest["A_corrected"], finest["scales_A"][..., 0])
    assert np.array_equal(coarsest["A_corrected"], finest["A_coarsest"])
    assert np.array_equal(coarsest["sigma1_drift"], finest["sigma1_drift"])
    assert float(rows("finest/estimates.csv")[0]["A_coarsest"]) == finest["A_coarsest"][0, 0]
    with open_study("finest") as study:
        curves = study.curves()
        assert [curves.scales[0]["A"], len(curves.scales)] == [
            finest[name][0, 0] for name in ("A_corrected", "scale_count")
        ]
        assert len(curves.local_k) == len(curves.local_A) > 20
