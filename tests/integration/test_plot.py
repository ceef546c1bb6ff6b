"""`monorun plot`, a study's own figures of where it works, and its xarray."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

from driver import Z_LIMIT, as_json, check_refusal, monorun, run, write
from monorun import open_study
from monorun.report.grid import WHOLE, Pools, table_of
from monorun.report.study_tables import bias_of
from reports import report

WALKS = """
[study]
model = custom
replicates = 8
[model]
dx = a^1.5 * b * c * dW
[grid]
a = 8, 1, 2, 4
b = 1, 3
c = 1, 2
[path]
dt = 1
samples = 400
[analysis]
k_max = 5
[output]
paths = none
"""
CURVES = ["plot", "out", "--x=a", "--y=A_naive", "--by=b"]


@pytest.fixture
def walks(in_scratch_directory):
    write("study.ini", WALKS.splitlines())
    run("out")


def test_a_power_law_and_the_width(walks):
    found = as_json(*CURVES, "--where=c=2", "--log=xy", "--fit=power", "--width=3in", "--out=f.png")
    assert [fit["by"] for fit in found["fits"]] == [{"b": 1}, {"b": 3}]
    for fit in found["fits"]:
        assert abs(fit["exponent"] - 1.5) < Z_LIMIT * fit["exponent_se"] < 0.1
        assert abs(fit["factor"] - 2 * fit["by"]["b"]) < Z_LIMIT * fit["factor_se"]
    assert imread("f.png").shape[1] == 3 * 600 and found["averaged_over"] == []


def test_the_figure_names_its_marks_its_panels_and_its_average(walks):
    result = monorun("plot", "out", "--x=a", "--y=A_naive, D", "--by=b", "--width=170mm", "--out=f.svg")
    assert "Averaged over c" in result.stderr
    texts = " ".join(re.findall("<!-- (.*?) -->", Path("f.svg").read_text()))
    for part in ("averaged over $c$", "(a)", "(b)", "$b$ = 3", "standard error"):
        assert part in texts


def test_a_map_of_several_studies_whose_names_stay_text(walks):
    name = r"_$\bad{ 50%"
    run(name, "--study.seed=2")
    found = as_json(
        "plot", "out", name, "--x=a", "--y=b", "--color=A_naive", "--by=study", "--where=c=1", "--out=m.pdf"
    )
    means = pd.read_csv("out/estimates.csv").query("c == 1").groupby(["a", "b"]).A_naive.mean()
    assert found["curves"][1]["mean"] == pytest.approx(means.tolist(), rel=1e-12)


@pytest.mark.parametrize("suffix", ["svg", "pdf"])
def test_powers_of_ten_keep_all_their_digits(suffix):
    write("study.ini", WALKS.replace("c = 1, 2", "c = 1e-45, 1e-38, 1e-6").splitlines())
    run("out", "--study.replicates=2", "--grid.a=1", "--grid.b=1e-7,1e9")
    drawn = monorun("plot", "out", "--x=c", "--y=D", "--by=b", "--log=xy", "--x-label=σ₁ (s⁻¹)", f"--out=f.{suffix}")
    assert "lack" not in drawn.stderr and "glyph" not in drawn.stderr
    assert suffix != "svg" or "$b$ = 10$^{−7}$" in Path("f.svg").read_text()


def test_a_character_that_no_font_has_is_named(walks):
    run("拡散", "--study.seed=2")
    assert "lack 拡 散" in monorun("plot", "out", "拡散", "--x=a", "--y=D", "--by=study", "--out=f.png").stderr


def test_refusals_lose_nothing(walks):
    Path("mine.pdf").write_text("mine")
    check_refusal(monorun(*CURVES, "--where=c=1", "--out=mine.pdf", code=2), "--overwrite")
    assert Path("mine.pdf").read_text() == "mine"
    check_refusal(monorun("plot", "out", "--x=a", "--y=A_naiv", "--out=f.pdf", code=2), "Did you mean A_naive?")
    check_refusal(monorun(*CURVES, "--width=85", "--out=f.pdf", code=2), "85mm")


def test_xarray_has_every_slice_under_its_own_axes(walks):
    rows = pd.read_csv("out/estimates.csv").set_index(["a", "b", "c", "replicate"]).sort_index()
    with open_study("out") as study, study.to_xarray() as data:
        assert data.A_naive.dims == ("a", "b", "c", "replicate")
        assert not data.L.variable._in_memory
        for name in ("A_naive", "D"):
            assert data[name].values.ravel().tolist() == pytest.approx(rows[name].tolist(), rel=1e-12, nan_ok=True)
        assert data.L.sel(a=8, b=3, c=1, replicate=2).values.tolist() == study.curves(2, a=8, b=3, c=1).L.tolist()
        assert len(study.to_pandas()) == len(rows)


def test_plus_minus_is_the_standard_error_in_every_table():
    printed = run("out").stdout
    first = pd.read_csv("out/estimates.csv").query("A == 0.5 and v == 0.1").A_star
    summary = pd.read_csv("out/summary.csv")
    assert (summary.A_star_se[0], summary.A_star_sd[0]) == pytest.approx((first.sem(), first.std()), rel=1e-9)
    error = f"{first.sem():#.2g}"
    assert f"+- {error}" in printed and "2.8 standard errors" in printed
    assert f"$\\pm$ {error}" in Path("out/summary.tex").read_text()
    page, figures = report("out")
    assert page.column("the paper's A*")[0].endswith(f"± {error}")
    assert "overview" in figures and page.tags.index("img") < page.tags.index("h2")


def test_one_path_with_a_huge_error_does_not_spoil_a_headline():
    run("out", "--path.dt=0.01", "--grid.A=2")
    with open_study("out") as study:
        table = table_of(study)
        table["sigma1_drift"][0], table["sigma1_se"][0] = 300, 1e4
        spoilt = bias_of(Pools(study, table, [WHOLE]), "sigma1_drift")
        table["sigma1_drift"][0] = table["sigma1_se"][0] = np.nan
        rest = bias_of(Pools(study, table, [WHOLE]), "sigma1_drift")
    assert spoilt.endswith("of a far larger error)")
    assert spoilt != rest and spoilt.split("%")[0] == rest.split("%")[0]


@pytest.mark.parametrize(
    ("epsilon", "advice", "mend"),
    [(0.8, "lower epsilon", "--grid.epsilon=0.04"), (0.2, "raise path.samples", "--path.samples=1e6")],
)
def test_the_advice_on_a_smooth_fiber_works_when_it_is_followed(epsilon, advice, mend):
    words = {"--grid.A": 5, "--grid.v": 0.1, "--grid.epsilon": epsilon, "--study.replicates": 2}
    printed = run("out", *(f"{key}={value}" for key, value in words.items())).stdout
    page, _ = report("out")
    assert f"To mend it, {advice}" in page.text and "ecord longer" not in page.text + printed
    run("mended", *(f"{key}={value}" for key, value in (words | dict([mend.split("=")])).items()))
    assert "no_scale" not in pd.read_csv("mended/estimates.csv").verdict.tolist()
