"""`report --measured`: a scan or a table of weights beside the simulated webs."""

import re
from pathlib import Path

import numpy as np
import pandas
import pytest
from matplotlib import pyplot
from PIL import Image

from driver import as_json, check_refusal, datasets, monorun
from plain_fibers import lay
from reports import HOSTILE, Page
from tracing import chain
from webs import line, web

GRID = [
    "--grid.A=0.7, 1.5, 3",
    "--grid.v=0.2",
    "--web.spacing=0.25, 0.5",
    "--web.width=40",
    "--web.length=60",
    "--web.cell=0.5",
]
TRUE = "A = 1.5, spacing = 0.5"


@pytest.fixture(scope="module")
def webs(tmp_path_factory):
    """The study, and a web of one of its settings from another seed, in pixels of half a cell."""
    folder = tmp_path_factory.mktemp("webs")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        web("grid", *GRID, "--output.paths=none")
        flags = [
            "--grid.A=1.5",
            "--grid.v=0.2",
            "--web.nozzles=140",
            "--web.spacing=0.5",
            "--web.length=50",
            "--web.cell=0.25",
        ]
        web("real", *flags, "--study.seed=99", "--study.replicates=1")
    return folder / "grid", datasets(folder / "real")["weight"][0, 0, 20:260]


def scan(weights, noise=6, top=250):
    grey = weights * top / weights.max() + np.random.default_rng(0).normal(0, noise, weights.shape)
    return np.clip(grey.round(), 0, top)


def compare(study, file, *flags, pixel=0.25):
    """The terminal's text, and each setting's chi-square, the closest first."""
    result = monorun("report", study, "--out=page", "--measured", file, f"--pixel={pixel}", *flags)
    page = Page(Path("page/report.html").read_text())
    assert Path("page/measured.pdf").is_file()
    return result.stderr, dict(zip(page.column("setting"), page.column("χ²"), strict=True))


def test_a_noisy_scan_picks_its_setting(webs):
    study, weights = webs
    name = HOSTILE.replace("/", "") + ".png"
    Image.fromarray(scan(weights).astype(np.uint8)).convert("RGB").save(name)
    text, fits = compare(study, name)
    assert next(iter(fits)) == TRUE
    assert f"One setting agrees with {name}: {TRUE}." in text
    assert "proportional to the weight" in text
    assert "script" not in Page(Path("page/report.html").read_text()).tags


def test_grey_values_of_an_unknown_contrast_tell_only_the_shape(webs):
    study, weights = webs
    Image.fromarray((60000 * np.exp(-weights / weights.mean() / 3)).astype(np.uint16)).save("light.tif")
    text, _ = compare(study, "light.tif")
    assert "No setting agrees" in text
    assert "--grey linear" in text
    text, fits = compare(study, "light.tif", "--grey=transmitted")
    assert set(list(fits)[:2]) == {TRUE, "A = 1.5, spacing = 0.25"}
    assert f"settings agree with light.tif, the closest first: {next(iter(fits))};" in text
    assert "exponentially" in text


@pytest.mark.parametrize(
    "save",
    [
        lambda table: table.to_csv("weights.txt"),
        lambda table: table.to_csv("weights.txt", sep=";", decimal=",", header=False, index=False, encoding="utf-16"),
        lambda table: (
            table.rename(index=lambda i: i / 4, columns=lambda i: i / 4)
            .stack()
            .rename("weight")
            .rename_axis(["x", "y"])
            .to_csv("weights.txt")
        ),
    ],
)
def test_tables_as_people_save_them_give_the_same(webs, save):
    study, weights = webs
    np.save("weights.npy", weights)
    save(pandas.DataFrame(weights))
    assert compare(study, "weights.txt")[1] == compare(study, "weights.npy")[1]


def test_what_is_no_map_of_weights_is_refused(webs):
    study, weights = webs
    pyplot.imsave("colours.png", weights)
    Image.new("L", (50, 50), 7).save("blank.png")
    Path("cut.png").write_bytes(Path("colours.png").read_bytes()[:200])
    np.save("weights.npy", weights)
    np.savetxt("holes.csv", np.where(weights == weights[5, 7], np.nan, weights), delimiter=",")
    pandas.DataFrame(weights).stack().to_csv("places.csv")
    for flags, words in [
        (["--measured=places.csv", "--pixel=0.25"], "are 1 by 1"),
        (["--measured=colours.png", "--pixel=0.25"], "false colours"),
        (["--measured=blank.png", "--pixel=0.25"], "blank"),
        (["--measured=cut.png", "--pixel=0.25"], "does not open"),
        (["--measured=holes.csv", "--pixel=0.25"], "has no weight in row"),
        (["--measured=weights.npy"], "--pixel is missing"),
        (["--measured=weights.npy", "--pixel=0.25mm"], "no units"),
        (["--measured=weights.npy", "--pixel=0.001"], "too few to compare"),
        (["--measured=weights.npy", "--pixel=100"], "too few to compare"),
        (["--pixel=1"], "--measured"),
    ]:
        check_refusal(monorun("report", study, "--out=page", *flags, code=2), words)
        assert not Path("page").exists()


def test_the_round_trip_from_turned_fibers_to_the_setting_of_a_scan():
    A, v, sigma, phi, pixel = 0.5, 0.2, (16, 8), 30, 0.2  # in mm
    fibers = lay(np.random.default_rng(3), 6, 40000, 0.2, A, v, sigma, phi)
    traces = [pandas.DataFrame(pixel * chain(one / pixel), columns=["x (mm)", "y (mm)"]) for one in fibers]
    pandas.concat(traces, keys=range(6), names=["fiber", "n"]).droplevel("n").to_csv("traced.csv")
    fit = as_json("calibrate", "traced.csv", f"--v={v}", "--write-study=fitted.ini")
    assert fit["phi"] is not None
    sample = ["--web.width=200mm", "--web.length=200mm", "--web.cell=2mm", "--web.titer=2dtex", "--output.paths=none"]
    web("grid", *sample, "--web.spacing=1, 2, 4, 25 mm", "--web.rows=1, 3", "--study.replicates=4", study="fitted.ini")
    truth = f"[study]\nmodel = basic\nseed = 7\n[grid]\nA = {A} /sqrt(mm)\nv = {v}\n"
    truth += f"sigma1 = 16 mm\nsigma2 = 8 mm\nphi = {phi}\n"
    line("real", *sample, "--web.spacing=2mm", text=truth)
    Image.fromarray(scan(datasets("real")["weight"][0, 0, :100]).astype(np.uint8)).save("scan.png")
    text, _ = compare("grid", "scan.png", pixel="2mm")
    assert re.search(r"One setting agrees with scan.png: spacing = 2 mm, rows = 1\.", text)
