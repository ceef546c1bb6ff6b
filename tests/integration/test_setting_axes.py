"""Keys of [path] and [analysis] that take lists, ranges and formulas."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest

from custom import OSCILLATOR
from driver import as_json, check_refusal, computed, contents, datasets, monorun, rows, run
from sweeps import SHORT, attribute, check_same_points, check_same_study, column, points_of, write_design, write_study

FIBERS = f"[study]\nreplicates = 2\n[grid]\nA = 1, 2\n{SHORT}"
EQUATIONS = f"[study]\nmodel = custom\nreplicates = 2\n[model]\n{OSCILLATOR}\n[grid]\ngamma = 1, 2\ns = 1\n{SHORT}"
STUDIES = {"smooth": FIBERS, "basic": FIBERS.replace("[study]", "[study]\nmodel = basic"), "equations": EQUATIONS}
LANES = {"path.dt": ["0.001", "0.003"], "path.samples": ["700", "5000"], "path.burn_in": ["0", "0.5"]}


@pytest.fixture(autouse=True)
def study_file(in_scratch_directory):
    write_study(FIBERS)


def as_lists(settings):
    return [f"--{key}={', '.join(values)}" for key, values in settings.items()]


def check_against_fixed(directory, keys, *flags):
    """Each combination of the settings in the study, against a study that has only that one."""
    points = points_of(directory, *(key.partition(".")[2] for key in keys))
    assert len({*points}) > 1
    for values in {*points}:
        run("fixed", "--overwrite", *flags, *(f"--{key}={value}" for key, value in zip(keys, values, strict=True)))
        check_same_points(directory, [place for place, point in enumerate(points) if point == values], "fixed")


@pytest.mark.parametrize(("model", "paths"), [("smooth", "1"), ("basic", "all"), ("equations", "1")])
def test_lanes_that_differ_in_step_length_and_burn_in_equal_fixed_studies(model, paths):
    write_study(STUDIES[model])
    assert computed(run("out", *as_lists(LANES), f"--output.paths={paths}")) == 32
    assert points_of("out", "dt", "samples", "burn_in") == 2 * list(product(*LANES.values()))
    check_against_fixed("out", LANES, f"--output.paths={paths}")
    run("bare", *as_lists(LANES), "--output.paths=none", "--run.batch=5", ranks=3)
    assert rows("bare/estimates.csv") == rows("out/estimates.csv")


@pytest.mark.parametrize(
    ("model", "settings"),
    [
        ("smooth", {"path.scheme": ["euler", "exponential"], "path.substeps": ["auto", "3"]}),
        ("smooth", {"analysis.k_max": ["30", "10"], "analysis.angles": ["reconstructed", "simulated"]}),
        ("equations", {"analysis.indicator": ["mean", "variance"], "analysis.ties": ["skip", "strict"]}),
        ("basic", {"path.burn_in": ["auto", "0.1"], "analysis.k_max": ["10", "30"]}),
        ("equations", {"path.substeps": ["1", "5"], "analysis.scale": ["finest", "coarsest"]}),
    ],
    ids=lambda value: value if isinstance(value, str) else " ".join(value),
)
def test_each_other_setting_equals_a_fixed_study(model, settings):
    write_study(STUDIES[model])
    assert computed(run("out", *as_lists(settings), "--output.paths=1", "--run.batch=3", ranks=2)) == 16
    check_against_fixed("out", settings, "--output.paths=1")


def test_a_path_that_diverges_harms_no_lane_and_no_path_that_ended_before():
    """x = tan(t) but for the noise, which leaves all bounds at t = pi / 2."""
    write_study(f"[study]\nmodel = custom\nreplicates = 3\n[model]\ndx = (1 + x^2) * dt + 0.01 * dW\n{SHORT}")
    settings = {"path.dt": ["0.001", "0.004"], "path.samples": ["300", "1000"], "analysis.k_max": ["10", "20"]}
    flags = ["--path.substeps=2", "--output.paths=2"]
    run("out", *as_lists(settings), *flags)
    assert (datasets("out")["cause"] == b"diverged").tolist() == 6 * [3 * [False]] + 2 * [3 * [True]]
    check_against_fixed("out", settings, *flags)


def test_settings_of_the_analysis_share_a_path_and_those_of_the_path_do_not():
    run("out", "--path.scheme=euler, exponential", "--analysis.k_max=10, 20")
    alpha = datasets("out")["alpha"]
    assert np.array_equal(alpha[0::2], alpha[1::2]) and not np.array_equal(alpha[0], alpha[2])


def test_formulas_follow_the_parameters_and_earlier_settings():
    flags = ["--path.dt=A / 1000, 0.0007", "--path.samples=1.1 / dt", "--analysis.k_max=sqrt(samples)"]
    run("out", *flags)
    expected = [("0.001", "1100", "33"), ("0.0007", "1571", "40"), ("0.002", "550", "23"), ("0.0007", "1571", "40")]
    assert points_of("out", "dt", "samples", "k_max") == expected
    run("fixed", "--grid.A=2", "--path.dt=0.002", "--path.samples=550", "--analysis.k_max=23")
    check_same_points("out", [2], "fixed")
    run("again", study=write_study(attribute("out", "configuration")), ranks=2)
    check_same_study("out", "again")


def test_a_formula_may_use_a_fixed_setting_and_a_users_parameter():
    write_study(EQUATIONS)
    run("out", "--path.dt=0.002", "--path.samples=gamma / dt", "--path.burn_in=1 / gamma")
    assert points_of("out", "samples", "burn_in") == [("500", "1"), ("1000", "0.5")]


def test_a_design_scatters_settings_and_rounds_the_whole_ones():
    rest = "[path]\ndt = log_between(1e-4, 1e-2)\nsamples = between(500, 900)\n[analysis]\nk_max = 20\n"
    write_design("A = 1", points=4, rest=rest)
    run("out")
    assert sorted((2 * np.log10(column("out", "dt") / 1e-4)).astype(int)) == [0, 1, 2, 3]
    assert np.all(column("out", "samples") % 1 == 0)
    write_study(f"[grid]\nA = 1\n{SHORT}")
    check_against_fixed("out", ["path.dt", "path.samples"])


@pytest.mark.parametrize(
    ("model", "flag"),
    [
        ("smooth", "--path.dt=0.001, 5e-4"),
        ("smooth", "--path.samples=1000, 1500"),
        ("smooth", "--path.scheme=euler, exponential"),
        ("smooth", "--analysis.k_max=20, 40"),
        ("equations", "--path.substeps=auto, 3"),
        ("equations", "--path.samples=500, 1000"),
        ("equations", "--analysis.indicator=variance, mean"),
    ],
)
def test_a_fixed_setting_grows_into_a_list_and_not_back(model, flag):
    write_study(STUDIES[model])
    run("out")
    assert computed(run("out", flag, ranks=2)) == 4
    assert as_json("status", "out", "--verify")["failed"] == 0
    run("fresh", flag)
    check_same_study("out", "fresh")
    before = contents("out")
    check_refusal(run("out", code=2), flag[2:].partition("=")[0], "--overwrite")
    assert contents("out") == before


@pytest.mark.parametrize("model", ["smooth", "equations"])
def test_a_setting_of_the_analysis_that_comes_later_gets_the_same_path(model):
    write_study(STUDIES[model])
    flags = ["--path.dt=0.001, 0.002", "--path.samples=2 / dt", "--output.paths=1"]
    run("out", *flags)
    assert computed(run("out", *flags, "--analysis.k_max=10, 20, 30", "--study.replicates=3", ranks=3)) == 36 - 8
    run("fresh", *flags, "--analysis.k_max=10, 20, 30", "--study.replicates=3")
    check_same_study("out", "fresh")


def test_a_list_that_lacks_the_stored_setting_is_refused():
    run("out")
    check_refusal(run("out", "--path.dt=0.001, 0.002", code=2), "path.dt", "0.0005")


def test_analyze_takes_lists_and_reads_paths_of_several_lengths():
    paths = ["--path.dt=0.001, 0.002", "--path.samples=2 / dt"]
    analysis = ["--analysis.k_max=10, 30", "--analysis.ties=skip, strict"]
    run("out", *paths, "--analysis.indicator=mean, variance")
    assert computed(monorun("analyze", "out", "--out", "again", *analysis, "--analysis.indicator=mean", ranks=2)) == 32
    run("fresh", *paths, *analysis, "--output.paths=none")
    check_same_study("again", "fresh")


def test_estimate_takes_the_step_and_the_length_of_its_point():
    run("out", "--path.dt=0.001, 0.002", "--path.samples=2 / dt", "--analysis.angles=simulated")
    for point, dt in ((2, 0.001), (3, 0.002)):
        result = as_json("estimate", "out/study.h5", "--dataset", f"alpha[{point},0]")
        assert (result["dt"], result["samples"], result["missing"]) == (dt, 2 / dt + 1, 0)
        # Sums of 2,000 squares in another order differ by 2,000 roundings at most.
        assert result["A_naive"] == pytest.approx(datasets("out")["A_naive"][point, 0], rel=2000 * 2**-52)


def test_a_users_parameter_keeps_its_name_beside_a_setting_of_that_name():
    write_study(f"[study]\nmodel = custom\n[model]\ndx = scale * dW\n[grid]\nscale = 1, 3\n{SHORT}")
    run("fixed", "--analysis.scale=coarsest")
    run("out", "--analysis.scale=finest, coarsest")
    assert points_of("out", "scale", "analysis.scale") == list(product(["1", "3"], ["finest", "coarsest"]))
    check_same_points("out", [1, 3], "fixed")
    assert computed(run("fixed", "--analysis.scale=finest, coarsest")) == 2
    check_same_study("out", "fixed")


def test_two_whole_numbers_that_are_no_groups_of_digits_are_a_list():
    run("out", "--grid.A=1", "--path.samples=1000,2000", "--analysis.k_max=20,40")
    assert points_of("out", "samples", "k_max") == list(product(["1000", "2000"], ["20", "40"]))


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("dt = 0.001, -1", ["line 4", "out of range"]),
        ("dt = 0.001, 1e-3", ["line 4", "repeated"]),
        ("dt = v - 0.2", ["line 4", "out of range"]),
        ("dt = epsilonn^2", ["line 4", "epsilon"]),
        ("dt = 1 / (A - 1)", ["line 4", "inf at A = 1"]),
        ("dt = 2 / samples\nsamples = 2 / dt", ["line 4", "samples"]),
        ("dt = A / 1000, A * 0.001", ["comes twice"]),
        ("scheme = euler, exact", ["line 4", "exponential"]),
        ("samples = 2000, 100\n[analysis]\nk_max = 400", ["k_max = 400", "samples = 100"]),
        ("samples = 800,000", ["line 4", "without separators"]),
    ],
)
def test_a_bad_setting_is_refused_before_any_work(line, parts):
    write_study(f"[grid]\nA = 1, 2\n[path]\n{line}\n")
    check_refusal(run("out", code=2), *parts)
    assert not Path("out").exists()
