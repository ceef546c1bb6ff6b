"""The Python module on studies with a design, settings as axes and [until]."""

from pathlib import Path

import h5py
import numpy as np
import pytest

import monorun as module
from custom import write_custom
from driver import as_json, datasets, monorun, rows, run
from monorun import open_study

DESIGN = """\
[design]
method = sobol
points = 2
[grid]
A = log_between(0.5, 5)
epsilon = between(0.03, 0.05)
[path]
dt = epsilon^2 / 2
samples = 4 / dt
substeps = auto, 2
[analysis]
k_max = 20, 50
indicator = mean, variance
"""


def run_design(*words, **options):
    Path("study.ini").write_text(DESIGN)
    return run("out", *words, **options)


def check_table(table):
    expected = rows("out/estimates.csv")
    assert set(table) == {"point", *expected[0]}
    for name in expected[0]:
        cells = [row[name] for row in expected]
        if table[name].dtype.kind == "U":
            assert table[name].tolist() == cells, name
        else:
            assert np.array_equal(table[name], [float(cell or "nan") for cell in cells], equal_nan=True), name


def test_each_point_has_its_own_step_length_and_lags():
    run_design()
    data = datasets("out")
    assert len(set(data["samples"])) == 2
    with open_study("out") as study:
        for point in range(16):
            dt, length, k_max = data["dt"][point], int(data["samples"][point]) + 1, int(data["k_max"][point])
            for step in (1, 7, 1001):
                path = study.path(point=point, step=step)
                assert np.array_equal(path.alpha, data["alpha"][point, 0, :length:step])
                assert np.array_equal(path.t, dt * np.arange(0, length, step))
            curves = study.curves(point=point)
            assert (curves.dt, curves.indicator) == (dt, data["indicator"][point].decode())
            assert curves.k.tolist() == list(range(1, k_max + 1))
            assert np.array_equal(curves.A_hat, data["A_hat"][point, 0, :k_max])
            assert len(curves.L) == len(curves.L_se) == len(curves.indicator_curve) == k_max


def test_settings_and_words_select_points():
    run_design()
    with open_study("out") as study:
        check_table(study.estimates())
        first = {"A": study.parameters["A"][0], "k_max": 50, "indicator": "variance"}
        (point,) = study.select(**first, substeps="auto")
        assert [study.parameters[name][point] for name in first] == list(first.values())
        assert study.select(substeps=2).tolist() == study.select(substeps="2").tolist() != []
        assert len(study.select(substeps=[2, "auto"], dt=study.parameters["dt"][0])) == 8
        with pytest.raises(KeyError, match="not in the grid"):
            study.select(indicator="frequency")


@pytest.mark.filterwarnings("ignore:The module does not check")
def test_a_stored_path_is_estimated_as_the_program_does():
    run_design()
    data = datasets("out")
    for point in (data["samples"].argmin(), data["samples"].argmax()):
        dataset = f"alpha[{point},0]"
        result = module.estimate("out/study.h5", dataset=dataset)
        expected = as_json("estimate", "out/study.h5", "--dataset", dataset)
        assert (result.dt, result.A_naive) == (data["dt"][point], expected["A_naive"])
        assert (result.A_corrected, result.samples) == (expected["A_corrected"], expected["samples"])


def test_a_users_names_keep_their_meaning_beside_the_settings():
    Path("study.ini").write_text(
        "[study]\nmodel = custom\n[model]\ndx = scale * precise * samples * dW\n"
        "[grid]\nscale = 1, 2\nprecise = 3\nsamples = 5\n[path]\ndt = 1e-3\nsamples = 500, 2000\n"
        "[analysis]\nk_max = 20\nscale = finest, coarsest\n[until]\nA_naive = 50%\n"
    )
    run("out")
    with open_study("out") as study:
        check_table(study.estimates())
        assert study.precise.tolist() == [True] * 8
        path = study.path(scale=2, **{"path.samples": 500, "analysis.scale": "finest"})
        assert len(path.x) == len(path.t) == 501 and np.isfinite(path.x).all()


def until_study():
    """The noise of A_naive is A / sqrt(2 samples): 0.016 at s = 1, and 0.13 at s = 8."""
    name = write_custom("dx = s * dW", "s = 1, 8", "samples = 2000")
    Path(name).write_text(Path(name).read_text() + "[until]\nA_naive = 0.012\nmax_replicates = 24\n")
    return name


def test_unused_slots_are_no_unfinished_work():
    run("out", study=until_study())
    summary = rows("out/summary.csv")
    with open_study("out") as study:
        # 24 replicates leave errors of 0.003 and 0.026, each under half or over twice the target.
        assert study.precise.tolist() == [row["precise"] == "1" for row in summary] == [True, False]
        assert study.paths_total.tolist() == [int(row["paths_total"]) for row in summary]
        assert study.is_finished and not study.done.all()
        check_table(study.estimates())
        with pytest.raises(KeyError, match="not finished"):
            study.curves(23, s=1)
    # Between two rounds, all that was asked for is done.
    with h5py.File("out/study.h5", "r+") as file:
        file["precise"][0] = 0
    with open_study("out") as study:
        assert not study.is_finished


def test_a_live_study_follows_the_rounds_and_the_history():
    run("out", study=until_study())
    with open_study("out") as live, open_study("out", live=False) as fixed:
        assert (len(live.history), live.precise.tolist()) == (1, [True, False])
        # The second point needs about 110.
        run("out", "--until.max_replicates=1000")
        assert (live.is_finished, live.precise.tolist()) == (True, [True, True])
        assert live.paths_total.tolist() == live.done.sum(axis=1).tolist()
        assert live.history == monorun("status", "out", "--history").stdout.splitlines()
        assert (len(live.history), len(fixed.history), fixed.paths_total[1]) == (2, 1, 24)


def test_the_history_is_fresh_where_the_file_stays_the_same():
    run("out", "--time-limit=0s", code=75)
    node = Path("out/study.h5").stat().st_ino
    with open_study("out") as study:
        assert len(study.history) == 1
        run("out")
        assert Path("out/study.h5").stat().st_ino == node
        assert len(study.history) == 2
        assert (study.paths_total.tolist(), study.precise.any(), study.is_finished) == ([5] * 4, False, True)
    with h5py.File("out/study.h5", "r+") as file:
        del file.attrs["history"]
    with open_study("out") as study:
        assert study.history == []
