"""`monorun web`: its numbers, and that it is a study like any other."""

import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from scipy import stats
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOLegacy import vtkPolyDataReader

from driver import (
    ROOT,
    Z_LIMIT,
    as_json,
    check_identical,
    check_refusal,
    command,
    computed,
    datasets,
    monorun,
    paths_done,
    rows,
    run,
    started,
    wait_until,
)
from monorun import open_study
from webs import WEB_STUDY, web, write_web

RESULTS = ["basis_weight", "cv", "md_cd"]
# From an independent simulation: mean and standard deviation of six webs.
REFERENCE = {
    (1, 0.2): [(10.002, 0.007), (0.254, 0.003), (1.043, 0.004)],
    (1, 0.5): [(4.001, 0.005), (0.400, 0.007), (1.321, 0.005)],
    (3, 0.2): [(9.99, 0.02), (0.454, 0.005), (1.040, 0.001)],
}


def example(out, *words):
    web(
        out,
        "--web.spacing=0.5",
        "--study.replicates=48",
        "--output.paths=none",
        *words,
        study=ROOT / "config/web.ini",
        ranks=2,
    )
    return datasets(out)


@pytest.mark.parametrize(("A", "v"), REFERENCE)
def test_the_reference_rows_hold(A, v):
    data = example("out", f"--grid.A={A}", f"--grid.v={v}")
    for name, (mean, _) in zip(RESULTS, REFERENCE[A, v], strict=True):
        # Our own spread is that of both, and far better known than from six webs. The reference is rounded.
        error = data[name].std(ddof=1) * np.sqrt(1 / 6 + 1 / 48)
        assert abs(data[name].mean() - mean) < Z_LIMIT * error + 0.0005, name


@pytest.mark.parametrize(
    "flags",
    [["--grid.A=2", "--grid.v=0.6"], ["--grid.A=0.6", "--grid.v=0.3", "--study.model=smooth", "--grid.epsilon=0.4"]],
)
def test_half_the_step_changes_nothing(flags):
    usual, fine = example("usual", *flags), example("fine", *flags, "--web.refine=2")
    assert fine["step"] == usual["step"] / 2
    for name in RESULTS:
        assert abs(stats.ttest_ind(usual[name][0], fine[name][0]).statistic) < Z_LIMIT, name


@pytest.mark.parametrize("model", ["basic", "smooth"])
def test_one_nozzle_on_a_slow_belt_lays_the_normal_law(model):
    flags = ["--web.nozzles=1", "--web.spacing=6", "--web.cell=0.25", "--web.length=20", "--study.replicates=32"]
    web("out", *flags, "--grid.v=0.01", "--grid.sigma1=1", "--grid.sigma2=0.5", f"--study.model={model}")
    data = datasets("out")
    shares = data["profile"][0] / data["profile"][0].sum(axis=1, keepdims=True)
    z = (shares.mean(axis=0) - np.diff(stats.norm.cdf(np.arange(25) / 4, 3, 0.5)))[6:18] / stats.sem(shares[:, 6:18])
    # Student's t with 31 degrees of freedom passes 5.4 as seldom as a normal variable passes Z_LIMIT.
    assert np.abs(z).max() < 5.4


def test_the_results_are_those_of_the_map():
    table = web("out").stdout
    assert "At equal weight, the most even setting is v = " in table
    with open_study("out") as study:
        one, wide = study.web(1, v=0.5, spacing=0.5), study.web(v=0.5, spacing=0.77)
        estimates = study.estimates()
        with pytest.raises(KeyError, match="web"):
            study.curves(point=0)
    assert (one.weight.shape, wide.weight.shape) == ((20, 30), (30, 30))
    assert one.basis_weight == pytest.approx(one.weight.mean(), rel=1e-13)
    assert (one.patch, len(wide.patch) > 10) == ([], True)
    for laid in (one, wide):
        squares = laid.weight.reshape(-1, 2, 15, 2).mean(axis=(1, 3))
        expected = [values.std() / values.mean() for values in (laid.weight, laid.weight, squares)]
        assert [laid.cv, *laid.cv_by_size[:2]] == pytest.approx(expected, rel=1e-12)
        assert laid.profile == pytest.approx(laid.weight.mean(axis=1), rel=1e-13)
        assert laid.directions.sum() == pytest.approx(1, rel=1e-13)
        # Bins of 5 degrees lose 0.13% of the mean of cos 2a, and rounding 15,000 angles adds a noise of 0.15%.
        cos2 = laid.directions @ np.cos(np.radians(laid.direction)) ** 2
        assert laid.md_cd == pytest.approx(cos2 / (1 - cos2), rel=0.01)
    lines = rows("out/estimates.csv")
    assert set(lines[0]) == set(estimates) - {"point"}
    summary = rows("out/summary.csv")[3]
    for name in RESULTS:
        values = [float(line[name]) for line in lines[9:]]
        assert values == estimates[name][9:].tolist()
        found = [float(summary[f"{name}_{moment}"]) for moment in ("mean", "se")]
        assert found == pytest.approx([np.mean(values), stats.sem(values)], rel=1e-10)
    for engine in ("h5netcdf", "netcdf4"):
        with xarray.open_dataset("out/study.h5", engine=engine) as data:
            assert data.weight.dims == ("point", "replicate", "across", "along")
            assert data.spacing.values.tolist() == [0.5, 0.77] * 2


@pytest.mark.parametrize("model", ["basic", "smooth"])
def test_ranks_and_processors_change_nothing(model):
    web("alone", f"--study.model={model}")
    for name, options in [("three", dict(ranks=3)), ("portable", dict(env={"MONORUN_TARGET": "portable"}))]:
        web(name, f"--study.model={model}", **options)
        check_identical("alone", name)


def test_a_study_grows_into_wider_webs_and_mends_itself():
    grown = ["--web.spacing=0.3, 1.5, 0.5, 0.77", "--study.replicates=4"]
    web("out")
    assert computed(web("out")) == 0
    assert computed(web("out", *grown, ranks=2)) == 32 - 12
    web("fresh", *grown)
    check_identical("out", "fresh")
    with h5py.File("out/study.h5", "r+") as file:
        file["weight"][0, 1, -1, 0] = 0  # past that web's width
        file["weight"][1, 2, 5, 5] += 1
    assert as_json("status", "out", "--verify", code=1)["failed"] == 2
    assert computed(web("out", *grown)) == 2
    check_identical("out", "fresh")
    check_refusal(web("out", *grown[1:], code=2), "web.spacing leaves out", "0.3")
    check_refusal(web("out", *grown, "--web.cell=2", code=2), "web.cell = 2 differs")


def test_a_stopped_study_goes_on():
    flags = ["--web.length=1000", "--web.refine=8", "--study.replicates=8"]
    with started(command("web", write_web(), "--out", "out", *flags)) as process:
        wait_until(lambda: paths_done("out") > 0)
        process.send_signal(signal.SIGUSR1)
        assert "PARTIAL" in process.communicate()[0]
        assert process.returncode == 75
    assert "partial" in Path(monorun("report", "out").stdout.strip()).read_text()
    web("out", *flags, ranks=2)
    web("fresh", *flags, ranks=2)
    check_identical("out", "fresh")


def test_a_dry_run_writes_nothing():
    assert "jobs/web.sbatch" in web("out", "--dry-run").stdout
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("flags", "parts"),
    [
        (["--grid.v=0, 0.5"], ["grid.v = 0", "above 0"]),
        (["--grid.v=1"], ["grid.v = 1"]),
        (["--web.cell=31"], ["web.cell = 31", "web.length"]),
        (["--web.cell=25"], ["web.cell = 25", "web.spacing = 0.5"]),
        (["--web.cell=0.003"], ["run.memory", "10000 x 10266 cells", "raise web.cell"]),
        (["--web.cell=1e-12"], ["web.cell", "limit"]),
        (["--grid.A=1e6"], ["steps", "one unit"]),
        (["--web.nozzles=0"], ["web.nozzles"]),
        (["--web.spaceing=1"], ["web.spacing"]),
        (["--path.dt=0.1"], ["--web.refine"]),
        (["--study.model=custom"], ["smooth or basic"]),
    ],
)
def test_what_makes_no_web_is_refused_before_any_work(flags, parts):
    check_refusal(web("out", *flags, code=2), *parts)
    assert not Path("out").exists()


def test_a_narrow_web_gets_a_warning():
    assert "web.nozzles = 12 or more" in web("out", "--web.nozzles=4").stderr


def test_one_file_serves_both_commands():
    Path("both.ini").write_text(WEB_STUDY + "[path]\nsamples = 5000\n[analysis]\nk_max = 20\n")
    web("web")
    web("both", study="both.ini")
    run("only", study=write_web())
    check_identical("web", "both")
    check_identical("web", "only")
    run("paths", study="both.ini")
    assert "A_corrected" in datasets("paths")
    check_refusal(run("web", study="both.ini", code=2), "one of webs")
    check_refusal(web("paths", code=2), "one of paths")
    check_refusal(run("other", "--web.cell=2", study="both.ini", code=2), "monorun web")
    check_refusal(monorun("analyze", "web", "--out", "other", code=2), "holds webs")
    check_refusal(monorun("export", "paths", "--out", "patch.vtk", code=2), "no webs")


def test_vtk_reads_the_patch_in_the_order_it_was_laid():
    web("out")
    for point in (0, 3):
        monorun("export", "out", "--point", point, "--out", "patch.vtk")
    reader = vtkPolyDataReader()
    reader.SetFileName("patch.vtk")
    reader.Update()
    data = reader.GetOutput()
    with open_study("out") as study:
        patch = study.web(point=3).patch
    assert data.GetNumberOfLines() == data.GetNumberOfCells() == len(patch) > 10
    points = vtk_to_numpy(data.GetPoints().GetData())
    time, nozzle = (vtk_to_numpy(data.GetPointData().GetArray(name)) for name in ("time", "nozzle"))
    for i, piece in enumerate(patch):
        ids = [data.GetCell(i).GetPointId(n) for n in range(data.GetCell(i).GetNumberOfPoints())]
        assert np.array_equal(points[ids, :2], piece.points)
        assert np.array_equal(time[ids], piece.time)
        assert set(nozzle[ids]) == {piece.nozzle}
        assert np.all(np.diff(piece.time) > 0)
    assert np.all(np.diff([piece.time[0] for piece in patch]) >= 0)
    check_refusal(monorun("export", "out", "--replicate=1", "--out=patch.vtk", code=2), "--output.paths=2")
    check_refusal(monorun("export", "out", "--point=4", "--out=patch.vtk", code=2), "--point")
    Path("mine.vtk").write_text("mine")
    check_refusal(monorun("export", "out", "--out=mine.vtk", code=2), "--overwrite")
