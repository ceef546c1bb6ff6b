"""`monorun sensitivity`, on real studies."""

import pytest

from driver import as_json, check_refusal, monorun, rows, run, write

# A_naive is a * b times the root of a mean of 200 squared normals, so its logarithm is a sum. Each range gives that
# the variance log(high / low)^2 / 12, and the noise 1 / 400.
WALKS = """
[study]
model = custom
replicates = 2
[model]
dx = a * b * dW
start.x = c
[design]
method = sobol
points = 128
[grid]
a = log_between(1, 2)
b = log_between(1, 4)
c = between(0, 1)
[path]
dt = 1
samples = 200
[analysis]
k_max = 5
[output]
paths = none
"""


@pytest.fixture(autouse=True)
def walks(in_scratch_directory):
    write("study.ini", WALKS.splitlines())


def check_indices(found, exact):
    """A half interval is two errors or more, and four are allowed."""
    assert found["names"] == list(exact)
    for kind in ("S1", "ST"):
        for index, width, truth in zip(found[kind], found[f"{kind}_conf"], exact.values(), strict=True):
            assert abs(index - truth) <= 2 * width + 1e-9 and width < 0.05


def test_the_indices_of_an_expression_of_results_and_parameters():
    run("out")
    found = as_json("sensitivity", "out", "--of", "log(A_naive)")
    check_indices(found, {"a": 0.2, "b": 0.8, "c": 0})
    # Four errors of a variance from 128 pairs.
    assert found["noise_share"] == pytest.approx(0.0025 / (0.0025 + 0.2002), rel=4 * (2 / 128) ** 0.5)
    check_indices(as_json("sensitivity", "out/study.h5", "--of", "log(A_naive / b) * dt"), {"a": 1, "b": 0, "c": 0})
    text = monorun("sensitivity", "out", "--of", "log(A_naive)").stdout
    assert f"{found['S1'][1]:.3f} +- {found['S1_conf'][1]:.3f}" in text and "1 to 4, logarithmic" in text


def test_settings_are_parameters_too_and_a_target_changes_nothing():
    run("out", "--path.dt=log_between(1, 4)", "--analysis.ties=skip, strict", "--until.A_naive=3%")
    found = as_json("sensitivity", "out", "--of", "log(A_naive * dt)")
    check_indices(found, {"a": 1 / 9, "b": 4 / 9, "c": 0, "dt": 4 / 9, "ties": 0})


def test_one_replicate_gives_a_bound_for_the_noise():
    run("out", "--study.replicates=1")
    found = as_json("sensitivity", "out", "--of", "log(A_naive)")
    check_indices(found, {"a": 0.2, "b": 0.8, "c": 0})
    assert found["noise_share"] == found["unexplained_share"] > 0 and "upper bound" in found["notes"][0]


def test_too_few_points_are_refused_with_a_number_that_works():
    run("out", "--design.points=8")
    refusal = monorun("sensitivity", "out", "--of", "A_naive", code=2)
    check_refusal(refusal, "8 scattered points can't support")
    partial = as_json("sensitivity", "out", "--of", "A_naive", "--by-point")
    assert len(partial["means"]) == 8 and partial["refusal"] in refusal.stderr
    run("out", refusal.stderr.split()[-1].rstrip("."))
    assert as_json("sensitivity", "out", "--of", "A_naive")["names"] == ["a", "b", "c"]


def test_what_is_refused():
    run("out")
    for words, part in (
        ([], "--of is missing"),
        (["--of", "A_naiv"], "Did you mean A_naive?"),
        (["--of", "A_naive +"], "ends too early"),
        (["--of", "dt"], "at every point"),
        (["--of", "sqrt(c - 0.5)"], "no value at 64 of 128 points"),
    ):
        check_refusal(monorun("sensitivity", "out", *words, code=2), part)
    write("points.csv", ["a,b,c", "1,2,3", "2,3,4"])
    run("list", "--design.method=list", "--design.file=points.csv")
    check_refusal(monorun("sensitivity", "list", "--of", "A_naive", code=2), "128 points of a Sobol design")


def test_noise_that_settings_share_is_no_trend():
    grid = ["--design.method=grid", "--grid.a=linspace(1, 2, 5)", "--grid.b=linspace(1, 2, 5)", "--grid.c=0"]
    run("grid", *grid, "--path.dt=1, 2, 3, 4")
    run(
        "settings",
        "--grid.a=1",
        "--grid.b=1",
        "--grid.c=0",
        "--path.samples=between(100, 100000)",
        "--design.points=16",
    )
    for name in ("grid", "settings"):
        check_refusal(monorun("sensitivity", name, "--of", "A_naive / (a * b)", code=2), "can't support")
    check_indices(as_json("sensitivity", "grid", "--of", "a + b + dt / 3"), dict.fromkeys(("a", "b", "dt"), 1 / 3))


def test_a_verdict_is_compared_with_its_word():
    run("out", "--design.points=4")
    table = rows("out/summary.csv")
    found = as_json("sensitivity", "out", "--of", "verdict == marginal", "--by-point")
    assert found["means"] == [int(row["marginal"]) / 2 for row in table] != [0] * 4


def test_sigma_is_one_parameter_of_a_fiber():
    lines = ["[design]", "method = lhs", "points = 40", "[grid]", "A = between(1, 2)", "sigma = between(1, 3)"]
    write("study.ini", [*lines, "[path]", "samples = 1000", "[output]", "paths = none"])
    run("out")
    check_indices(as_json("sensitivity", "out", "--of", "A + sigma"), {"A": 0.2, "sigma": 0.8})
