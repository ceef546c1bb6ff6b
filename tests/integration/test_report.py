"""`monorun report`, with its page opened in a real browser."""

import shutil
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from custom import write_custom
from driver import SLOW, check_refusal, execute, monorun, run, walk, write
from namespaces import namespace
from webs import web

HOSTILE = "=$x_1$ <script>alert(1)<!--"
SELECTION = {"curves", "front", "runs"}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.text, self.tags, self.links = "", [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def report(source, *flags):
    result = monorun("report", source, *flags)
    assert "Warning" not in result.stderr
    path = Path(result.stdout.strip())
    page = Page(path.read_text())
    figures = {png.stem for png in path.parent.glob("*.png")}
    assert {pdf.stem for pdf in path.parent.glob("*.pdf")} == figures
    assert page.tags.count("img") == len(figures)
    assert all(link.startswith("data:") for link in page.links)
    assert "script" not in page.tags
    return page, figures


def test_a_study_has_every_kind_of_figure():
    run(HOSTILE)
    page, figures = report(HOSTILE, "--points", 2)
    grid = {"errors_A", "errors_sigma", "heat_A_by_A_v", "heat_sigma_by_A_v", "coverage"}
    assert figures == grid | {f"{name}_point2" for name in SELECTION | {"fiber"}}
    assert f"monorun study: {HOSTILE}" in page.text
    check_refusal(monorun("report", HOSTILE, "--points", 4, code=2), "--points")


def test_one_point_without_paths_or_a_scale():
    run("out", "--grid.A=2", "--grid.v=0", "--grid.epsilon=1", "--output.paths=none")
    page, figures = report("out/study.h5", "--out", "elsewhere")
    assert figures == {"errors", "coverage"} | {f"{name}_point0" for name in SELECTION}
    assert "still smooth at k_max" in page.text


def test_webs_have_a_picture_a_map_and_the_most_even_setting():
    web(HOSTILE)
    page, figures = report(HOSTILE)
    assert figures == {"web_point0", "weight_point0", "curves_point0", "cv_by_v", "cv_by_spacing"}
    assert "The most even setting is v = 0.2, spacing = 0.5." in page.text
    web("cell", "--grid.v=0.2", "--web.spacing=0.5", "--web.cell=20", "--study.replicates=1", "--output.paths=none")
    page, figures = report("cell")
    assert figures == {"weight_point0", "curves_point0"}
    assert "gives no error" in page.text


def test_a_custom_study_has_its_own_axes_and_paths():
    run("out", study=write_custom())
    page, figures = report("out", "--points", 1)
    grid = {"A_by_gamma", "A_by_s", "errors_A", "heat_A_by_gamma_s", "coverage"}
    assert figures == grid | {f"{name}_point1" for name in SELECTION | {"path"}}
    assert "Point 1: gamma = 0.5, s = 3" in page.text


def test_a_custom_study_with_no_truth_and_diverged_paths():
    run("out", study=write_custom("dL = k * L^3 * dt + dW", "k = -1, 9", "samples = 20000\nsubsteps = 2"))
    page, figures = report("out")
    assert figures == {"A_by_grid.k", "path_point1"} | {f"{name}_point0" for name in SELECTION | {"path"}}
    assert "This path diverged" in page.text and "bias" not in page.text
    run("bare", study=write_custom("dx = dW\ntruth = 1", ""))
    assert "errors" in report("bare")[1]


def test_a_study_with_nothing_done():
    run("out", *SLOW, "--time-limit=0s", code=75)
    page, figures = report("out")
    assert ("partial: 0 of 64" in page.text, figures) == (True, set())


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
    assert report("fit.h5")[1] == SELECTION | {"fiber", "spread"}


def test_a_constant_series_has_a_report():
    np.save("flat.npy", np.ones(100))
    monorun("estimate", "flat.npy", "--dt", 1, "--out", "flat.h5")
    assert "No A" in report("flat.h5")[0].text


def test_other_files_are_refused():
    for name in ("study.ini", "nowhere", "."):
        check_refusal(monorun("report", name, code=2), "estimate --out")


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_names_stay_text_in_a_browser_with_no_network(tmp_path):
    monorun("estimate", write(f"{HOSTILE}.csv", [HOSTILE, *map(str, walk(5000))]), "--dt", 1, "--out", "one.h5")
    assert report("one.h5")[1] == SELECTION
    with namespace("--net") as offline:
        flags = ["--headless", "--no-sandbox", "--disable-gpu", f"--user-data-dir={tmp_path}/browser", "--dump-dom"]
        page = Page(
            execute([*offline.prefix, "chromium", *flags, (tmp_path / "one-report/report.html").as_uri()]).stdout
        )
    assert "script" not in page.tags
    assert f"Read from {HOSTILE}.csv (text), column 1 '{HOSTILE}'" in page.text
