"""`monorun report`, with its page opened in a real browser."""

import os
import pty
import re
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

from custom import write_custom
from driver import ROOT, SLOW, check_refusal, command, contents, execute, monorun, rows, run, walk, write
from namespaces import namespace
from reports import HOSTILE, Page, report
from webs import web

SELECTION = {"curves", "front", "runs"}


def test_a_small_study_has_few_figures_and_a_named_point_has_all():
    run(HOSTILE)
    grid = {"overview", "errors_A", "errors_sigma"}
    assert report(HOSTILE, "--out", "few")[1] == grid | {"fiber_point3", "curves_point3"}
    page, figures = report(HOSTILE, "--points", 2)
    assert figures == grid | {f"{name}_point2" for name in SELECTION | {"fiber"}}
    assert f"monorun study: {HOSTILE}" in page.text
    check_refusal(monorun("report", HOSTILE, "--points", 4, code=2), "--points")


def test_heat_maps_need_three_values_on_both_axes():
    axes = ["--grid.A=1,2,3", "--grid.v=0,0.1,0.2", "--grid.epsilon=0.01,0.02"]
    run("out", *axes, "--study.replicates=3", "--output.paths=none")
    figures = {name for name in report("out")[1] if "point" not in name}
    assert figures == {"overview", "errors_A", "errors_sigma", "heat_A_by_A_v", "heat_sigma_by_A_v", "coverage"}


def check_printed(text, mean, error):
    """Each is right to its last digit."""
    for printed, expected in zip(text.split(" ± "), (mean, error), strict=True):
        assert abs(float(printed) - expected) <= 0.5 * 10.0 ** -len(printed.partition(".")[2])


def test_means_have_their_standard_errors():
    run("out", "--study.replicates=5", "--output.paths=none")
    page, paths = report("out")[0], rows("out/estimates.csv")

    def by_point(name):
        return np.array([float(path[name]) for path in paths]).reshape(-1, 5)

    for title, name in (
        ("corrected A", "A_corrected"),
        ("the paper's A*", "A_star"),
        ("σ₂ from the drift", "sigma2_drift"),
        ("σ₁ from the spread", "sigma1_std"),
    ):
        variance = by_point(name).var(axis=1, ddof=1)
        for text, mean, error in zip(page.column(title), by_point(name).mean(1), np.sqrt(variance / 5), strict=True):
            check_printed(text, mean, error)
    # The points' biases differ, and that is no error of their mean.
    assert {path["verdict"] for path in paths} == {"ok"}
    biases = 100 * (by_point("A_star") / by_point("A") - 1)
    pooled = re.search(r"A\* has a bias of \((.*?)\)", page.text)[1]
    check_printed(pooled, biases.mean(), np.sqrt(biases.var(axis=1, ddof=1).mean() / biases.size))
    assert "--study.replicates=20" in page.text


def test_one_replicate_has_only_the_paths_own_errors():
    run("out", "--study.replicates=1", "--output.paths=none")
    page = report("out")[0]
    for text, path in zip(page.column("corrected A"), rows("out/estimates.csv"), strict=True):
        check_printed(text, float(path["A_corrected"]), float(path["A_se"]))
    assert ["±" in text for text in page.column("the paper's A*")] == [False] * 4


def test_a_wrong_truth_is_pointed_out():
    run("out", "--study.replicates=4", study=write_custom("dx = s * dW\ntruth = 1", "s = 1, 2"))
    assert "miss the true A too often, most of all at point 1" in report("out")[0].text


def test_one_point_without_paths_or_a_scale():
    run("out", "--grid.A=2", "--grid.v=0", "--grid.epsilon=1", "--output.paths=none")
    page, figures = report("out/study.h5", "--out", "elsewhere")
    assert figures == {"errors", "curves_point0"}
    assert "still smooth at k_max" in page.text and "lower epsilon" in page.text


def test_webs_have_a_picture_a_map_and_the_most_even_setting():
    web(HOSTILE)
    page, figures = report(HOSTILE)
    # The weights differ, so the CV relative to random fibers ranks them.
    point, best = min(enumerate(rows(f"{HOSTILE}/summary.csv")), key=lambda row: float(row[1]["cv_relative_mean"]))
    assert figures == {f"{name}_point{point}" for name in ("web", "weight", "curves")} | {"cv_by_v"}
    assert f"The most even setting is v = {best['v']}, spacing = {best['spacing']}." in page.text
    web("cell", "--grid.v=0.2", "--web.spacing=0.5", "--web.cell=20", "--study.replicates=1", "--output.paths=none")
    page, figures = report("cell")
    assert figures == {"weight_point0", "curves_point0"}
    assert "gives no standard error" in page.text


def test_a_custom_study_has_its_own_axes_and_paths():
    run("out", study=write_custom())
    page, figures = report("out", "--points", 1)
    grid = {"overview", "A_by_gamma", "errors_A"}
    assert figures == grid | {f"{name}_point1" for name in SELECTION | {"path"}}
    assert "Point 1: gamma = 0.5, s = 3" in page.text


def test_a_custom_study_with_no_truth_and_diverged_paths():
    run("out", study=write_custom("dL = k * L^3 * dt + dW", "k = -1, 9", "samples = 20000\nsubsteps = 2"))
    page, figures = report("out")
    assert figures == {"overview", "A_by_grid.k", "path_point0", "curves_point0"}
    assert "commonest at point 1. To mend it, check the equations" in page.text
    page, _ = report("out", "--points", 1, "--out", "diverged")
    assert "This path diverged" in page.text and "bias" not in page.text
    run("bare", study=write_custom("dx = dW\ntruth = 1", ""))
    assert "errors" in report("bare")[1]


def test_a_study_with_nothing_done():
    run("out", *SLOW, "--time-limit=0s", code=75)
    page, figures = report("out")
    assert ("partial: 0 of 64" in page.text, figures) == (True, set())
    assert "It resumes" in page.text


def test_a_calibration_shows_the_fiber_and_its_spread():
    run("out")
    monorun(
        "calibrate",
        "out/study.h5",
        "--dataset",
        "xi1[2,0],xi2[2,0]",
        "--frame",
        "nozzle",
        "--v",
        0.1,
        "--out",
        "fit.h5",
    )
    page, figures = report("fit.h5")
    assert figures == SELECTION | {"fiber", "spread"}
    with h5py.File("fit.h5") as file:
        for name, symbol in (("sigma1", "σ₁"), ("sigma2", "σ₂")):
            check_printed(re.search(rf"{symbol} = (\S+ ± \S+)", page.text)[1], file[name][()], file[f"{name}_se"][()])
    assert "--write-study" in page.text


def estimate_a_walk(*flags):
    np.save("walk.npy", walk(5000))
    monorun("estimate", "walk.npy", "--dt", 1, "--out", "walk.h5", *flags)


def test_units_are_the_files_own_and_stay_text():
    estimate_a_walk("--by-state")
    assert "per √(time unit)" in report("walk.h5")[0].text
    # As a formula, each of these would fail to parse.
    units = {"A_unit": r"$\nosuch$ <script>", "time_unit": r"$^^$ 秒\$", "unit": "$_{ $", "D_unit": "<b>$"}
    with h5py.File("walk.h5", "r+") as file:
        file.attrs.update(units)
    page, figures = report("walk.h5")
    assert figures == SELECTION | {"msd", "by_state"}
    assert all(unit in page.text for unit in units.values())
    assert "unit time" not in page.text and "(time unit)" not in page.text and "b" not in page.tags


def test_progress_is_plain_in_a_log_and_one_line_on_a_terminal():
    estimate_a_walk()
    lines = [f"monorun: Drawing figure {n} of 4." for n in (1, 2, 3, 4)]
    result = monorun("report", "walk.h5")
    assert (result.stdout, result.stderr.splitlines()) == ("walk-report/report.html\n", lines)
    screen, terminal = pty.openpty()
    subprocess.run(command("report", "walk.h5"), stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    os.close(terminal)
    with open(screen, "rb", buffering=0) as shown:
        assert shown.read(4096).decode().split("\r\033[K") == ["", *lines, ""]


def test_the_figures_import_without_h5py_and_leave_matplotlib_as_it_was():
    script = """
import sys, matplotlib
sys.modules["h5py"] = None
matplotlib.use("svg")
matplotlib.rcParams["font.size"] = 17
before = dict(matplotlib.rcParams)
from monorun.report import by_state, fiber, selection, style
with style.styled():
    print(matplotlib.rcParams["font.size"])
print(dict(matplotlib.rcParams) == before)
"""
    assert (
        execute([sys.executable, "-B", "-c", script], env={"PYTHONPATH": str(ROOT / "scripts")}).stdout == "9.0\nTrue\n"
    )


def test_a_constant_series_has_a_report():
    np.save("flat.npy", np.ones(100))
    monorun("estimate", "flat.npy", "--dt", 1, "--out", "flat.h5")
    assert "No A" in report("flat.h5")[0].text


def test_a_report_replaces_only_its_own_files():
    np.save("flat.npy", np.ones(100))
    monorun("estimate", "flat.npy", "--dt", 1, "--out", "flat.h5")
    figure = min(report("flat.h5", "--out", "own")[1])
    report("flat.h5", "--out", "own")
    for directory, name in [("figures", f"{figure}.png"), ("page", "report.html")]:
        Path(directory).mkdir()
        Path(directory, name).write_text("my work")
        check_refusal(monorun("report", "flat.h5", "--out", directory, code=2), name, "--overwrite")
        assert contents(directory) == {name: b"my work"}
    report("flat.h5", "--out", "page", "--overwrite")


def test_other_files_are_refused():
    for name in ("study.ini", "nowhere", "."):
        check_refusal(monorun("report", name, code=2), "estimate --out")


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_names_stay_text_in_a_browser_with_no_network(tmp_path):
    monorun("estimate", write(f"{HOSTILE}.csv", [HOSTILE, *map(str, walk(5000))]), "--dt", 1, "--out", "one.h5")
    assert report("one.h5")[1] == SELECTION | {"msd"}
    with namespace("--net") as offline:
        flags = ["--headless", "--no-sandbox", "--disable-gpu", f"--user-data-dir={tmp_path}/browser", "--dump-dom"]
        page = Page(
            execute([*offline.prefix, "chromium", *flags, (tmp_path / "one-report/report.html").as_uri()]).stdout
        )
    assert "script" not in page.tags
    assert f"Read from {HOSTILE}.csv (text), column 1 '{HOSTILE}'" in page.text
