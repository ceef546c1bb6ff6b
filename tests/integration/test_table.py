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
    Path("table.tex").write_text(monorun("table", *words, "--format=latex", r"--caption=50% of \bad{").stdout)
    write("paper.tex", [r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{table}\end{document}"])
    execute(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"])
