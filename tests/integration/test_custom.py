"""Studies of users' own equations: they get all that a fiber study has."""

from pathlib import Path

import numpy as np
import pytest
import xarray

from custom import OSCILLATOR, write_custom
from driver import as_json, check_identical, check_refusal, computed, contents, datasets, monorun, rows, run
from monorun import open_study


@pytest.fixture(autouse=True)
def custom_study(in_scratch_directory):
    write_custom()


@pytest.mark.parametrize("flags", [["--grid.gamma=1, 300"], ["--path.scheme=euler", "--path.burn_in=0.5"]], ids=str)
def test_ranks_batches_and_processors_change_nothing(flags):
    run("alone", *flags)
    run("three", *flags, ranks=3)
    run("single", *flags, "--run.batch=1", ranks=2)
    run("odd", *flags, "--run.batch=11", env={"MONORUN_TARGET": "avx2"})
    run("portable", *flags, env={"MONORUN_TARGET": "portable"})
    for name in ("three", "single", "odd", "portable"):
        check_identical("alone", name)


@pytest.mark.parametrize(
    ("model", "grid", "parts"),
    [
        ("dx = -gama * x * dt + dW", "gamma = 1", ["line 5", "Did you mean gamma?", "\n  dx = -gama", "\n        ^"]),
        ("dx = -x + dW", "", ["line 5", "no dt or dW"]),
        ("dx = dW^2", "", ["line 5", "write dt for dW^2"]),
        ("dx = s * dW", "s = 1\nS = 2", ["line 8", "S is never used"]),
        ("dx = dW\ntruth = s", "s = 1", ["line 8", "s is never used"]),
        ("", "", ["needs an equation"]),
    ],
)
def test_a_mistake_is_refused_before_any_work(model, grid, parts):
    write_custom(model, grid)
    check_refusal(run("out", code=2, ranks=2), *parts)
    assert not Path("out").exists()


def test_a_scheme_that_the_noise_forbids_is_refused():
    check_refusal(run("out", "--path.scheme=rk4", code=2), "it has a noise", "Use platen")
    write_custom("dx = y * dW1\ndy = dW2", "")
    check_refusal(run("out", "--path.scheme=platen", code=2), "Use euler")


def test_a_changed_equation_is_refused_but_not_its_spelling():
    run("out")
    before = contents("out")
    for old, new in [("sin(x)", "x"), ("normal(0, 1)", "normal(0, 2)"), ("observe = v", "observe = x")]:
        write_custom(OSCILLATOR.replace(old, new))
        check_refusal(run("out", code=2), "holds a study already", new.split(" = ")[-1])
    assert contents("out") == before
    lines = OSCILLATOR.replace(" ", "").replace("^2", " ** 2.0").replace("*dt+", "*dt  # friction\n    +").split("\nd")
    write_custom(f"d{lines[1]}\n{lines[0]}")
    assert computed(run("out")) == 0
    run("respelt")
    check_identical("out", "respelt")


def test_growth_and_a_new_truth_end_as_a_fresh_run():
    run("out", "--output.paths=1")
    grown = ["--grid.gamma=0.5, 400, 2", "--study.replicates=6", "--output.paths=1"]
    assert computed(run("out", *grown, ranks=2)) == 36 - 20
    assert computed(run("out", *grown, "--model.truth=1.2 * s")) == 0
    run("fresh", *grown, "--model.truth=1.2 * s")
    check_identical("out", "fresh")


def test_the_pilot_is_recorded_and_warns_of_a_given_step():
    write_custom("dx = -r * x * dt + dW", "r = 1, 1000")
    assert "warning" not in run("auto").stderr
    slow, fast = datasets("auto")["substeps_used"]
    assert (slow, fast >= 8) == (1, True)
    assert f"1 to {fast:.0f} step(s) per sample" in run("plan", "--dry-run").stdout
    result = run("given", "--path.substeps=1")
    for text in (result.stderr, result.stdout, Path("given/summary.md").read_text()):
        assert "too long at 1 of 2 point(s)" in text and f"or {fast:.0f}, which r = 1000 needs" in text
    assert "too long" in Path(monorun("report", "given", "--points", 0).stdout.strip()).read_text()


def test_a_diverged_path_harms_no_other():
    write_custom("dx = (a * x^3 - x) * dt + dW\ndy = dW1", "a = -1, 2, -2", "samples = 50000\nsubsteps = 4")
    assert "5 path(s), no_scale: " in run("out").stdout
    run("calm", "--grid.a=-1, -2")
    data, calm = datasets("out"), datasets("calm")
    assert data["cause"][1].tolist() == [b"diverged"] * 5 and np.all(data["done"] == 1)
    assert np.isnan(data["A_naive"][1]).all() and np.isnan(data["y"][1, :, -1]).all() and not np.isinf(data["x"]).any()
    for name in ("x", "y", "A_corrected"):
        assert data[name][[0, 2]].tobytes() == calm[name].tobytes()
    for name in ("x[1,0]", "y[1,0]"):
        check_refusal(monorun("estimate", "out/study.h5", "--dataset", name, code=2), "diverged")
    monorun("analyze", "out", "--out", "again", "--model.observe=y")
    assert [row["cause"] == "diverged" for row in rows("again/estimates.csv")] == [False] * 5 + [True] * 5 + [False] * 5


@pytest.mark.parametrize("drift", ["x", "10 * x", "20 * x", "t^3"])
def test_a_runaway_that_stays_finite_has_no_wrong_A(drift):
    write_custom(f"dx = {drift} * dt + dW", "")
    run("out")
    for row in rows("out/estimates.csv"):
        assert row["verdict"] != "ok" or abs(float(row["A_corrected"]) - 1) < 4.5 * float(row["A_se"])


def test_estimate_and_analyze_read_the_stored_paths():
    run("out")
    one = as_json("estimate", "out/study.h5", "--dataset", "v[3,2]", "--k-max", 100)
    for name in ("A_corrected", "A_se"):
        assert one[name] == datasets("out")[name][3, 2]
    check_refusal(monorun("estimate", "out/study.h5", "--dataset", "v", code=2), "'v[0,0]'")
    monorun("analyze", "out", "--out", "other", "--model.observe=x + gamma * v - t", ranks=2)
    write_custom(OSCILLATOR.replace("observe = v\ntruth = s", "observe = x + gamma * v - t"))
    run("fresh", "--output.paths=none")
    check_identical("other", "fresh")
    check_refusal(monorun("analyze", "out", "--out", "no", "--model.dx=dt", code=2), "model.observe")
    check_refusal(monorun("analyze", "out", "--out", "no", "--model.observe=w", code=2), "unknown name")


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_python_and_xarray_open_it(engine):
    run("out", "--path.burn_in=2")
    data = datasets("out")
    with xarray.open_dataset("out/study.h5", engine=engine) as study:
        assert study.v.dims == ("point", "stored_replicate", "sample")
        assert study.A_corrected.set_index(point=["gamma", "s"]).unstack().shape == (5, 2, 2)
    with open_study("out") as study:
        assert set(study.estimates()) == {"point", *rows("out/estimates.csv")[0]}
        assert study.estimates(gamma=2)["truth"].tolist() == [1] * 5 + [3] * 5
        path = study.path(1, gamma=2, s=1)
        assert (path.t[0], list(path.variables)) == (2, ["v", "x"]) and np.array_equal(path.x, data["x"][2, 1])
        path.to_csv("path.csv")
    again = as_json("estimate", "path.csv", "--column", "v", "--k-max", 100)
    assert again["A_corrected"] == pytest.approx(data["A_corrected"][2, 1], rel=1e-9)  # dt is read from the times


def test_a_name_that_the_results_have_gets_a_prefix():
    write_custom("dq = dW", "")
    run("plain", "--path.samples=1000")
    taken = {*datasets("plain"), *rows("plain/estimates.csv")[0], *rows("plain/summary.csv")[0], "partial"} - {"q"}
    write_custom("\n".join(f"d{name} = dW" for name in sorted(taken)), "")
    run("variables", "--path.samples=1000")
    # Names that were still free in format 3 stay the user's, and the result gives way.
    later = {"frozen", "exponent", "exponent_se", "A_upper_bound", "trap_size"}
    # The same for later names of the tables alone, which have no dataset to give way.
    tabled = {"mixed_scales", "D", "D_mean", "D_sd", "D_se", "k_star_se"}
    tabled |= {f"A_{name}_se" for name in ("naive", "star", "extqv", "corrected")}
    expected = {f"{'result' if name in later else 'path'}.{name}" for name in taken - tabled} | tabled
    assert set(datasets("variables")) - set(datasets("plain")) == expected
    write_custom("dL = (k + step) * S * s * dW", "k = 1, 2\nstep = 0, 1\nS = 1\ns = 2")
    run("out", "--grid.S=3")
    assert list(rows("out/estimates.csv")[-1].items())[:4] == [("grid.k", "2"), ("step", "1"), ("S", "3"), ("s", "2")]
    stored = datasets("out")["path.L"][2, 0]
    with open_study("out") as study:
        assert np.array_equal(study.path(k=2, **{"grid.step": 0})["L"], stored)


def test_the_most_variables_and_noises():
    lines = [f"dx{i} = (x{(i + 1) % 1000} - x{i}) * dt + {i + 1} * dW{i}" for i in range(1000)]
    write_custom("\n".join([*lines, "observe = x499"]), "", "samples = 1000")
    run("out", "--study.replicates=2", ranks=2)
    with open_study("out") as study:
        kicks = np.diff([study.path(1, variables=["x0", "x998", "x999"])[name] for name in ("x998", "x999")])
        # 1,000 increments give A to 1 / sqrt(2000), and a correlation to 1 / sqrt(1000).
        assert study.estimates()["A_naive"] == pytest.approx(500, rel=4.5 / 2000**0.5)
        assert abs(np.corrcoef(kicks)[0, 1]) < 4.5 / 1000**0.5


def test_the_times_that_A_describes_are_told():
    Path("study.ini").write_text("[study]\nmodel = custom\n[model]\ndx = dW\n[path]\nsamples = 20000\n")
    usual = run("usual")
    assert "warning: path.dt is not set, so it is 0.0005, and a path lasts only until t = 10." in usual.stderr
    assert "describes times within 0.0005 to " in usual.stdout and "last until t = 10," in usual.stdout
    chosen = run("chosen", "--path.dt=0.5")
    assert "warning" not in chosen.stderr and "last until t = 10000," in chosen.stdout
    assert "overage" not in chosen.stdout


def test_the_advice_on_noise_suits_the_scale():
    # A weak diffusion, which fast motion in a trap hides at first.
    write_custom("dx = -10 * x * dt + dW1\ndy = s * dW2\nobserve = x + y", "s = 5e-3", "samples = 1000")
    flags = ["--path.dt=1", "--study.replicates=1", "--analysis.scale=long-time"]
    printed = run("out", *flags).stdout
    assert "uncorrelated noise" in printed and "raise path.dt or path.samples" in printed
    assert printed.count("new --out") == 1 and "Lower path.dt" not in printed
    assert "Lower path.dt" in run("short", *flags[:2], "--analysis.scale=short-time").stdout
    run("longer", *flags, "--path.samples=100000")
    assert float(rows("longer/summary.csv")[0]["A_corrected_mean"]) == pytest.approx(5e-3, rel=0.3)


def test_a_grid_is_extended_as_the_refusal_says():
    write_custom("dx = k * dW", "k = 1", "samples = 1000")
    assert run("out").stdout.startswith("k = 1\n")
    check_refusal(run("out", "--grid.k=3", code=2), "listing the old values too")
    assert computed(run("out", "--grid.k=1, 3")) == 5


def test_a_misspelt_key_of_the_study_is_no_parameter():
    Path("study.ini").write_text(Path(write_custom()).read_text().replace("replicates", "replicas"))
    check_refusal(run("out", code=2), "Did you mean study.replicates")
