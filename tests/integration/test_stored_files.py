"""Files of each released format version still open, whole. Never make these files again."""

import lzma
from pathlib import Path

import h5py
import numpy as np
import pytest

from driver import as_json, check_identical, check_refusal, computed, datasets, monorun, rows, run
from monorun import open_study

STORED = Path(__file__).with_name("stored")
STUDIES = pytest.mark.parametrize("packed", sorted(STORED.glob("study-*")), ids=lambda path: path.name)
DESIGNS = pytest.mark.parametrize("packed", sorted(STORED.glob("design-*")), ids=lambda path: path.name)

# A later estimator may change any other result, but not the paths, nor what the paper defines.
PAPER = """xi1 xi2 alpha k_star r_star l_star A_star A_naive A_extqv tube_at_k_max sigma1_std sigma2_std L L_se A_hat
indicator_curve front_k front_r front_l run_histogram"""


def unpack(packed, directory="old"):
    """Returns the datasets as they were stored, and writes the study's file."""
    Path(directory).mkdir()
    Path(directory, "study.h5").write_bytes(lzma.decompress(packed.read_bytes()))
    with open_study(directory) as study:
        Path("study.ini").write_text(study.configuration)
    return datasets(directory)


def test_a_stored_batch_is_read_whole():
    stored = unpack(STORED / "batch-format-6.h5.xz")
    assert monorun("status", "old", "--verify").stdout.startswith("finished: 3 of 3 files")
    with open_study("old") as study:
        table = study.estimates()
    assert (table["kind"].tolist(), table["unit"].tolist()) == (["a", "a", "b"], ["µm", "nm", ""])
    assert "is empty" in table["error"][2]
    Path("t.csv").write_text(monorun("table", "old", "--columns=D", "--format=csv").stdout)
    assert float(rows("t.csv")[0]["D_mean"]) == pytest.approx(stored["D"][:2, 0] @ [0.5, 0.5e-6], rel=1e-14)
    assert Path(monorun("report", "old").stdout.strip()).is_file()


def check_kept(stored, directory, paths=np.s_[:, :2]):
    now = datasets(directory)
    for name, values in stored.items():
        if values.shape[:2] == stored["done"].shape:
            assert now[name][paths].tobytes() == values[paths].tobytes(), name


@STUDIES
def test_a_finished_study_is_read_and_left_as_it_is(packed):
    stored = unpack(packed)
    version = stored.get("estimator_version", np.ones((2, 2))).ravel().tolist()
    with open_study("old") as study:
        assert study.estimates()["estimator_version"].tolist() == version
        assert study.curves(point=0).estimates["A_star"] == stored["A_star"][0, 0]
    assert monorun("status", "old").stdout.startswith("finished")
    assert Path(monorun("report", "old").stdout.strip()).is_file()
    assert computed(monorun("analyze", "old", "--out", "again")) == 2
    assert computed(run("old")) == 0
    check_kept(stored, "old")
    assert datasets("old").keys() == stored.keys()
    table = rows("old/estimates.csv")
    assert [float(row["estimator_version"]) for row in table] == version
    assert [float(row["A_star"]) for row in table] == stored["A_star"].ravel().tolist()


@STUDIES
@pytest.mark.parametrize("ranks", [None, 2])
def test_a_stored_study_grows_and_can_be_redone(packed, ranks):
    stored = unpack(packed)
    grown = run("old", "--study.replicates=3", ranks=ranks)
    assert computed(grown) == 2
    check_kept(stored, "old")
    run("fresh", "--study.replicates=3")
    old, fresh = datasets("old"), datasets("fresh")
    for name in PAPER.split():
        assert old[name].tobytes() == fresh[name].tobytes(), name
    outdated = int(np.sum(old["estimator_version"] < fresh["estimator_version"]))
    assert outdated == 4 or "format-1" not in packed.name
    for text in (grown.stdout, Path("old/summary.md").read_text(), Path("old/summary.tex").read_text()):
        assert ("mix estimator versions" in text and "redo-old" in text) == (outdated > 0)
    summary = rows("old/summary.csv")[0]
    assert (summary["estimator_version_min"] != summary["estimator_version_max"]) == (outdated > 0)

    # The old rows still match their checksums.
    Path("old/.study.closed").unlink()
    assert computed(run("old", "--study.replicates=3")) == 0
    assert computed(run("old", "--study.replicates=3", "--redo-old", ranks=ranks)) == outdated
    check_identical("old", "fresh")


@STUDIES
@pytest.mark.parametrize("name", ["done", "A_star"], ids=["unfinished", "torn"])
def test_a_stored_study_resumes(packed, name):
    stored = unpack(packed)
    with h5py.File("old/study.h5", "r+") as file:
        file[name][1, 1] = 0
    assert computed(run("old", ranks=2)) == 1
    check_kept(stored, "old", np.s_[:, :1])
    run("fresh")
    assert rows("old/estimates.csv")[3] == rows("fresh/estimates.csv")[3]


@STUDIES
def test_a_setting_of_a_stored_study_grows_into_a_list(packed):
    stored = unpack(packed)
    k_max = stored["L"].shape[-1]
    assert computed(run("old", f"--analysis.k_max={k_max}, {2 * k_max}", ranks=2)) == 4
    assert as_json("status", "old", "--verify")["failed"] == 0
    now = datasets("old")
    for name in ("A_corrected", "A_star", "alpha"):
        assert now[name][::2].tobytes() == stored[name].tobytes(), name
    assert now["L"][::2, :, :k_max].tobytes() == stored["L"].tobytes() and np.isnan(now["L"][::2, :, k_max:]).all()


@STUDIES
def test_a_stored_study_keeps_its_scale(packed):
    unpack(packed)
    check_refusal(run("old", "--analysis.scale=coarsest", code=2), "analysis.scale", "finest")


@pytest.mark.parametrize("packed", sorted(STORED.glob("custom-*")), ids=lambda path: path.name)
def test_a_stored_custom_study_is_read_and_grows(packed):
    stored = unpack(packed)
    assert Path(monorun("report", "old").stdout.strip()).is_file()
    assert computed(monorun("analyze", "old", "--out", "again", "--model.observe=x")) == 2
    assert computed(run("old")) == 0
    assert computed(run("old", "--study.replicates=3", ranks=2)) == 2
    check_kept(stored, "old")
    run("fresh", "--study.replicates=3")
    old, fresh = datasets("old"), datasets("fresh")
    for name in ("x", "path.L", "grid.k", "truth", "substeps_used", "A_star", "A_hat"):
        assert old[name].tobytes() == fresh[name].tobytes(), name


@DESIGNS
def test_a_stored_design_opens_whole_and_is_left_as_it_is(packed):
    stored = unpack(packed)
    before = Path("old/study.h5").read_bytes()
    done = stored["done"] == 1
    assert len({*done.sum(axis=1)}) > 1
    with open_study("old") as study:
        assert list(study.parameters["scheme"]) == 2 * ["euler", "exponential"]
        assert study.estimates()["A_star"].tolist() == stored["A_star"][done].tolist()
    status = as_json("status", "old", "--verify")
    assert (status["state"], status["failed"], status["done"], status["precise"]) == ("finished", 0, done.sum(), 4)
    assert "host node1: monorun run study.ini" in monorun("status", "old", "--history").stdout
    assert Path(monorun("report", "old").stdout.strip()).is_file()
    assert computed(monorun("analyze", "old", "--out", "again")) == 4
    assert computed(run("old")) == 0
    assert Path("old/study.h5").read_bytes() == before
    assert [float(row["A_star"]) for row in rows("old/estimates.csv")] == stored["A_star"][done].tolist()


@DESIGNS
def test_a_stored_design_resumes_and_grows(packed):
    stored = unpack(packed)
    with h5py.File("old/study.h5", "r+") as file:
        file["done"][1, 2] = 0
    assert computed(run("old", ranks=2)) == 1
    added = computed(run("old", "--design.points=3"))
    assert computed(run("fresh", "--design.points=3")) == stored["done"].sum() + added
    old, fresh = datasets("old"), datasets("fresh")
    for name in ("A", "dt", "samples", "paths_total", *PAPER.split()):
        assert old[name].tobytes() == fresh[name].tobytes(), name
    check_kept(stored, "old", np.s_[:4, :2])


@pytest.mark.parametrize("packed", sorted(STORED.glob("web-*")), ids=lambda path: path.name)
def test_stored_webs_are_read_and_grow(packed):
    stored = unpack(packed)
    assert Path(monorun("report", "old").stdout.strip()).is_file()
    monorun("export", "old", "--out", "patch.vtk")
    assert computed(monorun("web", "study.ini", "--out", "old")) == 0
    for out, count in (("old", 2), ("fresh", 6)):
        assert computed(monorun("web", "study.ini", "--out", out, "--study.replicates=3")) == count
    check_kept(stored, "old")
    check_kept({name: values for name, values in stored.items() if name != "checksum"}, "fresh")
    monorun("status", "old", "--verify")
    assert Path(monorun("report", "old").stdout.strip()).is_file()
    redone = monorun("web", "study.ini", "--out", "old", "--study.replicates=3", "--redo-old")
    assert computed(redone) == (0 if "spectrum" in stored else 4)
    check_identical("old", "fresh")


@pytest.mark.parametrize("packed", sorted(STORED.glob("estimate-*")), ids=lambda path: path.name)
def test_a_stored_estimate_has_a_report(packed):
    Path("old.h5").write_bytes(lzma.decompress(packed.read_bytes()))
    assert "601 samples" in Path(monorun("report", "old.h5").stdout.strip()).read_text()


def test_a_stored_study_of_measures_grows_with_the_same_bits():
    stored = unpack(STORED / "measures-format-6.h5.xz")
    with open_study("old") as study:
        assert study.measure("tau", point=0).mean == pytest.approx(stored["tau"][0].mean())
    assert Path(monorun("report", "old").stdout.strip()).is_file()
    assert computed(run("old", "--study.replicates=3")) == 2
    check_kept(stored, "old")
    run("fresh")
    check_kept(stored, "fresh")
