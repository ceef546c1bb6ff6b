"""`monorun table`, beside pandas on the same rows."""

import io
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from driver import SLOW, SMALL_STUDY, check_refusal, execute, monorun, run, write

WALKS = """
[study]
model = custom
replicates = 6
[model]
dx = a * b * dW
[grid]
a = 2, 1
b = 1, 3, 5
[path]
dt = 1
samples = 400
[analysis]
k_max = 5
[output]
paths = none
"""
ROUNDING = 1e-12  # sums of a few dozen terms in another order


@pytest.fixture(autouse=True)
def walks(in_scratch_directory):
    write("study.ini", WALKS.splitlines())
    run("out")


def table(*words):
    return pd.read_csv(io.StringIO(monorun("table", *words, "--format=csv").stdout))


def test_without_by_a_row_is_a_point():
    found = table("out", "--columns", "A_naive / max(a, b), D")
    paths = (
        pd.read_csv("out/estimates.csv").assign(ratio=lambda d: d.A_naive / np.maximum(d.a, d.b)).groupby(["a", "b"])
    )
    assert list(zip(found.a, found.b, strict=True)) == list(paths.groups)
    for name, own in (("A_naive / max(a, b)", paths.ratio), ("D", paths.D)):
        for suffix, wanted in (("mean", own.mean()), ("se", own.sem()), ("sd", own.std()), ("n", own.count())):
            assert found[f"{name}_{suffix}"].tolist() == pytest.approx(wanted.tolist(), rel=ROUNDING)
    assert "averaged_over" not in found


def test_an_average_over_an_axis_says_so_in_every_format_and_its_error_is_that_of_the_noise():
    found = table("out", "--columns", "A_naive", "--by", "a")
    points = pd.read_csv("out/estimates.csv").groupby(["a", "b"]).A_naive
    errors = np.sqrt((points.sem() ** 2).groupby("a").sum()) / 3
    assert found.A_naive_se.tolist() == pytest.approx(errors.tolist(), rel=ROUNDING)
    assert found.averaged_over.tolist() == ["b", "b"]
    for form in ("text", "md", "latex"):
        assert "Averaged over" in monorun("table", "out", "--columns=A_naive", "--by=a", f"--format={form}").stdout
    assert "averaged_over" not in table("out", "--columns", "A_naive", "--by", "a", "--where", "b=3")


def test_analyses_of_one_path_are_not_counted_as_more_paths():
    run("twice", "--analysis.ties=skip, strict")
    once, twice = (table(name, "--columns", "A_naive", "--by", "a,b") for name in ("out", "twice"))
    assert twice.A_naive_se.tolist() == pytest.approx(once.A_naive_se.tolist(), rel=ROUNDING)


def test_conditions():
    found = table("out", "--columns", "A_naive", "--where", "b=1,b=5,a>1")
    assert found.b.tolist() == [1, 5] and "a" not in found
    check_refusal(monorun("table", "out", "--columns=D", "--where=b=2", code=2), "Its values are: 1, 3, 5")
    check_refusal(monorun("table", "out", "--columns=A_naiv", code=2), "Did you mean A_naive?")
    check_refusal(monorun("table", "out", "--columns=D", "--by=verdict", code=2), "verdict == ok")


def test_few_paths_and_an_unfinished_study_show():
    run("few", "--study.replicates=2")
    assert monorun("table", "few", "--columns=A_naive").stdout.count("(n = 2)") == 6
    assert "(n =" not in monorun("table", "out", "--columns=A_naive").stdout
    write("study.ini", SMALL_STUDY.splitlines())
    run("begun", *SLOW, "--time-limit=0s", code=75)
    assert "0 of 64 paths are done" in monorun("table", "begun", "--columns=A_naive").stdout


def test_several_studies_and_their_names_stay_text():
    name = "=1+1 & $x_{|}%"
    run(name, "--path.scheme=euler", "--study.seed=2")
    words = ["out", name, "--columns=A_naive / (a * b), sqrt(D) * dt^-1", "--by=study"]
    assert table(*words).study.tolist() == [f"'{name}", "out"]
    assert r"\|" in monorun("table", *words, "--format=md").stdout
    assert len(table("out", name, "--columns=D", "--by=seed,scheme")) == 2
    if not shutil.which("pdflatex"):
        pytest.skip("needs LaTeX")
    Path("table.tex").write_text(monorun("table", *words, "--format=latex", r"--caption=50% of ε \bad{").stdout)
    write("paper.tex", [r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{table}\end{document}"])
    execute(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"])


def test_a_condition_on_a_result_chooses_paths():
    paths = pd.read_csv("out/estimates.csv").query(
        "A_naive / (a * b) < 1 and verdict == 'marginal' and a == 1 and b == 3"
    )
    found = table("out", "--columns=A_naive", "--where=A_naive/(a*b)<1,verdict=marginal,a=1,b=3")
    assert 0 < found.A_naive_n[0] == len(paths) < 6
    assert found.A_naive_mean[0] == pytest.approx(paths.A_naive.mean(), rel=ROUNDING)
    assert "Only paths with a>1 count" in monorun("table", "out", "--columns=D", "--by=b", "--where=a>1").stdout
    check_refusal(monorun("table", "out", "--columns=D", "--by=A_star>2", code=2), "differs from path to path")


@pytest.mark.parametrize("column", ["ok", "verdict", "verdict > 0", "verdict == confined", "1 + cause"])
def test_no_mean_is_taken_of_the_numbers_of_words(column):
    check_refusal(monorun("table", "out", f"--columns={column}", code=2), " == ")


def test_studies_with_other_parameters():
    write("study.ini", WALKS.replace("a * b", "D").replace("a = 2, 1\nb = 1, 3, 5", "D = 1, 2").splitlines())
    run("other")
    assert set(table("out", "other", "--columns=result.D", "--by=study").averaged_over[0].split()) == {"a", "b", "D"}
    assert len(table("out", "other", "--columns=A_naive")) == 8
    check_refusal(monorun("table", "out", "other", "--columns=D", code=2), "result.D")
    found = table("other", "--columns=result.D, A_corrected^2 / 2")
    assert found["result.D_mean"].tolist() == pytest.approx(found["A_corrected^2 / 2_mean"].tolist(), rel=ROUNDING)


def test_a_mean_that_lacks_points_is_marked():
    found = table("out", "--columns=if(a * b > 5, 0 / 0, A_naive)", "--by=a")
    assert found.filter(like="_mark").iloc[:, 0].fillna("").tolist() == ["", "lacks points"]


def test_the_warning_about_the_step_is_repeated():
    write("study.ini", WALKS.replace("a * b * dW", "-0.8 * (a - 1) * x * dt + b * dW").splitlines())
    run("coarse", "--path.substeps=1", "--path.scheme=euler")
    assert "step too long" in monorun("table", "coarse", "--columns=D", "--format=latex").stdout
    assert "step too long" not in monorun("table", "coarse", "--columns=D", "--where=a=1").stdout
