"""The result files in other programs, and in the Python module."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray

from driver import as_json, datasets, execute, rows, run
from monorun import ResultFileError, open_study


def unfinish(point, replicate):
    with h5py.File("out/study.h5", "r+") as file:
        file["done"][point, replicate] = 0


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_sees_named_dimensions_and_coordinates(engine):
    run("out", "--output.paths=2")
    data = datasets("out")
    with xarray.open_dataset("out/study.h5", engine=engine) as study:
        assert study.L.dims == ("point", "replicate", "k")
        assert study.xi1.dims == ("point", "stored_replicate", "sample")
        assert {"A", "v", "epsilon", "sigma1", "sigma2", "R", "k", "replicate"} <= set(study.coords)
        assert study.A_hat.sel(k=1).values.tolist() == data["A_naive"].tolist()
        assert (study.verdict == 0).values.tolist() == (data["verdict"] == b"ok").tolist()
        assert all(variable.attrs["description"] for variable in study.variables.values())
    result = as_json("estimate", "out/study.h5", "--dataset", "alpha[0,0]", "--dt", 1, "--out", "one.h5")
    with xarray.open_dataset("one.h5", engine=engine) as one:
        assert (one.L.dims, float(one.A_star)) == (("k",), result["A_star"])


def test_h5dump_reads_the_whole_file():
    run("out", "--output.paths=1")
    assert 'DATASET "A_corrected"' in execute(["h5dump", "out/study.h5"]).stdout


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_summary_compiles_alone_and_included():
    run("out", "--grid.A=linspace(1, 2, 30)", "--study.replicates=2", "--path.samples=2000")
    Path("paper.tex").write_text(
        r"\documentclass{article}\usepackage{graphicx}\begin{document}\input{out/summary}End\end{document}"
    )
    for name in ("out/summary.tex", "paper.tex"):
        assert "Output written" in execute(["pdflatex", "-halt-on-error", name]).stdout


def test_the_module_selects_by_value_and_hides_unfinished_paths():
    run("out", "--output.paths=2")
    unfinish(3, 1)
    data = datasets("out")
    with open_study("out") as study:
        assert study.select(v=0.4).tolist() == [1, 3]
        assert study.select(R=0.707107, v=[0.1, 0.4]).tolist() == [0, 1]
        table = study.estimates(A=2, v=0.4)
        assert table["replicate"].tolist() == [0, 2, 3, 4]
        assert set(table) == {"point", *rows("out/estimates.csv")[0]}
        assert table["A_star"].tolist() == data["A_star"][3, [0, 2, 3, 4]].tolist()
        assert np.array_equal(study.path(1, A=2, v=0.1, step=10).alpha, data["alpha"][2, 1, ::10])
        assert np.array_equal(study.curves(4, point=1).L, data["L"][1, 4])
        for ask, message in [
            (lambda: study.path(1, point=3), "not finished"),
            (lambda: study.path(2, point=0), "output.paths"),
            (lambda: study.curves(A=2), "2 points match"),
            (lambda: study.select(A=3), "not in the grid"),
            (lambda: study.select(a=2), "no parameter"),
        ]:
            with pytest.raises(KeyError, match=message):
                ask()
    with pytest.raises(ResultFileError, match="no HDF5"):
        open_study("study.ini")


def test_an_exported_fiber_calibrates_to_the_same_numbers():
    run("out")
    with open_study("out") as study:
        study.path(point=3).to_csv("fiber.csv")
        expected = study.curves(point=3).estimates
    result = as_json("calibrate", "fiber.csv", "--v", 0.4, "--dt", 5e-4, "--origin", "0,0", "--k-max", 100)
    for name in ("A_star", "A_corrected", "sigma1_std", "sigma2_drift"):
        assert result[name] == pytest.approx(expected[name], rel=1e-9)  # the bound on the program's sums
