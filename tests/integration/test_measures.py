"""[measure], path.ensemble, stops, walls and jumps, as a study runs and shows them."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from custom import OSCILLATOR, write_custom
from driver import Z_LIMIT, as_json, check_identical, check_refusal, datasets, monorun, rows, run
from ensembles import CURVES, WELL, check_means, write_ensemble
from monorun import open_study
from reports import report

OU = "dx = -x * dt + s * dW"
ROUNDING = 1e-10  # sums of thousands of terms in another order


def test_the_bits_depend_on_no_ranks_batch_or_target():
    model = WELL.replace("* dW", "* dW + a * dN") + "\nrate.N = 1 + x^2\nwall.x = -1.5, inf"
    write_ensemble(model, CURVES, "dt = 0.5\nsamples = 60\nensemble = 50", "[grid]\na = 0.1, 0.2")
    flags = ["--study.replicates=9", "--output.paths=2"]
    run("one", *flags)
    run("three", *flags, "--run.batch=2", ranks=3, env={"MONORUN_TARGET": "portable"})
    check_identical("one", "three")
    run("grown", "--study.replicates=4", "--output.paths=2", "--grid.a=0.2")
    run("grown", *flags)
    check_identical("one", "grown")


def test_measures_leave_the_paths_and_their_A_as_they_are():
    flags = ["--path.substeps=2", "--path.burn_in=0.5", "--path.samples=3000"]
    run("plain", *flags, study=write_custom(OSCILLATOR))
    run("out", *flags, "--measure.end=last(x * t)", "--measure.D=mean(v^2)", "--measure.curve=over_time(v)")
    plain, data = datasets("plain"), datasets("out")
    assert [name for name in plain.keys() - {"checksum"} if plain[name].tobytes() != data[name].tobytes()] == []
    assert data["end"] == pytest.approx(data["x"][..., -1] * 3.5, rel=ROUNDING)
    assert np.array_equal(data["curve"], data["v"]) and data["time"][[0, -1]].tolist() == [0.5, 3.5]
    assert float(rows("out/estimates.csv")[0]["result.D"]) == data["A_corrected"][0, 0] ** 2 / 2
    monorun("analyze", "out", "--out", "again")
    assert np.array_equal(datasets("again")["A_star"], data["A_star"], equal_nan=True)
    assert {"measure_curve", "measure_D_by_gamma", "A_by_gamma"} <= report("out")[1]


def test_time_averages_and_histograms_are_those_of_the_stored_paths():
    measures = "level = mean(x^2)\nplaces = histogram(x, -1, 1, 8)\nends = histogram(last(x), -1, 1, 8)"
    write_ensemble(OU, measures, "dt = 0.1\nburn_in = 1\nsamples = 50\nsubsteps = 1", "[grid]\ns = 1")
    run("out", "--study.replicates=40", "--analysis.estimate=no", "--output.paths=all")
    data = datasets("out")
    x = data["x"][0]
    assert data["level"][0] == pytest.approx(np.trapz(x**2) / 50, rel=ROUNDING)
    with open_study("out") as study:
        for name, values in (("places", x), ("ends", x[:, -1:])):
            each = np.array([np.histogram(path, 8, (-1, 1))[0] for path in values]) / values.shape[1] / 0.25
            found = study.measure(name)
            assert found.mean == pytest.approx(each.mean(0), rel=ROUNDING)
            assert found.se == pytest.approx(each.std(0, ddof=1) / np.sqrt(40), rel=ROUNDING)


def test_the_errors_of_an_ensemble_are_the_scatter_of_its_replicates():
    write_ensemble(WELL, CURVES, "dt = 0.5\nsamples = 400\nsubsteps = 8\nensemble = 400")
    run("out", "--study.replicates=400")
    data = datasets("out")
    for name, place in (("tau", ()), ("level", (6,)), ("waits", (2,)), ("places", (4,))):
        values, errors = (data[name + suffix][(0, slice(None), *place)] for suffix in ("", "_se"))
        assert abs(values.std(ddof=1) / np.sqrt(np.mean(errors**2)) - 1) < Z_LIMIT / np.sqrt(2 * 399), name
    with open_study("out") as study:
        assert float(study.measure("tau").se) == pytest.approx(float(rows("out/summary.csv")[0]["tau_se"]), rel=1e-9)


def test_paths_that_never_stop_are_counted_and_marked_everywhere():
    write_ensemble(WELL, "tau = last(t)", "dt = 1\nsamples = 10, 1000\nensemble = 1000")
    printed = run("out").stdout
    short, long = rows("out/summary.csv")
    assert (short["tau_mark"], long["tau_mark"], long["never_stopped"]) == ("censored", "", "0")
    assert int(short["never_stopped"]) == round(1000 * (1 - float(short["stopped_mean"]))) > 100
    assert f"{short['never_stopped']} path(s) never stopped" in printed
    tables = [printed, monorun("table", "out", "--columns=1 / tau").stdout]
    for text in tables + [Path(f"out/summary.{kind}").read_text() for kind in ("md", "tex")]:
        assert "(censored)" in text
    assert "marked censored" in report("out")[0].text


def test_the_error_of_the_step_is_measured_and_its_advice_works():
    path = "dt = 0.2\nsamples = 50\nscheme = euler\nensemble = 1e5"
    write_ensemble(OU, "variance = last(x^2)", path, "[grid]\ns = 1")
    result = run("coarse", "--path.substeps=1")
    (row,) = rows("coarse/summary.csv")
    # Euler's variance is 1 / (2 - h). Its error at h and h / 4 extrapolates to 1.03 times the true one.
    true = 1 / 1.8 - 0.5
    assert abs(float(row["variance_step_error"]) - true) < 0.03 * true + Z_LIMIT * float(row["variance_step_error_se"])
    assert row["variance_mark"] == "long step" and "step too long" in result.stderr
    advised = result.stdout.partition("again with path.substeps = ")[2].partition(".")[0]
    for name, flags in (("advised", [f"--path.substeps={advised}"]), ("auto", [])):
        result = run(name, *flags)
        assert "arning" not in result.stdout + result.stderr
        check_means(name, variance=0.5)


def test_frequent_jumps_get_a_step_that_keeps_up_with_them():
    write_custom("dx = dW + 0.1 * dN - 0.1 * dM\nrate.N = 50\nrate.M = 50", "", "samples = 20000")
    run("out", "--path.dt=1", "--output.paths=none")
    for row in rows("out/estimates.csv"):
        assert abs(float(row["A_corrected"]) - np.sqrt(2)) < Z_LIMIT * float(row["A_se"])
    assert "step too long" in run("given", "--path.dt=1", "--path.substeps=1").stderr


@pytest.mark.parametrize(
    ("model", "exact"),
    [
        ("dx = 10 * (t > 3.2 and t < 3.3) * dt + dW", 1),
        ("dx = dN\nrate.N = 20 * exp(-((t - 5.5) / 0.05)^2)", np.sqrt(np.pi)),
        ("dx = dN\nrate.N = sin(2 * pi * t)^2", 6),
    ],
)
def test_no_pulse_and_no_period_hides_between_the_steps(model, exact):
    write_ensemble(model, "end = last(x)", "dt = 4\nsamples = 3\nensemble = 2000")
    run("out")
    check_means("out", end=exact)
    assert "step too long" in run("given", "--path.substeps=1").stderr


def test_stratonovich_refuses_a_noise_that_jumps():
    write_ensemble("dx = if(x > 0, 2, 1) * dW\ncalculus = stratonovich", "end = last(x)", "samples = 9")
    check_refusal(run("out", code=2), "tanh")


def test_diverged_paths_are_counted():
    write_ensemble(
        "dx = x^3 * dt + 0.5 * dW", "end = last(x)", "dt = 0.01\nsamples = 200\nsubsteps = 1\nensemble = 500"
    )
    assert "(lacks paths)" in run("out").stdout
    assert 0 < float(rows("out/summary.csv")[0]["end_lacking"]) < 1


def test_other_commands_take_measures():
    design = "[design]\nmethod = sobol\npoints = 32\n[grid]\ns = between(1, 2)\nb = between(0, 0.01)"
    write_ensemble(OU, "level = last(x^2 + b)", "dt = 1\nsamples = 3\nensemble = 2000", design)
    run("out")
    assert np.argmax(as_json("sensitivity", "out", "--of", "level")["ST"]) == 0
    table = pd.read_csv(io.StringIO(monorun("table", "out", "--columns=level", "--format=csv").stdout))
    summary = pd.read_csv("out/summary.csv").sort_values("s")
    assert table.level_se.tolist() == pytest.approx(summary.level_se.tolist(), rel=1e-9)
    (fit,) = as_json("plot", "out", "--x=s", "--y=level - b", "--fit=power", "--out=f.png")["fits"]
    assert abs(fit["exponent"] - 2) < Z_LIMIT * fit["exponent_se"]
    run("precise", "--until.level=1%", "--design.points=2")
    assert all(float(row["level_se"]) < 0.012 * float(row["level_mean"]) for row in rows("precise/summary.csv"))
    assert "core" in monorun("run", "study.ini", "--dry-run").stdout
    with open_study("out") as study:
        assert study.to_xarray().level.shape == (32, 1) and len(study.to_pandas()) == 32


def test_a_changed_measure_is_no_resume():
    write_ensemble(WELL, "tau = last(t)", "dt = 1\nsamples = 100\nensemble = 10")
    run("out")
    check_refusal(run("out", "--measure.tau=last(t^2)", code=2), "measure.tau = last(t^2)")
    check_refusal(run("out", "--path.ensemble=20", code=2), "path.ensemble = 20")


def test_a_default_k_max_fits_a_short_path():
    for text in (
        "[grid]\nA = 1\n[path]\nsamples = 800",
        "[study]\nmodel = custom\n[model]\ndx = dW\n[path]\nsamples = 9",
    ):
        Path("study.ini").write_text(text)
        run("out", "--overwrite")


@pytest.mark.parametrize(
    ("flag", "mend"),
    [
        ("--model.dx=dN", "rate.N = 4"),
        ("--model.rate.N=2", "no equation holds dN"),
        ("--model.rate.x=2", "is a variable"),
        ("--model.stop=x", "needs a comparison"),
        ("--model.stop=floor(x) > 1", "Compare the variables themselves"),
        ("--model.stop=x == 1", "Write >= or <="),
        ("--model.stop=x > 1 or 2", "joins whole comparisons"),
        ("--model.stop=-1 < x < 1", "a < x and x < b"),
        ("--model.wall.x=0", "0, inf"),
        ("--model.wall.y=0, inf", "The variables are: x."),
        ("--model.wall.x=1, -1", "lower one first"),
        ("--model.wall.x=1, 2", "Set start.x"),
        ("--model.wall.x=-1, t", "changes along the path"),
        ("--model.calculus=strat", "ito or stratonovich"),
        ("--model.dx=mean(x) * dt", "under [measure]"),
        ("--measure.m=x^2", "last(...)"),
        ("--measure.m=avg(x)", "Use one of: last, mean"),
        ("--measure.m=mean(last(x))", "Remove it"),
        ("--measure.m=2 * over_time(x)", "stands alone"),
        ("--measure.m=histogram(x, 0, 1)", "low, high, bins"),
        ("--measure.m=histogram(x, 0, 1, 0.1)", "number of bins"),
        ("--measure.m=histogram(x, 0, s, 9)", "as numbers"),
        ("--measure.m=end^2", "Repeat its formula"),
        ("--measure.x=last(x)", "defined twice"),
        ("--measure.end_se=last(x)", "another name"),
    ],
)
def test_a_mistake_is_refused_before_any_work(flag, mend):
    write_ensemble(OU, "end = last(x)", "dt = 1\nsamples = 9\nensemble = 9", "[grid]\ns = 1")
    check_refusal(run("out", flag, code=2), mend, "^")
    assert not Path("out").exists()


def test_a_formula_of_ensemble_means_is_told_from_the_mean_of_a_formula():
    design = "[design]\nmethod = sobol\npoints = 16\n[grid]\nL = between(1, 2)"
    model = "dx = dt + 0.3 * dW\nstop = x > L"
    write_ensemble(
        model, "tau = last(t)\nlate = last(t > 1)", "dt = 0.1\nsamples = 100\nsubsteps = 4\nensemble = 200", design
    )
    said = run("out", "--study.replicates=2").stderr
    assert "0 ensemble(s) done, 32 to compute" in said and "at once" not in said
    plain = monorun("table", "out", "--columns=late, 2 * L").stdout
    assert "each an ensemble of 200 paths" in plain and "[measure]" not in plain
    assert "In 'tau > 1', a measure is the mean" in monorun("table", "out", "--columns=tau, tau > 1").stdout
    assert ",paths" in monorun("table", "out", "--columns=tau", "--format=csv").stdout
    indices = monorun("sensitivity", "out", "--of=log(tau)").stdout
    assert "from 32 ensembles of 200 paths" in indices and "`late = last(t > 1)`" in indices
    check_refusal(monorun("sensitivity", "out", "--of=D", code=2), "parameters and results are: L, late,")


def test_a_stop_that_holds_at_the_start_is_noted():
    write_ensemble("dx = dW\nstop = x < 1", "tau = last(t)", "dt = 0.1\nsamples = 10\nensemble = 10")
    assert "the paths stop at once" in run("out").stderr
