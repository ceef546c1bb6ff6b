"""`monorun batch`: rows, groups, units, and what is made of them."""

import html
import json
import os
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas
import pytest

from batches import batch, write_cells, write_walk
from driver import MONORUN, ROOT, Z_LIMIT, as_json, check_refusal, execute, monorun, rows, run, write
from monorun import open_study
from tracks import short_tracks

CELLS = ["cells", "--group", "cells/{T}/{day}/*", "--dt=0.04s"]


def table_rows(*words):
    return rows(write("table.csv", [monorun("table", "out", "--columns=D", "--format=csv", *words).stdout.strip()]))


def check_row(row, stored, alone):
    """Every number, word and curve of the JSON."""
    compared = 0
    for name, value in (alone | {f"by_state_{key}": own for key, own in alone.get("by_state", {}).items()}).items():
        if name in ("notes", "findings", "coordinates", "scales", "k", "by_state"):
            continue
        if isinstance(value, list):
            curve = stored[name].values
            assert np.array_equal(curve[: len(value)], np.array(value, float), equal_nan=True), name
            assert np.isnan(curve[len(value) :]).all(), name
        elif name in row:
            assert (row[name] if isinstance(value, str) else float(row[name]) if row[name] else None) == value, name
            compared += 1
        else:
            assert name in ("log", "increments", "velocity", "lon_lat", "remove_drift", "frame")  # options of all files
    assert compared > 40
    assert (row["notes"], row["error"]) == (" ".join(alone["notes"]), "")


@pytest.mark.parametrize("options", [["--dt=2ms"], ["--dt=1", "--by-state", "--k-max=12", "--scale=long-time"]])
def test_a_row_is_what_estimate_gives_for_its_file_alone(options):
    write_walk("data/long.csv", 1, count=20000, header="x (nm)")
    write_walk("data/short.csv", 2, count=300)
    np.save("data/wrapped.npy", np.cumsum(np.random.default_rng(1).normal(size=9000)) % 30)
    pandas.DataFrame(short_tracks(), columns=["particle", "frame", "x", "y"]).to_csv("data/tracks.csv", index=False)
    batch("data", *options, ranks=2)
    with open_study("out") as study:
        stored = study.to_xarray()
        assert study.curves(file="data/short.csv").dt == float(rows("out/estimates.csv")[1]["dt"])
    assert len(stored.file) == 4
    for row in rows("out/estimates.csv"):
        alone = as_json("estimate", row["file"], *options)
        own = stored.sel(file=row["file"])
        check_row(row, own, alone)
        assert own.coordinates_A.dropna("coordinate").values.tolist() == [
            one["A"] for one in alone["coordinates"] if one["A"] is not None
        ]
        assert own.finding_codes.item().split() == [finding["code"] for finding in alone["findings"]]


def test_fibers_are_calibrated_and_their_lengths_converted():
    run("fibers", "--study.replicates=3", study=ROOT / "config/industrial.ini")
    Path("data").mkdir()
    with open_study("fibers") as study:
        for i, (factor, unit) in enumerate([(1, "m"), (1, "m"), (1000, "mm")]):
            path = study.path(i, point=0)
            points = factor * np.column_stack([path.xi1, path.xi2])
            np.savetxt(f"data/{i}.csv", points, delimiter=",", header=f"x ({unit}),y ({unit})", comments="")
    options = ["--v=0.1", "--frame=nozzle"]
    batch("data", *options, command="calibrate")
    table, (group,) = rows("out/estimates.csv"), rows("out/summary.csv")
    with open_study("out") as study:
        check_row(table[2], study.to_xarray().isel(file=2), as_json("calibrate", "data/2.csv", *options))
    assert group["unit"] == "m"
    for name, factor in [("A_corrected", 1000**0.5), ("sigma1", 1e-3), ("A_dimensionless", 1)]:
        values = np.array([float(row[name]) for row in table]) * [1, 1, factor]
        assert float(group[f"{name}_mean"]) == pytest.approx(values.mean(), rel=1e-14)
    assert "σ₁" in Path(monorun("report", "out").stdout.strip()).read_text()


def test_groups_get_the_mean_and_the_error_of_their_files():
    write_cells()
    write("cells/300K/mon/noise.csv", ["x (um)", *map(str, np.random.default_rng(1).normal(size=3000))])
    printed = batch(*CELLS).stdout
    assert "Failed: cells/300K/mon/cell5.csv" in printed
    assert "No diffusive scale: cells/300K/mon/noise.csv" in printed
    files, summary = (pandas.read_csv(f"out/{name}.csv") for name in ("estimates", "summary"))
    assert files.error.dropna().tolist() == [monorun("estimate", "cells/300K/mon/cell5.csv", code=2).stderr[16:-1]]
    assert summary[["files", "failed", "no_scale", "averaged"]].values.tolist()[1:3] == [[4, 0, 0, 4], [6, 1, 1, 4]]
    by_group = files[files.verdict != "no_scale"].groupby(["T", "day"])
    for name in ("D", "A_star"):
        assert summary[f"{name}_mean"].values == pytest.approx(by_group[name].mean().values, rel=1e-13)
        assert summary[f"{name}_se"].values == pytest.approx(by_group[name].sem().values, rel=1e-11)
    cold, own = table_rows("--by=T")[0], files[files["T"] == "280K"].D
    assert (cold["T"], cold["files"]) == ("280K", "8")
    assert [float(cold["D_mean"]), float(cold["D_se"])] == pytest.approx([own.mean(), own.sem()], rel=1e-11)


def test_folders_by_temperature_give_the_activation_energy():
    write_cells()
    batch(*CELLS)
    (fit,) = as_json("plot", "out", "--x=1/T", "--y=log(D)", "--fit=line", "--out=arrhenius.png")["fits"]
    assert abs(fit["slope"] + 2000) < Z_LIMIT * fit["slope_se"] < 500
    assert as_json("plot", "out", "--x=T", "--y=D", "--out=D.png")["curves"][0]["x"] == [280, 300, 320]
    check_refusal(monorun("table", "out", "--columns=D * day", code=2), "day is a text")
    for words in (["sensitivity", "out", "--of=D"], ["analyze", "out", "--out=x"], ["run", "study.ini", "--out=out"]):
        check_refusal(monorun(*words, code=2), "batch of files")


def test_units_are_converted_or_kept_apart():
    for i, (size, header) in enumerate([(1, "x (um)"), (1, "x (um)"), (1000, "x (nm)"), (7, "x (px)"), (3, "x")]):
        write_walk(f"data/{i}.csv", i, size, header=header)
    printed = batch("data", "--dt=1s").stdout
    assert "data/2.csv, are converted to µm²/s" in printed
    assert "kept apart: µm²/s, as in data/0.csv; px²/s, as in data/3.csv; per s, as in data/4.csv" in printed
    D = [float(row["D"]) for row in rows("out/estimates.csv")]
    summary = {row["D_unit"]: float(row["D_mean"]) for row in rows("out/summary.csv")}
    assert summary == pytest.approx({"µm²/s": (D[0] + D[1] + D[2] / 1e6) / 3, "px²/s": D[3], "per s": D[4]}, rel=1e-14)
    refusal = monorun("table", "out", "--columns=D", "--by=file", code=2).stderr
    advised = shlex.split(refusal[refusal.index("--where") : -2])
    (row,) = table_rows(*advised)
    assert float(row["D_mean"]) == summary["µm²/s"]


@pytest.mark.parametrize(
    ("words", "groups"),
    [
        (["d"], ["d/T10_s1", "d/T10_s2/deep", "d/T5_s1"]),
        (["d", "--group=*"], [None]),
        (["./d/", "d/T5_s1/a.csv", "--group=d/T{T}_s*/*"], ["5", "10"]),
        (["--group=d/T{T}_s*/*"], ["5", "10"]),
        (["d/**/*.csv", "--group={replicate}.csv"], ["a", "b"]),
        (["d/T{5,10}_s1", "d/*/deep/?.csv", "--group=T{T}_s1/*"], ["", "5", "10"]),
        (["../d", "--group=d/T{T}_s*/*"], ["5", "10"]),
    ],
)
def test_inputs_and_groups(words, groups):
    for i, name in enumerate(["d/T5_s1/a.csv", "d/T10_s1/a.csv", "d/T10_s2/deep/b.csv", "d/.hidden/c.csv"]):
        write_walk(name, i, count=200)
    os.mkfifo("d/pipe")
    os.symlink("..", "d/T5_s1/loop")
    out = Path("d/results").absolute()
    for _ in range(2):
        batch(*words, "--dt=1", out=out, cwd="d" if words[0] == "../d" else ".")
        assert len(rows(out / "estimates.csv")) == 3
    summary = rows(out / "summary.csv")
    assert [None if next(iter(row)) == "D_unit" else next(iter(row.values())) for row in summary] == groups
    with open_study(out) as study:
        table = study.estimates()
    for name in list(summary[0])[: list(summary[0]).index("D_unit")]:
        assert table[name].tolist() == [row[name] for row in rows(out / "estimates.csv")]


@pytest.mark.parametrize(
    ("words", "part"),
    [
        (["data", "--dt=soon"], "--dt"),
        (["data", "--per-track=t.csv"], "for one file"),
        (["data", "--v=1"], "Unknown option"),
        (["data", "--group=data/{D}"], "Choose another name"),
        (["data", "--group=data/{a b}"], "each pair of braces"),
        (["data", "--group=other/{a}/*"], "such as data/a.csv"),
        (["data", "--group=condition"], "names nothing"),
        (["data/*.txt"], "No file fits"),
        (["date"], "does not exist"),
        (["-"], "standard input"),
        ([], "Name the files"),
    ],
)
def test_a_mistake_is_refused_before_any_work(words, part):
    write_walk("data/a.csv")
    check_refusal(batch(*words, code=2), part)
    assert not Path("out").exists()


def test_the_limit_on_groups():
    Path("data").mkdir()
    for i in range(10001):
        Path(f"data/{i}").touch()
    check_refusal(batch("data", "--group={name}", code=2), "over 10000 groups")


def test_the_report_shows_each_file_and_names_outliers_copies_and_failures():
    for i in range(8):
        write_walk(f"data/{i}.csv", i, 3 if i == 5 else 1)
    shutil.copy("data/0.csv", "data/copy.csv")
    Path("data/empty.csv").touch()
    batch("data", "--dt=1")
    assert [row["file"] for row in rows("out/estimates.csv") if row["is_outlier"] == "1"] == ["data/5.csv"]
    assert table_rows("--where=is_outlier=0")[0]["files"] == "9"
    page = html.unescape(Path(monorun("report", "out").stdout.strip()).read_text())
    for part in (
        "10 files in 1 group",
        "<td>data/5.csv</td>",
        "<td>data/empty.csv</td>",
        "in the group: data/copy.csv",
    ):
        assert part in page
    assert Path("out/report/groups.pdf").is_file()


def test_names_stay_text():
    names = [
        "=1+1",
        "<img src=x>",
        "a|b_c & $x$ 100%",
        'it\'s "$(touch ran)"',
        "new\nline\x1b[2J",
        "caf\udce9",
        "{x},*",
    ]
    for i, name in enumerate(names):
        write_walk(f"{name}/a.csv", i, count=300)
        Path(name, "b.csv").touch()
    printed = batch(*names, "--dt=1")
    assert "\x1b" not in printed.stdout + printed.stderr
    expected = sorted("'=1+1" if name[0] == "=" else name.replace("\udce9", "é") for name in names)
    assert sorted(row["folder"] for row in rows("out/summary.csv")) == expected
    assert all(not cell.startswith("=") for row in rows("out/estimates.csv") for cell in row.values())
    assert "<img src=x>" not in Path(monorun("report", "out").stdout.strip()).read_text()
    lines = [line for line in Path("out/summary.md").read_text().splitlines() if line.startswith("|")]
    assert {line.replace("\\|", "").count("|") for line in lines} == {7}
    write(
        "paper.tex", [r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{out/summary}\end{document}"]
    )
    execute(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"], errors="replace")
    line = batch(*names, "--dt=1", "--dry-run", out="next", errors="surrogateescape").stdout.split("\nsbatch ")[1]
    typed = execute(["sh", "-c", f"printf '%s\\0' {line}"], errors="surrogateescape").stdout.split("\0")
    assert typed[typed.index("estimate") + 1 : -3] == names
    assert not Path("ran").exists() and not Path("next").exists()


def test_a_serial_command_under_mpirun_works_once():
    for rank in range(2):
        write_walk(f"{rank}.csv", rank)
    result = monorun("estimate", "0.csv", "--dt=1", "--json", ranks=3)
    assert json.loads(result.stdout)["file"] == "0.csv"
    assert result.stderr.count("`monorun batch`") == 1
    script = '"$0" estimate $OMPI_COMM_WORLD_RANK.csv --dt=1 --out=$OMPI_COMM_WORLD_RANK.h5'
    execute(["mpirun", "-n", "2", "sh", "-c", script, MONORUN])
    assert Path("0.h5").exists() and Path("1.h5").exists()


def test_a_fit_names_the_labels_that_are_no_numbers():
    for label in ("1mM", "500uM"):
        Path("doses", label).mkdir(parents=True)
        np.savetxt(f"doses/{label}/a.txt", np.random.default_rng(1).normal(size=500).cumsum())
    monorun("batch", "estimate", "doses", "--group=doses/{c}/*", "--dt=1", "--out=doses-out")
    refusal = monorun("plot", "doses-out", "--x=c", "--y=D", "--fit=line", "--out=f.pdf", code=2)
    check_refusal(refusal, "c has the labels '1mM', '500uM'")
