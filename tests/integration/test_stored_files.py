"""Files of each released format version still open, whole. Never make these files again."""

import lzma
from pathlib import Path

import pytest

from driver import check_identical, computed, monorun, run
from monorun import open_study

STORED = Path(__file__).with_name("stored")


@pytest.mark.parametrize("packed", sorted(STORED.glob("study-*")), ids=lambda path: path.name)
def test_a_stored_study_grows_into_what_a_fresh_run_gives(packed):
    Path("old").mkdir()
    Path("old/study.h5").write_bytes(lzma.decompress(packed.read_bytes()))
    with open_study("old") as study:
        Path("study.ini").write_text(study.configuration)
        assert len(study.estimates()["A_star"]) == 4
    assert computed(monorun("analyze", "old", "--out", "again")) == 2
    assert computed(run("old", "--study.replicates=3")) == 2
    run("fresh", "--study.replicates=3")
    check_identical("old", "fresh")


@pytest.mark.parametrize("packed", sorted(STORED.glob("estimate-*")), ids=lambda path: path.name)
def test_a_stored_estimate_has_a_report(packed):
    Path("old.h5").write_bytes(lzma.decompress(packed.read_bytes()))
    assert "601 samples" in Path(monorun("report", "old.h5").stdout.strip()).read_text()
