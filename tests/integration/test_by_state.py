"""`estimate --by-state` and `--write-study`, as a user runs them."""

import math
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from scipy.signal import lfilter

from driver import Z_LIMIT, as_json, check_refusal, monorun, run, walk, write
from tracks import dump_frame, write_frames

DT = 0.005
# F, A, the start and the period.
EQUATIONS = {
    "growing": (lambda x: -x, lambda x: 0.5 * math.sqrt(1 + 2 * x * x), 0, None),
    "square root": (lambda x: 1 - x, lambda x: 0.5 * math.sqrt(abs(x)), 1, None),
    "far from zero": (lambda x: 1e6 - x, lambda x: 0.5 + 0.2 * math.tanh(x - 1e6), 1e6, None),
    "steep": (lambda x: -x, lambda x: 0.7 + 0.25 * math.sin(9 * x), 0, None),
    "ring": (lambda x: 1 - math.sin(x), lambda x: 1 + 0.4 * math.cos(x), 0, 2 * math.pi),
}


def simulate(name, samples=200_000, seed=1):
    F, A, x, _ = EQUATIONS[name]
    path = []
    for kick in (np.random.default_rng(seed).normal(size=2 * samples) * math.sqrt(DT / 2)).tolist():
        x += F(x) * DT / 2 + A(x) * kick
        path.append(x)
    return np.array(path[::2])


def saved(values, name="x.npy"):
    np.save(name, values)
    return name


def arrays(result):
    return {name: np.array(values, float) for name, values in result["by_state"].items()}


def distance(by, name, truth, more_errors=0):
    """The root mean square over time, in errors. It is at worst one normal variable."""
    z = (by[name] - truth) / np.hypot(by[f"{name}_se"], more_errors)
    assert by["share"][np.isfinite(z)].sum() > 0.9
    return np.sqrt(np.nansum(by["share"] * z**2))


def check_curves(result, equation):
    by = arrays(result)
    for name, truth in zip("FA", EQUATIONS[equation], strict=False):
        assert distance(by, name, np.array([truth(x) for x in by["x"]])) < Z_LIMIT
    # On average over time, 200,000 samples give a curve of p = 20 terms to sqrt(6 p / N) / 2, and to twice that
    # under noise. The earlier state lies three samples before a step, and so blurs by the variance v = 3 A² dt = 0.006.
    # That matters for the steep A alone, whose 14 pieces over a range of 2.7 reach the wave number k = 16. Undoing it
    # raises a term's error by exp(k² v / 2), which is 1.4 as the root mean square over the terms.
    limit = np.sqrt(6 * 20 / 200_000) * (1.4 if equation == "steep" else 1)
    assert np.nansum(by["share"] * by["A_se"] / by["A"]) < limit


@pytest.mark.parametrize("equation", EQUATIONS)
def test_the_round_trip(equation):
    period = EQUATIONS[equation][3]
    flags = ["--period", "2pi"] if period else []
    x = simulate(equation) + 0.02 * np.random.default_rng(2).normal(size=200_000)
    source = saved(x % period if period else x)
    first = as_json("estimate", source, "--dt", DT, "--write-study", "fit.ini", *flags)
    assert first["state_dependent"] == 1
    check_curves(first, equation)

    run("out", "--study.replicates=1", study="fit.ini")
    second = arrays(as_json("estimate", "out/study.h5", "--dataset", "x[0,0]", "--by-state", *flags))
    before = arrays(first)

    def at_second(name):
        return np.interp(second["x"], before["x"], before[name], period=period)

    for name in "AF":
        assert distance(second, name, at_second(name), at_second(f"{name}_se")) < Z_LIMIT


def test_every_estimate_says_that_A_varies_and_names_the_flag():
    source = saved(simulate("growing"))
    plain = as_json("estimate", source, "--dt", DT)
    assert (plain["state_dependent"], "by_state" in plain) == (1, False)
    assert any("root mean square" in note and "--by-state" in note and "--log" not in note for note in plain["notes"])
    full = as_json("estimate", source, "--dt", DT, "--by-state")
    assert {name: full[name] for name in plain} == plain
    assert "--by-state" in monorun("estimate", source, "--dt", DT).stdout
    constant = monorun("estimate", saved(walk(50_000)), "--dt", 1)
    assert "state" not in constant.stdout + constant.stderr


@pytest.mark.parametrize("step", [0.005, 0.05])
def test_prices_are_sent_to_log(step):
    source = saved(100 * np.exp(step * walk(50_000)))
    plain = as_json("estimate", source, "--dt", 1)
    assert plain["state_dependent"] == 1
    assert any("--log" in note for note in plain["notes"])
    logged = as_json("estimate", source, "--dt", 1, "--log", "--write-study", "fit.ini")
    assert logged["state_dependent"] == 0
    assert "logarithm" in Path("fit.ini").read_text()


def test_short_tracks_pool():
    x = simulate("growing") + 0.02 * np.random.default_rng(2).normal(size=200_000)
    other = walk(len(x)) * np.sqrt(DT) * 0.55
    rows = (f"{n // 40},{n % 40},{x[n]:.6f},{other[n] - other[n - n % 40]:.6f}" for n in range(len(x)))
    write("tracks.csv", ["particle,frame,x,y", *rows])
    both = as_json("estimate", "tracks.csv", "--dt", DT, "--columns", "x,y", "--by-state")
    check_curves(both, "growing")
    assert (both["by_state_coordinate"], both["state_dependent"]) == ("x", 1)
    assert [note.split(":")[0] for note in both["notes"] if "depends" in note] == ["A depends on the state in 'x'"]
    assert as_json("estimate", "tracks.csv", "--dt", DT, "--columns", "y")["state_dependent"] == 0


def test_a_trajectory_gives_the_profile_across_its_box():
    z = simulate("ring").reshape(200, -1).T % (2 * np.pi)
    edges = np.diag([9, 9, 2 * np.pi])
    write_frames("box.dump", (dump_frame(n, edges, "x y z", np.c_[0 * at, 0 * at, at]) for n, at in enumerate(z)))
    result = as_json("estimate", "box.dump", "--dt", DT, "--columns", "z", "--by-state")
    assert result["by_state_period"] == pytest.approx(2 * np.pi)
    assert result["by_state"]["x_low"][0] == 0
    check_curves(result, "ring")


def test_coloured_noise_is_not_taken_for_the_motion():
    noise = lfilter([0.05], [1, -0.8], np.random.default_rng(2).normal(size=1_000_000))
    source = saved(lfilter([0.03], [1, -0.999], np.random.default_rng(3).normal(size=1_000_000)) + noise)
    result = as_json("estimate", source, "--dt", 1, "--by-state")
    assert result["cause"] == "several_scales"
    assert any("coloured noise" in note for note in result["notes"])
    by = arrays(result)
    assert distance(by, "A", 0.03) < Z_LIMIT
    assert distance(by, "F", -0.001 * by["x"]) < Z_LIMIT
    finest = as_json("estimate", source, "--dt", 1, "--by-state", "--scale", "finest")
    assert any("no equation in x alone" in note for note in finest["notes"])


def test_the_terminal_the_file_and_the_report_show_the_same():
    source = saved(simulate("growing"), "<b>$x$.npy")
    text = monorun("estimate", source, "--dt", DT, "--by-state", "--out", "x.h5").stdout
    result = as_json("estimate", source, "--dt", DT, "--by-state")
    for part in ("* A(x)   : two standard errors", "F(x)", "potential", "probability density", "dx = "):
        assert part in text
    assert max(map(len, text.splitlines())) <= 100
    by = arrays(result)
    with h5py.File("x.h5") as file:
        assert file["state_dependent"][()] == 1
        for name, values in by.items():
            assert np.array_equal(file[f"by_state_{name}"], values, equal_nan=True)
    with xarray.open_dataset("x.h5") as data:
        assert data["by_state_A"].dims == ("state_bin",)
    # Both come from one path, so they differ by far less than this even in the tails.
    implied = np.exp(-by["potential"]) * (by["x_high"] - by["x_low"])
    assert np.nansum(abs(implied / np.nansum(implied) - by["share"])) < 0.1
    page = Path(monorun("report", "x.h5").stdout.strip()).read_text()
    assert result["by_state_equation"] in page
    assert "<b>" not in page
    assert Path("x-report/by_state.pdf").stat().st_size > 0


def test_no_scale_gives_no_curves_and_no_study():
    source = saved(np.random.default_rng(1).normal(size=20_000))
    result = as_json("estimate", source, "--dt", 1, "--by-state", "--out", "x.h5")
    assert (result["state_dependent"], result["by_state"]["A"]) == (0, [])
    assert any("no diffusive scale" in note for note in result["notes"])
    monorun("report", "x.h5")
    assert "no study was written" in monorun("estimate", source, "--dt", 1, "--write-study", "fit.ini", code=2).stderr
    assert not Path("fit.ini").exists()


def test_a_study_that_was_edited_is_kept():
    words = ["estimate", saved(walk(20_000), "new\nline.npy"), "--dt", 1, "--write-study", "fit.ini"]
    monorun(*words)
    monorun(*words)
    edited = Path("fit.ini").read_text().replace("replicates = 8", "replicates = 80")
    Path("fit.ini").write_text(edited)
    check_refusal(monorun(*words, code=2), "--write-study", "--overwrite")
    assert Path("fit.ini").read_text() == edited
    check_refusal(monorun(*words[:-1], "one", "--out", "one", code=2), "name one file")


def test_counts_between_walls_have_no_holes_and_name_the_walls():
    folded = np.cumsum(np.random.default_rng(1).choice([-1, 0, 0, 1], 200_000)) % 62
    result = as_json("estimate", saved(np.minimum(folded, 61 - folded)), "--dt", 1, "--by-state")
    by = arrays(result)
    assert np.all(abs(by["A"] - np.sqrt(0.5)) < Z_LIMIT * by["A_se"])
    assert np.all(np.diff(by["x"]) == 1)
    assert result["state_dependent"] == 0
    assert any("near 0 and 30" in note for note in result["notes"])
