"""`monorun report` on studies with a design, settings as axes and [until]."""

import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from driver import MONORUN, ROOT, as_json, check_refusal, execute, monorun, rows, run, write
from monorun import open_study
from monorun.design import Design
from monorun.report import design_figures
from monorun.report.design_section import add_design
from monorun.report.grid import WHOLE, Pools, table_of
from monorun.report.page import Drawing
from monorun.report.page import Page as Draft
from monorun.report.response import find_response
from reports import HOSTILE, Page, report
from webs import web

SCATTER = {"result_by_parameter", "result_map"}
SOBOL = "[design]\nmethod = sobol\npoints = 64\n"


def walks(grid, more="", model="dx = a * exp(b) * (1 + c / 100) * dW", path="dt = 1e-3", analysis=""):
    Path("study.ini").write_text(
        f"[study]\nmodel = custom\nreplicates = 2\n[model]\n{model}\n[grid]\n{grid}\n"
        f"[path]\n{path}\nsamples = 2000\nsubsteps = 1\n[analysis]\nk_max = 20\n{analysis}\n{more}"
    )


def scattered_walks(more=SOBOL):
    walks("c = between(0, 1)\nb = between(0, 1)\na = log_between(1, 10)", more)


def on_the_grid(figures):
    return {name for name in figures if "_point" not in name} - {"overview"}


def test_a_sobol_design_has_the_programs_indices():
    scattered_walks()
    run(HOSTILE)
    page, figures = report(HOSTILE)
    assert on_the_grid(figures) == SCATTER | {"sobol_indices"}
    found = as_json("sensitivity", HOSTILE, "--of", "A_corrected")
    for i, name in enumerate(found["names"]):
        cells = [f"{found[index][i]:.3f} ± {found[f'{index}_conf'][i]:.3f}" for index in ("S1", "ST")]
        assert [name, *cells, found["ranges"][i]] in page.rows
    assert f"Noise makes {found['noise_share']:.1%}" in page.text
    assert monorun("status", HOSTILE, "--history").stdout.strip() in page.text


@pytest.mark.parametrize("program", [MONORUN, None])
def test_scattered_points_are_drawn_as_points_on_their_own_scale(program):
    scattered_walks()
    run("out")
    means = np.array([float(row["A_corrected_mean"]) for row in rows("out/summary.csv")])
    with open_study("out", live=False) as study:
        draft = Draft(Path("draft"))
        add_design(draft, Design(study), find_response(study, program, None), str)
        drawn = {part.name: part.draw() for part in draft.parts if isinstance(part, Drawing)}
        a, b = study.parameters["a"], study.parameters["b"]
    panels = {axes.get_xlabel(): axes for axes in drawn["result_by_parameter"].axes}
    assert {name: axes.get_xscale() for name, axes in panels.items()} == {"a": "log", "b": "linear", "c": "linear"}
    (dots,) = panels["a"].lines
    assert dots.get_linestyle() == "None"
    # A mean of two differs by a few roundings with the order of its sums.
    assert np.allclose(dots.get_xydata(), np.column_stack([a, means]), rtol=1e-14, atol=0)
    # a spans a factor of 10, b one of e, and c 1%.
    axes = drawn["result_map"].axes[0]
    assert (axes.get_xlabel(), axes.get_xscale(), axes.get_ylabel(), len(axes.images)) == ("a", "log", "b", 0)
    assert np.array_equal(axes.collections[0].get_offsets(), np.column_stack([a, b]))
    assert np.allclose(axes.collections[0].get_array(), means, rtol=1e-14, atol=0)


def test_only_far_outliers_are_off_the_scale():
    means = np.linspace(0, 1, 1000)
    assert design_figures.shown_range(means) == (0, 1)
    assert design_figures.shown_range(np.append(means, [1e6, np.nan]))[1] < 2


def test_an_expression_is_drawn_or_refused_before_anything_is_written():
    scattered_walks()
    run("out")
    check_refusal(monorun("report", "out", "--of", "A_naiv", code=2), "Did you mean A_naive")
    check_refusal(monorun("report", "out", "--of", "$(touch made)", code=2))
    assert not Path("out/report").exists() and not Path("made").exists()
    shutil.copy("out/study.h5", "renamed.h5")
    page, _ = report("renamed.h5", "--of", "-c * (a < 100)")
    assert "The mean of -c * (a < 100) at each of 64 points" in page.text
    assert next(row for row in page.rows if row[0] == "c")[1].startswith("1.000")
    monorun("estimate", "out/study.h5", "--dataset", "x[0,0]", "--out", "one.h5")
    check_refusal(monorun("report", "one.h5", "--of", "a", code=2), "--of is for a study")


def test_the_script_alone_does_without_the_indices():
    scattered_walks()
    run("out")
    script = [sys.executable, "-B", ROOT / "scripts/report.py", "out"]
    execute(script, env={"PATH": "/nowhere"})
    assert on_the_grid(png.stem for png in Path("out/report").glob("*.png")) == SCATTER
    check_refusal(execute([*script, "--of=a"], env={"PATH": "/nowhere"}, code=2), "--of needs the program")
    execute(script, env={"PATH": str(Path(MONORUN).parent)})
    assert "Sobol indices of the mean" in Page(Path("out/report/report.html").read_text()).text


def test_a_grid_says_why_it_has_no_indices_only_if_asked():
    walks("a = 1, 2\nb = 0\nc = 0", analysis="indicator = mean, variance, remaining", path="dt = a / 1000")
    run("out")
    page, figures = report("out")
    assert on_the_grid(figures) == {"A_by_indicator"} and "Which parameters matter" not in page.text
    assert (page.column("indicator")[:2], set(page.column("dt"))) == (["mean", "variance"], {"0.001", "0.002"})
    assert "can't support the indices" in report("out", "--of", "a")[0].text


def test_several_formulas_for_a_setting_make_no_grid():
    walks("a = 1, 3\nb = 0\nc = 0", path="dt = a / 1000, a / 2000")
    run("out")
    assert on_the_grid(report("out")[1]) == {"result_by_parameter"}


def test_fibers_from_a_list_have_no_heat_map():
    lines = [f"{A},{0.5 + A % 3},{'euler' if A % 2 else 'exponential'}" for A in range(1, 11)]
    write("points.csv", ["A,sigma,scheme", *lines])
    Path("study.ini").write_text(
        "[design]\nmethod = list\nfile = points.csv\n[grid]\nepsilon = 0.05\n[path]\ndt = 2e-3\nsamples = 1000, 4000\n"
        "[analysis]\nk_max = 50\n"
    )
    run("out")
    page, figures = report("out", "--points", 0)
    assert on_the_grid(figures) - {"coverage"} == SCATTER | {"errors_A", "errors_sigma"}
    assert "a list of points gives none" in page.text
    assert re.search(r"Point 0: A = 1, .*scheme = euler", page.text)
    assert page.column("σ₁")[:4] == ["1.5", "1.5", "2.5", "2.5"]


def test_a_grid_of_fibers_takes_words_as_an_axis():
    words = "--analysis.indicator=mean, variance, remaining"
    run("out", "--grid.A=1,2,3", "--grid.v=0.1", words, "--path.samples=4000", "--study.replicates=1")
    assert {"errors_A", "heat_A_by_A_indicator"} <= report("out")[1]


def test_until_is_finished_once_each_point_is_precise_or_at_its_limit():
    run("begun", "--until.A_star=1%", "--time-limit=0s", code=75)
    assert "partial: 0 of 20 paths that the rounds have asked for so far" in report("begun")[0].text
    walks("a = 1, 8\nb = 0\nc = 0", "[until]\nA_naive = 0.012\nmax_replicates = 24\n")
    run("out")
    page, _ = report("out")
    # The noise is a / sqrt(2 samples), so 24 replicates leave errors of 0.003 and 0.026.
    assert "partial" not in page.text and page.column("precise") == ["yes", "no"]
    assert "Precise: 1 of 2 points" in page.text and "the limit of 24 replicates" in page.text


def test_pooled_errors_weigh_points_alike_and_count_a_shared_path_once():
    until = "[until]\nA_naive = 0.012\nmax_replicates = 24\n"
    walks("a = 1, 8", until, "dx = a * dW\ntruth = 2", analysis="indicator = mean, variance")
    run("out")
    with open_study("out", live=False) as study:
        (bias,), (error,) = Pools(study, table_of(study), [WHOLE]).bias("A_naive")
        parts = [100 * (study.estimates(a=a, indicator="mean")["A_naive"] / 2 - 1) for a in (1, 8)]
    assert len(parts[0]) < len(parts[1])
    # The sums of under 100 numbers are rounded in another order.
    assert bias == pytest.approx(np.mean([part.mean() for part in parts]), rel=1e-12)
    assert error == pytest.approx(np.sqrt(sum(part.var(ddof=1) / len(part) for part in parts)) / 2, rel=1e-12)


def test_scattered_webs_with_a_target():
    Path("webs.ini").write_text(
        "[study]\nmodel = basic\n[design]\nmethod = lhs\npoints = 6\n[grid]\nA = log_between(0.3, 3)\nv = 0.3\n"
        "[web]\nnozzles = 20\nspacing = between(0.4, 0.8)\nlength = 15\ncell = 1\npatch_points = 1000\n"
        "[until]\ncv = 50%\n"
    )
    web("out", study="webs.ini")
    page, figures = report("out")
    assert on_the_grid(figures) == SCATTER
    assert "Precise: 6 of 6 points" in page.text and "partial" not in page.text
    assert "6 scattered points can't support the indices" in page.text


@pytest.mark.parametrize(
    ("line", "word"),
    [("sens", "sensitivity"), ("sensitivity --o", "--of"), ("status --hi", "--history"), ("report --of", "--of")],
)
def test_the_shell_completes_the_commands_and_options(line, word):
    script = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _monorun "$1" "${@: -1}" ""; echo "${COMPREPLY[@]}" """
    assert execute(
        ["bash", "-c", script, "bash", ROOT / "scripts/completion.bash", MONORUN, *line.split()]
    ).stdout.split() == [word]
