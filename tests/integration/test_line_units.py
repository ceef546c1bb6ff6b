"""Studies in the units of a production line."""

from pathlib import Path

import h5py
import numpy as np
import pytest

from driver import as_json, check_identical, check_refusal, computed, datasets, monorun, rows, run
from monorun import open_study
from plain_fibers import lay
from reports import report
from webs import LINE_STUDY, line, web

IN_METRES = """\
[study]
model = basic
replicates = 3
[grid]
A = 20
v = 0.08, 0.16
sigma1 = 0.004
sigma2 = 0.003
[web]
titer = 4e-4
spacing = 0.001
nozzles = 48
length = 0.06
cell = 0.002
patch_points = 3000
"""


def test_a_line_is_the_study_in_metres_and_shows_its_own_units():
    table = line("out").stdout
    line("plain", text=IN_METRES)
    found, plain = datasets("out"), datasets("plain")
    for name in ("v", "cv", "md_cd", "patch_along", "along"):
        assert found[name].tobytes() == plain[name].tobytes(), name
    assert found["weight"] == pytest.approx(plain["weight"] * np.reshape([1, 2], (2, 1, 1, 1)), rel=1e-14)
    assert found["belt_speed"].tolist() == [1.6, 3.2]
    for words in ("spacing = 1 mm", "titer (dtex)", "belt_speed (m/min)", "basis_weight (g/m²)", "titer = 4 dtex,"):
        assert words in table
    assert "weights differ" not in table
    assert "titer (dtex)" in Path("out/summary.tex").read_text()
    assert rows("out/summary.csv")[0]["spacing"] == "0.001"
    with open_study("out") as study, study.to_xarray() as data:
        assert (data.cv.dims, data.titer.attrs["units"], data.weight.attrs["units"]) == (
            ("titer", "replicate"),
            "g/m",
            "g/m²",
        )
        assert set(rows("out/estimates.csv")[0]) == set(study.estimates()) - {"point"}
        Path("stored.ini").write_text(study.configuration)
    assert computed(monorun("web", "stored.ini", "--out", "out")) == 0
    page = report("out")[0]
    assert page.column("titer (dtex)") == ["4", "8"]
    assert "cells of side 2 mm" in page.text
    chosen = monorun("table", "out", "--columns=basis_weight", "--where=titer=8dtex").stdout
    assert "basis_weight (g/m²)" in chosen
    assert f"{found['basis_weight'][1].mean():.2f}"[:3] in chosen
    assert monorun("table", "out", "--columns=basis_weight", "--where=titer>5dtex").stdout.count("+-") == chosen.count(
        "+-"
    )
    check_refusal(line("out", "--web.cell=3mm", code=2), "0.003 m differs from its 0.002 m")
    check_refusal(run("paths", "--path.dt=1mm", study="line.ini", code=2), "set grid.v")
    check_refusal(line("out", text=IN_METRES, code=2))
    check_refusal(line("plain", code=2), "no units")
    check_refusal(monorun("table", "out", "plain", "--columns=cv", code=2), "units")


@pytest.mark.parametrize(
    "flags",
    [
        ["--web.spacing=1000um", "--web.length=0.06 m", "--web.titer=0.4tex, 7.2 den", "--web.spin_speed=20 m/s"],
        ["--web.spacing=1000 µm", "--web.titer=linspace(4, 8, 2) dtex", "--web.basis_weight=5", "--grid.A=2 /sqrt(cm)"],
        ["--web.titer=[4 dtex 8 dtex]", "--web.basis_weight=5 g/m²", "--grid.A=20 1/√m", "--web.swing_across=0"],
        ["--web.width=4.8cm", "--web.basis_weight=5gsm"],
    ],
)
def test_other_spellings_give_the_same_webs(flags):
    line("one")
    line("other", *flags)
    assert datasets("one")["cv"].tobytes() == datasets("other")["cv"].tobytes()


def test_speeds_give_v_and_a_frequency_the_period():
    swing = ["--web.swing_along=5mm", "--web.titer=4dtex"]
    line("one", *swing, "--web.swing_period=0.4m")
    line("other", *swing, "--web.belt_speed=96 m/min", "--web.swing_frequency=50Hz")
    assert datasets("one")["weight"].tobytes() == datasets("other")["weight"].tobytes()


@pytest.mark.parametrize(
    ("flags", "parts"),
    [
        (["--web.spacing=0.001"], ["web.spacing has no unit", "line.ini, line 7", "spacing = 2 mm"]),
        (["--web.titer=2"], ["web.titer has no unit", "dtex"]),
        (["--web.spacing=1 mm, 2"], ["only some"]),
        (["--web.spacing=1,5 mm"], ["1.5"]),
        (["--web.spin_speed=3 500 m/min"], ["3500"]),
        (["--web.spin_speed=3,500 m/min"], ["3500"]),
        (["--web.spacing=1 dtex"], ["'dtex' is no unit", "um, mm, cm or m"]),
        (["--web.spacing=between(1, 2)"], ["web.spacing has no unit"]),
        (["--web.spacing=-1 mm"], ["out of range"]),
        (["--web.basis_weight=0.1"], ["too light", "above 0.4"]),
        (["--web.belt_speed=30 m/s"], ["not below web.spin_speed"]),
        (["--web.basis_weight=5", "--grid.v=0.1"], ["gives v, and so does grid.v"]),
        (["--web.swing_across=1 mm"], ["needs web.swing_period"]),
        (["--web.stagger=0.5mm"], ["fraction of web.spacing"]),
        (["--web.swing_period=0.5 s"], ["not a time", "web.swing_frequency"]),
        (["--web.rows=1.5"], ["whole number"]),
        (["--web.cv_sizes=3 mm"], ["no whole number of cells", "4 mm"]),
        (["--web.cv_sizes=20 mm"], ["6 squares"]),
        (["--web.cloud_sizes=1, 2 m"], ["outside the wavelengths"]),
        (["--web.cloud_sizes=1 cm"], ["two wavelengths"]),
    ],
)
def test_mistakes_are_refused_before_any_work(flags, parts):
    check_refusal(line("out", *flags, code=2), *parts)
    assert not Path("out").exists()


def test_a_study_without_units_takes_none_and_one_with_them_has_no_default_range():
    check_refusal(web("out", "--web.cell=1 mm", code=2), "has no unit, but web.cell has one")
    check_refusal(line("out", text=LINE_STUDY.replace("sigma2 = 3 mm", ""), code=2), "grid.sigma2 is not set")


def test_ranges_and_lists_take_units_and_grow():
    design = [
        "--design.method=sobol",
        "--web.titer=4 dtex",
        "--web.spacing=log_between(0.1 cm, 2 mm)",
        "--web.rows=between(1, 3)",
    ]
    line("out", *design, "--design.points=4")
    assert computed(line("out", *design, "--design.points=8")) == 12
    found = datasets("out")
    assert np.all((found["spacing"] > 1e-3) & (found["spacing"] < 2e-3))
    assert set(found["rows"]) == {1, 2, 3}
    assert found["v"] * found["spacing"] / found["rows"] == pytest.approx(4e-4 / 5, rel=1e-11)
    assert monorun("status", "out", "--verify").stdout.startswith("finished: 24 of 24 webs")
    listed = ["--design.method=list", "--design.file=points.csv"]
    for out, table in (
        ("named", "spacing (mm),titer [dtex]\n1,4\n2,8\n"),
        ("cells", "spacing,titer\n1 mm,4dtex\n0.2 cm,8 dtex\n"),
    ):
        Path("points.csv").write_text(table)
        line(out, *listed)
        monorun("status", out, "--verify")
    check_identical("named", "cells")
    assert datasets("named")["spacing"].tolist() == [1e-3, 2e-3]
    Path("points.csv").write_text("spacing\n1\n2\n")
    check_refusal(line("bare", *listed, code=2), "points.csv, line 1", "spacing (mm)")


@pytest.mark.parametrize(("unit", "metres"), [("mm", 1e-3), ("µm", 1e-6), ("inch", 0.0254)])
def test_calibrate_carries_the_unit_into_its_study(unit, metres):
    points = lay(np.random.default_rng(1), 1, 5000, 1, 0.3, 0.2, (15, 10))[0]
    np.savetxt("fiber.csv", points, delimiter=",", header=f"x ({unit}),y ({unit})", comments="", encoding="utf-8")
    fit = as_json("calibrate", "fiber.csv", "--v=0.2", "--write-study=fitted.ini")
    run("paths", "--study.replicates=1", study="fitted.ini")
    assert " mm" in web("webs", "--study.replicates=1", "--web.nozzles=20", study="fitted.ini").stdout
    for out in ("paths", "webs"):
        with h5py.File(f"{out}/study.h5") as file:
            assert file.attrs["length_unit"] == file["sigma1"].attrs["units"] == "m"
            found = [file["A"][0] * np.sqrt(metres), file["sigma1"][0] / metres]
            assert found == pytest.approx([fit["A_corrected"], fit["sigma1"]], rel=1e-12)
    check_refusal(web("other", "--grid.A=0.3", study="fitted.ini", code=2), "grid.A has no unit")
    Path("mixed.csv").write_text(Path("fiber.csv").read_text().replace(f"y ({unit})", "y (cm)"))
    check_refusal(monorun("calibrate", "mixed.csv", "--v=0.2", code=2), "one unit")
    np.save("fiber.npy", points)
    monorun("calibrate", "fiber.npy", "--v=0.2", "--unit", unit, "--write-study=told.ini", "--out=fit.h5")
    assert (
        Path("told.ini").read_text().partition("[study]")[2] == Path("fitted.ini").read_text().partition("[study]")[2]
    )
    assert f"/√{unit}" in report("fit.h5")[0].text
    check_refusal(monorun("calibrate", "fiber.csv", "--v=0.2", "--unit=cm", code=2), "names the unit")


def test_a_plain_A_is_not_silently_per_root_metre():
    plain = LINE_STUDY.replace("A = 20", "A = 0.5").replace("= 4 mm", "= 4").replace("= 3 mm", "= 3")
    check_refusal(line("out", text=plain, code=2), "grid.sigma1 has no unit", "`A = 0.5 /sqrt(mm)`", "--unit mm")
    warned = line("out", "--study.replicates=1").stderr
    assert "warning: line.ini, line 6: grid.A has no unit, so it is read as 1/√m" in warned
    assert "`A = 20 /sqrt(mm)`" in warned and "`A = 20 /sqrt(m)`" in warned
    for flags in (["--grid.A=20 /sqrt(m)"], ["--grid.sigma1=0.004m", "--grid.sigma2=0.003m"]):
        again = line("out", "--study.replicates=1", *flags)
        assert computed(again) == 0 and "warning" not in again.stderr


def test_where_lists_values_as_they_can_be_typed():
    assert computed(line("out", "--study.replicates=1", "--web.rows=1,2")) == 4
    check_refusal(monorun("table", "out", "--columns=cv", "--where=titer=4", code=2), "are: 4dtex, 8dtex.")
    monorun("table", "out", "--columns=cv", "--where=titer=4dtex")


def test_targets_of_the_other_command_name_it():
    Path("both.ini").write_text(LINE_STUDY + "[path]\ndt = 1 mm\n[until]\ncv = 5%\n")
    check_refusal(run("out", "--grid.v=0.1", study="both.ini", code=2), "until.cv", "use `monorun web`")
