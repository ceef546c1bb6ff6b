"""small_task.cpp adds a task in one file, and gets all that a study does."""

import json
import signal
from pathlib import Path

import numpy as np
import pytest
import xarray

from driver import (
    MONORUN,
    TABLES,
    Z_LIMIT,
    check_refusal,
    computed,
    execute,
    kill_all,
    paths_done,
    rows,
    started,
    wait_until,
    write,
)
from monorun import open_study

PROGRAM = str(Path(MONORUN).parent / "tests/small_task")
THROWS = 20000
STUDY = f"""\
[study]
model = darts
replicates = 6

[darts]
shape = circle, diamond
radius = 0.5, 1
throws = {THROWS}
"""
SLOW = ["--darts.throws=3e6", "--study.replicates=16"]


@pytest.fixture(autouse=True)
def study_file(in_scratch_directory):
    Path("darts.ini").write_text(STUDY)


def darts(out, *words, ranks=2):
    return ["mpirun", "-n", str(ranks), PROGRAM, "run", "darts.ini", "--out", out, *words]


def check_same(one, other):
    with open_study(one) as first, open_study(other) as second:
        assert first.done.all() and list(first.file) == list(second.file)
        for name in first.file:
            assert np.array_equal(first.file[name][()], second.file[name][()]), name
    for table in TABLES:
        assert Path(one, table).read_bytes() == Path(other, table).read_bytes(), table


def test_it_runs_and_has_tables_python_and_a_report():
    result = execute(darts("out"))
    assert "diamond" in result.stdout and "area" in result.stdout
    summary = rows("out/summary.csv")
    assert [(row["shape"], row["radius"]) for row in summary] == [
        (shape, radius) for shape in ("circle", "diamond") for radius in ("0.5", "1")
    ]
    for row in summary:
        share = (np.pi if row["shape"] == "circle" else 2) * float(row["radius"]) ** 2 / 4
        binomial_error = 4 * np.sqrt(share * (1 - share) / (6 * THROWS))
        assert abs(float(row["area_mean"]) - 4 * share) < Z_LIMIT * binomial_error
    with open_study("out") as study:
        table = study.estimates(shape="diamond", radius=1)
        assert list(table) == ["point", *rows("out/estimates.csv")[0]] and set(table["square"]) == {4}
        assert list(table["area"]) == [float(row["area"]) for row in rows("out/estimates.csv")[18:]]
        with pytest.raises(KeyError, match="not in the grid"):
            study.select(shape="square")
    for engine in ("h5netcdf", "netcdf4"):
        with xarray.open_dataset("out/study.h5", engine=engine) as data:
            assert data["hits"].dims == ("point", "replicate", "quadrant")
            assert data["shape"].size == 4 and "diamond" in str(data["shape"].values[2])
    execute([PROGRAM, "report", "out"])
    assert "diamond" in Path("out/report/report.html").read_text()
    assert "jobs/study.sbatch darts.ini" in execute(darts("new", "--dry-run")).stdout


def test_a_killed_run_resumes_to_the_same_bits():
    execute(darts("whole", *SLOW, ranks=1))
    with started(darts("out", *SLOW)) as process:
        wait_until(lambda: paths_done("out") > 0)
        kill_all(process)
        assert process.wait() == -signal.SIGKILL
    wait_until(lambda: status_of("out")["state"] == "killed")
    kept = status_of("out")["done"]
    assert 0 < kept < 64
    assert computed(execute(darts("out", *SLOW, ranks=3))) == 64 - kept
    check_same("whole", "out")


def status_of(directory):
    return json.loads(execute([PROGRAM, "status", directory, "--json", "--verify"]).stdout)


def test_it_grows_along_texts_numbers_and_replicates():
    larger = ["--darts.shape=rhombus, diamond, circle", "--darts.radius=0.25, 0.5, 1", "--study.replicates=7"]
    execute(darts("out"))
    assert computed(execute(darts("out", *larger))) == 9 * 7 - 4 * 6
    execute(darts("fresh", *larger, ranks=3))
    check_same("fresh", "out")


def test_it_takes_a_design_a_list_with_texts_and_a_target():
    target = ["--until.area=0.3%", "--darts.radius=between(0.4, 1)"]
    execute(darts("sobol", "--design.method=sobol", "--design.points=2", *target))
    summary = rows("sobol/summary.csv")
    assert [(row["shape"], row["precise"]) for row in summary] == 2 * [("circle", "1"), ("diamond", "1")]
    assert len({row["paths_done"] for row in summary}) > 1
    write("points.csv", ["radius,shape", *(f"{row['radius']},{row['shape']}" for row in reversed(summary))])
    execute(darts("list", "--design.method=list", "--design.file=points.csv", target[0], ranks=3))
    assert rows("list/summary.csv") == summary[::-1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("--darts.shape=circle", "darts.shape leaves out the stored results for shape = diamond"),
        ("--darts.throws=5", f"darts.throws = 5 differs from its {THROWS}"),
        ("--darts.shape=circle, circle", "'circle' is repeated"),
        ("--darts.shape=a#b", "'a#b' is no value"),
        ("--darts.throw=5", "Did you mean --darts.throws"),
        ("--path.dt=1", "path.dt is for study.model = smooth or basic"),
    ],
)
def test_mistakes_are_refused(change, message):
    execute([PROGRAM, "run", "darts.ini", "--out", "out"])
    check_refusal(execute([PROGRAM, "run", "darts.ini", "--out", "out", change], code=2), message)


def test_another_task_does_not_take_its_directory():
    execute(darts("out"))
    check_refusal(execute([PROGRAM, "run", "study.ini", "--out", "out"], code=2), "one of darts, not of paths")


def test_the_values_of_an_axis_stay_text():
    texts = ["=1+1", 'a"b', r"\input{x}_^&$%~", "<b>|+-", "µm"]
    execute(darts("out", f"--darts.shape={', '.join(texts)}", "--darts.radius=1"))
    assert [row["shape"] for row in rows("out/summary.csv")] == ["'=1+1", *texts[1:]]
    assert r"| \<b\>\|\+\- |" in Path("out/summary.md").read_text()
    execute(["pdflatex", "-halt-on-error", "-interaction=batchmode", "summary.tex"], cwd="out")
    with open_study("out") as study:
        assert list(study.parameters["shape"]) == texts
    execute([PROGRAM, "report", "out"])
    assert "&lt;b&gt;|+-" in Path("out/report/report.html").read_text()
